//! The reserve of the universal life model regulation.

use super::secondary::Secondary;
use super::{Standing, guaranteed_growth};
use crate::basis::Parameter as P;
use crate::basis::choice::DeathBenefitOption;
use crate::basis::policy::{Policy, When};
use crate::product::account::plan::Plan;
use crate::product::behaviour::ALMOST_ZERO;
use crate::product::crvm::{Crvm, MATURITY_PLAN};
use crate::product::timing::{Carried, dates_in};
use crate::real::{Real, Row};

/// Each list has the start of every step from the valuation date, and maturity.
pub struct UniversalLife<S> {
    /// The fund of the plan that just matures on the guarantees, and its CRVM reserve for a sum assured of 1.
    plan: Vec<(Amount<S>, S)>,
    pub(super) secondary: Option<Secondary<S>>,
}

#[derive(Clone, Copy)]
pub(super) struct Amount<S> {
    pub per_sum_assured: S,
    pub per_policy: S,
}

impl<S: Real> Amount<S> {
    pub fn zero() -> Self {
        Self { per_sum_assured: S::zero(), per_policy: S::zero() }
    }

    pub fn named(self, row: Row, [on_cover, on_fees]: [&'static str; 2]) -> Self {
        Self {
            per_sum_assured: row.named(on_cover, self.per_sum_assured),
            per_policy: row.named(on_fees, self.per_policy),
        }
    }

    #[inline(always)]
    pub fn of<R: Real + From<S>>(&self, sum_assured: R) -> R {
        sum_assured * R::from(self.per_sum_assured) + R::from(self.per_policy)
    }
}

/// An account's terms in one step.
#[derive(Clone, Copy)]
pub(super) struct Charges<S> {
    pub premium_load: S,
    fee: Amount<S>,
    cost_of_insurance: S,
    growth: S,
}

impl<S: Real> Charges<S> {
    fn guaranteed(policy: &Policy, plan: &Plan, row: Row, when: When) -> Self {
        let (step, at) = (plan.timing.step, |parameter| policy.at::<S>(parameter, row, when));
        let yearly = policy.at_or::<S>(P::GuaranteedCostOfInsurance, P::CostOfInsurance, row, when);
        Self {
            premium_load: at(P::PremiumLoad),
            fee: Amount {
                per_sum_assured: policy.if_given::<S>(P::FeePerSumAssured, row, when) * step.years(),
                per_policy: at(P::PolicyFee) * step.years(),
            },
            cost_of_insurance: row.named("guaranteed_insurance_rate", step.decrement(yearly)),
            growth: guaranteed_growth(policy, plan, row, when),
        }
    }

    pub fn shadow(policy: &Policy, plan: &Plan, row: Row, when: When) -> Self {
        let (step, at) = (plan.timing.step, |parameter| policy.at::<S>(parameter, row, when));
        Self {
            premium_load: at(P::ShadowPremiumLoad),
            fee: Amount { per_sum_assured: S::zero(), per_policy: at(P::ShadowPolicyFee) * step.years() },
            cost_of_insurance: row.named("step_shadow_insurance_rate", step.decrement(at(P::ShadowCostOfInsurance))),
            growth: row.named("shadow_growth", step.growth(at(P::ShadowRate))),
        }
    }

    /// Under a level death benefit, each 1 in the account also saves its own cost of insurance.
    fn saving(&self, plan: &Plan) -> S {
        if plan.cover == Some(DeathBenefitOption::Level) { self.cost_of_insurance + 1.0 } else { S::one() }
    }

