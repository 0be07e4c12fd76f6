//! The scenario files that the settings name, read a few rows at a time because they run to millions of cells.

use std::sync::Arc;

use super::Reader;
use super::cell::Cell;
use super::content::Content;
use super::delimited::Delimited;
use super::encoding::Legacy;
use super::grid::{Grid, GridRow, Origin};
use super::notation::{Marks, Role};
use super::scenarios_long::Long;
use super::scenarios_wide::{Accumulations, Curves};
use super::workbook::Workbook;
use crate::basis::choice::DecimalMark;
use crate::basis::inputs::{Inputs, Value};
use crate::basis::problem::{Fault, Place, Problems, SheetName};
use crate::basis::scenario_table::{Quantity, ScenarioTable};
use crate::basis::time::TimeStep;
use crate::basis::{Parameter as P, name};

/// A first step that earns more on average holds levels or percentages, not returns.
const HIGHEST_FIRST_RETURN: f64 = 0.5;

/// What stops a file from being read. Only the first is reported: after a lost row, every later one looks wrong.
pub type Flaw = (Place, Fault);

/// One way of laying out scenarios, which is given a file's rows in order.
pub trait Layout {
    fn row(&mut self, row: GridRow) -> Result<(), Flaw>;
    fn finish(&mut self, file: Place) -> Result<ScenarioTable, Flaw>;
}

pub fn flaw(place: Place, message: impl Into<String>, help: impl Into<String>) -> Flaw {
    (place, Fault::new(message, help))
}

pub fn empty(file: Place) -> Flaw {
    flaw(file, "the file has no scenarios", "check that it is the file that the generator wrote")
}

pub fn number(row: GridRow, column: u32, name: &str) -> Result<f64, Flaw> {
    let (cell, help) = (row.get(column), "every cell needs a number; scenarios are never padded");
    cell.as_number().ok_or_else(|| (row.place(column), cell.fault(name, help)))
}

/// The log of what 1 grows to at a rate.
pub fn log_growth(rate: f64, name: &str, place: impl Fn() -> Place) -> Result<f64, Flaw> {
    // Beyond any generator's tails, and within reach of a percentage typed as a number.
    let highest = if name.contains("return") { 9.0 } else { 1.99 };
    if rate <= -1.0 || rate > highest {
        let message = format!("{name} is {rate}, but must be above -100% and at most {}%", highest * 100.0);
        return Err(flaw(place(), message, "give 4.5% as 0.045"));
    }
    Ok(libm::log1p(rate))
}

/// `place` is that of a column's first value.
pub fn check_scale(table: &ScenarioTable, place: impl Fn(usize) -> Place) -> Result<(), Flaw> {
    for (column, (quantity, logs)) in table.columns.iter().enumerate() {
        let first = |scenario| libm::expm1(logs[table.index(scenario, 0)]);
        let mean = (0..table.count).map(first).sum::<f64>() / table.count as f64;
        if mean > HIGHEST_FIRST_RETURN {
            let message = format!("{} starts at {:.0}% on average", quantity.heading(), mean * 100.0);
            let help = "give rates and returns as fractions, such as 0.045, and not as index levels or percentages";
            return Err(flaw(place(column), message, help));
        }
    }
    Ok(())
}

impl Reader<'_> {
    pub(super) fn scenario_files(&mut self, settings: &Inputs) -> Vec<Arc<ScenarioTable>> {
        let months = settings.choice(P::WideScenarioStep).unwrap_or(TimeStep::Monthly).months();
        let (mut tables, mark) = (Vec::new(), self.conventions.decimal_mark);
        for setting in P::SCENARIO_FILES {
            let Some(Value::Text(path)) = settings.value(setting) else { continue };
            let file = self.files.named_file(&path).map_err(|fault| (settings.place(setting).clone(), fault));
            let table = file.and_then(|(file, bytes)| match setting {
                P::ScenarioFile => {
                    let mut layout = Long::default();
                    let table = read(file, bytes, mark, self.problems, &mut layout);
                    self.problems.extend(layout.remarks);
                    table
                }
                P::RateScenarioFile => read(file, bytes, mark, self.problems, &mut Curves::new(settings, months)?),
                P::EquityScenarioFile => {
                    read(file, bytes, mark, self.problems, &mut Accumulations::new(Quantity::Equity, months))
                }
                _ => read(file, bytes, mark, self.problems, &mut Accumulations::new(Quantity::Property, months)),
            });
            match table {
                Ok(table) => tables.push(Arc::new(table)),
                Err((place, fault)) => self.problems.error(&place, fault.message, fault.help),
            }
        }
        tables
    }
}

