//! The folder that `embedval price` writes.

use std::io::{self, Write};
use std::path::Path;

use super::csv::Rows;
use super::folder::Folder;
use crate::basis::problem::Fault;
use crate::disclosure::pricing::Pricing;
use crate::value::Setup;

pub fn write(pricing: &Pricing, overrides: &[String], setup: &Setup, destination: &Path) -> Result<(), Fault> {
    let mut folder = Folder::stage(destination, &setup.basis().settings)?;
    let solved = pricing.solutions.iter().map(|solution| solution.typed.clone());
    let overrides: Vec<String> = overrides.iter().cloned().chain(solved).collect();
    let document = super::pack::pricing::document(pricing, &overrides);
    super::add_document(&mut folder, &document, ["pricing.xlsx", "pricing.html"])?;
    folder.add("pricing.csv", |file| measures(pricing, file))?;
    folder.publish(&overrides, setup.sampling.seed)
}

fn measures(pricing: &Pricing, file: &mut dyn Write) -> io::Result<()> {
    let mut rows = Rows::new(file, ["scope", "measure", "value"])?;
    for scope in &pricing.scopes {
        scope.measures().iter().try_for_each(|(measure, value)| rows.write(&[&scope.name, measure], [*value]))?;
    }
    for solution in &pricing.solutions {
        let (parameter, suffix) = (solution.change.parameter.name(), if solution.is_factor { "_factor" } else { "" });
        rows.write(&[&solution.product, &format!("solved_{parameter}{suffix}")], [solution.value])?;
        solution.premiums.iter().try_for_each(|(id, [_, premium])| rows.write(&[id, "solved_premium"], [*premium]))?;
    }
    rows.finish()
}
