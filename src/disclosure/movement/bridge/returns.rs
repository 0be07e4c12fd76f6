//! The period's actual returns: those that are stated, and those that its income implies.
//!
//! Whatever they do to the expected policies is economic, and whatever is left of the closing accounts is experience.

use super::opening::Unwinding;
use super::sales::{Sales, SinceSale};
use super::secant::solve_together;
use super::transfers::Transfers;
use super::{Bridge, Business};
use crate::basis::choice::ClaimTiming;
use crate::basis::previous::Item::{self, *};
use crate::basis::previous::{Actual, Previous};
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::arrivals::Origin;
use crate::disclosure::movement::actuals::{Accrual, Variances, expected};
use crate::disclosure::movement::balances::Gap;
use crate::disclosure::movement::ledger::Side;
use crate::disclosure::roll::{CompanyEarnings, expected_returns};
use crate::projection::advance::Earned;
use crate::projection::deviations::{Deviation, Deviations, Earning};
use crate::projection::outlook::Returns;
use crate::real::Real;

/// An income in `Actuals`, and the return that it is taken to tell of.
struct Evidence<'a> {
    row: &'a Actual,
    lever: Lever,
    /// Those whose return it is.
    segments: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lever {
    Shares,
    Fund,
    Credit,
    OwnAssets,
}

/// All the business of the period.
pub(super) struct Model<'a> {
    pub unwinding: &'a Unwinding<'a>,
    pub business: &'a Business,
    pub sales: Option<&'a Sales<'a>>,
    pub sold: &'a Transfers,
}

pub(super) fn stated(previous: &Previous, opening: &Basis) -> Earning {
    let over = |months: usize, item| {
        previous.actual(item).map(|rate| (1.0 + rate).power(months as f64 / previous.months as f64) - 1.0)
    };
    let expected = expected_returns(opening);
    let returns = Returns {
        cash: over(12, InvestmentReturn).or(expected.cash),
        bonds: over(12, BondReturn).or(expected.bonds),
        equity: over(12, EquityReturn).or(expected.equity),
        property: over(12, PropertyReturn).or(expected.property),
    };
    let index_return = over(opening.step().months(), EquityReturn);
    Earning { returns, deviations: Deviations { index_return, ..Deviations::default() } }
}

impl<'a> Bridge<'a> {
    /// By segment. It also finds where the business `bought` stood, what the market did to new business, and by product
    /// what the business sold has earned since beyond an even share.
    pub(super) fn actual_returns(
        &mut self,
        model: &Model,
        bought: &mut Transfers,
    ) -> Option<(Earning, Option<SinceSale>, ExtraReturns)> {
        let (stated, evidence) =
            (stated(self.previous, model.unwinding.opening.basis()), self.evidence(model.business));
        let is_stated = |evidence: &Evidence| {
            evidence.row.item == FundIncome
                && evidence
                    .segments
                    .iter()
                    .map(|at| model.business.kinds[*at])
                    .all(|kind| kind.has_units && !kind.lacks_fund_return)
        };
        let (checks, mut sources): (Vec<_>, Vec<_>) = evidence.into_iter().partition(is_stated);
        self.date_back(bought, &stated, model)?;
        let mut earning = self.solve((model, bought, None), &stated, &sources);
        self.date_back(bought, &earning, model)?;
        let since_sale = model.sales.map(|sales| {
            sales.since_sale(
                &earning,
                &model.business.kinds,
                self.paid_in_by_arrivals((model, bought), &earning, Origin::Written),
            )
        });
        let parts = (model, &*bought, since_sale.as_ref().map(|since| &since.in_market.products[..]));
        let (known, mut uneven) = (sources.len(), Vec::new());
        if !checks.is_empty() {
            let earned = self.earned(parts, &earning, &checks);
            let mut older = None;
            for check in checks.into_iter().filter(|check| !self.bears_out_returns(check, &earned, model.business)) {
                let older = older.get_or_insert_with(|| self.older_gaps((model, bought), &earning).0);
                match self.is_all_in_claims(&check, (&earned, older), model.business) {
                    true => uneven.extend(self.since_divested(&check, (model, &earning), &earned)),
                    false => sources.push(check),
                }
            }
        }
        let has_moved = since_sale.as_ref().is_some_and(|since| since.has_moved) || !bought.is_empty();
        if sources.len() > known || has_moved && known > 0 {
            earning = self.solve(parts, &stated, &sources);
            self.date_back(bought, &earning, model)?;
        }
        Some((earning, since_sale, uneven))
    }

