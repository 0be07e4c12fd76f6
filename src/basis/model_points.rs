//! The model points, held by column so that a million of them stay small.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Index;
use std::sync::Arc;

use rayon::prelude::*;

use super::Parameter;
use super::inputs::Value;
use super::parameter::Level;
use super::problem::{Place, SheetName};

#[derive(Clone, Debug, Default)]
pub struct ModelPoints {
    pub ids: Ids,
    /// The products' names, as `Value::Text`.
    pub products: Coded,
    pub columns: Vec<Column>,
    /// For each point, its index in `sheets` and its row there.
    pub origins: Vec<(u32, u32)>,
    pub sheets: Vec<PointSheet>,
}

/// The policy ids, end to end.
#[derive(Clone, Debug, Default)]
pub struct Ids {
    text: String,
    ends: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct PointSheet {
    pub name: Arc<SheetName>,
    pub heading_row: u32,
    pub id_column: u32,
    /// Where each of `ModelPoints::columns` stands in this sheet.
    pub columns: Vec<Option<u32>>,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub heading: String,
    pub cells: Cells,
}

#[derive(Clone, Debug)]
pub enum Cells {
    /// Amounts, which rarely repeat. NaN marks an empty cell.
    Sizes(Parameter, Vec<f64>),
    Values(Parameter, Coded),
    /// A column of the user's own, by its folded name, for look-ups.
    Labels(String, Coded),
}

/// A column whose values repeat, each held once.
#[derive(Clone, Debug, Default)]
pub struct Coded {
    pub codes: Vec<u32>,
    pub values: Vec<Option<Value>>,
}

impl Ids {
    pub fn push(&mut self, id: &str) {
        self.text.push_str(id);
        self.ends.push(self.text.len());
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.ends.len()).map(|point| &self[point])
    }

    /// False if two may be the same. Sorting their hashes is several times as quick as a map of a million.
    pub fn are_surely_distinct(&self) -> bool {
        let hasher = BuildHasherDefault::<DefaultHasher>::new();
        let mut hashes: Vec<u64> = (0..self.ends.len()).into_par_iter().map(|at| hasher.hash_one(&self[at])).collect();
        hashes.par_sort_unstable();
        hashes.is_sorted_by(|one, next| one < next)
    }

    fn only(&self, points: &[usize]) -> Self {
        let mut ids = Self::default();
        points.iter().for_each(|point| ids.push(&self[*point]));
        ids
    }
}

impl Index<usize> for Ids {
    type Output = str;

    fn index(&self, point: usize) -> &str {
        &self.text[point.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[point]]
    }
}

impl Coded {
    fn only(&self, points: &[usize]) -> Self {
        Self { codes: pick(&self.codes, points), values: self.values.clone() }
    }

    pub fn get(&self, point: usize) -> Option<&Value> {
        self.values[self.codes[point] as usize].as_ref()
    }
}

impl Column {
    pub fn parameter(&self) -> Option<Parameter> {
        match self.cells {
            Cells::Sizes(parameter, _) | Cells::Values(parameter, _) => Some(parameter),
            Cells::Labels(..) => None,
        }
    }

    pub fn get(&self, point: usize) -> Option<Value> {
        match &self.cells {
            Cells::Sizes(_, sizes) => (!sizes[point].is_nan()).then_some(Value::Number(sizes[point])),
            Cells::Values(_, coded) | Cells::Labels(_, coded) => coded.get(point).cloned(),
        }
    }
}

fn pick<T: Clone>(all: &[T], points: &[usize]) -> Vec<T> {
    points.iter().map(|point| all[*point].clone()).collect()
}

impl ModelPoints {
    pub fn only(&self, points: &[usize]) -> Self {
        let column = |column: &Column| Column {
            heading: column.heading.clone(),
            cells: match &column.cells {
                Cells::Sizes(parameter, sizes) => Cells::Sizes(*parameter, pick(sizes, points)),
                Cells::Values(parameter, coded) => Cells::Values(*parameter, coded.only(points)),
                Cells::Labels(name, coded) => Cells::Labels(name.clone(), coded.only(points)),
            },
        };
        Self {
            ids: self.ids.only(points),
            products: self.products.only(points),
            columns: self.columns.iter().map(column).collect(),
            origins: pick(&self.origins, points),
            sheets: self.sheets.clone(),
        }
    }

