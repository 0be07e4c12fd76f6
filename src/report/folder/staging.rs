//! The hidden folder in which results are written, and the swap that publishes them.
//!
//! It lies beside the destination under a fixed name, so the next run finds whatever a killed one left.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use super::lock::Lock;
use crate::basis::problem::Fault;

/// Another run holds the lock only while it writes.
const LONGEST_WAIT: Duration = Duration::from_secs(600);
/// Virus scanners and indexers hold a new file for a moment, and Windows moves no folder that has one open.
const PATIENCE: Duration = Duration::from_secs(5);
const FOLDER: &str = "the results folder";

/// While this lives, no other run can write to the destination.
pub struct Staging {
    pub destination: PathBuf,
    /// Where the files are written.
    pub new: PathBuf,
    old: PathBuf,
    folder: PathBuf,
    _lock: Lock,
}

pub fn unwritten(what: &str, error: io::Error) -> Fault {
    let (why, help) = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            ("there is no room on the disk: ", "free some space, and run it again")
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => ("", "check that you may write there"),
        _ => ("", "correct that, and run it again"),
    };
    Fault::new(
        format!("{what} could not be written: {why}{error}"),
        format!("any earlier results are as they were; {help}"),
    )
}

impl Staging {
    /// Waits for any run that is writing there, and clears up after one that was killed.
    pub fn claim(destination: &Path) -> Result<Self, Fault> {
        let claim = || {
            // Through a link, it is the folder linked to that is replaced.
            let destination = fs::canonicalize(destination).or_else(|_| std::path::absolute(destination))?;
            let parts = destination.parent().zip(destination.file_name());
            let (parent, name) = parts.ok_or_else(|| io::Error::other("it has no parent folder"))?;
            fs::create_dir_all(parent)?;
            let beside = |suffix: &str| parent.join(OsString::from_iter([".".as_ref(), name, suffix.as_ref()]));
            let (folder, lock) = (beside(".embedval"), wait_for(&beside(".embedval-lock"))?);
            Ok(Self { new: folder.join("new"), old: folder.join("old"), folder, destination, _lock: lock })
        };
        let staging = claim().map_err(|error| unwritten(FOLDER, error))?;
        staging.restore()?;
        let cleared = if staging.folder.exists() { fs::remove_dir_all(&staging.folder) } else { Ok(()) };
        cleared.and_then(|()| fs::create_dir_all(&staging.new)).map_err(|error| unwritten(FOLDER, error))?;
        Ok(staging)
    }

    pub fn publish(&self) -> Result<(), Fault> {
        sync(&self.new);
        if !exchange(&self.new, &self.destination) {
            self.swap(|from, to| patiently(|| fs::rename(from, to)))?;
        }
        self.destination.parent().into_iter().for_each(sync);
        Ok(())
    }

    /// Puts the new results in another folder, in place of whatever is there. Files that are held can still be copied.
    pub fn move_to(&self, folder: &Path) -> io::Result<()> {
        if folder.exists() {
            // Unlike removal, this does all or nothing.
            fs::rename(folder, self.folder.join("spare"))?;
        }
        fs::rename(&self.new, folder).or_else(|_| copy(&self.new, folder))
    }

    /// Where the system cannot exchange two folders in one step.
    fn swap(&self, rename: impl Fn(&Path, &Path) -> io::Result<()>) -> Result<(), Fault> {
        if self.destination.exists() {
            rename(&self.destination, &self.old).map_err(|error| self.in_use(&error))?;
        }
        rename(&self.new, &self.destination).or_else(|error| self.restore().and(Err(unwritten(FOLDER, error))))
    }

    /// Both exist only between a swap's two renames.
    fn is_halfway(&self) -> bool {
        self.old.exists() && self.new.exists()
    }

    fn restore(&self) -> Result<(), Fault> {
        if !self.is_halfway() {
            return Ok(());
        }
        // Only an empty folder gives way.
        let _ = fs::remove_dir(&self.destination);
        patiently(|| fs::rename(&self.old, &self.destination)).map_err(|error| {
            let message = format!("the earlier results were moved aside, and cannot be put back: {error}");
            Fault::new(message, format!("they are whole in {}; move them from there", self.old.display()))
        })
    }

    /// Windows does not move a folder while a file in it is open.
    fn in_use(&self, error: &io::Error) -> Fault {
        let open = open_file(&self.destination);
        let why = open.map_or("a file in them may be open".into(), |name| format!("\"{name}\" is open"));
        Fault::new(
            format!("the earlier results cannot be replaced, as {why} in another program: {error}"),
            "they are as they were; close it, and run again",
        )
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        if !self.is_halfway() {
            let _ = fs::remove_dir_all(&self.folder);
        }
    }
}

/// A file of the results that is open in Excel or LibreOffice, which leave a sign of it.
pub fn open_file(results: &Path) -> Option<String> {
    let names = fs::read_dir(results).into_iter().flatten().flatten().map(|entry| entry.file_name());
    let opened = |name: OsString| {
        let name = name.to_str()?;
        Some(name.strip_prefix("~$").or_else(|| name.strip_prefix(".~lock.")?.strip_suffix('#'))?.to_string())
    };
    names.filter_map(opened).min().or_else(|| held_file(results))
}

