//! Whether a range of sums assured and premiums lies on one side of every floor in the step.
//!
//! The step is linear in a policy's amounts but for three floors: on the reserve, on the sum at risk and on the amount
//! ceded. Each is a convex function of the sum assured and the premium, and such a function is linear over a
//! quadrilateral just when its value at the centre is the mean of those at the corners.

use super::Terms;
use super::reserve::ReserveFactors;
use crate::basis::choice::ReserveBasis;
use crate::basis::policy::Policy;
use crate::product::Sizes;
use crate::product::capital::Treaty;
use crate::real::Real;

/// A floor that binds by less than this share of the largest amount is rounding, as when a reserve at issue is zero.
const ROUNDING: f64 = 1e-14;

/// What a floor that binds for only some of the policies tells them apart by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bend {
    PremiumRate,
    SumAssured,
}

/// The four corners, and then the centre.
type Five = [f64; 5];

impl Terms<f64> {
    /// `None` where the projection is linear between these least and greatest sums assured, and premiums for each 1
    /// of them.
    pub fn bend(&self, [least, most]: [f64; 2], [cheapest, dearest]: [f64; 2]) -> Option<Bend> {
        let has_treaty = self.steps.first().is_some_and(|step| step.rates.treaty.is_some());
        if !has_treaty && (self.plan.reserve == ReserveBasis::None || cheapest == dearest) {
            return None;
        }
        let (middle, rate) = ((least + most) / 2.0, (cheapest + dearest) / 2.0);
        let (sums, rates) = ([least, least, most, most, middle], [cheapest, dearest, cheapest, dearest, rate]);
        let reserves = |factors: &ReserveFactors<f64>| -> Five {
            std::array::from_fn(|at| factors.reserve(sums[at], sums[at] * rates[at]))
        };
        let benefits = if self.plan.benefit.pays_on_death() { sums } else { [0.0; 5] };
        let at_risk =
            |reserves: Five| -> Five { std::array::from_fn(|at| (benefits[at] - reserves[at]).at_least(0.0)) };
        let is_bent = |[a, b, c, d, centre]: Five, factors: &ReserveFactors<f64>| {
            ((a + b + c + d) / 4.0 - centre).abs() > ROUNDING * most * (1.0 + factors.per_sum_assured.abs())
        };
        let bend_at = |factors: &ReserveFactors<f64>, treaties: [Option<Treaty<f64>>; 2]| {
            let reserves = reserves(factors);
            if is_bent(reserves, factors) || is_bent(at_risk(reserves), factors) {
                return Some(Bend::PremiumRate);
            }
            let is_crossed = |treaty: &Treaty<f64>| is_bent(at_risk(reserves).map(|sum| treaty.ceded(sum)), factors);
            treaties.iter().flatten().any(is_crossed).then_some(Bend::SumAssured)
        };
        // One step's claims are ceded on its closing reserve, and the next one's capital on the same.
        let treaty = |k: usize| self.steps.get(k).and_then(|step| step.rates.treaty);
        let mut at_start = std::iter::once(&self.opening).chain(&self.after_first_premium);
        at_start.find_map(|factors| bend_at(factors, [None, treaty(0)])).or_else(|| {
            self.steps.iter().enumerate().find_map(|(k, step)| bend_at(&step.closing, [treaty(k), treaty(k + 1)]))
        })
    }

    /// `count` policies like this one, but with these amounts.
    pub fn sized(&self, policy: &Policy, count: f64, [sum_assured, premium, balance]: [f64; 3]) -> Sizes<f64> {
        let issue_expense = self.plan.premiums.issue_expense(policy, premium, sum_assured);
        Sizes { count, sum_assured, premium, issue_expense, balance, ..Sizes::none() }
    }
}
