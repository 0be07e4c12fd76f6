//! What a file from the SOA's table service holds, in any of its three formats, and which of it is wanted.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::listing::{self, Field, Listing, Origin, Refusal};
use super::reference::Choices;
use super::{select, ultimate};
use crate::basis::name;
use crate::basis::problem::{Place, Problems, SheetName};
use crate::input::cell::Cell;

pub const AS_PUBLISHED: &str = "download the table again, and use it as it is published";

pub struct Publication {
    pub source: Arc<SheetName>,
    /// Such as "XTbML".
    pub format: &'static str,
    pub name: String,
    pub provider: String,
    /// Such as "Insured Lives Mortality".
    pub content: String,
    pub parts: Vec<Part>,
}

/// One of the file's numbered tables.
pub struct Part {
    pub origin: Origin,
    pub description: String,
    pub scaling_factor: String,
    /// The rows', and then the columns' if there are any.
    pub axes: Vec<Axis>,
    /// By the row's key and the column's, which is 0 with one axis.
    pub cells: BTreeMap<(u16, u16), Option<Rate>>,
}

#[derive(Clone)]
pub struct Axis {
    pub id: String,
    pub least: Option<u16>,
    pub most: Option<u16>,
}

#[derive(Clone, Copy)]
pub struct Rate {
    pub value: f64,
    pub origin: Origin,
}

/// Reads an age, a duration or a year.
pub fn key(cell: Cell) -> Option<u16> {
    cell.as_number().filter(|key| key.fract() == 0.0 && (0.0..=9999.0).contains(key)).map(|key| key as u16)
}

impl Part {
    pub fn new(origin: Origin) -> Self {
        let (description, scaling_factor) = Default::default();
        Self { origin, description, scaling_factor, axes: Vec::new(), cells: BTreeMap::new() }
    }

    /// `column` is `None` where the values are laid out for one axis.
    pub fn insert(
        &mut self,
        row: u16,
        column: Option<u16>,
        cell: Cell,
        at: (&Arc<SheetName>, Origin),
    ) -> Result<(), Refusal> {
        let (place, origin) = (|| listing::place(at.0, at.1), at.1);
        let column = match (&self.axes[..], column) {
            ([_], None) => 0,
            // An ultimate table may declare a second axis with one duration on it.
            ([_, Axis { least: Some(least), most: Some(most), .. }], _) if least == most => *least,
            ([_, _], Some(column)) => column,
            _ => return Err(Refusal::new(place(), "the rates do not fit the table's axes", AS_PUBLISHED)),
        };
        let value = (cell != Cell::Empty).then(|| cell.as_number().ok_or_else(|| cell.fault("the rate", AS_PUBLISHED)));
        let rate = value.transpose().map_err(|fault| Refusal(place(), fault))?.map(|value| Rate { value, origin });
        match self.cells.insert((row, column), rate) {
            Some(_) => Err(Refusal::new(place(), format!("{} {row} has a rate twice", self.axes[0].id), AS_PUBLISHED)),
            None => Ok(()),
        }
    }

    pub fn rates(&self) -> impl DoubleEndedIterator<Item = ((u16, u16), Rate)> + Clone {
        self.cells.iter().filter_map(|(keys, rate)| Some((*keys, (*rate)?)))
    }

    /// Where the rows stop before the last that the table declares, what to say of it.
    pub fn shortfall(&self) -> Option<String> {
        let (axis, last) = (self.axes.first()?, self.cells.last_key_value()?.0.0);
        let most = axis.most.filter(|most| last < *most)?;
        Some(format!("the table stops at {} {last}, but says that it runs to {most}", axis.id))
    }

