//! Business bought and sold in the period (practice note, Q77). Its value is a closing adjustment, with what it was
//! expected to earn between the transfer and the closing date, and its flows in that time are among those expected.

use std::collections::BTreeMap;

use super::{Bridge, Run};
use crate::basis::choice::{Choice, PremiumsDue};
use crate::basis::date::Date;
use crate::basis::inputs::Value;
use crate::basis::overrides::{Change, Override};
use crate::basis::parameter::{Kind, Level};
use crate::basis::previous::Item;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::movement::ledger::{Side, revaluation};
use crate::disclosure::movement::{Cause, Line, Position};
use crate::disclosure::roll::{curve, write_sizes};
use crate::product::advance::{Advanced, Until};
use crate::projection::advance::Earned;
use crate::projection::deviations::Earning;
use crate::real::Real;
use crate::value::measure::Measure;
use crate::value::{Depth, Setup};

/// Each round leaves a share of the error about as large as the period's return.
const MOST_ROUNDS: usize = 30;
const CLOSE_ENOUGH: f64 = 1e-12;

/// The policies that changed hands on one date, as they stood then. They have the closing valuation's products.
struct Block {
    setup: Setup,
    until: Until,
    /// Their places among the closing model points.
    rows: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Transfers {
    blocks: Vec<Block>,
    /// By product, the reserves of policies that were bought and have left, beyond those expected to.
    more_leavers: Vec<f64>,
}

/// Some blocks at the closing date.
#[derive(Default)]
pub(super) struct Carried {
    /// By product.
    pub earned: Vec<Earned>,
    /// With their places among the closing model points.
    pub points: Vec<(usize, Advanced)>,
}

impl Transfers {
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn carry(&self, earning: &Earning) -> Carried {
        let mut carried = Carried::default();
        for block in &self.blocks {
            let period = block.setup.advance(earning, block.until, &());
            carried.earned.resize(period.products.len(), Earned::default());
            // Their capital comes from free surplus or goes back to it, and earns the same there.
            let without_capital = |earned: &Earned| Earned { interest_on_capital: 0.0, ..*earned };
            carried.earned.iter_mut().zip(&period.products).for_each(|(sum, own)| sum.add(1.0, &without_capital(own)));
            carried.points.extend(block.rows.iter().copied().zip(period.points));
        }
        // They are expected to have been paid their reserves, so only the rest of their claims is a variance.
        carried.earned.iter_mut().zip(&self.more_leavers).for_each(|(sum, more)| sum.flows.surrender_claims += more);
        carried
    }
}

impl Bridge<'_> {
    /// On the closing assumptions and the period's market, and for now as they stand at the closing date.
    pub(super) fn bought(&mut self, rows: &[usize], opening: &Setup) -> Option<Transfers> {
        let (closing, previous, until) = (self.closing, self.previous, self.until);
        self.blocks(rows, P::AcquiredOn, closing, |mut basis, date| {
            basis.market.curve.clone_from(&opening.basis().market.curve);
            curve::write(&mut basis, &opening.market.curve, previous.date.days_until(date) / 365.0);
            inflate(&mut basis, -date.days_until(until.date) / 365.0);
            basis
        })
    }

    /// On the opening basis, since they are to cancel a part of what that expects.
    pub(super) fn sold(&mut self, rows: &[usize], opening: &Setup) -> Option<Transfers> {
        let (previous, before) = (self.previous, opening.basis().standing_alone(&[]));
        let premiums = if self.until.has_received_premiums { PremiumsDue::Received } else { PremiumsDue::ToCome };
        self.blocks(rows, P::DivestedOn, opening, |closing, date| {
            let (years, mut basis) = (
                previous.date.days_until(date) / 365.0,
                Basis { products: closing.products, points: closing.points, ..before.clone() },
            );
            for (product, earlier) in basis.products.iter_mut().zip(&previous.products) {
                earlier.iter().for_each(|earlier| product.inputs = before.products[*earlier].inputs.clone());
            }
            curve::write(&mut basis, &opening.market.curve, years);
            inflate(&mut basis, years);
            basis.settings.type_in(P::ValuationDatePremiums, premiums.value());
            basis.clear(P::DivestedOn);
            basis
        })
    }

