//! First-order values: the premium by equivalence and the reserve, by recursion back from maturity.

use super::plan::Plan;
use crate::basis::Parameter as P;
use crate::basis::choice::{AnnuityTiming, ReserveBasis};
use crate::basis::policy::Policy;
use crate::product::crvm::{self, Crvm, Guarantee, warn_without_reserve_mortality};
use crate::product::fit::require_valuation_rate;
use crate::product::premiums::PremiumSource;
use crate::product::timing::LookedUp;
use crate::real::{Real, Row};

/// The reserve is `max(0, sum_assured × per_sum_assured - premium × per_premium + any deficiency)`.
#[derive(Clone, Copy)]
pub struct ReserveFactors<S> {
    pub per_sum_assured: S,
    pub per_premium: S,
    /// For XXX, whose deficiency is not linear in the premium.
    pub crvm: Option<crvm::Factors<S>>,
}

impl<S: Real> ReserveFactors<S> {
    #[inline(always)]
    pub fn reserve<R: Real + From<S>>(&self, sum_assured: R, premium: R) -> R {
        let gross = sum_assured * R::from(self.per_sum_assured) - premium * R::from(self.per_premium);
        match &self.crvm {
            Some(crvm) => gross + crvm.deficiency(sum_assured, premium),
            None => gross,
        }
        .at_least(0.0)
    }
}

pub struct FirstOrder<S> {
    /// For each step from the valuation date.
    pub guarantees: Vec<Guarantee<S>>,
    /// At the start of each step from the valuation date, and at maturity.
    pub factors: Vec<ReserveFactors<S>>,
    /// For a policy in its first step from issue: just after that step's premiums.
    pub after_first_premium: Option<ReserveFactors<S>>,
    /// One instalment for a sum assured of 1, where the premium is solved.
    pub premium_rate: S,
}

/// At the start of a step, for a sum assured of 1 and a premium of 1.
#[derive(Clone, Copy)]
struct Prospect<S> {
    benefits: S,
    charges: S,
    premiums: S,
}

pub fn first_order<S: Real>(policy: &Policy, plan: &Plan) -> FirstOrder<S> {
    let timing = &plan.timing;
    let is_solved = plan.premiums.source == PremiumSource::Solved;
    let has_net_premium = plan.reserve == ReserveBasis::NetPremium && plan.premiums.source != PremiumSource::PaidUp;
    let first = if is_solved || has_net_premium { 0 } else { timing.elapsed };
    if is_solved || plan.reserve != ReserveBasis::None {
        warn_without_reserve_mortality(policy);
    }

    let guarantees = Guarantee::<S>::over(policy, timing, first..timing.term);
    let xxx = (plan.reserve == ReserveBasis::Xxx).then(|| {
        require_valuation_rate(policy);
        let instalments: Vec<_> = (0..timing.term).map(|index| plan.premiums.instalments(index)).collect();
        Crvm::<S>::new(policy, timing, &instalments).level_term()
    });
    let is_loaded = is_solved || plan.reserve == ReserveBasis::Prospective;
    let gross = is_loaded.then(|| prospects(policy, plan, &guarantees, true));
    let net = (plan.reserve == ReserveBasis::NetPremium).then(|| prospects(policy, plan, &guarantees, false));

    let premium_rate = match &gross {
        Some(gross) if is_solved => {
            let outgo = gross[0].benefits + policy.fixed::<S>(P::InitialCharge) + gross[0].charges;
            Row::Once.named("premium_rate", outgo / gross[0].premiums)
        }
        _ => S::zero(),
    };
    let net_premium_rate = match &net {
        Some(net) if has_net_premium => Row::Once.named("net_premium_rate", net[0].benefits / net[0].premiums),
        _ => S::zero(),
    };
    let factors = (timing.elapsed - first..=timing.term - first).map(|at| match (plan.reserve, &gross, &net) {
        (ReserveBasis::Prospective, Some(gross), _) => ReserveFactors {
            per_sum_assured: gross[at].benefits + gross[at].charges,
            per_premium: gross[at].premiums,
            crvm: None,
        },
        (ReserveBasis::NetPremium, _, Some(net)) => ReserveFactors {
            per_sum_assured: net[at].benefits - net_premium_rate * net[at].premiums,
            per_premium: S::zero(),
            crvm: None,
        },
        _ => {
            let crvm = xxx.as_ref().map(|xxx| xxx[first + at - timing.elapsed]);
            ReserveFactors {
                per_sum_assured: crvm.map_or(S::zero(), |crvm| crvm.reserve),
                per_premium: S::zero(),
                crvm,
            }
        }
    });
    let mut factors: Vec<_> = factors.collect();
    let (row, when, before) = (Row::PolicyStep(timing.elapsed), timing.in_step(0), factors[0]);
    let after = |instalments: f64| match (plan.reserve, before.crvm) {
        (ReserveBasis::Prospective, _) => {
            let kept = policy.at::<S>(P::ChargePerPremium, row, when).complement();
            ReserveFactors { per_premium: before.per_premium - kept * instalments, ..before }
        }
        (_, Some(crvm)) => {
            let crvm = crvm.after(instalments, when.policy_year == 1);
            ReserveFactors { per_sum_assured: crvm.reserve, crvm: Some(crvm), ..before }
        }
        _ => ReserveFactors { per_sum_assured: before.per_sum_assured + net_premium_rate * instalments, ..before },
    };
    if plan.premiums.is_received {
        factors[0] = after(1.0);
    }
    FirstOrder {
        factors,
        after_first_premium: (timing.elapsed == 0).then(|| after(plan.premiums.instalments(0))),
        guarantees: guarantees[timing.elapsed - first..].to_vec(),
        premium_rate,
    }
}

