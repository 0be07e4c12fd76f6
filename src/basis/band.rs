//! A band of ages, years or amounts as people write it: `2-6`, `20 to 24`, `65+`, `under 18`.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub start: f64,
    /// The least number beyond it.
    pub limit: f64,
}

const OPEN_AFTER: [&str; 9] = ["+", "plus", "and over", "and above", "or more", "or over", "& over", "onwards", "以上"];
const OPEN_BEFORE: [&str; 3] = [">=", "≥", "from"];
const ABOVE: [&str; 3] = [">", "over", "above"];
const BELOW: [&str; 3] = ["<", "under", "below"];
const UP_TO: [&str; 3] = ["<=", "≤", "up to"];
const BETWEEN: [&str; 7] = ["-", "–", "—", "..", "to", "~", "～"];

impl Band {
    /// `number` reads one end.
    pub fn read(text: &str, number: impl Fn(&str) -> Option<f64>) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let number = |text: &str| number(text.trim()).filter(|number| *number >= 0.0);
        let after = |signs: &[&str]| signs.iter().find_map(|sign| number(text.strip_prefix(sign)?));
        // A band that ends at 49,999 runs up to the next, which starts at 50,000.
        let beyond = |end: f64| if end.fract() == 0.0 { end + 1.0 } else { end.next_up() };
        let open = OPEN_AFTER.iter().find_map(|sign| number(text.strip_suffix(sign)?)).or_else(|| after(&OPEN_BEFORE));
        let open = open.or_else(|| after(&ABOVE).map(beyond));
        if let Some(start) = open {
            return Some(Self { start, limit: f64::INFINITY });
        }
        if let Some(limit) = after(&UP_TO).map(beyond).or_else(|| after(&BELOW)) {
            return Some(Self { start: 0.0, limit });
        }
        BETWEEN.iter().find_map(|sign| {
            let (start, end) = text.split_once(sign)?;
            let (start, end) = (number(start)?, number(end)?);
            (start <= end).then(|| Self { start, limit: beyond(end) })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_holds_both_its_ends() {
        let read = |text| Band::read(text, |end| end.parse().ok()).map(|band| (band.start, band.limit));
        assert_eq!(["2-6", "2 – 6", "2 to 6", "2..6"].map(read), [Some((2.0, 7.0)); 4]);
        assert_eq!(["65+", "65 and over", ">= 65", ">64"].map(read), [Some((65.0, f64::INFINITY)); 4]);
        assert_eq!(["<18", "Under 18", "<=17"].map(read), [Some((0.0, 18.0)); 3]);
        assert_eq!(["6-2", "-5", "A+", "2", "1-2-3"].map(read), [None; 5]);
    }
}
