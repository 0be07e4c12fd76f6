//! The lines that Prophet's model point files and tables share, and its `.fac` tables.

use std::sync::Arc;

use super::listing::{self, Field, Listing, Refusal};
use crate::basis::name;
use crate::basis::problem::{Place, Problems, SheetName};
use crate::input::cell::Cell;
use crate::input::encoding::Legacy;

pub const EXPORT_AGAIN: &str = "correct the line, or export the file again";

/// Prophet's usual names, and ours for the same things in the same units.
const NAMES: [(&str, &str); 14] = [
    ("POLICY_NUMBER", "policy_id"),
    ("POL_NUMBER", "policy_id"),
    ("POL_NO", "policy_id"),
    ("PROD_NAME", "product"),
    ("AGE_AT_ENTRY", "issue_age"),
    ("ANNUAL_PREM", "annual_premium"),
    ("INIT_POLS_IF", "count"),
    ("POL_TERM_Y", "term"),
    ("PREM_FREQ", "premium_frequency"),
    ("PREM_PAYBL_Y", "premium_term"),
    ("SUM_ASSURED", "sum_assured"),
    ("SEX", "sex"),
    ("POL_YEAR", "policy_year"),
    ("POL_YR", "policy_year"),
];

pub fn our_name(heading: &str) -> &str {
    NAMES.iter().find(|names| name::same(names.0, heading)).map_or(heading, |names| names.1)
}

pub struct Line {
    pub row: u32,
    /// The first is the marker.
    pub fields: Vec<String>,
}

pub struct File {
    pub source: Arc<SheetName>,
    pub preamble: Vec<Line>,
    pub headings: Line,
    /// Each has a field for every heading.
    pub records: Vec<Line>,
    footer: Vec<Line>,
}

impl Line {
    fn new(row: u32, text: &str) -> Self {
        // A line at a time, so that a stray quote cannot swallow the records after it.
        let (mut fields, mut field, mut is_quoted) = (Vec::new(), String::new(), false);
        let mut letters = text.chars().peekable();
        while let Some(letter) = letters.next() {
            match letter {
                '"' if is_quoted && letters.next_if_eq(&'"').is_some() => field.push('"'),
                '"' if is_quoted || field.trim().is_empty() => is_quoted = !is_quoted,
                ',' if !is_quoted => fields.push(std::mem::take(&mut field).trim().into()),
                _ => field.push(letter),
            }
        }
        fields.push(field.trim().into());
        Self { row, fields }
    }

    /// A spreadsheet pads every line to the widest.
    fn unpadded(mut self, least: usize) -> Self {
        self.fields
            .truncate(self.fields.iter().rposition(|field| !field.is_empty()).map_or(1, |last| last + 1).max(least));
        self
    }

    fn is_headings(&self) -> bool {
        self.fields.len() > 1
            && self.fields[0].strip_prefix('!').is_some_and(|count| count.bytes().all(|b| b.is_ascii_digit()))
    }

    pub fn field(&self, column: usize) -> Field {
        Field::text(&self.fields[column], self.origin(column))
    }

    pub fn origin(&self, column: usize) -> listing::Origin {
        (self.row, column as u32)
    }
}

impl File {
    pub fn read(file: &str, bytes: &[u8], usual: Legacy, problems: &mut Problems) -> Result<Self, Refusal> {
        let is_data =
            |line: &&[u8]| (line.starts_with(b"*,") || line.starts_with(b"!")) && str::from_utf8(line).is_err();
        let data: Vec<u8> =
            bytes.split_inclusive(|byte| b"\r\n".contains(byte)).filter(is_data).flatten().copied().collect();
        let legacy = if data.is_empty() { Legacy::Unknown } else { usual.for_file(&data) };
        let (text, source) = (listing::decoded(bytes, legacy), listing::text_file(file));
        let mut lines =
            (0..).zip(text.lines()).map(|(row, text)| Line::new(row, text.trim_end_matches('\u{1a}'))).peekable();
        let preamble: Vec<_> = std::iter::from_fn(|| lines.next_if(|line| !line.is_headings())).collect();
        let Some(headings) = lines.next().map(|line| line.unpadded(1)) else {
            let message = "this is not a Prophet file: no line starts with ! and names the columns";
            return Err(Refusal::new(Place::File(file.into()), message, "export it again as text, with commas"));
        };
        let width = headings.fields.len();
        lines.next_if(|line| line.fields[0] == "&");
        let records = std::iter::from_fn(|| lines.next_if(|line| line.fields[0] == "*"));
        let records = records.map(|line| line.unpadded(width)).collect();

        let file = Self { source, preamble, headings, records, footer: lines.collect() };

        if let Some(line) = file.records.iter().find(|line| line.fields.len() != width) {
            let message = format!("this line has {} fields, and the headings have {width}", line.fields.len());
            return Err(file.refusal(line, 0, message, EXPORT_AGAIN));
        }
        let Some(last) = file.records.last() else {
            return Err(file.refusal(
                &file.headings,
                0,
                "no line that starts with * follows the headings",
                EXPORT_AGAIN,
            ));
        };
        // A footer may hold anything, even a line that starts with *, but one with a record's shape has been cut off.
        let is_record = |line: &&Line| {
            let is_marked = line.fields[0].starts_with('*') || line.row == last.row + 1 && line.fields[0].len() < 4;
            is_marked && line.fields.len() >= width && line.fields[1..].iter().any(|field| field.parse::<f64>().is_ok())
        };
        if let Some(line) = file.footer.iter().chain(&file.preamble).find(is_record) {
            let message = format!("this looks like a record, but the records end at line {}", last.row + 1);
            return Err(file.refusal(
                line,
                0,
                message,
                "keep the records together below the headings, each starting with *",
            ));
        }
        file.check_count()?;
        legacy.report(&Place::Sheet(file.source.clone()), problems);
        if file.footer.is_empty() && !text.trim_end_matches('\u{1a}').ends_with('\n') {
            listing::warn_of_open_end(&listing::place(&file.source, last.origin(0)), problems);
        }
        Ok(file)
    }

