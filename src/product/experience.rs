//! Best estimate mortality, lapses and expenses, and the same under a margin or a shock.

use super::lapse::{Lapse, LapseStress};
use super::premiums::Premiums;
use super::tail::Tail;
use super::timing::{LookedUp, Timing};
use crate::basis::Parameter as P;
use crate::basis::choice::{Benefit, Family, MortalityClass};
use crate::basis::inputs::Value;
use crate::basis::memo::Changes;
use crate::basis::policy::{Policy, When};
use crate::basis::table::Key;
use crate::basis::time::TimeStep;
use crate::real::{Real, Row};

/// Factors on the best estimate. None of them reaches the premium or reserve basis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stress<E> {
    pub mortality: E,
    pub lapse: LapseStress<E>,
    pub expense: E,
    pub inflation: E,
    pub added_inflation: E,
}

impl<E: Real> Stress<E> {
    pub fn none() -> Self {
        let one = E::one();
        Self {
            mortality: one,
            lapse: LapseStress::times(one),
            expense: one,
            inflation: one,
            added_inflation: E::zero(),
        }
    }
}

/// The yearly rates that apply in each step.
pub struct Assumptions<S> {
    step: TimeStep,
    years: Tail<Yearly<S>>,
    expense_at_issue: S,
    shock: Option<Shock<S>>,
    /// The fair value margins.
    pub margins: Stress<f64>,
}

#[derive(Clone, Copy)]
struct Shock<S> {
    /// The policy's steps from issue to the anniversary that brings it.
    due: usize,
    /// The projection's step at whose end it is taken.
    step: usize,
    size: S,
}

#[derive(Clone, Copy)]
struct Yearly<S> {
    mortality: S,
    lapse: S,
    commission: S,
    expense_per_policy: S,
    expense_per_premium: S,
    inflation: S,
}

/// What happens to one policy in one step.
#[derive(Clone, Copy)]
pub struct Experience<E> {
    pub mortality: E,
    pub lapse: Lapse<E>,
    /// What `lapse` is made from, for behaviour to work on.
    pub yearly_lapse: E,
    pub shock_lapse: E,
    pub lapse_stress: LapseStress<E>,
    pub commission: E,
    /// With inflation, and in the policy's first step the cost of issuing it.
    pub expense_per_policy: E,
    pub expense_per_premium: E,
}

impl<S: Real> Assumptions<S> {
    pub fn none(policy: &Policy) -> Self {
        Self {
            step: policy.basis.step(),
            years: Tail::from_iter([]),
            expense_at_issue: S::zero(),
            shock: None,
            margins: Stress::none(),
        }
    }

    /// Lapses stop at the policy's step `lapses_end`.
    pub fn new(policy: &Policy, (timing, premiums): (&Timing, &Premiums), lapses_end: usize) -> Self {
        let (base_year, class_factor) = (improvement_base_year(policy), class_factor(policy));
        let (mut carried, mut carried_lapse) = (LookedUp::new(), LookedUp::new());
        let in_step = |k| {
            let (row, when) = (Row::Step(k), timing.in_step(k));
            let rates = carried.get::<S>(policy, when, || Yearly::at(policy, row, when, base_year, class_factor));
            if timing.elapsed + k >= lapses_end {
                return rates;
            }
            Yearly {
                lapse: carried_lapse
                    .get::<S>(policy, when, || policy.scaled(policy.at(P::Lapse, row, when), P::LapseFactor)),
                ..rates
            }
        };
        let expense_at_issue = if premiums.is_at_sale() { policy.fixed(P::ExpenseAtIssue) } else { S::zero() };
        // New business will bear it even where no policy in force does, so it is not listed as unused.
        policy.value(P::ExpenseAtIssue);
        let margin = |parameter| 1.0 + policy.fixed::<f64>(parameter);
        Self {
            step: timing.step,
            years: (0..timing.steps()).map(in_step).collect(),
            expense_at_issue,
            shock: shock(policy, timing).filter(|shock| shock.due <= lapses_end),
            margins: Stress {
                mortality: margin(P::MarginMortality),
                lapse: LapseStress::times(margin(P::MarginLapse)),
                expense: margin(P::MarginExpense),
                inflation: margin(P::MarginInflation),
                added_inflation: 0.0,
            },
        }
    }

