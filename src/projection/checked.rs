//! Sets up every cohort's contract once, to find what is wrong with it and what it needs.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{self, AtomicUsize};

use rayon::prelude::*;

use crate::basis::policy::{Findings, Policy, is_miss};
use crate::basis::problem::{Place, Problems};
use crate::basis::{Basis, Parameter};
use crate::product::Contract;
use crate::product::economy::View;
use crate::product::experience::Stress;
use crate::product::linear::{FundTerms, Linear, Obstacle};

/// Contracts are kept from their check up to this many steps in all, which is about 150 MB. The rest are set up again
/// for each run. Which are kept changes no result.
const MOST_STEPS_KEPT: usize = 450_000;
/// Beyond this many model points the memory is wanted for them, and only a fiftieth as much is kept.
const MANY_POINTS: usize = 50_000;

#[derive(Clone, PartialEq)]
pub struct Cohort {
    pub product: usize,
    pub view: View,
    pub steps: usize,
    pub has_margins: bool,
    pub has_riders: bool,
    pub fund: Result<FundTerms, Obstacle>,
    pub points: Vec<u32>,
}

pub struct Checked {
    pub cohorts: Vec<Arc<Cohort>>,
    /// By their cohort's first point.
    pub kept: HashMap<usize, Arc<Contract<f64>>>,
    /// By product, then parameter: whether any policy reads it.
    pub used: Vec<Vec<bool>>,
}

/// `groups` are each cohort's product and points, and `series` is by point.
pub fn all(basis: &Basis, mut groups: Vec<(usize, Vec<u32>)>, series: &[u32], problems: &mut Problems) -> Checked {
    let steps_so_far = AtomicUsize::new(0);
    let most_kept = if basis.points.len() > MANY_POINTS { MOST_STEPS_KEPT / 50 } else { MOST_STEPS_KEPT };
    let check_some = |groups: &mut [(usize, Vec<u32>)]| {
        let (findings, mut cohorts, mut found) = (RefCell::<Findings>::default(), Vec::new(), Vec::new());
        basis.points.fetch(groups.iter().map(|group| &group.1[..1]));
        let mut before: Option<(u32, Arc<Contract<f64>>)> = None;
        for (product, points) in groups {
            let (first, known) = (points[0], findings.borrow().problems.len());
            let newer = before.take().filter(|before| before.0 == series[first as usize]).map(|before| before.1);
            let contract = check(basis, (*product, points), newer.as_deref(), &findings).map(Arc::new);
            let is_sound = findings.borrow().problems.len() == known;
            if !is_sound {
                found.push((first, findings.borrow().problems.since(known)));
            }
            let Some(contract) = contract else { continue };
            let cohort = Arc::new(Cohort::of(*product, std::mem::take(points), &contract));
            // One that is taken from another is not worth its room. A contract with few steps takes about as much
            // as ten more would.
            let is_kept = !newer.is_some_and(|newer| newer.starts_series())
                && steps_so_far.fetch_add(cohort.steps + 10, atomic::Ordering::Relaxed) < most_kept;
            cohorts.push((cohort, is_kept.then(|| contract.clone())));
            before = is_sound.then_some((series[first as usize], contract));
        }
        (cohorts, found, findings.into_inner().used)
    };
    let used = vec![vec![false; Parameter::ALL.len()]; basis.products.len()];
    let (mut checked, mut by_row) = (Checked { cohorts: Vec::new(), kept: HashMap::new(), used }, Vec::new());
    for (cohorts, found, used) in groups.par_chunks_mut(64).map(check_some).collect::<Vec<_>>() {
        for (cohort, contract) in cohorts {
            checked.kept.extend(contract.map(|contract| (cohort.points[0] as usize, contract)));
            checked.cohorts.push(cohort);
        }
        by_row.extend(found);
        checked.used.iter_mut().flatten().zip(used.iter().flatten()).for_each(|(used, found)| *used |= found);
    }
    by_row.sort_by_key(|found| found.0);
    let known = problems.len();
    by_row.into_iter().for_each(|found| problems.extend(found.1));
    problems.gather_those(known, 2, is_miss);
    // A policy at fault stops reading its parameters part of the way through.
    if !problems.has_errors() {
        list_unused(basis, &checked.used, problems);
    }
    checked
}

/// `newer` is a sound contract of the same series. It has made every look-up that this one needs.
fn check(
    basis: &Basis,
    (product, points): (usize, &[u32]),
    newer: Option<&Contract<f64>>,
    findings: &RefCell<Findings>,
) -> Option<Contract<f64>> {
    let set_up = |point: u32| {
        let policy = Policy { basis, product, point: point as usize, findings: Some(findings), memo: None };
        let contract = newer.and_then(|newer| newer.further_on(&policy)).or_else(|| Contract::<f64>::new(&policy))?;
        contract.sizes(&policy);
        Some(contract)
    };
    let before = findings.borrow().problems.len();
    let contract = set_up(points[0]);
    // What is wrong with the first point is wrong with the rest, and each has a cell of its own to correct.
    if findings.borrow().problems.len() > before {
        points[1..].iter().for_each(|point| drop(set_up(*point)));
    }
    contract
}

impl Cohort {
    fn of(product: usize, points: Vec<u32>, contract: &Contract<f64>) -> Self {
        Self {
            product,
            view: contract.view,
            steps: contract.horizon(),
            has_margins: contract.assumptions.margins != Stress::none() || contract.view.discount_margin != 0.0,
            has_riders: contract.has_riders(),
            fund: contract.linear().map(Linear::fund_terms),
            points,
        }
    }
}

fn list_unused(basis: &Basis, used: &[Vec<bool>], problems: &mut Problems) {
    for &parameter in Parameter::ALL.iter().filter(|parameter| used.iter().all(|used| !used[**parameter as usize])) {
        for inputs in basis.products.iter().map(|product| &product.inputs) {
            if inputs.get(parameter).replaced.is_some() || inputs.get(parameter).adjustment.is_some() {
                let message = format!("{} makes no difference to any policy", parameter.name());
                problems.warning(inputs.place(parameter), message, "the docs say when each parameter is used");
            }
        }
    }
    for (product, used) in basis.products.iter().zip(used) {
        if !used.contains(&true) {
            problems.note(&product.place, format!("product \"{}\" has no model points", product.name));
            continue;
        }
        for &parameter in Parameter::ALL.iter().filter(|parameter| !used[**parameter as usize]) {
            // A default from the settings need not suit every product.
            let own = |place: &&Place| *place != basis.settings.place(parameter) && !parameter.is_setting();
            if let Some(place) = product.inputs.get(parameter).typed.as_ref().map(|given| &given.place).filter(own) {
                let (name, product) = (parameter.name(), &product.name);
                problems.note(place, format!("{name} makes no difference to any policy of \"{product}\""));
            }
        }
    }
}
