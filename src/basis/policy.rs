//! The parameters as one model point sees them: its own columns, then its product, then the defaults.
//!
//! Reading never fails. A fault is noted and the value reads as zero, so that the code which builds a projection
//! is also the code which checks its inputs.

use std::cell::RefCell;

use super::band::Band;
use super::choice::Choice;
use super::date::Date;
use super::inputs::Value;
use super::look_up::Aspect;
use super::memo::{Changes, Memo};
use super::model_points::Cells;
use super::name;
use super::parameter::{Blank, Kind, Unit, to_excel_digits};
use super::problem::{Place, Problem, Problems, Severity};
use super::table::{Found, Key, KeyValue, Miss, Narrowed, Numbers, Table};
use super::{Basis, Parameter, Product};
use crate::real::{Real, Row};

/// The moment in a policy's life that a rate is wanted for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct When {
    pub age: usize,
    pub policy_year: usize,
    pub calendar_year: usize,
}

/// What reading has found out. Kept only while a valuation is being checked.
#[derive(Debug, Default)]
pub struct Findings {
    pub problems: Problems,
    /// For each product, by parameter, whether it was read.
    pub used: Vec<Vec<bool>>,
    /// The cells whose look-up missed, so that each is reported once and not for every year.
    missed: Vec<Place>,
}

const ADD_ROWS: &str = "correct the policy, or add the rows to the table";
const OF_ITS_KIND: &str = "of the same kind as the table's";

/// Whether it is a look-up that found no row. Several of those are more likely one fault of the table's.
pub fn is_miss(problem: &Problem) -> bool {
    [ADD_ROWS, OF_ITS_KIND].iter().any(|help| problem.help.contains(help))
}

#[derive(Clone, Copy)]
pub struct Policy<'a> {
    pub basis: &'a Basis,
    /// An index into the basis's products.
    pub product: usize,
    pub point: usize,
    pub findings: Option<&'a RefCell<Findings>>,
    /// For this point and these findings alone. It changes nothing but the speed.
    pub memo: Option<&'a Memo>,
}

