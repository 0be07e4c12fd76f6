//! Unit funds and profit-share funds that differ from those expected, where no return in `Actuals` accounts for it.

use super::{Bridge, Business};
use crate::basis::previous::Item;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::movement::actuals::OwnDoing;
use crate::disclosure::movement::balances::{Balance, Gap};
use crate::disclosure::movement::kinds::Kind;
use crate::disclosure::movement::ledger::{Held, Side, restatement};
use crate::disclosure::movement::pairs::pairs;
use crate::disclosure::movement::{Cause, Line};
use crate::disclosure::roll::{Rolled, write_sizes};
use crate::value::Depth;

/// A gap of more than this share of a product's balances is worth a warning, if its cause is in doubt.
const MATERIAL: f64 = 0.005;

/// Which of a product's closing balances are taken to be the market's doing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Taken {
    None,
    /// Nothing that a policyholder does moves the profit share of a policy that is still in force.
    Paired,
    All,
}

impl Bridge<'_> {
    /// What the expected policies are worth with the balances that the market has left them.
    pub(super) fn with_closing_balances(
        &mut self,
        rolled: &Rolled,
        (existing, business): (&Basis, &Business),
        own_doing: &[OwnDoing],
    ) -> Option<Vec<Held>> {
        let (held, kinds, segments) =
            (self.held(Side::Opening, &rolled.valued), &business.kinds, self.ledger.opening_segments());
        if kinds.iter().all(|kind| kind.balance().is_none()) {
            return Some(held);
        }
        let mut basis = rolled.setup.basis().clone();
        let (expected, actual) = (
            Balance::all(&basis, kinds, |product| segments[product]),
            Balance::all(existing, kinds, |product| product),
        );
        let pairs = pairs(&basis, existing, self.previous);
        let gaps = Gap::all(&expected, &actual, &pairs, kinds.len());
        let taken: Vec<Taken> =
            (0..kinds.len()).map(|at| self.attribute(at, business, &gaps[at], &own_doing[at])).collect();
        let found = |(expected, pair): (&Balance, &Option<usize>)| match (taken[expected.segment], pair) {
            (Taken::None, _) | (Taken::Paired, None) => expected.amount,
            (_, Some(pair)) => actual[*pair].amount,
            (Taken::All, None) => expected.amount * gaps[expected.segment].factor,
        };
        let (found, mut totals): (Vec<f64>, _) =
            (expected.iter().zip(&pairs).map(found).collect(), vec![0.0; kinds.len()]);
        expected.iter().zip(&found).for_each(|(row, amount)| totals[row.segment] += row.count * amount);
        // What policyholders did themselves is taken out of the unit funds again.
        let scale = |at: usize| match (&gaps[at], &own_doing[at]) {
            _ if !kinds[at].has_units || taken[at] != Taken::All || totals[at] <= 0.0 || gaps[at].total <= 0.0 => 1.0,
            (gap, own @ OwnDoing { exits: Some(exits), .. }) if gap.is_grouped => {
                (gap.total - own.paid_in() + exits) / totals[at]
            }
            (gap, own) => 1.0 - own.paid_in() / gap.total,
        };
        let change = |(row, (expected, found)): (usize, (&Balance, f64))| {
            let amount = found * scale(expected.segment).max(0.0);
            ((amount - expected.amount).abs() > 1e-12 * amount).then_some((
                row,
                kinds[expected.segment].balance()?,
                amount,
            ))
        };
        let changes: Vec<_> = expected.iter().zip(found).enumerate().filter_map(change).collect();
        if changes.is_empty() {
            return Some(held);
        }
        write_sizes(&mut basis, changes.into_iter());
        let setup = self.derive(&rolled.setup, basis, "with the closing funds")?;
        let found = self.held(Side::Opening, &setup.value(Depth::EmbeddedValue, self.progress));
        for (cause, has_units) in
            [("Unit funds against those expected", true), ("Profit shares against those expected", false)]
        {
            let change = |at: usize| restatement(&held[at], &found[at], setup.basis().after_tax());
            let is_it = |at: usize| kinds[at].has_units == has_units;
            self.ledger.book(Line::Economic, Cause::Named(cause), |at| {
                if is_it(at) { change(at) } else { Default::default() }
            });
        }
        Some(found)
    }

    /// Says so where the inputs cannot tell the market from experience.
    fn attribute(&mut self, at: usize, business: &Business, gap: &Gap, own_doing: &OwnDoing) -> Taken {
        let (previous, kind, segment) = (self.previous, business.kinds[at], &self.ledger.segments[at]);
        let is_given = |item| segment.is_given(previous, item);
        let is_own = |item, is_rival: &dyn Fn(&Kind) -> bool| {
            let is_alone = business.kinds.iter().filter(|other| is_rival(other)).count() == 1;
            previous.rows(item).any(|row| row.covers(&segment.name) && (row.product.is_some() || is_alone))
        };
        let has_own_income = is_own(Item::FundIncome, &|other| other.has_units || other.is_indexed);
        // The mean account of grouped policies moves with who left, which the surrenders then tell of.
        let in_accounts =
            own_doing.exits.filter(|_| gap.is_grouped).map(|exits| gap.total - gap.expected_total + exits);
        let unexplained = in_accounts.unwrap_or(gap.paired + gap.unpaired) - own_doing.paid_in();
        let (taken, in_doubt, help) = match kind {
            Kind { has_units: true, .. } if kind.lacks_fund_return && !is_given(Item::FundIncome) => {
                (Taken::All, unexplained, "give its fund_income, or the returns on what its funds hold")
            }
            _ if has_own_income && (kind.has_units || kind.is_indexed) => return Taken::None,
            Kind { has_units: true, .. } => {
                (Taken::None, unexplained, "give its own fund_income, premiums and withdrawals")
            }
            Kind { is_credited: true, .. } if is_own(Item::InterestCredited, &|other| other.is_credited) => {
                return Taken::None;
            }
            Kind { is_credited: true, .. } => {
                (Taken::None, unexplained, "give its own interest_credited, premiums and withdrawals")
            }
            Kind { shares_in_assets: true, .. }
                if !is_given(Item::InvestmentReturn) && !is_given(Item::InvestmentIncome) =>
            {
                (Taken::All, gap.unpaired, "give investment_return or investment_income")
            }
            // Who left can move the mean share by no more than was paid to them beyond what was expected.
            Kind { has_profit_share: true, .. } if let Some(exits) = own_doing.exits => {
                match gap.unpaired.abs() > exits.abs() {
                    true => (
                        Taken::All,
                        if exits.abs() > 0.1 * gap.unpaired.abs() { gap.unpaired } else { 0.0 },
                        "give the returns and income that the shares were declared on, or keep last period's rows",
                    ),
                    false => return Taken::Paired,
                }
            }
            Kind { has_profit_share: true, .. } => (Taken::Paired, gap.unpaired, "give its surrender_claims"),
            _ => return Taken::None,
        };
        if in_doubt.abs() > MATERIAL * gap.total.abs() {
            let message = format!(
                "the {} of \"{}\" are {:.0} {} those expected, and the inputs cannot tell the market from experience: it is all counted as {}",
                if kind.has_accounts() { "accounts" } else { "profit shares" },
                segment.name,
                in_doubt.abs(),
                if in_doubt > 0.0 { "above" } else { "below" },
                if taken == Taken::All { "economic" } else { "experience" },
            );
            self.problems.warning(
                self.closing.basis().settings.place(P::Previous),
                message,
                format!("in Actuals, {help}"),
            );
        }
        taken
    }
}
