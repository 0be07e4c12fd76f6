//! Business written or bought in the period, at the closing date: as it was expected to stand, as the market has left it,
//! and as it really stands.

use super::Bridge;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::movement::ledger::{Held, Side, revaluation};
use crate::disclosure::movement::{Cause, Line, Position};
use crate::disclosure::roll::{INDEX_YEAR, write_sizes};
use crate::product::advance::Advanced;
use crate::projection::advance::Earned;
use crate::value::{Depth, Valued};

/// The policies, and their period on one set of returns after another.
pub(super) struct Journeys<'a> {
    /// Alone, as they stand at the closing date.
    pub closing: &'a Basis,
    /// By row, whether it is known how many joined. If not, as many are taken to have left as were expected to.
    pub is_counted: Vec<bool>,
    pub as_expected: (&'a [Advanced], &'a [Earned]),
    /// At the returns that lead to the real balances, but for what policyholders have paid in themselves.
    pub in_market: (&'a [Advanced], &'a [Earned]),
    /// By product, what they have.
    pub paid_in: &'a [f64],
}

/// By segment. The values are those of this business standing alone.
pub(super) struct Joined {
    expected: Vec<Held>,
    pub in_market: Vec<Held>,
    pub actual: Vec<Held>,
    as_expected: Vec<Earned>,
    pub earned: Vec<Earned>,
    /// The balances of those who are known to have left beyond those expected to, as at the closing date.
    pub more_exits: Vec<f64>,
    /// What those who stayed have paid in beyond what was expected, likewise.
    pub paid_in: Vec<f64>,
}

/// How much of a journey's end is put in place of the real policies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Taken {
    Nothing,
    Counts,
    All,
}

impl Bridge<'_> {
    /// Policies whose last step has begun are left out, since the period has paid them.
    fn value_joined(&mut self, journeys: &Journeys, points: &[Advanced], taken: Taken) -> Option<Valued> {
        let (mut basis, mut sizes) = (journeys.closing.clone(), Vec::new());
        for ((policy, now), is_counted) in journeys.closing.policies().zip(points).zip(&journeys.is_counted) {
            // A row that everyone has left says nothing of the market.
            if taken == Taken::All || taken == Taken::Counts && !policy.has(P::Count) {
                sizes.extend(now.state.iter().map(|state| (policy.point, state.0, state.1)));
            }
            if now.has_ended || *is_counted && taken != Taken::Nothing {
                sizes.push((policy.point, P::Count, if now.has_ended { 0.0 } else { now.in_force }));
            }
        }
        write_sizes(&mut basis, sizes.into_iter());
        INDEX_YEAR.into_iter().filter(|_| taken == Taken::All).for_each(|parameter| basis.clear(parameter));
        basis.clear(P::CountAtEntry);
        let setup = self.derive(self.closing, basis, "for the business written or bought")?;
        Some(setup.value(Depth::EmbeddedValue, self.progress))
    }

    pub(super) fn join(&mut self, journeys: &Journeys) -> Option<Joined> {
        let mut valued = self.value_joined(journeys, journeys.as_expected.0, Taken::Nothing)?;
        let actual = self.held(Side::Closing, &valued);
        if journeys.is_counted.contains(&true) {
            valued = self.value_joined(journeys, journeys.in_market.0, Taken::Counts)?;
        }
        let counted = self.held(Side::Closing, &valued);
        let mut held_after = |points: &[Advanced]| match points.iter().any(|now| !now.state.is_empty()) {
            true => self.value_joined(journeys, points, Taken::All).map(|valued| self.held(Side::Closing, &valued)),
            false => Some(counted.clone()),
        };
        let (expected, mut in_market) = (held_after(journeys.as_expected.0)?, counted.clone());
        let mut paid_in = journeys.paid_in.to_vec();
        paid_in.resize(actual.len(), 0.0);
        if paid_in.iter().any(|amount| *amount != 0.0) {
            let without = held_after(journeys.in_market.0)?;
            (0..paid_in.len()).filter(|at| paid_in[*at] != 0.0).for_each(|at| in_market[at] = without[at]);
        }
        let closed = |earned: &[Earned], held: &[Held]| {
            let mut earned = earned.to_vec();
            for (product, earned) in earned.iter_mut().enumerate() {
                earned.close_with(held[product].own_reserve, valued.income_owed(product), journeys.closing.after_tax());
            }
            self.ledger.by_segment(Side::Closing, &earned)
        };
        let (as_expected, earned) =
            (closed(journeys.as_expected.1, &expected), closed(journeys.in_market.1, &in_market));
        let mut more_exits = vec![0.0; earned.len()];
        for ((policy, now), is_counted) in
            journeys.closing.policies().zip(journeys.in_market.0).zip(&journeys.is_counted)
        {
            if *is_counted && !now.has_ended {
                more_exits[policy.product] += (now.in_force - policy.size::<f64>(P::Count)) * now.balance;
            }
        }
        Some(Joined { expected, in_market, actual, as_expected, earned, more_exits, paid_in })
    }

    /// Books it as it was expected to stand, and then what the market did. `without` and `with` are the company before
    /// and after it. `market_before` is what the market had done before its journey began. Gives what is left for
    /// experience.
    pub(super) fn add_joined(
        &mut self,
        joined: &Joined,
        (without, with): (&[Held], &[Held]),
        (line, cause, market_cause): (Line, &'static str, &'static str),
        [market_before, besides]: [&dyn Fn(usize) -> Position; 2],
    ) -> Vec<Position> {
        let Joined { expected, in_market, actual, as_expected, earned, .. } = joined;
        let profit = |earned: &Earned| Position::cash(earned.profit_with_interest());
        self.ledger.book(line, Cause::Named(cause), |at| {
            let surprises = revaluation(&expected[at], &actual[at]) + market_before(at);
            revaluation(&without[at], &with[at]) + profit(&as_expected[at]) - surprises + besides(at)
        });
        self.ledger.book(Line::Economic, Cause::Named(market_cause), |at| {
            let in_period = profit(&earned[at]) - profit(&as_expected[at]);
            market_before(at) + revaluation(&expected[at], &in_market[at]) + in_period
        });
        in_market.iter().zip(actual).map(|(in_market, actual)| revaluation(in_market, actual)).collect()
    }
}
