//! `embedval init`, and the examples that it writes.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use embedval::Valuation;
use tempfile::{TempDir, tempdir};

const COMMITTED: [&str; 4] = ["demo", "endowment-one", "endowment-fifty", "us-pricing"];
const VA_RESERVE: &str = "the reserve of product \"VA\" holds nothing for income on an empty account";
const FILES: [&str; 2] = ["assumptions.xlsx", "model-points.xlsx"];

fn embedval(command: &str, folder: &Path) -> Command {
    let mut embedval = Command::new(env!("CARGO_BIN_EXE_embedval"));
    embedval.arg(command).arg(folder);
    embedval
}

fn written(example: &str) -> TempDir {
    let folder = tempdir().unwrap();
    embedval("init", folder.path()).args(["--example", example]).assert().success();
    folder
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

#[test]
fn the_committed_workbooks_are_what_init_writes() {
    for example in COMMITTED {
        let (fresh, folder) = (written(example), format!("workbooks/{example}"));
        let earlier = FILES.map(|file| format!("previous/{file}")).into_iter().filter(|_| example == "demo");
        for file in FILES.map(String::from).into_iter().chain(earlier) {
            let committed = fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(&folder).join(&file)).ok();
            assert!(
                committed == Some(fs::read(fresh.path().join(&file)).unwrap()),
                "{folder}/{file} is not what init writes. Regenerate it:\n  \
                 rm -r {folder} && cargo run -- init {folder} --example {example}"
            );
        }
    }
}

#[test]
fn every_example_passes_check_with_no_warning_but_of_a_stated_limit() {
    for example in ["starter"].into_iter().chain(COMMITTED) {
        let folder = written(example);
        let output = embedval("check", folder.path()).assert().success().get_output().clone();
        if example == "us-pricing" {
            assert!(text(&output.stdout).contains("; 1 warning") && text(&output.stderr).contains(VA_RESERVE));
            continue;
        }
        assert!(text(&output.stdout).contains("; 0 warnings"), "{example}: {}", text(&output.stderr));
        // The endowments keep their source's column for sex, which no table uses and `check` therefore lists.
        if !example.starts_with("endowment") {
            assert_eq!(text(&output.stderr), "", "{example}");
        }
    }
}

#[test]
fn init_makes_a_folder_that_runs_as_it_is_and_says_how() {
    let parent = tempdir().unwrap();
    let folder = parent.path().join("new").join("my company");
    let said = text(&embedval("init", &folder).assert().success().get_output().stdout);
    assert!(said.contains(&format!("embedval run \"{}\"", folder.display())), "{said}");
    embedval("run", &folder).args(["--set", "scenarios=64"]).assert().success().stderr("");
    assert!(folder.join("results/report.html").is_file());
}

#[test]
fn init_writes_nothing_if_either_file_exists() {
    for file in FILES {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join(file), "mine").unwrap();
        let said = text(&embedval("init", folder.path()).assert().code(1).get_output().stderr);
        assert!(said.contains(file) && said.contains("already exists"), "{said}");
        assert_eq!(fs::read_to_string(folder.path().join(file)).unwrap(), "mine");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn an_unknown_example_is_bad_usage_and_the_known_ones_are_listed() {
    let folder = tempdir().unwrap();
    let refused = embedval("init", folder.path()).args(["--example", "other"]).assert().code(2);
    assert!(text(&refused.get_output().stderr).contains("endowment-fifty"));
}

#[test]
fn the_demo_is_a_solvent_and_profitable_company_with_a_guarantee_that_costs() {
    let folder = written("demo");
    let results =
        Valuation::open(folder.path(), &["scenarios=64", "real_world_scenarios=0"]).unwrap().run_base().unwrap();
    let total = |measure| results.total(measure).unwrap();
    assert!(total("free_surplus") > 0.0 && total("vif") > 0.0);
    for cost in ["tvog", "frictional_cost", "crnhr"] {
        let share = total(cost) / total("pvfp");
        assert!((0.02..0.3).contains(&share), "{cost} is {share} of pvfp");
    }
}

/// Figure 4 of Junus, Wang and Motiwalla (2012), as far as docs/us-pricing.md says that it holds.
#[test]
fn the_us_products_keep_the_published_orderings_and_rates_of_return() {
    let folder = written("us-pricing");
    let priced = embedval("price", folder.path()).args(["--set", "scenarios=128"]).assert().success();
    assert!(!text(&priced.get_output().stderr).contains("Check failed"));
    let figures = fs::read_to_string(folder.path().join("pricing/pricing.csv")).unwrap();
    let of = |product: &str, measure: &str| -> f64 {
        let start = format!("{product},{measure},");
        figures.lines().find_map(|line| line.strip_prefix(&start)).expect(&start).parse().unwrap()
    };
    let share = |product, measure| of(product, measure) / of(product, "pv_premiums_deterministic");
    for product in ["VA", "EIA", "FPDA", "UL", "ULSG", "TERM"] {
        assert!(of(product, "mcvnb_margin") < of(product, "tev_margin"), "{product}");
        assert!(of(product, "tev_margin") > 0.0, "{product}");
    }
    assert!(share("TERM", "tvog").abs() < 1e-9 && of("TERM", "mcvnb") > 0.0);
    assert!(of("VA", "mcvnb") < 0.0 && of("EIA", "mcvnb") < 0.0);
    for annuity in ["VA", "EIA", "FPDA"] {
        assert!(of(annuity, "tvog") > of(annuity, "real_world_tvog").max(0.0), "{annuity}");
        for life in ["UL", "ULSG", "TERM"] {
            assert!(share(annuity, "crnhr") < share(life, "crnhr"), "{annuity} and {life}");
        }
    }
    // The report prints its rates to a tenth of a point.
    for (product, irr) in [("TERM", 0.101), ("UL", 0.121)] {
        assert!((of(product, "irr") - irr).abs() < 0.0005, "{product}: {}", of(product, "irr"));
    }
}

#[test]
fn the_optional_sheets_are_read_once_they_are_beside_the_others() {
    let folder = written("starter");
    fs::rename(folder.path().join("optional/sheets.xlsx"), folder.path().join("sheets.xlsx")).unwrap();
    let said = text(&embedval("check", folder.path()).assert().success().get_output().stderr);
    let unused: Vec<_> = said.lines().filter(|line| line.contains("is not used")).collect();
    assert!(matches!(unused[..], [line] if line.contains("there is no previous valuation")), "{said}");
}
