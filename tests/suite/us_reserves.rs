//! The US statutory reserves, against sums taken year by year and premiums found by bisection.

use embedval::Valuation;

use crate::builder::Inputs;
use crate::tolerance::{assert_close, assert_within};

const V: f64 = 1.0 / 1.04;
const SA: f64 = 100_000.0;
const VALUATION: &str = "technical_rate=0.04 reserve_mortality=Valuation";
const LIFE: &str = "family=account sum_assured=100000 premium=900 premium_load=0.06 policy_fee=60 cost_of_insurance=0.002 \
    guaranteed_cost_of_insurance=Valuation guaranteed_rate=0.03 surrender_charge=0.5";
const SHADOW: &str = "shadow_rate=0.05 shadow_premium_load=0.1 shadow_policy_fee=20 shadow_cost_of_insurance=0.004";
const ANNUITY: &str = "family=account reserve=carvm premium_frequency=single surrender_charge=Charges";
const VARIABLE: &str = "family=account crediting=fund reserve=factors premium_frequency=single fund_charge=0.01 \
    death_guarantee=return_of_premium reserve_factor=Factors premiums_paid=1000";
const CHARGES: [f64; 10] = [0.09, 0.08, 0.07, 0.06, 0.05, 0.04, 0.0, 0.0, 0.0, 0.0];

/// In the year that starts `year` years after issue at age 50.
fn q(year: usize) -> f64 {
    (0.004 * 1.09_f64.powi(year as i32)).min(1.0)
}

/// The value at `from` of 1 at `to`, if alive.
fn endowment(from: usize, to: usize) -> f64 {
    (from..to).map(|year| (1.0 - q(year)) * V).product()
}

fn annuity(from: usize, to: usize) -> f64 {
    (from..to).map(|year| endowment(from, year)).sum()
}

fn cover(from: usize, to: usize, benefit: impl Fn(usize) -> f64) -> f64 {
    (from..to).map(|year| endowment(from, year) * q(year) * V * benefit(year)).sum()
}

/// The renewal net premium of the Standard Valuation Law, and whether twenty-pay life capped it.
fn modified_premium(benefits: f64, first_year: f64, paying: usize) -> (f64, bool) {
    let (level, cap) = ((benefits - first_year) / (annuity(0, paying) - 1.0), cover(1, 71, |_| SA) / annuity(1, 20));
    ((benefits + level.min(cap) - first_year) / annuity(0, paying), cap < level)
}

fn xxx(year: usize, term: usize, paying: usize, gross: f64) -> f64 {
    let (net, _) = modified_premium(cover(0, term, |_| SA), cover(0, 1, |_| SA), paying);
    cover(year, term, |_| SA) - net * annuity(year, paying) + (net - gross).max(0.0) * annuity(year, paying)
}

/// Where a rising function is zero.
fn root(function: impl Fn(f64) -> f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = (low + high) / 2.0;
        if function(middle) > 0.0 { (low, middle) } else { (middle, high) }
    };
    (0..100).fold((0.0, SA), halve).0
}

/// For a policy of twenty years, five years on.
fn model_regulation(account: f64, is_level: bool) -> f64 {
    let fund = |premium: f64, years: usize| {
        (0..years).fold(0.0, |fund, year| {
            let fund = fund + premium * 0.94 - 60.0;
            (fund - q(year) * if is_level { SA - fund } else { SA }) * 1.03
        })
    };
    let premium = root(|premium| fund(premium, 20) - SA);
    let on_death = |year| if is_level { SA } else { SA + fund(premium, year + 1) };
    let benefits = |from| cover(from, 20, on_death) + SA * endowment(from, 20);
    let (net, is_capped) = modified_premium(benefits(0), cover(0, 1, on_death), 20);
    assert!(is_capped);
    (account / fund(premium, 5)).min(1.0) * (benefits(5) - net * annuity(5, 20)) + (account - fund(premium, 5)).max(0.0)
}

