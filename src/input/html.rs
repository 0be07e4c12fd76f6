//! The tables of an HTML page, which many systems export under the name `.xls`. As in Excel they make one sheet, with
//! any text between them in its first column.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::cell::Cell;
use super::limits::{self, Tally};
use super::parsed::Parsed;
use crate::basis::problem::Fault;

const HELP: &str = "export it again, or open it in Excel and save it as .xlsx";

#[derive(Default)]
struct Page {
    book: Parsed,
    tally: Tally,
    row: u32,
    column: u32,
    /// By column, the first row that a cell from above does not cover.
    free_from: Vec<u32>,
    /// The text so far, of the open cell or else of the line.
    text: String,
    /// The open cell's columns, and the number that Excel keeps beside its rounded text.
    cell: Option<(u32, Option<f64>)>,
    open_tables: usize,
    has_table: bool,
    /// Within a script, a style or the page's title.
    is_aside: bool,
}

pub fn read(text: &str) -> Result<Parsed, Fault> {
    if text.trim_start().starts_with("MIME-Version") {
        return Err(Fault::new("this is HTML in a web archive, which is not read", HELP));
    }
    let (mut page, mut emitter) = (Page::default(), DefaultEmitter::default());
    page.book.add_sheet("Sheet1".into(), false);
    emitter.naively_switch_states(true);
    for Ok(token) in Tokenizer::new_with_emitter(text, emitter) {
        match token {
            Token::StartTag(tag) => page.start(&tag)?,
            Token::EndTag(tag) => page.end(&tag.name)?,
            Token::String(text) if !page.is_aside => {
                page.text += &String::from_utf8_lossy(&text).replace(|c: char| c.is_ascii_whitespace(), " ");
            }
            _ => {}
        }
    }
    page.flush()?;
    match (page.has_table, page.open_tables) {
        (false, _) => Err(Fault::new("this is an HTML page with no table in it", HELP)),
        (true, 0) => Ok(page.book.finish()),
        (true, _) => {
            Err(Fault::new("this is an HTML page whose table does not end, so it may have been cut short", HELP))
        }
    }
}

impl Page {
    fn start(&mut self, tag: &StartTag<()>) -> Result<(), Fault> {
        match &tag.name[..] {
            b"script" | b"style" | b"title" | b"xml" => self.is_aside = !tag.self_closing,
            b"table" => {
                self.next_row()?;
                (self.open_tables, self.has_table) = (self.open_tables + 1, true);
            }
            b"tr" => self.next_row()?,
            // A footnote's mark must not become a digit of the number before it.
            b"sup" => self.text.push('^'),
            b"td" | b"th" => self.open_cell(tag)?,
            name => self.end(name)?,
        }
        Ok(())
    }

    fn end(&mut self, name: &[u8]) -> Result<(), Fault> {
        match name {
            b"script" | b"style" | b"title" | b"xml" => self.is_aside = false,
            b"table" => {
                self.next_row()?;
                self.open_tables = self.open_tables.saturating_sub(1);
                self.free_from.clear();
                // A blank row sets what follows apart, as a footnote needs.
                self.row += 1;
            }
            b"td" | b"th" => self.flush()?,
            b"br" | b"p" | b"div" | b"caption" | b"li" | [b'h', b'1'..=b'6'] if self.cell.is_none() => self.flush()?,
            b"br" | b"p" | b"div" => self.text.push(' '),
            _ => {}
        }
        Ok(())
    }

    fn next_row(&mut self) -> Result<(), Fault> {
        self.flush()?;
        self.row += u32::from(std::mem::take(&mut self.column) > 0);
        Ok(())
    }

    fn open_cell(&mut self, tag: &StartTag<()>) -> Result<(), Fault> {
        self.flush()?;
        let get = |name: &str| tag.attributes.get(name.as_bytes()).and_then(|value| str::from_utf8(value).ok());
        let span = |name| get(name).and_then(|count| count.trim().parse().ok()).unwrap_or(1).clamp(1, limits::COLUMNS);
        while self.free_from.get(self.column as usize).is_some_and(|free| *free > self.row) {
            self.column += 1;
        }
        self.tally.admit(self.row, self.column)?;
        let (rows, columns) = (self.row..self.row + span("rowspan"), self.column..self.column + span("colspan"));
        self.cell = Some((columns.len() as u32, get("x:num").or(get("sdval")).and_then(|number| number.parse().ok())));
        if rows.len() * columns.len() > 1 {
            self.free_from.resize(self.free_from.len().max(columns.end as usize), 0);
            self.free_from[columns.start as usize..columns.end as usize].fill(rows.end);
            self.book.sheets[0].merged.push((rows, columns));
        }
        Ok(())
    }

    /// Ends the open cell, whose closing tag HTML does not require, or else a line of text.
    fn flush(&mut self) -> Result<(), Fault> {
        let text =
            std::mem::take(&mut self.text).split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        let sheet = &mut self.book.sheets[0];
        match self.cell.take() {
            Some((columns, number)) => {
                sheet.grid.push(self.row, self.column, number.map_or(Cell::Text(&text), Cell::Number));
                sheet.percentages.extend((number.is_some() && text.ends_with('%')).then_some((self.row, self.column)));
                self.column += columns;
            }
            None if text.trim().is_empty() => {}
            None => {
                self.row += u32::from(std::mem::take(&mut self.column) > 0);
                self.tally.admit(self.row, 0)?;
                sheet.grid.push(self.row, 0, Cell::Text(&text));
                self.row += 1;
            }
        }
        Ok(())
    }
}
