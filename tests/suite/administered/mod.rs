//! The movement of a company that is run apart from the program. It draws what each policy does, moves the market, keeps
//! its own books and writes its own closing files, so that nothing here rests on `roll-forward`.

mod extract;
mod policy;
mod year;

use extract::Style;
use year::{CAUSES, Cause, Year};

use crate::movement::{line, movement};

const EXACT: f64 = 0.01;

/// How far a line may be from the worked one. The files do not say everything that the company did, and the lines that
/// they leave in doubt can only take from one another, since all the others are exact.
fn allowed(year: &Year, causes: &[Cause], name: &str) -> f64 {
    if !["experience_variances", "economic_variances", "closing_adjustments"].contains(&name) {
        return EXACT;
    }
    let books = || year.books.iter().map(|own| own.1);
    // They do not say in which quarter a claim fell. That is worth a return on it for a time whose standard deviation is
    // 0.28 of a year, and three of those are allowed.
    let squares = books().map(|own| (own.death_claims + own.surrender_claims + own.withdrawals).powi(2));
    let timing = if year.steps == 1 { 0.0 } else { 3.0 * 0.28 * year.market.cash * squares.sum::<f64>().sqrt() };
    // Nor how a product's withdrawals were shared between new and older policies. The accounts show that, but for a
    // charge of about 1% on them, of which about 1% is the insurer's value.
    let is_shared = causes.len() > 2 && [Cause::Sales, Cause::Withdrawals].iter().all(|cause| causes.contains(cause));
    EXACT + timing + if is_shared { 1e-4 * books().map(|own| own.withdrawals).sum::<f64>() } else { 0.0 }
}

/// What is wrong with the movement that the program shows.
fn faults(causes: &[Cause], steps: i32, style: Style) -> Vec<String> {
    let year = Year::new(causes, steps);
    let [opening, closing] = extract::valuations(&year, style);
    let results = movement(&opening, &closing);
    let fault = |(name, expected): (&str, f64)| {
        let (found, allowed) = (line(&results, name), allowed(&year, causes, name));
        ((found - expected).abs() > allowed).then(|| {
            format!("{causes:?} {steps} {style:?}: {name} is {found:.2}, not within {allowed:.2} of {expected:.2}")
        })
    };
    year.movement(style.has_returns).into_iter().filter_map(fault).collect()
}

const STYLES: [Style; 4] = [
    Style { is_regrouped: false, has_returns: true },
    Style { is_regrouped: true, has_returns: false },
    Style { is_regrouped: false, has_returns: false },
    Style { is_regrouped: true, has_returns: true },
];

#[track_caller]
fn assert_none(faults: impl Iterator<Item = String>) {
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_cause_moves_its_own_line_of_the_worked_movement_and_no_other() {
    for (cause, own) in CAUSES {
        let [without, with] = [&[][..], &[cause]].map(|causes| Year::new(causes, 1).movement(true));
        for ((name, without), (_, with)) in without.into_iter().zip(with).filter(|line| line.0.0 != "closing_mcev") {
            // The year's luck is worth something else in another market, and new policies have luck of their own.
            let change = (with - without).abs();
            match name {
                _ if name == own => assert!(change > 500.0, "{cause:?} moves {name} by only {change}"),
                "experience_variances" => {}
                _ => assert!(change < EXACT, "{cause:?} moves {name} by {change}"),
            }
        }
    }
}

#[test]
fn each_cause_alone_lands_in_its_own_line() {
    let cases = CAUSES.iter().map(|cause| vec![cause.0]).chain([Vec::new()]);
    assert_none(cases.flat_map(|causes| {
        [1, 4]
            .into_iter()
            .flat_map(|steps| STYLES.map(|style| faults(&causes, steps, style)))
            .flatten()
            .collect::<Vec<_>>()
    }));
}

/// Each pair is tried seriatim and regrouped, one of them with the income alone.
fn pairs(steps: i32) -> impl Iterator<Item = String> {
    let pairs = (0..CAUSES.len()).flat_map(|one| (0..one).map(move |other| [CAUSES[other].0, CAUSES[one].0]));
    let styles = STYLES.chunks(2).cycle();
    pairs
        .zip(styles)
        .flat_map(move |(causes, styles)| styles.iter().flat_map(move |style| faults(&causes, steps, *style)))
}

#[test]
fn each_pair_of_causes_lands_in_its_own_lines_with_annual_steps() {
    assert_none(pairs(1));
}

#[test]
fn each_pair_of_causes_lands_in_its_own_lines_with_quarterly_steps() {
    assert_none(pairs(4));
}

#[test]
fn all_the_causes_at_once_land_in_their_own_lines() {
    let causes = CAUSES.map(|cause| cause.0);
    assert_none([1, 4].into_iter().flat_map(|steps| STYLES.map(|style| faults(&causes, steps, style))).flatten());
}
