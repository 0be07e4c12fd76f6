//! The members of a group: entities with valuations of their own, non-covered business and debt.

use super::Basis;
use super::choice::choices;
use super::problem::{Place, Problems, Severity};

choices! {
    MemberKind { Entity = "entity" | "covered", NonCovered = "non_covered", Debt = "debt" }
}

/// A row of the `Group` sheet.
#[derive(Clone, Debug)]
pub struct Member {
    pub stake: Stake,
    pub source: Source,
}

#[derive(Clone, Debug)]
pub enum Source {
    /// A valuation, by its path from the group's folder.
    Entity(String),
    Stated(Stated),
}

/// What the group owns of a member, and what the member's currency is worth.
#[derive(Clone, Debug)]
pub struct Stake {
    pub name: String,
    /// The row's cell of path for an entity, or else of name.
    pub place: Place,
    pub currency: String,
    /// Each rate is in the group's currency for one unit of the member's.
    pub closing_rate: f64,
    pub opening_rate: Option<f64>,
    pub average_rate: Option<f64>,
    pub ownership: f64,
    pub opening_ownership: f64,
}

/// Non-covered business or debt, for the whole member and in its own currency. Debt is negative here.
#[derive(Clone, Copy, Debug)]
pub struct Stated {
    pub is_debt: bool,
    pub opening: Option<f64>,
    pub closing: f64,
    pub operating_earnings: f64,
    pub non_operating_earnings: f64,
}

/// Every member, with those of groups within the group listed directly.
#[derive(Default)]
pub struct Members {
    pub entities: Vec<(Stake, Basis)>,
    pub stated: Vec<(Stake, Stated)>,
}

impl Stake {
    /// The whole of something in the group's own currency.
    pub fn whole(name: String, place: Place, currency: String) -> Self {
        let (opening_rate, average_rate) = (Some(1.0), Some(1.0));
        Self {
            name,
            place,
            currency,
            closing_rate: 1.0,
            opening_rate,
            average_rate,
            ownership: 1.0,
            opening_ownership: 1.0,
        }
    }

    /// The same member, seen from the group that holds `parent`.
    pub fn through(&self, parent: &Self) -> Self {
        let both = |own: Option<f64>, parent: Option<f64>| Some(own? * parent?);
        Self {
            name: format!("{} / {}", parent.name, self.name),
            place: parent.place.clone(),
            currency: self.currency.clone(),
            closing_rate: self.closing_rate * parent.closing_rate,
            opening_rate: both(self.opening_rate, parent.opening_rate),
            average_rate: both(self.average_rate, parent.average_rate),
            ownership: self.ownership * parent.ownership,
            opening_ownership: self.opening_ownership * parent.opening_ownership,
        }
    }

    /// Passes on an entity's problems under its name, since its files are named like every other's.
    pub fn report(&self, own: &Problems, problems: &mut Problems) {
        problems.rereadings.extend(&own.rereadings);
        let kinds = [Severity::Understood, Severity::Note, Severity::Warning, Severity::Error];
        for problem in kinds.into_iter().flat_map(|kind| own.of(kind)) {
            let message = format!("in entity \"{}\", {}", self.name, problem.message);
            problems.add(problem.severity, &problem.place, message, &problem.help);
        }
    }
}
