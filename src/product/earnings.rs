//! From a policy's cash flows to its profit and present values, alike for every family.

use super::economy::{Economy, Outlook};
use super::flows::{Earnings, Flows, Observer, Opening, Projection, Values};
use crate::real::{Real, Row};

/// What is carried from one step to the next.
struct Books<R> {
    reserve: R,
    sums: Values<R>,
    /// The step's length in years, and the share of it that has gone when claims are paid.
    dt: f64,
    exit_time: f64,
}

#[inline(always)]
pub fn project<R: Real, P: Projection<R>>(
    policy: &mut P,
    outlook: &Outlook<R>,
    observer: &mut impl Observer<R>,
) -> Values<R> {
    let opening = policy.opening();
    let (reserve, sums) = (opening.reserve, pay_at_once(&opening, policy.steps() == 0, observer));
    let mut books = Books { reserve, sums, dt: outlook.step.years(), exit_time: outlook.claim_timing.share_of_step() };
    let steps = &outlook.steps[..policy.steps()];
    let early = if P::IS_LEAN { steps.len().saturating_sub(1) } else { 0 };
    if P::IS_LEAN {
        for (k, economy) in steps[..early].iter().enumerate() {
            let flows = policy.early_step(k, economy);
            books.enter(policy, (k, economy), flows, observer);
        }
    }
    for (later, economy) in steps[early..].iter().enumerate() {
        let k = early + later;
        let flows = policy.step(k, economy);
        books.enter(policy, (k, economy), flows, observer);
    }
    let sums = books.sums;
    let (once, after_tax) = (Row::Once, outlook.after_tax);
    Values {
        required_capital: once.named("required_capital", sums.required_capital),
        pv_premiums: once.named("pv_premiums", sums.pv_premiums),
        pv_claims: once.named("pv_claims", sums.pv_claims),
        pv_expenses: once.named("pv_expenses", sums.pv_expenses),
        pv_commissions: once.named("pv_commissions", sums.pv_commissions),
        pv_reinsurance_premiums: once.if_any("pv_reinsurance_premiums", sums.pv_reinsurance_premiums),
        pv_reinsurance_recoveries: once.if_any("pv_reinsurance_recoveries", sums.pv_reinsurance_recoveries),
        pv_guarantee_claims: once.if_any("pv_guarantee_claims", sums.pv_guarantee_claims),
        pv_rider_fees: once.if_any("pv_rider_fees", sums.pv_rider_fees),
        pvfp: once.named("pvfp", sums.pvfp * after_tax),
        capital_cost: once.named("frictional_cost", sums.capital_cost),
        expense_profit: sums.expense_profit * after_tax,
        mortality_profit: sums.mortality_profit * after_tax,
        investment_profit: sums.investment_profit * after_tax,
        surrender_profit: sums.surrender_profit * after_tax,
        reserve_profit: sums.reserve_profit * after_tax,
        ..sums
    }
}

/// Pays what is still to come in the step that has begun, and starts the sums with it.
#[inline(always)]
pub(super) fn pay_at_once<R: Real>(opening: &Opening<R>, is_last: bool, observer: &mut impl Observer<R>) -> Values<R> {
    let Opening { in_force, reserve, income_owed, income_reserved, .. } = *opening;
    let statutory_reserve = Row::Once.named("statutory_reserve", reserve + income_reserved);
    let mut flows = Flows { income_at_end: income_owed, reserve, ..Flows::zero() };
    if is_last {
        (flows.in_force, flows.maturities, flows.reserve) = (in_force, in_force, R::zero());
        flows.maturity_claims = Row::Once.named("paid_at_once", opening.maturity_benefit);
        flows.guarantee_at_end = opening.maturity_guarantee;
    }
    let paid = flows.maturity_claims + income_owed;
    let profit = if is_last { statutory_reserve - paid } else { income_reserved - income_owed };
    flows.mortality_profit = profit;
    observer.see(
        0,
        &flows,
        &Earnings { reserve_increase: flows.reserve - statutory_reserve, profit, ..Earnings::zero() },
    );
    Values {
        in_force,
        statutory_reserve,
        matched_assets: opening.matched_assets,
        pv_claims: paid,
        pv_guarantee_claims: flows.guarantee_at_end,
        guarantee_claims: flows.guarantee_at_end,
        pvfp: profit,
        mortality_profit: profit,
        ..Values::zero()
    }
}

