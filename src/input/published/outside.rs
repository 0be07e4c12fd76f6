//! One outside table, curve or policy file in our own layout, for `convert`.

use super::listing::{Field, Listing};
use super::reference::{Format, Reference};
use super::{Found, accept, find, model_points};
use crate::basis::choice::Answer;
use crate::basis::inputs::{Inputs, Value};
use crate::basis::problem::{Fault, Place, Problems, Severity};
use crate::basis::{Parameter, Product, name};
use crate::input::cell::Cell;
use crate::input::conventions::Conventions;
use crate::input::encoding::Legacy;
use crate::input::files::Files;
use crate::input::grid::Grid;
use crate::input::sheet::{Heading, Sheet};
use crate::input::vocabulary::Vocabulary;
use crate::input::wide::Layout;
use crate::input::workbook::Workbook;
use crate::input::{CURVE, Location, MODEL_POINTS, Reader, eiopa};

const MOST_ERRORS: usize = 20;

/// The name that its sheet should have, if it needs one, and its rows.
pub fn outside_file(reference: Reference, problems: &mut Problems) -> Option<(Option<&'static str>, Listing)> {
    let (file, place) = (Location::from(reference.path), Place::File(reference.path.into()));
    let unopened =
        |error| Fault::new(format!("this cannot be opened: {error}"), "check its name, and that it can be read");
    let bytes = problems.accept(file.read().map_err(unopened), || place.clone())?;
    let has_curves = |workbook: Workbook| workbook.sheet_names().iter().any(|name| name == eiopa::WITHOUT_ADJUSTMENT);
    if reference.format == Format::Workbook
        && !reference.suffix.contains('!')
        && Workbook::open(bytes.clone()).is_ok_and(has_curves)
    {
        return Some((Some(CURVE), curve(&file, reference.suffix, problems)?));
    }
    if reference.format == Format::ProphetPoints && reference.suffix.is_empty() {
        let listing = model_points(&file.name(), (&bytes, Legacy::Unknown), &[], problems)?;
        return Some((Some(MODEL_POINTS), listing.with_doubted_titles(MODEL_POINTS, problems)));
    }
    let choices = problems.accept(reference.choices(), || place)?;
    match accept(find(&file.name(), bytes, reference.format, &choices, problems), problems)? {
        Found::Listed(listing) => Some((None, checked(listing, problems)?.with_doubted_titles("", problems))),
        Found::Plain(grid) => {
            let (place, mut own) = (Place::Sheet(grid.name.clone()), Problems::default());
            let listing = plain(grid, &mut own);
            // A sheet in another layout has an error in nearly every cell.
            let first = own.of(Severity::Error).nth(MOST_ERRORS).and(own.of(Severity::Error).next());
            match first {
                Some(first) => {
                    let message =
                        format!("this is not one table under one row of headings ({}: {})", first.place, first.message);
                    problems.error(&place, message, "after the file's name, add the table's range, such as #A6:H127");
                }
                None => problems.extend(own),
            }
            listing
        }
        Found::Published(publication) => {
            Some((None, accept(publication.listing(&choices, false, problems), problems)?))
        }
    }
}

/// One of a valuation's Prophet files of model points.
pub fn prophet_sheet(file: &Location, products: &[Product], problems: &mut Problems) -> Option<Listing> {
    let listing = model_points(&file.name(), (&file.read().ok()?, Legacy::Unknown), products, problems)?;
    // Reading the valuation has warned of them.
    Some(listing.with_doubted_titles(MODEL_POINTS, &mut Problems::default()))
}

/// Rates, ages and years must be numbers. Other columns are checked when a valuation reads them.
fn checked(listing: Listing, problems: &mut Problems) -> Option<Listing> {
    let (headings, records) = listing.rows.split_first()?;
    for record in records {
        for (field, heading) in record.iter().zip(headings) {
            let (cell, heading) = (field.cell(), heading.cell().label("").unwrap_or_default());
            let is_numeric =
                ["rate", "age", "issue_age", "policy_year"].iter().any(|known| name::same(known, &heading));
            let read = match is_numeric.then(|| cell.number(&heading)) {
                Some(Ok(key)) if key.fract() != 0.0 && heading != "rate" => {
                    Err(cell.fault(&heading, "it must be a whole number"))
                }
                read => read.transpose(),
            };
            problems.accept(read, || super::listing::place(&listing.source, field.origin));
        }
    }
    (!problems.has_errors()).then_some(listing)
}

