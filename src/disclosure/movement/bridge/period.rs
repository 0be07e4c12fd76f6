//! The middle of the bridge: the period in its actual market, and then the closing policies in place of those expected.

use super::opening::Unwinding;
use super::purchases::Bought;
use super::returns::Model;
use super::sales::Sold;
use super::transfers::{Carried, as_if_kept};
use super::{Bridge, Business, Period, doubts};
use crate::basis::previous::{Actual, Item};
use crate::disclosure::arrivals::{Origin, origins, rows};
use crate::disclosure::movement::kinds::Kind;
use crate::disclosure::movement::ledger::Side;
use crate::disclosure::new_business::{NewBusiness, acquisition};
use crate::disclosure::roll::{Rolled, expected_returns};
use crate::projection::advance::Earned;
use crate::value::{Setup, Valued};

/// Each part of the business at the end of the period, if its policyholders had done as expected.
pub(super) struct InMarket {
    rolled: Rolled,
    written: Option<Sold>,
    bought: Option<Bought>,
    sold: Carried,
    /// The same business on the returns that were expected.
    sold_as_expected: Carried,
    selling_without_sales: f64,
}

impl Bridge<'_> {
    pub(super) fn business(&mut self, opening: &Setup, is_new_valued: bool) -> Option<Business> {
        let (basis, kinds) = (self.closing.basis(), Kind::all(&self.ledger, [opening, self.closing], self.previous));
        let mut origins = origins(basis);
        // A warning has said why new business could not be valued.
        origins
            .iter_mut()
            .filter(|origin| **origin == Origin::Written && !is_new_valued)
            .for_each(|origin| *origin = Origin::Existing);
        doubts::warn(basis, self.previous, &origins, self.problems);
        Some(Business { holdings: self.holdings(&kinds, &origins)?, origins, kinds })
    }

    pub(super) fn in_actual_market(
        &mut self,
        unwinding: Unwinding,
        business: &Business,
        new: Option<&NewBusiness>,
    ) -> Option<InMarket> {
        let sales = match new {
            Some(new) => Some(self.sales(new, &business.kinds, unwinding.opening)?),
            None => None,
        };
        let mut bought = self.bought(&rows(&business.origins, &[Origin::Bought]), unwinding.opening)?;
        let mut sold = self.sold(&rows(&business.origins, &[Origin::Sold]), unwinding.opening)?;
        let model = Model { unwinding: &unwinding, business, sales: sales.as_ref(), sold: &sold };
        let (earning, since_sale, uneven) = self.actual_returns(&model, &mut bought)?;
        sold.squared.extra_returns = uneven;

        let written = match sales.zip(since_sale) {
            Some((sales, since)) => Some(self.value_since_sale(sales, since)?),
            None => None,
        };
        let expected = expected_returns(unwinding.opening.basis()).into();
        let bought = match bought.is_empty() {
            true => None,
            false => Some(self.value_bought(&bought, [&expected, &earning], &business.kinds)?),
        };
        let is_among_expenses = |row: &Actual| {
            self.previous.rows(Item::Expenses).any(|all| row.product.as_ref().is_none_or(|product| all.covers(product)))
        };
        let unborne = acquisition::unborne(self.closing.basis(), new.map(|new| new.setup.basis()));
        let selling_without_sales =
            unborne.into_iter().filter(|row| !is_among_expenses(row)).map(|row| row.amount).sum();
        let rolled = self.roll_at_actual_returns(unwinding, self.for_opening(&earning))?;
        let (sold, sold_as_expected) = (sold.carry(&earning), sold.carry_on(&expected));
        Some(InMarket { rolled, written, bought, sold, sold_as_expected, selling_without_sales })
    }

    /// Also gives the closing policies that were in force throughout, on the closing basis.
    pub(super) fn with_closing_business(&mut self, market: InMarket, business: &Business) -> Option<(Period, Valued)> {
        let InMarket { rolled, written, bought, sold, sold_as_expected, selling_without_sales } = market;
        let older = rows(&business.origins, &[Origin::Existing, Origin::Sold]);
        let as_kept = as_if_kept(self.closing.basis(), &older, &sold);
        let mut since_sold = self.ledger.by_segment(Side::Closing, &sold.earned);
        let mut kept_earned = self.ledger.by_segment(Side::Opening, &rolled.products);
        let joined = || written.iter().map(|sold| &sold.joined).chain(bought.iter().map(|bought| &bought.joined));
        for joined in joined() {
            kept_earned.iter_mut().zip(&joined.earned).for_each(|(sum, own)| sum.add(1.0, own));
        }
        let less = |sold: &[Earned]| {
            let mut earned = kept_earned.clone();
            earned.iter_mut().zip(sold).for_each(|(sum, own)| sum.add(-1.0, own));
            earned
        };
        let mut own_doing = self.own_doing(&less(&since_sold), business);
        // What was done by the holders of the business written or bought is not in the older policies' accounts.
        for joined in joined() {
            for (at, all) in own_doing.iter_mut().enumerate() {
                (all.premiums, all.exits) =
                    (all.premiums - joined.paid_in[at], all.exits.map(|exits| exits - joined.more_exits[at]));
            }
        }
        let expected = self.with_closing_balances(&rolled, (&as_kept, business), &own_doing)?;
        let (mut run, in_columns) = self.with_closing_policies(&rolled.setup, &as_kept)?;
        let (company, found) = (rolled.company, self.held(Side::Closing, &run.1));
        drop(rolled);

        let mut existing = as_kept;
        if !sold.points.is_empty() {
            let kept: Vec<usize> =
                (0..older.len()).filter(|place| business.origins[older[*place]] == Origin::Existing).collect();
            self.take_back_market(&run.0, [&sold, &sold_as_expected])?;
            (run, existing) = (self.sell(run, &kept, &mut since_sold)?, existing.only(&kept));
        }
        let (_, existing) = self.change_bases(run, &existing, &in_columns)?;
        Some((
            Period { earned: less(&since_sold), written, bought, company, selling_without_sales, expected, found },
            existing,
        ))
    }
}
