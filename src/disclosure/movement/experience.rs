//! Experience variances: the closing policies and actual cash flows against those expected, by cause.

use super::actuals::{Accrual, Variances, expected};
use super::deaths::{Evidence, ExtraDeaths};
use super::kinds::Kind;
use super::ledger::{Held, Ledger, revaluation};
use super::{Cause, Line, Position, totals};
use crate::basis::choice::Choice;
use crate::basis::previous::Item::{self, *};
use crate::basis::previous::{Actual, Previous};
use crate::basis::problem::Problems;
use crate::product::flows::Flows;

/// The flows that move reserves as well as cash. Where one is given, they are all taken at their word.
const WITH_RESERVES: [Item; 4] = [Premiums, SurrenderClaims, MaturityClaims, Withdrawals];

/// One segment at the closing date.
pub struct Outcome {
    pub kind: Kind,
    /// The period's expected flows at the actual returns, with those of business written, bought and sold.
    pub flows: Flows,
    /// The policies that were in force at the opening date.
    pub expected: Held,
    pub actual: Held,
    /// The same two for the business written, and for that bought.
    pub joined: Vec<[Held; 2]>,
    /// How far what policyholders did has put the value and the own reserve of the other policies above those expected.
    pub new_value: Position,
    pub new_reserve: f64,
    /// The same for all its unit funds and index options.
    pub more_matched_assets: f64,
}

impl Outcome {
    /// The policies expected and those found, for each part of the business.
    pub fn books(&self) -> impl Iterator<Item = [Held; 2]> {
        [[self.expected, self.actual]].into_iter().chain(self.joined.iter().copied())
    }

    pub fn sum(&self, of: impl Fn(&Held, &Held) -> f64) -> f64 {
        self.books().map(|[expected, actual]| of(&expected, &actual)).sum()
    }

    /// Those expected.
    pub fn policies(&self) -> f64 {
        self.sum(|expected, _| expected.policies)
    }

    pub fn missing(&self) -> f64 {
        self.sum(|expected, actual| expected.policies - actual.policies)
    }

    pub fn pays_income(&self) -> bool {
        self.flows.income_at_start + self.flows.income_at_end > 0.0
    }

    /// Annuities in payment can leave only by death.
    pub fn cannot_lapse(&self) -> bool {
        self.flows.lapses == 0.0 && self.pays_income() && self.policies() > self.missing()
    }

    fn more_left_after_joining(&self) -> f64 {
        self.joined.iter().map(|[expected, actual]| (expected.policies * 0.999 - actual.policies).max(0.0)).sum()
    }
}

/// The variances earn interest where there is an `accrual`. Gives that interest, after tax.
pub fn book(
    ledger: &mut Ledger,
    (previous, outcomes, steps): (&Previous, &[Outcome], usize),
    (after_tax, accrual): (f64, Option<Accrual>),
    problems: &mut Problems,
) -> f64 {
    let flows = outcomes.iter().map(|outcome| outcome.flows).collect();
    let (mut variances, mut all_interest) =
        (Variances { previous, segments: &ledger.segments, flows, shared: Vec::new() }, 0.0);
    totals::share(&mut variances, &outcomes[..ledger.company()], steps, problems);
    previous.actuals.iter().for_each(|actual| question(actual, ledger, &outcomes[..ledger.company()], problems));
    let mut causes = Vec::new();
    for (segment, outcome) in outcomes.iter().enumerate() {
        let name = &ledger.segments[segment].name;
        let passes_through = outcome.kind.has_units && variances.of(segment, FundIncome).is_none();
        let is_idle = |item: Item| passes_through && (item == DeathClaims || WITH_RESERVES.contains(&item));
        for actual in previous.actuals.iter().filter(|actual| is_idle(actual.item) && actual.covers(name)) {
            let message = format!("{} of \"{name}\" are taken to have gone through its unit fund", actual.item.name());
            problems.warning(&actual.place, message, "give fund_income, so that they can be compared");
        }
        let variance = |item| variances.of(segment, item).filter(|_| !is_idle(item));
        let interest = accrual.map_or([0.0; 3], |accrual| variances.interest(segment, &outcome.kind, &accrual));
        all_interest += after_tax * interest.iter().sum::<f64>();
        causes.push((split(&Evidence { outcome, variance: &variance, steps }, passes_through, after_tax), interest));
    }
    for (index, cause) in ["Mortality", "Persistency", "Expenses"].into_iter().enumerate() {
        let amount = |segment: usize| causes[segment].0[index] + Position::cash(after_tax * causes[segment].1[index]);
        ledger.book(Line::Experience, Cause::Named(cause), amount);
    }
    all_interest
}

