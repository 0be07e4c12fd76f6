//! The one way in to the files: it finds, lists and reads them, remembers what it read, and can be fenced in.

mod large;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::basis::manifest::sha256;
use crate::basis::path;
use large::{CUT, load};

/// Serves one valuation and all that it names. Clones share what has been read.
#[derive(Clone, Default)]
pub struct Disk {
    fence: Option<Arc<Path>>,
    record: Arc<Mutex<Record>>,
}

#[derive(Default)]
pub(super) struct Record {
    /// By real path. A file is read once, so one that is saved during a run cannot be seen in two states.
    pub bytes: BTreeMap<PathBuf, Arc<[u8]>>,
    pub kept: BTreeMap<Route, Arc<[u8]>>,
    /// The real paths of the files of which only the start is kept.
    started: BTreeSet<PathBuf>,
    /// Found or not.
    pub sought: BTreeSet<(Route, PathBuf)>,
    /// The absolute paths typed, in the order met.
    pub absolute: Vec<String>,
    /// The absolute paths of overrides, by what stands for them.
    hidden: BTreeMap<String, String>,
}

/// The way to a file as the inputs give it, which is the same wherever they lie.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Route {
    /// The valuation's folder, or else the folder that holds one of `Record::absolute`.
    pub start: Option<usize>,
    pub up: usize,
    pub down: Vec<String>,
}

/// A file or folder on a `Disk`. It need not exist.
#[derive(Clone)]
pub struct Location {
    pub(super) disk: Disk,
    path: PathBuf,
    pub(super) route: Route,
    is_kept: bool,
    /// Within a results folder's copy of its inputs: what stands for each absolute path, by the path's hash.
    pub(super) copies: Option<Arc<BTreeMap<String, Location>>>,
}

impl Disk {
    /// A disk on which nothing outside `root` can be opened, whatever links or `..` lead there.
    pub fn fenced(root: &Path) -> io::Result<Self> {
        Ok(Self { fence: Some(fs::canonicalize(root)?.into()), ..Self::default() })
    }

    /// The folder or workbook that the user named.
    pub fn at(&self, path: &Path) -> Location {
        let name = path.file_name().filter(|_| !path.is_dir()).map(|name| name.to_string_lossy().into_owned());
        let route = Route { down: name.into_iter().collect(), ..Route::default() };
        Location { disk: self.clone(), path: path.into(), route, is_kept: true, copies: None }
    }

    /// Every file read, folder listed and path looked for in vain. A change to any may change the results.
    pub fn dependencies(&self) -> BTreeSet<PathBuf> {
        self.record().sought.iter().map(|sought| sought.1.clone()).collect()
    }

    /// The override without the folders of an absolute path, which this disk still knows how to follow.
    pub fn hide_path(&self, text: &str) -> String {
        let Some((key, typed)) = text.split_once('=').map(|(key, value)| (key, value.trim())) else {
            return text.into();
        };
        if !path::is_absolute(typed) || self.resolve(Path::new(&typed.replace('\\', "/"))).is_err() {
            return text.into();
        }
        let (hidden, mut shown) = (&mut self.record().hidden, path::shown(typed));
        while hidden.entry(shown.clone()).or_insert_with(|| typed.into()) != typed {
            shown.insert_str(0, path::HIDDEN);
        }
        format!("{key}={shown}")
    }

    pub(super) fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
        let path = Path::new(".").join(path);
        let Some(fence) = &self.fence else { return fs::canonicalize(path) };
        // A missing file is judged by its nearest folder, so the answer does not tell what exists outside.
        let nearest = path.ancestors().find_map(|path| fs::canonicalize(path).ok());
        if nearest.is_some_and(|real| real.starts_with(fence)) {
            return fs::canonicalize(path);
        }
        let name = fence.file_name().unwrap_or_default().to_string_lossy();
        Err(io::Error::new(ErrorKind::PermissionDenied, format!("it is outside the folder \"{name}\"")))
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Location {
    fn from(path: &P) -> Self {
        Disk::default().at(path.as_ref())
    }
}

impl Location {
    /// For messages.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into()
    }

    pub fn disk(&self) -> &Disk {
        &self.disk
    }

    /// The same for every way of naming one file. It fails if there is none, or none within the fence.
    pub fn real(&self) -> io::Result<PathBuf> {
        self.disk.record().sought.insert((self.route.clone(), self.path.clone()));
        self.disk.resolve(&self.path)
    }

    pub fn is_folder(&self) -> bool {
        self.disk.resolve(&self.path).is_ok_and(|real| real.is_dir())
    }

    pub fn is_link(&self) -> bool {
        self.path.is_symlink()
    }

