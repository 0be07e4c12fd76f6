//! Every deterministic run in one pass. The eight lanes hold the best estimate, the fair value, the traditional
//! embedded value and the five risk shocks.

use std::sync::OnceLock;

use super::outlook::{Discounting, Outlooks, Shareholders, side_by_side};
use super::portfolio::Chunk;
use super::run_off::RunOff;
use super::{Portfolio, Progress, in_order};
use crate::product::Shared;
use crate::product::economy::Outlook;
use crate::product::experience::Stress;
use crate::product::flows::{Earnings, Flows, Observer, Values, additive};
use crate::product::lapse::LapseStress;
use crate::product::pool::{Amounts, Pooled, Pools};
use crate::real::{Kernel, LANES, Lanes, Real, dispatch};

const POINTS_IN_A_CHUNK: usize = 128;
const BEST_ESTIMATE: usize = 0;
const FAIR_VALUE: usize = 1;
const TRADITIONAL: usize = 2;
const FIRST_SHOCK: usize = 3;
pub const SHOCKS: usize = LANES - FIRST_SHOCK;

additive! {
    /// The traditional embedded value's own figures.
    Traditional { pvfp, capital_cost, expense_profit, mortality_profit, investment_profit, surrender_profit, reserve_profit }
}

/// One model point's values, or their sum.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Certain {
    pub best_estimate: Values,
    pub fair_value: f64,
    pub traditional: Traditional,
    /// The rise in the best estimate liability under each shock, floored at zero for each model point.
    pub rises: [f64; SHOCKS],
}

/// One step's best estimate flows, summed over a product.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StepTotal {
    pub flows: Flows,
    pub earnings: Earnings,
}

/// Some model points together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Total {
    pub values: Certain,
    /// The sum of what each one's risks come to by themselves, with lapses up and with lapses down.
    pub risks_alone: [f64; 2],
    pub points: usize,
}

/// Each model point's values, held as its pool's and its own weights.
#[derive(Default)]
pub struct ByPoint {
    chunks: Vec<Pooled<Certain>>,
    /// By chunk.
    products: Vec<usize>,
    /// Each point's chunk and its place there.
    places: OnceLock<Vec<(u32, u32)>>,
}

/// What a run is asked for.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub shareholders: Option<Shareholders>,
    pub shocks: &'a [Stress<f64>; SHOCKS],
    /// Gives [`Total::risks_alone`] from each point's rises.
    pub risks_alone: &'a (dyn Fn(&[[f64; SHOCKS]]) -> [f64; 2] + Sync),
    pub by_point: bool,
}

pub struct Deterministic {
    pub products: Vec<Total>,
    /// Empty unless it was asked for.
    pub points: ByPoint,
    /// By product, then step. Step 0 holds what is paid at once.
    pub steps: Vec<Vec<StepTotal>>,
    /// By product, each at its own reference rates.
    pub run_offs: Vec<RunOff>,
}

impl Certain {
    /// With rises that have yet to be floored.
    #[inline(always)]
    fn of<L: Lanes>(values: &Values<L>) -> Self {
        let (liability, traditional) = (values.liability().values(), values.map(|lanes| lanes.values()[TRADITIONAL]));
        let Values {
            pvfp,
            capital_cost,
            expense_profit,
            mortality_profit,
            investment_profit,
            surrender_profit,
            reserve_profit,
            ..
        } = traditional;
        Self {
            best_estimate: values.first(),
            fair_value: liability[FAIR_VALUE],
            traditional: Traditional {
                pvfp,
                capital_cost,
                expense_profit,
                mortality_profit,
                investment_profit,
                surrender_profit,
                reserve_profit,
            },
            rises: std::array::from_fn(|shock| liability[FIRST_SHOCK + shock] - liability[BEST_ESTIMATE]),
        }
    }

    pub fn add(&mut self, other: &Self) {
        *self = self.zip(other, |sum, part| sum + part);
    }
}

impl Amounts for Certain {
    #[inline(always)]
    fn zip(&self, other: &Self, join: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            best_estimate: self.best_estimate.zip(&other.best_estimate, &join),
            fair_value: join(self.fair_value, other.fair_value),
            traditional: self.traditional.zip(&other.traditional, &join),
            rises: self.rises.zip(&other.rises, &join),
        }
    }
}

#[inline]
fn floored(rises: [f64; SHOCKS]) -> [f64; SHOCKS] {
    rises.map(|rise| rise.at_least(0.0))
}

impl Total {
    /// Of points with these rises, and these values otherwise.
    pub fn new(values: Certain, rises: &[[f64; SHOCKS]], risks_alone: [f64; 2]) -> Self {
        let sum = rises.iter().fold([0.0; SHOCKS], |sum, own| sum.zip(own, |sum, own| sum + own));
        Self { values: Certain { rises: sum, ..values }, risks_alone, points: rises.len() }
    }

    pub fn add(&mut self, other: &Self) {
        self.values.add(&other.values);
        self.risks_alone = self.risks_alone.zip(&other.risks_alone, |sum, part| sum + part);
        self.points += other.points;
    }
}

impl ByPoint {
    fn place(&self, point: usize) -> (usize, usize) {
        let places = self.places.get_or_init(|| {
            let mut places = vec![(0, 0); self.chunks.iter().map(|chunk| chunk.points().len()).sum()];
            for (chunk, number) in self.chunks.iter().zip(0..) {
                chunk.points().zip(0..).for_each(|(point, index)| places[point] = (number, index));
            }
            places
        });
        (places[point].0 as usize, places[point].1 as usize)
    }

