//! Finds a table's column of values by what it holds, wherever it stands, and puts it last.

use super::cell::Cell;
use super::conventions::Conventions;
use super::doubts::survival;
use super::published::Reference;
use super::sheet::{Heading, IGNORE, Sheet};
use super::wide::is_across;
use crate::basis::parameter::Level;
use crate::basis::problem::Problems;
use crate::basis::{Parameter, name};

const KEYS: [&str; 7] = ["age", "issue_age", "policy_year", "calendar_year", "moneyness", "product", "policy_id"];
const VALUE_WORDS: &str = "rate rates value values factor table q qx qy 率";
const REMARK_WORDS: &str = "remark remarks source sources reference explanation rationale justification note notes comment \
                            comments description bemerkung kommentar remarque commentaire 備考 备注 비고";

#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// One of the keys that every table may have.
    Key,
    /// A column of the model points, or a parameter that is fixed for a policy's life.
    Fact,
    /// A parameter that may vary with time, which a table gives and is never keyed by.
    Assumption,
    Unknown,
}

fn part(heading: &Heading, conventions: &Conventions) -> Part {
    let (parameter, is_column) = (Parameter::named(&heading.text), conventions.is_point_column(&heading.text));
    match parameter.filter(|parameter| !parameter.is_setting()) {
        _ if KEYS.iter().any(|key| name::same(key, &heading.text)) => Part::Key,
        _ if is_column == Some(true) => Part::Fact,
        Some(parameter) if parameter.spec().level == Level::Varying => Part::Assumption,
        Some(_) => Part::Fact,
        // It may be one of their columns after all.
        None if is_column.is_none()
            && !is_value_name(heading)
            && !is_remark_name(heading)
            && !is_across(&heading.text) =>
        {
            Part::Fact
        }
        None => Part::Unknown,
    }
}

fn is_value_name(heading: &Heading) -> bool {
    name::has_word(&heading.text, VALUE_WORDS) && !is_remark_name(heading)
}

fn is_remark_name(heading: &Heading) -> bool {
    name::has_word(&heading.text, REMARK_WORDS)
}

/// Whether most of a column's cells are numbers or the names of tables.
fn holds_values(sheet: &Sheet, heading: &Heading, conventions: &Conventions) -> bool {
    let is_table =
        |text: &str| conventions.sheets.iter().any(|sheet| name::same(sheet, text)) || Reference::new(text).is_some();
    let cells = || sheet.records().take(200).map(|row| row.get(heading.column)).filter(|cell| *cell != Cell::Empty);
    cells().filter(|cell| cell.is_numeric() || !cell.text().is_empty() && is_table(cell.text())).count() * 2
        > cells().count()
}

/// The index of the heading. It is the last, unless the table could not be read that way.
fn chosen(sheet: &Sheet, conventions: &Conventions) -> Option<usize> {
    let (headings, last) = (&sheet.headings, sheet.headings.len().checked_sub(1)?);
    if let Some(end) = headings.windows(2).rposition(|pair| pair.iter().all(|heading| is_across(&heading.text))) {
        let is_remark =
            |heading| part(heading, conventions) == Part::Unknown && !holds_values(sheet, heading, conventions);
        return Some(if headings[end + 2..].iter().all(is_remark) { end + 1 } else { last });
    }
    let (last_part, has_values) =
        (part(&headings[last], conventions), holds_values(sheet, &headings[last], conventions));
    let others = |test: &dyn Fn(&Heading, Part) -> bool| {
        headings[..last].iter().rposition(|it| test(it, part(it, conventions)) && holds_values(sheet, it, conventions))
    };
    let named = || others(&|heading, part| part == Part::Unknown && is_value_name(heading));
    let unknown = || others(&|heading, part| part == Part::Unknown && !is_remark_name(heading));
    let assumption = || others(&|_, part| part == Part::Assumption);
    let found = match (last_part, has_values) {
        _ if is_value_name(&headings[last]) && (has_values || named().is_none()) => None,
        (Part::Assumption, true) => None,
        (Part::Unknown, true) if is_remark_name(&headings[last]) => named().or_else(unknown).or_else(assumption),
        (Part::Unknown, true) => named().or_else(assumption),
        (Part::Unknown, false) if is_remark_name(&headings[last]) => {
            named().or_else(unknown).or_else(assumption).or(last.checked_sub(1))
        }
        (Part::Key, _) => named().or_else(unknown).or_else(assumption).or_else(|| {
            let has_only_keys =
                |at: &usize| (0..last).all(|other| other == *at || part(&headings[other], conventions) == Part::Key);
            others(&|heading, part| part == Part::Fact && Parameter::named(&heading.text).is_some())
                .filter(has_only_keys)
        }),
        _ => named().or_else(unknown).or_else(assumption),
    };
    Some(found.unwrap_or(last))
}

/// What follows the values and is no key is left out. So are remarks, wherever they stand.
pub fn put_last(sheet: &mut Sheet, conventions: &Conventions, problems: &mut Problems) {
    // With a number for its first heading, it has none.
    let is_headed = sheet.headings.first().is_some_and(|first| !Cell::Text(&first.text).is_numeric());
    let Some(index) = chosen(sheet, conventions).filter(|_| is_headed) else { return };
    let (value, mut kept, mut left_out) = (sheet.headings[index].clone(), Vec::new(), Vec::new());
    for (at, heading) in sheet.headings.iter().enumerate().filter(|(at, _)| *at != index) {
        let is_of_life_table = is_value_name(&value) && survival::other(&heading.text).is_some();
        let is_remark = (is_remark_name(heading) || is_of_life_table) && !is_across(&heading.text);
        match part(heading, conventions) {
            Part::Unknown if is_remark && (at > index || conventions.is_point_column(&heading.text).is_some()) => {
                problems.understood(&heading.place, format!("\"{}\" is no key, and is left out", heading.typed));
            }
            Part::Unknown if at > index => {
                let message = format!(
                    "\"{}\" is neither a key nor the values, which are read from \"{}\"",
                    heading.typed, value.typed
                );
                problems.warning(
                    &heading.place,
                    message,
                    "if it is a key, give the model points that column; if not, head it ignore",
                );
            }
            _ => {
                if at > index {
                    problems
                        .understood(&value.place, format!("the table's values are those under \"{}\"", value.typed));
                }
                kept.push(heading.clone());
                continue;
            }
        }
        // Under a heading of remarks, a number may be the half of one that a comma has split. Elsewhere it is expected.
        let text = if is_remark_name(heading) { heading.text.clone() } else { IGNORE.into() };
        left_out.push(Heading { text, ..heading.clone() });
    }
    sheet.headings = kept.into_iter().chain([value]).collect();
    sheet.remarks.extend(left_out);
}
