//! What is wrong with a results folder: files that its manifest does not vouch for, and figures that a rerun does
//! not give.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;

use super::corrections::Reach;
use super::corrections::list::{CORRECTIONS, Correction};
use super::documents::{self, disagreement};
pub use super::figures::TOLERANCE;
use super::figures::{self, Difference, Side, are_close, numbers};
use super::{Listing, Ranking, read};
use crate::basis::manifest::{MANIFEST, Manifest, VERSION, is_litter, is_notice, sha256};
use crate::input::{Archived, Location};

/// For each file.
const MOST_SHOWN: usize = 10;

/// The program that wrote the results, beside this one.
pub fn age(manifest: &Manifest) -> Ordering {
    compare_versions(&manifest.version, VERSION)
}

pub(super) fn compare_versions(one: &str, other: &str) -> Ordering {
    let parts = |version: &str| version.split('.').map(|part| part.parse::<u64>().ok()).collect::<Vec<_>>();
    parts(one).cmp(&parts(other)).then(one.cmp(other))
}

/// The figures that differ because of corrections, by file and by the corrections that can have moved them.
pub struct Corrected<'a> {
    reach: &'a Reach,
    most_shown: usize,
    figures: BTreeMap<(bool, String, BTreeSet<usize>), Ranking>,
}

impl<'a> Corrected<'a> {
    pub fn new(reach: &'a Reach, shows_all: bool) -> Self {
        Self { reach, most_shown: if shows_all { usize::MAX } else { MOST_SHOWN }, figures: BTreeMap::new() }
    }

    /// Where to list a difference, if there are `corrections` to account for it.
    fn list(&mut self, file: &str, corrections: BTreeSet<usize>) -> Option<&mut Ranking> {
        let names: Vec<&str> = corrections.iter().map(|correction| CORRECTIONS[*correction].name).collect();
        let ranking = || Ranking::new(format!("{file}, corrected: {}", names.join("; ")), self.most_shown);
        (!names.is_empty())
            .then(|| self.figures.entry((!is_principal(file), file.into(), corrections)).or_insert_with(ranking))
    }

    pub fn count(&self) -> usize {
        self.figures.values().map(|ranking| ranking.listing.count).sum()
    }

    pub fn corrections(&self) -> Vec<&'static Correction> {
        let all: BTreeSet<usize> = self.figures.keys().flat_map(|key| key.2.iter().copied()).collect();
        all.into_iter().map(|correction| &CORRECTIONS[correction]).collect()
    }

    pub fn listings(self) -> impl Iterator<Item = Listing> {
        self.figures.into_values().map(Ranking::finish)
    }
}

/// Files that are missing, changed or extra.
pub fn files(results: &Archived) -> Option<Listing> {
    let mut found = Listing::new(format!("Files that do not match {MANIFEST}"), usize::MAX);
    for (file, hash) in results.manifest.files() {
        match read(results, file) {
            Ok(bytes) if sha256(&bytes) == *hash => {}
            Ok(_) => found.add(|| format!("{file} has been changed")),
            Err(error) if error.kind() == ErrorKind::NotFound => found.add(|| format!("{file} is missing")),
            Err(error) => found.add(|| format!("{file} cannot be read: {error}")),
        }
    }
    extras(&results.folder, "", &results.manifest, &mut found);
    (!found.is_empty()).then_some(found)
}

fn extras(folder: &Location, within: &str, manifest: &Manifest, found: &mut Listing) {
    let entries = folder.list().map_err(|error| found.add(|| format!("{within} cannot be read: {error}")));
    for entry in entries.unwrap_or_default() {
        let path = format!("{within}{}", entry.name());
        if entry.is_folder() && !entry.is_link() && manifest.lists_folder(&path) {
            extras(&entry, &format!("{path}/"), manifest, found);
        } else if !manifest.lists(&path)
            && !is_notice(&path, || entry.unkept().read())
            && (entry.is_folder() || !is_litter(&entry.name()))
        {
            found.add(|| format!("{path} is extra: embedval did not write it"));
        }
    }
}

