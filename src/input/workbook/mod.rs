//! The sheets of a workbook as grids. Its format is told from its content, whatever its extension says.

mod formats;
mod xlsx;

use std::collections::HashSet;
use std::io::Cursor;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};

use calamine::{Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Xls, Xlsb, Xlsx};

use super::cell::Cell;
use super::content::{COMPOUND_FILE, Content};
use super::date_text;
use super::encoding::{Legacy, decode};
use super::grid::{Area, Grid, Origin};
use super::limits::{self, Tally};
use super::parsed::Parsed;
use super::{html, ods, percentages, spreadsheet_xml};
use crate::basis::name;
use crate::basis::problem::{Fault, Place, Problems, SheetName};

pub const EXTENSIONS: [&str; 5] = ["xlsx", "xlsm", "xlsb", "xls", "ods"];
pub const UNSAVED: &str = "a formula with no saved result";
/// Finding merged cells means a second pass, and a sheet with more cells than this was written by a program.
const LARGEST_MERGED: usize = 1_000_000;
/// How many cells are enough to show a sheet's headings and what stands under them.
const FIRST_CELLS: usize = 5_000;

const UNNAMED: [&str; 7] = ["Sheet", "Sheet1", "Tabelle1", "Feuil1", "Hoja1", "Foglio1", "Blad1"];

pub type Bytes = Cursor<Arc<[u8]>>;

pub struct Workbook {
    format: Format,
    /// The name of each worksheet, and whether it is hidden.
    sheets: Vec<(String, bool)>,
    is_1904: bool,
    /// The real name of a lone sheet that goes by its file's.
    renamed: Option<String>,
    /// A program that writes formulas and cannot work them out saves each as 0, and asks for this.
    asks_to_be_recalculated: bool,
    /// Those of the sheet that was last visited.
    placeholders: Vec<(u32, u32)>,
    /// Set where the `Columns` sheet gives a unit such as per cent.
    pub marks_all_percentages: bool,
    /// For HTML and XML: which of them it is, and how its text was decoded.
    markup: Option<(Content, Legacy)>,
}

enum Format {
    Xlsx(Box<Xlsx<Bytes>>),
    Xlsb(Box<Xlsb<Bytes>>),
    Xls(Box<Xls<Bytes>>),
    Parsed(Parsed),
}

pub fn unreadable(error: impl std::fmt::Display) -> Fault {
    Fault::new(
        format!("the workbook cannot be read: {error}"),
        "open it in Excel and save it again as .xlsx, with no password",
    )
}

/// calamine panics on some damaged files. That becomes a fault, and prints nothing.
fn guarded<T>(read: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    thread_local!(static IS_GUARDED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                usual(panic);
            }
        }));
    });
    let outer = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(outer);
    outcome.unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

impl Workbook {
    pub fn open(bytes: Arc<[u8]>) -> Result<Self, Fault> {
        Self::open_in(bytes, Legacy::Unknown)
    }

    /// `legacy` is for the formats that are text.
    pub fn open_in(bytes: Arc<[u8]>, legacy: Legacy) -> Result<Self, Fault> {
        if let content @ (Content::Html | Content::SpreadsheetXml) = Content::of(&bytes) {
            let decoded = decode(&bytes, Legacy::declared(&bytes).unwrap_or(legacy))?;
            let book = if content == Content::Html {
                html::read(&decoded.text)
            } else {
                spreadsheet_xml::read(&decoded.text)
            }?;
            let markup = Some((content, decoded.legacy));
            return Ok(Self { markup, ..Self::of(book.names(), book.is_1904, Format::Parsed(book)) });
        }
        guarded(|| {
            let cursor = Cursor::new(bytes.clone());
            if bytes.starts_with(&COMPOUND_FILE) {
                let book = Xls::new(cursor).map_err(|error| match Xlsx::new(Cursor::new(bytes.clone())) {
                    Err(locked @ calamine::XlsxError::Password) => unreadable(locked),
                    _ => unreadable(error),
                })?;
                return Ok(Self::of(listed(&book), book.has_1904_epoch(), Format::Xls(book.into())));
            }
            let mut archive = zip::ZipArchive::new(cursor.clone()).map_err(unreadable)?;
            let parts = archive.len();
            let size = |index| archive.by_index_raw(index).map(|part| part.size()).map_err(unreadable);
            let sizes = (0..parts).map(size).collect::<Result<Vec<_>, _>>()?;
            if sizes.into_iter().fold(0, u64::saturating_add) > limits::BYTES {
                return Err(limits::exceeded(limits::BYTES / 1_000_000_000, "GB once unpacked"));
            }
            Ok(if archive.index_for_name("content.xml").is_some() {
                let book = ods::read(archive)?;
                Self::of(book.names(), book.is_1904, Format::Parsed(book))
            } else if archive.index_for_name("xl/workbook.bin").is_some() {
                let book = Xlsb::new(cursor).map_err(unreadable)?;
                Self::of(listed(&book), book.has_1904_epoch(), Format::Xlsb(book.into()))
            } else {
                let book = Xlsx::new(cursor).map_err(unreadable)?;
                let asks_to_be_recalculated = xlsx::asks_to_be_recalculated(&mut archive);
                Self {
                    asks_to_be_recalculated,
                    ..Self::of(listed(&book), book.has_1904_epoch(), Format::Xlsx(book.into()))
                }
            })
        })
    }

