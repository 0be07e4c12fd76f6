//! Warnings for policies that came or went in ways that the bridge cannot follow.

use std::collections::HashSet;

use crate::basis::policy::Policy;
use crate::basis::previous::{Item, Previous};
use crate::basis::problem::Problems;
use crate::basis::time::TimeStep;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::arrivals::Origin;

pub fn warn(closing: &Basis, previous: &Previous, origins: &[Origin], problems: &mut Problems) {
    let those = |origin: Origin| closing.policies().filter(move |policy| origins[policy.point] == origin);
    let mut warn = |policy: Option<Policy>, event: P, what: &str, help: &str| {
        if let Some(policy) = policy {
            problems.warning(&policy.place(event), format!("policy {} {what}", policy.id()), help);
        }
    };
    warn(
        those(Origin::Passing).next(),
        P::DivestedOn,
        "came and went within the period, so it is in neither new business nor the business sold",
        "leave its cash flows out of Actuals, and put what it made in closing_adjustments",
    );

    for (event, origin, what) in [
        (P::AcquiredOn, Origin::Existing, "was bought before the period, but is not known to the previous valuation"),
        (P::DivestedOn, Origin::Gone, "was sold before the period, but the previous valuation still had it"),
    ] {
        let mut dated = those(origin).filter(|policy| policy.date(event).is_some()).peekable();
        if dated.peek().is_some() {
            let dates: HashSet<_> = previous.basis.policies().filter_map(|policy| policy.date(event)).collect();
            let ids: HashSet<&str> = previous.basis.points.ids.iter().collect();
            let is_odd = |policy: &Policy| {
                !policy.date(event).is_some_and(|date| dates.contains(&date))
                    && ids.contains(policy.id()) == (origin == Origin::Gone)
            };
            warn(dated.find(is_odd), event, what, "check the date; as it is, the policy's value counts as persistency");
        }
    }

    if origins.contains(&Origin::Sold) {
        let mut left = vec![0.0; previous.basis.products.len()];
        previous.basis.policies().for_each(|policy| left[policy.product] += policy.size::<f64>(P::Count));
        let is_one_too_many = |policy: &Policy| {
            previous.products[policy.product].is_none_or(|product| {
                left[product] -= policy.size::<f64>(P::Count) * (1.0 - 1e-9);
                left[product] < 0.0
            })
        };
        let what = "makes more policies sold than its product had at the opening date";
        warn(those(Origin::Sold).find(is_one_too_many), P::DivestedOn, what, "check the counts of the rows sold");
    }

    if closing.step() == TimeStep::Annual {
        let has_flows = [Item::Expenses, Item::DeathClaims, Item::SurrenderClaims, Item::InvestmentIncome]
            .iter()
            .any(|item| previous.rows(*item).next().is_some());
        let events = [(Origin::Written, P::IssueDate), (Origin::Bought, P::AcquiredOn), (Origin::Sold, P::DivestedOn)];
        for (origin, event) in events.into_iter().filter(|_| has_flows) {
            let ends = [Some(previous.date), closing.valuation_date()];
            warn(
                those(origin).find(|policy| !ends.contains(&policy.date(event))),
                event,
                "came or went inside an annual step, so its value and the cash flows expected of it are for whole years",
                "use monthly steps, or its own line and the variances will be rough",
            );
        }
    }
}
