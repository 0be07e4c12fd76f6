//! A company's totals of deaths and of claims, shared as its closing policies show them to have fallen. Where they do not
//! bear a total out, it is left to be shared as was expected.

use super::actuals::Variances;
use super::deaths::{Evidence, agree};
use super::experience::Outcome;
use crate::basis::previous::Item::*;
use crate::basis::problem::Problems;

/// Of the claims expected.
const LARGE: f64 = 0.5;

pub fn share(variances: &mut Variances, products: &[Outcome], steps: usize, problems: &mut Problems) {
    share_deaths(variances, products, steps);
    share_surrenders(variances, products, steps);

    // What a death releases differs so much by product that a large variance, shared blindly, moves the causes too.
    let expected = products.iter().map(|own| own.flows.death_claims).filter(|claims| *claims > 0.0);
    let is_large = variances.total(DeathClaims).abs() > LARGE * expected.clone().sum::<f64>();
    let is_blind = expected.count() > 1 && variances.shared.iter().all(|shared| shared.0 != DeathClaims);
    let are_missing = products.iter().any(|own| own.missing().abs() > 1e-6 * own.policies());
    let total = variances.previous.rows(DeathClaims).find(|row| row.product.is_none());
    if let Some(row) = total.filter(|_| is_large && is_blind && are_missing) {
        let message = "death_claims are far from those expected, and the closing policies do not show in which product";
        let help = "give them for each product, or the split between mortality and persistency will be rough";
        problems.warning(&row.place, message, help);
    }
}

fn share_deaths(variances: &mut Variances, products: &[Outcome], steps: usize) {
    let (mut deaths, mut annuities, mut claims) = (Vec::new(), Vec::new(), Vec::new());
    for (at, outcome) in products.iter().enumerate() {
        let evidence = Evidence { outcome, variance: &|item| variances.of(at, item), steps };
        let (by_count, held) = (outcome.missing() * evidence.mean_claim(), evidence.missing_reserve());
        deaths.push(evidence.more(Deaths));
        annuities.push(evidence.can_only_die());
        claims.push(if evidence.mean_claim() > 0.0 && held.abs() > by_count.abs() { held } else { by_count });
    }
    let missing: Vec<f64> = products.iter().map(Outcome::missing).collect();
    let sum = |amounts: &[f64], is_annuity: bool| -> f64 {
        amounts.iter().zip(&annuities).filter(|pair| *pair.1 == is_annuity).map(|pair| pair.0).sum()
    };
    let sizes = |amounts: &[f64]| amounts.iter().map(|amount| amount.abs()).collect::<Vec<_>>();
    let others = deaths.iter().sum::<f64>() - sum(&missing, true);
    let are_all =
        others != 0.0 && agree(others, sum(&missing, false)) && agree(others.abs(), sum(&sizes(&missing), false));

    let mut shared = Vec::new();
    let weights = if are_all {
        missing.clone()
    } else {
        products.iter().map(|own| own.flows.deaths.max(f64::MIN_POSITIVE)).collect()
    };
    if variances.is_total(Deaths) && sum(&weights, false) != 0.0 {
        let share = |at: usize| if annuities[at] { missing[at] } else { others * (weights[at] / sum(&weights, false)) };
        shared.push((Deaths, (0..products.len()).map(share).collect()));
    }
    let (total, all): (f64, f64) = (variances.total(DeathClaims), claims.iter().sum());
    if variances.is_total(DeathClaims) && are_all && total * all > 0.0 && agree(all.abs(), sizes(&claims).iter().sum())
    {
        shared.push((DeathClaims, claims.iter().map(|own| total * own / all).collect()));
    }
    variances.shared = shared;
}

fn share_surrenders(variances: &mut Variances, products: &[Outcome], steps: usize) {
    let implied = |(at, outcome): (usize, &Outcome)| {
        let variance = |item| variances.of(at, item).filter(|_| item != SurrenderClaims);
        Evidence { outcome, variance: &variance, steps }.implied_surrenders()
    };
    let implied: Vec<f64> = products.iter().enumerate().map(implied).collect();
    let (total, all): (f64, f64) = (variances.total(SurrenderClaims), implied.iter().sum());
    if variances.is_total(SurrenderClaims) && all != 0.0 && agree(all, total) {
        variances.shared.push((SurrenderClaims, implied.iter().map(|own| total * own / all).collect()));
    }
}
