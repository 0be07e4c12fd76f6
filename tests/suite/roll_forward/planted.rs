//! One change at a time is planted in a rolled-forward valuation, and lands on its own line.

use super::{Periods, Results, company};

const SETTINGS: &str = "closing/Settings.csv";
const PRODUCTS: &str = "closing/Products.csv";
const POINTS: &str = "closing/Model points.csv";
const ACTUALS: &str = "closing/Actuals.csv";
const AFTER_TAX: f64 = 0.8;

fn number(periods: &Periods, file: &str, key: &str, heading: &str) -> f64 {
    periods.cell(file, key, heading).parse().unwrap()
}

fn add_net_assets(periods: &Periods, amount: f64) {
    let net_assets = number(periods, SETTINGS, "net_assets", "value") + amount;
    periods.set(SETTINGS, "net_assets", &format!("value={net_assets}"));
}

/// `plant` is given the results as they would have been. The line must hold the whole change in MCEV, which is returned.
#[track_caller]
fn lands_in(line: &str, plant: impl FnOnce(&Periods, &Results)) -> (f64, Results, Periods) {
    let periods = Periods::rolled(&company("annual"));
    let expected = periods.run("closing", &["--base-only"]);
    let without = expected.figure("total", "mcev");
    plant(&periods, &expected);
    let results = periods.run("closing", &[]);
    results.assert_surprises_only_in(&[line], line);
    let change = results.line(line, "mcev");
    results.assert_amount(line, change, results.figure("total", "mcev") - without);
    (change, results, periods)
}

/// The causes on a line that moved the MCEV.
fn causes(results: &Results, line: &str) -> Vec<String> {
    let mut rows = results.rows("movement-detail.csv");
    // Other products move the annuities' share of the diversified risk capital, and all their experience is mortality.
    rows.retain(|row| &row["product"] != "ANNUITY");
    let moved = rows.iter().filter(|row| &row["line"] == line && row.number("mcev").abs() > 1e-6);
    let mut causes: Vec<String> = moved.map(|row| row["cause"].into()).collect();
    causes.sort();
    causes.dedup();
    causes
}

#[test]
fn more_lapses_in_the_data_are_an_experience_variance() {
    let (change, results, _periods) = lands_in("experience_variances", |periods, expected| {
        for id in ["TERM1", "LINKED1"] {
            periods.set(POINTS, id, &format!("count={}", 0.8 * number(periods, POINTS, id, "count")));
        }
        // Units are paid out of their fund. A term policy is paid nothing, so any reserve is set free.
        let points = expected.rows("model-points.csv");
        let reserve = points.iter().find(|row| &row["policy_id"] == "TERM1").unwrap().number("statutory_reserve");
        add_net_assets(periods, AFTER_TAX * 0.2 * reserve);
        periods.set(ACTUALS, "surrender_claims", "product=TERM amount=0");
    });
    assert!(change < 0.0, "{change}");
    assert_eq!(causes(&results, "experience_variances"), ["Persistency"]);
}

#[test]
fn a_new_lapse_assumption_is_an_assumption_change() {
    let (change, results, _periods) =
        lands_in("assumption_changes", |periods, _| periods.set(PRODUCTS, "lapse", "TERM=0.1 LINKED=0.12"));
    assert!(change < 0.0, "{change}");
    assert_eq!(causes(&results, "assumption_changes"), ["lapse"]);
}

#[test]
fn a_moved_curve_is_an_economic_variance() {
    let lower = |table: &mut Vec<Vec<String>>| {
        table[1..].iter_mut().for_each(|row| row[1] = (row[1].parse::<f64>().unwrap() - 0.01).to_string());
    };
    let (change, ..) = lands_in("economic_variances", |periods, _| periods.edit("closing/Curve.csv", lower));
    assert!(change < 0.0, "{change}");
}

#[test]
fn a_new_tax_rate_is_a_non_operating_variance() {
    let (change, ..) =
        lands_in("other_non_operating_variance", |periods, _| periods.set(SETTINGS, "tax_rate", "value=0.3"));
    assert!(change < 0.0, "{change}");
}

#[test]
fn a_dividend_is_a_closing_adjustment() {
    let (_, results, _periods) = lands_in("closing_adjustments", |periods, _| {
        periods.set(ACTUALS, "dividends", "amount=2500");
        add_net_assets(periods, -2500.0);
    });
    results.assert_amount("the dividend", results.line("closing_adjustments", "free_surplus"), -2500.0);
}

#[test]
fn an_expense_overrun_is_an_experience_variance() {
    let (change, results, _periods) = lands_in("experience_variances", |periods, _| {
        let flows = periods.run("opening", &["--base-only"]).rows("cashflows.csv");
        let expected: f64 = flows.iter().filter(|row| &row["step"] == "1").map(|row| row.number("expenses")).sum();
        periods.set(ACTUALS, "expenses", &format!("amount={}", expected + 1000.0));
        add_net_assets(periods, -AFTER_TAX * 1000.0);
    });
    results.assert_amount("the overrun", change, -AFTER_TAX * 1000.0);
    assert_eq!(causes(&results, "experience_variances"), ["Expenses"]);
}

#[test]
fn policies_issued_on_the_closing_date_add_their_value_of_new_business() {
    let (change, results, _periods) = lands_in("new_business_value", |periods, _| {
        let policy = "count=20 issue_age=50 issue_date=2026-12-31 term=5";
        periods.set(POINTS, "new1", &format!("product=TERM {policy} sum_assured=20000 premium=450"));
        periods.set(POINTS, "new2", &format!("product=LINKED {policy} premium=10000"));
    });
    assert!(change > 0.0 && results.figure("total", "vnb") > 0.0, "{change}");
}

#[test]
fn a_new_product_sold_in_the_period_is_new_business_with_its_profit_so_far() {
    lands_in("new_business_value", |periods, _| {
        for (parameter, value) in [("benefit", "term"), ("reserve", "none"), ("mortality", "0.01"), ("lapse", "0.1")] {
            periods.set(PRODUCTS, parameter, &format!("FRESH={value}"));
        }
        periods.set(PRODUCTS, "expense_per_policy", "FRESH=25");
        // Of 100 sold, nine months' deaths and lapses have gone.
        let (left, deaths) = (100.0 * 0.891_f64.powf(0.75), 100.0 * (1.0 - 0.99_f64.powf(0.75)));
        let policy = "issue_age=50 issue_date=2026-03-31 term=5 sum_assured=20000 premium=400";
        periods.set(POINTS, "new", &format!("product=FRESH count={left} {policy}"));
        add_net_assets(periods, AFTER_TAX * (100.0 * (400.0 - 25.0) * (1.045 - 0.001) - deaths * 20000.0));
    });
}
