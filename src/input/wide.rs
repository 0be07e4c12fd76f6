//! Which columns of a table hold its values. Usually that is the last; a wide table has one for each sex or year.

use super::cell::Cell;
use super::sheet::{Heading, Sheet};
use super::vocabulary::{self, SEX};
use crate::basis::band::Band;
use crate::basis::name;
use crate::basis::problem::Problems;

const POLICY_YEAR: &str = "policy_year";
/// Words that may stand beside a sex or a year in a heading, as in `qx male` and `Year 2`.
const IDLE: [&str; 9] = ["rate", "rates", "q", "qx", "qy", "mortality", "policy", "year", "yr"];

pub struct Layout {
    /// The keys that have a column each.
    pub down: Vec<Heading>,
    /// The keys that run across the headings. Empty unless the table is wide.
    pub across: Vec<Heading>,
    /// Each column of values, with its value of each key in `across`.
    pub values: Vec<(Heading, Vec<String>)>,
}

/// What the heading of a column of values says.
#[derive(PartialEq)]
enum Across {
    Key(String, String),
    /// Where it starts, and the number or the band as it is to be read.
    Number(u32, String),
    Ultimate,
}

fn across(heading: &str) -> Option<Across> {
    if let Some((key, value)) = heading.split_once('=') {
        return Some(Across::Key(key.trim().into(), value.trim().into()));
    }
    let heading = name::label(heading);
    let mut words = heading.split([' ', '_']).filter(|word| !word.is_empty() && !IDLE.contains(word));
    let word = words.next().filter(|_| words.next().is_none())?;
    match word.trim_end_matches(['+', '.']) {
        "ultimate" | "ult" => Some(Across::Ultimate),
        word => vocabulary::sex(word)
            .map(|sex| Across::Key(SEX.into(), sex.into()))
            .or(word.parse().ok().map(|number: u32| Across::Number(number, number.to_string())))
            .or_else(|| {
                Some(Across::Number(
                    Band::read(word, |end| end.parse::<u32>().ok().map(f64::from))?.start as u32,
                    word.into(),
                ))
            }),
    }
}

pub fn is_across(heading: &str) -> bool {
    across(heading).is_some()
}

impl Layout {
    /// `None`, with an error, for a wide table that does not say enough.
    pub fn of(sheet: &Sheet, problems: &mut Problems) -> Option<Self> {
        let wide = sheet.headings.iter().rev().take_while(|heading| is_across(&heading.text)).count();
        // A column of attained ages often follows the ultimate rates.
        if let [.., ultimate, _] = &sheet.headings[..]
            && across(&ultimate.text) == Some(Across::Ultimate)
            && wide == 0
        {
            return refuse_ultimate(ultimate, problems);
        }
        let (down, values) = sheet.headings.split_at(sheet.headings.len().saturating_sub(wide.max(1)));
        let mut layout = Self { down: down.to_vec(), across: Vec::new(), values: Vec::new() };
        if wide < 2 {
            layout.values = values.iter().map(|value| (value.clone(), Vec::new())).collect();
            return Some(layout);
        }
        // A corner such as `issue_age \ policy_year` names both keys.
        let mut named = None;
        if let Some(corner) = layout.down.last_mut()
            && let Some((down, across)) = corner.text.clone().split_once('\\')
        {
            corner.text = vocabulary::Vocabulary::of("").meaning(down).unwrap_or(down.trim()).into();
            named = Some(across.trim().to_string());
        }
        let has_groups = values.iter().any(|value| value.group != values[0].group);
        let mut last_year = 0;
        for value in values {
            let mut keys = Vec::new();
            match across(&value.group) {
                Some(Across::Key(key, own)) => keys.push((key, own)),
                _ if has_groups
                    && across(&value.text) != Some(Across::Ultimate)
                    && values.iter().any(|it| it.text == value.text && it.column != value.column) =>
                {
                    let message = format!("the columns under \"{}\" do not say which key they belong to", value.group);
                    problems.error(
                        &value.place,
                        message,
                        "head each group with a sex, or with key=value, such as smoker=N",
                    );
                    return None;
                }
                _ => {}
            }
            keys.push(match across(&value.text)? {
                Across::Key(key, own) => (key, own),
                Across::Number(number, text) => {
                    last_year =
                        Band::read(&text, |end| end.parse().ok()).map_or(number, |band| (band.limit - 1.0) as u32);
                    (layout.numbered_key(named.as_deref(), values, problems)?, text)
                }
                Across::Ultimate if layout.has("age") && last_year > 0 => {
                    (POLICY_YEAR.into(), last_year.saturating_add(1).to_string())
                }
                Across::Ultimate => return refuse_ultimate(value, problems),
            });
            if layout.values.is_empty() {
                layout.across = keys
                    .iter()
                    .map(|(key, _)| Heading {
                        text: key.clone(),
                        typed: key.clone(),
                        units: Vec::new(),
                        ..value.clone()
                    })
                    .collect();
            }
            if keys.len() != layout.across.len()
                || keys.iter().zip(&layout.across).any(|(key, first)| !name::same(&key.0, &first.text))
            {
                let message = format!("\"{}\" is not a heading of the same kind as \"{}\"", value.text, values[0].text);
                problems.error(&value.place, message, "put only sexes, only years, or only one key's values across");
                return None;
            }
            layout.values.push((value.clone(), keys.into_iter().map(|key| key.1).collect()));
        }
        layout.describe(sheet, problems)?;
        Some(layout)
    }

