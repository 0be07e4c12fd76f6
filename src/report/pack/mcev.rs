//! The embedded value by product, its profits by source, and the capital behind the cost of non-hedgeable risks.

use super::layout::money;
use crate::disclosure::Pack;
use crate::report::model::{Block, Cell, RowStyle, Section, Table};
use crate::value::Figures;
use crate::value::checks::ROUNDING;
use crate::value::measure::Measure::{self, *};
use crate::value::risk::RISKS;

pub fn section(pack: &Pack) -> Section {
    let market = [PvfpExpense, PvfpMortality, PvfpInvestment, PvfpSurrender, PvfpReserve];
    let mut tables = vec![by_product(pack), by_source(pack, "Present value of future profits by source", market)];
    if pack.setup.discount_basis.is_some() {
        let traditional = [TevPvfpExpense, TevPvfpMortality, TevPvfpInvestment, TevPvfpSurrender, TevPvfpReserve];
        tables.extend([traditional_by_product(pack), by_source(pack, "Traditional profits by source", traditional)]);
    }
    tables.push(risk_capital(pack));
    let blocks = tables.into_iter().map(Block::Table).collect();
    Section { title: "Embedded value by product".into(), sheet: "MCEV by product", blocks }
}

/// Adds a row for each product.
pub fn products(pack: &Pack, table: &mut Table, cells: impl Fn(&Table, &Figures) -> Vec<Cell>) {
    for (name, figures) in pack.product_names().zip(&pack.base.products) {
        let cells = cells(table, figures);
        table.line(name, cells);
    }
}

/// Free surplus belongs to no product, so it has a row of its own in the last column.
fn close_with_free_surplus(pack: &Pack, table: &mut Table, value_column: usize) {
    let mut cells = vec![Cell::Empty; value_column - 1];
    cells.push(money(pack.base.total[FreeSurplus]));
    table.line(FreeSurplus.label(), cells);
    table.total(RowStyle::Total, "Total", 0..table.rows.len());
}

fn by_product(pack: &Pack) -> Table {
    let is_stochastic = pack.base.simulated.is_some();
    let headings = ["Product", "PVFP", "TVOG", "Frictional cost", "CRNHR", "VIF", "Required capital", "MCEV"];
    let headings = headings.into_iter().chain(is_stochastic.then_some("Standard error"));
    let mut table = Table::new("Market-consistent embedded value by product", headings);
    let error = |figures: &Figures| figures.error(Tvog).map_or(Cell::Empty, |error| money(error.standard_error));
    products(pack, &mut table, |table, figures| {
        let mut cells = vec![money(figures[Pvfp])];
        cells.extend([Tvog, FrictionalCost, Crnhr].map(|cost| money(-figures[cost])));
        table.add_across(&mut cells, 1..=4);
        cells.push(money(figures[RequiredCapital]));
        table.add_across(&mut cells, [5, 6]);
        cells.push(error(figures));
        cells
    });
    for (measure, value) in pack.base.total.company_items(PvCompanyExpenses) {
        let mut cells = vec![Cell::Empty; 4];
        cells.extend([money(value), Cell::Empty]);
        table.add_across(&mut cells, [5]);
        table.line(measure.label(), cells);
    }
    close_with_free_surplus(pack, &mut table, 7);
    // Standard errors do not add up.
    if let Some(cell) = table.rows.last_mut().and_then(|total| total.cells.get_mut(8)) {
        *cell = error(&pack.base.total);
    }
    table.with_note(
        "PVFP is the present value of future profits after tax, TVOG the time value of options and guarantees, CRNHR \
         the cost of residual non-hedgeable risks, and VIF the value of in-force business.",
    )
}

fn traditional_by_product(pack: &Pack) -> Table {
    let headings = ["Product", "PVFP", "Cost of capital", "Required capital", "Embedded value"];
    let mut table = Table::new("Traditional embedded value by product", headings);
    products(pack, &mut table, |table, figures| {
        let mut cells =
            vec![money(figures[TevPvfp]), money(-figures[TevCostOfCapital]), money(figures[RequiredCapital])];
        table.add_across(&mut cells, 1..=3);
        cells
    });
    for (measure, value) in pack.base.total.company_items(TevPvCompanyExpenses) {
        table.line(measure.label(), [Cell::Empty, Cell::Empty, Cell::Empty, money(value)]);
    }
    close_with_free_surplus(pack, &mut table, 4);
    table
}

fn by_source(pack: &Pack, title: &str, sources: [Measure; 5]) -> Table {
    // Only accounts have a reserve margin, and where the reserve is the account it is just rounding.
    let has_margin =
        |figures: &Figures| figures[sources[4]].abs() > ROUNDING * figures[StatutoryReserve].abs().max(1.0);
    let sources = &sources[..4 + usize::from(pack.base.products.iter().any(has_margin))];
    let mut table =
        Table::new(title, ["Product"].into_iter().chain(sources.iter().map(|source| source.label())).chain(["PVFP"]));
    products(pack, &mut table, |table, figures| {
        let mut cells = sources.iter().map(|source| money(figures[*source])).collect();
        table.add_across(&mut cells, 1..=sources.len());
        cells
    });
    table.total(RowStyle::Total, "Total", 0..table.rows.len());
    table
}

fn risk_capital(pack: &Pack) -> Table {
    let risk = &pack.base.risk;
    let mut table = Table::new("Capital for non-hedgeable risks", ["Risk", "Capital"]);
    if pack.setup.risk_basis.is_given_by_year() {
        for (year, capital) in (1..).zip(&pack.setup.basis().risk_capital) {
            table.line(format!("Year {year}"), [Cell::Input(*capital, crate::report::model::Format::Money)]);
        }
        return table.with_note("The capital is given year by year, and is not worked out from shocks.");
    }
    let direction = if risk.is_lapse_up { " (higher)" } else { " (lower)" };
    for (name, size) in RISKS.into_iter().zip(risk.sizes) {
        table.line(format!("{name}{}", if name == "Lapse" { direction } else { "" }), [money(size)]);
    }
    table.line("Diversification", [money(risk.combined - risk.sizes.iter().sum::<f64>())]);
    if risk.operational != 0.0 {
        table.line("Operational", [money(risk.operational)]);
    }
    table.total(RowStyle::Total, "Total", 0..table.rows.len());
    table.with_note(
        "Each risk is the rise in the best estimate liability under its shock, counting only the model points that it \
         harms. Each product's share of the capital runs off with its own business.",
    )
}
