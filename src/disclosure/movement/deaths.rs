//! The deaths beyond those expected, and the part of the missing policies that was theirs.
//!
//! No file says which policies died. Their number, their claims and the closing policies each say something of it.

use super::Position;
use super::actuals::{Accrual, Variances};
use super::experience::Outcome;
use super::ledger::{Held, revaluation};
use crate::basis::previous::Item::{self, *};

/// The dead would have lapsed, paid and earned something, so figures within this share of each other agree.
const NEARLY: f64 = 0.1;

/// Each is negative for fewer than were expected.
pub struct ExtraDeaths {
    pub count: f64,
    pub claims: f64,
    /// The change in capital and VIF.
    pub value: Position,
    /// Their reserves, with the maturity claims that they forestalled. Unit funds are as they stood at death.
    pub released: f64,
}

/// One segment, and its variances where they are given.
pub struct Evidence<'a> {
    pub outcome: &'a Outcome,
    pub variance: &'a dyn Fn(Item) -> Option<f64>,
    pub steps: usize,
}

fn agree(one: f64, other: f64) -> bool {
    (one - other).abs() <= NEARLY * other.abs()
}

/// The part of `amount` that lies between zero and `limit`.
fn within(amount: f64, limit: f64) -> f64 {
    amount.max(limit.min(0.0)).min(limit.max(0.0))
}

