//! Business bought: where it stood at purchase, found from where it stands now and from the reserves taken over.

use std::collections::HashSet;

use super::Bridge;
use super::joined::{Joined, Journeys};
use super::returns::Model;
use super::secant::solve_together;
use super::transfers::{Block, Carried, Transfers};
use crate::basis::Parameter as P;
use crate::basis::parameter::{self, Level};
use crate::basis::previous::Item::{self, *};
use crate::basis::problem::Problems;
use crate::disclosure::arrivals::Origin;
use crate::disclosure::movement::kinds::Kind;
use crate::disclosure::movement::ledger::Held;
use crate::disclosure::movement::{Line, Position};
use crate::disclosure::roll::write_sizes;
use crate::product::advance::Advanced;
use crate::projection::deviations::{Deviation, Earning};
use crate::value::Depth;
use crate::value::measure::Measure::StatutoryReserve;

/// Each round leaves a share of the error about as large as the period's return.
const MOST_ROUNDS: usize = 30;
const CLOSE_ENOUGH: f64 = 1e-12;
/// Of the reserves taken over.
const MATERIAL: f64 = 0.005;

/// What `reserves_acquired` has told of the products bought.
#[derive(Default)]
pub(super) struct Squared {
    /// Those whose number of policies it gave.
    counted: Vec<usize>,
    /// Those of them with unit funds, where the market could have done as much as leavers are taken to have.
    in_doubt: Vec<usize>,
    /// What their accounts have earned beyond an even share of the period's return.
    pub extra_returns: Vec<(usize, f64)>,
    /// The returns that those were found beside. Such accounts are known at both ends, so a later estimate of the
    /// period's return leaves them alone.
    pub beside: Vec<(usize, Deviation)>,
    /// By product, what their holders have paid in beyond what was expected.
    pub paid_in: Vec<f64>,
    /// By product, what is left: a difference of basis at the purchase itself.
    more_reserves: Vec<f64>,
}

pub(super) struct Bought {
    pub joined: Joined,
    more_reserves: Vec<f64>,
}

impl Block {
    fn has_run(&self) -> bool {
        self.until.steps > 0
    }
}