    /// Gives the points that have a value in `values` that value of a parameter, in a new column if need be.
    pub fn set(&mut self, parameter: Parameter, values: &[Option<f64>]) {
        let (column, mut codes) = (self.column_or_new(parameter), HashMap::new());
        for (point, value) in values.iter().enumerate().filter_map(|(point, value)| Some((point, (*value)?))) {
            match &mut self.columns[column].cells {
                Cells::Sizes(_, sizes) => sizes[point] = value,
                Cells::Values(_, coded) | Cells::Labels(_, coded) => {
                    coded.codes[point] = *codes.entry(value.to_bits()).or_insert_with(|| {
                        coded.values.push(Some(Value::Number(value)));
                        coded.values.len() as u32 - 1
                    });
                }
            }
        }
    }

    fn column_or_new(&mut self, parameter: Parameter) -> usize {
        self.column_of(parameter).unwrap_or_else(|| {
            let cells = match parameter.spec().level {
                Level::Size => Cells::Sizes(parameter, vec![f64::NAN; self.len()]),
                _ => Cells::Values(parameter, self.coded(parameter)),
            };
            self.columns.push(Column { heading: parameter.name().into(), cells });
            self.sheets.iter_mut().for_each(|sheet| sheet.columns.resize(self.columns.len(), None));
            self.columns.len() - 1
        })
    }

    /// A copy of the column of a parameter that is not a size. It is all blank if there is none.
    pub fn coded(&self, parameter: Parameter) -> Coded {
        match self.column_of(parameter).map(|column| &self.columns[column].cells) {
            Some(Cells::Values(_, coded)) => coded.clone(),
            _ => Coded { codes: vec![0; self.len()], values: vec![None] },
        }
    }

    pub fn replace(&mut self, parameter: Parameter, coded: Coded) {
        let column = self.column_or_new(parameter);
        self.columns[column].cells = Cells::Values(parameter, coded);
    }

    /// Empties the parameter's column, if it has one.
    pub fn clear(&mut self, parameter: Parameter) {
        match self.column_of(parameter).map(|column| &mut self.columns[column].cells) {
            Some(Cells::Sizes(_, sizes)) => sizes.fill(f64::NAN),
            Some(Cells::Values(_, coded) | Cells::Labels(_, coded)) => coded.values.fill(None),
            None => {}
        }
    }

    pub fn len(&self) -> usize {
        self.ids.ends.len()
    }

    /// Brings into the processor's cache every cell of each cohort's first point, and the sizes of the rest. Their rows
    /// lie far apart, and a tight loop waits for many at once where reading them one by one waits for each.
    pub fn fetch<'a>(&self, cohorts: impl Iterator<Item = &'a [u32]> + Clone) {
        for column in &self.columns {
            let mut sum = 0;
            for points in cohorts.clone() {
                match &column.cells {
                    Cells::Sizes(_, sizes) => points.iter().for_each(|point| sum ^= sizes[*point as usize].to_bits()),
                    Cells::Values(_, coded) | Cells::Labels(_, coded) => {
                        sum ^= u64::from(coded.codes[points[0] as usize])
                    }
                }
            }
            std::hint::black_box(sum);
        }
    }

    pub fn column_of(&self, parameter: Parameter) -> Option<usize> {
        self.columns.iter().position(|column| column.parameter() == Some(parameter))
    }

    pub fn column_named(&self, folded: &str) -> Option<usize> {
        self.columns.iter().position(|column| matches!(&column.cells, Cells::Labels(name, _) if name == folded))
    }

    /// Whether any of the product's points has its own value for the parameter.
    pub fn is_given_for(&self, parameter: Parameter, product: &str) -> bool {
        let Some(column) = self.column_of(parameter).map(|column| &self.columns[column]) else { return false };
        let is_product =
            |point: usize| matches!(self.products.get(point), Some(Value::Text(name)) if **name == *product);
        (0..self.len()).any(|point| is_product(point) && column.get(point).is_some())
    }

    /// The column's heading in the first sheet that has it.
    pub fn heading_place(&self, column: usize) -> Place {
        let holds = |sheet: &&PointSheet| sheet.columns.get(column).is_some_and(Option::is_some);
        let sheet = self.sheets.iter().find(holds).unwrap_or(&self.sheets[0]);
        Place::Cell(sheet.name.clone(), sheet.heading_row, sheet.columns[column].unwrap_or(sheet.id_column))
    }

    /// The point's cell in a column, or its id where it has none.
    pub fn place(&self, point: usize, column: Option<usize>) -> Place {
        let (sheet, row) = self.origins[point];
        let sheet = &self.sheets[sheet as usize];
        let column = column.and_then(|column| sheet.columns.get(column).copied().flatten());
        Place::Cell(sheet.name.clone(), row, column.unwrap_or(sheet.id_column))
    }
}
