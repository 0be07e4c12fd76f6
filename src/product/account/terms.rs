//! An account product's terms in one step, before any market or experience.

use std::sync::Arc;

use super::plan::Plan;
use crate::basis::Parameter::{self, *};
use crate::basis::choice::Crediting as Kind;
use crate::basis::policy::{Policy, When};
use crate::product::behaviour::Behaviour;
use crate::product::capital::{CapitalRates, Treaty};
use crate::product::lapse::SurrenderTerms;
use crate::real::{Real, Row};

/// Charges and rates are for the step unless they say otherwise. A part that the product lacks has zeros.
pub struct Rates<S> {
    pub premium_factor: S,
    pub premium_load: S,
    pub partial_withdrawal: S,
    pub policy_fee: S,
    pub fee_per_sum_assured: S,
    pub cost_of_insurance: S,
    pub corridor: S,
    pub rider_fee: S,
    pub fund_charge: S,
    pub management_fee: S,
    pub revenue_sharing: S,
    pub trail_commission: S,
    pub surrender_charge: S,
    pub surrender_charge_per_sum_assured: S,
    pub cash_floor_growth: S,
    pub shadow: ShadowRates<S>,
    /// For a year.
    pub crediting: CreditingRates<S>,
    pub competitor_spread: S,
    capital: CapitalRates<S>,
    pub treaty: Option<Treaty<S>>,
}

#[derive(Clone, Copy)]
pub struct ShadowRates<S> {
    pub premium_load: S,
    pub policy_fee: S,
    pub cost_of_insurance: S,
    pub growth: S,
}

#[derive(Clone, Copy)]
pub struct CreditingRates<S> {
    pub guaranteed: S,
    pub asset_spread: S,
    pub pricing_spread: S,
    pub planned: S,
    pub participation: S,
    pub minimum_cap: S,
}

pub struct StepTerms<S> {
    pub instalments: S,
    /// Each is 1 or 0.
    pub matures: S,
    pub may_surrender: S,
    pub is_in_income: S,
    /// What happens to the benefit base at the step's end, if it ends a policy year before income starts.
    pub anniversary: Option<Anniversary<S>>,
    pub capital: CapitalRates<S>,
    /// Shared by the steps that have the same, so that a cohort stays in the processor's cache.
    pub rates: Arc<Rates<S>>,
}

#[derive(Clone, Copy)]
pub struct Anniversary<S> {
    pub growth: S,
    pub ratchets: bool,
}

impl<S: Real> Rates<S> {
    pub fn at(policy: &Policy, plan: &Plan, behaviour: &Behaviour<S>, row: Row, when: When) -> Self {
        let (step, dt) = (plan.timing.step, plan.timing.step.years());
        let at =
            |is_apt: bool, parameter: Parameter| if is_apt { policy.at::<S>(parameter, row, when) } else { S::zero() };
        let given =
            |is_apt: bool, parameter| if is_apt { policy.if_given::<S>(parameter, row, when) } else { S::zero() };
        let per_step = |name, yearly: S| row.if_any(name, step.decrement(yearly.at_most(1.0)));
        let (has_cover, has_shadow, is_fund) = (plan.cover.is_some(), plan.has_shadow, plan.crediting == Kind::Fund);
        Self {
            premium_factor: if policy.source(PremiumFactor).is_some() {
                at(true, PremiumFactor)
            } else {
                policy.adjusted(PremiumFactor, S::one())
            },
            premium_load: at(true, PremiumLoad),
            partial_withdrawal: per_step("step_withdrawal_rate", given(true, PartialWithdrawal)),
            policy_fee: at(plan.has_charges, PolicyFee) * dt,
            fee_per_sum_assured: given(has_cover, FeePerSumAssured) * dt,
            cost_of_insurance: per_step(
                "step_insurance_rate",
                at(has_cover, CostOfInsurance) * at(has_cover, CostOfInsuranceFactor),
            ),
            corridor: at(has_cover, Corridor),
            rider_fee: given(plan.riders.any(), RiderFee) * dt,
            fund_charge: per_step("step_fund_charge", at(true, FundCharge)),
            management_fee: per_step("step_management_fee", given(is_fund, ManagementFee)),
            revenue_sharing: given(is_fund, RevenueSharing),
            trail_commission: given(true, CommissionPerAccount) * dt,
            surrender_charge: at(true, SurrenderCharge),
            surrender_charge_per_sum_assured: given(has_cover, SurrenderChargePerSumAssured),
            cash_floor_growth: step.growth(at(plan.has_cash_floor, MinimumCashValueRate)),
            shadow: ShadowRates {
                premium_load: at(has_shadow, ShadowPremiumLoad),
                policy_fee: at(has_shadow, ShadowPolicyFee) * dt,
                cost_of_insurance: per_step("step_shadow_insurance_rate", at(has_shadow, ShadowCostOfInsurance)),
                growth: step.growth(at(has_shadow, ShadowRate)),
            },
            crediting: CreditingRates::at(policy, plan, row, when),
            competitor_spread: behaviour.competitor_spread(policy, row, when),
            capital: CapitalRates::at(policy, &plan.premiums, row, when),
            treaty: Treaty::at(policy, row, when),
        }
    }
}

