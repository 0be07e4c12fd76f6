//! Tables and model points in other people's formats, laid out as ours with places that point at the user's file.

mod listing;
mod outside;
mod prophet;
mod prophet_points;
mod range;
mod reference;
mod select;
mod soa;
mod soa_export;
mod ultimate;
mod xtbml;

#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::encoding::Legacy;
use super::grid::Grid;
use super::notation::{Marks, Role};
use super::sheet::Sheet;
use super::workbook::Workbook;
use super::{MODEL_POINTS, Reader, delimited};
use crate::basis::choice::DecimalMark;
use crate::basis::policy::is_mortality;
use crate::basis::problem::{Fault, Place, Problems, SheetName};
use crate::basis::table::Table;
use crate::basis::{Parameter, Product, name, path};
use listing::Refusal;
pub use listing::{Field, Listing};
pub use outside::{outside_file, prophet_sheet};
pub use prophet::our_name;
use reference::Choices;
pub use reference::{Format, Reference};
use soa::Publication;

/// What a publisher says that its numbers are. Their shape does not tell: an improvement scale looks like mortality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Mortality,
    Improvement,
    Lapse,
    /// Factors on mortality in the first policy years.
    Selection,
    Other,
}

impl Content {
    /// From the SOA's name for it, since its exports do not have the code.
    fn of(content_type: &str) -> Self {
        match name::fold(content_type).as_str() {
            "projectionscale" => Self::Improvement,
            "terminationvoluntary" => Self::Lapse,
            "selectionfactors" => Self::Selection,
            "csocet" | "grouplife" => Self::Mortality,
            other if other.ends_with("mortality") => Self::Mortality,
            _ => Self::Other,
        }
    }

    fn wanted_by(parameter: Parameter) -> Self {
        match parameter {
            Parameter::MortalityImprovement => Self::Improvement,
            Parameter::Lapse | Parameter::ShockLapse | Parameter::PartialWithdrawal => Self::Lapse,
            _ if is_mortality(parameter) => Self::Mortality,
            Parameter::MortalityFactor
            | Parameter::ReserveMortalityFactor
            | Parameter::CostOfInsuranceFactor
            | Parameter::ReinsuranceFactor => Self::Selection,
            _ => Self::Other,
        }
    }
}

/// What a file turns out to hold.
enum Found {
    Published(Publication),
    Listed(Listing),
    /// A sheet that is in our own layout already.
    Plain(Grid),
}

