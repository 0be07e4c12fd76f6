//! `audit.xlsx`: a policy's projection as live formulas, recorded from the engine's own step.
//!
//! Nothing here knows a product. A quantity appears because the step names it, and the glossary says what it is.
//! Each audited policy has a numbered set of sheets, and the policies share the summary and the tables.

mod formulas;
mod inputs;
mod layout;
mod quantity;
mod steps;
mod subject;
mod summary;
mod tables;

use rayon::prelude::*;
use rust_xlsxwriter::{Worksheet, XlsxError};

use super::xlsx::style::{self, Corners};
use crate::basis::Parameter as P;
use crate::disclosure::Pack;
use layout::{Layout, Part};
use subject::Subject;
use tables::Tables;

const TITLE: &str = "Audit workbook";

pub fn render(pack: &Pack) -> Result<Vec<u8>, XlsxError> {
    let subjects: Vec<Subject> = pack.audit.points.par_iter().map(|point| Subject::new(pack, *point)).collect();
    let tables = Tables::of(&subjects);
    let layouts: Vec<Layout> =
        subjects.par_iter().enumerate().map(|(place, one)| Layout::new(place + 1, one, &tables)).collect();

    let basis = pack.setup.basis();
    let company = basis.settings.text(P::Company);
    let date = basis.valuation_date().map(|date| format!("At {}", date.in_words())).unwrap_or_default();
    let corners = Corners { top_left: &company, top_right: &date, bottom_left: TITLE };
    let parts: Vec<_> = layouts.iter().flat_map(|layout| layout.parts().map(move |part| (layout, part))).collect();
    let sheets: Vec<_> = parts.par_iter().map(|&(layout, part)| sheet(layout, part, corners)).collect();

    let mut workbook = style::workbook(TITLE, &company)?;
    workbook.push_worksheet(summary::sheet(&pack.audit, &layouts, &tables, corners)?);
    for sheet in sheets.into_iter().chain(tables.shown.iter().map(|table| table.sheet(corners))) {
        workbook.push_worksheet(sheet?);
    }
    for (name, cell) in layouts.iter().flat_map(|layout| layout.defined_names()) {
        workbook.define_name(name, &cell)?;
    }
    style::save(workbook)
}

fn sheet(layout: &Layout, part: Part, corners: Corners) -> Result<Worksheet, XlsxError> {
    let mut sheet = match (part, layout.grid(part)) {
        (_, Some(grid)) => steps::sheet(layout, grid, corners),
        (Part::Inputs, _) => inputs::sheet(layout, corners),
        (Part::Values, _) => formulas::values(layout, corners),
        _ => formulas::in_words(layout, corners),
    }?;
    // One policy's tabs stand apart from the next one's.
    sheet.set_tab_color(if layout.number % 2 == 1 { style::NAVY } else { style::SKY });
    Ok(sheet)
}
