//! A grid read as a row of headings with records below it.

use super::cell::Cell;
use super::conventions::Conventions;
use super::grid::{Grid, GridRow};
use super::notation::{Marks, Role, settle_dates};
use super::unit::ColumnUnit;
use super::vocabulary::{BIRTH, Holds, ID, MATURITY, MONTHS_IN_FORCE, PRODUCT, Vocabulary};
use super::{doubts, header, margins, totals, translation, value_column};
use crate::basis::parameter::Kind;
use crate::basis::problem::{Place, Problems, Severity};
use crate::basis::{Parameter, name};

/// The heading, or the start of a name, by which the user leaves something out.
pub const IGNORE: &str = "ignore";
/// Columns for people to read, which the program leaves alone.
pub const REMARKS: [&str; 7] = [IGNORE, "help", "note", "notes", "comment", "comments", "description"];

pub struct Sheet {
    /// The records alone, in the places that they have in the file.
    pub grid: Grid,
    pub heading_row: u32,
    /// From left to right, but that a table's values come last.
    pub headings: Vec<Heading>,
    /// The headings of the columns that are left alone.
    pub remarks: Vec<Heading>,
    /// The titles and footnotes.
    pub around: Vec<(Place, String)>,
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub column: u32,
    /// What it is read as, after the `Columns` sheet and the synonyms.
    pub text: String,
    pub typed: String,
    /// What stands over it or to the left in the row above, which may name a group of columns.
    pub group: String,
    /// What the `Columns` sheet says that its numbers are in.
    pub units: Vec<ColumnUnit>,
    pub place: Place,
}

impl Heading {
    pub fn is_renamed(&self) -> bool {
        !name::same(&self.text, &self.typed)
    }
}

impl Sheet {
    /// As `read`, for a sheet that is known by its name and needs nothing that the user has said.
    pub fn new(grid: Grid, problems: &mut Problems) -> Option<Self> {
        let name = grid.name.clone();
        Self::read(grid, &name.sheet, &Conventions::default(), problems)
    }

    /// `kind` is the name of one of the known sheets, or any other for a table.
    pub fn read(mut grid: Grid, kind: &str, conventions: &Conventions, problems: &mut Problems) -> Option<Self> {
        let (words, place) = (Vocabulary::of(kind), Place::Sheet(grid.name.clone()));
        grid.report(|_, _| false, problems);
        let Some(mut header) = header::find(&grid, words, conventions, problems) else {
            problems.error(&place, "the sheet is empty", "start it with a row of headings");
            return None;
        };
        margins::titles(&grid, &header, words, problems);
        let skipped = margins::below(&grid, &header, words.holds, problems);
        let around = [std::mem::take(&mut grid.titles), margins::words_around(&grid, &header, &skipped)].concat();
        let is_skipped = |list: &[u32], at| list.binary_search(&at).is_ok();
        grid.retain(|row, column| {
            row > header.row && !is_skipped(&skipped.rows, row) && !is_skipped(&skipped.columns, column)
        });

        // A heading merged over two columns is one heading, if the second has nothing of its own.
        header.headings.dedup_by(|next, one| {
            let is_idle = |row: GridRow| [Cell::Empty, row.get(one.column)].contains(&row.get(next.column));
            (&next.typed, &next.group) == (&one.typed, &one.group) && grid.rows().all(is_idle)
        });
        header::rename(&mut header.headings, grid.name.label(), words, conventions, problems);
        let mut sheet = Self { grid, heading_row: header.row, headings: Vec::new(), remarks: Vec::new(), around };
        for heading in header.headings {
            let is_twin = |other: &Heading| {
                name::label(&other.text) == name::label(&heading.text)
                    && (words.holds != Holds::Table || other.group == heading.group)
            };
            if sheet.headings.iter().any(is_twin) {
                let message = format!("there are two columns headed \"{}\"", heading.text);
                problems.error(&heading.place, message, "remove or rename one");
            } else if REMARKS.iter().any(|remark| name::same(remark, &heading.text)) {
                sheet.remarks.push(heading);
            } else {
                sheet.headings.push(heading);
            }
        }
        if words.holds == Holds::Table {
            value_column::put_last(&mut sheet, conventions, problems);
        }
        let mappings = &conventions.mappings;
        translation::find_units(&mut sheet, words, mappings, problems);
        // Before the notation is settled, since a row that is not in force may hold anything.
        let has_codes = !conventions.keeps_codes && sheet.has_codes(words, conventions);
        if has_codes {
            sheet.drop_totals(words.holds, problems);
            translation::select_rows(&mut sheet, words, mappings, problems);
        }
        if !conventions.keeps_codes {
            translation::check_selection(&sheet, words, mappings, problems);
            translation::replace_codes(&mut sheet, words, mappings, problems);
        }
        sheet.settle(words.holds, conventions, problems);
        if !has_codes {
            sheet.drop_totals(words.holds, problems);
        }
        doubts::check(&sheet, words, conventions, problems);
        translation::convert_units(&mut sheet, problems);
        if !sheet.grid.placeholders.is_empty() {
            let rows: Vec<u32> = sheet.records().map(|row| row.index()).collect();
            let is_headed = |column| sheet.headings.iter().any(|heading| heading.column == column);
            sheet.grid.report(|row, column| rows.binary_search(&row).is_ok() && is_headed(column), problems);
        }
        Some(sheet)
    }

