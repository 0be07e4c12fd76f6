//! Groups the model points that differ in nothing but their sizes, so that each group's rates are worked out once.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::basis::inputs::Value;
use crate::basis::model_points::{Cells, Coded};
use crate::basis::parameter::to_excel_digits;
use crate::basis::table::Key;
use crate::basis::{Basis, Parameter};

pub struct Grouped {
    /// Each cohort's product and its points. A series' cohorts are together, the last to be issued first. Points of no
    /// known product are left out.
    pub cohorts: Vec<(usize, Vec<u32>)>,
    /// For each point. The cohorts of a series differ only in their issue dates.
    pub series: Vec<u32>,
}

/// Each point's class. They are numbered in the order of their first rows.
struct Classes {
    of: Vec<u32>,
    count: usize,
}

impl Classes {
    /// Splits every class by a code that is below `codes`.
    fn split(&mut self, codes: usize, code: impl Fn(usize) -> usize) {
        if codes <= 1 {
            return;
        }
        let pairs = self.count.saturating_mul(codes);
        if pairs > 4 * self.of.len() {
            return self.split_by_any(|point| code(point) as u64);
        }
        let (mut known, mut count) = (vec![u32::MAX; pairs], 0);
        for (point, class) in self.of.iter_mut().enumerate() {
            let known = &mut known[*class as usize * codes + code(point)];
            if *known == u32::MAX {
                (*known, count) = (count, count + 1);
            }
            *class = *known;
        }
        self.count = count as usize;
    }

    fn split_by_any(&mut self, key: impl Fn(usize) -> u64) {
        let mut known = HashMap::new();
        for (point, class) in self.of.iter_mut().enumerate() {
            let next = known.len() as u32;
            *class = *known.entry((*class, key(point))).or_insert(next);
        }
        self.count = known.len();
    }
}

pub fn group(basis: &Basis) -> Grouped {
    let (points, keys) = (&basis.points, table_keys(basis));
    let product_of = |value: &Option<Value>| match value {
        Some(Value::Text(name)) => basis.products.iter().position(|product| *product.name == **name),
        _ => None,
    };
    let products: Vec<_> = points.products.values.iter().map(product_of).collect();
    let product = |point: usize| products[points.products.codes[point] as usize];
    let mut classes = Classes { of: vec![0; points.len()], count: 1 };
    classes.split(basis.products.len() + 1, |point| product(point).unwrap_or(basis.products.len()));
    if keys.contains(&Key::PolicyId) {
        classes = Classes { of: (0..points.len() as u32).collect(), count: points.len() };
    }
    let mut dates = None;
    for column in &points.columns {
        let is_key = match &column.cells {
            Cells::Sizes(parameter, _) | Cells::Values(parameter, _) => keys.contains(&Key::Parameter(*parameter)),
            Cells::Labels(folded, _) => keys.contains(&Key::Column(folded.clone())),
        };
        match &column.cells {
            Cells::Sizes(parameter, sizes) => {
                // A blank or zero size changes what is projected: a premium is solved, or there is no fund.
                let kind = |size: f64| usize::from(size.is_nan()) + 2 * usize::from(size == 0.0);
                if sizes.iter().any(|size| kind(*size) != kind(sizes[0])) {
                    classes.split(3, |point| kind(sizes[point]));
                }
                // A table is searched for the size as overrides leave it, and takes the last row at or below it.
                let starts = band_starts(basis, *parameter);
                classes.split(starts.len() + 1, |point| {
                    let input = product(point).map(|product| basis.products[product].inputs.get(*parameter));
                    let size = input.map_or(f64::NAN, |input| input.adjust(sizes[point]));
                    let size = if starts.is_empty() { size } else { to_excel_digits(size) };
                    starts.partition_point(|start| *start <= size)
                });
            }
            Cells::Values(Parameter::IssueDate, coded) if !is_key => dates = Some(coded),
            Cells::Labels(..) if !is_key => {}
            Cells::Values(_, coded) | Cells::Labels(_, coded) => {
                classes.split(coded.values.len(), |point| coded.codes[point] as usize);
            }
        }
    }
    let series = classes.of.clone();
    let ranks = dates.map(|dates| (dates, date_ranks(basis, dates)));
    let rank = |point: usize| ranks.as_ref().map_or(0, |(dates, ranks)| ranks[dates.codes[point] as usize]);
    classes.split(ranks.iter().flat_map(|ranks| &ranks.1).max().map_or(0, |last| last + 1), rank);

    let mut sizes = vec![0; classes.count];
    classes.of.iter().for_each(|class| sizes[*class as usize] += 1);
    let mut members: Vec<Vec<u32>> = sizes.into_iter().map(Vec::with_capacity).collect();
    classes.of.iter().zip(0..).for_each(|(class, point)| members[*class as usize].push(point));
    let cohort = |points: Vec<u32>| Some((product(*points.first()? as usize)?, points));
    let mut cohorts: Vec<_> = members.into_iter().filter_map(cohort).collect();
    cohorts.sort_by_cached_key(|(_, points)| (series[points[0] as usize], Reverse(rank(points[0] as usize))));
    Grouped { cohorts, series }
}

/// Each date's place in time. Dates that leave a policy at the same point of its life count as one.
fn date_ranks(basis: &Basis, dates: &Coded) -> Vec<usize> {
    let class =
        |(code, value): (usize, &Option<Value>)| match value.as_ref().and_then(Value::date).zip(basis.valuation_date())
        {
            Some((issue, valuation)) if issue <= valuation => {
                let begun = issue.months_begun_before(valuation);
                (issue.month_number() as u64) << 32
                    | u64::from(!(begun as u32) << 1)
                    | u64::from(issue.plus_months(begun) == valuation)
            }
            _ => code as u64,
        };
    let classes: Vec<u64> = dates.values.iter().enumerate().map(class).collect();
    let mut distinct = classes.clone();
    distinct.sort_unstable();
    distinct.dedup();
    classes.iter().map(|class| distinct.partition_point(|other| other < class)).collect()
}

/// Every number at which a row of any table starts or stops, among those keyed by `parameter`, in rising order.
fn band_starts(basis: &Basis, parameter: Parameter) -> Vec<f64> {
    let mut starts = Vec::new();
    for table in basis.tables() {
        if let Some(level) = table.keys.iter().position(|column| column.key == Key::Parameter(parameter)) {
            starts.extend(table.rows.iter().flat_map(|row| [row.keys[level].number(), row.limit(level)]).flatten());
        }
    }
    starts.sort_by(f64::total_cmp);
    starts.dedup();
    starts
}

fn table_keys(basis: &Basis) -> Vec<Key> {
    let mut keys = Vec::new();
    for column in basis.tables().iter().flat_map(|table| &table.keys) {
        if !keys.contains(&column.key) {
            keys.push(column.key.clone());
        }
    }
    keys
}
