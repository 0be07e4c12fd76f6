//! Refuses a parameter that makes no sense for its product, such as a cap on a variable annuity.

use crate::basis::Parameter::{self, *};
use crate::basis::choice::{self, Choice};
use crate::basis::policy::Policy;

/// Reports each of `parameters` that the policy gives unless `is_apt`. They are only for `what`.
pub fn only_for(policy: &Policy, is_apt: bool, what: &str, parameters: &[Parameter]) {
    if is_apt || policy.findings.is_none() {
        return;
    }
    for (parameter, place) in parameters.iter().filter_map(|parameter| Some((parameter, policy.typed_at(*parameter)?)))
    {
        let message = format!("{} makes no sense for product \"{}\"", parameter.name(), policy.product().name);
        policy.error_at(&place, message, format!("it is only for {what}; clear the cell, or change the product"));
    }
}

/// Whether an override or a column of the model points sets any of `parts`. Some runs or policies may then lack a
/// part that the product's other parameters describe.
pub fn may_vary(policy: &Policy, parts: &[Parameter]) -> bool {
    parts.iter().any(|part| policy.is_own(*part) || policy.basis.points.column_of(*part).is_some())
}

/// Reports each of `parameters` that the policy gives with none of `parts`.
pub fn only_with(policy: &Policy, parts: &[Parameter], parameters: &[Parameter]) {
    if policy.findings.is_some() && !may_vary(policy, parts) && parts.iter().all(|part| policy.source(*part).is_none())
    {
        let names: Vec<_> = parts.iter().map(|part| part.name()).collect();
        only_for(policy, false, &format!("a product with a {}", names.join(" or a ")), parameters);
    }
}

pub fn check_treaty(policy: &Policy, has_amount_at_risk: bool) {
    only_for(policy, has_amount_at_risk, "a product with an amount at risk on death", &[ReinsuredShare, Retention]);
    only_with(policy, &[ReinsuredShare, Retention], &[ReinsuranceRate, ReinsuranceFactor]);
}

/// The default of no interest would overstate a US reserve, and no law prescribes it.
pub fn require_valuation_rate(policy: &Policy) {
    if policy.findings.is_some() && policy.source(TechnicalRate).is_none() {
        let message = format!("technical_rate is missing for the reserve of product \"{}\"", policy.product().name);
        policy.error(TechnicalRate, message, "give the valuation rate of interest, or type 0 for none");
    }
}

/// The choice, if it is among `apt`. Blank is the first of them.
pub fn one_of<C: Choice + PartialEq>(policy: &Policy, parameter: Parameter, apt: &[C]) -> Option<C> {
    let chosen = policy.value(parameter).map_or(Some(apt[0]), |value| value.choice())?;
    if !apt.contains(&chosen) {
        let (name, product) = (parameter.name(), &policy.product().name);
        let choices = apt.iter().map(|choice| choice.name()).collect::<Vec<_>>().join(", ");
        let message = format!("{name} is {}, which makes no sense for product \"{product}\"", chosen.name());
        policy.error(parameter, message, format!("its choices are {choices}"));
    }
    apt.contains(&chosen).then_some(chosen)
}

pub fn check_risk_driver(policy: &Policy) {
    let driver = policy.value(RiskDriver);
    if policy.findings.is_some() && driver != policy.product().inputs.value(RiskDriver) {
        let message = "risk_driver is given by model point, but a product's risk capital runs off as a whole";
        policy.error(RiskDriver, message, "give it in the Products sheet, and make another product of any that differ");
    }
}

pub fn check_family(policy: &Policy, family: choice::Family) {
    if policy.findings.is_none() {
        return;
    }
    let traditional = [
        Benefit,
        DeferralTerm,
        AnnuityFrequency,
        AnnuityTiming,
        LapseInPayment,
        InitialCharge,
        ChargePerSumAssured,
        ChargePerPremium,
        ProfitShare,
        ProfitShareOn,
        ProfitShareFund,
    ];
    only_for(policy, family == choice::Family::Traditional, "family = traditional", &traditional);
    let topics = ["Account", "Life cover", "Crediting", "Guarantees"];
    let mut account: Vec<_> =
        Parameter::ALL.iter().copied().filter(|known| topics.contains(&known.spec().topic)).collect();
    account.push(CommissionPerAccount);
    only_for(policy, family == choice::Family::Account, "family = account", &account);
}
