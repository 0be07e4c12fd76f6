//! One step of an account policy.

use super::Terms;
use super::crediting::Credit;
use super::holding::Holding;
use super::plan::Plan;
use super::reserve::{Reserve, Standing};
use crate::basis::choice::{Crediting, DeathGuarantee, DynamicLapse};
use crate::product::behaviour::ALMOST_ZERO;
use crate::product::capital::{Exposure, reinsure, retained};
use crate::product::economy::{Economy, Outlook};
use crate::product::experience::Experience;
use crate::product::flows::{Flows, Opening, Projection, additive};
use crate::product::lapse::Lapse;
use crate::product::{Shared, Sizes};
use crate::real::{Real, Row};

/// All that decides which parts of the step are taken. Where it is constant, the compiler drops the others.
#[derive(Clone, Copy)]
pub struct Parts<'a, S> {
    pub plan: &'a Plan,
    pub lapse: DynamicLapse,
    pub reserve: &'a Reserve<S>,
    pub may_cede: bool,
    pub may_mature: bool,
    pub shock_step: Option<usize>,
}

impl<S> Parts<'_, S> {
    #[inline(always)]
    fn if_maturing<R: Real>(&self, value: R) -> R {
        if self.may_mature { value } else { R::zero() }
    }
}

additive! {
    /// What some lapses are paid, where it comes from, and what is kept of their accounts.
    Surrenders { paid, from_accounts, above_accounts, kept }
}

impl<R: Real> Surrenders<R> {
    #[inline(always)]
    fn of(lapses: R, value: R, account: R) -> Self {
        Self {
            paid: lapses * value,
            from_accounts: lapses * value.at_most(account),
            above_accounts: lapses * (value - account).at_least(0.0),
            kept: lapses * (account - value),
        }
    }
}

/// A model point as it stands between two steps. Amounts are for one policy.
pub struct InForce<'a, S, E, R> {
    pub(super) terms: &'a Terms<S>,
    experience: &'a [Experience<E>],
    pub(super) shared: &'a Shared<R>,
    fund_returns: &'a [R],
    pub(super) sum_assured: R,
    pub(super) premium: R,
    issue_expense: R,
    pub(super) in_force: R,
    pub(super) holding: Holding<R>,
    /// The reserve has the open index options in it.
    reserve: R,
    options: R,
    /// Empty unless the reserve is AXXX.
    deficiencies: Vec<S>,
    /// The credit in the account for an index year that has not quite ended, and whose options are still held.
    pub(super) credit_to_come: R,
}

impl<'a, S: Real, E: Real, R: Real + From<S> + From<E>> InForce<'a, S, E, R> {
    #[inline(always)]
    pub fn new(
        terms: &'a Terms<S>,
        sizes: &Sizes<S>,
        experience: &'a [Experience<E>],
        outlook: &'a Outlook<R>,
        shared: &'a Shared<R>,
    ) -> Self {
        let (row, plan, opened) = (Row::Once, &terms.plan, shared.account.opened);
        let mut holding = Holding {
            account: row
                .named("opening_account", R::from(sizes.balance) * outlook.watched.fund_move * (opened.credit + 1.0)),
            premiums_paid: R::from(sizes.premiums_paid),
            benefit_base: R::from(sizes.benefit_base),
            shadow_account: R::from(sizes.shadow_account),
            cash_floor: R::from(sizes.guaranteed_cash_value),
        };
        if let Some(anniversary) = &terms.pending {
            holding.pass(anniversary);
            holding.benefit_base = row.named("opening_base", holding.benefit_base);
        }
        let (sum_assured, premium, options) =
            (R::from(sizes.sum_assured), R::from(sizes.premium), holding.account * opened.options);
        let deficiencies = terms.reserve.deficiencies(sizes.sum_assured);
        let reserve = match terms.steps.first() {
            Some(first) => {
                let name = |charge| row.named("charge_on_surrender", charge);
                let surrender_value = plan.on_surrender(first.surrender(), &holding, sum_assured, name);
                let surrender_value = row.named("opening_surrender_value", surrender_value);
                let moneyness = terms.moneyness(plan, &holding);
                let standing =
                    Standing { row, steps_gone: 0, holding: &holding, sum_assured, surrender_value, moneyness };
                terms.reserve.value(&standing, &deficiencies)
            }
            None => terms.at_maturity(plan, &holding),
        };
        let reserve = row.named("opening_policy_reserve", reserve + options);
        let (issue_expense, in_force) = (R::from(sizes.issue_expense), R::from(sizes.count));
        let credit_to_come = R::from(sizes.balance) * opened.credit;
        Self {
            terms,
            experience,
            shared,
            fund_returns: &outlook.watched.fund_return,
            sum_assured,
            premium,
            issue_expense,
            in_force,
            holding,
            reserve,
            options,
            deficiencies,
            credit_to_come,
        }
    }

