//! What `convert` writes: one sheet or a whole valuation, as a workbook or as CSV.

mod whole;

use std::path::{Path, PathBuf};

use super::input_book::{Book, Cell, Sheet, Shown};
use super::lettering::{LONGEST_SHEET_NAME, cut, unreserved};
use crate::basis::name;
use crate::basis::problem::{Fault, Place, Problems};
use crate::input::{self, Dialect, Listing};
pub use whole::valuation;

/// With their headings.
const MOST_ROWS: usize = 1_048_576;

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// A cell that holds an error is reported.
pub fn sheet(name: &str, listing: &Listing, problems: &mut Problems) -> Sheet {
    let mut cell = |field: &input::Field| match field.cell() {
        input::Cell::Empty => Cell::Empty,
        input::Cell::Number(number) => Cell::plain(number),
        input::Cell::Date(date) => Cell::Date(date),
        input::Cell::Text(text) => Cell::text(text),
        unreadable => {
            let place = || Place::Cell(listing.source.clone(), field.origin.0, field.origin.1);
            problems.accept(Err(unreadable.fault("the cell", "")), place).unwrap_or(Cell::Empty)
        }
    };
    let rows = listing.rows.iter().map(|fields| fields.iter().map(&mut cell).collect()).collect();
    let mut sheet = Sheet { name: name.into(), rows };
    sheet.add_footnotes(&listing.titles);
    sheet
}

/// What Excel allows of a name that may be anything.
pub fn sheet_name(wanted: &str) -> String {
    let name = cut(wanted.replace(['[', ']', ':', '*', '?', '/', '\\', '\''], " ").trim(), LONGEST_SHEET_NAME);
    if name.is_empty() { "Table".into() } else { unreserved(&name) }
}

pub fn to_csv(sheet: &Sheet) -> Result<Vec<u8>, Fault> {
    // Excel takes a file with no mark for the local code page, and nothing else needs one.
    let is_ascii = sheet.rows.iter().flatten().all(|cell| !matches!(cell, Cell::Text(text) if !text.is_ascii()));
    sheet.to_csv(Dialect { has_mark: !is_ascii, ..Dialect::PLAIN }).map_err(unwritten)
}

pub fn to_xlsx(title: &str, company: &str, mut sheets: Vec<Sheet>) -> Result<Vec<u8>, Fault> {
    let has_units =
        sheets.iter().any(|sheet| name::same(&sheet.name, input::COLUMNS) && sheet.column(input::IN_UNIT).is_some());
    for sheet in &mut sheets {
        if sheet.rows.len() > MOST_ROWS {
            return Err(Fault::new(
                format!("\"{}\" has more rows than a sheet holds", sheet.name),
                "convert it to CSV",
            ));
        }
        if sheet.name != input::NOTES {
            sheet.rows.iter_mut().flatten().for_each(give_type);
        }
        sheet.dress(has_units);
    }
    Book { title: title.into(), company: company.into(), sheets }.to_xlsx().map_err(unwritten)
}

/// A sheet of the valuation for each file, in `folder`.
pub fn to_folder(folder: &Path, sheets: &[Sheet]) -> Result<Vec<(PathBuf, Vec<u8>)>, Fault> {
    // Names are matched by their letters and digits alone.
    let file = |name: &str| {
        // Windows keeps these names for devices.
        let device = name.trim().trim_end_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
        let end = if ["con", "prn", "aux", "nul", "com", "lpt"].contains(&device.as_str()) { "_" } else { "" };
        format!("{}{end}.csv", name.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "_"))
    };
    sheets.iter().map(|sheet| Ok((folder.join(file(&sheet.name)), to_csv(sheet)?))).collect()
}

fn unwritten(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("this cannot be written: {error}"), "correct the original, or convert it to CSV")
}

/// Makes numbers and dates of a text file's fields, except where that would change a label such as 007 or 1.10.
fn give_type(cell: &mut Cell) {
    let Cell::Text(text) = cell else { return };
    let (text, typed) = (text.trim(), input::Cell::Text(text.trim()));
    let digits = text.trim_start_matches('-').trim_end_matches('%');
    let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let decimals = digits.split_once('.').map_or(0, |parts| parts.1.len().min(15) as u8);
    *cell = match (typed.as_number().filter(|_| is_plain), typed.date("")) {
        (Some(number), _) if text.ends_with('%') => Cell::Number(number, Shown::Percent(decimals)),
        (Some(number), _) if digits.starts_with("0.") => Cell::Number(number, Shown::Decimal(decimals)),
        (Some(number), _) if number.to_string() == text && number.abs() < 1e15 => Cell::plain(number),
        (_, Ok(date)) if date.to_string() == text => Cell::Date(date),
        _ => return,
    };
}
