//! `embedval price`, against examples small enough to work by hand.

use std::collections::BTreeMap;

use crate::builder::Inputs;
use crate::program::{Outcome, embedval, repository, rows};
use crate::tolerance::{assert_close, assert_within};

struct Priced(BTreeMap<(String, String), f64>, Outcome);

impl Priced {
    fn get(&self, scope: &str, measure: &str) -> Option<f64> {
        self.0.get(&(scope.into(), measure.into())).copied()
    }

    #[track_caller]
    fn of(&self, scope: &str, measure: &str) -> f64 {
        self.get(scope, measure).unwrap_or_else(|| panic!("{scope} has no {measure}: {:?}", self.1))
    }

    #[track_caller]
    fn has(&self, expected: &[(&str, f64)]) {
        expected.iter().for_each(|(measure, value)| assert_close(measure, self.of("P", measure), *value));
    }
}

#[track_caller]
fn price(inputs: &Inputs, options: &[&str]) -> Priced {
    let folder = inputs.write();
    let outcome = embedval("price", folder.path(), options);
    assert!(outcome.status == Some(0) && !outcome.stderr.contains("Check failed"), "{outcome:?}");
    let rows = rows(&folder.path().join("pricing/pricing.csv"));
    Priced(
        rows.iter().map(|row| ((row["scope"].into(), row["measure"].into()), row.number("value"))).collect(),
        outcome,
    )
}

/// Two years' cover of 1,000 for 100 a year, with no reserve. It costs 120 to issue, and needs capital of 20.
fn term() -> Inputs {
    Inputs::new()
        .settings("tax_rate=0.2 earned_rate=0.05 risk_discount_rate=0.1")
        .product("P", "benefit=term mortality=0.01 reserve=none expense_at_issue=120 capital_per_sum_at_risk=0.02")
        .point("1", "P", "issue_age=40 issue_date=2025-01-01 term=2 sum_assured=1000 premium=100")
}

fn annuity(design: &str) -> Inputs {
    Inputs::new()
        .settings("tax_rate=0.2 earned_rate=0.05 risk_discount_rate=0.1")
        .product("P", "family=account mortality=0.01 lapse=0.03 premium_frequency=single capital_per_reserve=0.04")
        .product("P", design)
        .point("1", "P", "issue_age=60 issue_date=2025-01-01 term=8 premium=1000")
}

fn declared() -> Inputs {
    annuity("crediting=declared crediting_base=1Y pricing_spread=0.01 commission=0.03")
}

fn variable() -> Inputs {
    annuity("crediting=fund equity_share=1 fund_charge=0.01 maturity_guarantee=1 rider_fee=0.005 commission=0.03")
        .settings("scenarios=64 equity_volatility=0.15")
}

#[test]
fn a_two_year_term_policy_has_the_measures_worked_by_hand() {
    let (first, second) = (-20.0 * 1.05 - 10.0, 0.99 * (105.0 - 10.0));
    let (profit, premiums) = (first / 1.05 + second / 1.1025, 100.0 + 99.0 / 1.05);
    // The first year's loss is funded at issue, so its end brings only the capital's interest and release.
    let (c, b, a): (f64, f64, f64) = (0.8 * first / 1.05 - 20.0, 0.8 + 0.2, 0.8 * second + 19.8 * 1.04);
    let discount = (-b + (b * b - 4.0 * a * c).sqrt()) / (2.0 * a);
    let capital = |rate: f64| 20.0 / rate + 19.8 / (rate * rate);
    let market = 0.8 * ((-20.0 * 1.04 - 10.0) / 1.04 + 0.99 * 94.0 / 1.0816);
    // Claims 15% higher, and so fewer second premiums; the capital runs off with the claims.
    let liability = |q: f64| 1000.0 * q / 1.04 + (1.0 - q) * (1000.0 * q / 1.0816 - 100.0 / 1.04);
    let still_to_pay = 9.9 / 1.04 / (10.0 / 1.04 + 9.9 / 1.0816);
    let crnhr = 0.06 * (liability(0.0115) - liability(0.01)) * (1.0 / 1.04 + still_to_pay / 1.0816);
    let priced = price(&term(), &[]);
    priced.has(&[
        ("irr", 1.0 / discount - 1.0),
        ("strain", -c),
        ("payback_year", 2.0),
        ("premium_margin", profit / premiums),
        ("tev_at_earned_rate", 0.8 * profit - 0.01 * capital(1.05)),
        ("tev_at_risk_discount_rate", 0.8 * (first / 1.1 + second / 1.21) - 0.06 * capital(1.1)),
        ("bridge_investment_spread", market - 0.8 * profit),
        ("mcvnb", market - 0.008 * capital(1.04) - crnhr),
        ("mcvnb_balance_sheet", market - 0.008 * capital(1.04) - crnhr),
    ]);
    assert_eq!(priced.get("P", "return_on_assets"), None);
    let docs = std::fs::read_to_string(repository("docs/pricing.md")).unwrap();
    priced.0.keys().for_each(|(_, measure)| assert!(docs.contains(&format!("`{measure}`")), "{measure}"));
}