    fn of(sheets: Vec<(String, bool)>, is_1904: bool, format: Format) -> Self {
        Self {
            format,
            sheets,
            is_1904,
            renamed: None,
            asks_to_be_recalculated: false,
            placeholders: Vec::new(),
            markup: None,
            marks_all_percentages: false,
        }
    }

    /// A lone sheet that was never given a name takes its file's, as a CSV file does.
    pub fn named_after(mut self, stem: &str) -> Self {
        if let [(sheet, _)] = &mut self.sheets[..]
            && UNNAMED.iter().any(|unnamed| name::same(unnamed, sheet))
        {
            self.renamed = Some(std::mem::replace(sheet, stem.into()));
        }
        self
    }

    pub fn sheet_names(&self) -> Vec<String> {
        self.sheets.iter().map(|sheet| sheet.0.clone()).collect()
    }

    pub fn is_hidden(&self, sheet: &str) -> bool {
        self.sheets.iter().any(|(name, is_hidden)| name == sheet && *is_hidden)
    }

    pub fn origin(&self) -> Origin {
        Origin::Workbook { is_1904: self.is_1904 }
    }

    /// Streams the cells, because one stray cell far away would make a dense range huge.
    pub fn visit(&mut self, sheet: &str, take: &mut dyn FnMut(u32, u32, Cell)) -> Result<(), Fault> {
        let mut tally = Tally::default();
        self.try_visit(sheet, |row, column, cell| tally.admit(row, column).map(|()| take(row, column, cell)))
    }

    /// The first rows, as far as they can be read.
    pub fn start(&mut self, name: Arc<SheetName>) -> Grid {
        let mut grid = Grid::new(name.clone());
        grid.origin = self.origin();
        let _ = self.try_visit(&name.sheet, |row, column, cell| {
            grid.push(row, column, cell);
            if grid.len() < FIRST_CELLS { Ok(()) } else { Err(limits::exceeded(FIRST_CELLS, "cells")) }
        });
        grid.finish()
    }

    fn try_visit(
        &mut self,
        sheet: &str,
        mut take: impl FnMut(u32, u32, Cell) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let sheet = self.renamed.as_deref().unwrap_or(sheet);
        self.placeholders.clear();
        guarded(|| {
            match &mut self.format {
                Format::Xlsx(book) => xlsx::stream(book, sheet, |at, value, is_formula| {
                    if is_formula
                        && self.asks_to_be_recalculated
                        && matches!(value, DataRef::Float(0.0) | DataRef::Int(0))
                    {
                        self.placeholders.push(at);
                    }
                    push(&mut take, at, value, is_formula)
                })?,
                Format::Xlsb(book) => {
                    let mut cells = book.worksheet_cells_reader(sheet).map_err(unreadable)?;
                    while let Some(cell) = cells.next_cell().map_err(unreadable)? {
                        push(&mut take, cell.get_position(), cell.get_value(), false)?;
                    }
                }
                Format::Xls(book) => {
                    let range = book.worksheet_range(sheet).map_err(unreadable)?;
                    let (top, left) = range.start().unwrap_or_default();
                    for (row, column, value) in range.used_cells() {
                        push(&mut take, (top + row as u32, left + column as u32), &borrowed(value), false)?;
                    }
                }
                Format::Parsed(book) => {
                    for row in book.sheet(sheet)?.grid.rows() {
                        row.cells().try_for_each(|(column, cell)| take(row.index(), column, cell))?;
                    }
                }
            }
            Ok(())
        })
    }

    pub fn grid(&mut self, name: Arc<SheetName>) -> Result<Grid, Fault> {
        let mut grid = Grid::new(name.clone());
        grid.origin = self.origin();
        self.describe(&name, &mut grid.found);
        self.visit(&name.sheet, &mut |row, column, cell| grid.push(row, column, cell))?;
        grid.placeholders = self.placeholders().to_vec();
        let merged = if grid.len() > LARGEST_MERGED { Vec::new() } else { guarded(|| self.merged(&name.sheet))? };
        let mut grid = grid.finish();
        percentages::mark(&mut grid, self.marks_all_percentages, || guarded(|| self.percentages(&name.sheet)))?;
        if !merged.is_empty() {
            grid = grid.spread(&merged)?;
        }
        grid.hides_formats = matches!(self.format, Format::Xls(_) | Format::Xlsb(_));
        if let Format::Xlsx(book) = &mut self.format {
            guarded(|| formats::check(book, self.renamed.as_deref().unwrap_or(&name.sheet), &mut grid))?;
        }
        Ok(grid)
    }

