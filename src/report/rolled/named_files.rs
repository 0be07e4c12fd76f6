//! The files that settings and parameters name, as seen from the new folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::basis::inputs::Value;
use crate::basis::overrides::Change;
use crate::basis::problem::{Fault, Place, Problems};
use crate::basis::table::Table;
use crate::basis::{Basis, Parameter as P, path};
use crate::input::{Location, Reference};
use crate::report::paths::{relative, resolved};

/// Sets `previous`, and gives the named files to copy. Those within the valuation's folder are copied, so that it
/// can be archived. The settings that name any others are pointed at them afresh.
pub fn carry_over(
    valuation: &Path,
    to: &Path,
    basis: &mut Basis,
    problems: &mut Problems,
) -> Option<Vec<(PathBuf, Arc<[u8]>)>> {
    let from = Location::from(valuation);
    let (home, previous) = match valuation.file_name().filter(|_| !from.is_folder()) {
        Some(workbook) => (resolved(&valuation.with_file_name(".")), workbook),
        None => (resolved(valuation), Default::default()),
    };
    let seen_from_new = |file: &Path| Value::Text(relative(to, file).into());
    basis.settings.type_in(P::Previous, seen_from_new(&home.join(previous)));
    let mut within: Vec<(String, Place)> = Vec::new();
    for setting in P::SCENARIO_FILES.into_iter().chain([P::Logo, P::Templates, P::CurveFile]) {
        let Some(Value::Text(typed)) = basis.settings.value(setting) else { continue };
        let place = basis.settings.place(setting).clone();
        match setting {
            _ if path::is_absolute(&typed) => {}
            _ if leads_out(&typed) => {
                basis.settings.type_in(setting, seen_from_new(&resolved(from.named(&typed).path())));
            }
            P::Templates => {
                let templates = basis.presentation.templates.iter();
                within.extend(templates.map(|template| (template.path.clone(), place.clone())));
            }
            _ => within.push((typed.to_string(), place)),
        }
    }
    // A sheet may be named like a file.
    for table in tables(basis).filter(|table| table.name != table.sheet.sheet) {
        let Some(file) = Reference::new(&table.name).filter(|file| !path::is_absolute(file.path)) else { continue };
        let place = Place::Sheet(table.sheet.clone());
        if !leads_out(file.path) {
            within.push((file.path.into(), place));
        } else if resolved(from.named(file.path).path()) != resolved(&to.join(file.path.replace('\\', "/"))) {
            let message = format!("\"{}\" would not be found from the new folder", table.name);
            let help = "put the new folder beside this one, or the table's file within the valuation's folder";
            problems.error(&place, message, help);
            return None;
        }
    }
    let copy = |(typed, place): (String, Place)| {
        let unread = |error| Fault::new(format!("\"{typed}\" cannot be opened: {error}"), "check that it can be read");
        let bytes = problems.accept(from.named(&typed).read().map_err(unread), || place)?;
        Some((path::steps(&typed).1.into_iter().collect(), bytes))
    };
    within.into_iter().map(copy).collect()
}

fn leads_out(typed: &str) -> bool {
    path::steps(typed).0 > 0
}

/// With those that only a sensitivity names.
fn tables(basis: &Basis) -> impl Iterator<Item = Arc<Table>> {
    let overrides = basis.sensitivities.iter().flat_map(|sensitivity| &sensitivity.overrides);
    let named = overrides.flat_map(|named| match &named.change {
        Change::Set(Value::Table(table)) => table.with_nested(),
        _ => Vec::new(),
    });
    basis.tables().into_iter().chain(named)
}
