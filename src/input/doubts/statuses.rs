//! A column that says which policies are in force, where nothing has said which of its values those are.

use super::own_columns::texts;
use crate::basis::model_points::ModelPoints;
use crate::basis::name;
use crate::input::cell::shortened;

const HEADINGS: &str = "status stat sts statut etat état estado situacion situación stato situazione zustand inforce active lapsed terminated cancelled deleted 状態 状态 狀態 상태";
/// A status of something else than the policy.
const OTHER_THINGS: &str = "smoker smoking tobacco marital tax employment residence residency health";
const ENDED: &str = "lapsed lapse surrendered matured dead death died deceased cancelled canceled terminated expired inactive \
                     closed void ntu surr dth storniert gekündigt racheté rachete résilié décédé anulada anulado rescatada 失効 解約 失效 退保";
const LIVE: &str = "if inforce active vigente encours";
/// What only a policy that has ended would have a date or a reason for.
const EXITS: &str = "lapse lapsed termination terminated exit cancellation cancel surrender death claim storno abgang";
/// What a column such as `Years in force` measures.
const MEASURES: &str = "years year months month duration count number amount sum premium";

/// What a system writes where there is no date or reason.
fn is_none(value: &str) -> bool {
    let is_far = ["9999", "2999", "2099", "1900", "1899", "0001"]
        .iter()
        .any(|year| value.starts_with(year) || value.ends_with(year));
    is_far
        || ["null", "na", "none"].contains(&name::fold(value).as_str())
        || name::fold(value).bytes().all(|digit| digit == b'0')
}

/// What is doubtful about the column, if anything is.
pub fn doubt(points: &ModelPoints, column: usize) -> Option<String> {
    let heading = &points.columns[column].heading;
    let spaced = &super::hints::spaced(heading);
    let mut values: Vec<String> = Vec::new();
    for text in texts(points, column) {
        values.extend((!values.iter().any(|known| name::label(known) == name::label(text))).then(|| text.into()));
    }
    let has_blanks = (0..points.len()).any(|point| super::blanks::is_empty(&points.columns[column], point));
    let is_exit = name::has_word(spaced, EXITS) && name::has_word(spaced, "date dt on datum reason cause grund")
        || name::same(heading, "dod");
    if is_exit
        && values.iter().any(|value| !is_none(value))
        && (has_blanks || values.iter().any(|value| is_none(value)))
    {
        return Some(format!("some policies have a \"{heading}\", but every row is valued as in force"));
    }
    let is_status =
        name::has_word(spaced, HEADINGS) || ["status", "inforce"].iter().any(|word| name::fold(heading).contains(word));
    let is_flag = name::has_word(heading, "if") && name::has_word(heading, "ind flag flg");
    let is_state = name::has_word(heading, "state") && name::has_word(heading, "policy pol contract record");
    let has_live = values.iter().any(|value| LIVE.split(' ').any(|word| name::same(word, value)));
    let is_status = (is_status || is_flag || is_state || has_live) && !name::has_word(heading, MEASURES);
    let is_few = values.len() < 30 && values.iter().all(|value| value.len() < 30 && !value.contains('.'));
    let has_ended = values.iter().any(|value| name::words(value).len() <= 2 && name::has_word(value, ENDED));
    let is_mixed = values.len() + usize::from(has_blanks) > 1 && !values.is_empty();
    (is_few && (has_ended || is_status && is_mixed && !name::has_word(heading, OTHER_THINGS))).then(|| {
        let shown: Vec<_> =
            values.iter().take(6).map(|value| shortened(value)).chain(has_blanks.then_some("blanks".into())).collect();
        format!(
            "\"{heading}\" seems to give each policy's status, and holds {}, but every row is valued as in force",
            shown.join(", ")
        )
    })
}
