//! The valuation that the `previous` setting names, and the figures that were published from it.

use std::path::PathBuf;

use super::archive::Archived;
use super::disk::Location;
use super::overrides::product_named;
use super::{Reader, base_run};
use crate::basis::date::Date;
use crate::basis::inputs::Inputs;
use crate::basis::manifest::MANIFEST;
use crate::basis::previous::{Previous, Published};
use crate::basis::problem::{Fault, Place, Problems};
use crate::basis::time::TimeStep;
use crate::basis::{Basis, Parameter as P, Product, name};

/// The most valuations that may stand behind this one. Each is opened, in search of a circle.
const LONGEST_CHAIN: usize = 400;
const LONGEST_PERIOD_MONTHS: usize = 120;
const PATH_HELP: &str = "give the path of last period's folder, workbook or results, from this valuation's folder";

impl Reader<'_> {
    pub(super) fn previous(&mut self, settings: &Inputs, current: &[Product]) -> Option<Previous> {
        let place = settings.place(P::Previous);
        let typed = settings.text(P::Previous);
        let path = &self.files.valuation;
        let found = locate(path, &typed).and_then(|found| check_chain(path, &found.valuation).map(|()| found));
        let found = self.problems.accept(found, || place.clone());
        let earlier = found.as_ref().and_then(|found| self.earlier(&found.valuation, place));
        let products = earlier.as_ref().map(|earlier| self.pair_products(current, earlier));
        let named = earlier.as_ref().zip(products.as_ref()).map(|(earlier, paired)| {
            let closed = earlier.products.iter().zip(0..).filter(|(_, index)| !paired.contains(&Some(*index)));
            current.iter().chain(closed.map(|closed| closed.0)).cloned().collect::<Vec<Product>>()
        });
        let actuals = self.actuals(named.as_deref()).unwrap_or_default();
        let (earlier, products) = (earlier?, products?);
        let date = earlier.valuation_date()?;
        self.problems.accept(same_currency(settings, &earlier.settings), || place.clone());
        let months = self
            .problems
            .accept(period(date, settings.date(P::ValuationDate)?, settings.choice(P::TimeStep)?), || place.clone())?;
        let published = self.published(&found?.results, date, place);
        Some(Previous { basis: earlier, date, months, products, published, actuals })
    }

    fn earlier(&mut self, path: &Location, place: &Place) -> Option<Basis> {
        let mut own = Problems::default();
        let basis = super::read_alone(path, &mut own);
        if let Some(basis) = basis.as_ref().filter(|basis| !basis.settings.is_given(P::ValuationDate)) {
            own.error(&basis.settings.home, "valuation_date is missing", "add it");
        }
        self.problems.relay(&own, place, "in the previous valuation");
        basis.filter(|_| !own.has_errors())
    }

    fn pair_products(&mut self, current: &[Product], earlier: &Basis) -> Vec<Option<usize>> {
        let find = |typed: &str| earlier.products.iter().position(|old| name::label(&old.name) == name::label(typed));
        let mut paired: Vec<Option<usize>> = Vec::new();
        for product in current {
            let (former, place) = (product.inputs.text(P::PreviousName), product.inputs.place(P::PreviousName));
            let found = if former.is_empty() { find(&product.name) } else { find(&former) };
            if let Some(Err(fault)) = (!former.is_empty()).then(|| product_named(&former, &earlier.products)) {
                self.problems.error(place, format!("in the previous valuation, {}", fault.message), fault.help);
            }
            if let Some(other) = paired.iter().position(|other| found.is_some() && *other == found) {
                let other = &current[other].name;
                let message = format!("\"{}\" and \"{other}\" both continue the same product", product.name);
                self.problems.error(place, message, "give previous_name to one product only, and rename the other");
            }
            paired.push(found);
        }
        paired
    }

    /// Nothing where the valuation has no results of its own date beside it.
    fn published(&mut self, results: &Location, date: Date, place: &Place) -> Vec<Published> {
        // Results of another date, such as this valuation's own, are no input.
        let manifest = results.real().ok().filter(|_| results.is_folder());
        let manifest = manifest.and_then(|_| results.unkept().named(MANIFEST).read().ok());
        let manifest: serde_json::Value =
            manifest.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
        if manifest["valuation_date"] != date.to_string() {
            return Vec::new();
        }
        if manifest["overrides"].as_array().is_some_and(|overrides| !overrides.is_empty()) {
            let message = "the previous valuation's results were run with --set, whose effect shows as a model change";
            self.problems.warning(place, message, "if they are not the published ones, run it again without --set");
        }
        self.problems.accept(base_run::published(results), || place.clone()).unwrap_or_default()
    }
}

