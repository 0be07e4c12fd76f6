//! Capital from the first premium, and the run-off of risk capital.

use proptest::prelude::*;

use super::warnings;
use crate::builder::Inputs;
use crate::program::embedval;
use crate::properties::{company, holding, policy, seeded};
use crate::tolerance::{assert_close, assert_within};

/// Three years are left of an endowment of 1,000 with premiums of 200, reserved at no interest or mortality.
fn endowment() -> Inputs {
    let terms = "benefit=endowment mortality=0.1 reserve_mortality=0";
    Inputs::new().product("P", terms).point(
        "1",
        "P",
        "issue_age=40 issue_date=2023-01-01 term=5 sum_assured=1000 premium=200",
    )
}

#[test]
fn each_driver_runs_the_capital_off_as_it_stands_at_the_start_of_each_year() {
    let (v, alive) = (1.0 / 1.04_f64, [1.0, 0.9, 0.81]);
    let from = |flows: [f64; 3], year: usize| (year..3).map(|k| flows[k] * v.powi((k - year) as i32)).sum::<f64>();
    let drivers: [(&str, [f64; 3]); 5] = [
        ("claims", [0, 1, 2].map(|year| from([100.0, 90.0, 810.0], year))),
        ("premiums", [0, 1, 2].map(|year| from(alive, year))),
        ("reserves", [400.0, 0.9 * 600.0, 0.81 * 800.0]),
        ("sum_at_risk", [600.0, 0.9 * 400.0, 0.81 * 200.0]),
        ("policies", alive),
    ];
    for (driver, amounts) in drivers {
        let figures = endowment().product("P", &format!("risk_driver={driver}")).value();
        assert!(figures.total("risk_capital") > 1.0);
        assert_close(
            driver,
            figures.total("crnhr"),
            0.06 * figures.total("risk_capital") * v * from(amounts, 0) / amounts[0],
        );
        assert_close(driver, figures.point("1", "crnhr"), figures.total("crnhr"));
    }
}

#[test]
fn a_driver_that_grows_many_times_over_gets_a_warning() {
    let young =
        endowment().product("P", "risk_driver=reserves mortality=0.001").point("1", "P", "issue_date=2024-01-01");
    let said = |inputs: &Inputs| embedval("run", inputs.write().path(), &["--base-only"]).stderr;
    assert!(said(&young).contains("grows to 4 times"), "{}", said(&young));
    assert!(!said(&endowment().product("P", "risk_driver=reserves")).contains("grows to"));
}

#[test]
fn a_driver_that_ends_long_before_the_policies_gets_a_warning() {
    let single = endowment().product("P", "risk_driver=premiums premium_frequency=single mortality=0.001").point(
        "1",
        "P",
        "term=20 issue_date=2025-01-01",
    );
    assert!(embedval("run", single.write().path(), &["--base-only"]).stderr.contains("for little of its life"));
}

#[test]
fn a_driver_that_a_product_lacks_gives_way_to_its_policies_with_a_warning() {
    let paid_up = endowment().product("P", "premium_frequency=single");
    let [chosen, policies] = ["premiums", "policies"].map(|driver| paid_up.clone().setting("risk_driver", driver));
    assert_close("crnhr", chosen.value().total("crnhr"), policies.value().total("crnhr"));
    assert!(embedval("run", chosen.write().path(), &["--base-only"]).stderr.contains("starts with no premiums"));
    assert!(warnings(&endowment().point("1", "P", "risk_driver=policies")).contains("error"));
}

