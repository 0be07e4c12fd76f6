//! `manifest.json`: what a results folder holds, and all that is needed to make it again.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::FORMAT_VERSION;
use super::problem::Fault;

pub const MANIFEST: &str = "manifest.json";
pub const PROGRAM: &str = "embedval";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Paths start from the results folder, and have `/` between their parts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Manifest {
    pub program: String,
    pub version: String,
    pub format_version: u32,
    /// Only a valuation's results have one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub valuation_date: Option<String>,
    pub overrides: Vec<String>,
    pub seed: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub options: Option<Options>,
    /// The copy of the folder or workbook that was valued.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub valuation: Option<String>,
    /// The copy of what each absolute path named, by the path's hash.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub elsewhere: BTreeMap<String, String>,
    /// SHA-256 by path.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub inputs: BTreeMap<String, String>,
    pub outputs: BTreeMap<String, String>,
}

/// The flags of `run` that shape its output.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    pub base_only: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub audit: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audit_scenario: Option<usize>,
}

impl Manifest {
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let damaged = |why: String| Fault::new(format!("{MANIFEST} cannot be read: {why}"), "restore it from a backup");
        let json: serde_json::Value = serde_json::from_slice(bytes).map_err(|error| damaged(error.to_string()))?;
        if json["program"] != PROGRAM {
            return Err(Fault::new(format!("{MANIFEST} was not written by {PROGRAM}"), "name a results folder"));
        }
        // Before the other fields, which a newer layout may have changed.
        if let Some(newer) = json["format_version"].as_u64().filter(|version| *version > FORMAT_VERSION.into()) {
            let message =
                format!("{MANIFEST} has format_version {newer}, and this embedval reads up to {FORMAT_VERSION}");
            return Err(Fault::new(message, "install a newer embedval"));
        }
        serde_json::from_value(json).map_err(|error| damaged(error.to_string()))
    }

    /// Every file but the manifest itself, with its hash.
    pub fn files(&self) -> impl Iterator<Item = (&String, &String)> {
        self.inputs.iter().chain(&self.outputs)
    }

    pub fn lists(&self, path: &str) -> bool {
        path == MANIFEST || self.inputs.contains_key(path) || self.outputs.contains_key(path)
    }

    pub fn lists_folder(&self, path: &str) -> bool {
        self.files().any(|(file, _)| file.strip_prefix(path).is_some_and(|rest| rest.starts_with('/')))
    }
}

/// What Excel, LibreOffice and file managers leave in a folder that has only been looked at.
pub fn is_litter(name: &str) -> bool {
    ["~$", ".~lock.", "._"].iter().any(|start| name.starts_with(start))
        || [".DS_Store", "Thumbs.db", "ehthumbs.db", "desktop.ini"].iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// The pages that `embedval watch` puts among results, and how each begins.
pub const ERRORS: &str = "errors.html";
pub const OUT_OF_DATE: &str = "OUT-OF-DATE.html";
pub const NOTICE_MARK: &str = "<!DOCTYPE html><!-- embedval watch -->";

/// Whether a file in a results folder is one of those pages, which are no part of the results.
pub fn is_notice<B: AsRef<[u8]>>(path: &str, read: impl FnOnce() -> std::io::Result<B>) -> bool {
    [ERRORS, OUT_OF_DATE].contains(&path)
        && read().is_ok_and(|bytes| bytes.as_ref().starts_with(NOTICE_MARK.as_bytes()))
}

pub fn hexadecimal(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn sha256(bytes: &[u8]) -> String {
    hexadecimal(Sha256::new_with_prefix(bytes))
}
