//! Everything that one run gives finance, before any of it is drawn.

pub mod appraisal;
pub mod arrivals;
pub mod audit;
pub mod evidence;
pub mod footprint;
pub mod group;
pub mod movement;
pub mod new_business;
pub mod pricing;
pub mod profile;
pub mod roll;
pub mod sensitivities;
pub mod written;

use crate::basis::manifest::Options;
use crate::basis::overrides::Override;
use crate::basis::problem::Problems;
use crate::basis::{Basis, Parameter};
use crate::market::Estimate;
use crate::market::validation::Validation;
use crate::projection::Progress;
use crate::value::checks::{self, Check};
use crate::value::measure::Measure;
use crate::value::{Depth, Figures, Setup, Valued, risk_benefit};
use appraisal::Appraisal;
use movement::Movement;
use new_business::NewBusiness;
use profile::Profile;
use sensitivities::Sensitivity;

/// How much of the pack is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    BaseOnly,
    Full,
}

impl Extent {
    pub fn of(options: &Options) -> Self {
        if options.base_only { Self::BaseOnly } else { Self::Full }
    }
}

/// What is kept of a run other than the base.
#[derive(Clone, Debug)]
pub struct Totals {
    pub total: Figures,
    pub products: Vec<Figures>,
}

impl From<Valued> for Totals {
    fn from(valued: Valued) -> Self {
        Self { total: valued.total, products: valued.products }
    }
}

pub struct Pack {
    pub extent: Extent,
    pub setup: Setup,
    pub base: Valued,
    /// Before reinsurance, where there is any.
    pub gross: Option<Totals>,
    /// `None` where no policy was issued in the period.
    pub new_business: Option<NewBusiness>,
    /// Why new business could not be valued, if it could not.
    pub new_business_fault: Option<String>,
    pub appraisal: Option<Appraisal>,
    pub sensitivities: Vec<Sensitivity>,
    /// Of the business in force, and then of any new business.
    pub profiles: Vec<Profile>,
    pub movement: Option<Movement>,
    pub validation: Option<Validation>,
    /// The TVOG by number of scenarios.
    pub convergence: Vec<(usize, Estimate)>,
    pub checks: Vec<Check>,
    /// The group that this company heads, once it has been valued.
    pub group: Option<group::Consolidated>,
    /// What the audit workbook shows, once it has been chosen.
    pub audit: audit::Selection,
    /// The warnings and notes from reading the inputs.
    pub problems: Problems,
    pub overrides: Vec<String>,
}

/// The measure with this name in `results.csv`.
pub fn measure_named(name: &str) -> Option<Measure> {
    Measure::ALL.iter().copied().find(|measure| measure.name() == name)
}

/// The setup of a basis, if it, its previous valuation and what only the pack reads all pass every check.
pub fn checked(basis: Basis, problems: &mut Problems) -> Option<Setup> {
    let setup = Setup::new(basis, problems)?;
    let previous = setup.basis().previous.as_ref();
    let has_sound_past = previous.is_none_or(|previous| movement::opening(&setup, previous, problems).is_some());
    new_business::check(&setup, problems);
    Appraisal::of(&setup, problems);
    sensitivities::check(&setup, problems);
    (has_sound_past && !problems.has_errors()).then_some(setup)
}

impl Pack {
    pub fn new(
        setup: Setup,
        mut problems: Problems,
        overrides: Vec<String>,
        extent: Extent,
        progress: &dyn Progress,
    ) -> Self {
        // The store never lets go of the first scenarios that it is asked for, so those must be the base run's.
        setup.scenarios();
        let new_business = NewBusiness::of(&setup, Depth::ByPoint, &mut problems, progress);
        let (new_business_fault, new_business) = (new_business.as_ref().err().cloned(), new_business.ok().flatten());
        let bridge = (extent == Extent::Full)
            .then(|| movement::Begun::new(&setup, new_business.as_ref(), progress, &mut problems))
            .flatten();
        let mut base = setup.value(Depth::Whole, progress);
        base.risk.check_drivers(setup.basis(), &base.certain, &mut problems);
        risk_benefit::add(&setup, &mut base, extent == Extent::Full, progress, &mut problems);
        new_business.iter().for_each(|new| new_business::publish(&new.at_sale, &mut base.total, &mut base.products));
        let appraisal = Appraisal::of(&setup, &mut problems);
        appraisal.iter().for_each(|appraisal| appraisal.add_to(&mut base.total));
        let (mut sensitivities, mut profiles) = (Vec::new(), Vec::new());
        if extent == Extent::Full {
            sensitivities = sensitivities::run((&setup, &base), new_business.as_ref(), &mut problems, progress);
            profiles = profile::all(&setup, &mut base, new_business.as_ref());
        }
        let is_reinsured =
            base.total[Measure::PvReinsurancePremiums] != 0.0 || base.total[Measure::PvReinsuranceRecoveries] != 0.0;
        let gross = is_reinsured
            .then(|| setup.derive(setup.basis().with(&[Override::set(Parameter::ReinsuredShare, 0.0)]), &mut problems));
        let gross = gross.flatten().map(|gross| gross.revalue((&setup, &base), progress).into());
        let movement = bridge.and_then(|bridge| bridge.finish((&setup, &base), &mut problems));
        let validation = base.simulated.as_ref().map(|runs| evidence::validate(&setup, &runs.scenarios));
        let convergence =
            if extent == Extent::Full { evidence::convergence(&setup, &base, progress) } else { Vec::new() };
        let mut checks = checks::all(&setup, &base);
        checks.extend(profiles.iter().map(|profile| profile.check.clone()));
        checks.extend(movement.iter().map(Movement::check));
        Self {
            extent,
            checks,
            setup,
            base,
            gross,
            new_business,
            new_business_fault,
            appraisal,
            sensitivities,
            profiles,
            movement,
            validation,
            convergence,
            group: None,
            audit: audit::Selection::default(),
            problems,
            overrides,
        }
    }

    pub fn product_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.setup.basis().products.iter().map(|product| product.name.as_str())
    }
}
