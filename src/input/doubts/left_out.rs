//! Files and sheets that seem to hold model points or assumptions, but are not read.

use std::path::Path;
use std::sync::Arc;

use super::hints;
use super::own_columns::takes_default;
use crate::basis::manifest::is_litter;
use crate::basis::model_points::ModelPoints;
use crate::basis::parameter::Level;
use crate::basis::problem::{Place, SheetName};
use crate::basis::{Parameter, Product, name};
use crate::input::content::Content;
use crate::input::grid::{Grid, GridRow};
use crate::input::published::prophet_files;
use crate::input::sheet::{IGNORE, unused};
use crate::input::vocabulary::{BIRTH, ID, MONTHS_IN_FORCE, Vocabulary};
use crate::input::workbook::Workbook;
use crate::input::{KNOWN_SHEETS, Location, MODEL_POINTS, Reader, delimited, files, limits};

/// Documents, scripts and backups, which may be named after the model points and hold none that count.
const NO_DATA: [&str; 17] = [
    "pdf", "doc", "docx", "odt", "rtf", "pptx", "md", "html", "msg", "png", "jpg", "py", "r", "sql", "log", "bak",
    "tmp",
];
const TO_IGNORE: &str =
    "to leave it out, start its name with \"ignore\", or name it in a Columns sheet with means ignore";
const UNREAD: &str = "this has the headings of model points, but is not read";

fn is_ignored(name: &str) -> bool {
    name::fold(name).starts_with(IGNORE)
}

fn speaks_of_points(name: &str) -> bool {
    name::fold(name).contains("modelpoint") && !is_ignored(name)
}

