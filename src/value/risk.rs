//! Capital for non-hedgeable risks, and the cost of holding it as it runs off (CRNHR).

use nalgebra::Matrix4;

use crate::basis::choice::{Choice, RiskDriver, ShocksOn};
use crate::basis::problem::Problems;
use crate::basis::time::TimeStep;
use crate::basis::{Basis, Parameter as P};
use crate::market::Curve;
use crate::product::experience::Stress;
use crate::product::lapse::LapseStress;
use crate::projection::deterministic::{Certain, Deterministic, SHOCKS, Total};
use crate::projection::run_off::RunOff;

pub const RISKS: [&str; 4] = ["Mortality", "Longevity", "Lapse", "Expense"];
const CORRELATIONS: [(usize, usize, P); 6] = [
    (0, 1, P::MortalityLongevity),
    (0, 2, P::MortalityLapse),
    (0, 3, P::MortalityExpense),
    (1, 2, P::LongevityLapse),
    (1, 3, P::LongevityExpense),
    (2, 3, P::LapseExpense),
];

#[derive(Clone, Debug)]
pub struct RiskBasis {
    /// Mortality, longevity, lapses up, lapses down, expenses.
    pub shocks: [Stress<f64>; SHOCKS],
    pub on_scenarios: bool,
    correlation: Matrix4<f64>,
    cost_of_capital: f64,
    operational_share: f64,
    operational_per_reserve: f64,
    /// The user's capital for each year, which replaces all the rest.
    by_year: Vec<f64>,
    /// By product, as chosen.
    drivers: Vec<RiskDriver>,
}

#[derive(Clone, Debug)]
pub struct RiskCapital {
    /// In the order of [`RISKS`].
    pub sizes: [f64; 4],
    pub is_lapse_up: bool,
    /// The four risks together, after diversification.
    pub combined: f64,
    pub operational: f64,
    pub capital: f64,
    /// By product.
    pub costs: Vec<Cost>,
    basis: RiskBasis,
    /// The sum of the model points' own capitals, and of their policies.
    weights: (f64, f64),
    points: f64,
}

/// A driver that grows by more than this is a poor measure of today's risk.
const MOST_GROWTH: f64 = 3.0;

/// A level driver that falls in a straight line lasts half as long as the policies. One under this has ended early.
const LEAST_LASTING: f64 = 0.2;

/// How a product's share of the capital runs off.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// The one chosen, or policies where the product has none of that at the valuation date.
    pub driver: RiskDriver,
    /// What the company's whole capital would cost if it ran off so.
    pub of_all_capital: f64,
    /// The most that the driver reaches, as a multiple of where it starts.
    pub growth: f64,
    /// How long it lasts, as a multiple of how long the policies do.
    pub lasting: f64,
}

impl RiskBasis {
    pub fn of(basis: &Basis, problems: &mut Problems) -> Self {
        let number = |parameter| basis.settings.number(parameter);
        let mut correlation = Matrix4::identity();
        for (one, other, parameter) in CORRELATIONS {
            (correlation[(one, other)], correlation[(other, one)]) = (number(parameter), number(parameter));
        }
        if correlation.symmetric_eigenvalues().min() < -1e-12 {
            let changed = CORRELATIONS.iter().map(|entry| entry.2).rfind(|entry| basis.settings.is_given(*entry));
            problems.error(
                basis.settings.place(changed.unwrap_or(P::LapseExpense)),
                "no four risks can have these correlations all at once",
                "bring the strongest of them nearer to zero",
            );
        }
        let none = Stress::none();
        let fall = LapseStress { factor: 1.0 - number(P::LapseShock), fall_limit: number(P::LapseFallLimit) };
        let drivers = basis.products.iter().map(|product| product.inputs.choice(P::RiskDriver));
        Self {
            shocks: [
                Stress { mortality: 1.0 + number(P::MortalityShock), ..none },
                Stress { mortality: 1.0 - number(P::LongevityShock), ..none },
                Stress { lapse: LapseStress::times(1.0 + number(P::LapseShock)), ..none },
                Stress { lapse: fall, ..none },
                Stress { expense: 1.0 + number(P::ExpenseShock), added_inflation: number(P::InflationShock), ..none },
            ],
            on_scenarios: basis.settings.choice(P::ShocksOn) == Some(ShocksOn::Scenarios),
            correlation,
            cost_of_capital: number(P::CostOfCapital),
            operational_share: number(P::OperationalRisk),
            operational_per_reserve: number(P::OperationalRiskPerReserve),
            by_year: basis.risk_capital.clone(),
            drivers: drivers.map(|driver| driver.unwrap_or(RiskDriver::Claims)).collect(),
        }
    }

    pub fn is_given_by_year(&self) -> bool {
        !self.by_year.is_empty()
    }

    /// Whether each model point's risks come to the same on both.
    pub fn combines_as(&self, other: &Self) -> bool {
        self.correlation == other.correlation
    }

