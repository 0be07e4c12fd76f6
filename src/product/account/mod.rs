//! Universal life, deferred and indexed annuities, and unit-linked business, from parts that combine: an account, a
//! way of crediting, life cover, riders, behaviour and a reserve.

mod advance;
mod crediting;
mod holding;
mod income;
mod index;
mod lean;
mod options;
mod plan;
mod reserve;
mod step;
mod terms;

use std::sync::Arc;

use super::behaviour::Behaviour;
use super::economy::{Mix, Outlook, View, Watched};
use super::experience::{Assumptions, Experience};
use super::fit::one_of;
use super::lapse::Lapse;
use super::premiums::{PremiumSource, Premiums};
use super::timing::{LookedUp, Timing};
use super::{Contract, Sizes};
use crate::basis::Parameter as P;
use crate::basis::choice::{Crediting, DynamicLapse};
use crate::basis::policy::{Policy, When};
use crate::real::{Real, Row};
use crediting::{Credit, Strategy};
use index::{Caps, Opened};
pub use lean::Lean;
use plan::Plan;
use reserve::Reserve;
pub use step::InForce;
use terms::{Anniversary, CreditingRates, Rates, StepTerms};

pub struct Terms<S> {
    plan: Plan,
    strategy: Strategy<S>,
    behaviour: Behaviour<S>,
    reserve: Reserve<S>,
    /// The step's guaranteed income, as a share of the benefit base.
    income_rate: S,
    maturity_guarantee: S,
    minimum_cash_value: S,
    policy_fee_below: S,
    /// An anniversary between the valuation date and the first step.
    pending: Option<Anniversary<S>>,
    /// For an index year that ends at maturity, where no step is left to project.
    last_index_year: Option<CreditingRates<S>>,
    steps: Vec<StepTerms<S>>,
    /// The step that ends with a shock lapse.
    shock_step: Option<usize>,
    pub is_lean: bool,
}

/// What a cohort's policies share on one outlook.
#[derive(Clone)]
pub struct Shared<R> {
    /// Empty for a fund, whose return is the same for every cohort.
    credits: Vec<Credit<R>>,
    opened: Opened<R>,
    /// At the end of each step, the value of the income that a benefit base of 1 will give.
    income_values: Vec<R>,
    /// Kept from cohort to cohort, since many buy the same options.
    caps: Caps<R>,
}

impl<R: Real> Shared<R> {
    pub fn new() -> Self {
        let opened = Opened { options: R::zero(), credit: R::zero() };
        Self { credits: Vec::new(), opened, income_values: Vec::new(), caps: Vec::new() }
    }
}

pub fn contract<S: Real>(policy: &Policy) -> Option<Contract<S>> {
    let plan = Plan::of(policy)?;
    if plan.timing.is_expired {
        return Some(Contract::expired(policy));
    }
    let (timing, riders, is_fund) = (plan.timing, plan.riders, plan.crediting == Crediting::Fund);
    let forms = [
        (DynamicLapse::None, true),
        (DynamicLapse::RateGap, !is_fund),
        (DynamicLapse::Moneyness, riders.any()),
        (DynamicLapse::ValueRatio, riders.income_start.is_some()),
    ];
    one_of(policy, P::DynamicLapse, &forms.iter().filter(|form| form.1).map(|form| form.0).collect::<Vec<_>>())?;
    let (behaviour, (strategy, watched)) = (Behaviour::of(policy)?, Strategy::of(policy, &plan)?);
    let one_year = watched.one_year || behaviour.form == DynamicLapse::ValueRatio;
    let view = View {
        assets: if is_fund { Mix::default() } else { Mix::of(policy, false) },
        watched: Watched { one_year, competitor: behaviour.competitor_term, ..watched },
        ..View::of(policy)
    };
    let assumptions = Assumptions::new(policy, (&timing, &plan.premiums), timing.term);

    let (mut carried, mut all_rates) = (LookedUp::new(), Vec::new());
    let step = |k| {
        let when = timing.in_step(k);
        let index = carried.get::<S>(policy, when, || {
            all_rates.push(Arc::new(Rates::at(policy, &plan, &behaviour, Row::Step(k), when)));
            all_rates.len() - 1
        });
        StepTerms::new(policy, &plan, all_rates[index].clone(), k)
    };
    let steps: Vec<_> = (0..timing.steps()).map(step).collect();
    let once = |parameter| policy.if_given::<S>(parameter, Row::Once, When::default());
    let income_rate = |start| policy.at::<S>(P::WithdrawalGuarantee, Row::Once, timing.in_policy_step(start));
    let mut terms = Terms {
        reserve: Reserve::of(policy, &plan)?,
        income_rate: riders.income_start.map_or(S::zero(), income_rate) * timing.step.years(),
        maturity_guarantee: once(P::MaturityGuarantee),
        minimum_cash_value: once(P::MinimumCashValue),
        policy_fee_below: once(P::PolicyFeeBelow),
        pending: timing
            .is_anniversary_pending()
            .then(|| Anniversary::after(policy, &plan, Row::Once, timing.elapsed - 1))
            .flatten(),
        last_index_year: (plan.crediting == Crediting::Indexed && steps.is_empty() && timing.is_anniversary_pending())
            .then(|| CreditingRates::at(policy, &plan, Row::Step(0), timing.in_policy_step(timing.term - 1))),
        plan,
        strategy,
        behaviour,
        steps,
        shock_step: assumptions.shock_step(&timing),
        is_lean: false,
    };
    terms.is_lean = terms.lacks_all_but_a_fund();
    Some(Contract { assumptions, view, terms: super::Terms::Account(Box::new(terms)) })
}