    /// `experience` without the shock lapse, if a valuation at `later` would find it pending and take it itself.
    pub fn before_pending_shock(&self, experience: &[Experience<f64>], later: &Timing) -> Option<Vec<Experience<f64>>> {
        let is_pending = later.is_anniversary_pending() && later.steps() > 0;
        let shock = self.shock.filter(|shock| is_pending && shock.due == later.elapsed)?;
        let mut experience = experience.to_vec();
        let shocked = experience.get_mut(shock.step)?;
        (shocked.lapse, shocked.shock_lapse) = (Lapse::steady(self.step.decrement(shocked.yearly_lapse)), 0.0);
        Some(experience)
    }

    /// The step that ends with a shock lapse at its own anniversary. One that is pending is taken in the next policy
    /// year, on that year's terms.
    pub fn shock_step(&self, timing: &Timing) -> Option<usize> {
        self.shock.filter(|shock| shock.due > timing.elapsed && shock.step < self.steps()).map(|shock| shock.step)
    }

    pub fn steps(&self) -> usize {
        self.years.len()
    }

    #[inline(always)]
    pub fn under<E: Real + From<S>>(&self, stress: &Stress<E>) -> Vec<Experience<E>> {
        let mut steps: Vec<Experience<E>> = Vec::with_capacity(self.years.len());
        let (mut mortality, mut lapse, mut yearly_lapse, mut inflation) = (E::zero(), E::zero(), E::zero(), E::one());
        let mut price_index = E::one();
        for (k, year) in self.years.iter().enumerate() {
            let (row, before) = (Row::Step(k), &self.years[k.saturating_sub(1)]);
            // Powers are dear, and a yearly rate changes once or twice a year at most.
            let is_new = |rate: S, before: S| k == 0 || E::RECORDS || rate.first() != before.first();
            if is_new(year.mortality, before.mortality) {
                mortality = row.named(
                    "step_mortality",
                    self.step.decrement((E::from(year.mortality) * stress.mortality).at_most(1.0)),
                );
            }
            if is_new(year.lapse, before.lapse) {
                yearly_lapse = E::from(year.lapse).at_most(1.0);
                lapse = self.step.decrement(stress.lapse.on(E::from(year.lapse)));
            }
            let (shock_lapse, with_shock) = match self.shock {
                Some(Shock { step, size, .. }) if step == k => {
                    (E::from(size).at_most(1.0), Lapse::new(lapse, stress.lapse.on(E::from(size))))
                }
                _ => (E::zero(), Lapse::steady(lapse)),
            };
            price_index = row.named("price_index", price_index * inflation);
            if is_new(year.inflation, before.inflation) {
                inflation = self.step.growth(E::from(year.inflation) * stress.inflation + stress.added_inflation);
            }
            let maintenance = E::from(year.expense_per_policy) * stress.expense * self.step.years() * price_index;
            let at_issue = if k == 0 { E::from(self.expense_at_issue) } else { E::zero() };
            steps.push(Experience {
                mortality,
                lapse: with_shock.named(row, "step_lapse"),
                yearly_lapse,
                shock_lapse,
                lapse_stress: stress.lapse,
                commission: E::from(year.commission),
                expense_per_policy: row.named("policy_expense", maintenance + at_issue),
                expense_per_premium: E::from(year.expense_per_premium) * stress.expense,
            });
        }
        steps
    }
}

impl Assumptions<f64> {
    /// For a policy that differs only in being `ahead` steps further into its term, where `timing` says.
    pub fn further_on(&self, ahead: usize, policy: &Policy, timing: &Timing, lapses_end: usize) -> Self {
        Self {
            years: self.years.skip(ahead),
            expense_at_issue: if timing.elapsed == 0 { self.expense_at_issue } else { 0.0 },
            shock: shock(policy, timing).filter(|shock| shock.due <= lapses_end),
            ..*self
        }
    }

