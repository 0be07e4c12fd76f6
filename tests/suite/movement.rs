//! The analysis of movement, on a book small enough to work by hand.

use std::fs;

use tempfile::TempDir;

use crate::builder::Inputs;
use crate::program::{Written, embedval, run};
use crate::tolerance::assert_within;

const AFTER_TAX: f64 = 0.75;
const NET_ASSETS: f64 = 10_000.0;

/// A hundred paid-up endowments of 1,000, reserved at 2% with no mortality, which mature at the start of 2028.
fn opening() -> Inputs {
    Inputs::new()
        .settings(
            "tax_rate=0.25 net_assets=10000 cost_of_capital=0 earned_rate=0.06 risk_discount_rate=0.09 currency=EUR",
        )
        .product("P", "benefit=endowment mortality=0 reserve_mortality=0 technical_rate=0.02 premium_frequency=single")
        .product("P", "capital_per_reserve=0.05")
        .point("1", "P", "issue_age=40 issue_date=2023-01-01 term=5 sum_assured=1000 count=100")
}

fn reserve(years_left: i32) -> f64 {
    100_000.0 / 1.02_f64.powi(years_left)
}

/// Each year's profit is the interest above 2%, and its frictional cost the tax on what the capital earns.
fn vif(years_left: i32) -> f64 {
    let year = |k: i32| reserve(years_left - k) * (0.02 * AFTER_TAX - 0.05 * 0.04 * 0.25) / 1.04_f64.powi(k + 1);
    (0..years_left).map(year).sum()
}

/// The year's earnings after tax if all the assets earn `rate`.
fn earnings(rate: f64) -> f64 {
    AFTER_TAX * (reserve(3) * (rate - 0.02) + NET_ASSETS * rate)
}

fn closing(net_assets: f64) -> Inputs {
    opening().settings(&format!("valuation_date=2026-01-01 previous=../2025 net_assets={net_assets}"))
}

fn write(opening: &Inputs, closing: &Inputs) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, inputs) in [("2025", opening), ("2026", closing)] {
        fs::create_dir(folder.path().join(name)).unwrap();
        inputs.write_to(&folder.path().join(name));
    }
    folder
}

pub fn movement(opening: &Inputs, closing: &Inputs) -> Written {
    run(write(opening, &closing.clone().settings("previous=../2025")).path().join("2026"), &[])
}

/// The change in MCEV on one line.
pub fn line(results: &Written, name: &str) -> f64 {
    results.rows("movement.csv").into_iter().find(|row| &row["line"] == name).unwrap().number("mcev")
}

#[track_caller]
fn assert_line(results: &Written, line: &str, expected: [f64; 3]) {
    let row = results.rows("movement.csv").into_iter().find(|row| &row["line"] == line).unwrap();
    let amounts = expected.into_iter().chain([expected.iter().sum()]);
    for (column, amount) in ["free_surplus", "required_capital", "vif", "mcev"].into_iter().zip(amounts) {
        assert_within(&format!("{line}, {column}"), row.number(column), amount, 1e-7);
    }
}

/// The sum of a column over the entries whose cause, or whose line, starts so.
fn booked(results: &Written, start: &str, column: &str) -> f64 {
    let rows = results.rows("movement-detail.csv");
    rows.iter()
        .filter(|row| row["cause"].starts_with(start) || row["line"].starts_with(start))
        .map(|row| row.number(column))
        .sum()
}

