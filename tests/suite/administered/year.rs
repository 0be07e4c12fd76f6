//! One year of the company: what is drawn for each policy, the books that it keeps, and the movement that it should show.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::policy::{Basis, Books, EXPENSE, Events, Market, Policy, Product, TAX};

pub const OPENING: Basis = Basis { rate: 0.03, lapse: 0.05, inflation: 0.02, expense: EXPENSE };
pub const NET_ASSETS: f64 = 3e6;
const POLICIES: u64 = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Deaths,
    Surrenders,
    Withdrawals,
    Overspending,
    Sales,
    EquityFall,
    HigherReturns,
    RatesAndInflation,
    LapseAssumption,
    Purchase,
    Disposal,
}

use Cause::*;

pub const CAUSES: [(Cause, &str); 11] = [
    (Deaths, "experience_variances"),
    (Surrenders, "experience_variances"),
    (Withdrawals, "experience_variances"),
    (Overspending, "experience_variances"),
    (Sales, "new_business_value"),
    (EquityFall, "economic_variances"),
    (HigherReturns, "economic_variances"),
    (RatesAndInflation, "economic_variances"),
    (LapseAssumption, "assumption_changes"),
    (Purchase, "closing_adjustments"),
    (Disposal, "closing_adjustments"),
];

pub struct Year {
    pub steps: i32,
    pub market: Market,
    pub closing_basis: Basis,
    pub opening: Vec<Policy>,
    /// Those in force, and those sold as they stood then.
    pub closing: Vec<Policy>,
    /// Each policy's books in each step.
    pub books: Vec<(Product, Books)>,
    pub interest_on_net_assets: f64,
    /// What was received for business sold, less what was paid for business bought.
    pub consideration: f64,
    pub net_assets: f64,
    /// The policies written and bought, as they came.
    pub arrivals: Vec<Policy>,
}

/// The same for a policy and a purpose whatever else is drawn, so that one cause leaves the others' draws alone.
fn draw(policy: u64, purpose: i32) -> f64 {
    let mut numbers = ChaCha8Rng::seed_from_u64(policy);
    numbers.set_stream(purpose as u64);
    f64::from(numbers.next_u32()) / 4_294_967_296.0
}

fn policy(number: u64, steps: i32, issued: i32, age: i32) -> Policy {
    let (product, size) =
        (Product::ALL[number as usize % 4], (20_000.0 + 180_000.0 * draw(number, 100).powi(2)).round());
    let share = if product.is_account() { 0.9 + 0.4 * draw(number, 101) } else { 0.1 * draw(number, 101) };
    let balance = if age == 0 || product == Product::Term { 0.0 } else { (size * share).round() };
    let declared = (balance, 0);
    Policy {
        number,
        product,
        steps_a_year: steps,
        issued,
        bought: None,
        sold: None,
        age,
        count: 1.0,
        entered: 0.0,
        size,
        balance,
        declared,
    }
}

impl Policy {
    /// The first step of the year in which the company has it.
    fn joins(&self) -> i32 {
        self.bought.unwrap_or(self.issued).max(0)
    }
}

impl Year {
    pub fn new(causes: &[Cause], steps: i32) -> Self {
        let when = |cause, then: f64, otherwise: f64| if causes.contains(&cause) { then } else { otherwise };
        let many = |cause, count: u64| if causes.contains(&cause) { count } else { 0 };
        let market = Market {
            cash: when(HigherReturns, 0.06, OPENING.rate),
            equity: when(EquityFall, -0.3, OPENING.rate),
            declared: when(HigherReturns, 0.035, Market::flat(OPENING.rate).declared),
        };
        let closing_basis = Basis {
            rate: when(RatesAndInflation, 0.05, OPENING.rate),
            inflation: when(RatesAndInflation, 0.04, OPENING.inflation),
            lapse: when(LapseAssumption, 0.25, OPENING.lapse),
            expense: EXPENSE * (1.0 + OPENING.inflation),
        };
        // Business changes hands in mid-year, or with annual steps at the year's end.
        let transfer = (steps + 1) / 2;
        let older = |number: u64, at: i32| {
            let issued = -steps * (1 + (4.0 * draw(number, 102)) as i32);
            policy(number, steps, issued, at - issued)
        };
        let opening: Vec<Policy> = (0..POLICIES).map(|number| older(number, 0)).collect();
        let written = (1000..1000 + many(Sales, 60))
            .map(|number| policy(number, steps, (f64::from(steps) * draw(number, 102)) as i32, 0));
        let bought = (2000..2000 + many(Purchase, 40))
            .map(|number| Policy { bought: Some(transfer), ..older(number, transfer) });
        let arrivals: Vec<Policy> = written.chain(bought).collect();

        let mut policies = [opening.clone(), arrivals.clone()].concat();
        let (mut books, mut net_assets, mut interest_on_net_assets) = (Vec::new(), NET_ASSETS, 0.0);
        for k in 0..steps {
            let interest = net_assets * (opening[0].growth(market.cash) - 1.0);
            (interest_on_net_assets, net_assets) =
                (interest_on_net_assets + interest, net_assets + interest * (1.0 - TAX));
            for policy in policies.iter_mut().filter(|policy| policy.joins() <= k && policy.sold.is_none()) {
                let expected = OPENING.events(policy, k);
                let happens = |purpose: i32, chance: f64| f64::from(draw(policy.number, 4 * purpose + k) < chance);
                let may_draw = causes.contains(&Withdrawals) && policy.bought.is_none();
                let events = Events {
                    dies: happens(0, expected.dies * when(Deaths, 10.0, 1.0)),
                    lapses: happens(1, expected.lapses * when(Surrenders, 6.0, 1.0)),
                    draws: if may_draw { 0.4 * happens(2, 0.5 / f64::from(steps)) } else { 0.0 },
                    expense: expected.expense * when(Overspending, 6.0, 1.0),
                };
                let own = policy.step(market, events);
                net_assets += own.profit * (1.0 - TAX);
                books.push((policy.product, own));
                if k + 1 == transfer && policy.number < many(Disposal, 40) {
                    policy.sold = Some(transfer);
                }
            }
        }
        policies.retain(|policy| policy.count > 0.0);
        let consideration = when(Disposal, 50_000.0, 0.0) - when(Purchase, 60_000.0, 0.0);
        let net_assets = net_assets + consideration;
        Self {
            steps,
            market,
            closing_basis,
            opening,
            closing: policies,
            books,
            interest_on_net_assets,
            consideration,
            net_assets,
            arrivals,
        }
    }

