//! `roll-forward`, and the analysis of movement from a valuation to the one that it writes.

mod files;
mod left_alone;
mod planted;
mod reserves;
mod unwinding;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::builder::Inputs;
use crate::program::{Row, embedval, rows};
use crate::tolerance::assert_within;

const COLUMNS: [&str; 4] = ["free_surplus", "required_capital", "vif", "mcev"];
/// The lines that are zero when all goes as expected.
const SURPRISES: [&str; 8] = [
    "opening_adjustments",
    "new_business_value",
    "experience_variances",
    "assumption_changes",
    "other_operating_variance",
    "economic_variances",
    "other_non_operating_variance",
    "closing_adjustments",
];

/// Each kind of product: its name, its terms, and what its model points share.
const KINDS: [(&str, &str, &str); 6] = [
    (
        "TERM",
        "benefit=term reserve_mortality=Reserving technical_rate=0.02 lapse=0.05",
        "sum_assured=20000 premium=450",
    ),
    (
        "ENDOWMENT",
        "benefit=endowment technical_rate=0.025 profit_share=0.8 lapse=0.04 premium_frequency=monthly",
        "sum_assured=10000 premium=170 profit_share_fund=120",
    ),
    ("ANNUITY", "benefit=immediate_annuity technical_rate=0.01 reserve_mortality=0.005", "sum_assured=1200"),
    (
        "LIFE",
        "family=account premium_load=0.06 policy_fee=40 cost_of_insurance=0.02 guaranteed_rate=0.02 \
         pricing_spread=0.005 crediting_lag_years=3 book_yield=0.035 surrender_charge=0.03 lapse=0.04",
        "sum_assured=10000 premium=900 account_value=1800",
    ),
    (
        "INDEXED",
        "family=account crediting=indexed premium_frequency=single pricing_spread=0.01 minimum_cash_value=0.875 \
         minimum_cash_value_rate=0.01 lapse=0.03 index_level=1040",
        "premium=10000 account_value=10500 guaranteed_cash_value=8900 index_cap=0.06 index_start_level=1000",
    ),
    (
        "LINKED",
        "family=account crediting=fund premium_frequency=single equity_share=0.6 fund_charge=0.02 lapse=0.06 \
         death_guarantee=benefit_base rollup=0.03 rider_fee=0.005",
        "premium=10000 account_value=11000 premiums_paid=10000 benefit_base=10600",
    ),
];

/// Mid-month, on a month's end, on the valuation date's anniversary, and just after it. The last matures in February.
const ISSUES: [(&str, u32); 5] =
    [("2023-05-17", 6), ("2023-09-30", 5), ("2022-12-31", 6), ("2024-01-01", 5), ("2022-02-15", 4)];

fn market(step: &str) -> Inputs {
    let by_age = |scale: f64| {
        (45..60).fold("age,rate".into(), |text: String, age| format!("{text}\n{age},{}", scale * f64::from(age - 30)))
    };
    Inputs::new()
        .settings(&format!("valuation_date=2025-12-31 time_step={step} net_assets=90000 equity_volatility=0.18"))
        .settings("mortality=Mortality expense_per_policy=30 expense_inflation=0.03 capital_per_reserve=0.04")
        .sheet("Curve", "term,spot\n1,0.025\n2,0.028\n5,0.032\n10,0.034")
        .sheet("Mortality", &by_age(0.0004))
        .sheet("Reserving", &by_age(0.0006))
}

fn with_kind(inputs: Inputs, (name, terms, policy): (&str, &str, &str)) -> Inputs {
    (1..).zip(ISSUES).fold(inputs.product(name, terms), |inputs, (number, (issued, term))| {
        inputs.point(
            &format!("{name}{number}"),
            name,
            &format!("count=10 issue_age=50 issue_date={issued} term={term} {policy}"),
        )
    })
}

/// Both families, valued stochastically, with tax, capital and a return above the curve.
fn company(step: &str) -> Inputs {
    let inputs = market(step)
        .settings("scenarios=16 mean_reversion=0.05 rate_volatility=0.01 tax_rate=0.2 investment_expense=0.001")
        .settings("earned_rate=0.045 equity_earned_rate=0.07 risk_discount_rate=0.08")
        .settings("overhead_expense=300 company_expense_years=4 company_expense_inflation=0.02 one_off_expense=500");
    KINDS.into_iter().fold(inputs, with_kind).product("ANNUITY", "expense_inflation=0.02")
}

/// Valuations side by side in a temporary folder, starting with `opening`.
struct Periods(TempDir);

