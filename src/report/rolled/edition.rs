//! A valuation's files while they are being changed. One that does not change is copied byte for byte.

use std::path::Path;
use std::sync::Arc;

use super::{NextPeriod, OF_ONE_PERIOD};
use crate::basis::problem::{Fault, Place, Problems, SheetName};
use crate::basis::{Basis, Parameter as P, name};
use crate::input::{self, Dialect, Original, SETTINGS, Tidied};
use crate::report::input_book::{Book, Sheet, copy, may_change};

pub struct Edition {
    files: Vec<File>,
    changes: Vec<String>,
    has_units: bool,
}

struct File {
    name: String,
    /// `None` for a workbook.
    dialect: Option<Dialect>,
    /// As it was read. Empty for a new file.
    bytes: Arc<[u8]>,
    /// Empty where none of them may change.
    sheets: Vec<Sheet>,
    /// For each sheet that may change, by its name.
    tidied: Vec<(String, Tidied)>,
    is_changed: bool,
    /// What is lost if it is written again.
    losses: Problems,
}

impl Edition {
    /// `curve_file` is the one that the curve is read from.
    pub fn open(valuation: &Path, curve_file: Option<&str>, problems: &mut Problems) -> Option<Self> {
        let mut edition = Self { files: Vec::new(), changes: Vec::new(), has_units: false };
        for mut original in input::originals(valuation, problems)? {
            edition.has_units = original.has_fraction_units();
            let is_dated = |sheet: &String| OF_ONE_PERIOD.iter().any(|known| name::same(sheet, known));
            let may_change = original.sheets.iter().any(|sheet| may_change(sheet) || is_dated(sheet));
            if original.has_eiopa_curves() && !may_change && curve_file != Some(&original.name) {
                edition.say(&original.name, "left out, because it holds EIOPA's curves of an earlier date.");
                continue;
            }
            let (mut sheets, mut tidied, mut losses) = (Vec::new(), Vec::new(), Problems::default());
            for sheet in if may_change { original.sheets.clone() } else { Vec::new() } {
                let name = Arc::new(SheetName { file: original.name.clone(), sheet });
                let (sheet, how) = problems.accept(copy(&mut original, &name, &mut losses), || Place::Sheet(name))?;
                tidied.push((sheet.name.clone(), how));
                sheets.push(sheet);
            }
            let (dialect, Original { name, bytes, .. }) = (original.dialect(), original);
            edition.files.push(File { name, dialect, bytes, sheets, tidied, is_changed: false, losses });
        }
        Some(edition)
    }

    pub fn say(&mut self, subject: &str, change: impl AsRef<str>) {
        self.changes.push(format!("{subject}: {}", change.as_ref()));
    }

    fn find(&self, sheet: &str) -> Option<(usize, usize)> {
        let within = |file: &File| file.sheets.iter().position(|known| name::same(&known.name, sheet));
        self.files.iter().enumerate().find_map(|(index, file)| Some((index, within(file)?)))
    }

    pub fn sheet(&self, name: &str) -> Option<&Sheet> {
        self.find(name).map(|(file, sheet)| &self.files[file].sheets[sheet])
    }

    pub fn edit(&mut self, name: &str) -> Option<&mut Sheet> {
        let (file, sheet) = self.find(name)?;
        self.files[file].is_changed = true;
        Some(&mut self.files[file].sheets[sheet])
    }

    /// One file's sheet, though others may have the same name.
    pub fn edit_in_file(&mut self, name: &SheetName) -> Option<&mut Sheet> {
        let file = self.files.iter_mut().find(|file| file.name == name.file)?;
        file.is_changed = true;
        file.sheets.iter_mut().find(|sheet| sheet.name == name.sheet)
    }

    /// Replaces the sheet of its name. A new one goes beside the settings, in their format.
    pub fn put(&mut self, sheet: Sheet) {
        if let Some(old) = self.edit(&sheet.name) {
            old.rows = sheet.rows;
        } else if let Some((home, _)) = self.find(SETTINGS).filter(|(home, _)| self.files[*home].dialect.is_none()) {
            self.files[home].sheets.push(sheet);
            self.files[home].is_changed = true;
        } else {
            let (name, bytes, losses) = (format!("{}.csv", sheet.name), Arc::default(), Problems::default());
            self.files.push(File {
                name,
                dialect: Some(Dialect::PLAIN),
                bytes,
                sheets: vec![sheet],
                tidied: Vec::new(),
                is_changed: true,
                losses,
            });
        }
    }

    /// Whether there was such a sheet.
    pub fn remove(&mut self, name: &str) -> bool {
        let Some((file, sheet)) = self.find(name) else { return false };
        self.files[file].sheets.remove(sheet);
        self.files[file].is_changed = true;
        if self.files[file].sheets.is_empty() {
            self.files.remove(file);
        }
        true
    }

    pub fn finish(mut self, basis: &Basis, problems: &mut Problems) -> Option<NextPeriod> {
        let mut files = Vec::new();
        for mut file in std::mem::take(&mut self.files) {
            if !file.is_changed {
                files.push((file.name.into(), file.bytes));
                continue;
            }
            problems.extend(file.losses);
            if file.dialect.is_none() {
                file.sheets.iter_mut().for_each(|sheet| sheet.dress(self.has_units));
            }
            for (name, tidied) in &file.tidied {
                let Some(sheet) = file.sheets.iter_mut().find(|sheet| sheet.name == *name) else { continue };
                let is_new = |typed: &str| {
                    sheet.column(typed).is_some() && !tidied.headings.iter().any(|it| name::same(&it.0, typed))
                };
                if let Some((read, typed)) = tidied.headings.iter().find(|heading| is_new(&heading.1)) {
                    let message =
                        format!("\"{name}\" needs a new column {typed}, which the Columns sheet would read as {read}");
                    problems.error(
                        &Place::File(file.name.clone()),
                        message,
                        "give your own column of that name another heading",
                    );
                    return None;
                }
                sheet.restore(tidied);
                if tidied.has_lost_cells {
                    self.say(name, "its titles, totals and other cells around the records are left out.");
                }
            }
            let bytes = if let Some(dialect) = file.dialect {
                file.sheets[0].to_csv(dialect)
            } else {
                let mut change = "laid out afresh, with any formulas as their values".to_string();
                let old = file.name.clone();
                if let Some((stem, _)) = old.rsplit_once('.').filter(|name| !name.1.eq_ignore_ascii_case("xlsx")) {
                    file.name = format!("{stem}.xlsx");
                    change += &format!(", as {} without macros", file.name);
                }
                self.say(&old, change + ".");
                let title = format!("Inputs at {}", basis.valuation_date()?.in_words());
                let book = Book { title, company: basis.settings.text(P::Company), sheets: file.sheets };
                book.to_xlsx().map_err(Box::from)
            };
            let unwritten = |error| Fault::new(format!("this cannot be written: {error}"), "correct the original");
            let bytes = problems.accept(bytes.map_err(unwritten), || Place::File(file.name.clone()))?;
            files.push((file.name.into(), bytes.into()));
        }
        Some(NextPeriod { files, changes: self.changes })
    }
}
