//! An OpenDocument workbook. calamine's reader is not used, because it drops merged cells, whose values would read as
//! blanks, and it holds every empty cell up to the furthest stray one.

use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};

use super::cell::Cell;
use super::parsed::Parsed;
use super::workbook::{Bytes, UNSAVED, unreadable};
use super::{date_text, limits};
use crate::basis::problem::Fault;

/// Where the reading has got to.
#[derive(Default)]
struct Parser {
    book: Parsed,
    /// The style being defined, and those that hide a sheet.
    style: String,
    hiding: Vec<String>,
    row: u32,
    rows: u32,
    column: u32,
    cell: Option<OpenCell>,
    /// How deep inside a cell's comment, drawing or the like, whose text is not the cell's.
    aside: usize,
    repeated: usize,
}

#[derive(Default)]
struct OpenCell {
    columns: u32,
    kind: String,
    value: Option<String>,
    is_formula: bool,
    is_error: bool,
    paragraphs: Vec<String>,
    is_in_paragraph: bool,
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, Fault> {
    let Some(found) = element.try_get_attribute(name).map_err(unreadable)? else { return Ok(None) };
    Ok(Some(quick_xml::escape::unescape(&found.value).map_err(unreadable)?.into()))
}

fn count(element: &BytesStart, name: &str) -> Result<u32, Fault> {
    attribute(element, name)?.map_or(Ok(1), |text| text.parse().map_err(unreadable))
}

pub fn read(mut archive: zip::ZipArchive<Bytes>) -> Result<Parsed, Fault> {
    let content = archive.by_name("content.xml").map_err(unreadable)?.take(limits::BYTES);
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;
    let (mut parser, mut buffer, mut is_whole) = (Parser::default(), Vec::new(), false);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(unreadable)? {
            Event::Start(element) => parser.start(&element)?,
            Event::End(element) => {
                is_whole |= element.name().as_ref() == "office:spreadsheet";
                parser.end(element.name().as_ref())?;
            }
            Event::Text(text) => parser.write(&text.xml10_content()),
            Event::GeneralRef(entity) => {
                parser.write(&quick_xml::escape::unescape(&format!("&{};", &*entity)).map_err(unreadable)?);
            }
            Event::Eof if is_whole => break,
            Event::Eof => return Err(unreadable("it holds no whole spreadsheet")),
            _ => {}
        }
    }
    Ok(parser.book.finish())
}

impl Parser {
    fn start(&mut self, element: &BytesStart) -> Result<(), Fault> {
        let get = |name| attribute(element, name);
        match (element.name().as_ref(), &mut self.cell) {
            _ if self.aside > 0 => self.aside += 1,
            ("text:p", Some(cell)) => {
                cell.paragraphs.push(String::new());
                cell.is_in_paragraph = true;
            }
            ("text:s", Some(_)) => self.write(&" ".repeat(count(element, "text:c")?.min(100) as usize)),
            ("text:tab", Some(_)) => self.write("\t"),
            ("text:line-break", Some(_)) => self.write("\n"),
            (name, Some(_)) => self.aside = usize::from(!name.starts_with("text:")),
            ("table:shapes" | "table:dde-links" | "table:tracked-changes", _) => self.aside = 1,
            ("style:style", _) => self.style = get("style:name")?.unwrap_or_default(),
            ("style:table-properties", _) if get("table:display")?.as_deref() == Some("false") => {
                self.hiding.push(self.style.clone());
            }
            ("table:null-date", _) => {
                self.book.is_1904 = get("table:date-value")?.is_some_and(|day| day.starts_with("1904"))
            }
            ("table:table", _) => {
                let is_hidden = get("table:style-name")?.is_some_and(|style| self.hiding.contains(&style));
                self.book.add_sheet(get("table:name")?.unwrap_or_default(), is_hidden);
                self.row = 0;
            }
            ("table:table-row", _) => (self.rows, self.column) = (count(element, "table:number-rows-repeated")?, 0),
            ("table:table-cell" | "table:covered-table-cell", _) => self.open_cell(element)?,
            _ => {}
        }
        Ok(())
    }

