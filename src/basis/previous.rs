//! Last period's valuation, and what has happened since.

use super::Basis;
use super::choice::choices;
use super::date::Date;
use super::problem::Place;

#[derive(Debug)]
pub struct Previous {
    pub basis: Basis,
    pub date: Date,
    /// From then to this valuation.
    pub months: usize,
    /// For each of this valuation's products, its place among the previous one's.
    pub products: Vec<Option<usize>>,
    /// The base run in its results folder. Empty if it has none.
    pub published: Vec<Published>,
    pub actuals: Vec<Actual>,
}

/// A figure's scope, measure and value.
pub type Published = (String, String, f64);

/// A row of the `Actuals` sheet.
#[derive(Clone, Debug)]
pub struct Actual {
    pub item: Item,
    /// The product's name in this valuation, or in the previous one if it has closed. `None` for the company.
    pub product: Option<String>,
    pub amount: f64,
    pub place: Place,
}

choices! {
    Item {
        Premiums = "premiums",
        Expenses = "expenses",
        AcquisitionExpenses = "acquisition_expenses",
        Commissions = "commissions",
        DeathClaims = "death_claims",
        SurrenderClaims = "surrender_claims",
        MaturityClaims = "maturity_claims",
        AnnuityPayments = "annuity_payments",
        Withdrawals = "withdrawals",
        ReinsurancePremiums = "reinsurance_premiums",
        ReinsuranceRecoveries = "reinsurance_recoveries",
        Deaths = "deaths",
        FundIncome = "fund_income",
        InterestCredited = "interest_credited",
        ReservesAcquired = "reserves_acquired",
        CompanyExpenses = "company_expenses",
        DebtInterest = "debt_interest",
        InvestmentIncome = "investment_income",
        InvestmentReturn = "investment_return",
        EquityReturn = "equity_return",
        PropertyReturn = "property_return",
        BondReturn = "bond_return",
        Dividends = "dividends" | "dividend",
        CapitalInjections = "capital_injections" | "capital_injection",
        OpeningAdjustments = "opening_adjustments",
        ClosingAdjustments = "closing_adjustments",
    }
}

impl Item {
    pub fn is_by_product(self) -> bool {
        (self as usize) < Self::CompanyExpenses as usize
    }

    pub fn is_return(self) -> bool {
        matches!(self, Self::InvestmentReturn | Self::EquityReturn | Self::PropertyReturn | Self::BondReturn)
    }

    pub fn may_be_negative(self) -> bool {
        matches!(self, Self::FundIncome | Self::InvestmentIncome | Self::OpeningAdjustments | Self::ClosingAdjustments)
    }
}

impl Actual {
    /// Whether it is the product's own row, or the company's total.
    pub fn covers(&self, product: &str) -> bool {
        self.product.as_ref().is_none_or(|own| own == product)
    }
}

impl Previous {
    pub fn rows(&self, item: Item) -> impl Iterator<Item = &Actual> {
        self.actuals.iter().filter(move |actual| actual.item == item)
    }

    /// The row for the company as a whole.
    pub fn actual(&self, item: Item) -> Option<f64> {
        self.rows(item).find(|actual| actual.product.is_none()).map(|actual| actual.amount)
    }
}
