//! Every model point taken on to a later date on one path of the market, with what it earns on the way.

use super::deviations::Deviations;
use super::outlook::{Discounting, Outlooks};
use super::{Portfolio, Progress, in_order};
use crate::basis::Parameter as P;
use crate::product::Shared;
use crate::product::advance::{Advanced, Traveller, Until};
use crate::product::economy::Outlook;
use crate::product::experience::Stress;
use crate::product::flows::{Earnings, Flows, Observer};

const POINTS_IN_A_CHUNK: usize = 256;

/// The period's totals for a product.
#[derive(Clone, Copy, Debug, Default)]
pub struct Earned {
    pub flows: Flows,
    /// Before tax, on the insurer's own assets behind the reserve.
    pub investment_income: f64,
    /// After tax.
    pub profit: f64,
    /// After tax, to the period's end: on the profits, and on the capital held at its start.
    pub interest_on_profit: f64,
    pub interest_on_capital: f64,
    /// At the period's end.
    pub own_reserve: f64,
    pub matched_assets: f64,
    /// The accounts or the profit-share funds.
    pub balances: f64,
}

pub struct Period {
    pub points: Vec<Advanced>,
    /// The share of each point's policies that neither died nor lapsed.
    pub survival: Vec<f64>,
    pub products: Vec<Earned>,
}

impl Earned {
    /// Adds `other`, or for a `sign` of -1 takes it away.
    pub fn add(&mut self, sign: f64, other: &Self) {
        self.flows.add(&other.flows.times(sign));
        self.investment_income += sign * other.investment_income;
        self.profit += sign * other.profit;
        self.interest_on_profit += sign * other.interest_on_profit;
        self.interest_on_capital += sign * other.interest_on_capital;
        self.own_reserve += sign * other.own_reserve;
        self.matched_assets += sign * other.matched_assets;
        self.balances += sign * other.balances;
    }

    pub fn profit_with_interest(&self) -> f64 {
        self.profit + self.interest_on_profit
    }

    /// Ends the period with the reserve that a valuation at its end sets up. The projection has paid the whole of a
    /// step's income, of which that valuation finds some still `owed`.
    pub fn close_with(&mut self, own_reserve: f64, owed: f64, after_tax: f64) {
        self.flows.income_at_end -= owed;
        self.profit += after_tax * (self.own_reserve + owed - own_reserve);
        self.own_reserve = own_reserve;
    }
}

/// One model point's account of the period.
struct Tally<'a> {
    outlook: &'a Outlook<f64>,
    is_new: bool,
    capital: f64,
    earned: Earned,
}

impl Tally<'_> {
    fn accrue(&mut self, k: usize) {
        let (rate, earned) = (self.outlook.steps[k].earned_rate * self.outlook.after_tax, &mut self.earned);
        earned.interest_on_profit += (earned.profit + earned.interest_on_profit) * rate;
        earned.interest_on_capital += (self.capital + earned.interest_on_capital) * rate;
    }
}

impl Observer<f64> for Tally<'_> {
    fn see(&mut self, step: usize, flows: &Flows, earnings: &Earnings) {
        // New business draws its capital from free surplus, which earns the interest, and sets up its own reserve.
        if step == 1 && !self.is_new {
            self.capital = flows.capital;
        }
        let set_up = if step == 0 && self.is_new { flows.reserve } else { 0.0 };
        if step > 0 {
            self.accrue(step - 1);
        }
        self.earned.flows.add(flows);
        self.earned.investment_income += earnings.investment_income - (flows.earmarked_at_end - flows.earmarked);
        self.earned.profit += (earnings.profit - set_up) * self.outlook.after_tax;
    }
}

/// `outlooks` must reach one step beyond the period.
pub fn run(
    portfolio: &Portfolio,
    (outlooks, deviations): (&Outlooks, &Deviations),
    until: Until,
    progress: &dyn Progress,
) -> Period {
    let (chunks, is_new) = (portfolio.chunks(POINTS_IN_A_CHUNK), portfolio.basis.is_at_issue);
    let work = |index: usize| {
        let chunk = &chunks[index];
        let mut outlook: Outlook<f64> =
            outlooks.viewpoint(chunk.view, Discounting::Earning, chunk.steps.max(until.steps + 1)).certain();
        deviations.apply(chunk, &mut outlook);
        let extra_credit = deviations.of(chunk.product).credit;
        let (mut shared, mut earned, mut points) = (Shared::new(), Earned::default(), Vec::new());
        for (cohort, contract) in portfolio.contracts(chunk) {
            let experience = contract.assumptions.under(&Stress::<f64>::none());
            contract.meet(&experience, &outlook, &mut shared);
            for point in cohort {
                let policy = portfolio.policy(chunk.product, *point as usize);
                let (issued, sizes) = (policy.date(P::IssueDate).unwrap_or(until.date), &contract.sizes(&policy));
                let point = Traveller { sizes, issued, is_new, extra_credit };
                let mut tally = Tally { outlook: &outlook, is_new, capital: 0.0, earned: Earned::default() };
                let (advanced, outside) =
                    contract.advance((&point, &experience), (&outlook, &shared), until, &mut tally);
                (advanced.steps..if is_new { 0 } else { until.steps }).for_each(|k| tally.accrue(k));
                let mut own = Earned {
                    own_reserve: advanced.own_reserve,
                    matched_assets: advanced.matched_assets,
                    balances: advanced.in_force * advanced.balance,
                    ..tally.earned
                };
                own.flows.add(&outside);
                own.profit +=
                    outlook.after_tax * (outside.premiums - outside.commissions - outside.expenses - outside.earmarked);
                earned.add(1.0, &own);
                let survivors = advanced.in_force + own.flows.maturities;
                points.push((advanced, if sizes.count > 0.0 { survivors / sizes.count } else { 1.0 }));
            }
        }
        (points, earned)
    };
    let count = portfolio.basis.points.len();
    let mut period = Period {
        points: vec![Advanced::default(); count],
        survival: vec![1.0; count],
        products: vec![Earned::default(); portfolio.basis.products.len()],
    };
    let take = |index: usize, (points, earned): (Vec<(Advanced, f64)>, Earned)| {
        for (point, found) in chunks[index].points().zip(points) {
            (period.points[point], period.survival[point]) = found;
        }
        period.products[chunks[index].product].add(1.0, &earned);
    };
    in_order(("Rolling forward", progress), chunks.len(), work, take);
    period
}