/// For a policy of ten years, two years on. `surrender` is given the account and the rate of charge.
fn carvm(account: impl Fn(usize) -> f64, floor: impl Fn(usize) -> f64, surrender: impl Fn(f64, f64) -> f64) -> f64 {
    let until = |end: usize| {
        let paid = surrender(account(end - 2), CHARGES[end - 1]).max(floor(end - 2));
        cover(2, end, |year| account(year - 1).max(floor(year - 1))) + endowment(2, end) * paid
    };
    (3..=10).map(until).fold(0.0, f64::max)
}

fn policy(product: &str, term: usize, years_gone: usize) -> Inputs {
    let table: String = (0..71).map(|year| format!("{},{}\n", 50 + year, q(year))).collect();
    let charges: String = (1..).zip(CHARGES).map(|(year, charge)| format!("{year},{charge}\n")).collect();
    let factors = "moneyness,age,factor\n0.8,50,0.01\n1,50,0.02\n1.5,50,0.12\n1,53,0.03\n2,53,0.23";
    Inputs::new()
        .product("P", &format!("mortality=0.003 lapse=0.04 {product}"))
        .point("1", "P", &format!("issue_age=50 issue_date={}-01-01 term={term}", 2025 - years_gone))
        .sheet("Valuation", &format!("age,q\n{table}"))
        .sheet("Charges", &format!("policy_year,charge\n{charges}"))
        .sheet("Factors", factors)
}

fn term(pairs: &str, years_gone: usize) -> Inputs {
    policy(&format!("benefit=term reserve=xxx sum_assured=100000 {VALUATION} {pairs}"), 20, years_gone)
}

fn life(pairs: &str) -> Inputs {
    policy(&format!("{LIFE} {VALUATION} {pairs}"), 20, 5)
}

fn deferred(pairs: &str) -> Inputs {
    policy(&format!("{ANNUITY} {VALUATION} account_value=1000 {pairs}"), 10, 2)
}

fn reserve(inputs: &Inputs) -> f64 {
    inputs.value().total("statutory_reserve")
}

fn one_of_each() -> [Inputs; 6] {
    [
        term("premium=500", 8),
        life("reserve=ul_model account_value=9000"),
        life(&format!("reserve=axxx {SHADOW} account_value=1000 shadow_account=3000")),
        deferred("guaranteed_rate=0.035"),
        deferred("crediting=indexed minimum_cash_value=0.9 minimum_cash_value_rate=0.03 guaranteed_cash_value=990"),
        policy(&format!("{VARIABLE} account_value=800"), 10, 2),
    ]
}

#[test]
fn xxx_is_preliminary_term_with_any_deficiency() {
    assert_close("after a year", reserve(&term("premium=2000", 1)), 0.0);
    assert_close("ample premium", reserve(&term("premium=2000", 8)), xxx(8, 20, 20, 2000.0));
    assert!(xxx(8, 20, 20, 500.0) > xxx(8, 20, 20, 2000.0) + 1000.0);
    assert_close("deficient premium", reserve(&term("premium=500", 8)), xxx(8, 20, 20, 500.0));
}

#[test]
fn twenty_pay_life_caps_the_allowance_of_a_short_premium_term() {
    assert!(modified_premium(cover(0, 20, |_| SA), cover(0, 1, |_| SA), 3).1);
    assert_close("reserve", reserve(&term("premium=9000 premium_term=3", 1)), xxx(1, 20, 3, 9000.0));
    assert_close("single premium", reserve(&term("premium_frequency=single", 4)), cover(4, 20, |_| SA));
}

#[test]
fn the_model_regulation_holds_the_funded_share_of_the_maturity_plan() {
    for (account, option) in [(9000.0, "level"), (30_000.0, "level"), (9000.0, "increasing")] {
        let inputs = life(&format!("reserve=ul_model account_value={account} death_benefit_option={option}"));
        assert_close(option, reserve(&inputs), model_regulation(account, option == "level"));
    }
}

