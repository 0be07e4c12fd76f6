//! From projections to values: statutory, fair value, traditional and market-consistent embedded value.

mod advance;
mod cautions;
pub mod checks;
pub mod company;
mod defaults;
mod figures;
pub mod measure;
pub mod real_world;
pub mod returns;
pub mod risk;
pub mod risk_benefit;
pub mod shareholders;
mod sharing;
mod simulated;

use std::sync::Arc;

use crate::basis::overrides::Override;
use crate::basis::problem::{Problems, Severity};
use crate::basis::{Basis, Parameter as P, limits};
use crate::market::{LEAST_VOLATILITY, Liquidity, Market, RealWorldModel, Sampling, Scenarios, Source, Store};
use crate::projection::deterministic::{self, ByPoint, StepTotal, Total, Wanted, add_steps};
use crate::projection::outlook::Outlooks;
use crate::projection::run_off::RunOff;
use crate::projection::{Portfolio, Progress};
use figures::Parts;
pub use figures::{Figures, by_scenario};
use measure::Measure;
use real_world::RealWorld;
use risk::{RiskBasis, RiskCapital};
use shareholders::DiscountBasis;
use sharing::Shared;
pub use simulated::Simulated;

/// Inputs that have passed every check.
pub struct Setup {
    pub portfolio: Portfolio,
    pub market: Market,
    pub sampling: Sampling,
    pub source: Source,
    pub real_world: Option<RealWorldModel>,
    pub liquidity: Liquidity,
    pub discount_basis: Option<DiscountBasis>,
    pub risk_basis: RiskBasis,
    /// The values in use of settings that are worked out when they are blank.
    pub derived: Vec<(P, f64)>,
    store: Arc<Store>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Whole,
    /// Enough for the MCEV and the deterministic values: no stochastic fair value, and no real-world values.
    ByPoint,
    /// The same with no figures by model point.
    EmbeddedValue,
}

/// Everything that one run of a basis gives.
pub struct Valued {
    pub total: Figures,
    pub products: Vec<Figures>,
    /// By product, then step. Step 0 holds what is paid at once.
    pub steps: Vec<Vec<StepTotal>>,
    pub risk: RiskCapital,
    pub outlooks: Outlooks,
    pub simulated: Option<Simulated>,
    pub real_world: Option<RealWorld>,
    /// By product.
    pub certain: Vec<Total>,
    points: ByPoint,
    run_offs: Vec<RunOff>,
    /// By model point, once [`risk_benefit::add`] has found any.
    risk_benefits: Vec<f64>,
    has_tev: bool,
}

impl Setup {
    /// `None` if `problems` has any error, from here or from before.
    pub fn new(basis: Basis, problems: &mut Problems) -> Option<Self> {
        Self::checked(basis, problems).inspect(|setup| {
            cautions::check(setup, problems);
            defaults::check(setup, problems);
        })
    }

    fn checked(basis: Basis, problems: &mut Problems) -> Option<Self> {
        let market = Market::of(&basis, problems);
        let discount_basis =
            DiscountBasis::of(&basis.settings, market.as_ref().map(|market| &market.0.curve), problems);
        let risk_basis = RiskBasis::of(&basis, problems);
        company::check(&basis, problems);
        let mut derived = discount_basis.iter().flat_map(DiscountBasis::derived).collect::<Vec<_>>();
        derived.extend(market.iter().map(|market| (P::Scenarios, market.1.count as f64)));
        derived.extend(market.iter().flat_map(|market| market.0.curve.derived()));
        derived.extend(market.iter().flat_map(|market| market.0.rate_model.parameters()));
        derived.extend(market.iter().flat_map(|market| market.0.indices.derived()));
        let liquidity = Liquidity::of(&basis.settings, problems);
        derived.push((P::LiquidityPremium, liquidity.premium));
        basis.settings.check_settings(&derived, problems);
        let real_world = market.as_ref().and_then(|(market, _)| {
            RealWorldModel::of(&basis.settings, &market.curve, discount_basis.is_some(), problems)
        });
        let portfolio = Portfolio::new(basis, problems);
        let (needs, count) = (portfolio.needs(), market.as_ref()?.1.count);
        let real_world_count = real_world.as_ref().map_or(0, |model| model.count);
        for (setting, count) in [(P::Scenarios, count), (P::RealWorldScenarios, real_world_count)] {
            limits::scenarios(&portfolio.basis, setting, [count, needs.steps, needs.series.len()], problems);
        }
        let source = Source::of(&portfolio.basis, market.as_ref()?, &needs, problems);
        if let Some((market, _)) =
            market.as_ref().filter(|market| market.1.count > 0 && matches!(source, Source::Generated))
        {
            market.check(&portfolio.basis, &needs, |index| portfolio.steps_holding(index), problems);
        }
        if let Some(product) = portfolio.buyer_of_options()
            && market
                .as_ref()?
                .0
                .option_volatility(&needs)
                .is_none_or(|volatility| volatility.in_step(0) < LEAST_VOLATILITY)
        {
            let message = format!("product \"{}\" prices index options, which needs a volatility", product.name);
            problems.error(&product.place, message, "give an equity_volatility of 1% or more in Settings");
        }
        let (market, sampling) = market.filter(|_| !problems.has_errors())?;
        Some(Self {
            portfolio,
            market,
            sampling,
            source,
            real_world,
            liquidity,
            discount_basis,
            risk_basis,
            derived,
            store: Arc::default(),
        })
    }

    pub fn basis(&self) -> &Basis {
        &self.portfolio.basis
    }

    /// A basis made from one that has passed its checks. Its warnings have been given, so only errors are kept.
    pub fn derived(basis: Basis, problems: &mut Problems) -> Option<Self> {
        let mut own = Problems::default();
        let setup = Self::checked(basis, &mut own);
        own.of(Severity::Error).for_each(|error| problems.error(&error.place, &error.message, &error.help));
        setup
    }