impl<S: Real> CreditingRates<S> {
    pub fn at(policy: &Policy, plan: &Plan, row: Row, when: When) -> Self {
        let at =
            |is_apt: bool, parameter: Parameter| if is_apt { policy.at::<S>(parameter, row, when) } else { S::zero() };
        let given =
            |is_apt: bool, parameter| if is_apt { policy.if_given::<S>(parameter, row, when) } else { S::zero() };
        let is_fund = plan.crediting == Kind::Fund;
        Self {
            guaranteed: at(plan.crediting == Kind::Declared, GuaranteedRate),
            asset_spread: at(!is_fund, AssetSpread),
            pricing_spread: at(!is_fund, PricingSpread),
            planned: given(!is_fund, PlannedRate),
            participation: at(plan.crediting == Kind::Indexed, Participation),
            minimum_cap: given(plan.crediting == Kind::Indexed, MinimumCap),
        }
    }
}

impl<S: Real> Anniversary<S> {
    /// At the end of the policy's step `index`.
    pub fn after(policy: &Policy, plan: &Plan, row: Row, index: usize) -> Option<Self> {
        let is_deferred = plan.riders.income_start.is_none_or(|start| index < start);
        (plan.riders.has_base() && plan.timing.ends_year(index) && is_deferred).then(|| {
            let when = plan.timing.in_policy_step(index);
            let ratchets = plan.riders.ratchet_age.is_some_and(|last| when.age < last);
            Self { growth: policy.at::<S>(Rollup, row, when) + 1.0, ratchets }
        })
    }
}

impl<S: Real> StepTerms<S> {
    #[inline(always)]
    pub fn surrender(&self) -> SurrenderTerms<S> {
        SurrenderTerms {
            is_paid: self.may_surrender,
            charge: self.rates.surrender_charge,
            charge_per_sum_assured: self.rates.surrender_charge_per_sum_assured,
        }
    }

    pub fn new(policy: &Policy, plan: &Plan, rates: Arc<Rates<S>>, k: usize) -> Self {
        let (row, index) = (Row::Step(k), plan.timing.elapsed + k);
        let flag = |name, is_set: bool| row.fact::<S>(name, u8::from(is_set));
        let may_surrender = plan.timing.in_step(k).policy_year >= plan.first_surrender_year;
        Self {
            instalments: row.fact("instalments", plan.premiums.collected(index)),
            matures: flag("matures", index + 1 == plan.timing.term),
            may_surrender: if plan.first_surrender_year > 1 { flag("may_surrender", may_surrender) } else { S::one() },
            is_in_income: plan.riders.income_start.map_or(S::zero(), |start| flag("is_in_income", index >= start)),
            anniversary: Anniversary::after(policy, plan, row, index),
            capital: rates.capital.while_paying(row, plan.premiums.is_paying(index)),
            rates,
        }
    }
}
