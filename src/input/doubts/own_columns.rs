//! The user's own columns of the model points that nothing reads, where leaving one out is likely to move the value.

use super::blanks::{is_empty, product_of};
use super::{hints, statuses};
use crate::basis::choice::Family;
use crate::basis::inputs::Value;
use crate::basis::model_points::{Cells, ModelPoints};
use crate::basis::parameter::{Kind, Level};
use crate::basis::{Parameter as P, Product, name};
use crate::input::Reader;
use crate::input::cell::Cell;
use crate::input::sheet;

const PREMIUMS: [P; 2] = [P::Premium, P::AnnualPremium];
/// How many of a column's distinct values show what it holds.
const SAMPLE: usize = 100;

pub(super) fn texts(points: &ModelPoints, column: usize) -> impl Iterator<Item = &str> + Clone {
    let values = if let Cells::Labels(_, coded) = &points.columns[column].cells { &coded.values[..] } else { &[] };
    values
        .iter()
        .filter_map(|value| if let Some(Value::Text(text)) = value { Some(&**text) } else { None })
        .take(SAMPLE)
}

/// Whether most of the column's values could be the parameter's.
fn fits(points: &ModelPoints, column: usize, parameter: P) -> bool {
    let could_be = |text: &&str| match parameter.spec().kind {
        Kind::Number(..) if parameter.spec().level == Level::Size => Cell::Text(text).is_numeric(),
        Kind::Date => text.contains(|c: char| c.is_ascii_digit()),
        // Any other number may be given by a table's name.
        _ => true,
    };
    texts(points, column).filter(could_be).count() * 2 >= texts(points, column).count()
}

/// Whether a column that is only named like the parameter is worth a warning. A date is no premium, nor a name a number.
fn could_hold(points: &ModelPoints, column: usize, parameter: P) -> bool {
    let is_date = |text: &str| !Cell::Text(text).is_numeric() && Cell::Text(text).date("").is_ok();
    let has_dates = texts(points, column).any(is_date);
    match parameter.spec().kind {
        Kind::Text => false,
        Kind::Date => !is_filled(points, parameter),
        // It may be in percent or per mille.
        Kind::Number(_, _, most) if !has_dates => {
            let numbers = || texts(points, column).filter_map(|text| Cell::Text(text).as_number());
            numbers().next().is_none() || numbers().any(|number| number <= 1000.0 * most)
        }
        _ => !has_dates,
    }
}

/// Whether a product gives the parameter for all its policies, although the column differs among them.
fn overrules(points: &ModelPoints, column: usize, parameter: P, products: &[Product]) -> bool {
    let Cells::Labels(_, coded) = &points.columns[column].cells else { return false };
    let (product_of, mut firsts) = (product_of(points, products), vec![None; products.len()]);
    let mut differs = |point: usize| {
        let (product, value) = (product_of(point)?, coded.values[coded.codes[point] as usize].as_ref()?);
        Some(*firsts[product].get_or_insert(value) != value)
    };
    points.column_of(parameter).is_none() && (0..points.len()).any(|point| differs(point) == Some(true))
}

/// Rolling forward adds a column of counts, which start from the default of 1 and so leave the doubt as it was.
fn outnumbers_counts(points: &ModelPoints, column: usize) -> bool {
    let Some(counts) = points.column_of(P::Count).map(|column| &points.columns[column]) else { return false };
    let counts = || (0..points.len()).filter_map(|point| counts.get(point)?.number());
    hints::for_name(&points.columns[column].heading).any(|parameter| parameter == P::Count)
        && texts(points, column).any(|text| Cell::Text(text).as_number() > Some(1.0))
        && counts().all(|count| count <= 1.0)
        && counts().any(|count| count.fract() != 0.0)
}

fn mapping_help(heading: &str, name: &str) -> String {
    format!("in a Columns sheet, add the row {heading},{name} if that is what it holds, or else {heading},ignore")
}

fn is_filled(points: &ModelPoints, parameter: P) -> bool {
    points
        .column_of(parameter)
        .is_some_and(|column| (0..points.len()).all(|point| !is_empty(&points.columns[column], point)))
}

/// Whether any policy has no value for it, from its own row or from its product.
pub(super) fn takes_default(points: &ModelPoints, parameter: P, products: &[Product]) -> bool {
    let (column, product_of) =
        (points.column_of(parameter).map(|column| &points.columns[column]), product_of(points, products));
    let lacks = |point: usize| product_of(point).is_some_and(|product| !products[product].inputs.is_given(parameter));
    (0..points.len()).any(|point| lacks(point) && column.is_none_or(|column| is_empty(column, point)))
}

