//! Two CSV files of results, figure by figure. Rows are paired by their labels and columns by their headings.

use crate::basis::guard::unguarded;
use std::collections::HashMap;
use std::io::Cursor;

use csv::{Position, Reader, StringRecord};

/// The columns that say what a row's figures are of.
const LABELS: [&str; 9] = ["run", "scope", "measure", "policy_id", "product", "step", "line", "cause", "scenario"];
/// Adding the same amounts in another order moves a sum by far less than this.
const RELATIVE: f64 = 1e-9;
/// For a figure such as a TVOG of nothing, which is the difference of two large ones.
const ABSOLUTE: f64 = 1e-6;
pub const TOLERANCE: &str = "1e-9 of their size or 0.000001, whichever is more";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    First,
    Second,
}

/// A row's labels.
#[derive(Clone, Copy)]
pub struct Labels<'a> {
    headings: &'a StringRecord,
    row: &'a StringRecord,
}

pub enum Difference<'a> {
    Figure {
        row: Labels<'a>,
        column: &'a str,
        values: [&'a str; 2],
    },
    /// One that only this side has.
    Row(Side, Labels<'a>),
    Column(Side, &'a str),
}

/// A policy is known by its id alone, so one that changes product is still paired with itself.
fn is_label(heading: &str, headings: &StringRecord) -> bool {
    LABELS.contains(&heading) && !(heading == "product" && headings.iter().any(|other| other == "policy_id"))
}

impl<'a> Labels<'a> {
    fn pairs(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.headings.iter().zip(self.row).filter(move |(heading, _)| is_label(heading, self.headings))
    }

    pub fn get(self, heading: &str) -> Option<&'a str> {
        self.pairs().find(|pair| pair.0 == heading).map(|pair| pair.1)
    }

    /// As in "run base, scope total, measure mcev" or "policy_id 7, pvfp".
    pub fn name(self, column: &str) -> String {
        let labels = self.pairs().filter(|pair| !pair.1.is_empty()).map(|(heading, text)| format!("{heading} {text}"));
        let column = Some(column.to_string()).filter(|column| !["", "value"].contains(&column.as_str()));
        labels.chain(column).collect::<Vec<_>>().join(", ")
    }
}

pub fn numbers(values: [&str; 2]) -> Option<[f64; 2]> {
    let [first, second] = values.map(|text| text.parse().ok().filter(|number: &f64| number.is_finite()));
    Some([first?, second?])
}

pub fn are_close([first, second]: [f64; 2]) -> bool {
    (first - second).abs() <= ABSOLUTE.max(RELATIVE * first.abs().max(second.abs()))
}

/// Reports every cell whose text differs. Only the rows' labels are held, as there may be a million rows.
pub fn compare(files: [&[u8]; 2], take: &mut dyn FnMut(Difference)) -> csv::Result<()> {
    let open = |bytes| csv::ReaderBuilder::new().buffer_capacity(1024).from_reader(Cursor::new(bytes));
    let [mut first, mut second] = files.map(open);
    let headings = [first.headers()?.clone(), second.headers()?.clone()];
    let find = |side: usize, heading: &str| headings[side].iter().position(|known| known == heading);
    for (side, own) in [(Side::First, 0), (Side::Second, 1)] {
        let alone = headings[own].iter().filter(|heading| find(1 - own, heading).is_none());
        alone.for_each(|heading| take(Difference::Column(side, heading)));
    }
    let shared = headings[0].iter().enumerate().filter_map(|(at, heading)| Some((heading, [at, find(1, heading)?])));
    let (labels, columns): (Vec<_>, Vec<_>) = shared.partition(|column| is_label(column.0, &headings[0]));
    let key = |row: &StringRecord, side: usize| {
        labels.iter().map(|label| unguarded(&row[label.1[side]])).collect::<Vec<_>>().join("\0")
    };

    let (mut row, mut other) = (StringRecord::new(), StringRecord::new());
    let mut unpaired: HashMap<String, Vec<Position>> = HashMap::new();
    while second.read_record(&mut other)? {
        unpaired.entry(key(&other, 1)).or_default().extend(other.position().cloned());
    }
    // Rows with the same labels pair off in order.
    unpaired.values_mut().for_each(|positions| positions.reverse());
    while first.read_record(&mut row)? {
        let named = Labels { headings: &headings[0], row: &row };
        let Some(position) = unpaired.get_mut(&key(&row, 0)).and_then(Vec::pop) else {
            take(Difference::Row(Side::First, named));
            continue;
        };
        read_at(&mut second, position, &mut other)?;
        for (column, at) in columns.iter().filter(|(_, at)| row[at[0]] != other[at[1]]) {
            take(Difference::Figure { row: named, column, values: [&row[at[0]], &other[at[1]]] });
        }
    }
    let mut rest: Vec<Position> = unpaired.into_values().flatten().collect();
    rest.sort_by_key(Position::byte);
    for position in rest {
        read_at(&mut second, position, &mut other)?;
        take(Difference::Row(Side::Second, Labels { headings: &headings[1], row: &other }));
    }
    Ok(())
}

fn read_at(file: &mut Reader<Cursor<&[u8]>>, position: Position, row: &mut StringRecord) -> csv::Result<()> {
    file.seek(position)?;
    file.read_record(row).map(drop)
}

/// The size of the largest number in a CSV file's column of values.
pub fn largest(file: &[u8]) -> f64 {
    let mut reader = csv::Reader::from_reader(file);
    let column =
        reader.headers().ok().and_then(|names| names.iter().position(|name| ["mcev", "value"].contains(&name)));
    let number = |record: csv::StringRecord| record.get(column?)?.parse::<f64>().ok();
    reader.records().flatten().filter_map(number).fold(0.0, |most, number| number.abs().max(most))
}
