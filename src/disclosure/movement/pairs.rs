//! Finds last period's model points among this period's.

use std::collections::HashMap;

use crate::basis::policy::Policy;
use crate::basis::previous::Previous;
use crate::basis::{Basis, Parameter as P};

/// For each row of `earlier`, which has the opening products, its row in `later`, which has the closing ones. An id
/// may have been given to another policy since, so it is not enough by itself.
pub fn pairs(earlier: &Basis, later: &Basis, previous: &Previous) -> Vec<Option<usize>> {
    let by_id: HashMap<&str, Policy> =
        later.policies().map(|policy| (&later.points.ids[policy.point], policy)).collect();
    let identity =
        |policy: &Policy| [P::IssueDate, P::IssueAge, P::SumAssured].map(|fact| policy.value_or_derived(fact));
    let pair = |before: Policy| {
        let now = by_id.get(before.id())?;
        (previous.products[now.product] == Some(before.product) && identity(now) == identity(&before))
            .then_some(now.point)
    };
    earlier.policies().map(pair).collect()
}