/// Model 830's basic and deficiency reserves `from` years on, for a guarantee that charges `charge` in each year. `ends`
/// are the years at which its segments end.
fn segmented(from: usize, charge: impl Fn(usize) -> f64, ends: &[usize]) -> f64 {
    let empties =
        |fee: f64, year: usize| root(|premium| premium * 0.9 - fee - charge(year) * (SA - premium * 0.9 + fee));
    let premiums = |start, end| (start..end).map(|year| endowment(start, year) * empties(0.0, year)).sum::<f64>();
    let net = |year: usize| {
        let place = ends.iter().position(|end| year < *end).unwrap();
        // The first year is a year's term cover, and stands apart from the rest of its segment.
        let (start, end) = (if place == 0 { 1 } else { ends[place - 1] }, ends[place]);
        empties(0.0, year) * cover(start, end, |_| SA) / premiums(start, end)
    };
    let paid = (from..20).map(|year| endowment(from, year) * net(year).min(empties(20.0, year)));
    (cover(from, 20, |_| SA) - paid.sum::<f64>()).max(0.0)
}

#[test]
fn axxx_starts_a_segment_where_the_minimum_premium_outruns_mortality() {
    let charge = |year: usize| if year < 10 { 0.007 } else { 0.012 };
    let inputs =
        life(&format!("reserve=axxx {SHADOW} shadow_cost_of_insurance=Shadow account_value=0 shadow_account=0"));
    let table: String = (0..20).map(|year| format!("\n{},{}", year + 1, charge(year))).collect();
    let inputs = inputs.sheet("Shadow", &format!("policy_year,rate{table}"));
    assert_close("reserve", reserve(&inputs), segmented(5, charge, &[10, 20]));
    assert!((segmented(5, charge, &[20]) - segmented(5, charge, &[10, 20])).abs() > 100.0);
}

#[test]
fn axxx_holds_a_deficiency_for_each_year_whose_minimum_premium_is_too_low() {
    let inputs =
        life(&format!("reserve=axxx {SHADOW} shadow_cost_of_insurance=Shadow account_value=0 shadow_account=0"));
    let table: String = (0..20).map(|year| format!("\n{},{}", year + 1, 0.85 * q(year))).collect();
    let expected = segmented(5, |year| 0.85 * q(year), &[20]);
    assert!(expected > 50.0);
    assert_close("reserve", reserve(&inputs.sheet("Shadow", &format!("policy_year,rate{table}"))), expected);
}

#[test]
fn axxx_moves_from_xxx_to_the_net_single_premium_as_the_guarantee_is_funded() {
    let shadow =
        |balance: f64| (5..20).fold(balance, |balance, _| (balance - 20.0 - 0.004 * (SA - balance + 20.0)) * 1.05);
    let (basic, paid_up) = (segmented(5, |_| 0.004, &[20]), root(shadow));
    for balance in [-100.0, 3000.0, 9000.0] {
        let expected = basic + (balance / paid_up).clamp(0.0, 1.0) * (cover(5, 20, |_| SA) - basic) - 500.0;
        let inputs = life(&format!("reserve=axxx {SHADOW} account_value=1000 shadow_account={balance}"));
        assert_close("reserve", reserve(&inputs), expected);
    }
    let rich = life(&format!("reserve=axxx {SHADOW} account_value=30000 shadow_account=3000"));
    assert_close("with a large account", reserve(&rich), model_regulation(30_000.0, true));
}

#[test]
fn carvm_is_the_greatest_value_over_the_anniversaries() {
    let on_account = |account: f64, charge: f64| account * (1.0 - charge);
    for rate in [0.01, 0.035, 0.05] {
        let account = |years| (0..years).fold(1000.0, |account, _| (account - 2.0) * (1.0 + rate));
        let expected = carvm(account, |_| 0.0, on_account).max(930.0);
        assert_close("declared", reserve(&deferred(&format!("guaranteed_rate={rate} policy_fee=2"))), expected);
    }
    let expected =
        carvm(|years| 1000.0 * 1.035_f64.powi(years as i32), |_| 0.0, |account, charge| account - 900.0 * charge);
    let inputs = deferred("guaranteed_rate=0.035 surrender_charge_on=premiums_paid premiums_paid=900");
    assert_close("charged on premiums", reserve(&inputs), expected);
}