#[test]
fn an_account_with_a_spread_and_no_costs_returns_the_spread_on_its_assets() {
    let inputs = declared().product("P", "commission=0 mortality=0 lapse=0").point("1", "P", "term=2");
    let priced = price(&inputs.settings("market_risk_per_reserve=0.1"), &[]);
    let cost_of_risk = priced.of("P", "crnhr") + 0.06 * 0.1 * (1000.0 / 1.05 + 1040.0 / 1.1025);
    priced.has(&[("return_on_assets", 0.01), ("cost_of_total_risk", cost_of_risk)]);
}

#[test]
fn a_reserve_needed_at_issue_is_charged_to_the_new_business() {
    let inputs = Inputs::one_policy().point("1", "P", "term=1 premium=500");
    assert!(inputs.value().total("statutory_reserve") > 400.0);
    price(&inputs, &[]).has(&[("mcvnb_pvfp", 500.0 - 1000.0 / 1.04), ("strain", 1000.0 / 1.03 - 500.0)]);
}

#[test]
fn a_mix_of_assets_earns_its_own_return() {
    price(&term().settings("equity_earned_rate=0.09").product("P", "equity_share=0.5"), &[])
        .has(&[("mean_earned_rate", 0.07)]);
}

#[test]
fn no_rate_of_return_and_several_are_said_to_be_so() {
    let free = term().product("P", "expense_at_issue=0 capital_per_sum_at_risk=0");
    let none = price(&free, &[]);
    assert!(none.get("P", "irr").is_none() && none.of("P", "irr_count") == 0.0 && none.1.stdout.contains("none"));
    // With no interest, tax or deaths until the last year, the earnings are -100, 0, 400 and -305.
    let inputs = free.settings("tax_rate=0 earned_rate=0").product("P", "mortality=Deaths expense_at_issue=500");
    let inputs = inputs.sheet("Deaths", "age,rate\n40,0\n41,0\n42,0.705").point("1", "P", "term=3 premium=400");
    let several = price(&inputs, &[]);
    assert!(several.get("P", "irr").is_none() && several.1.stdout.contains("several"));
    for root in ["irr_1", "irr_2"] {
        let v = 1.0 / (1.0 + several.of("P", root));
        assert_close(root, -100.0 + 400.0 * v * v - 305.0 * v * v * v, 0.0);
    }
}

#[test]
fn solved_values_put_back_hit_the_target() {
    for (inputs, parameter, measure, target) in [
        (term(), "premium", "irr", 0.15),
        (Inputs::one_policy(), "premium", "premium_margin", 0.05),
        (declared(), "pricing_spread", "irr", 0.12),
        (variable(), "rider_fee", "mcvnb", 0.0),
    ] {
        let solved = price(&inputs, &["--solve", parameter, "--target", &format!("{measure}={target}")]);
        let change = solved.1.stdout.lines().find_map(|line| line.strip_prefix("Solved: ")).unwrap();
        for priced in [&solved, &price(&inputs, &["--set", change])] {
            assert_within(change, priced.of("P", measure), target, 1e-8);
        }
    }
}

#[test]
fn a_margin_of_nothing_is_the_premium_of_equivalence() {
    let solved = price(&term(), &["--solve", "premium", "--target", "premium_margin=0"]);
    assert_close(
        "premium",
        solved.of("1", "solved_premium"),
        (120.0 + 10.0 / 1.05 + 9.9 / 1.1025) / (1.0 + 0.99 / 1.05),
    );
}

#[test]
fn what_cannot_be_solved_is_an_error_and_writes_nothing() {
    for (options, status, words) in [
        ("--solve premium --target premium_margin=99%", 1, "to 10 times, which gives 92.87%"),
        ("--solve rider_fee --target irr=10%", 1, "the product has no rider_fee"),
        ("--product Q", 1, "no product named \"Q\""),
        ("--solve premium --target irr=12", 2, "type 12%"),
        ("--solve term --target irr=12%", 2, "not a rate or an amount"),
        ("--solve premium", 2, "--target"),
    ] {
        let folder = term().write();
        let outcome = embedval("price", folder.path(), &options.split(' ').collect::<Vec<_>>());
        assert!(outcome.status == Some(status) && outcome.stderr.contains(words), "{options}: {outcome:?}");
        assert!(!folder.path().join("pricing").exists());
    }
}

