//! The cells of one sheet, whatever file they came from. Only cells with something in them take any room.

use std::ops::Range;
use std::sync::Arc;

use super::cell::{Cell, Reading};
use super::limits;
use crate::basis::date::Date;
use crate::basis::problem::{Fault, Place, Problems, Severity, SheetName};

/// The kind of file that a grid came from, which says how far its text can be taken at its word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// Text with commas between its fields, or a format whose decimal mark is known to be a point.
    Commas,
    /// Text with another separator.
    Separated,
    Workbook {
        is_1904: bool,
    },
}

/// The rows and the columns of a merged cell.
pub type Area = (Range<u32>, Range<u32>);

#[derive(Debug)]
pub struct Grid {
    pub name: Arc<SheetName>,
    /// Where each cell stands in the user's file, by row and column, if the grid was laid out afresh. Otherwise empty.
    pub sources: Vec<Vec<(u32, u32)>>,
    /// Sorted by row, then column.
    cells: Vec<Stored>,
    /// Every text cell, end to end.
    text: String,
    pub origin: Origin,
    /// In a text file, each row at which the number of fields changes, with the new number.
    pub widths: Vec<(u32, u32)>,
    /// The merged cells, whose values have been spread over them.
    pub merged: Vec<Area>,
    /// What was inferred or doubted in reading the file.
    pub found: Problems,
    /// The formulas saved as 0 in a workbook that asks to be recalculated, by row and column.
    pub placeholders: Vec<(u32, u32)>,
    /// Where it has been laid out from another format, the words that stood above the records there.
    pub titles: Vec<(Place, String)>,
    /// Whether it is from a kind of workbook whose cells' formats cannot be seen.
    pub hides_formats: bool,
}

const UNWORKED: &str = "open the workbook in Excel and save it; until then the formula counts as 0";

/// A copy would have a plain 0 for a formula that was never worked out, and nothing left to warn of.
pub fn refuse_unworked(found: &Problems, problems: &mut Problems) {
    for warning in found.of(Severity::Warning).filter(|warning| warning.help == UNWORKED) {
        let message = "this formula may never have been worked out, and its 0 would be written as a plain number";
        problems.error(&warning.place, message, "open the workbook in Excel and save it first");
    }
}

#[derive(Clone, Copy, Debug)]
struct Stored {
    row: u32,
    column: u32,
    content: Content,
}

#[derive(Clone, Copy, Debug)]
enum Content {
    Number(f64),
    Date(Date),
    Text { start: usize, length: u32 },
    Unreadable { start: usize, length: u32 },
    Written { start: usize, length: u32, reading: Reading },
}

/// What a cell turns out to hold, once its sheet has been seen whole.
pub enum Settled {
    Date(Date),
    Text(Reading),
    Number(f64),
    /// Other text in its place.
    Replaced(String, Option<Reading>),
}

/// A row with at least one cell.
#[derive(Clone, Copy)]
pub struct GridRow<'a> {
    grid: &'a Grid,
    cells: &'a [Stored],
}

impl Grid {
    pub fn new(name: Arc<SheetName>) -> Self {
        Self {
            name,
            sources: Vec::new(),
            cells: Vec::new(),
            text: String::new(),
            origin: Origin::Commas,
            widths: Vec::new(),
            merged: Vec::new(),
            found: Problems::default(),
            placeholders: Vec::new(),
            titles: Vec::new(),
            hides_formats: false,
        }
    }

    pub fn push(&mut self, row: u32, column: u32, cell: Cell) {
        let mut keep = |text: &str| {
            self.text.push_str(text);
            (self.text.len() - text.len(), text.len() as u32)
        };
        let content = match cell {
            Cell::Empty => return,
            Cell::Number(number) => Content::Number(number),
            Cell::Date(date) => Content::Date(date),
            Cell::Text(text) => match bare(text) {
                "" => return,
                error if is_error(error) => {
                    return self.push(row, column, Cell::Unreadable(&format!("the error {error}")));
                }
                text => {
                    let (start, length) = keep(text);
                    Content::Text { start, length }
                }
            },
            Cell::Written(text, reading) => {
                let (start, length) = keep(text);
                Content::Written { start, length, reading }
            }
            Cell::Unreadable(text) => {
                let (start, length) = keep(text);
                Content::Unreadable { start, length }
            }
        };
        self.cells.push(Stored { row, column, content });
    }

