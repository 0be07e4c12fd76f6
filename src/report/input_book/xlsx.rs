//! Draws input sheets: values in blue, help in grey, frozen headings and columns that fit.

use rust_xlsxwriter::utility::row_col_to_cell;
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, FormatBorder, Worksheet, XlsxError};

use super::{Book, Cell, Sheet, Shown, rules};
use crate::basis::parameter::tidy;
use crate::report::lettering::unreserved;
use crate::report::xlsx::style::{self, Corners};

// In pixels.
const NARROWEST: u32 = 72;
const WIDEST: u32 = 540;
const INDENT: u32 = 12;
const ROW_HEIGHT: u32 = 20;
/// The size of `style::note`, in points.
const NOTE_SIZE: f64 = 9.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// The names of parameters.
    Name,
    /// A value column that holds only text, which is set to the left.
    Words,
    Values,
    Help,
}

struct Column {
    role: Role,
    width: u32,
}

impl Book {
    /// The workbook's bytes, the same every time. A number that is not finite is an error naming its cell.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = style::workbook(&self.title, &self.company)?;
        for sheet in &self.sheets {
            let corners = Corners { top_left: &self.company, top_right: &self.title, bottom_left: &sheet.name };
            let mut drawn = draw(sheet, corners)?;
            rules::add(&mut drawn, sheet, self)?;
            workbook.push_worksheet(drawn);
        }
        style::save(workbook)
    }
}

fn draw(sheet: &Sheet, corners: Corners) -> Result<Worksheet, XlsxError> {
    let mut drawn = Worksheet::new();
    drawn.set_name(unreserved(&sheet.name))?;
    let count = u16::try_from(sheet.columns()).map_err(|_| XlsxError::RowColumnLimitError)?;
    let columns: Vec<_> = (0..usize::from(count)).map(|index| Column::of(sheet, index)).collect();
    for (index, column) in (0..).zip(&columns) {
        drawn.set_column_width_pixels(index, column.width)?;
    }
    for (row, cells) in (0..).zip(&sheet.rows) {
        let first = cells.first().and_then(Cell::as_text).filter(|_| sheet.lists_parameters());
        let is_remark = first.is_some_and(|text| text.starts_with('#'));
        let mut height = if row == 0 { ROW_HEIGHT + 4 } else { ROW_HEIGHT };
        for (index, column) in (0..).zip(&columns) {
            let cell = cells.get(usize::from(index)).unwrap_or(&Cell::Empty);
            let format = match row {
                0 => column.aligned(style::column_heading()),
                _ if is_remark => style::title(style::BODY_SIZE).set_background_color(style::MIST),
                _ => column.format(sheet.lists_parameters()),
            };
            write(&mut drawn, row, index, cell, format)?;
            if let (Role::Help, Cell::Text(text)) = (column.role, cell) {
                height = height.max(style::row_height(text, NOTE_SIZE, column.width - INDENT));
            }
        }
        drawn.set_row_height_pixels(row, height)?;
    }
    style::set_up_page(&mut drawn, columns.iter().map(|column| column.width).sum(), corners);
    drawn.set_freeze_panes(1, u16::from(sheet.lists_parameters() || count > 6))?.set_repeat_rows(0, 0)?;
    // Rows that the user adds have no borders of their own.
    drawn.set_screen_gridlines(!sheet.lists_parameters());
    Ok(drawn)
}

impl Column {
    fn of(sheet: &Sheet, index: usize) -> Self {
        let cells = sheet.rows.iter().map(|row| row.get(index).unwrap_or(&Cell::Empty));
        let is_word = |cell: &Cell| matches!(cell, Cell::Text(_) | Cell::Empty);
        let role = match cells.clone().next().and_then(Cell::as_text) {
            Some("help" | "note") => Role::Help,
            _ if sheet.lists_parameters() && index == 0 => Role::Name,
            _ if !sheet.lists_parameters() && cells.clone().all(is_word) => Role::Words,
            _ => Role::Values,
        };
        let widest = cells.map(|cell| style::column_width(&appearance(cell))).max().unwrap_or(0);
        Self { role, width: (widest + INDENT).clamp(NARROWEST, WIDEST) }
    }

