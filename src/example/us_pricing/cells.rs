//! The study's `Model points` sheet: a thousand policies of each product, in the report's mix of ages and sexes.

use super::ISSUE_DATE;
use super::mortality::INSURED;
use crate::example::mortality::Law;
use crate::example::typed;
use crate::input::MODEL_POINTS;
use crate::report::input_book::{Cell, Sheet, Shown};

/// Each is the multiple of the net premium at which `embedval price` finds the report's IRR.
const TERM_MULTIPLE: f64 = 1.273;
const UL_MULTIPLE: f64 = 1.897;
/// It gives about 13,000, as the report's expense ratios imply. More premium funds the guarantee sooner and so raises
/// its reserve, which leaves no one premium for an IRR.
const ULSG_MULTIPLE: f64 = 0.61;

struct Mix {
    product: &'static str,
    /// Each issue age with its percentage.
    ages: &'static [(u32, u32)],
    percent_male: u32,
    premium: fn(&Law, u32) -> f64,
    /// The age at which premiums stop, if that is before maturity.
    paid_up_age: Option<u32>,
}

const fn mix(
    product: &'static str,
    ages: &'static [(u32, u32)],
    percent_male: u32,
    premium: fn(&Law, u32) -> f64,
) -> Mix {
    Mix { product, ages, percent_male, premium, paid_up_age: None }
}

const MIXES: [Mix; 6] = [
    mix("VA", &[(55, 20), (65, 50), (75, 30)], 60, |_, _| 100_000.0),
    mix("EIA", &[(45, 20), (55, 30), (65, 30), (75, 20)], 50, |_, _| 30_000.0),
    Mix { paid_up_age: Some(90), ..mix("FPDA", &[(45, 21), (55, 26), (65, 32), (75, 21)], 50, |_, _| 17_500.0) },
    mix("UL", &[(45, 25), (55, 50), (65, 25)], 60, |law, age| UL_MULTIPLE * 250_000.0 * net_premium(law, age, 121)),
    mix("ULSG", &[(55, 100)], 100, |law, age| ULSG_MULTIPLE * 1_000_000.0 * net_premium(law, age, 121)),
    mix("TERM", &[(25, 10), (35, 30), (45, 40), (55, 15), (65, 5)], 60, |law, age| {
        TERM_MULTIPLE * (500_000.0 * net_premium(law, age, age + 20) + 50.0)
    }),
];

/// The level yearly premium at 4% for cover of 1. It only gives the tariff its shape by age and sex.
fn net_premium(law: &Law, issue_age: u32, last_age: u32) -> f64 {
    let (cover, annuity) = (issue_age..last_age).rev().fold((0.0, 0.0), |(cover, annuity), age| {
        let dying = law.rate(age);
        ((dying + (1.0 - dying) * cover) / 1.04, 1.0 + (1.0 - dying) * annuity / 1.04)
    });
    cover / annuity
}

pub fn sheet() -> Sheet {
    let headings = ["policy_id", "product", "count", "sex", "issue_age", "issue_date", "premium", "premium_term"];
    Sheet::new(MODEL_POINTS, &headings, MIXES.iter().flat_map(Mix::records)).with_note(&[
        "The report gives the annuities' premiums, and only the IRR that the life premiums were solved for.",
        "Each life tariff is a level net premium at 4% on Insured mortality, with the fee of 50 for term,",
        "times one multiple for the product. For TERM and UL, embedval price solved it for that IRR.",
        "ULSG's gives the premium that the report's expense ratios imply.",
    ])
}

impl Mix {
    fn records(&self) -> Vec<Vec<Cell>> {
        let sexes = INSURED.iter().zip([self.percent_male, 100 - self.percent_male]).filter(|(_, share)| *share > 0);
        let cells =
            sexes.flat_map(|(law, of_sex)| self.ages.iter().map(move |(age, of_age)| (law, *age, of_sex * of_age)));
        cells
            .map(|(law, age, in_ten_thousand)| {
                vec![
                    Cell::Text(format!("{}-{}{age}", self.product, law.sex)),
                    Cell::text(self.product),
                    Cell::plain(f64::from(in_ten_thousand) / 10.0),
                    Cell::text(law.sex),
                    Cell::plain(age),
                    typed::cell(ISSUE_DATE),
                    Cell::Number(((self.premium)(law, age) * 100.0).round() / 100.0, Shown::Decimal(2)),
                    self.paid_up_age.map_or(Cell::Empty, |last| Cell::plain(last - age)),
                ]
            })
            .collect()
    }
}
