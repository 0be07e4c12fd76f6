//! Files that are written all together or not at all, and never over another. They get their names only once they are
//! whole, so a command that is killed leaves none of them cut short.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::report::folder::patiently;
use crate::report::paths::resolved;

/// The files and folders that have been made. They are removed again unless they are kept.
#[derive(Default)]
pub struct NewFiles(Vec<PathBuf>);

impl NewFiles {
    /// `command` is named in the error for a file that exists.
    pub fn write(command: &str, files: &[(PathBuf, impl AsRef<[u8]>)]) -> Result<Self, Error> {
        let exists = |path: &Path| path.symlink_metadata().is_ok();
        let refuse = |path: &Path| {
            let help = format!("name another folder, or move the file away; {command} never overwrites");
            Err(Error::at(path, "this file already exists", help))
        };
        if let Some((path, _)) = files.iter().find(|(path, _)| exists(path)) {
            return refuse(path);
        }
        // A new folder is filled under a hidden name, and then appears with all its files at once.
        let mut hidden = BTreeMap::new();
        for (path, bytes) in files {
            let mut write = || {
                let whole = resolved(path);
                let new = whole.ancestors().take_while(|path| !exists(path)).last().ok_or(ErrorKind::AlreadyExists)?;
                let parent = new.parent().ok_or(ErrorKind::NotFound)?;
                if !hidden.contains_key(new) {
                    hidden.insert(new.to_path_buf(), tempfile::Builder::new().prefix(".embedval-").tempdir_in(parent)?);
                }
                let staged = hidden[new].path().join(whole.strip_prefix(parent).map_err(io::Error::other)?);
                staged.parent().map_or(Ok(()), fs::create_dir_all)?;
                let mut file = File::create_new(staged)?;
                file.write_all(bytes.as_ref()).and_then(|()| file.sync_all())
            };
            write().map_err(|error| unwritten(path, &error))?;
        }
        let mut made = Self::default();
        for (new, folder) in &hidden {
            if exists(new) {
                return refuse(new);
            }
            let staged = folder.path().join(new.file_name().unwrap_or_default());
            patiently(|| fs::rename(&staged, new)).map_err(|error| unwritten(new, &error))?;
            made.0.push(new.clone());
        }
        Ok(made)
    }

    pub fn keep(mut self) {
        self.0.clear();
    }
}

impl Drop for NewFiles {
    fn drop(&mut self) {
        // The error that stopped the writing is the one to report.
        self.0.iter().for_each(|new| drop(if new.is_dir() { fs::remove_dir_all(new) } else { fs::remove_file(new) }));
    }
}

pub fn unwritten(path: &Path, error: &io::Error) -> Error {
    let help = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => "free some space on the disk",
        _ => "name a folder that you can write to",
    };
    Error::at(path, format!("this cannot be written: {error}"), help)
}

/// A path with spaces needs quotes in a command.
pub fn as_argument(path: &Path) -> String {
    let text = path.display().to_string();
    if text.contains(' ') { format!("\"{text}\"") } else { text }
}
