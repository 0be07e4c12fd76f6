//! Tables and model points in other people's formats, named directly or converted.

mod convert;
mod real_files;

use std::fs;

use embedval::Valuation;
use tempfile::TempDir;

use crate::bad_input::assert_reports;
use crate::builder::Inputs;
use crate::program::{Outcome, embedval, repository, run};
use crate::tolerance::assert_close;

/// What `select.xml` and `select.csv` hold, worked out by hand.
const BY_ISSUE_AGE: &str = "issue_age,policy_year,rate\n\
    40,1,0.001\n40,2,0.0042\n40,3,0.005\n40,4,0.006\n40,5,0.007\n40,6,0.55\n\
    41,1,0.0011\n41,2,0.0052\n41,3,0.006\n41,4,0.007\n41,5,0.55\n\
    42,1,0.0012\n42,2,0.0062\n42,3,0.007\n42,4,0.55\n";

fn sample(name: &str) -> String {
    fs::read_to_string(repository("tests/published").join(name)).unwrap()
}

/// A three-year term policy at age 40.
fn policy() -> Inputs {
    Inputs::one_policy().product("P", "benefit=term").point("1", "P", "term=3 sex=F")
}

/// The valuation, with every sample in its folder `tables`.
fn with_samples(inputs: &Inputs) -> TempDir {
    let folder = inputs.write();
    fs::create_dir(folder.path().join("tables")).unwrap();
    for file in fs::read_dir(repository("tests/published")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path().join("tables").join(file.file_name())).unwrap();
    }
    folder
}

fn pvfp(valuation: impl AsRef<std::path::Path>) -> f64 {
    let results =
        Valuation::open(valuation, &[]).and_then(Valuation::run_base).unwrap_or_else(|error| panic!("{error}"));
    results.total("pvfp").unwrap()
}

fn check(pairs: &str) -> Outcome {
    embedval("check", with_samples(&policy().product("P", pairs)).path(), &[])
}

fn typed_in(table: &str) -> f64 {
    policy().product("P", "mortality=Typed").sheet("Typed", table).value().total("pvfp")
}

#[test]
fn a_table_named_by_its_file_values_as_the_same_rates_typed_in() {
    for (named, rates) in [
        ("select.xml", [0.001, 0.0042, 0.005]),
        ("select.csv", [0.001, 0.0042, 0.005]),
        ("select.xml#attained_age", [0.001, 0.0052, 0.005]),
        ("blocks.csv#D3:F6", [0.001, 0.0015, 0.002]),
        ("blocks.csv#F3:F6#age=A", [0.001, 0.0015, 0.002]),
        ("table.fac", [0.001, 0.0015, 0.0015]),
    ] {
        let folder = with_samples(&policy().product("P", &format!("mortality=tables/{named}")));
        let [first, second, third] = rates;
        assert_eq!(pvfp(&folder), typed_in(&format!("age,rate\n40,{first}\n41,{second}\n42,{third}")), "{named}");
    }
}

#[test]
fn a_table_by_sex_may_name_a_published_table_for_each() {
    let by_sex = "sex,table\nM,tables/select.xml\nF,tables\\blocks.csv#D3:F6";
    let folder = with_samples(&policy().product("P", "mortality=Sexes").sheet("Sexes", by_sex));
    assert_eq!(pvfp(&folder), typed_in("age,rate\n40,0.001\n41,0.0015\n42,0.002"));
}

#[test]
fn an_export_among_the_valuations_own_files_is_named_like_any_sheet() {
    assert_eq!(typed_in(&sample("select.csv")), typed_in(BY_ISSUE_AGE));
}

#[test]
fn a_life_issued_above_the_select_ages_takes_the_ultimate_rates_of_its_own_age() {
    let older = policy().point("1", "P", "issue_age=43");
    let typed = older.clone().product("P", "mortality=Typed").sheet("Typed", "age,rate\n43,0.006\n44,0.007\n45,0.55");
    assert_eq!(pvfp(with_samples(&older.product("P", "mortality=tables/select.xml"))), typed.value().total("pvfp"));
}

