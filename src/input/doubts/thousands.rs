//! Amounts such as `200.000` in a file separated by commas, where a point is otherwise taken for a decimal mark.

use super::series::Series;
use crate::basis::choice::DecimalMark;
use crate::basis::problem::{Fault, Place, Problems};
use crate::basis::{Parameter, name};
use crate::input::cell::Cell;
use crate::input::figure::{self, Shows};
use crate::input::grid::GridRow;
use crate::input::sheet::{Heading, Sheet};

type Located<'a> = (Cell<'a>, GridRow<'a>, u32);

/// The first of the cells that have a point, if every one of those points could separate thousands.
fn first_pointed<'a>(
    sheet: &Sheet,
    cells: impl Iterator<Item = Located<'a>>,
    told: Option<DecimalMark>,
) -> Option<(Place, &'a str)> {
    if told == Some(DecimalMark::Point) || !sheet.grid.is_comma_separated() {
        return None;
    }
    let mut pointed = cells.filter(|(cell, ..)| cell.text().contains('.')).peekable();
    let (Cell::Text(text), row, column) = *pointed.peek()? else { return None };
    pointed
        .all(|(cell, ..)| figure::shows(cell.text()) == Shows::Either && !cell.text().contains('%'))
        .then(|| (row.place(column), text))
}

pub fn fault(name: &str, text: &str) -> Fault {
    Fault::new(
        format!("{name} is \"{text}\", and nothing shows that its point is not a thousands separator"),
        "type amounts with no thousands separator; if these are decimals, set decimal_mark to point in Settings",
    )
}

/// For a table's `values`, which are not known to be amounts until a parameter names the table.
pub fn in_table(sheet: &Sheet, values: &[Heading], told: Option<DecimalMark>) -> Option<(Place, String)> {
    let cells =
        sheet.records().flat_map(|row| values.iter().map(move |value| (row.get(value.column), row, value.column)));
    first_pointed(sheet, cells, told).map(|(place, text)| (place, text.into()))
}

/// One error stands for the whole column. `told` is the user's setting.
pub(super) fn check(series: &Series, told: Option<DecimalMark>, problems: &mut Problems) {
    let Some((place, text)) = series.is_amount().then(|| first_pointed(series.sheet, series.cells(), told)).flatten()
    else {
        return;
    };
    let mut pointed = series.cells().filter(|(cell, ..)| cell.text().contains('.'));
    let is_round = pointed.all(|(cell, ..)| cell.text().trim_end_matches([')', '-']).ends_with('0'));
    let shows_point = |(_, cell): (u32, Cell)| figure::shows(cell.text()) == Shows::Mark(DecimalMark::Point);
    // Weights are often written to three places, and so may amounts be where the sheet has other decimals.
    let is_likely_right = name::same(series.name, Parameter::Count.name())
        || !is_round && series.sheet.records().any(|row| row.cells().any(shows_point));
    let (Fault { message, help }, report) =
        (fault(series.name, text), if is_likely_right { Problems::warning } else { Problems::error });
    report(problems, &place, message, help);
}