    fn blocks(
        &mut self,
        rows: &[usize],
        event: P,
        from: &Setup,
        on_date: impl Fn(Basis, Date) -> Basis,
    ) -> Option<Transfers> {
        let (closing, mut by_date) = (self.closing.basis(), BTreeMap::<Date, Vec<usize>>::new());
        for (policy, row) in closing.only(rows).policies().zip(rows) {
            by_date.entry(policy.date(event)?).or_default().push(*row);
        }
        let mut blocks = Vec::new();
        for (date, rows) in by_date {
            let mut basis = on_date(closing.standing_alone(&rows), date);
            basis.settings.type_in(P::ValuationDate, Value::Date(date));
            basis.drop_scenarios();
            let steps = date.months_begun_before(self.until.date).div_ceil(basis.step().months());
            let setup = self.derive(from, basis, &format!("at the {} date of {date}", event.name()))?;
            blocks.push(Block { setup, until: Until { steps, ..self.until }, rows });
        }
        Some(Transfers { blocks, more_leavers: Vec::new() })
    }

    /// Finds the counts and amounts at purchase that `earning` takes to those at the closing date.
    pub(super) fn date_back(&mut self, bought: &mut Transfers, earning: &Earning) -> Option<()> {
        for block in bought.blocks.iter_mut().filter(|block| block.until.steps > 0) {
            let closing = self.closing.basis().only(&block.rows);
            for _ in 0..MOST_ROUNDS {
                let (period, mut basis) = (block.setup.advance(earning, block.until, &()), block.setup.basis().clone());
                let (mut states, mut is_found) = (Vec::new(), true);
                for (then, now) in basis.policies().zip(closing.policies()) {
                    let (row, survival) = (then.point, period.survival[then.point]);
                    let count = (survival > 0.0).then(|| (P::Count, now.size::<f64>(P::Count) / survival));
                    let sizes = period.points[row].state.iter().filter(|state| state.0.spec().level == Level::Size);
                    let corrected = sizes.map(|&(size, reached)| {
                        let [start, wanted] = [then, now].map(|policy| policy.optional(size).unwrap_or(0.0));
                        let least = if let Kind::Number(_, least, _) = size.spec().kind { least } else { 0.0 };
                        (size, (start + wanted - reached).max(least))
                    });
                    for (size, value) in corrected.chain(count) {
                        is_found &= (value - then.optional(size).unwrap_or(0.0)).abs() <= CLOSE_ENOUGH * value.abs();
                        states.push((row, size, value));
                    }
                }
                if is_found {
                    break;
                }
                write_sizes(&mut basis, states.into_iter());
                block.setup = self.derive(self.closing, basis, "at the acquired_on date")?;
            }
        }
        self.count_leavers(bought)
    }

    /// The closing model points have only the survivors. The reserves that were taken over tell of the others.
    fn count_leavers(&mut self, bought: &mut Transfers) -> Option<()> {
        let (previous, products) = (self.previous, &self.closing.basis().products);
        if previous.rows(Item::ReservesAcquired).next().is_none() {
            return Some(());
        }
        let mut modelled = vec![0.0; products.len()];
        for block in &bought.blocks {
            let mut setup = self.derive(&block.setup, block.setup.basis().clone(), "at the acquired_on date")?;
            setup.sampling.count = 0;
            let valued = setup.value(Depth::EmbeddedValue, &());
            modelled.iter_mut().zip(&valued.products).for_each(|(sum, own)| *sum += own[Measure::StatutoryReserve]);
        }
        bought.more_leavers = vec![0.0; products.len()];
        for row in previous.rows(Item::ReservesAcquired) {
            let those = || (0..products.len()).filter(|at| row.covers(&products[*at].name));
            let all: f64 = those().map(|at| modelled[at]).sum();
            if all > 0.0 {
                those().for_each(|at| bought.more_leavers[at] = modelled[at] * (row.amount / all - 1.0));
            } else if row.amount > 0.0 {
                let message = "reserves_acquired is given, but no model point with a reserve was bought in the period";
                self.problems.error(&row.place, message, "give those model points an acquired_on date, or clear this");
                return None;
            }
        }
        Some(())
    }

