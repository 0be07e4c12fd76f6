//! A results folder that appears whole or not at all, and that replaces only what the program wrote.

mod lock;
mod staging;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::basis::choice::Answer;
use crate::basis::date::Date;
use crate::basis::inputs::Inputs;
use crate::basis::manifest::{
    MANIFEST, Manifest, Options, PROGRAM, VERSION, hexadecimal, is_litter, is_notice, sha256,
};
use crate::basis::problem::Fault;
use crate::basis::{FORMAT_VERSION, Parameter};
use crate::input::Archive;
pub use lock::Lock;
use staging::{Staging, unwritten};
pub use staging::{open_file, patiently};

/// In the message about a finished run that could not take the earlier results' place.
pub const KEPT: &str = "the new results are whole in";
const ELSEWHERE: &str = "choose another folder with --out";

/// Files being written beside their destination, so that one rename publishes them all.
pub struct Folder {
    staging: Staging,
    pub valuation_date: Option<Date>,
    manifest: Manifest,
    /// Whether CSV files start with a byte-order mark.
    is_for_excel: bool,
}

struct Hashing<W>(W, Sha256);

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        self.1.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Fails if publishing to `destination` would remove a file that the program did not write, or could not be done.
pub fn check_replaceable(destination: &Path) -> Result<(), Fault> {
    // No folder is made for a run that may yet fail.
    let has_parent = std::path::absolute(destination).is_ok_and(|path| path.parent().is_some_and(Path::is_dir));
    // Under the lock, or another run's results might be seen half old and half new.
    let _staging = has_parent.then(|| Staging::claim(destination)).transpose()?;
    check_ours(destination)
}

fn check_ours(destination: &Path) -> Result<(), Fault> {
    let help = format!("{ELSEWHERE}, or move the file away");
    let manifest = fs::read(destination.join(MANIFEST)).ok().and_then(|bytes| Manifest::parse(&bytes).ok());
    match foreign(destination, "", manifest.as_ref()) {
        Ok(None) => Ok(()),
        Ok(Some(what)) => Err(Fault::new(format!("the results folder holds {what}"), help)),
        Err(error) if error.kind() == io::ErrorKind::NotFound && !destination.exists() => Ok(()),
        Err(error) => Err(Fault::new(format!("this cannot be used as the results folder: {error}"), help)),
    }
}

/// The first thing at any depth that is someone else's work. `within` is the folder's path in the manifest.
fn foreign(folder: &Path, within: &str, manifest: Option<&Manifest>) -> io::Result<Option<String>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (name, kind) = (entry.file_name().to_string_lossy().into_owned(), entry.file_type()?);
        let path = format!("{within}{name}");
        let found = match manifest {
            Some(ours) if kind.is_dir() && ours.lists_folder(&path) => {
                foreign(&entry.path(), &format!("{path}/"), manifest)?
            }
            Some(ours) if kind.is_file() && ours.lists(&path) => match ours.inputs.get(&path) {
                Some(hash) if *hash != sha256(&fs::read(entry.path())?) => {
                    Some(format!("\"{path}\", which has been edited since embedval copied it"))
                }
                _ => None,
            },
            _ if !kind.is_dir() && is_litter(&name) => None,
            _ if kind.is_file() && is_notice(&path, || fs::read(entry.path())) => None,
            _ => Some(format!("\"{path}\", which embedval did not write")),
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

/// Fails if publishing to `destination` would remove one of the inputs, even one that the program wrote.
pub fn check_apart(destination: &Path, inputs: &Archive) -> Result<(), Fault> {
    let Ok(destination) = fs::canonicalize(destination) else { return Ok(()) };
    match inputs.sources.iter().find_map(|source| source.strip_prefix(&destination).ok()) {
        Some(path) => {
            let message = format!("the results folder holds \"{}\", which this valuation reads", path.display());
            Err(Fault::new(message, ELSEWHERE))
        }
        None => Ok(()),
    }
}

impl Folder {
    /// `check_replaceable` comes before the run.
    pub fn stage(destination: &Path, settings: &Inputs) -> Result<Self, Fault> {
        let is_for_excel = settings.choice(Parameter::CsvForExcel) == Some(Answer::Yes);
        Ok(Self {
            staging: Staging::claim(destination)?,
            valuation_date: None,
            manifest: Manifest::default(),
            is_for_excel,
        })
    }

    pub fn add(&mut self, name: &str, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
        let mark = if self.is_for_excel && name.ends_with(".csv") { "\u{feff}" } else { "" };
        let hash = self.write(name, |file| file.write_all(mark.as_bytes()).and_then(|()| content(file)))?;
        self.manifest.outputs.insert(name.into(), hash);
        Ok(())
    }

    /// Adds all that `verify` needs to make the results again.
    pub fn keep(&mut self, inputs: &Archive, options: &Options) -> Result<(), Fault> {
        check_apart(&self.staging.destination, inputs)?;
        for (path, bytes) in &inputs.files {
            let hash = self.write(path, |file| file.write_all(bytes))?;
            self.manifest.inputs.insert(path.clone(), hash);
        }
        self.manifest.valuation = Some(inputs.valuation.clone());
        self.manifest.elsewhere = inputs.elsewhere.clone();
        self.manifest.options = Some(options.clone());
        Ok(())
    }

    /// Gives the file's hash.
    fn write(&self, name: &str, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<String, Fault> {
        let write = || {
            let path = self.staging.new.join(name);
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = BufWriter::new(Hashing(File::create(path)?, Sha256::new()));
            content(&mut file)?;
            let Hashing(file, hash) = file.into_inner()?;
            file.sync_all()?;
            Ok(hexadecimal(hash))
        };
        write().map_err(|error| unwritten(name, error))
    }

    pub fn publish(mut self, overrides: &[String], seed: u64) -> Result<(), Fault> {
        let manifest = Manifest {
            program: PROGRAM.into(),
            version: VERSION.into(),
            format_version: FORMAT_VERSION,
            valuation_date: self.valuation_date.map(|date| date.to_string()),
            overrides: overrides.to_vec(),
            seed,
            ..std::mem::take(&mut self.manifest)
        };
        self.write(MANIFEST, |file| writeln!(file, "{}", serde_json::to_string_pretty(&manifest)?))?;
        match check_ours(&self.staging.destination).and_then(|()| self.staging.publish()) {
            // They supersede any that an earlier run had to set aside.
            Ok(()) => {
                self.spare_folders()
                    .filter(|spare| check_ours(spare).is_ok())
                    .for_each(|spare| drop(fs::remove_dir_all(spare)));
                Ok(())
            }
            Err(fault) => Err(self.set_aside(fault)),
        }
    }

    fn spare_folders(&self) -> impl Iterator<Item = PathBuf> {
        let name = self.staging.destination.file_name().unwrap_or_default();
        let ends = [" (new)", " (new 2)", " (new 3)", " (new 4)"].into_iter();
        ends.map(move |end| self.staging.destination.with_file_name(OsString::from_iter([name, end.as_ref()])))
    }

    /// A finished run may have taken hours, so it is kept beside the folder that it could not replace.
    fn set_aside(&self, fault: Fault) -> Fault {
        match self.spare_folders().find(|spare| check_ours(spare).is_ok() && self.staging.move_to(spare).is_ok()) {
            Some(spare) => {
                let name = spare.file_name().unwrap_or_default().to_string_lossy();
                Fault::new(format!("{}; {KEPT} \"{name}\", beside it", fault.message), fault.help)
            }
            None => fault,
        }
    }
}
