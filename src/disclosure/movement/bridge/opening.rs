//! The opening figures, and the period rolled forward from them.

use super::{Bridge, Run, surplus};
use crate::basis::Parameter as P;
use crate::basis::previous::{Item, Previous};
use crate::basis::problem::Problems;
use crate::disclosure::movement::changes::{Stage, adopt, differing};
use crate::disclosure::movement::ledger::{Held, Side, revaluation};
use crate::disclosure::movement::{Cause, Line, MODEL_CHANGES, Position};
use crate::disclosure::new_business::{self, NewBusiness};
use crate::disclosure::roll::{Rolled, expected_returns};
use crate::disclosure::{Totals, measure_named};
use crate::projection::deviations::Earning;
use crate::value::company::Debt;
use crate::value::measure::Measure::*;
use crate::value::{Depth, Figures, Setup, Valued};

/// The opening valuation, rolled forward on one set of returns after another.
pub(super) struct Unwinding<'a> {
    pub opening: &'a Setup,
    pub free_surplus: f64,
    start: Vec<Held>,
    last: Option<(Earning, Rolled)>,
    /// What the rolls so far have added to each segment.
    booked: Vec<Position>,
}

fn published(previous: &Previous, again: &Valued) -> Totals {
    if previous.published.is_empty() {
        return Totals { total: again.total.clone(), products: again.products.clone() };
    }
    let figures = |scope: &str| {
        let mut figures = Figures::default();
        // A name that looks like a formula was written with an apostrophe before it.
        for (_, name, value) in
            previous.published.iter().filter(|row| row.0 == scope || row.0.strip_prefix('\'') == Some(scope))
        {
            measure_named(name).into_iter().for_each(|measure| figures.set(measure, *value));
        }
        figures
    };
    Totals {
        total: figures("total"),
        products: previous.basis.products.iter().map(|product| figures(&product.name)).collect(),
    }
}

