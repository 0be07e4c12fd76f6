//! `embedval convert`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::new_files::{NewFiles, as_argument};
use super::{counted, say, show};
use crate::basis::problem::{Fault, Place, Problems, Severity};
use crate::basis::{Basis, Parameter, name};
use crate::input::{self, Location, Reference};
use crate::report::converted::{self, has_extension};
use crate::report::paths::resolved;
use crate::{Error, compare};

const EXAMPLES: &str = "\
Examples:
  embedval convert t3265.xml --to Mortality.csv
  embedval convert 't1540.xml#2' --to Lapse.csv                        the second of its tables
  embedval convert 't2360.xml#attained_age' --to AM92.xlsx             select rows by attained age
  embedval convert 'DAV.xlsx#DAV1994T!A3:F103' --to Men.csv            ages first, rates last
  embedval convert 'EIOPA_Term_Structures.xlsx#EUR' --to Curve.csv     add #with_va if wanted
  embedval convert TERM.rpt --to 'Model points.csv'
  embedval convert my-company --to my-company.xlsx";

/// Write an outside table, curve or policy file, or a whole valuation, as .xlsx or .csv in our own layout
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Convert {
    /// An SOA table, a Prophet file, EIOPA's curves, any workbook or CSV file, or a valuation. Choices follow a #
    file: PathBuf,
    /// The .xlsx or .csv file to write, or a folder for a valuation's CSV files. Nothing is overwritten
    #[arg(long, value_name = "OUT")]
    to: PathBuf,
}

impl Convert {
    pub fn execute(self) -> Result<ExitCode, Error> {
        let mut problems = Problems::default();
        let outcome = if self.is_valuation() { self.valuation(&mut problems) } else { self.one_sheet(&mut problems) };
        input::refuse_unworked(&problems.clone(), &mut problems);
        let Some((written, what)) = outcome.filter(|_| !problems.has_errors()) else {
            return Err(Error(problems.into()));
        };
        written.keep();
        show(&problems);
        let understood: String = problems.of(Severity::Understood).map(|line| format!("{line}\n")).collect();
        say(&format!("{understood}Wrote {what} to {}.\n", as_argument(&self.to)));
        Ok(ExitCode::SUCCESS)
    }

    fn is_valuation(&self) -> bool {
        let has_settings = |file: &input::Original| file.sheets.iter().any(|sheet| name::same(sheet, input::SETTINGS));
        let files = || input::originals(&self.file, &mut Problems::default()).unwrap_or_default();
        self.file.is_dir() || files().iter().any(|file| !file.is_csv() && has_settings(file))
    }

    fn one_sheet(&self, problems: &mut Problems) -> Option<(NewFiles, String)> {
        let (typed, is_csv) = (self.file.to_string_lossy(), has_extension(&self.to, "csv"));
        if !is_csv && !has_extension(&self.to, "xlsx") {
            problems.error(&Place::file(&self.to), "this names no format to write", "end it with .xlsx or .csv");
            return None;
        }
        let help = "name a valuation, a workbook, or a file that ends with .xml, .csv, .fac, .rpt or .pro";
        let reference = Reference::new(&typed)
            .ok_or_else(|| Fault::new("this is no folder, and no file of a kind that is read", help));
        let (kind, listing) = input::outside_file(problems.accept(reference, || Place::file(&self.file))?, problems)?;
        let stem = self.to.file_stem().unwrap_or_default().to_string_lossy();
        let sheet = converted::sheet(&converted::sheet_name(kind.unwrap_or(&stem)), &listing, problems);
        let (name, rows) = (sheet.name.clone(), counted(listing.rows.len() - 1, "row"));
        let (bytes, what) = match is_csv {
            true => (converted::to_csv(&sheet), rows),
            false => (converted::to_xlsx(&name, "", vec![sheet]), format!("{rows}, as the sheet \"{name}\",")),
        };
        let bytes = problems.accept(bytes, || Place::file(&self.to)).filter(|_| !problems.has_errors())?;
        Some((write(&[(self.to.clone(), bytes)], problems)?, what))
    }

    fn valuation(&self, problems: &mut Problems) -> Option<(NewFiles, String)> {
        let (from, to, is_workbook) = (Location::from(&self.file), resolved(&self.to), has_extension(&self.to, "xlsx"));
        let folder = if is_workbook { to.parent()? } else { &to };
        if let Some(other) = input::data_files(&Location::from(&to)).unwrap_or_default().first() {
            let message = "this file already exists, and would be read as part of the new valuation";
            problems.error(&Place::file(other.path()), message, "name another folder; convert never overwrites");
        } else if self.file.is_dir() && folder == resolved(&self.file) {
            let message = "this would be read as part of the valuation that it is made from";
            problems.error(&Place::file(&self.to), message, "write it outside the valuation's folder");
        }
        let before = input::read(from.clone(), &[], problems).filter(|_| !problems.has_errors())?;
        let mut sheets = converted::valuation(&from, &before, folder, problems)?;
        let what = counted(sheets.len(), if is_workbook { "sheet" } else { "CSV file" });
        let files = if is_workbook {
            sheets.iter_mut().for_each(|sheet| sheet.name = converted::sheet_name(&sheet.name));
            let bytes = converted::to_xlsx("Inputs", &before.settings.text(Parameter::Company), sheets);
            bytes.map(|bytes| vec![(self.to.clone(), bytes)])
        } else {
            converted::to_folder(&self.to, &sheets)
        };
        let written = write(&problems.accept(files, || Place::file(&self.to))?, problems)?;
        self.read_back(&before, problems);
        Some((written, what))
    }

    /// The copy is kept only if it reads as the original does.
    fn read_back(&self, before: &Basis, problems: &mut Problems) {
        let mut own = Problems::default();
        let after = input::read(&resolved(&self.to), &[], &mut own).filter(|_| !own.has_errors());
        problems.relay(&own, &Place::file(&self.file), "once it is converted");
        if let Some(part) = after.and_then(|after| compare::first_difference([before, &after])) {
            let help = "convert it to the other format, or keep it as it is";
            problems.error(&Place::file(&self.file), format!("{part} would not read the same once converted"), help);
        }
    }
}

fn write(files: &[(PathBuf, Vec<u8>)], problems: &mut Problems) -> Option<NewFiles> {
    NewFiles::write("convert", files).map_err(|error| problems.extend(*error.0)).ok()
}
