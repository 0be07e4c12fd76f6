//! Policies that were written, bought, sold or renumbered in the period.

use super::movement::{actuals, assert_only, endowments, funds, later, said};
use crate::builder::Inputs;
use crate::movement::{line, movement};
use crate::program::Written;
use crate::tolerance::{assert_close, assert_within};

pub(super) fn booked(results: &Written, cause: &str) -> f64 {
    results.rows("movement-detail.csv").iter().filter(|row| &row["cause"] == cause).map(|row| row.number("mcev")).sum()
}

/// Each pays 150 at the start of each of five years, for no claims, and is taxed at 25%.
fn with_cover(pairs: &str) -> Inputs {
    let closing = later(endowments()).product("T", "benefit=term mortality=0 reserve=none");
    closing.point("2", "T", &format!("issue_age=40 term=5 sum_assured=1000 premium=150 {pairs}"))
}

fn premiums(years: i32) -> f64 {
    0.75 * 150.0 * (1.0 - 1.04_f64.powi(-years)) / (0.04 / 1.04)
}

#[test]
fn lapses_after_a_sale_are_experience_where_the_number_sold_is_given() {
    let results = movement(&endowments(), &with_cover("issue_date=2025-01-01 count=60 count_at_entry=100"));
    assert_close("vnb", results.total("vnb"), 100.0 * premiums(5));
    assert_close("ape", results.total("ape"), 15_000.0);
    assert_only(
        &results,
        &[("new_business_value", 104.0 * premiums(5)), ("experience_variances", -40.0 * premiums(4))],
    );
    let grown = said(&endowments(), &with_cover("issue_date=2025-01-01 count=60 count_at_entry=50"));
    assert!(grown.contains("error") && grown.contains("count above its count_at_entry"), "{grown}");
}

#[test]
fn what_follows_a_purchase_is_the_markets_or_experience_and_not_part_of_it() {
    let (opening, kept) = (funds().settings("time_step=monthly"), 0.99_f64.sqrt());
    let closing = later(opening.clone()).point("1", "U", &format!("account_value={}", 1000.0 * 1.04 * 0.99));
    let with = |count: f64, growth: f64, rows: &str| {
        let dates = "issue_age=50 issue_date=2020-01-01 term=7 acquired_on=2025-07-01";
        let block = format!("{dates} count={count} account_value={}", 1000.0 * growth * kept);
        movement(
            &opening,
            &actuals(closing.clone().point("2", "U", &block), &format!("reserves_acquired,U,100000\n{rows}")),
        )
    };
    // Its value is the charges of the year and a half that it has left.
    let value = 100_000.0 * (1.0 - 0.99 * kept) * 1.04_f64.sqrt();
    let (fallen, left) = (with(100.0, 0.7, ""), with(70.0, 1.04_f64.sqrt(), "surrender_claims,U,30000"));
    for results in [&fallen, &left] {
        assert_within("bought", booked(results, "Business bought"), value, 1e-6);
    }
    assert_within("experience of a fall", line(&fallen, "experience_variances"), 0.0, 1e-6);
    // When they were paid is not given. At most half a year's return on them is in doubt, and 1% of that is charged.
    assert_within("market of surrenders", line(&left, "economic_variances"), 0.0, 30_000.0 * 0.02 * 0.01);
    let both = line(&left, "experience_variances") + line(&left, "economic_variances");
    assert_close("surrenders", both, -30_000.0 * 1.04_f64.sqrt() * kept * 0.01);
}

#[test]
fn a_renumbered_row_is_known_by_its_date_and_age() {
    let terms = |age: u32, expense: u32| {
        format!("issue_age={age} issue_date=2020-01-01 term=10 sum_assured=1000 expense_per_policy={expense}")
    };
    let opening = endowments().point("2", "P", &terms(30, 5)).point("3", "P", &terms(50, 10));
    let closing = later(endowments()).point("8", "P", &terms(50, 30)).point("9", "P", &terms(30, 5));
    assert_only(&movement(&opening, &closing), &[("assumption_changes", -20.0 / 150.0 * premiums(4))]);
    let regrouped = closing.point("8", "P", "issue_age=55");
    assert!(said(&opening, &regrouped).contains("policy 8 has a new expense_per_policy"));
}

