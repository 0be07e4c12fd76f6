//! A workbook in one of the formats that are parsed whole: OpenDocument, HTML and XML Spreadsheet 2003.

use std::sync::Arc;

use super::grid::{Area, Grid};
use super::workbook::unreadable;
use crate::basis::problem::{Fault, SheetName};

#[derive(Default)]
pub struct Parsed {
    pub sheets: Vec<ParsedSheet>,
    pub is_1904: bool,
}

pub struct ParsedSheet {
    pub grid: Grid,
    pub merged: Vec<Area>,
    /// The numbers that are shown as percentages, by row and column.
    pub percentages: Vec<(u32, u32)>,
    pub is_hidden: bool,
}

impl Parsed {
    pub fn add_sheet(&mut self, sheet: String, is_hidden: bool) {
        let grid = Grid::new(Arc::new(SheetName { file: String::new(), sheet }));
        self.sheets.push(ParsedSheet { grid, merged: Vec::new(), percentages: Vec::new(), is_hidden });
    }

    pub fn finish(self) -> Self {
        let sheets = self.sheets.into_iter().map(|sheet| ParsedSheet { grid: sheet.grid.finish(), ..sheet });
        Self { sheets: sheets.collect(), ..self }
    }

    /// Each one's name, and whether it is hidden.
    pub fn names(&self) -> Vec<(String, bool)> {
        self.sheets.iter().map(|sheet| (sheet.grid.name.sheet.clone(), sheet.is_hidden)).collect()
    }

    pub fn sheet(&self, name: &str) -> Result<&ParsedSheet, Fault> {
        let found = self.sheets.iter().find(|sheet| sheet.grid.name.sheet == name);
        found.ok_or_else(|| unreadable(format!("it has no sheet \"{name}\"")))
    }
}
