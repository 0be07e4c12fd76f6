//! The files that the company's administration system and its accounts give.

use std::collections::BTreeMap;

use super::policy::{Basis, Books, Policy, Product, TAX};
use super::year::{NET_ASSETS, OPENING, Year};
use crate::builder::Inputs;

#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// Policies are put in groups, which are numbered afresh each year.
    pub is_regrouped: bool,
    /// The returns are given as well as the income, and the number sold as well as the number left.
    pub has_returns: bool,
}

fn date(steps_a_year: i32, step: i32) -> String {
    let month = 2025 * 12 + step * 12 / steps_a_year;
    format!("{}-{:02}-01", month / 12, month % 12 + 1)
}

/// The mean policy of each group. `bands` of size cut across the dates, differently in each year.
fn grouped(policies: &[Policy], bands: f64) -> Vec<Policy> {
    let mut groups = BTreeMap::<_, Vec<&Policy>>::new();
    for policy in policies {
        groups
            .entry((
                (policy.size / bands) as u32,
                policy.issued,
                policy.product,
                policy.bought,
                policy.sold,
                policy.count > 0.0,
            ))
            .or_default()
            .push(policy);
    }
    let mean = |(number, group): (u64, Vec<&Policy>)| {
        let (count, sum) =
            (group.len() as f64, |amount: fn(&Policy) -> f64| group.iter().map(|policy| amount(policy)).sum::<f64>());
        Policy {
            number,
            count: count * group[0].count,
            entered: count * group[0].entered,
            size: sum(|policy| policy.size) / count,
            balance: sum(|policy| policy.balance) / count,
            ..*group[0]
        }
    };
    (1..).zip(groups.into_values()).map(mean).collect()
}

fn valuation(steps: i32, step: i32, (basis, net_assets): (Basis, f64), policies: &[Policy]) -> Inputs {
    let Basis { rate, lapse, inflation, expense } = basis;
    let mut inputs = Inputs::new().flat_curve(rate).settings(&format!(
        "valuation_date={} time_step={} valuation_date_premiums=to_come tax_rate={TAX} cost_of_capital=0 scenarios=0 \
         net_assets={net_assets} lapse={lapse} expense_inflation={inflation} expense_per_policy={expense}",
        date(steps, step),
        if steps == 1 { "annual" } else { "quarterly" },
    ));
    for product in Product::ALL {
        inputs = inputs.product(&format!("{product:?}"), &product.terms());
    }
    for policy in policies {
        let Policy { number, product, count, size, balance, .. } = *policy;
        let amounts = match product {
            Product::Term => format!("sum_assured={size}"),
            Product::WithProfit => format!("sum_assured={size} profit_share_fund={balance}"),
            _ => format!("account_value={balance}"),
        };
        let [issued, bought, sold] = [Some(policy.issued), policy.bought, policy.sold]
            .map(|at| at.map(|at| date(steps, at)).unwrap_or_default());
        let entered = if policy.entered > 0.0 { policy.entered.to_string() } else { String::new() };
        let dates = format!("issue_date={issued} acquired_on={bought} divested_on={sold}");
        inputs = inputs.point(
            &number.to_string(),
            &format!("{product:?}"),
            &format!("count={count} count_at_entry={entered} premium={} {dates} {amounts}", policy.premium()),
        );
    }
    inputs
}

fn actuals(year: &Year, style: Style) -> String {
    type Item = (&'static str, fn(&Books) -> f64, &'static [Product]);
    const ACCOUNTS: &[Product] = &[Product::UnitLinked, Product::Deposit];
    let items: [Item; 9] = [
        ("premiums", |books| books.premiums, &Product::ALL),
        ("expenses", |books| books.expenses, &Product::ALL),
        ("commissions", |books| books.commissions, &Product::ALL),
        ("deaths", |books| books.deaths, &Product::ALL),
        ("death_claims", |books| books.death_claims, &Product::ALL),
        ("surrender_claims", |books| books.surrender_claims, &Product::ALL),
        ("withdrawals", |books| books.withdrawals, ACCOUNTS),
        ("fund_income", |books| books.fund_income, &[Product::UnitLinked]),
        ("interest_credited", |books| books.interest_credited, &[Product::Deposit]),
    ];
    let income = year.interest_on_net_assets + year.books.iter().map(|own| own.1.investment_income).sum::<f64>();
    let mut text =
        format!("item,product,amount\ninvestment_income,,{income}\nclosing_adjustments,,{}\n", year.consideration);
    for (item, amount, products) in items {
        for product in products {
            let total: f64 = year.books.iter().filter(|own| own.0 == *product).map(|own| amount(&own.1)).sum();
            text += &format!("{item},{product:?},{total}\n");
        }
    }
    for product in Product::ALL {
        let bought = year.arrivals.iter().filter(|policy| policy.bought.is_some() && policy.product == product);
        text += &format!("reserves_acquired,{product:?},{}\n", 0.0 + bought.map(Policy::reserve).sum::<f64>());
    }
    if style.has_returns {
        text += &format!("investment_return,,{}\nequity_return,,{}\n", year.market.cash, year.market.equity);
    }
    text
}

/// The opening and the closing valuation.
pub fn valuations(year: &Year, style: Style) -> [Inputs; 2] {
    let rows =
        |policies: &[Policy], bands| if style.is_regrouped { grouped(policies, bands) } else { policies.to_vec() };
    let is_counted = |policy: &Policy| policy.bought.is_some() || policy.issued >= 0 && style.has_returns;
    let has_left = |policy: &&Policy| is_counted(policy) && year.closing.iter().all(|now| now.number != policy.number);
    let leavers = year.arrivals.iter().filter(has_left).map(|policy| Policy { count: 0.0, ..*policy });
    let policies = year.closing.iter().copied().chain(leavers);
    let policies: Vec<Policy> =
        policies.map(|policy| Policy { entered: is_counted(&policy).into(), ..policy }).collect();
    let closing = valuation(year.steps, year.steps, (year.closing_basis, year.net_assets), &rows(&policies, 120_000.0));
    [
        valuation(year.steps, 0, (OPENING, NET_ASSETS), &rows(&year.opening, 70_000.0)),
        closing.sheet("Actuals", &actuals(year, style)),
    ]
}
