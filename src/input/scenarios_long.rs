//! The long layout of scenarios: headings, then a row for each scenario and step.

use std::collections::HashSet;

use super::cell::Cell;
use super::grid::GridRow;
use super::scenarios::{Flaw, Layout, check_scale, empty, flaw, log_growth, number};
use super::sheet;
use crate::basis::name;
use crate::basis::problem::{Place, Problems};
use crate::basis::scenario_table::{Quantity, ScenarioTable};

const ORDER: &str = "give each scenario's steps together and in order from month 0, all of one length";
const KNOWN: [&str; 7] =
    ["scenario", "start_month", "end_month", "rate", "equity_return", "property_return", "curve_shift"];

const NEEDED: [&str; 4] = ["scenario", "start_month", "end_month", "rate"];

#[derive(Default)]
pub struct Long {
    /// About columns that are not read.
    pub remarks: Problems,
    /// The first row above the headings.
    titles: Option<Place>,
    /// What the widest of those rows lacks, in case it is the headings of another layout.
    widest_title: Option<(usize, Flaw)>,
    headings: Option<Headings>,
    columns: Vec<Column>,
    seen: HashSet<String>,
    /// The scenario being read, its steps so far, and the last of them.
    current: Option<(String, usize, Place)>,
    /// The first scenario's steps and the last of them, once it has ended.
    first: Option<(usize, Place)>,
    step_months: f64,
    curve_shift: Option<f64>,
}

#[derive(Clone)]
struct Headings {
    row: u32,
    scenario: u32,
    start: u32,
    end: u32,
    shift: Option<u32>,
    all: std::rc::Rc<[u32]>,
}

struct Column {
    quantity: Quantity,
    heading: String,
    column: u32,
    first: Option<Place>,
    logs: Vec<f64>,
}

/// `None` for a heading that names no quantity.
fn quantity(heading: &str, place: &Place) -> Result<Option<Quantity>, Flaw> {
    let spelt = heading.to_lowercase().replace(' ', "_");
    let term = |text: &str| {
        let help = "end the heading with a term above zero, as in zero_6M or bond_return_10Y";
        let term = Cell::Text(text).term("").ok().filter(|term| *term > 0.0);
        term.ok_or_else(|| flaw(place.clone(), format!("the heading \"{heading}\" has no term"), help))
    };
    if name::same(heading, "credit_return") {
        let message = "credit_return belongs to real-world scenarios, which give no market-consistent value";
        return Err(flaw(place.clone(), message, "name a file of risk-neutral scenarios"));
    }
    Ok(match (spelt.strip_prefix("zero_"), spelt.strip_prefix("bond_return_")) {
        (Some(text), _) => Some(Quantity::Zero(term(text)?)),
        (_, Some(text)) => Some(Quantity::Bond(term(text)?)),
        _ => [Quantity::Rate, Quantity::Equity, Quantity::Property]
            .into_iter()
            .find(|known| name::same(&known.heading(), heading)),
    })
}

/// For a row that should be the headings.
fn lacking(row: GridRow) -> Flaw {
    let is_lacking = |heading: &&str| !row.cells().any(|(_, cell)| name::same(cell.text(), heading));
    let lacking: Vec<String> = NEEDED.into_iter().filter(is_lacking).map(|heading| format!("\"{heading}\"")).collect();
    let help = "head the columns scenario, start_month, end_month and rate; a file with no headings belongs in \
                rate_scenario_file, equity_scenario_file or property_scenario_file";
    flaw(row.place(0), format!("there is no column headed {}", lacking.join(" or ")), help)
}

impl Long {
    fn read_headings(&mut self, row: GridRow) -> Result<Headings, Flaw> {
        let mut texts = Vec::new();
        for (column, cell) in row.cells() {
            texts.push((column, cell.label("heading").map_err(|fault| (row.place(column), fault))?));
        }
        let find = |heading: &str| texts.iter().find(|text| name::same(&text.1, heading)).map(|text| text.0);
        let [Some(scenario), Some(start), Some(end), Some(_)] = NEEDED.map(find) else { return Err(lacking(row)) };
        for (column, text) in &texts {
            let (column, place) = (*column, row.place(*column));
            let quantity = quantity(text, &place)?;
            let is_known = KNOWN.iter().any(|known| name::same(known, text));
            if self.columns.iter().any(|known| Some(known.quantity) == quantity)
                || (is_known && find(text) != Some(column))
            {
                return Err(flaw(place, format!("there are two columns for \"{text}\""), "remove one"));
            }
            if let Some(quantity) = quantity {
                self.columns.push(Column { quantity, heading: text.to_string(), column, first: None, logs: vec![] });
            } else if !is_known {
                sheet::unused("column", text, KNOWN.into_iter(), &place, &mut self.remarks);
            }
        }
        let all = texts.iter().map(|text| text.0).collect();
        Ok(Headings { row: row.index(), scenario, start, end, shift: find("curve_shift"), all })
    }

