//! Units and periods in headings, titles and remarks, such as `Lapse %`, `Rs lakh` and `monthly rate`. Nothing is scaled
//! until the `Columns` sheet says so: under `%`, a cell of 0.5 may be half of one percent, or a half.

use super::answers;
use super::currencies::Currency;
use super::series::Series;
use crate::basis::choice::Choice;
use crate::basis::problem::{Place, Problems};
use crate::basis::{Parameter, name};
use crate::input::cell::{Cell, shortened};
use crate::input::sheet::{Heading, IGNORE, Sheet};
use crate::input::unit::ColumnUnit;
use crate::input::vocabulary::{Holds, MONTHS_IN_FORCE};

const PHRASES: [&str; 12] = [
    "thousand",
    "million",
    "'000",
    "’000",
    "(000)",
    "per mille",
    "‰",
    "in %",
    "(%)",
    "in percent",
    "(bp",
    "basis points",
];
/// These count only in a few words, since a sentence may use them in passing.
const WORDS: [&str; 8] = ["%", "percent", "pct", "permille", "promille", "bp", "bps", "mio"];
const MOST_WORDS: usize = 8;
/// Beside one of these, a power of ten is a scale.
const SCALED: [&str; 7] = ["per", "x", "q", "qx", "qy", "rate", "mortality"];
/// A whole valuation may be in one of these, and come out right in it, so they only ever get a warning.
const LOCAL_SCALES: &str = "lakh lakhs lac lacs crore crores billion billions bn mln mrd tsd teur tausend millionen milliers miles \
                            milioni migliaia permil promile percentage 千円 万円 億円 千元 万元 萬元 亿元 億元 仟元 百万 百萬 \
                            千分 万分 百分 (千) (万) (萬) (億) (亿) （千） （万） （萬） （億） （亿） 천원 만원 억원 백만 ％";
const PERIODS: &str = "monthly mthly mly pm monatsrate monatsraten qtrly qtly quarterly weekly daily fortnightly semiannual halfyearly monatlich monatliche monatlicher \
                       mensuel mensuelle mensual mensal mensile trimestriel 月次 月払 月率 月額 月度 每月 毎月 월간";
const PERIOD_PHRASES: [&str; 9] =
    ["per month", "a month", "/month", "/ month", "p.m.", "x(12)", "per quarter", "half-yearly", "semi-annual"];
/// In a title over the model points, "monthly" is about the extract unless one of these is there too.
const PERIODIC: &str =
    "rate rates premium premiums expense expenses annuity annuities income pension pensions amount amounts";

const HELP: &str = "give amounts in full and rates as 0.045 or 4.5%, and then reword this; or give each column's in_unit in a Columns sheet, if only as_typed";
const OTHER_HELP: &str = "correct the one that is wrong; a column has one unit for all its rows";
const PERIOD_HELP: &str =
    "give its in_unit in a Columns sheet: monthly_probability, monthly_amount, months or the like, or as_typed";

/// Runs of letters, runs of digits and each other sign, so that `1,000qx` is `1000` and `qx`.
pub(super) fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.replace(['*', '×'], " x ").chars().filter(|c| *c != ',').collect();
    let runs = letters.chunk_by(|a, b| a.is_alphabetic() && b.is_alphabetic() || a.is_numeric() && b.is_numeric());
    runs.filter(|run| run[0].is_alphanumeric() || "%€$£¥".contains(run[0])).map(String::from_iter).collect()
}

fn has_scale(text: &str) -> bool {
    let lower = text.to_lowercase();
    let words = words(&lower);
    let word = |at: usize| words.get(at).map_or("", String::as_str);
    let is_unit = |at: usize| {
        let (before, own, after) = (word(at.wrapping_sub(1)), word(at), word(at + 1));
        let is_power = own.strip_prefix("100").is_some_and(|zeros| zeros.bytes().all(|byte| byte == b'0'));
        // "10%" and "25bp" are values, and "Spot 2025 %" is not.
        let is_value = before.starts_with(char::is_numeric) && lower.contains(&format!("{before}{own}"));
        match own {
            _ if is_power => after != "%" && (SCALED.contains(&before) || SCALED[1..].contains(&after)),
            "000" => after == "s" || !before.starts_with(char::is_numeric),
            _ if words.len() > MOST_WORDS || is_value => false,
            "cent" => before == "per",
            "k" | "m" | "mn" => [before, after].into_iter().any(Currency::is_one),
            _ => WORDS.contains(&own) || Currency::is_multiple(own),
        }
    };
    PHRASES.iter().any(|phrase| lower.contains(phrase)) || (0..words.len()).any(is_unit)
}

pub fn has_any_scale(text: &str) -> bool {
    let lower = text.to_lowercase();
    let is_indian = name::has_word(text, "cr") && name::has_word(text, "rs inr in")
        || lower.contains("₹ cr")
        || lower.contains("(cr)");
    has_scale(text)
        || is_indian
        || lower.contains("per mil")
        || LOCAL_SCALES.split(' ').any(|word| match word.is_ascii() {
            true => name::has_word(text, word),
            false => text.contains(word),
        })
}

fn has_period(text: &str) -> bool {
    name::has_word(text, PERIODS) || PERIOD_PHRASES.iter().any(|phrase| text.to_lowercase().contains(phrase))
}

/// As "Annual lapse rates for monthly premiums" does.
fn starts_as_yearly(text: &str) -> bool {
    name::words(text).first().is_some_and(|first| ["annual", "yearly"].contains(&first.as_str()))
}

fn other_than(text: &str, given: ColumnUnit) -> String {
    format!("\"{}\" speaks of another unit than {}, which the Columns sheet gives", shortened(text), given.name())
}

