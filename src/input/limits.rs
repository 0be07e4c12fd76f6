//! How large a file may be. Each limit is far above real use, and stops a damaged file from filling the memory.

use crate::basis::problem::Fault;
use crate::memory;

pub const ROWS: u32 = 20_000_000;
/// As many as Excel has.
pub const COLUMNS: u32 = 16_384;
/// In one sheet, not counting empty ones.
pub const CELLS: usize = 200_000_000;
/// In an OpenDocument workbook, where a few bytes can repeat a cell over a whole sheet, or under merged cells.
pub const REPEATED_CELLS: usize = 5_000_000;
/// Of any file that is used, and of a workbook once it is unpacked.
pub const BYTES: u64 = 4_000_000_000;
/// A larger text file is loaded only if it is used.
pub const ALWAYS_LOADED: u64 = 8_000_000;
/// How many tables may lie between a parameter and its number.
pub const TABLE_DEPTH: usize = 8;

pub fn exceeded(limit: impl std::fmt::Display, what: &str) -> Fault {
    Fault::new(
        format!("this has more than {limit} {what}, which is the most that is read"),
        "split it, or remove what is not needed",
    )
}

/// Why a file of this size cannot be loaded.
pub fn admit_file(size: u64) -> Result<(), String> {
    if size > BYTES {
        return Err(format!("it has {}, and the most that is read is {}", memory::shown(size), memory::shown(BYTES)));
    }
    match (size > ALWAYS_LOADED).then(memory::free).flatten().filter(|free| size > *free) {
        Some(free) => {
            Err(format!("it has {}, and only {} of memory is free", memory::shown(size), memory::shown(free)))
        }
        None => Ok(()),
    }
}

/// Counts a sheet's cells as they are read.
#[derive(Default)]
pub struct Tally(usize);

impl Tally {
    #[inline]
    pub fn admit(&mut self, row: u32, column: u32) -> Result<(), Fault> {
        self.0 += 1;
        match () {
            _ if row >= ROWS => Err(exceeded(ROWS, "rows")),
            _ if column >= COLUMNS => Err(exceeded(COLUMNS, "columns")),
            _ if self.0 > CELLS => Err(exceeded(CELLS, "cells")),
            _ => Ok(()),
        }
    }
}
