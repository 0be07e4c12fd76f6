//! The report model, what a pack puts in it, and the writers of every file in a results folder.

mod audit;
mod axis;
mod columns;
pub mod converted;
mod csv;
mod drawable;
mod failures;
pub mod folder;
mod formula_page;
pub mod group;
pub mod html;
pub mod input_book;
mod lettering;
pub mod model;
mod movement_files;
pub mod number;
mod overflow;
pub mod pack;
pub mod paths;
pub mod price;
pub mod rolled;
#[cfg(test)]
mod sample;
pub mod scenario_files;
mod shape;
mod shortcut;
pub mod xlsx;

use std::path::Path;

use crate::basis::manifest::Options;
use crate::basis::problem::{Fault, Place, Problems};
use crate::basis::{Basis, Parameter};
use crate::disclosure::{Extent, Pack};
use crate::input::Archive;
use folder::Folder;

/// Reports what in the company's logo and templates would stop the reports from being drawn.
pub fn check(basis: &Basis, problems: &mut Problems) {
    if xlsx::logo(&basis.presentation).is_err() {
        let file = Place::File(basis.settings.text(Parameter::Logo));
        problems.error(&file, "the size of this picture cannot be read", "export the logo again, as a PNG file");
    }
    html::templates::check(&basis.presentation, basis.settings.place(Parameter::Templates), problems);
}

pub fn write(pack: &Pack, inputs: &Archive, options: &Options, destination: &Path) -> Result<(), Fault> {
    let mut folder = Folder::stage(destination, &pack.setup.basis().settings)?;
    let mut document = pack::document(pack);
    add_fingerprint(&mut document, inputs);
    add_document(&mut folder, &document, ["results.xlsx", "report.html"])?;
    if pack.extent == Extent::Full {
        folder.add("audit.xlsx", |file| file.write_all(&audit::render(pack).map_err(std::io::Error::other)?))?;
        folder.add("shortcut.xlsx", |file| file.write_all(&shortcut::render(pack).map_err(std::io::Error::other)?))?;
    }
    folder.add("results.csv", |file| csv::results(pack, file))?;
    folder.add("model-points.csv", |file| csv::model_points(pack, file))?;
    pack.new_business.iter().try_for_each(|new| folder.add("new-business.csv", |file| csv::new_business(new, file)))?;
    folder.add("cashflows.csv", |file| csv::cashflows(pack, file))?;
    pack.group.iter().try_for_each(|group| group::add_csv(group, &mut folder))?;
    pack.movement.iter().try_for_each(|movement| movement_files::add(movement, &mut folder))?;
    folder.valuation_date = pack.setup.basis().valuation_date();
    scenario_files::add_values(pack, &mut folder)?;
    folder.keep(inputs, options)?;
    folder.publish(&pack.overrides, pack.setup.sampling.seed)
}

/// Ties a report, even a printed one, to its inputs, including the cells that move no figure.
pub fn add_fingerprint(document: &mut model::Document, inputs: &Archive) {
    let sentence = format!("The fingerprint of the input files is {}.", inputs.fingerprint());
    if let Some(checks) = document.sections.iter_mut().find(|section| section.sheet == "Checks") {
        checks.blocks.push(model::Block::Paragraph(sentence));
    }
}

/// Draws a document as a workbook and as a page, under these names.
fn add_document(folder: &mut Folder, document: &model::Document, [workbook, page]: [&str; 2]) -> Result<(), Fault> {
    let (document, tables) = overflow::split(document);
    tables.iter().try_for_each(|(name, table)| folder.add(name, |file| overflow::csv(table, file)))?;
    let (sheets, text) = rayon::join(|| xlsx::render(&document), || html::render(&document));
    folder.add(workbook, |file| file.write_all(&sheets.map_err(std::io::Error::other)?))?;
    folder.add(page, |file| file.write_all(text.map_err(std::io::Error::other)?.as_bytes()))
}
