//! A valuation as named rows of named values, for setting beside another. Row order and file type leave no trace.

use std::path::PathBuf;

use super::cell::Cell;
use super::disk::Location;
use super::files::Files;
use super::grid::GridRow;
use super::sheet::{Heading, Sheet};
use super::{
    ACTUALS, ASSETS, CURVE, EQUITY_VOLATILITY, FLOORS, GROUP, IFRS, MODEL_POINTS, NOTES, POINT_OF_SALE_CURVE, PRODUCTS,
    RISKS, SENSITIVITIES, SETTINGS, SWAPTIONS, previous,
};
use crate::basis::group::Source;
use crate::basis::inputs::Given;
use crate::basis::manifest::sha256;
use crate::basis::parameter::tidy;
use crate::basis::problem::{Place, Problems};
use crate::basis::table::{Entry, KeyValue, Table, TableRow};
use crate::basis::{Basis, Parameter as P, name};

/// The columns that name a row. In any other sheet they are all but the last, as in a table.
const KEYS: &[(&str, &[&str])] = &[
    (ACTUALS, &["item", "product"]),
    (ASSETS, &["name", "type"]),
    (CURVE, &["term"]),
    (EQUITY_VOLATILITY, &["term"]),
    (FLOORS, &["maturity", "strike"]),
    (GROUP, &["name"]),
    (IFRS, &["item"]),
    (NOTES, &["topic", "title"]),
    (POINT_OF_SALE_CURVE, &["term"]),
    (RISKS, &["setting", "year"]),
    (SENSITIVITIES, &["name"]),
    (SWAPTIONS, &["expiry", "tenor", "strike"]),
];
/// Cells. A larger sheet holds scenarios, which nobody compares row by row.
const LARGEST_LISTED: usize = 200_000;

pub struct Outline {
    pub basis: Basis,
    /// All but the model points, which the basis holds more compactly.
    pub sheets: Vec<Records>,
    /// The sheets that parameters name, as they were understood.
    pub tables: Vec<Records>,
    /// The real paths of the files that the sheets came from.
    pub files: Vec<PathBuf>,
    pub previous: Option<Location>,
    pub entities: Vec<(String, Location)>,
}

