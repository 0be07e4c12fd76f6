//! What is known about each setting and product parameter: its type, range, default and meaning.

use super::Parameter;
use super::choice::Choice;
use super::inputs::Value;
use super::name;
use super::problem::Fault;

#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub name: &'static str,
    /// The heading that it stands under in the reference, the templates and the report.
    pub topic: &'static str,
    pub level: Level,
    pub kind: Kind,
    pub blank: Blank,
    pub help: &'static str,
    /// For a column of the model points, the version that added it, or empty for the first. An earlier version let users
    /// have their own columns under names like it, so those are no error.
    pub since: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// One value for the whole valuation.
    Setting,
    /// Fixed for a policy's life: a table for it cannot be keyed by time.
    Fixed,
    /// May change with age, policy year or calendar year.
    Varying,
    /// A size that differs from policy to policy. Policies that differ in nothing else share their rates.
    Size,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Text,
    Date,
    Choice(&'static [&'static [&'static str]]),
    Number(Unit, f64, f64),
    /// A term of the yield curve, such as `5Y`, or this word.
    TermOr(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Whole,
    Years,
    /// Shown as a percentage.
    Rate,
    /// A rate of decrement, capped at 1 when it is scaled.
    Probability,
    Plain,
    Money,
}

/// What an empty cell means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blank {
    Required,
    Is(f64),
    /// The first of the choices.
    First,
    /// No value; the text says what happens then.
    Means(&'static str),
}

impl Kind {
    pub const fn of<C: Choice>() -> Self {
        Self::Choice(C::WORDS)
    }
}

impl Parameter {
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    pub fn named(typed: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|parameter| name::same(parameter.name(), typed))
    }

    /// For a name that the program wrote itself, where `named` would take near spellings too.
    pub fn spelt(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|parameter| parameter.name() == name)
    }

    pub fn names() -> impl Iterator<Item = &'static str> + Clone {
        Self::ALL.iter().map(|parameter| parameter.name())
    }

    pub fn is_setting(self) -> bool {
        self.spec().level == Level::Setting
    }

    pub fn is_number(self) -> bool {
        matches!(self.spec().kind, Kind::Number(..))
    }

    pub fn is_money(self) -> bool {
        matches!(self.spec().kind, Kind::Number(Unit::Money, ..))
    }

    /// A setting that no policy's projection reads, and that new business does not bear.
    pub fn belongs_to_company(self) -> bool {
        self == Self::NetAssets || self.spec().topic == "Company"
    }

    pub fn default(self) -> Option<Value> {
        match self.spec().blank {
            Blank::Is(number) => Some(Value::Number(number)),
            Blank::First => Some(Value::Choice(0)),
            Blank::Required | Blank::Means(_) => None,
        }
    }

    /// The number if it lies in the parameter's range. A whole number loses a spreadsheet's rounding error.
    pub fn admit(self, number: f64) -> Result<f64, Fault> {
        let Spec { name, kind: Kind::Number(unit, least, most), .. } = *self.spec() else { return Ok(number) };
        let is_whole = (number - number.round()).abs() < 1e-9;
        if unit == Unit::Whole && !is_whole {
            return Err(Fault::new(format!("{name} is {number}"), "type a whole number"));
        }
        let number = if is_whole && matches!(unit, Unit::Whole | Unit::Years) { number.round() } else { number };
        if (least..=most).contains(&number) {
            return Ok(number);
        }
        let is_rate = matches!(unit, Unit::Rate | Unit::Probability);
        let help = if is_rate && (least..=most).contains(&(number / 100.0)) {
            format!("if {number}% is meant, type {number}% or {}", tidy(number / 100.0))
        } else {
            format!("type a value {}", self.range())
        };
        Err(Fault::new(format!("{name} is {}, but it must be {}", tidy(number), self.range()), help))
    }

    /// As in "from 0% to 100%".
    pub fn range(self) -> String {
        match self.spec().kind {
            Kind::Number(_, least, most) => format!("from {} to {}", self.show_number(least), self.show_number(most)),
            _ => String::new(),
        }
    }

    pub fn show_number(self, number: f64) -> String {
        match self.spec().kind {
            Kind::Number(Unit::Rate | Unit::Probability, ..) => format!("{}%", tidy(number * 100.0)),
            Kind::TermOr(_) if number.fract() == 0.0 => format!("{number}Y"),
            Kind::TermOr(_) => format!("{}M", tidy(number * 12.0)),
            _ => tidy(number),
        }
    }

    /// The value as a user would type it.
    pub fn show(self, value: &Value) -> String {
        match (value, self.spec().kind) {
            (Value::Number(number), _) => self.show_number(*number),
            (Value::Choice(index), Kind::Choice(words)) => words[*index][0].into(),
            (Value::Choice(_), Kind::TermOr(word)) => word.into(),
            (Value::Text(text), _) => text.to_string(),
            (Value::Date(date), _) => date.to_string(),
            (Value::Table(table), _) => table.name.clone(),
            (Value::Choice(_) | Value::Invalid, _) => String::new(),
        }
    }
}

/// The number without the noise of binary fractions: 7, not 7.000000000000001.
pub fn tidy(number: f64) -> String {
    let rounded = format!("{number:.11e}").parse::<f64>().unwrap_or(number) + 0.0;
    let is_unwieldy = rounded != 0.0 && !(1e-9..1e13).contains(&rounded.abs());
    if is_unwieldy { format!("{rounded:e}") } else { rounded.to_string() }
}

/// The number to the 15 digits that Excel shows and compares: 99,999.999999999985 is 100,000.
pub fn to_excel_digits(number: f64) -> f64 {
    if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) }
}

/// Whether the number is a hair from a round one, which Excel shows in its place.
pub fn is_blurred(number: f64) -> bool {
    let shown = to_excel_digits(number);
    shown != number && tidy(number).parse() == Ok(shown)
}
