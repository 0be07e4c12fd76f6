//! Which line of the movement a cause lands in, on closing data that are typed and not rolled.

use tempfile::TempDir;

use crate::builder::Inputs;
use crate::movement::{line, movement};
use crate::program::{Written, embedval};
use crate::tolerance::{assert_close, assert_within};

/// Five years are left of a paid-up endowment, reserved at 2% with no mortality.
pub(super) fn endowments() -> Inputs {
    let terms = "benefit=endowment mortality=0 reserve_mortality=0 technical_rate=0.02 premium_frequency=single";
    let inputs = Inputs::new().settings("tax_rate=0.25 cost_of_capital=0").product("P", terms);
    inputs.point("1", "P", "issue_age=40 issue_date=2020-01-01 term=10 sum_assured=1000 count=100")
}

pub(super) fn funds() -> Inputs {
    let terms = "family=account crediting=fund equity_share=1 mortality=0 fund_charge=0.01 premium_frequency=single";
    let inputs = Inputs::new().settings("cost_of_capital=0 scenarios=0").product("U", terms);
    inputs.point("1", "U", "issue_age=40 issue_date=2020-01-01 term=7 account_value=1000 count=100")
}

pub(super) fn later(inputs: Inputs) -> Inputs {
    inputs.settings("valuation_date=2026-01-01")
}

pub(super) fn actuals(inputs: Inputs, rows: &str) -> Inputs {
    inputs.sheet("Actuals", &format!("item,product,amount\n{rows}"))
}

/// The lines that a cause could land in. Any that is not `named` must be zero.
#[track_caller]
pub(super) fn assert_only(results: &Written, named: &[(&str, f64)]) {
    let names = "new_business_value experience_variances assumption_changes other_operating_variance economic_variances other_non_operating_variance";
    for name in names.split(' ') {
        assert_within(name, line(results, name), named.iter().find(|own| own.0 == name).map_or(0.0, |own| own.1), 1e-6);
    }
}

pub(super) fn said(opening: &Inputs, closing: &Inputs) -> String {
    let folder = TempDir::new().unwrap();
    let previous = opening.write();
    closing.clone().setting("previous", previous.path().to_str().unwrap()).write_to(folder.path());
    embedval("run", folder.path(), &[]).stderr
}

#[test]
fn the_user_says_whether_a_change_of_reserving_basis_is_operating() {
    let opening = endowments().product("P", "capital_per_reserve=0.05");
    let cases = [
        ("technical_rate=0", "reserve_basis_change", "assumption_changes"),
        ("reserve=none", "reserve_basis_change", "other_operating_variance"),
        ("capital_per_reserve=0.1", "capital_basis_change", "other_operating_variance"),
    ];
    for (change, setting, operating) in cases {
        let closing = later(opening.clone()).product("P", change);
        let imposed = movement(&opening, &closing);
        let amount = line(&imposed, "other_non_operating_variance");
        assert!(amount.abs() > 5.0, "{change}");
        assert_only(&imposed, &[("other_non_operating_variance", amount)]);
        assert_only(&movement(&opening, &closing.setting(setting, "operating")), &[(operating, amount)]);
    }
}

#[test]
fn a_basis_lands_in_the_same_line_from_a_column_as_from_its_product() {
    let opening = endowments().product("P", "expense_per_policy=10 expense_inflation=0 capital_per_reserve=0.05");
    for (before, after, name) in [
        ("expense_inflation=0", "expense_inflation=0.05", "economic_variances"),
        ("expense_per_policy=10", "expense_per_policy=20", "assumption_changes"),
        ("technical_rate=0.02", "technical_rate=0", "other_non_operating_variance"),
    ] {
        let amount = line(&movement(&opening, &later(opening.clone()).product("P", after)), name);
        assert!(amount.abs() > 5.0, "{after}");
        for opening in [opening.clone(), opening.clone().point("1", "P", before)] {
            assert_only(&movement(&opening, &later(opening.clone()).point("1", "P", after)), &[(name, amount)]);
        }
    }
}

