//! Whether the units in a `Columns` sheet answer a doubt. A scale says nothing of a period, nor one column of another.

use super::series::Series;
use super::units::is_bare;
use crate::basis::{Parameter, name};
use crate::input::unit::ColumnUnit::{self, *};
use crate::input::vocabulary::Holds;

/// The scales that a text can name beyond doubt.
const NAMED: [(ColumnUnit, &str); 8] = [
    (Thousands, "thousand thousands"),
    (Lakh, "lakh lakhs lac lacs"),
    (Millions, "million millions"),
    (Crore, "crore crores"),
    (Billions, "billion billions"),
    (Percent, "% percent pct"),
    (PerMille, "‰ mille permille promille"),
    (BasisPoints, "bp bps"),
];

fn named(text: &str) -> impl Iterator<Item = ColumnUnit> {
    let has = |words: &str| {
        name::has_word(text, words) || words.starts_with(|c: char| !c.is_alphabetic() && text.contains(c))
    };
    NAMED.into_iter().filter(move |unit| has(unit.1)).map(|unit| unit.0)
}

pub fn gives_scale(units: &[ColumnUnit]) -> bool {
    units.iter().any(|unit| !unit.is_of_period())
}

pub fn gives_period(units: &[ColumnUnit]) -> bool {
    units.iter().any(|unit| unit.is_of_period() || *unit == AsTyped)
}

/// The scale that is given, where the text names another of its kind and none of those given.
pub fn contradicted(text: &str, units: &[ColumnUnit]) -> Option<ColumnUnit> {
    let is_rival = |unit: &ColumnUnit| {
        NAMED.iter().any(|known| known.0 == *unit) && named(text).any(|own| own.is_fraction() == unit.is_fraction())
    };
    units.iter().copied().find(is_rival).filter(|_| !named(text).any(|own| units.contains(&own)))
}

/// Whether a title's scale may be that of numbers which have been given none.
pub fn lacks_scale(title: &str, all: &[Series], holds: Holds) -> bool {
    let is_of_rates = named(title).any(ColumnUnit::is_fraction);
    let is_reached = |series: &&Series| match holds {
        Holds::Table => series.is_value(),
        Holds::Parameters => false,
        _ => series.is_amount() && !is_of_rates && !name::same(series.name, Parameter::Count.name()),
    };
    let mut reached = all.iter().filter(is_reached).peekable();
    match reached.peek() {
        Some(_) => reached.any(|series| !gives_scale(&series.units) && series.cells().any(|(cell, ..)| is_bare(cell))),
        None => !all.iter().any(|series| gives_scale(&series.units)),
    }
}

pub fn lacks_period(all: &[Series], holds: Holds) -> bool {
    !all.iter().any(|series| (holds != Holds::Table || series.is_value()) && gives_period(&series.units))
}