impl Reader<'_> {
    /// Lists whatever nothing has read.
    pub(in crate::input) fn check_unread(&mut self, products: &[Product], points: Option<&ModelPoints>) {
        for name in self.files.unread().cloned().collect::<Vec<_>>() {
            if !self.may_hold_points(&name)
                && !points.is_some_and(|points| self.may_be_assumption(&name, products, points))
            {
                unused("sheet", &name.sheet, KNOWN_SHEETS.iter().copied(), &Place::Sheet(name.clone()), self.problems);
            }
        }
        self.check_other_files();
    }

    /// Whether a row has several of the model points' headings, one of which no table would have.
    fn has_point_headings(&self, grid: &Grid) -> bool {
        let words = Vocabulary::of(MODEL_POINTS);
        let has_them = |row: GridRow| {
            let meaning = |text| words.meaning(self.conventions.mapped(MODEL_POINTS, words, text).unwrap_or(text));
            // A file of fixed widths has all its headings in one cell.
            let is_fixed = row.cells().count() == 1;
            let texts = row.cells().take(500).flat_map(|(_, cell)| cell.text().split(move |c| is_fixed && c == ' '));
            let known: Vec<&str> = texts.filter(|text| !text.is_empty()).filter_map(meaning).collect();
            let has = |names: &[&str]| known.iter().any(|heading| names.contains(heading));
            let has_amount = has(&["sum_assured", "premium", "annual_premium", "account_value"]);
            known.len() >= 4 - usize::from(has_amount) && has(&[ID, "issue_date", BIRTH, MONTHS_IN_FORCE])
        };
        grid.rows().take(100).any(has_them)
    }

    /// Reports a sheet that nothing has read if policies may be lost with it, and says whether it did.
    fn may_hold_points(&mut self, sheet: &Arc<SheetName>) -> bool {
        let place = Place::Sheet(sheet.clone());
        let help = format!("if its policies count, start its name with \"{MODEL_POINTS}\"; {TO_IGNORE}");
        // A misspelling gets a better hint.
        if is_ignored(&sheet.sheet)
            || is_ignored(&sheet.file)
            || name::misspelling_of(&sheet.sheet, [MODEL_POINTS]).is_some()
        {
            return false;
        }
        if speaks_of_points(&sheet.sheet) || speaks_of_points(&sheet.file) && self.files.is_first_of_unread(sheet) {
            self.problems.error(&place, "this seems to hold model points, but is not read", help);
            return true;
        }
        let start = self.files.start_of(sheet);
        self.has_point_headings(&start).then(|| self.problems.warning(&place, UNREAD, help)).is_some()
    }

    /// Warns of a table that is named like a parameter which no product gives, and says whether it did.
    fn may_be_assumption(&mut self, sheet: &Arc<SheetName>, products: &[Product], points: &ModelPoints) -> bool {
        let is_idle = |parameter: &Parameter| {
            let is_given = products.iter().any(|product| product.inputs.is_given(*parameter))
                || points.column_of(*parameter).is_some();
            parameter.spec().level == Level::Varying && !is_given && takes_default(points, *parameter, products)
        };
        let meant = Parameter::named(&sheet.sheet).into_iter().chain(hints::for_name(&sheet.sheet)).find(is_idle);
        let is_known = name::misspelling_of(&sheet.sheet, KNOWN_SHEETS.iter().copied()).is_some();
        let Some(name) =
            meant.filter(|_| !is_known && !is_ignored(&sheet.sheet) && !is_ignored(&sheet.file)).map(Parameter::name)
        else {
            return false;
        };
        let message = format!("the sheet \"{}\" is not used, and no product gives {name}", sheet.sheet);
        let help = format!("if it holds {name}, type its name in that row of Products; {TO_IGNORE}");
        self.problems.warning(&Place::Sheet(sheet.clone()), message, help);
        true
    }

    /// Reports the folder's files that are named or headed like model points, and are in no format that is read.
    fn check_other_files(&mut self) {
        let folder = &self.files.valuation;
        let (listed, prophet) = (folder.is_folder().then(|| folder.list().ok()).flatten(), prophet_files(folder));
        for file in listed.iter().flatten().filter(|file| !file.is_folder()) {
            let name = Arc::new(SheetName { file: file.name(), sheet: String::new() });
            let extension = files::extension(Path::new(&name.file));
            let is_read =
                files::is_delimited(&extension) || files::is_workbook(file.path()) || prophet.contains(&name.file);
            let is_idle = is_litter(&name.file)
                || name.file.starts_with('.')
                || name.file.ends_with('~')
                || is_ignored(&name.file);
            if is_read || is_idle || file.was_read() || self.conventions.mappings.ignores(&name) {
                continue;
            }
            let (place, is_document) = (Place::File(file.name()), NO_DATA.contains(&extension.as_str()));
            let help = format!(
                "if its policies count, save it as .csv or .xlsx, with a name that starts \"{MODEL_POINTS}\"; {TO_IGNORE}"
            );
            if speaks_of_points(&name.file) && !is_document {
                self.problems.error(&place, "this seems to hold model points, but is not read", help);
            } else if (!is_document || extension == "html") && self.starts_as_points(file, name) {
                self.problems.warning(&place, UNREAD, help);
            }
        }
    }

    /// If it does, what was looked at goes into the copy of the inputs.
    fn starts_as_points(&self, file: &Location, name: Arc<SheetName>) -> bool {
        let Ok(start) = file.start() else { return false };
        if !Content::of(&start).has_sheets() {
            let has_them = self.has_point_headings(&delimited::start(name, &start, self.files.legacy));
            return has_them.then(|| file.keep_start(&start)).is_some();
        }
        let bytes = file.size().is_ok_and(|size| size <= limits::ALWAYS_LOADED).then(|| file.unkept().read().ok());
        let Some(mut workbook) = bytes.flatten().and_then(|bytes| Workbook::open(bytes).ok()) else { return false };
        let mut sheets = workbook.sheet_names().into_iter();
        let has_them =
            |sheet| self.has_point_headings(&workbook.start(Arc::new(SheetName { file: file.name(), sheet })));
        sheets.any(has_them) && file.read().is_ok()
    }
}
