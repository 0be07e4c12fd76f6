//! The ages, terms and amounts at which each of the demo's products is sold.

use super::accounts::Account;
use super::dice::Dice;
use super::tables::technical_rate;
use crate::example::mortality;

#[derive(Default)]
pub struct Contract {
    pub issue_age: u32,
    pub term: Option<u32>,
    pub premium_term: Option<u32>,
    pub deferral_term: Option<u32>,
    pub sum_assured: f64,
    /// `None` leaves it to be solved on the reserve basis.
    pub premium: Option<f64>,
    /// An account has no sum assured.
    pub account: Option<Account>,
}

impl Contract {
    /// Past profit shares, roughly: the return above the guarantee, on a reserve that grows evenly to the sum assured.
    pub fn fund(&self, issue_year: i32, valuation_year: i32) -> f64 {
        let guaranteed = technical_rate(issue_year);
        let fund = (issue_year + 1..=valuation_year).fold(0.0, |fund, year| {
            let reserve = self.sum_assured * f64::from(year - issue_year - 1) / f64::from(self.term.unwrap_or(1));
            let earned = (0.055 - 0.0015 * f64::from(year - 1997)).max(0.032);
            fund * (1.0 + guaranteed) + (fund + reserve) * 0.85 * (earned - guaranteed).max(0.0)
        });
        to_cents(fund)
    }
}

pub fn term(dice: &mut Dice, sex: &str) -> Contract {
    let issue_age = dice.around(24, 56);
    let term = dice.one_of(&[10, 15, 20, 20, 25, 30]).min(75 - issue_age);
    let sum_assured = dice.amount(140_000.0, 5_000.0);
    // The tariff is nine tenths of the table's mean rate over the term, and a policy fee.
    let mean_rate = (issue_age..issue_age + term).map(|age| mortality::rate(sex, age)).sum::<f64>() / f64::from(term);
    let premium = to_cents((0.9 * mean_rate * sum_assured + 60.0) / 12.0);
    Contract { issue_age, term: Some(term), sum_assured, premium: Some(premium), ..Contract::default() }
}

pub fn endowment(dice: &mut Dice, _sex: &str) -> Contract {
    let issue_age = dice.around(20, 54);
    let term = dice.one_of(&[12, 15, 20, 25, 25, 30, 35]).min(70 - issue_age);
    Contract { issue_age, term: Some(term), sum_assured: dice.amount(32_000.0, 1_000.0), ..Contract::default() }
}

pub fn whole_life(dice: &mut Dice, _sex: &str) -> Contract {
    let (issue_age, premium_term) = (dice.around(30, 64), Some(dice.one_of(&[10, 15, 20, 20])));
    Contract { issue_age, premium_term, sum_assured: dice.amount(28_000.0, 1_000.0), ..Contract::default() }
}

pub fn deferred_annuity(dice: &mut Dice, _sex: &str) -> Contract {
    let issue_age = dice.around(28, 52);
    let deferral_term = Some(dice.one_of(&[65, 65, 67]) - issue_age);
    Contract { issue_age, deferral_term, sum_assured: dice.amount(3_600.0, 120.0), ..Contract::default() }
}

pub fn annuity(dice: &mut Dice, _sex: &str) -> Contract {
    Contract { issue_age: dice.around(60, 72), sum_assured: dice.amount(4_200.0, 120.0), ..Contract::default() }
}

pub fn to_cents(amount: f64) -> f64 {
    (amount * 100.0).round() / 100.0
}
