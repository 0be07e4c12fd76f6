//! What is wrong with an input, where it is, and what to do about it.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// A sheet of a workbook, or a CSV file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SheetName {
    pub file: String,
    pub sheet: String,
}

impl SheetName {
    /// Whether it is an XML or Prophet file, which has lines and no sheet.
    pub fn has_lines(&self) -> bool {
        self.sheet.is_empty()
    }

    /// What the user knows it by: the sheet's name, or the file's where it has no sheets.
    pub fn label(&self) -> &str {
        if self.has_lines() { self.file.rsplit(['/', '\\']).next().unwrap_or_default() } else { &self.sheet }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    File(String),
    Sheet(Arc<SheetName>),
    /// The row and the column count from 0.
    Cell(Arc<SheetName>, u32, u32),
    /// The text of an override given on the command line.
    Override(String),
}

impl Place {
    pub fn file(path: &Path) -> Self {
        Self::File(path.display().to_string())
    }
}

/// For the terminal, which a cell's own line breaks and escape codes must not reach.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn column_letters(column: u32) -> String {
    let before = if column >= 26 { column_letters(column / 26 - 1) } else { String::new() };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(file) => write!(f, "{file}"),
            Self::Sheet(name) if name.has_lines() => write!(f, "{}", name.file),
            Self::Cell(name, row, 0) if name.has_lines() => write!(f, "{}, line {}", name.file, row + 1),
            Self::Cell(name, row, column) if name.has_lines() => {
                write!(f, "{}, line {}, field {}", name.file, row + 1, column + 1)
            }
            Self::Sheet(name) => write!(f, "{}, sheet \"{}\"", name.file, name.sheet),
            Self::Cell(name, row, column) => {
                write!(f, "{}, cell {}{}", Self::Sheet(name.clone()), column_letters(*column), row + 1)
            }
            Self::Override(text) => write!(f, "--set {text}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    /// How a file was read, where something was skipped or inferred. `check` prints these.
    Understood,
    /// Something that `check` lists, such as an unused sheet.
    Note,
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub severity: Severity,
    pub place: Place,
    pub message: String,
    pub help: String,
}

/// What is wrong and what to do, from code that does not know the place.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub message: String,
    pub help: String,
}

impl Fault {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into() }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let severity = match self.severity {
            Severity::Understood => "read",
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        write!(f, "{}", one_line(&format!("{severity}: {}: {}", self.place, self.message)))?;
        if self.help.is_empty() { Ok(()) } else { write!(f, "\n  help: {}", one_line(&self.help)) }
    }
}

/// A way of reading that has been corrected, so that an earlier version took the same file to mean something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rereading {
    Encoding,
    UltimateAges,
    SelectionFactors,
    BandEdges,
}

/// Every problem found, each once, in the order found.
#[derive(Clone, Debug, Default)]
pub struct Problems {
    list: Vec<Problem>,
    seen: HashSet<Problem>,
    pub rereadings: BTreeSet<Rereading>,
}

impl Problems {
    pub fn add(&mut self, severity: Severity, place: &Place, message: impl Into<String>, help: impl Into<String>) {
        let problem = Problem { severity, place: place.clone(), message: message.into(), help: help.into() };
        if self.seen.insert(problem.clone()) {
            self.list.push(problem);
        }
    }

    pub fn error(&mut self, place: &Place, message: impl Into<String>, help: impl Into<String>) {
        self.add(Severity::Error, place, message, help);
    }

    pub fn warning(&mut self, place: &Place, message: impl Into<String>, help: impl Into<String>) {
        self.add(Severity::Warning, place, message, help);
    }

    pub fn note(&mut self, place: &Place, message: impl Into<String>) {
        self.add(Severity::Note, place, message, "");
    }

    /// Records what was skipped or inferred in reading a file, a sheet or a cell.
    pub fn understood(&mut self, place: &Place, message: impl Into<String>) {
        self.add(Severity::Understood, place, message, "");
    }

    /// The value, or `None` with the fault noted as an error at `place`.
    pub fn accept<T>(&mut self, result: Result<T, Fault>, place: impl FnOnce() -> Place) -> Option<T> {
        result.map_err(|fault| self.error(&place(), fault.message, fault.help)).ok()
    }

    pub fn extend(&mut self, other: Self) {
        self.rereadings.extend(other.rereadings);
        for problem in other.list {
            self.add(problem.severity, &problem.place, problem.message, problem.help);
        }
    }

    /// Reports the errors of another valuation at the `place` that names it.
    pub fn relay(&mut self, other: &Self, place: &Place, context: &str) {
        self.rereadings.extend(&other.rereadings);
        for error in other.of(Severity::Error) {
            self.error(place, format!("{context}: {}: {}", error.place, error.message), &error.help);
        }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Those found after the first `count`.
    pub fn since(&self, count: usize) -> Self {
        Self { list: self.list[count..].to_vec(), ..Self::default() }
    }

    /// Makes one error of `least` or more that have one cause, among those found after the first `known` problems.
    /// Cells of one column that need the same remedy have one cause.
    pub fn gather(&mut self, known: usize, least: usize) {
        self.gather_those(known, least, |_| true);
    }

    pub fn gather_those(&mut self, known: usize, least: usize, is_among: impl Fn(&Problem) -> bool) {
        const MOST_NAMED: usize = 5;
        let mut causes: HashMap<_, Vec<(usize, u32)>> = HashMap::new();
        for (index, problem) in self.list.iter().enumerate().skip(known).filter(|(_, problem)| is_among(problem)) {
            if let (Severity::Error, Place::Cell(sheet, row, column)) = (problem.severity, &problem.place) {
                let remedy = problem.help.replace(|c: char| c.is_ascii_digit() || c == '.', "");
                causes.entry((sheet.clone(), *column, remedy)).or_default().push((index, *row));
            }
        }
        let mut is_kept = vec![true; self.list.len()];
        for errors in causes.into_values() {
            let rows: BTreeSet<u32> =
                errors.iter().map(|error| error.1 + 1).filter(|row| *row != errors[0].1 + 1).collect();
            if rows.len() + 1 < least {
                continue;
            }
            errors[1..].iter().for_each(|error| is_kept[error.0] = false);
            let named: Vec<String> = rows.iter().take(MOST_NAMED).map(u32::to_string).collect();
            let (named, more) = (named.join(", "), rows.len().saturating_sub(MOST_NAMED));
            self.list[errors[0].0].message += &match (rows.len(), more) {
                (1, _) => format!("; likewise in row {named}"),
                (_, 0) => format!("; likewise in rows {named}"),
                _ => format!("; likewise in rows {named} and {more} more"),
            };
        }
        let mut is_kept = is_kept.into_iter();
        self.list.retain(|_| is_kept.next() == Some(true));
    }

    pub fn has_errors(&self) -> bool {
        self.of(Severity::Error).next().is_some()
    }

    pub fn of(&self, severity: Severity) -> impl Iterator<Item = &Problem> {
        self.list.iter().filter(move |problem| problem.severity == severity)
    }
}

impl fmt::Display for Problems {
    /// Warnings, then errors, so that the errors are what stays on the screen.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A wrong column in a million rows needs no million messages.
        const MOST_SHOWN: usize = 1000;
        for (severity, plural) in [(Severity::Warning, "warnings"), (Severity::Error, "errors")] {
            self.of(severity).take(MOST_SHOWN).try_for_each(|problem| writeln!(f, "{problem}"))?;
            if let more @ 1.. = self.of(severity).skip(MOST_SHOWN).count() {
                writeln!(f, "and {more} more {plural}")?;
            }
        }
        Ok(())
    }
}
