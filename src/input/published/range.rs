//! Any range of a sheet as a table, for layouts such as the DAV's, whose headings do not identify a column.

use super::listing::{self, Field, Listing, Refusal};
use super::reference::{Area, column_index, row_index};
use crate::basis::problem::{Place, Problems, column_letters};
use crate::input::cell::Cell;
use crate::input::grid::{Grid, GridRow};

const KEYS: &str = "give each key its column's letter, as in #age=A, and at most one key the number of a row, \
                    as in #policy_year=2";

/// Where a key's values are.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Column(u32),
    Row(u32),
}

pub fn read(grid: &Grid, area: &Area, keys: &[(String, String)], problems: &mut Problems) -> Result<Listing, Refusal> {
    let (top, bottom, left, right) = (*area.rows.start(), *area.rows.end(), *area.columns.start(), *area.columns.end());
    let at = |row, column| listing::place(&grid.name, (row, column));
    let is_filled = |row: &GridRow| row.cells().any(|(column, _)| area.columns.contains(&column));
    let rows: Vec<_> = grid.rows().filter(|row| area.rows.contains(&row.index()) && is_filled(row)).collect();
    for (edge, name, found) in [(top, "first", rows.first()), (bottom, "last", rows.last())] {
        if found.map(GridRow::index) != Some(edge) {
            let help = "name the cells that hold the table and no more, and check that the file is whole";
            return Err(Refusal::new(at(edge, left), format!("the range's {name} row is empty"), help));
        }
    }
    if rows.iter().all(|row| row.get(right) == Cell::Empty) {
        return Err(Refusal::new(at(top, right), "the range's last column is empty", "end the range at the values"));
    }
    let field = |row: &GridRow, column| Field::new(row.get(column), (row.index(), column));
    let is_heading = |cell: Cell| matches!(cell, Cell::Text(_)) && cell.as_number().is_none();
    let (place, range) = (at(top, left), format!("the range to {}{}", column_letters(right), bottom + 1));

    if keys.is_empty() && is_heading(rows[0].get(left)) {
        problems.understood(&place, format!("{range} is a table with its own headings"));
        let rows = rows.iter().map(|row| area.columns.clone().map(|column| field(row, column)).collect()).collect();
        return Ok(Listing { source: grid.name.clone(), rows, titles: titles(grid, area, left) });
    }
    let keys = sources(keys, area).ok_or_else(|| Refusal::new(place.clone(), "the keys do not fit the range", KEYS))?;
    let across = keys.iter().find_map(|key| if let Source::Row(row) = key.1 { Some(row) } else { None });
    let key_columns = || keys.iter().filter_map(|key| if let Source::Column(at) = key.1 { Some(at) } else { None });
    let first_value = if across.is_some() { key_columns().map(|at| at + 1).fold(left, u32::max) } else { right };
    let heading_row = across.and_then(|index| grid.rows().find(|row| row.index() == index));

    let headings = keys.iter().map(|key| Field::text(key.0, (top, left))).chain([Field::text("rate", (top, right))]);
    let mut listed = vec![headings.collect()];
    for row in rows.iter().filter(|row| Some(row.index()) != across) {
        // In a grid, the rows of the oldest ages stop early.
        let last = (first_value..=right).rfind(|column| row.get(*column) != Cell::Empty).unwrap_or(first_value);
        for column in first_value..=last {
            let key = |key: &(&str, Source)| match key.1 {
                Source::Column(at) => field(row, at),
                Source::Row(at) => Field::new(heading_row.map_or(Cell::Empty, |row| row.get(column)), (at, column)),
            };
            listed.push(keys.iter().map(key).chain([field(row, column)]).collect());
        }
    }
    warn_if_it_goes_on(grid, area, key_columns().next(), problems);
    let source = |key: &(&str, Source)| match key.1 {
        Source::Column(at) => format!("{} in column {}", key.0, column_letters(at)),
        Source::Row(at) => format!("{} in row {}", key.0, at + 1),
    };
    let values = if across.is_some() { format!("columns {} to", column_letters(first_value)) } else { "column".into() };
    let sources = keys.iter().map(source).collect::<Vec<_>>().join(", ");
    problems.understood(&place, format!("{range} has {sources}, and values in {values} {}", column_letters(right)));
    Ok(Listing { source: grid.name.clone(), rows: listed, titles: titles(grid, area, first_value) })
}

/// The words above the range, up to the table before it: its titles, and the headings of its values. Then
/// its footnotes.
fn titles(grid: &Grid, area: &Area, first_value: u32) -> Vec<(Place, String)> {
    let (right, mut titles) = (*area.columns.end(), Vec::new());
    for row in grid.rows().take_while(|row| row.index() < *area.rows.start()) {
        let words = || row.cells().filter(|(_, cell)| !cell.text().is_empty() && !cell.is_numeric());
        if row.get(right).as_number().is_some_and(|number| number.fract() != 0.0) {
            titles.clear();
            continue;
        }
        // A heading that stands over several columns is in the first of them.
        let over = words().take_while(|(column, _)| *column < first_value).last();
        let over = over.filter(|_| row.get(first_value) == Cell::Empty);
        let own = words().filter(|(column, _)| (first_value..=right).contains(column));
        titles.extend(over.into_iter().chain(own).map(|(column, cell)| (row.place(column), cell.text().into())));
    }
    let below = || grid.rows().filter(|row| row.index() > *area.rows.end());
    // Words that another table follows are that one's.
    if !below().any(|row| row.get(right).is_numeric()) {
        let words = below().filter_map(|row| Some((row, row.cells().next().filter(|(_, cell)| !cell.is_numeric())?)));
        titles.extend(words.map(|(row, (column, cell))| (row.place(column), cell.text().into())));
    }
    titles
}

/// With none given, the first column holds ages.
fn sources<'a>(keys: &'a [(String, String)], area: &Area) -> Option<Vec<(&'a str, Source)>> {
    let source = |typed: &str| column_index(typed).map(Source::Column).or(row_index(typed).map(Source::Row));
    let mut keys: Vec<_> = keys.iter().map(|key| Some((key.0.as_str(), source(&key.1)?))).collect::<Option<_>>()?;
    if keys.is_empty() {
        keys.push(("age", Source::Column(*area.columns.start())));
    }
    let fits = keys.iter().all(|key| match key.1 {
        Source::Column(column) => column < *area.columns.end(),
        Source::Row(row) => row <= *area.rows.start(),
    });
    (fits && keys.iter().filter(|key| matches!(key.1, Source::Row(_))).count() <= 1).then_some(keys)
}

/// A range typed for last year's file does not grow with this year's.
fn warn_if_it_goes_on(grid: &Grid, area: &Area, key: Option<u32>, problems: &mut Problems) {
    let (bottom, right) = (*area.rows.end(), *area.columns.end());
    let number = |row: u32, column| grid.rows().find(|own| own.index() == row)?.get(column).as_number();
    let next_key = key.and_then(|key| Some(number(bottom + 1, key)? - number(bottom, key)?));
    if next_key == Some(1.0) && number(bottom + 1, right).is_some() {
        let place = Place::Cell(grid.name.clone(), bottom + 1, right);
        problems.warning(&place, "the table seems to go on below the range", "extend the range to its last row");
    }
}
