//! `embedval scenarios`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::progress::Bar;
use super::{Source, say, warn};
use crate::Error;
use crate::basis::manifest::Options;
use crate::disclosure::evidence;
use crate::report::{folder, scenario_files};

/// Write a valuation's scenarios as CSV files, with the evidence that they are market consistent
#[derive(Args)]
#[command(after_help = "Example:\n  embedval scenarios workbooks/demo --out demo-scenarios")]
pub struct Scenarios {
    #[command(flatten)]
    source: Source,
    /// Where the files go
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Scenarios {
    pub fn execute(self) -> Result<ExitCode, Error> {
        let mut valuation = self.source.open()?;
        valuation.group = None;
        if valuation.setup.sampling.count == 0 && valuation.setup.real_world.is_none() {
            let help = "set scenarios and a rate model, a scenario file, or real_world_scenarios";
            return Err(Error::at(&self.source.valuation, "the valuation has no scenarios", help));
        }
        folder::check_replaceable(&self.out).map_err(|fault| Error::of(&self.out, fault))?;
        let mut pack = valuation.run_with(&Options { base_only: true, ..Options::default() }, &Bar::new())?.pack;
        pack.convergence = evidence::convergence(&pack.setup, &pack.base, &Bar::new());
        let exported = scenario_files::write(&pack, &self.out).map_err(|fault| Error::of(&self.out, fault))?;
        exported.alerts.iter().for_each(|alert| warn(alert));
        if pack.validation.is_some() {
            say(if exported.alerts.is_empty() {
                "The scenarios pass every test.\n"
            } else {
                "The scenarios FAIL validation.\n"
            });
        }
        say(&format!("Wrote {} in {}\n", exported.names.join(", "), self.out.display()));
        Ok(ExitCode::SUCCESS)
    }
}