#[test]
fn every_line_of_an_expected_year_is_as_worked_by_hand() {
    let results = movement(&opening(), &closing(NET_ASSETS + earnings(0.06)));
    let (capital, later_capital) = (0.05 * reserve(3), 0.05 * reserve(2));
    let (surplus, profit) = (NET_ASSETS - capital, |rate: f64| AFTER_TAX * reserve(3) * (rate - 0.02));
    assert_line(&results, "opening_mcev", [surplus, capital, vif(3)]);
    // The value unwinds at 4%, and the year's frictional cost is released.
    let unwinding = vif(3) * 0.04 + capital * 0.04 * 0.25;
    assert_line(&results, "expected_contribution_reference_rate", [surplus * 0.03, capital * 0.03, unwinding]);
    assert_line(
        &results,
        "expected_contribution_excess",
        [surplus * 0.015, capital * 0.015, profit(0.06) - profit(0.04)],
    );
    let released = capital * 1.045 - later_capital;
    assert_line(&results, "transfers_to_free_surplus", [profit(0.06) + released, -released, -profit(0.06)]);
    for line in ["new_business_value", "experience_variances", "other_operating_variance", "economic_variances"] {
        assert_line(&results, line, [0.0; 3]);
    }
    assert_line(&results, "closing_mcev", [NET_ASSETS + earnings(0.06) - later_capital, later_capital, vif(2)]);
}

#[test]
fn the_traditional_value_and_its_capital_earn_the_risk_discount_rate() {
    let results = movement(&opening(), &closing(NET_ASSETS + earnings(0.06)));
    let year = |k: i32| reserve(3 - k) * (0.04 * AFTER_TAX - 0.05 * (0.09 - 0.045)) / 1.09_f64.powi(k + 1);
    let (in_force, capital) = ((0..3).map(year).sum::<f64>(), 0.05 * reserve(3));
    let expected: f64 =
        ["free_surplus", "required_capital", "tev_vif"].iter().map(|column| booked(&results, "expected", column)).sum();
    // Frasca and LaSorella, formulas 21, 24 and 29.
    let contribution = (in_force + capital) * 0.09 + (NET_ASSETS - capital) * 0.045;
    assert_within("the expected contribution", expected, contribution, 1e-7);
    let rate = format!("{:.2}%", 100.0 * contribution / (in_force + NET_ASSETS));
    assert!(fs::read_to_string(results.path("report.html")).unwrap().contains(&rate), "{rate}");
}

#[test]
fn deaths_lapses_and_expenses_each_have_their_own_variance() {
    let (each, value) = (reserve(2) / 100.0, vif(2) / 100.0);
    // Two die and are paid in full. Five lapse and are paid 900.
    let [mortality, persistency, expenses] =
        [2.0 * (each - 1000.0), 5.0 * (each - 900.0), -300.0].map(|gain| AFTER_TAX * gain);
    let actuals =
        "item,product,amount\ndeaths,P,2\ndeath_claims,P,2000\nsurrender_claims,,4500\nexpenses,,300\npremiums,,";
    let inputs = closing(NET_ASSETS + earnings(0.06) + mortality + persistency + expenses);
    let results = movement(&opening(), &inputs.point("1", "P", "count=93").sheet("Actuals", actuals));
    let causes =
        [("Mortality", mortality - 2.0 * value), ("Persistency", persistency - 5.0 * value), ("Expenses", expenses)];
    for (cause, amount) in causes.into_iter().chain([("Unexplained", 0.0)]) {
        assert_within(cause, booked(&results, cause, "mcev"), amount, 1e-7);
    }
}

#[test]
fn extra_death_claims_imply_the_deaths_and_release_their_reserves() {
    let opening = opening().product("P", "mortality=0.01");
    let unexplained = |count: &str, claims: f64| {
        let actuals = format!("item,amount\ndeath_claims,{claims}");
        let inputs =
            closing(NET_ASSETS).product("P", "mortality=0.01").point("1", "P", count).sheet("Actuals", &actuals);
        booked(&movement(&opening, &inputs), "Unexplained", "mcev")
    };
    let strain = AFTER_TAX * 3.0 * (1000.0 - reserve(2) / 100.0);
    assert_within("three more deaths", unexplained("count=96", 4000.0) - unexplained("count=99", 1000.0), strain, 1e-7);
}