/// `results` must be those that the rerun read its inputs from.
pub fn against_rerun(results: &Archived, rerun: &Archived, corrected: &mut Corrected) -> Vec<Listing> {
    let (kept, fresh, age) = (&results.manifest, &rerun.manifest, age(&results.manifest));
    let mut manifest = Listing::new(MANIFEST, usize::MAX);
    let facts = |of: &Manifest| [of.valuation_date.clone().unwrap_or_default(), of.seed.to_string()];
    for ((name, kept), fresh) in ["valuation_date", "seed"].into_iter().zip(facts(kept)).zip(facts(fresh)) {
        if kept != fresh {
            manifest.add(|| disagreement(name, [&kept, &fresh]));
        }
    }
    for file in kept.inputs.keys().filter(|file| age.is_eq() && !results.folder.named(file).is_in_copy()) {
        manifest.add(|| format!("{file} is listed as an input, but the valuation does not read it"));
    }
    for file in kept.outputs.keys().filter(|file| age.is_le() && !fresh.outputs.contains_key(*file)) {
        let line = || format!("{file} is listed, but the rerun does not give it");
        let corrections = if file == "new-business.csv" { corrected.reach.behind_all_sales() } else { BTreeSet::new() };
        match corrected.list(file, corrections) {
            Some(list) => list.add(0.0, line),
            None => manifest.add(line),
        }
    }
    let mut found = Vec::new();
    for file in fresh.outputs.keys() {
        match (read(results, file), read(rerun, file)) {
            _ if !kept.outputs.contains_key(file) && age.is_lt() && !is_principal(file) => {}
            _ if !kept.outputs.contains_key(file) => manifest.add(|| format!("{file} is missing, and is not listed")),
            (Ok(kept), Ok(fresh)) if kept != fresh => found.push(differences(file, [&kept, &fresh], age, corrected)),
            (_, Err(error)) => manifest.add(|| format!("the rerun's {file} cannot be read: {error}")),
            // A file that cannot be read has been reported with the hashes.
            _ => {}
        }
    }
    found.sort_by_key(|listing| !is_principal(&listing.heading));
    found.insert(0, manifest);
    found.retain(|listing| !listing.is_empty());
    found
}

/// Every version writes these, and without them there would be nothing to confirm.
fn is_principal(file: &str) -> bool {
    ["results.csv", "group.csv"].contains(&file)
}

fn differences(file: &str, files: [&[u8]; 2], age: Ordering, corrected: &mut Corrected) -> Listing {
    let mut found = Ranking::new(file, MOST_SHOWN);
    let compared = match file.rsplit_once('.').unwrap_or_default().1 {
        "csv" => table((file, files), age, (&mut found, corrected)).map_err(|error| error.to_string()),
        // Their layout and wording belong to a version.
        _ if age.is_ne() => Ok(()),
        "xlsx" => documents::workbooks(files, &mut found).map_err(|error| error.to_string()),
        _ => {
            documents::pages(files, &mut found);
            Ok(())
        }
    };
    if let Err(error) = compared {
        found.add(f64::INFINITY, || format!("it cannot be read: {error}"));
    }
    let mut found = found.finish();
    if found.is_empty() && age.is_eq() {
        found.add(|| "its figures agree, but its bytes are not those of the rerun".into());
    }
    found
}

fn table(
    (file, files): (&str, [&[u8]; 2]),
    age: Ordering,
    (found, corrected): (&mut Ranking, &mut Corrected),
) -> csv::Result<()> {
    let is_newer = |side| if side == Side::First { age.is_gt() } else { age.is_lt() };
    // A line of a movement is a difference between large values, and has their rounding in it.
    let rounding =
        if file.contains("movement") || file == "group.csv" { 1e-12 * figures::largest(files[1]) } else { 0.0 };
    let is_rounding = |[kept, fresh]: [f64; 2]| (kept - fresh).abs() <= rounding;
    let alone = |side| if side == Side::First { "the rerun does not give this" } else { "this is missing" };
    figures::compare(files, &mut |difference| match difference {
        Difference::Figure { values, .. } if age.is_ne() && numbers(values).is_some_and(are_close) => {}
        Difference::Figure { values, .. } if age.is_ne() && numbers(values).is_some_and(is_rounding) => {}
        Difference::Figure { row, column, values } => {
            let size = numbers(values).map_or(f64::INFINITY, |[kept, fresh]| (kept - fresh).abs());
            // The base run comes first.
            let size = if row.get("run").is_some_and(|run| run != "base") { -1.0 / size } else { size };
            let list = corrected.list(file, corrected.reach.behind(file, row, column));
            list.unwrap_or(&mut *found).add(size, || disagreement(&row.name(column), values));
        }
        // A newer version may add a measure or a line, but never a policy or a step.
        Difference::Row(side, row) if is_newer(side) && row.get("measure").or(row.get("line")).is_some() => {}
        Difference::Row(side, row) => {
            let list = corrected.list(file, corrected.reach.behind_row(file, row));
            list.unwrap_or(&mut *found).add(f64::INFINITY, || format!("{}: {}", row.name(""), alone(side)));
        }
        Difference::Column(side, _) if is_newer(side) => {}
        Difference::Column(side, name) => found.add(f64::INFINITY, || format!("column {name}: {}", alone(side))),
    })
}
