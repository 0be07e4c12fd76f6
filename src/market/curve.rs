//! The discount curve: log-linear in the discount factor with the last forward rate continuing, or a formula.

use libm::{exp, expm1, log, log1p};

use super::nelson_siegel::NelsonSiegel;
use super::smith_wilson::SmithWilson;
use crate::basis::Parameter;
use crate::basis::choice::Quote;

/// Years. Anything longer is a date or a number of days typed as a term.
const LONGEST_TERM: f64 = 1000.0;
/// Years. A formula's spot rate for so short a term stands for its limit at zero.
const INSTANT: f64 = 1e-9;

/// Why some points make no curve.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct CurveError {
    /// The index of the offending point.
    pub point: usize,
    pub message: String,
}

/// The value today of 1 at any later time. Times are in years.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    shape: Shape,
    /// Kept apart, because no shape keeps its form under a parallel shift of annual spot rates.
    shift: f64,
    /// Whether a fall stops at zero.
    is_floored: bool,
    derived: Vec<(Parameter, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    /// The origin and at least one more knot, by rising term.
    LogLinear(Vec<Knot>),
    NelsonSiegel(NelsonSiegel),
    SmithWilson(SmithWilson),
    /// What an earlier curve's forward rates imply, so many years after its date.
    Rolled(Box<Curve>, f64),
}

