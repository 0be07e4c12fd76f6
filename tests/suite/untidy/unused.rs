//! Data that is not used, and could change the answer, gets a warning. Other such data does not.

use super::*;

#[test]
fn a_column_whose_name_or_values_suggest_a_parameter_at_its_default_gets_a_warning() {
    for (heading, first, second, parameter) in [
        ("NumPolicies", "3", "4", "count"),
        ("No of lives", "3", "4", "count"),
        ("Bill mode", "M", "A", "premium_frequency"),
        ("zz", "Monthly", "Annual", "premium_frequency"),
        ("zz", "12", "4", "premium_frequency"),
        ("BILLFREQ", "12", "01", "premium_frequency"),
        ("zz", "12", "04", "premium_frequency"),
        ("POLCNT", "3", "4", "count"),
        ("MORT_MULT", "1.5", "1", "mortality_factor"),
        ("PPT", "5", "7", "premium_term"),
        ("vested_bonus", "10", "20", "profit_share_fund"),
    ] {
        assert_warns(
            with_column(heading, first, second).write().path(),
            &[&format!("\"{heading}\" is not used, and {parameter}")],
        );
    }
}

#[test]
fn a_column_that_could_change_nothing_gets_none() {
    for (heading, first, second) in [
        ("agent_no", "17", "18"),
        ("Years in force", "4", "2"),
        ("Comm code", "A", "B"),
        ("county", "Kent", "Fife"),
        ("issue_state", "NY", "TX"),
        ("Name", "Ann", "Bo"),
        ("termination_date", "2030-03-01", "2032-07-15"),
        ("Date", "2024-05-01", "2024-06-01"),
        ("Last premium date", "2024-05-01", "2024-06-01"),
        ("Reserve date", "2024-05-01", "2024-06-01"),
        ("Sum at risk", "90000", "70000"),
        ("status", "A", "a"),
        ("marital_status", "M", "S"),
    ] {
        assert_warns(with_column(heading, first, second).write().path(), &[]);
    }
    assert_warns(with_column("Bill mode", "A", "A").settings("premium_frequency=annual").write().path(), &[]);
    assert_warns(with_column("lives", "3", "4").sheet("Columns", "column,means\nlives,ignore").write().path(), &[]);
}

#[test]
fn a_status_with_several_values_or_an_ended_one_gets_a_warning() {
    for (heading, first, second) in [
        ("POLSTATUS", "1", "9"),
        ("exit_date", "9999-12-31", "2024-05-01"),
        ("lapse_date", "00000000", "20240501"),
        ("STATCD", "A", "L"),
        ("PSTAT", "I", "L"),
        ("State", "IF", "LA"),
        ("Termination reason", "", "D"),
        ("Stornodatum", "", "2024-05-01"),
        ("In force?", "Y", ""),
        ("zz", "Lapsed", "Lapsed"),
        ("exit_date", "", "2024-05-01"),
    ] {
        assert_warns(with_column(heading, first, second).write().path(), &["every row is valued as in force"]);
    }
}

#[test]
fn an_unread_sheet_or_file_of_policies_gets_a_warning_that_a_rerun_repeats() {
    let text = format!("Sold in 2024\n{HEADINGS}\n{FIRST}");
    let page = format!("<html><table><tr><td>{}</table>", HEADINGS.replace(',', "<td>"));
    // A large file is only looked at.
    let large = text.clone() + &format!("\n{FIRST}").repeat(250_000);
    for (file, text) in
        [("New.csv", &text), ("extract.dat", &text.replace(',', "|")), ("new.html", &page), ("All.csv", &large)]
    {
        let folder = clean().write();
        fs::write(folder.path().join(file), text).unwrap();
        assert_warns(folder.path(), &["has the headings of model points"]);
        let results = crate::program::run(folder.path(), &["--base-only"]);
        assert!(fs::metadata(results.path("inputs/valuation").join(file)).unwrap().len() < 100_000);
        assert_eq!(embedval("verify", results.folder(), &[]).status, Some(0), "{file}");
        fs::write(folder.path().join("Columns.csv"), format!("column,means,sheet\n,ignore,{file}")).unwrap();
        assert_warns(folder.path(), &[]);
    }
}