    /// Takes policies to the closing date with the deaths, lapses and expenses of `basis`. Gives them, and what they
    /// and `net_assets` make. `from` gives a policy's first step, and the steps of inflation that there have been by then.
    fn as_assumed(
        &self,
        policies: &[Policy],
        (market, basis): (Market, Basis),
        net_assets: f64,
        from: impl Fn(&Policy) -> (i32, i32),
    ) -> (Vec<Policy>, f64) {
        let (mut policies, mut net_assets) = (policies.to_vec(), net_assets);
        for k in 0..self.steps {
            net_assets *= 1.0 + (self.opening[0].growth(market.cash) - 1.0) * (1.0 - TAX);
            for policy in policies.iter_mut() {
                let (first, inflated) = from(policy);
                if first <= k {
                    net_assets += policy.step(market, basis.events(policy, inflated + k - first)).profit * (1.0 - TAX);
                }
            }
        }
        (policies, net_assets)
    }

    /// Those written, as they came. Where the files have only those that are left, as many as would be expected to leave them.
    fn written(&self, is_counted: bool) -> Vec<Policy> {
        let as_known = |policy: &Policy| {
            let Events { dies, lapses, .. } = self.closing_basis.events(policy, 0);
            let left = f64::from(self.closing.iter().any(|now| now.number == policy.number));
            let gross = left * ((1.0 - dies) * (1.0 - lapses)).powi(policy.joins() - self.steps);
            Policy { count: if is_counted { 1.0 } else { gross }, ..*policy }
        };
        self.arrivals.iter().filter(|policy| policy.bought.is_none()).map(as_known).collect()
    }

    /// The change in value on each line, in the order of the template: each is the difference between two years that
    /// differ in one thing.
    pub fn movement(&self, are_sales_counted: bool) -> [(&'static str, f64); 9] {
        let (closing, a_year_on) = (self.closing_basis, Basis { expense: self.closing_basis.expense, ..OPENING });
        let those = |test: &dyn Fn(&Policy) -> bool| self.closing.iter().copied().filter(test).collect::<Vec<_>>();
        let worth = |(policies, net_assets): (Vec<Policy>, f64), basis: Basis| net_assets + basis.value(&policies);
        let rolled =
            |market| worth(self.as_assumed(&self.opening, (market, OPENING), NET_ASSETS, |_| (0, 0)), a_year_on);
        let (opening, expected, in_market) =
            (NET_ASSETS + OPENING.value(&self.opening), rolled(Market::flat(OPENING.rate)), rolled(self.market));

        let since_sale = |market| {
            worth(
                self.as_assumed(&self.written(are_sales_counted), (market, closing), 0.0, |new| (new.joins(), 0)),
                closing,
            )
        };
        let (new_business, new_in_market) = (since_sale(Market::flat(closing.rate)), since_sale(self.market));
        let from_purchase = |policy: &Policy| (policy.joins(), policy.joins() - self.steps);
        let block: Vec<Policy> = self.arrivals.iter().copied().filter(|policy| policy.bought.is_some()).collect();
        let [bought, bought_in_market] = [Market::flat(OPENING.rate), self.market]
            .map(|market| worth(self.as_assumed(&block, (market, closing), 0.0, from_purchase), closing));
        let mut sold = those(&|policy| policy.sold.is_some());
        sold.iter_mut().for_each(Policy::declare);
        let from_sale = |policy: &Policy| (policy.sold.unwrap(), policy.sold.unwrap());
        let sold = worth(self.as_assumed(&sold, (self.market, OPENING), 0.0, from_sale), a_year_on);

        let existing = those(&|policy| policy.number < POLICIES && policy.sold.is_none());
        let [before, with_lapses, after] =
            [a_year_on, Basis { lapse: closing.lapse, ..a_year_on }, closing].map(|basis| basis.value(&existing));
        let arrived = closing.value(&those(&|policy| policy.number >= POLICIES));
        let actual = self.net_assets - self.consideration + before + arrived;
        [
            ("opening_mcev", opening),
            ("new_business_value", new_business),
            ("expected_contribution_reference_rate", expected - opening),
            ("experience_variances", actual - (in_market + new_in_market + bought_in_market - sold)),
            ("assumption_changes", with_lapses - before),
            ("other_operating_variance", 0.0),
            (
                "economic_variances",
                in_market - expected + new_in_market - new_business + bought_in_market - bought + after - with_lapses,
            ),
            ("closing_adjustments", bought - sold + self.consideration),
            ("closing_mcev", self.net_assets + after + arrived),
        ]
    }
}
