//! Files as people keep them give the figures of the clean file, or a message that names the cell and the cause.

mod columns;
mod extracts;
mod garbled;
mod keys;
mod kinds;
mod misreads;
mod rolled;
mod tables;
mod unused;
mod workbooks;

use std::fs;
use std::path::Path;

use embedval::Valuation;

use crate::bad_input::{assert_reports, cell};
use crate::builder::Inputs;
use crate::program::embedval;

const POINTS: &str = "Model points";
const HEADINGS: &str = "policy_id,product,sex,issue_age,issue_date,term,sum_assured,premium";
const FIRST: &str = "007,P,M,40,2020-03-01,10,100000,9500.5";
const SECOND: &str = "8,Q,F,41,2022-07-15,10,1250,120";

/// Two policies whose every cell makes a difference.
fn clean() -> Inputs {
    let product = "benefit=endowment mortality=Deaths technical_rate=0.025 lapse=0.05";
    (Inputs::new().settings("time_step=quarterly net_assets=-1500").product("P", product).product("Q", product))
        .product("Q", "commission=0.03")
        .sheet("Deaths", "sex,age,rate\nM,40,0.002\nM,41,0.003\nF,40,0.001\nF,41,0.0015")
        .sheet(POINTS, &format!("{HEADINGS}\n{FIRST}\n{SECOND}"))
}

fn points(text: &str) -> Inputs {
    clean().sheet(POINTS, text)
}

#[track_caller]
fn figures(valuation: &Path) -> Vec<Option<f64>> {
    let results =
        Valuation::open(valuation, &[]).and_then(Valuation::run_base).unwrap_or_else(|error| panic!("{error}"));
    let figures = vec![results.total("mcev"), results.model_point("007", "pvfp"), results.model_point("8", "pvfp")];
    assert!(!figures.contains(&None), "{figures:?}");
    figures
}

/// The folder has the figures of `like`, and `check` says each of these things.
#[track_caller]
fn assert_read_as(folder: &Path, like: &Inputs, said: &[&str]) {
    assert_eq!(figures(folder), figures(like.write().path()), "{said:?}");
    let outcome = embedval("check", folder, &[]);
    for words in said {
        let told = if words.starts_with("warning") { &outcome.stderr } else { &outcome.stdout };
        assert!(told.contains(words), "no {words} in:\n{}{}", outcome.stdout, outcome.stderr);
    }
}

#[track_caller]
fn assert_clean(inputs: &Inputs, said: &[&str]) {
    assert_read_as(inputs.write().path(), &clean(), said);
}

#[track_caller]
fn assert_refused(inputs: &Inputs, sheet: &str, address: &str, message: &str, hint: &str) {
    assert_reports(&embedval("check", inputs.write(), &[]), &cell(sheet, address), message, hint);
}

/// `check` passes, with one warning for each of these besides those that the clean valuation has.
#[track_caller]
fn assert_warns(folder: &Path, said: &[&str]) {
    let outcome = embedval("check", folder, &[]);
    let is_usual = |line: &str| line.contains("policies outlive") || line.contains("has no reserve_mortality");
    let warnings: Vec<_> =
        outcome.stderr.lines().filter(|line| line.starts_with("warning") && !is_usual(line)).collect();
    let is_said = |words: &&str| warnings.iter().any(|line| line.contains(words));
    assert!(
        outcome.status == Some(0) && warnings.len() == said.len() && said.iter().all(is_said),
        "{said:?}: {}",
        outcome.stderr
    );
}

/// The clean policies with one more column.
fn with_column(heading: &str, first: &str, second: &str) -> Inputs {
    points(&format!("{HEADINGS},{heading}\n{FIRST},{first}\n{SECOND},{second}"))
}

#[test]
fn a_clean_valuation_needs_nothing_inferred() {
    assert!(embedval("check", clean().write(), &[]).stdout.starts_with("Ready to run"));
}

