//! How experience is split between mortality and persistency.

use super::arrivals::booked;
use super::movement::{actuals, endowments, funds, later, said};
use crate::builder::Inputs;
use crate::movement::movement;
use crate::tolerance::assert_within;

const OLDER: &str = "issue_age=40 issue_date=2020-01-01";

#[track_caller]
fn assert_split(opening: &Inputs, (closing, rows): (Inputs, &str), expected: [f64; 2]) {
    let results = movement(opening, &actuals(closing, rows));
    for (cause, expected) in ["Mortality", "Persistency"].into_iter().zip(expected) {
        assert_within(cause, booked(&results, cause), expected, 1e-6);
    }
}

#[test]
fn a_market_move_after_a_large_death_is_not_persistency() {
    let opening =
        funds().settings("time_step=monthly").point("2", "U", &format!("{OLDER} term=7 account_value=50000 count=2"));
    for year in [1.3_f64, 0.7] {
        let (growth, kept) = (year.powf(1.0 / 12.0), 0.99_f64.powf(1.0 / 12.0));
        // What an account of 1 stands at, summed over the starts of these months.
        let held = |months: std::ops::Range<i32>| months.map(|month| (growth * kept).powi(month)).sum::<f64>();
        let (income, claim) = ((growth - 1.0) * (150_000.0 * held(0..12) + 50_000.0), 50_000.0 * growth * kept);
        let closing = (later(opening.clone()).point("1", "U", &format!("account_value={}", 990.0 * year))).point(
            "2",
            "U",
            &format!("account_value={} count=1", 49_500.0 * year),
        );
        let rows = format!("equity_return,,{}\nfund_income,U,{income}\ndeaths,U,1\ndeath_claims,U,{claim}", year - 1.0);
        // The death in January costs eleven months' charges, and those of the year that was left.
        let charges = 50_000.0 * held(1..12) * growth * (1.0 - kept) + 495.0 * year;
        assert_split(&opening, (closing, &rows), [-charges, 0.0]);
    }
}

#[test]
fn a_large_death_among_surrenders_takes_its_own_account() {
    let large = format!("{OLDER} term=7 account_value=50000 count=10");
    let (opening, grown) = (funds().product("U", "mortality=0.01").point("2", "U", &large), 1.04 * 0.99);
    let closing = (later(opening.clone()).point("1", "U", &format!("account_value={} count=89", 1000.0 * grown)))
        .point("2", "U", &format!("account_value={} count=8.9", 50_000.0 * grown));
    let [deaths, surrenders] = [56_000.0, 10_000.0].map(|accounts| accounts * grown);
    let rows = format!("fund_income,U,24000\ndeaths,U,2.1\ndeath_claims,U,{deaths}\nsurrender_claims,U,{surrenders}");
    assert_split(&opening, (closing, &rows), [-500.0 * grown, -100.0 * grown]);
}

#[test]
fn a_death_that_forestalls_a_maturity_costs_nothing_more() {
    let older = endowments().settings("time_step=monthly");
    let opening = older.clone().point("2", "P", "issue_age=40 issue_date=2020-07-01 term=5 sum_assured=50000 count=10");
    assert_split(&opening, (later(older), "deaths,P,2\ndeath_claims,P,100000\nmaturity_claims,P,400000"), [0.0, 0.0]);
}

#[test]
fn a_companys_total_of_deaths_goes_to_the_products_whose_policies_are_missing() {
    let annuity = "benefit=annuity mortality=0 reserve_mortality=0 technical_rate=0.02 annuity_frequency=annual \
        annuity_timing=advance premium_frequency=single";
    let opening = (endowments().product("A", annuity).product("T", "benefit=term mortality=0.01 reserve=none"))
        .point("2", "A", &format!("{OLDER} term=10 sum_assured=9000 count=2"))
        .point("3", "T", &format!("{OLDER} term=10 sum_assured=1000 premium=50 count=100"));
    let closing = later(opening.clone()).point("3", "T", "count=99");
    let saved = 0.75 * 9000.0 * (1.0 - 1.04_f64.powi(-4)) / (0.04 / 1.04);
    assert_split(&opening, (closing.clone().point("2", "A", "count=1"), "deaths,,2"), [saved, 0.0]);

    let opening = opening.product("P", "mortality=1e-14");
    let closing = closing.product("P", "mortality=1e-14").point("1", "P", "count=97");
    let early = 0.75 * 3000.0 * (1.0 - 1.04_f64.powi(-4));
    assert_split(&opening, (closing, "deaths,,4\ndeath_claims,,4000"), [-early, 0.0]);
}

