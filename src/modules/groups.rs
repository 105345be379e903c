//! What the kernel is handed: a module's declarations as core ones, and those sorted into groups.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Declaration, Outcome};
use crate::kernel;
use crate::kernel::safe::{body_of, statement_of};
use crate::limits::memory::recurse;
use crate::syntax::ast::DeclarationKind;
use crate::term::{Body, Global, Globals, Node};
use crate::totality::mentioned_by;

impl Declaration {
    /// What it comes to, if the checker accepted it. One that failed comes to nothing.
    pub fn core(&self, globals: &Globals) -> Vec<kernel::Declaration> {
        match (self.outcome, self.kind) {
            (Outcome::Checked(Global::Definition(id)), DeclarationKind::Signature) => {
                vec![kernel::Declaration::Signature(id)]
            }
            (Outcome::Checked(global), _) => whole(globals, global),
            _ => Vec::new(),
        }
    }
}

/// The declarations that give a definition its body, or a datatype its constructors.
pub fn whole(globals: &Globals, global: Global) -> Vec<kernel::Declaration> {
    use kernel::Declaration::{Constructors, Datatype, Definition, Signature};
    match global {
        Global::Definition(id) => match &globals[id].body {
            Body::Checked { term, .. } => vec![Definition(id, term.clone())],
            _ => vec![Signature(id)],
        },
        Global::Datatype(id) => vec![Datatype(id), Constructors(id)],
        Global::Constructor(_) => Vec::new(),
    }
}

/// Declarations that mention one another, in the order of the text.
#[derive(Default)]
pub struct Group {
    pub declarations: Vec<kernel::Declaration>,
    pub members: Vec<Global>,
    /// All that they mention, members too.
    pub mentions: Vec<Global>,
}

/// The groups, each after those that it mentions.
pub fn groups(globals: &Globals, declarations: Vec<kernel::Declaration>) -> Vec<Group> {
    let mut search = Search::default();
    for declaration in &declarations {
        let member = search.members.entry(declaration.subject()).or_default();
        let statement = statement_of(globals, declaration.subject());
        for term in statement.into_iter().chain(body_of(globals, declaration)) {
            term.walk(|part| {
                member.mentions.extend(mentioned_by(globals, part));
                if let Node::Numeral(numerals, _) = part.node() {
                    member.mentions.push(Global::Datatype(globals[numerals.zero].datatype));
                }
                true
            });
        }
    }
    (0..search.members.len()).for_each(|start| search.visit(start));

    let Search { members, mut groups, .. } = search;
    for declaration in declarations {
        if let Some(group) = members[&declaration.subject()].group {
            groups[group].declarations.push(declaration);
        }
    }
    groups
}

/// Tarjan's search for strongly connected components.
#[derive(Default)]
struct Search {
    members: IndexMap<Global, Member, FxBuildHasher>,
    /// Those that have been visited, and are in no group yet.
    stack: Vec<usize>,
    groups: Vec<Group>,
}

#[derive(Default)]
struct Member {
    mentions: Vec<Global>,
    /// The lowest place on the stack that it is known to lead to, once it has been visited.
    lowest: Option<usize>,
    group: Option<usize>,
}

impl Search {
    fn visit(&mut self, member: usize) {
        if self.members[member].lowest.is_some() {
            return;
        }
        let place = self.stack.len();
        self.stack.push(member);
        self.members[member].lowest = Some(place);
        for i in 0..self.members[member].mentions.len() {
            let mentioned = self.members[member].mentions[i];
            let Some(other) = self.members.get_index_of(&mentioned) else { continue };
            recurse(|| self.visit(other));
            if self.members[other].group.is_none() {
                self.members[member].lowest =
                    self.members[member].lowest.min(self.members[other].lowest);
            }
        }
        if self.members[member].lowest == Some(place) {
            let mut group = Group::default();
            for member in self.stack.split_off(place) {
                group.members.extend(self.members.get_index(member).map(|(global, _)| *global));
                group.mentions.append(&mut self.members[member].mentions);
                self.members[member].group = Some(self.groups.len());
            }
            self.groups.push(group);
        }
    }
}
