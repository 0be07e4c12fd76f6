//! Input that can be read, but probably not as it was meant. Each check ends in an error, or in a warning where the
//! reading is likely to be right.

mod answers;
mod blanks;
mod codes;
mod currencies;
mod hints;
mod left_out;
mod merged;
mod own_columns;
pub mod quotes;
mod series;
mod slips;
mod statuses;
pub mod survival;
pub mod thousands;
mod units;

use super::conventions::Conventions;
use super::sheet::Sheet;
use super::vocabulary::{Holds, Vocabulary};
use crate::basis::problem::Problems;
pub use currencies::Currency;
pub use units::has_any_scale;

/// The checks that need nothing but the sheet's own records, and the words that stood around them.
pub fn check(sheet: &Sheet, words: &Vocabulary, conventions: &Conventions, problems: &mut Problems) {
    slips::check(sheet, words.holds, problems);
    if words.holds == Holds::Words {
        return;
    }
    merged::check(sheet, words.holds, problems);
    let all = series::of(sheet, words);
    units::check_words(sheet, &all, words.holds, problems);
    let currency = Some(&conventions.currency).filter(|_| words.has_one_currency());
    if let Some(currency) = currency {
        for (place, fault) in
            sheet.around.iter().filter_map(|(place, text)| Some((place, currency.other_than_stated(text)?)))
        {
            problems.warning(place, fault.message, fault.help);
        }
        if matches!(words.holds, Holds::Policies | Holds::Records | Holds::Items) {
            currency.check_columns(sheet, problems);
        }
    }
    for series in all {
        units::check(&series, currency, problems);
        thousands::check(&series, conventions.decimal_mark, problems);
    }
}