impl Evidence<'_> {
    pub fn more(&self, item: Item) -> f64 {
        (self.variance)(item).unwrap_or(0.0)
    }

    pub fn is_given(&self, item: Item) -> bool {
        (self.variance)(item).is_some()
    }

    fn reserve(&self, held: &Held) -> f64 {
        held.own_reserve + if self.is_given(FundIncome) { held.matched_assets } else { 0.0 }
    }

    fn missing_reserve(&self) -> f64 {
        self.outcome.sum(|expected, actual| self.reserve(expected) - self.reserve(actual))
    }

    fn is_in_units(&self) -> bool {
        self.outcome.kind.has_units && self.is_given(FundIncome) && self.outcome.flows.earmarked > 0.0
    }

    fn can_only_die(&self) -> bool {
        self.outcome.cannot_lapse() && self.more(SurrenderClaims) == 0.0
    }

    fn mean_claim(&self) -> f64 {
        let flows = &self.outcome.flows;
        if flows.deaths > 0.0 { flows.death_claims / flows.deaths } else { 0.0 }
    }

    /// The maturity claims that were not paid because the policies died first. Surrenders take their share of them.
    fn forestalled(&self, claims: f64) -> f64 {
        let exits = claims + within(self.more(SurrenderClaims), f64::INFINITY.copysign(claims));
        if claims == 0.0 { 0.0 } else { within(-self.more(MaturityClaims) * claims / exits, claims) }
    }

    /// The missing reserves that no cash flow but the death claims explains, and the size of those other flows.
    fn unexplained(&self, forestalled: f64) -> (f64, f64) {
        let flows = &self.outcome.flows;
        let charges = if flows.surrender_claims > 0.0 { flows.surrender_profit / flows.surrender_claims } else { 0.0 };
        let in_accounts = |item| if self.outcome.kind.has_accounts() { self.more(item) } else { 0.0 };
        let paid_out = [
            self.more(SurrenderClaims) * (1.0 + charges),
            self.more(MaturityClaims) + forestalled,
            in_accounts(Withdrawals),
            -in_accounts(Premiums),
        ];
        let unexplained = self.missing_reserve() + self.more(FundIncome) - paid_out.iter().sum::<f64>();
        (unexplained, paid_out.iter().map(|flow| flow.abs()).sum())
    }

    pub fn extra_deaths(&self) -> ExtraDeaths {
        let (missing, mean_claim, can_only_die) = (self.outcome.missing(), self.mean_claim(), self.can_only_die());
        // Where their number is not given, the claims imply it, as far as the closing policies bear that out.
        let implied = if mean_claim > 0.0 { self.more(DeathClaims) / mean_claim } else { 0.0 };
        let count = (self.variance)(Deaths).unwrap_or(if can_only_die { missing } else { within(implied, missing) });
        let claims =
            (self.variance)(DeathClaims).unwrap_or(if can_only_die { count } else { self.more(Deaths) } * mean_claim);
        let (value, released) = self.of_all_missing(count, claims).unwrap_or_else(|| self.among_others(count, claims));
        ExtraDeaths { count, claims, value, released }
    }

    /// Where nobody else is missing, and the claims cover the reserves that are, the closing policies show who died.
    fn of_all_missing(&self, count: f64, claims: f64) -> Option<(Position, f64)> {
        let (outcome, missing, forestalled) = (self.outcome, self.outcome.missing(), self.forestalled(claims));
        let is_small = |item| self.more(item).abs() <= NEARLY * claims.abs();
        let share = match forestalled != 0.0 && (count - missing) * claims >= 0.0 && is_small(SurrenderClaims) {
            true => 1.0,
            false if count != 0.0 && agree(count, missing) => count / missing,
            false => return None,
        };
        // Unit funds that are missing are at closing prices, whereas the claims were paid at those of their own day.
        let (gone, part) = match self.is_in_units() {
            true => (self.unexplained(forestalled).0 + forestalled, 1.0),
            false => (self.missing_reserve() + forestalled, share),
        };
        let is_covered = gone != 0.0 && (self.can_only_die() || (0.0..=1.0 + NEARLY).contains(&(gone / claims)));
        (is_covered && is_small(Withdrawals)).then(|| {
            let value = revaluation(&outcome.expected, &outcome.actual) + outcome.new_value;
            (value.times(share), (gone - forestalled) * part + forestalled)
        })
    }

    /// The value and the reserve of one policy of the mean size, taken from each part of the business as it is short.
    fn mean_policy(&self, count: f64) -> (Position, f64) {
        let is_short = |expected: &Held, actual: &Held| ((expected.policies - actual.policies) * count).max(0.0);
        let (short, policies) = (self.outcome.sum(is_short), self.outcome.policies());
        let (mut value, mut reserve) = (Position::default(), 0.0);
        for [expected, actual] in self.outcome.books().filter(|book| book[0].policies > 0.0) {
            let share = if short > 0.0 { is_short(&expected, &actual) / short } else { expected.policies / policies };
            value = value + revaluation(&expected, &Held::default()).times(share / expected.policies);
            reserve += share / expected.policies * self.reserve(&expected);
        }
        (value, reserve)
    }

    /// Their number, their claims and the reserves that no other cash flow explains each give a size to what they held.
    /// Any one of the three can be far out, so the middle one is taken.
    fn among_others(&self, count: f64, claims: f64) -> (Position, f64) {
        let (flows, kind, forestalled) = (&self.outcome.flows, self.outcome.kind, self.forestalled(claims));
        let (count, claims) = if forestalled == 0.0 {
            (count, claims)
        } else {
            (count * (1.0 - forestalled / claims), claims - forestalled)
        };
        let (value, at_close) = self.mean_policy(count);

        let rate = if self.is_in_units() { flows.earmarked_at_end / flows.earmarked - 1.0 } else { 0.0 };
        let reserve = at_close / Accrual { rate, steps: self.steps, claim_time: 1.0 }.growth(1.0);
        if !self.is_given(DeathClaims) || self.mean_claim() <= 0.0 || reserve <= 0.0 {
            return (value.times(count), count * reserve + forestalled);
        }

        let (unexplained, other_flows) = self.unexplained(forestalled);
        let mut sizes = [count * reserve, claims / self.mean_claim() * reserve, unexplained];
        sizes.sort_by(f64::total_cmp);
        let mut released = sizes[1];
        if kind.has_accounts() && self.is_given(SurrenderClaims) {
            // Cash leaves an account one for one, but for charges. And a death pays at least the account.
            let doubt = NEARLY * other_flows;
            released = within(released.max(unexplained - doubt).min(unexplained + doubt), claims * (1.0 + NEARLY));
        }
        (value.times(released / reserve), released + forestalled)
    }
}

/// Shares a company's totals of `deaths` and `death_claims` as its closing policies show them to have fallen.
pub fn share_totals(variances: &mut Variances, products: &[Outcome], steps: usize) {
    let is_total = |item| variances.previous.rows(item).any(|row| row.product.is_none());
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
    if is_total(Deaths) && sum(&weights, false) != 0.0 {
        let share = |at: usize| if annuities[at] { missing[at] } else { others * (weights[at] / sum(&weights, false)) };
        shared.push((Deaths, (0..products.len()).map(share).collect()));
    }
    let (total, all): (f64, f64) =
        ((0..products.len()).map(|at| variances.more(at, DeathClaims)).sum(), claims.iter().sum());
    if is_total(DeathClaims) && are_all && total * all > 0.0 && agree(all.abs(), sizes(&claims).iter().sum()) {
        shared.push((DeathClaims, claims.iter().map(|own| total * own / all).collect()));
    }
    variances.shared = shared;
}
