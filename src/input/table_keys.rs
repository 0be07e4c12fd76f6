//! A table's keys: which are bands, which are codes and which are text, and how each of their cells is read.

use super::cell::Cell;
use super::conventions::Conventions;
use super::figure::{self, Shows};
use super::sheet::Heading;
use super::vocabulary;
use crate::basis::band::Band;
use crate::basis::choice::DecimalMark;
use crate::basis::parameter::{Kind, tidy, to_excel_digits};
use crate::basis::problem::Fault;
use crate::basis::table::{Key, KeyColumn, KeyValue, Numbers};
use crate::basis::{Parameter, name};

const CODE_WORDS: &str =
    "sex gender smoker smokers smoking smoke tobacco class geschlecht raucher sexe fumeur 性別 性别 성별";
const LABEL_WORDS: &str =
    "code cd id no type kind category group occupation region branch agent channel plan fund tariff";
const BAND_WORDS: &str = "age ages year years yr term duration month months amount sum sa face size premium prem salary value \
                          band ratio bmi balance income";

pub struct TableKey<'a> {
    pub heading: &'a Heading,
    /// Which of a wide table's keys across it is.
    pub across: Option<usize>,
    pub key: Key,
    pub is_numeric: bool,
    numbers: Numbers,
}

/// A key, and the least number beyond its band where that is written. Otherwise NaN.
pub type Read = (KeyValue, f64);

fn band(cell: Cell) -> Option<Band> {
    // In a band, as in "0-49,999", a comma can only separate thousands.
    let number = |text: &str| match figure::shows(text) {
        // A point might too.
        Shows::Either if text.contains('.') => None,
        _ => Cell::Text(text).as_number().or(figure::read(text, DecimalMark::Point)),
    };
    Band::read(cell.text(), number).filter(|_| !cell.is_numeric())
}

impl<'a> TableKey<'a> {
    pub fn new<'c>(
        heading: &'a Heading,
        across: Option<usize>,
        cells: impl Iterator<Item = Cell<'c>> + Clone,
        conventions: &Conventions,
    ) -> Self {
        let key = match name::fold(&heading.text).as_str() {
            "age" => Key::Age,
            "policyyear" => Key::PolicyYear,
            "calendaryear" => Key::CalendarYear,
            "moneyness" => Key::Moneyness,
            "product" => Key::Product,
            "policyid" => Key::PolicyId,
            other => match Parameter::named(other).filter(|parameter| !parameter.is_setting()) {
                Some(parameter) => Key::Parameter(parameter),
                None => Key::Column(other.into()),
            },
        };
        // Where the policies name their bands, as "18-29", those names are matched as text.
        let has_bands = || cells.clone().any(|cell| band(cell).is_some()) && !conventions.holds_words(&heading.text);
        let is_numeric = match key {
            Key::Product | Key::PolicyId => false,
            Key::Parameter(parameter) => matches!(parameter.spec().kind, Kind::Number(..)),
            Key::Column(_) => {
                cells.clone().all(Cell::is_numeric)
                    || has_bands() && cells.clone().all(|cell| cell.is_numeric() || band(cell).is_some())
            }
            Key::Age | Key::PolicyYear | Key::CalendarYear | Key::Moneyness => true,
        };
        let is_whole = |cell: Cell| cell.as_number().is_some_and(|number| number.fract() == 0.0);
        let is_small = |cell: Cell| is_whole(cell) && cell.as_number() < Some(1000.0);
        let is_code = name::has_word(&heading.text, CODE_WORDS)
            || ["class", "smoker"].iter().any(|word| name::fold(&heading.text).contains(word));
        let numbers = match key {
            Key::Column(_) if name::has_word(&heading.text, BAND_WORDS) => Numbers::Bands,
            Key::Column(_)
                if is_code && cells.clone().all(|cell| cell.as_number().is_none_or(|number| number.fract() == 0.0)) =>
            {
                Numbers::Codes
            }
            Key::Column(_)
                if cells.clone().all(is_small)
                    || name::has_word(&heading.text, LABEL_WORDS) && cells.clone().all(is_whole) =>
            {
                Numbers::Unclear
            }
            Key::Column(_) if cells.clone().all(is_whole) => Numbers::LikelyBands,
            _ => Numbers::Bands,
        };
        Self { heading, across, key, is_numeric, numbers }
    }

    pub fn column(&self) -> KeyColumn {
        let Heading { text, place, .. } = self.heading;
        KeyColumn { key: self.key.clone(), heading: text.clone(), place: place.clone(), numbers: self.numbers }
    }

    /// A key a hair above 7 would otherwise start at 8. An amount may need all of Excel's digits.
    pub fn rounded(&self, number: f64) -> f64 {
        match self.key {
            Key::Parameter(parameter) if parameter.is_money() => to_excel_digits(number),
            _ => tidy(number).parse().unwrap_or(number),
        }
    }

    pub fn read(&self, cell: Cell) -> Result<Read, Fault> {
        let heading = &self.heading.text;
        if let Key::Parameter(parameter) = self.key
            && let Kind::Choice(words) = parameter.spec().kind
        {
            return Ok((KeyValue::Text(parameter.show(&super::value::choice(heading, words, cell)?).into()), f64::NAN));
        }
        if !self.is_numeric {
            let text = if matches!(self.key, Key::Column(_)) { cell.key(heading)? } else { cell.label(heading)? };
            return Ok((KeyValue::Text(name::label(vocabulary::key_in(heading, &text)).into()), f64::NAN));
        }
        let band = band(cell).filter(|_| self.key != Key::Moneyness).map(|band| {
            let [start, limit] =
                [band.start, band.limit].map(|end| self.heading.units.iter().fold(end, |end, unit| unit.read(end)));
            // "Under 5" has no start of its own.
            (if self.key == Key::PolicyYear && !cell.text().starts_with('0') { start.max(1.0) } else { start }, limit)
        });
        let help = "type a band such as 2-6 or 65+, with no point between thousands, or a number: a row then holds from its key onwards";
        let (number, limit) = band.or(cell.as_number().map(|number| (number, f64::NAN))).ok_or_else(|| match cell {
            Cell::Date(_) => {
                cell.fault(heading, "Excel turns a band such as 2-6 into a date; type it as '2-6, or as 2 to 6")
            }
            _ => cell.fault(heading, help),
        })?;
        let number = self.rounded(number);
        match self.key {
            Key::PolicyYear if number < 1.0 => Err(cell.fault(heading, "policy years count from 1")),
            Key::Moneyness if number < 0.0 => {
                Err(cell.fault(heading, "it is the guaranteed amount over the account, so 0 or more"))
            }
            _ if self.key.is_time() && number.fract() != 0.0 => Err(cell.fault(heading, "type a whole number")),
            _ => Ok((KeyValue::Number(number), limit)),
        }
    }
}
