//! What each figure of the results rests on, so that a correction accounts only for those that it can have moved.

use super::Effect::{self, *};
use crate::compare::figures::Labels;
use crate::disclosure::measure_named;
use crate::disclosure::movement::Line;
use crate::value::measure::Measure::{self, *};

/// The figure of a product, or of all of them.
pub struct Value<'a> {
    pub product: Option<&'a str>,
    pub run: Option<&'a str>,
    pub rests_on: &'static [Effect],
    pub of_in_force: bool,
    pub of_new_business: bool,
    /// Whether it has a share of the company's risk capital in it, which any product can move.
    pub is_diversified: bool,
}

pub enum Figure<'a> {
    Value(Value<'a>),
    Movement(Line),
    /// Made of all the others, as a group's figures are.
    Any,
}

const PROFITS: &[Effect] = &[Flows, Claims, Reserves, LaterReserves];
const WITH_CAPITAL: &[Effect] = &[Flows, Claims, Reserves, LaterReserves, Capital];
const ALL_COSTS: &[Effect] = &[Flows, Claims, Reserves, LaterReserves, Capital, Effect::RiskCapital, CostOfRisk];

impl<'a> Figure<'a> {
    /// `column` is empty for a whole row. `product_of` gives a policy's.
    pub fn of(file: &str, row: Labels<'a>, column: &str, product_of: impl Fn(&str) -> Option<&'a str>) -> Self {
        let measure = |name: &str| measure_named(name.strip_suffix("_standard_error").unwrap_or(name));
        let named = row.get("scope").or(row.get("product")).filter(|scope| *scope != "total");
        let value = |rests_on, of_new_business: bool, is_diversified| {
            let product = row.get("policy_id").and_then(&product_of).or(named);
            Value {
                product,
                run: row.get("run"),
                rests_on,
                of_in_force: !of_new_business,
                of_new_business,
                is_diversified,
            }
        };
        match (file, measure(row.get("measure").unwrap_or(column))) {
            ("movement.csv" | "movement-detail.csv", _) => Line::ALL
                .into_iter()
                .find(|line| Some(line.name()) == row.get("line"))
                .map_or(Self::Any, Self::Movement),
            ("cashflows.csv", _) => Self::Value(value(cash_flow(column), false, false)),
            ("results.csv" | "model-points.csv" | "new-business.csv" | "scenario-values.csv", Some(measure)) => {
                let rests_on = effects_on(measure);
                let is_new = file == "new-business.csv" || measure >= Vnb && measure != ImpliedDiscountRate;
                let value = value(rests_on, is_new, rests_on.contains(&Effect::RiskCapital));
                Self::Value(Value { of_in_force: value.of_in_force || measure == AppraisalValue, ..value })
            }
            ("new-business.csv", None) => Self::Value(value(&[], true, false)),
            ("group.csv", _) => Self::Any,
            // A table that was too long for its sheet.
            _ if file.contains("-table-") => Self::Any,
            _ => Self::Value(value(&[], false, false)),
        }
    }
}

fn cash_flow(column: &str) -> &'static [Effect] {
    match column {
        "" | "end_date" => &[],
        "capital" => WITH_CAPITAL,
        _ if column.contains("reserve") || column.ends_with("profit") || column == "investment_income" => PROFITS,
        _ if column.contains("claims") => &[Flows, Claims],
        _ => &[Flows],
    }
}

fn effects_on(measure: Measure) -> &'static [Effect] {
    match measure {
        Policies | UnrealisedGains | UnrealisedGainsInVif | PvCompanyExpenses | TevPvCompanyExpenses
        | RiskDiscountRate => &[],
        MatchedAssets
        | PvPremiums
        | PvExpenses
        | PvCommissions
        | PvReinsurancePremiums
        | PvReinsuranceRecoveries
        | PvPremiumsDeterministic
        | PvExpensesDeterministic
        | PvCommissionsDeterministic
        | PvRiderFees
        | PvCharges
        | Ape
        | Pvnbp => &[Flows],
        PvClaims
        | PvClaimsDeterministic
        | BestEstimateLiability
        | BestEstimateLiabilityDeterministic
        | PvGuaranteeClaims
        | AverageLifeOfClaims => &[Flows, Claims],
        FairValue
        | FairValueDeterministic
        | MarketRiskBenefit
        | PvAttributedFees
        | PvAttributableFees
        | AttributedFeeRatio
        | RiskBenefitRatesUp
        | RiskBenefitRatesDown
        | RiskBenefitEquityUp
        | RiskBenefitEquityDown => &[Flows, Claims, Margins],
        StatutoryReserve => &[Flows, Reserves],
        RequiredCapital | NetAssets | FreeSurplus => &[Flows, Reserves, Capital],
        PvInvestmentExpense | Pvfp | PvfpExpense | PvfpMortality | PvfpInvestment | PvfpSurrender | PvfpReserve
        | Tvog | TevPvfp | TevPvfpExpense | TevPvfpMortality | TevPvfpInvestment | TevPvfpSurrender
        | TevPvfpReserve | TevStochasticPvfp | EevTvog | VnbPvfp | VnbTvog => PROFITS,
        FrictionalCost | TevCostOfCapital | TevVif | Tev | TevStochastic | Eev | VnbFrictionalCost | TevVnb
        | NewBusinessStrain | NewBusinessIrr | NewBusinessPayback => WITH_CAPITAL,
        Measure::RiskCapital => &[Flows, Claims, Reserves, Effect::RiskCapital],
        Crnhr | VnbCrnhr => &[Flows, Claims, Reserves, Effect::RiskCapital, CostOfRisk],
        Vif
        | Mcev
        | Vnb
        | ApeMargin
        | PvnbpMargin
        | ImpliedDiscountRate
        | NewBusinessImpliedDiscountRate
        | FutureNewBusiness
        | AppraisalValue => ALL_COSTS,
    }
}
