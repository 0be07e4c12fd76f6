//! One step of a traditional policy.
//!
//! Policies are pooled where it is linear in their amounts, so a new floor or cap on an amount must be added to
//! `straight.rs`.

use super::Terms;
use super::profit_share::Fund;
use super::reserve::ReserveFactors;
use crate::basis::Parameter;
use crate::basis::choice::{AnnuityTiming, ReserveBasis, SurrenderChargeOn};
use crate::product::Sizes;
use crate::product::advance::{Advanced, Journey, take_steps};
use crate::product::capital::{Exposure, reinsure, retained};
use crate::product::economy::{Economy, Outlook};
use crate::product::experience::Experience;
use crate::product::flows::{Flows, Observer, Opening, Projection};
use crate::product::lapse::{Lapse, SurrenderTerms};
use crate::real::{Real, Row};

/// A model point as it stands between two steps. Amounts are for one policy.
pub struct InForce<'a, S, E, R> {
    terms: &'a Terms<S>,
    experience: &'a [Experience<E>],
    /// Empty unless lapses are dynamic.
    lapses: &'a [Lapse<R>],
    issue_expense: R,
    sum_assured: R,
    premium: R,
    death_benefit: R,
    maturity_benefit: R,
    in_force: R,
    reserve: R,
    fund: Fund<R>,
}

impl<'a, S: Real, E: Real, R: Real + From<S> + From<E>> InForce<'a, S, E, R> {
    #[inline(always)]
    pub fn new(terms: &'a Terms<S>, sizes: &Sizes<S>, experience: &'a [Experience<E>], lapses: &'a [Lapse<R>]) -> Self {
        let (sum_assured, benefit) = (R::from(sizes.sum_assured), terms.plan.benefit);
        let mut policy = Self {
            terms,
            experience,
            lapses,
            issue_expense: R::from(sizes.issue_expense),
            sum_assured,
            premium: R::from(sizes.premium),
            death_benefit: if benefit.pays_on_death() { sum_assured } else { R::zero() },
            maturity_benefit: if benefit.pays_at_maturity() { sum_assured } else { R::zero() },
            in_force: R::from(sizes.count),
            reserve: R::zero(),
            fund: Fund::new(R::from(sizes.balance)),
        };
        policy.reserve = Row::Once.named("opening_policy_reserve", policy.reserve_on(&terms.opening));
        policy
    }

    #[inline(always)]
    pub(super) fn fund(&self) -> &Fund<R> {
        &self.fund
    }

    #[inline(always)]
    fn reserve_on(&self, factors: &ReserveFactors<S>) -> R {
        factors.reserve(self.sum_assured, self.premium)
    }
}

impl InForce<'_, f64, f64, f64> {
    pub fn advance(mut self, journey: &Journey, outlook: &Outlook<f64>, observer: &mut impl Observer<f64>) -> Advanced {
        let advanced = take_steps(&mut self, journey, outlook, observer, |_, _| {});
        let fund = self.terms.plan.has_fund.then_some((Parameter::ProfitShareFund, self.fund.value));
        let received = if journey.receives_premium { self.premium } else { 0.0 };
        Advanced { state: fund.into_iter().collect(), balance: self.fund.value, received, ..advanced }
    }
}

/// What one lapse is paid of what it `holds`, where the charge is a share of `charged`.
#[inline(always)]
fn on_surrender<S: Real, R: Real + From<S>>(terms: SurrenderTerms<S>, holds: R, charged: R) -> R {
    R::from(terms.is_paid) * (holds - R::from(terms.charge) * charged)
}

