//! Numbers that a workbook shows as percentages, under a heading such as `Lapse %`. They are read as if typed with
//! their sign, which leaves no doubt that 0.1 is 10% and not a tenth of one per cent.

use std::collections::{HashMap, HashSet};

use super::cell::{Cell, Reading};
use super::grid::{Grid, GridRow, Settled};
use crate::basis::choice::DecimalMark;
use crate::basis::name;

/// Headings stand within the first rows, and so do the names of parameters.
const SEARCHED: usize = 500;

fn is_heading(cell: Cell) -> bool {
    let text = cell.text();
    (text.contains('%') || name::has_word(text, "percent percentage pct cent")) && text.len() < 60 && !cell.is_numeric()
}

/// `formatted` finds the cells that are shown as percentages. That is a second pass, so it is made only under such a
/// heading, or `everywhere` if the `Columns` sheet may divide them again.
pub fn mark<E>(
    grid: &mut Grid,
    everywhere: bool,
    formatted: impl FnOnce() -> Result<HashSet<(u32, u32)>, E>,
) -> Result<(), E> {
    let (mut by_column, mut by_row) = (HashMap::new(), HashMap::new());
    for row in grid.rows().take(SEARCHED) {
        for (column, _) in row.cells().filter(|(_, cell)| cell.text().contains(['%', 'c', 'C']) && is_heading(*cell)) {
            by_column.entry(column).or_insert(row.index());
            by_row.entry(row.index()).or_insert(column);
        }
    }
    let is_headed = |row: u32, column: u32| {
        everywhere
            || by_column.get(&column).is_some_and(|top| *top < row)
            || by_row.get(&row).is_some_and(|left| *left < column)
    };
    let has_numbers = |row: GridRow| {
        row.cells().any(|(column, cell)| matches!(cell, Cell::Number(_)) && is_headed(row.index(), column))
    };
    if by_column.is_empty() && !everywhere || !grid.rows().any(has_numbers) {
        return Ok(());
    }
    let formatted = formatted()?;
    grid.settle(|row, column, cell| match cell {
        Cell::Number(number) if is_headed(row, column) && formatted.contains(&(row, column)) => {
            Some(Settled::Replaced(text(number), Some(Reading::Number(DecimalMark::Point))))
        }
        _ => None,
    });
    Ok(())
}

/// As `4.5%`. The point is moved, so that it reads back as the very same number.
pub fn text(number: f64) -> String {
    let plain = number.abs().to_string();
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let fraction = format!("{fraction:0<2}");
    let whole = format!("{whole}{}", &fraction[..2]);
    let whole = Some(whole.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
    let (sign, point) = (if number < 0.0 { "-" } else { "" }, if fraction.len() > 2 { "." } else { "" });
    format!("{sign}{whole}{point}{}%", &fraction[2..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentage_reads_back_as_the_same_number() {
        assert_eq!([0.1, 0.045, -0.0003, 1.0, 0.0].map(text), ["10%", "4.5%", "-0.03%", "100%", "0%"]);
        assert_eq!(Cell::Text(&text(0.1 + 0.2)).as_number(), Some(0.1 + 0.2));
    }
}
