//! Reads a table when a parameter names it, and checks it against that parameter.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::cell::Cell;
use super::doubts::{survival, thousands};
use super::grid::GridRow;
use super::published::Reference;
use super::sheet::{Heading, Sheet};
use super::table_keys::TableKey;
use super::wide::Layout;
use super::{Reader, gaps, limits};
use crate::basis::inputs::Value;
use crate::basis::parameter::Level;
use crate::basis::policy::is_mortality;
use crate::basis::problem::{Fault, Place, Problems};
use crate::basis::table::{Entry, Key, KeyColumn, Table, TableRow};
use crate::basis::{Parameter, name};

#[derive(Default)]
pub struct Tables {
    /// By folded name. `None` for one with errors.
    read: BTreeMap<String, Option<Arc<Table>>>,
    /// How many tables deep each one goes, itself included.
    depths: BTreeMap<String, usize>,
    /// The tables being read, outermost first.
    open: Vec<String>,
    /// The key columns of every table, sound or not.
    pub keys: Vec<KeyColumn>,
    /// The headings of each table's values, by the table's name.
    values: BTreeMap<String, Vec<Heading>>,
    /// The first value, as `1.500`, of each table whose points may all separate thousands.
    pointed: BTreeMap<String, (Place, String)>,
    /// What each published table says that it holds, by the table's name.
    pub contents: BTreeMap<String, String>,
}

impl Tables {
    pub fn all(&self) -> impl Iterator<Item = &Table> {
        self.read.values().flatten().map(|table| &**table)
    }

    /// The headings of a table's values.
    pub fn values(&self, table: &Table) -> &[Heading] {
        self.values.get(&table.name).map_or(&[], Vec::as_slice)
    }

    pub fn has_read(&self, name: &str) -> bool {
        self.all().any(|table| table.name == name)
    }
}

