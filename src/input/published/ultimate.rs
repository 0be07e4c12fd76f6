//! Which age an ultimate rate belongs to. Most files give the age attained. A few, such as the SOA's 3601 to 3604, keep
//! the printed layout, in which the rate that follows a row's select period stands in the row of that issue age.

use super::reference::{Choices, SelectAges};
use super::soa::{Part, Publication};
use crate::basis::problem::{Problems, Rereading};

/// With a shorter select period, the two readings are too alike to tell apart.
const SHORTEST_PERIOD: u16 = 5;

/// The median over adult issue ages of the rate that follows the last select one, as a multiple of that one.
fn rise(select: &Part, ultimate: &Part, last: u16, years_on: u16) -> Option<f64> {
    let rate = |age: u16| ultimate.rates().find(|found| found.0.0 == age).map(|found| found.1.value);
    let ends = select.rates().filter(|((age, duration), end)| *duration == last && *age >= 30 && end.value > 0.0);
    let mut rises: Vec<f64> = ends.filter_map(|((age, _), end)| Some(rate(age + years_on)? / end.value)).collect();
    rises.sort_by(f64::total_cmp);
    rises.get(rises.len() / 2).copied()
}

/// The ultimate table by attained age, if the file has it by issue age.
pub fn by_attained_age(
    file: &Publication,
    select: &Part,
    ultimate: &Part,
    choices: &Choices,
    problems: &mut Problems,
) -> Option<Part> {
    let last = select.rates().map(|found| found.0.1).max()?;
    let period = last + select.shift(1);
    let ages = |part: &Part| Some((part.rates().next()?.0.0, part.rates().next_back()?.0.0));
    match choices.ultimate_ages {
        Some(SelectAges::Attained) => return None,
        Some(SelectAges::Issue) => {}
        None if period < SHORTEST_PERIOD
            || ages(select) != ages(ultimate)
            || choices.select_ages == Some(SelectAges::Attained) =>
        {
            return None;
        }
        None => {
            // A year of age and the end of selection add up to a half. The select period's years would add far more.
            let (as_issue, as_attained) =
                (rise(select, ultimate, last, 0)?, rise(select, ultimate, last, period).unwrap_or(f64::INFINITY));
            if !(0.95..1.5).contains(&as_issue) || as_attained < 1.6 {
                return None;
            }
            if as_attained < 3.0 {
                let message =
                    "the ultimate rates are read as keyed by issue age, since by attained age they would leap up";
                let help = "check a rate against the printed table, and add #ultimate_by_issue_age or #ultimate_by_attained_age";
                problems.warning(&file.place(), message, help);
            }
            problems.rereadings.insert(Rereading::UltimateAges);
        }
    }
    problems.understood(&file.place(), format!("each ultimate rate belongs to the age {period} years above its row's"));
    let mut moved =
        Part { axes: ultimate.axes.clone(), description: ultimate.description.clone(), ..Part::new(ultimate.origin) };
    moved.cells = ultimate.cells.iter().map(|((age, column), rate)| ((age + period, *column), *rate)).collect();
    Some(moved)
}
