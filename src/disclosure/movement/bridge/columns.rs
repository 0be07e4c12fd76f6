//! Assumptions that are held in columns of the model points: the closing policies with last period's.

use std::collections::HashMap;
use std::sync::Arc;

use crate::basis::model_points::Coded;
use crate::basis::previous::Previous;
use crate::basis::problem::Problems;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::movement::changes::is_basis_in_column;
use crate::disclosure::movement::pairs::{Identity, only_values, pairs};
use crate::disclosure::roll::INDEX_YEAR;

/// Puts the `rolled` policies' cells into those of `found`, and gives the parameters in which that changed any.
///
/// A policy that is not known at both dates takes the cell that all those of its date and age had, or all those of its
/// product, and otherwise keeps its own. An open index year is always the market's news.
pub fn take_back(found: &mut Basis, rolled: &Basis, previous: &Previous, problems: &mut Problems) -> Vec<P> {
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
    let identities: Vec<Identity> =
        found.policies().map(|policy| Identity::of(&policy, previous.products[policy.product])).collect();
    changed.retain(|&parameter| {
        let (then, Coded { mut codes, mut values }) = (rolled.points.coded(parameter), found.points.coded(parameter));
        let cells =
            || rolled.policies().map(|policy| (Identity::of(&policy, Some(policy.product)), then.codes[policy.point]));
        let by_issue = only_values(cells().map(|(identity, code)| ((identity.product, identity.issue), code)));
        let by_product = only_values(cells().map(|(identity, code)| (identity.product, code)));
        let (mut is_known, mut doubted) = (HashMap::new(), None);
        let (first_earlier, blank) = (values.len() as u32, (values.len() + then.values.len()) as u32);
        values.extend(then.values.iter().cloned().chain([None]));
        // Tables are dear to compare.
        let (mut are_alike, mut is_changed) = (HashMap::new(), false);
        for (row, (code, Identity { product, issue, .. })) in codes.iter_mut().zip(&identities).enumerate() {
            let shared =
                by_issue.get(&(*product, *issue)).copied().flatten().or(by_product.get(product).copied().flatten());
            let before = match (earlier_rows[row], shared) {
                (Some(row), _) => first_earlier + then.codes[row as usize],
                _ if product.is_none() => *code,
                _ if INDEX_YEAR.contains(&parameter) || !by_product.contains_key(product) => blank,
                (None, Some(shared)) => first_earlier + shared,
                (None, None) => {
                    let is_old = is_known.entry(*code).or_insert_with(|| then.values.contains(&values[*code as usize]));
                    doubted = doubted.or((!*is_old).then_some(row));
                    *code
                }
            };
            if !*are_alike.entry((*code, before)).or_insert_with(|| values[*code as usize] == values[before as usize]) {
                (*code, is_changed) = (before, true);
            }
        }
        if let Some(policy) = doubted.and_then(|row| found.policies().nth(row)) {
            let (id, name) = (policy.id(), parameter.name());
            let message = format!("policy {id} has a new {name}, but it cannot be found in the previous valuation");
            problems.warning(&policy.place(parameter), message, "keep last period's ids, or the change is experience");
        }
        if is_changed {
            Arc::make_mut(&mut found.points).replace(parameter, Coded { codes, values });
        }
        is_changed
    });
    changed
}