    /// The same, sharing this setup's scenarios where the market is the same.
    pub fn derive(&self, basis: Basis, problems: &mut Problems) -> Option<Self> {
        Some(Self { store: self.store.clone(), ..Self::derived(basis, problems)? })
    }

    /// Overrides that keep the rate model as it is when the curve moves, as if normal volatilities stayed put.
    pub fn held_rate_model(&self) -> Vec<Override> {
        let held = self.market.rate_model.parameters().into_iter().chain([(P::SwaptionVolatilityFactor, 1.0)]);
        held.map(|(parameter, value)| Override::set(parameter, value)).collect()
    }

    /// `None` for a deterministic valuation.
    pub fn scenarios(&self) -> Option<Arc<Scenarios>> {
        let needs = self.portfolio.needs();
        (self.sampling.count > 0).then(|| self.store.scenarios(&self.source, &self.market, &needs, self.sampling))
    }

    /// Generates one set of scenarios that serves both this and another setup on the same market.
    pub fn generate_also_for(&self, other: &Self) {
        let (mut needs, more) = (self.portfolio.needs(), other.portfolio.needs());
        if self.sampling.count > 0 && matches!(self.source, Source::Generated) && self.market == other.market {
            needs.steps = needs.steps.max(more.steps);
            needs.add(more.series);
            self.store.scenarios(&self.source, &self.market, &needs, self.sampling);
        }
    }

    /// The embedded value of a basis that differs from an `earlier` one. Products that the difference cannot touch
    /// are not projected again, which changes no bit of the result.
    pub fn revalue(&self, earlier: (&Self, &Valued), progress: &dyn Progress) -> Valued {
        self.value_sharing(Depth::EmbeddedValue, Shared::between(self, earlier), progress)
    }

    pub fn value(&self, depth: Depth, progress: &dyn Progress) -> Valued {
        self.value_sharing(depth, None, progress)
    }

    fn value_sharing(&self, depth: Depth, shared: Option<Shared>, progress: &dyn Progress) -> Valued {
        let (portfolio, needs) = (&self.portfolio, self.portfolio.needs());
        let remaining = shared.as_ref().map(|shared| shared.remaining(portfolio));
        let [on_one_path, on_scenarios] = remaining.as_ref().map_or([portfolio; 2], |both| both.each_ref());
        let outlooks = Outlooks::new(self.basis(), &self.market, self.liquidity, &needs);
        let shareholders = self.discount_basis.as_ref().map(|basis| basis.rates);
        let (shocks, risks_alone) = (&self.risk_basis.shocks, &|rises: &[_]| self.risk_basis.risks_alone(rises));
        let wanted = Wanted { shareholders, shocks, risks_alone, by_point: depth != Depth::EmbeddedValue };
        let mut certain = deterministic::run(on_one_path, &outlooks, &wanted, progress);
        shared.iter().for_each(|shared| shared.fill_certain(&mut certain));
        let left = (on_scenarios, shared.as_ref());
        let simulated = Simulated::run((self, depth), left, &outlooks, &mut certain.products, progress);
        let risk = self.risk_basis.capital(&certain, &self.market.curve, needs.step);
        let real_world = self.real_world.as_ref().filter(|_| depth == Depth::Whole).zip(shareholders);
        let real_world = real_world.map(|(model, rates)| RealWorld::run(model, portfolio, &outlooks, rates, progress));
        let mut valued = Valued {
            total: Figures::default(),
            products: Vec::new(),
            steps: certain.steps,
            risk,
            outlooks,
            simulated,
            real_world,
            certain: certain.products,
            points: certain.points,
            run_offs: certain.run_offs,
            risk_benefits: Vec::new(),
            has_tev: shareholders.is_some(),
        };
        valued.add_up(self);
        if depth != Depth::Whole && valued.simulated.is_some() && portfolio.has_margins() {
            valued
                .products
                .iter_mut()
                .chain([&mut valued.total])
                .for_each(|figures| figures.remove(Measure::FairValue));
        }
        valued
    }
}

impl Valued {
    fn add_up(&mut self, setup: &Setup) {
        let products: Vec<_> = (0..self.certain.len()).map(|product| self.parts_of_product(product)).collect();
        let mut total = Parts::default();
        products.iter().for_each(|product| total.add(product));
        let figures =
            |(index, parts): (usize, &Parts)| self.with_errors(parts, index..index + 1).with_embedded_values(None);
        self.products = products.iter().enumerate().map(figures).collect();
        self.total = company::add_to(self.with_errors(&total, 0..products.len()), setup);
        if let Some(world) = &self.real_world {
            world.add_to(0..products.len(), &mut self.total);
            self.products.iter_mut().zip(0..).for_each(|(figures, index)| world.add_to(index..index + 1, figures));
        }
    }

    /// The measures that add up over model points, for one of them.
    pub fn point(&self, point: usize) -> Figures {
        let mut figures = Figures::of(&self.parts_of_point(point), self.has_tev);
        self.risk_benefits.get(point).into_iter().for_each(|benefit| figures.set(Measure::MarketRiskBenefit, *benefit));
        self.real_world.iter().for_each(|world| world.add_to_point(point, &mut figures));
        figures
    }

    /// A product's annuity income that is still to come in steps that have begun.
    pub fn income_owed(&self, product: usize) -> f64 {
        self.steps[product][0].flows.income_at_end
    }

    /// Every product's flows together.
    pub fn all_steps(&self) -> Vec<StepTotal> {
        let mut total = Vec::new();
        self.steps.iter().for_each(|steps| add_steps(&mut total, steps));
        total
    }
}
