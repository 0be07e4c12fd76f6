//! Turns scenarios into what a product meets, on each basis of discounting.

use super::path::{Lift, Path};
use crate::basis::choice::ClaimTiming;
use crate::basis::time::TimeStep;
use crate::basis::{Basis, Parameter as P};
use crate::market::{Curve, LEAST_VOLATILITY, Liquidity, Market, Needs, OptionVolatility, Scenarios, Series};
use crate::product::economy::{Economy, Frictions, Mix, Outlook, Rates, Sighted, View};
use crate::real::{LANES, Lanes, Real, Row};

/// The yearly rates of a traditional embedded value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shareholders {
    pub risk_discount_rate: f64,
    /// `None` where the assets earn the reference rates.
    pub earned_rate: Option<f64>,
    pub equity_earned_rate: Option<f64>,
    pub debt_funded_capital: f64,
    /// After tax.
    pub cost_of_debt: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Discounting {
    /// At the reference rates.
    Market,
    /// With the product's discount margin added.
    WithMargin,
    Shareholders(Shareholders),
    /// At the reference rates, with every mix of assets earning its own return.
    Earning,
}

/// Yearly returns. `None` is the reference rate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Returns {
    pub cash: Option<f64>,
    pub bonds: Option<f64>,
    pub equity: Option<f64>,
    pub property: Option<f64>,
}

/// A world's one expected path, and the settings that every outlook in it needs.
#[derive(Clone)]
pub struct Outlooks {
    pub expected: Scenarios,
    /// With the curve that it is added to. The real world has none.
    liquidity: Option<(Liquidity, Curve)>,
    /// Returns that the user states, to which nothing is added. `None` is cash.
    stated: Vec<Option<Series>>,
    step: TimeStep,
    claim_timing: ClaimTiming,
    investment_expense: f64,
    tax_rate: f64,
    option_volatility: OptionVolatility,
    moves: Moves,
}

/// How far the market has been shifted from the one that the model points and assets were valued in.
#[derive(Clone)]
pub struct Moves {
    pub equity: f64,
    /// Before and after.
    pub curves: (Curve, Curve),
}

impl Moves {
    pub fn of(basis: &Basis, curve: &Curve) -> Self {
        if basis.is_at_issue {
            return Self { equity: 0.0, curves: (curve.clone(), curve.clone()) };
        }
        let before = curve.shifted(-basis.settings.number(P::CurveShift));
        Self { equity: basis.settings.number(P::EquityShift), curves: (before, curve.clone()) }
    }

    /// The factor on the value of a mix of assets.
    pub fn on<R: Real>(&self, mix: &Mix) -> R {
        let (equity, property) =
            (mix.share::<R>(P::EquityShare, mix.equity), mix.share::<R>(P::PropertyShare, mix.property));
        let bonds = if mix.is_rest_bonds { R::one() - equity - property } else { mix.share(P::BondShare, mix.bonds) };
        let moved = self.curves.1.discount(mix.bond_term) / self.curves.0.discount(mix.bond_term) - 1.0;
        let moved = if moved == 0.0 { R::zero() } else { Row::Once.fact("bond_move", moved) };
        R::one() + (equity + property) * self.equity_shift::<R>() + bonds * moved
    }

    fn equity_shift<R: Real>(&self) -> R {
        Row::Once.input(P::EquityShift.name(), self.equity)
    }
}

/// The outlooks of the cohorts that share a view, on one basis of discounting.
pub struct Viewpoint<'a> {
    world: &'a Outlooks,
    view: View,
    discounting: Discounting,
    steps: usize,
    lift: Option<Lift>,
}

impl Outlooks {
    /// The risk-neutral world, whose expected path is the certainty equivalent one.
    pub fn new(basis: &Basis, market: &Market, liquidity: Liquidity, needs: &Needs) -> Self {
        let curve = &market.curve;
        Self {
            expected: Scenarios::forward(curve, needs),
            liquidity: Some((liquidity, curve.clone())),
            stated: Vec::new(),
            step: needs.step,
            claim_timing: basis.settings.choice(P::ClaimTiming).unwrap_or(ClaimTiming::End),
            investment_expense: basis.settings.number(P::InvestmentExpense),
            tax_rate: basis.settings.number(P::TaxRate),
            option_volatility: market.option_volatility(needs).unwrap_or(OptionVolatility::Flat(0.0)),
            moves: Moves::of(basis, curve),
        }
    }

    /// A real world with this expected path.
    pub fn around(&self, expected: Scenarios) -> Self {
        Self { expected, liquidity: None, ..self.clone() }
    }

