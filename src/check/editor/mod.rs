//! What an editor needs beyond diagnostics: what each name refers to, and, at the cursor, the
//! variables in scope and the ways to make progress on a hole.

mod evaluate;

pub use evaluate::{Evaluation, Request};

use rustc_hash::FxHashSet;

use crate::check::exhaustiveness::MAX_MISSING;
use crate::check::{Checker, Result};
use crate::print::{Printer, Style, Visible};
use crate::source::Span;
use crate::syntax::lexer::{self, Kind};
use crate::term::{ConId, Deferred, FreeVar, Global, ModuleId, Name, Node, Relevance, Term};

/// A recursive type may ask for lambdas without end.
const MAX_LAMBDAS: usize = 32;
const MAX_VARIABLES_TRIED: usize = 50;

#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// A local variable, by the span of its binder.
    Local(Span),
    Global(Global),
    Module(ModuleId),
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// Each name that was resolved or declared.
    pub names: Vec<(Span, Target)>,
    /// What was left out and inferred: the text, and the offset where it would be written.
    pub hints: Vec<(u32, String)>,
    pub focus: Option<Focus>,
}

/// What is at the cursor.
#[derive(Clone, Debug, Default)]
pub struct Focus {
    /// Anything that touches this span is looked at.
    pub span: Span,
    /// `x : A`, if a local variable is there.
    pub local: Option<String>,
    /// The name and type of each local variable in scope, if checking got this far.
    pub scope: Option<Vec<(String, String)>>,
    pub hole: Option<(Span, Suggestions)>,
}

#[derive(Clone, Debug, Default)]
pub struct Suggestions {
    /// The binders of the lambdas that the goal asks for, such as `[A]` and `x`.
    pub binders: Vec<String>,
    /// Each variable that can be split, with the patterns of its possible cases.
    pub splits: Vec<(String, Vec<String>)>,
    /// Expressions that have the goal's type.
    pub fills: Vec<String>,
}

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

    #[inline]
    pub(in crate::check) fn note_local(&mut self, span: Span, position: usize) {
        let Some(index) = &mut self.findings.index else { return };
        let local = &self.locals.all[position];
        index.names.push((span, Target::Local(local.span)));
        if self.is_in_focus(span) {
            let typed = format!("{} : {}", local.name, self.printer().term(&local.ty));
            let typed =
                if local.relevance == Relevance::Relevant { typed } else { format!("[{typed}]") };
            self.note_scope(span);
            self.with_focus(|focus| focus.local = Some(typed));
        }
    }

    #[inline]
    pub(in crate::check) fn note_global(&mut self, span: Span, global: Global) {
        let Some(index) = &mut self.findings.index else { return };
        // The constructors of `if` and of pairs are not written out.
        if self.source.slice(span) == &**self.globals.name(global) {
            index.names.push((span, Target::Global(global)));
        }
        self.note_scope(span);
    }

    /// Is told of each expression, once it has been checked against `expected` or inferred.
    #[inline]
    pub(in crate::check) fn note_expression(&mut self, _span: Span, _expected: Option<&Deferred>) {}

    /// Records the variables in scope, if the cursor is here.
    pub(in crate::check) fn note_scope(&mut self, span: Span) {
        if self.is_in_focus(span) {
            let locals = self.locals.visible().map(|position| &self.locals.all[position]);
            let scope = locals
                .map(|local| (local.name.to_owned(), self.printer().term(&local.ty)))
                .collect();
            self.with_focus(|focus| focus.scope = Some(scope));
        }
    }

    fn is_in_focus(&self, span: Span) -> bool {
        let focus = self.findings.index.as_ref().and_then(|index| index.focus.as_ref());
        focus.is_some_and(|focus| focus.span.start <= span.end && span.start <= focus.span.end)
    }

    fn with_focus(&mut self, update: impl FnOnce(&mut Focus)) {
        self.findings.index.as_mut().and_then(|index| index.focus.as_mut()).map(update);
    }

    pub(in crate::check) fn suggest_at_hole(&mut self, span: Span, goal: &Term) {
        if !self.is_in_focus(span) {
            return;
        }
        self.note_scope(span);
        let binders = self.tentatively(|cx| cx.binders_for(goal)).unwrap_or_default();
        let mut suggestions = Suggestions { binders, ..Suggestions::default() };
        if self.tentatively(|cx| cx.check_refl(span, goal)).is_some() {
            suggestions.fills.push("Refl".into());
        }
        let usable =
            self.locals.visible().rev().filter(|&position| self.locals.is_usable(position));
        for position in usable.take(MAX_VARIABLES_TRIED).collect::<Vec<_>>() {
            let local = &self.locals.all[position];
            let (name, variable, ty) = (local.name, local.term.clone(), local.ty.clone());
            if let Some(None) = self.tentatively(|cx| Ok(cx.eq.equate(&ty, goal)?)) {
                suggestions.fills.push(name.into());
            }
            if let Some(Some(patterns)) = self.tentatively(|cx| cx.cases_for(&variable, &ty)) {
                suggestions.splits.push((name.into(), patterns));
            }
        }
        self.with_focus(|focus| focus.hole = focus.hole.take().or(Some((span, suggestions))));
    }

    fn binders_for(&mut self, goal: &Term) -> Result<Vec<String>> {
        let (mut goal, mut binders) = (Deferred::from(goal.clone()), Vec::new());
        while binders.len() < MAX_LAMBDAS
            && let Some((relevance, domain, range)) = self.eq.ensure_pi(&goal)?
        {
            binders.push((relevance, range.name(), domain));
            goal = range.instantiate(&Term::var(&FreeVar::fresh(None)));
        }
        let mut names = self.name_supply();
        let binders =
            binders.iter().map(|(relevance, hint, ty)| match names.name_for(hint.as_deref(), ty) {
                name if *relevance == Relevance::Relevant => name.to_string(),
                name => format!("[{name}]"),
            });
        Ok(binders.collect())
    }

    /// `None` if the variable cannot be split, or its constructor is known already.
    fn cases_for(&mut self, variable: &Term, ty: &Term) -> Result<Option<Vec<String>>> {
        let Some((datatype, _)) = self.eq.ensure_datatype(ty)? else { return Ok(None) };
        let nameable = |k: ConId| self.scope.is_constructor(&self.globals[k].name);
        if self.globals[datatype].constructors.is_none()
            || !self.globals.constructors(datatype).all(nameable)
            || matches!(self.eq.whnf(variable)?.node(), Node::Con(..) | Node::Numeral(..))
        {
            return Ok(None);
        }
        let cases =
            Some(self.possible_cases(variable, ty)?).filter(|cases| cases.len() < MAX_MISSING);
        let mut printer = Printer::new(self.globals, self, Style::Result);
        Ok(cases.map(|cases| cases.iter().map(|pattern| printer.pattern(pattern)).collect()))
    }
}
