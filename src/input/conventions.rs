//! All that reading a sheet needs to know of the rest of the valuation: what the user says in `Columns` and in the
//! settings for doubtful text, and which columns the model points have.

use super::cell::Cell;
use super::doubts::Currency;
use super::encoding::Legacy;
use super::files::Files;
use super::mappings::Mappings;
use super::published::prophet_files;
use super::sheet::Sheet;
use super::vocabulary::{Vocabulary, is_model_points};
use super::{COLUMNS, MODEL_POINTS, SETTINGS, value};
use crate::basis::choice::{Choice, DateOrder, DecimalMark};
use crate::basis::problem::{Place, Problems};
use crate::basis::{Parameter, name};

/// They act while the sheets are read, which is before any override does.
pub const READING_SETTINGS: [Parameter; 4] =
    [Parameter::DecimalMark, Parameter::DateOrder, Parameter::AgeBasis, Parameter::Encoding];

#[derive(Default)]
pub struct Conventions {
    pub decimal_mark: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
    pub legacy: Legacy,
    pub currency: Currency,
    pub mappings: Mappings,
    /// For a sheet that is to be written out again: its codes stay as they are, and so do the rows that are not in force.
    pub keeps_codes: bool,
    pub sheets: Vec<String>,
    /// The model points' columns under each of their names, with whether the first rows hold only numbers. `None` where
    /// they are not known before the tables are read.
    point_columns: Option<Vec<(String, bool)>>,
}

impl Conventions {
    pub fn read(files: &mut Files, problems: &mut Problems) -> Self {
        // The settings are read again with these known, and their faults are reported then.
        let (mut conventions, unheard) = (Self::default(), &mut Problems::default());
        conventions.mappings = mappings(files, unheard);
        let grid = files.grid(SETTINGS, unheard);
        if let Some(sheet) = grid.and_then(|grid| Sheet::read(grid, SETTINGS, &conventions, unheard)) {
            conventions.decimal_mark = chosen(&sheet, Parameter::DecimalMark);
            conventions.date_order = chosen(&sheet, Parameter::DateOrder);
            conventions.currency = Currency::new(typed(&sheet, Parameter::Currency).map_or("", Cell::text));
            files.legacy = chosen(&sheet, Parameter::Encoding).map_or(files.legacy, Legacy::given);
        }
        (conventions.mappings, conventions.legacy) = (mappings(files, problems), files.legacy);
        for name in files.unread().filter(|name| conventions.mappings.ignores(name)) {
            problems.understood(&Place::Sheet(name.clone()), "this is left out, as the Columns sheet says");
        }
        files.leave_out(|name| conventions.mappings.ignores(name));
        files.mark_all_percentages(conventions.mappings.has_fractions());
        conventions.sheets = files.names().map(String::from).collect();
        if prophet_files(&files.valuation).is_empty() {
            conventions.point_columns = Some(conventions.look_at_points(files));
        }
        conventions
    }

    fn look_at_points(&self, files: &mut Files) -> Vec<(String, bool)> {
        let mut columns = Vec::new();
        for name in files.unread().filter(|name| is_model_points(&name.sheet)).cloned().collect::<Vec<_>>() {
            let Some(sheet) = Sheet::read(files.start_of(&name), MODEL_POINTS, self, &mut Problems::default()) else {
                continue;
            };
            for heading in &sheet.headings {
                let mut cells = sheet.records().map(|row| row.get(heading.column));
                let is_numeric = cells.all(|cell| cell == Cell::Empty || cell.is_numeric());
                columns.extend([&heading.text, &heading.typed].map(|name| (name.clone(), is_numeric)));
            }
        }
        columns
    }

    /// Whether the model points have a column that a table's key of this name would look up, if that is known.
    pub fn is_point_column(&self, key: &str) -> Option<bool> {
        self.point_columns.as_ref().map(|_| self.columns_named(key).next().is_some())
    }

    /// Whether that column is known to hold words.
    pub fn holds_words(&self, key: &str) -> bool {
        self.columns_named(key).any(|column| !column.1)
    }

    fn columns_named(&self, key: &str) -> impl Iterator<Item = &(String, bool)> {
        let meant = Vocabulary::of(MODEL_POINTS).meaning(key).unwrap_or(key);
        self.point_columns
            .iter()
            .flatten()
            .filter(move |column| name::same(&column.0, key) || name::same(&column.0, meant))
    }

    /// What the `Columns` sheet says that a heading means.
    pub fn mapped(&self, sheet: &str, vocabulary: &Vocabulary, heading: &str) -> Option<&str> {
        self.mappings.meaning(sheet, vocabulary, heading)
    }
}

fn mappings(files: &mut Files, problems: &mut Problems) -> Mappings {
    let sheet = files.grid(COLUMNS, problems).and_then(|grid| Sheet::new(grid, problems));
    sheet.map(|sheet| Mappings::read(&sheet, problems)).unwrap_or_default()
}

fn typed(sheet: &Sheet, setting: Parameter) -> Option<Cell<'_>> {
    let (names, values) = (sheet.column("setting")?, sheet.column("value")?);
    let is_it = |cell: Cell| !cell.text().starts_with('#') && name::same(cell.text(), setting.name());
    Some(sheet.records().find(|row| is_it(row.get(names)))?.get(values))
}

fn chosen<C: Choice>(sheet: &Sheet, setting: Parameter) -> Option<C> {
    value::choice(setting.name(), C::WORDS, typed(sheet, setting)?).ok()?.choice()
}
