//! How lapses respond to the market.

use super::experience::Experience;
use super::fit::{may_vary, only_for, only_with};
use super::lapse::Lapse;
use crate::basis::Parameter as P;
use crate::basis::choice::DynamicLapse;
use crate::basis::policy::{Policy, When};
use crate::basis::time::TimeStep;
use crate::real::{Real, Row};

/// Stands in for zero below a ratio, so that nothing over nothing is nothing.
pub const ALMOST_ZERO: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Behaviour<S> {
    pub form: DynamicLapse,
    /// The term of the zero rate that competitors follow.
    pub competitor_term: Option<f64>,
    factor: S,
    exponent: S,
    step: TimeStep,
}

impl<S: Real> Behaviour<S> {
    pub fn of(policy: &Policy) -> Option<Self> {
        let form = policy.choice(P::DynamicLapse)?;
        let given = |is_needed: bool, parameter| if is_needed { policy.fixed(parameter) } else { S::zero() };
        let is_gap = form == DynamicLapse::RateGap;
        let (has_factor, has_exponent) =
            (is_gap || form == DynamicLapse::Moneyness, is_gap || form == DynamicLapse::ValueRatio);
        if !may_vary(policy, &[P::DynamicLapse]) {
            only_for(policy, is_gap, "dynamic_lapse = rate_gap", &[P::CompetitorTerm, P::CompetitorSpread]);
            only_for(policy, has_factor, "dynamic_lapse = rate_gap or moneyness", &[P::DynamicLapseFactor]);
            only_for(policy, has_exponent, "dynamic_lapse = rate_gap or value_ratio", &[P::DynamicLapseExponent]);
        }
        only_with(policy, &[P::ShockLapse], &[P::ShockLapseYear]);
        let factor = given(has_factor, P::DynamicLapseFactor);
        Some(Self {
            form,
            competitor_term: is_gap
                .then(|| policy.value(P::CompetitorTerm).and_then(|term| term.number()).unwrap_or(1.0)),
            // The other forms multiply the base rate, which has this factor in it already.
            factor: if is_gap { policy.scaled(factor, P::LapseFactor) } else { factor },
            exponent: given(has_exponent, P::DynamicLapseExponent),
            step: policy.basis.step(),
        })
    }

    pub fn competitor_spread(&self, policy: &Policy, row: Row, when: When) -> S {
        self.competitor_term.map_or(S::zero(), |_| policy.at(P::CompetitorSpread, row, when))
    }

    /// The step's lapse rate when competitors offer `gap` more a year. The gap counts in percentage points, and adds
    /// to the yearly rate.
    #[inline(always)]
    pub fn by_rate_gap<E: Real, R: Real + From<S> + From<E>>(
        &self,
        row: Row,
        base: &Experience<E>,
        gap: R,
    ) -> Lapse<R> {
        let points = row.named("rate_gap", gap.at_least(0.0)) * 100.0;
        let yearly = R::from(base.yearly_lapse) + R::from(self.factor) * points.power(R::from(self.exponent));
        self.in_step(row, base, yearly, R::from(base.shock_lapse))
    }

    #[inline(always)]
    pub fn by_moneyness<E: Real, R: Real + From<S> + From<E>>(
        &self,
        row: Row,
        base: &Experience<E>,
        moneyness: R,
    ) -> Lapse<R> {
        self.scaled(row, base, (R::from(self.factor) * (moneyness - 1.0)).complement().at_least(0.0).at_most(1.0))
    }

    #[inline(always)]
    pub fn by_value_ratio<E: Real, R: Real + From<S> + From<E>>(
        &self,
        row: Row,
        base: &Experience<E>,
        ratio: R,
    ) -> Lapse<R> {
        self.scaled(row, base, ratio.power(R::from(self.exponent)))
    }

    #[inline(always)]
    fn scaled<E: Real, R: Real + From<E>>(&self, row: Row, base: &Experience<E>, multiple: R) -> Lapse<R> {
        let multiple = row.named("lapse_multiple", multiple);
        self.in_step(row, base, R::from(base.yearly_lapse) * multiple, R::from(base.shock_lapse) * multiple)
    }

    /// A margin or a risk shock comes last, so that it reaches the whole rate whatever the form.
    #[inline(always)]
    fn in_step<E: Real, R: Real + From<E>>(&self, row: Row, base: &Experience<E>, yearly: R, shock: R) -> Lapse<R> {
        let steady = self.step.decrement(row.named("dynamic_yearly_lapse", base.lapse_stress.on(yearly)));
        Lapse::new(steady, base.lapse_stress.on(shock)).named(row, "dynamic_step_lapse")
    }
}
