//! Excel's "XML Spreadsheet 2003", which reporting tools export under the name `.xls`.

use quick_xml::events::{BytesStart, Event};

use super::cell::Cell;
use super::date_text;
use super::limits::Tally;
use super::parsed::Parsed;
use super::workbook::{UNSAVED, unreadable};
use crate::basis::problem::Fault;

#[derive(Default)]
struct Parser {
    book: Parsed,
    tally: Tally,
    /// The style being defined, and those that show a percentage.
    style: String,
    percent_styles: Vec<String>,
    row: u32,
    next_row: u32,
    column: u32,
    cell: Option<OpenCell>,
    /// The element whose text is being gathered, and that text.
    gathering: Option<String>,
    /// A comment's text is not its cell's.
    is_in_comment: bool,
}

#[derive(Default)]
struct OpenCell {
    columns: u32,
    is_formula: bool,
    is_percentage: bool,
    kind: Option<String>,
    text: String,
}

/// Whatever prefix the writer gave the namespace.
fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, Fault> {
    let found = element.attributes().flatten().find(|found| found.key.local_name().as_ref() == name);
    found.map(|found| Ok(quick_xml::escape::unescape(&found.value).map_err(unreadable)?.into())).transpose()
}

fn count(element: &BytesStart, name: &str) -> Result<Option<u32>, Fault> {
    attribute(element, name)?.map(|text| text.parse().map_err(unreadable)).transpose()
}

pub fn read(text: &str) -> Result<Parsed, Fault> {
    let (mut reader, mut parser) = (quick_xml::Reader::from_str(text.trim_start()), Parser::default());
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(unreadable)? {
            Event::Start(element) => parser.start(&element)?,
            Event::End(element) if element.local_name().as_ref() == "Workbook" => return Ok(parser.book.finish()),
            Event::End(element) => parser.end(element.local_name().as_ref())?,
            Event::Text(text) => parser.write(&text.xml10_content()),
            Event::CData(text) => parser.write(&text.xml10_content()),
            Event::GeneralRef(entity) => {
                parser.write(&quick_xml::escape::unescape(&format!("&{};", &*entity)).map_err(unreadable)?);
            }
            Event::Eof => return Err(unreadable("it is XML 2003 that has been cut short")),
            _ => {}
        }
    }
}

impl Parser {
    fn start(&mut self, element: &BytesStart) -> Result<(), Fault> {
        let (get, index) = (|name| attribute(element, name), || count(element, "Index"));
        match element.local_name().as_ref() {
            "Style" => self.style = get("ID")?.unwrap_or_default(),
            "NumberFormat" if get("Format")?.is_some_and(|code| code == "Percent" || code.ends_with('%')) => {
                self.percent_styles.push(self.style.clone());
            }
            "Date1904" => self.book.is_1904 = true,
            "Worksheet" => {
                self.book.add_sheet(get("Name")?.unwrap_or_default(), false);
                self.next_row = 0;
            }
            "Row" => {
                (self.row, self.column) = (index()?.map_or(self.next_row, |index| index.saturating_sub(1)), 0);
                self.next_row = self.row.saturating_add(1).saturating_add(count(element, "Span")?.unwrap_or(0));
            }
            "Cell" => {
                self.column = index()?.map_or(self.column, |index| index.saturating_sub(1));
                let [rows, columns] = [count(element, "MergeDown")?, count(element, "MergeAcross")?]
                    .map(|more| more.unwrap_or(0).saturating_add(1));
                if let Some(sheet) = self.book.sheets.last_mut().filter(|_| (rows, columns) != (1, 1)) {
                    sheet.merged.push((
                        self.row..self.row.saturating_add(rows),
                        self.column..self.column.saturating_add(columns),
                    ));
                }
                let is_percentage = get("StyleID")?.is_some_and(|style| self.percent_styles.contains(&style));
                self.cell = Some(OpenCell {
                    columns,
                    is_formula: get("Formula")?.is_some(),
                    is_percentage,
                    ..OpenCell::default()
                });
            }
            "Comment" => self.is_in_comment = true,
            "Data" if !self.is_in_comment => {
                let kind = get("Type")?.or(Some("String".into()));
                self.cell.iter_mut().for_each(|cell| cell.kind.clone_from(&kind));
                self.gathering = Some(String::new());
            }
            "Visible" => self.gathering = Some(String::new()),
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, text: &str) {
        self.gathering.iter_mut().for_each(|gathered| *gathered += text);
    }

    fn end(&mut self, name: &str) -> Result<(), Fault> {
        match (name, self.book.sheets.last_mut()) {
            ("Comment", _) => self.is_in_comment = false,
            ("Data", _) => self.cell.iter_mut().zip(self.gathering.take()).for_each(|(cell, text)| cell.text = text),
            ("Visible", Some(sheet)) => {
                sheet.is_hidden = self.gathering.take().is_some_and(|text| text.contains("Hidden"))
            }
            ("Cell", Some(sheet)) => {
                let Some(open) = self.cell.take() else { return Ok(()) };
                let (text, error) = (open.text.trim(), format!("the error {}", open.text));
                let cell = match open.kind.as_deref() {
                    None if open.is_formula => Cell::Unreadable(UNSAVED),
                    Some("Number") if text.is_empty() && open.is_formula => Cell::Unreadable(UNSAVED),
                    Some("Number") => text.parse().map_or(Cell::Text(text), Cell::Number),
                    Some("DateTime") => date_text::plain(text).map_or(Cell::Text(text), Cell::Date),
                    Some("Boolean") => Cell::Text(if text == "0" { "false" } else { "true" }),
                    Some("Error") => Cell::Unreadable(&error),
                    _ => Cell::Text(text),
                };
                self.tally.admit(self.row, self.column)?;
                sheet.grid.push(self.row, self.column, cell);
                sheet.percentages.extend(open.is_percentage.then_some((self.row, self.column)));
                self.column = self.column.saturating_add(open.columns);
            }
            _ => {}
        }
        Ok(())
    }
}
