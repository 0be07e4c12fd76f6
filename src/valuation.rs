//! The library's public face: open a valuation, run it, read or write its results.

use std::path::Path;

use crate::Error;
use crate::basis::limits;
use crate::basis::manifest::Options;
use crate::basis::problem::{Place, Problems, Severity};
use crate::disclosure::audit::Selection;
use crate::disclosure::group::Group;
use crate::disclosure::{self, Extent, Pack};
use crate::holding::{Holding, Written};
use crate::input::{self, Archive, Location, filed};
use crate::projection::Progress;
use crate::report::{self, folder, pack};
use crate::value::{Figures, Setup};

/// Inputs that have passed every check.
pub struct Valuation {
    pub(crate) setup: Setup,
    pub(crate) problems: Problems,
    pub(crate) group: Option<Group>,
    overrides: Vec<String>,
    inputs: Archive,
}

/// What a valuation's files turn out to hold.
pub(crate) enum Opened {
    Business(Box<Valuation>),
    Holding(Box<Holding>),
}

impl Opened {
    pub fn at(path: impl Into<Location>, overrides: Vec<String>) -> Result<Self, Error> {
        // A few cells at fault are each a slip of their own. More are a habit of the column.
        const MOST_LISTED: usize = 5;
        Self::checked(path.into(), overrides).map_err(|mut error| {
            error.0.gather(0, MOST_LISTED + 1);
            error
        })
    }

    fn checked(path: Location, overrides: Vec<String>) -> Result<Self, Error> {
        let overrides: Vec<String> = overrides.iter().map(|text| path.disk().hide_path(text)).collect();
        let mut problems = Problems::default();
        let Some(mut basis) = input::read(path.clone(), &overrides, &mut problems) else {
            return Err(Error(Box::new(problems)));
        };
        filed::add_published(&path, &mut basis, &mut problems);
        report::check(&basis, &mut problems);
        let members = input::members(&path, &basis, &mut problems);
        limits::group(&members, &mut problems);
        let inputs = Archive::of(&path);
        let group = Group::new(&basis, members, &mut problems);
        if basis.is_holding_company() {
            return match problems.has_errors() {
                true => Err(Error(Box::new(problems))),
                false => Ok(Self::Holding(Box::new(Holding { basis, group, problems, overrides, inputs }))),
            };
        }
        let group = (!basis.group.is_empty()).then_some(group);
        for text in overrides.iter().filter(|_| group.is_some()) {
            let help = "to change an entity, change its own valuation";
            problems.warning(&Place::Override(text.clone()), "this does not reach the group's entities", help);
        }
        match disclosure::checked(basis, &mut problems) {
            Some(setup) => Ok(Self::Business(Box::new(Valuation { setup, problems, group, overrides, inputs }))),
            None => Err(Error(Box::new(problems))),
        }
    }

    pub fn problems(&self) -> &Problems {
        match self {
            Self::Business(valuation) => &valuation.problems,
            Self::Holding(holding) => &holding.problems,
        }
    }

    /// Values it and writes the results folder, as `embedval run` does.
    pub fn run(self, options: &Options, progress: &dyn Progress, out: &Path) -> Result<Written, Error> {
        let inputs = match &self {
            Self::Business(valuation) => &valuation.inputs,
            Self::Holding(holding) => &holding.inputs,
        };
        // Before the run, which may be long.
        let is_free = folder::check_replaceable(out).and_then(|()| folder::check_apart(out, inputs));
        is_free.map_err(|fault| Error::of(out, fault))?;
        let valuation = match self {
            Self::Business(valuation) => valuation,
            Self::Holding(_) if !options.audit.is_empty() || options.audit_scenario.is_some() => {
                let message = "a holding company has no policies of its own to audit";
                return Err(Error::at(Path::new("--audit"), message, "run the entity that holds them"));
            }
            Self::Holding(holding) => return holding.run(options, progress, out),
        };
        let known = valuation.problems.len();
        let results = valuation.run_with(options, progress)?;
        results.publish(out)?;
        let pack = &results.pack;
        Ok(Written { problems: pack.problems.since(known), alerts: pack::alerts(pack), brief: pack::brief(pack) })
    }
}

/// The figures of one run.
pub struct Results {
    pub(crate) pack: Pack,
    inputs: Archive,
    options: Options,
}

