//! The report as a workbook: a sheet for each section, and a hidden one for the data behind the charts.

mod chart;
mod chart_data;
mod formula;
mod marks;
mod sheet;
pub mod style;
mod table;
#[cfg(test)]
mod tests;
mod widths;

use rust_xlsxwriter::{Format, Image, Worksheet, XlsxError};

use super::drawable;
use super::model::{Block, Cell, Document, Row, RowStyle, Section, Table};
use crate::basis::presentation::{ImageKind, Presentation};
use chart_data::ChartData;
use sheet::{Prose, Sheet};
use style::Corners;

/// The workbook's bytes. A number that is not finite is an error naming its table or chart.
pub fn render(document: &Document) -> Result<Vec<u8>, XlsxError> {
    drawable::check(document).map_err(XlsxError::CustomError)?;
    let mut workbook = style::workbook(&document.title, &document.company)?;
    // Columns are measured in the default font's digits. Where Calibri is lacking they would grow, and print small.
    workbook.set_default_format(&Format::new().set_font_name(style::FONT).set_font_size(style::BODY_SIZE), 20, 64)?;
    let mut chart_data = ChartData::new(&document.unit)?;
    // The alerts and headlines need a sheet even if nothing else does.
    let bare = [Section { title: document.title.clone(), sheet: "Summary", blocks: Vec::new() }];
    let sections = if document.sections.is_empty() { &bare[..] } else { &document.sections };
    let logo = logo(&document.presentation)?;
    for (index, section) in sections.iter().enumerate() {
        workbook.push_worksheet(write_section(document, section, index == 0, logo.as_ref(), &mut chart_data)?);
    }
    if let Some(sheet) = chart_data.finish(corners(document))? {
        workbook.push_worksheet(sheet);
    }
    style::save(workbook)
}

/// `None` for an SVG file too, which a workbook cannot hold without a copy in pixels.
pub fn logo(presentation: &Presentation) -> Result<Option<Image>, XlsxError> {
    let logo = presentation.logo.as_ref().filter(|logo| logo.kind != ImageKind::Svg);
    logo.map(|logo| Ok(Image::new_from_buffer(&logo.bytes)?.set_alt_text("Logo"))).transpose()
}

fn write_section(
    document: &Document,
    section: &Section,
    is_first: bool,
    logo: Option<&Image>,
    chart_data: &mut ChartData,
) -> Result<Worksheet, XlsxError> {
    let unit = &document.unit;
    let headlines = (is_first && !document.headlines.is_empty()).then(|| Block::Table(headline_table(document)));
    let blocks: Vec<&Block> = headlines.iter().chain(&section.blocks).collect();
    let tables = blocks.iter().filter_map(|block| if let Block::Table(table) = block { Some(table) } else { None });
    let mut sheet = Sheet::new(section.sheet, widths::for_tables(tables, unit))?;

    let origin = [&document.company, &document.title, &document.subtitle].map(String::as_str);
    let origin: Vec<_> = origin.into_iter().filter(|part| !part.is_empty()).collect();
    sheet.write_title(&section.title, &origin.join("  |  "))?;
    logo.map(|logo| sheet.place_logo(logo)).transpose()?;
    for alert in document.alerts.iter().filter(|_| is_first) {
        sheet.write_prose(alert, Prose::Alert)?;
    }
    let mut after_heading = false;
    for block in blocks {
        if !after_heading {
            sheet.start_part()?;
        }
        match block {
            Block::Heading(text) => sheet.write_prose(text, Prose::Heading)?,
            Block::Paragraph(text) => sheet.write_prose(text, Prose::Body)?,
            Block::List(items) => {
                items.iter().try_for_each(|item| sheet.write_prose(&format!("• {item}"), Prose::Body))?
            }
            Block::Table(table) => table::write(&mut sheet, table, unit)?,
            Block::Chart(model) => {
                let (drawn, height) = chart::draw(model, unit, sheet.prose_width(), chart_data)?;
                sheet.place_chart(&drawn, height)?;
            }
        }
        after_heading = matches!(block, Block::Heading(_));
    }
    sheet.set_print_area()?;
    sheet.finish(corners(document))
}

fn headline_table(document: &Document) -> Table {
    let rows = document.headlines.iter().map(|headline| Row {
        style: RowStyle::Plain,
        cells: vec![Cell::Text(headline.label.clone()), Cell::Number(headline.value, headline.format)],
    });
    let headings = vec![String::new(), "Value".to_owned()];
    Table { title: "Key figures".to_owned(), headings, rows: rows.collect(), note: None, workbook_only: false }
}

fn corners(document: &Document) -> Corners<'_> {
    Corners { top_left: &document.company, top_right: &document.title, bottom_left: &document.subtitle }
}
