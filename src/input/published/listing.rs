//! An outside table in our own layout, in which every field remembers where it stands in the user's file.

use std::sync::Arc;

use crate::basis::date::Date;
use crate::basis::problem::{Fault, Place, Problems, Severity, SheetName};
use crate::input::cell::{Cell, Reading};
use crate::input::conventions::Conventions;
use crate::input::encoding::Legacy;
use crate::input::grid::Grid;
use crate::input::sheet::Sheet;

/// A row and a column of the user's file, from 0.
pub type Origin = (u32, u32);

pub struct Listing {
    pub source: Arc<SheetName>,
    /// The first holds the headings.
    pub rows: Vec<Vec<Field>>,
    /// Words from around the records, any of which may give a unit.
    pub titles: Vec<(Place, String)>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub datum: Datum,
    pub origin: Origin,
}

/// A `Cell` that owns its text.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Empty,
    Number(f64),
    Date(Date),
    Text(Box<str>),
    Unreadable(Box<str>),
    /// Text that could be either of two numbers or dates.
    Unclear(Box<str>, Reading),
}

/// What stops a file from being read.
#[derive(Debug)]
pub struct Refusal(pub Place, pub Fault);

impl Refusal {
    pub fn new(place: Place, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self(place, Fault::new(message, help))
    }
}

impl Field {
    pub fn new(cell: Cell, origin: Origin) -> Self {
        let datum = match cell {
            Cell::Empty | Cell::Text("") => Datum::Empty,
            Cell::Number(number) => Datum::Number(number),
            Cell::Date(date) => Datum::Date(date),
            Cell::Text(text) => Datum::Text(text.into()),
            Cell::Written(text, reading) => {
                cell.as_number().map_or(Datum::Unclear(text.into(), reading), Datum::Number)
            }
            Cell::Unreadable(text) => Datum::Unreadable(text.into()),
        };
        Self { datum, origin }
    }

    pub fn text(text: &str, origin: Origin) -> Self {
        Self::new(Cell::Text(text), origin)
    }

    pub fn number(number: impl Into<f64>, origin: Origin) -> Self {
        Self { datum: Datum::Number(number.into()), origin }
    }

    pub fn cell(&self) -> Cell<'_> {
        match &self.datum {
            Datum::Empty => Cell::Empty,
            Datum::Number(number) => Cell::Number(*number),
            Datum::Date(date) => Cell::Date(*date),
            Datum::Text(text) => Cell::Text(text),
            Datum::Unclear(text, reading) => Cell::Written(text, *reading),
            Datum::Unreadable(text) => Cell::Unreadable(text),
        }
    }
}

impl Listing {
    /// Keeps the titles that get a warning in a sheet of this `kind`, and passes those warnings on.
    pub(super) fn with_doubted_titles(mut self, kind: &str, problems: &mut Problems) -> Self {
        let mut found = Problems::default();
        let sheet = Sheet::read(self.grid(), kind, &Conventions::default(), &mut found);
        self.titles = sheet.map(|sheet| sheet.doubted(&found)).unwrap_or_default();
        for warning in found.of(Severity::Warning).filter(|it| self.titles.iter().any(|title| title.0 == it.place)) {
            problems.warning(&warning.place, &warning.message, &warning.help);
        }
        self
    }

    pub fn grid(&self) -> Grid {
        let mut grid = Grid::new(self.source.clone());
        for (row, fields) in (0..).zip(&self.rows) {
            for (column, field) in (0..).zip(fields) {
                grid.push(row, column, field.cell());
            }
        }
        grid.sources = self.rows.iter().map(|fields| fields.iter().map(|field| field.origin).collect()).collect();
        grid.titles.clone_from(&self.titles);
        grid.finish()
    }
}

pub fn place(source: &Arc<SheetName>, (row, column): Origin) -> Place {
    Place::Cell(source.clone(), row, column)
}

/// A file that has lines and no sheets.
pub fn text_file(file: &str) -> Arc<SheetName> {
    Arc::new(SheetName { file: file.into(), sheet: String::new() })
}

/// The text with Unix line ends. Each line is UTF-8 if it can be and otherwise `legacy`, because Prophet puts
/// bytes of its own around the data.
pub fn decoded(bytes: &[u8], legacy: Legacy) -> String {
    let text = match encoding_rs::Encoding::for_bom(bytes) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
        None => {
            let line = |bytes| str::from_utf8(bytes).map_or_else(|_| legacy.decode(bytes), Into::into);
            bytes.split_inclusive(|byte| b"\r\n".contains(byte)).map(line).collect()
        }
    };
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// A file that stops in the middle of a number looks whole but for this.
pub fn warn_of_open_end(place: &Place, problems: &mut Problems) {
    let help = "check its last value; if the file is whole, add a line break at its end";
    problems.warning(place, "the file ends with no line break, so it may have been cut short", help);
}
