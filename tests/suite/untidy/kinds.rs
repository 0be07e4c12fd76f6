//! A file is known by what it holds, in whatever encoding.

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use rust_xlsxwriter::{Format, Formula, Workbook};

use super::*;

fn in_place_of(inputs: &Inputs, sheet: &str, file: &str, bytes: &[u8]) -> tempfile::TempDir {
    let folder = inputs.write();
    let _ = fs::remove_file(folder.path().join(format!("{sheet}.csv")));
    fs::write(folder.path().join(file), bytes).unwrap();
    folder
}

fn marked_up(row: [&str; 2], cell: impl Fn(&str) -> String) -> String {
    [HEADINGS, FIRST, SECOND]
        .map(|line| format!("{}{}{}\n", row[0], line.split(',').map(&cell).collect::<String>(), row[1]))
        .concat()
}

#[test]
fn html_xml_and_text_named_as_a_workbook_are_read_and_rolled() {
    let rows = marked_up(["<TR>", ""], |text| format!("<TD class=x>&nbsp;<b>{text}</b>"));
    let html = format!(
        "<!DOCTYPE html><title>x</title><style>td {{}}</style><h1>In force</h1><table><tr><th colspan=8>All{rows}</table>"
    );
    let cell = |text: &str| {
        let kind = if text.parse::<f64>().is_ok() && text != "007" { "Number" } else { "String" };
        format!("<Cell><Data ss:Type=\"{kind}\">{text}</Data><Comment><Data>seen</Data></Comment></Cell>")
    };
    let space = "urn:schemas-microsoft-com:office:spreadsheet";
    let xml = format!(
        "<?xml version=\"1.0\"?><Workbook xmlns=\"{space}\" xmlns:ss=\"{space}\"><Worksheet ss:Name=\"Model points\"><Table>{}</Table></Worksheet></Workbook>",
        marked_up(["<Row>", "</Row>"], cell)
    );
    let tabs = format!("{HEADINGS}\n{FIRST}\n{SECOND}\n").replace(',', "\t");
    for (text, file, said) in [
        (&html, "Model points.xls", "HTML"),
        (&xml, "x.xls", "Ready"),
        (&tabs, "Model points.xls", "text file"),
        (&html, "Model points.csv", "HTML"),
    ] {
        let folder = in_place_of(&clean(), POINTS, file, text.as_bytes());
        assert_read_as(folder.path(), &clean(), &[said]);
        assert_eq!(
            embedval("roll-forward", &folder, &["--to", folder.path().join("next").to_str().unwrap()]).status,
            Some(0),
            "{said}"
        );
    }
    for text in [&html, &xml] {
        let outcome = embedval(
            "check",
            in_place_of(&clean(), POINTS, "Model points.xls", &text.as_bytes()[..text.len() - 40]),
            &[],
        );
        assert!(outcome.status == Some(1) && outcome.stderr.contains("Model points.xls"), "{}", outcome.stderr);
    }
}

#[test]
fn prophets_files_and_a_workbook_named_csv_are_read() {
    let lapses = clean().product("P", "lapse=L");
    assert_read_as(
        lapses.clone().sheet("L", "1\n!2,POL_YEAR,RATE\n*,1,0.05\n").write().path(),
        &clean(),
        &["Prophet table"],
    );
    let prophet = format!("!,{}\n*,{FIRST}\n*,{SECOND}\n", HEADINGS.replace("issue_age", "AGE_AT_ENTRY"));
    assert_clean(&points(&prophet), &["Prophet model points"]);
    let mut book = Workbook::new();
    book.add_worksheet().write_row(0, 0, ["policy_year", "rate"]).unwrap().write_row(1, 0, [1.0, 0.05]).unwrap();
    assert_read_as(in_place_of(&lapses, "L", "L.csv", &book.save_to_buffer().unwrap()).path(), &clean(), &[]);
}

#[test]
fn a_percentage_is_one_by_its_format_and_a_formula_that_was_never_worked_out_is_doubted() {
    let with = |write: &dyn Fn(&mut rust_xlsxwriter::Worksheet)| {
        let mut book = Workbook::new();
        write(book.add_worksheet().write_row(0, 0, ["policy_year", "Lapse %"]).unwrap().write(1, 0, 1).unwrap());
        in_place_of(&clean().product("P", "lapse=L"), "L", "L.xlsx", &book.save_to_buffer().unwrap())
    };
    let formatted = |code: &'static str| {
        with(&move |sheet| _ = sheet.write_with_format(1, 1, 0.05, &Format::new().set_num_format(code)))
    };
    let percent = formatted("0.0%");
    assert_read_as(percent.path(), &clean(), &[]);
    let copy = tempfile::tempdir().unwrap();
    assert_eq!(
        embedval("convert", &percent, &["--to", copy.path().join("all.xlsx").to_str().unwrap()]).status,
        Some(0)
    );
    assert_reports(&embedval("check", formatted("0.00\"%\""), &[]), "B1: ", "speaks of a unit", "in_unit");
    let unworked = with(&|sheet| _ = sheet.write_formula(1, 1, Formula::new("=1/20")));
    assert_warns(unworked.path(), &["B2: this formula is saved as 0"]);
    for command in ["convert", "roll-forward"] {
        let outcome = embedval(command, &unworked, &["--to", copy.path().join(command).to_str().unwrap()]);
        assert_reports(&outcome, "B2: ", "would be written as a plain number", "save it first");
        assert!(!copy.path().join(command).exists());
    }
}