impl Shape {
    fn log_discount(&self, t: f64) -> f64 {
        match self {
            Self::LogLinear(knots) => interpolate(knots, t),
            Self::NelsonSiegel(curve) => curve.log_discount(t),
            Self::SmithWilson(curve) => curve.log_discount(t),
            Self::Rolled(curve, years) => curve.log_discount(years + t) - curve.log_discount(*years),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Knot {
    term: f64,
    log_discount: f64,
}

const ORIGIN: Knot = Knot { term: 0.0, log_discount: 0.0 };

impl Curve {
    /// The curve through `(term, quote)` points, whose terms must be positive and rise strictly.
    pub fn new(quote: Quote, points: &[(f64, f64)]) -> Result<Curve, CurveError> {
        if points.is_empty() {
            return Err(CurveError { point: 0, message: "the curve has no points".into() });
        }
        let mut knots = vec![ORIGIN];
        for (point, &(term, value)) in points.iter().enumerate() {
            knots.push(next_knot(&knots, quote, term, value).map_err(|message| CurveError { point, message })?);
        }
        Ok(Curve::of(Shape::LogLinear(knots), Vec::new()))
    }

    pub(super) fn of(shape: Shape, derived: Vec<(Parameter, f64)>) -> Curve {
        Curve { shape, shift: 0.0, is_floored: false, derived }
    }

    /// The values in use of its method's settings, whether given, fitted, solved or published.
    pub fn derived(&self) -> &[(Parameter, f64)] {
        &self.derived
    }

    /// The curve with one annual effective rate, above -100%, at every term.
    pub fn flat(rate: f64) -> Curve {
        Curve::of(Shape::LogLinear(vec![ORIGIN, Knot { term: 1.0, log_discount: -log1p(rate) }]), Vec::new())
    }

    /// This curve with `shift` added to the annual spot rate of every term. The rates must stay above -100%.
    pub fn shifted(&self, shift: f64) -> Curve {
        Curve { shift: self.shift + shift, ..self.clone() }
    }

    /// This curve as its forward rates imply that it will stand.
    pub(super) fn rolled(self, years: f64) -> Curve {
        let (derived, is_floored) = (self.derived.clone(), self.is_floored);
        Curve::of(Shape::Rolled(self.into(), years), derived).floored(is_floored)
    }

    /// This curve, with shifts that take no spot rate below zero and lower none that is below it already.
    pub(super) fn floored(self, is_floored: bool) -> Curve {
        Curve { is_floored, ..self }
    }

    pub fn discount(&self, t: f64) -> f64 {
        exp(self.log_discount(t))
    }

    /// The annual effective rate from now to `t`; at zero, its limit.
    pub fn spot(&self, t: f64) -> f64 {
        // A log-linear curve's spot rate is level up to the first point.
        let t = t.max(match &self.shape {
            Shape::LogLinear(knots) => knots[1].term,
            // A difference of two logarithms needs a longer instant.
            Shape::Rolled(..) => INSTANT.sqrt(),
            _ => INSTANT,
        });
        let quoted = expm1(-self.shape.log_discount(t) / t);
        if self.is_floored { (quoted + self.shift).max(quoted.min(0.0)) } else { quoted + self.shift }
    }

    /// The annual effective rate from `from` to the later time `to`.
    pub fn forward(&self, from: f64, to: f64) -> f64 {
        expm1((self.log_discount(from) - self.log_discount(to)) / (to - from))
    }

    pub(super) fn log_discount(&self, t: f64) -> f64 {
        if self.shift == 0.0 { self.shape.log_discount(t) } else { -t * log1p(self.spot(t)) }
    }
}

/// The log discount factor at `t`, on the line through the knots either side of it or else the last two.
fn interpolate(knots: &[Knot], t: f64) -> f64 {
    let after = knots.partition_point(|knot| knot.term < t).clamp(1, knots.len() - 1);
    let (left, right) = (knots[after - 1], knots[after]);
    left.log_discount + (right.log_discount - left.log_discount) * ((t - left.term) / (right.term - left.term))
}

fn next_knot(knots: &[Knot], quote: Quote, term: f64, value: f64) -> Result<Knot, String> {
    let last = knots[knots.len() - 1];
    if !(term > 0.0 && term <= LONGEST_TERM) {
        return Err(format!("the term is {term}, but must be above 0 and at most {LONGEST_TERM} years"));
    }
    if term <= last.term {
        return Err(format!("the term {term} follows {}, but terms must rise", last.term));
    }
    let (lowest, rule) = match quote {
        Quote::DiscountFactor => (0.0, "a discount factor must be above 0"),
        Quote::Spot | Quote::Forward | Quote::Par => (-1.0, "a rate must be above -100%"),
    };
    if !(value.is_finite() && value > lowest) {
        return Err(format!("the value at term {term} is {value}, but {rule}"));
    }
    let log_discount = match quote {
        Quote::Spot => -term * log1p(value),
        Quote::Forward => last.log_discount - (term - last.term) * log1p(value),
        Quote::DiscountFactor => log(value),
        Quote::Par => bootstrap(knots, term, value).ok_or_else(|| {
            format!("no positive discount factor at term {term} fits the par rate {value} and the points before it")
        })?,
    };
    Ok(Knot { term, log_discount })
}

/// The times and amounts of a par swap's fixed payments: yearly back from `term`, a short first period compounded.
pub(super) fn coupons(term: f64, rate: f64) -> impl Iterator<Item = (f64, f64)> {
    let dates = (0..term.ceil() as usize).map(move |years_back| term - years_back as f64);
    dates.map(move |t| (t, expm1(t.min(1.0) * log1p(rate))))
}

/// The log discount factor at `term` that prices a bond paying `rate` at par, with any coupons since the last
/// knot discounted on the interpolated curve.
fn bootstrap(knots: &[Knot], term: f64, rate: f64) -> Option<f64> {
    let new = knots.len();
    let mut trial = [knots, &[ORIGIN]].concat();
    let mut above_par = |log_discount: f64| {
        trial[new] = Knot { term, log_discount };
        let coupons: f64 = coupons(term, rate).map(|(t, coupon)| coupon * exp(interpolate(&trial, t))).sum();
        coupons + exp(log_discount) > 1.0
    };
    // The price crosses par once, for negative rates too. A hundred halvings leave only rounding.
    let (mut low, mut high) = (knots[new - 1].log_discount - 50.0, knots[new - 1].log_discount + 50.0);
    if above_par(low) || !above_par(high) {
        return None;
    }
    for _ in 0..100 {
        let middle = 0.5 * (low + high);
        if above_par(middle) { high = middle } else { low = middle }
    }
    Some(low)
}
