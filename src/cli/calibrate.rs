//! `embedval calibrate`.

use std::process::ExitCode;

use clap::Args;

use super::{Source, say, show};
use crate::basis::problem::Problems;
use crate::market::rate_settings;
use crate::{Error, input};

/// Fit the rate model to the Swaptions or Floors sheet, and print its parameters as rows for Settings
#[derive(Args)]
#[command(after_help = "Example:\n  embedval calibrate workbooks/demo --set rate_model=g2")]
pub struct Calibrate {
    #[command(flatten)]
    source: Source,
}

impl Calibrate {
    pub fn execute(self) -> Result<ExitCode, Error> {
        let mut problems = Problems::default();
        let basis = input::read_market(&self.source.valuation, &self.source.overrides, &mut problems);
        let Some(model) = basis.and_then(|basis| rate_settings::calibrated(&basis, &mut problems)) else {
            return Err(Error(Box::new(problems)));
        };
        show(&problems);
        let rows = model.parameters().into_iter().map(|(parameter, value)| format!("{},{value}\n", parameter.name()));
        say(&format!("setting,value\n{}", rows.collect::<String>()));
        Ok(ExitCode::SUCCESS)
    }
}
