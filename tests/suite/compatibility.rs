//! Valuations and results folders that version 0.1.0 wrote, which every release must open whole.

use std::fs;
use std::path::Path;

use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::movement::line;
use crate::program::{Outcome, embedval, repository, rows, run};
use crate::tolerance::assert_within;

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path() {
            path if path.is_dir() => copy(&path, &to.join(entry.file_name())),
            path => drop(fs::copy(path, to.join(entry.file_name())).unwrap()),
        }
    }
}

fn thawed(name: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    copy(&repository("tests/frozen").join(name), &folder.path().join("results"));
    folder
}

#[track_caller]
fn assert_clean(outcome: Outcome) {
    assert!(outcome.status == Some(0) && !outcome.stderr.contains("warning"), "{outcome:?}");
}

#[test]
fn the_frozen_results_verify() {
    assert_clean(embedval("verify", thawed("1").path().join("results"), &[]));
}

#[test]
fn each_corrected_figure_is_listed_with_its_correction_and_no_other_is_excused() {
    let folder = thawed("1-corrected");
    let results = folder.path().join("results");
    let said = embedval("verify", &results, &["--all"]);
    let heading_of = |figure: &str| {
        let listing = said.stdout.split("\n\n").find(|listing| listing.contains(&format!("  {figure}: ")));
        listing.and_then(|listing| listing.lines().next())
    };
    for (figure, correction) in [
        ("run base, scope Annuity, measure crnhr", "run-off of risk capital"),
        ("run base, scope Deposit, measure pvfp_surrender", "charge on a shock lapse"),
        ("run base, scope Guarantee, measure statutory_reserve", "AXXX minimum premiums"),
        ("run base, scope Term, measure ape", "number of policies sold"),
        ("line expected_contribution_reference_rate, mcev", "interest on debt"),
    ] {
        assert!(heading_of(figure).is_some_and(|heading| heading.contains(correction)), "{figure}: {said:?}");
    }
    assert_eq!(heading_of("run base, scope Annuity, measure pvfp"), None);
    assert_clean(said);

    let (path, manifest) = (results.join("results.csv"), results.join("manifest.json"));
    let (figures, listed) = (fs::read_to_string(&path).unwrap(), fs::read_to_string(&manifest).unwrap());
    let hash = |text: &str| Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    for figure in [
        "Annuity,pvfp,",
        "Deposit,statutory_reserve,",
        "Guarantee,pv_claims,",
        "total,policies,",
        "Term,required_capital,",
    ] {
        let edited = figures.replace(&format!("base,{figure}"), &format!("base,{figure}1"));
        fs::write(&path, &edited).unwrap();
        fs::write(&manifest, listed.replace(&hash(&figures), &hash(&edited))).unwrap();
        assert_eq!(embedval("verify", &results, &[]).status, Some(1), "{figure}");
    }
}

#[test]
fn corrections_to_a_published_previous_valuation_are_a_model_change() {
    let folder = thawed("1-corrected");
    let (results, next) = (folder.path().join("results"), folder.path().join("next"));
    let valuation = results.join("inputs/valuation");
    assert_eq!(embedval("roll-forward", &valuation, &["--to", next.to_str().unwrap()]).status, Some(0));
    let (later, corrected) =
        (run(next, &["--set", "previous=../results"]), run(valuation, &["--base-only"]).total("mcev"));
    let published = rows(&results.join("movement.csv")).pop().unwrap().number("mcev");
    assert!((corrected - published).abs() > 1000.0);
    assert_within("opening", line(&later, "opening_mcev"), published, 1e-9 * published);
    let causes = later.rows("movement-detail.csv");
    let model = causes.iter().filter(|row| row["cause"].starts_with("Model changes")).map(|row| row.number("mcev"));
    for change in [model.sum(), line(&later, "other_operating_variance")] {
        assert_within("the model change", change, corrected - published, 1e-9 * published);
    }
}

#[test]
fn the_frozen_valuation_rolls_forward_and_its_results_open_the_next_movement() {
    let folder = thawed("1");
    let (results, next) = (folder.path().join("results"), folder.path().join("next"));
    let rolled = embedval("roll-forward", results.join("inputs/valuation"), &["--to", next.to_str().unwrap()]);
    assert_eq!(rolled.status, Some(0), "{rolled:?}");
    let later = run(next, &["--set", "previous=../results"]);
    let (closing, opening) = (rows(&results.join("movement.csv")).pop().unwrap(), later.rows("movement.csv").remove(0));
    for column in ["free_surplus", "required_capital", "vif"] {
        assert_within(column, opening.number(column), closing.number(column), 1e-9 * closing.number("mcev"));
    }
}

#[test]
fn a_newer_format_is_refused_by_name() {
    let inputs = crate::builder::Inputs::one_policy().settings("format_version=2 a_newer_setting=1");
    let outcome = embedval("run", inputs.write().path(), &[]);
    assert!(outcome.status == Some(1) && outcome.stderr.contains("format_version is 2"), "{outcome:?}");
    assert!(!outcome.stderr.contains("a_newer_setting"), "{outcome:?}");
}

#[test]
fn results_of_files_that_are_now_read_otherwise_verify_and_name_the_correction() {
    let said = embedval("verify", thawed("1-garbled").path().join("results"), &[]);
    assert!(said.stdout.contains("results.csv, corrected: East Asian text"), "{said:?}");
    assert_clean(said);
}
