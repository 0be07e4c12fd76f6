//! The `Columns` sheet, in which the user says once what a heading, a code or a unit means, and what is to be ignored.

use std::cell::RefCell;
use std::path::Path;

use super::cell::Cell;
use super::files;
use super::published::our_name;
use super::record::Record;
use super::sheet::{Heading, IGNORE, Sheet};
use super::unit::ColumnUnit;
use super::value;
use super::vocabulary::{Holds, Vocabulary};
use crate::basis::choice::Choice;
use crate::basis::name;
use crate::basis::problem::{Fault, Place, Problems, SheetName};

const CODE: &str = "for_code";
pub const IN_UNIT: &str = "in_unit";

#[derive(Default)]
pub struct Mappings(Vec<Mapping>);

struct Mapping {
    /// `None` for the model points, and where it is about a heading for every table too.
    sheet: Option<String>,
    /// `None` for the whole sheet.
    column: Option<String>,
    says: Says,
    place: Place,
    is_used: std::cell::Cell<bool>,
    /// The sheets whose numbers it has converted.
    converted: RefCell<Vec<SheetName>>,
}

enum Says {
    Heading(String),
    /// The code as a label, and what it means.
    Code(String, String),
    Units(Vec<ColumnUnit>),
}

impl Mapping {
    fn reaches(&self, sheet: &str, words: &Vocabulary) -> bool {
        match (&self.sheet, &self.says) {
            (Some(own), _) => {
                name::same(own, sheet)
                    || name::same(own, words.sheet)
                    || name::same(own, stem(sheet))
                    || is_text_file(own) && name::same(stem(own), sheet)
            }
            (None, Says::Heading(_)) => matches!(words.holds, Holds::Policies | Holds::Table),
            (None, _) => words.holds == Holds::Policies,
        }
    }

    /// A row for the one sheet wins over one for its kind, and that over a general one.
    fn rank(&self, sheet: &str) -> Option<bool> {
        self.sheet.as_ref().map(|own| name::same(own, sheet))
    }

    /// What no two rows may share.
    fn subject(&self) -> impl PartialEq + use<> {
        let code = if let Says::Code(code, _) = &self.says { code.clone() } else { String::new() };
        (
            [&self.sheet, &self.column].map(|name| name.as_deref().map(name::fold)),
            std::mem::discriminant(&self.says),
            code,
        )
    }
}

fn is_text_file(name: &str) -> bool {
    files::is_delimited(&files::extension(Path::new(name)))
}

fn stem(file: &str) -> &str {
    Path::new(file).file_stem().and_then(|stem| stem.to_str()).unwrap_or(file)
}

fn units(cell: Cell) -> Result<Vec<ColumnUnit>, Fault> {
    let unit =
        |word| Ok(value::choice(IN_UNIT, ColumnUnit::WORDS, Cell::Text(word))?.choice().unwrap_or(ColumnUnit::AsTyped));
    let typed = cell.label(IN_UNIT)?;
    let mut units: Vec<_> =
        unit(&typed).map(|one| vec![one]).or_else(|_: Fault| typed.split_whitespace().map(unit).collect())?;
    // A rate is scaled before it is compounded.
    units.sort_by_key(|unit| unit.is_of_period());
    Ok(units)
}

/// What one row says: a unit may go with a heading's meaning.
fn says(record: &mut Record) -> Option<Vec<Says>> {
    if record.has(CODE) {
        record.forbid(&[IN_UNIT], "beside a code");
        record.text("column")?;
        let code = record.read(CODE, |cell| cell.key(CODE))?;
        return Some(vec![Says::Code(name::label(&code), record.text("means")?)]);
    }
    let mut says = Vec::new();
    if record.has("means") || !record.has(IN_UNIT) {
        let means = record.text("means")?;
        if !name::same(&means, IGNORE) || !record.has("sheet") {
            record.text("column")?;
        }
        says.push(Says::Heading(means));
    }
    if record.has(IN_UNIT) {
        record.text(if record.has("sheet") { "sheet" } else { "column" })?;
        says.push(Says::Units(record.read(IN_UNIT, units)?));
    }
    Some(says)
}