#[test]
fn a_fall_in_unit_funds_is_an_economic_variance() {
    let fund = |inputs: Inputs, account: f64| {
        let sold = format!("issue_age=40 issue_date=2023-01-01 term=4 account_value={account}");
        let terms = "family=account crediting=fund mortality=0 fund_charge=0.01 premium_frequency=single";
        inputs.product("U", terms).point("2", "U", &sold)
    };
    let results = movement(&fund(opening(), 1000.0), &fund(closing(NET_ASSETS), 800.0));
    // One charge of 1% is still to come, on a fund that was expected to earn 6%.
    assert_line(&results, "economic_variances", [0.0, 0.0, AFTER_TAX * 0.01 * (800.0 - 1060.0 * 0.99)]);
    assert_line(&results, "experience_variances", [0.0; 3]);
}

#[test]
fn shares_that_back_surplus_are_expected_to_earn_the_equity_rate() {
    let excess = |kind: &str| {
        let assets = format!("type,book_value,market_value\ncash,100000,100000\n{kind},4000,4000");
        let opening = opening().settings("net_assets= equity_earned_rate=0.08").sheet("Assets", &assets);
        booked(&movement(&opening, &closing(NET_ASSETS)), "expected_contribution_excess", "mcev")
    };
    assert_within("the excess", excess("equity") - excess("cash"), AFTER_TAX * 4000.0 * 0.02, 1e-7);
}

#[test]
fn a_return_and_the_income_that_it_gives_are_the_same_economic_variance() {
    let income = format!("investment_income,{}", 0.01 * (reserve(3) + NET_ASSETS));
    for actual in ["investment_return,1%", &income] {
        let inputs = closing(NET_ASSETS + earnings(0.01)).sheet("Actuals", &format!("item,amount\n{actual}"));
        let results = movement(&opening(), &inputs);
        assert_line(&results, "economic_variances", [earnings(0.01) - earnings(0.06), 0.0, 0.0]);
        assert_line(&results, "other_operating_variance", [0.0; 3]);
    }
}

#[test]
fn a_stronger_reserve_basis_moves_free_surplus_into_value_in_force() {
    let more = 100_000.0 - reserve(2);
    let inputs = closing(NET_ASSETS + earnings(0.06) - AFTER_TAX * more).product("P", "technical_rate=0");
    let value = 100_000.0 * (0.04 * AFTER_TAX - 0.05 * 0.04 * 0.25) * (1.0 / 1.04 + 1.0 / 1.04 / 1.04);
    let results = movement(&opening(), &inputs);
    assert_line(&results, "other_non_operating_variance", [-(AFTER_TAX + 0.05) * more, 0.05 * more, value - vif(2)]);
    assert_line(&results, "other_operating_variance", [0.0; 3]);
}

#[test]
fn what_nothing_explains_is_shown_by_name_and_warned_of() {
    let folder = write(&opening(), &closing(NET_ASSETS + earnings(0.06) + 100.0));
    let results = run(folder.path().join("2026"), &[]);
    assert_line(&results, "other_operating_variance", [100.0, 0.0, 0.0]);
    assert_within("unexplained", booked(&results, "Unexplained", "mcev"), 100.0, 1e-7);
    let said = embedval("run", folder.path().join("2026"), &[]).stderr;
    assert!(said.contains("warning") && said.contains("unexplained"), "{said}");
}

#[test]
fn the_opening_value_is_the_published_one_and_a_correction_is_a_model_change() {
    let folder = write(&opening().point("1", "P", "count=90"), &closing(NET_ASSETS + earnings(0.06)));
    assert_eq!(embedval("run", folder.path().join("2025"), &["--base-only"]).status, Some(0));
    opening().write_to(&folder.path().join("2025"));
    let (results, capital) = (run(folder.path().join("2026"), &[]), 0.05 * reserve(3));
    assert_line(&results, "opening_mcev", [NET_ASSETS - 0.9 * capital, 0.9 * capital, 0.9 * vif(3)]);
    assert_line(&results, "other_operating_variance", [-0.1 * capital, 0.1 * capital, 0.1 * vif(3)]);
}