pub fn read(
    file: String,
    bytes: Arc<[u8]>,
    mark: Option<DecimalMark>,
    problems: &mut Problems,
    layout: &mut dyn Layout,
) -> Result<ScenarioTable, Flaw> {
    let whole = Place::File(file.clone());
    let unreadable = |fault| (whole.clone(), fault);
    let stem = file.rsplit_once('.').map_or(&*file, |parts| parts.0);
    let named = |sheet: &str| Arc::new(SheetName { file: file.clone(), sheet: sheet.into() });
    let mut rows;
    if Content::of(&bytes).has_sheets() {
        let mut workbook = Workbook::open(bytes).map_err(unreadable)?;
        let sheets = workbook.sheet_names();
        let sheet = sheets.iter().find(|sheet| sheets.len() == 1 || name::same(sheet, "Scenarios"));
        let several = Fault::new("the workbook has several sheets", "name the one to read \"Scenarios\"");
        let sheet = sheet.ok_or_else(|| unreadable(several))?;
        rows = Rows::new(named(sheet), workbook.origin(), mark, problems, layout);
        workbook.visit(sheet, &mut |row, column, cell| rows.push(row, column, cell)).map_err(unreadable)?;
        rows.grid.placeholders = workbook.placeholders().to_vec();
        rows.grid.report(|_, _| true, rows.problems);
    } else {
        let text = Delimited::new(&bytes, Legacy::WESTERN).map_err(unreadable)?;
        text.report(&whole, problems);
        rows = Rows::new(named(stem), text.origin(), mark, problems, layout);
        text.visit(&mut |row, column, cell| rows.push(row, column, cell)).map_err(unreadable)?;
    }
    rows.hand_over();
    rows.outcome?;
    layout.finish(whole)
}

/// Gathers cells into small grids of whole rows, and hands the rows to a layout.
struct Rows<'a> {
    grid: Grid,
    first_row: u32,
    marks: Marks,
    /// The user's setting.
    mark: Option<DecimalMark>,
    problems: &'a mut Problems,
    layout: &'a mut dyn Layout,
    outcome: Result<(), Flaw>,
}

impl<'a> Rows<'a> {
    const AT_ONCE: u32 = 256;

    fn new(
        name: Arc<SheetName>,
        origin: Origin,
        mark: Option<DecimalMark>,
        problems: &'a mut Problems,
        layout: &'a mut dyn Layout,
    ) -> Self {
        let mut grid = Grid::new(name);
        grid.origin = origin;
        Self { grid, first_row: 0, marks: Marks::default(), mark, problems, layout, outcome: Ok(()) }
    }

    fn push(&mut self, row: u32, column: u32, cell: Cell) {
        if row >= self.first_row + Self::AT_ONCE {
            self.hand_over();
            self.first_row = row;
        }
        self.grid.push(row, column, cell);
    }

    fn hand_over(&mut self) {
        let mut next = Grid::new(self.grid.name.clone());
        next.origin = self.grid.origin;
        let mut grid = std::mem::replace(&mut self.grid, next).finish();
        if self.outcome.is_ok() {
            self.marks.settle(&mut grid, |_, _| Role::Number, self.mark, self.problems);
            self.outcome = grid.rows().try_for_each(|row| self.layout.row(row));
        }
    }
}
