//! Which of an older version's figures the corrections since then can have moved.

mod figure;
pub mod list;

use std::collections::{BTreeSet, HashMap, HashSet};

use super::figures::Labels;
use super::verify::compare_versions;
use crate::basis::policy::Policy;
use crate::basis::problem::{Problems, Rereading};
use crate::basis::{Basis, Parameter as P, guard};
use crate::disclosure::arrivals::{Origin, origins, rows};
use crate::disclosure::movement::Line;
use crate::value::Setup;
use figure::Figure;
use list::{Applies, CORRECTIONS, Sale};

/// What a correction changes at first hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Flows,
    /// What leavers are paid, and no other flow.
    Claims,
    /// At the valuation date.
    Reserves,
    LaterReserves,
    Capital,
    RiskCapital,
    CostOfRisk,
    /// The runs with the fair value margins.
    Margins,
}

/// One way in which a correction reaches a valuation.
#[derive(PartialEq, Eq, Hash)]
enum Touch {
    Product {
        name: String,
        /// `None` for all the runs.
        run: Option<String>,
        is_new_business: bool,
        /// `None` for every figure.
        effects: Option<&'static [Effect]>,
    },
    /// The values from which the movement starts.
    Opening {
        is_published: bool,
    },
    Lines(&'static [Line]),
    /// An entity of the group.
    Member,
    /// The files themselves are read otherwise.
    Everything,
}

#[derive(Default)]
pub struct Reach {
    /// Each with its correction's place in the list.
    touches: HashSet<(usize, Touch)>,
    products: HashMap<String, String>,
    /// Whether they are a setting, which no correction of the values can move.
    are_net_assets_given: bool,
}

impl Reach {
    /// Of the corrections that `version` lacks, in a valuation's `own` business and in its group's `entities`.
    pub fn since<'a>(version: &str, own: Option<&Setup>, entities: impl Iterator<Item = &'a Setup>) -> Self {
        let lacked: Vec<usize> =
            (0..CORRECTIONS.len()).filter(|at| compare_versions(version, CORRECTIONS[*at].version).is_lt()).collect();
        let mut reach = Self::default();
        if lacked.is_empty() {
            return reach;
        }
        if let Some(setup) = own {
            reach.touches = touches(setup, &lacked);
            reach.are_net_assets_given = setup.basis().settings.is_given(P::NetAssets);
            reach.products =
                setup.basis().policies().map(|policy| (policy.id().into(), policy.product().name.clone())).collect();
        }
        reach
            .touches
            .extend(entities.flat_map(|entity| touches(entity, &lacked)).map(|touch| (touch.0, Touch::Member)));
        reach
    }

    pub fn with_rereadings(mut self, version: &str, found: &BTreeSet<Rereading>) -> Self {
        for (at, correction) in
            CORRECTIONS.iter().enumerate().filter(|(_, it)| compare_versions(version, it.version).is_lt())
        {
            if matches!(&correction.applies, Applies::Reading(own) if found.contains(own)) {
                self.touches.insert((at, Touch::Everything));
            }
        }
        self
    }

    /// The corrections that can have moved a figure, or for an empty `column` can have removed its row.
    pub(super) fn behind(&self, file: &str, row: Labels, column: &str) -> BTreeSet<usize> {
        let product_of = |id: &str| self.products.get(id).or(self.products.get(&unguarded(id))).map(String::as_str);
        let figure = Figure::of(file, row, column, product_of);
        let is_input =
            self.are_net_assets_given && row.get("measure") == Some("net_assets") && row.get("run") == Some("base");
        let moves = |touch: &Touch| if is_input { *touch == Touch::Everything } else { touch.moves(&figure) };
        self.touches.iter().filter(|touch| moves(&touch.1)).map(|touch| touch.0).collect()
    }

    /// Those that can have removed a row. With no new business left, no product has the rows for it.
    pub(super) fn behind_row(&self, file: &str, row: Labels) -> BTreeSet<usize> {
        let is_of_sales = matches!(Figure::of(file, row, "", |_| None), Figure::Value(value) if value.of_new_business);
        let mut corrections = self.behind(file, row, "");
        corrections.extend(self.behind_all_sales().into_iter().filter(|_| is_of_sales));
        corrections
    }

    /// Those that can have left a valuation with no new business.
    pub(super) fn behind_all_sales(&self) -> BTreeSet<usize> {
        let touches = self.touches.iter().filter(|touch| matches!(touch.1, Touch::Product { effects: None, .. }));
        touches.map(|touch| touch.0).collect()
    }
}

/// A name that looks like a formula is written with an apostrophe before it.
fn unguarded(name: &str) -> String {
    guard::unguarded(name.strip_prefix('\'').unwrap_or(name)).into()
}

