//! Each way of giving the curve reaches the values and the report, and each mistake in it is reported.

use std::fs;

use embedval::Valuation;
use rust_xlsxwriter::Workbook;
use tempfile::TempDir;

use crate::builder::Inputs;
use crate::program::{embedval, repository, run};
use crate::tolerance::assert_close;

const NELSON_SIEGEL: &str = "curve_method=nelson_siegel nelson_siegel_level=4% nelson_siegel_slope=-2% \
                             nelson_siegel_curvature=1% nelson_siegel_decay=5";
const SMITH_WILSON: &str = "curve_method=smith_wilson ultimate_forward_rate=3.3%";

/// A certain payment of 1 in ten years.
fn bond(settings: &str) -> Inputs {
    let inputs = Inputs::one_policy().product("P", "benefit=pure_endowment mortality=0");
    inputs.point("1", "P", "sum_assured=1").settings(settings)
}

fn without_sheet(inputs: Inputs) -> TempDir {
    let folder = inputs.write();
    fs::remove_file(folder.path().join("Curve.csv")).unwrap();
    folder
}

/// The ten-year discount factor, from a valuation that has no warnings.
#[track_caller]
fn discount(folder: &TempDir, overrides: &[&str]) -> f64 {
    let valuation = Valuation::open(folder, overrides).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(valuation.warnings(), [""; 0]);
    valuation.run().unwrap().total("pv_claims_deterministic").unwrap()
}

/// Some line of the errors, or else of the warnings, has all the `parts`.
#[track_caller]
fn assert_says(folder: &TempDir, overrides: &[&str], parts: &[&str]) {
    let said = Valuation::open(folder, overrides).map_or_else(|error| error.to_string(), |v| v.warnings().join("\n"));
    assert!(said.lines().any(|line| parts.iter().all(|part| line.contains(part))), "no {parts:?} in:\n{said}");
}

/// EIOPA's layout for 31 December 2024, with flat curves: the euro's at 2% and sterling's at 4%, and the euro's 0.2%
/// higher with the adjustment. `changes` are rows, columns and texts for the sheet without it.
fn add_workbook(folder: &TempDir, path: &str, changes: &[(u32, u16, &str)]) {
    let mut workbook = Workbook::new();
    for name in ["Main_Menu", "Shocks"] {
        workbook.add_worksheet().set_name(name).unwrap().write(0, 0, "workings").unwrap();
    }
    for (name, euro, changes) in [("RFR_spot_no_VA", 0.02, changes), ("RFR_spot_with_VA", 0.022, &[])] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_column(3, 1, ["Coupon_freq", "LLP", "Convergence", "UFR", "alpha", "CRA", "VA"]).unwrap();
        sheet.write_column(10, 1, 1..=150).unwrap();
        for (column, country, code, rate) in [(2, "Euro", "EUR", euro), (3, "United Kingdom", "UK", 0.04)] {
            sheet.write_column(1, column, [country, &format!("{code}_31_12_2024_SWP_LLP_5")]).unwrap();
            sheet.write_column(3, column, [1.0, 5.0, 55.0, 3.3, 0.1, 10.0]).unwrap();
            sheet.write_column(10, column, [rate; 150]).unwrap();
        }
        sheet.write(9, 2, 20).unwrap().write(9, 3, "n/a").unwrap();
        for &(row, column, text) in changes {
            sheet.write(row, column, text).unwrap();
        }
    }
    let path = folder.path().join(path);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    workbook.save(path).unwrap();
}

/// The same valuation so many years on.
fn rolled(folder: &TempDir, years: u32) -> TempDir {
    let (next, months) = (TempDir::new().unwrap(), (12 * years).to_string());
    let outcome = embedval("roll-forward", folder, &["--to", next.path().to_str().unwrap(), "--months", &months]);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    next
}

fn edit_settings(folder: &TempDir, old: &str, new: &str) {
    let (file, text) =
        (folder.path().join("Settings.csv"), fs::read_to_string(folder.path().join("Settings.csv")).unwrap());
    assert!(text.contains(old), "{text}");
    fs::write(file, text.replace(old, new)).unwrap();
}

