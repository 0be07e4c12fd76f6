//! Files become grids of cells, and grids a basis, with every problem pointing at its cell.

mod actuals;
mod archive;
mod assets;
pub mod base_run;
mod cell;
mod content;
mod conventions;
mod curve;
mod date_text;
mod delimited;
mod disk;
mod doubts;
mod eiopa;
mod encoding;
mod entities;
mod equity_volatility;
mod figure;
pub mod filed;
mod files;
mod gaps;
mod grid;
mod group;
mod header;
mod html;
mod ifrs;
mod instruments;
mod limits;
mod logo;
mod look_ups;
mod mappings;
mod margins;
mod model_points;
mod notation;
mod notes;
mod ods;
mod originals;
mod outline;
mod overrides;
mod parameters;
mod parsed;
mod percentages;
mod point_columns;
mod presentation;
mod previous;
mod published;
mod record;
mod risks;
mod scenarios;
mod scenarios_long;
mod scenarios_wide;
mod sensitivities;
mod sheet;
mod spreadsheet_xml;
mod stand_ins;
mod table_keys;
mod tables;
mod totals;
mod translation;
mod unit;
mod value;
mod value_column;
mod vocabulary;
mod wide;
mod workbook;

use std::sync::Arc;

use crate::basis::inputs::Inputs;
use crate::basis::overrides::Override;
use crate::basis::presentation::Presentation;
use crate::basis::previous::Item;
use crate::basis::problem::{Place, Problems};
use crate::basis::{Basis, FORMAT_VERSION, MarketData, Parameter, Product};
pub use archive::{Archive, Archived};
pub use cell::Cell;
use conventions::Conventions;
pub use delimited::Dialect;
pub use disk::{Disk, Location};
pub use entities::members;
use files::Files;
pub use files::{is_workbook, list as data_files};
pub use grid::refuse_unworked;
use look_ups::LookUps;
pub use mappings::IN_UNIT;
pub use originals::{Original, Tidied, originals};
pub use outline::{Outline, Records, Row};
pub use overrides::product_named;
pub use parameters::parameter_named;
pub use percentages::text as percentage;
pub use published::{Field, Listing, Reference, outside_file, prophet_files, prophet_sheet};
pub use sheet::REMARKS;
use sheet::Sheet;
use tables::Tables;
pub use vocabulary::{MONTHS_IN_FORCE, is_model_points};

pub const SETTINGS: &str = "Settings";
pub const PRODUCTS: &str = "Products";
pub const MODEL_POINTS: &str = "Model points";
pub const COLUMNS: &str = "Columns";
pub const NOTES: &str = "Notes";
pub const CURVE: &str = "Curve";
pub const SWAPTIONS: &str = "Swaptions";
pub const FLOORS: &str = "Floors";
pub const EQUITY_VOLATILITY: &str = "Equity volatility";
pub const GROUP: &str = "Group";
pub const IFRS: &str = "IFRS";
pub const ACTUALS: &str = "Actuals";
pub const ASSETS: &str = "Assets";
pub const RISKS: &str = "Risks";
pub const SENSITIVITIES: &str = "Sensitivities";
pub const POINT_OF_SALE_CURVE: &str = "Point of sale curve";
pub const KNOWN_SHEETS: &[&str] = &[
    ACTUALS,
    COLUMNS,
    NOTES,
    ASSETS,
    GROUP,
    IFRS,
    SETTINGS,
    PRODUCTS,
    MODEL_POINTS,
    CURVE,
    SWAPTIONS,
    FLOORS,
    EQUITY_VOLATILITY,
    RISKS,
    SENSITIVITIES,
    POINT_OF_SALE_CURVE,
];

struct Reader<'a> {
    /// The valuation as a whole, for what is missing from it.
    home: Place,
    files: Files,
    conventions: Conventions,
    tables: Tables,
    look_ups: LookUps,
    problems: &'a mut Problems,
}

/// Reads as much as it can, so that one pass reports every problem. The basis is only fit to value if `problems`
/// has no errors.
pub fn read(path: impl Into<Location>, overrides: &[String], problems: &mut Problems) -> Option<Basis> {
    read_valuation(&path.into(), overrides, true, problems)
}

/// As `read`, but with no overrides, and without its previous valuation and what has happened since.
pub fn read_alone(path: &Location, problems: &mut Problems) -> Option<Basis> {
    read_valuation(path, &[], false, problems)
}