    fn check_count(&self) -> Result<(), Refusal> {
        let Some(line) = self.declaration("NUMLINES") else { return Ok(()) };
        let (declared, count) = (line.fields.get(1).map_or("", String::as_str), self.records.len());
        if declared.parse() == Ok(count) {
            return Ok(());
        }
        let message = format!("NUMLINES is {declared}, but the file has {count} records");
        Err(self.refusal(
            line,
            1,
            message,
            "export the file again; if records were changed on purpose, correct NUMLINES",
        ))
    }

    /// What the lines around the records say in words.
    pub fn titles(&self) -> Vec<(Place, String)> {
        let is_layout =
            |line: &&Line| ["VARIABLE_TYPES", "OUTPUT_FORMAT"].iter().any(|word| name::same(word, &line.fields[0]));
        let fields = self.preamble.iter().chain(&self.footer).filter(|line| !is_layout(line));
        let fields = fields.flat_map(|line| line.fields.iter().zip(0..).map(move |(text, at)| (line.origin(at), text)));
        // Prophet puts bytes of its own there too.
        let words = fields.filter(|(_, text)| text.contains(char::is_alphabetic) && !text.contains(char::is_control));
        words.map(|(origin, text)| (listing::place(&self.source, origin), text.clone())).collect()
    }

    pub fn declaration(&self, keyword: &str) -> Option<&Line> {
        self.preamble.iter().find(|line| name::same(&line.fields[0], keyword))
    }

    pub fn column(&self, heading: &str) -> Option<usize> {
        (1..self.headings.fields.len()).find(|column| name::same(&self.headings.fields[*column], heading))
    }

    pub fn refusal(&self, line: &Line, column: usize, message: impl Into<String>, help: impl Into<String>) -> Refusal {
        Refusal::new(listing::place(&self.source, line.origin(column)), message, help)
    }

    /// As a `.fac` table. Each of `keys` renames a key column, or is `value=HEADING`, or is `KEY=across`.
    pub fn table(&self, keys: &[(String, String)], problems: &mut Problems) -> Result<Listing, Refusal> {
        let (line, width) = (&self.headings, self.headings.fields.len());
        // The count includes the marker's column.
        let Some(first_value) = line.fields[0][1..].parse().ok().filter(|count| (1..width).contains(count)) else {
            let message = format!("\"{}\" does not say where the values start among {width} fields", line.fields[0]);
            return Err(self.refusal(line, 0, message, "after the !, give the number of key columns plus 1"));
        };
        let mut names: Vec<_> = line.fields.iter().map(|heading| our_name(heading)).collect();
        let (mut values, mut across) = (first_value..width, None);
        for (key, source) in keys {
            match (self.column(source), name::same(key, "value")) {
                (Some(column), true) if column >= first_value => values = column..column + 1,
                (Some(column), false) if column < first_value => names[column] = key,
                (None, false) if name::same(source, "across") => across = Some(key),
                _ => {
                    let (keys, values) =
                        (line.fields[1..first_value].join(", "), line.fields[first_value..].join(", "));
                    let help = format!("its keys are {keys}, and its values {values}");
                    return Err(self.refusal(line, 0, format!("\"#{key}={source}\" does not fit the table"), help));
                }
            }
        }
        if values.len() > 1 && across.is_none() {
            let message = format!("the table has {} columns of values, and none is chosen", values.len());
            let help = format!(
                "after the file's name, add #value={} for one of them, or a key such as #policy_year=across for all",
                line.fields[first_value]
            );
            return Err(self.refusal(line, first_value, message, help));
        }

        let named = |column: usize| Field::text(names[column], line.origin(column));
        let last_headings = match across {
            Some(key) => {
                vec![Field::text(key, line.origin(first_value)), Field::text("rate", line.origin(first_value))]
            }
            None if Cell::Text(names[values.start]).as_number().is_some() => {
                vec![Field::text("rate", line.origin(values.start))]
            }
            None => vec![named(values.start)],
        };
        let mut rows = vec![(1..first_value).map(named).chain(last_headings).collect::<Vec<_>>()];
        for record in &self.records {
            let last = values.clone().rfind(|column| !record.fields[*column].is_empty()).unwrap_or(values.start);
            for column in values.start..=last {
                if record.fields[column].is_empty() {
                    return Err(self.refusal(
                        record,
                        column,
                        "the value is empty",
                        "fill it in; it is never read as zero",
                    ));
                }
                let keys = (1..first_value).map(|key| record.field(key)).chain(across.map(|_| line.field(column)));
                rows.push(keys.chain([record.field(column)]).collect());
            }
        }
        let keys: Vec<_> = names[1..first_value].iter().copied().chain(across.map(String::as_str)).collect();
        let last_line = self.records.last().map_or(0, |line| line.row + 1);
        let account = format!("Prophet table by {}, in lines {} to {last_line}", keys.join(" and "), line.row + 1);
        problems.understood(&Place::Sheet(self.source.clone()), account);
        Ok(Listing { source: self.source.clone(), rows, titles: self.titles() })
    }
}
