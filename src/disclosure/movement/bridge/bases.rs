//! From the opening basis to the closing one, on the closing policies.

use std::sync::Arc;

use super::{Bridge, RISK_CAPITAL, Run, columns};
use crate::basis::choice::BasisChange;
use crate::basis::problem::{Problems, Severity};
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::movement::changes::{Stage, adopt, differing, stage};
use crate::disclosure::movement::ledger::Side;
use crate::disclosure::movement::{Cause, Line};
use crate::value::{Depth, Setup};

const MARKET: &str = "Closing market and economic assumptions";

/// One run of the bridge.
struct Change {
    line: Line,
    name: Option<&'static str>,
    parameters: Vec<P>,
}

/// The changes from one basis to the `closing` one, in the order of their lines. `in_columns` are those that are in the
/// model points.
fn changes(basis: &Basis, closing: &Basis, in_columns: &[P]) -> Vec<Change> {
    let changed = |wanted| {
        let mut changed = differing(basis, closing, wanted);
        changed.extend(in_columns.iter().filter(|parameter| stage(**parameter) == wanted));
        changed.sort();
        changed.dedup();
        changed
    };
    let is_operating = |setting| closing.settings.choice(setting) == Some(BasisChange::Operating);
    // Practice note, Q91 and Q92: the company's own new method is a change of model, and its new rates are assumptions.
    let line = |parameter: P| match stage(parameter) {
        Stage::Assumption => Line::Assumptions,
        Stage::Management => Line::OtherOperating,
        Stage::ReserveBasis if is_operating(P::ReserveBasisChange) && parameter != P::Reserve => Line::Assumptions,
        Stage::ReserveBasis if is_operating(P::ReserveBasisChange) => Line::OtherOperating,
        Stage::CapitalBasis if is_operating(P::CapitalBasisChange) => Line::OtherOperating,
        _ => Line::OtherNonOperating,
    };
    let stages = [Stage::Assumption, Stage::Management, Stage::Tax];
    let mut bases = [changed(Stage::ReserveBasis), changed(Stage::CapitalBasis)].concat();
    bases.sort();
    let singly = |parameter| Change { line: line(parameter), name: None, parameters: vec![parameter] };
    let mut changes: Vec<Change> = stages.into_iter().flat_map(changed).chain(bases).map(singly).collect();
    if basis.risk_capital != closing.risk_capital {
        changes.push(Change { line: Line::Assumptions, name: Some(RISK_CAPITAL), parameters: Vec::new() });
    }
    changes.push(Change { line: Line::Economic, name: Some(MARKET), parameters: changed(Stage::Market) });
    changes.sort_by_key(|change| change.line as usize);
    changes
}

impl Bridge<'_> {
    /// The closing policies that are not new, on the opening assumptions and the market expected. Also gives the
    /// parameters whose columns of the model points have had to be changed for that.
    pub(super) fn with_closing_policies(&mut self, rolled: &Setup, existing: &Basis) -> Option<(Run, Vec<P>)> {
        let Basis { settings, market, risk_capital, .. } = rolled.basis().clone();
        let mut basis = Basis { settings, market, risk_capital, ..existing.clone() };
        for (product, before) in basis.products.iter_mut().zip(&self.previous.products) {
            before.iter().for_each(|before| product.inputs = rolled.basis().products[*before].inputs.clone());
        }
        for product in
            existing.products.iter().zip(&self.previous.products).filter(|pair| pair.1.is_none()).map(|pair| pair.0)
        {
            if existing.points.is_given_for(P::IssueDate, &product.name) {
                let message = format!("product \"{}\" is new, but has policies from before the period", product.name);
                self.problems.warning(&product.place, message, "if it has been renamed, give its previous_name");
            }
        }
        let data = differing(&basis, existing, Stage::Data);
        adopt(&mut basis, existing, &data);
        let mut in_columns = columns::take_back(&mut basis, rolled.basis(), self.previous, self.problems);
        let mut faults = Problems::default();
        let setup = rolled.derive(basis.clone(), &mut faults).or_else(|| {
            let fault = faults.of(Severity::Error).next()?;
            let message = format!(
                "changes of assumption are counted as experience, because on the previous assumptions {}",
                fault.message
            );
            self.problems.warning(
                existing.settings.place(P::Previous),
                message,
                "restate the previous valuation to cover it",
            );
            for stage in [Stage::Assumption, Stage::Management, Stage::ReserveBasis, Stage::CapitalBasis] {
                let changed = differing(&basis, existing, stage);
                adopt(&mut basis, existing, &changed);
            }
            (basis.products, basis.points, in_columns) =
                (existing.products.clone(), existing.points.clone(), Vec::new());
            rolled
                .derive(basis, &mut Problems::default())
                .or_else(|| self.derive(rolled, existing.clone(), "without new business"))
        })?;
        let valued = setup.value(Depth::EmbeddedValue, self.progress);
        Some(((setup, valued), in_columns))
    }

    /// From the opening basis to the closing one. A change that cannot stand alone is booked with the next.
    pub(super) fn change_bases(&mut self, mut run: Run, existing: &Basis, in_columns: &[P]) -> Option<Run> {
        let steps = changes(run.0.basis(), existing, in_columns);
        let (mut basis, mut waiting, count) = (run.0.basis().clone(), Vec::new(), steps.len());
        for (index, Change { line, name, parameters }) in steps.into_iter().enumerate() {
            adopt(&mut basis, existing, &parameters);
            for &parameter in parameters.iter().filter(|parameter| in_columns.contains(parameter)) {
                Arc::make_mut(&mut basis.points).replace(parameter, existing.points.coded(parameter));
            }
            waiting.extend(parameters);
            if name == Some(RISK_CAPITAL) {
                basis.risk_capital.clone_from(&existing.risk_capital);
            }
            // From here on the market is the closing one, and so are the scenarios.
            let from = if matches!(line, Line::Economic | Line::OtherNonOperating) { self.closing } else { &run.0 };
            if line == Line::Economic {
                basis.market = existing.market.clone();
            }
            let setup = match index + 1 == count {
                true => Some(self.derive(from, existing.clone(), "without new business")?),
                false => from.derive(basis.clone(), &mut Problems::default()),
            };
            if let Some(setup) = setup {
                let parameters = std::mem::take(&mut waiting);
                run = self.restate(
                    (line, name.map_or(Cause::Changed(parameters), Cause::Named)),
                    Side::Closing,
                    &run,
                    setup,
                );
            }
        }
        Some(run)
    }
}
