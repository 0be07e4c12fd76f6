//! `embedval run`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::progress::Bar;
use super::{Source, complain, counted, say, show, warn, warn_if_open};
use crate::Error;
use crate::basis::manifest::Options;
use crate::basis::problem::Severity;

/// Value the business, and write the workbook, the report and the CSV files
#[derive(Args)]
#[command(after_help = "Example:\n  embedval run workbooks/demo --set 'lapse*=0.9' --out lower-lapses")]
pub struct Run {
    #[command(flatten)]
    source: Source,
    /// Where the results go [default: results, beside the inputs]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many threads to use; the results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Leave out the sensitivities, the movement and the workbooks for auditors
    #[arg(long)]
    base_only: bool,
    /// The policies that audit.xlsx shows, by policy_id [default: the largest of each product]
    #[arg(long, value_name = "ID,...", conflicts_with = "base_only")]
    audit: Vec<String>,
    /// The scenario that it shows them on, counted from 1 [default: the certainty equivalent path]
    #[arg(long, value_name = "N", conflicts_with = "base_only")]
    audit_scenario: Option<usize>,
}

impl Run {
    /// With no options.
    pub fn of(valuation: PathBuf) -> Self {
        let source = Source { valuation, overrides: Vec::new() };
        Self { source, out: None, threads: None, base_only: false, audit: Vec::new(), audit_scenario: None }
    }

    pub fn out(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| self.source.beside("results"))
    }

    pub fn execute(self) -> Result<ExitCode, Error> {
        let (inputs, out) = (&self.source.valuation, self.out());
        warn_if_open(&out);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build();
        let pool =
            pool.map_err(|error| Error::at(inputs, format!("no threads: {error}"), "ask for fewer --threads"))?;
        let written = pool.install(|| {
            let opened = self.source.open_any()?;
            if let unused @ 1.. = opened.problems().of(Severity::Note).count() {
                complain(&format!(
                    "note: `embedval check` has {} on inputs that are not used\n",
                    counted(unused, "note")
                ));
            }
            let options =
                Options { base_only: self.base_only, audit: self.audit.clone(), audit_scenario: self.audit_scenario };
            opened.run(&options, &Bar::new(), &out)
        })?;
        show(&written.problems);
        written.alerts.iter().for_each(|alert| warn(alert));
        say(&format!("{}\nresults.xlsx, report.html and the CSV files are in {}\n", written.brief, out.display()));
        Ok(ExitCode::SUCCESS)
    }
}
