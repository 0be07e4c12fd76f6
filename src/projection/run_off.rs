//! How fast some policies run off, by each of the drivers that their risk capital may follow.

use super::deterministic::StepTotal;
use crate::basis::choice::{Choice, RiskDriver};
use crate::product::economy::Outlook;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RunOff([Driven; RiskDriver::ALL.len()]);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Driven {
    /// The driver in the first step.
    pub opening: f64,
    /// The driver at each step's start, discounted from the step's end and summed over the steps.
    pub held: f64,
    /// The most that it reaches.
    pub peak: f64,
}

impl RunOff {
    /// `steps` start with step 0, and are discounted on `outlook`.
    pub fn of(steps: &[StepTotal], outlook: &Outlook<f64>) -> Self {
        Self(std::array::from_fn(|driver| {
            let (mut driven, mut future) = (Driven::default(), 0.0);
            for (pair, economy) in steps.windows(2).zip(&outlook.steps).rev() {
                let (StepTotal { flows, earnings }, before) = (&pair[1], &pair[0].flows);
                let mut with_future = |discounted: f64| {
                    future += discounted;
                    future / economy.opening_discount
                };
                driven.opening = match RiskDriver::ALL[driver] {
                    RiskDriver::Claims => with_future(earnings.discounted_claims),
                    RiskDriver::Premiums => with_future(flows.premiums * economy.opening_discount),
                    RiskDriver::Reserves => before.reserve + flows.first_premium_reserve,
                    RiskDriver::SumAtRisk => flows.sum_at_risk,
                    RiskDriver::Policies => flows.in_force,
                };
                driven.peak = driven.peak.max(driven.opening);
                driven.held += economy.discount * driven.opening;
            }
            driven
        }))
    }

    pub fn by(&self, driver: RiskDriver) -> Driven {
        self.0[driver as usize]
    }

    pub fn add(&mut self, other: &Self) {
        for (sum, part) in self.0.iter_mut().zip(other.0) {
            *sum =
                Driven { opening: sum.opening + part.opening, held: sum.held + part.held, peak: sum.peak + part.peak };
        }
    }
}
