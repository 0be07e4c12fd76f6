//! Runs the products over the market: which lanes hold what, how work is shared among threads, and the sums.
//!
//! Work is cut into pieces by the inputs alone and added up in a fixed order, so no result depends on the threads.

pub mod advance;
mod checked;
mod cohorts;
pub mod deterministic;
pub mod deviations;
pub mod outlook;
mod path;
mod portfolio;
pub mod run_off;
pub mod shortcut;
pub mod stochastic;
pub mod trace;

use rayon::prelude::*;

pub use portfolio::{Chunk, Grouping, Portfolio};

/// Told how far a long run has come.
pub trait Progress: Sync {
    fn start(&self, _task: &str, _pieces: usize) {}
    fn advance(&self) {}
}

impl Progress for () {}

/// Does the pieces side by side and hands over their results in order, with only a few of them in memory at once.
fn in_order<T: Send>(
    (task, progress): (&str, &dyn Progress),
    pieces: usize,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(usize, T),
) {
    progress.start(task, pieces);
    let at_once = 64 * rayon::current_num_threads();
    for first in (0..pieces).step_by(at_once) {
        let wave = first..pieces.min(first + at_once);
        let results = wave.clone().into_par_iter().with_max_len(1).map(&work).inspect(|_| progress.advance());
        wave.zip(results.collect::<Vec<T>>()).for_each(|(piece, result)| take(piece, result));
    }
}
