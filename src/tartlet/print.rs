//! Normal forms as text. A binder whose name is taken gets a fresh one: `x*`, `x**`, `x*3`.

use std::collections::HashSet;

use super::check::Checker;
use super::term::{Eliminator, Name, Node, Term};
use crate::limits::memory::recurse;

/// How many bytes are printed before the rest is left out.
pub const MESSAGE: usize = 400;
pub const RESULT: usize = 8 << 20;
/// A larger number is a numeral even in a program that writes only `add1`.
const MAX_UNARY: u64 = 100;

#[derive(Default)]
struct Printer {
    text: String,
    room: usize,
    uses_numerals: bool,
    /// By level.
    names: Vec<String>,
    taken: HashSet<String>,
}

impl Checker<'_> {
    fn printer(&self) -> Printer {
        let mut printer =
            Printer { uses_numerals: self.program.uses_numerals, ..Printer::default() };
        // The innermost variables, which the user can name, choose first.
        printer.names =
            self.names.iter().rev().map(|name| printer.fresh(name.unwrap_or("_"))).collect();
        printer.names.reverse();
        printer
    }

    pub fn printed_names(&self) -> Vec<String> {
        self.printer().names
    }

    pub fn print(&self, term: &Term, room: usize) -> String {
        let mut printer = Printer { room, ..self.printer() };
        printer.term(term);
        printer.text
    }
}

impl Printer {
    fn fresh(&mut self, hint: &str) -> String {
        let starred = ["", "*", "**"].into_iter().map(|stars| format!("{hint}{stars}"));
        let mut variants = starred.chain((self.taken.len()..).map(|n| format!("{hint}*{n}")));
        let name = variants.find(|name| !self.taken.contains(name)).unwrap_or_default();
        self.taken.insert(name.clone());
        name
    }

    fn form<'t>(&mut self, keyword: &str, parts: impl IntoIterator<Item = &'t Term>) {
        self.text += "(";
        self.text += keyword;
        for (i, part) in parts.into_iter().enumerate() {
            if i > 0 || !keyword.is_empty() {
                self.text += " ";
            }
            self.term(part);
        }
        self.text += ")";
    }

    /// Prints ` body)` in the scope of `name`.
    fn under(&mut self, name: String, body: &Term) {
        self.text += " ";
        self.names.push(name);
        self.term(body);
        if let Some(name) = self.names.pop() {
            self.taken.remove(&name);
        }
        self.text += ")";
    }

    /// `(Π ((x ty)) body)` if the binder has a name, and `(→ ty body)` if not; likewise for `Σ`.
    fn binder(
        &mut self,
        [dependent, simple]: [&str; 2],
        name: &Option<Name>,
        ty: &Term,
        body: &Term,
    ) {
        if let Some(hint) = name {
            let name = self.fresh(hint);
            self.text += &format!("({dependent} (({name} ");
            self.term(ty);
            self.text += "))";
            self.under(name, body);
        } else {
            self.text += &format!("({simple} ");
            self.term(ty);
            self.under(String::new(), body);
        }
    }

    fn term(&mut self, term: &Term) {
        if self.text.len() > self.room {
            self.text.push('…');
            return;
        }
        recurse(|| match term.node() {
            Node::Var(index) => self.text += &self.names[self.names.len() - 1 - index],
            Node::Defined(_) => self.text.push('…'),
            Node::Todo(_) => self.text += "TODO",
            Node::Constant(constant) => self.text += constant.keyword(),
            Node::Quote(name) => self.text += &format!("'{name}"),
            Node::Number(n) if self.uses_numerals || *n > MAX_UNARY => self.text += &n.to_string(),
            Node::Number(n) => {
                self.text += &"(add1 ".repeat(*n as usize);
                self.text += "zero";
                self.text += &")".repeat(*n as usize);
            }
            Node::Add1(n) => self.form("add1", [n]),
            Node::Cons(car, cdr) => self.form("cons", [car, cdr]),
            Node::Equal(parts) => self.form("=", parts),
            Node::Absurdity(inner) => self.form("the Absurd", [inner]),
            Node::Pi(name, domain, range) => self.binder(["Π", "→"], name, domain, range),
            Node::Sigma(name, car, cdr) => self.binder(["Σ", "Pair"], name, car, cdr),
            Node::Lambda(hint, body) => {
                let name = self.fresh(hint);
                self.text += &format!("(λ ({name})");
                self.under(name, body);
            }
            Node::Eliminate(Eliminator::Rec, target, args) => {
                self.form("rec", [&args[0], target, &args[1], &args[2]])
            }
            Node::Eliminate(eliminator, target, args) => {
                self.form(eliminator.keyword(), [target].into_iter().chain(args))
            }
        });
    }
}
