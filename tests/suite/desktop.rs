//! What Windows, macOS and Excel do to files, and what their users expect.

use std::fs;
use std::process::Command;

use crate::builder::Inputs;
use crate::program::{contents, embedval, rows, run};

#[test]
fn what_a_file_manager_leaves_stops_neither_verify_nor_run() {
    let inputs = Inputs::one_policy().write();
    let written = run(&inputs, &["--base-only"]);
    for litter in ["desktop.ini", "._report.html", "inputs/Desktop.ini", "inputs/valuation/._Curve.csv"] {
        fs::write(written.path(litter), "x").unwrap();
    }
    assert_eq!(embedval("verify", written.folder(), &[]).status, Some(0));
    fs::write(written.path("~$results.xlsx"), "x").unwrap();
    let again = embedval("run", &inputs, &["--base-only", "--out", written.folder().to_str().unwrap()]);
    assert!(
        again.status == Some(0) && again.stderr.lines().next().unwrap().contains("results.xlsx is open"),
        "{again:?}"
    );
}

#[test]
fn csv_for_excel_adds_a_mark_and_nothing_else() {
    let inputs = Inputs::one_policy().product("Décès", "benefit=term mortality=0.01");
    let [plain, marked] = ["", "csv_for_excel=yes"].map(|setting| run(inputs.clone().settings(setting).write(), &[]));
    for (file, bytes) in
        contents(&plain.folder()).iter().filter(|file| file.0.ends_with(".csv") && !file.0.contains('/'))
    {
        assert!(
            bytes[0].is_ascii() && fs::read(marked.path(file)).unwrap() == ["\u{feff}".as_bytes(), bytes].concat(),
            "{file}"
        );
    }
    assert_eq!(embedval("verify", marked.folder(), &[]).status, Some(0));
    let later = inputs.settings("valuation_date=2026-01-01").setting("previous", marked.folder().to_str().unwrap());
    assert_eq!(rows(&run(later.write(), &[]).path("movement.csv"))[0].number("mcev"), plain.total("mcev"));
}

#[test]
fn no_list_separator_finds_a_formula_in_an_id() {
    let id = "A;=1+1;\t@B";
    let inputs =
        Inputs::one_policy().point(id, "P", "issue_age=40 issue_date=2025-01-01 term=10 sum_assured=1000").write();
    let next = inputs.path().join("next");
    assert_eq!(embedval("roll-forward", &inputs, &["--to", next.to_str().unwrap()]).status, Some(0));
    let written = run(&inputs, &["--base-only"]);
    for file in [written.path("model-points.csv"), next.join("Model points.csv")] {
        let text = fs::read_to_string(file).unwrap();
        assert!(
            text.contains("1+1") && !text.split([';', '\t', '\n']).any(|field| field.starts_with(['=', '@'])),
            "{text}"
        );
    }
    assert!(embedval::Valuation::open(next, &[]).unwrap().run_base().unwrap().model_point(id, "pvfp").is_some());
}

#[test]
fn convert_writes_no_name_that_excel_or_windows_keeps_for_itself() {
    use calamine::Reader;

    let table = "policy_year,rate\n1,0.05";
    let inputs = Inputs::one_policy()
        .product("P", "lapse=History commission=Com1")
        .sheet("History", table)
        .sheet("Com1_", table)
        .write();
    let out = tempfile::tempdir().unwrap();
    let [book, folder] = ["all.xlsx", "again"].map(|name| out.path().join(name));
    assert_eq!(embedval("convert", &inputs, &["--to", book.to_str().unwrap()]).status, Some(0));
    assert!(calamine::open_workbook_auto(&book).unwrap().sheet_names().contains(&"History_".to_string()));
    assert_eq!(embedval("convert", &book, &["--to", folder.to_str().unwrap()]).status, Some(0));
    assert!(folder.join("Com1_.csv").is_file());
}

#[cfg(target_os = "linux")]
#[test]
fn a_path_with_no_command_is_valued_and_its_report_opened() {
    use std::os::unix::fs::PermissionsExt;

    let (inputs, programs) = (Inputs::one_policy().write(), tempfile::tempdir().unwrap());
    let (opener, opened) = (programs.path().join("xdg-open"), programs.path().join("opened"));
    fs::write(&opener, format!("#!/bin/sh\necho \"$1\" > '{}'", opened.display())).unwrap();
    fs::set_permissions(&opener, fs::Permissions::from_mode(0o755)).unwrap();
    let drop =
        |path| Command::new(env!("CARGO_BIN_EXE_embedval")).arg(path).env("PATH", programs.path()).output().unwrap();
    assert!(drop(inputs.path().to_path_buf()).status.success());
    let report = || fs::read_to_string(&opened).ok().filter(|text| text.ends_with('\n'));
    let report = (0..600).find_map(|_| {
        report().or_else(|| {
            std::thread::sleep(std::time::Duration::from_millis(50));
            None
        })
    });
    assert_eq!(report.unwrap().trim(), inputs.path().join("results/report.html").to_str().unwrap());
    let part = drop(inputs.path().join("Settings.csv"));
    assert!(part.status.code() == Some(1) && String::from_utf8_lossy(&part.stderr).contains("drop the folder"));
}

#[test]
fn an_accent_may_be_joined_to_its_letter_or_follow_it() {
    let inputs = Inputs::one_policy()
        .product("Décès", "benefit=term mortality=Mortalité")
        .sheet("Mortalite\u{301}", "age,rate\n40,0.01");
    let inputs = inputs.point("1", "De\u{301}ce\u{300}s", "term=1");
    crate::tolerance::assert_close("claims", inputs.value().product("Décès", "pv_claims"), 10.0 / 1.04);
}
