//! Truncated and garbled files give an error, a warning or the whole table, and never a panic.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::listing::Datum;
use super::*;
use crate::basis::problem::Severity;

const FILES: [(&str, &str); 5] = [
    ("select.xml", include_str!("../../../tests/published/select.xml")),
    ("select.csv", include_str!("../../../tests/published/select.csv")),
    ("table.fac", include_str!("../../../tests/published/table.fac")),
    ("TERM.rpt", include_str!("../../../tests/published/TERM.rpt")),
    ("blocks.csv#A3:C6", include_str!("../../../tests/published/blocks.csv")),
];

/// The table, if it is read without a word of doubt.
fn quietly_read(name: &str, bytes: &[u8]) -> Option<Vec<Vec<Datum>>> {
    let (reference, problems) = (Reference::new(name).unwrap(), &mut Problems::default());
    let choices = reference.choices().unwrap();
    let listing = if reference.format == Format::ProphetPoints {
        model_points(name, (bytes, Legacy::Unknown), &[], problems)?
    } else {
        match find(reference.path, bytes.into(), reference.format, &choices, problems).ok()? {
            Found::Published(publication) => publication.listing(&choices, true, problems).ok()?,
            Found::Listed(listing) => listing,
            Found::Plain(_) => return None,
        }
    };
    let rows = listing.rows.into_iter().map(|row| row.into_iter().map(|field| field.datum).collect());
    problems.of(Severity::Warning).next().is_none().then(|| rows.collect())
}

#[test]
fn a_file_cut_at_any_byte_is_never_quietly_a_shorter_table() {
    for (name, text) in FILES {
        let whole = quietly_read(name, text.as_bytes()).expect(name);
        for end in 0..text.len() {
            let Some(rows) = quietly_read(name, &text.as_bytes()[..end]) else { continue };
            // A .fac file does not say how long it is, so a cut between two lines cannot be seen.
            let is_unseen = name.ends_with(".fac") && text.as_bytes()[end - 1] == b'\n' && whole.starts_with(&rows);
            assert!(rows == whole || is_unseen, "{name} cut to:\n{}", String::from_utf8_lossy(&text.as_bytes()[..end]));
        }
    }
}

#[test]
fn a_prophet_record_that_loses_its_marker_does_not_end_the_table() {
    for (name, text) in &FILES[2..4] {
        let lines: Vec<_> = text.lines().collect();
        for lost in (0..lines.len()).filter(|line| lines[*line].starts_with("*,") && !lines[*line].contains("footer")) {
            for stand_in in ["", "?", "\n*"] {
                let mut lines: Vec<String> = lines.iter().map(|line| line.to_string()).collect();
                lines[lost].replace_range(..1, stand_in);
                assert_eq!(
                    quietly_read(name, (lines.join("\n") + "\n").as_bytes()),
                    None,
                    "{name}, {lost}, {stand_in:?}"
                );
            }
        }
    }
}

#[test]
fn elements_nested_without_end_are_refused() {
    let text = format!("<XTbML>{}", "<Axis>".repeat(200_000));
    assert!(xtbml::read("deep.xml", text.as_bytes()).is_err());
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_garbled_file_gives_an_error_or_a_rectangle_of_finite_numbers(
        file in 0..FILES.len(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12usize, 0..20usize, any::<u8>()), 1..4),
    ) {
        const PIECES: [&str; 16] =
            ["", "\n", ",", "\"", "<", "</Axis>", "<Axis t=\"1\">", "9999", "-1", "1e999", "NaN", "é", "*,", "!9,", "0", "\r"];
        let (name, mut bytes) = (FILES[file].0, FILES[file].1.as_bytes().to_vec());
        for (at, removed, piece, byte) in edits {
            let at = at.index(bytes.len());
            let put = PIECES.get(piece).map_or(vec![byte], |piece| piece.as_bytes().to_vec());
            bytes.splice(at..(at + removed / 3).min(bytes.len()), put);
        }
        if let Some(rows) = quietly_read(name, &bytes) {
            prop_assert!(rows.len() > 1 && rows.iter().all(|row| row.len() == rows[0].len()));
            prop_assert!(rows.iter().flatten().all(|datum| !matches!(datum, Datum::Number(number) if !number.is_finite())));
        }
    }

    #[test]
    fn any_choices_are_understood_or_refused(file in 0..FILES.len(), suffix in "(#[A-C$0-9:!=é' ]{0,7}){1,3}") {
        let text = format!("{}{suffix}", FILES[file].0);
        let reference = Reference::new(&text).unwrap();
        if let Ok(choices) = reference.choices()
            && let Ok(Found::Published(publication)) =
                find(reference.path, FILES[file].1.as_bytes().into(), reference.format, &choices, &mut Problems::default())
        {
            let is_listed = publication.listing(&choices, true, &mut Problems::default()).is_ok();
            prop_assert_eq!(is_listed, matches!(choices.table, None | Some(1 | 2)));
        }
    }
}