#[test]
fn a_file_is_read_in_its_encoding_and_rolled_forward_in_it() {
    for (encoding, setting, name) in [
        (SHIFT_JIS, "", "無配当定期保険特約付き終身保険の商品"),
        (GBK, "", "中国人寿保险股份有限公司终身重大疾病"),
        (BIG5, "", "台灣人壽保險股份有限公司終身醫療險"),
        (EUC_KR, "", "한국생명보험주식회사무배당종신상품"),
        (WINDOWS_1252, "", "Prévoyance"),
        (GBK, "encoding=cp936", "寿险"),
        (WINDOWS_1251, "encoding=windows-1251", "Жизнь"),
    ] {
        let folder = clean().settings(setting).write();
        for (file, old) in [("Products.csv", ",Q\n"), ("Model points.csv", ",Q,")] {
            let text = fs::read_to_string(folder.path().join(file)).unwrap().replace(old, &old.replace('Q', name));
            fs::write(folder.path().join(file), encoding.encode(&text).0).unwrap();
        }
        assert_warns(folder.path(), &[]);
        let results = Valuation::open(&folder, &[]).unwrap().run_base().unwrap();
        assert_eq!(results.product(name, "pvfp"), Some(clean().value().product("Q", "pvfp")), "{name}");
        let next = folder.path().join("next");
        assert_eq!(embedval("roll-forward", &folder, &["--to", next.to_str().unwrap()]).status, Some(0));
        let rolled = fs::read(next.join("Model points.csv")).unwrap();
        assert!(encoding.decode_without_bom_handling(&rolled).0.contains(name), "{name}");
    }
}

#[test]
fn utf_16_with_tabs_is_rolled_forward_as_it_is() {
    let text = format!("\u{feff}{HEADINGS}\r\n{FIRST}\r\n{SECOND}\r\n").replace(',', "\t");
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = in_place_of(&clean(), POINTS, "Model points.csv", &bytes);
    let next = folder.path().join("next");
    assert_eq!(embedval("roll-forward", &folder, &["--to", next.to_str().unwrap()]).status, Some(0));
    assert_eq!(fs::read(next.join("Model points.csv")).unwrap()[..40], bytes[..40]);
}

#[test]
fn a_scenario_file_in_another_layout_is_told_all_that_it_lacks() {
    for (text, lacking) in [
        ("Scenario,Timestep,Rate\n1,0,0.03", "\"start_month\" or \"end_month\""),
        ("Trial,Time,Short rate\n1,0,0.03", "A1: there is no column headed \"scenario\" or"),
    ] {
        let outcome = embedval("check", clean().settings("scenario_file=Set.csv").sheet("Set", text).write(), &[]);
        assert!(outcome.stderr.contains(lacking), "{}", outcome.stderr);
    }
}

#[test]
fn a_file_past_the_limit_is_refused_only_if_it_is_used() {
    let folder = clean().write();
    fs::write(folder.path().join("Huge.csv"), "policy_year,rate\n1,0.05\n".repeat(5000)).unwrap();
    // It takes no room on the disk.
    fs::File::options().append(true).open(folder.path().join("Huge.csv")).unwrap().set_len(4_100_000_000).unwrap();
    assert_read_as(folder.path(), &clean(), &[]);
    assert_reports(
        &embedval("check", &folder, &["--set", "lapse=Huge"]),
        "Huge.csv",
        "the most that is read is 4.0 GB",
        "split",
    );
}

#[test]
fn files_that_share_two_letters_are_read_in_one_encoding() {
    for encoding in [GBK, SHIFT_JIS, BIG5] {
        let folder = with_column("holder", "王大明", "林小美").write();
        for file in ["Deaths.csv", "Model points.csv"] {
            let text = fs::read_to_string(folder.path().join(file)).unwrap().replace("M,", "男,").replace("F,", "女,");
            fs::write(folder.path().join(file), encoding.encode(&text).0).unwrap();
        }
        assert_read_as(folder.path(), &clean(), &[]);
    }
}

#[test]
fn a_unit_or_a_second_currency_in_a_cells_format_is_doubted() {
    let with = |codes: [&str; 2]| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet().write_row(0, 0, ["policy_year", "rate"]).unwrap();
        for (row, code) in (1..).zip(codes) {
            sheet
                .write(row, 0, row)
                .unwrap()
                .write_with_format(row, 1, 30, &Format::new().set_num_format(code))
                .unwrap();
        }
        in_place_of(
            &clean().settings("currency=EUR").product("P", "expense_per_policy=E"),
            "E",
            "E.xlsx",
            &book.save_to_buffer().unwrap(),
        )
    };
    assert_warns(with(["0.0\" lakh\""; 2]).path(), &["B2: \"formatted in lakh\" speaks of a unit"]);
    assert_warns(
        with(["[$USD] #,##0", "#,##0 [$€-407]"]).path(),
        &["B3: this is formatted in €, and a cell above it in USD", "B2: \"formatted in USD\" speaks of USD"],
    );
    assert_warns(with(["#,##0 [$CHF]"; 2]).path(), &["speaks of CHF"]);
    assert_warns(with(["#,##0.0,,\" million\""; 2]).path(), &[]);
    assert_warns(with(["[$EUR] #,##0", "#,##0 [$€-407]"]).path(), &[]);
}
