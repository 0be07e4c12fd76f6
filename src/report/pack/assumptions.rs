//! The assumptions that the run really used, from the one list of parameters.

use super::layout::text;
use super::{labels, tables};
use crate::basis::Parameter as P;
use crate::basis::inputs::{Input, Inputs, Value};
use crate::basis::parameter::{Kind, Level, Unit, tidy};
use crate::basis::{Basis, Product};
use crate::disclosure::Pack;
use crate::market::{RateModel, Series};
use crate::report::model::{Block, Cell, Format, RowStyle, Section, Table};

/// More would not fit across a page.
const PRODUCTS_ACROSS: usize = 4;
pub const CURVE_TERMS: [f64; 9] = [1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0, 30.0, 50.0];

pub fn section(pack: &Pack) -> Section {
    let basis = pack.setup.basis();
    let mut blocks = Vec::new();
    if !pack.overrides.is_empty() {
        blocks.push(Block::Paragraph(
            "This run changes its input files as follows. The tables below include the changes.".into(),
        ));
        blocks.push(labels::overrides(&pack.overrides));
    }
    blocks.extend([settings(pack), curve(pack)].map(Block::Table));
    // Two tables, since one would run over a page, and a workbook could not repeat its headings.
    let parameters: Vec<P> = P::ALL.iter().copied().filter(|parameter| !parameter.is_setting()).collect();
    let (terms, experience) = parameters.split_at(parameters.iter().take_while(|it| **it != P::Mortality).count());
    for (title, parameters) in [("Product terms and reserves", terms), ("Product experience and capital", experience)] {
        let tables = basis.products.chunks(PRODUCTS_ACROSS).map(|some| products(basis, title, some, parameters));
        blocks.extend(tables.filter(|table| !table.rows.is_empty()).map(Block::Table));
    }
    Section { title: "Assumptions".into(), sheet: "Assumptions", blocks }
}

/// In the parameter's unit, with the decimals that show each of the values.
pub fn format_of(parameter: Option<P>, values: &[f64]) -> Format {
    let decimals = |scale: f64| {
        let of = |value: &f64| tidy(value * scale).split_once('.').map_or(0, |parts| parts.1.len().min(6)) as u8;
        values.iter().map(of).max().unwrap_or(0)
    };
    match parameter.map(|parameter| parameter.spec().kind) {
        Some(Kind::Number(Unit::Rate | Unit::Probability, ..)) => Format::Percent(decimals(100.0)),
        Some(Kind::Number(Unit::Whole, ..)) => Format::Whole,
        _ => Format::Decimal(decimals(1.0)),
    }
}

fn cell(parameter: P, value: &Value) -> Cell {
    match (value, parameter.spec().kind) {
        (Value::Number(number), Kind::Number(..)) => Cell::Input(*number, format_of(Some(parameter), &[*number])),
        (Value::Number(years), Kind::TermOr(_)) => text(format!("{}-year rate", tidy((years * 1e3).round() / 1e3))),
        (Value::Choice(_), _) => text(labels::choice(parameter, value)),
        (Value::Date(date), _) => text(date.in_words()),
        (Value::Text(typed), _) => text(crate::basis::path::shown(typed)),
        _ => text(parameter.show(value)),
    }
}

/// An override's change to something that is not one number.
fn adjusted(label: &str, input: &Input) -> Cell {
    let Some(change) = &input.adjustment else { return text(label) };
    let factor = if change.factor == 1.0 { String::new() } else { format!(" × {}", tidy(change.factor)) };
    let amount = if change.amount == 0.0 { String::new() } else { format!(" + {}", tidy(change.amount)) };
    text(format!("{label}{factor}{amount}"))
}

/// Adds the row, under its topic's heading.
fn push(table: &mut Table, topic: &mut &'static str, parameter: P, cells: Vec<Cell>) {
    if std::mem::replace(topic, parameter.spec().topic) != *topic {
        table.push(RowStyle::Heading, *topic, []);
    }
    table.line(labels::parameter(parameter), cells);
}

