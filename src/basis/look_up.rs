//! A table's look-up as a spreadsheet does it. The engine finds the value, and only a recording shows this working.

use std::ops::Range;
use std::sync::LazyLock;

use super::Parameter;
use super::inputs::Value;
use super::parameter::is_blurred;
use super::policy::{Policy, When};
use super::table::{Found, Key, Table};
use crate::real::{Real, Row, TableCells};

/// Two keys of time are searched for as one number: the first times this, plus the second.
pub const KEY_SPAN: f64 = 10_000.0;
/// A longer run of rows, such as one for each policy, is not copied into the workbook to be searched.
pub const MOST_ROWS_SEARCHED: usize = 15_000;

/// A number that goes with a parameter and has a cell of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// From `*=` and `+=` overrides.
    Times,
    Plus,
    /// The keys of a look-up that is made once.
    Age,
    PolicyYear,
    CalendarYear,
}

impl Aspect {
    pub const ALL: [Self; 5] = [Self::Times, Self::Plus, Self::Age, Self::PolicyYear, Self::CalendarYear];

    fn word(self) -> &'static str {
        ["times", "plus", "age", "policy_year", "calendar_year"][self as usize]
    }

    /// As in `lapse_times`.
    pub fn name(self, parameter: Parameter) -> &'static str {
        static NAMES: LazyLock<Vec<[String; 5]>> = LazyLock::new(|| {
            Parameter::names().map(|name| Aspect::ALL.map(|aspect| format!("{name}_{}", aspect.word()))).collect()
        });
        &NAMES[parameter as usize][self as usize]
    }

    pub fn named(name: &str) -> Option<(Parameter, Self)> {
        Self::ALL.into_iter().find_map(|aspect| {
            let stem = name.strip_suffix(aspect.word())?.strip_suffix('_')?;
            Some((Parameter::spelt(stem)?, aspect))
        })
    }

    /// An override's number, which is no input of the audit workbook while it is `neutral`.
    pub(super) fn input<R: Real>(self, parameter: Parameter, value: f64, neutral: f64) -> R {
        if R::RECORDS && value != neutral { Row::Once.input(self.name(parameter), value) } else { R::from(value) }
    }
}

impl Found<'_> {
    /// The rows that agree with this one in the keys before `level`.
    fn block(&self, level: usize) -> Range<usize> {
        let (rows, own) = (&self.table.rows, &self.table.rows[self.row].keys[..level]);
        rows.partition_point(|row| row.keys[..level] < *own)..rows.partition_point(|row| row.keys[..level] <= *own)
    }

    fn cells<R: Real>(&self, column: usize, rows: Range<usize>, value: f64) -> R {
        R::table_cells(value, || TableCells { table: self.table.name.clone(), column, rows, used: self.row })
    }

    /// The cell itself, with no search.
    pub(super) fn entry<R: Real>(&self) -> R {
        self.cells(self.table.keys.len(), self.row..self.row + 1, self.value)
    }
}

impl Table {
    /// Where the last two keys are of time: each row's two as one number.
    pub fn joint_key(&self, row: usize) -> Option<f64> {
        let ([.., first, _], [.., major, minor]) = (&self.keys[..], &self.rows[row].keys[..]) else { return None };
        let minor = minor.number().filter(|minor| first.key.is_time() && (0.0..KEY_SPAN).contains(minor))?;
        Some(major.number()? * KEY_SPAN + minor)
    }
}