#[test]
fn titles_totals_and_footnotes_are_left_out_and_listed() {
    let text = format!(
        ",In force at the year end\n,Product,all\n\n,{HEADINGS}\n,{FIRST}\n\n,{HEADINGS}\n,{SECOND}\n\
         ,Total,,,,,,101250,9620.5\n\n,Checked by the finance team"
    );
    assert_clean(
        &points(&text),
        &["start in row 4", "B7: this row repeats", "B9: this row holds totals", "B11: \"Checked"],
    );
    assert_clean(&points(&format!("{HEADINGS}\n{FIRST}\n{SECOND}\n,,,,,,101250,")), &["G4: this row holds totals"]);
    assert_clean(&points(&format!("{HEADINGS}\n{FIRST}\n{SECOND}\nTotal,,,,,,999,")), &["warning: Model points.csv"]);
    let curve = "Yield curve\nTerm,years\n\nMaturity,Spot rate,Comment\n1,400bp\nSource: the bank, at the close";
    assert_clean(&clean().sheet("Curve", curve), &["start in row 4", "\"Maturity\" is read as term"]);
    let thousands = format!("Amounts in thousands\n{HEADINGS}\n{FIRST}\n{SECOND}");
    assert_clean(&points(&thousands), &["warning: Model points.csv, sheet \"Model points\", cell A1"]);
}

#[test]
fn a_record_is_never_dropped_as_a_title_a_total_or_a_footnote() {
    let named_total = points(&format!("{HEADINGS}\n{FIRST}\n{}", SECOND.replacen('8', "Total", 1)));
    assert_eq!(named_total.value().total("mcev"), clean().value().total("mcev"));
    let ifrs = |rows: &str| clean().sheet("IFRS", &format!("item,amount\nIFRS net assets,90\nGoodwill,-5\n{rows}"));
    let said = |rows| embedval("check", ifrs(rows).write(), &[]).stdout;
    assert!(
        !said("Total deferred costs,-7").contains("totals")
            && said("Total equity,85").contains("A4: this row holds totals")
    );
    for (text, address, message, hint) in [
        (format!("{FIRST}\n{HEADINGS}\n{SECOND}"), "A1", "looks like a record", "below"),
        (format!("{HEADINGS}\n{FIRST}\n,,,,,,1250,"), "A3", "policy_id is empty", "fill"),
        (format!("{HEADINGS}\n{FIRST}\n\nA9"), "B4", "product is empty", "fill"),
        (format!("{HEADINGS}\n007,P,M,40,2020-03-01,10,100,000,9500"), "I2", "no heading", "row 1"),
    ] {
        assert_refused(&points(&text), POINTS, address, message, hint);
    }
    let swallowed = points(&format!("{HEADINGS},note\n{FIRST},\"a\n{SECOND},b"));
    assert_reports(
        &embedval("check", swallowed.write(), &[]),
        "points\": ",
        "row 2 opens a quotation mark",
        "close it",
    );
}

#[test]
fn headings_may_take_two_rows_and_other_names() {
    let rows = format!("{FIRST}\n{SECOND}");
    let two = format!(
        "policy_id,product,Life,,Contract,,Amounts,\n,,sex,issue_age,issue_date,term,sum_assured,premium\n{rows}"
    );
    assert_clean(&points(&two), &["rows 1 and 2"]);
    let synonyms = format!(
        "Policy No,Plan,Gender,age_at_entry,Start date,Term (years),Face amount,PREMIUM\n{}",
        rows.replace(",M,", ",Male,")
    );
    assert_clean(&points(&synonyms), &["C1: \"Gender\" is read as sex", "\"Face amount\" is read as sum_assured"]);
    let own = points(&format!("{},count\n{FIRST},3\n{SECOND},4", HEADINGS.replace("sum_assured", "VS")));
    assert_clean(
        &own.sheet("Columns", "column,means\nVS,sum_assured\ncount,ignore\nXY,term"),
        &["\"VS\" is read as", "warning: Columns.csv"],
    );
    let twice = format!("{},face\n{FIRST},1\n{SECOND},1", HEADINGS.replace("sum_assured", "sum_insured"));
    assert_refused(&points(&twice), POINTS, "I1", "could each be sum_assured", "Columns");
}