#[test]
fn a_policy_of_the_opening_date_is_new_beside_one_that_was_only_renumbered() {
    let terms = "issue_age=30 issue_date=2025-01-01 term=5 sum_assured=1000 premium=150";
    let opening = endowments().product("T", "benefit=term mortality=0 reserve=none").point("7", "T", terms);
    let results = movement(&opening, &with_cover("issue_date=2025-01-01 count=10").point("8", "T", terms));
    assert_only(&results, &[("new_business_value", 10.4 * premiums(5))]);
}

#[test]
fn a_transfer_that_the_previous_valuation_contradicts_gets_a_warning() {
    let closing = later(endowments());
    let inside_a_step = actuals(closing.clone().point("1", "P", "divested_on=2025-06-01"), "death_claims,P,0");
    for (closing, words) in [
        (with_cover("issue_date=2023-01-01 acquired_on=2024-01-01"), "not known to the previous valuation"),
        (closing.clone().point("1", "P", "divested_on=2024-06-01"), "the previous valuation still had it"),
        (closing.point("1", "P", "divested_on=2026-01-01 count=101"), "more policies sold than its product had"),
        (inside_a_step, "inside an annual step"),
    ] {
        let said = said(&endowments(), &closing);
        assert!(said.contains(words), "{words}: {said}");
    }
}

#[test]
fn a_company_may_keep_none_of_the_policies_that_it_opened_with() {
    let terms = "issue_age=30 issue_date=2020-01-01 term=10 sum_assured=1000 premium=150";
    let opening = Inputs::new().settings("tax_rate=0.25 cost_of_capital=0");
    let opening = opening.product("T", "benefit=term mortality=0 reserve=none").point("1", "T", terms);
    let sold = movement(&opening, &later(opening.clone()).point("1", "T", "divested_on=2026-01-01"));
    assert_only(&sold, &[]);
    assert_close("sold", booked(&sold, "Business sold"), -premiums(4));
    let replaced = movement(&opening, &later(opening.clone()).point("1", "T", "issue_date=2026-01-01 term=5"));
    assert_only(&replaced, &[("new_business_value", premiums(5)), ("experience_variances", -premiums(4))]);
}

#[test]
fn a_withdrawal_from_accounts_that_were_bought_is_experience() {
    let (opening, kept) = (funds().settings("time_step=monthly"), 0.99_f64.sqrt());
    let account = 1000.0 * 1.04_f64.sqrt() * kept;
    let block = format!(
        "issue_age=50 issue_date=2020-01-01 term=7 acquired_on=2025-07-01 count=100 account_value={}",
        0.7 * account
    );
    let closing = later(opening.clone()).point("1", "U", &format!("account_value={}", 1000.0 * 1.04 * 0.99));
    let rows = "reserves_acquired,U,100000\nwithdrawals,U,30000\nequity_return,,4%";
    let results = movement(&opening, &actuals(closing.point("2", "U", &block), rows));
    let (lost, timing) = (30.0 * account * 0.01, 30_000.0 * 0.02 * 0.01);
    assert_within("experience", line(&results, "experience_variances"), -lost, timing);
    assert_within("market", line(&results, "economic_variances"), 0.0, timing);
}

#[test]
fn a_fall_after_business_was_sold_leaves_its_value_alone() {
    let (opening, kept) = (funds().settings("time_step=monthly"), 0.99_f64.sqrt());
    let at_sale = format!("divested_on=2025-07-01 account_value={}", 1000.0 * 1.04_f64.sqrt() * kept);
    let results = movement(&opening, &actuals(later(opening.clone()).point("1", "U", &at_sale), "equity_return,,-25%"));
    // Its value is the charges of the year and a half that it has left, with half a year's interest.
    assert_close("sold", booked(&results, "Business sold"), -100_000.0 * 1.04 * kept * (1.0 - 0.99 * kept));
}

#[test]
fn deaths_among_new_policies_are_mortality() {
    let closing =
        actuals(with_cover("issue_date=2025-01-01 count=90 count_at_entry=100"), "deaths,T,10\ndeath_claims,T,10000");
    let results = movement(&endowments(), &closing);
    assert_close("mortality", booked(&results, "Mortality"), -7500.0 - 10.0 * premiums(4));
    assert_within("persistency", booked(&results, "Persistency"), 0.0, 1e-6);
}

