//! The bridge runs, in order: the opening inputs, the period, and then the closing inputs a few at a time.

mod bases;
mod closing;
mod columns;
mod doubts;
mod funds;
mod holdings;
mod joined;
mod opening;
mod period;
mod purchases;
mod returns;
mod sales;
mod secant;
mod transfers;

use super::experience::Outcome;
use super::kinds::Kind;
use super::ledger::{Held, Ledger, Side, restatement};
use super::traditional::Traditional;
use super::{Cause, Line, Movement, Position};
use crate::basis::previous::Previous;
use crate::basis::problem::Problems;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::Totals;
use crate::disclosure::arrivals::{Origin, rows};
use crate::disclosure::new_business::NewBusiness;
use crate::disclosure::roll::CompanyEarnings;
use crate::product::advance::Until;
use crate::projection::Progress;
use crate::projection::advance::Earned;
use crate::value::measure::Measure::*;
use crate::value::{Depth, Figures, Setup, Valued};
use holdings::Holdings;
use purchases::Bought;
use sales::Sold;

const RISK_CAPITAL: &str = "Capital for non-hedgeable risks";

type Run = (Setup, Valued);

struct Bridge<'a> {
    closing: &'a Setup,
    previous: &'a Previous,
    until: Until,
    ledger: Ledger,
    progress: &'a dyn Progress,
    problems: &'a mut Problems,
}

/// What is known of the closing policies before any is valued.
struct Business {
    /// By model point.
    origins: Vec<Origin>,
    /// By segment.
    kinds: Vec<Kind>,
    holdings: Holdings,
}

/// The period at its actual returns. The lists are by segment.
struct Period {
    /// For the opening policies, with those written and bought, less those sold.
    earned: Vec<Earned>,
    written: Option<Sold>,
    bought: Option<Bought>,
    company: CompanyEarnings,
    /// Acquisition expenses that are neither in the value of new business nor in the expenses given.
    selling_without_sales: f64,
    /// The policies expected and those found, both on the opening assumptions.
    expected: Vec<Held>,
    found: Vec<Held>,
}

/// The bridge as far as the closing policies that are not new. It needs nothing from the closing run, and comes before
/// it so that the two do not hold their model points at once.
pub struct Begun {
    ledger: Ledger,
    published: Totals,
    at_opening: Figures,
    /// As expected, after the cost of debt.
    interest_on_surplus: f64,
    business: Business,
    period: Period,
    /// The policies found, on the closing basis.
    existing: Valued,
    /// The same with the new business, where the closing run also has business that was bought.
    with_written: Option<Valued>,
}

impl Begun {
    /// `None` without a previous valuation, or after an error.
    pub fn new(
        closing: &Setup,
        new_business: Option<&NewBusiness>,
        progress: &dyn Progress,
        problems: &mut Problems,
    ) -> Option<Self> {
        let ledger = Ledger::new(closing.basis(), closing.basis().previous.as_ref()?);
        let mut bridge = Bridge::new(closing, ledger, progress, problems)?;
        let (opening, published) = bridge.open()?;
        let business = bridge.business(&opening.0, new_business.is_some())?;
        let (at_opening, (unwinding, interest_on_surplus)) =
            (opening.1.total.clone(), bridge.roll_as_expected(&opening)?);
        let actual = bridge.in_actual_market(unwinding, &business, new_business)?;
        // Each run is dropped once it has served, since it may hold a million model points.
        drop(opening);
        let (period, existing) = bridge.with_closing_business(actual, &business)?;

        let mut with_written = None;
        if period.written.is_some() && period.bought.is_some() {
            let basis = closing.basis().only(&rows(&business.origins, &[Origin::Existing, Origin::Written]));
            with_written = Some(
                bridge.derive(closing, basis, "without the business bought")?.value(Depth::EmbeddedValue, progress),
            );
        }
        let ledger = bridge.ledger;
        Some(Self { ledger, published, at_opening, interest_on_surplus, business, period, existing, with_written })
    }

