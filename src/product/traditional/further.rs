//! A contract taken from that of a policy which was issued later, and is otherwise the same.
//!
//! Unless a rate follows the calendar year, the older policy's remaining steps are the last of the newer one's.

use super::plan::Plan;
use super::{Share, Terms};
use crate::basis::policy::Policy;
use crate::product::{self, Contract};

impl Contract<f64> {
    /// Whether others can be taken from it.
    pub fn starts_series(&self) -> bool {
        matches!(&self.terms, product::Terms::Traditional(terms) if !terms.is_dated)
    }

    /// What [`Contract::new`] gives for `policy`, bit for bit, if it can be had from this one. The two policies must
    /// differ in nothing but their issue dates and sizes.
    pub fn further_on(&self, policy: &Policy) -> Option<Self> {
        let product::Terms::Traditional(terms) = &self.terms else { return None };
        if terms.is_dated {
            return None;
        }
        let plan = Plan::of(policy)?;
        let ahead = plan.timing.elapsed.checked_sub(terms.plan.timing.elapsed)?;
        let is_received = plan.premiums.is_received || terms.plan.premiums.is_received;
        if plan.timing.is_expired || is_received || plan.premiums.source != terms.plan.premiums.source {
            return None;
        }
        let (steps, mut shares) = (terms.steps.skip(ahead), Vec::with_capacity(terms.shares.len()));
        // Shares are declared on the anniversaries of the valuation date, not of the policy.
        for step in if plan.has_fund { &steps[..] } else { &[] } {
            shares.push(Share::after(&shares, plan.timing.step, &step.guarantee, step.rates.profit_share));
        }
        let opening = ahead.checked_sub(1).map_or(terms.opening, |before| terms.steps[before].closing);
        let assumptions = self.assumptions.further_on(ahead, policy, &plan.timing, plan.lapses_end);
        let (after_first_premium, shock_step) =
            (terms.after_first_premium.filter(|_| ahead == 0), assumptions.shock_step(&plan.timing));
        let terms = Terms { plan, opening, after_first_premium, shock_step, steps, shares, ..**terms };
        Some(Self { assumptions, view: self.view, terms: product::Terms::Traditional(Box::new(terms)) })
    }
}
