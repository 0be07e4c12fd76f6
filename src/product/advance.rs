//! Takes a policy on to a later valuation date, and says where it stands then.

use super::earnings::{earn, pay_at_once};
use super::economy::Outlook;
use super::experience::Experience;
use super::flows::{Flows, Observer, Opening, Projection};
use super::timing::Timing;
use super::{Contract, Shared, Sizes, Terms, account, traditional};
use crate::basis::Parameter;
use crate::basis::date::Date;
use crate::real::{Real, Row};

/// The end of a period.
#[derive(Clone, Copy, Debug)]
pub struct Until {
    pub date: Date,
    /// The period's length. New business has at most so many.
    pub steps: usize,
    /// Whether the premiums due on that date are taken in too.
    pub has_received_premiums: bool,
}

/// One policy's way to that date.
pub struct Journey {
    pub later: Timing,
    pub steps: usize,
    /// The share of the last step in which policies have been able to leave.
    pub last_step_gone: f64,
    pub receives_premium: bool,
}

/// A model point at the later date.
#[derive(Clone, Debug, Default)]
pub struct Advanced {
    pub steps: usize,
    pub has_ended: bool,
    pub in_force: f64,
    /// For all its policies, without any unit fund or index options.
    pub own_reserve: f64,
    pub matched_assets: f64,
    /// One policy's account or profit-share fund.
    pub balance: f64,
    /// What one policy has paid on the later date itself.
    pub received: f64,
    /// The inputs that describe one policy then, where they have moved.
    pub state: Vec<(Parameter, f64)>,
    /// Expense inflation over the period.
    pub price_index: f64,
}

/// Projects the journey's steps, or as many as are left.
pub(super) fn take_steps<P: Projection<f64>>(
    policy: &mut P,
    journey: &Journey,
    outlook: &Outlook<f64>,
    observer: &mut impl Observer<f64>,
    mut before_each: impl FnMut(&P, usize),
) -> Advanced {
    let opening = policy.opening();
    let (mut reserve, mut sums) = (opening.reserve, pay_at_once(&opening, policy.steps() == 0, observer));
    let (has_ended, steps) = (journey.steps >= policy.steps(), journey.steps.min(policy.steps()));
    let mut more_left = 1.0;
    for (k, economy) in outlook.steps[..steps].iter().enumerate() {
        before_each(policy, k);
        let mut flows = policy.step(k, economy);
        if k + 1 == journey.steps && journey.last_step_gone < 1.0 {
            more_left = cut_short(&mut flows, journey.last_step_gone);
        }
        let earnings = earn(Row::Step(k), (P::HAS_ACCOUNT, P::IS_LEAN), reserve, &mut flows, economy, &mut sums);
        observer.see(k + 1, &flows, &earnings);
        reserve = flows.reserve;
    }
    if has_ended {
        return Advanced { steps, has_ended, ..Advanced::default() };
    }
    let Opening { in_force, reserve, matched_assets, .. } = policy.opening();
    let [in_force, own_reserve, matched_assets] =
        [in_force, reserve - matched_assets, matched_assets].map(|amount| amount * more_left);
    Advanced { steps, in_force, own_reserve, matched_assets, ..Advanced::default() }
}

