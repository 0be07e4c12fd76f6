//! The policies written in the period, taken back to issue.

use super::arrivals::{self, Origin};
use super::roll::write_sizes;
use crate::basis::choice::Choice;
use crate::basis::problem::{Problems, Severity};
use crate::basis::time::TimeStep;
use crate::basis::{Basis, Parameter as P};
use crate::product::advance::Until;
use crate::projection::deviations::Earning;
use crate::value::Setup;

/// Below this the data contradict the assumptions, and a count is left as it is.
const LEAST_SURVIVAL: f64 = 1e-3;

pub struct Written {
    /// Their places among the valuation's model points.
    pub points: Vec<usize>,
    /// Those points alone, at issue, with as many policies as must have been sold to leave those in force.
    pub basis: Basis,
}

impl Written {
    /// `None` where no policy was issued in the period, which without a previous valuation is a year.
    pub fn of(setup: &Setup, problems: &mut Problems) -> Option<Self> {
        let points = Some(points(setup.basis())).filter(|points| !points.is_empty())?;
        let mut basis = setup.basis().at_issue(&points);
        // Always in months, so that the number sold does not depend on the step.
        let (mut monthly, mut faults) = (basis.clone(), Problems::default());
        monthly.settings.type_in(P::TimeStep, TimeStep::Monthly.value());
        monthly.drop_scenarios();
        let Some(survivors) = setup.derive(monthly, &mut faults) else {
            warn_not_valued(&faults, problems);
            return None;
        };
        let survival = survivors.advance(&Earning::default(), since_issue(&survivors, setup.basis())?, &()).survival;
        gross_up(&mut basis, &survival);
        Some(Self { points, basis })
    }
}

/// Their places among the valuation's model points.
pub fn points(basis: &Basis) -> Vec<usize> {
    arrivals::rows(&arrivals::origins(basis), &[Origin::Written])
}

/// Raises each count to `count_at_entry`, or else to that which `survival` would leave as it is.
pub fn gross_up(basis: &mut Basis, survival: &[f64]) {
    let sold = basis.policies().zip(survival).map(|(policy, survival)| {
        let in_force: f64 = policy.fixed(P::Count);
        let expected = if *survival > LEAST_SURVIVAL { in_force / survival } else { in_force };
        (policy.point, P::Count, policy.optional(P::CountAtEntry).unwrap_or(expected))
    });
    let sold: Vec<_> = sold.collect();
    write_sizes(basis, sold.into_iter());
}

/// Inputs that are enough for a policy in force may not be for the same policy at issue, which does not stop a run.
pub fn warn_not_valued(at_issue: &Problems, problems: &mut Problems) {
    for error in at_issue.of(Severity::Error) {
        let message = format!("new business is not valued, because at its issue {}", error.message);
        problems.warning(&error.place, message, &error.help);
    }
}

/// For taking new business from its issue to the date of the valuation that holds it.
pub fn since_issue(at_issue: &Setup, valuation: &Basis) -> Option<Until> {
    let steps = valuation.period_months() / at_issue.basis().step().months() + 1;
    Some(Until { date: valuation.valuation_date()?, steps, has_received_premiums: valuation.has_received_premiums() })
}
