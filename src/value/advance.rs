//! A setup's policies taken on to a later date.

use super::Setup;
use crate::product::advance::Until;
use crate::projection::advance::{self, Period};
use crate::projection::deviations::Earning;
use crate::projection::outlook::Outlooks;
use crate::projection::{Portfolio, Progress};

impl Setup {
    pub fn advance(&self, earning: &Earning, until: Until, progress: &dyn Progress) -> Period {
        self.advance_part(&self.portfolio, earning, until, progress)
    }

    /// The same for a `portfolio` that is this one without some of its products.
    pub fn advance_part(
        &self,
        portfolio: &Portfolio,
        earning: &Earning,
        until: Until,
        progress: &dyn Progress,
    ) -> Period {
        let mut needs = self.portfolio.needs();
        needs.steps = needs.steps.max(until.steps + 1);
        let outlooks = Outlooks::new(self.basis(), &self.market, self.liquidity, &needs).earning(earning.returns);
        advance::run(portfolio, (&outlooks, &earning.deviations), until, progress)
    }
}
