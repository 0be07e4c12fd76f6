//! Warnings that take a product's policies together, or set them against the market.

use rayon::prelude::*;

use super::Setup;
use crate::basis::Parameter as P;
use crate::basis::policy::Policy;
use crate::basis::problem::Problems;
use crate::market::LEAST_VOLATILITY;
use crate::product::timing::Timing;
use crate::projection::outlook::{Discounting, Outlooks};

pub fn check(setup: &Setup, problems: &mut Problems) {
    let chunks = setup.portfolio.chunks(usize::MAX);
    for chunks in chunks.chunk_by(|one, other| one.product == other.product) {
        let firsts = chunks.iter().flat_map(|chunk| &chunk.cohorts).map(|points| points[0] as usize);
        let policies: Vec<_> = firsts.map(|point| setup.portfolio.policy(chunks[0].product, point)).collect();
        for (part, year) in [(P::ShockLapse, P::ShockLapseYear), (P::WithdrawalGuarantee, P::FirstWithdrawalYear)] {
            year_never_reached(&policies, part, year, problems);
        }
    }
    guarantees_without_scenarios(setup, problems);
    budgets_to_spare(setup, problems);
    volatility_at_its_floor(setup, problems);
    more_than_entered(setup, problems);
}

fn more_than_entered(setup: &Setup, problems: &mut Problems) {
    let basis = setup.basis();
    let is_given = basis.products.iter().any(|product| product.inputs.is_given(P::CountAtEntry));
    if is_given || basis.points.column_of(P::CountAtEntry).is_some() {
        let has_grown = |policy: &Policy| {
            policy
                .optional(P::CountAtEntry)
                .is_some_and(|entered| policy.size::<f64>(P::Count) > entered * (1.0 + 1e-9))
        };
        if let Some(policy) = basis.policies().find(has_grown) {
            let message = format!("policy {} has a count above its count_at_entry", policy.id());
            problems.error(
                &policy.place(P::CountAtEntry),
                message,
                "give all those written or bought, leavers included",
            );
        }
    }
}

fn volatility_at_its_floor(setup: &Setup, problems: &mut Problems) {
    let (chunks, needs) = (setup.portfolio.chunks(usize::MAX), setup.portfolio.needs());
    let steps = chunks.iter().filter(|chunk| chunk.view.watched.options).map(|chunk| chunk.steps).max().unwrap_or(0);
    let Some(volatility) = setup.market.option_volatility(&needs) else { return };
    if let Some(k) = (0..steps).find(|k| volatility.in_step(*k) < LEAST_VOLATILITY) {
        let (basis, year) = (setup.basis(), k / needs.step.per_year() + 1);
        let place = basis.market.equity_volatility.first().map(|quote| &quote.place);
        let message =
            format!("equity's forward volatility is below 1% in year {year}, so index options are priced at 1%");
        let help = "volatility² × term must rise with the term: raise the later volatility, or reach it more slowly";
        problems.warning(place.unwrap_or(basis.settings.place(P::EquityLongTermVolatility)), message, help);
    }
}

fn year_never_reached(policies: &[Policy], part: P, year: P, problems: &mut Problems) {
    let is_beyond = |policy: &Policy| {
        let (Some(year), Some(timing)) = (policy.optional(year), Timing::of(policy, true)) else { return false };
        let steps = year as usize * timing.step.per_year();
        // A shock comes at its year's end, and income at its year's start.
        if part == P::ShockLapse { steps > timing.term } else { steps >= timing.term + timing.step.per_year() }
    };
    let mut with_part = policies.iter().filter(|policy| policy.has(part));
    if let Some(first) = with_part.next().filter(|first| is_beyond(first) && with_part.all(is_beyond)) {
        let message = format!("{} is beyond the term of every policy of \"{}\"", year.name(), first.product().name);
        problems.warning(&first.place(year), message, "give a policy year, counted from 1 at issue, and not an age");
    }
}

/// With no volatility there are no scenarios unless they are asked for. Typing 0 says that this is meant.
fn guarantees_without_scenarios(setup: &Setup, problems: &mut Problems) {
    if setup.sampling.count > 0 || setup.basis().settings.is_given(P::Scenarios) {
        return;
    }
    for chunk in setup.portfolio.chunks(usize::MAX) {
        let Some(fund) = chunk.view.watched.fund.filter(|fund| fund.equity + fund.property > 0.0) else { continue };
        let is_guaranteed = |point: &usize| {
            setup.portfolio.policy(chunk.product, *point).has(P::MinimumCashValue)
                || setup.portfolio.contract::<f64>(chunk.product, *point).has_riders()
        };
        if chunk.cohorts.iter().map(|points| points[0] as usize).any(|point| is_guaranteed(&point)) {
            let product = &setup.basis().products[chunk.product];
            let volatility = if fund.equity > 0.0 { P::EquityVolatility } else { P::PropertyVolatility };
            let message =
                format!("the guarantees of product \"{}\" are valued as if its fund had no risk", product.name);
            let help =
                format!("add {} to Settings, or set scenarios to 0 to leave out their time value", volatility.name());
            problems.warning(&product.place, message, help);
        }
    }
}

fn budgets_to_spare(setup: &Setup, problems: &mut Problems) {
    let (portfolio, needs) = (&setup.portfolio, setup.portfolio.needs());
    let chunks: Vec<_> = portfolio.chunks(usize::MAX).into_iter().filter(|chunk| chunk.view.watched.index).collect();
    if chunks.is_empty() {
        return;
    }
    let neutral = Outlooks::new(setup.basis(), &setup.market, setup.liquidity, &needs);
    let expected = setup.discount_basis.as_ref().map(|basis| neutral.expected_by(&basis.rates, &needs));
    let worlds: Vec<_> = [neutral].into_iter().chain(expected).collect();
    for chunk in chunks {
        let outlook = |world: &Outlooks| world.viewpoint(chunk.view, Discounting::Market, chunk.steps).certain();
        let outlooks: Vec<_> = worlds.iter().map(outlook).collect();
        let has_spare = |points: &&[u32]| {
            let contract = portfolio.contract::<f64>(chunk.product, points[0] as usize);
            outlooks.iter().any(|outlook| contract.has_budget_to_spare(outlook))
        };
        if chunk.cohorts.par_iter().any(has_spare) {
            let product = &setup.basis().products[chunk.product];
            let message =
                format!("the option budget of product \"{}\" is more than an uncapped call costs", product.name);
            let help = "deterministic values credit all of it and scenarios cannot, so they and the TVOG are too low; \
                        raise participation, or set limit_option_budget to yes";
            problems.warning(&product.place, message, help);
        }
    }
}
