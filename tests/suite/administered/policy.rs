//! The company's four products, and what one policy does in one step. Nothing here comes from the program.

pub const TAX: f64 = 0.2;
pub const TERM_YEARS: i32 = 8;
pub const MORTALITY: f64 = 0.01;
pub const EXPENSE: f64 = 30.0;
const ISSUE_EXPENSE: f64 = 100.0;
const COMMISSION: f64 = 0.02;
const CAPITAL: f64 = 0.04;
const GUARANTEE: f64 = 0.01;
const SHARE: f64 = 0.9;
const FUND_CHARGE: f64 = 0.012;
const SURRENDER_CHARGE: f64 = 0.02;
pub const SPREAD: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Product {
    Term,
    WithProfit,
    UnitLinked,
    Deposit,
}

use Product::*;

impl Product {
    pub const ALL: [Self; 4] = [Term, WithProfit, UnitLinked, Deposit];

    pub fn is_account(self) -> bool {
        matches!(self, UnitLinked | Deposit)
    }

    /// As the `Products` sheet has them.
    pub fn terms(self) -> String {
        let savings = format!("premium_frequency=single surrender_charge={SURRENDER_CHARGE}");
        let own = match self {
            Term => "benefit=term reserve=none".into(),
            WithProfit => format!(
                "benefit=endowment reserve_mortality=0 technical_rate={GUARANTEE} profit_share={SHARE} {savings}"
            ),
            UnitLinked => format!("family=account crediting=fund equity_share=1 fund_charge={FUND_CHARGE} {savings}"),
            Deposit => format!("family=account pricing_spread={SPREAD} {savings}"),
        };
        format!(
            "{own} issue_age=45 term={TERM_YEARS} mortality={MORTALITY} commission={COMMISSION} \
             expense_at_issue={ISSUE_EXPENSE} capital_per_reserve={CAPITAL}"
        )
    }
}

/// Yearly rates.
#[derive(Clone, Copy)]
pub struct Market {
    pub cash: f64,
    pub equity: f64,
    pub declared: f64,
}

impl Market {
    pub fn flat(rate: f64) -> Self {
        Self { cash: rate, equity: rate, declared: rate - SPREAD }
    }
}

/// The shares of a policy that die, that lapse of those left, and of its account that is drawn, and its running cost.
#[derive(Clone, Copy)]
pub struct Events {
    pub dies: f64,
    pub lapses: f64,
    pub draws: f64,
    pub expense: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Books {
    pub premiums: f64,
    pub expenses: f64,
    pub commissions: f64,
    pub deaths: f64,
    pub death_claims: f64,
    pub surrender_claims: f64,
    pub withdrawals: f64,
    pub fund_income: f64,
    pub interest_credited: f64,
    pub investment_income: f64,
    pub profit: f64,
    pub capital: f64,
}

#[derive(Clone, Copy)]
pub struct Policy {
    pub number: u64,
    pub product: Product,
    pub steps_a_year: i32,
    /// In steps from the opening date.
    pub issued: i32,
    pub bought: Option<i32>,
    pub sold: Option<i32>,
    /// In steps.
    pub age: i32,
    pub count: f64,
    /// How many were written or bought, where the files say so.
    pub entered: f64,
    /// The sum assured, or an account's single premium.
    pub size: f64,
    /// The account, or the profit-share fund.
    pub balance: f64,
    /// The fund at the last declaration, and the steps since.
    pub declared: (f64, i32),
}

impl Policy {
    pub fn growth(&self, yearly: f64) -> f64 {
        (1.0 + yearly).powf(1.0 / f64::from(self.steps_a_year))
    }

    pub fn premium(&self) -> f64 {
        self.size * if self.product == Term { 0.015 } else { 1.0 }
    }

    fn guaranteed_reserve(&self) -> f64 {
        let left = TERM_YEARS * self.steps_a_year - self.age;
        if self.product == WithProfit { self.size / self.growth(GUARANTEE).powi(left) } else { 0.0 }
    }

    /// For one policy, once its first premium has been paid.
    pub fn reserve(&self) -> f64 {
        self.guaranteed_reserve() + self.balance
    }