    /// What an account needs at the step's start to pay the charges and to hold `at_end` at its end.
    pub fn needed_for(&self, plan: &Plan, at_end: Amount<S>) -> Amount<S> {
        let (Self { fee, cost_of_insurance, growth, .. }, saving) = (*self, self.saving(plan));
        Amount {
            per_sum_assured: (at_end.per_sum_assured / growth + cost_of_insurance) / saving + fee.per_sum_assured,
            per_policy: at_end.per_policy / growth / saving + fee.per_policy,
        }
    }
}

/// An account that must reach the sum assured at maturity on its guarantees, at the start of each step from issue.
struct Funding<S> {
    /// What it must hold with no more premiums.
    paid_up: Vec<Amount<S>>,
    /// What an instalment of 1 at each date still to come takes off that.
    premiums: Vec<S>,
    /// The level instalment that funds it from nothing.
    level_premium: Amount<S>,
}

impl<S: Real> Funding<S> {
    /// Runs the account's step backwards from maturity.
    fn new(policy: &Policy, plan: &Plan, instalments: &[f64]) -> Self {
        let (term, mut carried) = (plan.timing.term, Carried::new());
        let mut paid_up = vec![Amount { per_sum_assured: S::one(), per_policy: S::zero() }; term + 1];
        let mut premiums = vec![S::zero(); term + 1];
        for index in (0..term).rev() {
            let (row, when) = (Row::PolicyStep(index), plan.timing.in_policy_step(index));
            let charges = carried.get::<S>(when, || Charges::<S>::guaranteed(policy, plan, row, when));
            paid_up[index] =
                charges.needed_for(plan, paid_up[index + 1]).named(row, ["paid_up_fund", "paid_up_fund_fees"]);
            let allocated = row.fact::<S>("level_instalments", instalments[index]) * charges.premium_load.complement();
            premiums[index] =
                row.named("fund_annuity", premiums[index + 1] / charges.growth / charges.saving(plan) + allocated);
        }
        let level_premium = Amount {
            per_sum_assured: paid_up[0].per_sum_assured / premiums[0],
            per_policy: paid_up[0].per_policy / premiums[0],
        };
        let level_premium = level_premium.named(Row::Once, ["maturity_premium", "maturity_premium_fees"]);
        Self { paid_up, premiums, level_premium }
    }

    /// The account of a policy that pays the level premium.
    fn on_plan(&self, index: usize) -> Amount<S> {
        let (row, needed, premiums) = (Row::PolicyStep(index), self.paid_up[index], self.premiums[index]);
        let level = self.level_premium;
        Amount {
            per_sum_assured: row.named("maturity_fund", needed.per_sum_assured - level.per_sum_assured * premiums),
            per_policy: row.named("maturity_fund_fees", needed.per_policy - level.per_policy * premiums),
        }
    }
}

impl<S: Real> UniversalLife<S> {
    pub fn of(policy: &Policy, plan: &Plan, is_axxx: bool) -> Self {
        // Premiums are flexible, so the plan pays until maturity whatever this policy means to do.
        let (timing, apart) = (&plan.timing, plan.premiums.frequency.months_apart().unwrap_or(12));
        let due: Vec<_> =
            (0..timing.term).map(|index| dates_in(timing.months_of(index), 0..usize::MAX, apart)).collect();
        let crvm = Crvm::<S>::new(policy, timing, &due);

        let funding = Funding::<S>::new(policy, plan, &due);
        let funds: Vec<_> = (0..=timing.term).map(|index| funding.on_plan(index)).collect();
        let is_level = plan.cover == Some(DeathBenefitOption::Level);
        let on_death = |index: usize| if is_level { S::one() } else { funds[index + 1].per_sum_assured + 1.0 };
        let reserves = crvm.factors(&MATURITY_PLAN, on_death, S::one());

        let secondary = is_axxx.then(|| Secondary::of(policy, plan, &crvm));
        let plan = funds[timing.elapsed..].iter().zip(reserves).map(|(fund, crvm)| (*fund, crvm.reserve)).collect();
        Self { plan, secondary }
    }

    #[inline(always)]
    pub fn value<R: Real + From<S>>(&self, standing: &Standing<R>, deficiencies: &[S]) -> R {
        let Standing { row, steps_gone, holding, sum_assured, .. } = *standing;
        let ((fund, reserve), account) = (&self.plan[steps_gone], holding.account);
        let fund = row.named("guaranteed_maturity_fund", fund.of(sum_assured).at_least(0.0));
        let funded = row.named("funded_share", (account / fund.at_least(ALMOST_ZERO)).at_most(1.0));
        let reserve = funded * sum_assured * R::from(*reserve).at_least(0.0) + (account - fund).at_least(0.0);
        let reserve = row.named("model_regulation_reserve", reserve);
        match &self.secondary {
            Some(secondary) => reserve.at_least(secondary.value(standing, R::from(deficiencies[steps_gone]))),
            None => reserve,
        }
    }
}
