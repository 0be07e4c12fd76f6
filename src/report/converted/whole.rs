//! A valuation's sheets, with the paths in them as seen from another folder.

use std::path::Path;
use std::sync::Arc;

use crate::basis::group::Source;
use crate::basis::problem::{Place, Problems, SheetName};
use crate::basis::{Basis, Parameter as P, name, path};
use crate::input::{self, KNOWN_SHEETS, Location, MODEL_POINTS, Original, Reference, SETTINGS};
use crate::report::input_book::{self, Cell, Sheet};
use crate::report::paths::{relative, resolved};

struct Paths<'a> {
    valuation: &'a Location,
    to: &'a Path,
    /// The cells that hold a path and nothing else.
    cells: Vec<&'a Place>,
    /// The names of the valuation's own files that a path leads to.
    named: Vec<String>,
}

/// `basis` was read from `valuation`. Files that it names stay where they are, and `to` is the folder to name them from.
pub fn valuation(valuation: &Location, basis: &Basis, to: &Path, problems: &mut Problems) -> Option<Vec<Sheet>> {
    let settings = P::SCENARIO_FILES.into_iter().chain([P::Logo, P::Templates, P::Previous, P::CurveFile]);
    let settings =
        settings.filter(|setting| basis.settings.is_given(*setting)).map(|setting| basis.settings.place(setting));
    let entities = basis.group.iter().filter(|member| matches!(member.source, Source::Entity(_)));
    let cells = settings.chain(entities.map(|member| &member.stake.place)).collect();
    let mut paths = Paths { valuation, to, cells, named: Vec::new() };

    let mut originals = input::originals(valuation.path(), problems)?;
    let has_own_sheet = |file: &Original| {
        file.sheets
            .iter()
            .any(|sheet| input::is_model_points(sheet) || KNOWN_SHEETS.iter().any(|known| name::same(known, sheet)))
    };
    // Those with the settings come first, so that what they name need not be copied only to be left out.
    originals.sort_by_key(|file| !has_own_sheet(file));
    let (mut sheets, mut curve_file) = (Vec::new(), None);
    for mut file in originals {
        if !has_own_sheet(&file) && (paths.named.contains(&file.name) || file.has_eiopa_curves()) {
            let is_curve = |place: &Place| matches!(place, Place::Cell(sheet, ..) if sheet.file == file.name);
            let is_read = basis.market.curve.as_ref().is_some_and(|curve| curve.places.iter().any(is_curve));
            curve_file =
                curve_file.or((is_read && !basis.settings.is_given(P::CurveFile)).then(|| paths.moved(&file.name)));
            continue;
        }
        let is_own = has_own_sheet(&file);
        for sheet in file.sheets.clone() {
            let source = Arc::new(SheetName { file: file.name.clone(), sheet });
            let sheet = input_book::copy(&mut file, &source, problems);
            let (mut sheet, tidied) = problems.accept(sheet, || Place::Sheet(source.clone()))?;
            sheet.restore(&tidied);
            paths.repoint(&mut sheet, &source);
            sheets.push((source, is_own, sheet));
        }
    }
    sheets.retain(|(source, is_own, sheet)| !sheet.rows.is_empty() && (*is_own || !paths.named.contains(&source.file)));
    let rank = |sheet: &Sheet| {
        [SETTINGS, input::PRODUCTS, MODEL_POINTS].iter().position(|known| name::same(known, &sheet.name))
    };
    let mut sheets: Vec<_> = sheets.into_iter().map(|copied| copied.2).collect();
    let is_read = |file: &String| basis.points.sheets.iter().any(|sheet| sheet.name.file == *file);
    for file in input::prophet_files(valuation).into_iter().filter(is_read) {
        let listing = input::prophet_sheet(&valuation.named(&file), &basis.products, problems)?;
        let name = name_for_prophet(&file, &mut sheets);
        sheets.push(super::sheet(&name, &listing, problems));
    }
    sheets.sort_by_key(|sheet| rank(sheet).unwrap_or(usize::MAX));
    number_repeats(&mut sheets);
    if let Some((path, settings)) = curve_file.zip(sheets.first_mut()) {
        let blank = settings.rows_where("setting", |typed| name::same(typed, P::CurveFile.name())).pop();
        let row = blank.unwrap_or(settings.rows.len());
        settings.set(row, "setting", Cell::text(P::CurveFile.name()));
        settings.set(row, "value", Cell::Text(path));
    }
    Some(sheets)
}

/// The name of the sheet that a Prophet file becomes. Rows of the `Columns` sheet that name the file are pointed at it.
fn name_for_prophet(file: &str, sheets: &mut [Sheet]) -> String {
    let stem = file.rsplit_once('.').map_or(file, |name| name.0);
    let Some(columns) = sheets.iter_mut().find(|sheet| name::same(&sheet.name, input::COLUMNS)) else {
        return MODEL_POINTS.into();
    };
    let rows = columns.rows_where("sheet", |typed| name::same(typed, file) || name::same(typed, stem));
    let own =
        if input::is_model_points(stem) { stem.into() } else { super::sheet_name(&format!("{MODEL_POINTS} {stem}")) };
    rows.iter().for_each(|row| columns.set(*row, "sheet", Cell::text(&own)));
    if rows.is_empty() { MODEL_POINTS.into() } else { own }
}

/// Sheets of one name in several files are either model points or not read.
fn number_repeats(sheets: &mut [Sheet]) {
    for index in 0..sheets.len() {
        let own = sheets[index].name.clone();
        let names = std::iter::once(own.clone()).chain((2..).map(|number| format!("{own} {number}")));
        let mut free = names.filter(|name| !sheets[..index].iter().any(|other| name::same(&other.name, name)));
        sheets[index].name = free.next().unwrap_or_default();
    }
}

impl Paths<'_> {
    fn moved(&mut self, typed: &str) -> String {
        let file = self.valuation.named(typed);
        let target = resolved(file.path());
        if target == resolved(self.valuation.named(&file.name()).path()) {
            self.named.push(file.name());
        }
        if path::is_absolute(typed) { typed.into() } else { relative(self.to, &target) }
    }

    fn repoint(&mut self, sheet: &mut Sheet, source: &Arc<SheetName>) {
        // It knows files by their names alone.
        if name::same(&source.sheet, input::COLUMNS) {
            return;
        }
        for (row, cells) in (0..).zip(&mut sheet.rows) {
            for (column, cell) in (0..).zip(cells) {
                let Cell::Text(text) = cell else { continue };
                if self.cells.contains(&&Place::Cell(source.clone(), row, column)) {
                    *text = self.moved(text.trim());
                    continue;
                }
                // A sensitivity names a table after its key.
                let is_override = name::same(&source.sheet, input::SENSITIVITIES);
                let (key, value) = text.split_at(text.find('=').filter(|_| is_override).map_or(0, |at| at + 1));
                if let Some(table) = Reference::new(value).filter(|table| self.valuation.named(table.path).was_read()) {
                    *text = format!("{key}{}{}", self.moved(table.path), table.suffix);
                }
            }
        }
    }
}
