//! What stands around a sheet's records: titles, footnotes, repeated headings and stray cells. Each is recorded and
//! left out, or is an error where it may be data.

use super::cell::{Cell, shortened};
use super::grid::{Grid, GridRow};
use super::header::{Header, distinct};
use super::sheet::Heading;
use super::vocabulary::{Holds, Vocabulary};
use crate::basis::problem::{Place, Problems};
use crate::basis::{Parameter, name};

/// The rows and columns that are left out, each in order.
#[derive(Default)]
pub struct Skipped {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
}

fn first(row: GridRow<'_>) -> (u32, Cell<'_>) {
    row.cells().next().unwrap_or((0, Cell::Empty))
}

pub fn titles(grid: &Grid, header: &Header, words: &Vocabulary, problems: &mut Problems) {
    let record = grid.rows().find(|row| row.index() > header.row);
    let titles: Vec<_> = grid.rows().take_while(|row| row.index() < header.first_row).collect();
    for &row in &titles {
        let (column, cell) = first(row);
        if record.is_some_and(|record| is_like(row, record, &header.headings)) {
            let message =
                format!("this row looks like a record, but stands above the headings in row {}", header.row + 1);
            problems.error(&row.place(column), message, "move it below them, or remove it");
        } else if words.holds == Holds::Parameters
            && distinct(row).count() > 1
            && Parameter::named(cell.text()).is_some()
        {
            let message = format!("{} is not read, because it stands above the headings", cell.text());
            problems.warning(
                &row.place(column),
                message,
                format!("if it is meant, move it below row {}", header.row + 1),
            );
        }
    }
    let place = Place::Sheet(grid.name.clone());
    if header.first_row < header.row {
        problems
            .understood(&place, format!("the headings are in rows {} and {}", header.first_row + 1, header.row + 1));
    }
    if let Some(title) = titles.first() {
        let title = first(*title).1.label("").unwrap_or_default();
        let (row, title) = (header.first_row + 1, shortened(&title));
        problems
            .understood(&place, format!("the headings start in row {row}; the rows above (\"{title}\") are left out"));
    }
}

/// The titles and footnotes, any of which may give a unit. So may the upper of two rows of headings.
pub fn words_around(grid: &Grid, header: &Header, skipped: &Skipped) -> Vec<(Place, String)> {
    let repeats = |row: &GridRow| header.headings.first().is_some_and(|left| first(*row).1.text() == left.typed);
    let above = grid.rows().take_while(|row| row.index() < header.row);
    let has_skipped = !skipped.rows.is_empty() || !skipped.columns.is_empty();
    let below = grid.rows().take_while(|_| has_skipped).filter(|row| row.index() > header.row && !repeats(row));
    let is_around = |row: u32, column| {
        row < header.row || skipped.rows.binary_search(&row).is_ok() || skipped.columns.contains(&column)
    };
    let cells = above.chain(below).flat_map(|row| distinct(row).map(move |(column, cell)| (row, column, cell)));
    let words = cells
        .filter(|(row, column, cell)| is_around(row.index(), *column) && !cell.text().is_empty() && !cell.is_numeric());
    words.take(1000).map(|(row, column, cell)| (row.place(column), cell.text().into())).collect()
}

/// Whether a row fills most of a record's columns, with numbers in the same ones.
fn is_like(row: GridRow, record: GridRow, headings: &[Heading]) -> bool {
    let pairs = headings.iter().map(|heading| (row.get(heading.column), record.get(heading.column)));
    let pairs: Vec<_> = pairs.filter(|pair| pair.1 != Cell::Empty).collect();
    let shared: Vec<_> = pairs.iter().filter(|pair| pair.0 != Cell::Empty).collect();
    // Two cells may be a label and its value, as in "Version, 2".
    let least = if shared.first().is_some_and(|pair| pair.0.is_numeric()) { 2 } else { 3 };
    shared.len() >= least.max(pairs.len() * 2 / 3)
        && shared.iter().any(|pair| pair.0.is_numeric())
        && shared.iter().all(|pair| pair.0.is_numeric() == pair.1.is_numeric())
}

