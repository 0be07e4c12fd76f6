//! Simulated equity and property against Black-Scholes, and what a projection may rely on in them.

use libm::{exp, log, log1p};

use super::{
    LANES, Market, Needs, RateModel, Scenarios, TimeStep, across, assert_agrees, assert_close, black_put, g2,
    hull_white, needs, rising_curve,
};
use crate::basis::choice::VolatilityBasis;
use crate::market::Series::{self, Bond, Equity, Property};
use crate::market::hull_white::HullWhite;
use crate::market::indices::{Index, Indices};

/// Equity grades from quotes to 25%. Property is level.
fn market(rate_model: RateModel) -> Market {
    let (basis, quotes) = (VolatilityBasis::Implied, vec![(1.0, 0.22), (5.0, 0.18)]);
    let equity = Some(Index { basis, quotes, long_term: Some((15.0, 0.25)), rate_correlation: 0.3 });
    let property = Some(Index { basis, quotes: vec![(1.0, 0.15)], long_term: None, rate_correlation: -0.4 });
    let indices = Indices { equity, property, correlation: 0.5, ..Indices::default() };
    Market { indices, ..Market::new(rising_curve(), rate_model) }
}

fn funds(step: TimeStep, years: usize, series: &[Series]) -> Needs {
    Needs { series: series.to_vec(), ..needs(step, years, &[]) }
}

/// In each scenario, the discounted `payoff` on a fund that started at 1, after `steps`.
fn discounted(scenarios: &Scenarios, series: Series, steps: usize, payoff: impl Fn(f64) -> f64) -> Vec<f64> {
    across(scenarios, |block| {
        let level =
            |lane: usize| scenarios.series(series, block)[..steps].iter().map(|step| 1.0 + step[lane]).product();
        std::array::from_fn(|lane| scenarios.discount(block)[steps - 1][lane] * payoff(level(lane)))
    })
}

#[test]
fn puts_price_back_to_black_scholes_whatever_the_rate_model() {
    let one_factor = hull_white(0.1, 0.015).rate_model;
    for (model, step) in
        [(RateModel::None, TimeStep::Annual), (one_factor, TimeStep::Monthly), (g2(), TimeStep::Annual)]
    {
        let scenarios = Scenarios::generate(&market(model), &funds(step, 20, &[Equity, Property]), 16_384, 1);
        // Three years is half way in total variance, and ten half way through the grading.
        let between = ((0.22 * 0.22 + 5.0 * 0.18 * 0.18) / 6.0_f64).sqrt();
        for (series, year, volatility) in
            [(Equity, 1, 0.22), (Equity, 3, between), (Equity, 10, 0.215), (Equity, 20, 0.25), (Property, 20, 0.15)]
        {
            let discount = rising_curve().discount(year as f64);
            let payoffs =
                discounted(&scenarios, series, year * step.per_year(), |level| (0.9 / discount - level).max(0.0));
            assert_agrees(scenarios.estimate(&payoffs), black_put(1.0, 0.9, volatility * (year as f64).sqrt()), 0.02);
        }
    }
}

#[test]
fn the_variance_of_rates_is_taken_out_exactly_at_every_step() {
    // The index's log is linear in the shocks, so its variance is the sum of the squares of their effects.
    let (step, steps, market) = (TimeStep::Quarterly, 60, market(g2()));
    let (model, equity) = (HullWhite::new(&g2(), 0.25, steps), market.index(Equity).unwrap());
    let own = equity.own_variance(&model, step).by_step;
    let cash = |shocked: Option<(usize, usize)>, end: usize| -> f64 {
        let shocks = [0, 1].map(|i| (0..steps).map(|k| [f64::from(shocked == Some((i, k))); LANES]).collect());
        model.excess_yields(0.25, &model.simulate(&shocks)).take(end).map(|lanes| lanes[0]).sum()
    };
    for end in 1..=steps {
        let variance = |k: usize| {
            let [first, second] = [0, 1].map(|i| cash(Some((i, k)), end) - cash(None, end));
            let first = first + 0.3 * own[k].sqrt();
            first * first + second * second + (1.0 - 0.3 * 0.3) * own[k]
        };
        assert_close((0..end).map(variance).sum(), equity.total_variance(end as f64 / 4.0), 1e-13);
    }
}

#[test]
fn a_local_volatility_shows_with_the_variance_of_rates_added() {
    let (a, sigma, own, rho, t) = (0.1, 0.015, 0.15, 0.3, 20.0);
    let equity =
        Index { basis: VolatilityBasis::Local, quotes: vec![(1.0, own)], long_term: None, rate_correlation: rho };
    let indices = Indices { equity: Some(equity), step: TimeStep::Monthly, ..Indices::default() };
    let market = Market { indices, ..hull_white(a, sigma) };
    // In continuous time, which monthly steps come within a few hundredths of a point of.
    let held = |speed: f64| (1.0 - exp(-speed * t)) / speed;
    let rates = sigma * sigma / (a * a) * (t - 2.0 * held(a) + held(2.0 * a));
    let variance = own * own * t + rates + 2.0 * rho * own * sigma / a * (t - held(a));
    let implied = market.implied_volatility(Equity, t).unwrap();
    assert_close(implied, (variance / t).sqrt(), 5e-4);
    assert_eq!(market.implied_volatility(Property, t), None);

    let scenarios = Scenarios::generate(&market, &funds(TimeStep::Monthly, 20, &[Equity]), 8192, 1);
    let payoffs = discounted(&scenarios, Equity, 240, |level| (1.0 / market.curve.discount(t) - level).max(0.0));
    assert_agrees(scenarios.estimate(&payoffs), black_put(1.0, 1.0, implied * t.sqrt()), 0.02);
}