    fn aligned(&self, format: Format) -> Format {
        let side = if self.role == Role::Values { FormatAlign::Right } else { FormatAlign::Left };
        format.set_align(side).set_indent(1)
    }

    fn format(&self, is_ruled: bool) -> Format {
        let format = self.aligned(match self.role {
            Role::Name => style::body(),
            Role::Words | Role::Values => style::input(),
            Role::Help => style::note().set_text_wrap(),
        });
        if is_ruled {
            format.set_border_bottom(FormatBorder::Thin).set_border_bottom_color(style::RULE)
        } else {
            format
        }
    }
}

fn write(sheet: &mut Worksheet, row: u32, column: u16, cell: &Cell, format: Format) -> Result<(), XlsxError> {
    match cell {
        Cell::Empty => sheet.write_blank(row, column, &format)?,
        Cell::Text(text) => sheet.write_string_with_format(row, column, style::cell_text(text), &format)?,
        Cell::Number(number, _) if !number.is_finite() => {
            let place = format!("sheet \"{}\", cell {}", sheet.name(), row_col_to_cell(row, column));
            return Err(XlsxError::CustomError(format!("{place} is {number}")));
        }
        Cell::Number(number, shown) => {
            sheet.write_number_with_format(row, column, *number, &format.set_num_format(code(*shown)))?
        }
        Cell::Date(date) => {
            let date = ExcelDateTime::from_ymd(date.year() as u16, date.month() as u8, date.day() as u8)?;
            sheet.write_datetime_with_format(row, column, date, &format.set_num_format("yyyy\\-mm\\-dd"))?
        }
    };
    Ok(())
}

fn code(shown: Shown) -> String {
    let fraction =
        |decimals: u8| if decimals == 0 { String::new() } else { format!(".{}", "0".repeat(decimals.into())) };
    match shown {
        Shown::Plain => "General".into(),
        Shown::Decimal(decimals) => format!("#,##0{}", fraction(decimals)),
        Shown::Percent(decimals) => format!("0{}%", fraction(decimals)),
    }
}

/// Text at least as wide as the cell shows.
fn appearance(cell: &Cell) -> String {
    match *cell {
        Cell::Empty => String::new(),
        Cell::Text(ref text) => text.clone(),
        Cell::Date(date) => date.to_string(),
        Cell::Number(number, Shown::Plain) => tidy(number),
        Cell::Number(number, Shown::Percent(decimals)) => format!("{:.*}%", usize::from(decimals), number * 100.0),
        Cell::Number(number, Shown::Decimal(decimals)) => {
            let separators = ",".repeat(format!("{number:.0}").len() / 3);
            format!("{separators}{number:.*}", usize::from(decimals))
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use calamine::{Data, Reader, Xlsx};

    use super::*;

    fn book(record: Vec<Cell>) -> Book {
        let sheets = vec![Sheet::new("Table", &["one", "two", "three"], [record])];
        Book { title: "Inputs".into(), company: String::new(), sheets }
    }

    #[test]
    fn text_stays_text_and_a_number_keeps_the_digits_that_are_not_shown() {
        let record = vec![Cell::text("=1+1"), Cell::text("007"), Cell::Number(0.012345678, Shown::Percent(1))];
        let mut read = Xlsx::new(Cursor::new(book(record).to_xlsx().unwrap())).unwrap();
        let expected = [Data::String("=1+1".into()), Data::String("007".into()), Data::Float(0.012345678)];
        assert_eq!(read.worksheet_range("Table").unwrap().rows().nth(1).unwrap(), expected);
        assert!(read.worksheet_formula("Table").unwrap().is_empty());
    }

    #[test]
    fn a_number_that_is_not_finite_is_refused_with_its_cell() {
        let error = book(vec![Cell::Empty, Cell::plain(f64::NAN)]).to_xlsx().unwrap_err();
        assert!(error.to_string().contains("sheet \"Table\", cell B2"), "{error}");
    }
}
