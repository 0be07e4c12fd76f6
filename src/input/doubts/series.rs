//! The values that stand under one name: a column, or the row of a setting or parameter.

use crate::basis::parameter::Level;
use crate::basis::problem::Place;
use crate::basis::{Parameter, name};
use crate::input::cell::Cell;
use crate::input::grid::GridRow;
use crate::input::sheet::{Heading, Sheet};
use crate::input::unit::ColumnUnit;
use crate::input::vocabulary::{Holds, MONTHS_IN_FORCE, Vocabulary};
use crate::input::wide::is_across;

/// The columns of other sheets than the model points whose rows are added up.
const SUMMED: [&str; 8] = [
    "amount",
    "book_value",
    "market_value",
    "face_value",
    "opening_value",
    "closing_value",
    "earnings",
    "non_operating_earnings",
];

pub struct Series<'a> {
    pub sheet: &'a Sheet,
    /// What it is read as.
    pub name: &'a str,
    pub typed: &'a str,
    /// Of the name.
    pub place: Place,
    /// Otherwise it may be a column that nothing reads.
    pub is_known: bool,
    /// Those that the `Columns` sheet gives it.
    pub units: Vec<ColumnUnit>,
    /// The name's column.
    column: u32,
    /// `None` for a column.
    row: Option<GridRow<'a>>,
}

/// Whether a column holds sizes, which add up over its rows.
pub fn is_summed(heading: &str) -> bool {
    SUMMED.iter().any(|known| name::same(known, heading))
        || Parameter::named(heading).is_some_and(|parameter| parameter.spec().level == Level::Size)
}

/// Leaves out the user's own columns and keys, which are only matched with one another, and the names of products.
pub fn of<'a>(sheet: &'a Sheet, words: &Vocabulary) -> Vec<Series<'a>> {
    let column = |heading: &'a Heading| {
        let Heading { column, text, typed, place, units, .. } = heading;
        let is_last = sheet.headings.last().is_some_and(|last| last.column == *column);
        let is_number = Parameter::named(text).is_some_and(Parameter::is_number);
        let is_known = match words.holds {
            Holds::Policies => is_number || name::same(text, MONTHS_IN_FORCE),
            Holds::Table => {
                is_number || is_last || is_across(text) || heading.is_renamed() && words.meaning(text).is_some()
            }
            Holds::Parameters => words.meaning(text).is_some(),
            _ => words.meaning(text).is_some() || is_summed(text),
        };
        let series = Series {
            sheet,
            name: text,
            typed,
            place: place.clone(),
            is_known,
            units: units.clone(),
            column: *column,
            row: None,
        };
        (is_known || words.holds == Holds::Records).then_some(series)
    };
    let names = match words.holds {
        Holds::Parameters => sheet.parameter_column(),
        Holds::Records => sheet.column("item"),
        _ => None,
    };

    let rows = names.into_iter().flat_map(|column| {
        sheet.records().filter_map(move |row| {
            let name = Some(row.get(column).text()).filter(|name| !name.starts_with('#'))?;
            Some(Series {
                sheet,
                name,
                typed: name,
                place: row.place(column),
                is_known: true,
                units: sheet.headings.iter().flat_map(|heading| heading.units.clone()).collect(),
                column,
                row: Some(row),
            })
        })
    });
    sheet.headings.iter().filter_map(column).chain(rows).collect()
}

impl<'a> Series<'a> {
    /// Each with its row and column.
    pub fn cells(&self) -> impl Iterator<Item = (Cell<'a>, GridRow<'a>, u32)> + use<'a> {
        let (sheet, own) = (self.sheet, self.column);
        let down = self.row.is_none().then(|| sheet.grid.rows().map(move |row| (row.get(own), row, own)));
        let across = self.row.map(|row| {
            let columns = sheet.headings.iter().map(|heading| heading.column).filter(move |column| *column != own);
            columns.map(move |column| (row.get(column), row, column))
        });
        down.into_iter().flatten().chain(across.into_iter().flatten())
    }

    /// Whether it holds a table's values.
    pub fn is_value(&self) -> bool {
        self.sheet.headings.last().is_some_and(|last| last.column == self.column) || is_across(self.name)
    }

    pub fn is_amount(&self) -> bool {
        is_summed(self.name)
            || name::same(self.name, "risk_capital")
            || Parameter::named(self.name).is_some_and(Parameter::is_money)
    }
}
