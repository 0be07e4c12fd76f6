//! What all of the program's workbooks share: palette, fonts, number formats, a fixed date and the print set-up.

use rust_xlsxwriter::{
    Color, DocProperties, ExcelDateTime, Format as CellFormat, FormatAlign, FormatBorder, Workbook, Worksheet,
    XlsxError,
};

use crate::report::lettering;
use crate::report::model::{Format, MoneyUnit};
use crate::report::number::Notation;

pub const INK: Color = Color::RGB(0x000000);
pub const NAVY: Color = Color::RGB(0x14335A);
pub const STEEL: Color = Color::RGB(0x4F7CAC);
pub const SKY: Color = Color::RGB(0x9DBBD9);
pub const MIST: Color = Color::RGB(0xDCE7F2);
pub const SAND: Color = Color::RGB(0xECD9AC);
pub const OCHRE: Color = Color::RGB(0xA8691C);
pub const MUTED: Color = Color::RGB(0x56616E);
pub const RULE: Color = Color::RGB(0xD5DAE0);
pub const TINT: Color = Color::RGB(0xEDF2F7);
pub const RED: Color = Color::RGB(0xA31D1D);
pub const PALE_RED: Color = Color::RGB(0xFCF0EF);
pub const GREEN: Color = Color::RGB(0x1E6B45);
pub const INPUT_BLUE: Color = Color::RGB(0x0000FF);

pub const FONT: &str = "Arial";
/// The size of ordinary text, in points.
pub const BODY_SIZE: f64 = 10.0;
/// The tallest row that Excel allows, in pixels, which are the unit of every length here.
pub const TALLEST_ROW: u32 = 545;
/// The widest sheet that prints on upright A4 in letters of 7 points.
pub const WIDEST_UPRIGHT: u32 = 1000;
/// Room at the sides of a cell's text.
const PADDING: f64 = 12.0;

/// An empty workbook with a fixed creation date, so that the same content gives the same bytes.
pub fn workbook(title: &str, company: &str) -> Result<Workbook, XlsxError> {
    let properties = DocProperties::new()
        .set_title(one_line(title, 200))
        .set_company(one_line(company, 200))
        .set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?);
    let mut workbook = Workbook::new();
    workbook.set_properties(&properties);
    Ok(workbook)
}

/// The workbook's bytes. Each entry of a zip file's directory records the system that wrote it and the file's permissions
/// there, so all are made to say Unix.
pub fn save(mut workbook: Workbook) -> Result<Vec<u8>, XlsxError> {
    const UNIX: u8 = 3;
    const OWN_FILE: u32 = 0o100_600 << 16;

    let mut bytes = workbook.save_to_buffer()?;
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(&bytes)).map_err(std::io::Error::other)?;
    let count = archive.len();
    let start = |index| Ok(archive.by_index_raw(index).map_err(std::io::Error::other)?.central_header_start() as usize);
    for start in (0..count).map(start).collect::<Result<Vec<_>, XlsxError>>()? {
        bytes[start + 5] = UNIX;
        bytes[start + 38..start + 42].copy_from_slice(&OWN_FILE.to_le_bytes());
    }
    Ok(bytes)
}

/// Ordinary text, formulas and results.
pub fn body() -> CellFormat {
    CellFormat::new()
        .set_font_name(FONT)
        .set_font_size(BODY_SIZE)
        .set_font_color(INK)
        .set_align(FormatAlign::VerticalCenter)
}

/// What the user gave, or may change.
pub fn input() -> CellFormat {
    body().set_font_color(INPUT_BLUE)
}

/// A title of `size` points.
pub fn title(size: f64) -> CellFormat {
    body().set_bold().set_font_size(size).set_font_color(NAVY)
}

/// Units, notes and help.
pub fn note() -> CellFormat {
    body().set_font_size(9).set_font_color(MUTED)
}

pub fn column_heading() -> CellFormat {
    body().set_bold().set_font_color(Color::White).set_background_color(NAVY).set_text_wrap()
}

/// The same format, in the last row of a table.
pub fn total(format: CellFormat) -> CellFormat {
    format.set_bold().set_background_color(TINT).set_border_bottom(FormatBorder::Medium).set_border_bottom_color(NAVY)
}

/// Excel's code for a format. The cell keeps the full amount, and the code scales it. A small negative value shows
/// as "0" and not as "(0)".
pub fn number_format_for(value: f64, format: Format, unit: &MoneyUnit) -> String {
    let notation = Notation::of(format, unit);
    // With one section Excel drops the sign of a rounded zero, and shows a minus if the cell is later changed.
    if value < 0.0 && notation.shows_zero(value) { format!("{}_)", digits(notation)) } else { bracketed(notation) }
}

pub(super) fn bracketed(notation: Notation) -> String {
    let digits = digits(notation);
    let zero = if notation.format == Format::Scientific { ";0_)" } else { "" };
    format!("{digits}_);\\({digits}\\){zero}")
}

