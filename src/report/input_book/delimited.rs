//! An input sheet as a CSV file.

use std::error::Error;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::{Cell, Sheet};
use crate::basis::guard::{BREAKS, guarded};
use crate::input::{self, Dialect};

impl Sheet {
    /// With commas, unless the `dialect` has tabs, which Excel needs in a UTF-16 file.
    pub fn to_csv(&self, dialect: Dialect) -> Result<Vec<u8>, Box<dyn Error>> {
        let end = if dialect.has_returns { csv::Terminator::CRLF } else { csv::Terminator::Any(b'\n') };
        let separator = if dialect.has_tabs { b'\t' } else { b',' };
        let mut writer = csv::WriterBuilder::new().terminator(end).delimiter(separator).from_writer(Vec::new());
        let breaks: Vec<char> = BREAKS.into_iter().chain(dialect.has_tabs.then_some(',')).collect();
        let width = self.columns();
        for row in 0..self.rows.len() {
            writer.write_record((0..width).map(|column| field(self.at(row, column), &breaks)))?;
        }
        Ok(encoded(String::from_utf8(writer.into_inner()?)?, dialect))
    }
}

fn encoded(mut text: String, Dialect { encoding, has_mark, .. }: Dialect) -> Vec<u8> {
    if has_mark {
        text.insert(0, '\u{feff}');
    }
    match encoding {
        _ if encoding == UTF_8 => text.into_bytes(),
        _ if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => match encoding.encode(&text) {
            (bytes, _, false) => bytes.into(),
            // It has a letter that its old encoding lacks.
            (_, _, true) => format!("\u{feff}{text}").into_bytes(),
        },
    }
}

fn field(cell: &Cell, breaks: &[char]) -> String {
    let is_formula = |text| input::Cell::Text(text).as_number().is_none() && text.starts_with(['=', '+', '-', '@']);
    match cell {
        Cell::Empty => String::new(),
        // A spreadsheet takes no formula from text that starts with a space, and `input` drops the space.
        Cell::Text(text) if is_formula(text.as_str()) => format!(" {}", guarded(text, breaks)),
        Cell::Text(text) => guarded(text, breaks).into(),
        Cell::Number(number, _) => {
            let text = number.to_string();
            // A fourth decimal shows that the point of 12.345 separates no thousands.
            let is_doubtful =
                (1.0..1000.0).contains(&number.abs()) && text.find('.').is_some_and(|at| at + 4 == text.len());
            if is_doubtful { text + "0" } else { text }
        }
        Cell::Date(date) => date.to_string(),
    }
}
