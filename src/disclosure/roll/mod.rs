//! A valuation rolled forward: its inputs as they will stand after a period in which all goes as assumed.

mod company;
pub mod curve;
mod state;

use crate::basis::choice::{Choice, PremiumsDue};
use crate::basis::inputs::{Input, Value};
use crate::basis::problem::Problems;
use crate::basis::{Basis, Parameter as P};
use crate::product::advance::Until;
use crate::projection::Progress;
use crate::projection::advance::Earned;
use crate::projection::deviations::Earning;
use crate::projection::outlook::{Moves, Returns};
use crate::value::measure::Measure;
use crate::value::{self, Depth, Setup, Valued};
pub use company::CompanyEarnings;
pub use state::{INDEX_YEAR, write_sizes};

pub struct Rolled {
    pub setup: Setup,
    pub valued: Valued,
    pub products: Vec<Earned>,
    pub company: CompanyEarnings,
}

/// What management expects the assets to earn.
pub fn expected_returns(basis: &Basis) -> Returns {
    let [cash, equity] = [P::EarnedRate, P::EquityEarnedRate].map(|rate| basis.settings.optional(rate));
    Returns { cash, bonds: cash, equity: equity.or(cash), property: equity.or(cash) }
}

/// The inputs at the period's end, but for their net assets.
fn basis(opening: &Setup, earning: &Earning, until: Until, progress: &dyn Progress) -> (Basis, Vec<Earned>) {
    let (before, months) = (opening.basis(), until.steps * opening.basis().step().months());
    let (period, years) = (opening.advance(earning, until, progress), months as f64 / 12.0);
    let mut basis = Basis { previous: None, acquisition_expenses: Vec::new(), ..before.clone() };
    state::write(&mut basis, opening, period.points, earning.returns, months);
    curve::write(&mut basis, opening, years);
    value::company::roll(&mut basis, &Moves::of(before, &opening.market.curve), months);
    basis.settings.type_in(P::ValuationDate, Value::Date(until.date));
    if basis.has_received_premiums() != until.has_received_premiums {
        let premiums = if until.has_received_premiums { PremiumsDue::Received } else { PremiumsDue::ToCome };
        basis.settings.type_in(P::ValuationDatePremiums, premiums.value());
    }
    // These speak of the period that has ended.
    basis.clear(P::PreviousName);
    for setting in [P::ReserveBasisChange, P::CapitalBasisChange] {
        *basis.settings.get_mut(setting) = Input::default();
    }
    let (whole, part) = (months / 12, years.fract());
    let capital = |year: usize| before.risk_capital.get(year).copied().unwrap_or(0.0);
    let later = (whole..before.risk_capital.len().max(whole + 1)).filter(|_| !before.risk_capital.is_empty());
    basis.risk_capital = later.map(|year| capital(year) * (1.0 - part) + capital(year + 1) * part).collect();
    (basis, period.products)
}

impl Rolled {
    /// `free_surplus` is at the opening date.
    pub fn new(
        (opening, free_surplus): (&Setup, f64),
        earning: &Earning,
        until: Until,
        (progress, problems): (&dyn Progress, &mut Problems),
    ) -> Option<Self> {
        let (basis, mut products) = basis(opening, earning, until, progress);
        let mut setup = opening.derive(basis, problems)?;
        setup.sampling = opening.sampling;
        let valued = setup.value(Depth::EmbeddedValue, progress);
        for (product, earned) in products.iter_mut().enumerate() {
            earned.close_with(
                valued.products[product].own_reserve(),
                valued.income_owed(product),
                opening.basis().after_tax(),
            );
        }
        Some(Self {
            setup,
            valued,
            products,
            company: CompanyEarnings::of((opening, free_surplus), earning, until.steps),
        })
    }

    /// What the period adds to net assets.
    pub fn earnings(&self) -> f64 {
        let of = |earned: &Earned| earned.profit_with_interest() + earned.interest_on_capital;
        self.products.iter().map(of).sum::<f64>() + self.company.total()
    }
}

/// Next period's inputs if all goes as management expects. `months` must be a whole number of steps.
pub fn forward(mut opening: Setup, months: usize, progress: &dyn Progress, problems: &mut Problems) -> Option<Basis> {
    // Net assets rest on reserves and capital, which no scenario moves.
    opening.sampling.count = 0;
    let (before, date) =
        (opening.value(Depth::EmbeddedValue, progress).total, opening.basis().valuation_date()?.moved(months as i32));
    let (start, earning) = ((&opening, before[Measure::FreeSurplus]), expected_returns(opening.basis()).into());
    let steps = months / opening.basis().step().months();
    let until = Until { date, steps, has_received_premiums: opening.basis().has_received_premiums() };
    let rolled = Rolled::new(start, &earning, until, (progress, problems))?;
    let mut basis = rolled.setup.basis().clone();
    value::company::set_net_assets(
        &mut basis,
        before[Measure::NetAssets] + rolled.earnings(),
        rolled.valued.total.own_reserve(),
    );
    Some(basis)
}
