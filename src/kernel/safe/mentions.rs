//! Which declarations a term mentions, and whether it holds a level. Nothing is reduced here.

use rustc_hash::FxHashSet;

use super::Group;
use crate::kernel::{Declaration, Signature};
use crate::term::{Global, Globals, Node, Pattern, Term};

/// The definitions and datatypes that a declaration mentions. A constructor counts as its datatype.
pub fn mentioned_by(globals: &Globals, declaration: &Declaration) -> Vec<Global> {
    let mut terms = statement_of(globals, declaration.subject());
    terms.extend(body_of(globals, declaration));
    terms.into_iter().flat_map(|term| mentioned_in(globals, term)).collect()
}

/// The type of a definition, or the parameters of a datatype.
pub fn statement_of(globals: &Globals, member: Global) -> Vec<&Term> {
    match member {
        Global::Definition(f) => vec![&globals[f].ty],
        Global::Datatype(datatype) => globals[datatype].parameters.own_terms().collect(),
        Global::Constructor(_) => Vec::new(),
    }
}

/// The body of a definition, or the fields and constraints of a datatype.
fn body_of<'a>(globals: &'a Globals, declaration: &'a Declaration) -> Vec<&'a Term> {
    match declaration {
        Declaration::Definition(_, body) => vec![body],
        Declaration::Constructors(datatype) => {
            globals.constructors(*datatype).flat_map(|k| globals[k].telescope.own_terms()).collect()
        }
        Declaration::Signature(_) | Declaration::Datatype(_) => Vec::new(),
    }
}

fn mentioned_in(globals: &Globals, term: &Term) -> Vec<Global> {
    let mut found = Vec::new();
    let mut constructors = Vec::new();
    let mut patterns = Vec::new();
    term.walk(|part| {
        match part.node() {
            Node::Def(f) => found.push(Global::Definition(*f)),
            Node::TyCon(datatype, _) => found.push(Global::Datatype(*datatype)),
            Node::Con(k, _) => constructors.push(*k),
            Node::Numeral(numerals, _) => constructors.push(numerals.zero),
            Node::Case(_, branches) => {
                patterns.extend(branches.iter().map(|it| &it.unsafe_pattern))
            }
            _ => {}
        }
        true
    });
    while let Some(pattern) = patterns.pop() {
        if let Pattern::Con(k, parts) = pattern {
            constructors.push(*k);
            patterns.extend(parts.fields.iter().map(|(_, part)| part));
        }
    }
    found.extend(constructors.into_iter().map(|k| Global::Datatype(globals[k].datatype)));
    found
}

impl Group {
    /// A member that the term mentions, if there is one.
    pub(super) fn member_in(&self, globals: &Globals, term: &Term) -> Option<Global> {
        mentioned_in(globals, term).into_iter().find(|global| self.members.contains(global))
    }
}

/// Whether equality could find a level in the body: it has `Type`, or a name that holds a level,
/// outside of brackets and annotations.
pub fn holds_levels(globals: &Globals, signature: &Signature, declaration: &Declaration) -> bool {
    let holders = &signature.levelled.holders;
    let mut waiting = body_of(globals, declaration);
    let mut seen = FxHashSet::default();
    while let Some(term) = waiting.pop() {
        match term.node() {
            Node::Type => return true,
            Node::Def(f) if holders.contains(&Global::Definition(*f)) => return true,
            Node::TyCon(t, _) if holders.contains(&Global::Datatype(*t)) => return true,
            _ if term.is_shared() && !seen.insert(term.address()) => {}
            _ => waiting.extend(term.relevant_parts()),
        }
    }
    false
}
