//! The CSV files. Numbers are written in full, so that reading one back gives the same bits.

use std::borrow::Cow;
use std::io::{self, Write};

use rayon::prelude::*;

use crate::basis::guard::{BREAKS, guarded};
use crate::disclosure::Pack;
use crate::disclosure::new_business::NewBusiness;
use crate::projection::deterministic::StepTotal;
use crate::value::Figures;
use crate::value::measure::Measure::*;

const ROWS_IN_A_PIECE: usize = 512;
const PIECES_AT_ONCE: usize = 32;

/// Text that a spreadsheet would take for a formula gets a leading apostrophe, and so does any such part of it.
pub(super) fn text(typed: &str) -> Cow<'_, str> {
    let is_formula = typed.starts_with(['=', '+', '-', '@', '\t', '\r']) && !typed.parse().is_ok_and(f64::is_finite);
    let safe = guarded(typed, &BREAKS);
    if is_formula { format!("'{safe}").into() } else { safe }
}

/// Adds a row to `out`.
fn row(out: &mut Vec<u8>, labels: &[&str], numbers: impl IntoIterator<Item = f64>) -> io::Result<()> {
    fields(out, labels, numbers).map(|()| end_row(out))
}

fn fields(out: &mut Vec<u8>, labels: &[&str], numbers: impl IntoIterator<Item = f64>) -> io::Result<()> {
    labels.iter().for_each(|label| field(out, &text(label)));
    let mut digits = zmij::Buffer::new();
    for number in numbers {
        if !number.is_finite() {
            return Err(io::Error::other(format!("a figure for {} is not a number", labels.join(", "))));
        }
        match number {
            0.0 => out.push(b'0'),
            // Outside this range the quick way has an exponent.
            _ if !(1e-4..1e15).contains(&number.abs()) => write!(out, "{number}")?,
            _ => {
                let digits = digits.format_finite(number);
                out.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
            }
        }
        out.push(b',');
    }
    Ok(())
}

fn field(out: &mut Vec<u8>, text: &str) {
    match text.contains([',', '"', '\r', '\n']) {
        true => out.extend_from_slice(format!("\"{}\"", text.replace('"', "\"\"")).as_bytes()),
        false => out.extend_from_slice(text.as_bytes()),
    }
    out.push(b',');
}

/// In place of the last field's comma.
fn end_row(out: &mut Vec<u8>) {
    out.pop();
    out.push(b'\n');
}

pub(super) struct Rows<'a>(&'a mut dyn Write, Vec<u8>);

impl<'a> Rows<'a> {
    pub fn new<'h>(file: &'a mut dyn Write, headings: impl IntoIterator<Item = &'h str>) -> io::Result<Self> {
        let mut line = Vec::new();
        headings.into_iter().for_each(|heading| field(&mut line, heading));
        end_row(&mut line);
        file.write_all(&line)?;
        Ok(Self(file, line))
    }

    pub fn write(&mut self, labels: &[&str], numbers: impl IntoIterator<Item = f64>) -> io::Result<()> {
        self.1.clear();
        row(&mut self.1, labels, numbers)?;
        self.0.write_all(&self.1)
    }

    /// Draws `count` rows on all threads, and finishes. One batch is written while the next is drawn.
    fn write_many(self, count: usize, row: impl Fn(&mut Vec<u8>, usize) -> io::Result<()> + Sync) -> io::Result<()> {
        let draw = |pieces: &mut [Vec<u8>], start: usize| {
            pieces.par_iter_mut().enumerate().try_for_each(|(piece, out)| {
                out.clear();
                (start + piece * ROWS_IN_A_PIECE..count).take(ROWS_IN_A_PIECE).try_for_each(|index| row(out, index))
            })
        };
        let (mut drawn, mut next) = (vec![Vec::new(); PIECES_AT_ONCE], vec![Vec::new(); PIECES_AT_ONCE]);
        for batch in 0..=count.div_ceil(PIECES_AT_ONCE * ROWS_IN_A_PIECE) {
            let mut outcome = Ok(());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| outcome = draw(&mut next, batch * PIECES_AT_ONCE * ROWS_IN_A_PIECE));
                drawn.iter().try_for_each(|piece| self.0.write_all(piece))
            })?;
            outcome?;
            std::mem::swap(&mut drawn, &mut next);
        }
        self.finish()
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.flush()
    }

    fn figures(&mut self, run: &str, scope: &str, figures: &Figures) -> io::Result<()> {
        for (measure, value) in figures.iter() {
            self.write(&[run, scope, measure.name()], [value])?;
            if let Some(error) = figures.error(measure) {
                self.write(&[run, scope, &format!("{}_standard_error", measure.name())], [error.standard_error])?;
            }
        }
        Ok(())
    }
}

pub fn results(pack: &Pack, file: &mut dyn Write) -> io::Result<()> {
    let mut rows = Rows::new(file, ["run", "scope", "measure", "value"])?;
    let mut runs = vec![("base", &pack.base.total, &pack.base.products)];
    runs.extend(pack.gross.iter().map(|gross| ("gross_of_reinsurance", &gross.total, &gross.products)));
    for sensitivity in &pack.sensitivities {
        let outcome = sensitivity.outcome.iter().map(|outcome| &outcome.figures);
        runs.extend(outcome.map(|figures| (sensitivity.name.as_str(), &figures.total, &figures.products)));
    }
    for (run, total, products) in runs {
        rows.figures(run, "total", total)?;
        pack.product_names().zip(products).try_for_each(|(product, figures)| rows.figures(run, product, figures))?;
    }
    rows.0.flush()
}