#[test]
fn check_says_how_a_published_table_was_understood() {
    let outcome = check("mortality=tables/select.xml");
    let said = "read: select.xml: XTbML \"Made-up lives – ANB\" (Insured Lives Mortality): select rows by issue age, \
                for issue ages 40 to 42 and policy years up to 2, then ultimate rates to age 45";
    assert!(outcome.stdout.contains(said) && outcome.stdout.contains("0 warnings"), "{outcome:?}");
}

#[test]
fn a_table_that_says_it_is_something_else_is_refused() {
    assert_reports(&check("mortality=tables/scale.xml"), "Products", "it is Projection Scale", "another table");
    assert_reports(&check("lapse=tables/select.xml"), "Products", "it is given as lapse", "another table");
    let right = check("lapse=tables/lapse.xml#2 mortality_improvement=tables/scale.xml improvement_base_year=2020");
    assert!(right.stdout.contains("0 warnings"), "{right:?}");
}

#[test]
fn two_tables_that_are_not_select_and_ultimate_need_a_choice() {
    assert_reports(&check("lapse=tables/lapse.xml"), "lapse.xml: ", "2 tables", "#2 for \"By amount\"");
    assert_reports(&check("lapse=tables/lapse.xml#3"), "lapse.xml: ", "no table 3", "#1 for \"By count\"");
}

#[test]
fn select_rows_that_look_like_attained_ages_get_a_warning_until_the_keying_is_stated() {
    let low = sample("select.xml").replace("6.2E-03", "0.0049");
    let british = sample("select.xml").replace("Example", "Continuous Mortality Investigation");
    for text in [low, british] {
        for (choice, is_doubted) in [("", true), ("#issue_age", false), ("#attained_age", false)] {
            let folder = policy().product("P", &format!("mortality=t.xml{choice}")).write();
            fs::write(folder.path().join("t.xml"), &text).unwrap();
            let outcome = embedval("check", &folder, &[]);
            assert_eq!((outcome.status, outcome.stderr.contains("may be attained ages")), (Some(0), is_doubted));
        }
    }
}

#[test]
fn a_wrong_rate_is_reported_where_it_stands_in_the_users_file() {
    for (file, choices, right, place) in [
        ("select.xml", "", "0.0052", "select.xml, line 17: "),
        ("select.csv", "", "0.0052", "select.csv, sheet \"select\", cell C15: "),
        ("table.fac", "", "0.003", "table.fac, line 4, field 4: "),
        ("blocks.csv", "#D3:F6", "0.0015", "blocks.csv, sheet \"blocks\", cell F4: "),
    ] {
        let folder = with_samples(&policy().product("P", &format!("mortality=tables/{file}{choices}")));
        fs::write(folder.path().join("tables").join(file), sample(file).replace(right, "5.2")).unwrap();
        assert_reports(&embedval("check", &folder, &[]), place, "mortality is 5.2", "5.2%");
    }
}

#[test]
fn a_published_table_goes_with_the_results_and_with_the_next_period() {
    let folder = with_samples(&policy().product("P", "mortality=tables/select.xml lapse=tables/lapse.xml#2"));
    let (results, next) = (run(&folder, &[]), TempDir::new().unwrap());
    let rolled = embedval("roll-forward", &folder, &["--to", next.path().to_str().unwrap()]);
    assert!(rolled.status == Some(0) && next.path().join("tables/select.xml").is_file(), "{rolled:?}");
    drop(folder);
    let verified = embedval("verify", results.folder(), &[]);
    assert_eq!(verified.status, Some(0), "{verified:?}");
}

/// The policies of `TERM.rpt`, typed in.
fn term_policies() -> Inputs {
    Inputs::new()
        .product("TERM", "benefit=term mortality=0.002 technical_rate=0.02")
        .point("007", "TERM", "issue_age=40 annual_premium=120 issue_date=2024-01-01 count=3 term=10 sum_assured=50000")
        .point("007", "TERM", "premium_term=5")
        .point("A2", "TERM", "issue_age=41 annual_premium=90.5 issue_date=2023-01-01 term=5 sum_assured=25000.5")
}

fn with_prophet_points(text: &str) -> TempDir {
    let folder = term_policies().write();
    fs::remove_file(folder.path().join("Model points.csv")).unwrap();
    fs::write(
        folder.path().join("TERM.PRO"),
        [b"\xff\x00\x81\r\n", text.replace('\n', "\r\n").as_bytes(), b"\x9d\xfe"].concat(),
    )
    .unwrap();
    folder
}

