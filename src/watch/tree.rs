//! The files under the watched folder: what each holds, and how long it has lain still.

use std::collections::{BTreeMap, HashMap};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};
use std::{fs, io};

use crate::basis::manifest::{is_litter, sha256};
use crate::input::filed::RESULTS;
use crate::input::{Disk, Location, is_workbook};

/// A file's size and time.
type Stamp = (u64, Option<SystemTime>);

/// Paths start from the watched folder.
pub struct Tree {
    pub root: PathBuf,
    settle: Duration,
    /// When each file last changed. One that has gone has no stamp.
    files: BTreeMap<PathBuf, (Option<Stamp>, Instant)>,
    /// With whether the file had settled, since until then a write may leave its stamp as it was.
    hashes: HashMap<PathBuf, ((Stamp, bool), String)>,
}

fn stamp(metadata: &fs::Metadata) -> Stamp {
    (metadata.len(), metadata.modified().ok())
}

fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || is_litter(name)
}

/// Whether a path is the watcher's own output, or is left by merely looking at a file.
pub fn is_ignored(path: &Path) -> bool {
    let is_output = path.iter().next().is_some_and(|first| first.eq_ignore_ascii_case(RESULTS));
    is_output || path.file_name().is_some_and(|name| is_litter(&name.to_string_lossy()))
}

impl Tree {
    pub fn new(root: PathBuf, settle: Duration) -> Self {
        Self { root, settle, files: BTreeMap::new(), hashes: HashMap::new() }
    }

    /// On a disk of its own, from which nothing outside the watched folder can be read.
    pub fn at(&self, path: &Path) -> io::Result<Location> {
        Ok(Disk::fenced(&self.root)?.at(&self.root.join(path)))
    }

    /// Notes what has changed. Gives the workbooks and folders at the top, with whether each is a folder.
    pub fn scan(&mut self) -> io::Result<BTreeMap<String, bool>> {
        let mut found = BTreeMap::new();
        self.walk(Path::new(""), &mut found)?;
        let now = Instant::now();
        for (_, known) in self.files.iter_mut().filter(|(path, known)| known.0.is_some() && !found.contains_key(*path))
        {
            *known = (None, now);
        }
        let mut dropped = BTreeMap::new();
        for (path, stamp) in found {
            let top = Path::new(path.iter().next().unwrap_or_default());
            let is_folder = top != path || self.root.join(top).is_dir();
            if (is_folder || is_workbook(top)) && !is_hidden(&top.to_string_lossy()) {
                dropped.insert(top.to_string_lossy().into_owned(), is_folder);
            }
            if self.files.get(&path).is_none_or(|known| known.0 != Some(stamp)) {
                self.files.insert(path, (Some(stamp), now));
            }
        }
        Ok(dropped)
    }

    /// Hidden files count, since some programs copy to one and then rename it. Links to folders are not followed.
    fn walk(&self, folder: &Path, found: &mut BTreeMap<PathBuf, Stamp>) -> io::Result<()> {
        for entry in fs::read_dir(self.root.join(folder))? {
            let entry = entry?;
            let path = folder.join(entry.file_name());
            match entry.metadata() {
                _ if is_ignored(&path) => {}
                Ok(metadata) if !metadata.is_dir() => drop(found.insert(path, stamp(&metadata))),
                // A folder that cannot be listed is still seen, so that the run can say so.
                Ok(metadata) if self.walk(&path, found).is_err() => drop(found.insert(path, stamp(&metadata))),
                _ => {}
            }
        }
        Ok(())
    }

    /// For a write that the system reported, which need not have changed the file's size or time.
    pub fn touch(&mut self, path: &Path) {
        if let Some(known) = self.files.get_mut(path) {
            known.1 = Instant::now();
        }
        self.hashes.remove(&self.root.join(path));
    }

    /// Where a path leads, without links or `..`. `None` outside the watched folder.
    pub fn resolve(&self, path: &Path) -> Option<PathBuf> {
        let full = self.root.join(path);
        let real = fs::canonicalize(&full).unwrap_or_else(|_| {
            full.components().fold(PathBuf::new(), |mut plain, part| {
                match part {
                    Component::ParentDir => drop(plain.pop()),
                    part => plain.push(part),
                }
                plain
            })
        });
        real.strip_prefix(&self.root).ok().map(Path::to_path_buf)
    }

    /// Whether nothing at or under a path had changed for the settling time before `moment`, nor has since.
    pub fn was_still(&self, path: &Path, moment: Instant) -> bool {
        let Some(path) = self.resolve(path) else { return true };
        let mut within = self.files.range(path.clone()..).take_while(|file| file.0.starts_with(&path));
        within.all(|(_, (_, changed))| *changed + self.settle <= moment)
    }

    /// What is at a path, in words that differ whenever a valuation that reads it might.
    pub fn state(&mut self, path: &Path) -> String {
        self.try_state(path).unwrap_or_else(|error| error.kind().to_string())
    }

    fn try_state(&mut self, path: &Path) -> io::Result<String> {
        let location = self.at(path)?.unkept();
        let real = location.real()?;
        let metadata = fs::metadata(&real)?;
        if metadata.is_dir() && real.starts_with(self.root.join(RESULTS)) {
            return Ok("folder".into());
        }
        if metadata.is_dir() {
            let mut listing = String::new();
            for file in location.list()?.iter().filter(|file| !file.is_folder() && !is_hidden(&file.name())) {
                listing += &format!("{}/", file.name());
                // A name that is not Unicode cannot be recorded, so its folder answers for what it holds.
                if file.path().to_str().is_none() {
                    listing += &self.state(file.path());
                }
            }
            return Ok(format!("folder {}", sha256(listing.as_bytes())));
        }
        let key = (stamp(&metadata), self.was_still(path, Instant::now()));
        if let Some((_, hash)) = self.hashes.get(&real).filter(|known| known.0 == key) {
            return Ok(hash.clone());
        }
        let hash = location.hash()?;
        self.hashes.insert(real, (key, hash.clone()));
        Ok(hash)
    }
}
