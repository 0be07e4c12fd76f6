//! What `roll-forward` writes, keeps, leaves out and refuses.

use std::fs;

use calamine::Data;
use rust_xlsxwriter::{Formula, Workbook};

use super::{KINDS, Periods, company, market, table, with_kind};
use crate::builder::Inputs;
use crate::program::{contents, embedval};
use crate::spreadsheet::Spreadsheet;

const LOGO: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10"></svg>"#;

fn small() -> Inputs {
    with_kind(market("annual"), KINDS[0])
}

/// Moves CSV files of `opening` into a workbook there, with numbers as numbers.
fn gather(periods: &Periods, file: &str, sheets: &[&str], more: impl FnOnce(&mut Workbook)) {
    let mut workbook = Workbook::new();
    for name in sheets {
        let (sheet, path) =
            (workbook.add_worksheet().set_name(*name).unwrap(), periods.path(&format!("opening/{name}.csv")));
        for (row, cells) in (0..).zip(table(&path)) {
            for (column, cell) in (0..).zip(cells) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
        fs::remove_file(path).unwrap();
    }
    more(&mut workbook);
    workbook.save(periods.path("opening").join(file)).unwrap();
}

fn names(periods: &Periods, folder: &str) -> Vec<String> {
    contents(&periods.path(folder)).into_keys().collect()
}

#[test]
fn one_workbook_gives_one_workbook_with_its_own_sheets_and_no_variances() {
    let periods = Periods::of(&company("annual").point(
        "=1+1",
        "TERM",
        "issue_age=50 issue_date=2024-03-01 term=5 sum_assured=9",
    ));
    gather(
        &periods,
        "life.xlsx",
        &["Settings", "Products", "Model points", "Curve", "Mortality", "Reserving"],
        |book| {
            let sheet = book.add_worksheet().set_name("Workings").unwrap();
            sheet
                .write(0, 0, "third")
                .unwrap()
                .write(0, 1, Formula::new("=1/3").set_result((1.0f64 / 3.0).to_string()))
                .unwrap();
        },
    );
    let printed = periods.roll("opening/life.xlsx", "closing", &[]);
    assert!(printed.contains("formulas as their values"), "{printed}");
    assert_eq!(names(&periods, "closing"), ["life.xlsx"]);
    let book = Spreadsheet::open(&periods.path("closing/life.xlsx"));
    assert_eq!(book.values[&book.beside("Settings", "previous")], "../opening/life.xlsx");
    assert_eq!(book.values[&book.beside("Workings", "third")], Data::Float(1.0 / 3.0));
    assert_eq!(book.values[&book.beside("Model points", "=1+1")], "TERM");
    assert!(book.formulas.is_empty());
    periods.run("closing/life.xlsx", &[]).assert_surprises_only_in(&[], "one workbook");
}

#[test]
fn a_mixed_folder_keeps_its_formats_and_gives_the_same_figures_as_csv() {
    let (mixed, plain) = (Periods::of(&company("annual")), Periods::rolled(&company("annual")));
    gather(&mixed, "assumptions.xlsx", &["Settings", "Products", "Curve"], |_| {});
    gather(&mixed, "tables.xlsx", &["Mortality"], |_| {});
    mixed.run("opening", &["--base-only"]);
    mixed.roll("opening", "closing", &[]);
    assert_eq!(names(&mixed, "closing"), ["Model points.csv", "Reserving.csv", "assumptions.xlsx", "tables.xlsx"]);
    let [before, after] = ["opening", "closing"].map(|name| fs::read(mixed.path(name).join("tables.xlsx")).unwrap());
    assert!(before == after, "a workbook with no change was written again");
    mixed.run("closing", &[]).assert_surprises_only_in(&[], "mixed");
    plain.run("closing", &["--base-only"]);
    let base = |periods: &Periods| {
        periods
            .text("closing/results/results.csv")
            .lines()
            .filter(|line| line.starts_with("base,total,mcev"))
            .collect::<String>()
    };
    assert_eq!(base(&mixed), base(&plain));
}

#[test]
fn only_what_has_changed_is_changed() {
    let points = "\u{feff}policy_id,product,issue_age,issue_date,term,sum_assured,agent,note\r\n\
        gone,TERM,50,2021-06-30,6,1e3,Ann,\r\n\
        007,TERM,50,2024-06-30,6,1000.50,\"Lee, Jo\",-5%\r\n\
        =A1,TERM,50,2024-06-30,6,1000,@home,checked\r\n";
    let periods = Periods::of(&small().product("TERM", "mortality=0 lapse=50%").sheet("Model points", points));
    let printed = periods.roll("opening", "closing", &["--months", "24"]);
    assert!(printed.contains("1 of 3 matured"), "{printed}");
    let expected = "\u{feff}policy_id,product,issue_age,issue_date,term,sum_assured,agent,count,note\r\n\
        007,TERM,50,2024-06-30,6,1000.50,\"Lee, Jo\",0.25,-5%\r\n \
        =A1,TERM,50,2024-06-30,6,1000, @home,0.25,checked\r\n";
    assert_eq!(periods.text("closing/Model points.csv"), expected);
    assert_eq!(periods.text("closing/Products.csv"), periods.text("opening/Products.csv"));
    assert_eq!(periods.cell("closing/Settings.csv", "previous", "value"), "../opening");
    let results = periods.run("closing", &["--base-only"]);
    assert_eq!(&results.rows("model-points.csv")[1]["policy_id"], "'=A1");
}

#[test]
fn an_expense_from_settings_stays_there_unless_the_products_now_differ() {
    let number = |cell: String| (cell.parse::<f64>().unwrap() * 1e9).round() / 1e9;
    let both = with_kind(small(), KINDS[2]);
    let alike = Periods::rolled(&both);
    assert_eq!(number(alike.cell("closing/Settings.csv", "expense_per_policy", "value")), 30.9);
    let apart = Periods::rolled(&both.product("ANNUITY", "expense_inflation=0.1"));
    let expenses =
        ["TERM", "ANNUITY"].map(|product| number(apart.cell("closing/Products.csv", "expense_per_policy", product)));
    assert_eq!(expenses, [30.9, 33.0]);
}

#[test]
fn the_expense_of_a_product_with_no_policies_left_is_inflated_too() {
    let last = "issue_age=50 issue_date=2021-12-31 term=5 sum_assured=1000 premium=10";
    let ended = |terms: &str| small().product("ENDED", &format!("benefit=term {terms}")).point("last", "ENDED", last);
    let expense = |periods: &Periods, file, column| {
        (periods.cell(file, "expense_per_policy", column).parse::<f64>().unwrap() * 1e9).round() / 1e9
    };
    let alike = Periods::rolled(&ended("").product("UNSOLD", "benefit=term"));
    assert_eq!(expense(&alike, "closing/Settings.csv", "value"), 30.9);
    assert_eq!(alike.text("closing/Products.csv"), alike.text("opening/Products.csv"));
    let by_table = Periods::rolled(&ended("expense_inflation=Prices").sheet("Prices", "policy_year,rate\n1,0.1"));
    assert_eq!(expense(&by_table, "closing/Products.csv", "ENDED"), 33.0);
}

#[test]
fn a_table_file_that_only_a_sensitivity_names_is_copied() {
    let periods = Periods::of(&small().sheet("Sensitivities", "name,override\nHigh,lapse=tables/high.csv"));
    fs::create_dir(periods.path("opening/tables")).unwrap();
    fs::write(periods.path("opening/tables/high.csv"), "policy_year,rate\n1,0.2\n").unwrap();
    periods.roll("opening", "closing", &[]);
    assert_eq!(periods.text("closing/tables/high.csv"), periods.text("opening/tables/high.csv"));
}

#[test]
fn what_was_true_of_last_period_alone_is_not_carried_over() {
    let notes = "topic,text\ntax,Tax is paid at once.\ndirectors_statement,We approve these results.";
    let periods = Periods::rolled(&small().sheet("Notes", notes).sheet("IFRS", "item,amount\nIFRS net assets,90000"));
    assert_eq!(periods.text("closing/Notes.csv"), "topic,text\ntax,Tax is paid at once.\ndirectors_statement,\n");
    assert!(!periods.path("closing/IFRS.csv").exists());
    periods.set("closing/Actuals.csv", "dividends", "amount=100");
    periods.roll("closing", "later", &[]);
    assert_eq!(periods.cell("later/Actuals.csv", "dividends", "amount"), "");
}

#[test]
fn files_that_settings_name_are_found_from_the_new_folder() {
    let periods = Periods::of(&small().settings("logo=../logo.svg templates=templates"));
    fs::write(periods.path("logo.svg"), LOGO).unwrap();
    assert_eq!(embedval("init", periods.path("opening"), &["--templates"]).status, Some(0));
    periods.roll("opening", "years/2026", &[]);
    assert_eq!(periods.cell("years/2026/Settings.csv", "logo", "value"), "../../logo.svg");
    assert_eq!(periods.cell("years/2026/Settings.csv", "previous", "value"), "../../opening");
    assert!(contents(&periods.path("years/2026/templates")) == contents(&periods.path("opening/templates")));
}

#[test]
fn outside_scenarios_are_copied_and_said_to_be_last_periods() {
    let step = |scenario: i32, year: i32| format!("{scenario},{},{},0.025\n", 12 * year, 12 * year + 12);
    let steps: String = (1..=8).flat_map(|scenario| (0..8).map(move |year| step(scenario, year))).collect();
    let inputs = small().flat_curve(0.025).settings("scenario_file=paths.csv");
    let periods = Periods::of(&inputs.sheet("paths", &format!("scenario,start_month,end_month,rate\n{steps}")));
    assert!(periods.roll("opening", "closing", &[]).contains("still last period's scenarios"));
    assert_eq!(periods.text("closing/paths.csv"), periods.text("opening/paths.csv"));
    periods.run("closing", &[]).assert_surprises_only_in(&[], "outside scenarios");
}

#[test]
fn nothing_is_overwritten_and_a_refusal_writes_nothing() {
    let periods = Periods::of(&small().settings("logo=logo.svg"));
    for folder in ["opening", "taken"] {
        fs::create_dir_all(periods.path(folder)).unwrap();
        fs::write(periods.path(folder).join("logo.svg"), LOGO).unwrap();
    }
    let before = contents(&periods.path("opening"));
    for (to, options, status, message) in [
        ("opening", &[][..], 1, "already exists"),
        ("taken", &[], 1, "already exists"),
        ("new", &["--months", "6"], 1, "not a whole number of steps"),
        ("new", &["--months", "0"], 2, "--months"),
        ("new", &["--set", "lapse=0"], 2, "--set"),
    ] {
        let to = periods.path(to);
        let outcome =
            embedval("roll-forward", periods.path("opening"), &[&["--to", to.to_str().unwrap()], options].concat());
        assert!(outcome.status == Some(status) && outcome.stderr.contains(message), "{outcome:?}");
    }
    assert!(contents(&periods.path("opening")) == before && !periods.path("new").exists());
    assert_eq!(names(&periods, "taken"), ["logo.svg"]);
}
