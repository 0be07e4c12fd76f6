//! Finds a sheet's row of headings among its titles, and gives each heading the name that the program knows it by.

use super::cell::Cell;
use super::conventions::Conventions;
use super::grid::{Grid, GridRow};
use super::sheet::{Heading, IGNORE};
use super::vocabulary::{Holds, Vocabulary};
use crate::basis::name;
use crate::basis::problem::Problems;

/// How many filled rows are searched.
const SEARCHED: usize = 100;

pub struct Header {
    /// Headings may take two rows, the upper naming groups of columns.
    pub first_row: u32,
    pub row: u32,
    /// Those of remarks too.
    pub headings: Vec<Heading>,
}

/// A row's cells, with a merged one counted once.
pub fn distinct<'a>(row: GridRow<'a>) -> impl Iterator<Item = (u32, Cell<'a>)> {
    let mut before = Cell::Empty;
    row.cells().filter(move |(_, cell)| std::mem::replace(&mut before, *cell) != *cell || cell.is_numeric())
}

/// `None` for an empty sheet.
pub fn find(grid: &Grid, words: &Vocabulary, conventions: &Conventions, problems: &mut Problems) -> Option<Header> {
    let rows: Vec<_> = grid.rows().take(SEARCHED).collect();
    let is_known = |text: &str| {
        // A wide table's corner may name both its keys.
        let text = text.split('\\').next().unwrap_or(text);
        words.meaning(text).is_some() || conventions.mapped(grid.name.label(), words, text).is_some()
    };
    let known =
        |row: GridRow| distinct(row).filter(|(_, cell)| !cell.text().is_empty() && is_known(cell.text())).count();
    let least = rows.iter().map(|row| distinct(*row).take(2).count()).max()?;
    let is_remark = |row: GridRow| {
        row.cells().next().is_some_and(|(_, cell)| cell.text().ends_with(':') || cell.text().starts_with("# "))
    };
    // The first of the rows that know the most headings. Width tells a note such as "Age, nearest" from the headings.
    let rank = |at: &usize| {
        let (row, known) = (rows[*at], known(rows[*at]));
        let width = distinct(row).count();
        (width >= least, known, !is_remark(row), if known > 0 { width } else { 0 })
    };
    let best = (0..rows.len()).rev().max_by_key(rank)?;

    let beside = |at: usize, index: u32| rows.get(at).copied().filter(|row| row.index() == index);
    let below =
        beside(best + 1, rows[best].index() + 1).filter(|below| continues(rows[best], *below, words, known(*below)));
    let at = best + usize::from(below.is_some());
    let row = rows[at];
    let above = at.checked_sub(1).and_then(|at| beside(at, row.index() - 1));

    // A heading merged down over both rows is in the upper alone, once it has been saved as CSV.
    let is_filled = |column| rows.get(at + 1).is_some_and(|first| first.get(column) != Cell::Empty);
    let upper = above.into_iter().flat_map(|above| above.cells().map(move |(column, cell)| (column, cell, above)));
    let upper = upper.filter(|(column, cell, above)| {
        let is_heading = below.is_some() || is_known(cell.text()) && distinct(*above).count() > 1;
        row.get(*column) == Cell::Empty && is_filled(*column) && is_heading
    });
    let mut cells: Vec<_> = upper.collect();
    let first_row = above.filter(|_| below.is_some() || !cells.is_empty()).unwrap_or(row).index();
    cells.extend(row.cells().map(|(column, cell)| (column, cell, row)));
    cells.sort_by_key(|cell| cell.0);

    let (mut headings, left) = (Vec::new(), cells[0].0);
    for (column, cell, own) in cells {
        let place = own.place(column);
        let Some(text) = problems.accept(cell.label("heading"), || place.clone()) else { continue };
        // What starts over the first column is a title, and names no group.
        let group = above
            .and_then(|above| distinct(above).take_while(|cell| cell.0 <= column).last())
            .filter(|cell| cell.0 > left);
        let group = group.and_then(|(_, cell)| cell.label("").ok()).filter(|group| *group != text).unwrap_or_default();
        headings.push(Heading {
            column,
            text: text.to_string(),
            typed: text.into(),
            group: group.into(),
            units: Vec::new(),
            place,
        });
    }
    Some(Header { first_row, row: row.index(), headings })
}

/// Whether `lower` is a second row of headings, and no record.
fn continues(upper: GridRow, lower: GridRow, words: &Vocabulary, known: usize) -> bool {
    let Some((first, corner)) = upper.cells().next() else { return false };
    let own = || lower.cells().filter(|(column, cell)| upper.get(*column) != *cell);
    let has_groups = own().any(|(column, _)| distinct(upper).all(|cell| cell.0 != column));
    let is_words = own().all(|(_, cell)| !cell.text().is_empty() && !cell.is_numeric());
    let is_whole = |cell: Cell| cell.as_number().is_none_or(|number| number.fract() == 0.0);
    [Cell::Empty, corner].contains(&lower.get(first))
        && has_groups
        && match words.holds {
            Holds::Table => own().count() > 1 && own().all(|(_, cell)| is_whole(cell)),
            Holds::Parameters => is_words && own().count() > 1 && distinct(upper).count() > 1,
            _ => is_words && known > 0,
        }
}

/// Applies the `Columns` sheet, and then the synonyms. A synonym stands only for a column that is not there, so that
/// it never hides one of the user's own.
pub fn rename(
    headings: &mut [Heading],
    sheet: &str,
    words: &Vocabulary,
    conventions: &Conventions,
    problems: &mut Problems,
) {
    let mut free = Vec::new();
    for (index, heading) in headings.iter_mut().enumerate() {
        match conventions.mapped(sheet, words, &heading.typed) {
            Some(means) => {
                heading.text =
                    words.meaning(means).filter(|_| !name::same(means, &heading.typed)).unwrap_or(means).into()
            }
            None => free.push(index),
        }
    }
    let is_there = |meant: &&str| headings.iter().any(|heading| name::same(&heading.text, meant));
    let meant =
        |index: &usize| Some((*index, words.meaning(&headings[*index].typed).filter(|meant| !is_there(meant))?));
    let synonyms: Vec<_> = free.iter().filter_map(meant).collect();
    for (at, (index, meant)) in synonyms.iter().enumerate() {
        match synonyms[..at].iter().find(|earlier| earlier.1 == *meant) {
            None => headings[*index].text = (*meant).into(),
            Some((earlier, _)) => problems.error(
                &headings[*index].place,
                format!("\"{}\" and \"{}\" could each be {meant}", headings[*earlier].typed, headings[*index].typed),
                format!("head the right one {meant}, or say which it is in a Columns sheet"),
            ),
        }
    }
    headings.iter().for_each(|heading| conventions.mappings.found(sheet, words, heading));
    for heading in headings.iter().filter(|heading| heading.is_renamed()) {
        let fate =
            if name::same(&heading.text, IGNORE) { "left out".into() } else { format!("read as {}", heading.text) };
        problems.understood(&heading.place, format!("\"{}\" is {fate}", heading.typed));
        // In a table these run on with time, whereas a policy's are fixed.
        let is_of_time = ["age", "duration", "dur", "year"].iter().any(|known| name::same(known, &heading.typed));
        if words.holds == Holds::Table
            && is_of_time
            && conventions.is_point_column(&heading.typed) == Some(true)
            && conventions.mappings.is_renamed_everywhere(sheet, words, &heading.typed)
        {
            let message = format!("\"{}\" is {fate} in this table too, as it is in the model points", heading.typed);
            problems.warning(&heading.place, message, "in the Columns sheet, name the sheet that the row is meant for");
        }
    }
}