#[test]
fn a_synonym_never_hides_a_column_that_a_table_looks_up() {
    let by_gender = "gender,age,rate\nM,40,0.002\nM,41,0.003\nF,40,0.001\nF,41,0.0015";
    assert_clean(&clean().sheet("Deaths", by_gender), &["\"gender\" looks up the model points' sex"]);
    let both = format!("{},sex\n{FIRST},F\n{SECOND},M", HEADINGS.replace("sex", "gender"));
    assert_clean(&points(&both).sheet("Deaths", by_gender), &[]);

    let banded = points(&format!("{}\n{FIRST}\n{SECOND}", HEADINGS.replace("sum_assured", "face_amount")))
        .product("P", "lapse=Bands")
        .sheet("Bands", "face_amount,rate\n0,0.5\n50000,0.05");
    assert_clean(&banded, &["looks up the model points' sum_assured"]);
    let unclear = banded.product("P", "sum_assured=100000").product("Q", "sum_assured=1250");
    assert_refused(&unclear, POINTS, "G1", "could be sum_assured", "face_amount,face_amount");
    assert_clean(&unclear.sheet("Columns", "column,means\nface_amount,face_amount"), &[]);

    let own_age =
        points(&format!("{HEADINGS},attained_age\n{FIRST},44\n{SECOND},43")).sheet("Deaths", "attained_age,rate\n40,1");
    assert_refused(&own_age, "Deaths", "A1", "could be age", "Columns");
}

#[test]
fn numbers_are_read_with_the_sheets_decimal_mark_or_refused() {
    let semicolons = |sum: &str, premium: &str| {
        let headings = HEADINGS.replace(',', ";");
        points(&format!(
            "{headings};version\n007;P;M;40;2020-03-01;10;{sum};{premium};1.2\n8;Q;F;41;2022-07-15;10;1250;120;1.3"
        ))
    };
    assert_clean(&semicolons("100.000", "9.500,5"), &["semicolons", "the decimal mark is a comma"]);
    assert_clean(&semicolons("100,000", "9500.5"), &["the decimal mark is a point"]);
    let whole = points(&format!("{HEADINGS}\n{}\n{SECOND}", FIRST.replace("9500.5", "9500")));
    for (sum, mark) in [("100.000", "decimal_mark=comma"), ("100,000", "decimal_mark=point")] {
        assert_refused(&semicolons(sum, "9500"), POINTS, "G2", "decimal mark or a thousands separator", "decimal_mark");
        assert_read_as(semicolons(sum, "9500").settings(mark).write().path(), &whole, &[]);
    }
    let quoted = |sum: &str, premium: &str| {
        points(&format!("{HEADINGS}\n007,P,M,40.000000000000007,2020-03-01,10,\"{sum}\",\"{premium}\"\n{SECOND}"))
    };
    assert_clean(&quoted("100,000", "9 500.50").setting("net_assets", "(1,500.00)"), &[]);
    assert_refused(&quoted("100,000", "95,00"), POINTS, "H2", "the other decimal mark", "one decimal mark");
    assert_refused(&quoted("100000", "#N/A"), POINTS, "H2", "the error #N/A", "correct the cell");
    assert_refused(
        &points(&format!("{HEADINGS}\n{}", FIRST.replace(",M,", ",#REF!,"))),
        POINTS,
        "C2",
        "#REF!",
        "correct",
    );
}

