//! Term, endowment, whole life and annuities: their terms step by step, before any market or experience.

mod further;
mod linear;
mod plan;
mod profit_share;
mod reserve;
mod step;
mod straight;

use super::behaviour::Behaviour;
use super::capital::{CapitalRates, Treaty};
use super::crvm::Guarantee;
use super::economy::{Mix, Outlook, View};
use super::experience::{Assumptions, Experience};
use super::fit::one_of;
use super::lapse::{Lapse, SurrenderTerms};
use super::premiums::Premiums;
use super::tail::Tail;
use super::timing::{LookedUp, Timing};
use super::{Contract, Sizes};
use crate::basis::Parameter as P;
use crate::basis::choice::DynamicLapse;
use crate::basis::memo::Changes;
use crate::basis::policy::{Policy, When};
use crate::real::{Real, Row};
pub use linear::Weights;
use plan::Plan;
pub use profit_share::{Share, SharedReturn};
use reserve::ReserveFactors;
pub use step::InForce;
pub use straight::Bend;

pub struct Terms<S> {
    plan: Plan,
    behaviour: Behaviour<S>,
    opening: ReserveFactors<S>,
    after_first_premium: Option<ReserveFactors<S>>,
    /// The step that ends with a shock lapse.
    shock_step: Option<usize>,
    premium_rate: S,
    steps: Tail<StepTerms<S>>,
    /// By step, and empty without a fund.
    shares: Vec<Share<S>>,
    /// Whether any of its rates or assumptions follows the calendar year.
    is_dated: bool,
}

#[derive(Clone, Copy)]
struct StepTerms<S> {
    instalments: S,
    income_due: S,
    /// 1 in the last step, and otherwise 0.
    matures: S,
    /// 1 where a lapse is paid its surrender value, and otherwise 0.
    may_surrender: S,
    guarantee: Guarantee<S>,
    closing: ReserveFactors<S>,
    rates: Rates<S>,
}

/// What is looked up for each year.
#[derive(Clone, Copy)]
struct Rates<S> {
    surrender_charge: S,
    profit_share: S,
    competitor_spread: S,
    capital: CapitalRates<S>,
    treaty: Option<Treaty<S>>,
}

pub fn contract<S: Real>(policy: &Policy) -> Option<Contract<S>> {
    let plan = Plan::of(policy)?;
    if plan.timing.is_expired {
        return Some(Contract::expired(policy));
    }
    let forms = [DynamicLapse::None, DynamicLapse::RateGap];
    one_of(policy, P::DynamicLapse, &forms[..1 + usize::from(plan.has_fund)])?;
    let behaviour = Behaviour::of(policy)?;
    let assumptions = Assumptions::new(policy, (&plan.timing, &plan.premiums), plan.lapses_end);
    let share_term = plan.has_fund.then(|| policy.value(P::ProfitShareOn)?.number()).flatten();
    let mut view = View { share_term, assets: Mix::of(policy, false), ..View::of(policy) };
    view.shares_in_assets = plan.has_fund && share_term.is_none();
    view.watched.competitor = behaviour.competitor_term;
    view.watched.base = behaviour.competitor_term.map(|_| share_term.unwrap_or(1.0));
    let terms = Terms::new(policy, plan, behaviour, assumptions.shock_step(&plan.timing));
    Some(Contract { assumptions, view, terms: super::Terms::Traditional(Box::new(terms)) })
}

