//! `embedval price`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};

use super::progress::Bar;
use super::{Source, say, warn, warn_if_open};
use crate::Error;
use crate::basis::Parameter;
use crate::basis::problem::Problems;
use crate::disclosure::pricing::solve::{Goal, Target, solvable};
use crate::disclosure::pricing::{Pricing, Request};
use crate::input::{parameter_named, product_named};
use crate::report::{folder, pack, price};
use crate::value::returns::IRR_RANGE;

/// Test the profit of new business, and solve a premium, spread or fee for a target
#[derive(Args)]
#[command(after_help = "Example:\n  embedval price workbooks/endowment-one --solve premium --target premium_margin=5%")]
pub struct Price {
    #[command(flatten)]
    source: Source,
    /// Where the results go [default: pricing, beside the inputs]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// What to solve for each product: premium, pricing_spread, rider_fee, or another rate or amount
    #[arg(long, value_name = "PARAMETER", requires = "target", value_parser = parameter)]
    solve: Option<Parameter>,
    /// What to reach: irr=, premium_margin= or mcvnb=, and its value
    #[arg(long, value_name = "MEASURE=VALUE", requires = "solve", value_parser = target)]
    target: Option<Target>,
    /// What is valued on its own and shown
    #[arg(long, value_enum, default_value = "product")]
    by: By,
    /// Price this product alone
    #[arg(long, value_name = "NAME")]
    product: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum By {
    Product,
    Policy,
}

fn parameter(typed: &str) -> Result<Parameter, String> {
    parameter_named(typed).and_then(solvable).map_err(|fault| format!("{}\n  help: {}", fault.message, fault.help))
}

fn target(typed: &str) -> Result<Target, String> {
    let help = "write irr=, premium_margin= or mcvnb= and a number, such as irr=12%";
    let (measure, value) = typed.split_once('=').map(|(measure, value)| (measure.trim(), value.trim())).ok_or(help)?;
    let (digits, per) = value.strip_suffix('%').map_or((value, 1.0), |digits| (digits.trim_end(), 100.0));
    let number = digits.parse::<f64>().ok().filter(|number| number.is_finite()).ok_or(help)? / per;
    match measure {
        "irr" | "premium_margin" if per == 1.0 && number.abs() >= 1.0 => {
            Err(format!("that is {}%; if {value}% is meant, type {value}%", number * 100.0))
        }
        "irr" if number <= IRR_RANGE.0 || number >= IRR_RANGE.1 => {
            Err(format!("irr must be between {}% and {}%", IRR_RANGE.0 * 100.0, IRR_RANGE.1 * 100.0))
        }
        "mcvnb" if per != 1.0 => Err("mcvnb is an amount of money, not a percentage".into()),
        "irr" => Ok(Target::Irr(number)),
        "premium_margin" => Ok(Target::PremiumMargin(number)),
        "mcvnb" => Ok(Target::Mcvnb(number)),
        _ => Err(help.into()),
    }
}

impl Price {
    pub fn execute(self) -> Result<ExitCode, Error> {
        let inputs = &self.source.valuation;
        let out = self.out.clone().unwrap_or_else(|| self.source.beside("pricing"));
        warn_if_open(&out);
        let setup = self.source.open()?.setup;
        let products = &setup.basis().products;
        let named = self.product.as_ref().map(|typed| product_named(typed, products));
        let named = named.transpose().map_err(|fault| Error::of(inputs, fault))?;
        folder::check_replaceable(&out).map_err(|fault| Error::of(&out, fault))?;
        let request = Request {
            product: named.and_then(|named| products.iter().position(|product| product.name == named.name)),
            is_by_policy: self.by == By::Policy,
            goal: self.solve.zip(self.target).map(|(parameter, target)| Goal { parameter, target }),
        };
        let mut problems = Problems::default();
        let pricing = Pricing::new(&setup, request, &mut problems, &Bar::new());
        let pricing = pricing.ok_or_else(|| Error(Box::new(problems)))?;
        price::write(&pricing, &self.source.overrides, &setup, &out).map_err(|fault| Error::of(&out, fault))?;
        pricing.alerts().iter().for_each(|alert| warn(alert));
        let brief = pack::pricing::brief(&pricing);
        say(&format!("{brief}\npricing.xlsx, pricing.html and pricing.csv are in {}\n", out.display()));
        Ok(ExitCode::SUCCESS)
    }
}
