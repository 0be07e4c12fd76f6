//! An account policy's state at a later valuation date, as its model point would give it.

use super::{InForce, Terms};
use crate::basis::Parameter as P;
use crate::basis::choice::Crediting;
use crate::product::Shared;
use crate::product::advance::{Advanced, Journey, Traveller, take_steps};
use crate::product::economy::Outlook;
use crate::product::flows::{Flows, Observer};

impl Terms<f64> {
    /// `shared` with more in each credit that is made on the journey. An index credit is paid for by its options.
    pub fn with_extra_credit(
        &self,
        shared: &Shared<f64>,
        point: &Traveller,
        journey: &Journey,
        outside: &mut Flows,
    ) -> Shared<f64> {
        let (mut shared, timing, extra) = (shared.clone(), &self.plan.timing, point.extra_credit);
        let is_indexed = self.plan.crediting == Crediting::Indexed;
        for (k, credit) in shared.account.credits.iter_mut().enumerate().take(journey.steps) {
            let is_pending = k + 1 == journey.steps && journey.later.is_anniversary_pending();
            if !is_indexed {
                credit.growth += extra;
            } else if timing.ends_year(timing.elapsed + k) && !is_pending {
                (credit.growth, credit.earmarked_at_end) = (credit.growth + extra, credit.earmarked_at_end + extra);
            }
        }
        if is_indexed && timing.is_anniversary_pending() && journey.steps > 0 {
            shared.account.opened.credit += extra;
            outside.earmarked_at_end += extra * point.sizes.count * point.sizes.balance;
        }
        shared
    }
}

impl InForce<'_, f64, f64, f64> {
    /// `outside` takes the flows that fall in no step.
    pub fn advance(
        mut self,
        journey: &Journey,
        outlook: &Outlook<f64>,
        (observer, outside): (&mut impl Observer<f64>, &mut Flows),
    ) -> Advanced {
        let (terms, plan) = (self.terms, &self.terms.plan);
        let mut base_before_anniversary = 0.0;
        if journey.steps > 0 {
            outside.credited += self.in_force * std::mem::take(&mut self.credit_to_come);
        }
        let mut advanced = take_steps(&mut self, journey, outlook, observer, |policy, k| {
            let mut holding = policy.holding;
            terms.start(plan, k, &mut holding, policy.premium, policy.sum_assured);
            base_before_anniversary = holding.benefit_base;
        });
        let mut holding = self.holding;
        if advanced.has_ended || advanced.steps == 0 && !journey.receives_premium {
            let balance = if advanced.has_ended { 0.0 } else { holding.account - self.credit_to_come };
            return Advanced { balance, ..advanced };
        }
        // The last step has passed an anniversary that the calendar has not.
        if journey.later.is_anniversary_pending() && advanced.steps > 0 {
            holding.benefit_base = base_before_anniversary;
            if plan.crediting == Crediting::Indexed {
                holding.account /= self.shared.account.credits[advanced.steps - 1].growth;
                let credit = advanced.in_force * (self.holding.account - holding.account);
                (advanced.own_reserve, advanced.matched_assets) = (advanced.own_reserve - credit, credit);
                outside.credited -= credit;
            }
        }
        if journey.receives_premium {
            let due = self.premium * terms.steps[advanced.steps].rates.premium_factor;
            let (premium, load) = terms.pay_in(plan, advanced.steps, &mut holding, due);
            advanced.received = premium;
            if plan.crediting == Crediting::Fund {
                let units = advanced.in_force * (premium - load);
                (outside.earmarked, outside.earmarked_at_end) = (units, units);
                advanced.matched_assets += units;
            }
        }
        advanced.balance = holding.account;
        let parts = [
            (true, P::AccountValue, holding.account),
            (plan.tracks_premiums(), P::PremiumsPaid, holding.premiums_paid),
            (plan.riders.has_base(), P::BenefitBase, holding.benefit_base),
            (plan.has_shadow, P::ShadowAccount, holding.shadow_account),
            (plan.has_cash_floor, P::GuaranteedCashValue, holding.cash_floor),
        ];
        advanced.state = parts.into_iter().filter(|part| part.0).map(|part| (part.1, part.2)).collect();
        advanced.state.extend(terms.crediting_after(advanced.steps, outlook));
        advanced
    }
}
