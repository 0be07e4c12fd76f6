//! AXXX: the reserve for a secondary guarantee. Its basic part is that of Model Regulation 830, section 7: a segmented
//! reserve, with each year's minimum premium as the gross premium.

use super::Standing;
use super::universal_life::{Amount, Charges};
use crate::basis::policy::Policy;
use crate::product::account::plan::Plan;
use crate::product::behaviour::ALMOST_ZERO;
use crate::product::crvm::{Crvm, Guarantee};
use crate::product::timing::Carried;
use crate::real::{Real, Row};

/// Stands in for a minimum premium of nothing, so that free cover has level net premiums.
const LEAST_PREMIUM: f64 = 1e-12;
/// Premiums that rise as mortality does, but for rounding, stay in one segment.
const SAME_RISE: f64 = 1.0 + 1e-9;

pub struct Secondary<S> {
    /// The policy's step at the valuation date. Both lists start there.
    first: usize,
    /// At the start of each step, and at maturity.
    factors: Vec<Factors<S>>,
    steps: Vec<Step<S>>,
}

#[derive(Clone, Copy)]
struct Factors<S> {
    /// The shadow account that needs no more premiums.
    paid_up: Amount<S>,
    /// Both for a sum assured of 1.
    net_single_premium: S,
    basic_reserve: S,
}

#[derive(Clone, Copy)]
struct Step<S> {
    basis: Guarantee<S>,
    /// Where the step starts a policy year: what takes an empty shadow account to empty again at the year's end.
    minimum_premium: Option<Amount<S>>,
    /// For a sum assured of 1.
    net_premium: S,
}

impl<S: Real> Secondary<S> {
    pub fn of(policy: &Policy, plan: &Plan, crvm: &Crvm<S>) -> Self {
        let (timing, zero, mut carried) = (&plan.timing, S::zero(), Carried::new());
        let at_maturity = Factors { paid_up: Amount::zero(), net_single_premium: zero, basic_reserve: zero };
        let mut factors = vec![at_maturity; timing.term + 1];
        let step = |basis: &Guarantee<S>| Step { basis: *basis, minimum_premium: None, net_premium: zero };
        let (mut steps, mut for_year): (Vec<_>, _) =
            (crvm.basis[..timing.term].iter().map(step).collect(), Amount::zero());
        for (index, step) in steps.iter_mut().enumerate().rev() {
            let (row, when, next) = (Row::PolicyStep(index), timing.in_policy_step(index), factors[index + 1]);
            let charges = carried.get::<S>(when, || Charges::<S>::shadow(policy, plan, row, when));
            factors[index].paid_up =
                charges.needed_for(plan, next.paid_up).named(row, ["paid_up_shadow", "paid_up_shadow_fees"]);
            factors[index].net_single_premium =
                row.named("net_single_premium", step.basis.back(S::one(), next.net_single_premium));
            let at_end = if timing.ends_year(index) { Amount::zero() } else { for_year };
            for_year = charges.needed_for(plan, at_end).named(row, ["shadow_for_year", "shadow_for_year_fees"]);
            if index.is_multiple_of(timing.step.per_year()) {
                let allocated = charges.premium_load.complement();
                let premium = Amount {
                    per_sum_assured: (for_year.per_sum_assured / allocated).at_least(LEAST_PREMIUM),
                    per_policy: for_year.per_policy / allocated,
                };
                step.minimum_premium = Some(premium.named(row, ["minimum_premium", "minimum_premium_fees"]));
            }
        }
        set_net_premiums(&mut steps, timing.step.per_year(), crvm.twenty_pay_premium);
        for (index, step) in steps.iter().enumerate().skip(timing.elapsed).rev() {
            let reserve = step.basis.back(S::one(), factors[index + 1].basic_reserve) - step.net_premium;
            factors[index].basic_reserve = Row::PolicyStep(index).named("basic_reserve", reserve);
        }
        Self {
            first: timing.elapsed,
            factors: factors.split_off(timing.elapsed),
            steps: steps.split_off(timing.elapsed),
        }
    }

