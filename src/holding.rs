//! A holding company: a group with no business of its own, and so no pack but the group's.

use std::path::Path;

use crate::Error;
use crate::basis::Basis;
use crate::basis::manifest::Options;
use crate::basis::problem::{Problems, one_line};
use crate::disclosure::Extent;
use crate::disclosure::group::Group;
use crate::input::Archive;
use crate::projection::Progress;
use crate::report::model::Document;
use crate::report::{self, pack};

pub struct Holding {
    pub basis: Basis,
    pub group: Group,
    pub problems: Problems,
    pub overrides: Vec<String>,
    pub inputs: Archive,
}

/// What a run has to tell the user.
pub struct Written {
    /// Those that the run itself found.
    pub problems: Problems,
    pub alerts: Vec<String>,
    pub brief: String,
}

impl Holding {
    pub fn run(mut self, options: &Options, progress: &dyn Progress, out: &Path) -> Result<Written, Error> {
        let known = self.problems.len();
        let group = self.group.value(None, Extent::of(options), progress, &mut self.problems);
        if self.problems.has_errors() {
            return Err(Error(Box::new(self.problems)));
        }
        let mut document = pack::group::document(&self.basis, &group, &self.problems);
        report::add_fingerprint(&mut document, &self.inputs);
        report::group::write(&document, &group, (&self.basis.settings, &self.overrides), &self.inputs, options, out)
            .map_err(|fault| Error::of(out, fault))?;
        let Document { title, subtitle, unit, alerts, .. } = document;
        let heading = one_line(&format!("{title}. {subtitle}, {}", unit.label()));
        let brief = format!("{heading}\n\n{}", pack::group::brief(&group, &unit));
        Ok(Written { problems: self.problems.since(known), alerts, brief })
    }
}
