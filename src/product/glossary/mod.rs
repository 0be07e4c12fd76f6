//! What each named quantity of a projection means, in the order that the audit workbook shows them.

mod us_reserves;

/// How a quantity is best shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Whole,
    Money,
    /// A percentage.
    Rate,
    /// A factor or a number of policies.
    Ratio,
}

use Shape::{Money, Rate, Ratio, Whole};

#[derive(Clone, Copy, Debug)]
pub struct Explanation {
    pub group: &'static str,
    /// The group's place among the groups, and the quantity's in the group.
    pub order: (usize, usize),
    pub shape: Shape,
    pub meaning: &'static str,
}

pub fn explain(name: &str) -> Option<Explanation> {
    GROUPS.iter().enumerate().find_map(|(rank, &(group, quantities))| {
        let place = quantities.iter().position(|quantity| quantity.0 == name)?;
        let (_, shape, meaning) = quantities[place];
        Some(Explanation { group, order: (rank, place), shape, meaning })
    })
}

type Quantities = &'static [(&'static str, Shape, &'static str)];

/// From left to right. Parameters that are looked up in tables stand after the first group.
const GROUPS: &[(&str, Quantities)] = &[
    ("Timing", TIMING),
    ("Premium and reserve basis", RESERVE_BASIS),
    ("US reserve factors", us_reserves::FACTORS),
    ("Best estimate", BEST_ESTIMATE),
    ("Market", MARKET),
    ("Crediting", CREDITING),
    ("Account", ACCOUNT),
    ("US reserve", us_reserves::ONE_POLICY),
    ("One policy", ONE_POLICY),
    ("Behaviour", BEHAVIOUR),
    ("Decrements", DECREMENTS),
    ("Cash flows", CASH_FLOWS),
    ("Profit", PROFIT),
    ("Profit by source", SOURCES),
    ("Capital", CAPITAL),
    ("Present values", PRESENT_VALUES),
    ("Results", RESULTS),
];

#[rustfmt::skip]
const TIMING: Quantities = &[
    ("policy_year", Whole, "Counted from 1. A part-finished step counts as finished."),
    ("age", Whole, "Issue age plus completed policy years, so also up to a step ahead."),
    ("calendar_year", Whole, "At the step's start."),
    ("instalments", Whole, "Premiums that fall due in the step."),
    ("is_paying", Whole, "1 while premiums are still to come."),
    ("matures", Whole, "1 in the last step."),
    ("may_surrender", Whole, "1 where a lapse is paid its surrender value."),
    ("income_due", Ratio, "The share of a year's income paid in the step."),
    ("is_in_income", Whole, "1 once guaranteed income has started."),
    ("years_from_valuation", Ratio, "At the step's start."),
];

#[rustfmt::skip]
const RESERVE_BASIS: Quantities = &[
    ("step_reserve_mortality", Rate, "The chance of death in the step, on the reserve basis."),
    ("technical_growth", Ratio, "What 1 grows to in the step at the technical rate."),
    ("technical_discount", Ratio, "The step's discount factor at the technical rate."),
    ("discounted_survival", Ratio, "The value at the step's start of 1 paid on surviving it."),
    ("value_of_benefits", Ratio, "At the step's start, for a sum assured of 1."),
    ("value_of_charges", Ratio, "The value of the yearly charge on a sum assured of 1."),
    ("value_of_premiums", Ratio, "The value of future premiums of 1, after their charge."),
    ("value_of_net_premiums", Ratio, "The value of future premiums of 1."),
    ("premium_rate", Ratio, "The instalment for a sum assured of 1, by equivalence."),
    ("net_premium_rate", Ratio, "The net premium for a sum assured of 1."),
    ("instalment", Money, "One premium of one policy."),
    ("opening_policy_reserve", Money, "One policy's reserve at the valuation date, without its fund."),
    ("reserve_after_first_premium", Money, "The same just after the first premium, for a new policy's capital."),
];