/// Excel leaves no sign beside a CSV file, but shares it with no other program.
#[cfg(windows)]
fn held_file(results: &Path) -> Option<String> {
    use std::os::windows::fs::OpenOptionsExt;

    const SHARING_VIOLATION: i32 = 32;
    let is_held = |path: &Path| {
        File::options()
            .read(true)
            .share_mode(0)
            .open(path)
            .is_err_and(|error| error.raw_os_error() == Some(SHARING_VIOLATION))
    };
    let held = fs::read_dir(results).ok()?.flatten().filter(|entry| is_held(&entry.path()));
    held.map(|entry| entry.file_name().to_string_lossy().into_owned()).min()
}

#[cfg(not(windows))]
fn held_file(_: &Path) -> Option<String> {
    None
}

/// Tries again for a few seconds, unless the error is one that waiting cannot mend.
pub fn patiently(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    use ErrorKind::{NotFound, QuotaExceeded, ReadOnlyFilesystem, StorageFull};

    let began = Instant::now();
    loop {
        match attempt() {
            Err(error)
                if began.elapsed() < PATIENCE
                    && !matches!(error.kind(), NotFound | StorageFull | QuotaExceeded | ReadOnlyFilesystem) =>
            {
                thread::sleep(Duration::from_millis(100));
            }
            outcome => return outcome,
        }
    }
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let entry = entry?;
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy(&from, &to) } else { fs::copy(from, to).map(drop) }
    })
}

fn wait_for(path: &Path) -> io::Result<Lock> {
    let began = Instant::now();
    while began.elapsed() < LONGEST_WAIT {
        match Lock::try_at(path)? {
            Some(lock) => return Ok(lock),
            None => thread::sleep(Duration::from_millis(50)),
        }
    }
    Err(io::Error::other("another run has been writing to it for ten minutes"))
}

/// So that a power cut cannot lose the names of files. Not every system allows it.
fn sync(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(one: &Path, other: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE).is_ok()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use tempfile::TempDir;

    use super::*;

    /// Earlier results, and new ones ready to take their place.
    fn staged() -> (TempDir, Staging) {
        let parent = TempDir::new().unwrap();
        let staging = Staging::claim(&parent.path().join("results")).unwrap();
        fs::create_dir(&staging.destination).unwrap();
        fs::write(staging.destination.join("results.xlsx"), "earlier").unwrap();
        fs::write(staging.new.join("results.xlsx"), "later").unwrap();
        (parent, staging)
    }

    fn assert_holds_only(parent: &TempDir, text: &str) {
        assert_eq!(fs::read_to_string(parent.path().join("results/results.xlsx")).unwrap(), text);
        assert_eq!(fs::read_dir(parent.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_swap_that_dies_after_either_rename_leaves_whole_results_for_the_next_run() {
        for (last, expected) in [("old", "earlier"), ("results", "later")] {
            let (parent, staging) = staged();
            let die = |from: &Path, to: &Path| fs::rename(from, to).map(|()| assert!(!to.ends_with(last)));
            assert!(catch_unwind(AssertUnwindSafe(|| staging.swap(die))).is_err());
            drop(staging);
            drop(Staging::claim(&parent.path().join("results")).unwrap());
            assert_holds_only(&parent, expected);
        }
    }

    #[test]
    fn a_second_rename_that_fails_puts_the_earlier_results_back() {
        let (parent, staging) = staged();
        let rename = |from: &Path, to: &Path| {
            if from.ends_with("new") { Err(ErrorKind::StorageFull.into()) } else { fs::rename(from, to) }
        };
        assert!(staging.swap(rename).unwrap_err().message.contains("no room on the disk"));
        drop(staging);
        assert_holds_only(&parent, "earlier");
    }

    #[test]
    fn a_rename_that_a_scanner_holds_up_goes_through_once_it_lets_go() {
        let ((parent, staging), refusals) = (staged(), std::cell::Cell::new(3));
        let rename = |from: &Path, to: &Path| match refusals.replace(refusals.get() - 1) {
            1.. => Err(ErrorKind::PermissionDenied.into()),
            _ => fs::rename(from, to),
        };
        staging.swap(|from, to| patiently(|| rename(from, to))).unwrap();
        drop(staging);
        assert_holds_only(&parent, "later");
    }

    #[test]
    fn a_workbook_that_is_locked_open_is_named() {
        let (parent, staging) = staged();
        fs::write(staging.destination.join("~$results.xlsx"), "").unwrap();
        let fault = staging.swap(|_, _| Err(ErrorKind::PermissionDenied.into())).unwrap_err();
        assert!(fault.message.contains("\"results.xlsx\" is open in another program"), "{}", fault.message);
        drop(staging);
        assert_holds_only(&parent, "earlier");
    }
}