#[test]
fn deaths_that_pay_nothing_or_release_no_reserve_are_all_mortality() {
    let with = |terms: &str| {
        let policy = |size: u32| format!("{OLDER} term=10 sum_assured={size} premium={} count=100", size / 100);
        let opening = endowments().product("X", terms).point("2", "X", &policy(1000)).point("3", "X", &policy(90_000));
        (opening.clone(), later(opening).point("3", "X", "count=98"))
    };
    let (opening, closing) = with("benefit=pure_endowment mortality=0 technical_rate=0.02 premium_frequency=single");
    let saved = 0.75 * 180_000.0 * 1.04_f64.powi(-4);
    for rows in ["deaths,X,2", "deaths,X,2\nsurrender_claims,X,0"] {
        assert_split(&opening, (closing.clone(), rows), [saved, 0.0]);
    }
    let (opening, closing) = with("benefit=term mortality=0 reserve=none");
    let premiums = 1800.0 * (1.0 - 1.04_f64.powi(-4)) / (0.04 / 1.04);
    assert_split(&opening, (closing, "deaths,X,2\ndeath_claims,X,180000"), [-0.75 * (180_000.0 + premiums), 0.0]);
}

#[test]
fn deaths_among_surrenders_release_the_reserves_that_those_do_not_explain() {
    let terms = "mortality=0.01 lapse=0.1";
    let young = "issue_age=40 issue_date=2020-01-01 term=40 sum_assured=1000 count=1000";
    let opening = endowments().product("P", terms).point("2", "P", young);
    let [old, young] = [4, 34].map(|left| 1000.0 * 1.02_f64.powi(-left));
    // Ten more of those near maturity die, and two more of the others surrender.
    let closing = later(opening.clone()).point("1", "P", "count=79.1").point("2", "P", "count=889");
    let rows = format!("deaths,P,21\ndeath_claims,P,21000\nsurrender_claims,P,{}", 9.9 * old + 101.0 * young);
    let results = movement(&opening, &actuals(closing, &rows));
    let mortality = results.rows("movement-detail.csv").into_iter().find(|row| &row["cause"] == "Mortality").unwrap();
    // A tenth of those surrenders is allowed for charges that may differ.
    assert_within("cash", mortality.number("free_surplus"), -7.5 * (1000.0 - old), 0.75 * 0.2 * young + 1e-6);
}

#[test]
fn a_companys_total_of_surrenders_goes_to_the_product_whose_reserves_are_missing() {
    let terms = "benefit=endowment mortality=0 technical_rate=0.02 premium_frequency=single lapse=0.1";
    let opening = endowments().product("P", terms).product("Q", terms);
    let opening = opening.point("2", "Q", &format!("{OLDER} term=10 sum_assured=1000 count=100"));
    let closing = later(opening.clone()).point("1", "P", "count=70").point("2", "Q", "count=90");
    let results = movement(&opening, &actuals(closing, &format!("surrender_claims,,{}", 40_000.0 * 1.02_f64.powi(-4))));
    // Each leaver was paid its reserve, so no product's cash is more or less than its reserves released.
    for row in results.rows("movement-detail.csv").iter().filter(|row| &row["cause"] == "Persistency") {
        assert_within(&row["product"], row.number("free_surplus"), 0.0, 1e-6);
        assert_eq!(row.number("vif") < -1.0, &row["product"] == "P");
    }
}

#[test]
fn premiums_that_others_pay_in_are_no_part_of_a_death() {
    let large = format!("{OLDER} term=7 account_value=50000 count=10");
    let deposit = "crediting=declared planned_rate=0.0296 equity_share= fund_charge=";
    for (terms, income) in [("", "fund_income,U,24800"), (deposit, "interest_credited,U,18352")] {
        let (opening, grown) =
            (funds().product("U", &format!("mortality=0.01 {terms}")).point("2", "U", &large), 1.0296);
        let closing = (later(opening.clone()).point("1", "U", &format!("account_value={} count=99", 1200.0 * grown)))
            .point("2", "U", &format!("account_value={} count=8.9", 50_000.0 * grown));
        let rows = format!("{income}\npremiums,U,20000\ndeaths,U,2.1\ndeath_claims,U,{}", 56_200.0 * grown);
        let results = movement(&opening, &actuals(closing, &rows));
        // Either keeps a hundredth of an account in each year. The smaller policies that died had 200 more than expected.
        assert_within("mortality", booked(&results, "Mortality"), -500.0 * grown, 2.0 * grown + 1e-6);
    }
}

#[test]
fn a_large_total_of_death_claims_that_cannot_be_placed_gets_a_warning() {
    let opening = endowments().product("P", "mortality=0.01").product("T", "benefit=term mortality=0.01 reserve=none");
    let opening = opening.point("2", "T", &format!("{OLDER} term=10 sum_assured=1000 premium=50 count=100"));
    let closing = later(opening.clone()).point("1", "P", "count=80").point("2", "T", "count=90");
    for (claims, is_doubted) in [(9000, true), (2500, false)] {
        let said = said(&opening, &actuals(closing.clone(), &format!("death_claims,,{claims}")));
        assert_eq!(said.contains("do not show in which product"), is_doubted, "{said}");
    }
}
