//! A select table as `issue_age,policy_year,rate`, continued with its ultimate rates to the last age.

use std::collections::BTreeMap;

use super::Content;
use super::listing::{self, Field, Refusal};
use super::reference::SelectAges;
use super::soa::{AS_PUBLISHED, Part, Publication, Rate, record};
use crate::basis::problem::{Problems, Rereading};

/// It bounds the rows that continuing can make.
const OLDEST: u16 = 200;

/// The rows, and an account of them.
pub fn rows(
    file: &Publication,
    (select, ultimate): (&Part, Option<&Part>),
    ages: Option<SelectAges>,
    adds_older_ages: bool,
    problems: &mut Problems,
) -> Result<(Vec<Vec<Field>>, String), Refusal> {
    let shift = select.shift(1);
    let cells: Vec<_> = select.rates().map(|((age, duration), rate)| (age, duration + shift, rate)).collect();
    let ultimate: BTreeMap<_, _> =
        ultimate.iter().flat_map(|part| part.rates()).map(|(keys, rate)| (keys.0, rate)).collect();
    let extents =
        cells.iter().map(|cell| (cell.0.max(cell.1), &cell.2)).chain(ultimate.iter().map(|(age, rate)| (*age, rate)));
    if let Some((key, rate)) = extents.into_iter().find(|extent| extent.0 > OLDEST) {
        let message = format!("an age or duration is {key}, and the most is {OLDEST}");
        return Err(Refusal::new(listing::place(&file.source, rate.origin), message, AS_PUBLISHED));
    }
    let period = cells.iter().map(|cell| cell.1).max().unwrap_or(0);
    let is_mortality = Content::of(&file.content) == Content::Mortality;
    if ages.is_none() && is_mortality && period > 1 && may_be_by_attained_age(file, &cells, period, &ultimate) {
        problems.warning(
            &file.place(),
            "the select rows are read as issue ages, but may be attained ages, as those of AM92 are",
            "check a rate against the printed table, and add #issue_age or #attained_age after the file's name",
        );
    }

    let is_attained = ages == Some(SelectAges::Attained);
    let mut lives: BTreeMap<u16, BTreeMap<u16, Rate>> = BTreeMap::new();
    for &(age, year, rate) in &cells {
        if let Some(issue_age) = if is_attained { (age + 1).checked_sub(year) } else { Some(age) } {
            lives.entry(issue_age).or_default().insert(year, rate);
        }
    }
    // The later cells of the first rows belong to lives selected before the table starts.
    lives.retain(|_, years| !is_attained || years.contains_key(&1));
    let (Some(&first), Some(&last)) = (lives.keys().next(), lives.keys().next_back()) else {
        return Err(Refusal::new(file.place(), "the select table has no rates for policy year 1", AS_PUBLISHED));
    };
    let keyed_by = if is_attained { "attained age" } else { "issue age" };
    let mut account =
        format!("select rows by {keyed_by}, for issue ages {first} to {last} and policy years up to {period}");

    // Selection wears off, so a factor is 1 after the select period, whether or not the file says so at every age.
    if Content::of(&file.content) == Content::Selection && ultimate.values().all(|rate| rate.value == 1.0) {
        for years in lives.values_mut() {
            years.extend(years.last_key_value().map(|(year, rate)| (year + 1, Rate { value: 1.0, ..*rate })));
        }
        problems.rereadings.extend(ultimate.is_empty().then_some(Rereading::SelectionFactors));
        return Ok((records(select, &lives), account + ", and then a factor of 1"));
    }
    let mut ends_early = None;
    for (&issue_age, years) in &mut lives {
        let next_age = issue_age + years.keys().next_back().unwrap_or(&0);
        for (age, rate) in ultimate.range(next_age..) {
            let year = age - issue_age + 1;
            if !years.contains_key(&(year - 1)) {
                let message =
                    format!("issue age {issue_age} needs an ultimate rate at age {}, and there is none", age - 1);
                return Err(Refusal::new(listing::place(&file.source, rate.origin), message, AS_PUBLISHED));
            }
            ends_early = ends_early.or((year <= period).then_some(issue_age));
            years.insert(year, *rate);
        }
    }
    match ultimate.keys().next_back() {
        Some(oldest) => account += &format!(", then ultimate rates to age {oldest}"),
        None => account += ", with no ultimate rates",
    }
    if let Some(issue_age) = ends_early {
        account +=
            &format!("; where a row's select rates stop early, first at issue age {issue_age}, ultimate ones follow");
    }
    // A look-up would otherwise give them the rates of the last issue age, which are those of a younger life.
    if adds_older_ages && ultimate.contains_key(&(last + 1)) {
        for (&issue_age, _) in ultimate.range(last + 1..) {
            lives.insert(
                issue_age,
                ultimate.range(issue_age..).map(|(age, rate)| (age - issue_age + 1, *rate)).collect(),
            );
        }
        account += &format!("; issue ages above {last} take ultimate rates throughout");
    }

    Ok((records(select, &lives), account))
}

fn records(select: &Part, lives: &BTreeMap<u16, BTreeMap<u16, Rate>>) -> Vec<Vec<Field>> {
    let headings = ["issue_age", "policy_year", "rate"].map(|heading| Field::text(heading, select.origin));
    let records = lives.iter().flat_map(|(age, years)| years.iter().map(|(year, rate)| record([*age, *year], *rate)));
    std::iter::once(headings.into()).chain(records).collect()
}

/// The CMI keys some of its tables each way. Elsewhere the sign is that no adult's row rises above the ultimate rate
/// at the row's own age, as a row that follows one life soon does.
fn may_be_by_attained_age(
    file: &Publication,
    cells: &[(u16, u16, Rate)],
    period: u16,
    ultimate: &BTreeMap<u16, Rate>,
) -> bool {
    let ends = cells.iter().filter(|(age, year, _)| *year == period && *age >= 40);
    let mut is_below = ends.filter_map(|(age, _, rate)| Some(rate.value <= ultimate.get(age)?.value)).peekable();
    file.provider.contains("Continuous Mortality") || is_below.peek().is_some() && is_below.all(|is_below| is_below)
}
