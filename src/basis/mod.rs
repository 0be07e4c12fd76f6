//! A valuation's inputs as plain data.

pub mod assets;
pub mod band;
pub mod choice;
pub mod curve;
pub mod date;
pub mod group;
pub mod guard;
pub mod ifrs;
pub mod inputs;
pub mod instruments;
pub mod limits;
pub mod look_up;
pub mod manifest;
pub mod memo;
pub mod model_points;
mod mortality;
pub mod name;
pub mod overrides;
pub mod parameter;
mod parameter_list;
pub mod path;
pub mod policy;
pub mod presentation;
pub mod previous;
pub mod problem;
pub mod scenario_table;
pub mod sensitivity;
pub mod table;
pub mod time;

use std::sync::Arc;

use curve::CurveQuotes;
use date::Date;
use inputs::{Input, Inputs, Value};
use model_points::{Cells, ModelPoints};
use policy::Policy;
use previous::Previous;
use problem::Place;
use table::Table;
use time::TimeStep;

pub use parameter_list::Parameter;

/// The newest layout of workbooks and results folders that this program reads.
pub const FORMAT_VERSION: u32 = 1;

/// Cheap to clone: a sensitivity is a copy with a few inputs changed.
#[derive(Clone, Debug)]
pub struct Basis {
    pub settings: Inputs,
    pub products: Vec<Product>,
    pub points: Arc<ModelPoints>,
    pub market: MarketData,
    pub assets: Option<assets::Assets>,
    pub presentation: Arc<presentation::Presentation>,
    pub ifrs: Option<ifrs::Ifrs>,
    /// Empty where there is no `Group` sheet.
    pub group: Vec<group::Member>,
    /// Capital for non-hedgeable risks in each future year, where the user gives it.
    pub risk_capital: Vec<f64>,
    /// Every policy is taken back to its point of sale, and what it has built up since is left out.
    pub is_at_issue: bool,
    pub previous: Option<Arc<Previous>>,
    /// The rows of `Actuals` for the cost of selling, which new business bears with or without a `previous`.
    pub acquisition_expenses: Vec<previous::Actual>,
    pub sensitivities: Vec<sensitivity::Sensitivity>,
}

/// What the sheets and files about the market hold.
#[derive(Clone, Debug, Default)]
pub struct MarketData {
    pub curve: Option<CurveQuotes>,
    pub point_of_sale_curve: Option<CurveQuotes>,
    pub scenario_tables: Vec<Arc<scenario_table::ScenarioTable>>,
    pub equity_volatility: Vec<VolatilityQuote>,
    pub property_volatility: Vec<VolatilityQuote>,
    pub instruments: Option<instruments::Instruments>,
}

#[derive(Clone, Debug)]
pub struct Product {
    pub name: String,
    pub place: Place,
    pub inputs: Inputs,
}

#[derive(Clone, Debug)]
pub struct VolatilityQuote {
    /// In years.
    pub term: f64,
    pub volatility: f64,
    pub place: Place,
}

impl Basis {
    pub fn valuation_date(&self) -> Option<Date> {
        self.settings.date(Parameter::ValuationDate)
    }

    /// Every table that a parameter leads to, each once.
    pub fn tables(&self) -> Vec<Arc<Table>> {
        let inputs = self.products.iter().flat_map(|product| Parameter::ALL.iter().map(|p| product.inputs.get(*p)));
        let in_products = inputs.flat_map(|input| input.typed.iter().chain(&input.replaced)).map(|given| &given.value);
        let in_columns = self.points.columns.iter().flat_map(|column| match &column.cells {
            Cells::Values(_, coded) => &coded.values[..],
            _ => &[],
        });
        let mut tables: Vec<Arc<Table>> = Vec::new();
        for value in in_products.chain(in_columns.flatten()) {
            let Value::Table(table) = value else { continue };
            for table in table.with_nested() {
                if !tables.iter().any(|seen| Arc::ptr_eq(seen, &table)) {
                    tables.push(table);
                }
            }
        }
        tables
    }

    /// Each model point, in order. All must have a known product, as they do once the inputs have been checked.
    pub fn policies(&self) -> impl Iterator<Item = Policy<'_>> + Clone {
        let place = |name: &Option<Value>| {
            self.products.iter().position(|product| matches!(name, Some(Value::Text(name)) if **name == *product.name))
        };
        let products: Arc<[_]> = self.points.products.values.iter().map(place).collect();
        self.points.products.codes.iter().enumerate().map(move |(point, code)| {
            let product = products[*code as usize].expect("a checked model point has a product");
            Policy { basis: self, product, point, findings: None, memo: None }
        })
    }

    /// A copy with only these model points, in this order.
    pub fn only(&self, points: &[usize]) -> Self {
        Self { points: Arc::new(self.points.only(points)), ..self.clone() }
    }

    /// These model points as new business, on this basis's assumptions and market.
    pub fn at_issue(&self, points: &[usize]) -> Self {
        Self { is_at_issue: true, ..self.standing_alone(points) }
    }

    /// These model points without what belongs to the company rather than to policies.
    pub fn standing_alone(&self, points: &[usize]) -> Self {
        let mut basis = Self { risk_capital: Vec::new(), previous: None, ..self.only(points) };
        (basis.assets, basis.ifrs, basis.group) = (None, None, Vec::new());
        for setting in Parameter::ALL.iter().filter(|setting| setting.belongs_to_company()) {
            *basis.settings.get_mut(*setting) = Input::default();
        }
        basis
    }

    /// A group with no business of its own.
    pub fn is_holding_company(&self) -> bool {
        self.products.is_empty()
    }

    /// Since the previous valuation, or a year where there is none.
    pub fn period_months(&self) -> usize {
        self.previous.as_ref().map_or(12, |previous| previous.months)
    }

    pub fn period_start(&self) -> Option<Date> {
        self.previous.as_ref().map(|previous| previous.date).or(self.valuation_date().map(|date| date.moved(-12)))
    }

    /// Whether the premiums due on the valuation date are in the assets and the accounts already.
    pub fn has_received_premiums(&self) -> bool {
        let premiums = self.settings.choice(Parameter::ValuationDatePremiums);
        premiums == Some(choice::PremiumsDue::Received) && !self.is_at_issue
    }

    /// For a basis that is only to be taken along one path.
    pub fn drop_scenarios(&mut self) {
        self.market.scenario_tables.clear();
        for scenarios in [Parameter::Scenarios, Parameter::RealWorldScenarios] {
            self.settings.type_in(scenarios, Value::Number(0.0));
        }
    }

    /// Empties a product parameter, in every product and in its column of the model points.
    pub fn clear(&mut self, parameter: Parameter) {
        self.products.iter_mut().for_each(|product| *product.inputs.get_mut(parameter) = Input::default());
        if self.points.column_of(parameter).is_some() {
            Arc::make_mut(&mut self.points).clear(parameter);
        }
    }

    /// What is left of 1 of profit.
    pub fn after_tax(&self) -> f64 {
        1.0 - self.settings.number(Parameter::TaxRate)
    }

    pub fn step(&self) -> TimeStep {
        self.settings.choice(Parameter::TimeStep).unwrap_or(TimeStep::Monthly)
    }
}
