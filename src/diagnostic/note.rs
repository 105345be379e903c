//! What a diagnostic says below its excerpt of the source.

use std::fmt;

use crate::limits::Remedy;

/// A fact, or a piece of help. Facts stay, but help is withdrawn when better help is found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    kind: Kind,
    text: String,
    /// Whether it points to a `case` or a lemma, which are of no use if the terms differ for some
    /// values.
    pub presumes_equal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Fact,
    Help,
    /// Help that gives the pragma for an extension, and so may stand beside other help.
    Extension,
    /// Help that guesses which name was meant, and goes if that name does not check.
    Suggestion,
}

impl Note {
    fn new(kind: Kind, text: String) -> Note {
        Note { kind, text, presumes_equal: false }
    }

    pub fn fact(text: impl Into<String>) -> Note {
        Note::new(Kind::Fact, text.into())
    }

    pub fn help(text: impl Into<String>) -> Note {
        Note::new(Kind::Help, text.into())
    }

    pub fn extension(text: impl Into<String>) -> Note {
        Note::new(Kind::Extension, text.into())
    }

    pub fn suggestion(name: &str) -> Note {
        Note::new(Kind::Suggestion, format!("did you mean `{name}`?"))
    }

    pub fn presuming_equal(self) -> Note {
        Note { presumes_equal: true, ..self }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_fact(&self) -> bool {
        self.kind == Kind::Fact
    }

    pub(super) fn is_extension(&self) -> bool {
        self.kind == Kind::Extension
    }

    pub(super) fn is_suggestion(&self) -> bool {
        self.kind == Kind::Suggestion
    }

    /// The memory that its text takes.
    pub(super) fn bytes(&self) -> usize {
        self.text.capacity()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.is_fact() {
            f.write_str("help: ")?;
        }
        f.write_str(&self.text)
    }
}

/// Bare text is a fact.
impl From<String> for Note {
    fn from(text: String) -> Note {
        Note::fact(text)
    }
}

impl From<&str> for Note {
    fn from(text: &str) -> Note {
        Note::fact(text)
    }
}

impl From<Remedy> for Note {
    fn from(remedy: Remedy) -> Note {
        match remedy {
            Remedy::Fact(text) => Note::fact(text),
            Remedy::Help(text) => Note::help(text),
        }
    }
}
