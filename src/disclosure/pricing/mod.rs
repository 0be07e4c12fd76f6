//! New business priced on its own: returns in the real world, beside its market-consistent value.

mod expected;
mod priced;
mod search;
pub mod solve;

use crate::basis::overrides::Override;
use crate::basis::problem::{Fault, Problems};
use crate::basis::{Basis, Parameter as P};
use crate::projection::Progress;
use crate::value::Setup;
use crate::value::checks::Check;
pub use expected::{Expected, World, project_chunk};
pub use priced::{Components, Priced};
use solve::{Goal, Solution};

pub struct Request {
    /// An index into the products, where only one is wanted.
    pub product: Option<usize>,
    pub is_by_policy: bool,
    pub goal: Option<Goal>,
}

pub struct Pricing {
    /// The valuation's own, before any solving.
    pub basis: Basis,
    pub request: Request,
    pub world: World,
    pub risk_discount_rate: Option<f64>,
    /// Which model points were priced, and what was left out.
    pub notes: Vec<String>,
    pub solutions: Vec<Solution>,
    /// A product or a cell each.
    pub scopes: Vec<Priced>,
}

impl Pricing {
    /// `None` if `problems` then has an error.
    pub fn new(setup: &Setup, request: Request, problems: &mut Problems, progress: &dyn Progress) -> Option<Self> {
        let basis = setup.basis();
        let (cells, notes) = cells(setup, request.product, problems);
        let (mut solutions, mut scopes) = (Vec::new(), Vec::new());
        progress.start("Pricing", cells.len());
        for (product, points) in &cells {
            let (name, place) = (&basis.products[*product].name, &basis.products[*product].place);
            let mut business = basis.at_issue(points);
            if let Some(goal) = &request.goal {
                let Some(solution) = solve::solve(&business, *product, goal, problems) else { continue };
                business = business.with(std::slice::from_ref(&solution.change));
                solutions.push(solution);
            }
            let each: Vec<(String, Basis)> = if request.is_by_policy {
                (0..points.len()).map(|cell| (business.points.ids[cell].to_string(), business.only(&[cell]))).collect()
            } else {
                vec![(name.clone(), business)]
            };
            for (name, business) in each {
                let Some(setup) = Setup::derived(business, problems) else { continue };
                let mut priced = Priced::of(name.clone(), &setup);
                if priced.is_reinsured() {
                    let gross = setup.derive(setup.basis().with(&[Override::set(P::ReinsuredShare, 0.0)]), problems);
                    priced.gross = gross.map(|gross| Box::new(Priced::of(name, &gross)));
                }
                scopes.extend(problems.accept(finite(priced), || place.clone()));
            }
            progress.advance();
        }
        let risk_discount_rate = setup.discount_basis.as_ref().map(|basis| basis.rates.risk_discount_rate);
        let (basis, world) = (basis.clone(), World::of(setup));
        (!problems.has_errors()).then_some(Self { basis, request, world, risk_discount_rate, notes, solutions, scopes })
    }

    /// Every scope's, under its name.
    pub fn checks(&self) -> Vec<Check> {
        let checks = self.scopes.iter().flat_map(|scope| scope.checks().map(|check| (&scope.name, check)));
        checks.map(|(scope, check)| Check { name: format!("{scope}: {}", check.name), ..check }).collect()
    }
}

fn finite(priced: Priced) -> Result<Priced, Fault> {
    match priced.measures().into_iter().find(|measure| !measure.1.is_finite()) {
        Some((measure, _)) => Err(Fault::new(
            format!("{measure} of \"{}\" is too large to work out", priced.name),
            "check its rates and amounts, and the volatilities",
        )),
        None => Ok(priced),
    }
}

/// The model points to price, by product, and what the reader must know of that choice.
fn cells(setup: &Setup, only: Option<usize>, problems: &mut Problems) -> (Vec<(usize, Vec<usize>)>, Vec<String>) {
    let (basis, products) = (setup.basis(), setup.portfolio.products());
    let policy = |point: usize| setup.portfolio.policy(products[point], point);
    let wanted: Vec<usize> = (0..products.len()).filter(|at| only.is_none_or(|only| products[*at] == only)).collect();
    let is_new = |point: &usize| policy(*point).date(P::IssueDate) == basis.valuation_date();
    let new: Vec<usize> = wanted.iter().copied().filter(is_new).collect();
    if let Some(product) = only.filter(|_| wanted.is_empty()).map(|only| &basis.products[only]) {
        let message = format!("product \"{}\" has no model points", product.name);
        problems.error(&product.place, message, "add one, issued on the valuation date");
    }
    let mut notes = vec![match (new.len(), wanted.len()) {
        (0, all) => format!("No model point is issued on the valuation date, so all ({all}) are taken back to issue."),
        (some, all) => format!("The cells are the model points issued on the valuation date: {some} of {all}."),
    }];
    for balance in [P::AccountValue, P::ProfitShareFund] {
        if let Some(point) = new.iter().find(|point| policy(**point).has(balance)) {
            let (id, balance) = (policy(*point).id().to_owned(), balance.name());
            notes.push(format!("A new policy starts from its premium alone: {balance} is left out, as for {id}."));
        }
    }
    if !basis.risk_capital.is_empty() {
        notes.push("The risk capital given by year is the company's, so capital here comes from the shocks.".into());
    }
    let chosen = if new.is_empty() { &wanted } else { &new };
    let of = |product: usize| (product, chosen.iter().copied().filter(|at| products[*at] == product).collect());
    let asked = (0..basis.products.len()).filter(|product| only.is_none_or(|only| only == *product));
    let (cells, without): (Vec<(usize, Vec<usize>)>, _) =
        asked.map(of).partition(|(_, points): &(_, Vec<_>)| !points.is_empty());
    if !without.is_empty() {
        let names: Vec<&str> = without.iter().map(|product| basis.products[product.0].name.as_str()).collect();
        notes.push(format!("Not priced, for want of a cell: {}.", names.join(", ")));
    }
    (cells, notes)
}
