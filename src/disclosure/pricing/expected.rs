//! New business on the path that shareholders expect, discounted at what its assets earn.

use crate::market::{Estimate, Scenarios};
use crate::product::Shared;
use crate::product::economy::Outlook;
use crate::product::experience::Stress;
use crate::product::flows::{Earnings, Flows, Observer, Values, additive};
use crate::product::pool::Pools;
use crate::projection::deterministic::StepTotal;
use crate::projection::outlook::{Discounting, Outlooks, Shareholders};
use crate::projection::stochastic::{self, Case, Keep};
use crate::projection::{Chunk, Portfolio};
use crate::value::returns::Distributable;
use crate::value::{Setup, by_scenario};

/// Where the real-world path comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum World {
    MeanOfScenarios,
    EarnedRate(f64),
    ForwardRates,
}

additive! {
    /// Present values at the earned rate, before tax.
    AtEarnedRate {
        premiums,
        profit,
        expense_profit,
        mortality_profit,
        investment_profit,
        surrender_profit,
        reserve_profit,
        interest_on_capital,
        distributable,
        /// Each amount times the years that it is held for.
        assets,
        reserves,
        policies,
        /// The same for policies times the yearly earned rate.
        policy_rates,
    }
}

pub struct Expected {
    pub values: AtEarnedRate,
    pub distributable: Distributable,
    pub by_product: Vec<Distributable>,
    /// Discounted at the risk discount rate.
    pub for_shareholders: Values,
    pub after_tax: f64,
    has_assets: bool,
    outlooks: Outlooks,
    scenarios: Option<Scenarios>,
    rates: Shareholders,
}

/// With no traditional basis the assets earn the forward rates, and nothing is discounted for shareholders.
const NO_VIEW: Shareholders = Shareholders {
    risk_discount_rate: 0.0,
    earned_rate: None,
    equity_earned_rate: None,
    debt_funded_capital: 0.0,
    cost_of_debt: 0.0,
};

impl World {
    pub fn of(setup: &Setup) -> Self {
        let earned_rate = setup.discount_basis.as_ref().and_then(|basis| basis.rates.earned_rate);
        if setup.real_world.is_some() {
            Self::MeanOfScenarios
        } else {
            earned_rate.map_or(Self::ForwardRates, Self::EarnedRate)
        }
    }
}

struct Totals(Vec<StepTotal>);

impl Observer<f64> for Totals {
    fn see(&mut self, step: usize, flows: &Flows, earnings: &Earnings) {
        self.0[step].add(&StepTotal { flows: *flows, earnings: *earnings });
    }
}

/// A chunk's flows by step and its values, on the best estimate.
pub fn project_chunk(portfolio: &Portfolio, chunk: &Chunk, outlook: &Outlook<f64>) -> (Vec<StepTotal>, Values) {
    let (mut totals, mut shared) = (Totals(vec![StepTotal::default(); chunk.steps + 1]), Shared::new());
    let (mut values, mut pools) = (Values::zero(), Pools::default());
    for (points, contract) in portfolio.contracts(chunk) {
        let experience = contract.assumptions.under(&Stress::<f64>::none());
        contract.meet(&experience, outlook, &mut shared);
        for probe in portfolio.pool(chunk, (points, &contract), &mut pools).iter().filter(|probe| probe.is_whole) {
            values.add(&contract.project(&probe.sizes, &experience, (outlook, &shared), &mut totals));
        }
    }
    (totals.0, values)
}

impl Expected {
    /// The path that shareholders expect, any scenarios that it is the mean of, and their rates.
    pub fn world(setup: &Setup) -> (Outlooks, Option<Scenarios>, Shareholders) {
        let needs = setup.portfolio.needs();
        let rates = setup.discount_basis.as_ref().map_or(NO_VIEW, |basis| basis.rates);
        let neutral = Outlooks::new(setup.basis(), &setup.market, setup.liquidity, &needs);
        let scenarios = setup.real_world.as_ref().map(|model| model.scenarios(&needs));
        let outlooks = match &scenarios {
            Some(scenarios) => neutral.around(scenarios.mean()),
            None => neutral.expected_by(&rates, &needs),
        };
        (outlooks, scenarios, rates)
    }

