//! Experience variances: the closing policies and actual cash flows against those expected, by cause.

use super::actuals::{Accrual, Variances, expected};
use super::kinds::Kind;
use super::ledger::{Held, Ledger, revaluation};
use super::{Cause, Line, Position};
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
    /// How far what policyholders did has put the value and the own reserve of the other policies above those expected.
    pub new_value: Position,
    pub new_reserve: f64,
    /// The same for all its unit funds and index options.
    pub more_matched_assets: f64,
}

/// The variances earn interest where there is an `accrual`. Gives that interest, after tax.
pub fn book(
    ledger: &mut Ledger,
    (previous, outcomes): (&Previous, &[Outcome]),
    (after_tax, accrual): (f64, Option<Accrual>),
    problems: &mut Problems,
) -> f64 {
    let flows = outcomes.iter().map(|outcome| outcome.flows).collect();
    let (variances, mut all_interest) = (Variances { previous, segments: &ledger.segments, flows }, 0.0);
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
        causes.push((split(outcome, variance, passes_through, after_tax), interest));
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
        AnnuityPayments | ReinsurancePremiums | ReinsuranceRecoveries
            if actual.amount != 0.0 && sum(&|outcome| expected(actual.item, &outcome.flows)) == 0.0 =>
        {
            format!("no {} could be expected of these policies", actual.item.name())
        }
        _ => return,
    };
    problems.warning(&actual.place, message, "check the row's item and product; it is booked as it stands");
}

fn split(
    outcome: &Outcome,
    variance: impl Fn(Item) -> Option<f64>,
    passes_through: bool,
    after_tax: f64,
) -> [Position; 3] {
    let (flows, expected, actual) = (&outcome.flows, &outcome.expected, &outcome.actual);
    let more = |item| variance(item).unwrap_or(0.0);
    let has_funds = variance(FundIncome).is_some();
    let reserve = |held: &Held| held.own_reserve + if has_funds { held.matched_assets } else { 0.0 };

    // Extra deaths take their share of the policies, and cost the mean claim unless the claims are given.
    let mean_claim = if flows.deaths > 0.0 { flows.death_claims / flows.deaths } else { 0.0 };
    // Where their number is not given, the claims imply it, as far as the closing policies bear that out.
    let missing = expected.policies - actual.policies;
    let implied = if mean_claim > 0.0 { more(DeathClaims) / mean_claim } else { 0.0 };
    let deaths = variance(Deaths).unwrap_or(implied.clamp(missing.min(0.0), missing.max(0.0)));
    let gone = if expected.policies > 0.0 { deaths / expected.policies } else { 0.0 };
    let (claims, released) = match passes_through {
        true => (0.0, 0.0),
        false => (variance(DeathClaims).unwrap_or(more(Deaths) * mean_claim), gone * reserve(expected)),
    };
    let reinsurance = more(ReinsuranceRecoveries) - more(ReinsurancePremiums);
    let on_deaths = revaluation(expected, &Held::default()).times(gone);
    let mortality = on_deaths + Position::cash(after_tax * (released - claims - more(AnnuityPayments) + reinsurance));

    // With none of their cash flows given, the other leavers are taken to have been paid their reserves.
    let mut persistency = revaluation(expected, actual) - on_deaths + outcome.new_value;
    if has_funds || WITH_RESERVES.into_iter().any(|item| variance(item).is_some()) {
        let cash = more(Premiums) + more(FundIncome) - more(SurrenderClaims) - more(MaturityClaims) - more(Withdrawals);
        let own = actual.own_reserve - expected.own_reserve + outcome.new_reserve;
        let more_reserve = own + if has_funds { outcome.more_matched_assets } else { 0.0 };
        persistency = persistency + Position::cash(after_tax * (cash - (more_reserve + released)));
    }
    let expenses = Position::cash(-after_tax * (more(Expenses) + more(Commissions)));
    // Annuities in payment can leave only by death.
    let cannot_lapse = flows.lapses == 0.0 && flows.income_at_start + flows.income_at_end > 0.0;
    let has_other_exits = (actual.policies - expected.policies * (1.0 - gone)).abs() > 1e-9 * expected.policies;
    if cannot_lapse && has_other_exits && actual.policies > 0.0 {
        [mortality + persistency, Position::default(), expenses]
    } else {
        [mortality, persistency, expenses]
    }
}
