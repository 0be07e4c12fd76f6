//! Keeps a spreadsheet from finding a formula within a CSV field. Where the list separator is a semicolon, Excel splits
//! a line at each one, whatever quotes stand around it, so `A;=1+1;` holds a formula.

use std::borrow::Cow;

const STARTS: [char; 4] = ['=', '+', '-', '@'];
const GUARD: char = '\'';

/// Where a program that expects commas might split a field all the same.
pub const BREAKS: [char; 4] = [';', '\t', '\r', '\n'];

fn starts_formula(text: &str) -> bool {
    text.trim_start_matches('"').starts_with(STARTS)
}

/// With an apostrophe before each formula that follows one of the `breaks`.
pub fn guarded<'a>(text: &'a str, breaks: &[char]) -> Cow<'a, str> {
    if !text.contains(breaks) {
        return text.into();
    }
    let mut safe = String::new();
    for (index, part) in text.split_inclusive(breaks).enumerate() {
        safe.extend((index > 0 && starts_formula(part)).then_some(GUARD));
        safe += part;
    }
    safe.into()
}

pub fn unguarded(text: &str) -> Cow<'_, str> {
    if !text.contains(GUARD) {
        return text.into();
    }
    let parts = text.split_inclusive(|c| c == ',' || BREAKS.contains(&c)).enumerate();
    parts
        .map(|(index, part)| part.strip_prefix(GUARD).filter(|rest| index > 0 && starts_formula(rest)).unwrap_or(part))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_formulas_are_guarded_and_they_read_back() {
        for (text, safe) in [("A;=1+1;", "A;'=1+1;"), ("a\t@b\n\"+c", "a\t'@b\n'\"+c"), ("O'Neil; a-b", "O'Neil; a-b")]
        {
            assert_eq!((&*guarded(text, &BREAKS), &*unguarded(safe)), (safe, text));
        }
    }
}