pub fn model_points(pack: &Pack, file: &mut dyn Write) -> io::Result<()> {
    let first = pack.base.point(0);
    let (points, measures) = (&pack.setup.basis().points, first.iter().map(|figure| figure.0).collect::<Vec<_>>());
    let (names, products) = (pack.product_names().collect::<Vec<_>>(), pack.setup.portfolio.products());
    // The product comes last, as readers may count on the places of the other columns.
    let headings = ["policy_id"].into_iter().chain(measures.iter().map(|measure| measure.name())).chain(["product"]);
    Rows::new(file, headings)?.write_many(points.len(), |out, point| {
        let figures = pack.base.point(point);
        fields(out, &[&points.ids[point]], measures.iter().map(|measure| figures[*measure]))?;
        row(out, &[names[products[point]]], [])
    })
}

pub fn new_business(new: &NewBusiness, file: &mut dyn Write) -> io::Result<()> {
    let (setup, of_point) = (new.sold().0, new.by_point());
    let (basis, products) = (setup.basis(), setup.portfolio.products());
    let mut measures = vec![Policies, Vnb, VnbPvfp, VnbTvog, VnbFrictionalCost, VnbCrnhr, Ape, Pvnbp];
    measures.extend(new.at_sale.total.get(TevVnb).map(|_| TevVnb));
    let headings = ["policy_id", "product"].into_iter().chain(measures.iter().map(|measure| measure.name()));
    Rows::new(file, headings)?.write_many(products.len(), |out, point| {
        let (figures, product) = (of_point(point), &basis.products[products[point]].name);
        row(out, &[&basis.points.ids[point], product], measures.iter().map(|measure| figures[*measure]))
    })
}

type Flow = (&'static str, fn(&StepTotal) -> f64);

const FLOWS: &[Flow] = &[
    ("in_force", |step| step.flows.in_force),
    ("deaths", |step| step.flows.deaths),
    ("lapses", |step| step.flows.lapses),
    ("maturities", |step| step.flows.maturities),
    ("premiums", |step| step.flows.premiums),
    ("expenses", |step| step.flows.expenses),
    ("commissions", |step| step.flows.commissions),
    ("death_claims", |step| step.flows.death_claims),
    ("surrender_claims", |step| step.flows.surrender_claims),
    ("maturity_claims", |step| step.flows.maturity_claims),
    ("annuity_payments", |step| step.flows.income_at_start + step.flows.income_at_end),
    ("withdrawals", |step| step.flows.withdrawals),
    ("guarantee_claims", |step| {
        step.flows.guarantee_at_start + step.flows.guarantee_on_exit + step.flows.guarantee_at_end
    }),
    ("rider_fees", |step| step.flows.rider_fees),
    ("reinsurance_premiums", |step| step.flows.reinsurance_premiums),
    ("reinsurance_recoveries", |step| step.flows.reinsurance_recoveries),
    ("investment_income", |step| step.earnings.investment_income),
    ("reserve_increase", |step| step.earnings.reserve_increase),
    ("profit", |step| step.earnings.profit),
    ("expense_profit", |step| step.flows.expense_profit),
    ("mortality_profit", |step| step.flows.mortality_profit),
    ("investment_profit", |step| step.flows.investment_profit),
    ("surrender_profit", |step| step.flows.surrender_profit),
    ("reserve_profit", |step| step.flows.reserve_profit),
    ("closing_accounts", |step| step.flows.accounts),
    ("closing_reserve", |step| step.flows.reserve),
    ("capital", |step| step.flows.capital),
];

pub fn cashflows(pack: &Pack, file: &mut dyn Write) -> io::Result<()> {
    let mut rows = Rows::new(file, ["product", "step", "end_date"].into_iter().chain(FLOWS.iter().map(|flow| flow.0)))?;
    let basis = pack.setup.basis();
    for (index, product) in pack.product_names().enumerate() {
        let steps = &pack.base.steps[index];
        for (number, step) in steps
            .iter()
            .enumerate()
            .skip(usize::from(steps[0].flows.in_force == 0.0 && steps[0].flows.income_at_end == 0.0))
        {
            let end =
                basis.valuation_date().map(|date| date.moved((number * basis.step().months()) as i32).to_string());
            rows.write(
                &[product, &number.to_string(), &end.unwrap_or_default()],
                FLOWS.iter().map(|flow| flow.1(step)),
            )?;
        }
    }
    rows.0.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_reads_back_with_its_text_and_the_same_bits_and_has_no_exponent() {
        let sizes = (-30..30).map(|power| libm::pow(10.0, power.into()));
        let numbers: Vec<f64> = sizes.flat_map(|size| [size, -size / 3.0, size.next_down()]).chain([0.0]).collect();
        let (labels, mut out) = (["a,b", "say \"no\"", "two\nlines", ""], Vec::new());
        row(&mut out, &labels, numbers.iter().copied()).unwrap();
        let read = csv::Reader::from_reader(&out[..]).headers().unwrap().clone();
        assert!(read.iter().take(4).eq(labels));
        assert!(read.iter().skip(4).all(|field| !field.contains('e') && !field.ends_with(".0")));
        assert_eq!(read.iter().skip(4).map(|field| field.parse().unwrap()).collect::<Vec<f64>>(), numbers);
    }
}
