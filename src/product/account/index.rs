//! An indexed account's year: the options that its budget buys, and what they pay.

use super::Terms;
use super::crediting::Credit;
use super::options::Calls;
use super::terms::CreditingRates;
use crate::market::HALF_MONTHS;
use crate::product::economy::{Outlook, Sighted};
use crate::real::{Real, Row};

/// The index year in progress.
#[derive(Clone, Copy)]
pub struct IndexYear<R> {
    budget: R,
    /// The options at cost, with interest at the one-year rate when they were bought.
    options: R,
    accrual: R,
    cap: R,
    participation: R,
    level: R,
    /// Whether the credit is the index's own return, rather than the grown budget.
    is_simulated: bool,
}

/// Caps already solved, by step: the one-year rate, the cost and the participation, and the cap that they give.
pub type Caps<R> = Vec<Option<[R; 4]>>;

/// The options behind each 1 in the account at the valuation date, and the credit on an anniversary that the
/// projection starts after.
#[derive(Clone, Copy)]
pub struct Opened<R> {
    pub options: R,
    pub credit: R,
}

/// The options on sale at the start of step `k`.
#[inline(always)]
fn for_a_year<R: Real>(watched: &Sighted<R>, k: usize, participation: R) -> Calls<R> {
    let discount = R::one() / (watched.one_year[k] + 1.0);
    Calls {
        level: R::one(),
        discount,
        deviation: watched.option_volatility.get(k).copied().unwrap_or(R::zero()),
        participation,
    }
}

impl Terms<f64> {
    /// Whether any year's budget is more than an uncapped call costs.
    pub fn has_budget_to_spare(&self, outlook: &Outlook<f64>) -> bool {
        let (timing, mut credits) = (&self.plan.timing, Vec::new());
        self.credit(outlook, &mut Caps::new(), &mut credits);
        (0..self.steps.len()).filter(|k| *k == 0 || timing.ends_year(timing.elapsed + k - 1)).any(|k| {
            let calls = for_a_year(&outlook.watched, k, self.steps[k].rates.crediting.participation);
            credits[k].rate > calls.dearest(calls.price(Row::Step(k), ["", ""], 1.0))
        })
    }
}

impl<S: Real> Terms<S> {
    /// Starts an index year in step `k`.
    #[inline(always)]
    pub(super) fn buy<R: Real + From<S>>(
        &self,
        k: usize,
        rate: R,
        rates: &CreditingRates<S>,
        outlook: &Outlook<R>,
        caps: &mut Caps<R>,
    ) -> IndexYear<R> {
        let (row, watched) = (Row::Step(k), &outlook.watched);
        let (one_year, participation) = (watched.one_year[k], R::from(rates.participation));
        let calls = for_a_year(watched, k, participation);
        let is_simulated = !watched.index_return.is_empty();
        let (mut whole, mut least, mut cap) = (R::zero(), R::zero(), R::zero());
        if is_simulated || self.strategy.has_minimum_cap || self.strategy.limits_budget {
            whole = calls.price(row, ["d1_at_start_level", "call_at_start_level"], R::one());
        }
        if self.strategy.has_minimum_cap {
            let capped = calls.price(
                row,
                ["d1_at_minimum_cap", "call_at_minimum_cap"],
                calls.strike_of(R::from(rates.minimum_cap)),
            );
            least = participation * (whole - capped);
        }
        let wanted = rate.at_least(least);
        let budget = if self.strategy.limits_budget { wanted.at_most(calls.dearest(whole)) } else { wanted };
        let budget = row.named("option_budget", budget);
        let mut options = budget;
        if is_simulated {
            options = row.named("option_cost", budget.at_most(calls.dearest(whole)));
            caps.resize(caps.len().max(k + 1), None);
            cap = match caps[k] {
                Some([a, b, c, cap]) if a.is_same(one_year) && b.is_same(options) && c.is_same(participation) => cap,
                _ => row.solved("cap", calls.cap(whole, options)),
            };
            caps[k] = Some([one_year, options, participation, cap]);
            if R::RECORDS {
                let capped = calls.price(row, ["d1_at_cap", "call_at_cap"], calls.strike_of(cap));
                // The cap would not follow a change to anything that its price or its budget rests on.
                row.named("cap_check", participation * (whole - capped) - options).hold_inputs();
            }
        }
        let accrual = row.named("option_accrual", outlook.step.growth(one_year));
        IndexYear { budget, options, accrual, cap, participation, level: R::one(), is_simulated }
    }