    /// Warns where claims are given, and nothing says how much of them came with the business bought.
    pub(super) fn ask_for_reserves_acquired(&mut self, bought: &Transfers) {
        let (previous, closing) = (self.previous, self.closing.basis());
        let held_for_a_time = bought.blocks.iter().filter(|block| block.until.steps > 0);
        let is_unsure = |product: usize| {
            let is_given = |item| self.ledger.segments[product].is_given(previous, item);
            is_given(Item::SurrenderClaims) && !is_given(Item::ReservesAcquired)
        };
        let mut policies = held_for_a_time.flat_map(|block| block.setup.basis().policies());
        if let Some(product) = policies.find(|policy| is_unsure(policy.product)).map(|policy| policy.product) {
            let name = &closing.products[product].name;
            let message =
                format!("as many of the \"{name}\" policies bought are taken to have left since as were expected to");
            let help =
                "give reserves_acquired, or the reserves of any others will show as persistency and as unexplained";
            if let Some(row) = previous.rows(Item::SurrenderClaims).find(|row| row.covers(name)) {
                self.problems.warning(&row.place, message, help);
            }
        }
    }

    /// Ends the period of business bought with the reserves that it has.
    pub(super) fn close_bought(&mut self, mut bought: Carried) -> Option<Vec<Earned>> {
        let rows: Vec<usize> = bought.points.iter().filter(|point| !point.1.has_ended).map(|point| point.0).collect();
        if !rows.is_empty() {
            let mut setup =
                self.derive(self.closing, self.closing.basis().standing_alone(&rows), "for the business bought")?;
            setup.sampling.count = 0;
            let valued = setup.value(Depth::EmbeddedValue, &());
            for (product, earned) in bought.earned.iter_mut().enumerate() {
                earned.close_with(
                    valued.products[product].own_reserve(),
                    valued.income_owed(product),
                    setup.basis().after_tax(),
                );
            }
        }
        Some(self.ledger.by_segment(Side::Closing, &bought.earned))
    }

    /// Takes the policies that were sold out of a run that has them as if they had been kept. `kept` are the other rows.
    pub(super) fn sell(&mut self, with: Run, kept: &[usize], sold: &mut [Earned]) -> Option<Run> {
        let setup = self.derive(&with.0, with.0.basis().only(kept), "without the business sold")?;
        let without = setup.value(Depth::EmbeddedValue, self.progress);
        let (before, after) = (self.held(Side::Closing, &with.1), self.held(Side::Closing, &without));
        for (product, earned) in sold.iter_mut().enumerate().take(without.products.len()) {
            let (reserve, owed) = (
                before[product].own_reserve - after[product].own_reserve,
                with.1.income_owed(product) - without.income_owed(product),
            );
            earned.close_with(reserve, owed, setup.basis().after_tax());
        }
        self.ledger.book(Line::ClosingAdjustments, Cause::Named("Business sold"), |segment| {
            revaluation(&before[segment], &after[segment]) - Position::cash(sold[segment].profit_with_interest())
        });
        Some((setup, without))
    }
}

/// The closing model points `rows`, in rising order, with those that were `sold` as they would stand had they been kept.
pub(super) fn as_if_kept(closing: &Basis, rows: &[usize], sold: &Carried) -> Basis {
    let mut basis = closing.only(rows);
    if !sold.points.is_empty() {
        basis.clear(P::DivestedOn);
        let states = sold.points.iter().flat_map(|(row, now)| {
            let place = rows.partition_point(|other| other < row);
            now.state.iter().copied().chain([(P::Count, now.in_force)]).map(move |(size, value)| (place, size, value))
        });
        write_sizes(&mut basis, states);
    }
    basis
}

/// Restates each product's expenses in the prices of so many years later, where its inflation is one number.
fn inflate(basis: &mut Basis, years: f64) {
    let rises = basis.products.iter().filter_map(|product| {
        let rise = (1.0 + product.inputs.optional(P::ExpenseInflation)?).power(years);
        Some(Override { product: Some(product.name.clone()), ..Override::new(P::ExpenseIndex, Change::Multiply(rise)) })
    });
    *basis = basis.with(&rises.collect::<Vec<_>>());
}
