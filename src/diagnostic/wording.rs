//! Small pieces of English that messages share.

use std::borrow::Cow;

/// Names longer than this are not compared for spelling, which takes quadratic time.
const MAX_COMPARED_LENGTH: usize = 64;

/// `1 hole`, `2 holes`.
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// `a, b or c`, where `or` is the conjunction.
pub fn list(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} {conjunction} {last}", most.join(", ")),
    }
}

/// The candidate that `typed` is most likely a misspelling of. The first wins a tie.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if typed.len() > MAX_COMPARED_LENGTH {
        return None;
    }
    let lower = typed.to_lowercase();
    let allowed = typed.chars().count() / 3;
    candidates
        .into_iter()
        .filter(|name| *name != typed && name.len().abs_diff(typed.len()) <= 2 * allowed)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// Users' text, made safe for a terminal. A character that could steer the terminal, or reorder
/// what is shown, becomes a visible one with as many bytes, so that spans stay right.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        (c.is_control() && c != '\n' && c != '\t')
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let stand_in = |c: char| ['?', '¿', '\u{fffd}'][c.len_utf8() - 1];
    Cow::Owned(text.chars().map(|c| if steers(c) { stand_in(c) } else { c }).collect())
}

/// The same, for text that must stay on one line, such as a file's name.
pub fn printable_line(text: &str) -> String {
    printable(text).replace(['\n', '\t'], " ")
}