    fn has_codes(&self, words: &Vocabulary, conventions: &Conventions) -> bool {
        let mut all = self.headings.iter().chain(&self.remarks);
        all.any(|heading| !conventions.mappings.codes(self.grid.name.label(), words, heading).is_empty())
    }

    fn drop_totals(&mut self, holds: Holds, problems: &mut Problems) {
        let totals = totals::find(self, holds, problems);
        if !totals.is_empty() {
            self.grid.retain(|row, _| totals.binary_search(&row).is_err());
        }
    }

    /// Reads the dates and numbers that are written as text.
    fn settle(&mut self, holds: Holds, conventions: &Conventions, problems: &mut Problems) {
        let kind = |name: &str| Parameter::named(name).map(|parameter| parameter.spec().kind);
        let mut roles = vec![Role::Words; self.headings.iter().map(|it| it.column as usize + 1).max().unwrap_or(0)];
        for Heading { column, text, place, .. } in &self.headings {
            let is_among = |names: &[&str]| names.iter().any(|known| name::same(known, text));
            let is_date = match holds {
                Holds::Policies => kind(text) == Some(Kind::Date) || is_among(&[BIRTH, MATURITY]),
                Holds::Records => is_among(&["maturity"]),
                _ => false,
            };
            if is_date {
                settle_dates(&mut self.grid, |_, at| at == *column, conventions.date_order, place, problems);
            }
            roles[*column as usize] = match holds {
                Holds::Words => Role::Words,
                Holds::Parameters => Role::Number,
                _ if is_among(&[ID, PRODUCT, "name", "item", "path"]) => Role::Words,
                Holds::Policies if kind(text).is_none() && !is_among(&[MONTHS_IN_FORCE]) => Role::Label,
                Holds::Table
                    if self.headings.last().is_some_and(|last| last.column != *column) && self.is_own_key(*column) =>
                {
                    Role::Label
                }
                _ => Role::Number,
            };
        }
        // Where each row is a parameter, it is the row that says what its cells hold.
        let names = self.parameter_column().filter(|_| holds == Holds::Parameters);
        let named = names.into_iter().flat_map(|names| self.records().map(move |row| (row, names)));
        let rows: Vec<_> =
            named.map(|(row, names)| (row.place(names), row.index(), row.get(names).text().to_string())).collect();
        let mut worded = Vec::new();
        for (place, row, name) in rows {
            match kind(&name) {
                _ if name.starts_with('#') => worded.push(row),
                Some(Kind::Text) => worded.push(row),
                Some(Kind::Date) => {
                    let is_date = |at, column| at == row && roles.get(column as usize) == Some(&Role::Number);
                    settle_dates(&mut self.grid, is_date, conventions.date_order, &place, problems);
                }
                _ => {}
            }
        }
        let role = |row, column: u32| match worded.binary_search(&row) {
            Ok(_) => Role::Words,
            Err(_) => roles.get(column as usize).copied().unwrap_or(Role::Words),
        };
        Marks::default().settle(&mut self.grid, role, conventions.decimal_mark, problems);
    }

