//! Group MCEV: the covered business of each entity, and non-covered business at its IFRS net assets, less debt.

pub mod movement;

use super::{Extent, Pack};
use crate::basis::date::Date;
use crate::basis::group::{Members, Stake, Stated};
use crate::basis::problem::Problems;
use crate::basis::{Basis, Parameter as P};
use crate::projection::Progress;
use crate::value::checks::{Check, ROUNDING};
use crate::value::measure::Measure::*;
use crate::value::{Figures, Setup};
use movement::{GroupLine, Period, Translated};

/// Members that have passed every check.
pub struct Group {
    entities: Vec<(Stake, Setup)>,
    stated: Vec<(Stake, Stated)>,
}

pub struct Consolidated {
    /// The covered business first.
    pub parts: Vec<Part>,
    /// For each part, or `None` if the period of any is not known.
    pub movement: Option<Vec<Translated>>,
    pub opening_date: Option<Date>,
    /// The group's own, and any of an entity's that failed.
    pub checks: Vec<Check>,
}

/// The whole of one member, in its own currency.
pub struct Part {
    pub stake: Stake,
    pub value: f64,
    pub kind: PartKind,
    period: Option<Period>,
}

pub enum PartKind {
    Covered(Box<Figures>),
    NonCovered,
    Debt,
}

impl Group {
    pub fn new(group: &Basis, members: Members, problems: &mut Problems) -> Self {
        let opening = |basis: &Basis| basis.previous.as_ref().map(|previous| previous.date);
        let first = opening(group).or_else(|| members.entities.iter().find_map(|entity| opening(&entity.1)));
        let checked = |(stake, basis): (Stake, Basis)| {
            if let Some((date, first)) = opening(&basis).zip(first).filter(|(date, first)| date != first) {
                let message =
                    format!("the period of entity \"{}\" starts at {date}, and another at {first}", stake.name);
                problems.error(&stake.place, message, "give every entity a previous valuation of the same date");
            }
            let mut own = Problems::default();
            let setup = super::checked(basis, &mut own);
            stake.report(&own, problems);
            Some((stake, setup?))
        };
        Self { entities: members.entities.into_iter().filter_map(checked).collect(), stated: members.stated }
    }

    pub fn entities(&self) -> impl Iterator<Item = &Setup> {
        self.entities.iter().map(|entity| &entity.1)
    }

    pub fn member_count(&self) -> usize {
        self.entities.len() + self.stated.len()
    }

    /// `own` is the business of the company at the head of the group, if it has any.
    pub fn value(
        self,
        own: Option<&Pack>,
        extent: Extent,
        progress: &dyn Progress,
        problems: &mut Problems,
    ) -> Consolidated {
        let mut group = Consolidated { parts: Vec::new(), movement: None, opening_date: None, checks: Vec::new() };
        if let Some(pack) = own {
            let settings = &pack.setup.basis().settings;
            group.add(
                Stake::whole(Consolidated::OWN_BUSINESS.into(), settings.home.clone(), settings.text(P::Currency)),
                pack,
            );
        }
        for (stake, setup) in self.entities {
            let pack = Pack::new(setup, Problems::default(), Vec::new(), extent, progress);
            stake.report(&pack.problems, problems);
            if !pack.base.total[Mcev].is_finite() {
                let message = format!("the MCEV of entity \"{}\" is too large to work out", stake.name);
                problems.error(&stake.place, message, "run it alone to find the product");
            }
            let basis = pack.setup.basis();
            if basis.assets.is_none() && !basis.settings.is_given(P::NetAssets) {
                let message = format!("entity \"{}\" gives no net assets, so it adds no free surplus", stake.name);
                problems.warning(&stake.place, message, "give it net_assets or an Assets sheet");
            }
            let failed = pack.checks.iter().filter(|check| !check.passed());
            group.checks.extend(failed.map(|check| Check {
                name: format!("{}, in {}: {}", stake.name, stake.currency, check.name),
                // Its amounts are not in the group's unit.
                is_money: false,
                ..check.clone()
            }));
            group.add(stake, &pack);
        }
        for (stake, stated) in self.stated {
            let kind = if stated.is_debt { PartKind::Debt } else { PartKind::NonCovered };
            group.parts.push(Part { stake, value: stated.closing, kind, period: Period::stated(&stated) });
        }
        let has_covered = group.parts.iter().any(Part::is_covered);
        if extent == Extent::Full && (group.opening_date.is_some() || !has_covered) {
            group.add_movement(problems);
        }
        group
    }
}

impl Part {
    pub fn is_covered(&self) -> bool {
        matches!(self.kind, PartKind::Covered(_))
    }

    /// The group's share of an amount at the valuation date, in the group's currency.
    pub fn share_of(&self, amount: f64) -> f64 {
        amount * self.stake.closing_rate * self.stake.ownership
    }
}

impl Consolidated {
    pub const OWN_BUSINESS: &str = "Own business";

    /// The covered business, and the rest.
    pub fn closing(&self) -> [f64; 2] {
        self.split(|index| self.parts[index].share_of(self.parts[index].value))
    }

    /// Sums an amount of each part, given its index, over the covered business and over the rest.
    pub fn split(&self, amount: impl Fn(usize) -> f64) -> [f64; 2] {
        let parts =
            |is_covered| (0..self.parts.len()).filter(move |index| self.parts[*index].is_covered() == is_covered);
        [true, false].map(|is_covered| parts(is_covered).map(&amount).sum::<f64>() + 0.0)
    }

    fn add(&mut self, stake: Stake, pack: &Pack) {
        let (total, previous) = (&pack.base.total, &pack.setup.basis().previous);
        self.opening_date = self.opening_date.or(previous.as_ref().map(|previous| previous.date));
        let kind = PartKind::Covered(Box::new(total.clone()));
        self.parts.push(Part { stake, value: total[Mcev], kind, period: Period::covered(pack) });
    }

    fn add_movement(&mut self, problems: &mut Problems) {
        let translate = |part: &Part| {
            let warn = |help| {
                let message = format!("the group has no movement, because \"{}\" has none", part.stake.name);
                problems.warning(&part.stake.place, message, help);
            };
            Translated::of(part).map_err(warn).ok()
        };
        let each: Vec<_> = self.parts.iter().map(translate).collect();
        let Some(movement) = each.into_iter().collect::<Option<Vec<_>>>() else { return };
        let size = |part: &Translated| part[GroupLine::Opening].abs() + part[GroupLine::Closing].abs();
        self.checks.push(Check {
            name: "The group's movement leads to its closing MCEV".into(),
            figure: movement.iter().map(|part| part[GroupLine::Closing]).sum(),
            expected: self.closing().iter().sum(),
            tolerance: ROUNDING * movement.iter().map(size).sum::<f64>(),
            is_money: true,
        });
        self.movement = Some(movement);
    }
}