#[test]
fn shocks_have_the_correlations_given() {
    let market = market(g2());
    assert_eq!(market.correlations(), [(None, Equity, 0.3), (None, Property, -0.4), (Some(Equity), Property, 0.5)]);
    let scenarios = Scenarios::generate(&market, &funds(TimeStep::Monthly, 1, &[Equity, Property]), 16_384, 1);
    let standardised = |series: Option<Series>| -> Vec<f64> {
        let logs =
            across(&scenarios, |b| series.map_or(scenarios.rate(b)[1], |own| scenarios.series(own, b)[0]).map(log1p));
        let mean = scenarios.estimate(&logs).mean;
        let length = logs.iter().map(|log| (log - mean) * (log - mean)).sum::<f64>().sqrt();
        logs.iter().map(|log| (log - mean) / length).collect()
    };
    for (one, other, expected) in market.correlations() {
        let found = standardised(one).iter().zip(standardised(Some(other))).map(|(x, y)| x * y).sum();
        // Three standard errors under plain sampling.
        assert_close(found, expected, 3.0 / 128.0);
    }
}

#[test]
fn every_fund_is_worth_one_in_each_batch_with_a_floor_or_without() {
    let needs = funds(TimeStep::Quarterly, 30, &[Equity, Property, Bond(5.0)]);
    for rate_floor in [None, Some(0.01)] {
        let scenarios = Scenarios::generate(&Market { rate_floor, ..market(g2()) }, &needs, 301, 1);
        for (series, steps) in needs.series.iter().flat_map(|series| [1, 50, 120].map(|steps| (*series, steps))) {
            let estimate = scenarios.estimate(&discounted(&scenarios, series, steps, |level| level));
            assert_close(estimate.mean, 1.0, 1e-13);
            assert_close(estimate.standard_error, 0.0, 1e-13);
        }
    }
}

#[test]
fn funds_are_martingales_before_matching() {
    let scenarios =
        Scenarios::generate(&market(g2()), &funds(TimeStep::Annual, 10, &[Equity, Property, Bond(20.0)]), 8192, 1);
    assert!(scenarios.unmatched.iter().map(|own| own.0).eq([None, Some(Equity), Some(Property), Some(Bond(20.0))]));
    scenarios.unmatched.iter().for_each(|(_, means)| assert_agrees(means[9], 1.0, 0.01));
}

#[test]
fn paths_depend_on_neither_the_horizon_nor_the_other_series() {
    let generate = |market: &Market, years, series: &[Series]| {
        Scenarios::generate(market, &funds(TimeStep::Monthly, years, series), 16, 1)
    };
    let all = generate(&market(g2()), 90, &[Equity, Bond(5.0), Property]);
    for series in [Equity, Bond(5.0), Property] {
        assert_eq!(generate(&market(g2()), 3, &[series]).series(series, 1), &all.series(series, 1)[..36]);
    }
    assert_eq!(generate(&Market::new(rising_curve(), g2()), 3, &[]).rate(1), &all.rate(1)[..36]);
}

#[test]
#[ignore = "runs 100 seeds"]
fn intervals_hold_a_ten_year_puts_price_95_times_in_100() {
    let (volatility, strike) = (0.2, 1.0);
    let equity = Index {
        basis: VolatilityBasis::Implied,
        quotes: vec![(1.0, volatility)],
        long_term: None,
        rate_correlation: 0.15,
    };
    let indices = Indices { equity: Some(equity), ..Indices::default() };
    let discount = rising_curve().discount(10.0);
    let exact = black_put(1.0, strike * discount, volatility * 10f64.sqrt());
    let one_factor = hull_white(0.05, 0.008).rate_model;
    for (model, step) in
        [(one_factor.clone(), TimeStep::Annual), (one_factor, TimeStep::Monthly), (g2(), TimeStep::Monthly)]
    {
        let market = Market { indices: indices.clone(), ..Market::new(rising_curve(), model) };
        let (mut held, mut bias, mut squares, mut plain) = (0, 0.0, 0.0, 0.0);
        for seed in 1..=100 {
            let scenarios = Scenarios::generate(&market, &funds(step, 10, &[Equity]), 1000, seed);
            let payoffs = discounted(&scenarios, Equity, scenarios.steps(), |level| (strike - level).max(0.0));
            let estimate = scenarios.estimate(&payoffs);
            let error = log(estimate.mean / exact);
            held += usize::from((estimate.mean - exact).abs() <= estimate.half_width_95);
            (bias, squares) = (bias + error / 100.0, squares + error * error / 100.0);
            plain += payoffs.iter().map(|own| (own / exact - 1.0) * (own / exact - 1.0)).sum::<f64>() / 1e8;
        }
        println!("{step:?}: held {held}, bias {bias:.4}, error {:.4}, plain {:.4}", squares.sqrt(), plain.sqrt());
        // An honest interval holds fewer than 89 times in one trial of 200.
        assert!(held >= 89 && squares < plain / 4.0);
    }
}
