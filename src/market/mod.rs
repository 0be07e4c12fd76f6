//! Discount curves and the risk-neutral scenarios fitted to them.
//!
//! Scenarios are made in three stages: `sampling` draws independent normal shocks, `hull_white` turns them into
//! Gaussian factors, and `simulation` turns those into `rates` and the returns of `indices`, whose discounted means
//! match the market in each of the `batches`.

mod batches;
pub mod calibration;
mod components;
mod curve;
mod curve_settings;
mod dimensions;
mod hull_white;
mod index_settings;
mod indices;
mod liquidity;
mod nelson_siegel;
mod nelson_siegel_settings;
mod normal;
mod option_volatility;
mod outside;
pub mod pricing;
pub mod rate_settings;
mod rates;
mod real_world;
mod sampling;
mod scenarios;
mod settings;
mod simulation;
mod smith_wilson;
mod smith_wilson_settings;
mod source;
mod store;
#[cfg(test)]
mod tests;
pub mod validation;

pub use batches::Estimate;
pub use curve::Curve;
pub use curve_settings::curve as curve_of;
pub use liquidity::{Liquidity, Uplift};
pub use option_volatility::{HALF_MONTHS, LEAST_VOLATILITY, OptionVolatility};
pub use real_world::RealWorldModel;
pub use scenarios::{Needs, Scenarios, Series};
pub use settings::Sampling;
pub use source::Source;
pub use store::Store;

use crate::real::LANES;
use indices::Indices;

/// One quantity at one step, in each scenario of a block.
type Lanes = [f64; LANES];

/// One quantity, by block and then by step.
type Paths = Vec<Vec<Lanes>>;

/// How rates move around the curve's forwards.
#[derive(Clone, Debug, PartialEq)]
pub enum RateModel {
    /// Every scenario follows the forwards.
    None,
    /// `dr = (θ(t) - mean_reversion r) dt + volatility dW`, in years. Either parameter may be zero.
    HullWhite { mean_reversion: f64, volatility: f64 },
    /// Two-factor Hull-White: the short rate is a fitted path plus two correlated factors, each
    /// `dx = -mean_reversion x dt + volatility dW`.
    G2 { mean_reversion: [f64; 2], volatility: [f64; 2], correlation: f64 },
}

/// The market on the valuation date.
#[derive(Clone, Debug, PartialEq)]
pub struct Market {
    pub curve: Curve,
    pub rate_model: RateModel,
    /// The least annual effective rate that a scenario gives, at any term.
    pub rate_floor: Option<f64>,
    pub indices: Indices,
}

#[cfg(test)]
impl Market {
    /// Rates alone, with no floor.
    pub fn new(curve: Curve, rate_model: RateModel) -> Self {
        Self { curve, rate_model, rate_floor: None, indices: Indices::default() }
    }
}