#[test]
fn a_large_death_releases_its_own_reserve() {
    let opening = endowments().point("2", "P", "issue_age=40 issue_date=2020-01-01 term=10 sum_assured=500000 count=2");
    let closing = actuals(later(opening.clone()).point("2", "P", "count=1"), "deaths,P,1\ndeath_claims,P,500000");
    let results = movement(&opening, &closing);
    // The claim is paid four years early.
    assert_close("mortality", booked(&results, "Mortality"), -0.75 * 500_000.0 * (1.0 - 1.04_f64.powi(-4)));
    assert_within("persistency", booked(&results, "Persistency"), 0.0, 1e-6);
}

#[test]
fn a_fall_before_a_large_maturity_is_not_experience() {
    let older = funds().settings("time_step=monthly").point("1", "U", "term=25");
    let opening =
        older.clone().point("2", "U", "issue_age=40 issue_date=2020-02-01 term=5 account_value=5000 count=100");
    let paid = 375_000.0 * 0.99_f64.powf(1.0 / 12.0);
    let rows = format!("equity_return,,-25%\nfund_income,U,-150000\nmaturity_claims,U,{paid}");
    let results = movement(&opening, &actuals(later(older).point("1", "U", "account_value=742.5"), &rows));
    // The fall came early, so a month's charges on the one fund and a year's on the other were up to a quarter less.
    assert_within("experience", line(&results, "experience_variances"), 0.0, 0.25 * (5000.0 / 12.0 + 1000.0));
}

#[test]
fn an_older_column_that_is_named_like_a_newer_parameter_is_no_error() {
    let said = super::warnings(&endowments().point("1", "P", "acquired_by=Smith"));
    assert!(said.starts_with("warning") && said.contains("acquired_on") && !said.contains("error"), "{said}");
}

#[test]
fn annuitants_who_are_missing_release_their_reserves_with_nothing_in_actuals() {
    let terms = "benefit=annuity mortality=0 reserve_mortality=0 technical_rate=0.02 annuity_frequency=annual annuity_timing=advance premium_frequency=single";
    let life = |amount: u32, count: u32| {
        format!("issue_age=60 issue_date=2020-01-01 term=10 sum_assured={amount} count={count}")
    };
    let opening = endowments().product("A", terms).point("2", "A", &life(100, 50)).point("3", "A", &life(9000, 2));
    let results = movement(&opening, &later(opening.clone()).point("3", "A", "count=1"));
    // Four payments in advance are saved, after tax.
    assert_only(&results, &[("experience_variances", 9000.0 / 150.0 * premiums(4))]);
}

#[test]
fn a_change_of_reserving_basis_makes_no_leavers_of_business_bought() {
    let single = "benefit=endowment premium_frequency=single mortality=0 technical_rate=0.02";
    let policy = "issue_age=40 issue_date=2020-01-01 term=10 sum_assured=1000 count=100";
    let opening = endowments().settings("time_step=monthly").product("S", single).point("2", "S", policy);
    let closing = later(opening.clone()).product("S", "technical_rate=0.03");
    let closing = closing.point("3", "S", &format!("{policy} issue_age=50 acquired_on=2025-07-01"));
    let rows = format!("reserves_acquired,S,{}\nsurrender_claims,S,0", 100_000.0 * 1.02_f64.powf(-4.5));
    assert_within("experience", line(&movement(&opening, &actuals(closing, &rows)), "experience_variances"), 0.0, 1e-4);
}

#[test]
fn a_fall_that_the_buyer_recovers_is_not_persistency() {
    let (opening, kept) = (funds().settings("time_step=monthly"), 0.99_f64.sqrt());
    // The market falls by a fifth just before half the book is sold, and has made that up a month later.
    let (at_sale, at_end) = (1000.0 * 0.8 * 1.04_f64.sqrt() * kept, 1000.0 * 1.04 * 0.99);
    let sold =
        format!("issue_age=40 issue_date=2020-01-01 term=7 count=50 divested_on=2025-07-01 account_value={at_sale}");
    let closing =
        later(opening.clone()).point("1", "U", &format!("count=50 account_value={at_end}")).point("2", "U", &sold);
    let charges = 50.0 * (10.2 + 5.0);
    let income = 50.0 * (at_sale + at_end - 2000.0) + charges;
    let results =
        movement(&opening, &actuals(closing, &format!("equity_return,,4%\nfund_income,U,{income}\nwithdrawals,U,0")));
    // A fifth of the value that was sold is about 150. The files cannot say when the market recovered, which leaves in
    // doubt up to a fifth of half a year's charges on those accounts.
    assert_within("experience", line(&results, "experience_variances"), 0.0, 0.2 * 50.0 * 5.0);
}

