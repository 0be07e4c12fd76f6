//! A CSV file as a grid, in whatever encoding and with whatever separator it was saved.

use std::sync::Arc;

use super::cell::Cell;
use super::content::whole_lines;
use super::doubts::quotes;
use super::encoding::{Decoded, Legacy, decode};
use super::grid::{Grid, Origin};
use super::limits::{self, Tally};
use crate::basis::guard::unguarded;
use crate::basis::problem::{Fault, Place, Problems, SheetName};

/// The separators other than the comma.
const SEPARATORS: [(u8, &str); 3] = [(b'|', "bars"), (b';', "semicolons"), (b'\t', "tabs")];
/// How many lines the separator is told from.
const SAMPLE: usize = 200;

pub fn read(name: Arc<SheetName>, bytes: &[u8], legacy: Legacy) -> Result<Grid, Fault> {
    let text = Delimited::new(bytes, legacy)?;
    let mut grid = Grid::new(name);
    grid.origin = text.origin();
    text.report(&Place::Sheet(grid.name.clone()), &mut grid.found);
    grid.widths = text.visit(&mut |row, column, cell| grid.push(row, column, cell))?;
    Ok(grid.finish())
}

/// The first rows, as far as they can be read.
pub fn start(name: Arc<SheetName>, bytes: &[u8], legacy: Legacy) -> Grid {
    let mut grid = Grid::new(name);
    if let Ok(text) = Delimited::new(whole_lines(bytes), legacy) {
        grid.origin = text.origin();
        let _ = text.visit(&mut |row, column, cell| grid.push(row, column, cell));
    }
    grid.finish()
}

/// How a file was saved, for saving it again.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub encoding: &'static encoding_rs::Encoding,
    pub has_mark: bool,
    pub has_returns: bool,
    pub has_tabs: bool,
}

impl Dialect {
    pub const PLAIN: Self = Self { encoding: encoding_rs::UTF_8, has_mark: false, has_returns: false, has_tabs: false };
}

pub struct Delimited<'a> {
    /// With `\n` at the end of each line.
    decoded: Decoded<'a>,
    has_returns: bool,
    separator: u8,
    /// The length of a first line such as `sep=;`, which a spreadsheet does not show.
    start: usize,
}

impl<'a> Delimited<'a> {
    pub fn new(bytes: &'a [u8], legacy: Legacy) -> Result<Self, Fault> {
        let mut decoded = decode(bytes, legacy)?;
        let text = &mut decoded.text;
        let has_returns = text.split('\n').next().is_some_and(|line| line.contains('\r'));
        if text.contains('\r') {
            *text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        if text.len() > limits::ROWS as usize && text.matches('\n').count() > limits::ROWS as usize {
            return Err(limits::exceeded(limits::ROWS, "rows"));
        }
        let (separator, start) = match text.as_bytes() {
            [b's', b'e', b'p', b'=', declared, b'\n', ..] => (*declared, 6),
            bytes => (separator(bytes), 0),
        };
        Ok(Self { decoded, has_returns, separator, start })
    }

    pub fn origin(&self) -> Origin {
        if self.separator == b',' { Origin::Commas } else { Origin::Separated }
    }

    pub fn dialect(&self) -> Dialect {
        let Decoded { encoding, has_mark, .. } = self.decoded;
        Dialect { encoding, has_mark, has_returns: self.has_returns, has_tabs: self.separator == b'\t' }
    }

    /// Says how the file differs from UTF-8 with commas.
    pub fn report(&self, place: &Place, problems: &mut Problems) {
        self.decoded.report(place, problems);
        if let Some((_, name)) = SEPARATORS.iter().find(|known| known.0 == self.separator) {
            problems.understood(place, format!("the fields are separated by {name}"));
        }
    }

    /// Hands over each field as text, with its row and column.
    /// Returns each row at which the number of fields changes, with the new number.
    pub fn visit(&self, take: &mut dyn FnMut(u32, u32, Cell)) -> Result<Vec<(u32, u32)>, Fault> {
        // Old programs end a file with Ctrl-Z.
        let text = self.decoded.text[self.start..].trim_end_matches('\u{1a}');
        let (bytes, may_have_guards) = (text.as_bytes(), text.contains('\''));
        let mut builder = csv::ReaderBuilder::new();
        let mut reader = builder.has_headers(false).flexible(true).delimiter(self.separator).from_reader(bytes);
        let (mut record, mut tally) = (csv::StringRecord::new(), Tally::default());
        let (mut widths, mut row) = (Vec::<(u32, u32)>::new(), 0);
        loop {
            // The reader passes over empty lines, but they are rows to whoever opens the file.
            let start = reader.position().byte() as usize;
            let blank = bytes[start..].iter().take_while(|byte| **byte == b'\n').count();
            row += blank as u32;
            let unreadable = |error| Fault::new(format!("the file is not CSV: {error}"), "save it again as CSV");
            if !reader.read_record(&mut record).map_err(unreadable)? {
                return Ok(widths);
            }
            let line = &bytes[start + blank..reader.position().byte() as usize];
            let has_new_width = widths.last().is_none_or(|last| last.1 as usize != record.len());
            if has_new_width || record.as_slice().contains('\n') {
                quotes::check(&record, line, self.separator, row)?;
            }
            if has_new_width {
                widths.push((row, record.len() as u32));
            }
            for (column, field) in (0..).zip(&record).filter(|(_, field)| !field.is_empty()) {
                tally.admit(row, column)?;
                take(row, column, Cell::Text(&if may_have_guards { unguarded(field) } else { field.into() }));
            }
            row += 1;
        }
    }
}

/// The one that splits the most lines. Beside another, a comma between digits may be a decimal mark, and does not count.
fn separator(bytes: &[u8]) -> u8 {
    let (mut commas, mut others) = (0, [0; SEPARATORS.len()]);
    let mut is_quoted = false;
    for line in bytes.split(|byte| *byte == b'\n').take(SAMPLE) {
        let (mut has_comma, mut has_sure_comma, mut has) = (false, false, [false; SEPARATORS.len()]);
        for (at, byte) in line.iter().enumerate() {
            let before = at.checked_sub(1).map(|at| &line[at]);
            match byte {
                b'"' => is_quoted = !is_quoted && before.is_none_or(|before| b",;\t|\"".contains(before)),
                _ if is_quoted => {}
                b',' => {
                    has_comma = true;
                    has_sure_comma |= ![before, line.get(at + 1)].iter().all(|it| it.is_some_and(u8::is_ascii_digit));
                }
                _ => has.iter_mut().zip(SEPARATORS).for_each(|(has, known)| *has |= known.0 == *byte),
            }
        }
        commas += usize::from(has_sure_comma || has_comma && !has.contains(&true));
        others.iter_mut().zip(has).for_each(|(count, has)| *count += usize::from(has));
    }
    let best = others.into_iter().zip(SEPARATORS).max_by_key(|found| found.0);
    best.filter(|(count, _)| *count >= commas.max(1)).map_or(b',', |(_, known)| known.0)
}
