//! The curve that today's forward rates imply for a later date.

use crate::basis::choice::{CurveMethod, Quote};
use crate::basis::curve::{CurveQuotes, Move, NELSON_SIEGEL, SMITH_WILSON, moves, rolled, selection};
use crate::basis::inputs::{Input, Value};
use crate::basis::{Basis, Parameter as P};
use crate::value::Setup;

const LAST_TERM: u32 = 150;

/// Whether the curve keeps its quotes and its method, and is rolled by `curve_rolled`. Plain spot rates are replaced instead.
pub fn keeps_source(basis: &Basis) -> bool {
    let (settings, quotes) = (&basis.settings, basis.market.curve.as_ref());
    settings.choice(P::CurveMethod) != Some(CurveMethod::LogLinear)
        || quotes.is_some_and(|quotes| quotes.publication.is_some() || quotes.quote != Quote::Spot)
        || moves(settings, quotes).is_ok_and(|moves| !moves.is_empty())
}

/// Gives `basis` the `opening` curve, so many years on.
pub fn write(basis: &mut Basis, opening: &Setup, years: f64) {
    let (before, settings) = (opening.basis(), &mut basis.settings);
    let (quotes, shift, is_kept) =
        (before.market.curve.as_ref(), before.settings.number(P::CurveShift), keeps_source(before));
    let source = [P::CurveMethod, P::CurveFile, P::CurveName, P::VolatilityAdjustment];
    for parameter in source.into_iter().chain(NELSON_SIEGEL).chain(SMITH_WILSON) {
        *settings.get_mut(parameter) = if is_kept { before.settings.get(parameter).clone() } else { Input::default() };
    }
    for spent in [P::CurveRolled, P::CurveShift, P::EquityShift] {
        *settings.get_mut(spent) = Input::default();
    }
    if is_kept {
        let mut moves = moves(&before.settings, quotes).unwrap_or_default();
        moves.extend((shift != 0.0).then_some(Move::Shift(shift)));
        match moves.last_mut() {
            Some(Move::Years(earlier)) => *earlier += years,
            _ => moves.push(Move::Years(years)),
        }
        settings.type_in(P::CurveRolled, Value::Text(rolled(&moves, settings, quotes).into()));
        basis.market.curve = quotes.cloned();
        return;
    }
    // A log-linear curve rolls exactly, on its own terms. A shifted one is tabulated.
    let mut terms: Vec<f64> = match quotes.filter(|_| shift == 0.0) {
        Some(quotes) => quotes.points.iter().map(|point| point.0 - years).filter(|term| *term > 1e-6).collect(),
        None => [0.25, 0.5, 0.75].into_iter().chain((1..=LAST_TERM).map(f64::from)).collect(),
    };
    if terms.is_empty() {
        terms.push(1.0);
    }
    basis.market.curve = Some(CurveQuotes {
        quote: Quote::Spot,
        points: terms.iter().map(|term| (*term, opening.market.curve.forward(years, years + term))).collect(),
        places: vec![settings.home.clone(); terms.len()],
        publication: None,
        selection: selection(settings),
    });
}
