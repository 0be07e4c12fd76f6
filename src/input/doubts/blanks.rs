//! A few empty cells in a column of the model points that a product's other policies fill.

use crate::basis::inputs::Value;
use crate::basis::model_points::{Cells, Column, ModelPoints};
use crate::basis::parameter::Blank;
use crate::basis::{Parameter as P, Product};
use crate::input::Reader;

/// At most one row in so many counts as few, and so does a single one among three or more.
const FEW: usize = 10;
/// Either of a pair may be left empty where the other is filled.
const ALTERNATIVES: [[P; 2]; 2] = [[P::Premium, P::AnnualPremium], [P::Term, P::MaturityAge]];

#[derive(Clone, Default)]
struct Tally {
    filled: usize,
    empty: usize,
    first_empty: usize,
}

pub(super) fn is_empty(column: &Column, point: usize) -> bool {
    match &column.cells {
        Cells::Sizes(_, sizes) => sizes[point].is_nan(),
        Cells::Values(_, coded) | Cells::Labels(_, coded) => coded.get(point).is_none(),
    }
}

/// The index in `products` of each point's product. A product has a code for each of its spellings and sheets.
pub(super) fn product_of<'a>(
    points: &'a ModelPoints,
    products: &[Product],
) -> impl Fn(usize) -> Option<usize> + use<'a> {
    let index = |value: &Option<Value>| {
        products.iter().position(|product| matches!(value, Some(Value::Text(name)) if **name == product.name))
    };
    let indices: Vec<_> = points.products.values.iter().map(index).collect();
    move |point| indices[points.products.codes[point] as usize]
}

/// Whether an empty cell takes some other value in silence. Rolling forward clears those of an index year that has ended,
/// and only some policies came or went.
fn has_default(parameter: P) -> bool {
    parameter.spec().blank != Blank::Required
        && ![P::IndexCap, P::IndexStartLevel, P::IndexLevel, P::CountAtEntry, P::AcquiredOn, P::DivestedOn]
            .contains(&parameter)
}

impl Reader<'_> {
    pub(in crate::input) fn check_blanks(&mut self, points: &ModelPoints, products: &[Product]) {
        let product_of = product_of(points, products);
        for (index, column) in points.columns.iter().enumerate() {
            let Some(parameter) = column.parameter().filter(|parameter| has_default(*parameter)) else { continue };
            if !(0..points.len()).any(|point| is_empty(column, point)) {
                continue;
            }
            let pair = ALTERNATIVES.iter().filter(|pair| pair.contains(&parameter)).flatten();
            let other = pair.filter(|other| **other != parameter).find_map(|other| points.column_of(*other));
            let mut tallies = vec![Tally::default(); products.len()];
            for (point, (sheet, _)) in points.origins.iter().enumerate() {
                let Some(tally) = product_of(point).map(|product| &mut tallies[product]) else { continue };
                if !is_empty(column, point) {
                    tally.filled += 1;
                } else if points.sheets[*sheet as usize].columns[index].is_some()
                    && other.is_none_or(|other| is_empty(&points.columns[other], point))
                {
                    tally.first_empty = if tally.empty == 0 { point } else { tally.first_empty };
                    tally.empty += 1;
                }
            }
            for (product, Tally { filled, empty, first_empty }) in products.iter().zip(tallies) {
                if empty == 1 && filled >= 2 || empty > 1 && empty * FEW <= filled + empty {
                    let more = if empty > 1 { format!(" and in {} more", empty - 1) } else { String::new() };
                    let (name, owner) = (parameter.name(), &product.name);
                    let message =
                        format!("{name} is empty in this row{more}, but filled in {filled} others of {owner}");
                    let help = format!("fill it in; left empty, it is: {}", fallback(parameter, product));
                    self.problems.warning(&points.place(first_empty, Some(index)), message, help);
                }
            }
        }
    }
}

fn fallback(parameter: P, product: &Product) -> String {
    match parameter.spec().blank {
        Blank::Means(meaning) if !product.inputs.is_given(parameter) => meaning.into(),
        _ => product.inputs.text(parameter),
    }
}
