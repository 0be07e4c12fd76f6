//! Writes where each policy stands after a period into its model point, or into its product where all agree.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::basis::inputs::Value;
use crate::basis::parameter::Level;
use crate::basis::policy::Policy;
use crate::basis::{Basis, Parameter as P, Product};
use crate::product::advance::Advanced;
use crate::projection::outlook::Returns;
use crate::value::Setup;

pub const INDEX_YEAR: [P; 3] = [P::IndexCap, P::IndexStartLevel, P::IndexLevel];

pub fn write(basis: &mut Basis, opening: &Setup, advanced: Vec<Advanced>, returns: Returns, months: usize) {
    let products = opening.portfolio.products();
    let mut kept: Vec<usize> = (0..advanced.len()).filter(|point| !advanced[*point].has_ended).collect();
    // A valuation needs a model point, so where all have ended one stays, with no policies.
    if kept.is_empty() && !advanced.is_empty() {
        kept.push(0);
    }
    // By row, since most parameters change for only some of the policies.
    let mut changes: BTreeMap<P, Vec<(usize, f64)>> = BTreeMap::new();
    let mut has_new_index_year = false;
    for (row, &point) in kept.iter().enumerate() {
        let (policy, now) = (opening.portfolio.policy(products[point], point), &advanced[point]);
        let prices = policy.has(P::ExpensePerPolicy) && now.price_index != 1.0;
        let prices = prices.then(|| (P::ExpenseIndex, policy.fixed::<f64>(P::ExpenseIndex) * now.price_index));
        let index = open_index_year(&policy, opening, returns, months);
        has_new_index_year |= index.is_none() && policy.optional(P::IndexLevel).is_some();
        let index = index.into_iter().flat_map(|values| INDEX_YEAR.into_iter().zip(values));
        for (parameter, value) in now.state.iter().copied().chain([(P::Count, now.in_force)]).chain(prices).chain(index)
        {
            changes.entry(parameter).or_default().push((row, value));
        }
    }
    let mut rises = vec![None; basis.products.len()];
    for (product, Advanced { price_index, .. }) in products.iter().zip(advanced).filter(|point| point.1.steps > 0) {
        rises[*product].get_or_insert(price_index);
    }
    *basis = basis.only(&kept);
    // A new index year has the cap that its budget buys. The old one would credit options that nobody paid for.
    for parameter in INDEX_YEAR.into_iter().filter(|_| has_new_index_year) {
        basis.clear(parameter);
    }
    let products: Vec<usize> = kept.iter().map(|point| products[*point]).collect();
    for (parameter, by_row) in changes {
        let mut values = vec![None; kept.len()];
        by_row.into_iter().for_each(|(row, value)| values[row] = Some(value));
        if parameter.spec().level != Level::Size {
            (0..basis.products.len()).for_each(|product| lift(basis, product, parameter, &products, &mut values));
        }
        if values.iter().any(Option::is_some) {
            Arc::make_mut(&mut basis.points).set(parameter, &values);
        }
    }
    for product in (0..basis.products.len()).filter(|product| !products.contains(product)) {
        inflate_without_policies(basis, product, rises[product], months);
    }
}

/// Gives each of some rows the amounts that it has in `states`, and leaves all else as it is.
pub fn write_sizes(basis: &mut Basis, states: impl Iterator<Item = (usize, P, f64)>) {
    let mut columns: BTreeMap<P, Vec<Option<f64>>> = BTreeMap::new();
    for (row, parameter, value) in states.filter(|state| state.1.spec().level == Level::Size) {
        columns.entry(parameter).or_insert_with(|| vec![None; basis.points.len()])[row] = Some(value);
    }
    for (parameter, values) in columns {
        // The amounts have any override in them already, so the other rows take it into their cells too.
        let inputs = basis.products.iter().map(|product| product.inputs.get(parameter));
        if inputs.into_iter().any(|input| input.replaced.is_some() || input.adjustment.is_some()) {
            let overridden: Vec<_> = basis.policies().map(|policy| policy.optional(parameter)).collect();
            basis.clear(parameter);
            Arc::make_mut(&mut basis.points).set(parameter, &overridden);
        }
        Arc::make_mut(&mut basis.points).set(parameter, &values);
    }
}

/// A product with no policies left may still be sold, so its expense is brought to the new date's prices too.
fn inflate_without_policies(basis: &mut Basis, product: usize, rise_for_a_policy: Option<f64>, months: usize) {
    let (inputs, step) = (&basis.products[product].inputs, basis.step());
    let rise = match inputs.optional(P::ExpenseInflation) {
        // Step by step, as a policy's is, so that products with one rate still share one expense.
        Some(rate) => Some(std::iter::repeat_n(step.growth(rate), months / step.months()).product()),
        // A table can be looked up only for a policy.
        None => rise_for_a_policy,
    };
    let has_expense = inputs.value(P::ExpensePerPolicy) != Some(Value::Number(0.0));
    if let Some((index, rise)) = inputs.optional(P::ExpenseIndex).zip(rise.filter(|rise| has_expense && *rise != 1.0)) {
        set_for_product(basis, product, P::ExpenseIndex, index * rise);
    }
}

/// Moves a value that all of a product's policies share from `values` to the product.
fn lift(basis: &mut Basis, product: usize, parameter: P, products: &[usize], values: &mut [Option<f64>]) {
    let rows = || (0..products.len()).filter(|row| products[*row] == product);
    let Some(value) = rows().next().and_then(|first| values[first]) else { return };
    let is_in_points = basis.points.is_given_for(parameter, &basis.products[product].name);
    if !is_in_points && rows().all(|row| values[row] == Some(value)) {
        set_for_product(basis, product, parameter, value);
        rows().for_each(|row| values[row] = None);
    }
}

fn set_for_product(basis: &mut Basis, product: usize, parameter: P, value: f64) {
    let Product { name, inputs, .. } = &mut basis.products[product];
    // An expense that is one number is simply restated in the new date's prices.
    let is_plain = parameter == P::ExpenseIndex
        && !inputs.is_given(parameter)
        && !basis.points.is_given_for(P::ExpensePerPolicy, name);
    match inputs.optional(P::ExpensePerPolicy).filter(|_| is_plain) {
        Some(expense) => inputs.type_in(P::ExpensePerPolicy, Value::Number(expense * value)),
        None => inputs.type_in(parameter, Value::Number(value)),
    }
}

/// `INDEX_YEAR` at the period's end, where the policy gives it and no anniversary has ended that year.
fn open_index_year(policy: &Policy, opening: &Setup, returns: Returns, months: usize) -> Option<[f64; 3]> {
    let [cap, start, level] = INDEX_YEAR.map(|parameter| policy.optional(parameter));
    let (cap, start, level) = (cap?, start?, level? * (1.0 + policy.basis.settings.number(P::EquityShift)));
    let (issued, date) = (policy.value(P::IssueDate)?.date()?, policy.basis.valuation_date()?);
    let anniversary = (1..).map(|year| issued.plus_months(12 * year)).find(|anniversary| *anniversary > date)?;
    let years = months as f64 / 12.0;
    let growth = returns.equity.map_or(1.0 / opening.market.curve.discount(years), |rate| libm::pow(1.0 + rate, years));
    (anniversary > date.moved(months as i32)).then_some([cap, start, level * growth])
}