impl Bridge<'_> {
    /// Finds the counts and amounts at purchase that `earning` takes to those at the closing date.
    pub(super) fn date_back(&mut self, bought: &mut Transfers, earning: &Earning, model: &Model) -> Option<()> {
        for block in bought.blocks.iter_mut().filter(|block| block.has_run()) {
            let closing = self.closing.basis().only(&block.rows);
            for _ in 0..MOST_ROUNDS {
                let (period, mut basis) = (block.setup.advance(earning, block.until, &()), block.setup.basis().clone());
                let (mut states, mut is_found) = (Vec::new(), true);
                for (then, now) in basis.policies().zip(closing.policies()) {
                    let (row, survival) = (then.point, period.survival[then.point]);
                    let grossed_up = (survival > 0.0).then(|| now.size::<f64>(P::Count) / survival);
                    let count = now.optional(P::CountAtEntry).or(grossed_up).map(|count| (P::Count, count));
                    let sizes = period.points[row].state.iter().filter(|state| state.0.spec().level == Level::Size);
                    let corrected = sizes.map(|&(size, reached)| {
                        let [start, wanted] = [then, now].map(|policy| policy.optional(size).unwrap_or(0.0));
                        let least =
                            if let parameter::Kind::Number(_, least, _) = size.spec().kind { least } else { 0.0 };
                        // A row that everyone has left is as it stood at purchase.
                        (size, if now.has(P::Count) { (start + wanted - reached).max(least) } else { wanted })
                    });
                    for (size, value) in corrected.chain(count) {
                        is_found &= (value - then.optional(size).unwrap_or(0.0)).abs() <= CLOSE_ENOUGH * value.abs();
                        states.push((row, size, value));
                    }
                }
                if is_found {
                    break;
                }
                write_sizes(&mut basis, states.into_iter());
                block.setup = self.derive(self.closing, basis, "at the acquired_on date")?;
            }
        }
        bought.squared = Squared::default();
        if self.previous.rows(ReservesAcquired).next().is_some() {
            bought.squared = self.square(bought, earning, model)?;
        }
        Some(())
    }

    /// By product, what takes a reserve at purchase from the opening basis, on which it was booked, to the closing one.
    fn restated(&mut self, bought: &Transfers, modelled: &[[f64; 2]]) -> Vec<f64> {
        let mut as_booked = vec![0.0; modelled.len()];
        for block in &bought.blocks {
            let mut basis = block.setup.basis().clone();
            for (product, earlier) in basis.products.iter_mut().zip(&self.previous.products) {
                earlier
                    .iter()
                    .for_each(|earlier| product.inputs = self.previous.basis.products[*earlier].inputs.clone());
            }
            // The opening basis need not cover policies that the company did not yet have.
            let Some(mut setup) = block.setup.derive(basis, &mut Problems::default()) else {
                return vec![1.0; modelled.len()];
            };
            setup.sampling.count = 0;
            let valued = setup.value(Depth::EmbeddedValue, &());
            as_booked.iter_mut().zip(&valued.products).for_each(|(sum, own)| *sum += own[StatutoryReserve]);
        }
        modelled
            .iter()
            .zip(as_booked)
            .map(|([fixed, run], booked)| if booked > 0.0 { (fixed + run) / booked } else { 1.0 })
            .collect()
    }

    /// By product: of the blocks bought on the closing date, and of those that have run since.
    fn reserves_at_purchase(&mut self, bought: &Transfers) -> Option<Vec<[f64; 2]>> {
        let mut reserves = vec![[0.0; 2]; self.closing.basis().products.len()];
        for block in &bought.blocks {
            let mut setup = self.derive(&block.setup, block.setup.basis().clone(), "at the acquired_on date")?;
            setup.sampling.count = 0;
            for (sums, own) in reserves.iter_mut().zip(&setup.value(Depth::EmbeddedValue, &()).products) {
                sums[usize::from(block.has_run())] += own[StatutoryReserve];
            }
        }
        Some(reserves)
    }

    /// By product, `reserves_acquired`. What a company's total has beyond the `modelled` reserves is shared among the
    /// products that `is_open`: those whose reserves at purchase do not follow from their model points.
    fn reserves_given(&mut self, modelled: &[[f64; 2]], is_open: impl Fn(usize) -> bool) -> Option<Vec<f64>> {
        let (products, whole) = (&self.closing.basis().products, |at: &usize| modelled[*at][0] + modelled[*at][1]);
        let mut given: Vec<f64> = (0..products.len()).map(|at| whole(&at)).collect();
        for row in self.previous.rows(ReservesAcquired) {
            let all: Vec<usize> =
                (0..products.len()).filter(|at| row.covers(&products[*at].name) && whole(at) > 0.0).collect();
            if all.is_empty() && row.amount > 0.0 {
                let message = "reserves_acquired is given, but no model point with a reserve was bought in the period";
                self.problems.error(&row.place, message, "give those model points an acquired_on date, or clear this");
                return None;
            }
            let sum = |those: &[usize]| those.iter().map(whole).sum::<f64>();
            let open: Vec<usize> = all.iter().copied().filter(|at| modelled[*at][1] > 0.0 && is_open(*at)).collect();
            let gap = row.amount - sum(&all);
            let those = if open.is_empty() || gap < -sum(&open) { all } else { open };
            those.iter().for_each(|at| given[*at] *= 1.0 + gap / sum(&those));
            if those.len() > 1 && gap.abs() > MATERIAL * row.amount {
                let message = format!(
                    "reserves_acquired differs by {:.0} from the reserves of the policies bought, and that is shared among {} products in proportion",
                    gap.abs(),
                    those.len()
                );
                self.problems.warning(&row.place, message, "give it for each product");
            }
        }
        Some(given)
    }

    /// Reserves beyond those of the policies dated back belonged to other leavers, or their holders or the market have taken them since.
    fn square(&mut self, bought: &mut Transfers, earning: &Earning, model: &Model) -> Option<Squared> {
        let (previous, closing, kinds) = (self.previous, self.closing.basis(), &model.business.kinds);
        let modelled = self.reserves_at_purchase(bought)?;
        let restated = self.restated(bought, &modelled);
        let as_booked: Vec<_> = modelled
            .iter()
            .zip(&restated)
            .map(|(own, by)| own.map(|reserve| reserve / by.max(f64::MIN_POSITIVE)))
            .collect();

        let (mut counts, mut has_entries) = (vec![[0.0; 2]; modelled.len()], vec![false; modelled.len()]);
        for block in bought.blocks.iter().filter(|block| block.has_run()) {
            for (then, now) in block.setup.basis().policies().zip(closing.only(&block.rows).policies()) {
                counts[now.product][0] += then.size::<f64>(P::Count);
                counts[now.product][1] += now.size::<f64>(P::Count);
                has_entries[now.product] |= now.has(P::CountAtEntry);
            }
        }
        let given = self.reserves_given(&as_booked, |at| kinds[at].balance().is_some() || !has_entries[at])?;
        let (mut squared, mut factors, carried) =
            (Squared::default(), vec![[1.0; 2]; given.len()], bought.carry_on(earning));
        for (at, [fixed, run]) in modelled.iter().copied().enumerate().filter(|product| product.1[1] > 0.0) {
            let (gap, name) = (given[at] * restated[at] - fixed - run, &closing.products[at].name);
            let surrenders = previous.rows(SurrenderClaims).find(|row| row.covers(name)).map(|row| row.amount);
            let [fewest, most] = match (kinds[at].has_units, surrenders) {
                _ if has_entries[at] => [0.0; 2],
                (true, None) => [0.0; 2],
                (true, Some(paid)) => {
                    let expected = carried.earned[at].flows.surrender_claims;
                    [-expected, paid - expected]
                }
                (false, _) => [run * (counts[at][1] / counts[at][0] - 1.0), f64::INFINITY],
            };
            let leavers = gap.min(most).max(fewest);
            let of_accounts = if kinds[at].has_accounts() { ((run + gap) / (run + leavers)).max(0.0) } else { 1.0 };
            factors[at] = [1.0 + leavers / run, of_accounts];
            squared.counted.extend((leavers != 0.0).then_some(at));
            squared.in_doubt.extend((kinds[at].has_units && leavers > MATERIAL * run).then_some(at));
        }
        for block in bought.blocks.iter_mut().filter(|block| block.has_run()) {
            let mut basis = block.setup.basis().clone();
            let scaled = block.setup.basis().policies().flat_map(|policy| {
                let sizes = [P::Count, P::AccountValue].into_iter().zip(factors[policy.product]);
                sizes.filter_map(move |(size, factor)| Some((policy.point, size, policy.optional(size)? * factor)))
            });
            write_sizes(&mut basis, scaled);
            block.setup = self.derive(self.closing, basis, "at the acquired_on date")?;
        }
        let moved: Vec<usize> = (0..given.len()).filter(|at| (factors[*at][1] - 1.0).abs() > CLOSE_ENOUGH).collect();
        if !moved.is_empty() {
            let (gaps, mut paid_in) = (
                self.more_in_accounts(&bought.carry_on(earning)),
                self.paid_in_by_arrivals((model, bought), earning, Origin::Bought),
            );
            squared.paid_in =
                (0..given.len()).map(|at| if moved.contains(&at) { paid_in(at, gaps[at]) } else { 0.0 }).collect();
            let extras = solve_together(&moved.iter().map(|at| given[*at]).collect::<Vec<_>>(), |extras| {
                let extras = moved.iter().copied().zip(extras.iter().copied());
                let gaps = self.more_in_accounts(&bought.carry_on(&earning.with_more_on_accounts(extras)));
                moved.iter().map(|at| gaps[*at] - squared.paid_in[*at]).collect()
            });
            squared.beside = moved.iter().map(|at| (*at, earning.deviations.of(*at))).collect();
            squared.extra_returns = moved.into_iter().zip(extras).collect();
        }
        let modelled = self.reserves_at_purchase(bought)?;
        squared.more_reserves = given.iter().zip(modelled).map(|(given, [fixed, run])| given - fixed - run).collect();
        Some(squared)
    }

    /// By product, how far the closing accounts are above those `carried`.
    fn more_in_accounts(&self, carried: &Carried) -> Vec<f64> {
        let (rows, points) = in_order(carried);
        let mut gaps = vec![0.0; carried.earned.len()];
        for (now, carried) in self.closing.basis().only(&rows).policies().zip(points) {
            let more = now.optional(P::AccountValue).unwrap_or(0.0) - carried.balance;
            gaps[now.product] +=
                if carried.steps > 0 && !carried.has_ended { now.size::<f64>(P::Count) * more } else { 0.0 };
        }
        gaps
    }

    /// `returns` are those expected and the period's own.
    pub(super) fn value_bought(
        &mut self,
        bought: &Transfers,
        returns: [&Earning; 2],
        kinds: &[Kind],
    ) -> Option<Bought> {
        self.say_what_is_assumed(bought, kinds);
        let (as_expected, in_market) = (bought.carry_on(returns[0]), bought.carry(returns[1]));
        let ((rows, expected_points), (_, points)) = (in_order(&as_expected), in_order(&in_market));
        let closing = self.closing.basis().standing_alone(&rows);
        let is_counted = closing
            .policies()
            .map(|policy| policy.has(P::CountAtEntry) || bought.squared.counted.contains(&policy.product));
        let joined = self.join(&Journeys {
            closing: &closing,
            is_counted: is_counted.collect(),
            as_expected: (&expected_points, &as_expected.earned),
            in_market: (&points, &in_market.earned),
            paid_in: &bought.squared.paid_in,
        })?;
        Some(Bought { joined, more_reserves: bought.squared.more_reserves.clone() })
    }

    /// Warns where the period's cash flows are given, and the business bought may have had more of them than is assumed.
    fn say_what_is_assumed(&mut self, bought: &Transfers, kinds: &[Kind]) {
        let (previous, closing, mut told) = (self.previous, self.closing.basis(), Vec::new());
        let rows: HashSet<usize> =
            bought.blocks.iter().filter(|block| block.has_run()).flat_map(|block| block.rows.iter().copied()).collect();
        for policy in closing.policies().filter(|policy| rows.contains(&policy.point)) {
            let (at, name) = (policy.product, &policy.product().name);
            let is_given = |item: Item| self.ledger.segments[at].is_given(previous, item);
            let (assumed, help) = match (is_given(ReservesAcquired), policy.has(P::CountAtEntry)) {
                _ if told.contains(&at) => continue,
                (false, _) if kinds[at].has_units && [FundIncome, EquityReturn].into_iter().any(is_given) => (
                    "earned an even share of the period's return",
                    "give reserves_acquired in Actuals, which says where their funds stood",
                ),
                (false, _) if kinds[at].has_accounts() && is_given(Withdrawals) => (
                    "drawn only what was expected",
                    "give reserves_acquired in Actuals, which says where their accounts stood",
                ),
                (false, false) if is_given(SurrenderClaims) => {
                    ("left as they were expected to", "give their count_at_entry, or reserves_acquired in Actuals")
                }
                _ if bought.squared.in_doubt.contains(&at) => (
                    "lost reserves by surrenders rather than to the market",
                    "give their count_at_entry, which tells the two apart",
                ),
                _ => continue,
            };
            told.push(at);
            let message = format!("since they were bought, the policies of \"{name}\" are taken to have {assumed}");
            self.problems.warning(&policy.place(P::AcquiredOn), message, help);
        }
    }

    /// `without` and `with` are the company before and after the purchases. Gives what is left for experience.
    pub(super) fn add_bought(&mut self, bought: &Bought, company: (&[Held], &[Held])) -> Vec<Position> {
        let after_tax = self.closing.basis().after_tax();
        let released = |at: usize| Position::cash(after_tax * bought.more_reserves.get(at).unwrap_or(&0.0));
        let causes = (Line::ClosingAdjustments, "Business bought", "Market moves since business was bought");
        self.add_joined(&bought.joined, company, causes, [&|_| Position::default(), &released])
    }
}

/// The closing model points' places, rising, and how each stands.
fn in_order(carried: &Carried) -> (Vec<usize>, Vec<Advanced>) {
    let mut points = carried.points.clone();
    points.sort_by_key(|point| point.0);
    points.into_iter().unzip()
}
