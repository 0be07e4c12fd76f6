//! What a file holds, told from how it starts. Programs save HTML and text as `.xls`, and Prophet's tables as `.csv`.

use super::encoding::{self, Legacy};

/// How many of a file's bytes are enough to tell its kind, its encoding and its headings.
pub const START: usize = 65_536;

/// How an `.xls` file starts, and any workbook with a password.
pub const COMPOUND_FILE: [u8; 4] = [0xD0, 0xCF, 0x11, 0xE0];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Any of Excel's or LibreOffice's binary and zipped formats.
    Workbook,
    Html,
    /// Excel's "XML Spreadsheet 2003".
    SpreadsheetXml,
    Xtbml,
    Prophet,
    Text,
}

impl Content {
    pub fn of(bytes: &[u8]) -> Self {
        if [&COMPOUND_FILE[..], b"PK\x03\x04", b"PK\x05\x06"].iter().any(|start| bytes.starts_with(start)) {
            return Self::Workbook;
        }
        let text = encoding::roughly(whole_lines(bytes), Legacy::WESTERN).to_ascii_lowercase();
        let is_markup = text.trim_start().starts_with('<') || text.starts_with("mime-version:");
        match () {
            _ if is_markup && text.contains("<xtbml") => Self::Xtbml,
            _ if is_markup
                && (text.contains("<html") || text.contains("<!doctype html"))
                && !text.contains("<worksheet") =>
            {
                Self::Html
            }
            _ if is_markup && text.contains("urn:schemas-microsoft-com:office:spreadsheet") => Self::SpreadsheetXml,
            _ if is_markup && text.contains("<table") => Self::Html,
            _ if is_prophet(&text) => Self::Prophet,
            _ => Self::Text,
        }
    }

    /// Whether it is opened as a workbook.
    pub fn has_sheets(self) -> bool {
        matches!(self, Self::Workbook | Self::Html | Self::SpreadsheetXml)
    }
}

/// Prophet's headings start with `!` and perhaps a count, and its records with `*`.
fn is_prophet(text: &str) -> bool {
    let mut marks = text.split(['\r', '\n']).filter_map(|line| Some(line.split_once(',')?.0.trim().trim_matches('"')));
    let is_headings =
        |mark: &str| mark.strip_prefix('!').is_some_and(|count| count.bytes().all(|byte| byte.is_ascii_digit()));
    marks.any(is_headings) && marks.find(|mark| *mark != "&") == Some("*")
}

/// The start of a text file, up to the end of a line so that no letter or number is cut in two.
pub fn whole_lines(bytes: &[u8]) -> &[u8] {
    if bytes.len() < START {
        return bytes;
    }
    let end = bytes[..START - 1].iter().rposition(|byte| b"\r\n".contains(byte)).map_or(START, |at| at + 1);
    // In UTF-16 a line may end with a zero.
    &bytes[..end + usize::from(end % 2 == 1 && bytes[end] == 0)]
}
