//! The memory that a run will take beyond that of its inputs, which is checked before it starts.

use super::Extent;
use crate::basis::Parameter as P;
use crate::basis::problem::Problems;
use crate::memory;
use crate::value::Setup;

/// Measured on plain endowments, which take the least. They err on the low side, so that no run is refused which would have fitted.
const BYTES_BY_POINT: u64 = 120;
const BYTES_BY_PRODUCT_AND_SCENARIO: u64 = 100;
/// A full run keeps the base run's scenarios beside those of the sensitivity in hand and of new business.
const SETS_IN_A_FULL_RUN: u64 = 3;

/// By model points, and by scenarios.
fn needed(setup: &Setup, extent: Extent) -> [u64; 2] {
    let (basis, needs) = (setup.basis(), setup.portfolio.needs());
    let one_scenario = 8 * (needs.steps * (needs.series.len() + 2)) as u64;
    let sets = if extent == Extent::Full { SETS_IN_A_FULL_RUN } else { 1 };
    let real_world = setup.real_world.as_ref().map_or(0, |model| model.count) as u64;
    let by_scenario = one_scenario + BYTES_BY_PRODUCT_AND_SCENARIO * basis.products.len() as u64;
    [BYTES_BY_POINT * basis.points.len() as u64, (sets * setup.sampling.count as u64 + real_world) * by_scenario]
}

pub fn check(setup: &Setup, extent: Extent, problems: &mut Problems) {
    let [points, scenarios] = needed(setup, extent);
    let Some(free) = memory::free().filter(|free| points + scenarios > *free) else { return };
    let message = format!(
        "this run needs at least {} of memory, and {} is free",
        memory::shown(points + scenarios),
        memory::shown(free)
    );
    let remedy = if scenarios > points {
        "use fewer scenarios or a longer time_step"
    } else {
        "group the policies, or value them in parts"
    };
    problems.error(setup.basis().settings.place(P::Scenarios), message, format!("close other programs, or {remedy}"));
}