    /// At the start of each step and at maturity, the value of each year's excess of net over minimum premium. A policy
    /// fee makes the years that have one depend on the policy's size.
    pub fn deficiencies(&self, sum_assured: S) -> Vec<S> {
        let mut values = vec![S::zero(); self.steps.len() + 1];
        for (k, step) in self.steps.iter().enumerate().rev() {
            let shortfall =
                |gross: Amount<S>| (sum_assured * step.net_premium - gross.of::<S>(sum_assured)).at_least(0.0);
            let value = step.minimum_premium.map_or(S::zero(), shortfall) + step.basis.back(S::zero(), values[k + 1]);
            values[k] = Row::PolicyStep(self.first + k).named("deficiency_reserve", value);
        }
        values
    }

    #[inline(always)]
    pub fn value<R: Real + From<S>>(&self, standing: &Standing<R>, deficiency: R) -> R {
        let Standing { row, steps_gone, holding, sum_assured, surrender_value, .. } = *standing;
        let Factors { paid_up, net_single_premium, basic_reserve } = self.factors[steps_gone];
        let basic = row.named("xxx_reserve", (sum_assured * R::from(basic_reserve) + deficiency).at_least(0.0));
        let funded = holding.shadow_account.at_least(0.0) / paid_up.of(sum_assured).at_least(ALMOST_ZERO);
        let funded = row.named("funding_ratio", funded.at_most(1.0));
        let prefunded = basic + funded * (sum_assured * R::from(net_single_premium) - basic);
        row.named("secondary_guarantee_reserve", prefunded - (holding.account - surrender_value).at_least(0.0))
    }
}

/// Within a segment the net premiums are one share of the minimum premiums, and pay for the segment's own cover. The
/// first segment's are those of full preliminary term. `steps` run from issue, with `year` of them to a year.
fn set_net_premiums<S: Real>(steps: &mut [Step<S>], year: usize, twenty_pay_premium: Option<S>) {
    let (zero, gross) = (S::zero(), |step: &Step<S>| step.minimum_premium.map_or(S::zero(), |due| due.per_sum_assured));
    let is_first_of_segment = |index: usize| {
        let Some(before) = index.checked_sub(year).filter(|_| index.is_multiple_of(year)) else { return zero };
        let mortality = |step: &Step<S>| step.basis.yearly_mortality.at_least(LEAST_PREMIUM);
        let in_mortality = (mortality(&steps[index]) / mortality(&steps[before])).at_least(1.0);
        let in_mortality = Row::PolicyStep(index).named("rise_in_mortality", in_mortality);
        let is_steeper = (gross(&steps[index]) / gross(&steps[before])).if_above(in_mortality * SAME_RISE, 1.0, 0.0);
        Row::PolicyStep(index).named("starts_segment", is_steeper)
    };
    let starts: Vec<S> = (0..steps.len()).map(is_first_of_segment).chain([S::one()]).collect();
    let (mut cover, mut premiums, mut first_year_cost) =
        (vec![zero; steps.len() + 1], vec![zero; steps.len() + 1], zero);
    for (index, step) in steps.iter().enumerate().rev() {
        let (row, goes_on) = (Row::PolicyStep(index), starts[index + 1].complement());
        cover[index] = row.named("segment_cover", step.basis.back(S::one(), goes_on * cover[index + 1]));
        premiums[index] =
            row.named("segment_premiums", gross(step) + step.basis.back(zero, goes_on * premiums[index + 1]));
        if index < year {
            first_year_cost = row.named("first_year_cost", step.basis.back(S::one(), first_year_cost));
        }
    }
    let allowance = twenty_pay_premium.map_or(zero, |cap| {
        let renewals = (premiums[0] - gross(&steps[0])).at_least(LEAST_PREMIUM * LEAST_PREMIUM);
        let preliminary_term =
            Row::Once.named("preliminary_term_premium", gross(&steps[0]) * (cover[0] - first_year_cost) / renewals);
        Row::Once.named("expense_allowance", (preliminary_term.at_most(cap) - first_year_cost).at_least(0.0))
    });
    let mut share = zero;
    for (index, step) in steps.iter_mut().enumerate().step_by(year) {
        let (row, allowance) = (Row::PolicyStep(index), if index == 0 { allowance } else { zero });
        let own = (cover[index] + allowance) / premiums[index];
        share = row.named("net_premium_share", if index == 0 { own } else { starts[index].if_above(0.0, own, share) });
        step.net_premium = row.named("net_premium", share * gross(step) - allowance);
    }
}
