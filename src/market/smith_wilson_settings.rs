//! The Smith-Wilson curve of a valuation: its settings, or else what was published with the quotes, or else EIOPA's
//! rules.

use super::curve::{Curve, Shape, coupons};
use super::curve_settings::Formula;
use super::smith_wilson::{Instrument, SmithWilson};
use crate::basis::Parameter as P;
use crate::basis::choice::Quote;
use crate::basis::curve::{CurveQuotes, Stated, years_rolled};
use crate::basis::date::Date;
use crate::basis::inputs::Inputs;
use crate::basis::parameter::tidy;
use crate::basis::problem::Problems;

/// EIOPA's convergence point is this long after the last liquid point, and no sooner than the earliest.
const CONVERGENCE_YEARS: f64 = 40.0;
const EARLIEST_CONVERGENCE: f64 = 60.0;
/// Fifty years of months. The work grows with the cube of the number.
const MOST_QUOTES: usize = 600;

/// `log_linear` passes through the quotes.
pub fn formula(
    settings: &Inputs,
    quotes: &CurveQuotes,
    log_linear: &Curve,
    problems: &mut Problems,
) -> Option<Formula> {
    let (published, method) = (quotes.publication.as_deref(), settings.place(P::CurveMethod));
    warn_if_replaced(settings, quotes, problems);
    let ultimate = match (settings.optional(P::UltimateForwardRate), published) {
        (Some(given), _) => given,
        (None, Some(published)) => stated(&published.ultimate_rate, problems)?,
        (None, None) => {
            let help = format!("add it: {}", P::UltimateForwardRate.spec().help);
            problems.error(method, "smith_wilson needs ultimate_forward_rate", help);
            return None;
        }
    };
    let ultimate = settings.optional_or(P::UltimateForwardRate, ultimate);
    let (last_liquid, liquid) = liquid_quotes(settings, quotes, problems)?;
    let instrument = |&(term, value): &(f64, f64)| match quotes.quote {
        Quote::Par => Instrument { price: 1.0, payments: coupons(term, value).chain([(term, 1.0)]).collect() },
        _ => Instrument { price: log_linear.discount(term), payments: vec![(term, 1.0)] },
    };
    let instruments: Vec<_> = liquid.iter().map(instrument).collect();
    let mut derived = vec![(P::UltimateForwardRate, ultimate), (P::LastLiquidPoint, last_liquid)];

    let (point_place, point_input) = (settings.place(P::ConvergencePoint), settings.get(P::ConvergencePoint));
    let has_point = point_input.given().is_some() || point_input.adjustment.is_some();
    let speed = match (settings.optional(P::ConvergenceSpeed), published) {
        (Some(given), _) => {
            if has_point {
                let message = "convergence_point is not used, because convergence_speed is given";
                problems.warning(point_place, message, "clear convergence_speed to have it solved");
            }
            given
        }
        (None, Some(published)) if !has_point => stated(&published.speed, problems)?,
        (None, _) => {
            let usual = EARLIEST_CONVERGENCE.max(last_liquid + CONVERGENCE_YEARS);
            let own =
                published.and_then(|known| Some(known.last_liquid.as_ref().ok()? + known.convergence.as_ref().ok()?));
            let point = settings.optional_or(P::ConvergencePoint, own.unwrap_or(usual));
            derived.push((P::ConvergencePoint, point));
            let (speed, reason) = match point > last_liquid {
                true => (SmithWilson::least_speed(&instruments, ultimate, point), "no speed up to 1 converges by then"),
                false => (None, "it must be after the last liquid point"),
            };
            if speed.is_none() {
                let message = format!("convergence_point is {}, but {reason}", tidy(point));
                let help = "give a later term, counted from the valuation date, or give convergence_speed";
                problems.error(if has_point { point_place } else { method }, message, help);
            }
            speed?
        }
    };
    let speed = settings.optional_or(P::ConvergenceSpeed, speed);
    derived.push((P::ConvergenceSpeed, speed));
    let Some(curve) = SmithWilson::fit(&instruments, ultimate, speed) else {
        let message = format!(
            "no Smith-Wilson curve with positive discount factors fits these quotes at a convergence_speed of {}",
            tidy(speed)
        );
        problems.error(method, message, "raise convergence_speed, or check the last liquid quotes");
        return None;
    };
    Some((Shape::SmithWilson(curve), derived))
}

fn stated(row: &Stated, problems: &mut Problems) -> Option<f64> {
    row.as_ref().map_err(|(place, fault)| problems.error(place, &fault.message, &fault.help)).ok().copied()
}

/// The review of Solvency II, Directive (EU) 2025/2, gives EIOPA another extrapolation. A company's own quotes with its
/// own speed owe nothing to EIOPA.
fn warn_if_replaced(settings: &Inputs, quotes: &CurveQuotes, problems: &mut Problems) {
    let months = (12.0 * years_rolled(settings, Some(quotes))).round() as i32;
    let quoted = settings.date(P::ValuationDate).map(|date| date.moved(-months));
    let (date, help) = match &quotes.publication {
        Some(published) => (published.date.or(quoted), "clear curve_method, to use the published rates as they stand"),
        None if settings.is_given(P::ConvergenceSpeed) => return,
        None => (
            quoted,
            "use EIOPA's workbook with no curve_method; if the method is your own choice, give convergence_speed",
        ),
    };
    if let Some(date) = date.filter(|date| Some(*date) >= Date::new(2027, 1, 30)) {
        let message = format!("this curve is for {date}, and EIOPA replaces Smith-Wilson from 30 January 2027");
        problems.warning(settings.place(P::CurveMethod), message, help);
    }
}

/// The last liquid point, and the quotes up to it.
fn liquid_quotes<'a>(
    settings: &Inputs,
    quotes: &'a CurveQuotes,
    problems: &mut Problems,
) -> Option<(f64, &'a [(f64, f64)])> {
    let needed = |row: &&Stated| row.is_ok() || !settings.is_given(P::LastLiquidPoint);
    let market_ends = match quotes.publication.as_ref().map(|known| &known.last_liquid).filter(needed) {
        Some(row) => stated(row, problems)?,
        None => quotes.points.last()?.0,
    };
    let last_liquid = settings.optional_or(P::LastLiquidPoint, market_ends);
    let (place, shown) = (settings.place(P::LastLiquidPoint), tidy(last_liquid));
    let count = quotes.points.partition_point(|point| point.0 <= last_liquid + 1e-9);
    if !(1..=MOST_QUOTES).contains(&count) {
        let message = format!("there are {count} quotes up to the last liquid point of {shown} years");
        problems.error(place, message, format!("set last_liquid_point so that there are from 1 to {MOST_QUOTES}"));
        return None;
    }
    let last_used = quotes.points[count - 1].0.min(market_ends);
    if last_liquid > last_used + 1e-9 {
        let message =
            format!("last_liquid_point is {shown}, but the market's quotes up to it end at {}", tidy(last_used));
        problems.warning(place, message, "set it to the term of a liquid quote");
    }
    if let Some(unused) = quotes.places.get(count).filter(|_| quotes.publication.is_none()) {
        problems.note(unused, "this quote and any longer ones are after the last liquid point, and are not used");
    }
    Some((last_liquid, &quotes.points[..count]))
}