    /// Puts the year that is open at the valuation date in place of `year`, which was bought on that date.
    #[inline(always)]
    pub(super) fn open<R: Real + From<S>>(&self, year: &mut IndexYear<R>, watched: &Sighted<R>) -> Opened<R> {
        let (timing, once, growth) = (&self.plan.timing, Row::Once, watched.one_year[0] + 1.0);
        let is_pending = timing.is_anniversary_pending();
        // A month that has begun, but not ended, is taken to be half gone.
        let is_mid_month = is_pending && !timing.is_on_monthly_anniversary;
        let months = if is_pending { timing.months_begun } else { timing.months_of(timing.elapsed).start };
        let months_gone = (months - usize::from(is_mid_month)) % 12;
        let left = (12.0 - months_gone as f64 - if is_mid_month { 0.5 } else { 0.0 }) / 12.0;
        let ratio = watched.short_volatility[(left * HALF_MONTHS as f64).round() as usize];
        let left: R = once.fact("open_year_left", left);
        let mut open = IndexYear { options: year.options * growth.power(left.complement()), ..*year };
        if let Some(given) = self.strategy.open_year {
            (open.cap, open.level) =
                (R::from(given.cap), once.named("index_today", R::from(given.level) * watched.index_move));
            let ratio = if ratio == 1.0 { R::one() } else { once.fact("open_year_volatility_ratio", ratio) };
            let (discount, deviation) = (
                growth.power(-left),
                once.named("open_year_deviation", watched.option_volatility[0] * ratio * left.square_root()),
            );
            let calls = Calls {
                level: open.level,
                discount: once.named("open_year_discount", discount),
                deviation,
                participation: year.participation,
            };
            let whole = calls.price(once, ["d1_at_start_level", "call_at_start_level"], R::one());
            let capped = calls.price(once, ["d1_at_cap", "call_at_cap"], calls.strike_of(open.cap));
            open.options = year.participation * (whole - capped);
        } else if !is_pending && months_gone > 0 {
            // Nothing says how the index has done so far, so the year pays what its budget is worth.
            open.is_simulated = false;
        }
        open.options = once.named("open_year_options", open.options);
        if is_pending {
            return Opened { options: R::zero(), credit: open.options };
        }
        *year = open;
        let is_owned = months_gone > 0 || timing.elapsed > 0 && self.strategy.open_year.is_some();
        Opened { options: if is_owned { open.options } else { R::zero() }, credit: R::zero() }
    }
}

impl<R: Real> IndexYear<R> {
    #[inline(always)]
    pub fn step(&mut self, k: usize, is_last: bool, watched: &Sighted<R>) -> Credit<R> {
        let (row, earmarked) = (Row::Step(k), Row::Step(k).named("options_at_start", self.options));
        self.options = earmarked * self.accrual;
        if self.is_simulated {
            self.level = row.named("index_so_far", self.level * (watched.index_return[k] + 1.0));
            if is_last {
                self.options = (self.participation * (self.level - 1.0)).at_least(0.0).at_most(self.cap);
            }
        }
        self.options = row.named("options_at_end", self.options);
        let (credit, open_options) = if is_last { (self.options, R::zero()) } else { (R::zero(), self.options) };
        let growth = row.named("account_growth", credit + 1.0);
        Credit { growth, earmarked, earmarked_at_end: self.options, open_options, rate: self.budget }
    }
}