#[test]
fn the_order_of_day_and_month_is_decided_for_the_whole_column() {
    let dated = |first, second| {
        points(&format!("{HEADINGS}\n{}\n{}", FIRST.replace("2020-03-01", first), SECOND.replace("2022-07-15", second)))
    };
    assert_clean(&dated("01/03/2020", "15/07/2022"), &["E1: dates are read with the day first"]);
    assert_clean(&dated("3/1/2020", "7/15/2022"), &["month first"]);
    assert_clean(&dated("43891", "20220715").settings("valuation_date=45658"), &["1900 date system"]);
    assert_clean(&dated("01.03.2020", "15 Jul 2022").settings("date_order=day_first"), &["day first"]);
    assert_refused(&dated("01/03/2020", "2022-07-15"), POINTS, "E2", "day or the month comes first", "date_order");
    assert_refused(&dated("13/03/2020", "07/15/2022"), POINTS, "E3", "dates with the month first", "one order");
    assert_refused(&dated("2020", "15/07/22"), POINTS, "E2", "2020", "year in full");
    let outcome = embedval("check", clean().write(), &["--set", "date_order=day_first"]);
    assert_reports(&outcome, "day_first: ", "cannot be overridden", "Settings");
}

#[test]
fn text_is_read_in_any_encoding_with_any_separator_and_line_end() {
    let text = format!("{HEADINGS}\n{FIRST}\n{SECOND}\n").replace(",Q,", ",É,");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for (bytes, said) in [
        (format!("\u{feff}{}", text.replace('\n', "\r")).into_bytes(), "Ready"),
        (utf16(&format!("\u{feff}{}", text.replace(',', "\t").replace('\n', "\r\n")), u16::to_le_bytes), "tabs"),
        (utf16(&text, u16::to_be_bytes), "UTF-16BE"),
        (text.chars().map(|c| c as u8).collect(), "windows-1252"),
        (format!("sep=;\n{}", text.replace(',', ";").replace("007", "=\"007\"")).into_bytes(), "semicolons"),
    ] {
        let folder = clean().write();
        let products = fs::read_to_string(folder.path().join("Products.csv")).unwrap();
        fs::write(folder.path().join("Products.csv"), products.replace(",Q", ",É")).unwrap();
        fs::write(folder.path().join("Model points.csv"), bytes).unwrap();
        assert_read_as(folder.path(), &clean(), &[said]);
    }
}

/// The second policy's issue date is the one that 30 months in force give.
fn with_stand_ins() -> (Inputs, Inputs) {
    let untidy = points("id;product;gender;DOB;months in force;term;face amount;premium\n007;P;M;14.03.1979;58;10;100.000;9.500,5\nTotal;;;;;;100.000;")
        .sheet("Model points Q", "Written in 2022\nid,sex,date_of_birth,months_in_force,term,sum_assured,premium\n8,F,1981-07-01,30,10,1250,120");
    (untidy, points(&format!("{HEADINGS}\n{FIRST}\n{}", SECOND.replace("07-15", "07-01"))))
}

#[test]
fn model_points_may_span_sheets_and_give_births_and_months_in_force() {
    let (untidy, tidy) = with_stand_ins();
    assert_read_as(
        untidy.write().path(),
        &tidy,
        &["age at the last birthday", "counted back", "every row is Q", "1 of the 2 model points"],
    );
    let older = points(&format!("{HEADINGS}\n{}\n{}", FIRST.replace(",40,", ",41,"), SECOND.replace("07-15", "07-01")));
    assert_read_as(untidy.settings("age_basis=nearest_birthday").write().path(), &older, &["nearest birthday"]);
    let copied = clean().sheet("Model points - Copy", &format!("{HEADINGS}\n{FIRST}"));
    assert_refused(&copied, POINTS, "A2", "also in Model points - Copy.csv", "id of its own");
}

#[test]
fn a_scenario_file_may_have_a_title_semicolons_and_decimal_commas() {
    let rows: String = (0..40)
        .map(|row| format!("{},{},{},0.0{}\n", row / 10, row % 10 * 12, row % 10 * 12 + 12, 3 + row / 10 % 2 * 2))
        .collect();
    let text = format!("scenario,start_month,end_month,rate\n{rows}");
    let with = |text: &str| clean().settings("time_step=annual scenario_file=Set.csv").sheet("Set", text);
    let untidy = with(&format!("Run of 3 May\n\n{}", text.replace(',', ";").replace('.', ",")));
    assert_read_as(untidy.write().path(), &with(&text), &["headings are in row 3", "semicolons", "comma"]);
}
