//! Files that may be too large to load: they are looked at and hashed a part at a time.

use std::fs;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::Location;
use crate::basis::manifest::hexadecimal;
use crate::input::content::START;
use crate::input::limits;

/// Ends the copy of a large file that was not used, of which only the start is kept.
pub const CUT: &[u8] = b"\nembedval kept only the start of this file, because the valuation did not use it.\n";

impl Location {
    pub fn size(&self) -> io::Result<u64> {
        Ok(fs::metadata(self.disk.resolve(&self.path)?)?.len())
    }

    /// The first bytes, and one more if the file goes on. Looking at them keeps nothing.
    pub fn start(&self) -> io::Result<Vec<u8>> {
        let (real, mut bytes) = (self.real()?, Vec::new());
        match self.disk.record().bytes.get(&real) {
            Some(known) => bytes.extend(known.iter().take(START + 1)),
            None => drop(open(&real)?.take(START as u64 + 1).read_to_end(&mut bytes)?),
        }
        Ok(bytes)
    }

    /// Whether this is what `keep_start` left of a file.
    pub fn is_cut(&self) -> bool {
        let is_as_long = self.size().is_ok_and(|size| size == (START + CUT.len()) as u64);
        is_as_long && self.unkept().read().is_ok_and(|bytes| bytes.ends_with(CUT))
    }

    /// Puts a file's `start` into the copy of the inputs, so that a rerun has the same to say of the file.
    pub fn keep_start(&self, start: &[u8]) {
        if self.is_kept {
            let kept = if start.len() > START { [&start[..START], CUT].concat() } else { start.to_vec() };
            let mut record = self.disk.record();
            record.kept.entry(self.route.clone()).or_insert(kept.into());
            record.started.extend(self.disk.resolve(&self.path));
        }
    }

    /// Without holding the file in memory.
    pub fn hash(&self) -> io::Result<String> {
        let (mut file, mut hash, mut piece) = (open(&self.real()?)?, Sha256::new(), vec![0; START]);
        while let count @ 1.. = file.read(&mut piece)? {
            hash.update(&piece[..count]);
        }
        Ok(hexadecimal(hash))
    }
}

fn open(real: &Path) -> io::Result<fs::File> {
    // Reading a pipe or a device might never end.
    if real.is_file() { fs::File::open(real) } else { Err(io::Error::other("it is not a file")) }
}

/// Straight into its place, since a copy would need the memory twice.
pub fn load(real: &Path) -> io::Result<Arc<[u8]>> {
    let mut file = open(real)?;
    let size = file.metadata()?.len();
    limits::admit_file(size).map_err(|why| io::Error::new(ErrorKind::FileTooLarge, why))?;
    let mut bytes: Arc<[u8]> = std::iter::repeat_n(0, size as usize).collect();
    let is_whole =
        Arc::get_mut(&mut bytes).is_some_and(|room| file.read_exact(room).is_ok()) && file.read(&mut [0])? == 0;
    // Its size has changed since it was opened.
    Ok(if is_whole { bytes } else { fs::read(real)?.into() })
}
