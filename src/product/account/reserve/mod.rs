//! An account product's statutory reserve. Whatever looks ahead is worked out once for a cohort, so that a policy's
//! reserve in a step takes a few operations.

mod carvm;
mod factors;
mod secondary;
mod universal_life;

use super::holding::Holding;
use super::plan::Plan;
use crate::basis::Parameter as P;
use crate::basis::choice::{Crediting, ReserveBasis};
use crate::basis::policy::{Policy, When};
use crate::product::crvm::warn_without_reserve_mortality;
use crate::product::fit::{one_of, only_for, require_valuation_rate};
use crate::real::{Real, Row};
use carvm::Carvm;
use factors::Factors;
use universal_life::UniversalLife;

pub enum Reserve<S> {
    AccountValue,
    UniversalLife(UniversalLife<S>),
    Carvm(Carvm<S>),
    Factors(Factors<S>),
}

/// One policy at a moment when its reserve is wanted.
pub struct Standing<'a, R> {
    /// `Row::Once` at the valuation date, and otherwise the step that is ending.
    pub row: Row,
    /// The steps since the valuation date.
    pub steps_gone: usize,
    pub holding: &'a Holding<R>,
    pub sum_assured: R,
    /// On the terms of the step that is about to start.
    pub surrender_value: R,
    /// The guaranteed amount over the account, or zero with no guarantee.
    pub moneyness: R,
}

impl<S: Real> Reserve<S> {
    pub fn of(policy: &Policy, plan: &Plan) -> Option<Self> {
        use ReserveBasis::{AccountValue, Axxx, Carvm as Annuity, UlModel};
        let (has_guaranteed_growth, has_cover) = (plan.crediting != Crediting::Fund, plan.cover.is_some());
        let bases = [
            (AccountValue, true),
            (UlModel, has_guaranteed_growth && has_cover),
            (Axxx, has_guaranteed_growth && plan.has_shadow),
            (Annuity, has_guaranteed_growth && !has_cover),
            (ReserveBasis::Factors, true),
        ];
        let apt: Vec<_> = bases.iter().filter(|basis| basis.1).map(|basis| basis.0).collect();
        let basis = one_of(policy, P::Reserve, &apt)?;
        let is_life = matches!(basis, UlModel | Axxx);
        let looks_ahead = is_life || basis == Annuity;
        let valuation = [P::TechnicalRate, P::ReserveMortality, P::ReserveMortalityFactor];
        only_for(policy, looks_ahead, "family = traditional, or reserve = ul_model, axxx or carvm", &valuation);
        only_for(policy, is_life, "reserve = ul_model or axxx", &[P::GuaranteedCostOfInsurance]);
        only_for(policy, basis == ReserveBasis::Factors, "reserve = factors", &[P::ReserveFactor, P::CapitalFactor]);
        if looks_ahead {
            require_valuation_rate(policy);
            warn_without_reserve_mortality(policy);
            if plan.riders.any() {
                let product = &policy.product().name;
                let message = format!("the reserve of product \"{product}\" holds nothing for its riders");
                policy.warning(
                    P::Reserve,
                    message,
                    "their claims are still valued; reserve = factors can allow for them",
                );
            }
        }
        if basis == ReserveBasis::Factors && plan.riders.income_start.is_some() {
            let product = &policy.product().name;
            let message = format!("the reserve of product \"{product}\" holds nothing for income on an empty account");
            policy.warning(P::Reserve, message, "that income is still valued, but as losses when it is paid");
        }
        Some(match basis {
            UlModel | Axxx => Self::UniversalLife(UniversalLife::of(policy, plan, basis == Axxx)),
            Annuity => Self::Carvm(Carvm::of(policy, plan)),
            ReserveBasis::Factors => Self::Factors(Factors::of(policy, plan)),
            _ => Self::AccountValue,
        })
    }

    /// The part of one policy's AXXX reserve that its cohort cannot work out for it, by step. Empty on other bases.
    pub fn deficiencies(&self, sum_assured: S) -> Vec<S> {
        match self {
            Self::UniversalLife(UniversalLife { secondary: Some(secondary), .. }) => {
                secondary.deficiencies(sum_assured)
            }
            _ => Vec::new(),
        }
    }

    /// For one policy, with any unit fund in it but not its open index options.
    #[inline(always)]
    pub fn value<R: Real + From<S>>(&self, standing: &Standing<R>, deficiencies: &[S]) -> R {
        let reserve = match self {
            Self::AccountValue => standing.holding.account,
            Self::UniversalLife(basis) => basis.value(standing, deficiencies),
            Self::Carvm(basis) => basis.value(standing),
            Self::Factors(basis) => basis.value(standing),
        };
        reserve.at_least(standing.surrender_value)
    }

    /// What `capital_factor` adds to one policy's minimum capital at the start of step `k`.
    #[inline(always)]
    pub fn capital<R: Real + From<S>>(&self, k: usize, account: R, moneyness: R) -> R {
        if let Self::Factors(basis) = self { basis.capital(k, account, moneyness) } else { R::zero() }
    }
}

/// What 1 in the account is sure to grow to in a step. An index credit may be nothing.
fn guaranteed_growth<S: Real>(policy: &Policy, plan: &Plan, row: Row, when: When) -> S {
    let step = plan.timing.step;
    let is_declared = plan.crediting == Crediting::Declared;
    let growth = if is_declared { step.growth(policy.at::<S>(P::GuaranteedRate, row, when)) } else { S::one() };
    let charge = step.decrement(policy.at::<S>(P::FundCharge, row, when));
    row.named("least_account_growth", growth * charge.complement())
}