pub(super) struct Found {
    pub valuation: Location,
    results: Location,
}

/// `typed` names a valuation with its results beside it, or a results folder with its copy of the valuation.
pub(super) fn locate(from: &Location, typed: &str) -> Result<Found, Fault> {
    let named = from.named(typed);
    named.real().map_err(|error| Fault::new(format!("the previous valuation cannot be opened: {error}"), PATH_HELP))?;
    if !Archived::is_at(&named) {
        return Ok(Found { results: named.named("results"), valuation: named });
    }
    let valuation = Archived::open(named.clone()).and_then(|archived| archived.valuation());
    let valuation =
        valuation.map_err(|fault| Fault::new(format!("in the previous valuation, {}", fault.message), fault.help))?;
    // Without it, a copy of this folder could not be told from a valuation.
    named.named(MANIFEST).read().map_err(|error| Fault::new(format!("{MANIFEST}: {error}"), PATH_HELP))?;
    Ok(Found { valuation, results: named })
}

/// Only last period's valuation must exist: older ones may have been archived.
fn check_chain(path: &Location, earlier: &Location) -> Result<(), Fault> {
    let mut next = earlier.unkept();
    let mut seen: Vec<PathBuf> = path.real().into_iter().collect();
    while let Ok(real) = next.real() {
        if seen.contains(&real) {
            let name = real.file_name().unwrap_or_default().to_string_lossy();
            return Err(Fault::new(format!("previous is circular: it leads back to \"{name}\""), PATH_HELP));
        }
        if seen.len() > LONGEST_CHAIN {
            let message =
                format!("previous leads back through more than {LONGEST_CHAIN} valuations, which is the limit");
            return Err(Fault::new(message, "move the oldest to another folder; only last period's is needed"));
        }
        seen.push(real);
        let typed = Reader::open(&next, &mut Problems::default()).map(|opened| opened.1.text(P::Previous));
        let before = typed.filter(|typed| !typed.is_empty()).and_then(|typed| locate(&next, &typed).ok());
        let Some(before) = before else { break };
        next = before.valuation;
    }
    Ok(())
}

fn same_currency(settings: &Inputs, earlier: &Inputs) -> Result<(), Fault> {
    let [now, then] = [settings, earlier].map(|settings| settings.text(P::Currency));
    if now.is_empty() || then.is_empty() || name::label(&now) == name::label(&then) {
        return Ok(());
    }
    let message = format!("the previous valuation's currency is {then}, and this one's is {now}");
    Err(Fault::new(message, "restate it in this currency, or clear previous"))
}

fn period(from: Date, to: Date, step: TimeStep) -> Result<usize, Fault> {
    let fault = |what: &str, help| Err(Fault::new(format!("the previous valuation is at {from}, {what} {to}"), help));
    if from >= to {
        return fault("which is not earlier than this one's", "name an earlier valuation, or correct a valuation_date");
    }
    // The last day of a month and the first of the next are the same moment.
    let is_at = |months: &usize| {
        let dates = [from.moved(*months as i32), from.plus_months(*months)];
        let is_either_side = |last: Date, first: Date| first.day() == 1 && last.next_day() == first;
        dates.into_iter().any(|date| date == to || is_either_side(date, to) || is_either_side(to, date))
    };
    match (1..=LONGEST_PERIOD_MONTHS).find(is_at) {
        Some(months) if months.is_multiple_of(step.months()) => Ok(months),
        Some(_) => fault("which is not a whole number of steps before", "use a shorter time_step"),
        None => fault("which is not 1 to 120 whole months before", "correct a valuation_date"),
    }
}
