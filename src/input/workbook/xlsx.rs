//! What only the `.xlsx` format has or needs.

use std::collections::HashSet;
use std::io::Read;

use calamine::{DataRef, Xlsx};

use super::{Bytes, guarded, unreadable};
use crate::basis::problem::Fault;

/// The cells that are parsed at a time.
pub const BATCH: usize = 16_384;

/// Parsing is most of the work and cannot be shared, so another thread parses the next batch while this one is taken.
pub fn stream(
    book: &mut Xlsx<Bytes>,
    sheet: &str,
    mut take: impl FnMut((u32, u32), &DataRef, bool) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut cells = book.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let (mut next, mut ready, mut is_ended) = (Vec::new(), Vec::new(), false);
    while !(is_ended && ready.is_empty()) {
        let parse = || {
            next.clear();
            while !is_ended && next.len() < BATCH {
                match cells.next_cell_with_formula_metadata().map_err(unreadable)? {
                    Some(cell) => next.push((cell.pos, cell.value, cell.formula.is_some())),
                    None => is_ended = true,
                }
            }
            Ok(())
        };
        let mut parsed = Ok(());
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| parsed = guarded(parse));
            ready.iter().try_for_each(|(at, value, is_formula)| take(*at, value, *is_formula))
        })?;
        parsed?;
        std::mem::swap(&mut next, &mut ready);
    }
    Ok(())
}

pub fn asks_to_be_recalculated(archive: &mut zip::ZipArchive<Bytes>) -> bool {
    let mut text = String::new();
    let _ = archive.by_name("xl/workbook.xml").map(|mut part| part.read_to_string(&mut text));
    let value = text.split_once("fullCalcOnLoad=").and_then(|(_, rest)| rest.get(1..));
    value.is_some_and(|value| value.starts_with('1') || value.starts_with("true"))
}

/// The cells that are formatted as percentages.
pub fn percentages(book: &mut Xlsx<Bytes>, sheet: &str) -> Result<HashSet<(u32, u32)>, Fault> {
    let (mut cells, mut found) = (book.worksheet_cells_reader(sheet).map_err(unreadable)?, HashSet::new());
    // A sign within quotes or after a backslash is only a letter, and scales nothing.
    let scales = |code: &str| code.split('"').step_by(2).any(|part| part.replace("\\%", "").contains('%'));
    let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
    let is_percent: Vec<bool> = formats.map(|format| format.is_some_and(|it| scales(&it.format_code))).collect();
    while let Some((row, column, style)) = cells.next_style_id().map_err(unreadable)? {
        found.extend((is_percent.get(style) == Some(&true)).then_some((row, column)));
    }
    Ok(found)
}
