//! Which declarations a term mentions, and whether it holds a level. Nothing is reduced here.

use rustc_hash::FxHashSet;

use super::Group;
use crate::kernel::{Declaration, Signature};
use crate::term::{Global, Globals, Node, Term};

/// The type of a definition, or the parameters of a datatype.
pub fn statement_of(globals: &Globals, member: Global) -> Vec<&Term> {
    match member {
        Global::Definition(f) => vec![&globals[f].ty],
        Global::Datatype(datatype) => globals[datatype].parameters.own_terms().collect(),
        Global::Constructor(_) => Vec::new(),
    }
}

/// The body of a definition, or the fields and constraints of a datatype.
pub fn body_of<'a>(globals: &'a Globals, declaration: &'a Declaration) -> Vec<&'a Term> {
    match declaration {
        Declaration::Definition(_, body) => vec![body],
        Declaration::Constructors(datatype) => {
            globals.constructors(*datatype).flat_map(|k| globals[k].telescope.own_terms()).collect()
        }
        Declaration::Signature(_) | Declaration::Datatype(_) => Vec::new(),
    }
}

impl Group {
    /// A member that the term mentions, if there is one.
    pub(super) fn member_in(&self, term: &Term) -> Option<Global> {
        let is_member = |part: &Term| name_of(part).is_some_and(|it| self.members.contains(&it));
        name_of(term.find_part(is_member)?)
    }
}

/// The definition or the datatype at the top of the term.
pub fn name_of(term: &Term) -> Option<Global> {
    match term.node() {
        Node::Def(f) => Some(Global::Definition(*f)),
        Node::TyCon(datatype, _) => Some(Global::Datatype(*datatype)),
        _ => None,
    }
}

/// Whether equality could find a level in the body: it has `Type`, or a name that holds a level,
/// outside of brackets and annotations.
pub fn holds_levels(globals: &Globals, signature: &Signature, declaration: &Declaration) -> bool {
    let holders = &signature.levelled.holders;
    let mut waiting = body_of(globals, declaration);
    let mut seen = FxHashSet::default();
    while let Some(term) = waiting.pop() {
        if matches!(term.node(), Node::Type)
            || name_of(term).is_some_and(|it| holders.contains(&it))
        {
            return true;
        }
        if !term.is_shared() || seen.insert(term.address()) {
            waiting.extend(term.relevant_parts());
        }
    }
    false
}
