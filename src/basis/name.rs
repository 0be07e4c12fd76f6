//! How the names that users type are matched, and which name a misspelling was meant to be.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// With each accent joined to its letter. macOS keeps them apart in the names of files.
fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}

/// Letters and digits alone, in lower case, so that case, spacing and underscores make no difference.
pub fn fold(name: &str) -> String {
    folded(&composed(name)).collect()
}

fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

pub fn same(one: &str, other: &str) -> bool {
    one == other || folded(&composed(one)).eq(folded(&composed(other)))
}

/// A name's words in lower case. `NumPolicies2` has three.
pub fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let continues = |one: &char, next: &char| match one.is_alphabetic() {
        true => next.is_alphabetic() && !(one.is_lowercase() && next.is_uppercase()),
        false => one.is_numeric() && next.is_numeric(),
    };
    let runs = letters.chunk_by(continues).filter(|run| run[0].is_alphanumeric());
    runs.map(|run| String::from_iter(run).to_lowercase()).collect()
}

/// Whether a name has one of the words in a list that has spaces between them. Chinese and Japanese have no spaces, so
/// their words count wherever they stand.
pub fn has_word(name: &str, list: &str) -> bool {
    let own = words(name);
    let is_unspaced = |word: &str| word.starts_with(|c: char| c >= '\u{2e80}');
    list.split(' ').any(|word| own.iter().any(|own| own == word) || is_unspaced(word) && name.contains(word))
}

/// For the user's own labels, such as products and classes, where `A+` and `A-` differ.
pub fn label(text: &str) -> String {
    composed(text.trim()).to_lowercase()
}

fn closest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<(usize, &'a str)> {
    let name = fold(name);
    known.into_iter().map(|known| (strsim::osa_distance(&name, &fold(known)), known)).min_by_key(|found| found.0)
}

/// A known name so near that `name` must be a slip.
pub fn misspelling_of<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = if name.chars().count() < 9 { 1 } else { 2 };
    closest(name, known).filter(|found| found.0 <= allowed).map(|found| found.1)
}

/// A known name that `name` contains or abbreviates word by word, as `lapse_rate` and `prem_frequency` do.
pub fn resemblance<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let words =
        |name: &str| name.split(|c: char| !c.is_alphanumeric()).map(fold).filter(|w| !w.is_empty()).collect::<Vec<_>>();
    let typed = words(name);
    let resembles = |known: &&str| {
        let known = words(known);
        let abbreviates = |run: &[String]| run.iter().zip(&typed).all(|(word, short)| word.starts_with(short));
        let is_short_for = fold(name).len() > 3 && !typed.is_empty() && known.windows(typed.len()).any(abbreviates);
        is_short_for || typed.windows(known.len()).any(|run| run == known)
    };
    // Of several, the one with as many words is the likeliest.
    known.into_iter().filter(resembles).min_by_key(|known| words(known).len().abs_diff(typed.len()))
}

/// "did you mean ...?" where a known name is near enough to offer.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str> + Clone) -> Option<String> {
    let folded = fold(name);
    let near = closest(name, known.clone()).filter(|found| found.0 <= (folded.len() / 3).max(1)).map(|found| found.1);
    let containing = || known.into_iter().find(|known| folded.len() >= 3 && fold(known).contains(&folded));
    near.or_else(containing).map(|known| format!("did you mean \"{known}\"?"))
}
