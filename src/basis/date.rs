//! Calendar dates. This is the only module that uses chrono.

use std::fmt;

use chrono::{Datelike, Months, NaiveDate};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(NaiveDate);

impl Date {
    /// `None` for a day that does not exist, or a year too far off to be meant.
    pub fn new(year: i32, month: u32, day: u32) -> Option<Self> {
        NaiveDate::from_ymd_opt(year, month, day).filter(|_| (1900..=2200).contains(&year)).map(Self)
    }

    pub fn year(self) -> i32 {
        self.0.year()
    }

    pub fn month(self) -> u32 {
        self.0.month()
    }

    pub fn day(self) -> u32 {
        self.0.day()
    }

    pub fn next_day(self) -> Self {
        Self(self.0.succ_opt().unwrap_or(NaiveDate::MAX))
    }

    /// The same day of the month, or the month's last day where it is shorter.
    pub fn plus_months(self, months: usize) -> Self {
        Self(self.0.checked_add_months(Months::new(months as u32)).unwrap_or(NaiveDate::MAX))
    }

    /// The date so many months on or back. The end of a month stays the end of a month.
    pub fn moved(self, months: i32) -> Self {
        let by = Months::new(months.unsigned_abs());
        let moved =
            |date: NaiveDate| if months < 0 { date.checked_sub_months(by) } else { date.checked_add_months(by) };
        let next = self.next_day();
        let date = if next.day() == 1 { moved(next.0).and_then(|first| first.pred_opt()) } else { moved(self.0) };
        Self(date.unwrap_or(self.0))
    }

    pub fn days_until(self, later: Self) -> f64 {
        (later.0 - self.0).num_days() as f64
    }

    /// Months since the start of year 0.
    pub fn month_number(self) -> usize {
        self.year() as usize * 12 + self.0.month0() as usize
    }

    /// How many of this date's monthly anniversaries, itself included, fall before `end`.
    pub fn months_begun_before(self, end: Self) -> usize {
        let whole = end.month_number().saturating_sub(self.month_number());
        whole + usize::from(self.plus_months(whole) < end)
    }

    /// As in "31 December 2025".
    pub fn in_words(self) -> String {
        let month = chrono::Month::try_from(self.month() as u8).map_or("", |month| month.name());
        format!("{} {month} {}", self.day(), self.year())
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year(), self.month(), self.day())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_month_that_begins_on_the_end_date_has_not_begun_before_it() {
        let date = |year, month, day| Date::new(year, month, day).unwrap();
        assert_eq!(date(2025, 1, 1).months_begun_before(date(2025, 1, 1)), 0);
        assert_eq!(date(2025, 1, 1).months_begun_before(date(2025, 1, 2)), 1);
        assert_eq!(date(2025, 1, 1).months_begun_before(date(2025, 12, 31)), 12);
        assert_eq!(date(2025, 1, 1).months_begun_before(date(2026, 1, 1)), 12);
        assert_eq!(date(2025, 1, 31).months_begun_before(date(2025, 2, 28)), 1);
        assert_eq!(date(2025, 1, 31).months_begun_before(date(2025, 3, 1)), 2);
    }
}
