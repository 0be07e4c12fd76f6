//! A Prophet model point file (`.rpt` or `.pro`) under our headings and in our units.

use super::listing::{Field, Listing, Refusal};
use super::prophet::{EXPORT_AGAIN, File, Line, our_name};
use crate::basis::date::Date;
use crate::basis::problem::{Place, Problems};
use crate::basis::{Product, name};
use crate::input::cell::Cell;
use crate::input::is_model_points;

/// Terms in months, and ours in years.
const IN_MONTHS: [(&str, &str); 2] = [("PREM_PAYBL_M", "premium_term"), ("POL_TERM_M", "term")];
/// The columns that give the date of issue between them. The day may be missing.
const DATE_PARTS: [[&str; 3]; 2] = [["EFF_YEAR", "EFF_MONTH", "EFF_DAY"], ["ENTRY_YEAR", "ENTRY_MONTH", "ENTRY_DAY"]];
const MONTHS_IN_FORCE: &str = "DURATIONIF_M";

/// Where one of our columns comes from.
enum Source<'a> {
    Text(usize),
    Number(usize),
    Months(usize),
    /// With a pattern such as `mm/dd/yyyy`.
    Date(usize, &'a str),
    DateParts(usize, usize, Option<usize>),
    FileName,
    LineNumber,
}

/// `products` are the valuation's, if there is one.
pub fn read(file: &File, products: &[Product], problems: &mut Problems) -> Result<Listing, Refusal> {
    let stem = file.source.file.rsplit_once('.').map_or("", |name| name.0);
    let (columns, account) = columns(file, stem, products)?;
    let heading = |(name, source): &(&str, Source)| Field::text(name, file.headings.origin(source.column()));
    let mut rows = vec![columns.iter().map(heading).collect()];
    for line in &file.records {
        rows.push(columns.iter().map(|(_, source)| source.field(file, line, stem)).collect::<Result<_, _>>()?);
    }
    let lines = (file.records[0].row + 1, file.records[file.records.len() - 1].row + 1);
    let account = format!("Prophet model points in lines {} to {}: {}", lines.0, lines.1, account.join(", "));
    problems.understood(&Place::Sheet(file.source.clone()), account);
    Ok(Listing { source: file.source.clone(), rows, titles: file.titles() })
}

type Columns<'a> = Vec<(&'a str, Source<'a>)>;

/// Our columns, and a few words on each that is not simply copied.
fn columns<'a>(file: &'a File, stem: &str, products: &[Product]) -> Result<(Columns<'a>, Vec<String>), Refusal> {
    let (headings, types) = (&file.headings.fields, types(file)?);
    let has = |ours: &str| headings.iter().any(|heading| name::same(our_name(heading), ours));
    let (mut columns, mut account, mut used) = (Columns::new(), Vec::new(), Vec::new());
    if !has("policy_id") {
        columns.push(("policy_id", Source::LineNumber));
        account.push("policy_id is the file's name and the line's number".into());
    }
    // Prophet names a file after its product. PLAN_CODE is the next best thing.
    let is_product = products.iter().any(|product| name::label(&product.name) == name::label(stem));
    // A file that is named as our own sheet is takes its product as that does.
    if !has("product") && (!is_model_points(stem) || file.column("PLAN_CODE").is_some()) {
        let plan = file.column("PLAN_CODE").filter(|_| !is_product);
        columns.push(("product", plan.map_or(Source::FileName, Source::Text)));
        account.push(format!("product is {}", if plan.is_some() { "PLAN_CODE" } else { "the file's name" }));
    }
    let parts = DATE_PARTS
        .iter()
        .filter(|_| !has("issue_date"))
        .find_map(|names| Some((names, file.column(names[0])?, file.column(names[1])?, file.column(names[2]))));
    if let Some((names, year, month, day)) = parts {
        columns.push(("issue_date", Source::DateParts(year, month, day)));
        used.extend([year, month].into_iter().chain(day));
        let day = if day.is_some() { names[2] } else { "the month's first day" };
        account.push(format!("issue_date is from {}, {} and {day}", names[0], names[1]));
    }
    let is_dated = parts.is_some() || has("issue_date");
    for (column, heading) in headings.iter().enumerate().skip(1).filter(|(column, _)| !used.contains(column)) {
        let in_months = IN_MONTHS.iter().find(|names| name::same(names.0, heading) && !has(names.1));
        let code = types.map_or("", |types| &types[column]);
        let (ours, source) = match (in_months, code.get(..1).unwrap_or_default()) {
            (Some(names), _) => (names.1, Source::Months(column)),
            _ if name::same(heading, MONTHS_IN_FORCE) && is_dated => {
                account.push(format!("{heading} is left out, since there is a date"));
                continue;
            }
            _ if name::same(heading, MONTHS_IN_FORCE) => ("months_in_force", Source::Number(column)),
            _ if our_name(heading) == "policy_id" => ("policy_id", Source::Text(column)),
            (_, "I" | "S" | "N") => (our_name(heading), Source::Number(column)),
            (_, "D") => (our_name(heading), Source::Date(column, &code[1..])),
            _ => (our_name(heading), Source::Text(column)),
        };
        if !name::same(ours, heading) {
            account.push(format!("{ours} is {heading}{}", if in_months.is_some() { " / 12" } else { "" }));
        }
        columns.push((ours, source));
    }
    columns.sort_by_key(|column| (column.0 != "policy_id", column.0 != "product"));
    Ok((columns, account))
}

