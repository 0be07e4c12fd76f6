//! The headings that each sheet is known by, and the other names that people give them.

use super::{
    ACTUALS, ASSETS, COLUMNS, CURVE, EQUITY_VOLATILITY, FLOORS, GROUP, IFRS, MODEL_POINTS, NOTES, POINT_OF_SALE_CURVE,
    PRODUCTS, RISKS, SENSITIVITIES, SETTINGS, SWAPTIONS,
};
use crate::basis::name;

pub const ID: &str = "policy_id";
pub const PRODUCT: &str = "product";
pub const SEX: &str = "sex";
pub const BIRTH: &str = "date_of_birth";
pub const MATURITY: &str = "maturity_date";
pub const MONTHS_IN_FORCE: &str = "months_in_force";

/// What a sheet's rows are, which decides what may be passed over in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holds {
    /// A setting or parameter in each row.
    Parameters,
    Policies,
    /// Amounts under names of the user's own, any of which might start with "Total".
    Items,
    /// Words alone.
    Words,
    Records,
    Table,
}

pub struct Vocabulary {
    pub sheet: &'static str,
    pub holds: Holds,
    /// Each heading, then its synonyms, with spaces between. A word that could mean two things is no synonym: `age`
    /// in the model points may be today's, and `duration` may count from 0 or from 1.
    headings: &'static [&'static str],
}

const POINTS: &[&str] = &[
    "policy_id policy policy_number policy_no policy_ref pol_id pol_no pol_num pol_number id point_id model_point \
     model_point_id contract_id contract_number contract_no",
    "product product_name product_code prod_name plan plan_code",
    "count policy_count number_of_policies no_of_policies init_pols_if",
    "issue_age age_at_entry entry_age age_at_issue",
    "issue_date date_of_issue start_date entry_date commencement_date inception_date",
    "term policy_term term_years policy_term_years pol_term_y",
    "sum_assured face_amount face sum_insured",
    "premium modal_premium instalment_premium",
    "annual_premium annual_prem annualised_premium annualized_premium",
    "premium_frequency premium_freq prem_freq payment_frequency payment_freq premium_mode",
    "premium_term payment_term premium_paying_term premium_payment_term prem_term",
    "account_value fund_value",
    "sex gender",
    "date_of_birth dob birth_date",
    "maturity_date",
    "months_in_force durationif_m duration_mth duration_months",
];
const CURVES: &[&str] = &[
    "term maturity tenor",
    "spot spot_rate zero_rate",
    "forward forward_rate",
    "par par_rate swap_rate",
    "discount_factor",
];
const HOLDINGS: &[&str] = &[
    "name",
    "type asset_type asset_class",
    "book_value carrying_value",
    "market_value fair_value",
    "face_value nominal par_value",
    "coupon coupon_rate",
    "maturity maturity_date",
];

const fn sheet(sheet: &'static str, holds: Holds, headings: &'static [&'static str]) -> Vocabulary {
    Vocabulary { sheet, holds, headings }
}

const SHEETS: &[Vocabulary] = &[
    sheet(SETTINGS, Holds::Parameters, &["setting parameter name key", "value"]),
    sheet(PRODUCTS, Holds::Parameters, &["parameter setting name"]),
    sheet(RISKS, Holds::Parameters, &["setting parameter", "value", "year", "risk_capital"]),
    sheet(MODEL_POINTS, Holds::Policies, POINTS),
    sheet(CURVE, Holds::Records, CURVES),
    sheet(POINT_OF_SALE_CURVE, Holds::Records, CURVES),
    sheet(
        SWAPTIONS,
        Holds::Records,
        &["expiry option_term", "tenor swap_term", "normal_volatility", "black_volatility"],
    ),
    sheet(FLOORS, Holds::Records, &["maturity", "strike", "normal_volatility", "black_volatility"]),
    sheet(EQUITY_VOLATILITY, Holds::Records, &["term maturity", "volatility vol implied_volatility", "property"]),
    sheet(ASSETS, Holds::Records, HOLDINGS),
    sheet(ACTUALS, Holds::Records, &["item", "product", "amount value"]),
    sheet(IFRS, Holds::Items, &["item", "amount value"]),
    sheet(GROUP, Holds::Records, &["name", "type", "path", "currency", "ownership"]),
    sheet(NOTES, Holds::Words, &["topic", "title", "text"]),
    sheet(SENSITIVITIES, Holds::Words, &["name sensitivity", "override"]),
    sheet(COLUMNS, Holds::Words, &["column heading from", "means to", "sheet", "for_code", "in_unit"]),
];

const TABLE: Vocabulary = sheet(
    "",
    Holds::Table,
    &[
        "age attained_age",
        "issue_age age_at_entry entry_age age_at_issue",
        "policy_year pol_year",
        "calendar_year",
        "moneyness",
        "product",
        "sex",
        "rate",
        "value",
        "factor",
        "table",
    ],
);

impl Vocabulary {
    pub fn of(sheet: &str) -> &'static Self {
        let sheet = if is_model_points(sheet) { MODEL_POINTS } else { sheet };
        SHEETS.iter().find(|known| name::same(known.sheet, sheet)).unwrap_or(&TABLE)
    }

    /// A group's members each have their own.
    pub fn has_one_currency(&self) -> bool {
        self.sheet != GROUP
    }

    /// The heading that `typed` is, or is a synonym of. A currency or "years" in brackets after it changes nothing.
    pub fn meaning(&self, typed: &str) -> Option<&'static str> {
        let is_idle = |unit: &str| {
            let is_currency =
                unit.len() == 3 && unit != "BPS" && unit != "MTH" && unit.bytes().all(|byte| byte.is_ascii_uppercase());
            is_currency || ["€", "$", "£", "years", "yrs"].contains(&unit.to_lowercase().as_str())
        };
        let bracketed = typed.strip_suffix([')', ']']).and_then(|rest| rest.split_once(['(', '[']));
        let typed = bracketed.filter(|(_, unit)| is_idle(unit)).map_or(typed, |(before, _)| before);
        let names = self.headings.iter().find(|names| names.split(' ').any(|known| name::same(known, typed)))?;
        names.split(' ').next()
    }
}

/// `Model points`, alone or with more after it, as in `Model points 2`.
pub fn is_model_points(sheet: &str) -> bool {
    name::fold(sheet).starts_with(&name::fold(MODEL_POINTS))
}

/// `M` or `F`.
pub fn sex(word: &str) -> Option<&'static str> {
    match name::label(word).as_str() {
        "m" | "male" | "males" | "man" | "men" => Some("M"),
        "f" | "female" | "females" | "woman" | "women" => Some("F"),
        _ => None,
    }
}

/// A look-up key in its one spelling, so that a policy's `Male` finds a table's `M`.
pub fn key_in<'a>(heading: &str, key: &'a str) -> &'a str {
    if name::same(heading, SEX) || name::same(heading, "gender") { sex(key).unwrap_or(key) } else { key }
}
