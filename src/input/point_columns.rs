//! The columns of the model points, which grow by a sheet at a time.

use std::collections::HashMap;

use super::Reader;
use super::cell::Cell;
use super::grid::GridRow;
use super::sheet::Heading;
use super::vocabulary;
use crate::basis::date::Date;
use crate::basis::inputs::Value;
use crate::basis::model_points::{Cells, Coded, Column, ModelPoints};
use crate::basis::parameter::{Kind, Level};
use crate::basis::problem::Place;
use crate::basis::{Parameter, name};

/// A cell's content as a map key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Seen<'a> {
    Empty,
    Bits(u64),
    Date(Date),
    Text(&'a str),
}

/// The index of the column with this heading, which is added if there is none.
pub fn column_for(points: &mut ModelPoints, heading: &str) -> usize {
    points.columns.iter().position(|column| name::same(&column.heading, heading)).unwrap_or_else(|| {
        // A policy file may well have a company or currency column of its own.
        let is_own = |it: &Parameter| it.spec().kind == Kind::Text || it.is_setting() && !it.spec().since.is_empty();
        let cells = match Parameter::named(heading).filter(|parameter| !is_own(parameter)) {
            Some(parameter) if parameter.spec().level == Level::Size => Cells::Sizes(parameter, Vec::new()),
            Some(parameter) => Cells::Values(parameter, Coded::default()),
            None => Cells::Labels(name::fold(heading), Coded::default()),
        };
        points.columns.push(Column { heading: heading.into(), cells });
        points.columns.len() - 1
    })
}

/// Fills a column up with empty cells, for the rows of sheets that do not have it.
pub fn pad(column: &mut Column, length: usize) {
    match &mut column.cells {
        Cells::Sizes(_, sizes) => sizes.resize(length, f64::NAN),
        Cells::Values(_, coded) | Cells::Labels(_, coded) if coded.codes.len() < length => {
            coded.codes.resize(length, coded.values.len() as u32);
            coded.values.push(None);
        }
        _ => {}
    }
}

impl Reader<'_> {
    pub(super) fn extend_column(&mut self, cells: &mut Cells, rows: &[GridRow], heading: &Heading) {
        let column = heading.column;
        match cells {
            Cells::Sizes(parameter, sizes) => sizes.extend(rows.iter().map(|row| match row.get(column) {
                Cell::Empty => f64::NAN,
                cell => {
                    let size = cell.number(parameter.name()).and_then(|number| parameter.admit(number));
                    self.problems.accept(size, || row.place(column)).unwrap_or(0.0)
                }
            })),
            Cells::Values(parameter, coded) => {
                if parameter.is_setting() {
                    let message = format!("{} is a setting, the same for every policy", parameter.name());
                    self.problems.error(&heading.place, message, "move it to the Settings sheet");
                }
                self.extend_coded(coded, rows, column, |reader, cell, place| reader.value(*parameter, cell, place));
            }
            Cells::Labels(folded, coded) => self.extend_coded(coded, rows, column, |reader, cell, place| {
                match cell.key(&heading.typed) {
                    Ok(key) => return Some(Value::Text(vocabulary::key_in(folded, &key).into())),
                    Err(fault) if cell != Cell::Empty => reader.look_ups.note_unreadable(folded, place, fault),
                    Err(_) => {}
                }
                None
            }),
        }
    }

    /// Reads each distinct cell once. One at fault is read every time, so that each of its rows is reported.
    pub(super) fn extend_coded(
        &mut self,
        coded: &mut Coded,
        rows: &[GridRow],
        column: u32,
        read: impl Fn(&mut Self, Cell, &Place) -> Option<Value>,
    ) {
        let mut codes = HashMap::new();
        coded.codes.reserve_exact(rows.len());
        for row in rows {
            let cell = row.get(column);
            let seen = match cell {
                Cell::Empty => Seen::Empty,
                Cell::Number(number) => Seen::Bits(number.to_bits()),
                Cell::Date(date) => Seen::Date(date),
                Cell::Text(text) | Cell::Unreadable(text) | Cell::Written(text, _) => Seen::Text(text),
            };
            let code = codes.get(&seen).copied().unwrap_or_else(|| {
                let (value, code) = (read(self, cell, &row.place(column)), coded.values.len() as u32);
                if value != Some(Value::Invalid) {
                    codes.insert(seen, code);
                }
                coded.values.push(value);
                code
            });
            coded.codes.push(code);
        }
    }
}