/// Leaves a step with the deaths and lapses of only a `share` of its length. Gives the factor on the policies left.
fn cut_short(flows: &mut Flows, share: f64) -> f64 {
    let (survivors, left) = (flows.in_force - flows.deaths, flows.in_force - flows.deaths - flows.lapses);
    if left <= 0.0 {
        return 1.0;
    }
    let now_survivors = flows.in_force * (survivors / flows.in_force).power(share);
    let now_left = now_survivors * (left / survivors).power(share);
    let ratio = |now: f64, whole: f64| if whole > 0.0 { now / whole } else { 1.0 };
    let (dying, lapsing) =
        (ratio(flows.in_force - now_survivors, flows.deaths), ratio(now_survivors - now_left, flows.lapses));
    let units_on_death = flows.earmarked_exits.min(flows.deaths * flows.accounts / left);
    flows.earmarked_exits = units_on_death * dying + (flows.earmarked_exits - units_on_death) * lapsing;
    for (factor, amounts) in [
        (dying, &mut [&mut flows.deaths, &mut flows.death_claims, &mut flows.reinsurance_recoveries][..]),
        (lapsing, &mut [&mut flows.lapses, &mut flows.surrender_claims]),
        (now_survivors / survivors, &mut [&mut flows.income_at_end]),
        (
            now_left / left,
            &mut [&mut flows.maturities, &mut flows.maturity_claims, &mut flows.reserve, &mut flows.accounts],
        ),
    ] {
        amounts.iter_mut().for_each(|amount| **amount *= factor);
    }
    now_left / left
}

/// What belongs to one model point in a period, beyond its cohort's terms.
pub struct Traveller<'a> {
    pub sizes: &'a Sizes<f64>,
    pub issued: Date,
    /// Its count is that at issue, so only the time that it has really been in force has deaths and lapses in it. Any
    /// other count is taken to be that at the end of a step, at both ends of the period.
    pub is_new: bool,
    /// Added to each credit of a declared or indexed account.
    pub extra_credit: f64,
}

impl Contract<f64> {
    /// Projects the steps that begin before the end of a period. Also gives the flows that fall in no step.
    pub fn advance(
        &self,
        (point, experience): (&Traveller, &[Experience<f64>]),
        (outlook, shared): (&Outlook<f64>, &Shared<f64>),
        until: Until,
        observer: &mut impl Observer<f64>,
    ) -> (Advanced, Flows) {
        let mut outside = Flows::zero();
        let ended = (Advanced { has_ended: true, price_index: 1.0, ..Advanced::default() }, outside);
        let Some((timing, premiums)) = self.dates() else { return ended };
        let (later, sizes) = (timing.on(point.issued, until.date), point.sizes);
        let steps = later.elapsed - timing.elapsed;
        let is_unpaid = later.steps() > 0 && premiums.is_due_on(&later) && !(steps == 0 && premiums.is_received);
        let journey = Journey {
            later,
            steps,
            last_step_gone: if point.is_new { later.share_of_step_gone(point.issued, until.date) } else { 1.0 },
            receives_premium: until.has_received_premiums && is_unpaid,
        };
        let (unshocked, mut own) = (self.assumptions.before_pending_shock(experience, &later), Shared::new());
        unshocked.iter().for_each(|experience| self.meet(experience, outlook, &mut own));
        let (experience, shared) = unshocked.as_deref().map_or((experience, shared), |experience| (experience, &own));
        let advanced =
            match &self.terms {
                Terms::Expired => return ended,
                Terms::Traditional(terms) => traditional::InForce::new(terms, sizes, experience, &shared.lapses)
                    .advance(&journey, outlook, observer),
                Terms::Account(terms) => {
                    let credited = (point.extra_credit != 0.0)
                        .then(|| terms.with_extra_credit(shared, point, &journey, &mut outside));
                    account::InForce::new(terms, sizes, experience, outlook, credited.as_ref().unwrap_or(shared))
                        .advance(&journey, outlook, (observer, &mut outside))
                }
            };
        if journey.receives_premium {
            let at_issue = if steps == 0 { self.issue_cost(sizes) } else { 0.0 };
            outside.premiums = advanced.in_force * advanced.received;
            outside.commissions = outside.premiums * experience[steps].commission;
            outside.expenses = outside.premiums * experience[steps].expense_per_premium + advanced.in_force * at_issue;
        }
        (Advanced { price_index: self.assumptions.price_index(until.steps), ..advanced }, outside)
    }

    /// For one policy, without commission, and zero once it has been paid.
    pub fn issue_cost(&self, sizes: &Sizes<f64>) -> f64 {
        self.assumptions.expense_at_issue() + sizes.issue_expense
    }
}
