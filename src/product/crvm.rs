//! The Commissioners' Reserve Valuation Method (CRVM): a net premium reserve whose first year's premium is lowered by
//! an allowance for expenses. Level term and universal life both rest on it.

use super::experience::class_factor;
use super::timing::{LookedUp, Timing};
use crate::basis::Parameter as P;
use crate::basis::choice::Answer;
use crate::basis::policy::Policy;
use crate::real::{Real, Row};

/// Where the whole life policy that caps the allowance ends.
const LAST_AGE: usize = 121;
/// Twenty-pay life has nineteen premiums after the first year.
const CAP_YEARS: usize = 20;

/// The premium and reserve basis in one of the policy's steps.
#[derive(Clone, Copy)]
pub struct Guarantee<S> {
    /// For a year.
    pub rate: S,
    pub growth: S,
    pub discount: S,
    pub mortality: S,
    pub yearly_mortality: S,
}

impl<S: Real> Guarantee<S> {
    /// For each of the policy's `steps`.
    pub fn over(policy: &Policy, timing: &Timing, steps: std::ops::Range<usize>) -> Vec<Self> {
        let mut carried = LookedUp::new();
        steps
            .map(|index| carried.get::<S>(policy, timing.in_policy_step(index), || Self::at(policy, timing, index)))
            .collect()
    }

    fn at(policy: &Policy, timing: &Timing, index: usize) -> Self {
        let (row, when, step) = (Row::PolicyStep(index), timing.in_policy_step(index), timing.step);
        row.fact::<S>("policy_year", when.policy_year as f64);
        row.fact::<S>("age", when.age as f64);
        let mut table = policy.at_or::<S>(P::ReserveMortality, P::Mortality, row, when);
        if policy.basis.settings.choice(P::ShockReserveBasis) == Some(Answer::Yes) {
            table = policy.scaled(table, class_factor(policy));
        }
        let yearly = (table * policy.at::<S>(P::ReserveMortalityFactor, row, when)).at_most(1.0);
        let mortality = row.named("step_reserve_mortality", step.decrement(yearly));
        let rate = policy.at::<S>(P::TechnicalRate, row, when);
        let growth = row.named("technical_growth", step.growth(rate));
        Self {
            rate,
            growth,
            discount: row.named("technical_discount", S::one() / growth),
            mortality,
            yearly_mortality: yearly,
        }
    }

    /// The value at the step's start of amounts paid at its end to those who die and to those who live.
    pub fn back(&self, on_death: S, on_survival: S) -> S {
        (self.mortality * on_death + self.mortality.complement() * on_survival) * self.discount
    }
}

pub fn warn_without_reserve_mortality(policy: &Policy) {
    if policy.value_or_derived(P::ReserveMortality).is_none() {
        let product = &policy.product().name;
        let message = format!("product \"{product}\" has no reserve_mortality, so its mortality is used in its place");
        policy.product_warning(message, "name the table that its premiums and reserves are worked out on");
    }
}

/// Values at the start of a step: of 1 at each premium date still to come, in the first policy year and after it.
#[derive(Clone, Copy)]
struct Annuities<S> {
    first_year: S,
    renewal: S,
}

/// What plans with the same premium dates share, for each step from issue.
pub struct Crvm<S> {
    timing: Timing,
    pub basis: Vec<Guarantee<S>>,
    annuities: Vec<Annuities<S>>,
    /// The most that a year's renewal premiums may count for in the allowance. `None` where there are none.
    pub twenty_pay_premium: Option<S>,
    instalments_a_year: f64,
}

/// The audit workbook's names for one plan's quantities.
pub struct Names {
    benefits: &'static str,
    first_year_cost: &'static str,
    allowance: &'static str,
    first_premium: &'static str,
    renewal_premium: &'static str,
    reserve: &'static str,
}

pub const LEVEL_TERM: Names = Names {
    benefits: "net_single_premium",
    first_year_cost: "first_year_cost",
    allowance: "expense_allowance",
    first_premium: "first_net_premium",
    renewal_premium: "renewal_net_premium",
    reserve: "basic_reserve",
};

pub const MATURITY_PLAN: Names = Names {
    benefits: "plan_benefits",
    first_year_cost: "plan_first_year_cost",
    allowance: "plan_allowance",
    first_premium: "plan_first_premium",
    renewal_premium: "plan_renewal_premium",
    reserve: "plan_reserve",
};

/// At the start of a step, for a sum assured of 1.
#[derive(Clone, Copy)]
pub struct Factors<S> {
    pub reserve: S,
    first_premium: S,
    renewal_premium: S,
    annuities: Annuities<S>,
}

impl<S: Real> Factors<S> {
    /// Just after so many of the step's instalments have been paid.
    pub fn after(mut self, instalments: f64, is_first_year: bool) -> Self {
        let (annuity, net_premium) = match is_first_year {
            true => (&mut self.annuities.first_year, self.first_premium),
            false => (&mut self.annuities.renewal, self.renewal_premium),
        };
        *annuity = *annuity - instalments;
        self.reserve = self.reserve + net_premium * instalments;
        self
    }