#[test]
fn new_policies_are_grossed_up_by_their_survival_to_the_closing_date() {
    let term = "benefit=term mortality=0.01 lapse=0.2 reserve=none";
    let sold = "issue_age=30 term=2 sum_assured=1000 premium=15";
    // A thousand were sold half a year ago, and each year's profit is the premium with interest less claims of 10.
    let (left, deaths) = (1000.0 * 0.792_f64.sqrt(), 1000.0 * (1.0 - 0.99_f64.sqrt()));
    let inputs = closing(NET_ASSETS).settings("earned_rate= risk_discount_rate=").product("T", term);
    let inputs = inputs.point("2", "T", &format!("{sold} issue_date=2025-07-01 count={left}"));
    let profit = AFTER_TAX * (15.0 * 1.04 - 10.0);
    let results = movement(&opening().settings("earned_rate= risk_discount_rate="), &inputs);
    assert_within("vnb", results.total("vnb"), profit * (1000.0 / 1.04 + 792.0 / 1.04 / 1.04), 1e-7);
    assert_line(
        &results,
        "new_business_value",
        [AFTER_TAX * 1000.0 * (15.0 * 1.04 - deaths), 0.0, left * profit / 1.04],
    );
    assert_line(&results, "experience_variances", [0.0; 3]);
}

#[test]
fn a_previous_valuation_or_actual_that_cannot_be_right_is_refused_at_its_cell() {
    let (good, actuals) = (closing(NET_ASSETS), |rows: &str| {
        closing(NET_ASSETS).sheet("Actuals", &format!("item,product,amount\n{rows}"))
    });
    let cases = [
        (opening(), good.clone().settings("previous=../2024"), "cell B10: the previous valuation cannot be opened"),
        (opening(), good.clone().settings("previous=."), "circular"),
        (opening().settings("previous=../2026"), good.clone(), "circular"),
        (opening().settings("valuation_date=2027-01-01"), good.clone(), "not earlier"),
        (opening().settings("currency=USD"), good.clone(), "currency is USD"),
        (opening().settings("valuation_date=2025-07-01"), good.clone(), "not a whole number of steps"),
        (opening().settings("valuation_date=2025-01-20"), good.clone(), "whole months"),
        (opening().product("P", "lapse=7"), good.clone(), "in the previous valuation: Products.csv"),
        (opening().point("1", "P", "sum_assured="), good.clone(), "sum_assured is missing"),
        (opening(), good.clone().product("P", "previous_name=Q"), "no product named \"Q\""),
        (opening(), actuals("premium,,1"), "cell A2"),
        (opening(), actuals("expenses,Q,1"), "cell B2"),
        (opening(), actuals("dividends,P,1"), "belongs to the whole company"),
        (opening(), actuals("expenses,,-1"), "positive amount"),
        (opening(), actuals("equity_return,,7"), "such as 4.5%"),
        (opening(), actuals("expenses,,1\nexpenses,P,1"), "cell C3: expenses is given twice"),
    ];
    for (opening, closing, message) in cases {
        let outcome = embedval("check", write(&opening, &closing).path().join("2026"), &[]);
        assert!(outcome.status == Some(1) && outcome.stderr.contains(message), "{message}: {}", outcome.stderr);
    }
}

#[test]
fn a_shock_lapse_that_is_pending_at_the_closing_date_is_not_expected_to_have_happened() {
    let shocked = |inputs: Inputs| {
        inputs.product("P", "shock_lapse=0.3 shock_lapse_year=3").point("1", "P", "issue_date=2023-04-01")
    };
    let results = movement(&shocked(opening()), &shocked(closing(NET_ASSETS)));
    assert_within("experience", booked(&results, "experience_variances", "vif"), 0.0, 1e-7);
}
