//! What one policy does in one step, written once for every evaluator.
//!
//! Work is split by what it depends on. A [`Contract`] holds what is the same in every scenario and under every
//! shock, in the evaluator `S`. [`Experience`] adds a shock, in `E`. The step itself meets the market, in `R`.

mod account;
pub mod advance;
mod behaviour;
mod capital;
mod crvm;
pub mod earnings;
pub mod economy;
pub mod experience;
mod fit;
pub mod flows;
pub mod glossary;
pub mod lapse;
pub mod linear;
pub mod pool;
mod premiums;
mod tail;
pub mod timing;
mod traditional;

use crate::basis::Parameter;
use crate::basis::choice::Family;
use crate::basis::memo::Memo;
use crate::basis::policy::Policy;
use crate::real::Real;
use economy::{Outlook, View};
use experience::{Assumptions, Experience};
use flows::{Observer, Values};
use lapse::Lapse;

/// What the policies of a cohort share: all but their sizes.
pub struct Contract<S> {
    pub assumptions: Assumptions<S>,
    pub view: View,
    terms: Terms<S>,
}

enum Terms<S> {
    /// Matured or sold before the valuation date.
    Expired,
    Traditional(Box<traditional::Terms<S>>),
    Account(Box<account::Terms<S>>),
}

/// One model point's amounts.
#[derive(Clone, Copy)]
pub struct Sizes<S> {
    pub count: S,
    pub sum_assured: S,
    /// One instalment.
    pub premium: S,
    pub issue_expense: S,
    /// The profit-share fund, or the account.
    pub balance: S,
    pub premiums_paid: S,
    pub benefit_base: S,
    pub shadow_account: S,
    pub guaranteed_cash_value: S,
}

impl<S: Real> Sizes<S> {
    fn none() -> Self {
        let zero = S::zero();
        Self {
            count: zero,
            sum_assured: zero,
            premium: zero,
            issue_expense: zero,
            balance: zero,
            premiums_paid: zero,
            benefit_base: zero,
            shadow_account: zero,
            guaranteed_cash_value: zero,
        }
    }
}

/// What a cohort's policies share on one outlook, so that it is worked out once for all of them.
#[derive(Clone)]
pub struct Shared<R> {
    /// Each step's lapse rate, where it follows the market alone.
    lapses: Vec<Lapse<R>>,
    account: account::Shared<R>,
}

impl<R: Real> Shared<R> {
    pub fn new() -> Self {
        Self { lapses: Vec::new(), account: account::Shared::new() }
    }
}

impl Contract<f64> {
    /// Whether the first step opens with a premium that is due on the valuation date.
    pub fn has_premium_due(&self) -> bool {
        self.dates().is_some_and(|(timing, premiums)| premiums.is_due_on(timing))
    }

    /// `None` once it has expired.
    fn dates(&self) -> Option<(&timing::Timing, &premiums::Premiums)> {
        match &self.terms {
            Terms::Expired => None,
            Terms::Traditional(terms) => Some(terms.dates()),
            Terms::Account(terms) => Some(terms.dates()),
        }
    }

    /// Whether a simulated index credit has a budget on this outlook that no cap can use up.
    pub fn has_budget_to_spare(&self, outlook: &Outlook<f64>) -> bool {
        self.view.watched.index && matches!(&self.terms, Terms::Account(terms) if terms.has_budget_to_spare(outlook))
    }
}

impl<S: Real> Contract<S> {
    /// `None` where the policy's inputs are at fault.
    pub fn new(policy: &Policy) -> Option<Self> {
        let policy = &Policy { memo: Some(&Memo::new()), ..*policy };
        let family = policy.choice(Parameter::Family)?;
        // Only the analysis of movement reads it, and it is not to be listed as unused.
        policy.value(Parameter::PreviousName);
        fit::check_risk_driver(policy);
        fit::check_family(policy, family);
        match family {
            Family::Account => account::contract(policy),
            Family::Traditional => traditional::contract(policy),
        }
    }