#[test]
fn a_prophet_file_in_the_folder_gives_model_points() {
    assert_eq!(pvfp(with_prophet_points(&sample("TERM.rpt"))), term_policies().value().total("pvfp"));
}

#[test]
fn a_prophet_record_at_fault_is_reported_by_line_and_field() {
    let check = |right, wrong| embedval("check", with_prophet_points(&sample("TERM.rpt").replace(right, wrong)), &[]);
    assert_reports(&check("A2,41", "A2,141"), "TERM.PRO, line 8, field 3: ", "issue_age is 141", "");
    assert_reports(&check("2023,1,1", "2023,2,30"), "TERM.PRO, line 8, field 6: ", "day 30 of month 2", "");
    assert_reports(&check("      2", "3"), "TERM.PRO, line 3, field 2: ", "NUMLINES is 3", "export");
    assert_reports(&check("25000.5", "25,000.5"), "TERM.PRO, line 8: ", "15 fields", "export");
}

/// A select table for issue ages 40 to 50 and five years, and an ultimate one that starts at `first`.
fn select_and_ultimate(
    content: &str,
    select: impl Fn(u32, u32) -> f64,
    first: u32,
    ultimate: impl Fn(u32) -> f64,
) -> String {
    let axis = |id: &str, least: u32, most: u32| {
        format!(
            "<AxisDef id='{id}'><MinScaleValue>{least}</MinScaleValue><MaxScaleValue>{most}</MaxScaleValue></AxisDef>"
        )
    };
    let rate = |key: u32, rate: f64| format!("<Y t='{key}'>{rate}</Y>");
    let row = |age| {
        format!(
            "<Axis t='{age}'><Axis>{}</Axis></Axis>",
            (1..=5).map(|year| rate(year, select(age, year))).collect::<String>()
        )
    };
    let (rows, last): (String, String) =
        ((40..=50).map(row).collect(), (first..=50).map(|age| rate(age, ultimate(age))).collect());
    format!(
        "<XTbML><ContentClassification><ContentType>{content}</ContentType></ContentClassification>\
         <Table><MetaData>{}{}</MetaData><Values>{rows}</Values></Table>\
         <Table><MetaData>{}</MetaData><Values><Axis>{last}</Axis></Values></Table></XTbML>",
        axis("Age", 40, 50),
        axis("Duration", 1, 5),
        axis("Age", first, 50)
    )
}

/// The expected claims on a term assurance of 1 for seven years from age 40, with no interest.
fn claims_with(pairs: &str, table: &str) -> f64 {
    let inputs = Inputs::one_policy().flat_curve(0.0).product("P", "benefit=term").product("P", pairs);
    let folder = inputs.point("1", "P", "term=7 sum_assured=1").write();
    std::fs::write(folder.path().join("t.xml"), table).unwrap();
    embedval::Valuation::open(&folder, &[]).unwrap().run_base().unwrap().total("pv_claims").unwrap()
}

#[test]
fn an_ultimate_rate_in_the_row_of_an_issue_age_follows_that_rows_select_period() {
    let at = |age: u32| 0.002 * 1.1_f64.powi(age as i32 - 40);
    let table =
        select_and_ultimate("Insured Lives Mortality", |age, year| 0.9 * at(age + year - 1), 40, |age| at(age + 5));
    for (choice, years_on) in [("", 0), ("#ultimate_by_issue_age", 0), ("#ultimate_by_attained_age", 5)] {
        let survival: f64 =
            (40..47).map(|age| 1.0 - if age < 45 { 0.9 * at(age) } else { at(age + years_on) }).product();
        assert_close(choice, claims_with(&format!("mortality=t.xml{choice}"), &table), 1.0 - survival);
    }
}

#[test]
fn a_selection_factor_is_one_after_the_select_period() {
    let table = select_and_ultimate("Selection Factors", |_, _| 0.5, 46, |_| 1.0);
    let expected = 1.0 - 0.995_f64.powi(5) * 0.99_f64.powi(2);
    assert_close("claims", claims_with("mortality_factor=t.xml", &table), expected);
}
