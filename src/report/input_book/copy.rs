//! A copy of one of the user's own sheets, to be changed and written again.

use std::sync::Arc;

use super::{Cell, Sheet};
use crate::basis::name;
use crate::basis::problem::{Fault, Place, Problems, SheetName};
use crate::input::{self, ACTUALS, ASSETS, CURVE, NOTES, Original, PRODUCTS, RISKS, SETTINGS, Tidied};

const MAY_CHANGE: [&str; 7] = [SETTINGS, PRODUCTS, CURVE, ASSETS, RISKS, ACTUALS, NOTES];
/// A workbook's empty cells are drawn too, so one stray cell far away would make millions.
const MOST_EMPTY_CELLS: usize = 2_000_000;

/// Whether it is read as headings and records, which can then be changed. Any other is copied cell for cell.
pub fn may_change(sheet: &str) -> bool {
    input::is_model_points(sheet) || MAY_CHANGE.iter().any(|known| name::same(sheet, known))
}

/// `losses` takes a warning for each cell that cannot be copied.
pub fn copy(original: &mut Original, name: &Arc<SheetName>, losses: &mut Problems) -> Result<(Sheet, Tidied), Fault> {
    let mut sheet = Sheet { name: name.sheet.clone(), rows: Vec::new() };
    let (mut filled, mut width, mut stray) = (0, 0, None);
    let take = &mut |row, column, cell: input::Cell| {
        let place = || Place::Cell(name.clone(), row, column);
        (filled, width) = (filled + 1, width.max(column as usize + 1));
        if row as usize * width > MOST_EMPTY_CELLS + 20 * filled {
            stray.get_or_insert_with(place);
            return;
        }
        let cell = match cell {
            input::Cell::Empty => return,
            input::Cell::Number(number) => Cell::plain(number),
            input::Cell::Date(date) => Cell::Date(date),
            input::Cell::Text(text) => Cell::text(text),
            input::Cell::Written(text, _) => match cell.as_number() {
                // Its heading may speak of percentages.
                Some(number) if text.ends_with('%') => Cell::Text(input::percentage(number)),
                number => number.map_or(Cell::text(text), Cell::plain),
            },
            input::Cell::Unreadable(what) => {
                return losses.warning(&place(), format!("this is {what}, and is left empty"), "copy it over by hand");
            }
        };
        sheet.set_at(row as usize, column as usize, cell);
    };
    let tidied = match may_change(&name.sheet) {
        true => original.visit_records(name.clone(), take)?,
        false => original.visit(name.clone(), take).map(|()| Tidied::default())?,
    };
    match stray {
        Some(place) => Err(Fault::new(format!("there is a cell far from the others: {place}"), "clear it, or move it")),
        None => Ok((sheet, tidied)),
    }
}
