//! The measures of one model point, one product or the whole company.

use std::ops::{Index, Range};

use super::Valued;
use super::measure::Measure::{self, *};
use crate::market::Estimate;
use crate::projection::deterministic::{Certain, Total};
use crate::projection::stochastic::{Sampled, Stochastic};

#[derive(Clone, Debug, PartialEq)]
pub struct Figures {
    values: [Option<f64>; Measure::ALL.len()],
    errors: Vec<(Measure, Estimate)>,
}

/// What the measures are made of. Every part adds up over model points.
#[derive(Clone, Copy, Default)]
pub struct Parts {
    pub certain: Certain,
    mean: Sampled,
    fair_value: f64,
    risk_capital: f64,
    crnhr: f64,
}

impl Parts {
    pub fn add(&mut self, other: &Self) {
        self.certain.add(&other.certain);
        self.mean.add(&other.mean);
        self.fair_value += other.fair_value;
        self.risk_capital += other.risk_capital;
        self.crnhr += other.crnhr;
    }
}

impl Default for Figures {
    fn default() -> Self {
        Self { values: [None; Measure::ALL.len()], errors: Vec::new() }
    }
}

/// A measure that was not worked out reads as zero.
impl Index<Measure> for Figures {
    type Output = f64;

    fn index(&self, measure: Measure) -> &f64 {
        self.values[measure as usize].as_ref().unwrap_or(&0.0)
    }
}

impl Figures {
    pub fn get(&self, measure: Measure) -> Option<f64> {
        self.values[measure as usize]
    }

    pub fn error(&self, measure: Measure) -> Option<Estimate> {
        self.errors.iter().find(|error| error.0 == measure).map(|error| error.1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Measure, f64)> {
        Measure::ALL.iter().filter_map(|measure| Some((*measure, self.get(*measure)?)))
    }

    pub fn remove(&mut self, measure: Measure) {
        self.values[measure as usize] = None;
    }

    pub fn set(&mut self, measure: Measure, value: f64) {
        // Adding zero turns a negative zero positive.
        self.values[measure as usize] = Some(value + 0.0);
    }

    /// The reserve that the insurer's own assets must cover.
    pub fn own_reserve(&self) -> f64 {
        self[StatutoryReserve] - self[MatchedAssets]
    }

    /// What the company adds to the products' VIF, where it is not zero. `expenses` is the measure of them on the
    /// basis in question.
    pub fn company_items(&self, expenses: Measure) -> Vec<(Measure, f64)> {
        let items = [(UnrealisedGainsInVif, self[UnrealisedGainsInVif]), (expenses, -self[expenses])];
        items.into_iter().filter(|item| item.1 != 0.0).collect()
    }

    /// Replaces the company's net assets. Free surplus and the embedded values follow.
    pub fn set_net_assets(&mut self, net_assets: f64) {
        let change = net_assets - self[NetAssets];
        for measure in [FreeSurplus, Mcev, Tev] {
            self.get(measure).into_iter().for_each(|value| self.set(measure, value + change));
        }
        self.set(NetAssets, net_assets);
    }

    pub fn set_error(&mut self, measure: Measure, error: Estimate) {
        self.errors.push((measure, error));
    }

    pub(super) fn of(parts: &Parts, has_tev: bool) -> Self {
        let (certain, traditional, mean) = (&parts.certain.best_estimate, &parts.certain.traditional, &parts.mean);
        let tvog = certain.pvfp - mean.pvfp;
        let mut figures = Self::default();
        let mut set =
            |values: &[(Measure, f64)]| values.iter().for_each(|(measure, value)| figures.set(*measure, *value));
        set(&[
            (Policies, certain.in_force),
            (StatutoryReserve, certain.statutory_reserve),
            (MatchedAssets, certain.matched_assets),
            (RequiredCapital, certain.required_capital),
            (PvPremiums, mean.pv_premiums),
            (PvClaims, mean.pv_claims),
            (PvExpenses, mean.pv_expenses),
            (PvCommissions, mean.pv_commissions),
            (PvReinsurancePremiums, mean.pv_reinsurance_premiums),
            (PvReinsuranceRecoveries, mean.pv_reinsurance_recoveries),
            (PvGuaranteeClaims, mean.pv_guarantee_claims),
            (PvRiderFees, mean.pv_rider_fees),
            (PvCharges, mean.pv_charges),
            (BestEstimateLiability, mean.liability()),
            (FairValue, parts.fair_value),
            (PvPremiumsDeterministic, certain.pv_premiums),
            (PvClaimsDeterministic, certain.pv_claims),
            (PvExpensesDeterministic, certain.pv_expenses),
            (PvCommissionsDeterministic, certain.pv_commissions),
            (BestEstimateLiabilityDeterministic, certain.liability()),
            (FairValueDeterministic, parts.certain.fair_value),
            (PvInvestmentExpense, certain.pv_investment_expense),
            (Pvfp, certain.pvfp),
            (PvfpExpense, certain.expense_profit),
            (PvfpMortality, certain.mortality_profit),
            (PvfpInvestment, certain.investment_profit),
            (PvfpSurrender, certain.surrender_profit),
            (PvfpReserve, certain.reserve_profit),
            (Tvog, tvog),
            (FrictionalCost, certain.capital_cost),
            (RiskCapital, parts.risk_capital),
            (Crnhr, parts.crnhr),
            (Vif, certain.pvfp - tvog - certain.capital_cost - parts.crnhr),
        ]);
        if has_tev {
            set(&[
                (TevPvfp, traditional.pvfp),
                (TevPvfpExpense, traditional.expense_profit),
                (TevPvfpMortality, traditional.mortality_profit),
                (TevPvfpInvestment, traditional.investment_profit),
                (TevPvfpSurrender, traditional.surrender_profit),
                (TevPvfpReserve, traditional.reserve_profit),
                (TevCostOfCapital, traditional.capital_cost),
                (TevVif, traditional.pvfp - traditional.capital_cost),
            ]);
        }
        figures
    }

    /// Free surplus belongs to the company, so a product has none.
    pub(super) fn with_embedded_values(mut self, free_surplus: Option<f64>) -> Self {
        let net_assets = free_surplus.unwrap_or(0.0) + self[RequiredCapital];
        self.set(Mcev, net_assets + self[Vif]);
        if let Some(vif) = self.get(TevVif) {
            self.set(Tev, net_assets + vif);
        }
        self
    }
}

/// Each scenario's figure for some products together.
pub fn by_scenario(run: &Stochastic, products: Range<usize>, figure: impl Fn(&Sampled) -> f64) -> Vec<f64> {
    let scenario = |index: usize| run.scenarios[products.clone()].iter().map(|all| figure(&all[index])).sum();
    (0..run.scenarios.first().map_or(0, Vec::len)).map(scenario).collect()
}

impl Valued {
    /// A model point's deterministic values. A run of [`Depth::EmbeddedValue`](super::Depth) does not keep them.
    pub fn certain_point(&self, point: usize) -> Certain {
        let certain = self.points.get(point);
        let rises = self.simulated.as_ref().and_then(|runs| runs.rises.get(point));
        Certain { rises: rises.copied().unwrap_or(certain.rises), ..certain }
    }

