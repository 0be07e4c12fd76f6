//! What the `Columns` sheet says of codes, units and the rows in force.

use super::*;
use crate::tolerance::assert_close;

const COLUMNS: &str = "column,means,sheet,for_code,in_unit
status,in_force,,A,
status,ignore,,*,
gender,M,,1,
gender,F,,2,
SA,sum_assured,,,lakh
premium,,,,as_typed
months,term,,,months
Lives,count,,,thousands
,,Deaths,,per_mille";

fn coded() -> Inputs {
    let text = "Amounts in lakh\npolicy_id,product,gender,issue_age,issue_date,months,SA,premium,Lives,status
007,P,1,40,2020-03-01,120,1,9500.5,0.001,A\n9,P,7,none,,,,,,Lapsed\n8,Q,2,41,2022-07-15,120,0.0125,120,0.001,a";
    let deaths = "sex,age,1000qx\nM,40,2\nM,41,0.3%\nF,40,1\nF,41,1.5";
    points(text).sheet("Deaths", deaths).sheet("Columns", COLUMNS)
}

#[test]
fn codes_units_and_the_rows_in_force_are_said_once() {
    assert_clean(&coded(), &["1 row is left out, where status is lapsed", "\"SA\" is converted from lakh", "1 as M"]);
    assert_warns(coded().write().path(), &[]);
}

#[test]
fn a_status_that_is_not_listed_is_an_error() {
    assert_refused(&coded().sheet("Columns", &COLUMNS.replace('*', "D")), POINTS, "J4", "Lapsed", "in_force or ignore");
    assert_refused(&coded().sheet("Columns", &COLUMNS.replace("lakh", "lack")), "Columns", "E6", "lack", "lakh");
}

#[test]
fn a_monthly_rate_is_compounded() {
    let monthly = clean().product("P", "lapse=L").sheet("L", "policy_year,monthly rate\n1,1%");
    let monthly = monthly.sheet("Columns", "column,in_unit,sheet\nmonthly rate,monthly_probability,L");
    assert_warns(monthly.write().path(), &[]);
    let yearly = clean().product("P", &format!("lapse={}", 1.0 - 0.99_f64.powi(12)));
    assert_close("mcev", monthly.value().total("mcev"), yearly.value().total("mcev"));
}

#[test]
fn rolling_and_converting_keep_the_users_codes_units_and_rows() {
    let mcev = |inputs: Inputs, command: &str, to: &str| {
        let (from, out) = (inputs.write(), tempfile::tempdir().unwrap());
        let to = out.path().join(to);
        let outcome = embedval(command, &from, &["--to", to.to_str().unwrap()]);
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        (figures(&to)[0].unwrap(), fs::read_to_string(to.join("Model points.csv")).unwrap_or_default())
    };
    let (rolled, text) = mcev(coded(), "roll-forward", "next");
    assert_close("rolled", rolled, mcev(clean(), "roll-forward", "next").0);
    assert!(text.contains("007,P,1,40,2020-03-01,120,1,9500.5,0.0009") && text.contains("Lapsed"), "{text}");
    assert_close("converted", mcev(coded(), "convert", "all.xlsx").0, clean().value().total("mcev"));
}

#[test]
fn a_code_matches_with_leading_zeros_and_a_blank_may_be_given_a_meaning() {
    let monthly = with_column("premium_frequency", "monthly", "quarterly");
    let coded = with_column("premium_frequency", "01", "");
    let coded = coded
        .sheet("Columns", "column,means,for_code\npremium_frequency,monthly,1\npremium_frequency,quarterly,(blank)");
    assert_read_as(coded.write().path(), &monthly, &[]);
}

#[test]
fn two_units_mean_the_same_in_either_order() {
    let with = |units: &str| {
        let lapses = clean().product("P", "lapse=L").sheet("L", "policy_year,rate\n1,10");
        lapses.sheet("Columns", &format!("column,sheet,in_unit\n,L,{units}")).value().total("mcev")
    };
    let yearly = clean().product("P", &format!("lapse={}", 1.0 - 0.99_f64.powi(12))).value().total("mcev");
    ["per_mille monthly_probability", "monthly_probability per_mille"]
        .iter()
        .for_each(|units| assert_close(units, with(units), yearly));
}

#[test]
fn what_the_columns_sheet_does_not_reach_is_doubted() {
    let banded = coded().product("Q", "lapse=L").sheet("L", "SA,rate\n0,0.05\n1.5,0.1");
    assert_warns(banded.write().path(), &["this key is read as it stands"]);
    let second = coded().sheet("Model points 2", &format!("{HEADINGS}\n{}", SECOND.replacen('8', "10", 1)));
    assert_warns(second.write().path(), &["no column \"status\" to say which rows"]);
    let twelve_times = clean().sheet("Columns", "column,in_unit\npremium,monthly_amount");
    assert_refused(&twelve_times, POINTS, "H1", "not a yearly figure", "one instalment");
}

