//! Shocks and margins on dynamic lapses, the terms of a shock lapse, and the price of a future cap.

use crate::builder::Inputs;
use crate::program::run;
use crate::tolerance::{assert_close, assert_within};

fn account(terms: &str) -> Inputs {
    let inputs = Inputs::new().product("P", &format!("family=account mortality=0 premium_frequency=single {terms}"));
    inputs.point("1", "P", "issue_age=60 issue_date=2024-01-01 term=10 account_value=100000 premiums_paid=125000")
}

#[test]
fn a_dynamic_lapse_is_shocked_as_the_plain_rate_with_the_same_flows_is() {
    // The account never grows, so the guarantee is always 1.25 times it.
    let moneyness = "planned_rate=0 death_guarantee=return_of_premium";
    let cases = [
        ("pricing_spread=2%", "dynamic_lapse=rate_gap dynamic_lapse_factor=4% lapse=2%", "lapse=10%"),
        (
            "pricing_spread=2% expense_per_policy=9000",
            "dynamic_lapse=rate_gap dynamic_lapse_factor=30% lapse=2%",
            "lapse=62%",
        ),
        (moneyness, "dynamic_lapse=moneyness dynamic_lapse_factor=200% lapse=90%", "lapse=45%"),
        (
            &format!("{moneyness} expense_per_policy=9000"),
            "dynamic_lapse=moneyness dynamic_lapse_factor=200% lapse=90%",
            "lapse=45%",
        ),
    ];
    for (step, (terms, dynamic, plain)) in
        ["annual", "monthly"].into_iter().flat_map(|step| cases.map(|case| (step, case)))
    {
        let inputs =
            account(terms).settings(&format!("time_step={step} expense_shock=0 inflation_shock=0 margin_lapse=-60%"));
        let [dynamic, plain] = [dynamic, plain].map(|lapses| inputs.clone().product("P", lapses).value());
        assert!(plain.total("risk_capital") > 100.0);
        for measure in ["best_estimate_liability", "risk_capital", "fair_value"] {
            assert_close(&format!("{measure} for {terms}"), dynamic.total(measure), plain.total(measure));
        }
    }
}

#[test]
fn the_fall_in_a_yearly_or_a_shock_lapse_is_at_most_its_limit() {
    let costly = account("expense_per_policy=1000").settings("expense_shock=0 inflation_shock=0");
    for (rate, limit, shocked) in
        [("lapse", "", 0.5), ("shock_lapse", "", 0.5), ("lapse", "100%", 0.35), ("lapse", "5%", 0.65)]
    {
        let inputs = costly
            .clone()
            .setting("lapse_fall_limit", limit)
            .product("P", if rate == "lapse" { "" } else { "shock_lapse_year=3" });
        let at = |value: f64| inputs.clone().product("P", &format!("{rate}={value}")).value();
        assert_close(
            rate,
            at(0.7).total("risk_capital"),
            at(shocked).total("best_estimate_liability") - at(0.7).total("best_estimate_liability"),
        );
    }
}

#[test]
fn a_shock_lapse_gets_the_better_of_the_two_years_terms_and_other_lapses_do_not() {
    let endowment = "family= benefit=endowment sum_assured=100000 reserve_mortality=0";
    // The shock ends the second year, when a tenth have lapsed and half of the rest do.
    let cases = [("1,5%\n3,0", "", 0.05, 0.0), ("1,0\n3,7%", "", 0.0, 0.0), ("1,0\n3,2%", "3", 1.0, 0.02)];
    for (charges, first_year, steady, waited) in cases {
        let terms = format!(
            "lapse=0.1 shock_lapse=0.5 shock_lapse_year=2 surrender_charge=Charges first_surrender_year={first_year}"
        );
        let inputs = account(&terms).sheet("Charges", &format!("policy_year,rate\n{charges}"));
        let traditional = inputs.clone().product("P", endowment).point("1", "P", "account_value= premiums_paid=");
        for inputs in [inputs.product("P", "planned_rate=0"), traditional] {
            let claims = run(inputs.write(), &["--base-only"]).rows("cashflows.csv")[0].number("surrender_claims");
            assert_close(charges, claims, 100_000.0 * (0.1 * (1.0 - steady) + 0.45 * (1.0 - waited)));
        }
    }
}

#[test]
fn every_years_mean_credit_is_its_grown_budget_whatever_the_shape_of_volatility() {
    let terms = "crediting=indexed index_credit=simulated planned_rate=3% maturity_guarantee=200%";
    let inputs = account(terms).point("1", "P", "term=5").settings("scenarios=8192");
    let shapes = [
        inputs.clone().sheet("Equity volatility", "term,volatility\n1Y,30%\n4Y,18%").settings("time_step=quarterly"),
        inputs.clone().settings("equity_volatility=12% equity_long_term_volatility=30% equity_long_term_years=4"),
        inputs.sheet("Equity volatility", "term,volatility\n6M,10%\n4Y,45%").settings("equity_volatility_basis=local"),
    ];
    for inputs in shapes {
        let (figures, expected) = (inputs.value(), (250_000.0 - 100_000.0 * 1.0312_f64.powi(4)) / 1.04_f64.powi(4));
        // Caps priced at the first year's volatility miss by more than 600.
        assert_within("the claims", figures.total("pv_guarantee_claims"), expected, 100.0);
    }
}
