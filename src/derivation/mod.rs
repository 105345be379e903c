//! What the kernel did, as something to read: the derivation of a typing judgement, or the
//! reduction of a term one rule at a time.
//!
//! [`record`] listens to the kernel's hook and keeps what is worth showing, with [`reduction`] for
//! the steps of `whnf`. [`present`] names the [`rules`] and prints the terms, which gives a
//! [`Tree`]. This file writes one as text or JSON, and [`latex`] for `mathpartir`. [`steps`] is the
//! prompt's `:steps`.
//!
//! Only [`rules`] and [`parts`] need to know every form of term.

mod latex;
mod parts;
mod present;
mod record;
mod reduction;
mod rules;
mod steps;

use indexmap::IndexSet;
use serde_json::{Map, Value, json};

pub use present::Notation;
pub use record::Recorder;
pub use steps::Steps;

/// How much of a derivation is shown. What is left out is marked.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The levels of premises below the conclusion.
    pub depth: usize,
    pub judgements: usize,
    /// Whether an equation is opened into its reductions.
    pub steps: bool,
}

impl Extent {
    pub const MAX_DEPTH: usize = 200;
}

impl Default for Extent {
    fn default() -> Extent {
        Extent { depth: Extent::MAX_DEPTH, judgements: 10_000, steps: false }
    }
}

/// Why a definition or an expression has its type.
pub struct Derivation {
    /// The name, or the text of the expression.
    pub name: String,
    pub tree: Tree,
}

/// A judgement, with the rule and the premises that it follows by.
pub struct Tree {
    rule: &'static str,
    /// What its context adds to that of the judgement which it is a premise of.
    context: Vec<String>,
    /// Whether it is written after a `⊢`.
    turnstile: bool,
    judgement: String,
    premises: Vec<Tree>,
    /// Whether premises have been left out.
    cut: bool,
}

impl Derivation {
    /// A judgement a line, each with its premises indented below it.
    pub fn text(&self) -> String {
        let width = self.tree.rules().iter().map(|rule| rule.len()).max().unwrap_or(0);
        let mut lines = Vec::new();
        self.tree.write(width, "", "", &mut lines);
        lines.join("\n")
    }

    pub fn object(&self) -> Value {
        let mut rules = Map::new();
        for name in self.tree.rules() {
            if let Some(rule) = rules::find(name) {
                rules.insert(name.to_owned(), rule.object());
            }
        }
        json!({ "name": self.name, "derivation": self.tree.object(), "rules": rules })
    }

    pub fn latex(&self) -> String {
        latex::document(&self.tree)
    }
}

impl Tree {
    fn line(&self) -> String {
        if !self.turnstile {
            self.judgement.clone()
        } else if self.context.is_empty() {
            format!("⊢ {}", self.judgement)
        } else {
            format!("{} ⊢ {}", self.context.join(", "), self.judgement)
        }
    }

    /// The names of the rules that it uses.
    fn rules(&self) -> IndexSet<&'static str> {
        let mut rules = IndexSet::new();
        let mut waiting = vec![self];
        while let Some(tree) = waiting.pop() {
            rules.insert(tree.rule);
            waiting.extend(tree.premises.iter().rev());
        }
        rules
    }

    /// `own` goes before its own line, and `below` before those of its premises.
    fn write(&self, width: usize, own: &str, below: &str, lines: &mut Vec<String>) {
        lines.push(format!("{:width$}  {own}{}", self.rule, self.line()));
        for (i, premise) in self.premises.iter().enumerate() {
            let is_last = i + 1 == self.premises.len() && !self.cut;
            let twig = if is_last { "└ " } else { "├ " };
            let trunk = if is_last { "  " } else { "│ " };
            premise.write(width, &format!("{below}{twig}"), &format!("{below}{trunk}"), lines);
        }
        if self.cut {
            lines.push(format!("{:width$}  {below}└ …", ""));
        }
    }

    fn object(&self) -> Value {
        let mut object = json!({
            "rule": self.rule,
            "context": self.context,
            "judgement": self.judgement,
            "text": self.line(),
            "cut": self.cut,
        });
        object["premises"] = self.premises.iter().map(Tree::object).collect();
        object
    }
}

/// At most `length` characters, and then `…`.
fn clip(text: String, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