/// Looks through the rows below the headings.
pub fn below(grid: &Grid, header: &Header, holds: Holds, problems: &mut Problems) -> Skipped {
    let mut skipped = Skipped::default();
    let (Some(left), Some(right)) = (header.headings.first(), header.headings.last()) else { return skipped };
    let mut headed = vec![false; right.column as usize + 1];
    header.headings.iter().for_each(|heading| headed[heading.column as usize] = true);
    let is_headed = |column: u32| headed.get(column as usize) == Some(&true);
    // The lines of words since the last record, each with whether a gap has set it apart.
    let (mut trailing, mut last) = (Vec::<(GridRow, bool)>::new(), header.row);
    for row in grid.rows().skip_while(|row| row.index() <= header.row) {
        let (column, cell) = first(row);
        let is_apart =
            row.index() > std::mem::replace(&mut last, row.index()) + 1 || trailing.last().is_some_and(|line| line.1);
        if cell.text() == left.typed
            && header.headings.iter().all(|it| row.get(it.column).label("").is_ok_and(|text| text == it.typed))
        {
            problems.understood(&row.place(column), "this row repeats the headings, and is left out");
            skipped.rows.push(row.index());
            continue;
        }
        if column <= left.column && is_prose(row) {
            // Settings and products have always had remarks of this kind.
            if cell.text().starts_with('#') && matches!(holds, Holds::Parameters | Holds::Words) {
                continue;
            }
            if is_marked(cell.text()) {
                leave_out(row, &mut skipped, problems);
            } else {
                trailing.push((row, is_apart));
            }
            continue;
        }
        let is_record = row.cells().any(|(column, _)| is_headed(column));
        if is_record {
            trailing.clear();
        }
        for (column, cell) in row.cells().filter(|(column, _)| !is_headed(*column)) {
            // A value with no heading may mean that the row has slipped sideways, as an unquoted 1,000 makes it do.
            let has_slipped = grid.fields(row.index()) > grid.fields(header.row);
            let is_beside = column + 1 >= left.column && column <= right.column + 1;
            let is_word = !cell.is_numeric() && !cell.text().is_empty();
            let is_harmless = holds != Holds::Table && (column < left.column || is_word && grid.widths.is_empty());
            if is_record && (has_slipped || is_beside && !is_harmless) {
                let help = format!("give its column a heading in row {}, or clear the cell", header.row + 1);
                problems.accept::<()>(Err(cell.fault("a cell with no heading", help)), || row.place(column));
                break;
            }
            if let Err(at) = skipped.columns.binary_search(&column) {
                problems.understood(&row.place(column), "this column has no heading, and is left out");
                skipped.columns.insert(at, column);
            }
        }
    }
    for (row, _) in trailing.into_iter().filter(|line| line.1) {
        if holds != Holds::Words {
            check_footnote(row, problems);
        }
        leave_out(row, &mut skipped, problems);
    }
    skipped.rows.sort_unstable();
    skipped
}

fn leave_out(row: GridRow, skipped: &mut Skipped, problems: &mut Problems) {
    let (column, cell) = first(row);
    problems
        .understood(&row.place(column), format!("\"{}\" is taken for a remark, and left out", shortened(cell.text())));
    skipped.rows.push(row.index());
}

/// A line such as "Thereafter 4%" is a record that has been typed as words.
fn check_footnote(row: GridRow, problems: &mut Problems) {
    const GOING_ON: [&str; 6] = ["thereafter", "onwards", "onward", "subsequent", "subsequently", "ultimate"];
    let (column, cell) = first(row);
    let words = || {
        cell.text()
            .split([' ', ':', '=', ';'])
            .map(|word| word.trim_end_matches(['.', ',']))
            .filter(|word| !word.is_empty())
    };
    // A year, a day or a version is no rate.
    let is_rate = |word: &str| {
        word.ends_with(['%', '‰'])
            || Cell::Text(word).is_numeric()
                && (word.starts_with("0.") || word.starts_with("0,") || word.contains("bp"))
    };
    let goes_on = words().any(|word| GOING_ON.iter().any(|known| name::same(known, word)));
    if goes_on && cell.text().contains(char::is_numeric) || words().count() <= 5 && words().any(is_rate) {
        let message = format!("\"{}\" gives a value in words, which cannot be read", shortened(cell.text()));
        let help = "type it as a row like the others; if it is a remark, start it with \"Note:\"";
        problems.error(&row.place(column), message, help);
    }
}

/// Words with no value among them. A lone word might be a policy that has lost the rest of its row.
fn is_prose(row: GridRow) -> bool {
    let text = first(row).1.text();
    let is_phrase = text.contains(' ') && text.contains(char::is_alphabetic);
    // A comma in an unquoted remark splits it.
    (is_phrase || text.ends_with(':'))
        && (distinct(row).nth(1).is_none() || is_marked(text) && row.cells().all(|(_, cell)| !cell.is_numeric()))
}

fn is_marked(text: &str) -> bool {
    let opens_with = |word: &str| text.split_once(':').is_some_and(|(start, _)| name::same(start, word));
    text.starts_with("# ") || text.starts_with("* ") || ["source", "note", "notes"].into_iter().any(opens_with)
}