fn digits(notation: Notation) -> String {
    let point = if notation.decimals > 0 { "." } else { "" };
    let fraction = format!("{point}{}", "0".repeat(usize::from(notation.decimals.min(30))));
    match notation.format {
        Format::Scientific => "0.0E+00".to_owned(),
        Format::Whole => "0".to_owned(),
        Format::Percent(_) => format!("#,##0{fraction}%"),
        // Each closing comma divides by a thousand.
        Format::Money | Format::Decimal(_) => format!("#,##0{fraction}{}", ",".repeat((-notation.shift / 3) as usize)),
    }
}

/// Text that a cell can hold: no control characters, and cut short, saying so, at Excel's limit.
pub fn cell_text(text: &str) -> String {
    const LIMIT: usize = 32_767;
    const MARK: &str = "… [cut short at Excel's limit]";
    let letters = text.chars().filter(|&c| c != '\r').map(|c| if c == '\n' { c } else { printable(c) });
    if text.encode_utf16().count() <= LIMIT {
        return letters.collect();
    }
    first_units(letters, LIMIT - MARK.len()) + MARK
}

/// The width of a column that shows this text whole on one line, bold or not.
pub fn column_width(text: &str) -> u32 {
    (lettering::width(text, letter(BODY_SIZE)) + PADDING).ceil() as u32
}

/// The lines into which text of `size` points wraps in a cell of this width.
pub(super) fn lines(text: &str, size: f64, width: u32) -> Vec<&str> {
    lettering::wrap(text, letter(size), f64::from(width) - PADDING + 0.5)
}

/// The height of a row that shows text of `size` points, wrapped in a cell of this width.
pub fn row_height(text: &str, size: f64, width: u32) -> u32 {
    (lines(text, size, width).len() as u32 * (size * 1.7).ceil() as u32 + 3).min(TALLEST_ROW)
}

/// Points as pixels, and 7% more: Excel sets text wider on screen than in print, and bold wider than plain.
fn letter(size: f64) -> f64 {
    size * 4.0 / 3.0 * 1.07
}

/// The text at the corners of each printed page. The fourth corner has the page number.
#[derive(Clone, Copy, Debug)]
pub struct Corners<'a> {
    pub top_left: &'a str,
    pub top_right: &'a str,
    pub bottom_left: &'a str,
}

/// Hides gridlines and fits a sheet of this width across A4, on its side if it is wide.
/// Returns the height of the rows that are sure to fit on one page.
pub fn set_up_page(sheet: &mut Worksheet, width: u32, corners: Corners) -> u32 {
    const A4: u8 = 9;
    // A4 within the margins, at 96 pixels to the inch.
    let (across, down) = if width > WIDEST_UPRIGHT { (1026.0, 640.0) } else { (697.0, 968.0) };
    if width > WIDEST_UPRIGHT {
        sheet.set_landscape();
    }
    let [left, right, foot] = [corners.top_left, corners.top_right, corners.bottom_left].map(corner);
    sheet
        .set_screen_gridlines(false)
        .set_paper_size(A4)
        .set_margins(0.5, 0.5, 0.8, 0.8, 0.4, 0.4)
        .set_print_fit_to_pages(1, 0)
        .set_header_footer_scale_with_doc(false)
        .set_header(format!("&L{left}&R{right}"))
        .set_footer(format!("&L{foot}&R{}Page &P of &N", corner("")));
    // Printers differ a little in how they set rows and columns.
    (down * (f64::from(width) / across).max(1.0) * 0.93) as u32
}

/// A header holds 255 characters, `&` starts a code, and the font comes last lest a leading digit join the size.
fn corner(text: &str) -> String {
    let mut text = one_line(text, 70);
    while text.encode_utf16().count() + text.matches('&').count() > 100 {
        text.pop();
    }
    format!("&8&\"{FONT},Regular\"{}", text.replace('&', "&&"))
}

fn one_line(text: &str, limit: usize) -> String {
    let ellipsis = if text.encode_utf16().count() > limit { "…" } else { "" };
    first_units(text.chars().map(printable), limit) + ellipsis
}

/// XML cannot hold these characters.
fn printable(letter: char) -> char {
    if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') { ' ' } else { letter }
}

/// Excel counts text in UTF-16 units.
fn first_units(letters: impl Iterator<Item = char>, limit: usize) -> String {
    let mut used = 0;
    let fits = |letter: &char| {
        used += letter.len_utf16();
        used <= limit
    };
    letters.take_while(fits).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_in_a_header_is_never_a_code_and_always_fits() {
        assert_eq!(corner("1 &A\n"), "&8&\"Arial,Regular\"1 &&A ");
        let longest = corner(&"&".repeat(300));
        assert!(format!("&L{longest}&R{longest}").len() <= 255);
        assert!(longest.ends_with(&format!("\"{}", "&&".repeat(50))));
    }
}