    /// The formulas of the sheet that was last visited which may never have been worked out.
    pub fn placeholders(&self) -> &[(u32, u32)] {
        &self.placeholders
    }

    fn describe(&self, name: &Arc<SheetName>, found: &mut Problems) {
        let place = Place::Sheet(name.clone());
        match (self.markup, &self.renamed) {
            (Some((Content::Html, _)), _) => {
                found.understood(&place, "this is an HTML page, whose tables are read as one sheet")
            }
            (_, Some(real)) => found.understood(&place, format!("this is \"{real}\", known by its file's name")),
            _ => {}
        }
        self.markup.iter().for_each(|(_, legacy)| legacy.report(&place, found));
        if self.is_hidden(&name.sheet) {
            found.understood(&place, "the sheet is hidden, and is read like any other");
        }
    }

    /// The cells that are formatted as percentages. calamine gives no formats for the two binary kinds of workbook.
    fn percentages(&mut self, sheet: &str) -> Result<HashSet<(u32, u32)>, Fault> {
        let sheet = self.renamed.as_deref().unwrap_or(sheet);
        match &mut self.format {
            Format::Xlsx(book) => xlsx::percentages(book, sheet),
            Format::Parsed(book) => Ok(book.sheet(sheet)?.percentages.iter().copied().collect()),
            Format::Xlsb(_) | Format::Xls(_) => Ok(HashSet::new()),
        }
    }

    fn merged(&mut self, sheet: &str) -> Result<Vec<Area>, Fault> {
        let sheet = self.renamed.as_deref().unwrap_or(sheet);
        let merged = match &mut self.format {
            Format::Xlsx(book) => book.merge_cells_by_sheet_name(sheet).map_err(unreadable)?,
            Format::Xlsb(book) => book.merge_cells_by_sheet_name(sheet).map_err(unreadable)?,
            Format::Xls(book) => book.merge_cells_by_sheet_name(sheet).map_err(unreadable)?,
            Format::Parsed(book) => return Ok(book.sheet(sheet)?.merged.clone()),
        };
        let area = |Dimensions { start, end }| (start.0..end.0.saturating_add(1), start.1..end.1.saturating_add(1));
        Ok(merged.into_iter().map(area).collect())
    }
}

fn listed(book: &impl Reader<Bytes>) -> Vec<(String, bool)> {
    let worksheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    worksheets.map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect()
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Empty => DataRef::Empty,
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => DataRef::SharedString(text),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(serial) => DataRef::DateTime(*serial),
        Data::Error(kind) => DataRef::Error(kind.clone()),
    }
}

fn push(
    take: &mut impl FnMut(u32, u32, Cell) -> Result<(), Fault>,
    (row, column): (u32, u32),
    value: &DataRef,
    is_formula: bool,
) -> Result<(), Fault> {
    let error;
    let cell = match value {
        DataRef::Empty if is_formula => Cell::Unreadable(UNSAVED),
        DataRef::Empty => return Ok(()),
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::String(text) | DataRef::DurationIso(text) => Cell::Text(text),
        DataRef::SharedString(text) => Cell::Text(text),
        DataRef::Bool(truth) => Cell::Text(if *truth { "true" } else { "false" }),
        DataRef::DateTimeIso(text) => date_text::plain(text).map_or(Cell::Text(text), Cell::Date),
        DataRef::DateTime(serial) => date_text::of_excel(*serial)
            .map_or(Cell::Unreadable("formatted as a date or time, but is no date from 1900 to 2200"), Cell::Date),
        DataRef::Error(kind) => {
            error = format!("the error {kind}");
            Cell::Unreadable(&error)
        }
    };
    take(row, column, cell)
}

#[cfg(test)]
mod tests {
    use super::xlsx::BATCH;
    use super::*;

    #[test]
    fn every_cell_arrives_once_and_in_order_wherever_a_batch_ends() {
        for count in [0, 1, BATCH - 1, BATCH, BATCH + 1, 2 * BATCH].map(|count| count as u32) {
            let mut book = rust_xlsxwriter::Workbook::new();
            book.add_worksheet().write_column(0, 0, 0..count).unwrap();
            let bytes: Arc<[u8]> = book.save_to_buffer().unwrap().into();
            for threads in [1, 2] {
                let mut seen = Vec::new();
                let read = || {
                    let mut book = Workbook::open(bytes.clone())?;
                    book.visit("Sheet1", &mut |row, _, cell| seen.push((row, cell.as_number())))
                };
                rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(read).unwrap();
                assert!(seen.into_iter().eq((0..count).map(|row| (row, Some(row.into())))), "{count} cells");
            }
        }
    }
}
