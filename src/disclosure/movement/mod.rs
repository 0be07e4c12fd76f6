//! The analysis of movement: from last period's embedded value to this one's, cause by cause.

mod actuals;
mod balances;
mod bridge;
mod changes;
mod deaths;
mod experience;
mod kinds;
mod ledger;
mod pairs;
mod template;
mod totals;
pub mod traditional;

use super::Totals;
use crate::basis::Parameter as P;
use crate::basis::previous::Previous;
use crate::basis::problem::Problems;
use crate::value::Setup;
use crate::value::checks::Check;
pub use bridge::Begun;
pub use changes::is_basis_in_column;
pub use template::{Line, Position, Template};

/// Of the opening MCEV.
const MOST_UNEXPLAINED: f64 = 0.005;
const MODEL_CHANGES: &str = "Model changes and corrections";
const UNEXPLAINED: &str = "Unexplained";

pub struct Movement {
    /// The previous valuation's figures, with its products in its own order.
    pub published: Totals,
    /// Whether those come from its results folder, or have been worked out again.
    pub is_published: bool,
    /// This valuation's products, then those that have closed, and last the company.
    pub segments: Vec<Segment>,
    pub entries: Vec<Entry>,
    pub months: usize,
    pub traditional: Option<traditional::Traditional>,
}

/// A product, by its places in the two valuations, or the company, which has neither.
#[derive(Clone, Debug)]
pub struct Segment {
    pub name: String,
    pub opening: Option<usize>,
    pub closing: Option<usize>,
}

/// One cause of change.
pub struct Entry {
    pub line: Line,
    pub cause: Cause,
    pub by_segment: Vec<Position>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    Named(&'static str),
    /// Several, where none could change without the others.
    Changed(Vec<P>),
}

impl Entry {
    pub fn total(&self) -> Position {
        self.by_segment.iter().copied().sum()
    }
}

impl Movement {
    pub fn on(&self, line: Line) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.line == line)
    }

    pub fn total(&self) -> Template {
        Template::new(|line| self.on(line).map(Entry::total).sum())
    }

    pub fn of_segment(&self, segment: usize) -> Template {
        Template::new(|line| self.on(line).map(|entry| entry.by_segment[segment]).sum())
    }

    pub fn check(&self) -> Check {
        let unexplained = self.entries.iter().filter(|entry| entry.cause == Cause::Named(UNEXPLAINED));
        let total = self.total();
        Check {
            name: "The unexplained movement is within 0.5% of the opening MCEV".into(),
            figure: unexplained.map(|entry| entry.total().mcev()).sum(),
            expected: 0.0,
            tolerance: MOST_UNEXPLAINED * total[Line::Opening].mcev().abs(),
            is_money: true,
        }
    }
}

/// The previous valuation, checked. Its faults are reported at the setting that names it.
pub fn opening(closing: &Setup, previous: &Previous, problems: &mut Problems) -> Option<Setup> {
    let mut own = Problems::default();
    let setup = Setup::new(previous.basis.clone(), &mut own);
    problems.relay(&own, closing.basis().settings.place(P::Previous), "in the previous valuation");
    setup
}
