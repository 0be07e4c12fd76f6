//! Books the difference between two bridge runs, segment by segment.

use super::{Cause, Entry, Line, Position, Segment};
use crate::basis::Basis;
use crate::basis::previous::Previous;
use crate::value::Figures;
use crate::value::measure::Measure::*;

/// What a run gives one segment. Net assets come from no run: they are the sum of what has been booked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Held {
    pub value: Position,
    pub own_reserve: f64,
    pub matched_assets: f64,
    pub policies: f64,
    /// The part of the value that is the cost of non-hedgeable risks, as a positive number.
    pub crnhr: f64,
}

/// Which valuation's list of products a run has.
#[derive(Clone, Copy)]
pub enum Side {
    Opening,
    Closing,
}

pub struct Ledger {
    pub segments: Vec<Segment>,
    pub entries: Vec<Entry>,
}

impl Segment {
    pub(super) fn place(&self, side: Side) -> Option<usize> {
        match side {
            Side::Opening => self.opening,
            Side::Closing => self.closing,
        }
    }
}

impl Ledger {
    pub fn new(closing: &Basis, previous: &Previous) -> Self {
        let segment = |name: &str, opening, closing| Segment { name: name.into(), opening, closing };
        let open = closing.products.iter().zip(&previous.products).zip(0..);
        let open = open.map(|((product, opening), index)| segment(&product.name, *opening, Some(index)));
        let closed =
            previous.basis.products.iter().zip(0..).filter(|(_, index)| !previous.products.contains(&Some(*index)));
        let closed = closed.map(|(product, index)| segment(&product.name, Some(index), None));
        Self { segments: open.chain(closed).chain([segment("Company", None, None)]).collect(), entries: Vec::new() }
    }

    pub fn company(&self) -> usize {
        self.segments.len() - 1
    }

    /// Unrealised gains are left out, because they follow the assets and not the runs.
    pub fn held(&self, side: Side, total: &Figures, products: &[Figures]) -> Vec<Held> {
        let held = |figures: &Figures| Held {
            value: Position {
                free_surplus: 0.0,
                required_capital: figures[RequiredCapital],
                vif: figures[Vif],
                tev_vif: figures[TevVif],
            },
            own_reserve: figures.own_reserve(),
            matched_assets: figures[MatchedAssets],
            policies: figures[Policies],
            crnhr: figures[Crnhr],
        };
        let of = |segment: &Segment| segment.place(side).map_or(Held::default(), |product| held(&products[product]));
        let mut all: Vec<Held> = self.segments.iter().map(of).collect();
        let rest = held(total).value - all.iter().map(|held| held.value).sum();
        let rest = rest - Position::in_force(total[UnrealisedGainsInVif]);
        all[self.company()].value = Position { required_capital: 0.0, ..rest };
        all
    }

    /// A run's products in the order of the segments.
    pub fn by_segment<T: Copy + Default>(&self, side: Side, products: &[T]) -> Vec<T> {
        let places = self.segments.iter().map(|segment| segment.place(side));
        places.map(|place| place.and_then(|product| products.get(product).copied()).unwrap_or_default()).collect()
    }

    /// Each opening product's segment. A closing product's is its own place.
    pub fn opening_segments(&self) -> Vec<usize> {
        let mut places: Vec<_> =
            self.segments.iter().zip(0..).filter_map(|(segment, index)| Some((segment.opening?, index))).collect();
        places.sort_unstable();
        places.into_iter().map(|place| place.1).collect()
    }

    pub fn book(&mut self, line: Line, cause: Cause, amount: impl Fn(usize) -> Position) {
        let by_segment = (0..self.segments.len()).map(amount);
        match self.entries.iter_mut().find(|entry| entry.line == line && entry.cause == cause) {
            Some(entry) => entry.by_segment.iter_mut().zip(by_segment).for_each(|(sum, more)| *sum = *sum + more),
            None => self.entries.push(Entry { line, cause, by_segment: by_segment.collect() }),
        }
    }

    pub fn book_company(&mut self, line: Line, cause: &'static str, amount: Position) {
        let company = self.company();
        self.book(line, Cause::Named(cause), |segment| if segment == company { amount } else { Position::default() });
    }

    /// The sum of all that has been booked to a segment.
    pub fn balance(&self, segment: usize) -> Position {
        self.entries.iter().map(|entry| entry.by_segment[segment]).sum()
    }
}

/// The change in value, with free surplus finding any more capital.
pub fn revaluation(before: &Held, after: &Held) -> Position {
    let change = after.value - before.value;
    change + Position::cash(-change.required_capital)
}

/// The same where no cash moves, so that free surplus also finds any more reserve, less the tax on it.
pub fn restatement(before: &Held, after: &Held, after_tax: f64) -> Position {
    revaluation(before, after) + Position::cash(after_tax * (before.own_reserve - after.own_reserve))
}
