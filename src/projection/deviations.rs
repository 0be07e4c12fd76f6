//! What a period's income shows the assets and the accounts to have earned, beyond the returns that were stated.

use super::Chunk;
use super::outlook::Returns;
use crate::basis::choice::ClaimTiming;
use crate::product::economy::Outlook;

/// What everything earns in a period.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Earning {
    pub returns: Returns,
    pub deviations: Deviations,
}

/// Each is added to every step's return.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Deviations {
    /// On the insurer's own assets.
    pub own_assets: f64,
    /// By product. It is empty where there are none.
    pub products: Vec<Deviation>,
    /// The index's own return in each step, where it is known. Otherwise an index credit is its grown budget.
    pub index_return: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Deviation {
    /// On the equity and property in a unit fund.
    pub shares: f64,
    /// On the whole of a unit fund.
    pub fund: f64,
    /// On each credit to a declared or indexed account.
    pub credit: f64,
}

impl From<Returns> for Earning {
    fn from(returns: Returns) -> Self {
        Self { returns, deviations: Deviations::default() }
    }
}

impl Deviations {
    pub fn of(&self, product: usize) -> Deviation {
        self.products.get(product).copied().unwrap_or_default()
    }

    pub(super) fn apply(&self, chunk: &Chunk, outlook: &mut Outlook<f64>) {
        let (view, own) = (chunk.view, self.of(chunk.product));
        let on_fund = view.watched.fund.map_or(0.0, |mix| own.fund + (mix.equity + mix.property) * own.shares);
        outlook.watched.fund_return.iter_mut().for_each(|earned| *earned = (*earned + on_fund).max(-1.0));
        if let Some(earned) = self.index_return.filter(|_| view.watched.index) {
            outlook.watched.index_return = vec![earned; outlook.steps.len()];
        }
        for economy in outlook.steps.iter_mut().filter(|_| self.own_assets != 0.0) {
            economy.earned_rate += self.own_assets;
            economy.share_growth += if view.shares_in_assets { self.own_assets } else { 0.0 };
            economy.claim_growth = match outlook.claim_timing {
                ClaimTiming::Start => 1.0 + economy.earned_rate,
                ClaimTiming::Middle => (1.0 + economy.earned_rate).sqrt(),
                ClaimTiming::End => 1.0,
            };
        }
    }
}

impl Earning {
    /// With each of these products' accounts, of any kind, earning so much more.
    pub fn with_more_on_accounts(&self, extras: impl Iterator<Item = (usize, f64)>) -> Self {
        let mut earning = self.clone();
        let products = &mut earning.deviations.products;
        for (product, extra) in extras {
            products.resize(products.len().max(product + 1), Deviation::default());
            let own = &mut products[product];
            (own.fund, own.credit) = (own.fund + extra, own.credit + extra);
        }
        earning
    }
}