impl Periods {
    fn of(inputs: &Inputs) -> Self {
        let periods = Self(TempDir::new().unwrap());
        fs::create_dir(periods.path("opening")).unwrap();
        inputs.write_to(&periods.path("opening"));
        periods
    }

    /// With `closing` a year on.
    #[track_caller]
    fn rolled(inputs: &Inputs) -> Self {
        let periods = Self::of(inputs);
        periods.roll("opening", "closing", &[]);
        periods
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn text(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    /// Gives what was printed.
    #[track_caller]
    fn roll(&self, from: &str, to: &str, options: &[&str]) -> String {
        let to = self.path(to);
        let outcome = embedval("roll-forward", self.path(from), &[&["--to", to.to_str().unwrap()], options].concat());
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        outcome.stdout
    }

    /// Leaves the results beside the inputs, where they count as published.
    #[track_caller]
    fn run(&self, valuation: &str, options: &[&str]) -> Results {
        let path = self.path(valuation);
        let outcome = embedval("run", &path, options);
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        Results(if path.is_dir() { &path } else { path.parent().unwrap() }.join("results"))
    }

    /// The cell of a CSV file in the row that starts with `key`.
    #[track_caller]
    fn cell(&self, file: &str, key: &str, heading: &str) -> String {
        let table = table(&self.path(file));
        let column = table[0].iter().position(|known| known == heading).unwrap();
        table.iter().find(|row| row[0] == key).unwrap_or_else(|| panic!("{file} has no {key}"))[column].clone()
    }

    fn edit(&self, file: &str, change: impl FnOnce(&mut Vec<Vec<String>>)) {
        let mut table = table(&self.path(file));
        change(&mut table);
        let mut writer = csv::Writer::from_path(self.path(file)).unwrap();
        table.iter().for_each(|row| writer.write_record(row).unwrap());
    }

    /// Sets cells, given as `heading=value` pairs, in the row that starts with `key`. Adds any row or column needed.
    fn set(&self, file: &str, key: &str, pairs: &str) {
        self.edit(file, |table| {
            let row = table.iter().position(|row| row[0] == key).unwrap_or(table.len());
            table.resize(table.len().max(row + 1), vec![key.into()]);
            for (heading, value) in pairs.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
                let column = table[0].iter().position(|known| known == heading).unwrap_or(table[0].len());
                let width = table[0].len().max(column + 1);
                table.iter_mut().for_each(|row| row.resize(width, String::new()));
                (table[0][column], table[row][column]) = (heading.into(), value.into());
            }
        });
    }
}

fn table(file: &Path) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_path(file).unwrap();
    reader.records().map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

struct Results(PathBuf);

impl Results {
    fn rows(&self, file: &str) -> Vec<Row> {
        rows(&self.0.join(file))
    }

    fn figure(&self, scope: &str, measure: &str) -> f64 {
        let is_it = |row: &Row| [&row["run"], &row["scope"], &row["measure"]] == ["base", scope, measure];
        self.rows("results.csv").into_iter().find(is_it).unwrap().number("value")
    }

    fn line(&self, line: &str, column: &str) -> f64 {
        self.rows("movement.csv").iter().find(|row| &row["line"] == line).unwrap().number(column)
    }

    #[track_caller]
    fn assert_amount(&self, what: &str, actual: f64, expected: f64) {
        assert_within(what, actual, expected, 1e-9 * self.line("opening_mcev", "mcev").abs());
    }

    /// Nothing is unexplained, no cause has any surprise but on these lines, and the last line is the valuation.
    #[track_caller]
    fn assert_surprises_only_in(&self, lines: &[&str], case: &str) {
        for row in self.rows("movement-detail.csv") {
            let is_quiet = SURPRISES.contains(&&row["line"]) && !lines.contains(&&row["line"]);
            // Products pass their free surplus to the company in closing adjustments, which cancel in the total.
            if is_quiet && &row["line"] != "closing_adjustments" || &row["cause"] == "Unexplained" {
                COLUMNS.iter().for_each(|column| {
                    self.assert_amount(&format!("{case}: {column} of {row:?}"), row.number(column), 0.0)
                });
            }
        }
        for column in COLUMNS {
            for line in SURPRISES.iter().filter(|line| !lines.contains(line)) {
                self.assert_amount(&format!("{case}: {column} of {line}"), self.line(line, column), 0.0);
            }
            let closing = self.line("closing_mcev", column);
            self.assert_amount(&format!("{case}: closing {column}"), closing, self.figure("total", column));
        }
    }
}
