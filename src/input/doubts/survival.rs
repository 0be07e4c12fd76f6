//! Columns of a life table, such as `px` and `lx`, that are given where rates of death or lapse are needed.

use crate::basis::parameter::{Kind, Unit};
use crate::basis::policy::is_mortality;
use crate::basis::problem::{Fault, Place};
use crate::basis::table::{Entry, Key, Table};
use crate::basis::{Parameter, name};
use crate::input::sheet::Heading;

/// Headings, what they hold, and how the yearly rate follows from it.
const OTHERS: [(&str, &str, &str); 6] = [
    ("px py 1px survival persistency", "chances of staying", "1 - px"),
    ("lx ly survivors", "numbers of survivors", "1 - l(x+1) / lx"),
    ("dx", "numbers of deaths", "dx / lx"),
    ("ex expectancy", "expectations of life", "qx"),
    ("mx", "central rates", "mx / (1 + mx / 2)"),
    ("mu mux μ μx force", "forces of decrement", "1 - exp(-mu)"),
];

pub fn other(heading: &str) -> Option<(&'static str, &'static str)> {
    let words = || heading.split([' ', '_', '(', ')']);
    // "1 - px" and "qx from lx" are rates after all.
    if heading.replace(' ', "").starts_with("1-") || words().any(|word| name::same(word, "qx")) {
        return None;
    }
    // These are plain words too, as in "ex AIDS" and "in force".
    let is_among = |known: &str| !["ex", "force"].contains(&known) && words().any(|word| name::same(word, known));
    let found = OTHERS.iter().find(|it| it.0.split(' ').any(|known| name::same(known, heading) || is_among(known)))?;
    Some((found.1, found.2))
}

/// `values` are the headings of the table's columns of values.
pub fn find(table: &Table, values: &[Heading], parameter: Parameter) -> Option<(Place, Fault)> {
    if !matches!(parameter.spec().kind, Kind::Number(Unit::Probability, ..)) && !is_mortality(parameter) {
        return None;
    }
    let name = parameter.name();
    let headed = values.iter().flat_map(|it| [(&it.typed, it), (&it.group, it)]).find_map(|(text, heading)| {
        let (holds, formula) = other(text)?;
        let message = format!("\"{text}\" heads {holds}, but {name} needs the yearly rates of leaving");
        Some((heading.place.clone(), Fault::new(message, format!("give {formula} in a column headed rate"))))
    });
    headed.or_else(|| {
        let message = format!("{name} starts near 1 and falls with age, as chances of survival do");
        let fault = Fault::new(message, "give the yearly rates of death: 1 - px, or 1 - l(x+1) / lx");
        (is_mortality(parameter) && falls_from_one(table)).then(|| (table.place(0), fault))
    })
}

/// A range of a workbook has no heading to go by, and another table may have a plain one.
fn falls_from_one(table: &Table) -> bool {
    let rate = |index: usize| match table.rows.get(index)?.entry {
        Entry::Number(rate) => Some(rate),
        Entry::Table(_) => None,
    };
    let ends = rate(0).zip(rate(table.rows.len().saturating_sub(1)));
    table.keys.iter().any(|column| column.key == Key::Age)
        && ends.is_some_and(|(first, last)| (0.9..=1.0).contains(&first) && last < first)
        && rate(1).is_some_and(|second| second > 0.9)
}