    /// Our name for each axis. `None` for one that we have no key for.
    fn keys(&self) -> Vec<Option<&'static str>> {
        let key = |axis: &Axis| match name::fold(&axis.id).as_str() {
            "age" | "attainedage" => Some("age"),
            "issueage" => Some("issue_age"),
            // A few published files have the second spelling.
            "duration" | "duation" | "policyyear" => Some("policy_year"),
            "year" | "calendaryear" if axis.least >= Some(1800) => Some("calendar_year"),
            _ => None,
        };
        let mut keys: Vec<_> = self.axes.iter().map(key).collect();
        let is_ultimate = |axis: &Axis| axis.least == axis.most && axis.least > Some(1);
        if keys == [Some("age"), Some("policy_year")] && is_ultimate(&self.axes[1]) {
            keys.pop();
        }
        keys
    }

    fn is_select(&self) -> bool {
        matches!(self.keys()[..], [Some("age" | "issue_age"), Some("policy_year")])
    }

    /// What to add to a duration on this axis to make it a policy year. Canadian tables count from 0.
    pub fn shift(&self, axis: usize) -> u16 {
        let is_zero = |keys: &(u16, u16)| [keys.0, keys.1][axis] == 0;
        u16::from(self.keys()[axis] == Some("policy_year") && self.cells.keys().any(is_zero))
    }
}

impl Publication {
    pub fn place(&self) -> Place {
        Place::Sheet(self.source.clone())
    }

    /// `adds_older_ages` gives ultimate rates to issue ages above a select table's last.
    pub fn listing(
        &self,
        choices: &Choices,
        adds_older_ages: bool,
        problems: &mut Problems,
    ) -> Result<Listing, Refusal> {
        let (part, ultimate) = self.chosen(choices)?;
        [Some(part), ultimate].into_iter().flatten().try_for_each(|part| self.check(part, problems))?;
        let moved = match &self.parts[..] {
            [select, last] if select.is_select() && last.keys() == [Some("age")] && choices.table.is_none() => {
                ultimate::by_attained_age(self, select, last, choices, problems)
            }
            _ if choices.ultimate_ages.is_some() => {
                return Err(Refusal::new(
                    self.place(),
                    "no select and ultimate table is chosen",
                    "remove the choice that starts #ultimate_by",
                ));
            }
            _ => None,
        };
        let (part, ultimate) = match &moved {
            Some(moved) if choices.is_ultimate => (moved, None),
            moved => (part, moved.as_ref().or(ultimate)),
        };
        let (rows, mut account) = match (part.is_select(), choices.select_ages) {
            (true, ages) => select::rows(self, (part, ultimate), ages, adds_older_ages, problems)?,
            (false, None) => self.plain_rows(part)?,
            (false, Some(_)) => {
                let help = "remove #issue_age or #attained_age";
                return Err(Refusal::new(self.place(), "the table that is chosen is not a select table", help));
            }
        };
        if (0..part.keys().len()).any(|axis| part.shift(axis) == 1) {
            account += "; its duration 0 is policy year 1";
        }
        let title = if ultimate.is_none() && self.parts.len() > 1 { &part.description } else { &self.name };
        problems.understood(&self.place(), format!("{} \"{title}\" ({}): {account}", self.format, self.content));
        Ok(Listing { source: self.source.clone(), rows, titles: Vec::new() })
    }

    /// A table, and the ultimate one that continues it.
    fn chosen(&self, choices: &Choices) -> Result<(&Part, Option<&Part>), Refusal> {
        let refuse = |message: &str, help: &str| Err(Refusal::new(self.place(), message, help));
        let list = (1..).zip(&self.parts).map(|(number, part)| format!("#{number} for \"{}\"", part.description));
        let list = format!("after the file's name, add {}", list.collect::<Vec<_>>().join(", or "));
        match (&self.parts[..], choices.table) {
            ([], _) => refuse("the file holds no table", AS_PUBLISHED),
            (parts, Some(number)) => match parts.get(number.wrapping_sub(1)) {
                Some(part) => Ok((part, None)),
                None => refuse(&format!("the file has no table {number}"), &list),
            },
            ([select, ultimate], None) if select.is_select() && ultimate.keys() == [Some("age")] => {
                Ok(if choices.is_ultimate { (ultimate, None) } else { (select, Some(ultimate)) })
            }
            _ if choices.is_ultimate => refuse("this is not a select and ultimate table", "remove #ultimate"),
            ([part], None) if part.is_select() && super::Content::of(&self.content) == super::Content::Mortality => {
                refuse(
                    "the file has select rates and no ultimate ones, so it may have been cut short",
                    "download it again, or add #1 after its name to use the select rates alone",
                )
            }
            ([part], None) => Ok((part, None)),
            (parts, None) => refuse(&format!("the file holds {} tables, and none is chosen", parts.len()), &list),
        }
    }