#[test]
fn an_unread_table_that_is_named_like_a_blank_parameter_gets_a_warning() {
    let table = "policy_year,rate\n1,0.1";
    assert_warns(clean().sheet("Expenses 2025", table).write().path(), &["no product gives expense_per_policy"]);
    assert_warns(clean().sheet("Lapses 2019", table).write().path(), &[]);
}

#[test]
fn units_periods_and_currencies_are_never_dropped() {
    for title in ["Rs. crore", "Amounts in ₹ Cr", "単位：千円", "单位：万元", "(단위: 백만원)", "Premiums per month"]
    {
        assert_warns(points(&format!("{title}\n{HEADINGS}\n{FIRST}\n{SECOND}")).write().path(), &[title]);
        assert_warns(points(&format!("{HEADINGS}\n{FIRST}\n{SECOND}\n\nNote: {title}")).write().path(), &[title]);
    }
    assert_warns(points(&format!("Monthly extract\n{HEADINGS}\n{FIRST}\n{SECOND}")).write().path(), &[]);
    assert_warns(with_column("unit", "lakh", "lakh").write().path(), &["lakh"]);
    assert_warns(with_column("ccy", "EUR", "yen").write().path(), &["currency is yen"]);
    assert_warns(with_column("zz", "USD", "HKD").write().path(), &["currency is HKD"]);
    let lapses = |name: &str, text| clean().product("P", &format!("lapse={name}")).sheet(name, text).write();
    assert_warns(lapses("MonthlyLapses", "policy_year,rate\n1,0.01").path(), &["MonthlyLapses"]);
    assert_warns(lapses("L", "policy_year,rate,note\n1,0.9,per mille").path(), &["per mille"]);
    assert_warns(lapses("L", "policy_year,rate per quarter\n1,1%").path(), &["per quarter"]);
}

#[test]
fn mortality_that_no_table_has_gets_a_warning_unless_its_factor_corrects_it() {
    let with = |pairs| clean().product("P", pairs).write();
    assert_warns(with("mortality=0.9 reserve_mortality=0.002").path(), &["mortality is far higher"]);
    assert_warns(with("reserve_mortality=0.000002").path(), &["reserve_mortality is far lower"]);
    assert_warns(with("mortality=0.9 mortality_factor=0.001 reserve_mortality=0.002").path(), &[]);
}

#[test]
fn strict_makes_a_warning_a_failure_and_still_writes_the_results() {
    let (doubted, sound) = (Inputs::one_policy().point("1", "P", "lives=3").write(), Inputs::one_policy().write());
    for command in ["check", "run"] {
        let status = |folder: &Path, options: &[&str]| embedval(command, folder, options).status;
        assert_eq!([status(doubted.path(), &["--strict"]), status(sound.path(), &["--strict"])], [Some(1), Some(0)]);
    }
    assert!(doubted.path().join("results/report.html").is_file());
    let failed_check = Inputs::one_policy().sheet("IFRS", "item,amount\nIFRS net assets,1e9").write();
    assert_eq!(
        [&[][..], &["--strict"]].map(|options| embedval("run", &failed_check, options).status),
        [Some(0), Some(1)]
    );
}

#[test]
fn a_frequency_that_differs_within_a_product_is_not_overruled_in_silence() {
    let mixed = points(&format!("{HEADINGS},zz\n{FIRST},monthly\n{},annual", SECOND.replace(",Q,", ",P,")));
    assert_warns(mixed.settings("premium_frequency=annual").write().path(), &["differs among policies"]);
    let by_product = with_column("zz", "monthly", "annual").settings("premium_frequency=annual");
    assert_warns(by_product.product("P", "premium_frequency=monthly").write().path(), &[]);
}

#[test]
fn unused_counts_are_still_doubted_once_they_are_rolled_forward() {
    let (from, next) = (with_column("num_policies", "30", "40").write(), tempfile::tempdir().unwrap());
    assert_eq!(embedval("roll-forward", &from, &["--to", next.path().to_str().unwrap()]).status, Some(0));
    assert!(embedval("check", &next, &[]).stderr.contains("\"num_policies\" is not used, and no count is above 1"));
}

#[test]
fn a_column_of_scales_is_doubted() {
    assert_warns(with_column("unit", "1", "1000").write().path(), &["speaks of a unit"]);
}