impl Policy<'_> {
    /// `INDEX` and `MATCH` by the last key, or the last two of time, among the rows that the other keys select.
    pub(super) fn searched<R: Real>(&self, parameter: Parameter, found: &Found, row: Row, when: When) -> R {
        if !R::RECORDS {
            return R::from(found.value);
        }
        let (table, count) = (found.table, found.table.keys.len());
        let is_joint = count > 1 && found.block(count - 2).all(|row| table.joint_key(row).is_some());
        let rows = found.block(count.saturating_sub(1 + usize::from(is_joint)));
        let key = |level: usize| self.key_cell::<R>(parameter, &table.keys[level].key, row, when);
        let Some(last) = count.checked_sub(1).filter(|_| (2..=MOST_ROWS_SEARCHED).contains(&rows.len())).and_then(key)
        else {
            return found.entry();
        };
        let column = |column| found.cells::<R>(column, rows.clone(), 0.0);
        let (wanted, keys) = match is_joint.then(|| key(count - 2)).flatten() {
            Some(first) => (R::function("LOOKUP", &[first, column(count - 2)], 0.0) * KEY_SPAN + last, count + 1),
            None => (last, count - 1),
        };
        let place = R::function("MATCH", &[wanted, column(keys), R::one()], 0.0);
        R::function("INDEX", &[column(count), place], found.value)
    }

    /// `None` for a key that is text, in which a spreadsheet would take `*` and `?` for wildcards.
    fn key_cell<R: Real>(&self, parameter: Parameter, key: &Key, row: Row, when: When) -> Option<R> {
        let (aspect, value) = match key {
            Key::Age => (Aspect::Age, when.age),
            Key::PolicyYear => (Aspect::PolicyYear, when.policy_year),
            Key::CalendarYear => (Aspect::CalendarYear, when.calendar_year),
            // A spreadsheet's search does not round, so a number at the very edge of a band is not searched for.
            Key::Parameter(own)
                if own.is_number()
                    && matches!(self.value(*own), Some(Value::Number(number)) if !is_blurred(number)) =>
            {
                return Some(self.fixed(*own));
            }
            _ => return None,
        };
        Some(row.fact(if row == Row::Once { aspect.name(parameter) } else { aspect.word() }, value as f64))
    }

    /// For a recording, the rows by moneyness, if there are two or more and none names another table.
    pub fn moneyness_rows<R: Real>(&self, parameter: Parameter, when: When) -> Option<MoneynessRows<R>> {
        let Some(Value::Table(table)) = R::RECORDS.then(|| self.value(parameter)).flatten() else { return None };
        let points = table.by_moneyness(&|key, numeric| self.key(key, numeric, when)).ok()?;
        let (first, count) = points.first().map(|point| (&point.1, point.1.table.keys.len()))?;
        if points.len() < 2 || first.table.keys.last()?.key != Key::Moneyness {
            return None;
        }
        let rows = first.block(count - 1);
        if !points.iter().all(|point| std::ptr::eq(point.1.table, first.table)) || rows.len() != points.len() {
            return None;
        }
        // Every row counts as used.
        points.iter().for_each(|point| _ = point.1.entry::<R>());
        Some(MoneynessRows {
            keys: first.cells(count - 1, rows.clone(), 0.0),
            values: first.cells(count, rows, 0.0),
            points: points.iter().map(|point| (point.0, point.1.value)).collect(),
            adjustment: self.adjustment(parameter),
        })
    }
}

pub struct MoneynessRows<S> {
    keys: S,
    values: S,
    points: Vec<(f64, f64)>,
    adjustment: [S; 2],
}

impl<S: Real> MoneynessRows<S> {
    /// Straight between the two rows around `moneyness`. `names` are those of the first row's place, of the two rows'
    /// keys, of their values, and of the second row's weight.
    pub fn at<R: Real + From<S>>(&self, row: Row, names: [&'static str; 6], moneyness: R) -> R {
        let (keys, values, [times, plus]) = (R::from(self.keys), R::from(self.values), self.adjustment.map(R::from));
        let within = moneyness.at_least(R::function("MIN", &[keys], self.points[0].0));
        let found = self.points.partition_point(|point| point.0 <= within.first());
        let place = R::function("MATCH", &[within, keys, R::one()], found as f64);
        let place = row.named(names[0], place.at_most((self.points.len() - 1) as f64));
        let end = |next: usize| {
            let ((key, value), place) = (self.points[place.first() as usize - 1 + next], place + next as f64);
            let value = R::function("INDEX", &[values, place], value) * times + plus;
            (row.named(names[1 + next], R::function("INDEX", &[keys, place], key)), row.named(names[3 + next], value))
        };
        let ((from, low), (to, high)) = (end(0), end(1));
        low + (high - low) * row.named(names[5], ((moneyness - from) / (to - from)).at_least(0.0).at_most(1.0))
    }
}