    /// Starts a year of profit sharing.
    pub fn declare(&mut self) {
        self.declared = (self.balance, 0);
    }

    pub fn step(&mut self, market: Market, events: Events) -> Books {
        let (count, is_new, has_units) = (self.count, self.age == 0, self.product == UnitLinked);
        let opening_reserve = if is_new { 0.0 } else { self.reserve() };
        let is_due = is_new || self.product == Term && self.age % self.steps_a_year == 0;
        let premium = if is_due { self.premium() } else { 0.0 };
        self.balance += if self.product.is_account() { premium } else { 0.0 };
        let capital = count * CAPITAL * self.reserve();
        let drawn = if self.product.is_account() { self.balance * events.draws } else { 0.0 };
        self.balance -= drawn;
        let (invested, expense) = (self.balance, events.expense + if is_new { ISSUE_EXPENSE } else { 0.0 });
        let assets = opening_reserve + premium * (1.0 - COMMISSION) - expense - drawn;
        let interest = (assets - if has_units { invested } else { 0.0 }) * (self.growth(market.cash) - 1.0);

        self.age += 1;
        let (mut fund_income, mut credited) = (0.0, 0.0);
        match self.product {
            Term => {}
            WithProfit => {
                self.declared.1 += 1;
                let (fund, steps) = self.declared;
                let [sure, earned] = [GUARANTEE, market.cash].map(|rate| self.growth(rate).powi(steps));
                self.balance =
                    fund * sure + (fund + self.guaranteed_reserve() / sure) * SHARE * (earned - sure).max(0.0);
            }
            UnitLinked => {
                fund_income = invested * (self.growth(market.equity) - 1.0);
                self.balance = (invested + fund_income) * self.growth(-FUND_CHARGE);
            }
            Deposit => {
                credited = invested * (self.growth(market.declared) - 1.0);
                self.balance += credited;
            }
        }
        if self.declared.1 == self.steps_a_year {
            self.declare();
        }
        let (deaths, lapses) = (count * events.dies, count * (1.0 - events.dies) * events.lapses);
        let on_death = self.balance + if self.product.is_account() { 0.0 } else { self.size };
        let charged = if self.product.is_account() { self.balance } else { self.guaranteed_reserve() };
        let (death_claims, surrender_claims) =
            (deaths * on_death, lapses * (self.reserve() - SURRENDER_CHARGE * charged));
        self.count = count - deaths - lapses;
        Books {
            premiums: count * premium,
            expenses: count * expense,
            commissions: count * premium * COMMISSION,
            deaths,
            death_claims,
            surrender_claims,
            withdrawals: count * drawn,
            fund_income: count * fund_income,
            interest_credited: count * credited,
            investment_income: count * interest,
            // At maturity the reserve is the benefit.
            profit: count * (assets + interest + fund_income)
                - death_claims
                - surrender_claims
                - self.count * self.reserve(),
            capital,
        }
    }
}

/// What a valuation assumes.
#[derive(Clone, Copy)]
pub struct Basis {
    pub rate: f64,
    pub lapse: f64,
    pub inflation: f64,
    pub expense: f64,
}

impl Basis {
    /// So many steps after the date that its expense is for.
    pub fn events(&self, policy: &Policy, steps: i32) -> Events {
        Events {
            dies: 1.0 - policy.growth(-MORTALITY),
            lapses: 1.0 - policy.growth(-self.lapse),
            draws: 0.0,
            expense: self.expense / f64::from(policy.steps_a_year) * policy.growth(self.inflation).powi(steps),
        }
    }

    /// Profits after tax, less the tax on what capital earns.
    pub fn value(&self, policies: &[Policy]) -> f64 {
        let of = |mut policy: Policy| {
            let growth = policy.growth(self.rate);
            policy.declare();
            let left = TERM_YEARS * policy.steps_a_year - policy.age;
            let in_step = |k: i32| {
                let books = policy.step(Market::flat(self.rate), self.events(&policy, k));
                (books.profit * (1.0 - TAX) - books.capital * (growth - 1.0) * TAX) / growth.powi(k + 1)
            };
            (0..left).map(in_step).sum::<f64>()
        };
        policies.iter().copied().map(of).sum()
    }
}