#[rustfmt::skip]
const BEST_ESTIMATE: Quantities = &[
    ("expected_mortality", Rate, "The yearly rate, with its factor and improvement."),
    ("step_mortality", Rate, "The chance of death in the step."),
    ("step_lapse", Rate, "The chance that a survivor lapses in the step."),
    ("price_index", Ratio, "Expense inflation from the valuation date to the step's start."),
    ("policy_expense", Money, "One policy's expense in the step, with the cost of issue in its first."),
    ("issue_expense", Money, "The part of one policy's cost of issue that depends on its size."),
    ("step_reinsurance_rate", Rate, "The reinsurer's premium in the step, for each 1 ceded."),
    ("step_withdrawal_rate", Rate, "The share of the account drawn in the step."),
    ("step_insurance_rate", Rate, "The step's charge on each 1 at risk."),
    ("step_shadow_insurance_rate", Rate, "The same for the shadow account."),
    ("step_fund_charge", Rate, "The step's charge on the grown account."),
    ("step_management_fee", Rate, "The fund manager's fee in the step."),
];

#[rustfmt::skip]
const MARKET: Quantities = &[
    ("reference_rate", Rate, "The risk-free return for the step, not for a year."),
    ("share_zero_rate", Rate, "The yearly zero rate that profits are shared on, fixed each year."),
    ("one_year_rate", Rate, "The one-year zero rate at the step's start."),
    ("base_zero_rate", Rate, "The zero rate that crediting follows, for a year."),
    ("competitor_zero_rate", Rate, "The zero rate that competitors follow, for a year."),
    ("equity_return", Rate, "The step's return on equity."),
    ("property_return", Rate, "The step's return on property."),
    ("bond_return", Rate, "The step's return on the bond fund."),
    ("credit_return", Rate, "The step's credit spread, less defaults."),
    ("forward_volatility", Rate, "The volatility of a one-year option on the index that starts with the step."),
    ("open_year_volatility_ratio", Ratio, "The volatility to the end of the open index year, over that for a whole year."),
    ("fund_return", Rate, "The step's return on the unit fund."),
    ("forward_rate", Rate, "The step's reference rate on the curve. A scenario's half step is measured from it."),
    ("forward_return", Rate, "The same for the return on assets."),
    ("bond_move", Rate, "The change in the value of the fund's bonds that curve_shift makes."),
    ("fund_move", Ratio, "The factor by which a shifted market moves the unit fund."),
    ("step_earned_rate", Rate, "The step's return on assets, after investment expense."),
    ("opening_discount_factor", Ratio, "The value today of 1 at the step's start."),
    ("discount_factor", Ratio, "The value today of 1 at the step's end."),
    ("claim_growth", Ratio, "What a claim of 1 would have grown to by the step's end."),
    ("claim_discount_factor", Ratio, "The value today of 1 in the middle of the step."),
];

#[rustfmt::skip]
const ONE_POLICY: Quantities = &[
    ("premium_due", Money, "One policy's premiums in the step."),
    ("income", Money, "One annuity's income in the step."),
    ("policy_reserve", Money, "One policy's reserve at the step's end, without its fund."),
    ("guaranteed_growth", Ratio, "Growth at the technical rate since the last declaration."),
    ("guaranteed_discount", Ratio, "The inverse of the guaranteed growth."),
    ("declared_fund", Money, "One policy's fund at the last yearly declaration."),
    ("earned_growth", Ratio, "Growth at the shared return since the last declaration."),
    ("shared_return", Rate, "The policyholder's share of the growth above the guarantee."),
    ("fund", Money, "One policy's profit-share fund at the step's end."),
    ("surrender_value", Money, "What one lapse is paid."),
    ("shock_surrender_value", Money, "What one shock lapse is paid, having waited for the next year's terms."),
    ("next_surrender_value", Money, "The surrender value on the next step's terms, which the reserve must cover."),
    ("death_benefit", Money, "What one death is paid."),
    ("maturity_benefit", Money, "What one policy would be paid if it matured now."),
    ("ceded", Money, "The sum at risk that is reinsured on one policy."),
];

