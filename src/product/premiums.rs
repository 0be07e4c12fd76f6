//! When a policy's premiums fall due, and where their size comes from.

use super::timing::{Timing, dates_in, months};
use crate::basis::Parameter as P;
use crate::basis::choice::Frequency;
use crate::basis::policy::Policy;
use crate::real::{Real, Row};

#[derive(Clone, Copy)]
pub struct Premiums {
    pub frequency: Frequency,
    pub source: PremiumSource,
    /// An instalment is due on the valuation date and has been paid, with its commission and costs.
    pub is_received: bool,
    timing: Timing,
    /// Months from issue.
    end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PremiumSource {
    Instalment,
    Annual,
    /// The premium is blank.
    Solved,
    /// None is still to come, so its size and the tables from issue are not needed.
    PaidUp,
}

impl Premiums {
    /// They end `latest` months from issue unless `premium_term` is shorter.
    pub fn of(policy: &Policy, timing: Timing, usual: Frequency, latest: usize) -> Option<Self> {
        let frequency = policy.value(P::PremiumFrequency).map_or(Some(usual), |value| value.choice())?;
        let end = if frequency == Frequency::Single { 1 } else { end(policy, latest)? };
        let premiums = Self { frequency, source: source(policy, frequency)?, is_received: false, timing, end };
        let source = if premiums.is_paying(timing.elapsed) { premiums.source } else { PremiumSource::PaidUp };
        let is_received = policy.basis.has_received_premiums() && premiums.is_due_on(&timing);
        Some(Self { source, is_received, ..premiums })
    }

    /// Whether the first step to project from the date of `timing` opens with an instalment due on that very date.
    pub fn is_due_on(&self, timing: &Timing) -> bool {
        timing.begins_step() && self.due_in(timing.months_begun..timing.months_begun + 1) > 0.0
    }

    /// Whether the policy has yet to pay its first premium and to bear the costs of issue.
    pub fn is_at_sale(&self) -> bool {
        self.timing.elapsed == 0 && !self.is_received
    }

    /// The premiums of the policy's step `index` that the projection still has to collect.
    pub fn collected(&self, index: usize) -> f64 {
        self.instalments(index) - f64::from(u8::from(self.is_received && index == self.timing.elapsed))
    }

    /// The premiums that fall due in the policy's step `index`. All are collected at its start.
    pub fn instalments(&self, index: usize) -> f64 {
        self.due_in(self.timing.months_of(index))
    }

    fn due_in(&self, months: std::ops::Range<usize>) -> f64 {
        dates_in(months, 0..self.end, self.frequency.months_apart().unwrap_or(1))
    }

    /// Whether a premium falls due in or after the policy's step `index`.
    pub fn is_paying(&self, index: usize) -> bool {
        let apart = self.frequency.months_apart().unwrap_or(1);
        self.timing.months_of(index).start.next_multiple_of(apart) < self.end
    }

    pub fn instalments_a_year(&self) -> f64 {
        self.frequency.months_apart().map_or(1.0, |apart| 12.0 / apart as f64)
    }

    /// One instalment, which is `solved` if none is given.
    pub fn size<S: Real>(&self, policy: &Policy, solved: S) -> S {
        let derived = |premium| Row::Once.named("instalment", policy.adjusted(P::Premium, premium));
        match self.source {
            PremiumSource::Instalment => policy.size(P::Premium),
            PremiumSource::Annual => derived(policy.size::<S>(P::AnnualPremium) / self.instalments_a_year()),
            PremiumSource::Solved => derived(solved),
            PremiumSource::PaidUp => S::zero(),
        }
    }

    /// The part of the cost of issuing one policy that depends on its size, or zero if it has been issued.
    pub fn issue_expense<S: Real>(&self, policy: &Policy, premium: S, sum_assured: S) -> S {
        let is_issued = !self.is_at_sale();
        // A check reads them even for a policy that has been issued, lest they be listed as unused.
        let is_given = (!is_issued || policy.findings.is_some())
            && (policy.has(P::IssueExpensePerPremium) | policy.has(P::IssueExpensePerSumAssured));
        if is_issued || !is_given {
            return S::zero();
        }
        let on_premium = policy.fixed::<S>(P::IssueExpensePerPremium) * premium * self.instalments_a_year();
        Row::Once.named("issue_expense", on_premium + policy.fixed::<S>(P::IssueExpensePerSumAssured) * sum_assured)
    }
}

fn end(policy: &Policy, latest: usize) -> Option<usize> {
    if policy.value(P::PremiumTerm).is_none() {
        return Some(latest);
    }
    let end = months(policy, P::PremiumTerm)?;
    if !(1..=latest).contains(&end) {
        let message = format!("premium_term is {end} months, but must be from 1 to {latest}");
        policy.error(P::PremiumTerm, message, "premiums end by maturity, or by the start of an annuity's income");
        return None;
    }
    Some(end)
}

fn source(policy: &Policy, frequency: Frequency) -> Option<PremiumSource> {
    let (message, help) = match (policy.value_or_derived(P::Premium), policy.value(P::AnnualPremium)) {
        (None, None) => return Some(PremiumSource::Solved),
        (Some(_), None) => return Some(PremiumSource::Instalment),
        (None, Some(_)) if frequency != Frequency::Single => return Some(PremiumSource::Annual),
        (None, Some(_)) => ("a single-premium policy has an annual_premium", "give its premium instead"),
        (Some(_), Some(_)) => ("both premium and annual_premium are given", "keep one of them"),
    };
    policy.error(P::AnnualPremium, message, help);
    None
}