    /// Whether a table's column is headed like one of the user's own, and not like a parameter or a wide table's values.
    fn is_own_key(&self, column: u32) -> bool {
        let is_own = |it: &Heading| Parameter::named(&it.text).is_none() && !super::wide::is_across(&it.text);
        self.headings.iter().any(|heading| heading.column == column && is_own(heading))
    }

    /// The titles and footnotes that have a warning among those `found` in reading it.
    pub fn doubted(&self, found: &Problems) -> Vec<(Place, String)> {
        let is_doubted = |place: &Place| found.of(Severity::Warning).any(|warning| warning.place == *place);
        self.around.iter().filter(|words| is_doubted(&words.0)).cloned().collect()
    }

    pub fn place(&self) -> Place {
        Place::Sheet(self.grid.name.clone())
    }

    /// The rows below the headings that have something under one of them.
    pub fn records(&self) -> impl Iterator<Item = GridRow<'_>> + Clone {
        let is_headed = |column| self.headings.iter().any(|heading| heading.column == column);
        self.grid.rows().filter(move |row| row.cells().any(|(column, _)| is_headed(column)))
    }

    pub fn column(&self, heading: &str) -> Option<u32> {
        self.headings.iter().find(|known| name::same(&known.text, heading)).map(|heading| heading.column)
    }

    /// In a sheet whose rows are settings or parameters, the column of their names.
    pub fn parameter_column(&self) -> Option<u32> {
        self.column("setting").or(self.column("parameter"))
    }

    pub fn required(&self, heading: &str, problems: &mut Problems) -> Option<u32> {
        let column = self.column(heading);
        if column.is_none() {
            let near = self.headings.iter().find(|typed| name::misspelling_of(&typed.text, [heading]).is_some());
            let (place, help) = match (near, self.headings.first()) {
                (Some(near), _) => (near.place.clone(), format!("did you mean \"{heading}\"?")),
                (None, first) => (
                    first.map_or(self.place(), |first| first.place.clone()),
                    format!(
                        "add the heading {heading} to row {}, or map yours to it in a Columns sheet",
                        self.heading_row + 1
                    ),
                ),
            };
            problems.error(&place, format!("there is no column headed \"{heading}\""), help);
        }
        column
    }

    /// Reports every one that is missing, and not only the first.
    pub fn all_required<const N: usize>(&self, headings: [&str; N], problems: &mut Problems) -> Option<[u32; N]> {
        let columns = headings.map(|heading| self.required(heading, problems));
        (!columns.contains(&None)).then(|| columns.map(Option::unwrap_or_default))
    }

    /// Reports each column that is not among `known`.
    pub fn list_unused(&self, known: &[&str], problems: &mut Problems) {
        for heading in &self.headings {
            if !known.iter().any(|known| name::same(known, &heading.text)) {
                unused("column", &heading.text, known.iter().copied(), &heading.place, problems);
            }
        }
    }
}

/// Lists a sheet or column that nothing reads. One that is nearly a known name is an error.
pub fn unused<'a>(
    what: &str,
    typed: &str,
    known: impl Iterator<Item = &'a str> + Clone,
    place: &Place,
    problems: &mut Problems,
) {
    let misspelt = name::misspelling_of(typed, known.clone());
    match misspelt.filter(|meant| Parameter::spelt(meant).is_none_or(|meant| meant.spec().since.is_empty())) {
        Some(meant) => problems.error(
            place,
            format!("there is no {what} named \"{typed}\" that embedval reads"),
            format!("did you mean \"{meant}\"? If not, rename it so that it is less alike"),
        ),
        None => match misspelt.or(name::resemblance(typed, known)).filter(|_| what == "column") {
            Some(meant) => problems.warning(
                place,
                format!("the column \"{typed}\" is not used"),
                format!("if it holds {meant}, give it that heading"),
            ),
            None => problems.note(place, format!("the {what} \"{typed}\" is not used")),
        },
    }
}
