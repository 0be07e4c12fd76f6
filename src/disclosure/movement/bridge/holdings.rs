//! What the closing policies hold, and how much of that their holders have paid in or drawn themselves.

use super::returns::Model;
use super::transfers::Transfers;
use super::{Bridge, Business};
use crate::basis::Parameter as P;
use crate::basis::overrides::Override;
use crate::basis::policy::Policy;
use crate::basis::previous::Item::*;
use crate::disclosure::arrivals::{Origin, rows};
use crate::disclosure::movement::actuals::OwnDoing;
use crate::disclosure::movement::balances::{Balance, Gap};
use crate::disclosure::movement::kinds::Kind;
use crate::disclosure::movement::pairs::pairs;
use crate::product::advance::Until;
use crate::projection::advance::Earned;
use crate::projection::deviations::Earning;
use crate::real::Real;

/// By segment.
pub(super) struct Holdings {
    pub balances: Vec<f64>,
    /// Unit funds and index options, before any shift of the market. Only known where there is a `fund_income`.
    pub matched_assets: Vec<f64>,
}

impl Bridge<'_> {
    pub(super) fn holdings(&mut self, kinds: &[Kind], origins: &[Origin]) -> Option<Holdings> {
        let (closing, mut balances) = (self.closing.basis(), vec![0.0; kinds.len()]);
        let is_held = |policy: &Policy| kinds[policy.product].has_accounts() && origins[policy.point].is_in_force();
        for policy in closing.policies().filter(is_held) {
            let row = Balance::of(&policy, policy.product, &kinds[policy.product]);
            balances[policy.product] += row.count * row.amount;
        }
        let mut matched_assets: Vec<f64> =
            kinds.iter().zip(&balances).map(|(kind, sum)| if kind.has_units { *sum } else { 0.0 }).collect();
        let has_options = |at: usize| {
            kinds[at].is_credited
                && (kinds[at].is_indexed || kinds[at].has_units)
                && self.ledger.segments[at].is_given(self.previous, FundIncome)
        };
        let rows: Vec<usize> =
            closing.policies().filter(|policy| has_options(policy.product)).map(|policy| policy.point).collect();
        let products: Vec<usize> = (0..closing.products.len()).filter(|at| has_options(*at)).collect();
        if !rows.is_empty() {
            let unshifted = [P::EquityShift, P::CurveShift].map(|shift| Override::set(shift, 0.0));
            let setup =
                self.derive(self.closing, closing.standing_alone(&rows).with(&unshifted), "for its index options")?;
            let today =
                setup.advance(&Earning::default(), Until { steps: 0, has_received_premiums: false, ..self.until }, &());
            products.into_iter().for_each(|at| matched_assets[at] = today.products[at].matched_assets);
        }
        Some(Holdings { balances, matched_assets })
    }

    /// How the balances of the policies that were in force throughout stand beside those expected on `earning`.
    /// Also gives the period of all the business.
    pub(super) fn older_gaps(
        &self,
        (model, bought): (&Model, &Transfers),
        earning: &Earning,
    ) -> (Vec<Gap>, Vec<Earned>) {
        let (business, opening, kinds) = (model.business, model.unwinding.opening, &model.business.kinds);
        let period = opening.advance(&self.for_opening(earning), self.until, self.progress);
        let earned = self.with_the_rest(&period.products, (model, bought, None), earning);
        let segments = self.ledger.opening_segments();
        let mut expected = Balance::all(opening.basis(), kinds, |product| segments[product]);
        expected
            .iter_mut()
            .zip(&period.points)
            .for_each(|(row, now)| (row.count, row.amount) = (now.in_force, now.balance));
        let existing = self.closing.basis().only(&rows(&business.origins, &[Origin::Existing]));
        let mut pairs = pairs(opening.basis(), &existing, self.previous);
        pairs.iter_mut().zip(&period.points).filter(|pair| pair.1.has_ended).for_each(|pair| *pair.0 = None);
        (Gap::all(&expected, &Balance::all(&existing, kinds, |product| product), &pairs, kinds.len()), earned)
    }

    /// Premiums and withdrawals that were not expected explain the older policies' balances first. This gives what is left
    /// of them for a product's policies that came in the period, from the gap in their own balances. Those that were
    /// bought are asked about before those that were written.
    pub(super) fn paid_in_by_arrivals<'a>(
        &'a self,
        (model, bought): (&'a Model, &'a Transfers),
        earning: &'a Earning,
        origin: Origin,
    ) -> impl FnMut(usize, f64) -> f64 + 'a {
        let (business, mut found) = (model.business, None);
        move |at, gap| {
            let (kind, is_given) = (business.kinds[at], |item| self.ledger.segments[at].is_given(self.previous, item));
            if !kind.has_accounts() || !is_given(Premiums) && !is_given(Withdrawals) {
                return 0.0;
            }
            let (older, earned) = found.get_or_insert_with(|| self.older_gaps((model, bought), earning));
            let own_doing = self.own_doing(earned, business)[at];
            let in_bought = bought.squared.paid_in.get(at).copied().unwrap_or(0.0);
            let in_others = match own_doing.exits {
                _ if older[at].total == 0.0 => in_bought,
                Some(exits) => business.holdings.balances[at] - earned[at].balances - gap + exits,
                None => older[at].paired + older[at].unpaired + in_bought,
            };
            let left = own_doing.paid_in() - in_others;
            // Where the older policies' return is known, what they leave is the others' whatever the market did to those.
            let is_known = older[at].total == 0.0 || kind.has_units && !kind.lacks_fund_return;
            let is_written = |policy: Policy| policy.product == at && business.origins[policy.point] == Origin::Written;
            let is_last = origin == Origin::Written || !self.closing.basis().policies().any(is_written);
            // A small remainder, or a small excess over the gap, is only the growth on flows that did not come evenly.
            let growth = (1.0 + self.growth_of(&earned[at], kind.income()).rate).power(self.until.steps as f64) - 1.0;
            let flows = own_doing.premiums.abs() + own_doing.withdrawals.abs() + own_doing.exits.unwrap_or(0.0).abs();
            let is_clear = is_known
                && is_last
                && (older[at].total == 0.0 || left.abs().min((left - gap).abs()) > flows * growth.abs());
            let most = own_doing.at_most(if is_clear { left } else { gap });
            let paid_in = left.clamp(most.min(0.0), most.max(0.0));
            if paid_in.abs() > 1e-9 * business.holdings.balances[at] { paid_in } else { 0.0 }
        }
    }

    /// By segment.
    pub(super) fn own_doing(&self, earned: &[Earned], business: &Business) -> Vec<OwnDoing> {
        let variances = self.variances(earned);
        (0..earned.len())
            .map(|at| variances.own_doing(at, &self.growth_of(&earned[at], business.kinds[at].income())))
            .collect()
    }
}
