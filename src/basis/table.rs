//! A table of values by any keys, and the look-up of one value in it.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::Parameter;
use super::problem::{Place, SheetName};

#[derive(Debug)]
pub struct Table {
    pub name: String,
    pub sheet: Arc<SheetName>,
    /// In the order of look-up: text keys, then the policy's own numbers, then time, then moneyness.
    pub keys: Vec<KeyColumn>,
    /// Sorted by their keys, no two alike.
    pub rows: Vec<TableRow>,
}

#[derive(Clone, Debug)]
pub struct KeyColumn {
    pub key: Key,
    pub heading: String,
    pub place: Place,
    pub numbers: Numbers,
}

/// What a key's numbers stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    /// Each starts a band, as ages, years and amounts do.
    Bands,
    /// Each must be matched exactly, as a sex or a class must.
    Codes,
    /// Nothing says which. They are read as bands.
    Unclear,
    /// The same, but they are large enough to be amounts.
    LikelyBands,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Key {
    Age,
    PolicyYear,
    CalendarYear,
    /// The guaranteed amount over the account. It is interpolated, and always a table's last key.
    Moneyness,
    Product,
    PolicyId,
    Parameter(Parameter),
    /// Another column of the model points, by its folded name.
    Column(String),
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum KeyValue {
    Number(f64),
    /// In lower case.
    Text(Arc<str>),
}

#[derive(Debug)]
pub struct TableRow {
    pub keys: Vec<KeyValue>,
    /// For each key, the least number beyond a band that is written with its end, as `2-6` and `65+` are. Otherwise NaN.
    /// Empty in a table with no such band.
    pub limits: Vec<f64>,
    pub entry: Entry,
    /// Where the value stands.
    pub sheet_row: u32,
    pub sheet_column: u32,
}

#[derive(Debug, PartialEq)]
pub enum Entry {
    Number(f64),
    Table(Arc<Table>),
}

pub struct Found<'a> {
    pub table: &'a Table,
    pub row: usize,
    pub value: f64,
    /// The age or duration asked for lies beyond the table's last.
    pub past_end: bool,
}

/// The rows of a table, or of one that it names, that a policy's fixed keys select. Only time is left to look up.
pub struct Narrowed {
    table: Arc<Table>,
    from: Selection,
}

/// The rows that the first `levels` keys select.
#[derive(Clone)]
struct Selection {
    levels: usize,
    rows: Range<usize>,
    past_last_age: bool,
}

/// A key that the table does not cover.
pub struct Miss<'a> {
    pub table: &'a Table,
    pub column: &'a KeyColumn,
    /// `None` where the policy has no value for the key, or text where the table has numbers.
    pub wanted: Option<KeyValue>,
    /// The first of the rows that were searched.
    pub row: usize,
}

impl Narrowed {
    /// The same as [`Table::look_up`] on the whole table.
    pub fn look_up(&self, key: &impl Fn(&Key, bool) -> Option<KeyValue>) -> Result<Found<'_>, Miss<'_>> {
        let (rows, past_end) = self.table.select_from(self.from.clone(), self.table.keys.len(), key)?;
        self.table.found(rows.start, past_end, key)
    }
}

impl Key {
    pub fn is_time(&self) -> bool {
        matches!(self, Self::Age | Self::PolicyYear | Self::CalendarYear)
    }
}

impl TableRow {
    pub fn limit(&self, level: usize) -> Option<f64> {
        self.limits.get(level).copied().filter(|limit| !limit.is_nan())
    }
}

impl KeyValue {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

impl fmt::Display for KeyValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "\"{text}\""),
        }
    }
}

/// Tables are equal when they give the same values, wherever they were read from.
impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.keys.iter().map(|column| &column.key).eq(other.keys.iter().map(|column| &column.key))
            && self.rows.iter().map(|row| (&row.keys, &row.entry)).eq(other.rows.iter().map(|r| (&r.keys, &r.entry)))
    }
}

impl Table {
    pub fn place(&self, row: usize) -> Place {
        Place::Cell(self.sheet.clone(), self.rows[row].sheet_row, self.rows[row].sheet_column)
    }

    /// This table and, once each, those that its values name.
    pub fn with_nested(self: &Arc<Self>) -> Vec<Arc<Self>> {
        let mut tables = vec![self.clone()];
        let mut next = 0;
        while let Some(table) = tables.get(next).cloned() {
            for row in &table.rows {
                if let Entry::Table(inner) = &row.entry
                    && !tables.iter().any(|seen| Arc::ptr_eq(seen, inner))
                {
                    tables.push(inner.clone());
                }
            }
            next += 1;
        }
        tables
    }