#[test]
fn carvm_for_an_indexed_annuity_rests_on_the_minimum_cash_value() {
    let indexed = |floor| {
        let terms = "crediting=indexed minimum_cash_value=0.9 minimum_cash_value_rate=0.045";
        reserve(&deferred(&format!("{terms} guaranteed_cash_value={floor}")))
    };
    let exact =
        |floor: f64| carvm(|_| 1000.0, |years| floor * 1.045_f64.powi(years as i32), |a, charge| a * (1.0 - charge));
    assert_close("always above the account", indexed(990.0), exact(990.0));
    // It passes the account in the third year, so two years' deaths are short by less than 60 each.
    let shortfall = exact(900.0) - indexed(900.0);
    assert!(shortfall > 0.0 && shortfall < cover(2, 4, |_| 60.0), "{shortfall}");
}

#[test]
fn factors_are_interpolated_by_moneyness_and_flat_beyond_the_table() {
    for (account, years_gone, factor) in [(2000.0, 2, 0.01), (800.0, 2, 0.07), (500.0, 2, 0.12), (800.0, 3, 0.08)] {
        let pairs = format!("{VARIABLE} account_value={account} capital_factor=Factors capital_multiple=2");
        let figures = policy(&pairs, 10, years_gone).value();
        assert_close("reserve", figures.total("statutory_reserve"), account * (1.0 + factor));
        assert_close("capital", figures.total("required_capital"), 2.0 * account * factor);
    }
    let low = policy(&format!("{VARIABLE} account_value=800 reserve_factor=-0.2 surrender_charge=0.05"), 10, 2);
    assert_close("floored at the surrender value", reserve(&low), 760.0);
}

#[test]
fn the_reserve_less_pvfp_is_the_liability_and_monthly_steps_are_close() {
    for inputs in one_of_each() {
        let (annual, monthly) = (inputs.value(), inputs.settings("time_step=monthly").value());
        for figures in [&annual, &monthly] {
            let liability = figures.total("best_estimate_liability_deterministic");
            assert_close("liability", figures.total("statutory_reserve") - figures.total("pvfp"), liability);
        }
        // Deaths are paid half a year sooner, which is 2% at 4%; a deficiency reserve gears that up.
        let expected = annual.total("statutory_reserve");
        assert_within("monthly reserve", monthly.total("statutory_reserve"), expected, 0.04 * expected);
    }
}

#[test]
fn the_best_estimate_does_not_move_a_reserve() {
    for inputs in one_of_each() {
        let moved = inputs.value_with(&["mortality*=1.5", "lapse*=2", "cost_of_insurance*=1.2"]);
        assert_eq!(moved.total("statutory_reserve"), reserve(&inputs));
    }
    let blank = life("reserve=ul_model account_value=9000 reserve_mortality= guaranteed_cost_of_insurance=");
    let moved = blank.value_with(&["mortality*=1.5", "cost_of_insurance*=1.2"]);
    assert_eq!(moved.total("statutory_reserve"), reserve(&blank));
}

#[test]
fn a_basis_or_parameter_that_does_not_suit_the_product_is_an_error() {
    let variable = |pairs: &str| policy(&format!("{VARIABLE} account_value=800 {pairs}"), 10, 2);
    for (inputs, message) in [
        (term("benefit=endowment", 1), "reserve is xxx, which makes no sense"),
        (life("reserve=axxx account_value=1"), "reserve is axxx, which makes no sense"),
        (life("reserve=carvm account_value=1"), "reserve is carvm, which makes no sense"),
        (deferred("reserve=ul_model"), "reserve is ul_model, which makes no sense"),
        (deferred("reserve=account_value"), "technical_rate makes no sense"),
        (deferred("reserve_factor=0.01"), "reserve_factor makes no sense"),
        (variable("reserve_mortality=0.01"), "reserve_mortality makes no sense"),
        (variable("reserve_factor="), "reserve_factor is missing"),
        (variable("death_guarantee="), "has no guarantee"),
        (variable("lapse=Factors"), "lapse cannot follow moneyness"),
    ] {
        let folder = inputs.write();
        let error = Valuation::open(folder.path(), &[] as &[&str]).err().expect(message).to_string();
        assert!(error.contains(message), "{error}");
    }
}
