//! Months in force in place of the issue date, a date of birth in place of the issue age, and a maturity date in place
//! of the term.

use super::cell::Cell;
use super::grid::GridRow;
use super::sheet::Sheet;
use super::vocabulary::{BIRTH, MATURITY, MONTHS_IN_FORCE};
use crate::basis::Parameter;
use crate::basis::choice::{AgeBasis, Choice};
use crate::basis::date::Date;
use crate::basis::inputs::Inputs;
use crate::basis::problem::{Fault, Problems};

/// The columns of one sheet of model points that give issue dates, ages and terms.
pub struct StandIns {
    months: Option<u32>,
    birth: Option<u32>,
    maturity: Option<u32>,
    term: Option<u32>,
    issue_date: Option<u32>,
    issue_age: Option<u32>,
    valuation_date: Option<Date>,
    basis: AgeBasis,
}

impl StandIns {
    pub fn new(sheet: &Sheet, settings: &Inputs) -> Self {
        Self {
            months: sheet.column(MONTHS_IN_FORCE),
            birth: sheet.column(BIRTH),
            maturity: sheet.column(MATURITY),
            term: sheet.column(Parameter::Term.name()),
            issue_date: sheet.column(Parameter::IssueDate.name()),
            issue_age: sheet.column(Parameter::IssueAge.name()),
            valuation_date: settings.date(Parameter::ValuationDate),
            basis: settings.choice(Parameter::AgeBasis).unwrap_or(AgeBasis::Last),
        }
    }

    /// The column that stands in for the parameter in this row, where the parameter's own cell is empty.
    pub fn column_for(&self, parameter: Parameter, row: GridRow) -> Option<u32> {
        let (own, other) = match parameter {
            Parameter::IssueDate => (self.issue_date, self.months),
            Parameter::IssueAge => (self.issue_age, self.birth),
            Parameter::Term => (self.term, self.maturity),
            _ => return None,
        };
        other.filter(|other| row.get(*other) != Cell::Empty && own.is_none_or(|own| row.get(own) == Cell::Empty))
    }

    pub fn describe(&self, parameter: Parameter, sheet: &Sheet, problems: &mut Problems) {
        let message = match parameter {
            Parameter::IssueDate => format!("issue_date is counted back from the valuation date by {MONTHS_IN_FORCE}"),
            Parameter::Term => format!("term is the time from the issue date to {MATURITY}"),
            _ => format!(
                "issue_age is the age at the {} on the issue date, from {BIRTH}; age_basis changes that",
                self.basis.name().replace('_', " ")
            ),
        };
        problems.understood(&sheet.place(), message);
    }

    pub fn date_from(&self, months: Cell) -> Result<Date, Fault> {
        let is_whole = |months: &f64| (0.0..=1200.0).contains(months) && (months - months.round()).abs() < 1e-9;
        let whole = months
            .as_number()
            .filter(is_whole)
            .ok_or_else(|| months.fault(MONTHS_IN_FORCE, "type a whole number from 0 to 1200"))?;
        let undated =
            || Fault::new(format!("{MONTHS_IN_FORCE} has no valuation_date to count back from"), "give it in Settings");
        Ok(issued(self.valuation_date.ok_or_else(undated)?, whole.round() as usize))
    }

    /// `otherwise` is the issue date of the row's product.
    fn issued(&self, row: GridRow, otherwise: Option<Date>) -> Option<Date> {
        match (self.column_for(Parameter::IssueDate, row), self.issue_date.map(|column| row.get(column))) {
            (Some(months), _) => self.date_from(row.get(months)).ok(),
            (None, None | Some(Cell::Empty)) => otherwise,
            (None, Some(cell)) => cell.date("").ok(),
        }
    }

