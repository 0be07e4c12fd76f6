//! Scenarios as CSV files: their paths, in the layout that `scenario_file` reads, and the values on each.

use std::io::{self, Write};
use std::path::Path;

use super::csv::Rows;
use super::folder::Folder;
use crate::basis::Parameter as P;
use crate::basis::limits;
use crate::basis::problem::{Fault, Problems, Severity};
use crate::basis::time::TimeStep;
use crate::disclosure::Pack;
use crate::disclosure::evidence::validate;
use crate::market::{Scenarios, Series};
use crate::projection::stochastic::Sampled;
use crate::real::LANES;
use crate::value::by_scenario;

/// Written whether or not a product needs them.
const USUAL_SERIES: [Series; 6] = [
    Series::Zero(1.0),
    Series::Zero(5.0),
    Series::Zero(10.0),
    Series::Zero(20.0),
    Series::Zero(30.0),
    Series::Bond(5.0),
];

/// Writes the folder of `embedval scenarios`.
pub fn write(pack: &Pack, destination: &Path) -> Result<Exported, Fault> {
    let (setup, mut folder) = (&pack.setup, Folder::stage(destination, &pack.setup.basis().settings)?);
    let (mut names, mut alerts) = (Vec::new(), Vec::new());
    let mut needs = setup.portfolio.needs();
    needs.add(USUAL_SERIES);
    needs.add(setup.market.indices());
    // More series are written than the valuation was checked for. Real-world scenarios add up to two.
    let (mut problems, real_world) = (Problems::default(), setup.real_world.as_ref().map_or(0, |model| model.count));
    for (setting, count, more) in [(P::Scenarios, setup.sampling.count, 0), (P::RealWorldScenarios, real_world, 2)] {
        limits::scenarios(setup.basis(), setting, [count, needs.steps, needs.series.len() + more], &mut problems);
    }
    if let Some(error) = problems.of(Severity::Error).next() {
        return Err(Fault::new(&error.message, &error.help));
    }
    if setup.sampling.count > 0 {
        let scenarios = setup.source.scenarios(&setup.market, &needs, setup.sampling);
        let shift = setup.basis().settings.number(P::CurveShift);
        names.push("scenarios.csv");
        folder.add("scenarios.csv", |file| paths(&scenarios, needs.step, shift, file))?;
        let document = super::pack::evidence(pack, &validate(setup, &scenarios));
        if !document.sections.is_empty() {
            names.extend(VALIDATION);
            super::add_document(&mut folder, &document, VALIDATION)?;
        }
        alerts = document.alerts;
    }
    if let Some(model) = &setup.real_world {
        let mut needs = needs.clone();
        needs.add([Series::Equity, Series::Property]);
        names.push("real-world-scenarios.csv");
        folder.add("real-world-scenarios.csv", |file| paths(&model.scenarios(&needs), needs.step, 0.0, file))?;
    }
    folder.publish(&pack.overrides, setup.sampling.seed)?;
    Ok(Exported { names, alerts })
}

/// A `curve_shift` is recorded, so that reading the file back does not apply it again.
fn paths(scenarios: &Scenarios, step: TimeStep, curve_shift: f64, file: &mut dyn Write) -> io::Result<()> {
    let mut series: Vec<Series> = scenarios.all_series().collect();
    series.sort_by(|one, other| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
    let heading = |series: &Series| series.quantity().map_or("credit_return".into(), |quantity| quantity.heading());
    let (named, shift) = (series.iter().map(heading).collect::<Vec<_>>(), Some(curve_shift).filter(|s| *s != 0.0));
    let headings = ["scenario", "start_month", "end_month", "rate"].into_iter().chain(named.iter().map(String::as_str));
    let mut rows = Rows::new(file, headings.chain(shift.map(|_| "curve_shift")))?;
    for scenario in 0..scenarios.count() {
        let (block, label) = (scenario / LANES, (scenario + 1).to_string());
        let others = series.iter().map(|series| scenarios.series(*series, block));
        let columns: Vec<_> = [scenarios.rate(block)].into_iter().chain(others).collect();
        for k in 0..scenarios.steps() {
            let months = [k, k + 1].map(|steps| (steps * step.months()) as f64);
            let values = columns.iter().map(|column| column[k][scenario % LANES]);
            rows.write(&[&label], months.into_iter().chain(values).chain(shift))?;
        }
    }
    rows.finish()
}

/// Adds each risk-neutral scenario's own figures to a results folder, if there are any.
pub(super) fn add_values(pack: &Pack, folder: &mut Folder) -> Result<(), Fault> {
    let Some(runs) = &pack.base.simulated else { return Ok(()) };
    let products = pack.product_names().enumerate().map(|(index, name)| (name, index..index + 1));
    let scopes = [("total", 0..pack.base.products.len())].into_iter().chain(products);
    let figures: [fn(&Sampled) -> f64; 2] = [Sampled::liability, |values| values.pvfp];
    let scopes: Vec<_> = scopes
        .map(|(name, products)| {
            (name, figures.map(|figure| by_scenario(&runs.best_estimate, products.clone(), figure)))
        })
        .collect();
    folder.add("scenario-values.csv", |file| {
        let mut rows = Rows::new(file, ["scenario", "scope", "best_estimate_liability", "pvfp"])?;
        for scenario in 0..runs.scenarios.count() {
            for (scope, figures) in &scopes {
                rows.write(&[&(scenario + 1).to_string(), scope], figures.iter().map(|values| values[scenario]))?;
            }
        }
        rows.finish()
    })
}

const VALIDATION: [&str; 2] = ["validation.xlsx", "validation.html"];

pub struct Exported {
    pub names: Vec<&'static str>,
    /// The validation tests that failed.
    pub alerts: Vec<String>,
}
