//! Names for the variables that a suggestion binds.

use moniker::BoundPattern;
use rustc_hash::FxHashSet;

use crate::check::{Gap, Scope, View};
use crate::print::Visible;
use crate::syntax::lexer::{self, Kind};
use crate::term::{FreeVar, Globals, Name, Node, Pattern, Term};

/// Makes up names that hide nothing, and differ from one another.
pub struct NameSupply<'s> {
    view: &'s dyn Visible,
    globals: &'s Globals,
    scope: &'s Scope,
    used: FxHashSet<Name>,
}

impl<'s> NameSupply<'s> {
    pub fn new(view: &'s View) -> NameSupply<'s> {
        NameSupply {
            view,
            globals: view.globals(),
            scope: view.scope(),
            used: FxHashSet::default(),
        }
    }

    pub fn name_for(&mut self, hint: Option<&str>, ty: &Term) -> Name {
        let base = hint.map_or_else(|| self.initial_of(ty).to_string(), str::to_owned);
        let numbered = (1 + self.used.len().saturating_sub(9)..).map(|n| format!("{base}{n}"));
        let free = std::iter::once(base.clone()).chain(numbered).find(|name| self.is_free(name));
        let name = Name::from(free.unwrap_or_default());
        self.used.insert(name.clone());
        name
    }

    /// The pattern of a gap, with a name for each variable.
    pub fn pattern_for(mut self, gap: &Gap) -> Pattern {
        let mut pattern = gap.pattern.clone();
        let mut types = gap.types.iter();
        pattern.visit_mut_binders(&mut |binder| {
            let name = types.next().map(|ty| self.name_for(binder.0.pretty_name.as_deref(), ty));
            binder.0 = FreeVar::fresh(name);
        });
        pattern
    }

    fn initial_of(&self, ty: &Term) -> char {
        match ty.node() {
            Node::Type => 'A',
            Node::TyCon(id, _) => {
                let first = self.globals[*id].name.chars().next().filter(char::is_ascii);
                first.unwrap_or('x').to_ascii_lowercase()
            }
            Node::Equal(..) => 'p',
            Node::Pi(..) => 'f',
            _ => 'x',
        }
    }

    fn is_free(&self, name: &str) -> bool {
        !self.used.contains(name)
            && self.view.meaning(name).is_none()
            && !self.view.is_reserved(name)
            && !self.scope.is_loaded_constructor(name)
            && lexer::tokens(name).all(|token| token.kind == Kind::Name)
    }
}
