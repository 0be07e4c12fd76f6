//! Results beside other results: their own rerun for `verify`, or another run's for `diff`.

pub mod corrections;
mod documents;
mod figures;
pub mod inputs;
mod model_points;
pub mod moves;
pub mod verify;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::basis::inputs::Value;
use crate::basis::problem::{Fault, one_line};
use crate::basis::{Basis, Parameter};
use crate::input::{Archived, Disk};

/// Nothing outside the folder can be read through what this gives.
pub fn open(results: &Path) -> Result<Archived, Fault> {
    let help = "name a folder that `embedval run` wrote";
    let disk = Disk::fenced(results).map_err(|error| Fault::new(format!("this cannot be opened: {error}"), help))?;
    Archived::open(disk.at(results))
}

fn read(results: &Archived, file: &str) -> std::io::Result<Arc<[u8]>> {
    results.folder.unkept().named(file).read()
}

/// Lines under a heading. Past a limit they are only counted.
pub struct Listing {
    heading: String,
    lines: Vec<String>,
    count: usize,
    limit: usize,
}

impl Listing {
    fn new(heading: impl Into<String>, limit: usize) -> Self {
        Self { heading: heading.into(), lines: Vec::new(), count: 0, limit }
    }

    fn add(&mut self, line: impl FnOnce() -> String) {
        self.count += 1;
        if self.lines.len() < self.limit {
            self.lines.push(line());
        }
    }

    fn is_empty(&self) -> bool {
        self.count == 0
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", one_line(&self.heading))?;
        self.lines.iter().try_for_each(|line| writeln!(f, "  {}", one_line(line)))?;
        match self.count - self.lines.len() {
            0 => Ok(()),
            more => writeln!(f, "  and {more} more"),
        }
    }
}

/// Keeps the lines with the greatest sizes, and lists them from the greatest down.
struct Ranking {
    listing: Listing,
    sized: Vec<(f64, String)>,
}

impl Ranking {
    fn new(heading: impl Into<String>, limit: usize) -> Self {
        Self { listing: Listing::new(heading, limit), sized: Vec::new() }
    }

    fn add(&mut self, size: f64, line: impl FnOnce() -> String) {
        self.listing.count += 1;
        let is_full = self.sized.len() >= self.listing.limit;
        if !is_full || self.sized.last().is_some_and(|least| size > least.0) {
            self.sized.push((size, line()));
            // Without a limit, one sort at the end will do.
            if self.sized.len() >= self.listing.limit {
                self.sort();
            }
        }
    }

    fn sort(&mut self) {
        self.sized.sort_by(|one, other| other.0.total_cmp(&one.0));
        self.sized.truncate(self.listing.limit);
    }

    fn finish(mut self) -> Listing {
        self.sort();
        Listing { lines: self.sized.into_iter().map(|sized| sized.1).collect(), ..self.listing }
    }
}

/// The parts that are not empty, as one name.
fn joined(parts: &[&str]) -> String {
    parts.iter().filter(|part| !part.is_empty()).copied().collect::<Vec<_>>().join(", ")
}

fn shortened(text: &str) -> String {
    text.char_indices().nth(100).map_or(text.into(), |(end, _)| format!("{}...", &text[..end]))
}

/// The first part of two valuations' business and curve that differs, whatever files they were read from.
pub fn first_difference(both: [&Basis; 2]) -> Option<&'static str> {
    let mut points = Listing::new("", 1);
    model_points::compare(both.map(|basis| &*basis.points), &mut points);
    let values = both.map(|basis| {
        let inputs = basis.products.iter().map(|product| &product.inputs).chain([&basis.settings]);
        // Text settings hold paths, which change with the folder.
        let values = inputs.flat_map(|inputs| Parameter::ALL.iter().map(|parameter| inputs.value(*parameter)));
        values.filter(|value| !matches!(value, None | Some(Value::Text(_)))).collect::<Vec<_>>()
    });
    let curves = both.map(|basis| basis.market.curve.as_ref().map(|curve| &curve.points));
    let parts = [
        ("the model points", points.is_empty()),
        ("a parameter or table", values[0] == values[1]),
        ("the curve", curves[0] == curves[1]),
    ];
    parts.into_iter().find(|part| !part.1).map(|part| part.0)
}