    fn has(&self, key: &str) -> bool {
        self.down.iter().any(|heading| name::same(&heading.text, key))
    }

    /// The key whose values are the numbers across.
    fn numbered_key(&self, in_corner: Option<&str>, values: &[Heading], problems: &mut Problems) -> Option<String> {
        let first = &values[0];
        let is_key = |name: &&str| !["rate", "value", "factor", "table"].contains(name);
        let known = |text: &str| vocabulary::Vocabulary::of("").meaning(text).filter(is_key);
        let is_parameter = |text: &&str| name::same(text, "term") || name::same(text, "premium_term");
        let above = known(&first.group).or(Some(&*first.group).filter(is_parameter)).filter(|key| !self.has(key));
        let corner = in_corner.filter(|text| !name::same(text, "duration")).map(|text| known(text).unwrap_or(text));
        let number = |heading: &Heading| {
            if let Some(Across::Number(number, _)) = across(&heading.text) { Some(number) } else { None }
        };
        let key = corner.or(above).or(match number(first) {
            Some(1) if !self.has(POLICY_YEAR) => Some(POLICY_YEAR),
            Some(1900..=2200) => Some("calendar_year"),
            _ => None,
        });
        if key.is_none() {
            let help = "policy years count from 1; for another key, write its name in the cell above this one";
            problems.accept::<()>(Err(Cell::Text(&first.text).fault("the first of the headings across", help)), || {
                first.place.clone()
            });
        }
        key.map(String::from)
    }

    fn describe(&self, sheet: &Sheet, problems: &mut Problems) -> Option<()> {
        if let Some(twice) = self.across.iter().find(|key| self.has(&key.text)) {
            problems.error(&twice.place, format!("{} runs both down and across", twice.text), "keep one of them");
            return None;
        }
        let list = |keys: &[Heading]| keys.iter().map(|key| key.text.as_str()).collect::<Vec<_>>().join(" and ");
        let down = if self.down.is_empty() { String::new() } else { format!("{} down and ", list(&self.down)) };
        problems.understood(&sheet.place(), format!("a wide table, with {down}{} across", list(&self.across)));
        let age = self
            .down
            .iter()
            .find(|heading| name::same(&heading.text, "age") && !name::fold(&heading.typed).starts_with("attained"));
        if let Some(age) = age.filter(|_| self.across.iter().any(|key| key.text == POLICY_YEAR)) {
            let message = "the ages are read as attained ages, but in most select tables they are ages at issue";
            problems.warning(&age.place, message, "head the column issue_age or attained_age");
        }
        Some(())
    }
}

/// Publishers differ on which age an ultimate rate belongs to when it stands in the row of an issue age.
fn refuse_ultimate<T>(heading: &Heading, problems: &mut Problems) -> Option<T> {
    let help = "give attained_age down, with the ultimate rates last; or run the policy years across to the last age";
    problems.error(&heading.place, "nothing says which age each ultimate rate belongs to", help);
    None
}