    fn expired(policy: &Policy) -> Self {
        Self { assumptions: Assumptions::none(policy), view: View::default(), terms: Terms::Expired }
    }

    pub fn has_riders(&self) -> bool {
        matches!(&self.terms, Terms::Account(terms) if terms.has_riders())
    }

    pub fn steps(&self) -> usize {
        self.assumptions.steps()
    }

    /// The steps of the market that it looks at. A policy that is paid at once may still need today's rates.
    pub fn horizon(&self) -> usize {
        self.steps().max(matches!(&self.terms, Terms::Account(terms) if terms.owes_last_credit()).into())
    }

    pub fn sizes(&self, policy: &Policy) -> Sizes<S> {
        match &self.terms {
            Terms::Expired => Sizes::none(),
            Terms::Account(terms) => terms.sizes(policy),
            Terms::Traditional(terms) => terms.sizes(policy),
        }
    }

    /// Fills `shared`, which may come from another cohort, for [`Self::project`].
    #[inline(always)]
    pub fn meet<E: Real, R: Real + From<S> + From<E>>(
        &self,
        experience: &[Experience<E>],
        outlook: &Outlook<R>,
        shared: &mut Shared<R>,
    ) {
        shared.lapses.clear();
        match &self.terms {
            Terms::Expired => {}
            Terms::Traditional(terms) => terms.lapses(experience, outlook, &mut shared.lapses),
            Terms::Account(terms) => terms.meet(experience, outlook, &mut shared.account, &mut shared.lapses),
        }
    }

    #[inline(always)]
    pub fn project<E: Real, R: Real + From<S> + From<E>>(
        &self,
        sizes: &Sizes<S>,
        experience: &[Experience<E>],
        (outlook, shared): (&Outlook<R>, &Shared<R>),
        observer: &mut impl Observer<R>,
    ) -> Values<R> {
        self.project_for(sizes, experience, (outlook, shared), observer)
    }

    #[cfg(test)]
    pub fn is_lean(&self) -> bool {
        matches!(&self.terms, Terms::Account(terms) if terms.is_lean)
    }

    /// As [`Self::project_for`], by a shorter compilation of the step where one fits. Each use adds to the build.
    #[inline(always)]
    pub fn project_quickly<T: From<Values<R>>, E: Real, R: Real + From<S> + From<E>>(
        &self,
        sizes: &Sizes<S>,
        experience: &[Experience<E>],
        (outlook, shared): (&Outlook<R>, &Shared<R>),
    ) -> T {
        match &self.terms {
            Terms::Account(terms) if terms.is_lean => R::apart(
                #[inline(always)]
                || {
                    let mut policy = account::Lean(account::InForce::new(terms, sizes, experience, outlook, shared));
                    T::from(earnings::project(&mut policy, outlook, &mut ()))
                },
            ),
            _ => self.project_for(sizes, experience, (outlook, shared), &mut ()),
        }
    }

    /// [`Self::project`] for a part of the values, so that the compiler drops the work on the rest.
    #[inline(always)]
    pub fn project_for<T: From<Values<R>>, E: Real, R: Real + From<S> + From<E>>(
        &self,
        sizes: &Sizes<S>,
        experience: &[Experience<E>],
        (outlook, shared): (&Outlook<R>, &Shared<R>),
        observer: &mut impl Observer<R>,
    ) -> T {
        match &self.terms {
            Terms::Expired => T::from(Values::zero()),
            Terms::Traditional(terms) => R::apart(
                #[inline(always)]
                || {
                    let mut policy = traditional::InForce::new(terms, sizes, experience, &shared.lapses);
                    T::from(earnings::project(&mut policy, outlook, observer))
                },
            ),
            Terms::Account(terms) => R::apart(
                #[inline(always)]
                || {
                    let mut policy = account::InForce::new(terms, sizes, experience, outlook, shared);
                    T::from(earnings::project(&mut policy, outlook, observer))
                },
            ),
        }
    }
}