    /// The value of any excess of the net premiums over a gross instalment of `premium`.
    #[inline(always)]
    pub fn deficiency<R: Real + From<S>>(&self, sum_assured: R, premium: R) -> R {
        let first = (sum_assured * R::from(self.first_premium) - premium).at_least(0.0);
        let renewal = (sum_assured * R::from(self.renewal_premium) - premium).at_least(0.0);
        let (first, renewal) =
            (Row::Once.named("first_shortfall", first), Row::Once.named("renewal_shortfall", renewal));
        first * R::from(self.annuities.first_year) + renewal * R::from(self.annuities.renewal)
    }
}

impl<S: Real> Crvm<S> {
    /// `instalments` has the number of premiums due in each step from issue to maturity.
    pub fn new(policy: &Policy, timing: &Timing, instalments: &[f64]) -> Self {
        let year = timing.step.per_year();
        let has_renewals = instalments.iter().skip(year).any(|due| *due > 0.0);
        let for_life = if has_renewals { LAST_AGE.saturating_sub(timing.issue_age) * year } else { 0 };
        let basis = Guarantee::over(policy, timing, 0..timing.term.max(for_life));
        let mut annuities = vec![Annuities { first_year: S::zero(), renewal: S::zero() }; timing.term + 1];
        for index in (0..timing.term).rev() {
            let (row, step, next) = (Row::PolicyStep(index), &basis[index], annuities[index + 1]);
            let due = row.fact::<S>("level_instalments", instalments[index]);
            let (first_year, renewal) = if index < year { (due, S::zero()) } else { (S::zero(), due) };
            annuities[index] = Annuities {
                first_year: row.if_any("first_year_annuity", first_year + step.back(S::zero(), next.first_year)),
                renewal: row.if_any("renewal_annuity", renewal + step.back(S::zero(), next.renewal)),
            };
        }
        let instalments_a_year = instalments.iter().take(year).sum();
        let twenty_pay_premium = has_renewals.then(|| twenty_pay_premium(&basis, year));
        Self { timing: *timing, basis, annuities, twenty_pay_premium, instalments_a_year }
    }

    /// From the valuation date to maturity, for a plan that pays `on_death` at the end of each of the policy's steps.
    pub fn factors(&self, names: &Names, on_death: impl Fn(usize) -> S, at_maturity: S) -> Vec<Factors<S>> {
        let (term, year, once) = (self.timing.term, self.timing.step.per_year(), Row::Once);
        let (mut benefits, mut cost) = (vec![at_maturity; term + 1], S::zero());
        for index in (0..term).rev() {
            let (row, step) = (Row::PolicyStep(index), &self.basis[index]);
            benefits[index] = row.named(names.benefits, step.back(on_death(index), benefits[index + 1]));
            if index < year {
                cost = row.named(names.first_year_cost, step.back(on_death(index), cost));
            }
        }
        let Annuities { first_year, renewal } = self.annuities[0];
        let cap = self.twenty_pay_premium.map(|premium| premium / self.instalments_a_year);
        let allowance = cap.map_or(S::zero(), |cap| {
            // Nobody reaches a renewal premium where the first year's mortality is 1.
            let preliminary_term = (benefits[0] - cost) / renewal.at_least(1e-12);
            once.named(names.allowance, (preliminary_term.at_most(cap) * first_year - cost).at_least(0.0))
        });
        let renewal_premium = once.named(names.renewal_premium, (benefits[0] + allowance) / (first_year + renewal));
        let first_premium = once.named(names.first_premium, renewal_premium - allowance / first_year);
        let at = |index: usize| {
            let (benefits, annuities) = (benefits[index], self.annuities[index]);
            let reserve = benefits - first_premium * annuities.first_year - renewal_premium * annuities.renewal;
            let reserve = Row::PolicyStep(index).named(names.reserve, reserve);
            Factors { reserve, first_premium, renewal_premium, annuities }
        };
        (self.timing.elapsed..=term).map(at).collect()
    }

    pub fn level_term(&self) -> Vec<Factors<S>> {
        self.factors(&LEVEL_TERM, |_| S::one(), S::zero())
    }
}

/// The yearly net premium for whole life cover from the first anniversary, paid for nineteen years.
fn twenty_pay_premium<S: Real>(basis: &[Guarantee<S>], year: usize) -> S {
    let (mut cover, mut annuity) = (S::one(), S::zero());
    for (index, step) in basis.iter().enumerate().skip(year).rev() {
        let row = Row::PolicyStep(index);
        cover = row.named("whole_life_cover", step.back(S::one(), cover));
        if index < CAP_YEARS * year {
            let due = f64::from(u8::from(index.is_multiple_of(year)));
            annuity = row.named("nineteen_year_annuity", step.back(S::zero(), annuity) + due);
        }
    }
    Row::Once.named("twenty_pay_premium", cover / annuity)
}
