//! Assets and debt at market value, and the net assets that they leave (practice note, Q15 and Q20).

use crate::basis::assets::{Asset, AssetKind, Backs, GainsIn, Payments};
use crate::basis::{Basis, Parameter as P};
use crate::market::Curve;
use crate::projection::outlook::Moves;
use crate::real::Real;

/// A price that needs a spread outside these is repriced at the nearer one.
const SPREADS: (f64, f64) = (-0.5, 10.0);

/// The `Assets` sheet added up, net of debt.
pub struct Holdings {
    pub book_value: f64,
    /// Unrealised, after tax and any share that policyholders will get.
    pub gains: f64,
    pub gains_in_vif: f64,
}

impl Holdings {
    pub fn of(basis: &Basis, moves: &Moves) -> Option<Self> {
        let after_tax = 1.0 - basis.settings.number(P::TaxRate);
        let is_in_vif = basis.settings.choice(P::UnrealisedGainsIn) == Some(GainsIn::Vif);
        let mut holdings = Self { book_value: 0.0, gains: 0.0, gains_in_vif: 0.0 };
        let mut behind_reserves = 0.0;
        for asset in &basis.assets.as_ref()?.rows {
            let gain = asset.sign() * (market_value(asset, moves) - asset.book_value) * after_tax;
            holdings.book_value += asset.sign() * asset.book_value;
            holdings.gains += gain;
            behind_reserves += if asset.backs == Backs::Reserves { gain } else { 0.0 };
        }
        // Policyholders have their guarantees, so a net loss is the shareholders' alone.
        let shared = basis.settings.optional(P::GainsToPolicyholders).unwrap_or(0.0) * behind_reserves.max(0.0);
        holdings.gains -= shared;
        holdings.gains_in_vif = if is_in_vif { behind_reserves - shared } else { 0.0 };
        Some(holdings)
    }

    pub fn net_assets(&self, own_reserve: f64) -> f64 {
        self.book_value + self.gains - self.gains_in_vif - own_reserve
    }
}

/// After the market has moved.
pub fn market_value(asset: &Asset, moves: &Moves) -> f64 {
    let (before, after) = &moves.curves;
    let factor = match (asset.kind, asset.payments) {
        (AssetKind::Equity | AssetKind::Property, _) => 1.0 + moves.equity,
        (_, None) => 1.0,
        (_, Some(Payments::Duration(term))) => after.discount(term) / before.discount(term),
        (_, Some(Payments::Coupons { face_value, coupon, maturity })) => {
            let [before, after] = [before, after].map(|curve| flows(coupon, maturity, curve));
            let spread = || spread(&before, asset.market_value / face_value);
            (before != after).then(spread).map_or(1.0, |spread| price(&after, spread) / price(&before, spread))
        }
    };
    asset.market_value * factor
}

/// The share of a coupon-paying row's unrealised gain that is left after so many years, if its yield stays as it is.
pub(super) fn gain_left(asset: &Asset, market_value: f64, years: f64) -> f64 {
    let Some(Payments::Coupons { face_value, coupon, maturity }) = asset.payments else { return 1.0 };
    if years >= maturity {
        return 0.0;
    }
    let rate = spread(&flows(coupon, maturity, &Curve::flat(0.0)), market_value / face_value);
    let annuity = |term: f64| if rate.abs() < 1e-9 { term } else { (1.0 - (1.0 + rate).power(-term)) / rate };
    annuity(maturity - years) / annuity(maturity)
}

pub(super) fn shortened(payments: Payments, years: f64) -> Payments {
    match payments {
        Payments::Duration(term) => Payments::Duration((term - years).max(0.0)),
        Payments::Coupons { face_value, coupon, maturity } => {
            Payments::Coupons { face_value, coupon, maturity: (maturity - years).max(0.0) }
        }
    }
}

#[derive(PartialEq)]
struct Flow {
    term: f64,
    /// For a face value of 1.
    amount: f64,
    spot_rate: f64,
}

/// A coupon due on the valuation date has been paid.
fn flows(coupon: f64, maturity: f64, curve: &Curve) -> Vec<Flow> {
    let flow = |back: usize| {
        let term = maturity - back as f64;
        Flow { term, amount: if back == 0 { 1.0 + coupon } else { coupon }, spot_rate: curve.spot(term) }
    };
    (0..(maturity - 1e-9).ceil() as usize).map(flow).collect()
}

fn price(flows: &[Flow], spread: f64) -> f64 {
    flows.iter().map(|flow| flow.amount * (1.0 + flow.spot_rate + spread).power(-flow.term)).sum()
}

/// What must be added to every annual spot rate to give this price, by bisection.
fn spread(flows: &[Flow], target: f64) -> f64 {
    let (mut low, mut high) = SPREADS;
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if price(flows, middle) > target { low = middle } else { high = middle }
    }
    low
}
