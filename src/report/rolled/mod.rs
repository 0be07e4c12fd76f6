//! Next period's valuation as files: the difference that rolling makes, written into the user's own sheets.

mod edition;
mod named_files;
mod parameters;
mod records;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::input_book::{Cell, Sheet};
use crate::basis::choice::Choice;
use crate::basis::inputs::Value;
use crate::basis::presentation::Topic;
use crate::basis::previous::Item;
use crate::basis::problem::{Place, Problems};
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::roll::curve::keeps_source;
use crate::input::{ACTUALS, CURVE, GROUP, IFRS, NOTES, POINT_OF_SALE_CURVE};
use edition::Edition;

/// Sheets that hold the facts of one period, which no projection can supply for the next.
const OF_ONE_PERIOD: [&str; 3] = [POINT_OF_SALE_CURVE, IFRS, GROUP];

pub struct NextPeriod {
    /// By their paths from the new folder.
    pub files: Vec<(PathBuf, Arc<[u8]>)>,
    /// A line for each thing that the user should know.
    pub changes: Vec<String>,
}

/// The files that hold `after`, for the folder `to`. `before` was read from `valuation`.
pub fn files(
    valuation: &Path,
    to: &Path,
    (before, mut after): (&Basis, Basis),
    problems: &mut Problems,
) -> Option<NextPeriod> {
    if let Some(prophet) = before.points.sheets.iter().find(|sheet| sheet.name.has_lines()) {
        let help = "use `embedval convert` on the valuation first, and roll that forward";
        problems.error(&Place::Sheet(prophet.name.clone()), "a Prophet file cannot be rolled forward", help);
        return None;
    }
    let curve_file = match before.market.curve.as_ref().and_then(|curve| curve.places.first()) {
        Some(Place::Cell(sheet, ..)) => Some(sheet.file.as_str()),
        _ => None,
    };
    let mut edition = Edition::open(valuation, curve_file, problems)?;
    let named = named_files::carry_over(valuation, to, &mut after, problems)?;
    parameters::write(&mut edition, before, &after);
    records::model_points(&mut edition, &before.points, &after.points);
    curve(&mut edition, before, &after);
    records::assets(&mut edition, before, &after);
    records::risk_capital(&mut edition, &before.risk_capital, &after.risk_capital);
    actuals(&mut edition);
    notes(&mut edition, before);
    for sheet in OF_ONE_PERIOD {
        if edition.remove(sheet) {
            edition.say(sheet, "left out, because it was last period's. Add this period's.");
        }
    }
    for setting in P::SCENARIO_FILES.into_iter().filter(|setting| after.settings.is_given(*setting)) {
        edition.say(setting.name(), "still last period's scenarios. Replace them with the new date's.");
    }
    let mut next = edition.finish(&after, problems)?;
    for file in named {
        if !next.files.iter().any(|other| other.0 == file.0) {
            next.files.push(file);
        }
    }
    Some(next)
}

fn curve(edition: &mut Edition, before: &Basis, after: &Basis) {
    if keeps_source(before) {
        let change = "its source and method are kept, and curve_rolled moves it along its forward rates until you put in the new market.";
        return edition.say(CURVE, change);
    }
    let Some(quotes) = &after.market.curve else { return };
    let rows = quotes.points.iter().map(|(term, rate)| vec![Cell::plain(*term), Cell::plain(*rate)]);
    edition.put(Sheet::new(CURVE, &["term", quotes.quote.name()], rows));
    edition.say(CURVE, "the spot rates that last period's forward rates imply.");
}

fn actuals(edition: &mut Edition) {
    let row = |item: &Item| {
        let help = match item {
            Item::Deaths => "The number of policies. In total, or in a row for each product.",
            Item::AcquisitionExpenses => "The part of expenses that went on selling. If blank: as expected.",
            Item::ReservesAcquired => "The statutory reserves of business bought, on the day that it was bought.",
            _ if item.is_by_product() => "In total, or in a row for each product. If blank: as expected.",
            _ if item.is_return() => "Over the period, such as 4.5%. If blank: as expected.",
            Item::CompanyExpenses | Item::DebtInterest | Item::InvestmentIncome => {
                "For the whole company. If blank: as expected."
            }
            _ => "For the whole company. If blank: none.",
        };
        vec![Cell::text(item.name()), Cell::Empty, Cell::Empty, Cell::text(help)]
    };
    edition.put(Sheet::new(ACTUALS, &["item", "product", "amount", "help"], Item::ALL.iter().map(row)));
    edition.say(ACTUALS, "empty, ready to fill in. A blank amount means as expected.");
}

/// The directors have said nothing yet about the new period.
fn notes(edition: &mut Edition, before: &Basis) {
    let statement = Topic::DirectorsStatement;
    if before.presentation.notes_on(statement).next().is_some()
        && let Some(sheet) = edition.edit(NOTES)
    {
        for row in sheet.rows_where("topic", |typed| !typed.starts_with('#') && Topic::named(typed) == Some(statement))
        {
            ["title", "text"].into_iter().for_each(|heading| sheet.set(row, heading, Cell::Empty));
        }
        edition.say(NOTES, "the directors' statement is cleared.");
    }
    if before.presentation.notes.iter().any(|note| note.topic != statement) {
        edition.say(NOTES, "last period's words are kept. Check that they are still true.");
    }
}

/// A value as it is typed. `None` empties the cell.
fn cell(parameter: P, value: Option<&Value>) -> Cell {
    match value {
        None => Cell::Empty,
        Some(Value::Number(number)) => Cell::plain(*number),
        Some(Value::Date(date)) => Cell::Date(*date),
        Some(other) => Cell::Text(parameter.show(other)),
    }
}
