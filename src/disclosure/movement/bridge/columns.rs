//! Assumptions that are held in columns of the model points: the closing policies with last period's.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::basis::model_points::Coded;
use crate::basis::previous::Previous;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::movement::changes::is_basis_in_column;
use crate::disclosure::movement::pairs::pairs;
use crate::disclosure::roll::INDEX_YEAR;

/// Puts the `rolled` policies' cells into those of `found`, and gives the parameters in which that changed any.
///
/// A policy that is not known at both dates keeps its cell if its product had such a column last period. An open index
/// year is always the market's news.
pub fn take_back(found: &mut Basis, rolled: &Basis, previous: &Previous) -> Vec<P> {
    let has_column = |parameter: &P| [&*found, rolled].iter().any(|basis| basis.points.column_of(*parameter).is_some());
    let mut changed: Vec<P> =
        P::ALL.iter().copied().filter(|parameter| is_basis_in_column(*parameter)).filter(has_column).collect();
    if changed.is_empty() {
        return changed;
    }
    let mut earlier_rows = vec![None; found.points.len()];
    pairs(rolled, found, previous)
        .into_iter()
        .zip(0..)
        .for_each(|(pair, row)| pair.into_iter().for_each(|pair| earlier_rows[pair] = Some(row)));
    let products: Vec<Option<usize>> = found.policies().map(|policy| previous.products[policy.product]).collect();
    changed.retain(|&parameter| {
        let (then, Coded { mut codes, mut values }) = (rolled.points.coded(parameter), found.points.coded(parameter));
        let givers: HashSet<usize> =
            rolled.policies().filter(|policy| then.get(policy.point).is_some()).map(|policy| policy.product).collect();
        let (first_earlier, blank) = (values.len() as u32, (values.len() + then.values.len()) as u32);
        values.extend(then.values.iter().cloned().chain([None]));
        // Tables are dear to compare.
        let (mut are_alike, mut is_changed) = (HashMap::new(), false);
        for ((code, earlier), product) in codes.iter_mut().zip(&earlier_rows).zip(&products) {
            let before = match (earlier, product) {
                (Some(row), _) => first_earlier + then.codes[*row as usize],
                (None, Some(product)) if !givers.contains(product) || INDEX_YEAR.contains(&parameter) => blank,
                _ => *code,
            };
            if !*are_alike.entry((*code, before)).or_insert_with(|| values[*code as usize] == values[before as usize]) {
                (*code, is_changed) = (before, true);
            }
        }
        if is_changed {
            Arc::make_mut(&mut found.points).replace(parameter, Coded { codes, values });
        }
        is_changed
    });
    changed
}
