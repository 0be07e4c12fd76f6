//! A reserve that is valued at a later date is the one that was projected for that date, on every basis.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::{Periods, market};
use crate::builder::Inputs;
use crate::properties::seeded;
use crate::tolerance::assert_within;

const VALUATION: &str = "technical_rate=0.035 reserve_mortality=Reserving";
const LIFE: &str = "family=account sum_assured=30000 cost_of_insurance=0.01 policy_fee=20 guaranteed_rate=0.02 \
    surrender_charge_per_sum_assured=Cover";

fn bases() -> [String; 11] {
    [
        format!("benefit=endowment sum_assured=30000 charge_per_premium=0.05 charge_per_sum_assured=0.001 {VALUATION}"),
        format!("benefit=endowment sum_assured=30000 reserve=net_premium profit_share_fund=200 {VALUATION}"),
        format!("benefit=deferred_annuity sum_assured=3000 deferral_term=4 {VALUATION}"),
        format!("benefit=term sum_assured=300000 reserve=xxx {VALUATION}"),
        "family=account minimum_cash_value=0.95 minimum_cash_value_rate=0.05 guaranteed_cash_value=9500".into(),
        format!("{LIFE} reserve=ul_model {VALUATION}"),
        format!("{LIFE} reserve=axxx shadow_rate=0.05 shadow_cost_of_insurance=0.004 shadow_account=300 {VALUATION}"),
        format!("family=account reserve=carvm guaranteed_rate=0.01 {VALUATION}"),
        format!("family=account reserve=carvm surrender_charge_on=premiums_paid policy_fee=30 {VALUATION}"),
        format!("family=account reserve=carvm crediting=indexed pricing_spread=0.01 {VALUATION}"),
        "family=account crediting=fund reserve=factors reserve_factor=-0.04 death_guarantee=return_of_premium".into(),
    ]
}

const EXTRAS: [&str; 4] = [
    "surrender_charge=Charges",
    "first_surrender_year=4",
    "shock_lapse=0.3 shock_lapse_year=3",
    "premium_frequency=quarterly",
];

/// Every basis, each as a product with one policy.
fn book(step: &str, issued: i32, extras: &str) -> Inputs {
    let inputs = market(step).settings("scenarios=0 lapse=0.05 valuation_date_premiums=to_come");
    let inputs = inputs
        .sheet("Charges", "policy_year,rate\n1,0.07\n3,0.05\n4,0\n6,0.02")
        .sheet("Cover", "policy_year,rate\n1,0.02\n4,0");
    bases().iter().zip(0..).fold(inputs, |inputs, (basis, number)| {
        let state = if basis.contains("family=account") { "account_value=9000 premiums_paid=9500" } else { "" };
        let policy = format!("issue_age=50 issue_date={issued}-12-31 term=8 premium=900 count=10 {state}");
        inputs.product(&format!("P{number}"), &format!("{basis} {extras}")).point(
            &number.to_string(),
            &format!("P{number}"),
            &policy,
        )
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_reserve_valued_later_is_the_one_projected(
        (step, months_in_step) in select(&[("annual", 12), ("quarterly", 3), ("monthly", 1)][..]),
        (issued, years, steps) in (2022..2025, 1..3_i32, prop_oneof![2 => Just(0), 1 => 1..4_i32]),
        extras in subsequence(&EXTRAS[..], 1..=EXTRAS.len()),
    ) {
        let (periods, months) = (Periods::of(&book(step, issued, &extras.join(" "))), 12 * years + steps * months_in_step);
        periods.roll("opening", "closing", &["--months", &months.to_string()]);
        let [opening, closing] = ["opening", "closing"].map(|name| periods.run(name, &["--base-only"]));
        let mut projected = opening.rows("cashflows.csv");
        projected.retain(|row| row["step"] == (months / months_in_step).to_string());
        // Index options that are open are priced again, and are an asset of the same amount.
        projected.retain(|row| months % 12 == 0 || !bases()[row["product"][1..].parse::<usize>().unwrap()].contains("indexed"));
        prop_assert!(projected.len() >= bases().len() - 1);
        for row in projected {
            let (reserve, valued) = (row.number("closing_reserve"), closing.figure(&row["product"], "statutory_reserve"));
            assert_within(&format!("the reserve of {}", &row["product"]), valued, reserve, 1e-9 * reserve);
        }
    }
}

#[test]
fn carvm_on_an_anniversary_covers_the_surrender_value_of_the_year_that_starts() {
    let terms =
        "family=account reserve=carvm premium_frequency=single mortality=0 reserve_mortality=0 technical_rate=0.04";
    let inputs = Inputs::new().product("P", &format!("{terms} planned_rate=0 surrender_charge=Charges"));
    let inputs = inputs.point("1", "P", "issue_age=60 issue_date=2024-01-01 term=5 account_value=100000");
    let results = Periods::of(&inputs.sheet("Charges", "policy_year,rate\n1,0.05\n3,0"));
    assert_eq!(results.run("opening", &["--base-only"]).rows("cashflows.csv")[0].number("closing_reserve"), 100_000.0);
}
