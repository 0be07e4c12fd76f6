//! Keys that may be codes or bands, where it makes a difference which.

use std::collections::BTreeSet;

use super::blanks::product_of;
use crate::basis::inputs::Value;
use crate::basis::model_points::{Cells, ModelPoints};
use crate::basis::parameter::{is_blurred, tidy};
use crate::basis::problem::Rereading;
use crate::basis::table::{Key, Numbers, Table};
use crate::basis::{Parameter, Product, name};
use crate::input::Reader;

impl Reader<'_> {
    pub(in crate::input) fn check_keys(&mut self, points: &ModelPoints, products: &[Product]) {
        let product_of = product_of(points, products);
        for (index, product) in products.iter().enumerate() {
            let values = Parameter::ALL.iter().filter_map(|parameter| product.inputs.value(*parameter));
            for table in
                values.flat_map(|value| if let Value::Table(table) = value { table.with_nested() } else { Vec::new() })
            {
                for level in 0..table.keys.len() {
                    self.check_unclear(&table, level, points, &|point| product_of(point) == Some(index));
                }
            }
        }
        let is_product =
            |heading: &str| products.iter().any(|product| name::label(&product.name) == name::label(heading));
        for table in self.tables.all() {
            let is_by_product = matches!(self.tables.values(table), [value] if is_product(&value.text));
            let holds_rates = |level: usize| {
                table.rows.iter().all(|row| row.keys[level].number().is_some_and(|key| key > 0.0 && key < 1.0))
            };
            // A product named Term would be taken for the key term.
            let mut keys = table.keys.iter().enumerate();
            if let Some((_, key)) =
                keys.find(|(level, key)| is_product(&key.heading) && (is_by_product || holds_rates(*level)))
            {
                let message =
                    format!("this table has a column for each product, but \"{}\" is read as a key", key.heading);
                self.problems.error(&key.place, message, format!("head each as product={}", key.heading));
            }
        }
        if self
            .tables
            .all()
            .any(|table| (0..table.keys.len()).any(|level| has_blurred_edge(table, level, points, products)))
        {
            self.problems.rereadings.insert(Rereading::BandEdges);
        }
    }

    /// Warns of the first policy that has no row of its own, and so takes the one below.
    fn check_unclear(&mut self, table: &Table, level: usize, points: &ModelPoints, is_own: &dyn Fn(usize) -> bool) {
        let key = &table.keys[level];
        let (Key::Column(folded), Numbers::Unclear | Numbers::LikelyBands) = (&key.key, key.numbers) else { return };
        let Some(column) = points.column_named(folded) else { return };
        let Cells::Labels(_, coded) = &points.columns[column].cells else { return };
        let listed: BTreeSet<i64> =
            table.rows.iter().filter_map(|row| Some(row.keys[level].number()? as i64)).collect();
        let unlisted = |value: &Option<Value>| match value {
            Some(Value::Text(text)) => {
                text.parse::<i64>().ok().filter(|code| !listed.contains(code) && listed.first() < Some(code))
            }
            _ => None,
        };
        let unlisted: Vec<_> = coded.values.iter().map(unlisted).collect();
        // Amounts fall between the edges of their bands, whereas most codes have their row.
        let (without, all) = (unlisted.iter().flatten().count(), coded.values.iter().flatten().count());
        if key.numbers == Numbers::LikelyBands && 2 * without > all {
            return;
        }
        let found = (0..points.len())
            .find_map(|point| Some((point, unlisted[coded.codes[point] as usize].filter(|_| is_own(point))?)));
        if let Some((point, code)) = found.filter(|_| !listed.is_empty()) {
            let (heading, name) = (&key.heading, &table.name);
            let message = format!(
                "the table \"{name}\" has no row for {heading} {code}, so the row below is used, as for a band"
            );
            let help = format!(
                "if {heading} is a code, add its row; if it is a band, write the keys as bands, such as 2-6 and 7+"
            );
            self.problems.warning(&points.place(point, Some(column)), message, help);
        }
    }
}

/// Whether a band's edge or a policy's number is so near a round one that the digits compared decide its band.
fn has_blurred_edge(table: &Table, level: usize, points: &ModelPoints, products: &[Product]) -> bool {
    let Key::Parameter(parameter) = table.keys[level].key else { return false };
    let edges = || table.rows.iter().filter_map(|row| row.keys[level].number());
    let is_near =
        |number: f64| edges().any(|edge| number < edge && edge - number < 1e-14 * edge.abs() && is_blurred(number));
    let column = points.column_of(parameter).map(|column| &points.columns[column]);
    let own = column.into_iter().flat_map(|column| (0..points.len()).filter_map(|point| column.get(point)?.number()));
    let mut numbers = own.chain(products.iter().filter_map(|product| product.inputs.optional(parameter)));
    edges().any(|edge| tidy(edge).parse() != Ok(edge)) || numbers.any(|number| number.fract() != 0.0 && is_near(number))
}
