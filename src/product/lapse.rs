//! A step's lapses: how a margin or a risk shock moves them, and on what terms they are paid.

use crate::real::{Real, Row};

/// The chance that a survivor lapses in a step.
#[derive(Clone, Copy)]
pub struct Lapse<R> {
    pub rate: R,
    /// The part of `rate` that is a shock lapse.
    pub in_shock: R,
}

impl<R: Real> Lapse<R> {
    /// The shock takes its share of those whom the steady rate leaves.
    #[inline(always)]
    pub fn new(steady: R, shock: R) -> Self {
        let in_shock = steady.complement() * shock;
        Self { rate: steady + in_shock, in_shock }
    }

    #[inline(always)]
    pub fn steady(rate: R) -> Self {
        Self { rate, in_shock: R::zero() }
    }

    #[inline(always)]
    pub fn named(self, row: Row, name: &'static str) -> Self {
        Self { rate: row.named(name, self.rate), ..self }
    }

    #[inline(always)]
    pub fn widened<Wide: From<R>>(self) -> Lapse<Wide> {
        Lapse { rate: self.rate.into(), in_shock: self.in_shock.into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LapseStress<E> {
    pub factor: E,
    /// The most that it takes off a rate.
    pub fall_limit: E,
}

impl<E: Real> LapseStress<E> {
    pub fn times(factor: E) -> Self {
        Self { factor, fall_limit: E::one() }
    }

    /// A yearly rate or a shock lapse under the stress, and at most 1.
    #[inline(always)]
    pub fn on<R: Real + From<E>>(&self, rate: R) -> R {
        let rate = rate.at_most(1.0);
        if self.factor.complement().is_plainly_zero() {
            return rate;
        }
        (rate * R::from(self.factor)).at_least(rate - R::from(self.fall_limit)).at_most(1.0)
    }
}

#[derive(Clone, Copy)]
pub struct SurrenderTerms<S> {
    /// 1 where a lapse is paid its surrender value, and otherwise 0.
    pub is_paid: S,
    pub charge: S,
    pub charge_per_sum_assured: S,
}

impl<S: Real> SurrenderTerms<S> {
    /// What a shock lapse gets at an anniversary: the better of these terms and the `next` policy year's, since it has
    /// waited for them. At maturity there is no next year, and no charge.
    pub fn after_waiting(self, next: Option<Self>) -> Self {
        let Some(next) = next else { return Self { charge: S::zero(), charge_per_sum_assured: S::zero(), ..self } };
        let lesser = |now: S, later: S| self.is_paid.if_above(0.0, now.at_most(later), later);
        Self {
            is_paid: next.is_paid,
            charge: lesser(self.charge, next.charge),
            charge_per_sum_assured: lesser(self.charge_per_sum_assured, next.charge_per_sum_assured),
        }
    }
}
