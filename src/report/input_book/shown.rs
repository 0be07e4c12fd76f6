//! Number formats for a workbook's cells, which are read without theirs.

use super::cells::is_blank;
use super::{Cell, Sheet, Shown};
use crate::basis::parameter::{Kind, Unit};
use crate::basis::{Parameter, name};
use crate::input::is_model_points;

const RATES: [&str; 5] = ["spot", "coupon", "volatility", "normal_volatility", "black_volatility"];
const AMOUNTS: [&str; 4] = ["book_value", "market_value", "face_value", "risk_capital"];
const MOST_DECIMALS: u8 = 3;

impl Sheet {
    /// Puts the headings in the first row, and shows each number in the unit of its parameter or column. Where
    /// the `Columns` sheet `has_units`, a percentage's format would change how a number is read, so none is added.
    pub fn dress(&mut self, has_units: bool) {
        let blank = self.rows.iter().take_while(|row| row.iter().all(is_blank)).count();
        self.rows.drain(..blank);
        let (height, width) = (self.rows.len(), if has_units { 0 } else { self.columns() });
        let names = self.column("setting").or(self.column("parameter"));
        for column in 0..width {
            match (unit_of_column(self, self.words(0, column)), names) {
                (Some(unit), _) => show(self, 1..height, column, unit),
                (None, Some(names)) if !name::same(self.words(0, column), "year") => {
                    for row in 1..height {
                        if let Some(unit) = unit_of(self.words(row, names)) {
                            show(self, row..row + 1, column, unit);
                        }
                    }
                }
                _ => {}
            }
        }
    }
}

fn unit_of(parameter: &str) -> Option<Unit> {
    if let Kind::Number(unit, ..) = Parameter::named(parameter)?.spec().kind { Some(unit) } else { None }
}

fn unit_of_column(sheet: &Sheet, heading: &str) -> Option<Unit> {
    let is_among = |known: &[&str]| known.iter().any(|known| name::same(known, heading));
    match () {
        _ if is_among(&RATES) => Some(Unit::Rate),
        _ if is_among(&AMOUNTS) => Some(Unit::Money),
        _ if is_model_points(&sheet.name) => unit_of(heading),
        _ => None,
    }
}

/// With the decimals that the rows need between them, so that they line up.
fn show(sheet: &mut Sheet, rows: std::ops::Range<usize>, column: usize, unit: Unit) {
    let (scale, most, shown): (f64, u8, fn(u8) -> Shown) = match unit {
        Unit::Whole => return,
        Unit::Rate | Unit::Probability => (100.0, MOST_DECIMALS, Shown::Percent),
        Unit::Money => (1.0, 2, Shown::Decimal),
        Unit::Years | Unit::Plain => (1.0, MOST_DECIMALS + 1, Shown::Decimal),
    };
    let needed = |row| {
        let Cell::Number(number, _) = sheet.at(row, column) else { return 0 };
        let is_enough = |decimals: &u8| {
            let scaled = number * scale * f64::from(10u32.pow((*decimals).into()));
            (scaled - scaled.round()).abs() < 1e-7
        };
        (0..most).find(is_enough).unwrap_or(most)
    };
    let decimals = rows.clone().map(needed).max().unwrap_or(0);
    for cell in sheet.rows[rows].iter_mut().filter_map(|cells| cells.get_mut(column)) {
        if let Cell::Number(_, format) = cell {
            *format = shown(decimals);
        }
    }
}