    /// The world that shareholders expect. One earned rate is a flat curve, so it is every term's zero rate too.
    pub fn expected_by(&self, shareholders: &Shareholders, needs: &Needs) -> Self {
        let flat = |rate| self.around(Scenarios::forward(&Curve::flat(rate), needs));
        let mut world = shareholders.earned_rate.map_or_else(|| self.clone(), flat);
        for series in [Series::Equity, Series::Property] {
            if let Some(rate) = shareholders.equity_earned_rate {
                world.stated.push(Some(series));
                world.expected.set_level(series, self.step.growth(rate) - 1.0);
            }
        }
        world
    }

    /// The same world, in which the assets earn these returns. Zero rates still follow the forward rates.
    pub fn earning(mut self, returns: Returns) -> Self {
        for series in self.expected.held() {
            let rate = match series {
                None => returns.cash,
                Some(Series::Bond(_)) => returns.bonds,
                Some(Series::Equity) => returns.equity,
                Some(Series::Property) => returns.property,
                Some(Series::Zero(_) | Series::Credit) => None,
            };
            if let Some(rate) = rate {
                self.stated.push(series);
                self.expected.set_return(series, self.step.growth(rate) - 1.0);
            }
        }
        self
    }

    pub fn viewpoint(&self, view: View, discounting: Discounting, steps: usize) -> Viewpoint<'_> {
        let lift = self.liquidity.as_ref().and_then(|(liquidity, curve)| {
            let terms = view.series().map(|series| if let Series::Zero(term) = series { term } else { 0.0 });
            let years = steps as f64 * self.step.years() + terms.fold(0.0, f64::max);
            Some(
                Lift::new(&liquidity.uplift(curve, view.liquidity_share, years)?, self.step, steps, view.series())
                    .except(&self.stated),
            )
        });
        Viewpoint { world: self, view, discounting, steps, lift }
    }

    fn frictions<R: Real>(&self) -> Frictions<R> {
        let setting = |parameter: P, value: f64| Row::Once.input::<R>(parameter.name(), value);
        Frictions {
            step: self.step,
            claim_timing: self.claim_timing,
            investment_expense: setting(P::InvestmentExpense, self.investment_expense) * self.step.years(),
            after_tax: setting(P::TaxRate, self.tax_rate).complement(),
        }
    }
}

