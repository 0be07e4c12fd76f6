//! The curve, the models of the market, and the valuing of options, as this run had them.

use super::{counted, listed, paragraph, percent, products, years};
use crate::basis::Parameter as P;
use crate::basis::choice::{Answer, CurveMethod, DynamicLapse, Quote, VolatilityBasis};
use crate::basis::curve::years_rolled;
use crate::basis::parameter::tidy;
use crate::disclosure::Pack;
use crate::market::{RateModel, Series, Source};
use crate::report::pack::labels;
use crate::report::pack::validation::asset_name;

pub fn reference_rates(pack: &Pack) -> String {
    let (basis, liquidity) = (pack.setup.basis(), pack.setup.liquidity);
    let (settings, quotes) = (&basis.settings, basis.market.curve.as_ref());
    let source = quotes.map(|quotes| {
        if quotes.publication.is_some() {
            let with = if settings.choice(P::VolatilityAdjustment) == Some(Answer::Yes) { "with" } else { "without" };
            let name = settings.text(if settings.is_given(P::CurveName) { P::CurveName } else { P::Currency });
            return format!("The reference rates are EIOPA's for {name}, {with} the volatility adjustment.");
        }
        let kind = match quotes.quote {
            Quote::Spot => "spot rate",
            Quote::Forward => "forward rate",
            Quote::Par => "par rate",
            Quote::DiscountFactor => "discount factor",
        };
        let count = counted(quotes.points.len() as f64, kind, &format!("{kind}s"));
        let longest = quotes.points.last().map_or(0.0, |point| point.0);
        format!("The reference rates are built from {count}, out to {}.", years(longest))
    });
    let used = |parameter| pack.setup.derived.iter().find(|known| known.0 == parameter).map(|known| known.1);
    let used = |parameter| used(parameter).or(settings.optional(parameter));
    let shape = match settings.choice(P::CurveMethod) {
        Some(CurveMethod::NelsonSiegel) => Some("The curve follows Nelson and Siegel's formula at every term.".into()),
        Some(CurveMethod::SmithWilson) => {
            used(P::LastLiquidPoint).zip(used(P::UltimateForwardRate)).map(|(last, rate)| {
                format!(
                    "The curve follows the Smith-Wilson method. After {}, its forward rates tend to {}.",
                    years(last),
                    percent(rate)
                )
            })
        }
        _ => Some("Discount factors are interpolated log-linearly, and the last forward rate continues.".into()),
    };
    let shape = shape.map(|shape: String| match years_rolled(settings, quotes) {
        0.0 => shape,
        age => format!(
            "{shape} The quotes are {} old, and the curve is what their forward rates imply for the valuation date.",
            years(age)
        ),
    });
    let shift = settings.number(P::CurveShift);
    let shift = (shift != 0.0).then(|| {
        let is_floored = shift < 0.0 && settings.choice(P::FloorShockedRates) == Some(Answer::Yes);
        format!(
            "Spot rates are then moved by {}{}.",
            percent(shift),
            if is_floored { ", but not below zero" } else { "" }
        )
    });
    let premium = match products(pack, |policy| policy.has(P::LiquidityShare)).filter(|_| liquidity.premium != 0.0) {
        None => "No liquidity premium is added.".into(),
        Some(names) => {
            let grading = liquidity.grading.map_or("at every term".into(), |(term, grading)| {
                format!("for {}, and falls to zero over {} more", years(term), years(grading))
            });
            let premium = percent(liquidity.premium);
            format!(
                "A liquidity premium of {premium} is added to the forward rates {grading}. It applies, each in its own share, to {names}."
            )
        }
    };
    paragraph([source, shape, shift, Some(premium)])
}

/// `None` unless our generator made scenarios: another's calibration is not known.
pub fn volatilities(pack: &Pack) -> Option<String> {
    pack.base.simulated.as_ref().filter(|_| matches!(pack.setup.source, Source::Generated))?;
    let (basis, market) = (pack.setup.basis(), &pack.setup.market);
    let model = match market.rate_model {
        RateModel::None => "Interest rates follow the curve's forward rates in every scenario.",
        RateModel::HullWhite { .. } => "Interest rates follow the one-factor Hull-White model.",
        RateModel::G2 { .. } => "Interest rates follow the two-factor Hull-White model.",
    };
    let parameters = |is_given: bool| {
        let chosen =
            market.rate_model.parameters().into_iter().filter(|known| basis.settings.is_given(known.0) == is_given);
        listed(chosen.map(|(parameter, value)| {
            format!("{} {}", labels::in_sentence(parameter), parameter.show_number((value * 1e5).round() / 1e5))
        }))
    };
    let quotes =
        counted(basis.market.instruments.as_ref().map_or(0, |all| all.quotes.len()) as f64, "option", "options");
    let factor = basis.settings.number(P::SwaptionVolatilityFactor);
    let mut sentences = vec![
        Some(model.into()),
        parameters(false).map(|list| format!("Fitting it to the quoted volatilities of {quotes} gives {list}.")),
        parameters(true).map(|list| format!("The company sets {list}.")),
        (factor != 1.0 && market.rate_model != RateModel::None)
            .then(|| format!("These figures include a factor of {} on volatility.", tidy(factor))),
        market.rate_floor.map(|floor| format!("No rate falls below {}.", percent(floor))),
    ];
    for index in market.indices() {
        let setting = if index == Series::Equity { P::EquityVolatilityBasis } else { P::PropertyVolatilityBasis };
        let is_local = basis.settings.choice(setting) == Some(VolatilityBasis::Local);
        let source = if is_local {
            "which follow from its own volatility and that of rates"
        } else {
            "from the company's figures"
        };
        let [short, long] = [1.0, 10.0].map(|term| market.implied_volatility(index, term).map(percent));
        sentences.push(short.zip(long).map(|(short, long)| {
            let name = asset_name(Some(index));
            format!(
                "{name} is lognormal, with implied volatilities of {short} at one year and {long} at ten, {source}."
            )
        }));
    }
    let name = |series: Option<Series>| series.map_or("the short rate".into(), |_| asset_name(series).to_lowercase());
    let pairs = market.correlations().into_iter();
    let pairs =
        pairs.map(|(one, other, value)| format!("{} between {} and {}", tidy(value), name(one), name(Some(other))));
    sentences.push(listed(pairs).map(|list| format!("Correlation is taken as {list}.")));
    Some(paragraph(sentences))
}

pub fn options(pack: &Pack) -> String {
    let Some(runs) = &pack.base.simulated else {
        return "This valuation is deterministic. The present value of future profits includes what options and \
                guarantees cost on the forward rates, but their time value is not measured."
            .into();
    };
    let method = format!(
        "The time value of options and guarantees is the present value of future profits on the forward rates, less \
         its mean over {} {}.",
        counted(runs.scenarios.count() as f64, "risk-neutral scenario", "risk-neutral scenarios"),
        pack.setup.source.describe(),
    );
    let dynamic = products(pack, |policy| {
        policy.choice(P::DynamicLapse).is_some_and(|rule: DynamicLapse| rule != DynamicLapse::None)
    });
    let lapses = dynamic.map_or("Lapses do not respond to the market.".into(), |names| {
        format!("Lapses respond to the market for {names}.")
    });
    let actions = "Profit shares and credited rates follow their rules in every scenario, and no other management \
                   action is assumed.";
    paragraph([method, lapses, actions.into()].map(Some))
}