#[test]
fn a_new_policy_holds_capital_on_the_reserve_that_its_first_premium_sets_up() {
    let new = endowment()
        .point("1", "P", "issue_date=2025-01-01")
        .product("P", "capital_per_reserve=0.04 capital_per_sum_at_risk=0.01");
    let account = "family=account benefit= reserve_mortality= premium_load=0.1";
    let cases = [
        ("", 200.0),
        ("reserve=net_premium", 200.0),
        ("charge_per_premium=0.1", 1000.0 - 4.0 * 180.0),
        ("premium_frequency=single", 1000.0),
        (account, 180.0),
        ("benefit=term reserve=xxx technical_rate=0 reserve_mortality=0.05", 50.0),
    ];
    for (terms, reserve) in cases {
        let figures = new
            .clone()
            .product("P", terms)
            .settings("operational_risk_per_reserve=0.02 mortality_shock=0 longevity_shock=0")
            .value();
        assert_close(terms, figures.total("required_capital"), 0.04 * reserve + 0.01 * (1000.0 - reserve));
        assert_close(terms, figures.total("risk_capital"), 0.02 * reserve);
    }
}

const DEPOSITS: [&str; 2] =
    ["benefit=endowment reserve_mortality=0 technical_rate=0.02", "family=account pricing_spread=0.01"];
const TOTALS: [&str; 9] = [
    "statutory_reserve",
    "required_capital",
    "pvfp",
    "frictional_cost",
    "risk_capital",
    "vnb_pvfp",
    "crnhr",
    "vif",
    "vnb",
];

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn business_that_bears_no_risk_changes_no_other_products_value(
        company in company(),
        policies in prop::collection::vec(policy(), 2..5),
        (deposit, size, term, year) in (prop::sample::select(&DEPOSITS[..]), 1e3..1e9, 6..40, 2020..=2025),
        driver in prop::sample::select(&["claims", "reserves", "premiums", "sum_at_risk", "policies"][..]),
    ) {
        let risky = holding(&company, &policies, "").settings("tax_rate=20% operational_risk=10%").product("P", &format!("risk_driver={driver}"));
        let amount = if deposit.contains("account") { "account_value" } else { "sum_assured" };
        let policy = format!("issue_age=40 issue_date={year}-01-01 term={term} premium={size} {amount}={size}");
        let with = risky.clone().product("D", &format!("{deposit} mortality=0 premium_frequency=single")).point("d", "D", &policy).value();
        let without = risky.value();
        assert_eq!(with.product("D", "crnhr"), 0.0);
        for (product, measure) in ["P", "Q"].into_iter().flat_map(|product| ["risk_capital", "crnhr", "vif"].map(|measure| (product, measure))) {
            assert_close(measure, with.product(product, measure), without.product(product, measure));
        }
    }

    #[test]
    fn splitting_a_model_point_changes_no_total(company in company(), policies in prop::collection::vec(policy(), 2..5), share in 0.01..0.99) {
        let whole = holding(&company, &policies, "count=10").point("0", "P", "issue_date=2024-06-01").settings("tax_rate=20%");
        let part = |count: f64| format!("{} issue_date=2024-06-01 count={count}", policies[0]);
        let split = whole.clone().point("0", "P", &part(10.0 * share)).point("rest", "P", &part(10.0 * (1.0 - share)));
        let (whole, split) = (whole.value(), split.value());
        for measure in TOTALS {
            assert_within(measure, split.total(measure), whole.total(measure), 1e-10 * whole.total("pv_claims"));
        }
    }

    /// The cost of risk capital is the documented exception, since each product's capital runs off by itself.
    #[test]
    fn splitting_a_product_changes_no_total_but_the_cost_of_risk(company in company(), policies in prop::collection::vec(policy(), 2..5)) {
        let company = company.product("Q", "surrender_charge_on= first_surrender_year=").settings("tax_rate=20%");
        let split = holding(&company, &policies, "").point("0", "P", "issue_date=2024-06-01");
        let whole = (0..policies.len()).fold(split.clone(), |inputs, id| inputs.point(&id.to_string(), "P", "")).value();
        let (split, tolerance) = (split.value(), 1e-10 * whole.total("pv_claims"));
        let change = |measure| split.total(measure) - whole.total(measure);
        TOTALS[..6].iter().for_each(|measure| assert_within(measure, change(*measure), 0.0, tolerance));
        assert_within("vif", change("vif"), -change("crnhr"), tolerance);
        assert_within("vnb", change("vnb"), -change("vnb_crnhr"), tolerance);
    }
}
