//! The Black-Scholes volatilities that an indexed account's options are priced at.

use super::indices::Index;
use super::{Market, Needs, Series};
use crate::basis::choice::VolatilityBasis;

/// In a year. An open index year has a whole number of them left.
pub const HALF_MONTHS: usize = 24;
/// Below this a call spread is all or nothing, and no cap can be solved.
pub const LEAST_VOLATILITY: f64 = 0.01;

#[derive(Clone, Debug, PartialEq)]
pub enum OptionVolatility {
    Flat(f64),
    ByTerm {
        /// Of a one-year option that starts with each step.
        forward: Vec<f64>,
        /// Of one that starts today, over that of a year's, by its term in half months.
        short: Box<[f64; HALF_MONTHS + 1]>,
    },
}

impl Market {
    /// `None` where equity has no volatility.
    pub fn option_volatility(&self, needs: &Needs) -> Option<OptionVolatility> {
        let index = self.index(Series::Equity)?;
        if index.quotes.iter().chain(&index.long_term).all(|quote| quote.1 == index.quotes[0].1) {
            return Some(OptionVolatility::Flat(index.quotes[0].1));
        }
        let start = |k: usize| k as f64 / needs.step.per_year() as f64;
        let forward: Vec<f64> = (0..=needs.steps).map(|k| index.forward_volatility(start(k), HALF_MONTHS)).collect();
        let usable = |volatility: f64| volatility.max(LEAST_VOLATILITY);
        let short = std::array::from_fn(|term| usable(index.forward_volatility(0.0, term.max(1))) / usable(forward[0]));
        Some(OptionVolatility::ByTerm { forward, short: Box::new(short) })
    }
}

impl Index {
    /// From `start` years on, for so many half months.
    fn forward_volatility(&self, start: f64, half_months: usize) -> f64 {
        let years = |half_months: f64| half_months / HALF_MONTHS as f64;
        let term = years(half_months as f64);
        let variance = match self.basis {
            VolatilityBasis::Implied => self.total_variance(start + term) - self.total_variance(start),
            VolatilityBasis::Local => {
                let volatilities = (0..half_months).map(|at| self.volatility(start + years(at as f64 + 0.5)));
                years(volatilities.map(|own| own * own).sum())
            }
        };
        (variance.max(0.0) / term).sqrt()
    }
}

impl OptionVolatility {
    /// Of a one-year option that starts with step `k`.
    pub fn in_step(&self, k: usize) -> f64 {
        match self {
            Self::Flat(volatility) => *volatility,
            Self::ByTerm { forward, .. } => forward[k],
        }
    }

    pub fn short(&self) -> [f64; HALF_MONTHS + 1] {
        match self {
            Self::Flat(_) => [1.0; HALF_MONTHS + 1],
            Self::ByTerm { short, .. } => **short,
        }
    }
}