    fn end_scenario(&mut self) -> Result<(), Flaw> {
        let Some((label, steps, last)) = self.current.take() else { return Ok(()) };
        let expected = self.first.get_or_insert((steps, last.clone())).0;
        if steps != expected {
            let message = format!("scenario {label} has {steps} steps, but the first has {expected}");
            return Err(flaw(last, message, "give every scenario the same steps; they are never padded"));
        }
        Ok(())
    }

    /// Checks that the row is the next step of its scenario.
    fn advance(&mut self, row: GridRow, headings: &Headings) -> Result<(), Flaw> {
        let label = row.get(headings.scenario).label("scenario");
        let label = label.map_err(|fault| (row.place(headings.scenario), fault))?;
        if self.current.as_ref().is_some_and(|current| current.0 != label) {
            self.end_scenario()?;
        }
        if self.current.is_none() && !self.seen.insert(label.to_string()) {
            return Err(flaw(row.place(headings.scenario), format!("scenario {label} has come before"), ORDER));
        }
        let last = row.place(headings.end);
        if self.step_months == 0.0 {
            self.step_months = number(row, headings.end, "end_month")? - number(row, headings.start, "start_month")?;
            if !(1.0..=1200.0).contains(&self.step_months) || self.step_months.fract() != 0.0 {
                let message = format!("the step is {} months long", self.step_months);
                return Err(flaw(last, message, "give steps of a whole number of months"));
            }
        }
        let current = self.current.get_or_insert_with(|| (label.to_string(), 0, last.clone()));
        for (column, name, steps) in
            [(headings.start, "start_month", current.1), (headings.end, "end_month", current.1 + 1)]
        {
            let (month, due) = (number(row, column, name)?, steps as f64 * self.step_months);
            if month != due {
                return Err(flaw(row.place(column), format!("{name} is {month}, where {due} is due"), ORDER));
            }
        }
        (current.1, current.2) = (current.1 + 1, last);
        Ok(())
    }
}

impl Layout for Long {
    fn row(&mut self, row: GridRow) -> Result<(), Flaw> {
        let Some(headings) = self.headings.clone() else {
            // A title has none of the headings, and does not start with a number as a file with no headings does.
            let is_known = |cell: Cell| KNOWN.iter().any(|known| name::same(known, cell.text()));
            let is_worded = row.cells().next().is_some_and(|(_, cell)| !cell.is_numeric());
            if is_worded && row.cells().filter(|(_, cell)| is_known(*cell)).count() < 2 {
                self.titles.get_or_insert(row.place(0));
                if self.widest_title.as_ref().is_none_or(|widest| widest.0 < row.cells().count()) {
                    self.widest_title = Some((row.cells().count(), lacking(row)));
                }
                return Ok(());
            }
            if let Some((_, lacking)) = self.widest_title.take().filter(|widest| !is_worded && widest.0 > 1) {
                return Err(lacking);
            }
            self.headings = Some(self.read_headings(row)?);
            if let Some(title) = &self.titles {
                self.remarks.understood(
                    title,
                    format!("the headings are in row {}; the rows above are left out", row.index() + 1),
                );
            }
            return Ok(());
        };
        if let Some((column, cell)) = row.cells().find(|cell| headings.all.binary_search(&cell.0).is_err()) {
            let help = format!("give its column a heading in row {}, or clear the cell", headings.row + 1);
            return Err((row.place(column), cell.fault("a cell with no heading", help)));
        }
        self.advance(row, &headings)?;
        if let Some(column) = headings.shift {
            let shift = number(row, column, "curve_shift")?;
            if *self.curve_shift.get_or_insert(shift) != shift || shift.abs() > 0.2 {
                let help = "give the same shift, from -20% to 20%, in every row";
                return Err(flaw(row.place(column), format!("curve_shift is {shift}"), help));
            }
        }
        for Column { heading, column, first, logs, .. } in &mut self.columns {
            first.get_or_insert_with(|| row.place(*column));
            logs.push(log_growth(number(row, *column, heading)?, heading, || row.place(*column))?);
        }
        Ok(())
    }

    fn finish(&mut self, place: Place) -> Result<ScenarioTable, Flaw> {
        if let Some((_, lacking)) = self.widest_title.take() {
            return Err(lacking);
        }
        self.end_scenario()?;
        let (steps, end) = self.first.take().ok_or_else(|| empty(place.clone()))?;
        let table = ScenarioTable {
            place,
            end,
            count: self.seen.len(),
            step_months: self.step_months as usize,
            steps,
            columns: self.columns.iter_mut().map(|known| (known.quantity, std::mem::take(&mut known.logs))).collect(),
            has_curves: false,
            curve_shift: self.curve_shift.unwrap_or(0.0),
        };
        check_scale(&table, |column| self.columns[column].first.clone().unwrap_or(table.place.clone()))?;
        Ok(table)
    }
}
