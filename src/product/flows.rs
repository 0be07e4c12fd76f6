//! What a projection gives: a step's flows, and a model point's values.

use super::economy::Economy;
use crate::real::Real;

/// Declares a set of figures that add up field by field.
macro_rules! additive {
    ($(#[$about:meta])* $name:ident { $($(#[$note:meta])* $field:ident),* $(,)? }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub struct $name<R = f64> { $($(#[$note])* pub $field: R),* }

        #[allow(dead_code, reason = "not every set needs every operation")]
        impl<R: $crate::real::Real> $name<R> {
            #[inline(always)]
            pub fn zero() -> Self {
                Self { $($field: R::zero()),* }
            }

            #[inline(always)]
            pub fn add(&mut self, other: &Self) {
                $(self.$field = self.$field + other.$field;)*
            }

            #[inline(always)]
            pub fn times(&self, factor: R) -> Self {
                Self { $($field: self.$field * factor),* }
            }

            #[inline(always)]
            pub fn first(&self) -> $name<f64> {
                $name { $($field: self.$field.first()),* }
            }

            pub fn map<T>(&self, change: impl Fn(R) -> T) -> $name<T> {
                $name { $($field: change(self.$field)),* }
            }
        }

        impl $crate::product::pool::Amounts for $name {
            #[inline(always)]
            fn zip(&self, other: &Self, join: impl Fn(f64, f64) -> f64) -> Self {
                Self { $($field: join(self.$field, other.$field)),* }
            }
        }
    };
}
pub(crate) use additive;

additive! {
    /// One step of a model point, for all its policies.
    Flows {
        /// At the step's start.
        in_force,
        deaths,
        lapses,
        maturities,
        premiums,
        expenses,
        commissions,
        income_at_start,
        death_claims,
        surrender_claims,
        income_at_end,
        maturity_claims,
        /// At the step's end.
        reserve,
        /// At the step's start.
        capital,
        /// What capital is measured on, after reinsurance.
        sum_at_risk,
        /// In a policy's first step from issue, what its first premium adds to the reserve that capital is measured on.
        first_premium_reserve,
        reinsurance_premiums,
        reinsurance_recoveries,
        expense_profit,
        mortality_profit,
        investment_profit,
        surrender_profit,
        // The rest are for accounts alone.
        reserve_profit,
        /// At the step's start, guaranteed income included.
        withdrawals,
        /// Assets that earn a return of their own, at the step's start and end: a unit fund, or index options.
        earmarked,
        earmarked_at_end,
        /// The part of the death and surrender claims that is paid by selling units at the step's end.
        earmarked_exits,
        /// The parts of withdrawals, of death and surrender claims, and of maturities that the account cannot pay.
        guarantee_at_start,
        guarantee_on_exit,
        guarantee_at_end,
        rider_fees,
        /// Every charge on the account, rider fees included.
        charges_at_start,
        charges_at_end,
        /// The interest or index credit added to the accounts. A unit fund has none.
        credited,
        /// The accounts after the step's premiums, withdrawals and charges, on which they grow.
        credited_on,
        /// At the step's end.
        accounts,
    }
}

additive! {
    /// What the accounts add to a step's flows.
    Earnings { investment_income, reserve_increase, profit, discounted_claims }
}

additive! {
    /// A model point's values at the valuation date. Profits are after tax.
    Values {
        in_force,
        statutory_reserve,
        matched_assets,
        required_capital,
        first_premium_reserve,
        pv_premiums,
        pv_claims,
        pv_expenses,
        pv_commissions,
        pv_reinsurance_premiums,
        pv_reinsurance_recoveries,
        pv_investment_expense,
        pv_guarantee_claims,
        pv_rider_fees,
        pv_charges,
        /// Undiscounted, and the same times the years until each is paid.
        guarantee_claims,
        guarantee_claim_years,
        pvfp,
        capital_cost,
        expense_profit,
        mortality_profit,
        investment_profit,
        surrender_profit,
        reserve_profit,
    }
}

impl<R: Real> Values<R> {
    #[inline(always)]
    pub fn liability(&self) -> R {
        self.pv_claims + self.pv_expenses + self.pv_commissions - self.pv_premiums
            + (self.pv_reinsurance_premiums - self.pv_reinsurance_recoveries)
    }
}

/// A model point at the valuation date.
pub struct Opening<R> {
    pub in_force: R,
    pub reserve: R,
    /// The unit fund or index options in that reserve.
    pub matched_assets: R,
    /// Paid at once if no step is left.
    pub maturity_benefit: R,
    /// The part of that benefit which the account cannot pay.
    pub maturity_guarantee: R,
    /// Income still to come in the step that has begun. It is paid at once.
    pub income_owed: R,
    /// The reserve for that income, which is not in `reserve`.
    pub income_reserved: R,
}

/// A model point being projected.
pub trait Projection<R> {
    /// Without one, the flows that only accounts have are never looked at.
    const HAS_ACCOUNT: bool;
    /// Whether it is sure to have no reinsurance, and nothing at a step's start but expenses and commission.
    const IS_LEAN: bool = false;

    fn opening(&self) -> Opening<R>;
    fn steps(&self) -> usize;
    fn step(&mut self, k: usize, economy: &Economy<R>) -> Flows<R>;

    /// The same for any step but the last, where knowing that saves work. Only a lean projection is asked.
    #[inline(always)]
    fn early_step(&mut self, k: usize, economy: &Economy<R>) -> Flows<R> {
        self.step(k, economy)
    }

    /// False where the step's guarantee claims are sure to be zero.
    #[inline(always)]
    fn may_call_on_guarantee(&self, _k: usize) -> bool {
        true
    }
}

/// Sees each step, counted from 1. Step 0 is the valuation date itself, when the benefits still to come in a
/// step that has begun are paid.
pub trait Observer<R> {
    fn see(&mut self, step: usize, flows: &Flows<R>, earnings: &Earnings<R>);
}

impl<R> Observer<R> for () {
    #[inline(always)]
    fn see(&mut self, _: usize, _: &Flows<R>, _: &Earnings<R>) {}
}