impl Viewpoint<'_> {
    pub fn step(&self) -> TimeStep {
        self.world.step
    }

    pub fn certain<R: Real>(&self) -> Outlook<R> {
        self.on(None, |lanes| R::from(lanes[0]))
    }

    /// On a block of scenarios, of which `lanes` takes all or one, or on the expected path.
    #[inline(always)]
    pub fn on<R: Real>(&self, scenario: Option<(&Scenarios, usize)>, lanes: impl Fn([f64; LANES]) -> R) -> Outlook<R> {
        let Self { world, view, steps, .. } = *self;
        let (scenarios, block) = scenario.unwrap_or((&world.expected, 0));
        let (step, lift, frictions) = (world.step, self.lift.as_ref(), world.frictions());
        let path = Path { scenarios, block, lift, lanes };
        let expected = Path { scenarios: &world.expected, block: 0, lift, lanes: |lanes: [f64; LANES]| lanes[0] };
        // Risk-neutral returns that no benefit depends on are worth the reference rate, and would only add noise.
        let is_real_world = matches!(self.discounting, Discounting::Shareholders(_) | Discounting::Earning);
        let assets = if view.shares_in_assets || is_real_world { view.assets } else { Mix::default() };
        let (mut outlook, mut share_growth) = (Outlook::new(&frictions, self.watch(&path), steps), None);
        for k in 0..steps {
            let (reference_rate, forward) = (path.get("reference_rate", None, k), expected.get("", None, k));
            if let Some(term) = view.share_term.filter(|_| k % step.per_year() == 0) {
                share_growth = Some(step.growth(path.get("share_zero_rate", Some(Series::Zero(term)), k)));
            }
            let asset_return = path.mix(&assets, reference_rate, k);
            let (discount_rate, funding_rate, expected_discount_rate) = self.discount_rates(reference_rate, forward);
            let is_halved = scenario.is_some() && world.claim_timing == ClaimTiming::Middle;
            let expected = is_halved.then(|| (expected_discount_rate, expected.mix(&assets, forward, k)));
            outlook.push(Rates { discount_rate, asset_return, share_growth, funding_rate, expected }, &frictions);
        }
        outlook
    }

    #[inline(always)]
    fn watch<R: Real>(&self, path: &Path<impl Fn([f64; LANES]) -> R>) -> Sighted<R> {
        let (world, watched, steps) = (self.world, self.view.watched, self.steps);
        let mut fund_return = Vec::new();
        for k in 0..watched.fund.map_or(0, |_| steps) {
            let earned = path.mix(&watched.fund.unwrap_or_default(), path.get("reference_rate", None, k), k);
            fund_return.push(Row::Step(k).named("fund_return", earned));
        }
        let mut option_volatility = Vec::new();
        for k in 0..if watched.options { steps } else { 0 } {
            let volatility = world.option_volatility.in_step(k).max(LEAST_VOLATILITY);
            option_volatility.push(match world.option_volatility {
                OptionVolatility::Flat(_) => Row::Once.input(P::EquityVolatility.name(), volatility),
                OptionVolatility::ByTerm { .. } => Row::Step(k).input("forward_volatility", volatility),
            });
        }
        let index = (watched.index && path.scenarios.count() > 1).then_some(Series::Equity);
        Sighted {
            one_year: path.all("one_year_rate", watched.one_year.then_some(Series::Zero(1.0)), steps),
            base: path.all("base_zero_rate", watched.base.map(Series::Zero), steps),
            competitor: path.all("competitor_zero_rate", watched.competitor.map(Series::Zero), steps),
            credit_return: path.all(
                "credit_return",
                path.scenarios.has(Series::Credit).then_some(Series::Credit),
                steps,
            ),
            index_return: path.all("equity_return", index, steps),
            fund_return,
            option_volatility,
            short_volatility: world.option_volatility.short(),
            index_move: if watched.options { R::one() + world.moves.equity_shift::<R>() } else { R::one() },
            fund_move: watched.fund.map_or(R::one(), |mix| Row::Once.named("fund_move", world.moves.on(&mix))),
        }
    }

    /// The step's discount rate, the rate that capital is funded at, and the discount rate on the expected path.
    #[inline(always)]
    fn discount_rates<R: Real>(&self, reference_rate: R, forward: f64) -> (R, R, f64) {
        let step = self.world.step;
        match self.discounting {
            Discounting::WithMargin if self.view.discount_margin != 0.0 => {
                // The same factor on every scenario, so that the margin gives no policy a time value.
                let with_margin =
                    step.growth((1.0 + forward).power(step.per_year() as f64) - 1.0 + self.view.discount_margin);
                ((reference_rate + 1.0) * (with_margin / (1.0 + forward)) - 1.0, reference_rate, with_margin - 1.0)
            }
            Discounting::Shareholders(rates) => {
                let (equity, debt) =
                    (step.growth(rates.risk_discount_rate) - 1.0, step.growth(rates.cost_of_debt) - 1.0);
                (R::from(equity), R::from(equity + rates.debt_funded_capital * (debt - equity)), equity)
            }
            Discounting::Market | Discounting::WithMargin | Discounting::Earning => {
                (reference_rate, reference_rate, forward)
            }
        }
    }
}

/// One outlook in each lane.
pub fn side_by_side<L: Lanes>(outlooks: [&Outlook<f64>; LANES]) -> Outlook<L> {
    let step = |k: usize| {
        let lanes = |field: fn(&Economy<f64>) -> f64| L::load(outlooks.map(|outlook| field(&outlook.steps[k])));
        Economy {
            earned_rate: lanes(|economy| economy.earned_rate),
            share_growth: lanes(|economy| economy.share_growth),
            opening_discount: lanes(|economy| economy.opening_discount),
            discount: lanes(|economy| economy.discount),
            claim_growth: lanes(|economy| economy.claim_growth),
            claim_discount: lanes(|economy| economy.claim_discount),
            capital_cost: lanes(|economy| economy.capital_cost),
        }
    };
    let first = outlooks[0];
    let one = |field: fn(&Outlook<f64>) -> f64| L::load(outlooks.map(field));
    let all = |field: fn(&Sighted<f64>) -> &Vec<f64>| {
        (0..field(&first.watched).len()).map(|k| L::load(outlooks.map(|outlook| field(&outlook.watched)[k]))).collect()
    };
    let watched = Sighted {
        one_year: all(|watched| &watched.one_year),
        base: all(|watched| &watched.base),
        competitor: all(|watched| &watched.competitor),
        credit_return: all(|watched| &watched.credit_return),
        index_return: all(|watched| &watched.index_return),
        fund_return: all(|watched| &watched.fund_return),
        option_volatility: all(|watched| &watched.option_volatility),
        short_volatility: first.watched.short_volatility,
        index_move: one(|outlook| outlook.watched.index_move),
        fund_move: one(|outlook| outlook.watched.fund_move),
    };
    let steps = (0..first.steps.len()).map(step).collect();
    Outlook {
        steps,
        watched,
        after_tax: one(|outlook| outlook.after_tax),
        step: first.step,
        claim_timing: first.claim_timing,
    }
}
