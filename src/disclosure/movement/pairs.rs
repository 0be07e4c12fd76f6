//! Finds last period's model points among this period's.

use std::collections::HashMap;
use std::hash::Hash;

use crate::basis::date::Date;
use crate::basis::policy::Policy;
use crate::basis::previous::Previous;
use crate::basis::{Basis, Parameter as P};

/// What does not change with time, whatever a policy's id is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity {
    /// Among the opening products.
    pub product: Option<usize>,
    pub issue: (Option<Date>, Option<u64>),
    sum_assured: Option<u64>,
}

impl Identity {
    pub fn of(policy: &Policy, product: Option<usize>) -> Self {
        let bits = |fact| policy.value_or_derived(fact)?.number().map(f64::to_bits);
        Self { product, issue: (policy.date(P::IssueDate), bits(P::IssueAge)), sum_assured: bits(P::SumAssured) }
    }
}

/// Each key's value, or `None` where it has several.
pub fn only_values<K: Hash + Eq, V: PartialEq>(pairs: impl Iterator<Item = (K, V)>) -> HashMap<K, Option<V>> {
    let mut values = HashMap::new();
    for (key, value) in pairs {
        let is_only = values.get(&key).is_none_or(|known: &Option<V>| known.as_ref() == Some(&value));
        values.insert(key, is_only.then_some(value));
    }
    values
}

/// For each row of `earlier`, which has the opening products, its row in `later`, which has the closing ones. An id
/// may have been given to another policy since, so it is not enough by itself. Nor is it needed, where only one row at
/// each date has the identity.
pub fn pairs(earlier: &Basis, later: &Basis, previous: &Previous) -> Vec<Option<usize>> {
    let then: Vec<Identity> = earlier.policies().map(|policy| Identity::of(&policy, Some(policy.product))).collect();
    let now: Vec<Identity> =
        later.policies().map(|policy| Identity::of(&policy, previous.products[policy.product])).collect();
    let by_id: HashMap<&str, usize> = later.points.ids.iter().zip(0..).collect();
    let by_id = |(id, identity): (&str, &Identity)| by_id.get(id).copied().filter(|row| now[*row] == *identity);
    let mut pairs: Vec<Option<usize>> = earlier.points.ids.iter().zip(&then).map(by_id).collect();

    let mut is_paired = vec![false; now.len()];
    pairs.iter().flatten().for_each(|row| is_paired[*row] = true);
    if is_paired.contains(&false) {
        let later_rows = only_values((0..now.len()).filter(|row| !is_paired[*row]).map(|row| (now[row], row)));
        for (identity, row) in
            only_values((0..then.len()).filter(|row| pairs[*row].is_none()).map(|row| (then[row], row)))
        {
            row.into_iter().for_each(|row| pairs[row] = later_rows.get(&identity).copied().flatten());
        }
    }
    pairs
}
