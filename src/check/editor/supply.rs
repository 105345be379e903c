//! Names for the variables that a suggestion binds.

use rustc_hash::FxHashSet;

use crate::check::Checker;
use crate::print::Visible;
use crate::syntax::lexer::{self, Kind};
use crate::term::{Name, Node, Term};

/// Makes up names that hide nothing, and differ from one another.
pub struct NameSupply<'c, 'a> {
    checker: &'c Checker<'a>,
    used: FxHashSet<Name>,
}

impl NameSupply<'_, '_> {
    pub fn name_for(&mut self, hint: Option<&str>, ty: &Term) -> Name {
        let initial = match ty.node() {
            Node::TyCon(id, _) => {
                self.checker.globals[*id].name.chars().next().filter(char::is_ascii)
            }
            Node::Equal(..) => Some('p'),
            Node::Pi(..) => Some('f'),
            _ => None,
        };
        let initial = initial.unwrap_or('x').to_ascii_lowercase().to_string();
        let base = hint.unwrap_or(if matches!(ty.node(), Node::Type) { "A" } else { &initial });
        let (checker, skip) = (self.checker, self.used.len().saturating_sub(9));
        let is_free = |name: &String| {
            !self.used.contains(name.as_str())
                && checker.meaning(name).is_none()
                && !checker.is_reserved(name)
                && !checker.scope.is_loaded_constructor(name)
                && lexer::tokens(name).all(|token| token.kind == Kind::Name)
        };
        let numbered = (1 + skip..).map(|n| format!("{base}{n}"));
        let name = Name::from(
            std::iter::once(base.to_owned()).chain(numbered).find(is_free).unwrap_or_default(),
        );
        self.used.insert(name.clone());
        name
    }
}

impl<'a> Checker<'a> {
    pub(in crate::check) fn name_supply(&self) -> NameSupply<'_, 'a> {
        NameSupply { checker: self, used: FxHashSet::default() }
    }
}
