//! The `Model points` sheets: a row for each policy or group.

use std::collections::HashMap;
use std::sync::Arc;

use super::grid::GridRow;
use super::overrides::product_named;
use super::point_columns::{column_for, pad};
use super::published::prophet_files;
use super::sheet::Sheet;
use super::stand_ins::StandIns;
use super::vocabulary::{BIRTH, ID, MATURITY, MONTHS_IN_FORCE, PRODUCT, is_model_points};
use super::{MODEL_POINTS, Reader};
use crate::basis::inputs::{Inputs, Value};
use crate::basis::model_points::{Cells, ModelPoints, PointSheet};
use crate::basis::problem::{Place, SheetName};
use crate::basis::{Parameter, Product, name};

impl Reader<'_> {
    pub(super) fn model_points(&mut self, settings: &Inputs, products: Option<&[Product]>) -> Option<ModelPoints> {
        let names = self.point_sheets();
        let mut prophet_files = prophet_files(&self.files.valuation);
        prophet_files
            .retain(|file| !self.conventions.mappings.ignores(&SheetName { file: file.clone(), sheet: String::new() }));
        if names.is_empty() && prophet_files.is_empty() {
            self.required_sheet(MODEL_POINTS)?;
        }
        let (mut points, mut is_whole) = (ModelPoints::default(), true);
        // Each grid is dropped before the next is read.
        for name in &names {
            let grid = self.files.grid_of(name, self.problems);
            let sheet = grid.and_then(|grid| Sheet::read(grid, MODEL_POINTS, &self.conventions, self.problems));
            is_whole &= sheet.and_then(|sheet| self.add_points(&mut points, &sheet, settings, products)).is_some();
        }
        for file in &prophet_files {
            let sheet = self.prophet_points(file, products.unwrap_or_default());
            is_whole &= sheet.and_then(|sheet| self.add_points(&mut points, &sheet, settings, products)).is_some();
        }
        let width = points.columns.len();
        points.sheets.iter_mut().for_each(|sheet| sheet.columns.resize(width, None));
        if points.sheets.len() > 1 {
            self.describe_sheets(&points);
        }
        self.report_duplicates(&points);
        if let (Some(first), 0) = (points.sheets.first(), points.len()) {
            let help = "add a row for each policy or group";
            self.problems.error(&Place::Sheet(first.name.clone()), "there are no model points", help);
        }
        is_whole.then_some(points)
    }

    /// A hidden sheet beside visible ones is more likely an old copy than a part of the business.
    fn point_sheets(&mut self) -> Vec<Arc<SheetName>> {
        let all: Vec<_> = self.files.unread().filter(|name| is_model_points(&name.sheet)).cloned().collect();
        let (hidden, visible): (Vec<_>, Vec<_>) = all.into_iter().partition(|name| self.files.is_hidden(name));
        if visible.is_empty() && hidden.len() < 2 {
            return hidden;
        }
        for name in &hidden {
            let help = "unhide it if its policies count; if not, give it a name that does not start with Model points";
            self.problems.error(
                &Place::Sheet(name.clone()),
                "this is one of several sheets of model points, but is hidden",
                help,
            );
        }
        [visible, hidden].concat()
    }

    fn add_points(
        &mut self,
        points: &mut ModelPoints,
        sheet: &Sheet,
        settings: &Inputs,
        products: Option<&[Product]>,
    ) -> Option<()> {
        let id_column = sheet.required(ID, self.problems);
        let sole =
            products.filter(|_| sheet.column(PRODUCT).is_none()).and_then(|products| sole_product(sheet, products));
        let product_column = if sole.is_none() { sheet.required(PRODUCT, self.problems) } else { None };
        let rows: Vec<_> = sheet.records().collect();
        self.report_shape(sheet, &rows);

        let (start, end) = (points.len(), points.len() + rows.len());
        points.origins.extend(rows.iter().map(|row| (points.sheets.len() as u32, row.source(0).0)));
        for row in &rows {
            let id = id_column.and_then(|column| self.problems.accept(row.get(column).label(ID), || row.place(column)));
            points.ids.push(&id.unwrap_or_default());
        }
        if let Some(column) = product_column {
            self.extend_coded(&mut points.products, &rows, column, |reader, cell, place| {
                let product = cell.label(PRODUCT).and_then(|typed| match products {
                    Some(products) => Ok(product_named(&typed, products)?.name.as_str().into()),
                    None => Ok(typed.into()),
                });
                Some(reader.problems.accept(product, || place.clone()).map_or(Value::Invalid, Value::Text))
            });
        } else {
            points.products.codes.resize(end, points.products.values.len() as u32);
            points
                .products
                .values
                .push(Some(sole.map_or(Value::Invalid, |product| Value::Text(product.name.as_str().into()))));
        }
        if let Some(product) = sole {
            self.problems
                .understood(&sheet.place(), format!("there is no product column, so every row is {}", product.name));
        }

        let mut positions = Vec::new();
        for heading in sheet.headings.iter().filter(|it| ![id_column, product_column].contains(&Some(it.column))) {
            let index = column_for(points, &heading.text);
            positions.resize(points.columns.len(), None);
            if positions[index].replace(heading.column).is_some() {
                continue;
            }
            self.look_ups.note_heading(heading, sheet.grid.name.label(), &self.conventions);
            pad(&mut points.columns[index], start);
            self.extend_column(&mut points.columns[index].cells, &rows, heading);
        }
        points.columns.iter_mut().for_each(|column| pad(column, end));
        let stand_ins = StandIns::new(sheet, settings);
        stand_ins.compare_terms(&rows, self.problems);
        self.look_ups.stand_ins.extend(sheet.column(MATURITY).map(|_| MATURITY));
        for (parameter, heading) in
            [(Parameter::IssueDate, MONTHS_IN_FORCE), (Parameter::IssueAge, BIRTH), (Parameter::Term, MATURITY)]
        {
            if rows.iter().any(|row| stand_ins.column_for(parameter, *row).is_some()) {
                stand_ins.describe(parameter, sheet, self.problems);
                let index = self.stand_in(points, parameter, &stand_ins, &rows, products.unwrap_or_default());
                positions.resize(points.columns.len(), None);
                positions[index] = positions[index].or(sheet.column(heading));
                self.look_ups.stand_ins.push(heading);
            }
        }
        let source = |column| sheet.grid.source(sheet.heading_row, column);
        let (name, (heading_row, id)) = (sheet.grid.name.clone(), source(id_column.unwrap_or(0)));
        let columns = positions.into_iter().map(|column| Some(source(column?).1)).collect();
        points.sheets.push(PointSheet { name, heading_row, id_column: id, columns });
        (id_column.is_some() && (product_column.is_some() || sole.is_some())).then_some(())
    }

    /// Works out the issue date, age or term of those of the last `rows` that have none, and returns its column.
    fn stand_in(
        &mut self,
        points: &mut ModelPoints,
        parameter: Parameter,
        stand_ins: &StandIns,
        rows: &[GridRow],
        products: &[Product],
    ) -> usize {
        let (index, end) = (column_for(points, parameter.name()), points.len());
        pad(&mut points.columns[index], end);
        let Cells::Values(_, coded) = &mut points.columns[index].cells else { return index };
        let product_date = |product: &Option<Value>| {
            let is_it = |known: &&Product| matches!(product, Some(Value::Text(name)) if **name == known.name);
            products.iter().find(is_it)?.inputs.date(Parameter::IssueDate)
        };
        let product_dates: Vec<_> = points.products.values.iter().map(product_date).collect();
        let mut codes = HashMap::new();
        for (point, &row) in (end - rows.len()..).zip(rows) {
            let Some(column) = stand_ins.column_for(parameter, row) else { continue };
            let otherwise = product_dates[points.products.codes[point] as usize];
            let value = match parameter {
                Parameter::IssueDate => stand_ins.date_from(row.get(column)).map(Value::Date),
                Parameter::Term => stand_ins.term_from(row.get(column), row, otherwise).map(Value::Number),
                _ => stand_ins.age_from(row.get(column), row, otherwise).map(Value::Number),
            };
            let value = self.problems.accept(value, || row.place(column)).unwrap_or(Value::Invalid);
            coded.codes[point] = *codes.entry((value.date(), value.number().map(f64::to_bits))).or_insert_with(|| {
                coded.values.push(Some(value));
                coded.values.len() as u32 - 1
            });
        }
        index
    }

    fn report_shape(&mut self, sheet: &Sheet, rows: &[GridRow]) {
        let width = sheet.headings.last().map_or(0, |last| last.column + 1);
        for row in rows.iter().filter(|row| sheet.grid.fields(row.index()).is_some_and(|fields| fields < width)) {
            let help = "if the row was cut short, complete it; its missing cells are read as empty";
            self.problems.warning(&row.place(0), "this row has fewer fields than the headings", help);
        }
        for (index, heading) in sheet.headings.iter().enumerate() {
            if let Some(earlier) = sheet.headings[..index].iter().find(|other| name::same(&other.text, &heading.text)) {
                let message = format!("\"{}\" and \"{}\" are the same column", earlier.text, heading.text);
                self.problems.error(&heading.place, message, "remove or rename one");
            }
        }
    }

    fn describe_sheets(&mut self, points: &ModelPoints) {
        for (index, sheet) in (0..).zip(&points.sheets) {
            let count = points.origins.iter().filter(|origin| origin.0 == index).count();
            let absent = points.columns.iter().zip(&sheet.columns).filter(|(_, position)| position.is_none());
            let absent: Vec<_> = absent.map(|(column, _)| column.heading.as_str()).collect();
            let absent = if absent.is_empty() { String::new() } else { format!(", with no {}", absent.join(" or ")) };
            self.problems.understood(
                &Place::Sheet(sheet.name.clone()),
                format!("{count} of the {} model points{absent}", points.len()),
            );
        }
    }

    fn report_duplicates(&mut self, points: &ModelPoints) {
        if points.ids.are_surely_distinct() {
            return;
        }
        let mut firsts = HashMap::with_capacity(points.len());
        for (point, id) in points.ids.iter().enumerate().filter(|(_, id)| !id.is_empty()) {
            let first = *firsts.entry(id).or_insert(point);
            if first != point {
                let (sheet, row) = points.origins[first];
                let is_near = sheet == points.origins[point].0;
                let other = if is_near { format!("row {}", row + 1) } else { points.place(first, None).to_string() };
                let message = format!("duplicate policy_id: \"{id}\" is also in {other}");
                self.problems.error(&points.place(point, None), message, "give each row an id of its own");
            }
        }
    }
}

/// The product of a sheet with no column for it: the one in its name, as in `Model points TERM`, or the only one.
fn sole_product<'a>(sheet: &Sheet, products: &'a [Product]) -> Option<&'a Product> {
    let is_named = |product: &&Product| name::same(&sheet.grid.name.sheet, &format!("{MODEL_POINTS} {}", product.name));
    let is_misspelt = sheet.headings.iter().any(|heading| name::misspelling_of(&heading.text, [PRODUCT]).is_some());
    match (&products.iter().filter(is_named).collect::<Vec<_>>()[..], products) {
        _ if is_misspelt => None,
        (&[product], _) | (_, [product]) => Some(product),
        _ => None,
    }
}