    /// Puts the cells in order, which a file need not do.
    pub fn finish(mut self) -> Self {
        if !self.cells.is_sorted_by_key(|cell| (cell.row, cell.column)) {
            self.cells.sort_by_key(|cell| (cell.row, cell.column));
        }
        self
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// A merged cell keeps its value in its first corner, and shows it in all of them.
    pub fn spread(mut self, merged: &[Area]) -> Result<Self, Fault> {
        let (last_row, own) = (self.cells.last().map_or(0, |cell| cell.row), self.cells.len());
        let last_column = self.cells.iter().map(|cell| cell.column).max().unwrap_or(0);
        let mut covered = 0;
        for (rows, columns) in merged {
            let find = |cells: &[Stored], at| cells[..own].binary_search_by_key(&at, |cell| (cell.row, cell.column));
            let Ok(corner) = find(&self.cells, (rows.start, columns.start)) else { continue };
            let (rows, columns) =
                (rows.start..rows.end.min(last_row + 1), columns.start..columns.end.min(last_column + 1));
            covered += rows.len() * columns.len();
            if covered > limits::REPEATED_CELLS {
                return Err(limits::exceeded(limits::REPEATED_CELLS, "merged cells"));
            }
            for row in rows {
                for column in columns.clone() {
                    if find(&self.cells, (row, column)).is_err() {
                        self.cells.push(Stored { row, column, content: self.cells[corner].content });
                    }
                }
            }
        }
        self.merged = merged.to_vec();
        Ok(self.finish())
    }

    /// For cells that are empty.
    pub fn fill(&mut self, rows: &[u32], column: u32, cell: Cell) {
        rows.iter().for_each(|row| self.push(*row, column, cell));
        self.cells.sort_by_key(|cell| (cell.row, cell.column));
    }

    /// Keeps the cells whose row and column pass.
    pub fn retain(&mut self, mut is_kept: impl FnMut(u32, u32) -> bool) {
        self.cells.retain(|cell| is_kept(cell.row, cell.column));
    }

    pub fn settle(&mut self, mut settle: impl FnMut(u32, u32, Cell) -> Option<Settled>) {
        for index in 0..self.cells.len() {
            let stored = self.cells[index];
            self.cells[index].content = match (settle(stored.row, stored.column, self.cell(&stored)), stored.content) {
                (Some(Settled::Date(date)), _) => Content::Date(date),
                (Some(Settled::Number(number)), _) => Content::Number(number),
                (Some(Settled::Replaced(text, reading)), _) => {
                    let (start, length) = (self.text.len(), text.len() as u32);
                    self.text += &text;
                    reading.map_or(Content::Text { start, length }, |reading| Content::Written {
                        start,
                        length,
                        reading,
                    })
                }
                (Some(Settled::Text(reading)), Content::Text { start, length }) => {
                    Content::Written { start, length, reading }
                }
                _ => continue,
            };
        }
    }

    /// Passes on what was found in reading the file. `is_used` says which cells matter, by row and column.
    pub fn report(&mut self, is_used: impl Fn(u32, u32) -> bool, problems: &mut Problems) {
        problems.extend(std::mem::take(&mut self.found));
        let used: Vec<_> = self.placeholders.iter().filter(|at| is_used(at.0, at.1)).collect();
        if let Some(&&(row, column)) = used.first() {
            let more =
                if used.len() > 1 { format!(", like {} more in this sheet", used.len() - 1) } else { String::new() };
            let message = format!(
                "this formula is saved as 0{more}, but the workbook asks to be recalculated, so it may never have been worked out"
            );
            problems.warning(&Place::Cell(self.name.clone(), row, column), message, UNWORKED);
        }
    }

    pub fn has_comma(&self) -> bool {
        self.text.contains(',')
    }

    /// Whether it was typed with commas between its fields, and not laid out from another format.
    pub fn is_comma_separated(&self) -> bool {
        self.origin == Origin::Commas && !self.widths.is_empty()
    }

    /// How many fields a row of a text file has, empty ones included.
    pub fn fields(&self, row: u32) -> Option<u32> {
        Some(self.widths[self.widths.partition_point(|change| change.0 <= row).checked_sub(1)?].1)
    }

    /// A cell's row and column in the user's file.
    pub fn source(&self, row: u32, column: u32) -> (u32, u32) {
        self.sources.get(row as usize).and_then(|row| row.get(column as usize)).copied().unwrap_or((row, column))
    }

    pub fn rows(&self) -> impl Iterator<Item = GridRow<'_>> + Clone {
        self.cells.chunk_by(|one, next| one.row == next.row).map(|cells| GridRow { grid: self, cells })
    }

    fn cell(&self, stored: &Stored) -> Cell<'_> {
        match stored.content {
            Content::Number(number) => Cell::Number(number),
            Content::Date(date) => Cell::Date(date),
            Content::Text { start, length } => Cell::Text(&self.text[start..start + length as usize]),
            Content::Unreadable { start, length } => Cell::Unreadable(&self.text[start..start + length as usize]),
            Content::Written { start, length, reading } => {
                Cell::Written(&self.text[start..start + length as usize], reading)
            }
        }
    }
}

/// Without the spaces around it, seen or unseen, or the `="007"` with which an export guards leading zeros.
fn bare(text: &str) -> &str {
    let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    text.strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
        .unwrap_or(text)
}

/// An error value that was saved or pasted as text, such as `#REF!`, in any language.
fn is_error(text: &str) -> bool {
    let Some(name) = text.strip_prefix('#') else { return text.starts_with("Err:5") };
    let is_loud = name.ends_with(['!', '?']) && !name.contains(|c: char| c == ' ' || c.is_lowercase());
    is_loud || ["N/A", "NV", "N/D", "N/B"].contains(&name)
}

impl<'a> GridRow<'a> {
    pub fn index(&self) -> u32 {
        self.cells[0].row
    }

    pub fn get(&self, column: u32) -> Cell<'a> {
        // Most rows have no gaps, so the cell can be counted to.
        let counted = self.cells.get(column.wrapping_sub(self.cells[0].column) as usize);
        if let Some(stored) = counted.filter(|stored| stored.column == column) {
            return self.grid.cell(stored);
        }
        let found = self.cells.binary_search_by_key(&column, |cell| cell.column);
        found.map_or(Cell::Empty, |index| self.grid.cell(&self.cells[index]))
    }

    pub fn cells(&self) -> impl Iterator<Item = (u32, Cell<'a>)> + use<'a> {
        let grid = self.grid;
        self.cells.iter().map(move |stored| (stored.column, grid.cell(stored)))
    }

    pub fn place(&self, column: u32) -> Place {
        let (row, column) = self.source(column);
        Place::Cell(self.grid.name.clone(), row, column)
    }

    pub fn source(&self, column: u32) -> (u32, u32) {
        self.grid.source(self.index(), column)
    }
}
