//! New business from its sale to the closing date: as expected, then in the actual market, and then as it really stands.

use super::secant::solve_together;
use super::{Bridge, RISK_CAPITAL};
use crate::basis::previous::Item;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::movement::balances::Balance;
use crate::disclosure::movement::kinds::Kind;
use crate::disclosure::movement::ledger::{Held, Side, revaluation};
use crate::disclosure::movement::{Cause, Line, Position, Segment};
use crate::disclosure::new_business::NewBusiness;
use crate::disclosure::roll::{INDEX_YEAR, expected_returns, write_sizes};
use crate::disclosure::written::{gross_up, since_issue};
use crate::product::advance::Until;
use crate::projection::advance::{Earned, Period};
use crate::projection::deviations::{Deviation, Earning};
use crate::projection::outlook::Returns;
use crate::value::measure::Measure::{TevVnb, Vnb};
use crate::value::{Depth, Setup, Valued};

pub(super) struct Sales<'a> {
    new: &'a NewBusiness,
    /// With the counts that leave those in force on the valuation's own steps.
    at_issue: Setup,
    until: Until,
    /// As the policies stand at the closing date.
    closing: Basis,
    balances: Vec<Balance>,
    as_expected: Period,
    /// The period's own reference rate, where an income shows what was earned. New business otherwise earns the closing
    /// curve's, on which it is valued.
    reference_rate: Option<f64>,
}

/// What the market has done to new business. The lists are by product.
pub(super) struct SinceSale {
    /// If the period's returns came evenly, whenever each policy was sold.
    evenly: Period,
    /// How much of the way from there to the real balances is the market's too, and the flows that go with it.
    market_share: Vec<f64>,
    pub earned: Vec<Earned>,
    /// What is left of that way, which policyholders have paid in.
    pub paid_in: Vec<f64>,
    /// Whether those flows differ from the even ones.
    pub has_moved: bool,
}

/// By segment. The values are those of new business standing alone.
pub(super) struct Sold {
    expected: Vec<Held>,
    in_market: Vec<Held>,
    actual: Vec<Held>,
    as_expected: Vec<Earned>,
    pub earned: Vec<Earned>,
    /// The value on the closing curve, less that on the point-of-sale curve.
    since_sale_curve: Vec<Position>,
}

impl Sales<'_> {
    /// In the period's actual market.
    pub fn advance(&self, earning: &Earning) -> Period {
        let Returns { cash, bonds, equity, property } = earning.returns;
        let [cash, bonds, equity, property] = [cash, bonds, equity, property].map(|rate| rate.or(self.reference_rate));
        self.advance_on(&Earning { returns: Returns { cash, bonds, equity, property }, ..earning.clone() })
    }

    fn advance_on(&self, earning: &Earning) -> Period {
        let mut period = self.at_issue.advance(earning, self.until, &());
        // A policy sold on the closing date has its assumed costs still to come, but has already borne any more.
        for (policy, overrun) in self.closing.policies().zip(&self.new.overruns) {
            if period.points[policy.point].steps == 0 && period.points[policy.point].received == 0.0 {
                let earned = &mut period.products[policy.product];
                earned.flows.expenses += overrun;
                earned.profit -= self.closing.after_tax() * overrun;
            }
        }
        period
    }

    /// By product, how far the balances are above those of `period`.
    pub fn gaps(&self, period: &Period) -> Vec<f64> {
        let mut gaps = vec![0.0; period.products.len()];
        for (actual, expected) in
            self.balances.iter().zip(&period.points).filter(|pair| pair.1.steps > 0 && !pair.1.has_ended)
        {
            gaps[actual.segment] += actual.count * (actual.amount - expected.balance);
        }
        gaps
    }

    /// No return for the whole period says how much of it came after a sale. So a balance that differs is the market's
    /// doing, but for what `paid_in` finds of a product's gap in the premiums and withdrawals.
    pub fn since_sale(
        &self,
        earning: &Earning,
        kinds: &[Kind],
        mut paid_in: impl FnMut(usize, f64) -> f64,
    ) -> SinceSale {
        let evenly = self.advance(earning);
        let gaps = self.gaps(&evenly);
        let is_material = |product: usize| gaps[product].abs() > 1e-12 * evenly.products[product].balances.abs();
        let paid_in: Vec<f64> =
            (0..gaps.len()).map(|at| if is_material(at) { paid_in(at, gaps[at]) } else { 0.0 }).collect();
        let share = |product: usize| if is_material(product) { 1.0 - paid_in[product] / gaps[product] } else { 1.0 };
        let (market_share, mut earned) = ((0..gaps.len()).map(share).collect(), evenly.products.clone());
        let moved: Vec<usize> = (0..gaps.len()).filter(|at| kinds[*at].has_accounts() && is_material(*at)).collect();
        if !moved.is_empty() {
            let scales: Vec<f64> = moved.iter().map(|product| evenly.products[*product].balances.abs()).collect();
            solve_together(&scales, |extra| {
                let mut earning = earning.clone();
                earning.deviations.products.resize(kinds.len(), Deviation::default());
                for (product, extra) in moved.iter().zip(extra) {
                    let deviation = &mut earning.deviations.products[*product];
                    (deviation.fund, deviation.credit) = (deviation.fund + extra, deviation.credit + extra);
                }
                let period = self.advance(&earning);
                let left = self.gaps(&period);
                earned = period.products;
                moved.iter().map(|product| left[*product] - paid_in[*product]).collect()
            });
        }
        SinceSale { evenly, market_share, earned, paid_in, has_moved: !moved.is_empty() }
    }
}

