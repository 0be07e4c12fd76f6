//! The market as a product meets it in one step: what the assets earn, and how flows are discounted.

use crate::basis::Parameter as P;
use crate::basis::choice::ClaimTiming;
use crate::basis::policy::Policy;
use crate::basis::time::TimeStep;
use crate::market::{HALF_MONTHS, Series};
use crate::real::{Real, Row};

/// What a cohort needs of the market. Cohorts with the same view share their [`Outlook`].
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct View {
    /// The term of the zero rate that profits are shared on, where it is not the earned rate.
    pub share_term: Option<f64>,
    /// The assets behind the reserve.
    pub assets: Mix,
    /// Whether any benefit depends on what they earn.
    pub shares_in_assets: bool,
    pub watched: Watched,
    pub liquidity_share: f64,
    pub discount_margin: f64,
}

/// What crediting and behaviour look at.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Watched {
    pub one_year: bool,
    /// The terms of two more zero rates.
    pub base: Option<f64>,
    pub competitor: Option<f64>,
    /// Whether index options are priced, and whether the index's own return is credited.
    pub options: bool,
    pub index: bool,
    pub fund: Option<Mix>,
}

/// The same on one outlook, by step. What is not watched is empty.
pub struct Sighted<R> {
    pub one_year: Vec<R>,
    pub base: Vec<R>,
    pub competitor: Vec<R>,
    /// What fixed interest earns above the zero rates in each step. Only real-world scenarios have it.
    pub credit_return: Vec<R>,
    /// Empty too on a deterministic path, whose return is not an option's mean payoff.
    pub index_return: Vec<R>,
    pub fund_return: Vec<R>,
    /// Of a one-year option that starts with the step.
    pub option_volatility: Vec<R>,
    /// Of one that starts today, over that of a year's, by its term in half months.
    pub short_volatility: [f64; HALF_MONTHS + 1],
    /// The factors by which a shifted market moves the index and the unit fund at the valuation date.
    pub index_move: R,
    pub fund_move: R,
}

/// Shares of a portfolio that is rebalanced at every step. The rest is cash.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Mix {
    pub equity: f64,
    pub property: f64,
    pub bonds: f64,
    pub bond_term: f64,
    /// The bonds' share is not an input of its own.
    pub is_rest_bonds: bool,
}

impl View {
    pub fn of(policy: &Policy) -> Self {
        Self {
            liquidity_share: policy.fixed(P::LiquidityShare),
            discount_margin: policy.fixed(P::DiscountMargin),
            ..Self::default()
        }
    }

    pub fn series(&self) -> impl Iterator<Item = Series> {
        let Watched { one_year, base, competitor, index, fund, .. } = self.watched;
        let terms = [self.share_term, one_year.then_some(1.0), base, competitor];
        let holdings = self.assets.holdings().chain(fund.unwrap_or_default().holdings());
        let series = terms.into_iter().flatten().map(Series::Zero).chain(index.then_some(Series::Equity));
        series.chain(holdings.map(|holding| holding.0))
    }
}

impl Mix {
    /// A unit fund with no `bond_share` holds the rest in bonds rather than cash.
    pub fn of(policy: &Policy, is_fund: bool) -> Self {
        let [equity, property, mut bonds]: [f64; 3] =
            [P::EquityShare, P::PropertyShare, P::BondShare].map(|share| policy.fixed(share));
        if equity + property + bonds > 1.0 + 1e-9 {
            let message = "equity_share, property_share and bond_share add up to more than 100%";
            policy.error(
                if bonds > 0.0 { P::BondShare } else { P::EquityShare },
                message,
                "lower one; the rest is cash",
            );
        }
        let is_rest_bonds = is_fund && policy.source(P::BondShare).is_none();
        if is_rest_bonds {
            bonds = 1.0 - equity - property;
        }
        Self {
            equity,
            property,
            bonds,
            is_rest_bonds,
            bond_term: if bonds > 0.0 { policy.fixed(P::BondTerm) } else { 0.0 },
        }
    }

    /// The share that `parameter` gives. A fund that has nothing left for bonds has no bond return to follow a change.
    #[inline(always)]
    pub fn share<R: Real>(&self, parameter: P, share: f64) -> R {
        match self.is_rest_bonds && self.bonds <= 0.0 {
            _ if share == 0.0 || !R::RECORDS => R::from(share),
            true => Row::Once.fact(parameter.name(), share),
            false => Row::Once.input(parameter.name(), share),
        }
    }

