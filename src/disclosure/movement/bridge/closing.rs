//! Actual against expected, and the way to the closing net assets.

use super::returns::investment_income;
use super::{Bridge, Period, surplus};
use crate::basis::Parameter as P;
use crate::basis::previous::Item;
use crate::disclosure::movement::experience::{self, Outcome};
use crate::disclosure::movement::ledger::Side;
use crate::disclosure::movement::{Cause, Line, Position, UNEXPLAINED};
use crate::disclosure::roll::CompanyEarnings;
use crate::value::measure::Measure::*;
use crate::value::{Figures, Valued};

impl Bridge<'_> {
    /// Actual against expected: the policies, their cash flows, and the company's expenses and investment income.
    pub(super) fn compare(&mut self, period: &Period, outcomes: &[Outcome]) {
        let (previous, company, after_tax) = (self.previous, &period.company, period.company.after_tax);
        // Without the actual return or income, nothing shows what the variances have earned.
        let is_known =
            [Item::InvestmentIncome, Item::InvestmentReturn].iter().any(|item| previous.actual(*item).is_some());
        let accrual = is_known.then(|| self.own_accrual(company));
        let mut interest = experience::book(
            &mut self.ledger,
            (previous, outcomes, self.until.steps),
            (after_tax, accrual),
            self.problems,
        );
        let mut overspend = |cause, amount: f64| {
            let forgone = after_tax * amount * accrual.map_or(0.0, |accrual| accrual.growth(0.0) - 1.0);
            self.ledger.book_company(Line::Experience, cause, Position::cash(-after_tax * amount - forgone));
            interest -= forgone;
        };
        if let Some(paid) = previous.actual(Item::CompanyExpenses) {
            overspend("Company expenses", paid - company.expenses_paid);
        }
        if period.selling_without_sales > 0.0 {
            overspend("Acquisition expenses with no sales", period.selling_without_sales);
        }
        if let Some(income) = previous.actual(Item::InvestmentIncome) {
            let more = after_tax * income - investment_income(&period.earned, company) - interest;
            self.ledger.book_company(Line::Economic, "Investment income as booked", Position::cash(more));
        }
    }

    /// Unrealised gains, capital movements, and whatever is left.
    pub(super) fn close(&mut self, before: &Figures, company: &CompanyEarnings, all: &Valued) {
        let after = &all.total;
        let set_aside = after[UnrealisedGainsInVif] - before[UnrealisedGainsInVif];
        let mut gains = Position::in_force(set_aside) - Position::cash(set_aside);
        if let Some((then, now)) = before.get(UnrealisedGains).zip(after.get(UnrealisedGains)) {
            let at_old_tax = now * company.after_tax / self.closing.basis().after_tax();
            let tax_in_vif = after[UnrealisedGainsInVif] * (1.0 - company.after_tax / self.closing.basis().after_tax());
            let in_vif = Position::in_force(tax_in_vif) - Position::cash(tax_in_vif);
            gains = gains + Position::cash(at_old_tax - then - company.debt.gain) - in_vif;
            self.ledger.book_company(
                Line::OtherNonOperating,
                "Tax on unrealised gains",
                Position::cash(now - at_old_tax) + in_vif,
            );
        }
        self.ledger.book_company(Line::Economic, "Unrealised gains on assets", gains);
        let movements = [
            (Item::Dividends, "Dividends", -1.0),
            (Item::CapitalInjections, "Capital injections", 1.0),
            (Item::ClosingAdjustments, "Other adjustments", 1.0),
        ];
        for (item, cause, sign) in movements {
            let amount = sign * self.previous.actual(item).unwrap_or(0.0);
            self.ledger.book_company(Line::ClosingAdjustments, cause, Position::cash(amount));
        }

        let company = self.ledger.company();
        let mut passed: Vec<f64> = (0..company).map(|segment| -self.ledger.balance(segment).free_surplus).collect();
        passed.push(-passed.iter().sum::<f64>());
        let cause = Cause::Named("Free surplus passed from products to the company");
        self.ledger.book(Line::ClosingAdjustments, cause, |segment| Position::cash(passed[segment]));
        let left = self.held(Side::Closing, all)[company].value + surplus(after) - self.ledger.balance(company);
        if after.get(UnrealisedGains).is_some() || self.closing.basis().settings.is_given(P::NetAssets) {
            self.ledger.book_company(Line::OtherOperating, UNEXPLAINED, left);
        } else {
            self.ledger.book_company(
                Line::ClosingAdjustments,
                "Free surplus paid out, since no net assets are given",
                left,
            );
        }
    }
}