impl<S: Real, E: Real, R: Real + From<S> + From<E>> Projection<R> for InForce<'_, S, E, R> {
    const HAS_ACCOUNT: bool = false;

    #[inline(always)]
    fn opening(&self) -> Opening<R> {
        let plan = &self.terms.plan;
        let owed = plan.income.map_or(R::zero(), |_| Row::Once.fact("income_in_begun_step", plan.income_owed()));
        let income_owed = self.in_force * self.sum_assured * owed;
        Opening {
            matched_assets: R::zero(),
            maturity_guarantee: R::zero(),
            income_owed,
            income_reserved: if plan.reserve == ReserveBasis::None { R::zero() } else { income_owed },
            in_force: self.in_force,
            reserve: self.in_force * (self.reserve + self.fund.value),
            maturity_benefit: self.in_force * (self.maturity_benefit + self.fund.value),
        }
    }

    #[inline(always)]
    fn steps(&self) -> usize {
        self.terms.steps.len()
    }

    #[inline(always)]
    fn step(&mut self, k: usize, economy: &Economy<R>) -> Flows<R> {
        let (row, plan, terms, experience) =
            (Row::Step(k), &self.terms.plan, &self.terms.steps[k], &self.experience[k]);
        let Self { sum_assured, death_benefit, maturity_benefit, reserve: opening_reserve, .. } = *self;
        let opening_fund = self.fund.value;

        // One policy.
        let premium = row.named("premium_due", self.premium * R::from(terms.instalments));
        let (in_advance, in_arrears) = match plan.income.map(|income| income.timing) {
            Some(AnnuityTiming::Advance) => (row.named("income", sum_assured * R::from(terms.income_due)), R::zero()),
            Some(AnnuityTiming::Arrears) => (R::zero(), row.named("income", sum_assured * R::from(terms.income_due))),
            None => (R::zero(), R::zero()),
        };
        let reserve = row.named("policy_reserve", self.reserve_on(&terms.closing));
        if plan.has_fund {
            self.fund.grow(row, &self.terms.shares[k], economy.share_growth, reserve);
        }
        let fund = self.fund.value;
        let charged = match plan.surrender.map(|surrender| surrender.charge_on) {
            Some(SurrenderChargeOn::ReserveAndFund) => reserve + fund,
            _ => reserve,
        };
        let surrender_value = row.named("surrender_value", on_surrender(terms.surrender(), reserve + fund, charged));

        // Deaths, then lapses among the survivors; in the last step the rest mature.
        let in_force = row.named("in_force", self.in_force);
        let deaths = row.named("deaths", in_force * R::from(experience.mortality));
        let lapse = if self.lapses.is_empty() { experience.lapse.widened() } else { self.lapses[k] };
        let lapses = row.named("lapses", (in_force - deaths) * lapse.rate);
        let maturities = row.named("maturities", (in_force - deaths - lapses) * R::from(terms.matures));
        let remaining = row.named("remaining", in_force - deaths - lapses - maturities);

        let premiums = row.named("premiums", in_force * premium);
        let each = R::from(experience.expense_per_policy);
        let per_policy = in_force * if k == 0 { each + self.issue_expense } else { each };
        let expenses = row.named("expenses", per_policy + premiums * R::from(experience.expense_per_premium));
        let commissions = row.named("commissions", premiums * R::from(experience.commission));
        let death_claims = row.named("death_claims", deaths * (death_benefit + fund));
        let mut surrender_claims = lapses * surrender_value;
        let mut surrender_profit = lapses * (reserve + fund - surrender_value);
        if self.terms.shock_step == Some(k) {
            let waited = terms.surrender().after_waiting(self.terms.steps.get(k + 1).map(|next| next.surrender()));
            let paid = row.named("shock_surrender_value", on_surrender(waited, reserve + fund, charged));
            let more = row.named("shock_lapses", (in_force - deaths) * lapse.in_shock) * (paid - surrender_value);
            (surrender_claims, surrender_profit) = (surrender_claims + more, surrender_profit - more);
        }
        let surrender_claims = row.named("surrender_claims", surrender_claims);
        let maturity_claims = row.named("maturity_claims", maturities * (maturity_benefit + fund));
        let (income_at_start, income_at_end) = match plan.income.map(|income| income.timing) {
            Some(AnnuityTiming::Advance) => (row.named("annuity_payments", in_force * in_advance), R::zero()),
            Some(AnnuityTiming::Arrears) => {
                (R::zero(), row.named("annuity_payments", (in_force - deaths) * in_arrears))
            }
            None => (R::zero(), R::zero()),
        };
        let closing_reserve = row.named("closing_reserve", remaining * (reserve + fund));
        let (mut exposed, mut first_premium_reserve) = (opening_reserve, R::zero());
        if k == 0
            && let Some(factors) = &self.terms.after_first_premium
        {
            exposed = Row::Once.named("reserve_after_first_premium", self.reserve_on(factors));
            first_premium_reserve = in_force * (exposed - opening_reserve);
        }
        let exposure = Exposure {
            reserve: exposed + opening_fund,
            own_reserve: exposed + opening_fund,
            sum_at_risk: retained(row, &terms.rates.treaty, death_benefit - exposed),
            premium: self.premium,
        };
        let minimum = terms.rates.capital.minimum(row, &exposure);
        let capital = row.named("capital", in_force * R::from(terms.rates.capital.multiple) * minimum);

        // The opening reserve and the premium split into savings, a risk premium and what is left for expenses.
        let (growth, technical_discount) = (economy.earned_rate + 1.0, R::from(terms.guarantee.discount));
        let on_survival = reserve + in_arrears;
        let sum_at_risk = row.named("sum_at_risk", death_benefit - on_survival);
        let savings = row.named("savings", on_survival * technical_discount);
        let risk_premium =
            row.named("risk_premium", R::from(terms.guarantee.mortality) * sum_at_risk * technical_discount);
        let charges = row.named("charges", opening_reserve + premium - in_advance - savings - risk_premium);
        let expense_profit = row.named("expense_profit", (in_force * charges - expenses - commissions) * growth);
        let strain = deaths * sum_at_risk + maturities * (maturity_benefit - reserve);
        let (reinsurance_premiums, reinsurance_recoveries) =
            reinsure(row, &terms.rates.treaty, sum_at_risk, in_force, deaths);
        let risk_premiums = in_force * risk_premium - reinsurance_premiums;
        let mortality_profit = row.named("mortality_profit", risk_premiums * growth - strain + reinsurance_recoveries);
        let surrender_profit = row.named("surrender_profit", surrender_profit);
        let investment_profit = in_force * ((savings + opening_fund) * growth - on_survival - fund);

        (self.in_force, self.reserve) = (remaining, reserve);
        Flows {
            in_force,
            deaths,
            lapses,
            maturities,
            premiums,
            expenses,
            commissions,
            income_at_start,
            death_claims,
            surrender_claims,
            income_at_end,
            maturity_claims,
            reserve: closing_reserve,
            capital,
            sum_at_risk: in_force * exposure.sum_at_risk,
            first_premium_reserve,
            reinsurance_premiums,
            reinsurance_recoveries,
            expense_profit,
            mortality_profit,
            investment_profit,
            surrender_profit,
            ..Flows::zero()
        }
    }
}
