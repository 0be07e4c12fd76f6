//! A paid-up unit fund has few of an account's parts. It takes the same step as any other account, but compiled with
//! the rest known to be absent, which leaves out half of the instructions and changes no bit of a value.

use super::plan::{Plan, Riders};
use super::reserve::Reserve;
use super::step::Parts;
use super::{InForce, Terms};
use crate::basis::choice::{Crediting, DynamicLapse};
use crate::product::economy::Economy;
use crate::product::flows::{Flows, Opening, Projection};
use crate::product::premiums::PremiumSource;
use crate::real::Real;

/// Only for terms whose `is_lean` is set.
pub struct Lean<'a, S, E, R>(pub InForce<'a, S, E, R>);

impl<S: Real> Terms<S> {
    /// Whether all that [`Lean`] leaves out is absent.
    pub(super) fn lacks_all_but_a_fund(&self) -> bool {
        let parts = |plan: &Plan| {
            let flags = [plan.has_shadow, plan.has_cash_floor, plan.has_withdrawals, plan.has_charges];
            (plan.crediting, plan.cover, flags, plan.riders.income_start, plan.premiums.source)
        };
        parts(&self.plan) == parts(&self.plan.lean())
            && self.behaviour.form == DynamicLapse::None
            && matches!(self.reserve, Reserve::AccountValue)
            && self.shock_step.is_none()
            && self.steps.iter().all(|step| step.rates.treaty.is_none())
    }
}

impl Plan {
    #[inline(always)]
    fn lean(&self) -> Self {
        let mut plan = Self {
            crediting: Crediting::Fund,
            cover: None,
            has_shadow: false,
            has_cash_floor: false,
            has_withdrawals: false,
            has_charges: false,
            riders: Riders { income_start: None, ..self.riders },
            ..*self
        };
        plan.premiums.source = PremiumSource::PaidUp;
        plan
    }
}

impl<S: Real, E: Real, R: Real + From<S> + From<E>> Projection<R> for Lean<'_, S, E, R> {
    const HAS_ACCOUNT: bool = true;
    const IS_LEAN: bool = true;

    #[inline(always)]
    fn opening(&self) -> Opening<R> {
        self.0.opening()
    }

    #[inline(always)]
    fn steps(&self) -> usize {
        self.0.steps()
    }

    #[inline(always)]
    fn step(&mut self, k: usize, economy: &Economy<R>) -> Flows<R> {
        self.take(true, k, economy)
    }

    #[inline(always)]
    fn early_step(&mut self, k: usize, economy: &Economy<R>) -> Flows<R> {
        self.take(false, k, economy)
    }

    #[inline(always)]
    fn may_call_on_guarantee(&self, k: usize) -> bool {
        self.0.may_call_on_guarantee(k)
    }
}

impl<S: Real, E: Real, R: Real + From<S> + From<E>> Lean<'_, S, E, R> {
    #[inline(always)]
    fn take(&mut self, may_mature: bool, k: usize, economy: &Economy<R>) -> Flows<R> {
        let (plan, zero) = (&self.0.terms.plan.lean(), R::zero());
        let parts = Parts {
            plan,
            lapse: DynamicLapse::None,
            reserve: &Reserve::AccountValue,
            may_cede: false,
            may_mature,
            shock_step: None,
        };
        Flows { withdrawals: zero, guarantee_at_start: zero, ..self.0.step_with(parts, k, economy) }
    }
}