#[test]
fn only_new_points_are_priced_and_each_scope_stands_alone() {
    let alone = price(&term(), &[]).of("P", "mcvnb");
    let old = "issue_age=40 issue_date=2024-01-01 term=2 sum_assured=1000 premium=100";
    assert_close("beside business in force", price(&term().point("2", "P", old), &[]).of("P", "mcvnb"), alone);
    let taken_back = price(&term().point("1", "P", old), &[]);
    assert!(taken_back.1.stdout.contains("taken back to issue"));
    assert_close("taken back", taken_back.of("P", "mcvnb"), alone);
    let both = term()
        .product("Q", "benefit=pure_endowment mortality=0.05 reserve_mortality=0.05 technical_rate=0.02")
        .point("2", "Q", "issue_age=70 issue_date=2025-01-01 term=5 sum_assured=1000");
    assert_close("beside another product", price(&both, &[]).of("P", "mcvnb"), alone);
    assert_close("by policy", price(&both, &["--by", "policy"]).of("1", "mcvnb"), alone);
    assert_eq!(price(&both, &["--product", "Q"]).get("P", "mcvnb"), None);
}

#[test]
fn the_views_agree_with_each_other_and_with_a_valuation_on_scenarios() {
    let inputs = variable().settings("real_world_scenarios=64 investment_expense=0.002 time_step=quarterly");
    let (priced, valued) = (price(&inputs, &[]), inputs.value());
    assert!(priced.of("P", "real_world_tvog") > 0.0 && priced.1.stdout.contains("mean path"));
    priced.has(&[("mcvnb", valued.total("vif")), ("mcvnb_balance_sheet", valued.total("vif"))]);
}

#[test]
fn an_annuity_in_arrears_taken_back_to_issue_owes_nothing_at_once() {
    let inputs = Inputs::new()
        .product("P", "benefit=immediate_annuity annuity_timing=arrears annuity_frequency=annual")
        .product("P", "mortality=0 reserve=none")
        .point("1", "P", "issue_age=70 issue_date=2024-03-15 term=2 sum_assured=100 premium=200");
    price(&inputs, &[]).has(&[("mcvnb_pvfp", 200.0 - 100.0 / 1.04 - 100.0 / 1.0816)]);
}

#[test]
fn real_world_scenarios_credit_the_spread_that_the_assets_earn() {
    let still = "real_world_scenarios=4 real_world_short_yield=0.04 real_world_slope=0 real_world_curvature=0 \
        real_world_short_volatility=0 real_world_slope_volatility=0 real_world_curvature_volatility=0 \
        real_world_spread=0.012 real_world_defaults=0.002 real_world_spread_volatility=0";
    let lapses = "dynamic_lapse=rate_gap dynamic_lapse_factor=0.05";
    let book = "crediting_base=book_yield book_yield=0.03 book_turnover_years=4";
    for inputs in [declared().product("P", lapses), declared().product("P", book)] {
        let (at_earned_rate, on_scenarios) = (price(&inputs, &[]), price(&inputs.settings(still), &[]));
        on_scenarios.has(&["interest_margin", "tev_at_earned_rate"].map(|name| (name, at_earned_rate.of("P", name))));
    }
}

#[test]
fn the_reserve_margin_is_the_change_in_the_account_less_the_change_in_the_reserve() {
    let terms = "crediting=declared pricing_spread=0.01 reserve=factors reserve_factor=0.1 mortality=0 lapse=0";
    let priced = price(&annuity(terms).point("1", "P", "term=2"), &[]);
    // A tenth of the first year's 1,040 is set aside for a year, and earns 5%.
    let interest = 10.0 / 1.05 + (10.4 + 5.2) / 1.1025;
    priced.has(&[("reserve_margin", (104.0 / 1.1025 - 104.0 / 1.05) / 1000.0), ("interest_margin", interest / 1000.0)]);
}

#[test]
fn the_gross_values_are_those_of_the_business_without_its_treaty() {
    let gross = price(&term(), &[]);
    assert_eq!(gross.get("P", "mcvnb_gross_of_reinsurance"), None);
    price(&term().product("P", "reinsured_share=0.5 reinsurance_factor=1.2"), &[]).has(&[
        ("mcvnb_gross_of_reinsurance", gross.of("P", "mcvnb")),
        ("tev_gross_of_reinsurance", gross.of("P", "tev_at_earned_rate")),
    ]);
}