    /// What is held besides cash, with the parameter that gives its share.
    pub fn holdings(&self) -> impl Iterator<Item = (Series, P, f64)> + use<> {
        let all = [
            (Series::Equity, P::EquityShare, self.equity),
            (Series::Property, P::PropertyShare, self.property),
            (Series::Bond(self.bond_term), P::BondShare, self.bonds),
        ];
        all.into_iter().filter(|holding| holding.2 > 0.0)
    }
}

/// One path of the market, or one in each lane.
pub struct Outlook<R> {
    pub steps: Vec<Economy<R>>,
    pub watched: Sighted<R>,
    /// One less the tax rate.
    pub after_tax: R,
    pub step: TimeStep,
    pub claim_timing: ClaimTiming,
}

#[derive(Clone, Copy)]
pub struct Economy<R> {
    /// For the step, after investment expense.
    pub earned_rate: R,
    /// What 1 grows to in the step at the return that profits are shared on.
    pub share_growth: R,
    pub opening_discount: R,
    pub discount: R,
    /// What a death or surrender claim of 1 would have grown to by the step's end.
    pub claim_growth: R,
    pub claim_discount: R,
    /// The cost for the step of holding capital of 1.
    pub capital_cost: R,
}

/// One step's rates, each for the step and not for a year.
pub struct Rates<R> {
    pub discount_rate: R,
    /// Before investment expense.
    pub asset_return: R,
    /// `None` where profits are shared on the earned rate.
    pub share_growth: Option<R>,
    /// What those who fund the capital ask for.
    pub funding_rate: R,
    /// On a scenario, the certainty equivalent discount rate and asset return.
    pub expected: Option<(f64, f64)>,
}

/// What comes off the return on assets, and when claims leave them.
#[derive(Clone, Copy)]
pub struct Frictions<R> {
    pub step: TimeStep,
    pub claim_timing: ClaimTiming,
    /// For one step.
    pub investment_expense: R,
    pub after_tax: R,
}

impl<R: Real> Outlook<R> {
    pub fn new(frictions: &Frictions<R>, watched: Sighted<R>, steps: usize) -> Self {
        let Frictions { step, claim_timing, after_tax, .. } = *frictions;
        Self { steps: Vec::with_capacity(steps), watched, after_tax, step, claim_timing }
    }

    /// What new money yields in step `k` where a zero rate is `risk_free`.
    #[inline(always)]
    pub fn with_credit_spread(&self, risk_free: R, k: usize) -> R {
        match self.watched.credit_return.get(k) {
            Some(credit) => risk_free + *credit * self.step.per_year() as f64,
            None => risk_free,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, rates: Rates<R>, frictions: &Frictions<R>) {
        let row = Row::Step(self.steps.len());
        let opening_discount = row.named("opening_discount_factor", self.steps.last().map_or(R::one(), |s| s.discount));
        let discount = row.named("discount_factor", opening_discount / (rates.discount_rate + 1.0));
        let earned_rate = row.named("step_earned_rate", rates.asset_return - frictions.investment_expense);
        let (claim_growth, claim_discount) = match frictions.claim_timing {
            ClaimTiming::End => (R::one(), discount),
            ClaimTiming::Start => (earned_rate + 1.0, opening_discount),
            ClaimTiming::Middle => {
                let expected_return = rates.expected.map(|rates| row.fact::<R>("forward_return", rates.1));
                let expected_earned = expected_return.map(|rate| rate - frictions.investment_expense);
                let expected_discount = rates.expected.map(|rates| row.fact::<R>("forward_rate", rates.0));
                let claim_discount = discount * half_step(rates.discount_rate, expected_discount);
                (
                    row.named("claim_growth", half_step(earned_rate, expected_earned)),
                    row.named("claim_discount_factor", claim_discount),
                )
            }
        };
        self.steps.push(Economy {
            earned_rate,
            share_growth: rates.share_growth.unwrap_or(earned_rate + 1.0),
            opening_discount,
            discount,
            claim_growth,
            claim_discount,
            capital_cost: rates.funding_rate - earned_rate * frictions.after_tax,
        });
    }
}

/// Growth over half a step. On a scenario it follows the square root's tangent at the expected rate: the square
/// root's own curvature would give a policy with no options a time value.
#[inline(always)]
fn half_step<R: Real>(rate: R, expected: Option<R>) -> R {
    match expected {
        None => (rate + 1.0).square_root(),
        Some(expected) => (rate + expected + 2.0) / ((expected + 1.0).square_root() * 2.0),
    }
}