    /// The sum over some model points of each one's risks together, with lapses up and with lapses down.
    pub fn risks_alone(&self, points: &[[f64; SHOCKS]]) -> [f64; 2] {
        let twice = |one: usize, other: usize| 2.0 * self.correlation[(one, other)];
        let (others, with_lapse) = ([twice(0, 1), twice(0, 3), twice(1, 3)], [twice(0, 2), twice(1, 2), twice(2, 3)]);
        let mut sums = [0.0; 2];
        for &[mortality, longevity, up, down, expense] in points {
            let rest = mortality * (mortality + others[0] * longevity + others[1] * expense)
                + longevity * (longevity + others[2] * expense)
                + expense * expense;
            let across = with_lapse[0] * mortality + with_lapse[1] * longevity + with_lapse[2] * expense;
            for (sum, lapse) in sums.iter_mut().zip([up, down]) {
                *sum += (rest + lapse * (lapse + across)).max(0.0).sqrt();
            }
        }
        sums
    }

    /// One model point, or many taken as one.
    pub fn as_one(&self, values: Certain) -> Total {
        Total { values, risks_alone: self.risks_alone(&[values.rises]), points: 1 }
    }

    /// The risks together, and the capital for operational risk, that the points would need each by itself.
    fn alone(&self, total: &Total, is_lapse_up: bool) -> (f64, f64) {
        let combined = total.risks_alone[usize::from(!is_lapse_up)];
        let values = &total.values.best_estimate;
        let on_reserve = self.operational_per_reserve * (values.statutory_reserve + values.first_premium_reserve);
        (combined, self.operational_share * combined + on_reserve)
    }

    pub fn capital(&self, run: &Deterministic, curve: &Curve, step: TimeStep) -> RiskCapital {
        let mut total = Total::default();
        run.products.iter().for_each(|product| total.add(product));
        let [mortality, longevity, up, down, expense] = total.values.rises;
        let is_lapse_up = up >= down;
        let sizes = [mortality, longevity, if is_lapse_up { up } else { down }, expense];
        let (combined, operational) = self.alone(&self.as_one(total.values), is_lapse_up);
        let discounted = |(k, held): (usize, f64)| held * curve.discount((k + 1) as f64 / step.per_year() as f64);
        let by_step = self.by_year.iter().flat_map(|capital| std::iter::repeat_n(*capital, step.per_year()));
        let as_given: f64 = by_step.enumerate().map(discounted).sum();
        let cost = |(chosen, run_off): (&RiskDriver, &RunOff)| {
            let driver = if run_off.by(*chosen).opening > 0.0 { *chosen } else { RiskDriver::Policies };
            let held = match run_off.by(driver) {
                _ if self.is_given_by_year() => as_given,
                driven if driven.opening > 0.0 => (combined + operational) * driven.held / driven.opening,
                _ => 0.0,
            };
            let growth = run_off.by(driver).peak / run_off.by(driver).opening;
            let life = |driver| run_off.by(driver).held / run_off.by(driver).opening;
            Cost {
                driver,
                growth,
                lasting: life(driver) / life(RiskDriver::Policies),
                of_all_capital: held * self.cost_of_capital * step.years(),
            }
        };
        let alone = self.alone(&total, is_lapse_up);
        RiskCapital {
            sizes,
            is_lapse_up,
            combined,
            operational,
            capital: self.by_year.first().copied().unwrap_or(combined + operational),
            costs: self.drivers.iter().zip(&run.run_offs).map(cost).collect(),
            basis: self.clone(),
            weights: (alone.0 + alone.1, total.values.best_estimate.in_force),
            points: total.points as f64,
        }
    }
}

impl RiskCapital {
    /// Warns of each product whose capital cannot run off with the driver that it chose, or would grow or vanish with it.
    pub fn check_drivers(&self, basis: &Basis, products: &[Total], problems: &mut Problems) {
        for (index, product) in basis.products.iter().enumerate().filter(|_| !self.basis.is_given_by_year()) {
            let chosen = self.basis.drivers[index];
            let has_capital = self.capital * self.share(&products[index]) > 0.0;
            let (name, driver, cost) = (&product.name, chosen.name(), self.costs[index]);
            let business = if basis.is_at_issue { "new business" } else { "business in force" };
            let (problem, help) = match cost.growth {
                _ if !has_capital || !product.inputs.is_given(P::RiskDriver) => continue,
                _ if cost.driver != chosen => (
                    format!("starts with no {driver}, so its risk capital runs off with its policies"),
                    "choose a risk_driver that it has",
                ),
                growth if growth > MOST_GROWTH => (
                    format!("starts with little {driver}, so its risk capital grows to {growth:.0} times today's"),
                    "unless its risk grows so too, choose claims or policies as its risk_driver",
                ),
                _ if cost.lasting < LEAST_LASTING && chosen != RiskDriver::Claims => (
                    format!(
                        "has {driver} for little of its life, so its risk capital runs off long before its policies"
                    ),
                    "unless its risk ends so too, choose claims or policies as its risk_driver",
                ),
                _ => continue,
            };
            problems.warning(
                product.inputs.place(P::RiskDriver),
                format!("the {business} of \"{name}\" {problem}"),
                help,
            );
        }
    }

    pub fn basis(&self) -> &RiskBasis {
        &self.basis
    }

    /// Some model points' part of the capital and its cost: in proportion to the capital that each would need alone.
    pub fn share(&self, total: &Total) -> f64 {
        let (combined, operational) = self.basis.alone(total, self.is_lapse_up);
        match self.weights {
            (capitals, _) if capitals > 0.0 => (combined + operational) / capitals,
            (_, policies) if policies > 0.0 => total.values.best_estimate.in_force / policies,
            // A run of the movement has no points at all where none was in force throughout.
            _ => total.points as f64 / self.points.max(1.0),
        }
    }
}
