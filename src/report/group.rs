//! `group.csv`, and the results folder of a holding company.

use std::io::{self, Write};
use std::path::Path;

use super::csv::Rows;
use super::folder::Folder;
use super::model::Document;
use crate::basis::inputs::Inputs;
use crate::basis::manifest::Options;
use crate::basis::problem::Fault;
use crate::disclosure::group::Consolidated;
use crate::disclosure::group::movement::GroupLine;
use crate::input::Archive;

pub fn write(
    document: &Document,
    group: &Consolidated,
    (settings, overrides): (&Inputs, &[String]),
    inputs: &Archive,
    options: &Options,
    destination: &Path,
) -> Result<(), Fault> {
    let mut folder = Folder::stage(destination, settings)?;
    super::add_document(&mut folder, document, ["results.xlsx", "report.html"])?;
    add_csv(group, &mut folder)?;
    folder.keep(inputs, options)?;
    // Each entity has a seed of its own.
    folder.publish(overrides, 0)
}

pub(super) fn add_csv(group: &Consolidated, folder: &mut Folder) -> Result<(), Fault> {
    folder.add("group.csv", |file| csv(group, file))
}

fn csv(group: &Consolidated, file: &mut dyn Write) -> io::Result<()> {
    let mut rows = Rows::new(file, ["scope", "line", "covered", "non_covered", "total"])?;
    let amount = |index: usize, line| match (&group.movement, &group.parts[index]) {
        (Some(movement), _) if line != GroupLine::Closing => movement[index][line],
        (_, part) => part.share_of(part.value),
    };
    let members = group.parts.iter().enumerate().map(|(index, part)| (part.stake.name.as_str(), Some(index)));
    for (scope, only) in [("total", None)].into_iter().chain(members) {
        for (line, name, _) in GroupLine::ALL {
            if group.movement.is_some() || line == GroupLine::Closing {
                let [covered, rest] =
                    group.split(|index| if only.is_none_or(|only| only == index) { amount(index, line) } else { 0.0 });
                rows.write(&[scope, name], [covered, rest, covered + rest])?;
            }
        }
    }
    rows.finish()
}
