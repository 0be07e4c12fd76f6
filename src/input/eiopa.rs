//! One curve from EIOPA's monthly `Term_Structures` workbook, as it is published.

use std::sync::Arc;

use super::cell::Cell;
use super::curve::quoted;
use super::grid::Grid;
use super::workbook::Workbook;
use super::{Reader, date_text};
use crate::basis::choice::{Answer, Quote};
use crate::basis::curve::{CurveQuotes, Publication, Stated, selection, years_rolled};
use crate::basis::date::Date;
use crate::basis::inputs::Inputs;
use crate::basis::problem::{Fault, Place, Problems, SheetName};
use crate::basis::{Parameter as P, name};

pub const WITHOUT_ADJUSTMENT: &str = "RFR_spot_no_VA";
const WITH_ADJUSTMENT: &str = "RFR_spot_with_VA";
const MENU: &str = "Main_Menu";
const AS_PUBLISHED: &str = "use EIOPA's Term_Structures workbook as it is published";

// Rows and columns count from 0.
const LABELS: u32 = 1;
const COUNTRY: u32 = 1;
const IDENTIFIER: u32 = 2;
const TERMS: u32 = 150;

/// Each begins with its country's code. They are listed because other codes do too: AUT is not Australia.
const CURRENCIES: [&str; 32] = [
    "AUD", "BGN", "BRL", "CAD", "CHF", "CLP", "CNY", "COP", "CZK", "DKK", "GBP", "HKD", "HRK", "HUF", "INR", "ISK",
    "JPY", "KRW", "MXN", "MYR", "NOK", "NZD", "PLN", "RON", "RUB", "SEK", "SGD", "THB", "TRY", "TWD", "USD", "ZAR",
];
/// Other names for a country's code, some of which the workbook has used at times.
const ALIASES: [(&str, &str); 7] = [
    ("UK", "GB"),
    ("Czechia", "CZ"),
    ("Czech Republic", "CZ"),
    ("EU", "EUR"),
    ("LIC", "LI"),
    ("LVL", "LV"),
    ("LTL", "LT"),
];

/// A workbook's sheets, less those of EIOPA's workings whose names a user's table might have too.
pub fn without_workings(mut sheets: Vec<String>) -> Vec<String> {
    if [MENU, WITHOUT_ADJUSTMENT].iter().all(|known| sheets.iter().any(|sheet| sheet == known)) {
        sheets.retain(|sheet| !["Shocks", "VA", "Parameters"].contains(&sheet.as_str()));
    }
    sheets
}

impl Reader<'_> {
    /// `place` is where `path` was named.
    pub(super) fn eiopa_curve(&mut self, path: &str, place: &Place, settings: &Inputs) -> Option<CurveQuotes> {
        let (file, bytes) = self.problems.accept(self.files.named_file(path), || place.clone())?;
        let is_adjusted = settings.choice(P::VolatilityAdjustment) == Some(Answer::Yes);
        let sheet = if is_adjusted { WITH_ADJUSTMENT } else { WITHOUT_ADJUSTMENT };
        let named = |sheet: &str| Arc::new(SheetName { file: file.clone(), sheet: sheet.into() });
        let workbook =
            Workbook::open(bytes).ok().filter(|workbook| workbook.sheet_names().iter().any(|own| own == sheet));
        let lacking = || Fault::new(format!("{file} is not an .xlsx workbook with a sheet \"{sheet}\""), AS_PUBLISHED);
        let mut workbook = self.problems.accept(workbook.ok_or_else(lacking), || place.clone())?;
        let grid = self.problems.accept(workbook.grid(named(sheet)), || place.clone())?;

        let column = Column::chosen(&grid, settings, place, self.problems)?;
        let adjustment = column.row_labelled("VA");
        if is_adjusted && adjustment.is_some_and(|row| column.cell(row).as_number().is_none()) {
            let message = "EIOPA publishes no volatility adjustment for this curve, so its rates have none";
            self.problems.warning(&column.place(adjustment?), message, "set volatility_adjustment to no");
        }
        let first =
            column.row_labelled("1").ok_or_else(|| Fault::new("no row is labelled with the term 1", AS_PUBLISHED));
        let first = self.problems.accept(first, || Place::Sheet(grid.name.clone()))?;
        let rows = first..first + TERMS;
        let point = |(row, term): (u32, u32)| {
            column.check_label(row, &term.to_string(), self.problems)?;
            let rate = self.problems.accept(quoted(Quote::Spot, column.cell(row)), || column.place(row))?;
            Some((f64::from(term), rate))
        };
        let points = rows.clone().zip(1..).map(point).collect::<Option<_>>()?;

        // The title sheet's date comes last, because it can be stale.
        let in_name =
            || name::words(&file).iter().filter(|word| word.len() == 8).find_map(|word| date_text::plain(word));
        let in_menu = || {
            let menu = workbook.start(named(MENU));
            let corner = menu.rows().next()?.get(0);
            corner.date("").ok().or(date_text::both_ways(corner.text())[0])
        };
        let date = column.date().or_else(in_name).or_else(in_menu);
        let publication = Publication {
            date,
            last_liquid: column.stated("LLP", P::LastLiquidPoint, 1.0),
            convergence: column.stated("Convergence", P::ConvergencePoint, 1.0),
            ultimate_rate: column.stated("UFR", P::UltimateForwardRate, 100.0),
            speed: column.stated("alpha", P::ConvergenceSpeed, 1.0),
        };
        let (places, publication) = (rows.map(|row| column.place(row)).collect(), Some(publication.into()));
        let quotes = CurveQuotes { quote: Quote::Spot, points, places, publication, selection: selection(settings) };
        let months = (12.0 * years_rolled(settings, Some(&quotes))).round() as usize;
        check_date(date, months, settings, &column.place(IDENTIFIER), self.problems);
        Some(quotes)
    }
}