#[test]
fn a_formula_keeps_its_settings_and_is_rolled_exactly_until_they_change() {
    let log_growth =
        |level: f64, t: f64| level * t - 0.01 * 5.0 * (1.0 - (-t / 5.0).exp()) - 0.01 * t * (-t / 5.0).exp();
    let opening = without_sheet(bond(NELSON_SIEGEL).settings("valuation_date_premiums=to_come"));
    let next = rolled(&opening, 1);
    let later = rolled(&next, 2);
    assert_close("rolled twice", discount(&later, &[]), (log_growth(0.04, 3.0) - log_growth(0.04, 10.0)).exp());
    edit_settings(&later, "nelson_siegel_level,4%", "nelson_siegel_level,5%");
    assert_close("new market", discount(&later, &[]), (-log_growth(0.05, 7.0)).exp());
}

#[test]
fn eiopas_workbook_stays_the_source_until_a_new_one_is_named() {
    for (setting, path) in [("curve_file=market/rfr.xlsx", "market/rfr.xlsx"), ("", "rfr.xlsx")] {
        let opening =
            without_sheet(bond("currency=EUR curve_shift=1% valuation_date_premiums=to_come").settings(setting));
        add_workbook(&opening, path, &[(10, 2, "0.01")]);
        let next = rolled(&opening, 1);
        assert_close("rolled", discount(&next, &[]), 1.02 / 1.03_f64.powi(10));
        add_workbook(&next, path, &[(2, 2, "EUR_31_12_2025_SWP")]);
        assert_close("new market", discount(&next, &[]), 1.02_f64.powi(-9));
    }
}

#[test]
fn a_rolled_curve_is_doubted_beside_a_newer_workbook_or_at_another_date() {
    let opening = without_sheet(bond("currency=EUR curve_file=market/rfr.xlsx valuation_date_premiums=to_come"));
    add_workbook(&opening, "market/rfr.xlsx", &[]);
    let next = rolled(&opening, 1);
    assert_eq!(embedval("check", &next, &["--strict"]).status, Some(0));
    assert_says(&next, &["valuation_date=2027-01-01"], &["warning", "rolled on by 12 months"]);
    add_workbook(&next, "new.xlsx", &[(2, 2, "EUR_31_12_2025_SWP")]);
    assert_says(&next, &[], &["warning", "curve_file still names an earlier period's"]);
}

#[test]
fn par_quotes_stay_as_they_are_when_they_are_rolled() {
    let quotes = "term,par\n1,2%\n2,3%\n";
    let opening = bond("valuation_date_premiums=to_come").sheet("Curve", quotes).write();
    let next = rolled(&opening, 1);
    assert_eq!(fs::read_to_string(next.path().join("Curve.csv")).unwrap().trim(), quotes.trim());
    // The second year's forward rate goes on.
    assert_close("rolled", discount(&next, &[]), ((1.0 - 0.03 / 1.02) / 1.03 * 1.02_f64).powi(9));
}

#[test]
fn smith_wilsons_rows_are_needed_only_by_that_method_which_eiopa_drops_in_2027() {
    let folder = without_sheet(bond("currency=EUR valuation_date=2027-01-31").point("1", "P", "issue_date=2027-01-31"));
    add_workbook(&folder, "rfr.xlsx", &[(2, 2, "EUR_31_01_2027_SWP"), (4, 1, "FSP"), (7, 1, "LLFR")]);
    assert_close("as published", discount(&folder, &[]), 1.02_f64.powi(-10));
    assert_says(&folder, &["curve_method=smith_wilson"], &["error", "a row labelled LLP"]);
    let own = ["curve_method=smith_wilson", "last_liquid_point=20", "convergence_speed=0.1"];
    assert_says(&folder, &own, &["warning", "replaces Smith-Wilson from 30 January 2027"]);
}

#[test]
fn nelson_siegel_parameters_need_no_curve_sheet() {
    let rate = 0.04 + (-0.02 + 0.01) * (1.0 - (-2f64).exp()) / 2.0 - 0.01 * (-2f64).exp();
    let folder = without_sheet(bond(NELSON_SIEGEL));
    assert_close("discount", discount(&folder, &[]), (-10.0 * rate).exp());
    assert_close("shifted", discount(&folder, &["curve_shift=1%"]), (rate.exp() + 0.01).powi(-10));
}

#[test]
fn every_method_keeps_a_flat_negative_curve_flat() {
    for quote in ["spot", "forward", "par"] {
        let sheet = format!("term,{quote}\n6M,-0.5%\n18M,-0.5%\n3,-0.5%\n7,-0.5%");
        for settings in ["", "curve_method=nelson_siegel", "curve_method=smith_wilson ultimate_forward_rate=-0.5%"] {
            let folder = bond(settings).sheet("Curve", &sheet).write();
            assert_close(&format!("{quote} {settings}"), discount(&folder, &[]), 0.995f64.powi(-10));
        }
    }
}

