//! Where a policy stands in its life at the valuation date.

use std::ops::Range;

use crate::basis::Parameter;
use crate::basis::date::Date;
use crate::basis::memo::Changes;
use crate::basis::policy::{Policy, When};
use crate::basis::time::TimeStep;

/// The age at which a lifelong policy ends unless the user gives another.
const LIMITING_AGE: f64 = 121.0;

#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub step: TimeStep,
    pub issue_age: usize,
    /// The policy's steps that began before the valuation date.
    pub elapsed: usize,
    /// Its steps from issue to maturity.
    pub term: usize,
    /// It has matured or been sold, and is worth zero.
    pub is_expired: bool,
    pub months_begun: usize,
    pub is_on_monthly_anniversary: bool,
    issue_month: usize,
}

impl Timing {
    pub fn of(policy: &Policy, is_lifelong: bool) -> Option<Self> {
        let issue_age = policy.required(Parameter::IssueAge).and_then(|_| policy.optional(Parameter::IssueAge));
        let issue_date = policy.required(Parameter::IssueDate).and_then(|value| value.date());
        let term_months = term_months(policy, issue_age, is_lifelong);
        let (issue_date, valuation_date) = (issue_date?, policy.basis.valuation_date()?);
        if issue_date > valuation_date {
            let message = format!("issue_date is {issue_date}, after the valuation date of {valuation_date}");
            policy.error(Parameter::IssueDate, message, "correct the date, or leave the policy for a later valuation");
            return None;
        }
        let (term_months, step) = (term_months?, policy.basis.step());
        let months_begun = if policy.basis.is_at_issue { 0 } else { issue_date.months_begun_before(valuation_date) };
        let is_expired = months_begun > term_months;
        if is_expired {
            let (id, maturity) = (policy.id(), issue_date.plus_months(term_months));
            let message = format!("policy {id} matured on {maturity}, before the valuation date, so is worth zero");
            policy.warning(Parameter::IssueDate, message, "remove the row, or correct its issue date or term");
        }
        let is_expired = is_divested(policy, [issue_date, valuation_date])? || is_expired;
        Some(Self {
            step,
            issue_age: issue_age? as usize,
            elapsed: months_begun.div_ceil(step.months()),
            term: term_months / step.months(),
            is_expired,
            months_begun,
            is_on_monthly_anniversary: policy.basis.is_at_issue
                || issue_date.plus_months(months_begun) == valuation_date,
            issue_month: issue_date.month_number(),
        })
    }

    /// Where the policy, which was issued on `issued`, stands on a later date.
    pub fn on(&self, issued: Date, date: Date) -> Self {
        let months_begun = issued.months_begun_before(date);
        Self {
            elapsed: months_begun.div_ceil(self.step.months()),
            is_expired: months_begun > self.term * self.step.months(),
            months_begun,
            is_on_monthly_anniversary: issued.plus_months(months_begun) == date,
            ..*self
        }
    }

    /// Whether the first step to project starts a policy year whose anniversary is still to come, so that a model
    /// point's state does not yet have that anniversary in it.
    pub fn is_anniversary_pending(&self) -> bool {
        let is_on_it = self.is_on_monthly_anniversary && self.months_begun.is_multiple_of(12);
        self.elapsed > 0 && self.elapsed.is_multiple_of(self.step.per_year()) && !is_on_it
    }

    /// Whether the first step to project begins on the valuation date itself.
    pub fn begins_step(&self) -> bool {
        self.is_on_monthly_anniversary && self.months_begun.is_multiple_of(self.step.months())
    }

    /// The share of the last step to have begun that has gone by `date`, which is the date that this is for.
    pub fn share_of_step_gone(&self, issued: Date, date: Date) -> f64 {
        let [began, ends] = [self.months_begun.saturating_sub(1), self.months_begun].map(|at| issued.plus_months(at));
        let month_left = if ends > date { date.days_until(ends) / began.days_until(ends) } else { 0.0 };
        let months_left = (self.months_of(self.elapsed).start - self.months_begun) as f64 + month_left;
        1.0 - months_left / self.step.months() as f64
    }

    /// Whether the policy's step `index` is the last of a policy year.
    pub fn ends_year(&self, index: usize) -> bool {
        (index + 1).is_multiple_of(self.step.per_year())
    }

    /// The steps still to project.
    pub fn steps(&self) -> usize {
        self.term.saturating_sub(self.elapsed)
    }

    /// For the policy's own step `index`, on its own dates, so that its rates do not move with the valuation date.
    pub fn in_policy_step(&self, index: usize) -> When {
        let months = index * self.step.months();
        let years = months / 12;
        When { age: self.issue_age + years, policy_year: years + 1, calendar_year: (self.issue_month + months) / 12 }
    }

