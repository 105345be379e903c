//! The habits of other languages. `table.txt` lists them, each with our spelling, and says how it is
//! laid out; this file reads it, and [`words`] matches its patterns.

mod words;

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::source::Span;

pub use words::Words;

pub struct Habit {
    /// What must have been being read, and the pattern.
    patterns: Vec<(&'static str, Vec<words::Piece>)>,
    /// What can be written in its place.
    pub ours: Option<&'static str>,
    advice: Option<&'static str>,
}

static TABLE: LazyLock<Vec<Habit>> = LazyLock::new(|| read_table(include_str!("table.txt")));

/// Empty lines part the entries, whichever way lines end.
fn read_table(text: &'static str) -> Vec<Habit> {
    let lines: Vec<&'static str> = text.lines().collect();
    lines.split(|line| line.is_empty()).map(Habit::read).collect()
}

impl Habit {
    fn read(entry: &[&'static str]) -> Habit {
        let mut habit = Habit { patterns: Vec::new(), ours: None, advice: None };
        for line in entry.iter().filter(|line| !line.starts_with('#')) {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("", advice) => habit.advice = Some(advice.trim()),
                ("ours", text) => habit.ours = Some(text),
                (reading, pattern) => habit.patterns.push((reading, words::pattern(pattern))),
            }
        }
        habit
    }

    pub fn help(&self) -> String {
        match self.advice {
            Some(advice) => advice.to_owned(),
            None => format!("in pi-forall that is `{}`", self.ours.unwrap_or_default()),
        }
    }
}

fn find(readings: &[&str], words: &Words) -> Option<&'static Habit> {
    TABLE.iter().find(|habit| {
        let mut patterns = habit.patterns.iter();
        patterns.any(|(reading, pattern)| readings.contains(reading) && words.matches(pattern))
    })
}

/// The habit behind a syntax error, given the table's word for what was being read.
pub fn of_syntax(reading: &str, words: &Words) -> Option<&'static Habit> {
    match reading {
        "header" | "import" => find(&[reading], words),
        _ => find(&[reading, "any"], words),
    }
}

/// The habit behind a name that is not in scope. `Set₁` and `Type0` count as `Set`, and `IHn` as `IH`.
pub fn of_name(name: &str) -> Option<&'static Habit> {
    let listed = match name.trim_end_matches(char::is_numeric) {
        "Set" | "Type" => "Set",
        stem if stem.starts_with("IH") || stem.starts_with("ih_") || stem == "ih" => "IH",
        _ => name,
    };
    find(&["name"], &Words::one(listed))
}

/// The habit behind the import of a module that is nowhere to be found.
pub fn of_module(name: &str) -> Option<&'static Habit> {
    find(&["module"], &Words::one(name))
}

/// Whether other languages start a declaration with this word, and then its name.
pub fn starts_declaration(word: &str) -> bool {
    let starts = |pattern: &[words::Piece]| words::starts_with(pattern, word);
    TABLE.iter().flat_map(|habit| &habit.patterns).any(|(_, pattern)| starts(pattern))
}

/// Whether a signature shortly before has declared the name at `span`, which is then the user's
/// own, whatever it means elsewhere.
pub fn is_own_name(text: &str, span: Span) -> bool {
    let declares = |line: &str| {
        let rest = line.trim_start().strip_prefix(&text[span.range()]);
        rest.is_some_and(|rest| rest.trim_start().starts_with(':'))
    };
    let start = span.start as usize;
    text[text.floor_char_boundary(start.saturating_sub(1_000))..start]
        .lines()
        .rev()
        .take(30)
        .any(declares)
}

/// Whether the table has this run of punctuation as one word.
fn is_symbol(text: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let patterns = TABLE.iter().flat_map(|habit| &habit.patterns);
        patterns.flat_map(|(_, pattern)| pattern).flat_map(words::Piece::options).copied().collect()
    });
    WORDS.contains(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_with_crlf_has_the_same_entries() {
        let text = include_str!("table.txt").lines().collect::<Vec<_>>().join("\r\n");
        let summary = |table: &[Habit]| -> Vec<_> {
            table.iter().map(|habit| (habit.patterns.len(), habit.ours, habit.advice)).collect()
        };
        assert!(TABLE.len() > 100);
        assert_eq!(summary(&read_table(text.leak())), summary(&TABLE));
    }

    #[test]
    fn the_table_is_well_formed() {
        let syntax = "start left import header data fields pattern lambda let type term any";
        for habit in TABLE.iter() {
            let says_something = habit.advice.is_some() || habit.ours.is_some();
            assert_eq!(says_something, !habit.patterns.is_empty(), "{}", habit.help());
            for (reading, pattern) in &habit.patterns {
                let is_syntax = syntax.split(' ').any(|known| known == *reading);
                assert!(is_syntax || ["name", "module"].contains(reading), "{reading}");
                let stops = pattern.iter().filter(|piece| matches!(piece, words::Piece::Stop));
                assert_eq!(stops.count(), usize::from(is_syntax), "{}", habit.help());
            }
        }
    }
}
