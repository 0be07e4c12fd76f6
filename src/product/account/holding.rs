//! What one policy holds, and what each event in a step does to it.

use super::Terms;
use super::plan::Plan;
use super::terms::{Anniversary, Rates, StepTerms};
use crate::basis::choice::{
    DeathBenefitOption, DeathGuarantee, GuaranteeReduction, MaturityGuaranteeOn, SurrenderChargeOn,
};
use crate::product::behaviour::ALMOST_ZERO;
use crate::product::lapse::SurrenderTerms;
use crate::real::{Real, Row};

/// A part that the product lacks stays at zero.
#[derive(Clone, Copy)]
pub struct Holding<R> {
    pub account: R,
    pub premiums_paid: R,
    pub benefit_base: R,
    pub shadow_account: R,
    pub cash_floor: R,
}

/// One policy's flows at a step's start.
pub struct Start<R> {
    pub premium: R,
    /// Before anything is taken out.
    pub after_premium: Holding<R>,
    /// Loads and the policy fee.
    pub fees: R,
    pub withdrawal: R,
    /// The part of the withdrawal that the account could not pay.
    pub guaranteed_withdrawal: R,
    pub insurance_charge: R,
    pub rider_fee: R,
}

impl<R: Real> Holding<R> {
    /// Takes as much of `amount` as the account has.
    #[inline(always)]
    fn take(&mut self, row: Row, names: [&'static str; 2], amount: R) -> R {
        if amount.is_plainly_zero() {
            return amount;
        }
        let taken = row.named(names[0], amount.at_most(self.account));
        self.account = row.named(names[1], self.account - taken);
        taken
    }

    #[inline(always)]
    pub fn pass<S: Real>(&mut self, anniversary: &Anniversary<S>)
    where
        R: From<S>,
    {
        self.benefit_base = self.benefit_base * R::from(anniversary.growth);
        if anniversary.ratchets {
            self.benefit_base = self.benefit_base.at_least(self.account);
        }
    }
}

impl<S: Real> Terms<S> {
    /// Takes in the premiums of step `k`, and gives their amount and their load.
    #[inline(always)]
    pub(super) fn pay_in<R: Real + From<S>>(&self, plan: &Plan, k: usize, holding: &mut Holding<R>, due: R) -> (R, R) {
        let (row, rates) = (Row::Step(k), &self.steps[k].rates);
        let premium = row.named("premium_due", due);
        let load = row.named("load", premium * R::from(rates.premium_load));
        holding.account = row.named("account_after_premium", holding.account + premium - load);
        if plan.tracks_premiums() {
            holding.premiums_paid = holding.premiums_paid + premium;
        }
        if plan.riders.has_base() {
            holding.benefit_base = row.named("base_after_premium", holding.benefit_base + premium);
        }
        if plan.has_cash_floor {
            holding.cash_floor = holding.cash_floor + premium * R::from(self.minimum_cash_value);
        }
        if plan.has_shadow {
            holding.shadow_account = holding.shadow_account + premium * R::from(rates.shadow.premium_load).complement();
        }
        (premium, load)
    }

    /// Premium in, withdrawals out, and then each charge as far as the account goes.
    #[inline(always)]
    pub(super) fn start<R: Real + From<S>>(
        &self,
        plan: &Plan,
        k: usize,
        holding: &mut Holding<R>,
        instalment: R,
        sum_assured: R,
    ) -> Start<R> {
        let (row, terms, zero) = (Row::Step(k), &self.steps[k], R::zero());
        let rates = &terms.rates;
        let (mut premium, mut load) = (zero, zero);
        if plan.takes_premiums::<R>() {
            (premium, load) =
                self.pay_in(plan, k, holding, instalment * R::from(terms.instalments * rates.premium_factor));
        }
        let rider_base = if plan.riders.has_base() { holding.benefit_base } else { holding.premiums_paid };
        let mut start = Start {
            premium,
            after_premium: *holding,
            fees: load,
            withdrawal: zero,
            guaranteed_withdrawal: zero,
            insurance_charge: zero,
            rider_fee: zero,
        };
        if plan.has_withdrawals {
            (start.withdrawal, start.guaranteed_withdrawal) = self.withdraw(plan, row, terms, holding);
        }
        if plan.has_charges {
            let mut fee = R::from(rates.policy_fee);
            if plan.has_fee_limit {
                fee = R::from(self.policy_fee_below).if_above(holding.account, fee, 0.0);
            }
            fee = fee + R::from(rates.fee_per_sum_assured) * sum_assured;
            start.fees = load + holding.take(row, ["fee", "account_after_fee"], fee);
            if plan.cover.is_some() {
                let at_risk =
                    row.named("amount_at_risk", plan.cover(rates, holding.account, sum_assured) - holding.account);
                let charge = at_risk * R::from(rates.cost_of_insurance);
                start.insurance_charge = holding.take(row, ["insurance_charge", "account_after_insurance"], charge);
            }
            start.rider_fee =
                holding.take(row, ["rider_charge", "account_after_rider"], rider_base * R::from(rates.rider_fee));
        }
        if plan.has_cash_floor {
            let guaranteed = holding.cash_floor - start.withdrawal;
            holding.cash_floor = row.named("cash_floor", guaranteed.at_least(0.0) * R::from(rates.cash_floor_growth));
        }
        if plan.has_shadow {
            let shadow = &rates.shadow;
            let before = holding.shadow_account - start.withdrawal - R::from(shadow.policy_fee);
            let before = row.named("shadow_before_insurance", before);
            let at_risk = row
                .named("shadow_at_risk", plan.cover(rates, before.at_least(0.0), sum_assured) - before.at_least(0.0));
            let after = before - at_risk * R::from(shadow.cost_of_insurance);
            holding.shadow_account = row.named("closing_shadow_account", after * R::from(shadow.growth));
        }
        start
    }

