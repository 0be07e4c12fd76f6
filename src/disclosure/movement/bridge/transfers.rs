//! Business bought and sold in the period (practice note, Q77). Its value is a closing adjustment, with what it was
//! expected to earn between the transfer and the closing date, and its flows in that time are among those expected.

use std::collections::BTreeMap;

use super::purchases::Squared;
use super::{Bridge, Run};
use crate::basis::choice::{Choice, PremiumsDue};
use crate::basis::date::Date;
use crate::basis::inputs::Value;
use crate::basis::overrides::{Change, Override};
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::movement::ledger::{Held, Side, revaluation};
use crate::disclosure::movement::{Cause, Line, Position};
use crate::disclosure::roll::{curve, write_sizes};
use crate::product::advance::{Advanced, Until};
use crate::projection::advance::Earned;
use crate::projection::deviations::Earning;
use crate::real::Real;
use crate::value::{Depth, Setup};

const SOLD: &str = "Business sold";

/// The policies that changed hands on one date, as they stood then. They have the closing valuation's products.
pub(super) struct Block {
    pub setup: Setup,
    pub until: Until,
    /// Their places among the closing model points.
    pub rows: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Transfers {
    pub blocks: Vec<Block>,
    pub squared: Squared,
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

    /// In the period's market, as much of it as came after the transfer.
    pub fn carry(&self, earning: &Earning) -> Carried {
        let mut earning = earning.with_more_on_accounts(self.squared.beside.iter().map(|pinned| (pinned.0, 0.0)));
        self.squared.beside.iter().for_each(|(product, deviation)| earning.deviations.products[*product] = *deviation);
        self.carry_on(&earning.with_more_on_accounts(self.squared.extra_returns.iter().copied()))
    }

    pub fn carry_on(&self, earning: &Earning) -> Carried {
        let mut carried = Carried::default();
        for block in &self.blocks {
            let period = block.setup.advance(earning, block.until, &());
            carried.earned.resize(period.products.len(), Earned::default());
            // Their capital comes from free surplus or goes back to it, and earns the same there.
            let without_capital = |earned: &Earned| Earned { interest_on_capital: 0.0, ..*earned };
            carried.earned.iter_mut().zip(&period.products).for_each(|(sum, own)| sum.add(1.0, &without_capital(own)));
            carried.points.extend(block.rows.iter().copied().zip(period.points));
        }
        carried
    }
}

impl Bridge<'_> {
    /// On the closing assumptions and the period's market, and for now as they stand at the closing date.
    pub(super) fn bought(&mut self, rows: &[usize], opening: &Setup) -> Option<Transfers> {
        let (closing, previous, until) = (self.closing, self.previous, self.until);
        self.blocks(rows, P::AcquiredOn, closing, |mut basis, date| {
            curve::write(&mut basis, opening, previous.date.days_until(date) / 365.0);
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
            curve::write(&mut basis, opening, years);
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
            basis.clear(P::CountAtEntry);
            let steps = date.months_begun_before(self.until.date).div_ceil(basis.step().months());
            let setup = self.derive(from, basis, &format!("at the {} date of {date}", event.name()))?;
            blocks.push(Block { setup, until: Until { steps, ..self.until }, rows });
        }
        Some(Transfers { blocks, squared: Squared::default() })
    }

    /// The economic line has the market's effect on the business sold until the closing date, but since the sale that has
    /// been the buyer's. `both` are that business in the actual market and in the one expected.
    pub(super) fn take_back_market(&mut self, with: &Setup, both: [&Carried; 2]) -> Option<()> {
        let mut rows: Vec<usize> = both[0].points.iter().map(|point| point.0).collect();
        rows.sort_unstable();
        let mut values = Vec::new();
        for sold in both {
            let points = as_if_kept(self.closing.basis(), &rows, sold).points;
            let basis = Basis { points, ..with.basis().standing_alone(&[]) };
            let valued = self.derive(with, basis, "for the business sold")?.value(Depth::EmbeddedValue, self.progress);
            let (held, mut earned) =
                (self.held(Side::Closing, &valued), self.ledger.by_segment(Side::Closing, &sold.earned));
            for (product, earned) in earned.iter_mut().enumerate().take(valued.products.len()) {
                earned.close_with(held[product].own_reserve, valued.income_owed(product), with.basis().after_tax());
            }
            let value = |(held, earned): (&Held, &Earned)| {
                revaluation(&Held::default(), held) + Position::cash(earned.profit_with_interest())
            };
            values.push(held.iter().zip(&earned).map(value).collect::<Vec<_>>());
        }
        let market = |segment: usize| values[0][segment] - values[1][segment];
        self.ledger
            .book(Line::Economic, Cause::Named("Market moves since business was sold"), |at| market(at).times(-1.0));
        self.ledger.book(Line::ClosingAdjustments, Cause::Named(SOLD), market);
        Some(())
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
        self.ledger.book(Line::ClosingAdjustments, Cause::Named(SOLD), |segment| {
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
