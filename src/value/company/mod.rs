//! What belongs to the company and to no product: its assets and debt, and the expenses that no policy bears.

mod assets;
mod debt;
mod expenses;
#[cfg(test)]
mod tests;

pub use assets::{Holdings, market_value};
pub use debt::Debt;

use super::measure::Measure::*;
use super::{Figures, Setup};
use crate::basis::assets::{Asset, AssetKind, Backs, GainsIn};
use crate::basis::inputs::Value;
use crate::basis::problem::Problems;
use crate::basis::{Basis, Parameter as P};
use crate::market::Curve;
use crate::projection::outlook::Moves;
use expenses::Expenses;

pub(super) fn check(basis: &Basis, problems: &mut Problems) {
    let settings = &basis.settings;
    Expenses::check(settings, problems);
    if basis.assets.is_some() && settings.is_given(P::NetAssets) {
        let message = "net_assets is given, and the Assets sheet gives them too";
        problems.error(settings.place(P::NetAssets), message, "clear net_assets, or remove the sheet");
    }
    if let Some(ifrs) = basis.ifrs.as_ref().filter(|_| basis.assets.is_none() && !settings.is_given(P::NetAssets)) {
        problems.warning(&ifrs.place, "there are no net assets to reconcile to", "give net_assets or an Assets sheet");
    }
    let backs_reserves = basis.assets.iter().flat_map(|assets| &assets.rows).any(|row| row.backs == Backs::Reserves);
    for (setting, is_set) in [
        (P::UnrealisedGainsIn, settings.choice(P::UnrealisedGainsIn) == Some(GainsIn::Vif)),
        (P::GainsToPolicyholders, settings.optional(P::GainsToPolicyholders) > Some(0.0)),
    ] {
        if is_set && !backs_reserves {
            let message = format!("{} is not used, because no asset backs reserves", setting.name());
            problems.warning(settings.place(setting), message, "type reserves in the Assets sheet's backs column");
        }
    }
}

/// Turns the products' sum into the company's figures.
pub(super) fn add_to(mut total: Figures, setup: &Setup) -> Figures {
    let (basis, curve) = (setup.basis(), &setup.market.curve);
    let mut net_assets = basis.settings.optional(P::NetAssets).unwrap_or(total[RequiredCapital]);
    if let Some(holdings) = Holdings::of(basis, &Moves::of(basis, curve)) {
        net_assets = holdings.net_assets(total.own_reserve());
        total.set(UnrealisedGains, holdings.gains);
        total.set(UnrealisedGainsInVif, holdings.gains_in_vif);
    }
    let rate = setup.discount_basis.as_ref().map(|basis| basis.rates.risk_discount_rate);
    let expenses = Expenses::of(&basis.settings);
    if expenses.any() {
        let after_tax = 1.0 - basis.settings.number(P::TaxRate);
        total.set(PvCompanyExpenses, after_tax * expenses.value(basis.step(), curve));
        if let Some(rate) = rate {
            total.set(TevPvCompanyExpenses, after_tax * expenses.value(basis.step(), &Curve::flat(rate)));
        }
    }
    total.set(Vif, total[Vif] + total[UnrealisedGainsInVif] - total[PvCompanyExpenses]);
    if let Some(rate) = rate {
        total.set(RiskDiscountRate, rate);
        total.set(TevVif, total[TevVif] + total[UnrealisedGainsInVif] - total[TevPvCompanyExpenses]);
    }
    let free_surplus = net_assets - total[RequiredCapital];
    total.set(NetAssets, net_assets);
    total.set(FreeSurplus, free_surplus);
    total.with_embedded_values(Some(free_surplus))
}

/// The company's expenses before tax, at the start of each of the first steps.
pub fn expenses_paid(basis: &Basis, steps: usize) -> Vec<f64> {
    let expenses = Expenses::of(&basis.settings);
    (0..steps).map(|k| expenses.paid(basis.step(), k)).collect()
}

/// The company's expenses and assets as they will stand after so many months. The `moves` are taken into the market
/// values, so the caller clears the settings that made them. A bond that has matured stays, with a term of zero.
pub fn roll(basis: &mut Basis, moves: &Moves, months: usize) {
    let years = months as f64 / 12.0;
    Expenses::of(&basis.settings).after(years).write(&mut basis.settings);
    for asset in basis.assets.iter_mut().flat_map(|assets| &mut assets.rows) {
        asset.market_value = market_value(asset, moves);
        if asset.kind == AssetKind::Debt {
            asset.market_value = debt::value_after(asset, asset.market_value, years);
        }
        asset.payments = asset.payments.map(|payments| assets::shortened(payments, years));
    }
}

/// Makes the measure `net_assets` come out so: through cash where there is an `Assets` sheet, or else by the setting.
pub fn set_net_assets(basis: &mut Basis, net_assets: f64, own_reserve: f64) {
    // A curve that cannot be built stops the valuation later, with its own error.
    let curve = crate::market::curve_of(basis, &mut Problems::default()).unwrap_or_else(|| Curve::flat(0.0));
    let holdings = Holdings::of(basis, &Moves::of(basis, &curve));
    let Some((assets, holdings)) = basis.assets.as_mut().zip(holdings) else {
        return basis.settings.type_in(P::NetAssets, Value::Number(net_assets));
    };
    let more = net_assets - holdings.net_assets(own_reserve);
    match assets.rows.iter_mut().find(|row| row.kind == AssetKind::Cash && row.backs == Backs::Surplus) {
        Some(cash) => (cash.book_value, cash.market_value) = (cash.book_value + more, cash.market_value + more),
        None => assets.rows.push(Asset {
            name: "Cash".into(),
            kind: AssetKind::Cash,
            backs: Backs::Surplus,
            book_value: more,
            market_value: more,
            payments: None,
            place: assets.place.clone(),
        }),
    }
}