impl Valuation {
    /// Reads a workbook, or a folder of workbooks and CSV files. Each override is `key=value`, `key*=factor` or
    /// `key+=amount`, as for `--set`.
    pub fn open(path: impl AsRef<Path>, overrides: &[&str]) -> Result<Self, Error> {
        match Opened::at(path.as_ref(), overrides.iter().map(|text| text.to_string()).collect())? {
            Opened::Business(valuation) => Ok(*valuation),
            Opened::Holding(_) => {
                let help = "name one of its entities, or use `embedval run` for the group";
                Err(Error::at(path.as_ref(), "this is a holding company, with no business of its own", help))
            }
        }
    }

    /// What looks doubtful in the inputs, but does not stop a run.
    pub fn warnings(&self) -> Vec<String> {
        self.problems.of(Severity::Warning).map(ToString::to_string).collect()
    }

    /// Values the business on rayon's current thread pool.
    pub fn run(self) -> Result<Results, Error> {
        self.run_with(&Options::default(), &())
    }

    /// Values it as `--base-only` does: the base figures alone, and no workbooks for auditors.
    pub fn run_base(self) -> Result<Results, Error> {
        self.run_with(&Options { base_only: true, ..Options::default() }, &())
    }

    pub(crate) fn run_with(self, options: &Options, progress: &dyn Progress) -> Result<Results, Error> {
        let extent = Extent::of(options);
        let (mut audit, mut refused) = (Selection::default(), Problems::default());
        if extent == Extent::Full {
            audit = Selection::new(&self.setup, &options.audit, options.audit_scenario, &mut refused);
        }
        disclosure::footprint::check(&self.setup, extent, &mut refused);
        for entity in self.group.iter().flat_map(Group::entities) {
            disclosure::footprint::check(entity, extent, &mut refused);
        }
        if refused.has_errors() {
            return Err(Error(Box::new(refused)));
        }
        let mut pack = Pack { audit, ..Pack::new(self.setup, self.problems, self.overrides, extent, progress) };
        if let Some(group) = self.group {
            let mut found = Problems::default();
            let group = group.value(Some(&pack), extent, progress, &mut found);
            pack.problems.extend(found);
            pack.checks.extend(group.checks.iter().cloned());
            pack.group = Some(group);
        }
        let mut problems = if pack.problems.has_errors() { pack.problems.clone() } else { Problems::default() };
        for (product, figures) in pack.setup.basis().products.iter().zip(&pack.base.products) {
            if let Some((measure, _)) = figures.iter().find(|(_, value)| !value.is_finite()) {
                let message = format!("{} of product \"{}\" is too large to work out", measure.name(), product.name);
                problems.error(&product.place, message, "check its rates and amounts, and the volatilities");
            }
        }
        if problems.has_errors() {
            Err(Error(Box::new(problems)))
        } else {
            Ok(Results { pack, inputs: self.inputs, options: options.clone() })
        }
    }
}

impl Results {
    /// A measure for the whole company, by its name in `results.csv`.
    pub fn total(&self, measure: &str) -> Option<f64> {
        figure(&self.pack.base.total, measure)
    }

    /// A measure for one product.
    pub fn product(&self, product: &str, measure: &str) -> Option<f64> {
        figure(&self.pack.base.products[self.pack.product_names().position(|name| name == product)?], measure)
    }

    /// A measure for one model point, by its name in `model-points.csv`.
    pub fn model_point(&self, policy_id: &str, measure: &str) -> Option<f64> {
        let point = self.pack.setup.basis().points.ids.iter().position(|id| id == policy_id)?;
        figure(&self.pack.base.point(point), measure)
    }

    /// Writes the results folder. It appears whole or not at all.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        let is_free = folder::check_replaceable(folder).and_then(|()| folder::check_apart(folder, &self.inputs));
        is_free.map_err(|fault| Error::of(folder, fault))?;
        self.publish(folder)
    }

    fn publish(&self, folder: &Path) -> Result<(), Error> {
        report::write(&self.pack, &self.inputs, &self.options, folder).map_err(|fault| Error::of(folder, fault))
    }
}

fn figure(figures: &Figures, name: &str) -> Option<f64> {
    match name.strip_suffix("_standard_error") {
        Some(name) => Some(figures.error(disclosure::measure_named(name)?)?.standard_error),
        None => figures.get(disclosure::measure_named(name)?),
    }
}
