//! The quotes that a curve is built from, and the settings that belong to each way of building it.

use std::sync::Arc;

use super::Parameter as P;
use super::choice::Quote;
use super::date::Date;
use super::inputs::Inputs;
use super::manifest::sha256;
use super::problem::{Fault, Place};

pub const NELSON_SIEGEL: [P; 4] =
    [P::NelsonSiegelLevel, P::NelsonSiegelSlope, P::NelsonSiegelCurvature, P::NelsonSiegelDecay];
pub const SMITH_WILSON: [P; 4] = [P::UltimateForwardRate, P::LastLiquidPoint, P::ConvergenceSpeed, P::ConvergencePoint];

#[derive(Clone, Debug, PartialEq)]
pub struct CurveQuotes {
    pub quote: Quote,
    /// Terms in years, rising, each with its quote.
    pub points: Vec<(f64, f64)>,
    pub places: Vec<Place>,
    /// Where the quotes are EIOPA's.
    pub publication: Option<Arc<Publication>>,
    /// What chose these quotes. A later override of it would otherwise change nothing, unseen.
    pub selection: [(P, String); 3],
}

/// What is published with a curve. Terms are in years from its date.
#[derive(Clone, Debug, PartialEq)]
pub struct Publication {
    pub date: Option<Date>,
    pub ultimate_rate: Stated,
    pub last_liquid: Stated,
    pub speed: Stated,
    /// From the last liquid point.
    pub convergence: Stated,
}

/// One of Smith-Wilson's parameters, or why it cannot be read. That matters only if it is used.
pub type Stated = Result<f64, (Place, Fault)>;

/// What has happened to a curve since it was quoted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    /// As by `curve_shift`.
    Shift(f64),
    /// Along its own forward rates.
    Years(f64),
}

/// Stands for the market that a curve is built from, so that `curve_rolled` lapses when a new one is put in.
fn fingerprint(settings: &Inputs, quotes: Option<&CurveQuotes>) -> String {
    let typed = NELSON_SIEGEL.iter().filter_map(|parameter| settings.get(*parameter).typed.as_ref()?.value.number());
    let quoted = quotes.iter().flat_map(|quotes| &quotes.points).flat_map(|point| [point.0, point.1]);
    // Saving a file from a spreadsheet may change a number's last digits.
    let numbers: Vec<String> = typed.chain(quoted).map(|number| format!("{number:.8}")).collect();
    format!("quotes:{}", &sha256(numbers.join(" ").as_bytes())[..8])
}

/// The moves in `curve_rolled`. There are none if it is blank, or was written for other quotes.
pub fn moves(settings: &Inputs, quotes: Option<&CurveQuotes>) -> Result<Vec<Move>, Fault> {
    let typed = settings.text(P::CurveRolled);
    let mut words: Vec<&str> = typed.split_whitespace().collect();
    let Some(last) = words.pop() else { return Ok(Vec::new()) };
    let read = |word: &&str| match word.strip_suffix('Y') {
        Some(years) => years.parse().ok().filter(|years| (0.0..=200.0).contains(years)).map(Move::Years),
        None => word.parse().ok().filter(|shift: &f64| shift.abs() <= 0.2).map(Move::Shift),
    };
    match words.iter().map(read).collect::<Option<Vec<_>>>().filter(|_| last.starts_with("quotes:")) {
        Some(moves) => Ok(if last == fingerprint(settings, quotes) { moves } else { Vec::new() }),
        None => {
            Err(Fault::new(format!("curve_rolled is \"{typed}\""), "clear it; only roll-forward writes this setting"))
        }
    }
}

/// The text of `curve_rolled`.
pub fn rolled(moves: &[Move], settings: &Inputs, quotes: Option<&CurveQuotes>) -> String {
    let words = moves.iter().map(|one| match one {
        Move::Shift(shift) => format!("{shift} "),
        Move::Years(years) => format!("{years}Y "),
    });
    words.chain([fingerprint(settings, quotes)]).collect()
}

/// How long ago the quotes were those of the day.
pub fn years_rolled(settings: &Inputs, quotes: Option<&CurveQuotes>) -> f64 {
    let years = |one: &Move| if let Move::Years(years) = one { *years } else { 0.0 };
    moves(settings, quotes).unwrap_or_default().iter().map(years).sum()
}

/// The settings that decide which quotes are read, with their values.
pub fn selection(settings: &Inputs) -> [(P, String); 3] {
    [P::CurveFile, P::CurveName, P::VolatilityAdjustment].map(|parameter| (parameter, settings.text(parameter)))
}