impl<S: Real> Terms<S> {
    pub fn dates(&self) -> (&Timing, &Premiums) {
        (&self.plan.timing, &self.plan.premiums)
    }

    pub fn owes_last_credit(&self) -> bool {
        self.last_index_year.is_some()
    }

    pub fn has_riders(&self) -> bool {
        self.plan.riders.any()
    }

    pub fn sizes(&self, policy: &Policy) -> Sizes<S> {
        let plan = &self.plan;
        // A policy in force must say where it stands, and a new one starts from nothing.
        let state = |is_needed: bool, parameter| {
            let is_stated =
                is_needed && !policy.basis.is_at_issue && (!plan.premiums.is_at_sale() || policy.has(parameter));
            if is_stated { policy.fixed(parameter) } else { S::zero() }
        };
        let sum_assured = plan.cover.map_or(S::zero(), |_| policy.fixed(P::SumAssured));
        let paid = if plan.premiums.source == PremiumSource::Solved {
            policy.if_given(P::PremiumsPaid, Row::Once, When::default())
        } else {
            S::zero()
        };
        let premium = plan.premiums.size(policy, paid);
        let first_premium = self.steps.first().map_or(S::zero(), |first| premium * first.rates.premium_factor);
        Sizes {
            count: policy.fixed(P::Count),
            sum_assured,
            premium,
            issue_expense: plan.premiums.issue_expense(policy, first_premium, sum_assured),
            balance: state(true, P::AccountValue),
            premiums_paid: state(plan.tracks_premiums(), P::PremiumsPaid),
            benefit_base: state(plan.riders.has_base(), P::BenefitBase),
            shadow_account: state(plan.has_shadow, P::ShadowAccount),
            guaranteed_cash_value: state(plan.has_cash_floor, P::GuaranteedCashValue),
        }
    }

    #[inline(always)]
    pub fn meet<E: Real, R: Real + From<S> + From<E>>(
        &self,
        experience: &[Experience<E>],
        outlook: &Outlook<R>,
        shared: &mut Shared<R>,
        lapses: &mut Vec<Lapse<R>>,
    ) {
        shared.opened = self.credit(outlook, &mut shared.caps, &mut shared.credits);
        match self.behaviour.form {
            DynamicLapse::ValueRatio => self.value_income(experience, outlook, &mut shared.income_values),
            DynamicLapse::RateGap => {
                for (k, (terms, credit)) in self.steps.iter().zip(&shared.credits).enumerate() {
                    let offered = outlook.with_credit_spread(outlook.watched.competitor[k], k);
                    let gap = offered - R::from(terms.rates.competitor_spread) - credit.rate;
                    lapses.push(self.behaviour.by_rate_gap(Row::Step(k), &experience[k], gap));
                }
            }
            DynamicLapse::None | DynamicLapse::Moneyness => {}
        }
    }
}