fn read_valuation(path: &Location, overrides: &[String], has_past: bool, problems: &mut Problems) -> Option<Basis> {
    let (mut reader, mut settings, has_settings) = Reader::open(path, problems)?;
    if reader.is_holding_company() {
        return has_settings.then(|| reader.holding_company(&settings, overrides));
    }
    let risk_capital = reader.risks(&mut settings);
    let products = reader.products(&settings);
    let mut points = reader.model_points(&settings, products.as_deref());
    let overrides = reader.overrides(overrides, products.as_deref());
    let market = reader.market(&settings.with(&overrides));
    let sensitivities = reader.sensitivities(products.as_deref());
    let assets = reader.assets(settings.with(&overrides).date(Parameter::ValuationDate));
    let presentation = Arc::new(reader.presentation(&settings.with(&overrides)));
    let (ifrs, group) = (reader.ifrs(), reader.group(&settings.with(&overrides)));
    if let Some(points) = &mut points {
        reader.check_blanks(points, products.as_deref().unwrap_or_default());
        reader.check_columns(points, products.as_deref().unwrap_or_default());
    }
    let has_previous = !settings.with(&overrides).text(Parameter::Previous).is_empty();
    let (previous, acquisition_expenses) = match &products {
        Some(products) if has_past && has_previous => {
            let previous = reader.previous(&settings.with(&overrides), products);
            let rows = previous.iter().flat_map(|previous| previous.rows(Item::AcquisitionExpenses)).cloned().collect();
            (previous.map(Arc::new), rows)
        }
        _ => (None, reader.acquisition_expenses(products.as_deref().unwrap_or_default(), has_past && !has_previous)),
    };
    reader.check_unread(products.as_deref().unwrap_or_default(), points.as_ref());
    reader.conventions.mappings.report_unused(reader.problems);
    let basis = Basis {
        settings,
        products: products?,
        presentation,
        points: Arc::new(points?),
        market,
        assets,
        ifrs,
        group,
        is_at_issue: false,
        previous,
        acquisition_expenses,
        risk_capital,
        sensitivities,
    };
    has_settings.then(|| basis.with(&overrides))
}

/// As `read`, for the settings and the market alone: the basis has no products and no model points.
pub fn read_market(path: impl Into<Location>, overrides: &[String], problems: &mut Problems) -> Option<Basis> {
    let (mut reader, settings, has_settings) = Reader::open(&path.into(), problems)?;
    let settings = settings.with(&reader.overrides(overrides, None));
    let market = reader.market(&settings);
    let presentation = Arc::new(reader.presentation(&settings));
    // Most unread sheets are the business's, but a misspelt one of quotes must not drop out of a fit.
    for name in reader.files.unread() {
        sheet::unused(
            "sheet",
            &name.sheet,
            [SWAPTIONS, FLOORS].into_iter(),
            &Place::Sheet(name.clone()),
            reader.problems,
        );
    }
    has_settings.then(|| without_business(settings, market, presentation))
}

fn without_business(settings: Inputs, market: MarketData, presentation: Arc<Presentation>) -> Basis {
    Basis {
        settings,
        products: Vec::new(),
        presentation,
        points: Arc::default(),
        market,
        assets: None,
        ifrs: None,
        group: Vec::new(),
        is_at_issue: false,
        previous: None,
        acquisition_expenses: Vec::new(),
        risk_capital: Vec::new(),
        sensitivities: Vec::new(),
    }
}

impl<'a> Reader<'a> {
    fn new(home: Place, files: Files, conventions: Conventions, problems: &'a mut Problems) -> Self {
        Self { home, files, conventions, tables: Tables::default(), look_ups: LookUps::default(), problems }
    }

    /// The reader, the settings, and whether their sheet could be read.
    fn open(path: &Location, problems: &'a mut Problems) -> Option<(Self, Inputs, bool)> {
        let mut files = Files::open(path, problems)?;
        let conventions = Conventions::read(&mut files, problems);
        let home = Place::file(path.path());
        let mut reader = Self::new(home.clone(), files, conventions, problems);
        let mut settings = Inputs::new(home);
        let has_settings = reader.settings(&mut settings).is_some();
        if let Some(version) = settings.optional(Parameter::FormatVersion).filter(|v| *v > f64::from(FORMAT_VERSION)) {
            // A newer layout's own settings would each be reported as unknown, and bury the real cause.
            *reader.problems = Problems::default();
            let message = format!("format_version is {version}, and this embedval reads up to {FORMAT_VERSION}");
            reader.problems.error(settings.place(Parameter::FormatVersion), message, "install a newer embedval");
            return None;
        }
        Some((reader, settings, has_settings))
    }

    fn overrides(&mut self, texts: &[String], products: Option<&[Product]>) -> Vec<Override> {
        texts.iter().filter_map(|text| self.read_override(text, &Place::Override(text.clone()), products)).collect()
    }

    /// `settings` have the overrides in them.
    fn market(&mut self, settings: &Inputs) -> MarketData {
        let [equity_volatility, property_volatility] = self.index_volatilities();
        MarketData {
            curve: self.curve(settings),
            point_of_sale_curve: self.point_of_sale_curve(settings),
            instruments: self.instruments(),
            scenario_tables: self.scenario_files(settings),
            equity_volatility,
            property_volatility,
        }
    }

    fn sheet(&mut self, name: &str) -> Option<Sheet> {
        Sheet::read(self.files.grid(name, self.problems)?, name, &self.conventions, self.problems)
    }

    fn required_sheet(&mut self, name: &str) -> Option<Sheet> {
        if !self.files.has(name) {
            let help = format!("add a sheet of that name to a workbook, or a file \"{name}.csv\" to the folder");
            self.problems.error(&self.home, format!("there is no \"{name}\" sheet"), help);
        }
        self.sheet(name)
    }
}