    /// One new policy's reserve just after its first premium.
    #[inline(always)]
    fn reserve_after_first_premium(&self, parts: Parts<S>, holding: &Holding<R>) -> R {
        let (plan, sum_assured) = (parts.plan, self.sum_assured);
        let surrender_value = plan.on_surrender(self.terms.steps[0].surrender(), holding, sum_assured, |charge| charge);
        let standing = Standing {
            row: Row::PolicyStep(0),
            steps_gone: 0,
            holding,
            sum_assured,
            surrender_value: Row::Once.named("surrender_value_after_first_premium", surrender_value),
            moneyness: self.terms.moneyness(plan, holding),
        };
        Row::Once.named("reserve_after_first_premium", parts.reserve.value(&standing, &self.deficiencies))
    }

    /// The chance that a survivor lapses, given the policy at the step's end.
    #[inline(always)]
    fn lapse(&self, parts: Parts<S>, k: usize, surrender_value: R) -> Lapse<R> {
        let (row, behaviour, base) = (Row::Step(k), &self.terms.behaviour, &self.experience[k]);
        match parts.lapse {
            DynamicLapse::None => base.lapse.widened(),
            DynamicLapse::RateGap => self.shared.lapses[k],
            DynamicLapse::Moneyness => behaviour.by_moneyness(
                row,
                base,
                row.named("moneyness", self.terms.moneyness(parts.plan, &self.holding)),
            ),
            DynamicLapse::ValueRatio => {
                let income = self.holding.benefit_base * self.shared.account.income_values[k];
                behaviour.by_value_ratio(
                    row,
                    base,
                    row.named("value_ratio", surrender_value / income.at_least(ALMOST_ZERO)),
                )
            }
        }
    }
}

impl<S: Real, E: Real, R: Real + From<S> + From<E>> Projection<R> for InForce<'_, S, E, R> {
    const HAS_ACCOUNT: bool = true;

    #[inline(always)]
    fn opening(&self) -> Opening<R> {
        let (in_force, benefit) = (self.in_force, self.terms.at_maturity(&self.terms.plan, &self.holding));
        let is_fund = self.terms.plan.crediting == Crediting::Fund;
        Opening {
            matched_assets: in_force * if is_fund { self.holding.account } else { self.options + self.credit_to_come },
            in_force,
            reserve: in_force * self.reserve,
            maturity_benefit: in_force * benefit,
            maturity_guarantee: in_force * (benefit - self.holding.account),
            income_owed: R::zero(),
            income_reserved: R::zero(),
        }
    }

    #[inline(always)]
    fn steps(&self) -> usize {
        self.terms.steps.len()
    }

    #[inline(always)]
    fn step(&mut self, k: usize, economy: &Economy<R>) -> Flows<R> {
        let Terms { ref plan, behaviour, ref reserve, shock_step, .. } = *self.terms;
        let parts = Parts { plan, lapse: behaviour.form, reserve, may_cede: true, may_mature: true, shock_step };
        self.step_with(parts, k, economy)
    }

    #[inline(always)]
    fn may_call_on_guarantee(&self, k: usize) -> bool {
        let plan = &self.terms.plan;
        let is_on_exit = plan.riders.death != DeathGuarantee::None || plan.cover.is_some() || plan.has_cash_floor;
        R::RECORDS || is_on_exit || plan.has_withdrawals || k + 1 == self.steps()
    }
}

