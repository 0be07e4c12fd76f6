//! What the company's debt is expected to cost in a period.

use super::assets::{gain_left, market_value};
use crate::basis::assets::{Asset, AssetKind, Payments};
use crate::basis::{Basis, Parameter as P};
use crate::projection::outlook::Moves;
use crate::real::Real;

#[derive(Clone, Copy, Debug, Default)]
pub struct Debt {
    /// What it takes off net assets, and so the assets that it funds, for the share of the period until it is repaid.
    pub borrowed: f64,
    /// Accrued in the period, before tax.
    pub interest: f64,
    /// Whether that comes from coupons alone.
    pub is_interest_known: bool,
    /// After tax, as its market value is drawn to its book value.
    pub gain: f64,
}

impl Debt {
    /// A row with no coupon costs `cost_of_debt`, or else the reference rate.
    pub fn over(basis: &Basis, moves: &Moves, years: f64) -> Self {
        let rows: Vec<&Asset> =
            basis.assets.iter().flat_map(|assets| &assets.rows).filter(|row| row.kind == AssetKind::Debt).collect();
        let rate = basis.settings.optional(P::CostOfDebt).unwrap_or(moves.curves.1.spot(years));
        let mut debt = Self { is_interest_known: !rows.is_empty(), ..Self::default() };
        for row in rows {
            let (value, after_tax) = (market_value(row, moves), basis.after_tax());
            let (owed_for, interest) = match row.payments {
                Some(Payments::Coupons { face_value, coupon, maturity }) => {
                    (maturity.min(years), face_value * coupon * maturity.min(years))
                }
                _ => {
                    debt.is_interest_known = false;
                    (years, value * ((1.0 + rate).power(years) - 1.0))
                }
            };
            debt.borrowed += (row.book_value + (value - row.book_value) * after_tax) * owed_for / years;
            debt.interest += interest;
            debt.gain += (value - value_after(row, value, years)) * after_tax;
        }
        debt
    }
}

/// The market value of a debt that is worth `value` today.
pub(super) fn value_after(debt: &Asset, value: f64, years: f64) -> f64 {
    debt.book_value + (value - debt.book_value) * gain_left(debt, value, years)
}