#[test]
fn smith_wilson_leaves_out_quotes_after_the_last_liquid_point() {
    let folder = bond(SMITH_WILSON).sheet("Curve", "term,par\n2,3.3%\n5,3.3%\n10,6%").write();
    assert_close("discount", discount(&folder, &["last_liquid_point=5"]), 1.033f64.powi(-10));
}

#[test]
fn the_report_shows_the_method_and_what_was_solved() {
    let folder = bond(SMITH_WILSON).sheet("Curve", "term,spot\n1,1%\n20,2%").write();
    let report = fs::read_to_string(run(&folder, &["--base-only"]).path("report.html")).unwrap();
    for text in ["Smith-Wilson", "Ultimate forward rate", "Last liquid point", "Convergence speed", "Convergence point"]
    {
        assert!(report.contains(text), "{text}");
    }
}

#[test]
fn mistakes_in_the_curve_settings_are_reported() {
    let with = |method, more| bond(method).settings(more);
    let fitted = |rows| bond("curve_method=nelson_siegel").sheet("Curve", &format!("term,spot\n{rows}"));
    let steep = |more| with(SMITH_WILSON, more).sheet("Curve", "term,forward\n9,3%\n10,30%");
    let cases = [
        (with(NELSON_SIEGEL, "nelson_siegel_slope="), "error", "B4", "needs nelson_siegel_slope"),
        (with(NELSON_SIEGEL, "nelson_siegel_decay=0"), "error", "B8", "nelson_siegel_decay is 0"),
        (with(NELSON_SIEGEL, "nelson_siegel_slope=90%"), "error", "B4", "forward rate outside"),
        (bond(NELSON_SIEGEL), "warning", "Curve.csv", "these rates are not used"),
        (fitted("1,2%\n2,3%\n3,4%"), "error", "B4", "at least 4 quotes"),
        (fitted("1,2%\n2,2%\n3,2%\n4,3%\n5,2%\n6,2%\n7,2%"), "warning", "B5", "fit is poor"),
        (fitted("1,1%\n5,1.4%\n10,1.9%\n20,2.9%\n30,3.9%"), "warning", "B4", "on its bound of 10.00"),
        (bond("curve_method=smith_wilson"), "error", "B4", "needs ultimate_forward_rate"),
        (with(SMITH_WILSON, "ultimate_forward_rate=3.3"), "error", "B5", "ultimate_forward_rate is 3.3"),
        (with(SMITH_WILSON, "last_liquid_point=0.5"), "error", "B6", "0 quotes"),
        (with(SMITH_WILSON, "last_liquid_point=20"), "warning", "B6", "end at 1"),
        (with(SMITH_WILSON, "convergence_point=1"), "error", "B6", "after the last liquid point"),
        (with(SMITH_WILSON, "convergence_point=2"), "error", "B6", "no speed up to 1"),
        (with(SMITH_WILSON, "convergence_point=60 convergence_speed=0.1"), "warning", "B6", "is not used"),
        (steep("convergence_speed=0.05"), "error", "B4", "positive discount factors"),
        (bond("ultimate_forward_rate=3%"), "warning", "B4", "curve_method is log_linear"),
        (with(SMITH_WILSON, "nelson_siegel_decay=2"), "warning", "B6", "curve_method is smith_wilson"),
        (bond("volatility_adjustment=yes"), "warning", "B4", "is not used"),
        (bond("curve_file=absent.xlsx"), "error", "B4", "cannot be opened"),
        (bond("curve_file=Products.csv"), "error", "B4", "RFR_spot_no_VA"),
    ];
    for (inputs, severity, place, message) in cases {
        assert_says(&inputs.write(), &[], &[severity, place, message]);
    }
    assert_says(&bond(SMITH_WILSON).write(), &["convergence_speed*=0"], &["error", "convergence_speed"]);
}