    fn check(&self, part: &Part, problems: &mut Problems) -> Result<(), Refusal> {
        let place = listing::place(&self.source, part.origin);
        if !part.scaling_factor.is_empty() && Cell::Text(&part.scaling_factor).as_number() != Some(0.0) {
            let message = format!("the table's scaling factor is {}, and only 0 is read", part.scaling_factor);
            return Err(Refusal::new(place, message, "write the rates as fractions, with a scaling factor of 0"));
        }
        if let Some(axis) = part.keys().iter().position(Option::is_none) {
            let message = format!("the table is by \"{}\", which is not a key that embedval has", part.axes[axis].id);
            return Err(Refusal::new(place, message, "use a table by age, policy year or calendar year"));
        }
        if part.rates().next().is_none() {
            return Err(Refusal::new(place, "the table has no rates", AS_PUBLISHED));
        }
        // An empty cell may come before a row's rates or after them. Between two, the earlier would stand in for it.
        let (has_columns, cells) = (part.keys().len() == 2, part.cells.iter().collect::<Vec<_>>());
        for run in cells.chunk_by(|one, next| !has_columns || one.0.0 == next.0.0) {
            let from_first_rate = || run.iter().skip_while(|cell| cell.1.is_none());
            if let Some(after) = from_first_rate().skip_while(|cell| cell.1.is_some()).find_map(|cell| *cell.1) {
                let help = "fill it in; an empty cell is never read as zero";
                return Err(Refusal::new(
                    listing::place(&self.source, after.origin),
                    "the rate before this is empty",
                    help,
                ));
            }
        }
        if let Some(message) = part.shortfall() {
            problems.warning(&place, message, "check it against its source; its last rate stands for all that follow");
        }
        Ok(())
    }

    fn plain_rows(&self, part: &Part) -> Result<(Vec<Vec<Field>>, String), Refusal> {
        let keys: Vec<_> = part.keys().into_iter().flatten().collect();
        if keys.first() == keys.get(1) {
            return Err(Refusal::new(self.place(), "the table's two axes are the same", AS_PUBLISHED));
        }
        let shifts: Vec<_> = (0..keys.len()).map(|axis| part.shift(axis)).collect();
        let keyed = |(row, column): (u16, u16)| [row, column].into_iter().zip(&shifts).map(|(key, shift)| key + shift);
        let headings = keys.iter().chain(&["rate"]).map(|heading| Field::text(heading, part.origin)).collect();
        let records = part.rates().map(|(keys, rate)| record(keyed(keys), rate));
        let span = |(axis, heading): (usize, &&str)| {
            let all = part.rates().filter_map(|(keys, _)| keyed(keys).nth(axis));
            format!("{heading} {} to {}", all.clone().min().unwrap_or(0), all.max().unwrap_or(0))
        };
        let account = format!("rates by {}", keys.iter().enumerate().map(span).collect::<Vec<_>>().join(" and "));
        Ok((std::iter::once(headings).chain(records).collect(), account))
    }
}

pub fn record(keys: impl IntoIterator<Item = u16>, rate: Rate) -> Vec<Field> {
    let keys = keys.into_iter().map(|key| Field::number(key, (rate.origin.0, 0)));
    keys.chain([Field::number(rate.value, rate.origin)]).collect()
}
