//! `embedval verify`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::progress::Bar;
use super::{complain, counted, say};
use crate::Error;
use crate::basis::manifest::VERSION;
use crate::basis::problem::{Fault, Severity, one_line};
use crate::compare::corrections::Reach;
use crate::compare::verify::Corrected;
use crate::compare::{self, Listing, verify};
use crate::input::Archived;
use crate::valuation::Opened;

/// Check a results folder's files, run its copy of the inputs again, and confirm every figure
#[derive(Args)]
#[command(after_help = "Example:\n  embedval verify 2025/results")]
pub struct Verify {
    /// A folder that `embedval run` wrote; nothing in it is changed
    results: PathBuf,
    /// List every figure that a correction has changed, and not only the largest ten of each kind
    #[arg(long)]
    all: bool,
}

fn reach(opened: &Opened, version: &str) -> Reach {
    let reach = match opened {
        Opened::Business(own) => {
            Reach::since(version, Some(&own.setup), own.group.iter().flat_map(|group| group.entities()))
        }
        Opened::Holding(holding) => Reach::since(version, None, holding.group.entities()),
    };
    reach.with_rereadings(version, &opened.problems().rereadings)
}

impl Verify {
    pub fn execute(self) -> Result<ExitCode, Error> {
        let results = compare::open(&self.results).map_err(|fault| self.error(fault))?;
        let valuation = results.valuation().map_err(|fault| self.error(fault))?;
        // At once, since the rerun may be long.
        let files = verify::files(&results).inspect(|files| say(&format!("{files}\n")));
        let manifest = &results.manifest;
        let opened = Opened::at(valuation, manifest.overrides.clone());
        let reach = opened.as_ref().map(|opened| reach(opened, &manifest.version)).unwrap_or_default();
        let mut corrected = Corrected::new(&reach, self.all);
        let rerun = opened.and_then(|opened| self.rerun(&results, opened, &mut corrected));
        let (changed, corrections) = (corrected.count(), corrected.corrections());
        corrected.listings().for_each(|listing| say(&format!("{listing}\n")));
        if changed > 0 {
            say(&format!("Corrections since embedval {}\n", one_line(&manifest.version)));
            corrections.iter().for_each(|correction| say(&format!("  {}: {}\n", correction.name, correction.change)));
            say("\n");
        }
        match &rerun {
            Ok(found) => found.iter().for_each(|listing| say(&format!("{listing}\n"))),
            Err(error) => error.0.of(Severity::Error).take(20).for_each(|error| complain(&format!("{error}\n"))),
        }
        let folder = self.results.display();
        if files.is_some() || !rerun.as_ref().is_ok_and(Vec::is_empty) {
            let why = if rerun.is_ok() { "it differs as listed above" } else { "its inputs could not be run again" };
            say(&format!("{folder} is not verified: {why}\n"));
            return Ok(ExitCode::FAILURE);
        }
        let [inputs, outputs] = [(&manifest.inputs, "input"), (&manifest.outputs, "output")];
        let [inputs, outputs] = [inputs, outputs].map(|(files, noun)| counted(files.len(), noun));
        say(&format!("{folder} is verified: {inputs} and {outputs} match their hashes.\n"));
        say(&match verify::age(manifest).is_eq() {
            true => "A rerun gives every figure and every output again, byte for byte.\n".into(),
            false => format!(
                "embedval {} wrote them, and this is {VERSION}. A rerun gives the figures that both versions have in \
                 their CSV files,\nto within {}. The workbooks and the report were checked by their hashes alone.\n",
                one_line(&manifest.version),
                verify::TOLERANCE
            ),
        });
        if changed > 0 {
            let figures = counted(changed, "figure");
            say(&format!(
                "The exceptions are the {figures} above, which have been corrected: a rerun cannot confirm those.\n"
            ));
        }
        say(&format!("The fingerprint of the input files is {}.\n", results.fingerprint()));
        Ok(ExitCode::SUCCESS)
    }

    fn rerun(&self, results: &Archived, opened: Opened, corrected: &mut Corrected) -> Result<Vec<Listing>, Error> {
        let scratch = tempfile::tempdir().map_err(|error| {
            self.error(Fault::new(
                format!("there is no temporary folder for the rerun: {error}"),
                "check the free space",
            ))
        })?;
        let out = scratch.path().join("results");
        opened.run(&results.manifest.options.clone().unwrap_or_default(), &Bar::new(), &out)?;
        Ok(verify::against_rerun(results, &compare::open(&out).map_err(|fault| self.error(fault))?, corrected))
    }

    fn error(&self, fault: Fault) -> Error {
        Error::of(&self.results, fault)
    }
}
