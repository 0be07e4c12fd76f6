//! The capital behind the cost of non-hedgeable risks, and the confidence level that it stands for.

use super::{amount, listed, percent};
use crate::basis::Parameter as P;
use crate::basis::choice::{Choice, RiskDriver};
use crate::basis::inputs::Inputs;
use crate::basis::parameter::Blank;
use crate::disclosure::Pack;
use crate::report::pack::labels;
use crate::value::measure::Measure;

/// Their defaults are those of the life module of Solvency II's standard formula.
const STANDARD: [P; 12] = [
    P::MortalityShock,
    P::LongevityShock,
    P::LapseShock,
    P::LapseFallLimit,
    P::ExpenseShock,
    P::InflationShock,
    P::MortalityLongevity,
    P::MortalityLapse,
    P::MortalityExpense,
    P::LongevityLapse,
    P::LongevityExpense,
    P::LapseExpense,
];
/// Guidance 9.4.
const ASKED: &str = "The MCEV Principles ask for this cost as a charge on capital at 99.5% confidence over one year.";

pub fn non_hedgeable_risks(pack: &Pack) -> String {
    let (settings, risk, basis) = (&pack.setup.basis().settings, &pack.base.risk, &pack.setup.risk_basis);
    let rate = |parameter| percent(settings.number(parameter));
    let charge = format!(
        "The cost is a charge of {} a year on capital for non-hedgeable risks, which is {} at the valuation date.",
        rate(P::CostOfCapital),
        amount(pack, risk.capital),
    );
    if basis.is_given_by_year() {
        return format!(
            "{charge} The company gives that capital for each future year. {ASKED} Whether it is at that level is the \
             company's to justify."
        );
    }
    let shocks = format!(
        "That capital combines, with correlations, the rises in the {} liability from mortality {} higher, mortality \
         {} lower, lapses {} {}, and maintenance expenses {} higher with {} added to their inflation.",
        if basis.on_scenarios && pack.base.simulated.is_some() { "stochastic" } else { "deterministic" },
        rate(P::MortalityShock),
        rate(P::LongevityShock),
        rate(P::LapseShock),
        if risk.is_lapse_up {
            "higher".into()
        } else {
            format!("lower but by at most {} of the policies a year", rate(P::LapseFallLimit))
        },
        rate(P::ExpenseShock),
        rate(P::InflationShock),
    );
    let operational = if risk.operational > 0.0 {
        format!("It includes {} for operational risk, without diversification.", amount(pack, risk.operational))
    } else {
        "It includes nothing for operational risk.".into()
    };
    format!("{charge} {shocks} {operational} {} {}", run_off(pack), confidence(settings))
}

fn run_off(pack: &Pack) -> String {
    let products = || pack.product_names().zip(&pack.base.products).zip(&pack.base.risk.costs);
    let users = |driver: RiskDriver| {
        let own =
            products().filter(|((_, figures), cost)| cost.driver == driver && figures[Measure::RiskCapital] > 0.0);
        listed(own.map(|((name, _), _)| name.to_string()))
    };
    let in_words = |driver: RiskDriver| match driver {
        RiskDriver::Claims => "value of future claims",
        RiskDriver::Reserves => "statutory reserve",
        RiskDriver::Premiums => "value of future premiums",
        RiskDriver::SumAtRisk => "sum at risk",
        RiskDriver::Policies => "number of policies",
    };
    let used: Vec<_> = RiskDriver::ALL.iter().filter_map(|driver| Some((in_words(*driver), users(*driver)?))).collect();
    match &used[..] {
        [] => "Each product's share runs off with its own business.".into(),
        [(driver, _)] => format!("Each product's share runs off with its own {driver}."),
        _ => {
            let each: Vec<_> = used.iter().map(|(driver, names)| format!("the {driver} for {names}")).collect();
            format!("Each product's share runs off with its own business: {}.", each.join("; "))
        }
    }
}

fn confidence(settings: &Inputs) -> String {
    let is_changed = |setting: &P| setting.spec().blank != Blank::Is(settings.number(*setting));
    let standard = "those of Solvency II's standard formula for life risks, which is set at that level";
    let source = match listed(STANDARD.into_iter().filter(is_changed).map(labels::in_sentence)) {
        None => format!(
            "The shocks and correlations are {standard}. The level has not been tested against this company's own risks."
        ),
        Some(changed) => format!(
            "The default shocks and correlations are {standard}. The company has changed the {changed}, so the level \
             of this capital is its own to justify."
        ),
    };
    format!("{ASKED} {source} That formula's other shocks, such as mass lapse and catastrophe, are left out.")
}