impl<S: Real> Terms<S> {
    fn new(policy: &Policy, plan: Plan, behaviour: Behaviour<S>, shock_step: Option<usize>) -> Self {
        let timing = plan.timing;
        let first_order = reserve::first_order::<S>(policy, &plan);
        let mut carried = LookedUp::new();
        let mut shares = Vec::new();
        let step = |(k, guarantee): (usize, &Guarantee<S>)| {
            let (row, when, index) = (Row::Step(k), timing.in_step(k), timing.elapsed + k);
            let rates = carried.get::<S>(policy, when, || Rates::at(policy, &plan, &behaviour, row, when));
            if plan.has_fund {
                shares.push(Share::after(&shares, timing.step, guarantee, rates.profit_share));
            }
            let flag = |name, is_set: bool| row.fact::<S>(name, u8::from(is_set));
            StepTerms {
                instalments: row.fact("instalments", plan.premiums.collected(index)),
                income_due: plan.income.map_or(S::zero(), |_| row.fact("income_due", plan.income_due(index))),
                matures: flag("matures", index + 1 == timing.term),
                may_surrender: (plan.surrender)
                    .map_or(S::zero(), |surrender| flag("may_surrender", when.policy_year >= surrender.first_year)),
                guarantee: *guarantee,
                closing: first_order.factors[k + 1],
                rates: Rates { capital: rates.capital.while_paying(row, plan.premiums.is_paying(index)), ..rates },
            }
        };
        let steps = first_order.guarantees.iter().enumerate().map(step).collect();
        let is_dated = policy.changes() == Changes::OnNewYears;
        Self {
            plan,
            behaviour,
            opening: first_order.factors[0],
            after_first_premium: first_order.after_first_premium,
            shock_step,
            premium_rate: first_order.premium_rate,
            steps,
            shares,
            is_dated,
        }
    }

    pub fn dates(&self) -> (&Timing, &Premiums) {
        (&self.plan.timing, &self.plan.premiums)
    }

    #[inline]
    pub fn sizes(&self, policy: &Policy) -> Sizes<S> {
        let sum_assured: S = policy.size(P::SumAssured);
        let premium = self.plan.premiums.size(policy, sum_assured * self.premium_rate);
        Sizes {
            count: policy.size(P::Count),
            sum_assured,
            premium,
            issue_expense: self.plan.premiums.issue_expense(policy, premium, sum_assured),
            balance: if self.plan.has_fund && !policy.basis.is_at_issue {
                policy.size(P::ProfitShareFund)
            } else {
                S::zero()
            },
            ..Sizes::none()
        }
    }

    /// Each step's lapse rate, where it depends on the market. Policyholders weigh competitors' rates against the
    /// guarantee and their share of what today's zero rate has above it.
    #[inline(always)]
    pub fn lapses<E: Real, R: Real + From<S> + From<E>>(
        &self,
        experience: &[Experience<E>],
        outlook: &Outlook<R>,
        lapses: &mut Vec<Lapse<R>>,
    ) {
        if self.behaviour.form == DynamicLapse::None {
            return;
        }
        for (k, (terms, base)) in self.steps.iter().zip(experience).enumerate() {
            let (row, guaranteed) = (Row::Step(k), R::from(terms.guarantee.rate));
            let shared = R::from(terms.rates.profit_share) * (outlook.watched.base[k] - guaranteed).at_least(0.0);
            let expected = row.named("credited_rate", guaranteed + shared);
            let gap = outlook.watched.competitor[k] - R::from(terms.rates.competitor_spread) - expected;
            let may_lapse = self.plan.timing.elapsed + k < self.plan.lapses_end;
            lapses.push(if may_lapse { self.behaviour.by_rate_gap(row, base, gap) } else { Lapse::steady(R::zero()) });
        }
    }
}

impl<S: Real> StepTerms<S> {
    #[inline(always)]
    fn surrender(&self) -> SurrenderTerms<S> {
        let (is_paid, charge) = (self.may_surrender, self.rates.surrender_charge);
        SurrenderTerms { is_paid, charge, charge_per_sum_assured: S::zero() }
    }
}

impl<S: Real> Rates<S> {
    fn at(policy: &Policy, plan: &Plan, behaviour: &Behaviour<S>, row: Row, when: When) -> Self {
        let at = |is_needed: bool, parameter| if is_needed { policy.at(parameter, row, when) } else { S::zero() };
        Self {
            surrender_charge: at(plan.surrender.is_some(), P::SurrenderCharge),
            profit_share: at(plan.has_fund, P::ProfitShare),
            competitor_spread: behaviour.competitor_spread(policy, row, when),
            capital: CapitalRates::at(policy, &plan.premiums, row, when),
            treaty: plan.benefit.pays_on_death().then(|| Treaty::at(policy, row, when)).flatten(),
        }
    }
}
