//! Values that have slipped sideways: past the last heading of a text file, or into a column of remarks.

use crate::basis::parameter::Kind;
use crate::basis::problem::Problems;
use crate::basis::{Parameter, name};
use crate::input::cell::{Cell, shortened};
use crate::input::date_text;
use crate::input::grid::GridRow;
use crate::input::sheet::{Heading, IGNORE, Sheet};
use crate::input::vocabulary::Holds;

const SPLIT: &str = "type numbers with a decimal point and no thousands separator";
const IF_MEANT: &str = "if it is a remark, add a word to it, or head its column ignore";

pub fn check(sheet: &Sheet, holds: Holds, problems: &mut Problems) {
    long_rows(sheet, holds, problems);
    for remark in sheet.remarks.iter().filter(|remark| holds != Holds::Words && !name::same(&remark.text, IGNORE)) {
        let Some(before) =
            sheet.headings.iter().filter(|heading| heading.column < remark.column).max_by_key(|it| it.column)
        else {
            continue;
        };
        let is_next = !sheet.remarks.iter().any(|other| (before.column..remark.column).contains(&other.column));
        let names = sheet.parameter_column().filter(|_| holds == Holds::Parameters);
        let of_column = Parameter::named(&before.text).filter(|_| names.is_none());
        for row in records(sheet, holds).filter(|row| row.get(remark.column) != Cell::Empty) {
            if is_next && row.get(before.column) == Cell::Empty {
                let (cell, of_row) =
                    (row.get(remark.column), names.and_then(|at| Parameter::named(row.get(at).text())));
                let is_sure = is_value(cell, of_row.or(of_column));
                if is_sure || of_row.is_some_and(|parameter| may_be_name(cell.text(), parameter)) {
                    let (what, text) =
                        (of_row.map_or(&*before.text, |it| it.name()), cell.label("").unwrap_or_default());
                    let message = format!(
                        "{what} is empty, and \"{}\" stands beside it under \"{}\"",
                        shortened(&text),
                        remark.typed
                    );
                    let help = format!("move it under \"{}\"; {IF_MEANT}", before.typed);
                    let report = if is_sure { Problems::error } else { Problems::warning };
                    report(problems, &row.place(remark.column), message, help);
                }
            } else if sheet.grid.is_comma_separated() && may_be_split(row, remark) {
                let (text, heading) = (row.get(remark.column).text(), &remark.typed);
                let message = format!("\"{text}\" stands under \"{heading}\", so a comma may have split a number");
                problems.error(&row.place(remark.column), message, format!("{SPLIT}; {IF_MEANT}"));
            }
        }
    }
}

/// Without the rows that are remarks. A policy's id may well start with `#`.
fn records(sheet: &Sheet, holds: Holds) -> impl Iterator<Item = GridRow<'_>> + Clone {
    let has_remarks = matches!(holds, Holds::Parameters | Holds::Words);
    sheet
        .records()
        .filter(move |row| !has_remarks || !row.cells().next().is_some_and(|(_, cell)| cell.text().starts_with('#')))
}

/// Most remarks start with a letter, and need no parsing.
fn is_number(cell: Cell) -> bool {
    !cell.text().starts_with(char::is_alphabetic) && cell.is_numeric()
}

/// Whether the remark is a plain number, and two neighbours up to it could be the halves of one number.
fn may_be_split(row: GridRow, remark: &Heading) -> bool {
    let is_first_half = |cell: Cell| {
        let digits = cell.text().trim_start_matches(['-', '(']);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    // A half with a decimal point of its own can only follow a thousands separator.
    let is_second_half = |cell: Cell| {
        cell.text().starts_with(|c: char| c.is_ascii_digit()) && cell.text().find('.').is_none_or(|point| point == 3)
    };
    row.get(remark.column).text().starts_with(|c: char| c.is_ascii_digit())
        && row.get(remark.column).is_numeric()
        && row
            .cells()
            .any(|(column, cell)| column < remark.column && is_first_half(cell) && is_second_half(row.get(column + 1)))
}

/// Whether a remark is what the empty cell before it should hold.
fn is_value(cell: Cell, parameter: Option<Parameter>) -> bool {
    is_number(cell)
        || match parameter.map(|parameter| parameter.spec().kind) {
            Some(Kind::Date) => matches!(cell, Cell::Date(_)) || date_text::plain(cell.text()).is_some(),
            Some(Kind::Choice(words)) => words.iter().copied().flatten().any(|word| name::same(word, cell.text())),
            _ => false,
        }
}

/// A path, a code or a table's name is one word, and a remark seldom is.
fn may_be_name(text: &str, parameter: Parameter) -> bool {
    matches!(parameter.spec().kind, Kind::Text | Kind::Number(..)) && !text.contains(' ') && name::fold(text).len() > 2
}

/// A row that has grown by a field leaves no cell without a heading if its last one was empty.
fn long_rows(sheet: &Sheet, holds: Holds, problems: &mut Problems) {
    let grid = &sheet.grid;
    let Some(width) = grid.fields(sheet.heading_row) else { return };
    if grid.widths.iter().all(|(row, fields)| *row <= sheet.heading_row || *fields <= width) {
        return;
    }
    let fields = |row: &GridRow| grid.fields(row.index()).unwrap_or(width);
    let Some(first) = records(sheet, holds).next() else { return };
    // Some programs end every record with a separator.
    let is_habit =
        records(sheet, holds).nth(1).is_some() && records(sheet, holds).all(|row| fields(&row) == fields(&first));
    for row in records(sheet, holds).filter(|row| fields(row) > width) {
        let Some((last, _)) = row.cells().last() else { continue };
        // A cell past the headings has been reported, and nothing can have moved in a name and its one value.
        if last >= width || last <= 1 && !row.get(0).is_numeric() {
            continue;
        }
        let (count, help) = (fields(&row), format!("{SPLIT}, and remove any spare separator"));
        if is_habit {
            let message = format!("every row has {count} fields and the headings have {width}; the last are left out");
            return problems.warning(&row.place(last), message, help);
        }
        let message =
            format!("this row has {count} fields and the headings have {width}, so its values may have slipped");
        problems.error(&row.place(last), message, help);
    }
}