/// The values at the start of each of the last `guarantees.len()` steps, and at maturity.
fn prospects<S: Real>(policy: &Policy, plan: &Plan, guarantees: &[Guarantee<S>], is_loaded: bool) -> Vec<Prospect<S>> {
    let timing = &plan.timing;
    let named = |row: Row, prospect: Prospect<S>| Prospect {
        benefits: row.named("value_of_benefits", prospect.benefits),
        charges: if is_loaded { row.named("value_of_charges", prospect.charges) } else { S::zero() },
        premiums: row.named(if is_loaded { "value_of_premiums" } else { "value_of_net_premiums" }, prospect.premiums),
    };
    let at_maturity = if plan.benefit.pays_at_maturity() { S::one() } else { S::zero() };
    let mut next = named(
        Row::PolicyStep(timing.term),
        Prospect { benefits: at_maturity, charges: S::zero(), premiums: S::zero() },
    );
    let mut values = vec![next; guarantees.len() + 1];
    let (first, mut carried) = (timing.term - guarantees.len(), LookedUp::new());
    for (at, guarantee) in guarantees.iter().enumerate().rev() {
        let (index, row) = (first + at, Row::PolicyStep(first + at));
        let when = timing.in_policy_step(index);
        let (beta, gamma) = carried.get::<S>(policy, when, || match is_loaded {
            true => (policy.at::<S>(P::ChargePerSumAssured, row, when), policy.at::<S>(P::ChargePerPremium, row, when)),
            false => (S::zero(), S::zero()),
        });
        let income = plan.income.map(|income| (income.timing, row.fact::<S>("income_due", plan.income_due(index))));
        let (in_advance, in_arrears) = match income {
            Some((AnnuityTiming::Advance, due)) => (due, S::zero()),
            Some((AnnuityTiming::Arrears, due)) => (S::zero(), due),
            None => (S::zero(), S::zero()),
        };
        let survival = row.named("discounted_survival", guarantee.mortality.complement() * guarantee.discount);
        let on_death = if plan.benefit.pays_on_death() { guarantee.mortality * guarantee.discount } else { S::zero() };
        let instalments = row.fact::<S>("instalments", plan.premiums.instalments(index));
        let prospect = Prospect {
            benefits: in_advance + on_death + survival * (in_arrears + next.benefits),
            charges: beta * timing.step.years() + survival * next.charges,
            premiums: gamma.complement() * instalments + survival * next.premiums,
        };
        next = named(row, prospect);
        values[at] = next;
    }
    values
}