#[rustfmt::skip]
const DECREMENTS: Quantities = &[
    ("in_force", Ratio, "Policies at the step's start."),
    ("deaths", Ratio, "Deaths in the step."),
    ("lapses", Ratio, "Lapses among those who survive the step."),
    ("shock_lapses", Ratio, "Those of them that leave in the shock lapse."),
    ("maturities", Ratio, "Policies that reach the end of their term."),
    ("remaining", Ratio, "Policies at the step's end."),
];

#[rustfmt::skip]
const CASH_FLOWS: Quantities = &[
    ("premiums", Money, "Received at the step's start."),
    ("expenses", Money, "Paid at the step's start."),
    ("commissions", Money, "Paid at the step's start."),
    ("death_claims", Money, "Benefits paid on death."),
    ("surrender_claims", Money, "Surrender values paid."),
    ("maturity_claims", Money, "Paid at the step's end."),
    ("annuity_payments", Money, "Income paid to annuitants."),
    ("withdrawals", Money, "Paid at the step's start."),
    ("reinsurance_premiums", Money, "Paid at the step's start."),
    ("reinsurance_recoveries", Money, "Received with the death claims."),
    ("rider_fees", Money, "Taken from the accounts for the guarantees."),
    ("charges_on_growth", Money, "Fund charges and shared revenue."),
    ("guaranteed_withdrawals", Money, "The part of withdrawals that the accounts cannot pay."),
    ("guaranteed_exits", Money, "The same for death and surrender claims."),
    ("guaranteed_maturities", Money, "The same for maturities."),
];

#[rustfmt::skip]
const PROFIT: Quantities = &[
    ("closing_reserve", Money, "The statutory reserve at the step's end."),
    ("assets_invested", Money, "The opening reserve, with the flows at the step's start."),
    ("earmarked", Money, "Units or index options held at the step's start."),
    ("earmarked_at_end", Money, "What they are worth at its end, after the fund manager's fee."),
    ("units_sold", Money, "The part of death and surrender claims paid from units."),
    ("interest_forgone", Money, "Lost on claims paid before the step's end."),
    ("interest", Money, "Earned in the step, less interest on claims paid early."),
    ("profit", Money, "At the step's end, before tax."),
];

#[rustfmt::skip]
const SOURCES: Quantities = &[
    ("sum_at_risk", Money, "What one death costs beyond what survival would."),
    ("savings", Money, "What one policy needs at the step's start to reach its reserve."),
    ("risk_premium", Money, "One policy's charge for mortality, on the reserve basis."),
    ("charges", Money, "What is left of one policy's reserve and premium for expenses."),
    ("expense_profit", Money, "Charges less expenses and commission, with interest."),
    ("mortality_profit", Money, "Risk premiums with interest, less the cost of claims."),
    ("surrender_profit", Money, "What is kept back from lapses."),
    ("investment_profit", Money, "Interest beyond the guarantee and the profit share."),
    ("assets_behind_accounts", Money, "What earns the insurer's own return, with rider fees less guaranteed income."),
    ("reserve_profit", Money, "The release of the reserve above the account, with interest."),
];

#[rustfmt::skip]
const CAPITAL: Quantities = &[
    ("opening_sum_at_risk", Money, "One policy's death benefit above its reserve."),
    ("retained_sum_at_risk", Money, "The same after reinsurance."),
    ("capital_on_reserve", Money, "One policy's minimum capital on its reserve."),
    ("capital_on_risk", Money, "The same on its sum at risk."),
    ("capital_on_premium", Money, "The same on its premiums."),
    ("capital", Money, "Required capital at the step's start."),
    ("capital_cost", Money, "Tax and investment expense on the return on required capital."),
];

