//! Applies to a sheet's records what the `Columns` sheet says of their codes and units.

use std::collections::BTreeMap;

use super::cell::Cell;
use super::grid::Settled;
use super::mappings::Mappings;
use super::sheet::{Heading, IGNORE, Sheet};
use super::unit::ColumnUnit;
use super::vocabulary::{Holds, Vocabulary};
use super::wide::is_across;
use crate::basis::choice::Choice;
use crate::basis::name;
use crate::basis::problem::Problems;

const IN_FORCE: &str = "in_force";
const ANY_OTHER: &str = "*";
const BLANK: &str = "(blank)";

fn code(cell: Cell) -> String {
    if cell == Cell::Empty { BLANK.into() } else { name::label(&cell.key("").unwrap_or_default()) }
}

fn meaning<'a>(codes: &[(&str, &'a str)], code: &str) -> Option<&'a str> {
    [code, ANY_OTHER].iter().find_map(|code| codes.iter().find(|known| known.0 == *code)).map(|known| known.1)
}

fn decides(means: &str) -> bool {
    name::same(means, IN_FORCE) || name::same(means, IGNORE)
}

/// Leaves out the rows whose code is to be ignored. Where a column decides that, each of its codes must be listed.
pub fn select_rows(sheet: &mut Sheet, words: &Vocabulary, mappings: &Mappings, problems: &mut Problems) {
    for heading in sheet.headings.iter().chain(&sheet.remarks).cloned().collect::<Vec<_>>() {
        let codes = mappings.codes(&sheet.grid.name.sheet, words, &heading);
        if !codes.iter().any(|code| decides(code.1)) {
            continue;
        }
        let (mut left_out, mut counts, mut unknown) = (Vec::new(), BTreeMap::<String, usize>::new(), BTreeMap::new());
        for row in sheet.records() {
            let (cell, code) = (row.get(heading.column), code(row.get(heading.column)));
            match meaning(&codes, &code).filter(|_| !matches!(cell, Cell::Unreadable(_))) {
                Some(means) if name::same(means, IGNORE) => {
                    left_out.push(row.index());
                    *counts.entry(code).or_default() += 1;
                }
                Some(_) => {}
                None => _ = unknown.entry(code).or_insert((cell, row)),
            }
        }
        for (code, (cell, row)) in unknown {
            let help = format!(
                "say in the Columns sheet whether the code {code} means {IN_FORCE} or {IGNORE}; {ANY_OTHER} stands for any other"
            );
            problems.accept::<()>(Err(cell.fault(&heading.typed, help)), || row.place(heading.column));
        }
        for (code, count) in counts {
            let rows = if count == 1 { "row is" } else { "rows are" };
            problems.understood(&heading.place, format!("{count} {rows} left out, where {} is {code}", heading.typed));
        }
        sheet.grid.retain(|row, _| left_out.binary_search(&row).is_err());
    }
}

/// Whether the `Columns` sheet says which of this column's codes are in force.
pub fn selects_rows(sheet: &str, words: &Vocabulary, mappings: &Mappings, heading: &Heading) -> bool {
    mappings.codes(sheet, words, heading).iter().any(|code| decides(code.1))
}

pub fn replace_codes(sheet: &mut Sheet, words: &Vocabulary, mappings: &Mappings, problems: &mut Problems) {
    for heading in &sheet.headings {
        let codes = mappings.codes(&sheet.grid.name.sheet, words, heading);
        let said: Vec<String> =
            codes.iter().filter(|code| !decides(code.1)).map(|(code, means)| format!("{code} as {means}")).collect();
        if !said.is_empty() {
            sheet.grid.settle(|_, column, cell| {
                let is_code = column == heading.column && !matches!(cell, Cell::Unreadable(_));
                let means = is_code.then(|| meaning(&codes, &code(cell)))?.filter(|means| !decides(means))?;
                Some(Settled::Replaced(means.into(), None))
            });
            problems.understood(
                &heading.place,
                format!("the codes of \"{}\" are read: {}", heading.typed, said.join(", ")),
            );
        }
    }
}

/// Gives each heading its units. Those of a whole table belong to its values.
pub fn find_units(sheet: &mut Sheet, words: &Vocabulary, mappings: &Mappings, problems: &mut Problems) {
    let (name, last) = (&sheet.grid.name.sheet, sheet.headings.last().map(|last| last.column));
    let of_sheet = mappings.units_of_sheet(name, words);
    let converts = |units: &[ColumnUnit]| units.iter().any(|unit| *unit != ColumnUnit::AsTyped);
    if let Some((_, place)) = of_sheet.filter(|(units, _)| converts(units) && words.holds != Holds::Table) {
        problems.error(place, "only a table's values can be given a unit all at once", "add a row for each column");
    }
    for heading in &mut sheet.headings {
        let is_value = words.holds == Holds::Table && (Some(heading.column) == last || is_across(&heading.text));
        heading.units = match (mappings.units(name, words, heading), of_sheet) {
            ([], Some((units, _))) if is_value || !converts(units) => units.to_vec(),
            (own, _) => own.to_vec(),
        };
        if converts(&heading.units) && matches!(words.holds, Holds::Parameters | Holds::Words) {
            let message =
                format!("the Columns sheet gives \"{}\" a unit, but its rows are of many kinds", heading.typed);
            problems.error(&heading.place, message, "type these values in full");
        }
    }
}

pub fn convert_units(sheet: &mut Sheet, problems: &mut Problems) {
    for heading in sheet.headings.iter().filter(|heading| heading.units.iter().any(|unit| *unit != ColumnUnit::AsTyped))
    {
        sheet.grid.settle(|_, column, cell| {
            let number = (column == heading.column).then(|| cell.as_number())??;
            let units = heading.units.iter().filter(|unit| !(unit.is_fraction() && cell.has_own_unit()));
            Some(Settled::Number(units.fold(number, |number, unit| unit.read(number))))
        });
        let units: Vec<_> = heading.units.iter().map(|unit| unit.name()).collect();
        problems.understood(&heading.place, format!("\"{}\" is converted from {}", heading.typed, units.join(" ")));
    }
}