#[test]
fn a_rolled_count_is_never_written_under_a_heading_that_is_ignored() {
    let folder = with_column("count", "3", "4").sheet("Columns", "column,means\ncount,ignore").write();
    let outcome = embedval("roll-forward", &folder, &["--to", folder.path().join("next").to_str().unwrap()]);
    assert_reports(&outcome, "Model points.csv: ", "needs a new column count", "another heading");
}

#[test]
fn rates_in_per_cent_survive_a_workbook() {
    let folder =
        clean().sheet("Curve", "term,spot\n1,4").sheet("Columns", "column,sheet,in_unit\nspot,Curve,percent").write();
    let out = tempfile::tempdir().unwrap();
    let book = out.path().join("all.xlsx");
    assert_eq!(embedval("convert", &folder, &["--to", book.to_str().unwrap()]).status, Some(0));
    assert_eq!(figures(&book), figures(clean().write().path()));
}

#[test]
fn a_unit_over_a_range_or_a_prophet_table_is_doubted_until_it_is_given() {
    for (reference, file, text) in [
        ("t.csv#A3:B3#policy_year=A", "t.csv", "Lapses\nyear,Rate (%)\n1,0.5\n"),
        ("t.csv#A3:B3#policy_year=A", "t.csv", "Lapses in percent\nyear,rate\n1,0.5\n"),
        ("t.csv#A2:B2#policy_year=A", "t.csv", "year,rate\n1,0.5\n\nAll are in percent\n"),
        ("t.fac", "t.fac", "Lapses in percent\n!2,POL_YEAR,RATE\n*,1,0.5\n"),
    ] {
        let with = |inputs: Inputs| {
            let folder = inputs.product("P", &format!("lapse=tables/{reference}")).write();
            fs::create_dir(folder.path().join("tables")).unwrap();
            fs::write(folder.path().join("tables").join(file), text).unwrap();
            folder
        };
        assert_warns(with(clean()).path(), &["speaks of a unit"]);
        let given = with(clean().sheet("Columns", "column,in_unit,sheet\n,percent,t"));
        assert_warns(given.path(), &[]);
        assert_read_as(given.path(), &clean().product("P", "lapse=0.005"), &[]);
    }
    let prophet = format!("DESCRIPTION,Amounts in thousands\n!,{HEADINGS}\n*,{FIRST}\n*,{SECOND}\n");
    assert_warns(points(&prophet).write().path(), &["speaks of a unit"]);
}

#[test]
fn a_title_that_is_in_doubt_is_still_so_in_each_copy() {
    let (titled, out) =
        (points(&format!("Amounts in thousands\n{HEADINGS}\n{FIRST}\n{SECOND}")).write(), tempfile::tempdir().unwrap());
    let mut from = titled.path().to_path_buf();
    for (command, to) in [("convert", "folder"), ("convert", "all.xlsx")] {
        let to = out.path().join(to);
        assert_eq!(embedval(command, &from, &["--to", to.to_str().unwrap()]).status, Some(0));
        assert_warns(&to, &["\"Note: Amounts in thousands\" speaks of a unit"]);
        from = to;
    }
    let next = out.path().join("next");
    assert_eq!(embedval("roll-forward", &titled, &["--to", next.to_str().unwrap()]).status, Some(0));
    assert!(embedval("check", &next, &[]).stderr.contains("\"Note: Amounts in thousands\" speaks of a unit"));
}

#[test]
fn monthly_rates_in_full_precision_are_converted() {
    let rows: String =
        (1..40).map(|term| format!("{term},{}\n", (1.02 + f64::from(term) / 997.0).powf(1.0 / 12.0) - 1.0)).collect();
    let inputs = clean().sheet("Curve", &format!("term,spot\n{rows}"));
    let (from, out) = (
        inputs.sheet("Columns", "column,in_unit,sheet\nspot,monthly_interest,Curve").write(),
        tempfile::tempdir().unwrap(),
    );
    let outcome = embedval("convert", &from, &["--to", out.path().join("copy").to_str().unwrap()]);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
}

