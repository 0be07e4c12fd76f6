//! Figures that are easy to get wrong, each against a sum done apart from the program.

mod arrivals;
mod capital;
mod deaths;
mod lapses;
mod movement;
mod premiums_received;
mod sales;

use tempfile::TempDir;

use crate::program::{Row, embedval, repository, rows};

/// `figure` is a base total, `movement:LINE`, `price:MEASURE` or `warning:WORDS`.
fn miss(case: &Row) -> Option<String> {
    let (kind, name) = case["figure"].split_once(':').unwrap_or(("", &case["figure"]));
    let (out, input) = (TempDir::new().unwrap(), repository("tests/figures").join(&case["case"]).join("input"));
    let out = out.path().join("results");
    let mut options: Vec<&str> = case["set"].split_whitespace().flat_map(|change| ["--set", change]).collect();
    options.extend(
        ["--out", out.to_str().unwrap()].into_iter().chain(["", "warning"].contains(&kind).then_some("--base-only")),
    );
    let outcome = embedval(if kind == "price" { "price" } else { "run" }, input, &options);
    assert_eq!(outcome.status, Some(0), "{case:?}: {}", outcome.stderr);
    let (file, key, column) = match kind {
        "warning" => {
            let is_told = outcome.stderr.lines().any(|line| line.starts_with("warning") && line.contains(name));
            return (!is_told).then(|| format!("{case:?} is not warned of"));
        }
        "movement" => ("movement.csv", "line", "mcev"),
        "price" => ("pricing.csv", "measure", "value"),
        _ => ("results.csv", "measure", "value"),
    };
    let found = rows(&out.join(file)).iter().find(|row| &row[key] == name).unwrap().number(column);
    let is_right = (found - case.number("value")).abs() <= case.number("tolerance");
    (!is_right).then(|| format!("{case:?} gives {found}"))
}

#[test]
fn each_small_valuation_gives_its_figure_or_its_warning() {
    let cases = rows(&repository("tests/figures/expected.csv"));
    let misses: Vec<String> = cases.iter().filter_map(miss).collect();
    assert!(cases.len() > 20 && misses.is_empty(), "{}", misses.join("\n"));
}

/// What `check` says of the inputs.
fn warnings(inputs: &crate::builder::Inputs) -> String {
    embedval("check", inputs.write().path(), &[]).stderr
}
