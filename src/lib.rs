//! Embedded value for life insurers: workbooks in, a disclosure pack out.
//!
//! [`Valuation::open`] reads and checks the inputs, [`Valuation::run`] values them, and [`Results`] gives any measure by
//! its name in `results.csv`, or writes the whole results folder. Nothing else is public.
//!
//! ```
//! use embedval::Valuation;
//!
//! let results = Valuation::open("workbooks/endowment-one", &["risk_discount_rate=10%"])?.run()?;
//! assert_eq!(results.total("tev_pvfp").map(f64::round), Some(5230.0));
//!
//! let folder = tempfile::tempdir()?;
//! results.write(folder.path().join("results"))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

// Data moves down this list, and a module uses only those above it. The blank lines keep rustfmt from sorting it.
mod memory;

mod real;

mod basis;

mod input;

mod market;

mod product;

mod projection;

mod value;

mod disclosure;

mod report;

mod compare;

mod example;

mod error;
mod holding;
mod valuation;

mod watch;

#[doc(hidden)]
pub mod cli;

#[doc(hidden)]
pub mod bench;

#[cfg(test)]
mod reference;

pub use error::Error;
pub use valuation::{Results, Valuation};
