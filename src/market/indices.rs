//! Equity and property: lognormal total-return indices that earn the step's rate on average.

use super::dimensions::Driver;
use super::hull_white::HullWhite;
use super::{Market, RateModel, Series};
use crate::basis::choice::VolatilityBasis;
use crate::basis::time::TimeStep;

/// A variance this far below zero is rounding.
const ROUNDING: f64 = 1e-12;

/// The indices that have a volatility.
#[derive(Clone, Debug, PartialEq)]
pub struct Indices {
    pub(super) equity: Option<Index>,
    pub(super) property: Option<Index>,
    /// Between the two.
    pub(super) correlation: f64,
    /// The valuation's. The variance that rates add to a local volatility depends on it a little.
    pub(super) step: TimeStep,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Index {
    pub basis: VolatilityBasis,
    /// At least one term with its volatility, by rising term.
    pub quotes: Vec<(f64, f64)>,
    /// A term beyond the quotes, and the volatility that they grade to by then.
    pub long_term: Option<(f64, f64)>,
    /// With the short rate.
    pub rate_correlation: f64,
}

/// The variance of an index's own shock in each step.
pub(super) struct OwnVariance {
    pub by_step: Vec<f64>,
    /// The first step whose implied volatility cannot be met, with the least that could be. Such a step has no shock.
    pub shortfall: Option<(usize, f64)>,
}

#[cfg(test)]
impl Default for Indices {
    fn default() -> Self {
        Self { equity: None, property: None, correlation: 0.0, step: TimeStep::Annual }
    }
}

impl Index {
    /// The volatility as given, level before the first quote and after the last term.
    pub fn volatility(&self, years: f64) -> f64 {
        let line = |from: (f64, f64), to: (f64, f64)| from.1 + (to.1 - from.1) * (years - from.0) / (to.0 - from.0);
        let next = self.quotes.partition_point(|quote| quote.0 < years);
        let before = self.quotes[next.saturating_sub(1)];
        match (self.quotes.get(next).copied(), self.long_term) {
            (Some(after), _) if next == 0 || after.0 == years => after.1,
            (Some(after), _) if self.basis == VolatilityBasis::Local => line(before, after),
            (Some(after), _) => {
                // A straight line in total variance cannot fall between two quotes that do not.
                let total = |(term, volatility): (f64, f64)| (term, volatility * volatility * term);
                (line(total(before), total(after)) / years).sqrt()
            }
            (None, Some(end)) if years < end.0 => line(before, end),
            (None, end) => end.unwrap_or(before).1,
        }
    }

    /// The variance that Black-Scholes uses for an option of this term, on the implied basis.
    pub fn total_variance(&self, years: f64) -> f64 {
        let volatility = self.volatility(years);
        volatility * volatility * years
    }

    /// Taken in the middle of each month, so that every time step gives the same total.
    fn local_variance(&self, step: TimeStep, k: usize) -> f64 {
        let months = k * step.months()..(k + 1) * step.months();
        months.map(|month| self.volatility((month as f64 + 0.5) / 12.0)).map(|own| own * own / 12.0).sum()
    }

    pub fn own_variance(&self, rates: &HullWhite, step: TimeStep) -> OwnVariance {
        let (mut by_step, mut shortfall) = (Vec::new(), None);
        rates.index_variances(self.rate_correlation, |k, without| {
            let end = (k + 1) as f64 / step.per_year() as f64;
            let own = match self.basis {
                VolatilityBasis::Implied => self.total_variance(end) - without,
                VolatilityBasis::Local => self.local_variance(step, k),
            };
            if own < -ROUNDING {
                shortfall.get_or_insert((k, (without / end).sqrt()));
            }
            by_step.push(own.max(0.0));
            own.max(0.0)
        });
        OwnVariance { by_step, shortfall }
    }
}

impl Market {
    pub(super) fn index(&self, series: Series) -> Option<&Index> {
        match series {
            Series::Equity => self.indices.equity.as_ref(),
            Series::Property => self.indices.property.as_ref(),
            _ => None,
        }
    }

    /// Those with a volatility.
    pub fn indices(&self) -> Vec<Series> {
        [Series::Equity, Series::Property].into_iter().filter(|series| self.index(*series).is_some()).collect()
    }

    /// The Black-Scholes volatility that simulated options of this term should show.
    pub fn implied_volatility(&self, index: Series, years: f64) -> Option<f64> {
        let (index, step) = (self.index(index)?, self.indices.step);
        if index.basis == VolatilityBasis::Implied || years <= 0.0 {
            return Some(index.volatility(years));
        }
        let steps = years * step.per_year() as f64;
        let rates = HullWhite::new(&self.rate_model, step.years(), steps.ceil() as usize);
        let mut totals = rates.index_variances(index.rate_correlation, |k, _| index.local_variance(step, k));
        let (end, start) = (totals.pop()?, totals.pop().unwrap_or(0.0));
        Some(((end - (end - start) * (steps.ceil() - steps)).max(0.0) / years).sqrt())
    }

    /// Between each pair of shocks in one step: an index's is its log return over cash, and `None` is the short rate's.
    pub fn correlations(&self) -> Vec<(Option<Series>, Series, f64)> {
        let with_rates = |series| Some((None, series, self.index(series)?.rate_correlation));
        let indices = self.indices();
        let between =
            (indices.len() == 2).then_some((Some(Series::Equity), Series::Property, self.indices.correlation));
        indices
            .into_iter()
            .filter(|_| self.rate_model != RateModel::None)
            .filter_map(with_rates)
            .chain(between)
            .collect()
    }

    /// An index's shock as a mix of the drivers' independent ones: its row of the correlations' Cholesky factor.
    pub(super) fn mixture(&self, series: Series) -> [(Driver, f64); 3] {
        let has_rates = self.rate_model != RateModel::None;
        let with_rates = |series| self.index(series).filter(|_| has_rates).map_or(0.0, |index| index.rate_correlation);
        let rest = |explained: f64| (1.0 - explained).max(0.0).sqrt();
        let (equity, property) = (with_rates(Series::Equity), with_rates(Series::Property));
        let (equity_own, most) = (rest(equity * equity), rest(property * property));
        let weights = if series == Series::Equity {
            [equity, equity_own, 0.0]
        } else {
            let is_shared = self.indices.equity.is_some() && equity_own > 0.0;
            let shared = if is_shared { (self.indices.correlation - equity * property) / equity_own } else { 0.0 };
            let shared = shared.clamp(-most, most);
            [property, shared, rest(property * property + shared * shared)]
        };
        [(Driver::Rates, weights[0]), (Driver::Equity, weights[1]), (Driver::Property, weights[2])]
    }
}