#[test]
fn a_larger_bonus_is_economic_however_the_rows_are_grouped() {
    let shared = "benefit=endowment premium_frequency=single mortality=0 technical_rate=0.04 profit_share=0.9";
    let row = |count: u32, fund: u32| {
        format!("issue_age=40 issue_date=2020-01-01 term=10 sum_assured=1000 count={count} profit_share_fund={fund}")
    };
    let base = endowments().product("W", shared);
    let opening = base.clone().point("2", "W", &row(50, 100)).point("3", "W", &row(50, 200));
    let given = "investment_return,,4%\nsurrender_claims,W,0";
    let kept = later(base.clone()).point("2", "W", &row(50, 124)).point("3", "W", &row(50, 228));
    let [kept, merged] =
        [kept, later(base).point("4", "W", &row(100, 176))].map(|closing| movement(&opening, &actuals(closing, given)));
    assert!(line(&kept, "economic_variances") < -1000.0);
    assert_close("economic", line(&merged, "economic_variances"), line(&kept, "economic_variances"));
    assert_within("experience", line(&merged, "experience_variances"), 0.0, 1e-6);
}

/// Accounts of 1,000 that are credited 3%, of which some were bought on the opening date and others written on it.
fn bought_and_written(credited: f64, drawn: f64) -> Written {
    let terms = "family=account premium_frequency=single mortality=0 planned_rate=0.03";
    let older = "issue_age=40 issue_date=2020-01-01 term=10 count=100 account_value=1000";
    let opening = endowments().product("D", terms).point("2", "D", older);
    let (grown, left) = (1000.0 * (1.0 + credited), 1000.0 * (1.0 - drawn) * (1.0 + credited));
    let arrived = format!("term=10 count=300 count_at_entry=300 account_value={left}");
    let closing = later(opening.clone())
        .point("2", "D", &format!("account_value={grown}"))
        .point("3", "D", &format!("{arrived} issue_age=50 issue_date=2020-01-01 acquired_on=2025-01-01"))
        .point("4", "D", &format!("{arrived} issue_age=30 issue_date=2025-01-01 premium=1000"));
    let (withdrawals, interest) = (600_000.0 * drawn, (700_000.0 - 600_000.0 * drawn) * credited);
    let rows = format!(
        "reserves_acquired,D,300000\nwithdrawals,D,{withdrawals}\ninterest_credited,D,{interest}\ninvestment_return,,4%"
    );
    movement(&opening, &actuals(closing, &rows))
}

#[test]
fn accounts_that_were_bought_and_written_keep_the_market_and_experience_apart() {
    assert_within("market", line(&bought_and_written(0.03, 0.3), "economic_variances"), 0.0, 0.01);
    assert_within("experience", line(&bought_and_written(0.05, 0.0), "experience_variances"), 0.0, 0.01);
}

#[test]
fn a_companys_total_of_reserves_acquired_leaves_a_formula_reserve_as_it_is() {
    let single = "benefit=endowment premium_frequency=single mortality=0 technical_rate=0.02";
    let bought = "issue_age=50 issue_date=2020-01-01 term=7 acquired_on=2025-07-01 count=100 count_at_entry=100";
    let opening = funds().settings("time_step=monthly").product("S", single);
    let closing = (later(opening.clone()).point("1", "U", &format!("account_value={}", 1000.0 * 1.04 * 0.99)))
        .point("2", "U", &format!("{bought} account_value={}", 700.0 * 0.99_f64.sqrt()))
        .point("3", "S", &format!("{bought} sum_assured=1000"));
    let reserve = 100_000.0 * 1.02_f64.powf(-1.5);
    let results = movement(&opening, &actuals(closing, &format!("reserves_acquired,,{}", 100_000.0 + reserve)));
    let value = 100_000.0 * (1.0 - 0.99_f64.powf(1.5)) + reserve - 100_000.0 * 1.04_f64.powf(-1.5);
    assert_within("bought", booked(&results, "Business bought"), value * 1.04_f64.sqrt(), 1e-4);
    assert_within("experience", line(&results, "experience_variances"), 0.0, 1e-4);
}