impl Bridge<'_> {
    pub(super) fn sales<'n>(&mut self, new: &'n NewBusiness, kinds: &[Kind], opening: &Setup) -> Option<Sales<'n>> {
        let (until, closing) =
            (since_issue(&new.setup, self.closing.basis())?, self.closing.basis().standing_alone(&new.written.points));
        let expected = &expected_returns(opening.basis()).into();
        let balances = Balance::all(&closing, kinds, |product| product);
        let mut basis = new.setup.basis().clone();
        write_sizes(&mut basis, balances.iter().enumerate().map(|(row, balance)| (row, P::Count, balance.count)));
        gross_up(&mut basis, &new.setup.advance(expected, until, &()).survival);
        let at_issue = self.derive(self.closing, basis, "for new business")?;
        let as_expected = Period { points: Vec::new(), survival: Vec::new(), products: Vec::new() };
        let has_income =
            [Item::InvestmentIncome, Item::FundIncome].iter().any(|item| self.previous.rows(*item).next().is_some());
        let reference_rate = has_income.then(|| opening.market.curve.spot(self.previous.months as f64 / 12.0));
        let sales = Sales { new, at_issue, until, closing, balances, as_expected, reference_rate };
        Some(Sales { as_expected: sales.advance_on(expected), ..sales })
    }

    /// New business alone at the closing date, with the amounts that `period` ends with, or else its own. Policies whose
    /// last step has begun are left out, since a period has paid them.
    fn value_sales(&mut self, sales: &Sales, period: Option<&Period>) -> Option<Valued> {
        let (mut basis, points) = (sales.closing.clone(), &period.unwrap_or(&sales.as_expected).points);
        let ended = points.iter().zip(0..).filter(|point| point.0.has_ended).map(|(_, row)| (row, P::Count, 0.0));
        let states =
            points.iter().zip(0..).flat_map(|(now, row)| now.state.iter().map(move |state| (row, state.0, state.1)));
        write_sizes(&mut basis, states.filter(|_| period.is_some()).chain(ended));
        INDEX_YEAR.into_iter().filter(|_| period.is_some()).for_each(|parameter| basis.clear(parameter));
        Some(self.derive(self.closing, basis, "for new business")?.value(Depth::EmbeddedValue, self.progress))
    }

    pub(super) fn value_since_sale(&mut self, sales: Sales, since: SinceSale) -> Option<Sold> {
        let valued = self.value_sales(&sales, None)?;
        let actual = self.held(Side::Closing, &valued);
        let mut held_after = |period: &Period, is_needed: bool| match is_needed
            && period.points.iter().any(|now| !now.state.is_empty())
        {
            true => self.value_sales(&sales, Some(period)).map(|valued| self.held(Side::Closing, &valued)),
            false => Some(actual.clone()),
        };
        let expected = held_after(&sales.as_expected, true)?;
        let evenly = held_after(&since.evenly, since.market_share.iter().any(|share| *share < 1.0))?;
        let share = |segment: usize| since.market_share.get(segment).copied().unwrap_or(1.0);
        let in_market: Vec<Held> = (0..actual.len()).map(|at| evenly[at].towards(&actual[at], share(at))).collect();
        let closed = |mut earned: Vec<Earned>, held: &[Held]| {
            for (product, earned) in earned.iter_mut().enumerate() {
                earned.close_with(held[product].own_reserve, valued.income_owed(product), sales.closing.after_tax());
            }
            self.ledger.by_segment(Side::Closing, &earned)
        };
        let since_sale_curve = |segment: &Segment| {
            let (closing, at_sale) = (&sales.new.on_closing_market.products, &sales.new.at_sale.products);
            let change =
                |measure| segment.closing.map_or(0.0, |product| closing[product][measure] - at_sale[product][measure]);
            Position { vif: change(Vnb), tev_vif: change(TevVnb), ..Position::default() }
        };
        Some(Sold {
            as_expected: closed(sales.as_expected.products.clone(), &expected),
            earned: closed(since.earned, &in_market),
            since_sale_curve: self.ledger.segments.iter().map(since_sale_curve).collect(),
            expected,
            in_market,
            actual,
        })
    }

    /// `without` and `with` are the company before and after its new business. Gives what is left for experience.
    pub(super) fn add_new_business(&mut self, sold: &Sold, (without, with): (&[Held], &[Held])) -> Vec<Position> {
        let is_by_year = self.closing.risk_basis.is_given_by_year();
        // Capital given by year has that of new business in it, so the cost of that is no change of assumption.
        let in_given_capital = |segment: usize| {
            let added = with[segment].crnhr - without[segment].crnhr;
            Position { vif: if is_by_year { sold.actual[segment].crnhr - added } else { 0.0 }, ..Position::default() }
        };
        let profit = |earned: &[Earned], segment: usize| Position::cash(earned[segment].profit_with_interest());
        self.ledger.book(Line::NewBusiness, Cause::Named("New business"), |segment| {
            let surprises =
                revaluation(&sold.expected[segment], &sold.actual[segment]) + sold.since_sale_curve[segment];
            revaluation(&without[segment], &with[segment]) + profit(&sold.as_expected, segment)
                - surprises
                - in_given_capital(segment)
        });
        if is_by_year {
            self.ledger.book(Line::Assumptions, Cause::Named(RISK_CAPITAL), in_given_capital);
        }
        self.ledger.book(Line::Economic, Cause::Named("Market moves since new business was sold"), |segment| {
            let in_period = profit(&sold.earned, segment) - profit(&sold.as_expected, segment);
            sold.since_sale_curve[segment] + revaluation(&sold.expected[segment], &sold.in_market[segment]) + in_period
        });
        sold.in_market.iter().zip(&sold.actual).map(|(in_market, actual)| revaluation(in_market, actual)).collect()
    }
}