    /// The part of the cost of issuing a policy that is the same for any size, if it has yet to be paid.
    pub fn expense_at_issue(&self) -> f64 {
        self.expense_at_issue
    }

    /// The highest yearly rate or shock lapse, before any behaviour.
    pub fn highest_lapse(&self) -> f64 {
        self.years.iter().map(|year| year.lapse).chain(self.shock.map(|shock| shock.size)).fold(0.0, f64::max)
    }

    /// Expense inflation over the first steps. Beyond the policy's last, its rate continues.
    pub fn price_index(&self, steps: usize) -> f64 {
        let years = self.years.iter().chain(self.years.last().into_iter().cycle());
        years.take(steps).map(|year| self.step.growth(year.inflation)).product()
    }
}

impl<S: Real> Yearly<S> {
    fn at(policy: &Policy, row: Row, when: When, improvement_base_year: Option<S>, class_factor: P) -> Self {
        row.fact::<S>("policy_year", when.policy_year as f64);
        row.fact::<S>("age", when.age as f64);
        let calendar_year = row.fact::<S>("calendar_year", when.calendar_year as f64);
        let at = |parameter| policy.at::<S>(parameter, row, when);
        let mut mortality = policy.scaled(at(P::Mortality) * at(P::MortalityFactor), class_factor);
        if let Some(base_year) = improvement_base_year {
            policy.note_changes(Changes::OnNewYears);
            mortality = mortality * at(P::MortalityImprovement).complement().power(calendar_year - base_year);
        }
        Self {
            mortality: row.named("expected_mortality", mortality.at_most(1.0)),
            lapse: S::zero(),
            commission: at(P::Commission),
            expense_per_policy: match policy.optional(P::ExpenseIndex) {
                Some(1.0) | None => at(P::ExpensePerPolicy),
                Some(_) => at(P::ExpensePerPolicy) * policy.fixed::<S>(P::ExpenseIndex),
            },
            expense_per_premium: at(P::ExpensePerPremium),
            inflation: at(P::ExpenseInflation),
        }
    }
}

/// The factor on the mortality of the policy's class. Income for life makes an account an annuity.
pub fn class_factor(policy: &Policy) -> P {
    let pays_for_life = || match policy.choice(P::Family) {
        Some(Family::Account) => policy.has(P::WithdrawalGuarantee),
        _ => policy.choice(P::Benefit).is_some_and(Benefit::is_annuity),
    };
    let class = policy.choice::<MortalityClass>(P::MortalityClass);
    let is_annuity = class.map_or_else(pays_for_life, |class| class == MortalityClass::Annuity);
    if is_annuity { P::AnnuityMortalityFactor } else { P::AssuranceMortalityFactor }
}

fn shock<S: Real>(policy: &Policy, timing: &Timing) -> Option<Shock<S>> {
    let year = policy.has(P::ShockLapse).then(|| policy.fixed::<f64>(P::ShockLapseYear))? as usize;
    let due = year * timing.step.per_year();
    // The step that has begun counts as finished, but its policies have yet to reach the anniversary.
    let is_pending = due == timing.elapsed && timing.is_anniversary_pending();
    let step = if is_pending { 0 } else { due.checked_sub(timing.elapsed + 1)? };
    Some(Shock { due, step, size: policy.scaled(policy.fixed(P::ShockLapse), P::LapseFactor) })
}

/// `None` where mortality does not improve.
fn improvement_base_year<S: Real>(policy: &Policy) -> Option<S> {
    if !policy.has(P::MortalityImprovement) {
        return None;
    }
    if let Some(Value::Table(table)) = policy.value(P::MortalityImprovement)
        && table.keys.iter().any(|column| column.key == Key::CalendarYear)
    {
        policy.warning(
            P::MortalityImprovement,
            "each calendar year's improvement rate is applied to all the years since the base year",
            "for a scale that compounds year by year, give its running product as a mortality_factor table",
        );
    }
    Some(policy.fixed(P::ImprovementBaseYear))
}