#[rustfmt::skip]
const PRESENT_VALUES: Quantities = &[
    ("discounted_claims", Money, "The step's benefits, discounted to the valuation date."),
    ("pv_premiums_so_far", Money, "Running total, discounted to the valuation date."),
    ("pv_claims_so_far", Money, "Running total, discounted to the valuation date."),
    ("pv_expenses_so_far", Money, "Running total, discounted to the valuation date."),
    ("pv_commissions_so_far", Money, "Running total, discounted to the valuation date."),
    ("pv_reinsurance_premiums_so_far", Money, "Running total, discounted to the valuation date."),
    ("pv_recoveries_so_far", Money, "Running total, discounted to the valuation date."),
    ("pv_guarantee_claims_so_far", Money, "Running total, discounted to the valuation date."),
    ("pv_rider_fees_so_far", Money, "Running total, discounted to the valuation date."),
    ("pv_profit_so_far", Money, "Running total before tax, discounted to the valuation date."),
    ("pv_capital_cost_so_far", Money, "Running total, discounted to the valuation date."),
];

#[rustfmt::skip]
const RESULTS: Quantities = &[
    ("income_in_begun_step", Ratio, "The share of a year's income still to come in the step that has begun."),
    ("paid_at_once", Money, "The maturity benefit of a policy whose last step has begun."),
    ("statutory_reserve", Money, "At the valuation date, with the profit-share fund."),
    ("required_capital", Money, "At the valuation date."),
    ("pv_premiums", Money, "The present value of premiums."),
    ("pv_claims", Money, "The present value of every benefit."),
    ("pv_expenses", Money, "The present value of expenses."),
    ("pv_commissions", Money, "The present value of commission."),
    ("pv_reinsurance_premiums", Money, "The present value of reinsurance premiums."),
    ("pv_reinsurance_recoveries", Money, "The present value of reinsurance recoveries."),
    ("pv_guarantee_claims", Money, "The present value of what the accounts cannot pay."),
    ("pv_rider_fees", Money, "The present value of the fees for guarantees."),
    ("liability", Money, "Claims, expenses and commission, less premiums."),
    ("pvfp", Money, "The present value of future profits, after tax."),
    ("frictional_cost", Money, "The present value of the cost of holding required capital."),
];

#[rustfmt::skip]
const CREDITING: Quantities = &[
    ("base_pace", Ratio, "The share of its gap to the market that the base rate closes in a step."),
    ("base_rate", Rate, "The yearly rate that crediting follows: a book yield, or a zero rate with its lag."),
    ("credited_rate", Rate, "The yearly rate that the policyholder is given, or can expect."),
    ("index_today", Ratio, "The index over its level at the start of the open year."),
    ("open_year_left", Ratio, "The share of the open index year that is still to run."),
    ("open_year_deviation", Ratio, "The volatility times the root of that time."),
    ("open_year_discount", Ratio, "To the end of the open index year."),
    ("d1_at_start_level", Ratio, "Black-Scholes d1, struck at the year's starting level."),
    ("call_at_start_level", Rate, "That call's price."),
    ("d1_at_minimum_cap", Ratio, "Black-Scholes d1, struck at the minimum cap."),
    ("call_at_minimum_cap", Rate, "That call's price."),
    ("option_budget", Rate, "What is spent on the year's options, for each 1 in the account."),
    ("option_cost", Rate, "The budget, or nearly the whole call if that is less."),
    ("cap", Rate, "Solved so that the call spread costs the budget."),
    ("d1_at_cap", Ratio, "Black-Scholes d1, struck at the cap."),
    ("call_at_cap", Rate, "That call's price."),
    ("cap_check", Rate, "The spread's price less its cost: zero while the cap is right."),
    ("open_year_options", Rate, "The value of the open year's options, for each 1 in the account."),
    ("option_accrual", Ratio, "A step's growth at the one-year rate when the options were bought."),
    ("options_at_start", Rate, "The options held for each 1 in the account, at cost with interest."),
    ("index_so_far", Ratio, "The index over its level at the start of the policy year."),
    ("options_at_end", Rate, "The same at the step's end. At an anniversary it is the credit."),
    ("account_growth", Ratio, "What 1 in the account grows to in the step."),
];

