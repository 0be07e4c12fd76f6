//! A valuation's files as they stand, for writing them out again.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::cell::Cell;
use super::content::Content;
use super::conventions::Conventions;
use super::delimited::{Delimited, Dialect};
use super::disk::Location;
use super::sheet::Sheet;
use super::unit::ColumnUnit;
use super::vocabulary::Vocabulary;
use super::workbook::Workbook;
use super::{KNOWN_SHEETS, delimited, eiopa, files, is_model_points, limits};
use crate::basis::name;
use crate::basis::problem::{Fault, Place, Problems, SheetName};

pub struct Original {
    pub name: String,
    pub bytes: Arc<[u8]>,
    pub sheets: Vec<String>,
    /// `None` for a CSV file.
    workbook: Option<Workbook>,
    conventions: Rc<Conventions>,
}

/// How a sheet's records differ from the sheet as it was typed.
#[derive(Default)]
pub struct Tidied {
    /// From left to right, each heading as it is read and as it was typed.
    pub headings: Vec<(String, String)>,
    /// Whether there were titles, totals or the like.
    pub has_lost_cells: bool,
    /// The titles and footnotes that have a warning, such as for a unit. A copy must keep them, or it would have none.
    pub doubted: Vec<(Place, String)>,
    /// The headings, as read, of the columns that have been converted, each with the units that it was typed in.
    /// Then those that would be converted if they were added.
    pub units: Vec<(String, Vec<ColumnUnit>)>,
}

/// A large text file that the valuation does not use is neither loaded nor copied.
fn drop_unused(paths: &mut Vec<Location>, valuation: &Location, problems: &mut Problems) {
    let is_doubtful = |file: &Location| {
        let stem = file.path().file_stem().unwrap_or_default().to_string_lossy();
        let is_known = is_model_points(&stem) || KNOWN_SHEETS.iter().any(|known| name::same(known, &stem));
        !is_known && (file.size().is_ok_and(|size| size > limits::ALWAYS_LOADED) || file.is_cut())
    };
    if paths.iter().any(is_doubtful) {
        super::read_alone(valuation, &mut Problems::default());
        for file in paths.extract_if(.., |file| is_doubtful(file) && !file.was_read()) {
            problems.warning(
                &Place::File(file.name()),
                "this large file is not used, and is not copied",
                "copy it yourself if you want it",
            );
        }
    }
}

/// The workbook, or the folder's workbooks and CSV files.
pub fn originals(valuation: &Path, problems: &mut Problems) -> Option<Vec<Original>> {
    let valuation = Location::from(valuation);
    let paths = if valuation.is_folder() { files::list(&valuation) } else { Ok(vec![valuation.clone()]) };
    let place = |file: &Location| Place::file(file.path());
    let mut paths = problems.accept(paths.map_err(files::unopened), || place(&valuation))?;
    paths.retain(|file| !files::holds_prophet_points(file));
    drop_unused(&mut paths, &valuation, problems);
    let mut conventions = Conventions::read(&mut files::Files::open(&valuation, problems)?, &mut Problems::default());
    conventions.keeps_codes = true;
    let conventions = Rc::new(conventions);
    paths.iter().map(|path| problems.accept(Original::open(path, conventions.clone()), || place(path))).collect()
}

impl Original {
    fn open(file: &Location, conventions: Rc<Conventions>) -> Result<Self, Fault> {
        let (path, bytes) = (file.path(), file.read().map_err(files::unopened)?);
        let workbook = Content::of(&bytes)
            .has_sheets()
            .then(|| Workbook::open_in(bytes.clone(), conventions.legacy))
            .transpose()?;
        let [name, stem] = [path.file_name(), path.file_stem()].map(|part| part.unwrap_or_default().to_string_lossy());
        let mut workbook = workbook.map(|workbook| workbook.named_after(&stem));
        workbook.iter_mut().for_each(|workbook| workbook.marks_all_percentages = conventions.mappings.has_fractions());
        let sheets = workbook.as_ref().map_or(vec![stem.into()], Workbook::sheet_names);
        Ok(Self { name: name.into(), bytes, sheets, workbook, conventions })
    }

    pub fn is_csv(&self) -> bool {
        self.workbook.is_none()
    }

    /// How a text file was saved.
    pub fn dialect(&self) -> Option<Dialect> {
        self.is_csv()
            .then(|| Delimited::new(&self.bytes, self.conventions.legacy).map_or(Dialect::PLAIN, |text| text.dialect()))
    }

    pub fn has_fraction_units(&self) -> bool {
        self.conventions.mappings.has_fractions()
    }

    pub fn has_eiopa_curves(&self) -> bool {
        self.sheets.iter().any(|sheet| sheet == eiopa::WITHOUT_ADJUSTMENT)
    }

    /// Hands over each cell with its row and column. Those of a CSV file are all text, exactly as typed.
    pub fn visit(&mut self, sheet: Arc<SheetName>, take: &mut dyn FnMut(u32, u32, Cell)) -> Result<(), Fault> {
        let Some(workbook) = &mut self.workbook else {
            return Delimited::new(&self.bytes, self.conventions.legacy)?.visit(take).map(drop);
        };
        for row in workbook.grid(sheet)?.rows() {
            row.cells().for_each(|(column, cell)| take(row.index(), column, cell));
        }
        Ok(())
    }

    /// As `visit`, for the headings and records alone, as they are read and in the cells that they came from.
    pub fn visit_records(
        &mut self,
        name: Arc<SheetName>,
        take: &mut dyn FnMut(u32, u32, Cell),
    ) -> Result<Tidied, Fault> {
        let grid = match &mut self.workbook {
            Some(workbook) => workbook.grid(name.clone())?,
            None => delimited::read(name.clone(), &self.bytes, self.conventions.legacy)?,
        };
        let typed = grid.len();
        // Its faults were reported when the valuation was read.
        let mut found = Problems::default();
        let Some(sheet) = Sheet::read(grid, &name.sheet, &self.conventions, &mut found) else {
            return Ok(Tidied::default());
        };
        let mut headings: Vec<_> = sheet.headings.iter().chain(&sheet.remarks).collect();
        headings.sort_by_key(|heading| heading.column);
        headings.iter().for_each(|heading| take(sheet.heading_row, heading.column, Cell::Text(&heading.text)));
        for row in sheet.grid.rows() {
            row.cells().for_each(|(column, cell)| take(row.index(), column, cell));
        }
        Ok(Tidied {
            doubted: sheet.doubted(&found),
            has_lost_cells: sheet.grid.len() + headings.len() < typed,
            units: headings
                .iter()
                .filter(|it| !it.units.is_empty())
                .map(|it| (it.text.clone(), it.units.clone()))
                .chain(self.conventions.mappings.units_of_others(&sheet, Vocabulary::of(&name.sheet)))
                .collect(),
            headings: headings.iter().map(|heading| (heading.text.clone(), heading.typed.clone())).collect(),
        })
    }
}