#[test]
fn a_unit_that_is_given_answers_only_its_own_doubt() {
    let titled = |title: &str, rows: &str| {
        points(&format!("{title}\n{HEADINGS}\n{FIRST}\n{SECOND}"))
            .sheet("Columns", &format!("column,in_unit\n{rows}"))
            .write()
    };
    assert_warns(titled("Amounts in lakh", "sum_assured,lakh").path(), &["speaks of a unit"]);
    assert_warns(titled("Amounts in lakh", "term,as_typed").path(), &["speaks of a unit"]);
    assert_warns(titled("Amounts in crore", "sum_assured,lakh\npremium,lakh").path(), &["another unit than lakh"]);
    assert_warns(titled("Sums in lakh", "sum_assured,lakh\npremium,as_typed").path(), &[]);
    let lapses = |table: &str, unit: &str| {
        clean()
            .product("P", "lapse=L")
            .sheet("L", table)
            .sheet("Columns", &format!("column,in_unit,sheet\n,{unit},L"))
            .write()
    };
    for table in ["policy_year,Monthly rate (%)\n1,0.5", "Monthly lapses (%)\npolicy_year,rate\n1,0.5"] {
        assert_warns(lapses(table, "percent").path(), &["monthly or other period"]);
        assert_warns(lapses(table, "per_mille monthly_probability").path(), &["another unit than per_mille"]);
        assert_warns(lapses(table, "percent monthly_probability").path(), &[]);
    }
    for title in ["Lapse rates (%)", "Annual lapse rates for monthly premiums"] {
        let table = format!("{title}\npolicy_year,rate\n1,5%");
        assert_warns(clean().product("P", "lapse=L").sheet("L", &table).write().path(), &[]);
    }
}

#[test]
fn a_row_that_names_one_sheet_and_converts_two_is_doubted() {
    let two = points(&format!("{HEADINGS}\n{FIRST}")).sheet("Model points 2", &format!("{HEADINGS}\n{SECOND}"));
    let with =
        |sheet: &str| two.clone().sheet("Columns", &format!("column,in_unit,sheet\nsum_assured,lakh,{sheet}")).write();
    assert_warns(with("Model points").path(), &["converts both"]);
    ["", "Model points 2"].iter().for_each(|sheet| assert_warns(with(sheet).path(), &[]));
}

#[test]
fn converting_a_prophet_file_keeps_its_doubt_and_its_rows_of_the_columns_sheet() {
    let converted = |inputs: Inputs| {
        let (from, to) = (inputs.write(), tempfile::tempdir().unwrap());
        fs::write(from.path().join("TERM.rpt"), format!("!,{HEADINGS}\n*,{SECOND}\nSums in thousands\n")).unwrap();
        let outcome = embedval("convert", &from, &["--to", to.path().to_str().unwrap()]);
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        to
    };
    let first = points(&format!("{HEADINGS}\n{FIRST}"));
    assert_warns(converted(first.clone()).path(), &["Note: Sums in thousands"]);
    let given = converted(
        first.sheet("Columns", "column,in_unit,sheet\nsum_assured,thousands,TERM.rpt\npremium,as_typed,TERM"),
    );
    assert_warns(given.path(), &[]);
    assert_read_as(given.path(), &points(&format!("{HEADINGS}\n{FIRST}\n{}", SECOND.replace("1250", "1250000"))), &[]);
    assert_read_as(converted(clean().sheet("Columns", "column,means,sheet\n,ignore,TERM.rpt")).path(), &clean(), &[]);
}

#[test]
fn a_column_that_rolling_adds_is_written_in_the_unit_that_it_will_be_read_in() {
    let rolled = |count: &str, columns: &str| {
        let inputs = points(&format!("{HEADINGS},count\n{FIRST},{count}"))
            .sheet("Model points 2", &format!("{HEADINGS}\n{SECOND}"));
        let (from, next) = (inputs.sheet("Columns", columns).write(), tempfile::tempdir().unwrap());
        assert_eq!(embedval("roll-forward", &from, &["--to", next.path().to_str().unwrap()]).status, Some(0));
        figures(next.path())[0].unwrap()
    };
    let plain = rolled("2000", "column,means");
    for sheet in ["", "Model points.csv"] {
        assert_close(sheet, rolled("2", &format!("column,in_unit,sheet\ncount,thousands,{sheet}")), plain);
    }
}

#[test]
fn a_row_for_the_policies_ages_is_doubted_where_it_reaches_a_table() {
    let aged = points(&format!("{}\n{FIRST}\n{SECOND}", HEADINGS.replace("issue_age", "Age")));
    let said = embedval("check", aged.clone().sheet("Columns", "column,means\nage,issue_age").write(), &[]).stderr;
    assert!(said.contains("is read as issue_age in this table too"), "{said}");
    assert_warns(aged.sheet("Columns", "column,means,sheet\nage,issue_age,Model points").write().path(), &[]);
}