fn settings(pack: &Pack) -> Table {
    let (settings, mut topic): (&Inputs, _) = (&pack.setup.basis().settings, "");
    let derived = &pack.setup.derived;
    let mut table = Table::new("Settings", ["Setting", "Value"]);
    for &parameter in P::ALL.iter().filter(|parameter| parameter.is_setting()) {
        let derived = derived.iter().find(|known| known.0 == parameter).map(|known| Value::Number(known.1));
        let is_presentation =
            [P::FormatVersion, P::Company, P::Logo, P::Templates, P::Previous, P::ReportingUnit, P::ShortcutScenarios]
                .contains(&parameter);
        let is_off = parameter.spec().topic == P::RealWorldScenarios.spec().topic && pack.setup.real_world.is_none();
        let Some(value) = derived.or(settings.value(parameter)).filter(|_| !is_presentation && !is_off) else {
            continue;
        };
        let is_telling = value != Value::Number(0.0) && !is_idle(pack, parameter);
        if settings.is_given(parameter) || is_telling || parameter == P::TaxRate {
            push(&mut table, &mut topic, parameter, vec![cell(parameter, &value)]);
        }
    }
    table.with_note(super::in_full(settings))
}

/// A setting whose default has nothing to act on in this run.
fn is_idle(pack: &Pack, setting: P) -> bool {
    let (setup, basis) = (&pack.setup, pack.setup.basis());
    let lacks = |index| pack.base.simulated.is_none() || !setup.market.indices().contains(&index);
    match setting {
        P::Seed => pack.base.simulated.is_none() && setup.real_world.is_none(),
        P::SwaptionVolatilityFactor => setup.market.rate_model == RateModel::None,
        P::EquityVolatilityBasis => lacks(Series::Equity),
        P::PropertyVolatilityBasis => lacks(Series::Property),
        P::LiquidityGrading => setup.liquidity.grading.is_none(),
        P::UnrealisedGainsIn => basis.assets.is_none(),
        P::OneOffExpenseYears => basis.settings.number(P::OneOffExpense) == 0.0,
        P::CostOfCapital => false,
        _ => setting.spec().topic == P::CostOfCapital.spec().topic && setup.risk_basis.is_given_by_year(),
    }
}

fn curve(pack: &Pack) -> Table {
    let curve = &pack.setup.market.curve;
    let mut table =
        Table::new("Reference rates", ["Term in years", "Spot rate", "One-year forward rate", "Discount factor"]);
    for term in CURVE_TERMS {
        let rates =
            [curve.spot(term), curve.forward(term - 1.0, term)].map(|rate| Cell::Number(rate, Format::Percent(2)));
        table.line(term.to_string(), rates.into_iter().chain([Cell::Number(curve.discount(term), Format::Decimal(4))]));
    }
    table.with_note("Rates are compounded yearly. The forward rate is for the year that ends at the term.")
}

fn products(basis: &Basis, title: &str, products: &[Product], parameters: &[P]) -> Table {
    let names = products.iter().map(|product| product.name.as_str());
    let (mut table, mut topic) = (Table::new(title, ["Assumption"].into_iter().chain(names)), "");
    for &parameter in parameters {
        let is_policy_data = parameter.spec().level == Level::Size
            || [P::IssueAge, P::IssueDate, P::AcquiredOn, P::DivestedOn].contains(&parameter);
        let shown = |product: &Product| {
            let input = product.inputs.get(parameter);
            let is_set = input.given().is_some() || input.adjustment.is_some();
            if input.replaced.is_none() && basis.points.is_given_for(parameter, &product.name) {
                return if is_policy_data && !is_set { Cell::Empty } else { adjusted("By policy", input) };
            }
            match product.inputs.value(parameter).filter(|_| is_set) {
                Some(Value::Table(table)) => adjusted(&tables::named(&table), input),
                Some(value) => cell(parameter, &value),
                None => Cell::Empty,
            }
        };
        let cells: Vec<Cell> = products.iter().map(shown).collect();
        if cells.iter().any(|cell| !matches!(cell, Cell::Empty)) {
            push(&mut table, &mut topic, parameter, cells);
        }
    }
    table.with_note(format!(
        "{} An empty cell takes the default, which for a rate or an amount is none.",
        super::in_full(&basis.settings)
    ))
}