/// Warns of a flow that the model says cannot be.
fn question(actual: &Actual, ledger: &Ledger, products: &[Outcome], problems: &mut Problems) {
    let named = products.iter().zip(&ledger.segments).filter(|(_, segment)| actual.covers(&segment.name));
    let sum = |figure: &dyn Fn(&Outcome) -> f64| named.clone().map(|(outcome, _)| figure(outcome).abs()).sum::<f64>();
    let message = match actual.item {
        Deaths if actual.amount > sum(&|outcome| outcome.flows.in_force) => {
            "there are more deaths than policies".into()
        }
        Withdrawals
            if actual.amount != 0.0 && sum(&|outcome| outcome.flows.credited_on + outcome.flows.withdrawals) == 0.0 =>
        {
            "these policies have no account to make withdrawals from".into()
        }
        FundIncome if actual.amount != 0.0 && sum(&|outcome| outcome.flows.earmarked) == 0.0 => {
            "these policies have no unit funds or index options to earn fund_income".into()
        }
        InterestCredited if !named.clone().any(|(outcome, _)| outcome.kind.is_credited) => {
            let message = "interest_credited is not used, because these policies have no declared or indexed account";
            return problems.warning(&actual.place, message, "check the row's item and product");
        }
        Premiums
            if actual.amount > 1.1 * sum(&|outcome| outcome.flows.premiums)
                && sum(&Outcome::more_left_after_joining) > 0.0 =>
        {
            let message =
                "premiums are over a tenth more than these policies were to pay, and some of the new ones have left";
            let help = "give larger new policies rows of their own: a row's leavers are taken to have had its survivors' amounts";
            return problems.warning(&actual.place, message, help);
        }
        AnnuityPayments | ReinsurancePremiums | ReinsuranceRecoveries
            if actual.amount != 0.0 && sum(&|outcome| expected(actual.item, &outcome.flows)) == 0.0 =>
        {
            format!("no {} could be expected of these policies", actual.item.name())
        }
        _ => return,
    };
    problems.warning(&actual.place, message, "check the row's item and product; it is booked as it stands");
}

fn split(evidence: &Evidence, passes_through: bool, after_tax: f64) -> [Position; 3] {
    let (outcome, more) = (evidence.outcome, |item| evidence.more(item));
    let (expected, actual, has_funds) = (&outcome.expected, &outcome.actual, evidence.is_given(FundIncome));
    let ExtraDeaths { count, claims, value: on_deaths, released } = evidence.extra_deaths();
    let (claims, released) = if passes_through { (0.0, 0.0) } else { (claims, released) };
    let reinsurance = more(ReinsuranceRecoveries) - more(ReinsurancePremiums);
    let mortality = on_deaths + Position::cash(after_tax * (released - claims - more(AnnuityPayments) + reinsurance));

    // With none of their cash flows given, the other leavers are taken to have been paid their reserves.
    let mut persistency = revaluation(expected, actual) - on_deaths + outcome.new_value;
    if has_funds || WITH_RESERVES.into_iter().any(|item| evidence.is_given(item)) {
        let cash = more(Premiums) + more(FundIncome) - more(SurrenderClaims) - more(MaturityClaims) - more(Withdrawals);
        let own = actual.own_reserve - expected.own_reserve + outcome.new_reserve;
        let more_reserve = own + if has_funds { outcome.more_matched_assets } else { 0.0 };
        persistency = persistency + Position::cash(after_tax * (cash - (more_reserve + released)));
    }
    let expenses = Position::cash(-after_tax * (more(Expenses) + more(Commissions)));
    let has_other_exits = (outcome.missing() - count).abs() > 1e-9 * outcome.policies();
    if outcome.cannot_lapse() && has_other_exits {
        [mortality + persistency, Position::default(), expenses]
    } else {
        [mortality, persistency, expenses]
    }
}
