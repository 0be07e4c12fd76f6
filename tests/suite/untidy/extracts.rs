//! Small valuations with the habits of real extracts and published files, each beside its clean form.

use tempfile::TempDir;

use crate::program::{Row, embedval, repository, rows};

/// `right` is `same` for the results of the clean form, and `told` for a warning or an error that has the `word`.
fn miss(case: &Row) -> Option<String> {
    let run = |form: &str| {
        let out = TempDir::new().unwrap();
        let options = ["--base-only", "--out", &format!("{}/results", out.path().display())];
        let outcome = embedval("run", repository("tests/misread").join(&case["case"]).join(form), &options);
        ((outcome.status == Some(0)).then(|| rows(&out.path().join("results/results.csv"))), outcome.stderr)
    };
    let (results, said) = run("input");
    let agree = |(one, other): (&Row, &Row)| {
        let (found, expected) = (one.number("value"), other.number("value"));
        one["scope"] == other["scope"] && (found - expected).abs() <= 1e-9 * expected.abs().max(1.0)
    };
    let is_same = || {
        results
            .as_ref()
            .zip(run("clean").0)
            .is_some_and(|(own, clean)| own.len() == clean.len() && own.iter().zip(&clean).all(agree))
    };
    let is_told = || {
        said.lines().any(|line| !line.starts_with("note") && line.to_lowercase().contains(&case["word"].to_lowercase()))
    };
    let is_right = case["right"].contains("same") && is_same() || case["right"].contains("told") && is_told();
    (!is_right).then(|| format!("{case:?}: {said}"))
}

#[test]
fn each_gives_the_clean_results_or_says_what_is_wrong() {
    let cases = rows(&repository("tests/misread/expected.csv"));
    let misses: Vec<String> = cases.iter().filter_map(miss).collect();
    assert!(cases.len() > 20 && misses.is_empty(), "{}", misses.join("\n"));
}
