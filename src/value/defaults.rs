//! Warnings for defaults that count something twice, or for the wrong party, on inputs like these.

use super::Setup;
use crate::basis::Parameter as P;
use crate::basis::assets::{AssetKind, Backs};
use crate::basis::choice::Crediting;
use crate::basis::policy::Policy;
use crate::basis::problem::Problems;
use crate::product::timing::Timing;

pub fn check(setup: &Setup, problems: &mut Problems) {
    premiums_on_valuation_date(setup, problems);
    gains_behind_shared_returns(setup, problems);
    let has_spread = setup.basis().settings.is_given(P::EarnedRate) && setup.discount_basis.is_some();
    let real_world_spread = setup.real_world.is_some() && setup.basis().settings.number(P::RealWorldSpread) > 0.0;
    let mut is_told = vec![[false; 2]; setup.basis().products.len()];
    for policy in setup.portfolio.kinds_of_policy() {
        let ([of_liquidity, of_spread], name) = (&mut is_told[policy.product], &policy.product().name);
        let is_fund = policy.choice(P::Crediting) == Some(Crediting::Fund);
        if is_fund && setup.liquidity.premium > 0.0 && policy.source(P::LiquidityShare).is_none() && !*of_liquidity {
            *of_liquidity = true;
            let message =
                format!("the unit funds of \"{name}\" earn the whole liquidity premium, though they can be cashed in");
            let help = "give its liquidity_share, usually 0; the premium makes guarantees look cheaper";
            problems.warning(&policy.product().place, message, help);
        }
        let is_read = setup.portfolio.reads(policy.product, P::AssetSpread);
        if (has_spread || real_world_spread) && is_read && policy.has(P::AssetSpread) && !*of_spread {
            *of_spread = true;
            let earned = if has_spread { "earned_rate" } else { "real_world_spread" };
            let message = format!(
                "asset_spread of \"{name}\" is credited on top of {earned}, but the assets earn {earned} alone"
            );
            let help = "if that has the spread in it already, clear asset_spread and lower pricing_spread as need be";
            problems.warning(&policy.place(P::AssetSpread), message, help);
        }
    }
}

fn premiums_on_valuation_date(setup: &Setup, problems: &mut Problems) {
    let (basis, portfolio) = (setup.basis(), &setup.portfolio);
    let is_due = |policy: &Policy| {
        Timing::of(policy, true).is_some_and(|timing| timing.begins_step()) && {
            let contract = portfolio.kept_contract(policy.product, policy.point);
            contract.has_premium_due() && contract.sizes(policy).premium > 0.0 && policy.has(P::Count)
        }
    };
    let is_account = |policy: &Policy| portfolio.reads(policy.product, P::Crediting);
    let is_new = |policy: &Policy| policy.date(P::IssueDate) == basis.valuation_date();
    let mut new_accounts = portfolio.kinds_of_policy().filter(|policy| is_new(policy) && is_account(policy));
    if basis.has_received_premiums() {
        if let Some(policy) = new_accounts.find(|policy| !policy.has(P::AccountValue) && is_due(policy)) {
            let message =
                format!("policy {} has paid its premium on the valuation date, but its account is empty", policy.id());
            problems.warning(&policy.place(P::AccountValue), message, "give the account with that premium in it");
        }
    } else if !basis.settings.is_given(P::ValuationDatePremiums) {
        let found = match (&basis.assets, basis.settings.is_given(P::NetAssets)) {
            (Some(_), _) => portfolio.kinds_of_policy().find(is_due).map(|policy| (policy, "Assets")),
            (None, true) => portfolio.kinds_of_policy().find(is_due).map(|policy| (policy, "net_assets")),
            (None, false) => new_accounts
                .find(|policy| policy.has(P::AccountValue) && is_due(policy))
                .map(|policy| (policy, "its account")),
        };
        if let Some((policy, holder)) = found {
            let message = format!(
                "policy {} has a premium due on the valuation date, which is taken as still to come: if it is in {holder} too, it counts twice",
                policy.id()
            );
            problems.warning(
                &policy.place(P::IssueDate),
                message,
                "set valuation_date_premiums to received or to_come",
            );
        }
    }
}

fn gains_behind_shared_returns(setup: &Setup, problems: &mut Problems) {
    let basis = setup.basis();
    let Some(assets) = basis.assets.as_ref().filter(|_| !basis.settings.is_given(P::GainsToPolicyholders)) else {
        return;
    };
    // Where no row says that it backs reserves, some of them must.
    let is_stated = assets.rows.iter().any(|row| row.backs == Backs::Reserves);
    let rows = assets
        .rows
        .iter()
        .filter(|row| if is_stated { row.backs == Backs::Reserves } else { row.kind != AssetKind::Debt });
    let gain: f64 = rows.map(|row| row.market_value - row.book_value).sum();
    let shares_in_assets = |policy: &Policy| {
        let is_on_earned_rate = policy.value(P::ProfitShareOn).is_some_and(|on| on.number().is_none());
        let is_on_book_yield = policy.value(P::CreditingBase).is_some_and(|base| base.number().is_none());
        policy.has(P::ProfitShare) && is_on_earned_rate || is_on_book_yield
    };
    if let Some(policy) = setup.portfolio.kinds_of_policy().find(shares_in_assets).filter(|_| gain > 0.0) {
        let message = format!(
            "shareholders get all of an unrealised gain of {gain:.0}, though \"{}\" shares in what the assets earn",
            policy.product().name
        );
        let help = "set gains_to_policyholders to their share of the gain on the rows that back reserves, or to 0";
        problems.warning(&assets.place, message, help);
    }
}
