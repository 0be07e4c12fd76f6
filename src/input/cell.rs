//! One cell, read as a number, a date, a term or a label.

use std::borrow::Cow;

use super::{date_text, figure};
use crate::basis::choice::DecimalMark;
use crate::basis::date::Date;
use crate::basis::parameter::tidy;
use crate::basis::problem::Fault;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    Empty,
    Number(f64),
    Date(Date),
    Text(&'a str),
    /// An error value, or a formula with no saved result. The text says which.
    Unreadable(&'a str),
    /// Text whose meaning as a number or a date depends on the rest of its sheet.
    Written(&'a str, Reading),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    Number(DecimalMark),
    /// As `1,234`, where nothing settles the decimal mark.
    UnclearMark,
    /// Its decimal mark is not the sheet's.
    OtherMark,
    /// As `01/02/2025`, where nothing settles the order.
    UnclearOrder,
    /// Its column has dates in both orders.
    MixedOrders,
}

impl Reading {
    /// Why the cell cannot be read, and what to do.
    fn doubt(self) -> Option<(&'static str, &'static str)> {
        Some(match self {
            Self::Number(_) => return None,
            Self::UnclearMark => (
                "and the sheet does not show whether that is a decimal mark or a thousands separator",
                "set decimal_mark to point or comma in Settings, or type the number with no thousands separator",
            ),
            Self::OtherMark => (
                "but other numbers in the sheet have the other decimal mark",
                "use one decimal mark throughout the sheet",
            ),
            Self::UnclearOrder => (
                "and no date in its column shows whether the day or the month comes first",
                "set date_order to day_first or month_first in Settings, or type dates as 2025-12-31",
            ),
            Self::MixedOrders => (
                "but its column has dates with the day first and dates with the month first",
                "use one order throughout, or type dates as 2025-12-31",
            ),
        })
    }
}

impl<'a> Cell<'a> {
    /// The fault of a cell that does not hold what `name` needs.
    pub fn fault(self, name: &str, help: impl Into<String>) -> Fault {
        match self {
            Self::Empty => Fault::new(format!("{name} is empty"), help),
            Self::Unreadable(what) => Fault::new(
                format!("{name} is {what}"),
                "correct the cell, then recalculate the workbook and save it again",
            ),
            Self::Date(date) => Fault::new(format!("{name} is the date {date}"), help),
            Self::Number(number) => Fault::new(format!("{name} is {number}"), help),
            Self::Text(text) => Fault::new(format!("{name} is \"{}\"", shortened(text)), help),
            Self::Written(text, reading) => match reading.doubt() {
                Some((cause, help)) => Fault::new(format!("{name} is \"{}\", {cause}", shortened(text)), help),
                None => Self::Text(text).fault(name, help),
            },
        }
    }

    /// The cell as text, whatever type the spreadsheet gave it.
    pub fn label(self, name: &str) -> Result<Cow<'a, str>, Fault> {
        match self {
            Self::Text(text) | Self::Written(text, _) => Ok(text.into()),
            Self::Number(number) => Ok(number.to_string().into()),
            Self::Date(date) => Ok(date.to_string().into()),
            Self::Empty | Self::Unreadable(_) => Err(self.fault(name, format!("fill in the {name}"))),
        }
    }

    /// As `label`, but with one spelling for each number, so that a policy's `1,5` finds a table's `1.5`.
    pub fn key(self, name: &str) -> Result<Cow<'a, str>, Fault> {
        match (self, self.as_number()) {
            (Self::Text(text), _) if text.bytes().all(|byte| byte.is_ascii_digit()) => Ok(text.into()),
            (Self::Text(text), _) if text.contains(['e', 'E']) => Ok(text.into()),
            (_, Some(number)) if number.fract() == 0.0 => Ok(number.to_string().into()),
            (_, Some(number)) => Ok(tidy(number).into()),
            (Self::Written(..), None) => Err(self.fault(name, "type a number")),
            _ => self.label(name),
        }
    }

    /// Empty unless the cell holds text.
    pub fn text(self) -> &'a str {
        if let Self::Text(text) | Self::Written(text, _) = self { text } else { "" }
    }

    /// Whether it is a number with one decimal mark or the other.
    pub fn is_numeric(self) -> bool {
        self.as_number().is_some() || figure::shows(self.text()) != figure::Shows::Nothing
    }

    /// As `4.5%` and `25bp` have.
    pub fn has_own_unit(self) -> bool {
        self.text().contains(['%', '‰', 'b', 'B'])
    }

    pub fn as_number(self) -> Option<f64> {
        let number = match self {
            Self::Number(number) => number,
            Self::Text(text) => figure::plain(text)?,
            Self::Written(text, Reading::Number(mark)) => figure::read(text, mark)?,
            _ => return None,
        };
        number.is_finite().then_some(number)
    }

    pub fn number(self, name: &str) -> Result<f64, Fault> {
        self.as_number().ok_or_else(|| self.fault(name, "type a number, such as 1250.5 or 4.5%, with no currency"))
    }

    pub fn date(self, name: &str) -> Result<Date, Fault> {
        let date = match self {
            Self::Date(date) => Some(date),
            Self::Text(text) => date_text::plain(text),
            _ => None,
        };
        date.ok_or_else(|| self.fault(name, "type a date from 1900 to 2200 with its year in full, such as 2025-12-31"))
    }

    /// In years, from a number of years or text such as `6M` or `10Y`.
    pub fn term(self, name: &str) -> Result<f64, Fault> {
        let with_unit = |text: &str, unit: [char; 2]| Cell::Text(text.strip_suffix(unit)?.trim()).as_number();
        let years = match self {
            _ if self.has_own_unit() => None,
            Self::Text(text) => {
                let months = with_unit(text, ['M', 'm']).map(|months| months / 12.0);
                months.or(with_unit(text, ['Y', 'y'])).or(self.as_number())
            }
            _ => self.as_number(),
        };
        let help = "type a term of up to 200 years, such as 5, 6M or 10Y";
        years.filter(|years| (0.0..=200.0).contains(years)).ok_or_else(|| self.fault(name, help))
    }
}

pub fn shortened(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}
