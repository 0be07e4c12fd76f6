//! Where the curve's quotes come from, and the `Curve` sheet: terms, each with a rate or a discount factor.

use super::cell::Cell;
use super::sheet::Sheet;
use super::{CURVE, POINT_OF_SALE_CURVE, Reader, eiopa};
use crate::basis::Parameter as P;
use crate::basis::choice::{Choice, CurveMethod, Quote};
use crate::basis::curve::{CurveQuotes, NELSON_SIEGEL, selection, years_rolled};
use crate::basis::inputs::{Inputs, Value};
use crate::basis::parameter::tidy;
use crate::basis::problem::{Fault, Place};

impl Reader<'_> {
    /// `None` after an error, or where the settings describe the curve and there are no quotes.
    pub(super) fn curve(&mut self, settings: &Inputs) -> Option<CurveQuotes> {
        if let Some(file) = settings.value(P::CurveFile) {
            let Value::Text(path) = file else { return None };
            if let Some(unused) = self.files.grid(CURVE, self.problems) {
                let message = "this sheet is not used, because curve_file is given";
                self.problems.warning(&Place::Sheet(unused.name), message, "remove the sheet, or clear curve_file");
            }
            let quotes = self.eiopa_curve(&path, settings.place(P::CurveFile), settings)?;
            self.check_for_newer(&quotes, settings);
            return Some(quotes);
        }
        let has_parameters = NELSON_SIEGEL.iter().any(|&parameter| settings.is_given(parameter))
            && matches!(settings.choice(P::CurveMethod), Some(CurveMethod::NelsonSiegel) | None);
        let has_sheet = self.files.has(CURVE);
        if !has_sheet && !has_parameters && self.files.has(eiopa::WITHOUT_ADJUSTMENT) {
            return self.eiopa_curve_in_folder(settings);
        }
        for unused in self.files.unread().filter(|name| name.sheet == eiopa::WITHOUT_ADJUSTMENT) {
            let (used, remedy) = match has_parameters {
                true => ("the Nelson-Siegel parameters are given", "name it in curve_file and clear them"),
                false => ("there is a Curve sheet", "delete the Curve sheet"),
            };
            let message = format!("EIOPA's curve is not used, because {used}");
            let help = format!("to use it, {remedy}; if not, move the workbook out of the folder");
            self.problems.warning(&Place::File(unused.file.clone()), message, help);
        }
        for unused in [P::CurveName, P::VolatilityAdjustment].into_iter().filter(|&setting| settings.is_given(setting))
        {
            let message = format!("{} is not used, because the curve is not read from EIOPA's workbook", unused.name());
            self.problems.warning(settings.place(unused), message, "name the workbook in curve_file, or clear this");
        }
        if has_parameters && !has_sheet { None } else { self.curve_sheet(settings) }
    }

    /// Rolling forward leaves unused workbooks behind, so one beside a rolled curve has been put in since.
    fn check_for_newer(&mut self, quotes: &CurveQuotes, settings: &Inputs) {
        let is_read = |file: &str| matches!(quotes.places.first(), Some(Place::Cell(sheet, ..)) if sheet.file == file);
        let others = self.files.unread().filter(|name| name.sheet == eiopa::WITHOUT_ADJUSTMENT && !is_read(&name.file));
        for unused in others.filter(|_| years_rolled(settings, Some(quotes)) > 0.0) {
            let message = "this workbook of EIOPA's is not used, because curve_file still names an earlier period's";
            self.problems.warning(&Place::File(unused.file.clone()), message, "to use it, name it in curve_file");
        }
    }

    fn eiopa_curve_in_folder(&mut self, settings: &Inputs) -> Option<CurveQuotes> {
        let sheets = self.files.unread().filter(|name| name.sheet == eiopa::WITHOUT_ADJUSTMENT);
        let files: Vec<_> = sheets.map(|name| name.file.clone()).collect();
        match &files[..] {
            [] => self.curve_sheet(settings),
            [file] => {
                let place = Place::File(file.clone());
                self.problems.understood(&place, "the curve is read from this workbook");
                self.eiopa_curve(file, &place, settings)
            }
            _ => {
                let message = format!("there are several EIOPA workbooks: {}", files.join(", "));
                self.problems.error(&self.home, message, "name one of them in curve_file");
                None
            }
        }
    }

    fn curve_sheet(&mut self, settings: &Inputs) -> Option<CurveQuotes> {
        let sheet = self.required_sheet(CURVE)?;
        self.quotes(&sheet, settings)
    }

    pub(super) fn point_of_sale_curve(&mut self, settings: &Inputs) -> Option<CurveQuotes> {
        let sheet = self.sheet(POINT_OF_SALE_CURVE)?;
        self.quotes(&sheet, settings)
    }

    fn quotes(&mut self, sheet: &Sheet, settings: &Inputs) -> Option<CurveQuotes> {
        let names: Vec<_> = Quote::ALL.iter().map(|quote| quote.name()).collect();
        sheet.list_unused(&[&["term"], &names[..]].concat(), self.problems);
        let terms = sheet.required("term", self.problems)?;
        let given: Vec<_> = Quote::ALL.iter().filter_map(|quote| Some((*quote, sheet.column(quote.name())?))).collect();
        let [(quote, column)] = given[..] else {
            let message = format!("the curve has {} columns of rates, and needs one", given.len());
            self.problems.error(&sheet.headings[0].place, message, format!("give one of {}", names.join(", ")));
            return None;
        };

        let (mut points, mut is_whole) = (Vec::new(), true);
        for row in sheet.records() {
            let term = self.problems.accept(row.get(terms).term("term"), || row.place(terms));
            let value = self.problems.accept(quoted(quote, row.get(column)), || row.place(column));
            match term.zip(value) {
                Some((0.0, 1.0)) if quote == Quote::DiscountFactor => {}
                Some((0.0, _)) => {
                    self.problems.error(&row.place(terms), "term is 0", "start at the first term above 0")
                }
                Some(point) => points.push((point, row)),
                None => is_whole = false,
            }
        }
        points.sort_by(|one, other| one.0.0.total_cmp(&other.0.0));
        for pair in points.windows(2).filter(|pair| pair[1].0.0 - pair[0].0.0 < 1e-9) {
            let message = format!("this term is also in row {}", pair[0].1.index() + 1);
            self.problems.error(&pair[1].1.place(terms), message, "keep one of them");
            is_whole = false;
        }
        if points.is_empty() && is_whole {
            self.problems.error(
                &sheet.place(),
                "the curve has no points",
                "add a term and its rate; one makes it flat",
            );
            return None;
        }
        let places = points.iter().map(|(_, row)| row.place(column)).collect();
        let points = points.iter().map(|point| point.0).collect();
        is_whole.then(|| CurveQuotes { quote, points, places, publication: None, selection: selection(settings) })
    }
}

pub(super) fn quoted(quote: Quote, cell: Cell) -> Result<f64, Fault> {
    let value = cell.number(quote.name())?;
    let help = match quote {
        Quote::DiscountFactor if value > 0.0 && value <= 5.0 => return Ok(value),
        Quote::DiscountFactor => "type the value today of 1 paid at the term, such as 0.97".into(),
        _ if (-0.1..=0.5).contains(&value) => return Ok(value),
        _ => format!("a rate must be from -10% to 50%; if {value}% is meant, type {value}% or {}", tidy(value / 100.0)),
    };
    Err(cell.fault(quote.name(), help))
}