#[test]
fn new_business_bears_its_cost_of_risk_where_capital_is_given_by_year() {
    let opening =
        endowments().settings("cost_of_capital=0.06").sheet("Risks", "year,risk_capital\n1,900\n2,800\n3,700");
    let closing = later(opening.clone()).product("T", "benefit=term mortality=0.01 reserve=none");
    let closing = closing.point("2", "T", "issue_age=40 issue_date=2026-01-01 term=5 sum_assured=100000 premium=1500");
    let results = movement(&opening, &closing.sheet("Risks", "year,risk_capital\n1,1800\n2,700"));
    let (vnb, cost) = (results.total("vnb"), results.total("vnb_crnhr"));
    assert!(cost > 50.0);
    assert_only(&results, &[("new_business_value", vnb), ("assumption_changes", cost - 0.06 * 1000.0 / 1.04)]);
}

#[test]
fn an_overrun_on_selling_is_in_the_new_business_line_alone() {
    let closing = later(endowments()).product("T", "benefit=term mortality=0 reserve=none expense_at_issue=100");
    for (issued, growth) in [("2025-01-01", 1.04), ("2026-01-01", 1.0)] {
        let closing = closing.clone().point(
            "2",
            "T",
            &format!("issue_age=40 issue_date={issued} term=5 sum_assured=1000 premium=150"),
        );
        let results = movement(&endowments(), &actuals(closing, "acquisition_expenses,T,400"));
        assert_close("vnb", results.total("vnb"), 0.75 * (150.0 * (1.0 - 1.04_f64.powi(-5)) / (0.04 / 1.04) - 400.0));
        assert_only(&results, &[("new_business_value", growth * results.total("vnb"))]);
    }
}

#[test]
fn debt_is_expected_to_cost_its_yield_and_the_assets_that_it_funds_to_earn() {
    let reserve = 100_000.0 / 1.02_f64.powi(5);
    let price = |years: i32| 50_000.0 * (1.0 + 0.02 * (1.0 - 1.05_f64.powi(-years)) / 0.05);
    let with = |inputs: Inputs, cash: f64, debt: String| {
        let rows = format!("cash,{cash},{cash},,,\ndebt,50000,{debt}");
        inputs
            .settings("tax_rate=0")
            .sheet("Assets", &format!("type,book_value,market_value,coupon,maturity,duration\n{rows}"))
    };
    let year = |[then, now]: [String; 2], paid: f64, rows: &str| {
        let closing = with(later(endowments()), 1.04 * (reserve + 80_000.0) - paid, now);
        let rows = format!("investment_income,,{}\n{rows}", 0.04 * (reserve + 80_000.0));
        movement(&with(endowments(), reserve + 80_000.0, then), &actuals(closing, &rows))
    };
    let (fixed, floating) =
        ([10, 9].map(|years| format!("{},7%,{years},", price(years))), ["50000,,,0"; 2].map(String::from));
    let cases = [
        (year(fixed.clone(), 3500.0, ""), 0.01 * price(10), 0.0),
        (year(fixed, 3600.0, "debt_interest,,3600"), 0.01 * price(10), -100.0),
        (year(floating.clone(), 2000.0, ""), 0.0, 0.0),
        (year(floating, 2750.0, "debt_interest,,2750"), 750.0, 0.0),
    ];
    for (results, above_reference, variance) in cases {
        assert_only(&results, &[("economic_variances", variance)]);
        assert_close(
            "expected",
            line(&results, "expected_contribution_reference_rate"),
            0.04 * line(&results, "opening_mcev") - above_reference,
        );
    }
}

#[test]
fn policyholders_share_of_a_gain_is_not_the_shareholders() {
    let value = |market_value: f64, share: &str| {
        let assets = format!(
            "type,backs,book_value,market_value,duration\nbond,reserves,100000,{market_value},5\nequity,,0,500,"
        );
        endowments().setting("gains_to_policyholders", share).sheet("Assets", &assets).value().total("mcev")
    };
    assert_close("a gain", value(120_000.0, "") - value(120_000.0, "90%"), 0.75 * 18_000.0);
    assert_close("a loss", value(90_000.0, ""), value(90_000.0, "90%"));
}

