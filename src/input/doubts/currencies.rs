//! Currencies that headings and titles name. Nothing is converted, so each must be the valuation's own.

use std::cell::OnceCell;

use super::units::words;
use crate::basis::name;
use crate::basis::problem::{Fault, Problems};
use crate::input::cell::shortened;
use crate::input::sheet::Sheet;
use crate::input::vocabulary::PRODUCT;

/// Without those that are words too, such as ALL and TOP.
const CODES: &str = "AED ARS AUD BDT BGN BHD BMD BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP GHS HKD HRK HUF IDR ILS INR \
                     ISK JOD JPY KES KRW KWD KZT LKR MAD MUR MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN QAR RON RSD RUB \
                     SAR SEK SGD THB TND TRY TWD UAH USD UYU VND XAF XOF ZAR";
const SIGNS: [(&str, &str); 4] = [
    ("€", "EUR"),
    ("£", "GBP EGP"),
    ("¥", "JPY CNY"),
    ("$", "USD ARS AUD BMD BRL CAD CLP COP HKD MXN NZD SGD TWD UYU"),
];
const HELP: &str = "nothing is converted: give every amount in one currency, and then reword this";

#[derive(Default)]
pub struct Currency {
    /// The setting, where it is a code or a sign that can be compared.
    stated: Option<&'static str>,
    /// The first that a heading names, which stands in for the setting.
    first: OnceCell<&'static str>,
    /// The first that a column of currencies names, in capitals.
    first_in_rows: OnceCell<String>,
}

fn known(word: &str) -> Option<&'static str> {
    CODES.split(' ').chain(SIGNS.map(|sign| sign.0)).find(|known| known.eq_ignore_ascii_case(word))
}

/// A code says more than a sign beside it.
fn named(text: &str, is_candidate: impl Fn(&str) -> bool) -> Option<&'static str> {
    words(text).iter().filter(|word| is_candidate(word)).filter_map(|word| known(word)).min_by_key(|it| !it.is_ascii())
}

impl Currency {
    pub fn new(setting: &str) -> Self {
        let is_euro = setting.to_lowercase().starts_with("euro");
        Self { stated: if is_euro { known("EUR") } else { named(setting, |_| true) }, ..Self::default() }
    }

    pub fn agree(one: &str, other: &str) -> bool {
        let stands_for = |sign, code| SIGNS.iter().any(|known| known.0 == sign && known.1.contains(code));
        one == other || stands_for(one, other) || stands_for(other, one)
    }

    /// For free text, in which only capitals tell TRY from try.
    pub fn named_in(text: &str) -> Option<&'static str> {
        named(text, |word| !word.contains(char::is_lowercase))
    }

    pub(super) fn is_one(word: &str) -> bool {
        known(word).is_some()
    }

    /// As `keur` and `eurm`.
    pub(super) fn is_multiple(word: &str) -> bool {
        let codes = [word.strip_prefix(['k', 'm', 't']), word.strip_suffix(['k', 'm']), word.strip_suffix("mn")];
        codes.into_iter().flatten().any(Self::is_one)
    }

    pub(super) fn other_than_stated(&self, text: &str) -> Option<Fault> {
        let (stated, found) = (self.stated?, Self::named_in(text)?);
        let message = format!("\"{}\" speaks of {found}, but the valuation's currency is {stated}", shortened(text));
        (!Self::agree(stated, found)).then(|| Fault::new(message, HELP))
    }

    /// Warns of a column that puts its rows in several currencies, or in another than the valuation's. The amounts may
    /// have been converted.
    pub(super) fn check_columns(&self, sheet: &Sheet, problems: &mut Problems) {
        for heading in &sheet.headings {
            let cells = || sheet.records().map(|row| row.get(heading.column).text()).filter(|text| !text.is_empty());
            let is_named = name::has_word(
                &heading.text,
                "currency denomination ccy curr cur währung waehrung devise moneda valuta 通貨 币种 幣別 통화",
            );
            let is_capitals = |text: &str| text.len() == 3 && !text.contains(char::is_lowercase) && Self::is_one(text);
            if !is_named && (name::same(&heading.text, PRODUCT) || !cells().take(100).all(is_capitals)) {
                continue;
            }
            let mut before = "";
            let fault = cells().filter(|text| std::mem::replace(&mut before, text) != *text).find_map(|text| {
                let own = text.to_uppercase();
                let first = self.first_in_rows.get_or_init(|| own.clone());
                let mixed = || {
                    format!(
                        "one row's currency is {}, and another's is {}, but their amounts are added up",
                        shortened(text),
                        shortened(first)
                    )
                };
                self.other_than_stated(&own)
                    .map(|fault| fault.message)
                    .or_else(|| (!Self::agree(first, &own)).then(mixed))
            });
            if let Some(message) = fault {
                let help =
                    "nothing is converted: if the amounts are all in the valuation's currency, head this column ignore";
                problems.warning(&heading.place, message, help);
            }
        }
    }

    pub(super) fn admit(&self, heading: &str) -> Result<(), Fault> {
        let Some(found) = named(heading, |_| true) else { return Ok(()) };
        let (own, source) = match self.stated {
            Some(stated) => (stated, "the valuation's currency is"),
            None => (*self.first.get_or_init(|| found), "another heading is in"),
        };
        let message = format!("\"{}\" is in {found}, but {source} {own}", shortened(heading));
        if Self::agree(own, found) { Ok(()) } else { Err(Fault::new(message, HELP)) }
    }
}
