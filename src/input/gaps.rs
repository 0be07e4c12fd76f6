//! Finds missing ages and policy years in a mortality table, where a look-up would quietly take the row before.

use crate::basis::Parameter;
use crate::basis::problem::{Place, Problems};
use crate::basis::table::{Entry, Key, Table, TableRow};

pub fn report(table: &Table, problems: &mut Problems) {
    for (level, column) in table.keys.iter().enumerate() {
        if !matches!(column.key, Key::Age | Key::PolicyYear | Key::Parameter(Parameter::IssueAge)) {
            continue;
        }
        let key = |row: &TableRow| row.keys[level].number().unwrap_or_default();
        let limit = |row: &TableRow| row.limit(level).unwrap_or(key(row) + 1.0);
        let mut missing = |from: f64, to: f64, near: &TableRow| {
            let Place::Cell(sheet, _, key_column) = &column.place else { return };
            let keys = if from == to { format!("{from}") } else { format!("{from} to {to}") };
            let outer = table.keys.iter().zip(&near.keys).take(level);
            let context: String = outer.map(|(column, value)| format!(" for {} {value}", column.heading)).collect();
            problems.error(
                &Place::Cell(sheet.clone(), near.sheet_row, *key_column),
                format!("the mortality table has a gap: no row has {} {keys}{context}", column.heading),
                "add the missing rows; a mortality table needs every age and policy year in its range",
            );
        };
        // A row that names another table may stand for a band of years.
        let is_rate = |row: &TableRow| matches!(row.entry, Entry::Number(_));
        let runs: Vec<_> = table.rows.chunk_by(|one, next| one.keys[..level] == next.keys[..level]).collect();
        for pair in runs.iter().flat_map(|run| run.windows(2)) {
            if key(&pair[1]) > limit(&pair[0]) && is_rate(&pair[0]) {
                missing(limit(&pair[0]), key(&pair[1]) - 1.0, &pair[1]);
            }
        }
        // A run that stops short of both its neighbours has lost its last rows.
        let follows_time = level > 0 && table.keys[level - 1].key.is_time();
        for three in runs.windows(3).filter(|_| follows_time) {
            let [before, last, after] = [0, 1, 2].map(|run| &three[run][three[run].len() - 1]);
            let reach = key(before).min(key(after));
            if limit(last) <= reach && is_rate(last) && before.keys[..level - 1] == after.keys[..level - 1] {
                missing(limit(last), reach, last);
            }
        }
    }
}