    pub(super) fn parts_of_point(&self, point: usize) -> Parts {
        let simulated = self.simulated.as_ref().map(|runs| runs.of_point(point));
        self.parts(self.points.product(point), &self.risk.basis().as_one(self.certain_point(point)), simulated)
    }

    pub(super) fn parts_of_product(&self, product: usize) -> Parts {
        self.parts(product, &self.certain[product], self.simulated.as_ref().map(|runs| runs.of_product(product)))
    }

    /// `simulated` is the mean over the scenarios, and the fair value.
    fn parts(&self, product: usize, total: &Total, simulated: Option<(Sampled, f64)>) -> Parts {
        let (certain, share) = (total.values, self.risk.share(total));
        let (mean, fair_value) = simulated.unwrap_or((Sampled::of(&certain.best_estimate), certain.fair_value));
        Parts {
            certain,
            mean,
            fair_value,
            risk_capital: share * self.risk.capital,
            crnhr: share * self.risk.costs[product].of_all_capital,
        }
    }

    pub(super) fn with_errors(&self, parts: &Parts, products: Range<usize>) -> Figures {
        let mut figures = Figures::of(parts, self.has_tev);
        let estimate = |is_fair_value: bool, figure: fn(&Sampled) -> f64| match &self.simulated {
            Some(runs) => {
                let run = if is_fair_value { runs.fair_value() } else { &runs.best_estimate };
                runs.scenarios.estimate(&by_scenario(run, products.clone(), figure))
            }
            None => Estimate { mean: 0.0, standard_error: 0.0, half_width_95: 0.0 },
        };
        if parts.mean.guarantee_claims > 0.0 {
            figures.set(AverageLifeOfClaims, parts.mean.guarantee_claim_years / parts.mean.guarantee_claims);
        }
        let profit = estimate(false, |values| values.pvfp);
        figures.errors = vec![
            (PvPremiums, estimate(false, |values| values.pv_premiums)),
            (PvClaims, estimate(false, |values| values.pv_claims)),
            (PvExpenses, estimate(false, |values| values.pv_expenses)),
            (PvCommissions, estimate(false, |values| values.pv_commissions)),
            (PvReinsurancePremiums, estimate(false, |values| values.pv_reinsurance_premiums)),
            (PvReinsuranceRecoveries, estimate(false, |values| values.pv_reinsurance_recoveries)),
            (PvGuaranteeClaims, estimate(false, |values| values.pv_guarantee_claims)),
            (PvRiderFees, estimate(false, |values| values.pv_rider_fees)),
            (PvCharges, estimate(false, |values| values.pv_charges)),
            (BestEstimateLiability, estimate(false, Sampled::liability)),
            (FairValue, estimate(true, Sampled::liability)),
            (Tvog, profit),
            (Vif, profit),
            (Mcev, profit),
        ];
        figures
    }
}