impl Mappings {
    pub fn read(sheet: &Sheet, problems: &mut Problems) -> Self {
        let mut all: Vec<Mapping> = Vec::new();
        sheet.list_unused(&["column", "means", "sheet", CODE, IN_UNIT], problems);
        let has_means = sheet.column(IN_UNIT).is_some() || sheet.required("means", problems).is_some();
        if sheet.required("column", problems).is_none() || !has_means {
            return Self(all);
        }
        for row in sheet.records() {
            let mut record = Record { sheet, row, problems };
            let [only, column] =
                ["sheet", "column"].map(|heading| record.has(heading).then(|| record.text(heading)).flatten());
            for says in says(&mut record).unwrap_or_default() {
                let mapping = Mapping {
                    sheet: only.clone(),
                    column: column.clone(),
                    says,
                    place: record.place("column"),
                    is_used: false.into(),
                    converted: RefCell::default(),
                };
                if all.iter().any(|other| other.subject() == mapping.subject()) {
                    let subject = column.as_ref().or(only.as_ref()).map_or("", String::as_str);
                    record.error(
                        "column",
                        format!("\"{subject}\" is given twice"),
                        "keep one of them; two units go in one cell",
                    );
                    continue;
                }
                all.push(mapping);
            }
        }
        Self(all)
    }

