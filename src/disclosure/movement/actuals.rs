//! The `Actuals` sheet beside the flows that were expected, product by product.

use super::Segment;
use super::kinds::Kind;
use crate::basis::previous::Item::{self, *};
use crate::basis::previous::Previous;
use crate::product::flows::Flows;
use crate::real::Real;

pub struct Variances<'a> {
    pub previous: &'a Previous,
    /// The company's own is last, and has no flows.
    pub segments: &'a [Segment],
    pub flows: Vec<Flows>,
    /// By product, the variances of those company totals that more than the expected flows tells how to share.
    pub shared: Vec<(Item, Vec<f64>)>,
}

/// How an amount that is spread evenly over a period's steps grows until its end.
#[derive(Clone, Copy)]
pub struct Accrual {
    /// For a step.
    pub rate: f64,
    pub steps: usize,
    /// How far through its step a claim is paid.
    pub claim_time: f64,
}

impl Accrual {
    /// For an amount that falls so far through each step.
    pub fn growth(&self, time: f64) -> f64 {
        let from = |k: usize| (1.0 + self.rate).max(0.0).power((self.steps - k) as f64 - time);
        (0..self.steps).map(from).sum::<f64>() / self.steps as f64
    }
}

/// What policyholders have done to a product's closing accounts beyond what was expected, by the cash flows given.
#[derive(Clone, Copy, Debug, Default)]
pub struct OwnDoing {
    /// Each is positive for more of it.
    pub premiums: f64,
    pub withdrawals: f64,
    /// The accounts of those who left, where the surrenders are given.
    pub exits: Option<f64>,
}

impl OwnDoing {
    pub fn paid_in(&self) -> f64 {
        self.premiums - self.withdrawals
    }

    /// The most of a `gap` in the accounts of those who stayed that it can explain.
    pub fn at_most(&self, gap: f64) -> f64 {
        let towards = |flow: f64| (flow * gap.signum()).max(0.0);
        (towards(self.premiums) + towards(-self.withdrawals)).min(gap.abs()) * gap.signum()
    }
}

pub fn expected(item: Item, flows: &Flows) -> f64 {
    match item {
        Premiums => flows.premiums,
        Expenses => flows.expenses,
        Commissions => flows.commissions,
        DeathClaims => flows.death_claims,
        SurrenderClaims => flows.surrender_claims,
        MaturityClaims => flows.maturity_claims,
        AnnuityPayments => flows.income_at_start + flows.income_at_end,
        Withdrawals => flows.withdrawals,
        ReinsurancePremiums => flows.reinsurance_premiums,
        ReinsuranceRecoveries => flows.reinsurance_recoveries,
        Deaths => flows.deaths,
        FundIncome => flows.earmarked_at_end - flows.earmarked,
        InterestCredited => flows.credited,
        _ => 0.0,
    }
}

/// What a company's total is shared in proportion to, in order of preference.
fn weights(item: Item, flows: &Flows) -> [f64; 3] {
    match item {
        FundIncome => [flows.earmarked, 0.0, 1.0],
        Withdrawals => [flows.withdrawals, flows.credited_on, 1.0],
        SurrenderClaims => [flows.surrender_claims, flows.reserve, 1.0],
        _ => [expected(item, flows).abs(), 0.0, 1.0],
    }
}

impl Variances<'_> {
    /// Actual less expected, where it is given.
    pub fn of(&self, segment: usize, item: Item) -> Option<f64> {
        let products = &self.flows[..self.segments.len() - 1];
        let (flows, row) =
            (products.get(segment)?, self.previous.rows(item).find(|row| row.covers(&self.segments[segment].name))?);
        if row.product.is_some() {
            return Some(row.amount - expected(item, flows));
        }
        if let Some((_, shares)) = self.shared.iter().find(|shared| shared.0 == item) {
            return Some(shares[segment]);
        }
        let total = row.amount - products.iter().map(|other| expected(item, other)).sum::<f64>();
        let share = |choice: usize| {
            let all: f64 = products.iter().map(|other| weights(item, other)[choice]).sum();
            (all > 0.0).then(|| weights(item, flows)[choice] / all)
        };
        Some(total * (0..3).find_map(share)?)
    }

    /// The same, and zero for what went as expected.
    pub fn more(&self, segment: usize, item: Item) -> f64 {
        self.of(segment, item).unwrap_or(0.0)
    }

    pub fn total(&self, item: Item) -> f64 {
        (0..self.segments.len()).map(|segment| self.more(segment, item)).sum()
    }

    /// Whether it is given for the company as a whole.
    pub fn is_total(&self, item: Item) -> bool {
        self.previous.rows(item).any(|row| row.product.is_none())
    }

    /// What policyholders paid in, less what they drew, beyond what was expected.
    pub fn more_paid_in(&self, segment: usize) -> f64 {
        self.more(segment, Premiums) - self.more(segment, Withdrawals)
    }

    /// `accrual` is the growth of the segment's accounts.
    pub fn own_doing(&self, segment: usize, accrual: &Accrual) -> OwnDoing {
        let (flows, more) = (&self.flows[segment], |item| self.more(segment, item));
        // A claim is not the account that it ends: a surrender has a charge taken off, and a death has cover added.
        let accounts = |item, released: f64| {
            let claims = expected(item, flows);
            more(item) * if claims > 0.0 && released.is_finite() { released / claims } else { 1.0 }
        };
        let mean_account = flows.accounts / (flows.in_force - flows.deaths - flows.lapses - flows.maturities);
        let exits = accounts(SurrenderClaims, flows.surrender_claims + flows.surrender_profit)
            + accounts(DeathClaims, flows.deaths * mean_account)
            + more(MaturityClaims);
        OwnDoing {
            premiums: more(Premiums) * accrual.growth(0.0),
            withdrawals: more(Withdrawals) * accrual.growth(0.0),
            exits: self.of(segment, SurrenderClaims).map(|_| exits * accrual.growth(1.0)),
        }
    }

    /// What the insurer's own assets earn on the variances, before tax: those of mortality, persistency and expenses.
    pub fn interest(&self, segment: usize, kind: &Kind, accrual: &Accrual) -> [f64; 3] {
        let [at_start, on_exit, at_end] = [0.0, accrual.claim_time, 1.0].map(|time| accrual.growth(time) - 1.0);
        let more = |item| self.more(segment, item);
        // What goes through a unit fund earns that fund's return.
        let own = if kind.has_units { 0.0 } else { 1.0 };
        let claims = (more(ReinsuranceRecoveries) - own * more(DeathClaims)) * on_exit - more(AnnuityPayments) * at_end;
        [
            claims - more(ReinsurancePremiums) * at_start,
            own * (self.more_paid_in(segment) * at_start
                - more(SurrenderClaims) * on_exit
                - more(MaturityClaims) * at_end),
            -(more(Expenses) + more(Commissions)) * at_start,
        ]
    }
}