    pub fn of(setup: &Setup) -> Self {
        let (portfolio, (outlooks, scenarios, rates)) = (&setup.portfolio, Self::world(setup));
        let none = Distributable { step: setup.basis().step(), flows: Vec::new() };
        let mut expected = Self {
            values: AtEarnedRate::zero(),
            by_product: vec![none.clone(); setup.basis().products.len()],
            distributable: none,
            for_shareholders: Values::zero(),
            after_tax: setup.basis().after_tax(),
            has_assets: false,
            outlooks,
            scenarios,
            rates,
        };
        // Only on the shareholders' basis does every mix of assets earn its own return. Each mix is a chunk.
        for chunk in portfolio.chunks(usize::MAX) {
            let viewpoint = expected.outlooks.viewpoint(chunk.view, Discounting::Shareholders(rates), chunk.steps);
            let outlook: Outlook<f64> = viewpoint.certain();
            let (steps, values) = project_chunk(portfolio, &chunk, &outlook);
            expected.for_shareholders.add(&values);
            expected.add(chunk.product, &steps, &outlook);
        }
        expected
    }

    fn add(&mut self, product: usize, steps: &[StepTotal], outlook: &Outlook<f64>) {
        let earned_rate = |k: usize| outlook.steps[k].earned_rate;
        let distributable = Distributable::at_issue(steps, outlook.step, self.after_tax, earned_rate);
        let has_accounts = steps.iter().any(|step| step.flows.accounts > 0.0);
        let held = |flows: &Flows| if has_accounts { flows.accounts } else { flows.reserve };
        self.has_assets |= steps.iter().any(|step| held(&step.flows) > 0.0);
        let (years, mut discount, values) = (outlook.step.years(), 1.0, &mut self.values);
        values.profit -= steps[0].flows.reserve;
        values.reserve_profit -= steps[0].flows.reserve;
        values.distributable += distributable.flows[0];
        // The study counts the interest on a reserve above the account as interest, which leaves its release alone as
        // the reserve margin. With that interest in it, the margin would be worth nothing.
        let has_excess = steps.iter().any(|step| step.flows.reserve_profit != 0.0);
        let mut excess = if has_excess { steps[0].flows.reserve } else { 0.0 };
        for (k, pair) in steps.windows(2).enumerate() {
            let (before, flows, growth) = (&pair[0].flows, &pair[1].flows, 1.0 + earned_rate(k));
            let interest_on_excess = excess * earned_rate(k);
            excess += interest_on_excess - flows.reserve_profit;
            let at_end = AtEarnedRate {
                premiums: flows.premiums * growth,
                profit: pair[1].earnings.profit,
                expense_profit: flows.expense_profit,
                mortality_profit: flows.mortality_profit,
                investment_profit: flows.investment_profit + interest_on_excess,
                surrender_profit: flows.surrender_profit,
                reserve_profit: flows.reserve_profit - interest_on_excess,
                interest_on_capital: flows.capital * earned_rate(k),
                distributable: distributable.flows[k + 1],
                assets: (held(before) + flows.premiums) * years,
                reserves: (before.reserve + flows.first_premium_reserve) * years,
                policies: flows.in_force * years,
                policy_rates: flows.in_force * years * (libm::pow(growth, 1.0 / years) - 1.0),
            };
            discount /= growth;
            values.add(&at_end.times(discount));
        }
        self.distributable.add(&distributable);
        self.by_product[product].add(&distributable);
    }

    pub fn premium_margin(&self) -> Option<f64> {
        (self.values.premiums > 0.0).then(|| self.values.profit / self.values.premiums)
    }

    pub fn return_on_assets(&self) -> Option<f64> {
        self.has_assets.then(|| self.values.profit / self.values.assets)
    }

    /// The mean earned rate, weighted by the discounted policies in force.
    pub fn level_rate(&self) -> Option<f64> {
        (self.values.policies > 0.0).then(|| self.values.policy_rates / self.values.policies)
    }

    /// The profit on the mean path less its mean over the real-world scenarios, if there are any, at a level rate.
    pub fn time_value(&self, setup: &Setup, discount_rate: f64) -> Option<Estimate> {
        let scenarios = self.scenarios.as_ref()?;
        let case = Case::Traditional(Shareholders { risk_discount_rate: discount_rate, ..self.rates });
        let profits = |on: &Scenarios| {
            let run = stochastic::run(&setup.portfolio, &self.outlooks, on, (case, Keep::Totals), &());
            by_scenario(&run, 0..setup.basis().products.len(), |values| values.pvfp)
        };
        let (own, on_batch_means) = (profits(scenarios), profits(&scenarios.batch_means()));
        // The mean path is sampled too, so for the error each batch is set against its own.
        let shortfalls: Vec<f64> = own.iter().zip(on_batch_means.iter().cycle()).map(|(own, on)| on - own).collect();
        let mean = profits(&self.outlooks.expected)[0] - scenarios.estimate(&own).mean;
        Some(Estimate { mean, ..scenarios.estimate(&shortfalls) })
    }
}
