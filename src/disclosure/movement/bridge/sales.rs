//! New business from its sale to the closing date: as expected, then in the actual market, and then as it really stands.

use super::joined::{Joined, Journeys};
use super::secant::solve_together;
use super::{Bridge, RISK_CAPITAL};
use crate::basis::previous::Item;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::movement::balances::Balance;
use crate::disclosure::movement::kinds::Kind;
use crate::disclosure::movement::ledger::Held;
use crate::disclosure::movement::{Cause, Line, Position, Segment};
use crate::disclosure::new_business::NewBusiness;
use crate::disclosure::roll::{expected_returns, write_sizes};
use crate::disclosure::written::{gross_up, since_issue};
use crate::product::advance::Until;
use crate::projection::advance::Period;
use crate::projection::deviations::Earning;
use crate::projection::outlook::Returns;
use crate::value::Setup;
use crate::value::measure::Measure::{TevVnb, Vnb};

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
    /// At the returns that lead to the real balances, but for what policyholders have `paid_in` themselves.
    pub in_market: Period,
    paid_in: Vec<f64>,
    /// Whether those differ from an even share of the period's returns.
    pub has_moved: bool,
}

pub(super) struct Sold {
    pub joined: Joined,
    /// By segment, the value on the closing curve less that on the point-of-sale curve.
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
        let is_material = |gap: f64, product: usize| gap.abs() > 1e-12 * evenly.products[product].balances.abs();
        let paid_in: Vec<f64> = (0..gaps.len())
            .map(|at| if evenly.products[at].balances > 0.0 { paid_in(at, gaps[at]) } else { 0.0 })
            .collect();
        let moved: Vec<usize> = (0..gaps.len())
            .filter(|at| kinds[*at].has_accounts() && is_material(gaps[*at] - paid_in[*at], *at))
            .collect();
        let scales: Vec<f64> = moved.iter().map(|product| evenly.products[*product].balances.abs()).collect();
        let mut in_market = evenly;
        if !moved.is_empty() {
            solve_together(&scales, |extra| {
                in_market =
                    self.advance(&earning.with_more_on_accounts(moved.iter().copied().zip(extra.iter().copied())));
                let left = self.gaps(&in_market);
                moved.iter().map(|product| left[*product] - paid_in[*product]).collect()
            });
        }
        SinceSale { in_market, paid_in, has_moved: !moved.is_empty() }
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

    pub(super) fn value_since_sale(&mut self, sales: Sales, since: SinceSale) -> Option<Sold> {
        let joined = self.join(&Journeys {
            closing: &sales.closing,
            is_counted: sales.closing.policies().map(|policy| policy.has(P::CountAtEntry)).collect(),
            as_expected: (&sales.as_expected.points, &sales.as_expected.products),
            in_market: (&since.in_market.points, &since.in_market.products),
            paid_in: &since.paid_in,
        })?;
        let since_sale_curve = |segment: &Segment| {
            let (closing, at_sale) = (&sales.new.on_closing_market.products, &sales.new.at_sale.products);
            let change =
                |measure| segment.closing.map_or(0.0, |product| closing[product][measure] - at_sale[product][measure]);
            Position { vif: change(Vnb), tev_vif: change(TevVnb), ..Position::default() }
        };
        Some(Sold { joined, since_sale_curve: self.ledger.segments.iter().map(since_sale_curve).collect() })
    }

    /// `without` and `with` are the company before and after its new business. Gives what is left for experience.
    pub(super) fn add_new_business(&mut self, sold: &Sold, (without, with): (&[Held], &[Held])) -> Vec<Position> {
        let is_by_year = self.closing.risk_basis.is_given_by_year();
        // Capital given by year has that of new business in it, so the cost of that is no change of assumption.
        let in_given_capital = |segment: usize| {
            let added = with[segment].crnhr - without[segment].crnhr;
            let vif = if is_by_year { sold.joined.actual[segment].crnhr - added } else { 0.0 };
            Position { vif, ..Position::default() }
        };
        if is_by_year {
            self.ledger.book(Line::Assumptions, Cause::Named(RISK_CAPITAL), in_given_capital);
        }
        self.add_joined(
            &sold.joined,
            (without, with),
            (Line::NewBusiness, "New business", "Market moves since new business was sold"),
            [&|segment| sold.since_sale_curve[segment], &|segment| in_given_capital(segment).times(-1.0)],
        )
    }
}