impl Reader<'_> {
    /// Text that starts like a number is a mistyped number, unless a sheet has that name.
    pub(super) fn names_a_table(&self, text: &str) -> bool {
        let is_word = text.starts_with(char::is_alphabetic) && text.parse::<f64>().is_err();
        Cell::Text(text).as_number().is_none() && (is_word || self.files.has(text) || Reference::new(text).is_some())
    }

    pub(super) fn table_for(&mut self, parameter: Parameter, text: &str, place: &Place) -> Result<Value, Fault> {
        let Some(table) = self.table(text)? else { return Ok(Value::Invalid) };
        for table in table.with_nested() {
            let by_time = table.keys.iter().find(|column| column.key.is_time());
            if let Some(column) = by_time.filter(|_| parameter.spec().level != Level::Varying) {
                let (name, key) = (parameter.name(), &column.heading);
                let message = format!("{name} is fixed for a policy's life, but \"{}\" is keyed by {key}", table.name);
                self.problems.error(place, message, "key the table by issue_age or the model points' own columns");
                return Ok(Value::Invalid);
            }
            let is_factor = matches!(parameter, Parameter::ReserveFactor | Parameter::CapitalFactor);
            if !is_factor && table.keys.iter().any(|column| column.key == Key::Moneyness) {
                let message =
                    format!("{} cannot follow moneyness, but \"{}\" is keyed by it", parameter.name(), table.name);
                self.problems.error(place, message, "only reserve_factor and capital_factor can; remove the column");
                return Ok(Value::Invalid);
            }
            if let Some((place, fault)) = survival::find(&table, self.tables.values(&table), parameter) {
                self.problems.error(&place, fault.message, fault.help);
                return Ok(Value::Invalid);
            }
            let known = self.problems.len();
            for (index, row) in table.rows.iter().enumerate() {
                if let Entry::Number(number) = row.entry {
                    self.problems.accept(parameter.admit(number), || table.place(index));
                }
            }
            self.problems.gather(known, 2);
            if let Some((place, text)) = self.tables.pointed.get(&table.name).filter(|_| parameter.is_money()) {
                let Fault { message, help } = thousands::fault(parameter.name(), text);
                self.problems.warning(place, message, help);
            }
            self.check_content(&table, parameter, place);
            if is_mortality(parameter) {
                gaps::report(&table, self.problems);
            }
        }
        Ok(Value::Table(table))
    }

    /// `Ok(None)` where the table's own errors have been reported.
    fn table(&mut self, text: &str) -> Result<Option<Arc<Table>>, Fault> {
        let reference = Reference::new(text).filter(|_| !self.files.has(text));
        let folded = if reference.is_some() { text.into() } else { name::fold(text) };
        if self.tables.open.len() + self.tables.depths.get(&folded).unwrap_or(&1) > limits::TABLE_DEPTH {
            let message = format!("tables name tables more than {} deep", limits::TABLE_DEPTH);
            return Err(Fault::new(message, "merge some of them"));
        }
        if let Some(table) = self.tables.read.get(&folded) {
            return Ok(table.clone());
        }
        if reference.is_none() && !self.files.has(text) {
            let help = name::suggestion(text, self.files.names());
            let help = help.unwrap_or("type a number, or the name of a sheet or CSV file".into());
            return Err(Fault::new(format!("there is no table named \"{text}\""), help));
        }
        if self.tables.open.contains(&folded) {
            return Err(Fault::new(format!("the table \"{text}\" leads back to itself"), "type a number here"));
        }
        let known = self.problems.len();
        let found = self.table_sheet(text, reference)?;
        self.tables.open.push(folded.clone());
        let table = found.and_then(|(name, sheet)| self.read_table(name, &sheet).map(Arc::new));
        self.tables.open.pop();
        self.problems.gather(known, 2);
        let inner = table.iter().flat_map(|table| &table.rows).filter_map(|row| match &row.entry {
            Entry::Table(inner) => {
                self.tables.depths.get(&inner.name).or(self.tables.depths.get(&name::fold(&inner.name)))
            }
            Entry::Number(_) => None,
        });
        self.tables.depths.insert(folded.clone(), 1 + inner.max().unwrap_or(&0));
        self.tables.read.insert(folded, table.clone());
        Ok(table)
    }

    fn read_table(&mut self, table: String, sheet: &Sheet) -> Option<Table> {
        if sheet.records().next().is_none() {
            self.problems.error(
                &sheet.place(),
                "the table has no rows",
                "add rows of keys and values below its headings",
            );
            return None;
        }
        let layout = Layout::of(sheet, self.problems)?;
        layout.down.iter().for_each(|key| self.look_ups.note_key(key, sheet.grid.name.label(), &self.conventions));
        let down = layout.down.iter().map(|heading| {
            TableKey::new(heading, None, sheet.records().map(|row| row.get(heading.column)), &self.conventions)
        });
        let across = layout.across.iter().enumerate().map(|(level, heading)| {
            TableKey::new(
                heading,
                Some(level),
                layout.values.iter().map(|value| Cell::Text(&value.1[level])),
                &self.conventions,
            )
        });
        let mut columns: Vec<_> = down.chain(across).collect();
        columns.sort_by_key(|column| (column.key == Key::Moneyness, column.is_numeric, column.key.is_time()));
        let keys: Vec<_> = columns.iter().map(TableKey::column).collect();
        self.tables.keys.extend(keys.iter().cloned());

        let mut rows = Vec::new();
        for row in sheet.records() {
            // A select table's row may stop at a rate of 1, which nobody outlives.
            let last = layout.values.iter().rposition(|value| row.get(value.0.column) != Cell::Empty);
            let is_by_year = matches!(&layout.across[..], [key] if key.text == "policy_year");
            let last =
                last.filter(|last| is_by_year && row.get(layout.values[*last].0.column).as_number() == Some(1.0));
            let values = &layout.values[..last.map_or(layout.values.len(), |last| last + 1)];
            rows.extend(values.iter().map(|value| self.table_row(row, &columns, value)));
        }
        let is_whole = rows.iter().all(Option::is_some);
        let mut rows: Vec<_> = rows.into_iter().flatten().collect();
        rows.sort_by(|one, other| one.keys.partial_cmp(&other.keys).unwrap_or(Ordering::Equal));
        let name = sheet.grid.name.clone();
        report_overlaps(&rows, &columns, sheet, self.problems);
        let values: Vec<Heading> = layout.values.into_iter().map(|value| value.0).collect();
        let pointed = thousands::in_table(sheet, &values, self.conventions.decimal_mark);
        self.tables.pointed.extend(pointed.map(|found| (table.clone(), found)));
        self.tables.values.insert(table.clone(), values);
        is_whole.then_some(Table { name: table, sheet: name, keys, rows })
    }

    fn table_row(
        &mut self,
        row: GridRow,
        columns: &[TableKey],
        (value, across): &(Heading, Vec<String>),
    ) -> Option<TableRow> {
        let mut key = |key: &TableKey| match key.across {
            Some(level) => self.problems.accept(key.read(Cell::Text(&across[level])), || value.place.clone()),
            None => self.problems.accept(key.read(row.get(key.heading.column)), || row.place(key.heading.column)),
        };
        let name = if across.is_empty() { &value.text } else { "the value" };
        let keys: Vec<_> = columns.iter().map(&mut key).collect();
        let entry = match row.get(value.column) {
            Cell::Text(text) if self.names_a_table(text) => self.table(text).map(|table| table.map(Entry::Table)),
            Cell::Empty => Err(Cell::Empty.fault(name, "type a value; an empty cell is never read as zero")),
            cell => cell.number(name).map(|number| Some(Entry::Number(number))),
        };
        let entry = self.problems.accept(entry, || row.place(value.column))??;
        let (sheet_row, sheet_column) = row.source(value.column);
        let (keys, limits): (Vec<_>, Vec<f64>) = keys.into_iter().collect::<Option<_>>()?;
        let limits = if limits.iter().all(|limit| limit.is_nan()) { Vec::new() } else { limits };
        Some(TableRow { keys, limits, entry, sheet_row, sheet_column })
    }
}

/// The rows must be in order.
fn report_overlaps(rows: &[TableRow], keys: &[TableKey], sheet: &Sheet, problems: &mut Problems) {
    for pair in rows.windows(2) {
        let place = |column| Place::Cell(sheet.grid.name.clone(), pair[1].sheet_row, column);
        let differs = |level: &usize| pair[0].keys[*level] != pair[1].keys[*level];
        let ends_apart =
            |level: &usize| pair[0].limit(*level).zip(pair[1].limit(*level)).is_some_and(|(one, other)| one != other);
        let Some(level) = (0..keys.len()).find(differs).or_else(|| (0..keys.len()).find(ends_apart)) else {
            let message = format!("this row has the same keys as row {}", pair[0].sheet_row + 1);
            problems.error(
                &place(sheet.headings[0].column),
                message,
                "keep one of them, or add a key column that tells them apart",
            );
            continue;
        };
        if pair[0].limit(level).zip(pair[1].keys[level].number()).is_some_and(|(limit, next)| limit > next) {
            let message =
                format!("this band of {} overlaps the one in row {}", keys[level].heading.text, pair[0].sheet_row + 1);
            problems.error(
                &place(keys[level].heading.column),
                message,
                "a band holds both its ends, so write 1-5 and 6-10",
            );
        }
    }
}