pub struct Records {
    pub sheet: String,
    pub rows: Vec<Row>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Row {
    pub name: String,
    /// The heading and content of each cell that is not empty, in order of heading.
    pub cells: Vec<(String, String)>,
}

impl Outline {
    /// Overrides are needed to read the valuation, but the rows are as they were typed. Without `has_past`, its
    /// previous valuation and its entities are left out.
    pub fn read(valuation: &Location, overrides: &[String], has_past: bool, problems: &mut Problems) -> Option<Self> {
        let basis = super::read_valuation(valuation, overrides, false, problems).filter(|_| !problems.has_errors())?;
        let mut sheets = vec![settings(&basis), products(&basis)];
        let mut files = Files::open(valuation, problems)?;
        for sheet in files.names().map(String::from).collect::<Vec<_>>() {
            let is_listed = sheets.iter().any(|listed| name::same(&listed.sheet, &sheet));
            let is_points = basis.points.sheets.iter().any(|points| name::same(&points.name.sheet, &sheet));
            if !is_listed && !is_points && !files.is_unloaded(&sheet) && !name::same(&sheet, MODEL_POINTS) {
                sheets.push(Records { rows: as_typed(&mut files, &sheet), sheet });
            }
        }
        let typed = Some(basis.settings.text(P::Previous)).filter(|typed| has_past && !typed.is_empty());
        let previous = typed.map(|typed| previous::locate(valuation, &typed)).transpose();
        let previous = problems.accept(previous, || basis.settings.place(P::Previous).clone())?;
        let entities = basis.group.iter().filter(|_| has_past).filter_map(|member| match &member.source {
            Source::Entity(typed) => Some((member.stake.name.clone(), valuation.named(typed))),
            Source::Stated(_) => None,
        });
        Some(Self {
            files: files.own_files().filter_map(|file| file.real().ok()).collect(),
            previous: previous.map(|found| found.valuation),
            entities: entities.collect(),
            sheets,
            tables: basis.tables().iter().map(|each| table(each)).collect(),
            basis,
        })
    }
}

fn single(name: String, value: String) -> Row {
    Row { name, cells: vec![(String::new(), value)] }
}

fn is_in(given: &Given, sheet: &str) -> bool {
    matches!(&given.place, Place::Cell(name, ..) if name::same(&name.sheet, sheet))
}

fn settings(basis: &Basis) -> Records {
    let row = |parameter: &P| {
        let given = basis.settings.get(*parameter).typed.as_ref().filter(|given| !is_in(given, RISKS))?;
        Some(single(parameter.name().into(), parameter.show(&given.value)))
    };
    Records { sheet: SETTINGS.into(), rows: P::ALL.iter().filter_map(row).collect() }
}

/// What a product takes from the settings is listed there.
fn products(basis: &Basis) -> Records {
    let rows = basis.products.iter().map(|product| {
        let cell = |parameter: &P| {
            let given = product.inputs.get(*parameter).typed.as_ref().filter(|given| is_in(given, PRODUCTS))?;
            Some((parameter.name().to_string(), parameter.show(&given.value)))
        };
        let mut cells: Vec<_> = P::ALL.iter().filter_map(cell).collect();
        cells.sort();
        Row { name: product.name.clone(), cells }
    });
    Records { sheet: PRODUCTS.into(), rows: rows.collect() }
}

fn table(table: &Table) -> Records {
    let row = |row: &TableRow| {
        let keys = table.keys.iter().zip(&row.keys).map(|(column, key)| match key {
            KeyValue::Number(number) => format!("{} {number}", heading(&column.heading)),
            KeyValue::Text(text) => format!("{} {text}", heading(&column.heading)),
        });
        let mut keys: Vec<String> = keys.collect();
        keys.sort();
        let value = match &row.entry {
            Entry::Number(number) => tidy(*number),
            Entry::Table(inner) => inner.name.clone(),
        };
        single(keys.join(", "), value)
    };
    Records { sheet: table.name.clone(), rows: table.rows.iter().map(row).collect() }
}

fn heading(typed: &str) -> String {
    name::label(typed).replace(' ', "_")
}

fn content(cell: Cell) -> String {
    match (cell.as_number(), cell) {
        (Some(number), _) => tidy(number),
        (_, Cell::Unreadable(what)) => what.into(),
        _ => cell.date("").map(|date| date.to_string()).or(cell.label("").map(String::from)).unwrap_or_default(),
    }
}

/// A sheet that is not rows under headings is one value: a hash of its cells.
fn as_typed(files: &mut Files, sheet: &str) -> Vec<Row> {
    let mut problems = Problems::default();
    let Some(grid) = files.grid(sheet, &mut problems) else { return Vec::new() };
    let cells = grid.rows().flat_map(|row| row.cells().map(move |(column, cell)| (row.index(), column, cell)));
    let text: String = cells.map(|(row, column, cell)| format!("{row} {column} {}\n", content(cell))).collect();
    let whole = vec![single("the hash of its cells".into(), sha256(text.as_bytes())[..12].into())];
    let headed = (grid.len() <= LARGEST_LISTED).then(|| Sheet::new(grid, &mut problems)).flatten();
    let Some(headed) = headed.filter(|_| !problems.has_errors()) else { return whole };
    let (mut keys, mut values): (Vec<&Heading>, Vec<&Heading>) = match KEYS.iter().find(|k| name::same(k.0, sheet)) {
        Some((_, keys)) => headed.headings.iter().partition(|it| keys.iter().any(|key| name::same(key, &it.text))),
        None => headed.headings.iter().partition(|it| headed.headings.iter().any(|next| next.column > it.column)),
    };
    keys.sort_by_key(|key| heading(&key.text));
    values.sort_by_key(|value| heading(&value.text));
    let row = |row: GridRow| {
        let filled = |headings: &[&Heading]| -> Vec<(String, String)> {
            let cells = headings.iter().map(|it| (heading(&it.text), content(row.get(it.column))));
            cells.filter(|cell| !cell.1.is_empty()).collect()
        };
        let name: Vec<String> = filled(&keys).iter().map(|(heading, key)| format!("{heading} {key}")).collect();
        Row { name: name.join(", "), cells: filled(&values) }
    };
    headed.records().map(row).collect()
}
