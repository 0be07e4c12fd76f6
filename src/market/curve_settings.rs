//! The curve that a valuation's quotes and settings describe.

use super::curve::Shape;
use super::{Curve, nelson_siegel_settings, smith_wilson_settings};
use crate::basis::choice::{Answer, Choice, CurveMethod};
use crate::basis::curve::{CurveQuotes, Move, NELSON_SIEGEL, SMITH_WILSON, moves, selection};
use crate::basis::inputs::{Inputs, Value};
use crate::basis::problem::Problems;
use crate::basis::{Basis, Parameter as P};

/// Forward rates outside these come from a slip, not from a market.
const FORWARDS: std::ops::RangeInclusive<f64> = -0.5..=1.0;
/// How far a formula's forward rates are checked.
const MONTHS_CHECKED: u32 = 200 * 12;

/// A formula for the curve, with the values in use of its settings.
pub type Formula = (Shape, Vec<(P, f64)>);

pub fn curve(basis: &Basis, problems: &mut Problems) -> Option<Curve> {
    let (settings, quotes) = (&basis.settings, basis.market.curve.as_ref());
    let method: CurveMethod = settings.choice(P::CurveMethod)?;
    for (owner, parameters) in [(CurveMethod::NelsonSiegel, NELSON_SIEGEL), (CurveMethod::SmithWilson, SMITH_WILSON)] {
        if owner == method && parameters.iter().any(|&parameter| settings.value(parameter) == Some(Value::Invalid)) {
            return None;
        }
        for parameter in parameters.into_iter().filter(|&parameter| owner != method && settings.is_given(parameter)) {
            let message = format!("{} is not used, because curve_method is {}", parameter.name(), method.name());
            let help = format!("set curve_method to {}, or clear it", owner.name());
            problems.warning(settings.place(parameter), message, help);
        }
    }
    let through_quotes = match quotes {
        Some(quotes) => Some(log_linear(settings, quotes, problems)?),
        None => None,
    };
    let curve = match method {
        CurveMethod::LogLinear => through_quotes?,
        CurveMethod::NelsonSiegel => {
            plausible(nelson_siegel_settings::formula(settings, quotes, problems)?, settings, problems)?
        }
        CurveMethod::SmithWilson => {
            let formula = smith_wilson_settings::formula(settings, quotes?, &through_quotes?, problems)?;
            plausible(formula, settings, problems)?
        }
    };
    let is_floored = settings.choice(P::FloorShockedRates) == Some(Answer::Yes);
    let place = settings.place(P::CurveRolled);
    let moves = problems.accept(moves(settings, quotes), || place.clone())?;
    if settings.is_given(P::CurveRolled) {
        let message = match moves.is_empty() {
            true => "the quotes are new, so curve_rolled no longer applies",
            false => "the quotes are an earlier period's, and the curve is what their forward rates imply for today",
        };
        problems.understood(place, message);
    }
    let curve = moves.into_iter().fold(curve.floored(is_floored), |curve, next| match next {
        Move::Shift(shift) => curve.shifted(shift),
        Move::Years(years) => curve.rolled(years),
    });
    Some(curve.shifted(settings.number(P::CurveShift)))
}

/// Every method starts here, because it finds the quotes that cannot be right.
fn log_linear(settings: &Inputs, quotes: &CurveQuotes, problems: &mut Problems) -> Option<Curve> {
    if let Some(((changed, _), _)) = selection(settings).iter().zip(&quotes.selection).find(|(now, then)| now != then) {
        let message = format!("{} cannot change once the curve has been read", changed.name());
        problems.error(settings.place(*changed), message, "run the valuation again with --set");
        return None;
    }
    let curve = Curve::new(quotes.quote, &quotes.points);
    let help = "check this rate against its neighbours";
    let curve = curve.map_err(|error| problems.error(&quotes.places[error.point], error.message, help)).ok()?;
    let mut before = 0.0;
    for ((term, _), place) in quotes.points.iter().zip(&quotes.places) {
        let forward = curve.forward(std::mem::replace(&mut before, *term), *term);
        if !FORWARDS.contains(&forward) {
            problems.error(place, format!("this implies a forward rate of {:.0}%", forward * 100.0), help);
            return None;
        }
    }
    Some(curve)
}

fn plausible((shape, derived): Formula, settings: &Inputs, problems: &mut Problems) -> Option<Curve> {
    let curve = Curve::of(shape, derived);
    let forward = |month: u32| curve.forward(f64::from(month) / 12.0, f64::from(month + 1) / 12.0);
    let Some(month) = (0..MONTHS_CHECKED).find(|&month| !FORWARDS.contains(&forward(month))) else {
        return Some(curve);
    };
    let (method, year) = (settings.text(P::CurveMethod), month / 12 + 1);
    let message = format!("the {method} curve has a forward rate outside -50% to 100% in year {year}");
    problems.error(settings.place(P::CurveMethod), message, "check the curve's settings and its quotes near that term");
    None
}