/// One step's profit, with assets equal to the reserve at its start, added to the running present values.
#[inline(always)]
pub fn earn<R: Real>(
    row: Row,
    (has_account, is_lean): (bool, bool),
    opening_reserve: R,
    flows: &mut Flows<R>,
    economy: &Economy<R>,
    sums: &mut Values<R>,
) -> Earnings<R> {
    let Economy { earned_rate, opening_discount, discount, claim_growth, claim_discount, .. } = *economy;
    let (mut at_start, mut at_end) = (flows.income_at_start, flows.income_at_end + flows.maturity_claims);
    let (mut exits, mut own_assets) = (flows.death_claims + flows.surrender_claims, opening_reserve);
    if has_account {
        (at_start, own_assets) = (flows.withdrawals, own_assets - flows.earmarked);
        (exits, at_end) = (exits - flows.earmarked_exits, at_end + flows.earmarked_exits);
    }
    let net_inflow = flows.premiums - flows.expenses - flows.commissions - flows.reinsurance_premiums - at_start;
    let invested = row.named("assets_invested", own_assets + net_inflow);
    let net_exits = exits - flows.reinsurance_recoveries;
    let interest_forgone = row.if_any("interest_forgone", net_exits * (claim_growth - 1.0));
    let interest = row.named("interest", invested * earned_rate - interest_forgone);
    let assets = if has_account { invested + interest + flows.earmarked_at_end } else { invested + interest };
    let profit = row.named("profit", assets - net_exits - at_end - flows.reserve);
    flows.investment_profit = row.named("investment_profit", flows.investment_profit - interest_forgone);

    let discounted_claims = row.named("discounted_claims", economy.discounted(is_lean, [at_start, exits, at_end]));
    let (mut investment_income, mut pv_claims) = (interest, sums.pv_claims + discounted_claims);
    if has_account {
        // Earmarked assets count at what they cost, which leaves the liability with the insurer's own flows alone.
        pv_claims = pv_claims + (flows.earmarked * opening_discount - flows.earmarked_at_end * discount);
        investment_income = interest + flows.earmarked_at_end - flows.earmarked;
        sums.reserve_profit = sums.reserve_profit + flows.reserve_profit * discount;
    }
    if !is_lean {
        sums.pv_premiums = row.named("pv_premiums_so_far", sums.pv_premiums + flows.premiums * opening_discount);
    }
    sums.pv_claims = row.named("pv_claims_so_far", pv_claims);
    sums.pv_expenses = row.named("pv_expenses_so_far", sums.pv_expenses + flows.expenses * opening_discount);
    sums.pv_commissions =
        row.named("pv_commissions_so_far", sums.pv_commissions + flows.commissions * opening_discount);
    if !is_lean {
        let ceded = sums.pv_reinsurance_premiums + flows.reinsurance_premiums * opening_discount;
        sums.pv_reinsurance_premiums = row.if_any("pv_reinsurance_premiums_so_far", ceded);
        let recovered = sums.pv_reinsurance_recoveries + flows.reinsurance_recoveries * claim_discount;
        sums.pv_reinsurance_recoveries = row.if_any("pv_recoveries_so_far", recovered);
    }
    sums.pvfp = row.named("pv_profit_so_far", sums.pvfp + profit * discount);
    let capital_cost = row.named("capital_cost", flows.capital * economy.capital_cost);
    sums.capital_cost = row.named("pv_capital_cost_so_far", sums.capital_cost + capital_cost * discount);
    sums.pv_investment_expense = sums.pv_investment_expense
        + invested * (opening_discount - discount * (earned_rate + 1.0))
        - net_exits * (claim_discount - discount * claim_growth);
    sums.expense_profit = sums.expense_profit + flows.expense_profit * discount;
    sums.mortality_profit = sums.mortality_profit + flows.mortality_profit * discount;
    sums.investment_profit = sums.investment_profit + flows.investment_profit * discount;
    sums.surrender_profit = sums.surrender_profit + flows.surrender_profit * discount;
    Earnings { investment_income, reserve_increase: flows.reserve - opening_reserve, profit, discounted_claims }
}

impl<R: Real> Books<R> {
    #[inline(always)]
    fn enter<P: Projection<R>>(
        &mut self,
        policy: &P,
        (k, economy): (usize, &Economy<R>),
        mut flows: Flows<R>,
        observer: &mut impl Observer<R>,
    ) {
        let (row, sums) = (Row::Step(k), &mut self.sums);
        if k == 0 {
            (sums.required_capital, sums.first_premium_reserve) = (flows.capital, flows.first_premium_reserve);
        }
        let earnings = earn(row, (P::HAS_ACCOUNT, P::IS_LEAN), self.reserve, &mut flows, economy, sums);
        if P::HAS_ACCOUNT && policy.may_call_on_guarantee(k) {
            let (at_start, on_exit, at_end) =
                (flows.guarantee_at_start, flows.guarantee_on_exit, flows.guarantee_at_end);
            let discounted = economy.discounted(P::IS_LEAN, [at_start, on_exit, at_end]);
            sums.pv_guarantee_claims = row.if_any("pv_guarantee_claims_so_far", sums.pv_guarantee_claims + discounted);
            let claims = if P::IS_LEAN { on_exit } else { at_start + on_exit } + at_end;
            let steps_until = claims * k as f64 + on_exit * self.exit_time + at_end;
            sums.guarantee_claims = sums.guarantee_claims + claims;
            sums.guarantee_claim_years = sums.guarantee_claim_years + steps_until * self.dt;
        }
        if P::HAS_ACCOUNT && !P::IS_LEAN {
            let rider_fees = sums.pv_rider_fees + flows.rider_fees * economy.opening_discount;
            sums.pv_rider_fees = row.if_any("pv_rider_fees_so_far", rider_fees);
            sums.pv_charges = sums.pv_charges + flows.charges_at_start * economy.opening_discount;
        }
        if P::HAS_ACCOUNT {
            sums.pv_charges = sums.pv_charges + flows.charges_at_end * economy.discount;
        }
        observer.see(k + 1, &flows, &earnings);
        self.reserve = flows.reserve;
    }
}

impl<R: Real> Economy<R> {
    /// The value of payments at the step's start, on leaving, and at its end.
    #[inline(always)]
    fn discounted(&self, is_lean: bool, [at_start, on_exit, at_end]: [R; 3]) -> R {
        let on_exit = on_exit * self.claim_discount;
        (if is_lean { on_exit } else { at_start * self.opening_discount + on_exit }) + at_end * self.discount
    }
}
