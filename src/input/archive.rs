//! The copy of its inputs that a results folder keeps: how it is laid out, and how it is opened again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::disk::{Location, Record, Route};
use crate::basis::manifest::{MANIFEST, Manifest, PROGRAM, sha256};
use crate::basis::path;
use crate::basis::problem::Fault;

const INPUTS: &str = "inputs";

/// The bytes that were valued. Paths are as in the manifest.
pub struct Archive {
    pub valuation: String,
    pub elsewhere: BTreeMap<String, String>,
    pub files: BTreeMap<String, Arc<[u8]>>,
    pub hashes: BTreeMap<String, String>,
    /// Where the files really lie.
    pub sources: Vec<PathBuf>,
}

impl Archive {
    /// Of all that has been read from the valuation's disk.
    pub fn of(valuation: &Location) -> Self {
        let record = valuation.disk.record();
        let starts = starts(&record);
        let place = |route: &Route| {
            let folders = &starts[&route.start];
            [&folders[..folders.len() - route.up], &route.down].concat().join("/")
        };
        let files: BTreeMap<_, _> = record.kept.iter().map(|(route, bytes)| (place(route), bytes.clone())).collect();
        let elsewhere = starts.iter().filter_map(|(start, folders)| {
            let typed = &record.absolute[(*start)?];
            Some((sha256(typed.as_bytes()), format!("{}/{}", folders.join("/"), path::last_name(typed))))
        });
        Self {
            valuation: place(&valuation.route),
            elsewhere: elsewhere.collect(),
            hashes: files.iter().map(|(path, bytes)| (path.clone(), sha256(bytes))).collect(),
            files,
            sources: record.bytes.keys().cloned().collect(),
        }
    }

    /// One hash for all the files' names and contents, whatever folders they are in.
    pub fn fingerprint(&self) -> String {
        fingerprint(&self.hashes)
    }
}

fn fingerprint(hashes: &BTreeMap<String, String>) -> String {
    let lines = hashes.iter().map(|(file, hash)| format!("{hash}  {}\n", path::last_name(file)));
    sha256(lines.collect::<BTreeSet<_>>().into_iter().collect::<String>().as_bytes())[..32].into()
}

/// The folder of the copy that each route starts from. It lies deep enough for every `..` to stay within the copy.
/// The folders on the way are given names of our own, since the real ones depend on where the inputs lie.
fn starts(record: &Record) -> BTreeMap<Option<usize>, Vec<String>> {
    let is_taken = |name: &String| {
        let mut outward = record.sought.iter().map(|sought| &sought.0).filter(|route| route.up > 0);
        outward.any(|route| route.down.first().is_some_and(|first| first.eq_ignore_ascii_case(name)))
    };
    let free = |name: &str| {
        let numbered = (2..).map(|number| format!("{name}-{number}"));
        std::iter::once(name.to_string()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
    };
    let mut depths = BTreeMap::from([(None, 1)]);
    for route in record.kept.keys() {
        let depth = depths.entry(route.start).or_default();
        *depth = route.up.max(*depth);
    }
    let folders = depths.into_iter().enumerate().map(|(number, (start, depth))| {
        let folders = match start {
            None => [vec![INPUTS.into()], vec![free("folder"); depth - 1], vec![free("valuation")]],
            Some(_) => [vec![INPUTS.into(), free("elsewhere")], vec![number.to_string()], vec![free("folder"); depth]],
        };
        (start, folders.concat())
    });
    folders.collect()
}

/// A results folder, opened.
pub struct Archived {
    pub folder: Location,
    pub manifest: Manifest,
}

impl Archived {
    pub fn is_at(folder: &Location) -> bool {
        let bytes = folder.is_folder().then(|| folder.unkept().named(MANIFEST).read().ok()).flatten();
        let json = bytes.and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok());
        json.is_some_and(|json| json["program"] == PROGRAM)
    }

    pub fn open(folder: Location) -> Result<Self, Fault> {
        let help = "name a folder that `embedval run` wrote";
        folder.list().map_err(|error| Fault::new(format!("this cannot be opened as a folder: {error}"), help))?;
        let bytes = folder.unkept().named(MANIFEST).read();
        let bytes = bytes.map_err(|error| Fault::new(format!("{MANIFEST} cannot be opened: {error}"), help))?;
        Ok(Self { manifest: Manifest::parse(&bytes)?, folder })
    }

    /// As it was when the results were made.
    pub fn fingerprint(&self) -> String {
        fingerprint(&self.manifest.inputs)
    }

    /// The copy of the valuation. Absolute paths in it lead to their copies too.
    pub fn valuation(&self) -> Result<Location, Fault> {
        let help = "only `embedval run` keeps one; run the valuation again";
        let path = self.manifest.valuation.as_ref();
        let path = path.ok_or_else(|| Fault::new("these results have no copy of their inputs", help))?;
        let copies = self.manifest.elsewhere.iter().map(|(hash, path)| (hash.clone(), self.folder.named(path)));
        let mut valuation = self.folder.named(path);
        valuation.copies = Some(Arc::new(copies.collect()));
        Ok(valuation)
    }
}
