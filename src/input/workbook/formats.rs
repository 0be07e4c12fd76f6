//! Units and currencies that only a cell's number format shows, as `0.0" lakh"` and `[$USD] #,##0` do.

use std::collections::{HashMap, HashSet};

use calamine::Xlsx;

use super::{Bytes, unreadable};
use crate::basis::problem::{Fault, Place};
use crate::input::cell::Cell;
use crate::input::doubts::{Currency, has_any_scale};
use crate::input::grid::Grid;

/// These show whether a sheet has the workbook's only currency.
const FIRST_ROWS: u32 = 1000;

/// The words of a format that shows its number as it is. A comma after the digits, or a point that is only a letter,
/// makes a full amount look scaled.
fn unit(code: &str) -> Option<String> {
    let digits: String = code.split('"').step_by(2).collect();
    let ends_digits = |at: usize| !digits[at + 1..].starts_with(['#', '0', '?']);
    let is_scaled = digits.match_indices(',').any(|(at, _)| ends_digits(at))
        || ["\\.", "!.", "\".\""].iter().any(|point| code.contains(point));
    let words = code.split('"').skip(1).step_by(2).find(|words| has_any_scale(words))?;
    (!is_scaled).then(|| format!("formatted in {}", words.trim()))
}

fn currency(code: &str) -> Option<&'static str> {
    // The first sign of `[$€-407]` or `[$-409]` only opens the bracket.
    Currency::named_in(&code.replace("[$", "[ "))
}

/// Gives the grid a title for each unit and currency code, and a warning for a column in two currencies. The sheet is read again only if
/// the workbook has such formats.
pub fn check(book: &mut Xlsx<Bytes>, sheet: &str, grid: &mut Grid) -> Result<(), Fault> {
    let mut cells = book.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let codes = cells.styles().iter().map(|style| style.number_format.as_ref().map_or("", |it| &it.format_code));
    let (mut units, currencies): (Vec<_>, Vec<_>) = codes.map(|code| (unit(code), currency(code))).unzip();
    let is_thorough =
        units.iter().any(Option::is_some) || currencies.iter().flatten().collect::<HashSet<_>>().len() > 1;
    // A sign alone may be only the default of the computer that it was typed on.
    for (unit, code) in units.iter_mut().zip(&currencies).filter(|(unit, _)| unit.is_none()) {
        *unit = code.filter(|code| code.len() == 3 && code.is_ascii()).map(|code| format!("formatted in {code}"));
    }
    if !is_thorough && units.iter().all(Option::is_none) {
        return Ok(());
    }
    let (mut firsts, mut mixed, mut titles) = (HashMap::new(), None, Vec::new());
    let mut rows = grid.rows().peekable();
    while let Some((row, column, style)) = cells.next_style_id().map_err(unreadable)? {
        if !is_thorough && row > FIRST_ROWS {
            break;
        }
        while rows.next_if(|own| own.index() < row).is_some() {}
        if !rows.peek().is_some_and(|own| own.index() == row && matches!(own.get(column), Cell::Number(_))) {
            continue;
        }
        let place = || Place::Cell(grid.name.clone(), row, column);
        titles.extend(units.get_mut(style).and_then(Option::take).map(|unit| (place(), unit)));
        if let Some(own) = currencies.get(style).copied().flatten() {
            let first = *firsts.entry(column).or_insert(own);
            mixed = mixed.or_else(|| (!Currency::agree(first, own)).then(|| (place(), own, first)));
        }
    }
    drop(rows);
    grid.titles.extend(titles);
    if let Some((place, own, first)) = mixed {
        let message = format!("this is formatted in {own}, and a cell above it in {first}");
        grid.found.warning(
            &place,
            message,
            "nothing is converted: give every amount in one currency, and format them alike",
        );
    }
    Ok(())
}