    /// To the nearest month, as cover often ends the day before an anniversary.
    pub fn term_from(&self, maturity: Cell, row: GridRow, otherwise: Option<Date>) -> Result<f64, Fault> {
        let ends = maturity.date(MATURITY)?;
        let issued = self.issued(row, otherwise).ok_or_else(|| {
            Fault::new(format!("{MATURITY} gives no term without an issue date"), "give the policy one")
        })?;
        match (issued.days_until(ends) * 12.0 / 365.25).round() {
            ..1.0 => Err(maturity.fault(MATURITY, format!("that is not after the issue date, {issued}"))),
            months => Parameter::Term.admit(months / 12.0),
        }
    }

    /// Warns of the first row whose term and maturity date disagree.
    pub fn compare_terms(&self, rows: &[GridRow], problems: &mut Problems) {
        let Some((terms, maturities)) = self.term.zip(self.maturity) else { return };
        let mut apart = rows.iter().filter_map(|row| {
            let (given, implied) = (row.get(terms).as_number()?, self.term_from(row.get(maturities), *row, None).ok()?);
            ((given - implied).abs() > 0.1).then(|| (row.place(maturities), given, implied))
        });
        if let Some((place, given, implied)) = apart.next() {
            let more = Some(apart.count())
                .filter(|more| *more > 0)
                .map_or(String::new(), |more| format!("; {more} more rows disagree"));
            let message =
                format!("{MATURITY} is {implied:.1} years after issue, but the term of {given} is used{more}");
            problems.warning(&place, message, "correct one of them, or clear the term");
        }
    }

    pub fn age_from(&self, birth: Cell, row: GridRow, otherwise: Option<Date>) -> Result<f64, Fault> {
        let born = birth.date(BIRTH)?;
        let issued = self
            .issued(row, otherwise)
            .ok_or_else(|| Fault::new(format!("{BIRTH} gives no age without an issue date"), "give the policy one"))?;
        let age = age(born, issued, self.basis)
            .ok_or_else(|| birth.fault(BIRTH, format!("that is after the issue date, {issued}")))?;
        Parameter::IssueAge.admit(age as f64)
    }
}

/// The issue date of a policy that has run for exactly so many months. The end of one month is the start of the next,
/// so 12 months at 31 December is 1 January.
fn issued(valuation_date: Date, months: usize) -> Date {
    let next = valuation_date.next_day();
    let date = if next.day() == 1 && months > 0 { next } else { valuation_date }.moved(-(months as i32));
    // A shorter month may not have the day.
    if date.months_begun_before(valuation_date) > months { date.next_day() } else { date }
}

fn age(born: Date, on: Date, basis: AgeBasis) -> Option<usize> {
    let months = (born <= on).then(|| born.months_begun_before(on.next_day()) - 1)?;
    Some(match basis {
        AgeBasis::Last => months / 12,
        AgeBasis::Nearest => (months + 6) / 12,
        AgeBasis::Next => months / 12 + 1,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn date(year: i32, month: u32, day: u32) -> Date {
        Date::new(year, month, day).unwrap()
    }

    #[test]
    fn a_policy_has_begun_exactly_its_months_in_force_on_every_day_of_a_leap_year() {
        assert_eq!(issued(date(2025, 12, 31), 12), date(2025, 1, 1));
        for day in std::iter::successors(Some(date(2024, 1, 1)), |day| Some(day.next_day())).take(366) {
            for months in 0..50 {
                assert_eq!(issued(day, months).months_begun_before(day), months, "{day}");
            }
        }
    }

    #[test]
    fn an_age_changes_on_the_birthday_or_six_months_before_it() {
        let ages =
            |on| AgeBasis::ALL.iter().map(|basis| age(date(1980, 3, 15), on, *basis).unwrap()).collect::<Vec<_>>();
        assert_eq!(ages(date(2020, 3, 14)), [39, 40, 40]);
        assert_eq!(ages(date(2020, 3, 15)), [40, 40, 41]);
        assert_eq!(ages(date(2020, 9, 14)), [40, 40, 41]);
        assert_eq!(ages(date(2020, 9, 15)), [40, 41, 41]);
        assert_eq!(age(date(1980, 3, 15), date(1980, 3, 14), AgeBasis::Last), None);
    }
}
