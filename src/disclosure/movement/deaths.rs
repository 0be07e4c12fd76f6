//! The deaths beyond those expected, and the part of the missing policies that was theirs.
//!
//! No file says which policies died. Their number, their claims and the closing policies each say something of it.

use super::Position;
use super::actuals::Accrual;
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

pub fn agree(one: f64, other: f64) -> bool {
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

    pub fn missing_reserve(&self) -> f64 {
        self.outcome.sum(|expected, actual| self.reserve(expected) - self.reserve(actual))
    }

    fn is_in_units(&self) -> bool {
        self.outcome.kind.has_units && self.is_given(FundIncome) && self.outcome.flows.earmarked > 0.0
    }

    pub fn can_only_die(&self) -> bool {
        self.outcome.cannot_lapse() && self.more(SurrenderClaims) == 0.0
    }

    pub fn mean_claim(&self) -> f64 {
        let flows = &self.outcome.flows;
        if flows.deaths > 0.0 { flows.death_claims / flows.deaths } else { 0.0 }
    }

    /// The maturity claims that were not paid because the policies died first. Surrenders take their share of them.
    fn forestalled(&self, claims: f64) -> f64 {
        let exits = claims + within(self.more(SurrenderClaims), f64::INFINITY.copysign(claims));
        if claims == 0.0 { 0.0 } else { within(-self.more(MaturityClaims) * claims / exits, claims) }
    }

    /// What 1 that comes so far through each step is credited to by the period's end. A unit fund's growth is in its income.
    fn credited(&self, time: f64) -> f64 {
        let (flows, kind) = (&self.outcome.flows, self.outcome.kind);
        let rate = if !kind.has_units && flows.credited_on > 0.0 { flows.credited / flows.credited_on } else { 0.0 };
        Accrual { rate, steps: self.steps, claim_time: 1.0 }.growth(time)
    }

    /// What a surrender is expected to release beyond its claim, as a share of that.
    fn surrender_charges(&self) -> Option<f64> {
        let flows = &self.outcome.flows;
        (flows.surrender_claims > 0.0).then(|| flows.surrender_profit / flows.surrender_claims)
    }

    /// The missing reserves that no cash flow but the death claims explains, and the size of those other flows.
    fn unexplained(&self, forestalled: f64) -> (f64, f64) {
        let in_accounts =
            |item| if self.outcome.kind.has_accounts() { self.more(item) * self.credited(0.0) } else { 0.0 };
        let paid_out = [
            self.more(SurrenderClaims) * self.credited(1.0) * (1.0 + self.surrender_charges().unwrap_or(0.0)),
            self.more(MaturityClaims) + forestalled,
            in_accounts(Withdrawals),
            -in_accounts(Premiums),
        ];
        let unexplained = self.missing_reserve() + self.more(FundIncome) - paid_out.iter().sum::<f64>();
        (unexplained, paid_out.iter().map(|flow| flow.abs()).sum())
    }

    /// The extra surrender claims that would explain the reserves which deaths do not.
    pub fn implied_surrenders(&self) -> f64 {
        let charges = self.surrender_charges().or(self.outcome.kind.has_accounts().then_some(0.0));
        charges.map_or(0.0, |charges| (self.unexplained(0.0).0 - self.extra_deaths().released) / (1.0 + charges))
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

    /// Where nobody else is missing, the closing policies show who died. A large surrender may hide behind fewer small
    /// ones, so the claims must cover the missing reserves, unless this product's never do.
    fn of_all_missing(&self, count: f64, claims: f64) -> Option<(Position, f64)> {
        let (outcome, missing, forestalled) = (self.outcome, self.outcome.missing(), self.forestalled(claims));
        let value = revaluation(&outcome.expected, &outcome.actual) + outcome.new_value;
        let size =
            if self.pays_less_than_reserve(count) { self.missing_reserve().abs().max(value.vif.abs()) } else { 0.0 };
        let is_small = |item| self.more(item).abs() <= NEARLY * claims.abs().max(size);
        let share = match forestalled != 0.0 && (count - missing) * claims >= 0.0 && is_small(SurrenderClaims) {
            true => 1.0,
            false if count != 0.0 && agree(count, missing) => count / missing,
            false => return None,
        };
        // Accounts move with other flows too, and unit funds with prices that are not those of the day of death.
        let has_accounts = self.is_in_units() || outcome.kind.has_accounts() && !outcome.kind.has_units;
        let (gone, part) = match has_accounts {
            true => (self.unexplained(forestalled).0 + forestalled, 1.0),
            false => (self.missing_reserve() + forestalled, share),
        };
        let is_covered = gone == 0.0 || (0.0..=1.0 + NEARLY).contains(&(gone / claims));
        let need_not_be = size > 0.0 && self.is_given(Deaths) && is_small(SurrenderClaims) && is_small(Premiums);
        let are_alone = is_small(Withdrawals) && (!outcome.kind.has_accounts() || is_small(Premiums));
        ((is_covered || need_not_be || self.can_only_die()) && are_alone)
            .then(|| (value.times(share), (gone - forestalled) * part + forestalled))
    }

    /// As an annuity or a pure endowment does on death.
    fn pays_less_than_reserve(&self, count: f64) -> bool {
        // Where no deaths were expected, those that came show what one pays.
        let claim = if self.outcome.flows.deaths > 0.0 || count == 0.0 {
            self.mean_claim()
        } else {
            self.more(DeathClaims) / count
        };
        self.outcome.pays_income() || claim * (1.0 + NEARLY) <= self.mean_policy(count).1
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
        if !self.is_given(DeathClaims) || reserve <= 0.0 {
            return (value.times(count), count * reserve + forestalled);
        }

        let (unexplained, other_flows) = self.unexplained(forestalled);
        // With nothing to gain or lose on deaths, a claim is the account itself.
        let has_cover = flows.mortality_profit.abs() > 1e-12 * flows.credited_on;
        let by_claims = match self.mean_claim() {
            _ if kind.has_accounts() && !has_cover && !self.pays_less_than_reserve(count) => {
                claims * self.credited(1.0)
            }
            mean if mean > 0.0 => claims / mean * reserve,
            _ => count * reserve,
        };
        let mut sizes = [count * reserve, by_claims, unexplained];
        sizes.sort_by(f64::total_cmp);
        let mut released = sizes[1];
        let pays_reserves =
            kind.has_accounts() || self.surrender_charges().is_some_and(|share| share.abs() <= 2.0 * NEARLY);
        let are_known = self.is_given(SurrenderClaims) || agree(count, self.outcome.missing());
        if pays_reserves && are_known && !self.pays_less_than_reserve(count) {
            // The other leavers' claims then show what they held, but for charges. And a death pays at least the reserve.
            let doubt = NEARLY * other_flows;
            released = within(released.max(unexplained - doubt).min(unexplained + doubt), claims * (1.0 + NEARLY));
        }
        (value.times(released / reserve), released + forestalled)
    }
}
