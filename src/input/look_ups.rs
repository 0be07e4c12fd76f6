//! Joins the tables' keys to the columns of the model points, whichever of its names each of them uses.

use super::conventions::Conventions;
use super::sheet::Heading;
use super::vocabulary::{Vocabulary, key_in};
use super::{MODEL_POINTS, Reader, translation};
use crate::basis::inputs::Value;
use crate::basis::model_points::{Cells, Coded, Column, ModelPoints};
use crate::basis::problem::{Fault, Place};
use crate::basis::table::{Key, KeyColumn};
use crate::basis::{Product, name};

/// What matters only if a table turns out to look a column up.
#[derive(Default)]
pub struct LookUps {
    /// The first cell that cannot be read in each of the user's own columns, by its folded name.
    unreadable: Vec<(String, Place, Fault)>,
    /// The model points' headings that are taken for synonyms.
    synonyms: Vec<Heading>,
    /// The same for the tables' keys.
    key_synonyms: Vec<Heading>,
    /// The columns that have given a policy its issue date, age or term, and so are not unused.
    pub stand_ins: Vec<&'static str>,
    /// The columns that the `Columns` sheet has say which rows are in force.
    selecting: Vec<String>,
}

fn is_synonym(heading: &Heading, sheet: &str, conventions: &Conventions) -> bool {
    heading.is_renamed() && conventions.mapped(sheet, Vocabulary::of(sheet), &heading.typed).is_none()
}

impl LookUps {
    pub fn note_unreadable(&mut self, column: &str, place: &Place, fault: Fault) {
        if self.unreadable.iter().all(|earlier| earlier.0 != column) {
            self.unreadable.push((column.into(), place.clone(), fault));
        }
    }

    pub fn note_heading(&mut self, heading: &Heading, sheet: &str, conventions: &Conventions) {
        self.synonyms.extend(is_synonym(heading, sheet, conventions).then(|| heading.clone()));
        let selects = translation::selects_rows(sheet, Vocabulary::of(sheet), &conventions.mappings, heading);
        self.selecting.extend(selects.then(|| heading.text.clone()));
    }

    pub fn note_key(&mut self, heading: &Heading, sheet: &str, conventions: &Conventions) {
        self.key_synonyms.extend(is_synonym(heading, sheet, conventions).then(|| heading.clone()));
    }
}

impl Reader<'_> {
    /// Every table's keys must be columns of the model points, and a column that is neither is listed.
    pub(super) fn check_columns(&mut self, points: &mut ModelPoints, products: &[Product]) {
        let mut used: Vec<usize> =
            self.look_ups.stand_ins.iter().filter_map(|it| points.column_named(&name::fold(it))).collect();
        for key in self.tables.keys.clone() {
            let Key::Column(folded) = &key.key else { continue };
            let Some(source) = points.column_named(folded).or_else(|| self.alias(points, &key, products)) else {
                self.report_missing(points, &key);
                continue;
            };
            used.extend([source].into_iter().chain(points.column_named(folded)));
            let is_it = |cell: &&(String, _, _)| name::same(&cell.0, &points.columns[source].heading);
            if let Some((_, place, fault)) = self.look_ups.unreadable.iter().find(is_it) {
                self.problems.error(place, &fault.message, &fault.help);
            }
        }
        for key in &self.look_ups.key_synonyms {
            if points.column_named(&name::fold(&key.typed)).is_some() {
                let message =
                    format!("\"{}\" could be {}, or the model points' own column of that name", key.typed, key.text);
                self.problems.error(&key.place, message, either(key));
            }
        }
        for index in (0..points.columns.len()).filter(|index| points.columns[*index].parameter().is_none()) {
            let is_selected = self.look_ups.selecting.iter().any(|own| name::same(own, &points.columns[index].heading));
            if !is_selected && !self.may_hold_statuses(points, index) && !used.contains(&index) {
                self.report_unused(points, index, products);
            }
        }
        self.check_keys(points, products);
    }

    /// Where a key is another name for a column, copies the column under that name, and returns the original.
    fn alias(&mut self, points: &mut ModelPoints, key: &KeyColumn, products: &[Product]) -> Option<usize> {
        let words = Vocabulary::of(MODEL_POINTS);
        let meant = self.conventions.mapped(MODEL_POINTS, words, &key.heading).or(words.meaning(&key.heading))?;
        let source = points.columns.iter().position(|column| name::same(&column.heading, meant))?;
        let parameter = points.columns[source].parameter();
        // The column would override the products' values, though it may be there only for the look-up.
        if parameter.is_some_and(|parameter| products.iter().any(|product| product.inputs.is_given(parameter)))
            && let Some(heading) = self.look_ups.synonyms.iter().find(|it| name::same(&it.typed, &key.heading))
        {
            let message = format!(
                "\"{}\" could be {meant}, which the products give too, or only a key for tables",
                heading.typed
            );
            self.problems.error(&heading.place, message, either(heading));
        }
        let label = |value: Option<Value>| {
            let text = match value? {
                Value::Number(number) => number.to_string(),
                Value::Text(text) => key_in(meant, &text).into(),
                other => parameter?.show(&other),
            };
            Some(Value::Text(text.into()))
        };
        let coded = match &points.columns[source].cells {
            Cells::Values(_, coded) | Cells::Labels(_, coded) => {
                Coded { codes: coded.codes.clone(), values: coded.values.iter().cloned().map(label).collect() }
            }
            Cells::Sizes(..) => Coded {
                codes: (0..points.len() as u32).collect(),
                values: (0..points.len()).map(|point| label(points.columns[source].get(point))).collect(),
            },
        };
        self.problems.understood(&key.place, format!("\"{}\" looks up the model points' {meant}", key.heading));
        points
            .columns
            .push(Column { heading: key.heading.clone(), cells: Cells::Labels(name::fold(&key.heading), coded) });
        points.sheets.iter_mut().for_each(|sheet| sheet.columns.push(sheet.columns[source]));
        Some(source)
    }

    fn report_missing(&mut self, points: &ModelPoints, key: &KeyColumn) {
        let known = ["age", "issue_age", "policy_year", "calendar_year"];
        let labels = points.columns.iter().filter(|column| column.parameter().is_none());
        let names = known.into_iter().chain(labels.map(|column| column.heading.as_str()));
        let help = name::suggestion(&key.heading, names).unwrap_or_else(|| {
            format!("a key is {} or a model point column; head a column of remarks ignore", known.join(", "))
        });
        let message = format!("the table's key \"{}\" is not a column of the model points", key.heading);
        self.problems.error(&key.place, message, help);
    }
}

fn either(heading: &Heading) -> String {
    format!(
        "add the row {0},{1} or the row {0},{0} to a Columns sheet headed column,means",
        heading.typed, heading.text
    )
}