#[test]
fn a_fall_with_nothing_to_tell_of_it_is_economic_whatever_the_ids_and_is_warned_of() {
    // One charge of 1% is still to come.
    let fall = 0.01 * 100.0 * (700.0 - 1040.0 * 0.99);
    let same = later(funds()).point("1", "U", "account_value=700");
    let renumbered = same.clone().sheet("Model points", "policy_id,product,issue_age,issue_date,term,account_value,count\nA,U,40,2020-01-01,7,600,50\nB,U,40,2020-01-01,7,800,50");
    for closing in [same, renumbered] {
        assert_only(&movement(&funds(), &closing), &[("economic_variances", fall)]);
        assert!(said(&funds(), &closing).contains("cannot tell the market from experience"));
        assert!(!said(&funds(), &actuals(closing, "fund_income,U,-29293")).contains("cannot tell"));
    }
}

#[test]
fn the_flows_that_are_given_are_experience_even_with_no_return_or_income() {
    let closing = later(funds()).point("1", "U", "account_value=823.68");
    let results = movement(&funds(), &actuals(closing.clone(), "surrender_claims,U,20592"));
    assert_only(&results, &[("experience_variances", -205.92)]);
    // The year's charge on what was drawn is not known, and is 1% of it.
    let results = movement(&funds(), &actuals(closing, "withdrawals,U,20000"));
    assert_within("withdrawals", line(&results, "experience_variances"), -205.92, 2.1);
}

#[test]
fn an_income_that_the_returns_cannot_give_is_followed() {
    let closing = later(funds()).point("1", "U", "account_value=792");
    let results = movement(&funds(), &actuals(closing, "equity_return,,-10%\nfund_income,U,-20000"));
    assert_only(&results, &[("economic_variances", 0.01 * 100.0 * (800.0 - 1040.0) * 1.99)]);
}

#[test]
fn a_fall_that_comes_after_a_sale_in_mid_year_is_economic() {
    // Equity stands still for half a year, and then loses a fifth. The new policies were sold in between.
    let opening = funds()
        .settings("time_step=quarterly")
        .product("U", "fund_charge=0")
        .point("1", "U", "term=10")
        .product("U", "maturity_guarantee=2 premiums_paid=1000");
    let closing = later(opening.clone()).point("1", "U", "account_value=800");
    let closing =
        closing.point("2", "U", "issue_age=40 issue_date=2025-07-01 term=5 premium=1000 account_value=800 count=50");
    let (guarantee, fall) = (
        50.0 * (1000.0 - 2000.0 / 1.04_f64.powi(5)),
        100.0 * (800.0 - 1040.0) + 50.0 * (800.0 - 1000.0 * 1.04_f64.sqrt()),
    );
    for rows in [
        "equity_return,,-20%",
        "fund_income,U,-30000",
        "equity_return,,-20%\nfund_income,U,-30000\nwithdrawals,U,0\npremiums,U,50000",
    ] {
        let results = movement(&opening, &actuals(closing.clone(), rows));
        assert_only(&results, &[("new_business_value", guarantee * 1.04_f64.sqrt()), ("economic_variances", fall)]);
    }
}

#[test]
fn an_index_credit_above_its_budget_is_economic() {
    let terms = "crediting=indexed equity_share= fund_charge=0 planned_rate=0.02";
    let opening = funds().settings("equity_volatility=20%").product("U", terms);
    let closing = later(opening.clone()).point("1", "U", "account_value=1035");
    // The options paid for it, and the insurer keeps 1.92% of the account in the year that is left.
    let gain = 100.0 * (1035.0 - 1020.8) * (1.04 - 1.0208) / 1.04;
    for rows in ["fund_income,U,1500", "interest_credited,U,3500", "fund_income,U,1500\ninterest_credited,U,3500"] {
        assert_only(&movement(&opening, &actuals(closing.clone(), rows)), &[("economic_variances", gain)]);
    }
    assert!(said(&opening, &closing).contains("give its own interest_credited"));
}

#[test]
fn a_policy_issued_on_the_opening_date_is_not_new_because_its_id_has_changed() {
    let opening = endowments().point("1", "P", "issue_date=2025-01-01 premium=900");
    let closing = later(opening.clone()).sheet(
        "Model points",
        "policy_id,product,issue_age,issue_date,term,sum_assured,count,premium\nX,P,40,2025-01-01,10,1000,100,900",
    );
    assert_only(&movement(&opening, &closing), &[]);
}