impl<S: Real, E: Real, R: Real + From<S> + From<E>> InForce<'_, S, E, R> {
    #[inline(always)]
    pub(super) fn step_with(&mut self, parts: Parts<S>, k: usize, economy: &Economy<R>) -> Flows<R> {
        let (row, contract, experience) = (Row::Step(k), self.terms, &self.experience[k]);
        let (plan, terms) = (parts.plan, &contract.steps[k]);
        let Self { sum_assured, premium, holding: before, reserve: opening_reserve, options: opening_options, .. } =
            *self;
        let (rates, is_fund) = (&*terms.rates, plan.crediting == Crediting::Fund);
        let credit = if is_fund { Credit::of_fund(self.fund_returns[k]) } else { self.shared.account.credits[k] };
        let treaty = if parts.may_cede { &rates.treaty } else { &None };

        // One policy.
        let holding = &mut self.holding;
        let start = contract.start(plan, k, holding, premium, sum_assured);
        let invested = holding.account;
        let grown = row.named("grown_account", invested * credit.growth);
        let fund_charge = row.named("fund_charge_taken", grown * R::from(rates.fund_charge));
        let management_fee = row.if_any("management_fee_taken", (grown - fund_charge) * R::from(rates.management_fee));
        let shared_revenue = management_fee * R::from(rates.revenue_sharing);
        let account = row.named("account", grown - fund_charge - management_fee);
        holding.account = account;
        if let Some(anniversary) = &terms.anniversary {
            holding.pass(anniversary);
        }
        holding.benefit_base = row.if_any("closing_base", holding.benefit_base);
        holding.premiums_paid = row.if_any("closing_premiums_paid", holding.premiums_paid);
        let holding = &self.holding;
        let cover = plan.cover(rates, account, sum_assured);
        let death_benefit = row.named("death_benefit", plan.on_death(holding, cover));
        let name = |charge| row.named("charge_on_surrender", charge);
        let surrender_value =
            row.named("surrender_value", plan.on_surrender(terms.surrender(), holding, sum_assured, name));
        let next = contract.steps.get(k + 1).map(|next| next.surrender());
        let maturity_benefit = row.named("maturity_benefit", contract.at_maturity(plan, holding));
        let options = if is_fund { R::zero() } else { row.if_any("open_options", account * credit.open_options) };
        let moneyness = contract.moneyness(plan, holding);
        // Those who stay can leave on the next step's terms, as a valuation at this date would find.
        let floor = match next.filter(|_| plan.has_cash_floor || !matches!(parts.reserve, Reserve::AccountValue)) {
            Some(next) => {
                row.named("next_surrender_value", plan.on_surrender(next, holding, sum_assured, |charge| charge))
            }
            None => surrender_value,
        };
        let standing = Standing { row, steps_gone: k + 1, holding, sum_assured, surrender_value: floor, moneyness };
        let reserve = parts.reserve.value(&standing, &self.deficiencies);
        let reserve = row.named("policy_reserve", if is_fund { reserve } else { reserve + options });

        // Deaths, then lapses among the survivors; in the last step the rest mature.
        let Lapse { rate: mut lapse, in_shock } = self.lapse(parts, k, surrender_value);
        if plan.lapses_when_empty() {
            lapse = row.named("lapse_or_run_out", invested.at_least(holding.shadow_account).if_above(0.0, lapse, 1.0));
        }
        if plan.stays_when_empty() {
            // Only a cash floor can pay more than the account.
            let left = if plan.has_cash_floor { account.at_least(surrender_value) } else { account };
            lapse = row.named("lapse_unless_empty", left.if_above(0.0, lapse, 0.0));
        }
        let in_force = row.named("in_force", self.in_force);
        let deaths = row.named("deaths", in_force * R::from(experience.mortality));
        let lapses = row.named("lapses", (in_force - deaths) * lapse);

        let maturities =
            row.named("maturities", parts.if_maturing((in_force - deaths - lapses) * R::from(terms.matures)));
        let remaining = row.named("remaining", in_force - deaths - lapses - maturities);

        let takes_premiums = plan.takes_premiums::<R>();
        let premiums = if takes_premiums { row.named("premiums", in_force * start.premium) } else { R::zero() };
        let each = R::from(experience.expense_per_policy);
        let per_policy = in_force * if k == 0 { each + self.issue_expense } else { each };
        let expenses =
            if takes_premiums { per_policy + premiums * R::from(experience.expense_per_premium) } else { per_policy };
        let expenses = row.named("expenses", expenses);
        let trail = in_force * invested * R::from(rates.trail_commission);
        let commissions = if takes_premiums { premiums * R::from(experience.commission) + trail } else { trail };
        let commissions = row.named("commissions", commissions);
        let sum_at_risk = row.named("sum_at_risk", death_benefit - account);
        let (reinsurance_premiums, reinsurance_recoveries) = reinsure(row, treaty, sum_at_risk, in_force, deaths);
        let earmarked = row.if_any("earmarked", in_force * invested * credit.earmarked);
        let earned = in_force * invested * credit.earmarked_at_end;
        let earmarked_at_end = row.if_any("earmarked_at_end", earned - in_force * (management_fee - shared_revenue));
        let mut surrenders = Surrenders::of(lapses, surrender_value, account);
        if parts.shock_step == Some(k) {
            let paid = plan.on_surrender(terms.surrender().after_waiting(next), holding, sum_assured, |charge| charge);
            let waited = row.named("shock_lapses", (in_force - deaths) * in_shock.at_most(lapse));
            surrenders = Surrenders::of(lapses - waited, surrender_value, account);
            surrenders.add(&Surrenders::of(waited, row.named("shock_surrender_value", paid), account));
        }
        let units_sold = if is_fund { deaths * account + surrenders.from_accounts } else { R::zero() };

        // Cover that the charges paid for is insurance. It is a guarantee once the account is empty.
        let has_guarantee = plan.riders.any() || plan.has_shadow || plan.has_cash_floor;
        let insured =
            if has_guarantee && plan.cover.is_some() { invested.if_above(0.0, cover, account) } else { cover };
        let topped_up = if plan.has_cash_floor { surrenders.above_accounts } else { R::zero() };
        let on_exit = if has_guarantee { deaths * (death_benefit - insured) + topped_up } else { R::zero() };
        let guarantee_at_start = row.if_any("guaranteed_withdrawals", in_force * start.guaranteed_withdrawal);
        let at_end = if has_guarantee { maturities * (maturity_benefit - account) } else { R::zero() };
        let guarantee_at_end = row.if_any("guaranteed_maturities", parts.if_maturing(at_end));
        let rider_fees = row.if_any("rider_fees", in_force * start.rider_fee);

        let (mut exposed, mut exposed_reserve, mut first_premium_reserve) = (before, opening_reserve, R::zero());
        if takes_premiums && k == 0 && plan.timing.elapsed == 0 {
            exposed = start.after_premium;
            exposed_reserve = R::apart(
                #[inline(always)]
                || self.reserve_after_first_premium(parts, &exposed),
            );
            first_premium_reserve = in_force * (exposed_reserve - opening_reserve);
        }
        let opening_benefit = plan.on_death(&exposed, plan.cover(rates, exposed.account, sum_assured));
        let exposure = Exposure {
            reserve: exposed_reserve,
            own_reserve: if is_fund { (exposed_reserve - exposed.account).at_least(0.0) } else { exposed_reserve },
            sum_at_risk: retained(row, treaty, opening_benefit - exposed_reserve),
            premium: premium * R::from(rates.premium_factor),
        };
        let on_account = parts.reserve.capital(k, exposed.account, contract.moneyness(plan, &exposed));
        let minimum = terms.capital.minimum(row, &exposure) + on_account;
        let capital = row.named("capital", in_force * R::from(terms.capital.multiple) * minimum);

        let growth = economy.earned_rate + 1.0;
        let charges_at_end = row.named("charges_on_growth", in_force * (fund_charge + shared_revenue));
        let expense_margin = (in_force * start.fees - expenses - commissions) * growth + charges_at_end;
        let risk_premiums = in_force * start.insurance_charge - reinsurance_premiums;
        let own_assets = in_force * (invested + opening_options) - earmarked + rider_fees - guarantee_at_start;
        let own_assets = row.named("assets_behind_accounts", own_assets);
        let (excess_before, excess) = (opening_reserve - before.account - opening_options, reserve - account - options);

        (self.in_force, self.reserve, self.options) = (remaining, reserve, options);
        Flows {
            in_force,
            deaths,
            lapses,
            maturities,
            premiums,
            expenses,
            commissions,
            income_at_start: R::zero(),
            income_at_end: R::zero(),
            withdrawals: row.if_any("withdrawals", in_force * start.withdrawal),
            death_claims: row.named("death_claims", deaths * death_benefit),
            surrender_claims: row.named("surrender_claims", surrenders.paid),
            maturity_claims: row.named("maturity_claims", parts.if_maturing(maturities * maturity_benefit)),
            reserve: row.named("closing_reserve", remaining * reserve),
            capital,
            sum_at_risk: in_force * exposure.sum_at_risk,
            first_premium_reserve,
            reinsurance_premiums,
            reinsurance_recoveries,
            expense_profit: row.named("expense_profit", expense_margin),
            mortality_profit: row
                .named("mortality_profit", risk_premiums * growth - deaths * sum_at_risk + reinsurance_recoveries),
            investment_profit: own_assets * growth + earned - in_force * grown - remaining * options - guarantee_at_end,
            surrender_profit: row.named("surrender_profit", surrenders.kept),
            reserve_profit: row.named("reserve_profit", in_force * excess_before * growth - remaining * excess),
            earmarked,
            earmarked_at_end,
            earmarked_exits: row.if_any("units_sold", units_sold),
            guarantee_at_start,
            guarantee_on_exit: row.if_any("guaranteed_exits", on_exit),
            guarantee_at_end,
            rider_fees,
            charges_at_start: in_force * (start.fees + start.insurance_charge) + rider_fees,
            charges_at_end,
            credited: if is_fund { R::zero() } else { in_force * (grown - invested) },
            credited_on: in_force * invested,
            accounts: remaining * account,
        }
    }
}
