//! A pattern for each optional sheet, with illustrative rows and help for every column.

use super::typed::table;
use crate::input::{
    ACTUALS, ASSETS, EQUITY_VOLATILITY, FLOORS, GROUP, IFRS, POINT_OF_SALE_CURVE, RISKS, SENSITIVITIES, SWAPTIONS,
};
use crate::report::input_book::Sheet;

/// In a folder of its own, where it is not read.
pub const FILE: &str = "optional/sheets.xlsx";

pub fn sheets() -> Vec<Sheet> {
    let described = |sheet: Sheet, purpose| {
        sheet.with_help(&[purpose, "To use it, copy this sheet into assumptions.xlsx and replace its rows."])
    };
    let swaptions = [["1Y", "10", "0.72%", ""], ["5Y", "10", "0.69%", ""], ["10Y", "10", "0.64%", ""]];
    let assets = [
        ["Government bonds", "bond", "reserves", "1,500,000", "1,540,000", "1,500,000", "3.0%", "2035-06-30", ""],
        ["Bond fund", "bond", "surplus", "250,000", "245,000", "", "", "", "6"],
        ["Bank", "cash", "surplus", "200,000", "200,000", "", "", "", ""],
    ];
    let asset_headings =
        ["name", "type", "backs", "book_value", "market_value", "face_value", "coupon", "maturity", "duration"];
    let members = [
        ["Asset manager", "non_covered", "", "", "100%", "", "", "", "", "90,000", "100,000", "10,000", ""],
        ["Senior notes", "debt", "", "", "", "", "", "", "", "50,000", "50,000", "-2,000", ""],
    ];
    let member_headings = [
        "name",
        "type",
        "path",
        "currency",
        "ownership",
        "opening_ownership",
        "opening_rate",
        "average_rate",
        "closing_rate",
        "opening_value",
        "closing_value",
        "earnings",
        "non_operating_earnings",
    ];
    let overrides = [["Mass lapse", "lapse*=2"], ["Dearer", "expense_per_policy+=5"], ["Dearer", "commission*=1.1"]];
    let actuals = [["premiums", "TERM", "110,000"], ["expenses", "", "15,000"], ["investment_return", "", "3.1%"]];
    vec![
        described(
            table(SWAPTIONS, ["expiry", "tenor", "normal_volatility", "black_volatility"], &swaptions),
            "At-the-money swaptions to fit the rate model to. Clear rate_volatility in Settings.",
        ),
        described(
            table(
                FLOORS,
                ["maturity", "strike", "normal_volatility", "black_volatility"],
                &[["10", "2.0%", "0.70%", ""]],
            ),
            "Floors to fit the rate model to. Clear rate_volatility in Settings.",
        ),
        described(
            table(EQUITY_VOLATILITY, ["term", "volatility", "property"], &[["1", "18%", "12%"], ["10", "21%", "13%"]]),
            "Volatilities by term, instead of one in Settings.",
        ),
        described(table(ASSETS, asset_headings, &assets), "The company's own assets and debt, instead of net_assets."),
        described(
            table(RISKS, ["year", "risk_capital"], &[["1", "60,000"], ["2", "55,000"], ["3", "50,000"]]),
            "Capital for non-hedgeable risks from your own model, instead of embedval's shocks.",
        ),
        described(table(SENSITIVITIES, ["name", "override"], &overrides), "Sensitivities beyond the prescribed ones."),
        described(
            table(ACTUALS, ["item", "product", "amount"], &actuals),
            "What happened in the period, for the analysis of movement. All but acquisition_expenses need previous.",
        ),
        described(
            table(POINT_OF_SALE_CURVE, ["term", "spot"], &[["1", "2.20%"], ["10", "2.75%"], ["30", "3.10%"]]),
            "The curve when the period's new business was sold.",
        ),
        described(
            table(IFRS, ["item", "amount"], &[["IFRS net assets", "450,000"], ["Goodwill", "-30,000"]]),
            "The reconciliation of the embedded value's net assets to the accounts.",
        ),
        described(table(GROUP, member_headings, &members), "The other members of a group, for its Group MCEV."),
    ]
}