/// `rolled` is the months for which `curve_rolled` moves it on.
fn check_date(date: Option<Date>, rolled: usize, settings: &Inputs, place: &Place, problems: &mut Problems) {
    let fits = |date: Date, valued: Date| {
        let end = date.next_day().plus_months(rolled);
        [valued, valued.next_day()].contains(&end) || valued == date.plus_months(rolled)
    };
    match (date, settings.date(P::ValuationDate)) {
        (Some(date), Some(valued)) if !fits(date, valued) => {
            let rolled = if rolled > 0 { format!(" and is rolled on by {rolled} months") } else { String::new() };
            let message = format!("this curve is for {date}{rolled}, but valuation_date is {valued}");
            problems.warning(place, message, "use the workbook for the valuation date");
        }
        (None, Some(_)) if rolled == 0 => {
            let help = "check that it is the valuation date's, and give the file its published name";
            problems.warning(place, "nothing in the workbook or its name gives this curve's date", help);
        }
        _ => {}
    }
}

/// The one spelling of a country's or a currency's code.
fn code(typed: &str) -> String {
    let currency = CURRENCIES.iter().find(|currency| name::same(currency, typed)).map(|currency| &currency[..2]);
    let alias = ALIASES.iter().find(|alias| name::same(alias.0, typed)).map(|alias| alias.1);
    name::fold(currency.or(alias).unwrap_or(typed))
}

#[derive(Clone, Copy)]
struct Column<'a> {
    grid: &'a Grid,
    index: u32,
}

impl<'a> Column<'a> {
    fn chosen(grid: &'a Grid, settings: &Inputs, file: &Place, problems: &mut Problems) -> Option<Self> {
        let Some(chooser) = [P::CurveName, P::Currency].into_iter().find(|&setting| settings.is_given(setting)) else {
            let help = "set curve_name or currency, such as EUR";
            problems.error(file, "nothing says which of EIOPA's curves to read", help);
            return None;
        };
        let typed = settings.text(chooser);
        let identified = grid.rows().filter(|row| row.index() == IDENTIFIER).flat_map(|row| row.cells());
        let columns: Vec<_> = identified.map(|(index, _)| Self { grid, index }).filter(|c| c.index > LABELS).collect();
        let is_named = |column: &&Self| name::same(column.text(COUNTRY), &typed);
        let is_coded = |column: &&Self| column.text(IDENTIFIER).split('_').next().map(code) == Some(code(&typed));
        let found = columns.iter().find(is_named).or_else(|| columns.iter().find(is_coded));
        if columns.is_empty() {
            problems.error(&Place::Sheet(grid.name.clone()), "row 3 names no curves", AS_PUBLISHED);
        } else if found.is_none() {
            let countries: Vec<_> = columns.iter().map(|column| column.text(COUNTRY)).collect();
            let near = name::suggestion(&typed, countries.iter().copied());
            let help = near.unwrap_or_else(|| format!("set curve_name to one of {}", countries.join(", ")));
            problems.error(settings.place(chooser), format!("{} has no curve for \"{typed}\"", grid.name.file), help);
        }
        found.copied()
    }

    fn cell(self, row: u32) -> Cell<'a> {
        self.grid.rows().find(|own| own.index() == row).map_or(Cell::Empty, |row| row.get(self.index))
    }

    fn text(self, row: u32) -> &'a str {
        if let Cell::Text(text) = self.cell(row) { text } else { "" }
    }

    fn place(self, row: u32) -> Place {
        Place::Cell(self.grid.name.clone(), row, self.index)
    }

    /// The first workbooks have `alpha_fit` for `alpha`.
    fn row_labelled(self, label: &str) -> Option<u32> {
        let is_it = |own: &str| own.split('_').next().is_some_and(|own| own.eq_ignore_ascii_case(label));
        let mut rows = self.grid.rows().filter(|row| row.index() > IDENTIFIER);
        rows.find(|row| row.get(LABELS).label("").is_ok_and(|own| is_it(&own))).map(|row| row.index())
    }

    /// A row of rates that has been put in or taken out must not pass.
    fn check_label(self, row: u32, expected: &str, problems: &mut Problems) -> Option<()> {
        let labels = Self { index: LABELS, ..self };
        let is_right = labels.cell(row).label("").is_ok_and(|label| label.eq_ignore_ascii_case(expected));
        let fault = || labels.cell(row).fault(&format!("the label that should be {expected}"), AS_PUBLISHED);
        problems.accept(is_right.then_some(()).ok_or_else(fault), || labels.place(row))
    }

    /// From an identifier such as `EUR_31_12_2025_SWP`. A few have none.
    fn date(self) -> Option<Date> {
        let mut parts = self.text(IDENTIFIER).split('_').skip(1).map_while(|part| part.parse::<u16>().ok());
        let (day, month, year) = (parts.next()?, parts.next()?, parts.next()?);
        Date::new(year.into(), month.into(), day.into())
    }

    fn stated(self, label: &str, parameter: P, units: f64) -> Stated {
        let help = format!("give {}, or clear curve_method to use the published rates as they stand", parameter.name());
        let Some(row) = self.row_labelled(label) else {
            let message = format!("smith_wilson needs a row labelled {label}, and there is none");
            return Err((Place::Sheet(self.grid.name.clone()), Fault::new(message, help)));
        };
        let number = self.cell(row).number(label).and_then(|number| parameter.admit(number / units));
        number.map_err(|fault| (self.place(row), Fault::new(fault.message, help)))
    }
}