    /// What is paid, and the part of it that the account cannot pay.
    #[inline(always)]
    fn withdraw<R: Real + From<S>>(
        &self,
        plan: &Plan,
        row: Row,
        terms: &StepTerms<S>,
        holding: &mut Holding<R>,
    ) -> (R, R) {
        let (before, is_in_income) = (holding.account, R::from(terms.is_in_income));
        let income = holding.benefit_base * R::from(self.income_rate) * is_in_income;
        let partial = before * R::from(terms.rates.partial_withdrawal) * is_in_income.complement();
        let (partial, riders) = (row.if_any("partial_withdrawal_paid", partial), &plan.riders);
        let paid = row.named("withdrawal", income + partial);
        let taken = holding.take(row, ["withdrawal_from_account", "account_after_withdrawal"], paid);
        // Guaranteed income does not wear down the base that it is paid on.
        let (premiums, base) = (&mut holding.premiums_paid, &mut holding.benefit_base);
        match riders.reduction {
            GuaranteeReduction::Proportional => {
                let before = before.at_least(ALMOST_ZERO);
                (*premiums, *base) =
                    (*premiums * (taken / before).complement(), *base * (partial / before).complement());
            }
            GuaranteeReduction::Amount => {
                (*premiums, *base) = ((*premiums - paid).at_least(0.0), (*base - partial).at_least(0.0))
            }
            GuaranteeReduction::None => {}
        }
        (paid, paid - taken)
    }

    #[inline(always)]
    pub(super) fn at_maturity<R: Real + From<S>>(&self, plan: &Plan, holding: &Holding<R>) -> R {
        let multiple = R::from(self.maturity_guarantee);
        plan.floored(
            holding,
            match plan.riders.maturity {
                None => holding.account,
                Some(MaturityGuaranteeOn::PremiumsPaid) => holding.account.at_least(multiple * holding.premiums_paid),
                Some(MaturityGuaranteeOn::BenefitBase) => holding.account.at_least(multiple * holding.benefit_base),
            },
        )
    }

    /// The benefit base, or else the most that is guaranteed of the premiums, over the account.
    #[inline(always)]
    pub(super) fn moneyness<R: Real + From<S>>(&self, plan: &Plan, holding: &Holding<R>) -> R {
        let riders = &plan.riders;
        let on_death = if riders.death == DeathGuarantee::None { R::zero() } else { R::one() };
        let on_premiums = holding.premiums_paid * R::from(self.maturity_guarantee).at_least(on_death);
        (if riders.has_base() { holding.benefit_base } else { on_premiums }) / holding.account.at_least(ALMOST_ZERO)
    }
}

impl Plan {
    #[inline(always)]
    pub(super) fn on_surrender<S: Real, R: Real + From<S>>(
        &self,
        terms: SurrenderTerms<S>,
        holding: &Holding<R>,
        sum_assured: R,
        name_charge: impl FnOnce(R) -> R,
    ) -> R {
        let charged =
            if self.charge_on == SurrenderChargeOn::PremiumsPaid { holding.premiums_paid } else { holding.account };
        let mut charge = R::from(terms.charge) * charged;
        if self.cover.is_some() {
            charge = charge + R::from(terms.charge_per_sum_assured) * sum_assured;
        }
        R::from(terms.is_paid) * self.floored(holding, (holding.account - name_charge(charge)).at_least(0.0))
    }

    /// The death benefit before any rider.
    #[inline(always)]
    pub(super) fn cover<S: Real, R: Real + From<S>>(&self, rates: &Rates<S>, account: R, sum_assured: R) -> R {
        match self.cover {
            None => account,
            Some(DeathBenefitOption::Level) => sum_assured.at_least(account * R::from(rates.corridor)),
            Some(DeathBenefitOption::Increasing) => (sum_assured + account).at_least(account * R::from(rates.corridor)),
        }
    }

    /// `benefit`, raised to the death guarantee and the minimum cash value.
    #[inline(always)]
    pub(super) fn on_death<R: Real>(&self, holding: &Holding<R>, benefit: R) -> R {
        self.floored(
            holding,
            match self.riders.death {
                DeathGuarantee::None => benefit,
                DeathGuarantee::ReturnOfPremium => benefit.at_least(holding.premiums_paid),
                DeathGuarantee::BenefitBase => benefit.at_least(holding.benefit_base),
            },
        )
    }

    #[inline(always)]
    fn floored<R: Real>(&self, holding: &Holding<R>, benefit: R) -> R {
        if self.has_cash_floor { benefit.at_least(holding.cash_floor) } else { benefit }
    }
}