/// A code for each column, the marker's included.
fn types(file: &File) -> Result<Option<&[String]>, Refusal> {
    let Some(line) = file.declaration("VARIABLE_TYPES") else { return Ok(None) };
    let codes = &line.fields[1..=line.fields.iter().rposition(|code| !code.is_empty()).unwrap_or(0)];
    let width = file.headings.fields.len();
    if codes.len() != width {
        let message = format!("VARIABLE_TYPES has {} codes, and the headings have {width} fields", codes.len());
        return Err(file.refusal(line, 0, message, "give a code for each, starting with T1 for the marker"));
    }
    Ok(Some(codes))
}

impl Source<'_> {
    fn column(&self) -> usize {
        match *self {
            Self::Text(at) | Self::Number(at) | Self::Months(at) | Self::Date(at, _) | Self::DateParts(at, ..) => at,
            Self::FileName | Self::LineNumber => 0,
        }
    }

    fn field(&self, file: &File, line: &Line, stem: &str) -> Result<Field, Refusal> {
        let column = self.column();
        let (text, origin) = (line.fields[column].as_str(), line.origin(column));
        let unfit = |column: usize, kind: &str| {
            let message = format!("{} is \"{}\", and not {kind}", file.headings.fields[column], line.fields[column]);
            file.refusal(line, column, message, EXPORT_AGAIN)
        };
        let number =
            || text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| unfit(column, "a number"));
        let date = match *self {
            Self::FileName => return Ok(Field::text(stem, origin)),
            Self::LineNumber => return Ok(Field::text(&format!("{stem}-{}", line.row + 1), origin)),
            Self::DateParts(year, month, day) => {
                let part = |at: usize| line.fields[at].parse::<u16>().map_err(|_| unfit(at, "a whole number"));
                let (year, month, day) = (part(year)?, part(month)?, day.map_or(Ok(1), part)?);
                let message = || format!("day {day} of month {month} of {year} is not a date from 1900 to 2200");
                Date::new(year.into(), month.into(), day.into())
                    .ok_or_else(|| file.refusal(line, column, message(), EXPORT_AGAIN))?
            }
            Self::Text(_) => return Ok(line.field(column)),
            _ if text.is_empty() => return Ok(line.field(column)),
            Self::Number(_) => return Ok(Field::number(number()?, origin)),
            Self::Months(_) => return Ok(Field::number(number()? / 12.0, origin)),
            Self::Date(_, pattern) => {
                date(text, pattern).ok_or_else(|| unfit(column, &format!("a date like {pattern}")))?
            }
        };
        Ok(Field::new(Cell::Date(date), origin))
    }
}

fn date(text: &str, pattern: &str) -> Option<Date> {
    let pattern = pattern.to_ascii_lowercase();
    let is_separator = |c: char| !c.is_ascii_alphanumeric();
    let part = |letter: char| -> Option<u16> {
        if pattern.contains(is_separator) {
            let mut parts = pattern.split(is_separator).zip(text.split(is_separator));
            return parts.find(|part| part.0.starts_with(letter))?.1.parse().ok();
        }
        text.get(pattern.find(letter)?..=pattern.rfind(letter)?).filter(|_| text.len() == pattern.len())?.parse().ok()
    };
    Date::new(part('y')?.into(), part('m')?.into(), part('d')?.into())
}
