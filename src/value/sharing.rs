//! What a run can take from an earlier one: the projections of the products that the change cannot touch.

use std::sync::Arc;

use super::{Setup, Valued};
use crate::basis::Parameter as P;
use crate::basis::inputs::Input;
use crate::basis::parameter::Level;
use crate::market::Series;
use crate::product::economy::View;
use crate::projection::Portfolio;
use crate::projection::deterministic::{Deterministic, Total};
use crate::projection::stochastic::Stochastic;

/// The settings of these topics reach a projection only through what [`Shared::between`] compares. A change to any
/// other is taken to touch every product.
const COMPARED: [&str; 5] =
    ["Curve", "Market", "Equity and property", "Traditional embedded value", "Non-hedgeable risks"];

pub struct Shared<'a> {
    earlier: &'a Valued,
    /// By product, whether its deterministic runs and its runs on the scenarios still hold.
    certain: Vec<bool>,
    simulated: Vec<bool>,
}

impl<'a> Shared<'a> {
    /// `None` where the two have nothing in common.
    pub fn between(now: &Setup, (before, earlier): (&Setup, &'a Valued)) -> Option<Self> {
        if !is_same_ground(now, before) {
            return None;
        }
        let (market, other) = (&now.market, &before.market);
        let shareholders = |setup: &Setup| setup.discount_basis.as_ref().map(|basis| basis.rates);
        let equity_shift = |setup: &Setup| setup.basis().settings.number(P::EquityShift);
        let is_equity_moved = equity_shift(now) != equity_shift(before) && !now.basis().is_at_issue;
        let needs = now.portfolio.needs();
        let is_repriced = market.option_volatility(&needs) != other.option_volatility(&needs);
        let has_same_rates = now.sampling == before.sampling
            && (&market.rate_model, market.rate_floor) == (&other.rate_model, other.rate_floor)
            && market.indices.derived().map(|index| index.0).eq(other.indices.derived().map(|index| index.0));
        let holds_index = |view: View| view.series().any(|series| matches!(series, Series::Equity | Series::Property));
        let kept = |product: usize| {
            let sees = |test: &dyn Fn(View) -> bool| now.portfolio.views(product).any(test);
            let is_untouched = has_same_inputs(&now.portfolio, &before.portfolio, product)
                && !(is_equity_moved && sees(&|view| view.watched.options || view.watched.fund.is_some()))
                && !(is_repriced && sees(&|view| view.watched.options));
            (
                is_untouched && shareholders(now) == shareholders(before),
                is_untouched && has_same_rates && (market.indices == other.indices || !sees(&holds_index)),
            )
        };
        let (certain, simulated) = (0..now.basis().products.len()).map(kept).unzip();
        Some(Self { earlier, certain, simulated })
    }

    /// What is left to project on the expected path, and on the scenarios.
    pub fn remaining(&self, portfolio: &Portfolio) -> [Portfolio; 2] {
        [&self.certain, &self.simulated].map(|kept| portfolio.without(kept))
    }

    pub fn fill_certain(&self, run: &mut Deterministic) {
        for product in marked(&self.certain) {
            run.products[product] = self.earlier.certain[product];
            run.steps[product] = self.earlier.steps[product].clone();
            run.run_offs[product] = self.earlier.run_offs[product];
        }
    }

    pub fn fill_simulated(&self, run: &mut Stochastic) {
        let Some(earlier) = &self.earlier.simulated else { return };
        for product in marked(&self.simulated) {
            run.products[product] = earlier.best_estimate.products[product];
            run.scenarios[product] = earlier.best_estimate.scenarios[product].clone();
        }
    }

    /// For shocks that are measured on the scenarios.
    pub fn fill_shocks(&self, products: &mut [Total]) {
        for product in marked(&self.simulated) {
            let (total, earlier) = (&mut products[product], &self.earlier.certain[product]);
            (total.values.rises, total.risks_alone) = (earlier.values.rises, earlier.risks_alone);
        }
    }
}

fn marked(products: &[bool]) -> impl Iterator<Item = usize> {
    (0..products.len()).filter(|product| products[*product])
}

/// Whether all that every product depends on is the same.
fn is_same_ground(now: &Setup, before: &Setup) -> bool {
    let (one, other) = (now.basis(), before.basis());
    let is_compared = |setting: P| COMPARED.contains(&setting.spec().topic) && setting != P::CurveShift;
    let mut settings = P::ALL.iter().copied().filter(|setting| setting.is_setting() && !is_compared(*setting));
    let files = |setup: &Setup| setup.basis().market.scenario_tables.iter().map(Arc::as_ptr).collect::<Vec<_>>();
    let risks = |setup: &Setup| {
        // With no scenarios the shocks are deterministic, whatever is asked for.
        (setup.risk_basis.shocks, setup.risk_basis.on_scenarios && setup.sampling.count > 0)
    };
    Arc::ptr_eq(&one.points, &other.points)
        && one.is_at_issue == other.is_at_issue
        && one.products.iter().map(|product| &product.name).eq(other.products.iter().map(|product| &product.name))
        && settings.all(|setting| {
            setting.belongs_to_company() || is_same(one.settings.get(setting), other.settings.get(setting))
        })
        && now.market.curve == before.market.curve
        && files(now) == files(before)
        && risks(now) == risks(before)
        && now.risk_basis.combines_as(&before.risk_basis)
        && now.portfolio.needs() == before.portfolio.needs()
}

fn has_same_inputs(now: &Portfolio, before: &Portfolio, product: usize) -> bool {
    let input = |portfolio: &'_ Portfolio, parameter| portfolio.basis.products[product].inputs.get(parameter).clone();
    // Only a cohort's first point is watched for what it reads, and the others have sizes of their own.
    let matters = |parameter: &&P| before.reads(product, **parameter) || parameter.spec().level == Level::Size;
    now.has_cohorts_of(before, product)
        && P::ALL.iter().filter(matters).all(|parameter| is_same(&input(now, *parameter), &input(before, *parameter)))
}

fn is_same(one: &Input, other: &Input) -> bool {
    let meaning = |input: &Input| {
        let values = [&input.typed, &input.replaced].map(|given| given.as_ref().map(|given| given.value.clone()));
        (values, input.adjustment.as_ref().map(|adjustment| (adjustment.factor, adjustment.amount)))
    };
    meaning(one) == meaning(other)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::overrides::{Change, Override};
    use crate::basis::problem::Problems;
    use crate::value::Depth;
    use crate::{Valuation, value::Figures};

    /// Its products are a with-profit endowment, an annuity and a unit fund with a guarantee.
    fn company(shocks_on: &str) -> Setup {
        let folder = tempfile::tempdir().unwrap();
        let save = |sheet, text: &str| std::fs::write(folder.path().join(sheet), text).unwrap();
        save(
            "Settings.csv",
            "setting,value\nvaluation_date,2025-01-01\ntime_step,annual\nscenarios,16\nmean_reversion,0.1\n\
             rate_volatility,1%\nequity_volatility,20%\nrisk_discount_rate,8%\nmortality,2%\nissue_age,60\nterm,8",
        );
        save("Curve.csv", "term,spot\n1,3%");
        save(
            "Products.csv",
            "parameter,E,A,U\nfamily,,,account\nbenefit,endowment,annuity,\nprofit_share,90%,,\nlapse,5%,,5%\n\
             crediting,,,fund\nequity_share,,,100%\nmaturity_guarantee,,,100%\npremium_frequency,,,single",
        );
        save(
            "Model points.csv",
            "policy_id,product,issue_date,sum_assured,premium,account_value,premiums_paid\n\
             1,E,2022-01-01,1000,,,\n2,A,2022-01-01,100,,,\n3,U,2022-01-01,,,900,1000",
        );
        Valuation::open(folder.path(), &[&format!("shocks_on={shocks_on}")]).unwrap().setup
    }

    #[test]
    fn untouched_products_are_not_projected_again_and_every_bit_is_that_of_a_full_run() {
        let (yes, no) = (true, false);
        let changes = [
            (P::AnnuityMortalityFactor, Change::Multiply(0.95), [yes, no, yes], [yes, no, yes]),
            (P::LapseFactor, Change::Multiply(0.9), [no, yes, no], [no, yes, no]),
            (P::EquityShift, Change::Add(-0.1), [yes, yes, no], [yes, yes, no]),
            (P::EquityVolatility, Change::Multiply(1.25), [yes; 3], [yes, yes, no]),
            (P::SwaptionVolatilityFactor, Change::Multiply(1.25), [yes; 3], [no; 3]),
            (P::RiskDiscountRate, Change::Add(0.01), [no; 3], [yes; 3]),
            (P::CurveShift, Change::Add(0.01), [no; 3], [no; 3]),
            (P::LapseExpense, Change::Add(-0.2), [no; 3], [no; 3]),
            (P::TaxRate, Change::Add(0.2), [no; 3], [no; 3]),
        ];
        for setup in [company("deterministic"), company("scenarios")] {
            let base = setup.value(Depth::Whole, &());
            for (parameter, change, certain, simulated) in changes.clone() {
                let basis = setup.basis().with(&[Override::new(parameter, change)]);
                let alone = Setup::derived(basis.clone(), &mut Problems::default()).unwrap();
                let changed = setup.derive(basis, &mut Problems::default()).unwrap();
                let kept = Shared::between(&changed, (&setup, &base))
                    .map_or((vec![no; 3], vec![no; 3]), |shared| (shared.certain, shared.simulated));
                assert_eq!(kept, (certain.to_vec(), simulated.to_vec()), "{parameter:?}");
                let figures = |valued: Valued| -> Vec<Figures> { [vec![valued.total], valued.products].concat() };
                let full = figures(alone.value(Depth::EmbeddedValue, &()));
                assert_eq!(figures(changed.revalue((&setup, &base), &())), full, "{parameter:?}");
            }
        }
    }
}
