//! How a table in a file is named: the file's path, and then any choices, each after a `#`.

use std::ops::RangeInclusive;

use crate::basis::choice::DecimalMark;
use crate::basis::name;
use crate::basis::problem::Fault;
use crate::input::content::Content;
use crate::input::encoding::Legacy;
use crate::input::{files, workbook};

const LAST_ROW: u32 = 1_048_576;
const CHOICES: &str = "after a #, give a table's number, ultimate, issue_age, attained_age, a range such as \
                       Sheet1!A3:F103, or a key such as age=A";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Xtbml,
    Csv,
    Workbook,
    ProphetTable,
    ProphetPoints,
}

/// What the rows of a select table, or of its ultimate one, stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SelectAges {
    Issue,
    Attained,
}

/// Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Area {
    pub rows: RangeInclusive<u32>,
    pub columns: RangeInclusive<u32>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    /// From 1.
    pub table: Option<usize>,
    pub is_ultimate: bool,
    pub select_ages: Option<SelectAges>,
    pub ultimate_ages: Option<SelectAges>,
    pub sheet: Option<String>,
    pub area: Option<Area>,
    /// Each `name=source`, in the order typed.
    pub keys: Vec<(String, String)>,
    /// The valuation's setting.
    pub decimal_mark: Option<DecimalMark>,
    pub legacy: Legacy,
    pub marks_all_percentages: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Reference<'a> {
    pub path: &'a str,
    pub format: Format,
    /// Empty, or from the first `#` on.
    pub suffix: &'a str,
}

impl Format {
    pub fn of(path: &str) -> Option<Self> {
        match path.rsplit_once('.')?.1.to_lowercase().as_str() {
            "xml" | "xtbml" => Some(Self::Xtbml),
            text if files::is_delimited(text) || text == "txt" => Some(Self::Csv),
            "html" | "htm" => Some(Self::Workbook),
            book if workbook::EXTENSIONS.contains(&book) => Some(Self::Workbook),
            "fac" => Some(Self::ProphetTable),
            "rpt" | "pro" => Some(Self::ProphetPoints),
            _ => None,
        }
    }

    /// What a file with this extension turns out to be. One that is nothing known is refused as what it claims to be.
    pub fn of_content(self, bytes: &[u8]) -> Self {
        match (Content::of(bytes), self) {
            (content, _) if content.has_sheets() => Self::Workbook,
            (Content::Xtbml, _) => Self::Xtbml,
            (Content::Prophet, Self::Csv | Self::Workbook | Self::Xtbml) => Self::ProphetTable,
            (Content::Text, Self::Workbook) if bytes.contains(&b'\n') => Self::Csv,
            _ => self,
        }
    }
}

impl<'a> Reference<'a> {
    /// `None` if the text names no file of a known kind. A path may hold a `#` of its own.
    pub fn new(text: &'a str) -> Option<Self> {
        text.match_indices('#').map(|found| found.0).chain([text.len()]).find_map(|end| {
            let path = text[..end].trim();
            Some(Self { path, format: Format::of(path)?, suffix: &text[end..] })
        })
    }

    pub fn choices(&self) -> Result<Choices, Fault> {
        let mut choices = Choices::default();
        for typed in self.suffix.split('#').skip(1).map(str::trim) {
            if choices.add(typed)? {
                return Err(Fault::new(format!("\"#{typed}\" repeats an earlier choice"), "keep one of them"));
            }
        }
        Ok(choices)
    }
}

impl Choices {
    /// Whether the same thing had been chosen already.
    fn add(&mut self, typed: &str) -> Result<bool, Fault> {
        let unknown = || Fault::new(format!("\"#{typed}\" chooses nothing"), CHOICES);
        if let Some((sheet, range)) = typed.rsplit_once('!') {
            let quoted = sheet.strip_prefix('\'').and_then(|sheet| sheet.strip_suffix('\''));
            let sheet = quoted.map_or(sheet.into(), |sheet| sheet.replace("''", "'"));
            return Ok(self.sheet.replace(sheet).is_some()
                || !range.is_empty() && self.area.replace(Area::new(range).ok_or_else(unknown)?).is_some());
        }
        if let Some((key, source)) = typed.split_once('=').map(|(key, source)| (key.trim(), source.trim())) {
            if key.is_empty() || source.is_empty() {
                return Err(unknown());
            }
            let is_repeat = self.keys.iter().any(|known| name::same(&known.0, key) || name::same(&known.1, source));
            self.keys.push((key.into(), source.into()));
            return Ok(is_repeat);
        }
        Ok(match (name::fold(typed).as_str(), typed.parse()) {
            (_, Ok(number)) => self.table.replace(number).is_some() || self.is_ultimate,
            ("ultimate", _) => std::mem::replace(&mut self.is_ultimate, true) || self.table.is_some(),
            ("ultimatebyissueage", _) => self.ultimate_ages.replace(SelectAges::Issue).is_some(),
            ("ultimatebyattainedage", _) => self.ultimate_ages.replace(SelectAges::Attained).is_some(),
            ("issueage", _) => self.select_ages.replace(SelectAges::Issue).is_some(),
            ("attainedage", _) => self.select_ages.replace(SelectAges::Attained).is_some(),
            _ => self.area.replace(Area::new(typed).ok_or_else(unknown)?).is_some(),
        })
    }

    /// Whether any is for the SOA's files alone.
    pub fn are_for_soa(&self) -> bool {
        self.table.is_some() || self.is_ultimate || self.select_ages.or(self.ultimate_ages).is_some()
    }
}

impl Area {
    fn new(text: &str) -> Option<Self> {
        let corner = |text: &str| {
            let text = text.trim().replace('$', "");
            let (letters, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
            Some((row_index(digits)?, column_index(letters)?))
        };
        let (first, last) = text.split_once(':')?;
        let (first, last) = (corner(first)?, corner(last)?);
        (first.0 <= last.0 && first.1 <= last.1).then_some(Self { rows: first.0..=last.0, columns: first.1..=last.1 })
    }
}

pub fn row_index(digits: &str) -> Option<u32> {
    digits.parse::<u32>().ok().filter(|row| *row <= LAST_ROW)?.checked_sub(1)
}

pub fn column_index(letters: &str) -> Option<u32> {
    let is_letters = (1..=3).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_alphabetic());
    let digit = |byte: u8| u32::from(byte.to_ascii_uppercase() - b'A' + 1);
    is_letters.then(|| letters.bytes().fold(0, |number, byte| number * 26 + digit(byte)) - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_keeps_its_own_hash_and_a_sheet_its_quotes_and_marks() {
        let reference = Reference::new("set #2/DAV.XLSX # 'It''s new!'!$A$3:ab103").unwrap();
        let choices = reference.choices().unwrap();
        assert_eq!((reference.path, choices.sheet.as_deref()), ("set #2/DAV.XLSX", Some("It's new!")));
        assert_eq!(choices.area, Some(Area { rows: 2..=102, columns: 0..=27 }));
    }

    #[test]
    fn a_choice_that_is_unknown_backwards_or_repeated_is_refused() {
        for text in
            ["t.xml#", "t.xml#select", "t.xml#1#2", "t.xml#1#ultimate", "t.csv#B9:A1", "t.csv#A0:B1", "t.csv#=A"]
        {
            assert!(Reference::new(text).unwrap().choices().is_err(), "{text}");
        }
    }
}
