//! What belongs to the demo company rather than to its policies: assets, the year's actuals, IFRS and notes.

use super::Year;
use super::products::{ENDOWMENT, INDEXED_ANNUITY, TERM};
use crate::example::typed;
use crate::input::{ACTUALS, ASSETS, IFRS, NOTES, SENSITIVITIES};
use crate::report::input_book::Sheet;

pub fn sheets(year: Year) -> Vec<Sheet> {
    match year {
        Year::Previous => vec![assets(PREVIOUS_VALUES)],
        Year::Current => vec![assets(CURRENT_VALUES), actuals(), sensitivities(), ifrs(), notes()],
    }
}

/// Each holding's name, type, what it backs, coupon, maturity and duration.
const HOLDINGS: [[&str; 6]; 8] = [
    ["Government bonds 2031", "bond", "reserves", "2.25%", "2031-06-30", ""],
    ["Government bonds 2038", "bond", "reserves", "3.25%", "2038-06-30", ""],
    ["Government bonds 2050", "bond", "reserves", "3.50%", "2050-06-30", ""],
    ["Corporate bond fund", "bond", "reserves", "", "", "5.5"],
    ["Listed equity", "equity", "surplus", "", "", ""],
    ["Head office", "property", "surplus", "", "", ""],
    ["Bank deposits", "cash", "surplus", "", "", ""],
    ["Subordinated notes", "debt", "", "4.75%", "2032-09-30", ""],
];

/// Their book and market values.
type Values = [[&'static str; 2]; 8];

const PREVIOUS_VALUES: Values = [
    ["118,000,000", "117,500,000"],
    ["122,000,000", "128,200,000"],
    ["52,000,000", "56,400,000"],
    ["140,600,000", "141,700,000"],
    ["14,000,000", "17,300,000"],
    ["6,000,000", "7,200,000"],
    ["14,400,000", "14,400,000"],
    ["10,000,000", "10,400,000"],
];

const CURRENT_VALUES: Values = [
    ["124,000,000", "123,100,000"],
    ["130,000,000", "134,600,000"],
    ["56,000,000", "59,100,000"],
    ["142,600,000", "143,300,000"],
    ["14,000,000", "18,000,000"],
    ["6,000,000", "7,300,000"],
    ["15,900,000", "15,900,000"],
    ["10,000,000", "10,300,000"],
];

fn assets(values: Values) -> Sheet {
    let headings = ["name", "type", "backs", "book_value", "market_value", "coupon", "maturity", "duration"];
    let rows = HOLDINGS
        .iter()
        .zip(values)
        .map(|(holding, values)| typed::row(&[&holding[..3], &values, &holding[3..]].concat()));
    Sheet::new(ASSETS, &headings, rows)
}

fn actuals() -> Sheet {
    let rows = [
        ["death_claims", TERM, "3,950,000"],
        ["death_claims", ENDOWMENT, "1,010,000"],
        ["expenses", "", "3,120,000"],
        ["interest_credited", INDEXED_ANNUITY, "150,000"],
        ["company_expenses", "", "340,000"],
        ["equity_return", "", "6.0%"],
        ["bond_return", "", "3.0%"],
        ["investment_income", "", "14,900,000"],
        ["dividends", "", "4,000,000"],
    ];
    typed::table(ACTUALS, ["item", "product", "amount"], &rows).with_note(&["Whatever is not listed went as expected."])
}

fn sensitivities() -> Sheet {
    typed::table(SENSITIVITIES, ["name", "override"], &[["Tax rate of 30%", "tax_rate=30%"]])
}

fn ifrs() -> Sheet {
    let rows = [
        ["IFRS net assets", "61,000,000"],
        ["Goodwill and software", "-3,400,000"],
        ["Statutory reserves above IFRS liabilities, after tax", "-22,484,000"],
        ["Subordinated notes at market value, after tax", "-225,000"],
    ];
    typed::table(IFRS, ["item", "amount"], &rows)
}

fn notes() -> Sheet {
    let rows = [
        ["covered_business", "Demo Life is invented, and so is every figure in this report."],
        ["reference_rates", "The rates and volatilities are illustrative. They are not market data."],
        [
            "operating_assumptions",
            "Assumptions are reviewed yearly. This year term lapses rose and annuitants' mortality fell.",
        ],
        ["productivity_gains", "None is assumed."],
        ["financial_reinsurance", "There is none."],
        ["consolidation", "The company has no subsidiaries."],
    ];
    typed::table(NOTES, ["topic", "text"], &rows)
}
