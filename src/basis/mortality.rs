//! The rates of mortality that real tables have, for telling a rate that was typed in the wrong unit.

use super::Parameter;
use super::inputs::Value;
use super::policy::{Policy, When};
use super::problem::Place;
use crate::real::Row;

/// Well outside the published tables for insured lives, annuitants and whole populations.
fn plausible(age: usize) -> std::ops::RangeInclusive<f64> {
    let age = age as f64;
    let highest = if age < 5.0 { 0.4 } else { (0.06 * libm::pow(1.075, age - 45.0)).max(0.04) };
    (1e-5 * libm::pow(1.1, age.min(100.0) - 35.0))..=highest
}

impl Policy<'_> {
    /// No deaths and certain death are taken to be meant. So is a rate that its factor makes plausible.
    pub(super) fn check_mortality(&self, parameter: Parameter, rate: f64, when: When) {
        let factor = match parameter {
            Parameter::Mortality => Parameter::MortalityFactor,
            Parameter::ReserveMortality => Parameter::ReserveMortalityFactor,
            _ => return,
        };
        let range = plausible(when.age);
        if rate == 0.0 || rate == 1.0 || range.contains(&rate) || self.source(parameter).is_none() {
            return;
        }
        if range.contains(&(rate * Policy { findings: None, memo: None, ..*self }.at::<f64>(factor, Row::Once, when))) {
            return;
        }
        let place = match self.value(parameter) {
            Some(Value::Table(table)) => Place::Sheet(table.sheet.clone()),
            _ => self.place(parameter),
        };
        let (side, help) = match rate > *range.end() {
            true => (
                "higher",
                "if the rates are per mille or per cent, type 1.2‰ or 0.12%, or give their in_unit in a Columns sheet",
            ),
            false => ("lower", "check that the rates are yearly, and have not been divided twice"),
        };
        let message =
            format!("{} is far {side} than any table has, at some of the ages that it is used for", parameter.name());
        self.note(|findings| findings.problems.warning(&place, message, help));
    }
}
