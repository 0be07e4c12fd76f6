//! The acquisition expenses that were really paid, in place of those assumed (practice note, Q23).

use super::volume::annual_premium_equivalent;
use crate::basis::overrides::{Change, Override};
use crate::basis::previous::Actual;
use crate::basis::problem::Problems;
use crate::basis::{Basis, Parameter as P};
use crate::value::Setup;

const ISSUE_EXPENSES: [P; 3] = [P::ExpenseAtIssue, P::IssueExpensePerPremium, P::IssueExpensePerSumAssured];

/// By model point, for all its policies, of a setup at issue.
pub fn issue_costs(setup: &Setup) -> Vec<f64> {
    let (portfolio, mut costs) = (&setup.portfolio, vec![0.0; setup.basis().points.len()]);
    for chunk in portfolio.chunks(usize::MAX) {
        for (points, contract) in portfolio.contracts(&chunk) {
            for point in points.iter().map(|point| *point as usize) {
                let sizes = contract.sizes(&portfolio.policy(chunk.product, point));
                costs[point] = sizes.count * contract.issue_cost(&sizes);
            }
        }
    }
    costs
}

/// The rows that no policy in `sold` is there to bear.
pub fn unborne<'a>(basis: &'a Basis, sold: Option<&Basis>) -> Vec<&'a Actual> {
    let is_borne = |row: &Actual| {
        sold.is_some_and(|sold| {
            sold.policies().any(|policy| row.covers(&policy.product().name) && policy.has(P::Count))
        })
    };
    basis.acquisition_expenses.iter().filter(|row| row.amount > 0.0 && !is_borne(row)).collect()
}

/// The basis on which the policies cost what was paid, given their `assumed` costs. A company's total is shared in
/// proportion to those costs, or with none to APE. A saving scales them down, and an overrun is spread evenly over a
/// product's policies.
pub fn as_paid(setup: &Setup, assumed: &[f64]) -> Basis {
    let basis = setup.basis();
    let (mut costs, mut policies) = (vec![0.0; basis.products.len()], vec![0.0; basis.products.len()]);
    for (policy, cost) in basis.policies().zip(assumed) {
        costs[policy.product] += cost;
        policies[policy.product] += policy.fixed::<f64>(P::Count);
    }
    let volumes = annual_premium_equivalent(&setup.portfolio, |_, _| ());
    let weights =
        [&costs, &volumes].into_iter().find(|weights| weights.iter().any(|weight| *weight > 0.0)).unwrap_or(&policies);
    let mut overrides = Vec::new();
    for (index, product) in basis.products.iter().enumerate().filter(|(index, _)| policies[*index] > 0.0) {
        let Some(row) = basis.acquisition_expenses.iter().find(|row| row.covers(&product.name)) else { continue };
        let paid = row.amount * if row.product.is_some() { 1.0 } else { weights[index] / weights.iter().sum::<f64>() };
        let of = |parameter, change| Override {
            product: Some(product.name.clone()),
            parameter,
            change,
            place: row.place.clone(),
        };
        if paid < costs[index] {
            overrides.extend(ISSUE_EXPENSES.map(|expense| of(expense, Change::Multiply(paid / costs[index]))));
        } else {
            overrides.push(of(P::ExpenseAtIssue, Change::Add((paid - costs[index]) / policies[index])));
        }
    }
    basis.with(&overrides)
}

/// Policies sold on the valuation date may have their costs of issue still to come, so the ledger may lack them.
/// `points` are the new ones, and `assumed` their costs.
pub fn warn_of_unpaid(in_force: &Basis, (points, assumed): (&[usize], &[f64]), problems: &mut Problems) {
    let sold = in_force.only(points);
    for row in in_force.acquisition_expenses.iter().filter(|_| !in_force.has_received_premiums()) {
        let (mut unpaid, mut has_earlier) = (0.0, false);
        for (policy, cost) in sold.policies().zip(assumed).filter(|pair| row.covers(&pair.0.product().name)) {
            match policy.date(P::IssueDate) == in_force.valuation_date() {
                true => unpaid += cost,
                false => has_earlier = true,
            }
        }
        if has_earlier && unpaid > 0.01 * row.amount {
            let message = format!(
                "acquisition_expenses are taken to include the {unpaid:.0} still to come on policies issued on the valuation date"
            );
            problems.warning(&row.place, message, "if the amount is only what has been paid, add that to it");
        }
    }
}