impl Reader<'_> {
    /// Reports one of the user's own columns that no table looks up.
    pub(in crate::input) fn report_unused(&mut self, points: &ModelPoints, index: usize, products: &[Product]) {
        let (heading, place) = (&points.columns[index].heading, points.heading_place(index));
        let known = P::ALL.iter().filter(|known| !known.is_setting()).map(|known| known.name());
        let fits = |parameter: &P| fits(points, index, *parameter);
        let has_numbers = texts(points, index).any(|text| Cell::Text(text).is_numeric());
        let is_like = |parameter: &P| has_numbers || !parameter.is_number() || *parameter == P::Term;
        // "county" is no slip for "count", and a like name beside the real one is another column.
        let misspelt = name::misspelling_of(heading, known.clone()).and_then(P::spelt);
        let is_slip =
            misspelt.is_some_and(|meant| !meant.spec().since.is_empty() || fits(&meant) && !is_filled(points, meant));
        let hinted = || {
            hints::for_name(heading)
                .chain(hints::for_values(texts(points, index)))
                .filter(is_like)
                .find(|it| takes_default(points, *it, products))
        };
        let resembled = known.clone().filter(|known| P::spelt(known).is_some_and(|it| could_hold(points, index, it)));
        if is_slip {
            sheet::unused("column", heading, known, &place, self.problems);
        } else if misspelt.is_none() && name::resemblance(heading, resembled.clone()).is_some() {
            sheet::unused("column", heading, resembled, &place, self.problems);
        } else if let Some(parameter) = hinted() {
            let (name, default) = (parameter.name(), parameter.default().map(|value| parameter.show(&value)));
            let default = default.map_or("is blank".into(), |value| format!("takes its default of {value}"));
            let help = mapping_help(heading, name);
            self.problems.warning(&place, format!("the column \"{heading}\" is not used, and {name} {default}"), help);
        } else if let Some(parameter) =
            hints::for_values(texts(points, index)).find(|it| overrules(points, index, *it, products))
        {
            let name = parameter.name();
            let message = format!(
                "the column \"{heading}\" is not used, and differs among policies that all take their product's {name}"
            );
            self.problems.warning(&place, message, mapping_help(heading, name));
        } else if outnumbers_counts(points, index) {
            let message = format!("the column \"{heading}\" is not used, and no count is above 1");
            self.problems.warning(&place, message, mapping_help(heading, P::Count.name()));
        } else if !self.may_hold_premiums(points, index, products) {
            self.problems.note(&place, format!("the column \"{heading}\" is not used"));
        }
    }

    /// Warns of a column that seems to say which policies are in force, and says whether it did.
    pub(in crate::input) fn may_hold_statuses(&mut self, points: &ModelPoints, index: usize) -> bool {
        let (heading, doubt) = (&points.columns[index].heading, statuses::doubt(points, index));
        let help = format!(
            "in a Columns sheet headed column,means,for_code, add {heading},in_force,CODE or {heading},ignore,CODE for each code; \
             if all are in force, add {heading},in_force,*"
        );
        doubt.map(|message| self.problems.warning(&points.heading_place(index), message, help)).is_some()
    }

    /// Warns of numbers beside policies whose premium is solved for want of one, and says whether it did.
    fn may_hold_premiums(&mut self, points: &ModelPoints, index: usize, products: &[Product]) -> bool {
        let (column, texts) = (&points.columns[index], texts(points, index));
        if texts.clone().filter(|text| Cell::Text(text).is_numeric()).count() * 2 <= texts.count() {
            return false;
        }
        let solves = |product: &Product| {
            product.inputs.choice(P::Family) == Some(Family::Traditional)
                && !PREMIUMS.iter().any(|premium| product.inputs.is_given(*premium))
        };
        let (solves, product_of): (Vec<_>, _) = (products.iter().map(solves).collect(), product_of(points, products));
        let premiums = PREMIUMS.map(|premium| points.column_of(premium).map(|column| &points.columns[column]));
        let is_solved = |point: &usize| {
            product_of(*point).is_some_and(|product| solves[product])
                && premiums.iter().flatten().all(|premium| is_empty(premium, *point))
        };
        let Some(point) = (0..points.len()).filter(is_solved).find(|point| !is_empty(column, *point)) else {
            return false;
        };
        let (heading, id) = (&column.heading, &points.ids[point]);
        let message = format!("the column \"{heading}\" is not used, and policy {id} has no premium, so one is solved");
        let help =
            format!("if it holds premiums, head it premium; if not, add the row {heading},ignore to a Columns sheet");
        self.problems.warning(&points.heading_place(index), message, help);
        true
    }
}