    /// `None` after an error.
    pub fn finish(self, (closing, valued): (&Setup, &Valued), problems: &mut Problems) -> Option<Movement> {
        let Self { ledger, published, at_opening, interest_on_surplus, business, period, existing, with_written } =
            self;
        let mut bridge = Bridge::new(closing, ledger, &(), problems)?;
        let (without, all) = (bridge.held(Side::Closing, &existing), bridge.held(Side::Closing, valued));
        let with = match (&with_written, &period.written) {
            (Some(valued), _) => bridge.held(Side::Closing, valued),
            (None, written) => if written.is_some() { &all } else { &without }.clone(),
        };
        let new_values = period.written.as_ref().map(|sold| bridge.add_new_business(sold, (&without, &with)));
        let bought_values = period.bought.as_ref().map(|bought| bridge.add_bought(bought, (&with, &all)));
        let outcome = |segment: usize| {
            let joined =
                period.written.iter().map(|sold| &sold.joined).chain(period.bought.iter().map(|own| &own.joined));
            let modelled: f64 = joined.clone().map(|joined| joined.earned[segment].own_reserve).sum();
            Outcome {
                kind: business.kinds[segment],
                flows: period.earned[segment].flows,
                expected: period.expected[segment],
                actual: period.found[segment],
                joined: joined.map(|joined| [joined.in_market[segment], joined.actual[segment]]).collect(),
                new_value: new_values
                    .iter()
                    .chain(&bought_values)
                    .fold(Position::default(), |sum, own| sum + own[segment]),
                new_reserve: all[segment].own_reserve - without[segment].own_reserve - modelled,
                more_matched_assets: business.holdings.matched_assets[segment] - period.earned[segment].matched_assets,
            }
        };
        bridge.compare(&period, &(0..all.len()).map(outcome).collect::<Vec<_>>());
        bridge.close(&at_opening, &period.company, valued);
        let (Ledger { segments, entries }, previous) = (bridge.ledger, bridge.previous);
        let (is_published, months) = (!previous.published.is_empty(), previous.months);
        let movement = Movement { published, is_published, segments, entries, months, traditional: None };
        Some(Movement { traditional: Traditional::of(&movement, &valued.total, interest_on_surplus), ..movement })
    }
}

/// What the company holds beside its products' capital and values.
fn surplus(total: &Figures) -> Position {
    Position::cash(total[FreeSurplus]) + Position::in_force(total[UnrealisedGainsInVif])
}

impl<'a> Bridge<'a> {
    fn new(closing: &'a Setup, ledger: Ledger, progress: &'a dyn Progress, problems: &'a mut Problems) -> Option<Self> {
        let (basis, previous) = (closing.basis(), &**closing.basis().previous.as_ref()?);
        let (date, steps) = (basis.valuation_date()?, previous.months / basis.step().months());
        let until = Until { date, steps, has_received_premiums: basis.has_received_premiums() };
        Some(Self { closing, previous, until, ledger, progress, problems })
    }

    fn held(&self, side: Side, valued: &Valued) -> Vec<Held> {
        self.ledger.held(side, &valued.total, &valued.products)
    }

    /// Books the step from one run to the next as a change of basis.
    fn restate(&mut self, (line, cause): (Line, Cause), side: Side, before: &Run, setup: Setup) -> Run {
        let valued = setup.revalue((&before.0, &before.1), self.progress);
        let (from, to) = (self.held(side, &before.1), self.held(side, &valued));
        self.ledger.book(line, cause, |segment| restatement(&from[segment], &to[segment], setup.basis().after_tax()));
        (setup, valued)
    }

    fn derive(&mut self, from: &Setup, basis: Basis, context: &str) -> Option<Setup> {
        let mut own = Problems::default();
        let setup = from.derive(basis, &mut own);
        self.problems.relay(&own, self.closing.basis().settings.place(P::Previous), context);
        setup
    }
}