impl Policy<'_> {
    pub fn product(&self) -> &Product {
        &self.basis.products[self.product]
    }

    pub fn id(&self) -> &str {
        &self.basis.points.ids[self.point]
    }

    fn in_column(&self, parameter: Parameter) -> Option<Value> {
        let points = &self.basis.points;
        points.columns[points.column_of(parameter)?].get(self.point)
    }

    /// As the sheets have it, whatever the overrides.
    fn typed(&self, parameter: Parameter) -> Option<Value> {
        self.in_column(parameter).or_else(|| Some(self.product().inputs.get(parameter).typed.as_ref()?.value.clone()))
    }

    /// Before any look-up or adjustment.
    pub fn value(&self, parameter: Parameter) -> Option<Value> {
        let value = self.value_or_derived(parameter);
        if let (None, Some(adjustment)) = (&value, &self.product().inputs.get(parameter).adjustment) {
            let severity = if adjustment.amount == 0.0 { Severity::Warning } else { Severity::Error };
            let (name, product) = (parameter.name(), &self.product().name);
            let message = format!("{name} is blank for product \"{product}\", so there is nothing to change");
            self.note(|found| found.problems.add(severity, &adjustment.place, message, "give it a value first"));
        }
        value
    }

    /// For a parameter that is worked out when it is blank, and then passed to [`Self::adjusted`].
    pub fn value_or_derived(&self, parameter: Parameter) -> Option<Value> {
        match self.memo {
            Some(memo) => memo.of(parameter).value.get_or_init(|| self.read(parameter)).clone(),
            None => self.read(parameter),
        }
    }

    fn read(&self, parameter: Parameter) -> Option<Value> {
        self.note(|findings| {
            if findings.used.is_empty() {
                findings.used = vec![vec![false; Parameter::ALL.len()]; self.basis.products.len()];
            }
            findings.used[self.product][parameter as usize] = true;
        });
        let replaced = self.product().inputs.get(parameter).replaced.as_ref().map(|given| given.value.clone());
        replaced.or_else(|| self.typed(parameter)).or_else(|| parameter.default())
    }

    /// True unless the parameter is blank or a plain zero.
    pub fn has(&self, parameter: Parameter) -> bool {
        match self.value(parameter) {
            Some(Value::Number(number)) => self.product().inputs.get(parameter).adjust(number) != 0.0,
            other => other.is_some(),
        }
    }

    /// Where the product's column or the model point gives the parameter a value other than zero or its default. A
    /// default in the settings, or an override, need not suit every product.
    pub fn typed_at(&self, parameter: Parameter) -> Option<Place> {
        let is_telling = |value: &Value| *value != Value::Number(0.0) && Some(value) != parameter.default().as_ref();
        let points = &self.basis.points;
        if self.in_column(parameter).is_some_and(|value| is_telling(&value)) {
            return Some(points.place(self.point, points.column_of(parameter)));
        }
        let given = self.product().inputs.get(parameter).typed.as_ref().filter(|given| is_telling(&given.value))?;
        (given.place != *self.basis.settings.place(parameter)).then(|| given.place.clone())
    }

    pub fn error_at(&self, place: &Place, message: String, help: String) {
        self.note(|findings| findings.problems.error(place, message, help));
    }

    /// Whether the model point or an override gives the value, rather than the product.
    pub fn is_own(&self, parameter: Parameter) -> bool {
        self.in_column(parameter).is_some() || self.product().inputs.get(parameter).replaced.is_some()
    }

    /// Where the value comes from, or `None` for a default.
    pub fn source(&self, parameter: Parameter) -> Option<Place> {
        let (points, input) = (&self.basis.points, self.product().inputs.get(parameter));
        if input.replaced.is_none() && self.in_column(parameter).is_some() {
            return Some(points.place(self.point, points.column_of(parameter)));
        }
        input.given().map(|given| given.place.clone())
    }

    /// Where the value comes from, or where the missing one belongs.
    pub fn place(&self, parameter: Parameter) -> Place {
        let points = &self.basis.points;
        let column = points.column_of(parameter).map(|column| points.place(self.point, Some(column)));
        self.source(parameter).or(column).unwrap_or_else(|| self.product().place.clone())
    }

    pub(super) fn note(&self, write: impl FnOnce(&mut Findings)) {
        if let Some(findings) = self.findings {
            write(&mut findings.borrow_mut());
        }
    }

    pub fn error(&self, parameter: Parameter, message: impl Into<String>, help: impl Into<String>) {
        self.note(|findings| findings.problems.error(&self.place(parameter), message, help));
    }

    pub fn warning(&self, parameter: Parameter, message: impl Into<String>, help: impl Into<String>) {
        self.note(|findings| findings.problems.warning(&self.place(parameter), message, help));
    }

    pub fn product_warning(&self, message: String, help: &str) {
        self.note(|findings| findings.problems.warning(&self.product().place, message, help));
    }

    /// The value, with an error where there is none.
    pub fn required(&self, parameter: Parameter) -> Option<Value> {
        let value = self.value(parameter);
        if value.is_none() {
            let (name, product) = (parameter.name(), &self.product().name);
            let help = format!("give {name} in the Products sheet or the model points. {}", parameter.spec().help);
            self.error(parameter, format!("{name} is missing for product \"{product}\""), help);
        }
        value
    }

    pub fn choice<C: Choice>(&self, parameter: Parameter) -> Option<C> {
        self.value(parameter)?.choice()
    }

    pub fn date(&self, parameter: Parameter) -> Option<Date> {
        self.value(parameter)?.date()
    }

    /// A parameter that does not change with time, or `None` if it is blank or at fault.
    pub fn optional(&self, parameter: Parameter) -> Option<f64> {
        let value = self.value(parameter)?;
        (value != Value::Invalid).then(|| self.resolve(parameter, Some(value), Row::Once, When::default()))
    }

    /// A parameter that does not change with time.
    pub fn fixed<R: Real>(&self, parameter: Parameter) -> R {
        self.at(parameter, Row::Once, When::default())
    }

    /// The same for an amount, which every run reads for every model point.
    #[inline(always)]
    pub fn size<R: Real>(&self, parameter: Parameter) -> R {
        let own = self.basis.points.columns.iter().find_map(|column| match &column.cells {
            Cells::Sizes(own, sizes) if *own == parameter => Some(sizes[self.point]),
            _ => None,
        });
        let input = self.product().inputs.get(parameter);
        let is_plain = self.findings.is_none() && input.replaced.is_none();
        match (own, parameter.spec().blank) {
            (Some(size), _) if is_plain && !size.is_nan() => self.number(parameter, size),
            (_, Blank::Is(size)) if is_plain && input.typed.is_none() => self.number(parameter, size),
            _ => self.fixed(parameter),
        }
    }

    /// How often anything that has been read so far can change.
    pub fn changes(&self) -> Changes {
        self.memo.map_or(Changes::OnNewYears, |memo| memo.changes.get())
    }

    /// For a rate that depends on time other than through a table's keys.
    pub fn note_changes(&self, changes: Changes) {
        self.memo.inspect(|memo| memo.changes.set(memo.changes.get().max(changes)));
    }

    /// What `look_up` gives, and how often that can change.
    pub fn watch<T>(&self, look_up: impl FnOnce() -> T) -> (T, Changes) {
        let before = self.memo.map_or(Changes::Never, |memo| memo.changes.replace(Changes::Never));
        let found = (look_up(), self.changes());
        self.note_changes(before);
        found
    }

    pub fn at<R: Real>(&self, parameter: Parameter, row: Row, when: When) -> R {
        let value = self.again(parameter, row, when);
        self.checked(
            parameter,
            value.unwrap_or_else(|| self.resolve(parameter, self.required(parameter), row, when)),
            when,
        )
    }

    #[inline]
    fn checked<R: Real>(&self, parameter: Parameter, value: R, when: When) -> R {
        if self.findings.is_some() && is_mortality(parameter) {
            self.check_mortality(parameter, value.first(), when);
        }
        value
    }

    /// `None` unless the parameter has been read before, and is a number or a table that has rows for this policy.
    #[inline]
    fn again<R: Real>(&self, parameter: Parameter, row: Row, when: When) -> Option<R> {
        let (reading, key) = (self.memo?.of(parameter), |key: &Key, numeric| self.key(key, numeric, when));
        match reading.value.get()?.as_ref()? {
            Value::Number(number) => Some(self.number(parameter, *number)),
            Value::Table(table) => {
                let rows: &Narrowed = reading.rows.get_or_init(|| table.narrowed(&key)).as_ref()?;
                Some(self.entry(parameter, rows.look_up(&key), row, when))
            }
            _ => None,
        }
    }

    /// Zero, and no input of the audit workbook, where the parameter is blank or zero.
    pub fn if_given<R: Real>(&self, parameter: Parameter, row: Row, when: When) -> R {
        if self.has(parameter) { self.at(parameter, row, when) } else { R::zero() }
    }

    /// `value` times a factor, which is no input of the audit workbook while it is 1.
    pub fn scaled<R: Real>(&self, value: R, factor: Parameter) -> R {
        if self.fixed::<f64>(factor) == 1.0 { value } else { value * self.fixed::<R>(factor) }
    }

    /// `parameter`, or where it is blank `stand_in` as typed: no override of the one may move the other.
    pub fn at_or<R: Real>(&self, parameter: Parameter, stand_in: Parameter, row: Row, when: When) -> R {
        if let Some(value) = self.again(parameter, row, when) {
            return self.checked(parameter, value, when);
        }
        let value =
            self.value_or_derived(parameter).or_else(|| self.typed(stand_in)).or_else(|| self.required(stand_in));
        self.checked(parameter, self.resolve(parameter, value, row, when), when)
    }

    /// The parameter at each moneyness that its table has, in rising order. A plain number is one point.
    pub fn by_moneyness<R: Real>(&self, parameter: Parameter, when: When) -> Vec<(f64, R)> {
        let Some(Value::Table(table)) = self.value(parameter) else { return vec![(0.0, self.fixed(parameter))] };
        let points = table.by_moneyness(&|key, numeric| self.key(key, numeric, when));
        let points = points.inspect_err(|miss| self.report(miss)).unwrap_or_default();
        let entry = |found: Found| self.adjusted(parameter, found.entry::<R>());
        points.into_iter().map(|(moneyness, found)| (moneyness, entry(found))).collect()
    }

    fn resolve<R: Real>(&self, parameter: Parameter, value: Option<Value>, row: Row, when: When) -> R {
        match value {
            Some(Value::Number(number)) => self.number(parameter, number),
            Some(Value::Table(table)) => {
                self.entry(parameter, table.look_up(&|key, numeric| self.key(key, numeric, when)), row, when)
            }
            _ => R::zero(),
        }
    }

    #[inline]
    fn number<R: Real>(&self, parameter: Parameter, number: f64) -> R {
        Row::Once.input(parameter.name(), self.adjusted::<f64>(parameter, number))
    }

    fn entry<R: Real>(&self, parameter: Parameter, found: Result<Found, Miss>, row: Row, when: When) -> R {
        let Ok(found) = found.inspect_err(|miss| self.report(miss)) else { return R::zero() };
        if found.past_end && found.value < 1.0 && is_mortality(parameter) {
            self.warn_past_end(found.table);
        }
        let entry = self.searched::<R>(parameter, &found, row, when);
        row.named(parameter.name(), self.adjusted(parameter, entry))
    }

    /// The value after any `*=` and `+=` overrides.
    #[inline]
    pub fn adjusted<R: Real>(&self, parameter: Parameter, value: R) -> R {
        let input = self.product().inputs.get(parameter);
        let Some(adjustment) = &input.adjustment else { return value };
        let is_capped = matches!(parameter.spec().kind, Kind::Number(Unit::Probability, ..));
        let number = input.adjust(value.first());
        let number = if is_capped { number.min(1.0) } else { number };
        if self.findings.is_some() && parameter.admit(number).is_err() {
            let message = format!("this takes {} out of its range, {}", parameter.name(), parameter.range());
            self.note(|findings| findings.problems.error(&adjustment.place, message, "use a smaller change"));
            return value;
        }
        let [times, plus] = self.adjustment::<R>(parameter);
        let value = value * times + plus;
        if is_capped { value.at_most(1.0) } else { value }
    }

    /// The factor and the amount of those overrides.
    pub(super) fn adjustment<R: Real>(&self, parameter: Parameter) -> [R; 2] {
        let given = self.product().inputs.get(parameter).adjustment.as_ref();
        let (factor, amount) = given.map_or((1.0, 0.0), |given| (given.factor, given.amount));
        [Aspect::Times.input(parameter, factor, 1.0), Aspect::Plus.input(parameter, amount, 0.0)]
    }

    pub(super) fn key(&self, key: &Key, numeric: bool, when: When) -> Option<KeyValue> {
        let number = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.is_finite());
        let text = |text: &str| match numeric {
            // A policy may name its band as the table does.
            true => number(text).or_else(|| Some(Band::read(text, number)?.start)).map(KeyValue::Number),
            false => Some(KeyValue::Text(name::label(text).into())),
        };
        if key.is_time() {
            self.note_changes(if matches!(key, Key::CalendarYear) {
                Changes::OnNewYears
            } else {
                Changes::OnAnniversaries
            });
        }
        match key {
            Key::Age => Some(KeyValue::Number(when.age as f64)),
            Key::PolicyYear => Some(KeyValue::Number(when.policy_year as f64)),
            Key::CalendarYear => Some(KeyValue::Number(when.calendar_year as f64)),
            Key::Moneyness => None,
            Key::Product => text(&self.product().name),
            Key::PolicyId => text(self.id()),
            Key::Parameter(parameter) => match self.value(*parameter)? {
                Value::Number(number) => {
                    Some(KeyValue::Number(to_excel_digits(self.product().inputs.get(*parameter).adjust(number))))
                }
                other => text(&parameter.show(&other)),
            },
            Key::Column(folded) => {
                let points = &self.basis.points;
                match points.columns[points.column_named(folded)?].get(self.point)? {
                    Value::Text(label) => text(&label),
                    _ => None,
                }
            }
        }
    }

    fn warn_past_end(&self, table: &Table) {
        self.note(|findings| {
            findings.problems.warning(
                &Place::Sheet(table.sheet.clone()),
                format!("policies outlive the mortality table \"{}\", whose last rate is below 1", table.name),
                "the last rate is used for the ages beyond; extend the table, or end it with a rate of 1",
            );
        });
    }

    fn report(&self, miss: &Miss) {
        let Miss { table, column, wanted, row } = miss;
        let (heading, name, points) = (&column.heading, &table.name, &self.basis.points);
        let own_column = match &column.key {
            Key::Parameter(parameter) => points.column_of(*parameter),
            Key::Column(folded) => points.column_named(folded),
            _ => None,
        };
        let own_value = own_column.and_then(|column| points.columns[column].get(self.point));
        // Both have been reported already.
        if own_value == Some(Value::Invalid) || own_column.is_none() && matches!(column.key, Key::Column(_)) {
            return;
        }
        if let (Some(code @ KeyValue::Number(_)), Numbers::Codes) = (wanted, column.numbers) {
            let message = format!("some policies have {heading} {code}, and the table has no row for that code");
            let help = "use the same codes in both, or say what they mean in a Columns sheet; a code is no band";
            return self.error_at(&column.place, message, help.into());
        }
        let place = points.place(self.point, own_column.or(points.column_of(Parameter::IssueAge)));
        self.note(|findings| {
            if findings.missed.iter().rev().take(8).any(|missed| *missed == place) {
                return;
            }
            findings.missed.push(place.clone());
            let (id, at) = (self.id(), table.place(*row));
            let (message, help) = match wanted {
                Some(wanted) => (
                    format!("policy {id} needs {heading} {wanted}, which the table \"{name}\" does not cover"),
                    format!("{ADD_ROWS} ({at})"),
                ),
                None => (
                    format!("policy {id} has no {heading} that the table \"{name}\" can look up"),
                    format!("give it a {heading} {OF_ITS_KIND} ({at})"),
                ),
            };
            findings.problems.error(&place, message, help);
        });
    }
}

pub fn is_mortality(parameter: Parameter) -> bool {
    matches!(
        parameter,
        Parameter::Mortality
            | Parameter::ReserveMortality
            | Parameter::CostOfInsurance
            | Parameter::GuaranteedCostOfInsurance
            | Parameter::ShadowCostOfInsurance
            | Parameter::ReinsuranceRate
    )
}
