//! `embedval roll-forward`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::new_files::{NewFiles, as_argument};
use super::progress::Bar;
use super::{counted, say, show};
use crate::basis::problem::{Place, Problems};
use crate::basis::{Basis, Parameter};
use crate::disclosure::roll;
use crate::report::paths::resolved;
use crate::report::rolled;
use crate::{Error, Valuation, input};

/// Write next period's valuation, as it will stand if all goes as expected
#[derive(Args)]
#[command(after_help = "Example:\n  embedval roll-forward 2025 --to 2026")]
pub struct RollForward {
    /// A workbook, or a folder of workbooks and CSV files
    valuation: PathBuf,
    /// The folder for the new valuation; it is made if need be, and no file in it is overwritten
    #[arg(long, value_name = "DIR")]
    to: PathBuf,
    /// The length of the period [default: that of the valuation's own last period, or else 12]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=120))]
    months: Option<u8>,
}

impl RollForward {
    pub fn execute(self) -> Result<ExitCode, Error> {
        let to = resolved(&self.to);
        let opening = Valuation::open(&self.valuation, &[])?;
        show(&opening.problems);
        // Before the run, which may be long.
        let others = input::data_files(&(&to).into()).unwrap_or_default();
        if let Some(other) = others.first().filter(|_| self.valuation.is_dir()) {
            let message = "this file already exists, and would be read as part of the new valuation";
            return Err(Error::at(other.path(), message, "name another folder; roll-forward never overwrites"));
        }
        let (before, mut problems) = (&opening.setup.basis().clone(), Problems::default());
        input::refuse_unworked(&opening.problems, &mut problems);
        let months = self.months(before, &mut problems).filter(|_| !problems.has_errors());
        let months = months.ok_or_else(|| Error(problems.clone().into()))?;
        let mut faults = Problems::default();
        let after = roll::forward(opening.setup, months, &Bar::new(), &mut faults);
        problems.relay(&faults, &Place::file(&self.valuation), "once it is rolled forward");
        let next = after.and_then(|after| rolled::files(&self.valuation, &to, (before, after), &mut problems));
        let next = next.ok_or_else(|| Error(problems.clone().into()))?;
        show(&problems);

        let files: Vec<_> = next.files.iter().map(|(name, bytes)| (to.join(name), bytes)).collect();
        let written = NewFiles::write("roll-forward", &files)?;
        let path = if self.valuation.is_dir() { self.to.clone() } else { self.to.join(&next.files[0].0) };
        let closing = Valuation::open(resolved(&path), &[]).map_err(|error| {
            let mut problems = Problems::default();
            problems.relay(&error.0, &Place::file(&self.valuation), "once it is rolled forward");
            Error(problems.into())
        })?;
        written.keep();

        let (date, path) = (closing.setup.basis().settings.text(Parameter::ValuationDate), as_argument(&path));
        let changes: String = next.changes.iter().map(|change| format!("  {change}\n")).collect();
        say(&format!(
            "Rolled forward {} to {date}, in {path}.\n{changes}\
             Put in the actual policies, market, net assets and cash flows, and then:\n  embedval run {path}\n",
            counted(months, "month"),
        ));
        Ok(ExitCode::SUCCESS)
    }

    fn months(&self, basis: &Basis, problems: &mut Problems) -> Option<usize> {
        let (months, step) = (self.months.map_or(basis.period_months(), usize::from), basis.step().months());
        if !months.is_multiple_of(step) {
            let message = format!("--months {months} is not a whole number of steps of {step} months");
            let help = format!("give a multiple of {step}, or use a shorter time_step");
            problems.error(basis.settings.place(Parameter::TimeStep), message, help);
            return None;
        }
        Some(months)
    }
}