    fn open_cell(&mut self, element: &BytesStart) -> Result<(), Fault> {
        let get = |name| attribute(element, name);
        let spans = (count(element, "table:number-rows-spanned")?, count(element, "table:number-columns-spanned")?);
        let kind = get("office:value-type")?.unwrap_or_default();
        let columns = count(element, "table:number-columns-repeated")?;
        if let Some(sheet) = self.book.sheets.last_mut().filter(|_| spans != (1, 1) && !kind.is_empty()) {
            // A repeated row repeats its merged cells.
            let rows = self.row..self.row.saturating_add(spans.0.max(self.rows));
            sheet.merged.push((rows, self.column..self.column.saturating_add(spans.1)));
        }
        let value = match kind.as_str() {
            "" => None,
            "string" => get("office:string-value")?.filter(|text| !text.is_empty()),
            "date" => get("office:date-value")?,
            "boolean" => get("office:boolean-value")?,
            _ => get("office:value")?,
        };
        let is_error = kind == "error" || get("calcext:value-type")?.as_deref() == Some("error");
        let is_formula = get("table:formula")?.is_some();
        self.cell = Some(OpenCell { columns, kind, value, is_formula, is_error, ..OpenCell::default() });
        Ok(())
    }

    fn write(&mut self, text: &str) {
        let cell = self.cell.as_mut().filter(|cell| cell.is_in_paragraph && self.aside == 0);
        if let Some(paragraph) = cell.and_then(|cell| cell.paragraphs.last_mut()) {
            paragraph.push_str(text);
        }
    }

    fn end(&mut self, name: &str) -> Result<(), Fault> {
        match name {
            _ if self.aside > 0 => self.aside -= 1,
            "text:p" => self.cell.iter_mut().for_each(|cell| cell.is_in_paragraph = false),
            "table:table-row" => self.row = self.row.saturating_add(self.rows),
            "table:table-cell" | "table:covered-table-cell" => return self.close_cell(),
            _ => {}
        }
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), Fault> {
        let (Some(open), Some(sheet)) = (self.cell.take(), self.book.sheets.last_mut()) else { return Ok(()) };
        let columns = self.column..self.column.saturating_add(open.columns);
        self.column = columns.end;
        let shown = if open.is_error { "the error " } else { "" }.to_string() + &open.paragraphs.join("\n");
        let cell = match (open.kind.as_str(), open.value.as_deref()) {
            _ if open.is_error => Cell::Unreadable(&shown),
            // A formula that gives empty text is saved with an empty paragraph.
            ("", _) if open.is_formula && open.paragraphs.is_empty() => Cell::Unreadable(UNSAVED),
            ("" | "string" | "boolean" | "time", value) => Cell::Text(value.unwrap_or(&shown)),
            ("date", Some(text)) => date_text::plain(text).map_or(Cell::Text(text), Cell::Date),
            (_, Some(number)) => Cell::Number(number.parse().map_err(unreadable)?),
            (_, None) => Cell::Unreadable(UNSAVED),
        };
        if cell == Cell::Text("") {
            return Ok(());
        }
        let rows = self.row..self.row.saturating_add(self.rows);
        // Long text counts for the room that its copies take.
        let copies =
            (rows.len() * columns.len()).saturating_sub(1).saturating_mul(1 + (shown.len() + cell.text().len()) / 64);
        self.repeated = self.repeated.saturating_add(copies);
        if self.repeated > limits::REPEATED_CELLS {
            return Err(limits::exceeded(limits::REPEATED_CELLS, "repeated cells"));
        }
        for (row, column) in columns.flat_map(|column| rows.clone().map(move |row| (row, column))) {
            sheet.grid.push(row, column, cell);
            sheet.percentages.extend((open.kind == "percentage").then_some((row, column)));
        }
        Ok(())
    }
}