/// Reads the file of a reference, as far as it can be read without knowing what for.
fn find(
    file: &str,
    bytes: Arc<[u8]>,
    format: Format,
    choices: &Choices,
    problems: &mut Problems,
) -> Result<Found, Refusal> {
    let whole = |fault| Refusal(Place::File(file.into()), fault);
    let unfit = |message: &str, help: &str| Err(whole(Fault::new(message, help)));
    let (has_range, format) = (choices.area.is_some(), format.of_content(&bytes));
    let found = match format {
        Format::Xtbml | Format::ProphetTable | Format::Csv if choices.sheet.is_some() => {
            return unfit("this file has no sheets", "remove the sheet's name and the !");
        }
        Format::Xtbml | Format::ProphetTable if has_range => {
            return unfit("this file has no cells", "remove the range");
        }
        Format::ProphetPoints => {
            return unfit("this file holds model points, and no table", "put it in the valuation's folder");
        }
        Format::Xtbml => Found::Published(xtbml::read(file, &bytes)?),
        Format::ProphetTable => {
            Found::Listed(prophet::File::read(file, &bytes, choices.legacy, problems)?.table(&choices.keys, problems)?)
        }
        Format::Csv | Format::Workbook => {
            let mut grid = grid(file, &bytes, format, choices).map_err(whole)?;
            // Most files go on past the table, and an export pads its rows, so few can end within one of its numbers.
            let last_cell = grid.rows().last().and_then(|row| Some((row.index(), row.cells().last()?.0)));
            let is_open = format == Format::Csv
                && bytes.iter().rfind(|byte| **byte != 0).is_some_and(|last| !b"\r\n".contains(last));
            let (found, ends_in_table) = match &choices.area {
                Some(area) => {
                    let is_within = |row, column| area.rows.contains(&row) && area.columns.contains(&column);
                    let role = |row, column| if is_within(row, column) { Role::Number } else { Role::Words };
                    grid.report(is_within, problems);
                    Marks::default().settle(&mut grid, role, choices.decimal_mark, problems);
                    let listing = range::read(&grid, area, &choices.keys, problems)?;
                    (Found::Listed(listing), last_cell.is_some_and(|(row, column)| is_within(row, column)))
                }
                None => {
                    let is_export = soa_export::is_one(&grid);
                    (whole_sheet(grid, choices.decimal_mark, problems)?, is_export && bytes.last() != Some(&b','))
                }
            };
            if is_open && ends_in_table {
                listing::warn_of_open_end(&Place::File(file.into()), problems);
            }
            found
        }
    };
    match found {
        Found::Listed(_) | Found::Plain(_) if choices.are_for_soa() => {
            unfit("a choice is for the SOA's files, and this is not read as one", "remove it, or name a range instead")
        }
        Found::Published(_) | Found::Plain(_) if !choices.keys.is_empty() => {
            unfit("keys are named, but no range", "add a range such as #A3:F103, or remove the keys")
        }
        mut found => {
            match &mut found {
                Found::Listed(Listing { source, titles, .. }) | Found::Plain(Grid { name: source, titles, .. }) => {
                    let stem = file.rsplit_once('.').map_or(file, |name| name.0);
                    titles.extend((source.sheet != stem).then(|| (Place::File(file.into()), stem.into())));
                }
                Found::Published(_) => {}
            }
            Ok(found)
        }
    }
}

fn whole_sheet(mut grid: Grid, decimal_mark: Option<DecimalMark>, problems: &mut Problems) -> Result<Found, Refusal> {
    if !soa_export::is_one(&grid) {
        return Ok(Found::Plain(grid));
    }
    Marks::default().settle(&mut grid, |_, _| Role::Number, decimal_mark, problems);
    soa_export::read(&grid).map(Found::Published)
}

fn grid(file: &str, bytes: &Arc<[u8]>, format: Format, choices: &Choices) -> Result<Grid, Fault> {
    let named = |sheet: &str| Arc::new(SheetName { file: file.into(), sheet: sheet.into() });
    if format == Format::Csv {
        return delimited::read(named(file.rsplit_once('.').map_or(file, |name| name.0)), bytes, choices.legacy);
    }
    let mut workbook = Workbook::open_in(bytes.clone(), choices.legacy)?;
    workbook.marks_all_percentages = choices.marks_all_percentages;
    let names = workbook.sheet_names();
    let list = names.iter().map(|name| format!("#{name}!")).collect::<Vec<_>>().join(" or ");
    let help = format!("after the file's name, add {list}, and then any range");
    match (choices.sheet.as_deref(), &names[..]) {
        (None, [only]) => workbook.grid(named(only)),
        (None, _) => Err(Fault::new(format!("the workbook has {} sheets, and none is chosen", names.len()), help)),
        (Some(typed), _) => {
            let found = names.iter().find(|name| *name == typed).or(names.iter().find(|name| name::same(name, typed)));
            workbook.grid(named(found.ok_or_else(|| Fault::new(format!("there is no sheet named \"{typed}\""), help))?))
        }
    }
}

fn accept<T>(result: Result<T, Refusal>, problems: &mut Problems) -> Option<T> {
    result.map_err(|Refusal(place, fault)| problems.error(&place, fault.message, fault.help)).ok()
}