    /// The same place, for a look that leaves nothing in the copy of the inputs.
    pub fn unkept(&self) -> Self {
        Self { is_kept: false, ..self.clone() }
    }

    /// What a path typed in this valuation names. A relative one starts from this folder, or this workbook's.
    pub fn named(&self, typed: &str) -> Self {
        if path::is_absolute(typed) {
            return self.absolute(typed);
        }
        let mut named = self.clone();
        if !self.is_folder() {
            named.path.pop();
            named.route.down.pop();
        }
        let (up, down) = path::steps(typed);
        for _ in 0..up {
            named.path.push("..");
            named.route.up += usize::from(named.route.down.pop().is_none());
        }
        down.into_iter().fold(named, |folder, name| folder.child(name.as_ref()))
    }

    fn absolute(&self, typed: &str) -> Self {
        if let Some(copy) = self.copies.as_ref().and_then(|copies| copies.get(&sha256(typed.as_bytes()))) {
            return Self { path: copy.path.clone(), route: copy.route.clone(), ..self.clone() };
        }
        let mut record = self.disk.record();
        let start = record.absolute.iter().position(|known| known == typed).unwrap_or_else(|| {
            record.absolute.push(typed.into());
            record.absolute.len() - 1
        });
        let path = record.hidden.get(typed).map_or(typed, String::as_str).replace('\\', "/").into();
        let route = Route { start: Some(start), up: 0, down: vec![path::last_name(typed).into()] };
        Self { path, route, ..self.clone() }
    }

    fn child(&self, name: &std::ffi::OsStr) -> Self {
        let mut child = self.clone();
        child.path.push(name);
        child.route.down.push(name.to_string_lossy().into());
        child
    }

    /// A folder's files and folders, in order of name.
    pub fn list(&self) -> io::Result<Vec<Self>> {
        let names = fs::read_dir(self.real()?)?.map(|entry| Ok(entry?.file_name()));
        Ok(names.collect::<io::Result<BTreeSet<_>>>()?.iter().map(|name| self.child(name)).collect())
    }

    pub fn read(&self) -> io::Result<Arc<[u8]>> {
        let real = self.real()?;
        let known = self.disk.record().bytes.get(&real).cloned();
        let bytes = match known {
            Some(bytes) => bytes,
            None => load(&real)?,
        };
        if bytes.ends_with(CUT) && self.is_kept {
            return Err(io::Error::other("it is only the start of a file that an earlier run did not use"));
        }
        if self.is_kept {
            let mut record = self.disk.record();
            let kept = record.kept.entry(self.route.clone()).or_insert_with(|| bytes.clone());
            if kept.ends_with(CUT) {
                *kept = bytes.clone();
            } else if *kept != bytes {
                let message = "through a linked folder, another input has the same relative path; give its full path";
                return Err(io::Error::other(message));
            }
            record.bytes.insert(real, bytes.clone());
        }
        Ok(bytes)
    }

    /// Whether this file or its start goes into the copy of the inputs.
    pub fn is_in_copy(&self) -> bool {
        self.was_read() || self.disk.resolve(&self.path).is_ok_and(|real| self.disk.record().started.contains(&real))
    }

    /// Whether the whole of this file goes into the copy of the inputs.
    pub fn was_read(&self) -> bool {
        self.disk.resolve(&self.path).is_ok_and(|real| self.disk.record().bytes.contains_key(&real))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fence_holds_against_links_and_dots_and_what_was_sought_is_listed() {
        let root = tempfile::tempdir().unwrap();
        let (inside, outside) = (root.path().join("drop/2025"), root.path().join("private.csv"));
        fs::create_dir_all(&inside).unwrap();
        fs::write(&outside, "no").unwrap();
        fs::write(inside.join("../curve.csv"), "yes").unwrap();
        let disk = Disk::fenced(&root.path().join("drop")).unwrap();
        let read = |typed: &str| disk.at(&inside).named(typed).read().map_err(|error| error.kind());

        assert_eq!(read("..\\curve.csv").as_deref(), Ok(&b"yes"[..]));
        assert_eq!(read("later.csv"), Err(ErrorKind::NotFound));
        assert_eq!(disk.dependencies(), [inside.join("../curve.csv"), inside.join("later.csv")].into());
        for typed in ["../../private.csv", "../../absent.csv", outside.to_str().unwrap()] {
            assert_eq!(read(typed), Err(ErrorKind::PermissionDenied), "{typed}");
        }
        #[cfg(unix)]
        {
            std::os::unix::fs::symlink(root.path(), inside.join("link")).unwrap();
            assert_eq!(read("link/private.csv"), Err(ErrorKind::PermissionDenied));
        }
    }
}
