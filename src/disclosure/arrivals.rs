//! The model points that came or went in the period: written, bought or sold.

use std::collections::{HashMap, HashSet};

use crate::basis::date::Date;
use crate::basis::policy::Policy;
use crate::basis::{Basis, Parameter as P};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// In force throughout.
    Existing,
    Written,
    Bought,
    /// In force at the opening date, and sold since.
    Sold,
    /// It came and went within the period.
    Passing,
    /// Sold in an earlier period.
    Gone,
}

impl Origin {
    pub fn is_in_force(self) -> bool {
        matches!(self, Self::Existing | Self::Written | Self::Bought)
    }
}

/// By model point. Without a previous valuation the period is a year.
pub fn origins(basis: &Basis) -> Vec<Origin> {
    let Some(start) = basis.period_start() else { return Vec::new() };
    let [issues, purchases, sales] =
        [P::IssueDate, P::AcquiredOn, P::DivestedOn].map(|event| Events::of(basis, event, start));
    let origin = |policy: Policy| {
        let came = match policy.date(P::AcquiredOn) {
            Some(_) => purchases.is_in_period(&policy).then_some(Origin::Bought),
            None => issues.is_in_period(&policy).then_some(Origin::Written),
        };
        match (came, policy.date(P::DivestedOn)) {
            (_, None) => came.unwrap_or(Origin::Existing),
            _ if !sales.is_in_period(&policy) => Origin::Gone,
            (Some(_), _) => Origin::Passing,
            (None, _) => Origin::Sold,
        }
    };
    basis.policies().map(origin).collect()
}

pub fn rows(origins: &[Origin], wanted: &[Origin]) -> Vec<usize> {
    (0..origins.len()).filter(|row| wanted.contains(&origins[*row])).collect()
}

/// One kind of event. One on the opening date itself is the period's unless the previous valuation knew of it.
struct Events<'a> {
    event: P,
    start: Date,
    /// By product, the policies that it had with that date. With no previous valuation there is no map.
    known: Option<HashMap<usize, Known<'a>>>,
}

#[derive(Default)]
struct Known<'a> {
    /// Empty where the model points have been renumbered since.
    ids: HashSet<&'a str>,
    ages: HashSet<Option<u64>>,
}

fn age(policy: &Policy) -> Option<u64> {
    policy.value_or_derived(P::IssueAge)?.number().map(f64::to_bits)
}

impl<'a> Events<'a> {
    fn of(basis: &'a Basis, event: P, start: Date) -> Self {
        let on_start = |basis: &'a Basis| {
            let mut known: HashMap<usize, Known> = HashMap::new();
            for policy in basis.policies().filter(|policy| policy.date(event) == Some(start)) {
                let Known { ids, ages } = known.entry(policy.product).or_default();
                ids.insert(&basis.points.ids[policy.point]);
                ages.insert(age(&policy));
            }
            known
        };
        let known = basis.previous.as_ref().map(|previous| {
            let now = on_start(basis);
            let mut then = if now.is_empty() { HashMap::new() } else { on_start(&previous.basis) };
            let of_product = |(product, now): (usize, Known)| {
                let mut before = then.remove(&previous.products[product]?)?;
                if before.ids.is_disjoint(&now.ids) {
                    before.ids.clear();
                }
                Some((product, before))
            };
            now.into_iter().filter_map(of_product).collect()
        });
        Self { event, start, known }
    }

    fn is_in_period(&self, policy: &Policy) -> bool {
        let was_missed = |known: &HashMap<usize, Known>| {
            known.get(&policy.product).is_none_or(|Known { ids, ages }| {
                !ages.contains(&age(policy)) || !ids.is_empty() && !ids.contains(policy.id())
            })
        };
        let date = policy.date(self.event);
        date > Some(self.start) || date == Some(self.start) && self.known.as_ref().is_some_and(was_missed)
    }
}
