//! Premiums that are due on the valuation date, and have been received.

use std::fs;

use tempfile::TempDir;

use super::warnings;
use crate::builder::Inputs;
use crate::movement::line;
use crate::program::{embedval, run};
use crate::tolerance::{assert_close, assert_within};

const TRADITIONAL: &str = "sum_assured=10000 reserve_mortality=0.02 technical_rate=0.02";
const ACCOUNT: &str = "family=account premium_load=0.05 policy_fee=20";

fn products() -> [String; 6] {
    [
        format!("benefit=endowment profit_share=0.9 charge_per_premium=0.05 {TRADITIONAL}"),
        format!("benefit=endowment reserve=net_premium premium_frequency=monthly {TRADITIONAL}"),
        format!("benefit=term reserve=xxx {TRADITIONAL}"),
        format!("benefit=immediate_annuity {TRADITIONAL}"),
        format!("{ACCOUNT} pricing_spread=0.01 sum_assured=10000 cost_of_insurance=0.02"),
        format!("{ACCOUNT} crediting=fund fund_charge=0.01 maturity_guarantee=1.3 premium_frequency=quarterly"),
    ]
}

/// A premium of 1,000 leaves 960 after its commission and expense. With `is_received` that is in the assets.
fn company(step: &str, terms: &str, year: i32, is_received: bool) -> Inputs {
    let is_due = year == 2025 || !terms.contains("annuity");
    let (paid, before) = (f64::from(is_received && is_due), f64::from(2025 - year) * 1000.0);
    let cash = 500_000.0
        + paid * (960.0 - if year == 2025 { 70.0 } else { 0.0 } - if terms.contains("=fund") { 950.0 } else { 0.0 });
    let state = format!("account_value={} premiums_paid={}", before + 950.0 * paid, before + 1000.0 * paid);
    Inputs::new()
        .settings(&format!("time_step={step} cost_of_capital=0 scenarios=0"))
        .setting("valuation_date_premiums", if is_received { "received" } else { "to_come" })
        .product(
            "P",
            &format!("mortality=0.01 lapse=0.05 commission=0.03 expense_per_premium=0.01 expense_at_issue=70 {terms}"),
        )
        .point("1", "P", &format!("issue_age=50 issue_date={year}-01-01 term=9 premium=1000"))
        .point("1", "P", if terms.contains("account") { &state } else { "" })
        .sheet("Assets", &format!("type,book_value,market_value\ncash,{cash},{cash}"))
}

#[test]
fn a_premium_is_worth_the_same_in_the_assets_as_still_to_come() {
    for (step, year) in [("annual", 2025), ("annual", 2022), ("monthly", 2025), ("monthly", 2022)] {
        for terms in products() {
            let [to_come, received] = [false, true].map(|is_received| company(step, &terms, year, is_received).value());
            assert_close(
                &format!("{terms} from {year} in {step} steps"),
                received.total("mcev"),
                to_come.total("mcev"),
            );
            if year == 2025 {
                assert_close(&terms, received.total("vnb"), to_come.total("vnb"));
                assert_close(&terms, received.total("pv_premiums"), to_come.total("pv_premiums") - 1000.0);
            }
        }
    }
}

#[test]
fn the_reserve_is_that_after_the_premium() {
    let terms = "benefit=endowment sum_assured=10000 reserve_mortality=0 charge_per_premium=0.05";
    assert_close(
        "reserve",
        company("annual", terms, 2022, true).value().total("statutory_reserve"),
        10_000.0 - 5.0 * 950.0,
    );
}

#[test]
fn a_year_that_goes_as_expected_has_no_variance_whichever_way_either_date_has_it() {
    for (terms, year) in products().iter().zip([2022, 2025, 2022, 2025, 2025, 2022]) {
        let folder = TempDir::new().unwrap();
        let path = |name: &str| folder.path().join(name);
        for (name, is_received) in [("to_come", false), ("received", true)] {
            fs::create_dir(path(name)).unwrap();
            company("quarterly", terms, year, is_received).write_to(&path(name));
            let next = path(&format!("after_{name}"));
            assert_eq!(embedval("roll-forward", path(name), &["--to", next.to_str().unwrap()]).status, Some(0));
        }
        for (closing, opening) in [("received", "received"), ("received", "to_come"), ("to_come", "received")] {
            let results = run(path(&format!("after_{closing}")), &["--set", &format!("previous=../{opening}")]);
            for name in ["experience_variances", "economic_variances", "other_operating_variance"] {
                assert_within(&format!("{name} of {terms}, {opening} then {closing}"), line(&results, name), 0.0, 1e-6);
            }
            assert_close(terms, line(&results, "closing_mcev"), 1.04 * line(&results, "opening_mcev"));
        }
    }
}

#[test]
fn only_a_premium_that_may_be_counted_twice_is_warned_of() {
    let inputs = company("monthly", &products()[0], 2022, false).settings("gains_to_policyholders=0");
    let is_warned = |inputs: Inputs| warnings(&inputs).contains("due on the valuation date");
    let blank = inputs.clone().settings("valuation_date_premiums=");
    assert!(is_warned(blank.clone()) && !is_warned(inputs));
    for other in ["issue_date=2022-02-01", "issue_date=2021-12-31", "premium_term=3"] {
        assert!(!is_warned(blank.clone().point("1", "P", other)), "{other}");
    }
}
