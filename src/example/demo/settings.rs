//! The demo's `Settings` sheet.

use super::{COMPANY, PREVIOUS, Year};
use crate::basis::Parameter as P;
use crate::example::typed;
use crate::report::input_book::Sheet;

pub fn sheet(year: Year) -> Sheet {
    typed::settings(&[
        (P::FormatVersion, "1"),
        (P::Company, COMPANY),
        (P::ValuationDate, &year.end().to_string()),
        (P::Previous, year.pick("", PREVIOUS)),
        (P::Currency, "EUR"),
        (P::ReportingUnit, "thousands"),
        (P::TimeStep, "quarterly"),
        (P::TaxRate, "25%"),
        (P::InvestmentExpense, "0.10%"),
        (P::GainsToPolicyholders, "40%"),
        (P::OverheadExpense, "320,000"),
        (P::CompanyExpenseInflation, "2.0%"),
        (P::CompanyExpenseYears, year.pick("11", "10")),
        (P::Scenarios, "1,024"),
        (P::Seed, "1"),
        (P::RateModel, "hull_white"),
        (P::MeanReversion, ""),
        (P::RateVolatility, ""),
        (P::EarnedRate, "3.60%"),
        (P::Beta, "0.9"),
        (P::EquityRiskPremium, "4.50%"),
        (P::RealWorldScenarios, "256"),
        (P::RealWorldSpread, "1.00%"),
        (P::NewBusinessYears, year.pick("", "10")),
        (P::NewBusinessGrowth, year.pick("", "2.0%")),
        (P::CostOfCapital, "6%"),
        // Parameters that are the same for every product, unless it says otherwise.
        (P::ExpenseInflation, "2.0%"),
        (P::CapitalPerReserve, "4.0%"),
        (P::CapitalPerSumAtRisk, "0.15%"),
        (P::CapitalMultiple, "150%"),
        (P::MarginMortality, "10%"),
        (P::MarginLapse, "-10%"),
        (P::MarginExpense, "10%"),
        (P::MarginInflation, "10%"),
    ])
}
