//! The figures of the base run in a results folder.

use super::Location;
use crate::basis::guard::unguarded;
use crate::basis::manifest::MANIFEST;
use crate::basis::previous::Published;
use crate::basis::problem::Fault;

/// For the results of a previous valuation.
pub(super) fn published(results: &Location) -> Result<Vec<Published>, Fault> {
    read(results).map_err(|error| {
        let message = format!("the previous valuation's results.csv cannot be read: {error}");
        Fault::new(message, "restore the published results, or remove their folder")
    })
}

pub fn read(results: &Location) -> Result<Vec<Published>, Box<dyn std::error::Error>> {
    // The copy of the inputs needs it, to tell whose figures these are.
    results.named(MANIFEST).read()?;
    let bytes = results.named("results.csv").read()?;
    let rows: Vec<(String, String, String, f64)> =
        csv::Reader::from_reader(&*bytes).deserialize().collect::<Result<_, _>>()?;
    if let Some(row) = rows.iter().find(|row| !row.3.is_finite()) {
        return Err(format!("{} is not a number", row.2).into());
    }
    let figures: Vec<Published> =
        rows.into_iter().filter(|row| row.0 == "base").map(|row| (unguarded(&row.1).into(), row.2, row.3)).collect();
    if total_mcev(&figures).is_some() { Ok(figures) } else { Err("it has no total MCEV".into()) }
}

pub fn total_mcev(figures: &[Published]) -> Option<f64> {
    figures.iter().find(|figure| figure.0 == "total" && figure.1 == "mcev").map(|figure| figure.2)
}
