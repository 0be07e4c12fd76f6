//! Writes the changes to the sheets that have a record in each row: model points, assets and risk capital.

use super::cell;
use super::edition::Edition;
use crate::basis::assets::{Asset, Payments};
use crate::basis::choice::Choice;
use crate::basis::date::Date;
use crate::basis::model_points::ModelPoints;
use crate::basis::problem::Place;
use crate::basis::{Basis, Parameter};
use crate::input::{self, ASSETS, MODEL_POINTS, MONTHS_IN_FORCE, RISKS};
use crate::report::input_book::{Cell, Sheet, is_blank};

pub fn model_points(edition: &mut Edition, before: &ModelPoints, after: &ModelPoints) {
    let mut changed = Vec::new();
    for (index, source) in (0..).zip(&before.sheets) {
        let Some(sheet) = edition.edit_in_file(&source.name) else { continue };
        // Each point that is left in this sheet, with its index before and its row.
        let own = after.origins.iter().enumerate().filter(|(_, origin)| origin.0 == index);
        let own: Vec<_> = own
            .filter_map(|(point, at)| Some((point, before.origins.binary_search(at).ok()?, at.1 as usize)))
            .collect();
        for (parameter, column) in after.columns.iter().filter_map(|column| Some((column.parameter()?, column))) {
            let (old, mut position) = (before.column_of(parameter).map(|index| &before.columns[index]), None);
            // Months in force count from a valuation date, so the issue date takes their place.
            let has_months = parameter == Parameter::IssueDate && sheet.column(MONTHS_IN_FORCE).is_some();
            for &(point, was, row) in &own {
                let value = column.get(point);
                let is_counted = has_months
                    && value.is_some()
                    && sheet.column(&column.heading).is_none_or(|at| is_blank(sheet.at(row, at)));
                if is_counted || value != old.and_then(|old| old.get(was)) {
                    let position = *position.get_or_insert_with(|| sheet.column_or_new(&column.heading));
                    sheet.set_at(row, position, cell(parameter, value.as_ref()));
                }
                if is_counted {
                    sheet.set(row, MONTHS_IN_FORCE, Cell::Empty);
                }
            }
            changed.extend(position.map(|_| parameter.name()).filter(|name| !changed.contains(name)));
        }
        let mut rows = (0..).map(|row| (index, row));
        let has_ended =
            |origin| before.origins.binary_search(&origin).is_ok() && after.origins.binary_search(&origin).is_err();
        sheet.rows.retain(|_| !rows.next().is_some_and(has_ended));
    }
    if !changed.is_empty() {
        edition.say(MODEL_POINTS, format!("new {}.", changed.join(", ")));
    }
    let counts = after.column_of(Parameter::Count).map(|index| &after.columns[index]);
    if after.len() == 1 && counts.and_then(|counts| counts.get(0)?.number()) == Some(0.0) {
        edition.say(MODEL_POINTS, "no policy is left. One row stays, with a count of 0, so that the valuation runs.");
    } else if after.len() < before.len() {
        edition.say(MODEL_POINTS, format!("{} of {} matured, and left out.", before.len() - after.len(), before.len()));
    }
}

fn term(asset: &Asset) -> Option<(&'static str, f64)> {
    Some(match asset.payments? {
        Payments::Coupons { maturity, .. } => ("maturity", maturity),
        Payments::Duration(duration) => ("duration", duration),
    })
}

fn date_in(cell: &Cell) -> Option<Date> {
    match cell {
        Cell::Date(date) => Some(*date),
        Cell::Text(text) => input::Cell::Text(text.trim()).date("maturity").ok(),
        _ => None,
    }
}

pub fn assets(edition: &mut Edition, before: &Basis, after: &Basis) {
    let (Some(old), Some(new)) = (&before.assets, &after.assets) else { return };
    let Some(sheet) = edition.edit(ASSETS) else { return };
    let mut repaid = 0;
    for (index, asset) in new.rows.iter().enumerate() {
        let was = old.rows.get(index);
        let row = match asset.place {
            Place::Cell(_, row, _) => row as usize,
            _ => add_asset(sheet, asset),
        };
        for (heading, value, stands) in [
            ("book_value", asset.book_value, was.map(|was| was.book_value)),
            ("market_value", asset.market_value, was.map(|was| was.market_value)),
        ] {
            if stands != Some(value) {
                sheet.set(row, heading, Cell::plain(value));
            }
        }
        let Some((heading, years)) = term(asset).filter(|_| term(asset) != was.and_then(term)) else { continue };
        repaid += usize::from(heading == "maturity" && years == 0.0);
        // A date that is still to come needs no change.
        if sheet.column(heading).and_then(|column| date_in(sheet.at(row, column))) < after.valuation_date() {
            sheet.set(row, heading, Cell::plain(years));
        }
    }
    edition.say(ASSETS, "terms are shorter, and the period's net cash flow is in cash. Only debt is repriced.");
    if repaid > 0 {
        edition.say(ASSETS, format!("{repaid} reached maturity, and stay with no term left. Replace them."));
    }
}

fn add_asset(sheet: &mut Sheet, asset: &Asset) -> usize {
    let row = sheet.rows.len();
    for (heading, text) in [("name", &*asset.name), ("type", asset.kind.name()), ("backs", asset.backs.name())] {
        sheet.set(row, heading, Cell::text(text));
    }
    row
}

/// Settings may stand beside the years, so only those two columns are touched.
pub fn risk_capital(edition: &mut Edition, before: &[f64], after: &[f64]) {
    let Some(sheet) = (before != after).then(|| edition.edit(RISKS)).flatten() else { return };
    let Some(years) = sheet.column("year") else { return };
    let rows = (sheet.heading_row() + 1..sheet.rows.len()).filter(|row| !is_blank(sheet.at(*row, years)));
    for (year, row) in rows.collect::<Vec<_>>().into_iter().enumerate() {
        sheet.set(row, "risk_capital", after.get(year).map_or(Cell::Empty, |capital| Cell::plain(*capital)));
        if year >= after.len() {
            sheet.set_at(row, years, Cell::Empty);
        }
    }
    while sheet.rows.last().is_some_and(|row| row.iter().all(is_blank)) {
        sheet.rows.pop();
    }
    edition.say(RISKS, "risk_capital counts its years from the new date.");
}