    /// Those about a column, by either of its names. Each then counts as used.
    fn about<'a>(&'a self, sheet: &str, words: &Vocabulary, names: [&str; 2]) -> impl Iterator<Item = &'a Mapping> {
        let is_named =
            move |it: &&Mapping| it.column.as_ref().is_some_and(|own| names.iter().any(|name| name::same(own, name)));
        self.0.iter().filter(move |it| it.reaches(sheet, words)).filter(is_named)
    }

    pub fn meaning(&self, sheet: &str, words: &Vocabulary, heading: &str) -> Option<&str> {
        let about = self.about(sheet, words, [heading; 2]);
        let meanings =
            about.filter_map(|it| if let Says::Heading(means) = &it.says { Some((it, means)) } else { None });
        Some(meanings.max_by_key(|found| found.0.rank(sheet))?.1)
    }

    /// Notes that a sheet has this column.
    pub fn found(&self, sheet: &str, words: &Vocabulary, heading: &Heading) {
        for mapping in self.about(sheet, words, [&heading.typed, &heading.text]) {
            let is_typed = mapping.column.as_ref().is_some_and(|column| name::same(column, &heading.typed));
            mapping.is_used.update(|was| was || is_typed || !matches!(mapping.says, Says::Heading(_)));
        }
    }

    /// Each code of a column, as a label, with its meaning. The first that matches holds.
    pub fn codes(&self, sheet: &str, words: &Vocabulary, heading: &Heading) -> Vec<(&str, &str)> {
        let mut about: Vec<_> = self.about(sheet, words, [&heading.typed, &heading.text]).collect();
        about.sort_by_key(|it| std::cmp::Reverse(it.rank(sheet)));
        about
            .iter()
            .filter_map(|it| if let Says::Code(code, means) = &it.says { Some((&**code, &**means)) } else { None })
            .collect()
    }

    pub fn units(&self, sheet: &str, words: &Vocabulary, heading: &Heading) -> &[ColumnUnit] {
        self.units_named(sheet, words, [&heading.typed, &heading.text])
    }

    fn units_named<'a>(&'a self, sheet: &str, words: &Vocabulary, names: [&str; 2]) -> &'a [ColumnUnit] {
        let about = self.about(sheet, words, names);
        let units = about.filter_map(|it| if let Says::Units(units) = &it.says { Some((it, units)) } else { None });
        units.max_by_key(|found| found.0.rank(sheet)).map_or(&[], |found| found.1)
    }

    /// The units that columns which a sheet lacks would be read in, if it were given them.
    pub fn units_of_others(&self, sheet: &Sheet, words: &Vocabulary) -> Vec<(String, Vec<ColumnUnit>)> {
        let (name, mut all) = (sheet.grid.name.label(), Vec::<(String, _)>::new());
        for column in self.0.iter().filter_map(|it| it.column.as_ref()) {
            let is_there = |heading: &Heading| name::same(&heading.text, column) || name::same(&heading.typed, column);
            if !sheet.headings.iter().any(is_there) && !all.iter().any(|known| name::same(&known.0, column)) {
                all.push((column.clone(), self.units_named(name, words, [column; 2].map(String::as_str)).to_vec()));
            }
        }
        all
    }

    /// Whether a heading is given another meaning by a row that names no sheet.
    pub fn is_renamed_everywhere(&self, sheet: &str, words: &Vocabulary, heading: &str) -> bool {
        let mut rows =
            self.about(sheet, words, [heading; 2]).filter(|it| matches!(it.says, Says::Heading(_))).peekable();
        rows.peek().is_some() && rows.all(|it| it.sheet.is_none())
    }

    /// The units that are given with no column, and where.
    pub fn units_of_sheet(&self, sheet: &str, words: &Vocabulary) -> Option<(&[ColumnUnit], &Place)> {
        self.0.iter().filter(|it| it.column.is_none() && it.reaches(sheet, words)).find_map(|it| {
            let Says::Units(units) = &it.says else { return None };
            it.is_used.set(true);
            Some((&units[..], &it.place))
        })
    }

    /// Notes that `units`, as `units` or `units_of_sheet` gave them, are applied to a sheet.
    pub fn applied(&self, units: &[ColumnUnit], sheet: &SheetName) {
        let is_it = |it: &&Mapping| matches!(&it.says, Says::Units(own) if std::ptr::eq(&own[..], units));
        for mapping in self.0.iter().filter(is_it).filter(|it| !it.converted.borrow().contains(sheet)) {
            mapping.converted.borrow_mut().push(sheet.clone());
        }
    }

    /// The columns that say which of a sheet's rows are in force.
    pub fn selecting(&self, sheet: &str, words: &Vocabulary, decides: impl Fn(&str) -> bool) -> Vec<&str> {
        let deciding = self
            .0
            .iter()
            .filter(|it| it.reaches(sheet, words) && matches!(&it.says, Says::Code(_, means) if decides(means)));
        deciding.filter_map(|it| it.column.as_deref()).collect()
    }

    pub fn has_fractions(&self) -> bool {
        self.0.iter().any(|it| matches!(&it.says, Says::Units(units) if units.iter().any(|unit| unit.is_fraction())))
    }

    /// Whether a whole sheet or file is to be ignored.
    pub fn ignores(&self, SheetName { file, sheet }: &SheetName) -> bool {
        let is_named = |own: &String| [sheet, file, stem(file)].iter().any(|name| name::same(own, name));
        let rows = self.0.iter().filter(|it| it.column.is_none() && matches!(it.says, Says::Heading(_)));
        rows.filter(|it| it.sheet.as_ref().is_some_and(is_named)).inspect(|it| it.is_used.set(true)).count() > 0
    }

    pub fn report_unused(&self, problems: &mut Problems) {
        for mapping in self.0.iter().filter(|mapping| mapping.sheet.is_some()) {
            if let [one, other, ..] = &mapping.converted.borrow()[..] {
                let [one, other] = [one, other].map(|sheet| Place::Sheet(sheet.clone().into()));
                let message = format!("this row names one sheet, but converts both {one} and {other}");
                let help = "if that is meant, clear its sheet, which stands for all the model points; if not, give the sheets names of their own";
                problems.warning(&mapping.place, message, help);
            }
        }
        for mapping in self.0.iter().filter(|mapping| !mapping.is_used.get()) {
            let in_prophet;
            let (message, help) = match (&mapping.column, &mapping.says) {
                (Some(column), _) if !name::same(our_name(column), column) => {
                    in_prophet = format!("Prophet's {column} goes by the name {} here", our_name(column));
                    (format!("no column is read as \"{column}\""), &*in_prophet)
                }
                (Some(column), Says::Heading(_)) => (
                    format!("no column is headed \"{column}\""),
                    "name its sheet unless that is the model points or a table",
                ),
                (Some(column), _) => {
                    (format!("no column is headed \"{column}\""), "name its sheet unless that is the model points")
                }
                (None, Says::Units(_)) => (
                    "no sheet of this name is read".into(),
                    "give the sheet's name, or a CSV file's without its extension",
                ),
                // A standing order to ignore a file does no harm in a period that has none.
                (None, _) => continue,
            };
            problems.warning(&mapping.place, message, format!("correct the row or remove it; {help}"));
        }
    }
}
