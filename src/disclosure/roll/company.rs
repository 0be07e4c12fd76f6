//! What the company earns and pays in a period, apart from its products.

use super::expected_returns;
use crate::basis::Parameter as P;
use crate::basis::assets::{AssetKind, Backs};
use crate::projection::deviations::Earning;
use crate::projection::outlook::{Moves, Returns};
use crate::value::Setup;
use crate::value::company::{self, Debt, Holdings};

/// Amounts are after tax unless they say otherwise.
#[derive(Clone, Copy, Debug)]
pub struct CompanyEarnings {
    /// On the opening free surplus, and on the assets that debt funds.
    pub interest_on_surplus: f64,
    /// On the unrealised gains that are held in VIF.
    pub interest_on_gains: f64,
    /// The company's own expenses, with their interest.
    pub expenses: f64,
    /// The same before tax and interest.
    pub expenses_paid: f64,
    pub debt: Debt,
    /// What the insurer's own assets earn in a step on average, before tax.
    pub earned_rate: f64,
    pub after_tax: f64,
}

impl CompanyEarnings {
    /// `free_surplus` is at the opening date.
    pub fn of((opening, free_surplus): (&Setup, f64), earning: &Earning, steps: usize) -> Self {
        let (basis, curve, step) = (opening.basis(), &opening.market.curve, opening.basis().step());
        let (after_tax, years, moves) = (basis.after_tax(), steps as f64 * step.years(), Moves::of(basis, curve));
        let (paid, debt) = (company::expenses_paid(basis, steps), Debt::over(basis, &moves, years));
        let (mut growth, mut expenses, mut earned_rate) = (1.0, 0.0, 0.0);
        for (k, paid) in paid.iter().enumerate() {
            let forward = curve.forward(k as f64 * step.years(), (k + 1) as f64 * step.years());
            let gross = step.growth(earning.returns.cash.unwrap_or(forward)) - 1.0 + earning.deviations.own_assets;
            let rate = gross - basis.settings.number(P::InvestmentExpense) * step.years();
            growth *= 1.0 + rate * after_tax;
            expenses = (expenses + paid * after_tax) * (1.0 + rate * after_tax);
            earned_rate += rate / steps as f64;
        }
        let on_shares = if earning.returns == Returns::default() { 0.0 } else { excess_on_shares(opening, years) };
        Self {
            interest_on_surplus: (free_surplus + debt.borrowed) * (growth - 1.0) + after_tax * on_shares,
            interest_on_gains: Holdings::of(basis, &moves).map_or(0.0, |held| held.gains_in_vif) * (growth - 1.0),
            expenses,
            expenses_paid: paid.iter().sum(),
            debt,
            earned_rate,
            after_tax,
        }
    }

    pub fn cost_of_debt(&self) -> f64 {
        self.after_tax * self.debt.interest - self.debt.gain
    }

    /// Less what the expenses would have earned.
    pub fn investment_income(&self) -> f64 {
        self.interest_on_surplus + self.interest_on_gains - (self.expenses - self.after_tax * self.expenses_paid)
    }

    /// What it adds to net assets.
    pub fn total(&self) -> f64 {
        self.interest_on_surplus + self.interest_on_gains - self.expenses - self.cost_of_debt()
    }
}

/// What the equity and property that back surplus are expected to earn above the other assets. It is the same
/// whatever they really return, which shows in the investment income and the unrealised gains.
fn excess_on_shares(opening: &Setup, years: f64) -> f64 {
    let (basis, Returns { cash, equity, .. }) = (opening.basis(), expected_returns(opening.basis()));
    let growth = |rate: Option<f64>| {
        rate.map_or(1.0 / opening.market.curve.discount(years), |rate| libm::pow(1.0 + rate, years))
    };
    let rows = basis.assets.iter().flat_map(|assets| &assets.rows);
    let shares =
        rows.filter(|row| row.backs == Backs::Surplus && matches!(row.kind, AssetKind::Equity | AssetKind::Property));
    shares.map(|row| row.market_value).sum::<f64>() * (growth(equity) - growth(cash))
}
