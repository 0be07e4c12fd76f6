//! Dates written as text or as a spreadsheet's day numbers.

use calamine::{ExcelDateTime, ExcelDateTimeType};

use crate::basis::date::Date;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// A smaller number is a year or a term, and no day of 1908 or before.
const FIRST_SERIAL: f64 = 3000.0;

/// The three parts of a date, without any time of day after them.
fn parts(text: &str) -> Option<[&str; 3]> {
    let day = match text.find(':') {
        Some(colon) => {
            let (day, time) = text.split_at(text[..colon].rfind([' ', 'T'])?);
            time.chars().all(|c| c.is_ascii_digit() || " T:.Z+-APM".contains(c)).then_some(day)?
        }
        None => text,
    };
    let mut parts = day.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty());
    let three = [parts.next()?, parts.next()?, parts.next()?];
    parts.next().is_none().then_some(three)
}

fn month_named(name: &str) -> Option<u32> {
    let is_it = |month: &&str| name.len() >= 3 && month.get(..name.len()).is_some_and(|m| m.eq_ignore_ascii_case(name));
    MONTHS.iter().position(is_it).map(|index| index as u32 + 1)
}

/// A year of two digits is refused: a birth in 1950 and a maturity in 2050 look alike.
fn date(year: &str, month: Option<u32>, day: &str) -> Option<Date> {
    Date::new(year.parse().ok()?, month?, day.parse().ok()?)
}

/// SAS's `01JAN2024`, with any time after a colon, and `2024年1月1日`.
fn run_together(text: &str) -> Option<Date> {
    if let Some((year, rest)) = text.strip_suffix(['日', '일']).and_then(|rest| rest.split_once(['年', '년'])) {
        let (month, day) = rest.split_once(['月', '월'])?;
        return date(year, month.trim().parse().ok(), day.trim());
    }
    let (day, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).filter(|at| (1..=2).contains(at))?);
    let (month, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic())?);
    let (year, time) = rest.split_once([':', ' ']).unwrap_or((rest, ""));
    time.bytes()
        .all(|byte| byte.is_ascii_digit() || b":.".contains(&byte))
        .then(|| date(year, month_named(month), day))?
}

/// A date that reads only one way: `2025-12-31`, `2025/12/31`, `20251231`, `31 Dec 2025` or `December 31, 2025`.
pub fn plain(text: &str) -> Option<Date> {
    if text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return date(&text[..4], text[4..6].parse().ok(), &text[6..]);
    }
    if let Some(date) = run_together(text) {
        return Some(date);
    }
    let [first, second, third] = parts(text)?;
    if first.len() == 4 && first.starts_with(|c: char| c.is_ascii_digit()) {
        return date(first, second.parse().ok().or(month_named(second)), third);
    }
    date(third, month_named(second), first).or_else(|| date(third, month_named(first), second))
}

/// Text such as `01/02/2025`, read with the day first and with the month first.
pub fn both_ways(text: &str) -> [Option<Date>; 2] {
    let Some([first, second, year]) = parts(text) else { return [None; 2] };
    [date(year, second.parse().ok(), first), date(year, first.parse().ok(), second)]
}

/// A day number with no date format.
pub fn serial(days: f64, is_1904: bool) -> Option<Date> {
    (days >= FIRST_SERIAL).then(|| of_excel(ExcelDateTime::new(days, ExcelDateTimeType::DateTime, is_1904)))?
}

pub fn of_excel(serial: ExcelDateTime) -> Option<Date> {
    let is_day = serial.is_datetime() && (1.0..1e6).contains(&serial.as_f64());
    let (year, month, day, ..) = is_day.then(|| serial.to_ymd_hms_milli())?;
    Date::new(year.into(), month.into(), day.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_plain_form_is_the_same_day() {
        let day = Date::new(2025, 6, 3);
        for text in [
            "2025-06-03",
            "2025/6/3",
            "20250603",
            "2025-06-03T10:30:00Z",
            "3 June 2025",
            "03-JUN-2025",
            "June 3, 2025",
            "03JUN2025",
            "3jun2025:10:30:00",
            "2025年6月3日",
        ] {
            assert_eq!(plain(text), day, "{text}");
        }
        assert_eq!(["03/06/2025", "3 Jun 25", "2025-02-30", "2025-06", "2025-06-03 x"].map(plain), [None; 5]);
        assert_eq!(both_ways("03.06.2025 0:00"), [day, Date::new(2025, 3, 6)]);
        // Excel's own help gives 5 July 2011 as 40729, and as 39267 in the 1904 system.
        assert_eq!([serial(40729.0, false), serial(39267.0, true)], [Date::new(2011, 7, 5); 2]);
        assert_eq!(serial(2025.0, false), None);
    }
}