    /// Of `rows`, which agree in the keys before `level`, those that `wanted` selects.
    fn narrow(&self, rows: Range<usize>, level: usize, wanted: &KeyValue) -> Option<Range<usize>> {
        let candidates = &self.rows[rows.clone()];
        if let (KeyValue::Number(wanted), KeyValue::Number(first)) = (wanted, &candidates[0].keys[level])
            && level + 1 == self.keys.len()
        {
            // Ages and years mostly go up one at a time, so the row can be counted to.
            let guess = ((wanted - first) as usize).min(candidates.len() - 1);
            let is_reached = |row: &TableRow| row.keys[level].number().is_some_and(|key| key <= *wanted);
            if is_reached(&candidates[guess]) && !candidates.get(guess + 1).is_some_and(is_reached) {
                return Some(rows.start + guess..rows.start + guess + 1);
            }
        }
        let end = candidates.partition_point(|row| row.keys[level].partial_cmp(wanted) != Some(Ordering::Greater));
        let key = &candidates[end.checked_sub(1)?].keys[level];
        let start = candidates[..end].partition_point(|row| row.keys[level] < *key);
        (key.number().is_some() || key == wanted).then_some(rows.start + start..rows.start + end)
    }

    /// Whether the last row at or below `wanted` reaches it.
    #[inline]
    fn covers(&self, row: usize, level: usize, wanted: &KeyValue) -> bool {
        let row = &self.rows[row];
        match row.limit(level).zip(wanted.number()) {
            Some((limit, wanted)) => wanted < limit,
            None => self.keys[level].numbers != Numbers::Codes || row.keys[level] == *wanted,
        }
    }

    /// A band's key takes the last row at or below it; a code or a text key must match. `key` is told which of the two a
    /// column is.
    pub fn look_up(&self, key: &impl Fn(&Key, bool) -> Option<KeyValue>) -> Result<Found<'_>, Miss<'_>> {
        let (rows, past_end) = self.select(self.keys.len(), key)?;
        self.found(rows.start, past_end, key)
    }

    /// Looks up the keys that come before time. `None` where one of them misses.
    pub fn narrowed(self: &Arc<Self>, key: &impl Fn(&Key, bool) -> Option<KeyValue>) -> Option<Narrowed> {
        let levels = self.keys.iter().take_while(|column| !column.key.is_time()).count();
        let (rows, past_last_age) = self.select(levels, key).ok()?;
        match &self.rows[rows.start].entry {
            Entry::Table(inner) if levels == self.keys.len() => inner.narrowed(key),
            _ => Some(Narrowed { table: self.clone(), from: Selection { levels, rows, past_last_age } }),
        }
    }

    /// The value at each moneyness that the other keys select, in rising order. With no such key there is one.
    pub fn by_moneyness(
        &self,
        key: &impl Fn(&Key, bool) -> Option<KeyValue>,
    ) -> Result<Vec<(f64, Found<'_>)>, Miss<'_>> {
        let levels = self.keys.iter().take_while(|column| column.key != Key::Moneyness).count();
        let (rows, past_end) = self.select(levels, key)?;
        if levels == self.keys.len()
            && let Entry::Table(inner) = &self.rows[rows.start].entry
        {
            return inner.by_moneyness(key);
        }
        let moneyness = |row: usize| self.rows[row].keys.get(levels).and_then(KeyValue::number).unwrap_or_default();
        rows.map(|row| Ok((moneyness(row), self.found(row, past_end, key)?))).collect()
    }

    fn found(
        &self,
        row: usize,
        past_end: bool,
        key: &impl Fn(&Key, bool) -> Option<KeyValue>,
    ) -> Result<Found<'_>, Miss<'_>> {
        match &self.rows[row].entry {
            Entry::Table(inner) => inner.look_up(key),
            Entry::Number(value) => Ok(Found { table: self, row, value: *value, past_end }),
        }
    }

    /// The rows that the first `levels` keys select, and whether they were asked for beyond the table's end.
    fn select(
        &self,
        levels: usize,
        key: &impl Fn(&Key, bool) -> Option<KeyValue>,
    ) -> Result<(Range<usize>, bool), Miss<'_>> {
        self.select_from(Selection { levels: 0, rows: 0..self.rows.len(), past_last_age: false }, levels, key)
    }

    fn select_from(
        &self,
        from: Selection,
        levels: usize,
        key: &impl Fn(&Key, bool) -> Option<KeyValue>,
    ) -> Result<(Range<usize>, bool), Miss<'_>> {
        let (mut rows, mut past_last_age, mut past_last_year) = (from.rows, from.past_last_age, false);
        for (level, column) in self.keys.iter().enumerate().take(levels).skip(from.levels) {
            let last = &self.rows[rows.end - 1].keys[level];
            let wanted = key(&column.key, last.number().is_some());
            let narrowed = wanted.as_ref().and_then(|wanted| {
                self.narrow(rows.clone(), level, wanted).filter(|found| self.covers(found.start, level, wanted))
            });
            let is_past = wanted.as_ref().is_some_and(|wanted| wanted > last);
            rows = narrowed.ok_or(Miss { table: self, column, wanted, row: rows.start })?;
            let is_past = is_past && self.rows[rows.start].limit(level).is_none();
            match column.key {
                Key::Age | Key::Parameter(Parameter::IssueAge) => past_last_age |= is_past,
                Key::PolicyYear => past_last_year = is_past,
                _ => {}
            }
        }
        // With attained age as a key, the last policy year is the ultimate rate, and goes on for good.
        Ok((rows, past_last_age || past_last_year && self.keys.iter().all(|column| column.key != Key::Age)))
    }
}