fn unscaled(text: &str) -> String {
    format!("\"{}\" speaks of a unit, but the numbers are read as they stand", shortened(text))
}

fn of_period(text: &str) -> String {
    format!(
        "\"{}\" speaks of a monthly or other period, but rates are read as yearly and terms as years",
        shortened(text)
    )
}

/// The words around the records, the sheet's name, and remarks in a few words. They may be about something else than
/// the records, so they get a warning.
pub(super) fn check_words(sheet: &Sheet, all: &[Series], holds: Holds, problems: &mut Problems) {
    let given: Vec<ColumnUnit> = sheet.headings.iter().flat_map(|heading| heading.units.clone()).collect();
    let mut check = |text: &str, place: &dyn Fn() -> Place, is_title: bool| {
        let is_periodic = [Holds::Table, Holds::Parameters].contains(&holds) && words(text).len() <= 2
            || holds == Holds::Table
            || name::has_word(text, PERIODIC);
        let (message, help) = match () {
            _ if has_any_scale(text) && answers::lacks_scale(text, all, holds) => (unscaled(text), HELP),
            _ if let Some(unit) = answers::contradicted(text, &given) => (other_than(text, unit), OTHER_HELP),
            _ if is_title
                && is_periodic
                && has_period(text)
                && !starts_as_yearly(text)
                && answers::lacks_period(all, holds) =>
            {
                (of_period(text), PERIOD_HELP)
            }
            _ => return false,
        };
        problems.warning(&place(), message, help);
        true
    };
    sheet.around.iter().for_each(|(place, text)| _ = check(text, &|| place.clone(), true));
    let has_bare =
        || sheet.headings.last().is_some_and(|last| sheet.records().any(|row| is_bare(row.get(last.column))));
    if has_bare() {
        check(&sheet.grid.name.sheet, &|| sheet.place(), holds == Holds::Table);
    }
    let is_of_units = |heading: &&Heading| name::has_word(&heading.text, "unit units scale uom 単位 单位 단위");
    let remarks = sheet.remarks.iter().filter(|it| {
        [Holds::Table, Holds::Parameters].contains(&holds) && !name::same(&it.text, "help") || is_of_units(it)
    });
    for heading in sheet.headings.iter().filter(is_of_units).chain(remarks).filter(|it| !name::same(&it.text, IGNORE)) {
        for row in sheet.records().take(1000) {
            let (cell, place) = (row.get(heading.column), || row.place(heading.column));
            let has_number = || sheet.headings.iter().any(|heading| is_bare(row.get(heading.column)));
            let is_factor = ["unit", "scale"].iter().any(|word| name::same(word, &heading.text))
                && [1e3, 1e4, 1e5, 1e6, 1e7].map(Some).contains(&cell.as_number());
            let text = if is_factor {
                format!("{} per {}", heading.typed, cell.as_number().unwrap_or_default())
            } else {
                cell.text().into()
            };
            if (is_factor || !cell.is_numeric())
                && has_number()
                && words(&text).len() <= 4
                && check(&text, &place, true)
            {
                break;
            }
        }
    }
}

pub(super) fn is_bare(cell: Cell) -> bool {
    cell.as_number().is_some_and(|number| number != 0.0) && !cell.has_own_unit()
}

pub(super) fn check(series: &Series, currency: Option<&Currency>, problems: &mut Problems) {
    let Series { typed, place, units, .. } = series;
    if let Some(unit) = answers::contradicted(typed, units) {
        problems.warning(place, other_than(typed, unit), OTHER_HELP);
    }
    if !answers::gives_scale(units) && has_any_scale(typed) && series.cells().any(|(cell, ..)| is_bare(cell)) {
        let report = if series.is_known && has_scale(typed) { Problems::error } else { Problems::warning };
        report(problems, place, unscaled(typed), HELP);
    }
    let is_below_one = |(cell, ..): (Cell, _, _)| cell.as_number().is_none_or(|number| number.abs() <= 1.0);
    if series.sheet.grid.hides_formats && units.contains(&ColumnUnit::Percent) && series.cells().all(is_below_one) {
        let message = format!(
            "\"{typed}\" is divided by 100, but this kind of workbook does not show whether its cells are percentages already"
        );
        problems.warning(
            place,
            message,
            "if Excel shows them with a % sign, make the in_unit as_typed; or save it as .xlsx",
        );
    }
    let is_in_months = name::has_word(typed, "month months mth mths") && !name::same(series.name, MONTHS_IN_FORCE);
    // A premium is one instalment, of whatever period.
    let is_yearly = series.is_known && !name::same(series.name, Parameter::Premium.name());
    if !answers::gives_period(units) && is_yearly && !typed.contains('=') && (has_period(typed) || is_in_months) {
        problems.warning(place, of_period(typed), PERIOD_HELP);
    }
    if let Some(currency) = currency.filter(|_| series.is_known) {
        problems.accept(currency.admit(typed), || place.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scale_is_told_from_a_value_and_a_name() {
        let scales = "Lapse %|spot%|Spot 2025 %|1000qx|1,000 q(x)|qx*1000|rate per 100,000|lapse_pct|Spread bps|\
                      SA (000s)|SA £000|Amount EURm|Amount kEUR|Amount ($m)|per cent";
        scales.split('|').for_each(|text| assert!(has_scale(text), "{text}"));
        let others = "rate|Year 100|1000|CSO 2000|qx 100%|Up 25bp|qx M|Top 1000 policies|Over 10 000|Premium (EUR)";
        others.split('|').for_each(|text| assert!(!has_scale(text), "{text}"));
    }
}
