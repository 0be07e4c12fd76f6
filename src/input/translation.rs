//! Applies to a sheet's records what the `Columns` sheet says of their codes and units.

use std::collections::BTreeMap;

use super::MODEL_POINTS;
use super::cell::Cell;
use super::grid::Settled;
use super::mappings::Mappings;
use super::sheet::{Heading, IGNORE, Sheet};
use super::unit::ColumnUnit;
use super::vocabulary::{Holds, MONTHS_IN_FORCE, Vocabulary};
use super::wide::is_across;
use crate::basis::choice::Choice;
use crate::basis::problem::Problems;
use crate::basis::{Parameter, name};

const IN_FORCE: &str = "in_force";
const ANY_OTHER: &str = "*";
const BLANK: &str = "(blank)";

fn code(cell: Cell) -> String {
    if cell == Cell::Empty { BLANK.into() } else { name::label(&cell.key("").unwrap_or_default()) }
}

fn meaning<'a>(codes: &[(&str, &'a str)], code: &str) -> Option<&'a str> {
    let find = |is_it: &dyn Fn(&str) -> bool| codes.iter().find(|known| is_it(known.0)).map(|known| known.1);
    // Excel turns a typed 01 into 1.
    let number = |text: &str| text.parse::<u64>().ok();
    let as_number = || find(&|known| number(known).is_some() && number(known) == number(code));
    find(&|known| known == code).or_else(as_number).or_else(|| find(&|known| known == ANY_OTHER))
}

fn decides(means: &str) -> bool {
    name::same(means, IN_FORCE) || name::same(means, IGNORE)
}

/// Leaves out the rows whose code is to be ignored. Where a column decides that, each of its codes must be listed.
pub fn select_rows(sheet: &mut Sheet, words: &Vocabulary, mappings: &Mappings, problems: &mut Problems) {
    for heading in sheet.headings.iter().chain(&sheet.remarks).cloned().collect::<Vec<_>>() {
        let codes = mappings.codes(sheet.grid.name.label(), words, &heading);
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

/// Warns of a sheet that lacks a column by which others are filtered.
pub fn check_selection(sheet: &Sheet, words: &Vocabulary, mappings: &Mappings, problems: &mut Problems) {
    let (name, mut all) = (sheet.grid.name.label(), sheet.headings.iter().chain(&sheet.remarks));
    if let Some(column) = mappings
        .selecting(name, words, decides)
        .first()
        .filter(|_| !all.any(|it| selects_rows(name, words, mappings, it)))
    {
        let message =
            format!("this sheet has no column \"{column}\" to say which rows are in force, so all are valued");
        problems.warning(
            &sheet.place(),
            message,
            "in the Columns sheet, add rows for its own column, or name the sheets that have this one",
        );
    }
}

/// Whether the `Columns` sheet says which of this column's codes are in force.
pub fn selects_rows(sheet: &str, words: &Vocabulary, mappings: &Mappings, heading: &Heading) -> bool {
    mappings.codes(sheet, words, heading).iter().any(|code| decides(code.1))
}

pub fn replace_codes(sheet: &mut Sheet, words: &Vocabulary, mappings: &Mappings, problems: &mut Problems) {
    for heading in &sheet.headings.clone() {
        let codes = mappings.codes(sheet.grid.name.label(), words, heading);
        let said: Vec<String> =
            codes.iter().filter(|code| !decides(code.1)).map(|(code, means)| format!("{code} as {means}")).collect();
        if !said.is_empty() {
            sheet.grid.settle(|_, column, cell| {
                let is_code = column == heading.column && !matches!(cell, Cell::Unreadable(_));
                let means = is_code.then(|| meaning(&codes, &code(cell)))?.filter(|means| !decides(means))?;
                Some(Settled::Replaced(means.into(), None))
            });
            if let Some((_, means)) = codes.iter().find(|code| code.0 == BLANK && !decides(code.1)) {
                let blanks = sheet.records().filter(|row| row.get(heading.column) == Cell::Empty);
                let rows: Vec<u32> = blanks.map(|row| row.index()).collect();
                sheet.grid.fill(&rows, heading.column, Cell::Text(means));
            }
            problems.understood(
                &heading.place,
                format!("the codes of \"{}\" are read: {}", heading.typed, said.join(", ")),
            );
        }
    }
}

/// Gives each heading its units. Those of a whole table belong to its values.
pub fn find_units(sheet: &mut Sheet, words: &Vocabulary, mappings: &Mappings, problems: &mut Problems) {
    let (name, last) = (sheet.grid.name.label(), sheet.headings.last().map(|last| last.column));
    let of_sheet = mappings.units_of_sheet(name, words);
    let converts = |units: &[ColumnUnit]| units.iter().any(|unit| *unit != ColumnUnit::AsTyped);
    if let Some((_, place)) = of_sheet.filter(|(units, _)| converts(units) && words.holds != Holds::Table) {
        problems.error(place, "only a table's values can be given a unit all at once", "add a row for each column");
    }
    for heading in &mut sheet.headings {
        let is_value = words.holds == Holds::Table && (Some(heading.column) == last || is_across(&heading.text));
        let units = match (mappings.units(name, words, heading), of_sheet) {
            ([], Some((units, _))) if is_value || !converts(units) => units,
            (own, _) => own,
        };
        if converts(units) {
            mappings.applied(units, &sheet.grid.name);
        }
        heading.units = units.to_vec();
        let of_points = mappings.units(MODEL_POINTS, Vocabulary::of(MODEL_POINTS), heading);
        if words.holds == Holds::Table && !is_value && heading.units.is_empty() && converts(of_points) {
            let message = format!(
                "the model points' \"{}\" is converted from {}, but this key is read as it stands",
                heading.typed,
                of_points[0].name()
            );
            problems.warning(
                &heading.place,
                message,
                "in the Columns sheet, give it that unit in this sheet too, or as_typed",
            );
        }
        let has_own_period =
            [Parameter::Premium.name(), MONTHS_IN_FORCE].iter().any(|known| name::same(known, &heading.text));
        if words.holds == Holds::Policies && has_own_period && heading.units.iter().any(|unit| unit.is_of_period()) {
            let message = format!("{} is not a yearly figure, so it cannot be converted to one", heading.text);
            problems.error(
                &heading.place,
                message,
                "clear its in_unit; a premium is one instalment, and annual_premium is a year's",
            );
        }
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