    /// For the projection's step `k`.
    pub fn in_step(&self, k: usize) -> When {
        self.in_policy_step(self.elapsed + k)
    }

    /// The months from issue that the policy's step `index` covers.
    pub fn months_of(&self, index: usize) -> Range<usize> {
        index * self.step.months()..(index + 1) * self.step.months()
    }
}

/// `None` where the date on which the policy was bought or sold cannot be right.
fn is_divested(policy: &Policy, [issued, valued]: [Date; 2]) -> Option<bool> {
    let (acquired, divested) = (policy.date(Parameter::AcquiredOn), policy.date(Parameter::DivestedOn));
    let owned = acquired.unwrap_or(issued);
    for (parameter, date, earliest) in
        [(Parameter::AcquiredOn, acquired, issued), (Parameter::DivestedOn, divested, owned)]
    {
        if let Some(date) = date.filter(|date| !(earliest..=valued).contains(date)) {
            let message = format!("{} is {date}, but it must be from {earliest} to {valued}", parameter.name());
            policy.error(parameter, message, "give the date of a transfer that has taken place, or clear the cell");
            return None;
        }
    }
    Some(divested.is_some() && !policy.basis.is_at_issue)
}

/// How many dates fall in `months`, of those that start with `dates` and follow `apart` until it ends.
pub fn dates_in(months: Range<usize>, dates: Range<usize>, apart: usize) -> f64 {
    let before = |month: usize| month.min(dates.end).saturating_sub(dates.start).div_ceil(apart);
    (before(months.end) - before(months.start)) as f64
}

/// A number of years as whole months. `None` where it is blank or at fault.
pub fn months(policy: &Policy, parameter: Parameter) -> Option<usize> {
    let years = policy.optional(parameter)?;
    let months = (years * 12.0).round();
    // Four decimals of a year are enough to name a month.
    if (years * 12.0 - months).abs() > 1e-3 {
        policy.error(parameter, format!("{} is {years} years", parameter.name()), "give a whole number of months");
        return None;
    }
    Some(months as usize)
}

fn term_months(policy: &Policy, issue_age: Option<f64>, is_lifelong: bool) -> Option<usize> {
    // The model point's own maturity age comes before its product's term.
    let is_own_age = policy.is_own(Parameter::MaturityAge) && !policy.is_own(Parameter::Term);
    if !is_own_age && policy.value(Parameter::Term).is_some() {
        let (months, step) = (months(policy, Parameter::Term)?, policy.basis.step());
        if months == 0 || months % step.months() != 0 {
            let message = format!("term is {months} months, which is not one or more whole steps");
            policy.error(Parameter::Term, message, "correct the term, or use a shorter time_step");
            return None;
        }
        return Some(months);
    }
    let maturity_age = match policy.value(Parameter::MaturityAge) {
        Some(_) => policy.optional(Parameter::MaturityAge)?,
        None if is_lifelong => LIMITING_AGE,
        None => return policy.required(Parameter::Term).and(None),
    };
    if maturity_age <= issue_age? {
        let message = format!("issue_age is {}, which is not below the maturity age of {maturity_age}", issue_age?);
        policy.error(Parameter::IssueAge, message, "correct the age, or give a term or a later maturity_age");
        return None;
    }
    Some((maturity_age - issue_age?) as usize * 12)
}

/// Carries a step's rates over to the next while the age and the years stay the same, as they mostly do.
pub struct Carried<T>(Option<(When, T)>);

impl<T: Copy> Carried<T> {
    pub fn new() -> Self {
        Self(None)
    }

    pub fn get<S: crate::real::Real>(&mut self, when: When, look_up: impl FnOnce() -> T) -> T {
        match self.0 {
            Some((before, rates)) if before == when && !S::RECORDS => rates,
            _ => self.0.insert((when, look_up())).1,
        }
    }
}

/// The same for rates that depend on time through the policy's look-ups alone. They are carried over for as long as
/// the keys that those asked for stay the same, which for plain numbers is for good.
pub struct LookedUp<T>(Option<(When, (T, Changes))>);

impl<T: Copy> LookedUp<T> {
    pub fn new() -> Self {
        Self(None)
    }

    #[inline]
    pub fn get<S: crate::real::Real>(&mut self, policy: &Policy, when: When, look_up: impl FnOnce() -> T) -> T {
        let holds = |before: &When, changes: Changes| match changes {
            Changes::Never => true,
            Changes::OnAnniversaries => before.policy_year == when.policy_year,
            Changes::OnNewYears => *before == when,
        };
        match &self.0 {
            Some((before, (rates, changes))) if !S::RECORDS && holds(before, *changes) => *rates,
            _ => self.0.insert((when, policy.watch(look_up))).1.0,
        }
    }
}