    fn evidence(&self, business: &Business) -> Vec<Evidence<'a>> {
        let (previous, kinds, segments) = (self.previous, &business.kinds, &self.ledger.segments);
        let mut all = Vec::new();
        for row in &previous.actuals {
            let those = |test: &dyn Fn(usize) -> bool| -> Vec<usize> {
                (0..self.ledger.company()).filter(|at| row.covers(&segments[*at].name) && test(*at)).collect()
            };
            let has_only_options =
                |at: usize| kinds[at].is_indexed && !segments[at].is_given(previous, InterestCredited);
            let choices = match row.item {
                FundIncome => vec![
                    (Lever::Shares, those(&|at| kinds[at].holds_shares)),
                    (Lever::Fund, those(&|at| kinds[at].has_units)),
                    (Lever::Credit, those(&has_only_options)),
                ],
                InterestCredited => vec![(Lever::Credit, those(&|at| kinds[at].is_credited))],
                // With no profit share the income is simply set against that expected.
                InvestmentIncome if previous.actual(InvestmentReturn).is_none() => {
                    vec![(Lever::OwnAssets, those(&|at| kinds[at].shares_in_assets))]
                }
                _ => Vec::new(),
            };
            let first = choices.into_iter().find(|choice| !choice.1.is_empty());
            all.extend(first.map(|(lever, segments)| Evidence { row, lever, segments }));
        }
        all
    }

    fn solve(&self, parts: Parts, stated: &Earning, sources: &[Evidence]) -> Earning {
        let with = |extras: &[f64]| {
            let (mut earning, count) = (stated.clone(), self.ledger.segments.len());
            for (source, extra) in sources.iter().zip(extras).filter(|pair| *pair.1 != 0.0) {
                let Deviations { own_assets, products, .. } = &mut earning.deviations;
                products.resize(count, Deviation::default());
                for at in &source.segments {
                    *match source.lever {
                        Lever::Shares => &mut products[*at].shares,
                        Lever::Fund => &mut products[*at].fund,
                        Lever::Credit => &mut products[*at].credit,
                        Lever::OwnAssets => &mut *own_assets,
                    } = *extra;
                }
            }
            earning
        };
        if sources.is_empty() {
            return stated.clone();
        }
        let business = parts.0.business;
        let scale = |source: &Evidence| {
            source.row.amount.abs() + source.segments.iter().map(|at| business.holdings.balances[*at]).sum::<f64>()
        };
        let extras = solve_together(&sources.iter().map(scale).collect::<Vec<_>>(), |extras| {
            let earning = with(extras);
            let earned = self.earned(parts, &earning, sources);
            let gap = |source: &Evidence| match source.lever {
                Lever::OwnAssets => source.row.amount - self.own_income(parts.0, &earning, &earned),
                _ => {
                    self.more_income(source, &earned, business) - self.income_on_other_flows(source, &earned, business)
                }
            };
            sources.iter().map(gap).collect()
        });
        with(&extras)
    }

    /// The period by segment. Opening products that none of the `sources` needs are left out.
    fn earned(&self, parts: Parts, earning: &Earning, sources: &[Evidence]) -> Vec<Earned> {
        let (opening, segments) = (parts.0.unwinding.opening, self.ledger.opening_segments());
        // A company's total of any item is shared among all the products.
        let is_whole = self.previous.actuals.iter().any(|row| row.item.is_by_product() && row.product.is_none());
        let is_needed = |at: &usize| {
            is_whole || sources.iter().any(|source| source.lever == Lever::OwnAssets || source.segments.contains(at))
        };
        let portfolio = opening.portfolio.without(&segments.iter().map(|at| !is_needed(at)).collect::<Vec<_>>());
        let period = opening.advance_part(&portfolio, &self.for_opening(earning), self.until, self.progress);
        self.with_the_rest(&period.products, parts, earning)
    }

    /// The period of the `opening` products by segment, with the business written and bought, less that sold.
    pub(super) fn with_the_rest(
        &self,
        opening: &[Earned],
        (model, bought, sales): Parts,
        earning: &Earning,
    ) -> Vec<Earned> {
        let mut earned = self.ledger.by_segment(Side::Opening, opening);
        let sales = sales.map(<[Earned]>::to_vec).or_else(|| Some(model.sales?.advance(earning).products));
        for (sign, part) in [
            (1.0, sales.unwrap_or_default()),
            (1.0, bought.carry(earning).earned),
            (-1.0, model.sold.carry(earning).earned),
        ] {
            earned.iter_mut().zip(&part).for_each(|(sum, own)| sum.add(sign, own));
        }
        earned
    }

    /// The same returns for a run of the opening products.
    pub(super) fn for_opening(&self, earning: &Earning) -> Earning {
        let mut own = earning.clone();
        if !own.deviations.products.is_empty() {
            own.deviations.products =
                self.ledger.opening_segments().iter().map(|at| earning.deviations.of(*at)).collect();
        }
        own
    }

    pub(super) fn variances(&self, earned: &[Earned]) -> Variances<'_> {
        Variances {
            previous: self.previous,
            segments: &self.ledger.segments,
            flows: earned.iter().map(|own| own.flows).collect(),
            shared: Vec::new(),
        }
    }

    /// How a segment's accounts have grown.
    pub(super) fn growth_of(&self, earned: &Earned, item: Item) -> Accrual {
        let rate =
            if earned.flows.credited_on > 0.0 { expected(item, &earned.flows) / earned.flows.credited_on } else { 0.0 };
        Accrual { rate, steps: self.until.steps, claim_time: 1.0 }
    }

    /// The actual income less that modelled. A gain on options that are still open has been credited to nobody.
    fn more_income(&self, source: &Evidence, earned: &[Earned], business: &Business) -> f64 {
        let (item, segments) = (source.row.item, &self.ledger.segments);
        let modelled = |at: usize| {
            let has_options = item == FundIncome && business.kinds[at].is_indexed && !business.kinds[at].has_units;
            let open = if has_options { business.holdings.matched_assets[at] - earned[at].matched_assets } else { 0.0 };
            expected(item, &earned[at].flows) + open
        };
        source.row.amount
            - (0..self.ledger.company()).filter(|at| source.row.covers(&segments[*at].name)).map(modelled).sum::<f64>()
    }

    /// What was earned on premiums and withdrawals that were not expected, and on whatever else the closing balances
    /// show to have come or gone. Each is taken to be spread over the period, and timed as the projection times it.
    fn income_on_other_flows(&self, source: &Evidence, earned: &[Earned], business: &Business) -> f64 {
        let variances = self.variances(earned);
        let of_segment = |&at: &usize| {
            let (paid_in, gap) = (variances.more_paid_in(at), business.holdings.balances[at] - earned[at].balances);
            let balances = self.growth_of(&earned[at], business.kinds[at].income());
            let exits = (gap - paid_in * balances.growth(0.0)) / balances.growth(1.0);
            let income = self.growth_of(&earned[at], source.row.item);
            let share = if balances.rate == 0.0 { 0.0 } else { income.rate / balances.rate };
            share * (paid_in * (balances.growth(0.0) - 1.0) + exits * (balances.growth(1.0) - 1.0))
        };
        source.segments.iter().map(of_segment).sum()
    }

    /// Whether some timing of the flows that were not expected gives this income at the stated returns.
    fn bears_out_returns(&self, check: &Evidence, earned: &[Earned], business: &Business) -> bool {
        let (variances, more) = (self.variances(earned), self.more_income(check, earned, business));
        let at_most = |&at: &usize| {
            let given = [Premiums, Withdrawals, SurrenderClaims, DeathClaims, MaturityClaims]
                .map(|item| variances.more(at, item).abs());
            let flows =
                given.iter().sum::<f64>().max((business.holdings.balances[at] - earned[at].balances - more).abs());
            let whole_return =
                (1.0 + self.growth_of(&earned[at], FundIncome).rate).power(self.until.steps as f64) - 1.0;
            flows * whole_return.abs() + 1e-9 * earned[at].balances
        };
        more.abs() <= check.segments.iter().map(at_most).sum()
    }

    /// Whether those who stayed have the stated returns although the income differs. The market then moved early or late,
    /// and the difference was paid to those who left.
    fn is_all_in_claims(&self, check: &Evidence, (earned, older): (&[Earned], &[Gap]), business: &Business) -> bool {
        let sum = |of: &dyn Fn(usize) -> f64| check.segments.iter().map(|at| of(*at)).sum::<f64>();
        let own_doing = self.own_doing(earned, business);
        let unexplained = sum(&|at| older[at].paired + older[at].unpaired - own_doing[at].paid_in());
        // If the return had been another, the income's difference would be in each account in proportion.
        let share = sum(&|at| older[at].total) * self.until.steps as f64 / sum(&|at| earned[at].flows.earmarked);
        unexplained.abs() < 0.25 * (share * self.more_income(check, earned, business)).abs()
    }

    /// Where the market moved early or late, the accounts that were sold had more or less than an even share of its move.
    /// As far as both the income and the closing balances show that, the rest came after the sale, and was the buyer's.
    fn since_divested(
        &self,
        check: &Evidence,
        (model, earning): (&Model, &Earning),
        earned: &[Earned],
    ) -> ExtraReturns {
        let with = |extra: f64| check.segments.iter().map(move |at| (*at, extra));
        let balances = |extra: f64| {
            let sold = model.sold.carry_on(&earning.with_more_on_accounts(with(extra))).earned;
            check.segments.iter().filter_map(|at| sold.get(*at)).map(|own| own.balances).sum::<f64>()
        };
        let (evenly, own_doing) = (balances(0.0), self.own_doing(earned, model.business));
        let in_balances = check
            .segments
            .iter()
            .map(|&at| model.business.holdings.balances[at] - earned[at].balances - own_doing[at].paid_in());
        let (in_balances, in_income) = (in_balances.sum::<f64>(), self.more_income(check, earned, model.business));
        if evenly <= 0.0 || in_balances * in_income <= 0.0 {
            return Vec::new();
        }
        let wanted = evenly - in_balances.abs().min(in_income.abs()).copysign(in_income);
        with(solve_together(&[evenly], |extras| vec![wanted - balances(extras[0])])[0]).collect()
    }

    /// What the insurer's own assets earn, before tax.
    fn own_income(&self, model: &Model, earning: &Earning, earned: &[Earned]) -> f64 {
        let company =
            CompanyEarnings::of((model.unwinding.opening, model.unwinding.free_surplus), earning, self.until.steps);
        let (variances, accrual) = (self.variances(earned), self.own_accrual(&company));
        let on_variances =
            model.business.kinds.iter().enumerate().flat_map(|(at, kind)| variances.interest(at, kind, &accrual));
        investment_income(earned, &company) / company.after_tax + on_variances.sum::<f64>()
    }

    pub(super) fn own_accrual(&self, company: &CompanyEarnings) -> Accrual {
        let timing = self.closing.basis().settings.choice(P::ClaimTiming);
        Accrual {
            rate: company.earned_rate,
            steps: self.until.steps,
            claim_time: timing.map_or(1.0, ClaimTiming::share_of_step),
        }
    }
}

/// By product.
type ExtraReturns = Vec<(usize, f64)>;

/// The model, the business bought, and the period of new business once that has been settled.
type Parts<'a> = (&'a Model<'a>, &'a Transfers, Option<&'a [Earned]>);

/// On the insurer's own assets, after tax.
pub(super) fn investment_income(earned: &[Earned], company: &CompanyEarnings) -> f64 {
    let of = |earned: &Earned| {
        company.after_tax * earned.investment_income + earned.interest_on_profit + earned.interest_on_capital
    };
    earned.iter().map(of).sum::<f64>() + company.investment_income()
}