impl Bridge<'_> {
    /// The opening figures as published, and then on this valuation's method.
    pub(super) fn open(&mut self) -> Option<(Run, Totals)> {
        let setup = crate::disclosure::movement::opening(self.closing, self.previous, self.problems)?;
        let valued = setup.value(Depth::EmbeddedValue, self.progress);
        let (mut published, company) = (published(self.previous, &valued), self.ledger.company());
        // For the comparatives. With no results to say how long the previous period was, it is taken to be a year.
        if self.previous.published.is_empty()
            && self.previous.months == 12
            && let Ok(Some(sold)) =
                NewBusiness::of(&setup, Depth::EmbeddedValue, &mut Problems::default(), self.progress)
        {
            new_business::publish(&sold.at_sale, &mut published.total, &mut published.products);
        }
        let (then, now) =
            (self.ledger.held(Side::Opening, &published.total, &published.products), self.held(Side::Opening, &valued));
        let mut start: Vec<Position> = then.iter().map(|held| held.value).collect();
        start[company] = start[company] + surplus(&published.total);
        self.ledger.book(Line::Opening, Cause::Named("As published"), |segment| start[segment]);
        let adjustments = self.previous.actual(Item::OpeningAdjustments).unwrap_or(0.0);
        self.ledger.book_company(Line::OpeningAdjustments, "Opening adjustments", Position::cash(adjustments));
        let more_assets = Position::cash(valued.total[NetAssets] - published.total[NetAssets])
            + Position::in_force(valued.total[UnrealisedGainsInVif] - published.total[UnrealisedGainsInVif]);
        self.ledger.book(Line::OtherOperating, Cause::Named(MODEL_CHANGES), |segment| {
            revaluation(&then[segment], &now[segment])
                + if segment == company { more_assets } else { Position::default() }
        });

        let (mut run, closing) = ((setup, valued), self.closing.basis());
        let method = differing(run.0.basis(), closing, Stage::Method);
        if !method.is_empty() {
            let mut basis = run.0.basis().clone();
            adopt(&mut basis, closing, &method);
            let setup = self.derive(&run.0, basis, "in the previous valuation, on this one's method")?;
            run = self.restate((Line::OtherOperating, Cause::Changed(method)), Side::Opening, &run, setup);
        }
        Some((run, published))
    }

    /// The period at the reference rate and at the expected returns. Also gives what free surplus is expected to earn.
    pub(super) fn roll_as_expected<'a>(&mut self, (opening, valued): &'a Run) -> Option<(Unwinding<'a>, f64)> {
        let segments = self.ledger.segments.len();
        let free_surplus = (0..segments).map(|segment| self.ledger.balance(segment).free_surplus).sum();
        let (start, booked) = (self.held(Side::Opening, valued), vec![Position::default(); segments]);
        let mut unwinding = Unwinding { opening, free_surplus, start, last: None, booked };
        let (gains, _) = self.roll(&mut unwinding, Earning::default())?;
        self.book_roll(&mut unwinding, (Line::ExpectedAtReference, "At the reference rate"), gains);
        let (gains, transfers) = self.roll(&mut unwinding, expected_returns(opening.basis()).into())?;
        self.book_roll(&mut unwinding, (Line::ExpectedExcess, "At expected returns"), gains);
        self.ledger.book(Line::Transfers, Cause::Named("Profit and capital released"), |segment| transfers[segment]);
        unwinding.booked.iter_mut().zip(transfers).for_each(|(booked, transfer)| *booked = *booked + transfer);

        let company = unwinding.last.as_ref()?.1.company;
        let cost_of_debt = self.pay_for_debt(company.debt, company.after_tax);
        Some((unwinding, company.interest_on_surplus - cost_of_debt))
    }

    /// Gives the expected cost. Interest that no coupon foretells is expected to be what it was.
    fn pay_for_debt(&mut self, debt: Debt, after_tax: f64) -> f64 {
        let paid = self.previous.actual(Item::DebtInterest).unwrap_or(debt.interest);
        let expected = if debt.is_interest_known { debt.interest } else { paid };
        let cost = after_tax * expected - debt.gain;
        if cost != 0.0 || paid != 0.0 {
            self.ledger.book_company(Line::ExpectedAtReference, "Interest on debt", Position::cash(-cost));
            let variance = Position::cash(after_tax * (expected - paid));
            self.ledger.book_company(Line::Economic, "Interest on debt against that expected", variance);
        }
        cost
    }

    pub(super) fn roll_at_actual_returns(&mut self, mut unwinding: Unwinding, earning: Earning) -> Option<Rolled> {
        let (gains, transfers) = self.roll(&mut unwinding, earning)?;
        let now = gains.into_iter().zip(transfers).map(|(gain, transfer)| gain + transfer).collect();
        self.book_roll(&mut unwinding, (Line::Economic, "Investment returns in the period"), now);
        Some(unwinding.last?.1)
    }

    fn book_roll(&mut self, unwinding: &mut Unwinding, (line, cause): (Line, &'static str), now: Vec<Position>) {
        self.ledger.book(line, Cause::Named(cause), |segment| now[segment] - unwinding.booked[segment]);
        unwinding.booked = now;
    }

    /// Each segment's gain in the period, and then its transfers. Until they are transferred, profits stay in the value
    /// that they came from, and interest in the capital.
    fn roll(&mut self, unwinding: &mut Unwinding, earning: Earning) -> Option<(Vec<Position>, Vec<Position>)> {
        if unwinding.last.as_ref().is_none_or(|last| last.0 != earning) {
            drop(unwinding.last.take());
            let (mut own, opening) = (Problems::default(), (unwinding.opening, unwinding.free_surplus));
            let rolled = Rolled::new(opening, &earning, self.until, (self.progress, &mut own));
            let place = self.closing.basis().settings.place(P::Previous);
            self.problems.relay(&own, place, "in the previous valuation, rolled forward");
            unwinding.last = Some((earning, rolled?));
        }
        let (rolled, company) = (&unwinding.last.as_ref()?.1, self.ledger.company());
        let (end, earned) =
            (self.held(Side::Opening, &rolled.valued), self.ledger.by_segment(Side::Opening, &rolled.products));
        let of_segment = |segment: usize| {
            let (earned, change) = (&earned[segment], end[segment].value - unwinding.start[segment].value);
            let (profit, on_surplus) = match segment == company {
                true => {
                    (rolled.company.interest_on_gains - rolled.company.expenses, rolled.company.interest_on_surplus)
                }
                false => (earned.profit_with_interest(), 0.0),
            };
            let gain = Position { free_surplus: on_surplus, required_capital: earned.interest_on_capital, ..change };
            let released = Position::locked(change.required_capital - earned.interest_on_capital);
            (gain + Position::in_force(profit), Position::cash(profit) - Position::in_force(profit) + released)
        };
        Some((0..=company).map(of_segment).unzip())
    }
}