    pub fn product(&self, point: usize) -> usize {
        self.products[self.place(point).0]
    }

    pub fn get(&self, point: usize) -> Certain {
        let (chunk, index) = self.place(point);
        let values = self.chunks[chunk].get(index, |values| values);
        Certain { rises: floored(values.rises), ..values }
    }
}

impl StepTotal {
    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        self.flows.add(&other.flows);
        self.earnings.add(&other.earnings);
    }
}

/// Adds `steps` to `totals`, which grows to hold them.
pub fn add_steps(totals: &mut Vec<StepTotal>, steps: &[StepTotal]) {
    totals.resize(totals.len().max(steps.len()), StepTotal::default());
    totals.iter_mut().zip(steps).for_each(|(total, step)| total.add(step));
}

/// Adds up the first lane's flows, where they count.
struct Tally<'a>(Option<&'a mut [StepTotal]>);

impl<L: Lanes> Observer<L> for Tally<'_> {
    #[inline(always)]
    fn see(&mut self, step: usize, flows: &Flows<L>, earnings: &Earnings<L>) {
        if let Some(totals) = &mut self.0 {
            totals[step].add(&StepTotal { flows: flows.first(), earnings: earnings.first() });
        }
    }
}

pub fn run(portfolio: &Portfolio, outlooks: &Outlooks, wanted: &Wanted, progress: &dyn Progress) -> Deterministic {
    let (Wanted { shareholders, shocks, .. }, products) = (*wanted, portfolio.basis.products.len());
    let chunks = portfolio.pooled_chunks(POINTS_IN_A_CHUNK);
    let expected = shareholders.map(|rates| (outlooks.expected_by(&rates, &portfolio.needs()), rates));
    let work = |index: usize| {
        let chunk = &chunks[index];
        let certain = |world: &Outlooks, discounting| world.viewpoint(chunk.view, discounting, chunk.steps).certain();
        let (market, with_margin) =
            (certain(outlooks, Discounting::Market), certain(outlooks, Discounting::WithMargin));
        let traditional = expected.as_ref().map(|(world, rates)| certain(world, Discounting::Shareholders(*rates)));
        let mut lanes = [&market; LANES];
        (lanes[FAIR_VALUE], lanes[TRADITIONAL]) = (&with_margin, traditional.as_ref().unwrap_or(&market));
        let (pooled, sum, steps) = dispatch(Runs { portfolio, chunk, outlooks: lanes, shocks });
        let rise = |index| floored(pooled.get(index, |values| &values.rises));
        let rises: Vec<_> = (0..pooled.points().len()).map(rise).collect();
        let total = Total::new(sum, &rises, (wanted.risks_alone)(&rises));
        (total, RunOff::of(&steps, &market), steps, wanted.by_point.then_some(pooled))
    };
    let mut run = Deterministic {
        products: vec![Total::default(); products],
        points: ByPoint::default(),
        steps: vec![vec![StepTotal::default()]; products],
        run_offs: vec![RunOff::default(); products],
    };
    in_order(("Deterministic runs", progress), chunks.len(), work, |index, (total, run_off, steps, points)| {
        let product = chunks[index].product;
        run.products[product].add(&total);
        run.run_offs[product].add(&run_off);
        add_steps(&mut run.steps[product], &steps);
        run.points.products.extend(points.iter().map(|_| product));
        run.points.chunks.extend(points);
    });
    run
}

fn stresses<L: Lanes>(margins: Stress<f64>, shocks: &[Stress<f64>; SHOCKS]) -> Stress<L> {
    let mut each = [Stress::none(); LANES];
    each[FAIR_VALUE] = margins;
    each[FIRST_SHOCK..].copy_from_slice(shocks);
    let lanes = |field: fn(Stress<f64>) -> f64| L::load(each.map(field));
    Stress {
        mortality: lanes(|stress| stress.mortality),
        lapse: LapseStress {
            factor: lanes(|stress| stress.lapse.factor),
            fall_limit: lanes(|stress| stress.lapse.fall_limit),
        },
        expense: lanes(|stress| stress.expense),
        inflation: lanes(|stress| stress.inflation),
        added_inflation: lanes(|stress| stress.added_inflation),
    }
}

struct Runs<'a> {
    portfolio: &'a Portfolio,
    chunk: &'a Chunk<'a>,
    outlooks: [&'a Outlook<f64>; LANES],
    shocks: &'a [Stress<f64>; SHOCKS],
}

impl Kernel for Runs<'_> {
    /// Each point's values, their sum, and the flows.
    type Output = (Pooled<Certain>, Certain, Vec<StepTotal>);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self { portfolio, chunk, shocks, .. } = self;
        let outlook = side_by_side::<L>(self.outlooks);
        let (mut values, mut totals) = (Vec::new(), vec![StepTotal::default(); chunk.steps + 1]);
        let (mut shared, mut pools, mut sum) = (Shared::new(), Pools::default(), Certain::default());
        for (points, contract) in portfolio.contracts(chunk) {
            let experience = contract.assumptions.under(&stresses::<L>(contract.assumptions.margins, shocks));
            contract.meet(&experience, &outlook, &mut shared);
            for probe in portfolio.pool(chunk, (points, &contract), &mut pools) {
                let mut tally = Tally(probe.is_whole.then_some(&mut totals[..]));
                let own = Certain::of(&contract.project(&probe.sizes, &experience, (&outlook, &shared), &mut tally));
                if probe.is_whole {
                    sum.add(&own);
                }
                values.push(own);
            }
        }
        (pools.with(values), sum, totals)
    }
}
