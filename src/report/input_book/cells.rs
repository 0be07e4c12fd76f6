//! Finds and changes the cells of a sheet by its headings, as `input` finds them.

use super::{Cell, Sheet};
use crate::basis::name;
use crate::basis::problem::Place;
use crate::input::{REMARKS, Tidied};

pub fn is_blank(cell: &Cell) -> bool {
    matches!(cell, Cell::Empty) || matches!(cell, Cell::Text(text) if text.trim().is_empty())
}

/// What marks a footnote.
const NOTE: &str = "Note: ";

impl Sheet {
    /// The first row with anything in it.
    pub fn heading_row(&self) -> usize {
        self.rows.iter().position(|row| !row.iter().all(is_blank)).unwrap_or(0)
    }

    pub fn at(&self, row: usize, column: usize) -> &Cell {
        self.rows.get(row).and_then(|cells| cells.get(column)).unwrap_or(&Cell::Empty)
    }

    /// Empty where the cell holds no text.
    pub fn words(&self, row: usize, column: usize) -> &str {
        self.at(row, column).as_text().map_or("", str::trim)
    }

    pub fn column(&self, heading: &str) -> Option<usize> {
        let row = self.heading_row();
        (0..self.rows.get(row)?.len()).find(|column| name::same(self.words(row, *column), heading))
    }

    /// Gives the columns back the units and the headings that the user typed, and any title that is in doubt.
    pub fn restore(&mut self, tidied: &Tidied) {
        for (heading, units) in &tidied.units {
            let Some(column) = self.column(heading) else { continue };
            for cell in self.rows.iter_mut().filter_map(|cells| cells.get_mut(column)) {
                if let Cell::Number(number, _) = cell {
                    *number = units.iter().rfold(*number, |number, unit| unit.write(number));
                }
            }
        }
        let (row, mut next) = (self.heading_row(), 0);
        for (read, typed) in &tidied.headings {
            let width = self.rows.get(row).map_or(0, Vec::len);
            if let Some(column) = (next..width).find(|column| self.words(row, *column) == read) {
                self.set_at(row, column, Cell::text(typed));
                next = column + 1;
            }
        }
        self.add_footnotes(&tidied.doubted);
    }

    pub fn add_footnotes(&mut self, notes: &[(Place, String)]) {
        let note = |words: &str| vec![Cell::Text(format!("{NOTE}{}", words.strip_prefix(NOTE).unwrap_or(words)))];
        self.rows.extend(notes.iter().map(|(_, words)| note(words)));
    }

    /// A new column goes before the remarks at the right.
    pub fn column_or_new(&mut self, heading: &str) -> usize {
        self.column(heading).unwrap_or_else(|| {
            let row = self.heading_row();
            let is_data = |column: &usize| {
                !is_blank(self.at(row, *column)) && !REMARKS.contains(&name::fold(self.words(row, *column)).as_str())
            };
            let column = (0..self.rows[row].len()).rfind(is_data).map_or(0, |last| last + 1);
            for cells in self.rows.iter_mut().filter(|cells| cells.len() > column) {
                cells.insert(column, Cell::Empty);
            }
            self.set_at(row, column, Cell::text(heading));
            column
        })
    }

    /// The rows below the headings whose text in a column passes a test.
    pub fn rows_where(&self, heading: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<usize> {
        let Some(column) = self.column(heading) else { return Vec::new() };
        (self.heading_row() + 1..self.rows.len()).filter(|row| is_wanted(self.words(*row, column))).collect()
    }

    pub fn set_at(&mut self, row: usize, column: usize, cell: Cell) {
        self.rows.resize(self.rows.len().max(row + 1), Vec::new());
        let cells = &mut self.rows[row];
        cells.resize(cells.len().max(column + 1), Cell::Empty);
        cells[column] = cell;
    }

    /// Does nothing where there is no such column.
    pub fn set(&mut self, row: usize, heading: &str, cell: Cell) {
        if let Some(column) = self.column(heading) {
            self.set_at(row, column, cell);
        }
    }
}
