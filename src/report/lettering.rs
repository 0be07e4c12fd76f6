//! The room that text takes in Arial. Neither SVG nor a workbook file can measure text, so it is estimated.

/// Excel's limit, as [`cut`] counts.
pub const LONGEST_SHEET_NAME: usize = 31;

/// The start of a text, within a limit of Excel's, which counts in UTF-16.
pub fn cut(text: &str, most: usize) -> String {
    let mut length = 0;
    let fits = |letter: &char| {
        length += letter.len_utf16();
        length <= most
    };
    text.chars().take_while(fits).collect()
}

/// Excel keeps the sheet name History for itself. An underscore makes no difference to how a name is matched.
pub fn unreserved(sheet: &str) -> String {
    if sheet.eq_ignore_ascii_case("history") { format!("{sheet}_") } else { sheet.into() }
}

/// The width of one line, in the unit of `size`. It errs on the wide side.
pub fn width(text: &str, size: f64) -> f64 {
    let ems = |letter| match letter {
        'i' | 'j' | 'l' | '\'' | '|' => 0.24,
        ' ' | '.' | ',' | ':' | ';' | '!' | '/' | 'f' | 't' | 'I' | '[' | ']' => 0.29,
        'r' | '(' | ')' | '-' => 0.34,
        'c' | 'k' | 's' | 'v' | 'x' | 'y' | 'z' => 0.51,
        'm' | 'M' | '%' => 0.88,
        'W' | '@' | '—' | '…' | '\u{2e80}'.. => 1.02,
        'w' | '&' => 0.73,
        _ if char::is_uppercase(letter) => 0.73,
        _ => 0.57,
    };
    text.chars().map(ems).sum::<f64>() * size
}

/// The width of the longest word: the least room in which the text wraps cleanly.
pub fn widest_word(text: &str, size: f64) -> f64 {
    text.split_whitespace().map(|word| width(word, size)).fold(0.0, f64::max)
}

/// Lines no wider than `room`, broken between words where possible. Joined together they give the text back.
pub fn wrap(text: &str, size: f64, room: f64) -> Vec<&str> {
    let mut lines = Vec::new();
    let (mut start, mut word_start, mut used) = (0, 0, 0.0);
    for (at, letter) in text.char_indices() {
        let end = at + letter.len_utf8();
        used += width(&text[at..end], size);
        if letter == '\n' {
            lines.push(&text[start..end]);
            (start, used) = (end, 0.0);
        } else if letter.is_whitespace() {
            word_start = end;
        } else if used > room && at > start {
            let cut = if word_start > start { word_start } else { at };
            lines.push(&text[start..cut]);
            (start, used) = (cut, width(&text[cut..end], size));
        }
    }
    lines.push(&text[start..]);
    lines
}

/// At most `limit` lines without their outer spaces, ending in an ellipsis if there were more.
pub fn wrap_within(text: &str, size: f64, room: f64, limit: usize) -> Vec<String> {
    let all = wrap(text, size, room);
    let mut lines: Vec<String> = all.iter().take(limit).map(|line| line.trim().to_owned()).collect();
    if let Some(last) = lines.last_mut().filter(|_| all.len() > limit) {
        last.pop();
        last.push('…');
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_between_words_and_inside_a_word_only_when_it_is_too_long() {
        // Five digits of 5.7 fit in 30, and six do not.
        assert_eq!(wrap("11 22 333\n1234567", 10.0, 30.0), ["11 22 ", "333\n", "12345", "67"]);
        assert_eq!(wrap("", 10.0, 30.0), [""]);
        assert_eq!(wrap_within("11111 22222 33333", 10.0, 30.0, 2), ["11111", "2222…"]);
    }
}