/// Headings and records as a valuation would read them, under our names and with a wide table made long.
fn plain(grid: Grid, problems: &mut Problems) -> Option<(Option<&'static str>, Listing)> {
    let kind = kind_of(&grid);
    let sheet = Sheet::read(grid, kind.unwrap_or_default(), &Conventions::default(), problems)?;
    if let Some(first) = sheet.headings.first().filter(|first| Cell::Text(&first.text).as_number().is_some()) {
        let help = "add a row of headings, or name a range such as #A1:B100; scenario files are read as they are";
        problems.error(&first.place, "the sheet has no headings", help);
    }
    let wide = if kind.is_none() {
        Some(Layout::of(&sheet, problems)?).filter(|layout| !layout.across.is_empty())
    } else {
        None
    };
    let named = |heading: &Heading| Field::text(&heading.text, (sheet.heading_row, heading.column));
    let mut rows: Vec<Vec<Field>> = vec![match &wide {
        Some(wide) => wide.down.iter().chain(&wide.across).map(named).chain([Field::text("rate", (0, 0))]).collect(),
        None => sheet.headings.iter().map(named).collect(),
    }];
    for row in sheet.records() {
        let field = |heading: &Heading| Field::new(row.get(heading.column), (row.index(), heading.column));
        let Some(wide) = &wide else {
            rows.push(sheet.headings.iter().map(field).collect());
            continue;
        };
        let mut has_ended = false;
        for (value, keys) in &wide.values {
            // A select table's row may stop at a rate of 1.
            if !(has_ended && row.get(value.column) == Cell::Empty) {
                has_ended = row.get(value.column).as_number() == Some(1.0) && wide.across[0].text == "policy_year";
                let across = keys.iter().map(|key| Field::text(key, (sheet.heading_row, value.column)));
                rows.push(wide.down.iter().map(field).chain(across).chain([field(value)]).collect());
            }
        }
    }
    if rows.len() == 1 {
        problems.error(&sheet.place(), "there are no rows below the headings", "name a file that holds a table");
    }
    Some((kind, Listing { source: sheet.grid.name.clone(), rows, titles: sheet.doubted(problems) }))
}

/// Whether the headings are those of model points or of a curve, whatever the sheet is named.
fn kind_of(grid: &Grid) -> Option<&'static str> {
    let has_row = |kind, needed, least| {
        grid.rows().take(100).any(|row| {
            let known: Vec<_> = row.cells().filter_map(|(_, cell)| Vocabulary::of(kind).meaning(cell.text())).collect();
            known.contains(&needed) && known.len() >= least
        })
    };
    let kinds = [(MODEL_POINTS, "policy_id", 3), (MODEL_POINTS, "sum_assured", 3), (CURVE, "term", 2)];
    kinds.into_iter().find(|&(kind, needed, least)| has_row(kind, needed, least)).map(|found| found.0)
}

/// `suffix` names one of EIOPA's curves, and may add `#with_va`.
fn curve(file: &Location, suffix: &str, problems: &mut Problems) -> Option<Listing> {
    let (home, typed) = (Place::File(file.name()), suffix.split('#').skip(1).map(str::trim));
    let (adjusted, names): (Vec<_>, Vec<_>) = typed.partition(|choice| name::same(choice, "with_va"));
    let [curve] = names[..] else {
        let help = "after the file's name, add one country or currency, as in #EUR or #EUR#with_va";
        problems.error(&home, "nothing says which one of EIOPA's curves to read", help);
        return None;
    };
    let mut settings = Inputs::new(home.clone());
    settings.type_in(Parameter::CurveName, Value::Text(curve.into()));
    let answer = if adjusted.is_empty() { Answer::No } else { Answer::Yes };
    settings.type_in(Parameter::VolatilityAdjustment, Value::Choice(answer as usize));
    let files = Files::open(file, problems)?;
    let mut reader = Reader::new(home.clone(), files, Conventions::default(), problems);
    let quotes = reader.eiopa_curve(&file.name(), &home, &settings)?;
    let Some(place @ Place::Cell(source, ..)) = quotes.places.first() else { return None };
    problems.understood(place, format!("EIOPA's spot rates for {curve}, for terms 1 to {}", quotes.points.len()));
    let headings = ["term", "spot"].map(|heading| Field::text(heading, (0, 0))).into();
    let records =
        quotes.points.iter().map(|&(term, rate)| vec![Field::number(term, (0, 0)), Field::number(rate, (0, 0))]);
    Some(Listing {
        source: source.clone(),
        rows: std::iter::once(headings).chain(records).collect(),
        titles: Vec::new(),
    })
}