#[rustfmt::skip]
const ACCOUNT: Quantities = &[
    ("opening_account", Money, "One policy's account when the projection starts."),
    ("opening_base", Money, "The benefit base after the anniversary that the projection starts at."),
    ("load", Money, "Kept back from the premium."),
    ("account_after_premium", Money, "The last step's account, with the premium less its load."),
    ("base_after_premium", Money, "The benefit base, with the premium."),
    ("partial_withdrawal_paid", Money, "Drawn before guaranteed income starts."),
    ("withdrawal", Money, "What one policy is paid at the step's start."),
    ("withdrawal_from_account", Money, "The part of it that the account can pay."),
    ("account_after_withdrawal", Money, "What is left."),
    ("fee", Money, "The policy fee, as far as the account goes."),
    ("account_after_fee", Money, "What is left."),
    ("amount_at_risk", Money, "The cover above the account."),
    ("insurance_charge", Money, "The cost of insurance, as far as the account goes."),
    ("account_after_insurance", Money, "What is left."),
    ("rider_charge", Money, "The rider fee, as far as the account goes."),
    ("account_after_rider", Money, "What is left."),
    ("grown_account", Money, "After the step's credit or fund return."),
    ("fund_charge_taken", Money, "The insurer's charge on the grown account."),
    ("management_fee_taken", Money, "The fund manager's fee."),
    ("account", Money, "One policy's account at the step's end."),
    ("open_options", Money, "The index options held against it, at cost with interest."),
    ("closing_base", Money, "The benefit base at the step's end, after any roll-up and ratchet."),
    ("closing_premiums_paid", Money, "Premiums so far, after any reduction for withdrawals."),
    ("cash_floor", Money, "The minimum cash value at the step's end."),
    ("shadow_before_insurance", Money, "The shadow account after the premium and the fee."),
    ("shadow_at_risk", Money, "The cover above the shadow account."),
    ("closing_shadow_account", Money, "The shadow account at the step's end."),
    ("charge_on_surrender", Money, "What would be kept back from one lapse."),
    ("opening_surrender_value", Money, "What one lapse would be paid at the valuation date."),
    ("surrender_value_after_first_premium", Money, "The same just after a new policy's first premium."),
];

#[rustfmt::skip]
const BEHAVIOUR: Quantities = &[
    ("rate_gap", Rate, "What competitors offer above the credited rate."),
    ("moneyness", Ratio, "The guaranteed amount over the account."),
    ("survival", Ratio, "The chance of living from the valuation date to the step's end."),
    ("expected_income", Ratio, "The chance of being alive and in income at the step's start."),
    ("rollup_to_come", Ratio, "The base's growth from the step's end until income starts."),
    ("income_growth", Ratio, "A step's growth at the one-year rate at the step's end."),
    ("future_income", Ratio, "The expected income still to come, discounted to the step's end."),
    ("income_value", Ratio, "Its value to a survivor whose benefit base is 1."),
    ("value_ratio", Ratio, "The surrender value over the value of future income."),
    ("lapse_multiple", Ratio, "The factor on the base lapse rate."),
    ("dynamic_yearly_lapse", Rate, "The yearly lapse rate after behaviour."),
    ("dynamic_step_lapse", Rate, "The same for the step, with any shock lapse."),
    ("lapse_unless_empty", Rate, "The same, or 0 if a guarantee is all that the policy has left."),
    ("lapse_or_run_out", Rate, "The same, or 1 if the account has run out."),
];
