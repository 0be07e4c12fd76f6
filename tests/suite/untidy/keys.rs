//! A table's keys are bands or codes, and its values are found wherever they stand.

use super::*;

fn lapses(table: &str) -> Inputs {
    clean().product("P", "lapse=L").sheet("L", table)
}

#[test]
fn bands_may_be_written_with_their_ends() {
    let plain = lapses("policy_year,rate\n1,0.1\n2,0.08\n7,0.03");
    for table in [
        "policy_year,rate\n1,0.1\n2-6,0.08\n7+,0.03",
        "policy_year,rate\n<2,0.1\n2 to 6,0.08\n7 and over,0.03",
        "product,1,2-6,7+\nP,0.1,0.08,0.03",
    ] {
        assert_read_as(lapses(table).write().path(), &plain, &[]);
    }
    assert_clean(&lapses("sum_assured,rate\n\"0-99,999\",0.5\n100000+,0.05"), &[]);
    assert_clean(
        &lapses("band,rate\n0-9,0.5\n10+,0.05").sheet(POINTS, &format!("{HEADINGS},band\n{FIRST},12\n{SECOND},1")),
        &[],
    );
    assert_clean(
        &lapses("band,rate\n1-2,0.5\n1-3,0.05").sheet(POINTS, &format!("{HEADINGS},band\n{FIRST},1-3\n{SECOND},1-2")),
        &[],
    );
}

#[test]
fn a_band_holds_nothing_beyond_its_end() {
    assert_refused(&lapses("policy_year,rate\n1-6,0.1\n8+,0.03"), POINTS, "D2", "needs policy_year 7", "add the rows");
    assert_refused(&lapses("policy_year,rate\n1-9,0.1"), POINTS, "D2", "needs policy_year 10", "add the rows");
    assert_refused(&lapses("policy_year,rate\n1-5,0.1\n5+,0.03"), "L", "A3", "overlaps", "1-5 and 6-10");
    // The two policies differ in nothing but their amounts.
    let both = lapses("sum_assured,rate\n0-99999,0.1")
        .sheet(POINTS, &format!("{HEADINGS}\n{}\n{FIRST}", FIRST.replace("007", "1").replace("100000", "5")));
    assert_refused(&both, POINTS, "G3", "needs sum_assured 100000", "add the rows");
}

#[test]
fn a_code_must_match_and_a_number_that_may_be_one_gets_a_warning() {
    let keyed = |key: &str, own: &str| {
        with_column(key, own, "1").product("P", "lapse=L").sheet("L", &format!("{key},rate\n1,0.05\n3,0.5"))
    };
    for key in ["smoker", "UW_Class", "riskclass"] {
        assert_refused(&keyed(key, "2"), "L", "A1", "no row for that code", "same codes");
        assert_clean(&keyed(key, "01"), &[]);
    }
    assert_warns(keyed("region", "2").write().path(), &["no row for region 2"]);
    assert_warns(keyed("salary_band", "2").write().path(), &[]);
    let large = |first, second| {
        with_column("zz", first, second)
            .product("P", "lapse=L")
            .product("Q", "lapse=L")
            .sheet("L", "zz,rate\n10000,0.05\n20000,0.1")
    };
    assert_warns(large("10000", "30000").write().path(), &["no row for zz 30000"]);
    assert_warns(large("12345", "30000").write().path(), &[]);
}

#[test]
fn the_values_are_found_wherever_they_stand() {
    for table in [
        "rate,policy_year\n0.05,1",
        "lapse,sex,policy_year\n0.05,M,1",
        "policy_year,Source,w\n1,study,0.05",
        "sex,w,Remarks\nM,0.05,study",
        "policy_year,M,F,Source\n1,0.05,0.5,study",
    ] {
        assert_clean(&lapses(table), &[]);
        assert_warns(lapses(table).write().path(), &[]);
    }
    assert_clean(&lapses("policy_year,rate,exposure\n1,0.05,1200"), &["warning: L.csv, sheet \"L\", cell C1"]);
    assert_refused(&lapses("smoker,rate\n0,0.05"), "L", "A1", "not a column of the model points", "key");
}

#[test]
fn a_products_rates_are_not_taken_for_the_key_that_it_is_named_like() {
    let named = lapses("policy_year,END,TERM\n1,0.05,0.1").product("TERM", "benefit=term mortality=0");
    assert_refused(&named, "L", "C1", "is read as a key", "product=TERM");
}

#[test]
fn one_cause_gives_one_error() {
    let errors = |inputs: Inputs| {
        embedval("check", inputs.write(), &[])
            .stderr
            .lines()
            .filter(|line| line.starts_with("error"))
            .map(String::from)
            .collect::<Vec<_>>()
    };
    let rows = |row: &dyn Fn(u32) -> String| (1..=9).map(row).collect::<String>();
    for inputs in [
        lapses(&format!("policy_year,rate{}", rows(&|year| format!("\n{year},{}", 20 - year)))),
        lapses(&format!("policy_year,rate{}", rows(&|year| format!("\nY{year},0.1")))),
        points(&format!("{HEADINGS}{}", rows(&|id| format!("\n{id},P,M,40,2020-03-01,10,EUR {id}00,95")))),
    ] {
        let found = errors(inputs);
        assert!(found.len() == 1 && found[0].ends_with("likewise in rows 3, 4, 5, 6, 7 and 3 more"), "{found:?}");
    }
    let short = errors(lapses("policy_year,rate\n1-2,0.1").product("Q", "lapse=L"));
    assert!(short.len() == 1 && short[0].ends_with("does not cover; likewise in row 3"), "{short:?}");
}

#[test]
fn a_maturity_date_gives_the_term_or_is_checked_against_it() {
    let dated = format!("{HEADINGS}\n{FIRST}\n{SECOND}")
        .replace("term", "Maturity date")
        .replace("01,10,", "01,2030-02-28,")
        .replace("15,10,", "15,15JUL2032,");
    assert_clean(&points(&dated), &["term is the time from the issue date"]);
    assert_warns(with_column("maturity_date", "2030-03-01", "2035-07-15").write().path(), &["13.0 years after issue"]);
}

#[test]
fn tables_that_only_look_alike_are_told_apart() {
    assert_clean(&lapses("policy_year,lx,dx,qx,ex\n1,1000,50,0.05,20"), &["\"lx\" is no key"]);
    let shares = with_column("smoker_share", "0.35", "0.1")
        .product("P", "lapse=L")
        .sheet("L", "smoker_share,rate\n0,0.5\n0.3,0.05");
    assert_clean(&shares, &[]);
    assert_refused(&lapses("sum_assured,rate\n0-149.999,0.05\n150.000+,0.1"), "L", "A2", "0-149.999", "no point");
    assert_refused(
        &lapses("policy_year,Term,P\n1,0.5,0.05").product("Term", "benefit=term"),
        "L",
        "B1",
        "a column for each product",
        "product=Term",
    );
}

#[test]
fn values_that_are_named_like_a_parameter_may_come_before_their_keys() {
    let unpriced =
        points(&format!("{HEADINGS}\n{}\n{SECOND}", FIRST.replace("9500.5", ""))).product("P", "premium=Rates");
    assert_clean(&unpriced.sheet("Rates", "premium,issue_age\n9500.5,40\n1,41"), &[]);
}
