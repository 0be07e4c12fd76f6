//! How the market reaches each product's policies, and what the `Actuals` sheet says about it.

use super::Segment;
use super::ledger::Ledger;
use crate::basis::Parameter as P;
use crate::basis::choice::{Crediting, Family};
use crate::basis::previous::{Item, Previous};
use crate::product::economy::Mix;
use crate::value::Setup;

#[derive(Clone, Copy, Debug, Default)]
pub struct Kind {
    pub has_units: bool,
    /// Whether its unit funds hold equity or property.
    pub holds_shares: bool,
    /// Whether `Actuals` lacks the return that most decides any of its unit funds' growth.
    pub lacks_fund_return: bool,
    /// Declared or indexed.
    pub is_credited: bool,
    pub is_indexed: bool,
    pub has_profit_share: bool,
    /// Whether that share is of what the insurer's assets earn.
    pub shares_in_assets: bool,
}

impl Kind {
    /// By segment, from its policies at either date.
    pub fn all(ledger: &Ledger, [opening, closing]: [&Setup; 2], previous: &Previous) -> Vec<Self> {
        let (mut kinds, mut segments) = (vec![Self::default(); ledger.segments.len()], ledger.opening_segments());
        for setup in [opening, closing] {
            for policy in
                setup.portfolio.kinds_of_policy().filter(|policy| policy.choice(P::Family) == Some(Family::Account))
            {
                let (kind, crediting) = (&mut kinds[segments[policy.product]], policy.choice(P::Crediting));
                kind.is_credited |= crediting != Some(Crediting::Fund);
                kind.is_indexed |= crediting == Some(Crediting::Indexed);
            }
            for product in 0..setup.basis().products.len() {
                let kind = &mut kinds[segments[product]];
                for view in setup.portfolio.views(product) {
                    kind.shares_in_assets |= view.shares_in_assets;
                    kind.has_profit_share |= view.shares_in_assets || view.share_term.is_some();
                    if let Some(mix) = view.watched.fund {
                        kind.has_units = true;
                        kind.holds_shares |= mix.equity + mix.property > 0.0;
                        kind.lacks_fund_return |= previous.actual(leading_return(&mix)).is_none();
                    }
                }
            }
            segments = (0..kinds.len()).collect();
        }
        kinds
    }

    pub fn has_accounts(&self) -> bool {
        self.has_units || self.is_credited
    }

    /// The item that its accounts grow by.
    pub fn income(&self) -> Item {
        if self.has_units { Item::FundIncome } else { Item::InterestCredited }
    }

    /// The parameter that holds what one policy has built up.
    pub fn balance(&self) -> Option<P> {
        self.has_accounts().then_some(P::AccountValue).or(self.has_profit_share.then_some(P::ProfitShareFund))
    }
}

fn leading_return(mix: &Mix) -> Item {
    match mix {
        _ if mix.property > mix.equity => Item::PropertyReturn,
        _ if mix.equity > 0.0 => Item::EquityReturn,
        _ if mix.bonds > 0.0 => Item::BondReturn,
        _ => Item::InvestmentReturn,
    }
}

impl Segment {
    /// Whether `Actuals` gives the item for this product, or for the whole company.
    pub(super) fn is_given(&self, previous: &Previous, item: Item) -> bool {
        previous.rows(item).any(|row| row.covers(&self.name))
    }
}