#[test]
fn eiopas_workbook_is_read_by_currency_or_country() {
    let folder = without_sheet(bond("currency=EUR curve_file=market/rates.xlsx"));
    add_workbook(&folder, "market/rates.xlsx", &[]);
    let cases =
        [("currency=EUR", 1.02), ("volatility_adjustment=yes", 1.022), ("currency=GBP", 1.04), ("curve_name=GB", 1.04)];
    for (change, growth) in cases {
        assert_close(change, discount(&folder, &[change]), f64::powi(growth, -10));
    }
}

#[test]
fn smith_wilson_takes_the_workbooks_parameters_unless_they_are_set() {
    let folder = without_sheet(bond("currency=EUR curve_file=rates.xlsx curve_method=smith_wilson"));
    add_workbook(&folder, "rates.xlsx", &[]);
    let typed = bond(SMITH_WILSON).settings("convergence_speed=0.1");
    let typed = typed.sheet("Curve", "term,spot\n1,2%\n2,2%\n3,2%\n4,2%\n5,2%").write();
    assert_close("as published", discount(&folder, &[]), discount(&typed, &[]));
    for change in ["ultimate_forward_rate+=-1.3%", "convergence_speed=0.3", "last_liquid_point=3"] {
        assert_close(change, discount(&folder, &[change]), discount(&typed, &[change]));
    }
    assert_close("flat", discount(&folder, &["ultimate_forward_rate=2%"]), 1.02f64.powi(-10));
}

#[test]
fn a_workbook_in_the_folder_is_found_and_its_workings_hide_no_table() {
    let folder =
        without_sheet(bond("currency=EUR").product("P", "lapse=Shocks").sheet("Shocks", "policy_year,rate\n1,0"));
    add_workbook(&folder, "one.xlsx", &[]);
    assert_close("found", discount(&folder, &[]), 1.02f64.powi(-10));
    add_workbook(&folder, "two.xlsx", &[]);
    assert_says(&folder, &[], &["error", "one.xlsx, two.xlsx"]);
    assert_close("named", discount(&folder, &["curve_file=two.xlsx"]), 1.02f64.powi(-10));
}

#[test]
fn mistakes_with_eiopas_workbook_are_reported() {
    let folder = bond("curve_file=rates.xlsx").write();
    add_workbook(&folder, "rates.xlsx", &[]);
    assert_says(&folder, &[], &["error", "which of EIOPA's curves"]);
    assert_says(&folder, &["currency=USD"], &["error", "no curve for \"USD\""]);
    assert_says(&folder, &["currency=EUR"], &["warning", "Curve.csv", "curve_file is given"]);
    assert_says(&folder, &["currency=EUR", "valuation_date=2025-01-02"], &["warning", "C3", "is for 2024-12-31"]);
    assert_says(&folder, &["currency=GBP", "volatility_adjustment=yes"], &["warning", "D10", "no volatility"]);
    for (row, column, text, cell) in [(6, 2, "330", "C7"), (20, 1, "12", "B21"), (99, 2, " ", "C100")] {
        add_workbook(&folder, "rates.xlsx", &[(row, column, text)]);
        assert_says(
            &folder,
            &["currency=EUR", "curve_method=smith_wilson"],
            &["error: rates.xlsx, sheet \"RFR_spot_no_VA\"", cell],
        );
    }
    add_workbook(&folder, "rates.xlsx", &[(2, 2, "EU_SWP")]);
    assert_says(&folder, &["currency=EUR"], &["warning", "C3", "gives this curve's date"]);
    add_workbook(&folder, "RFR_20230531.xlsx", &[(2, 2, "EU_SWP")]);
    assert_says(&folder, &["currency=EUR", "curve_file=RFR_20230531.xlsx"], &["warning", "is for 2023-05-31"]);
}

#[test]
#[ignore = "needs EIOPA's workbooks"]
fn the_published_workbook_can_lie_in_the_valuations_folder() {
    for (year, rate) in [(2022, 0.03092), (2025, 0.02863)] {
        let (file, date) = (format!("EIOPA_RFR_{year}1231_Term_Structures.xlsx"), format!("{year}-12-31"));
        let inputs =
            bond(&format!("currency=EUR valuation_date={date}")).point("1", "P", &format!("issue_date={date}"));
        let folder = without_sheet(inputs);
        fs::copy(repository("../shared/files/curves").join(&file), folder.path().join(&file)).unwrap();
        assert_close("found", discount(&folder, &[]), f64::powi(1.0 + rate, -10));
        assert_close("named", discount(&folder, &[&format!("curve_file={file}")]), f64::powi(1.0 + rate, -10));
    }
}