impl Reader<'_> {
    /// The name and the cells of the table that `text` names: in a file, or else in one of the valuation's own
    /// sheets, which may be an export of the SOA's too. `Ok(None)` where its own errors have been reported.
    pub(super) fn table_sheet(
        &mut self,
        text: &str,
        reference: Option<Reference>,
    ) -> Result<Option<(String, Sheet)>, Fault> {
        let (decimal_mark, legacy) = (self.conventions.decimal_mark, self.conventions.legacy);
        let (name, found, choices) = if let Some(reference) = reference {
            let marks_all_percentages = self.conventions.mappings.has_fractions();
            let choices = Choices { decimal_mark, legacy, marks_all_percentages, ..reference.choices()? };
            let (file, bytes) = self.files.named_file(reference.path)?;
            let found = find(&file, bytes, reference.format, &choices, self.problems);
            // Two absolute paths may be shown alike, and a table is known by its name.
            let mut name = format!("{}{}", path::shown(reference.path), reference.suffix);
            while self.tables.has_read(&name) {
                name.insert_str(0, path::HIDDEN);
            }
            (name, found, choices)
        } else if let Some(file) = self.files.published_file(text) {
            let ((file, bytes), choices) =
                (self.files.named_file(&file)?, Choices { decimal_mark, legacy, ..Choices::default() });
            (text.into(), find(&file, bytes, Format::Csv, &choices, self.problems), choices)
        } else {
            let Some(grid) = self.files.grid(text, self.problems) else { return Ok(None) };
            (grid.name.sheet.clone(), whole_sheet(grid, decimal_mark, self.problems), Choices::default())
        };
        let grid = accept(found, self.problems).and_then(|found| self.laid_out(&name, found, &choices));
        Ok(grid.and_then(|grid| Sheet::read(grid, text, &self.conventions, self.problems)).map(|sheet| (name, sheet)))
    }

    fn laid_out(&mut self, table: &str, found: Found, choices: &Choices) -> Option<Grid> {
        match found {
            Found::Plain(grid) => Some(grid),
            Found::Listed(listing) => Some(listing.grid()),
            Found::Published(publication) => {
                let listing = accept(publication.listing(choices, true, self.problems), self.problems)?;
                self.tables.contents.insert(table.into(), publication.content);
                Some(listing.grid())
            }
        }
    }

    /// Reports a published table whose publisher says that it is something else than `parameter` needs.
    pub(super) fn check_content(&mut self, table: &Table, parameter: Parameter, place: &Place) {
        let Some(content) = self.tables.contents.get(&table.name) else { return };
        let message = format!("\"{}\" says that it is {content}, but it is given as {}", table.name, parameter.name());
        match (Content::of(content), Content::wanted_by(parameter)) {
            (found, wanted) if found == wanted || content.is_empty() => {}
            (Content::Other, _) | (_, Content::Other | Content::Selection) => {
                self.problems.warning(place, message, "check that this is the table that is meant");
            }
            _ => self.problems.error(place, message, "name another table; if this one is meant, convert it first"),
        }
    }

    /// One of the folder's Prophet files. `None` where its errors have been reported.
    pub(super) fn prophet_points(&mut self, name: &str, products: &[Product]) -> Option<Sheet> {
        let (file, bytes) = self.problems.accept(self.files.named_file(name), || Place::File(name.into()))?;
        let grid = model_points(&file, (&bytes, self.conventions.legacy), products, self.problems)?.grid();
        Sheet::read(grid, MODEL_POINTS, &self.conventions, self.problems)
    }
}

/// The names of the files of Prophet model points in a valuation's folder. A valuation that is one workbook has none.
pub fn prophet_files(valuation: &super::Location) -> Vec<String> {
    let files = if valuation.is_folder() { valuation.list().unwrap_or_default() } else { Vec::new() };
    let holds_points = |file: &&super::Location| match Format::of(&file.name()) {
        _ if file.is_folder() => false,
        Some(Format::Csv | Format::Workbook) => super::files::holds_prophet_points(file),
        format => format == Some(Format::ProphetPoints),
    };
    files.iter().filter(holds_points).map(super::Location::name).filter(|name| !name.starts_with(['.', '~'])).collect()
}

fn model_points(
    file: &str,
    (bytes, legacy): (&[u8], Legacy),
    products: &[Product],
    problems: &mut Problems,
) -> Option<Listing> {
    let listing = prophet::File::read(file, bytes, legacy, problems)
        .and_then(|file| prophet_points::read(&file, products, problems));
    accept(listing, problems)
}