impl Touch {
    fn moves(&self, figure: &Figure) -> bool {
        let is_named =
            |written: Option<&str>, name: &str| written.is_none_or(|own| own == name || unguarded(own) == name);
        match (self, figure) {
            (_, Figure::Any) | (Self::Everything, _) => true,
            (Self::Product { name, run, is_new_business, effects }, Figure::Value(value)) => {
                let is_of_risk = |effect: &Effect| {
                    [Effect::Flows, Effect::Claims, Effect::Reserves, Effect::RiskCapital].contains(effect)
                };
                let is_own = is_named(value.product, name);
                let reaches = |effect: &Effect| {
                    value.rests_on.contains(effect) && (is_own || value.is_diversified && is_of_risk(effect))
                };
                (if *is_new_business { value.of_new_business } else { value.of_in_force })
                    && run.as_ref().is_none_or(|run| value.run.is_some() && is_named(value.run, run))
                    && effects.map_or(is_own || value.is_diversified, |effects| effects.iter().any(reaches))
            }
            (Self::Product { run: None, is_new_business, .. }, Figure::Movement(line)) => match line {
                Line::Opening | Line::OpeningAdjustments | Line::AdjustedOpening => false,
                Line::Closing | Line::ExpectedAtReference | Line::ExpectedExcess | Line::Transfers => !is_new_business,
                _ => true,
            },
            (Self::Opening { is_published }, Figure::Movement(line)) => match line {
                Line::Opening | Line::AdjustedOpening => !is_published,
                _ => ![Line::OpeningAdjustments, Line::NewBusiness, Line::Closing].contains(line),
            },
            (Self::Lines(lines), Figure::Movement(line)) => {
                // What is unexplained or paid out, and every sum, follows any line.
                let follows =
                    [Line::OtherOperating, Line::ClosingAdjustments, Line::OperatingEarnings, Line::TotalEarnings];
                lines.contains(line) || follows.contains(line)
            }
            _ => false,
        }
    }
}

fn touches(setup: &Setup, lacked: &[usize]) -> HashSet<(usize, Touch)> {
    let (basis, mut found) = (setup.basis(), HashSet::new());
    let origins = origins(basis);
    let sold = basis.at_issue(&rows(&origins, &[Origin::Written]));
    let runs = basis.sensitivities.iter().map(|own| (Some(own.name.clone()), &own.overrides[..]));
    for (run, overrides) in [(None, &[][..])].into_iter().chain(runs) {
        for (business, is_new_business) in [(basis, false), (&sold, true)] {
            for (correction, product, effects) in products(business.with(overrides), lacked) {
                let name = basis.products[product].name.clone();
                found.insert((
                    correction,
                    Touch::Product { name, run: run.clone(), is_new_business, effects: Some(effects) },
                ));
            }
        }
    }
    if let Some(previous) = &basis.previous {
        let is_published = !previous.published.is_empty();
        found.extend(
            products(previous.basis.clone(), lacked).map(|touched| (touched.0, Touch::Opening { is_published })),
        );
    }
    let sales = sales(basis, &origins);
    for &correction in lacked {
        match (&CORRECTIONS[correction].applies, &basis.previous) {
            (Applies::Sales(test), _) => found.extend(sales.iter().filter(|sale| test(sale)).map(|sale| {
                let name = sale.policy.product().name.clone();
                (correction, Touch::Product { name, run: None, is_new_business: true, effects: None })
            })),
            (Applies::Movement(lines, test), Some(previous)) if test(basis, previous) => {
                found.insert((correction, Touch::Lines(lines)));
            }
            _ => {}
        }
    }
    found
}

/// Each correction that applies to a product's policies, with that product and its effects.
fn products(basis: Basis, lacked: &[usize]) -> impl Iterator<Item = (usize, usize, &'static [Effect])> {
    let (setup, mut found) = (Setup::derived(basis, &mut Problems::default()), HashSet::new());
    for (setup, &correction) in setup.iter().flat_map(|setup| lacked.iter().map(move |correction| (setup, correction)))
    {
        let Applies::Policies(effects, test) = CORRECTIONS[correction].applies else { continue };
        for policy in setup.portfolio.kinds_of_policy() {
            if !found.contains(&(correction, policy.product, effects)) && test(setup, &policy) {
                found.insert((correction, policy.product, effects));
            }
        }
    }
    found.into_iter()
}

/// The policies that are new, or that would be by their issue dates and ids alone.
fn sales<'a>(basis: &'a Basis, origins: &[Origin]) -> Vec<Sale<'a>> {
    let start = basis.period_start();
    let known: Option<HashSet<&str>> =
        basis.previous.as_ref().map(|previous| previous.basis.points.ids.iter().collect());
    let sale = |policy: Policy<'a>| {
        let (issued, was_missed) =
            (policy.date(P::IssueDate), known.as_ref().is_some_and(|known| !known.contains(policy.id())));
        Sale { policy, origin: origins[policy.point], was_new: issued > start || issued == start && was_missed }
    };
    basis.policies().map(sale).filter(|sale| sale.was_new || sale.origin == Origin::Written).collect()
}
