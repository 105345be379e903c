//! `InferredArguments`: finding the bracketed arguments that were left out.
//!
//! Each is a *metavariable*: a variable that may be given a value once, for good. An
//! [`application`] makes the metavariables, and puts on an [`agenda`] the arguments and equations
//! that cannot be decided yet. [`solve`] decides equations, by higher-order pattern unification,
//! and [`scope`] sees that a solution makes sense where its metavariable stands. Left-out
//! [`binders`] are simply put in.
//!
//! None of that is trusted. Each solution is [`recheck`]ed by the ordinary rules, as if it had been
//! written, and no metavariable is left in the term that a declaration ends with. An equation that
//! fails is blamed on its [`claim`].

mod agenda;
mod application;
mod binders;
mod claim;
mod recheck;
mod scope;
mod solve;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Checker, Failure, Problem, Result};
use crate::limits::memory::recurse;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};
use crate::term::{
    DatatypeId, Deferred, FreeVar, Global, Name, Node, Relevance, Term, Unclosed, age,
};
use agenda::Agenda;
pub use claim::Claim;

#[derive(Default)]
pub struct Inference<'a> {
    metas: IndexMap<FreeVar, Meta, FxBuildHasher>,
    /// One for each application that is being checked, outermost first.
    agendas: Vec<Agenda<'a>>,
    /// The least [`age`] of a metavariable.
    oldest: Option<u32>,
    /// Where each variable was put in the context.
    positions: FxHashMap<FreeVar, usize>,
    /// Whether the expression in hand is a solution, in which nothing is left out.
    pub is_rechecking: bool,
    /// The datatypes of that solution's constructors, which need not be in scope.
    constructors: FxHashMap<&'a str, DatatypeId>,
    /// The names that were made up for binders, and the words that they must differ from.
    made_up: FxHashSet<&'a str>,
    words: (Span, FxHashSet<&'a str>),
    /// The argument that was last begun, with its parentheses.
    pub argument: Span,
}

struct Meta {
    ty: Term,
    origin: Origin,
    /// The agenda that answers for it. It may mention what was in scope when that began.
    agenda: usize,
    /// The solution, once the rules have checked it.
    checked: Option<Term>,
    /// It stands for an argument that is written but not checked yet, so no equation solves it.
    is_placeholder: bool,
    /// Whether the solution of another mentions it.
    is_mentioned: bool,
    /// It was made under a binder that its agenda is outside of, and cannot mention that variable.
    has_left_scope: bool,
    /// A solution that was refused, because it mentions what is not in scope.
    refused: Option<Term>,
}

/// What a metavariable stands for, for messages.
#[derive(Clone)]
pub struct Origin {
    /// The application.
    pub span: Span,
    pub callee: Callee,
    /// What the callee's type calls it.
    pub name: Option<Name>,
}

#[derive(Clone)]
pub enum Callee {
    /// The head of the application, and its type.
    Function(Span, Term),
    /// A constructor, or the datatype whose parameter is not known.
    Declared(Global),
}

impl Inference<'_> {
    pub fn is_meta(&self, x: &FreeVar) -> bool {
        self.metas.contains_key(x)
    }

    pub fn has_made_up(&self, name: &str) -> bool {
        !self.made_up.is_empty() && self.made_up.contains(name)
    }
}

impl<'a> Checker<'a> {
    /// Whether something may be left out of the expression in hand.
    #[inline]
    pub(super) fn infers(&self) -> bool {
        self.may_have_metas() && !self.inference.is_rechecking
    }

    #[inline]
    pub(super) fn may_have_metas(&self) -> bool {
        self.setting.extensions.inferred_arguments
    }

    /// Does what the extension adds to `Γ ⊢ a ⇐ A`. `None` leaves the rest to the usual rule.
    pub(super) fn check_with_metas(
        &mut self,
        expr: &'a Expr<'a>,
        expected: &Deferred,
    ) -> Result<Option<Unclosed>> {
        let head = match expected.as_pi() {
            _ if matches!(expr.kind, ExprKind::Let(..)) => return Ok(None),
            Some((relevance, ..))
                if let ExprKind::Lambda(binder, _) = expr.kind
                    && binder.relevance == relevance =>
            {
                return Ok(None);
            }
            _ => self.whnf_briefly(&expected.term())?,
        };
        let expected = self.solved(&expected.term());
        match head.as_ref().map(Term::node) {
            Some(Node::Pi(Relevance::Irrelevant, ..))
                if self.infers() && self.leaves_out_binder(expr, &expected)? =>
            {
                return self.check_under_left_out_binder(expr, &expected).map(Some);
            }
            _ if let Some(x) = head.as_ref().and_then(|head| self.flexible_head(head)) => {
                self.shape_after(expr, &expected, &x)?
            }
            _ => {}
        }
        if !self.infers()
            || !matches!(expr.kind, ExprKind::Name(_) | ExprKind::App(..))
            || self.constructor_at_head(expr, Some(&expected))?.is_some()
        {
            return Ok(None);
        }
        self.check_application(expr, &expected).map(|term| Some(term.into()))
    }

    /// The type that `expr` is checked against is the metavariable `x`. A constructor says which
    /// datatype that is; a lambda or `Refl` does not say enough.
    fn shape_after(&mut self, expr: &'a Expr<'a>, expected: &Term, x: &FreeVar) -> Result<()> {
        let name = match expr.kind {
            ExprKind::Lambda(..) | ExprKind::Refl => return Err(self.undecided(x)),
            ExprKind::Numeral(n) => super::datatype::outermost_constructor(n),
            _ => match self.constructor_at_head(expr, None)? {
                Some(constructor) => constructor.name,
                None => return Ok(()),
            },
        };
        let datatype = match self.scope.get(name).map(|entry| &entry.constructors[..]) {
            _ if self.inference.is_rechecking => self.inference.constructors.get(name).copied(),
            Some([only]) => Some(self.globals[*only].datatype),
            _ => self.datatype_implied_by(name),
        };
        let Some(datatype) = datatype else { return Err(self.undecided(x)) };
        let ty = self.datatype_of_metas(expr.span, datatype);
        self.expect_equal(&ty, expected, Claim::HasType(expr))?;
        match self.eq.ensure_datatype(expected)? {
            Some(_) => Ok(()),
            None => Err(self.undecided(x)),
        }
    }

    /// A type that a `case` or a `subst` is about to learn from must be known in full.
    pub(super) fn expect_decided(&mut self, ty: &Term) -> Result<Term> {
        let ty = self.solved(ty);
        match self.first_meta(&ty) {
            Some(x) => Err(self.undecided(&x)),
            None => Ok(ty),
        }
    }

    pub(super) fn note_position(&mut self, position: usize) {
        if self.may_have_metas() {
            self.inference.positions.insert(self.locals.all[position].var.clone(), position);
        }
    }

    /// The term with the solutions so far put in.
    pub(super) fn solved(&mut self, term: &Term) -> Term {
        let Some(oldest) = self.inference.oldest else { return term.clone() };
        term.subst_since(oldest, |x| {
            let solution = self.eq.solutions.get(x)?.clone();
            let solution = recurse(|| self.solved(&solution));
            self.eq.solutions.insert(x.clone(), solution.clone());
            Some(solution)
        })
    }

    /// The same, with only those that have been checked, from this age on.
    fn finished(&mut self, term: &Term, oldest: u32) -> Term {
        term.subst_since(oldest, |x| {
            let solution = self.inference.metas.get(x)?.checked.clone()?;
            let solution =
                recurse(|| self.finished(&solution, self.inference.oldest.unwrap_or(oldest)));
            self.inference.metas[x].checked = Some(solution.clone());
            Some(solution)
        })
    }

    fn new_meta(&mut self, ty: &Term, origin: Origin) -> FreeVar {
        let x = FreeVar::fresh_named(format!("?{}", origin.name.as_deref().unwrap_or("x")));
        let Inference { metas, agendas, oldest, .. } = &mut self.inference;
        let ty = ty.clone();
        let agenda = agendas.len().saturating_sub(1);
        let meta = Meta {
            ty,
            origin,
            agenda,
            checked: None,
            is_placeholder: false,
            is_mentioned: false,
            has_left_scope: false,
            refused: None,
        };
        metas.insert(x.clone(), meta);
        agendas.last_mut().into_iter().for_each(|agenda| agenda.adopt(x.clone()));
        *oldest = Some(oldest.map_or(age(&x), |oldest| oldest.min(age(&x))));
        x
    }

    fn is_unsolved(&self, x: &FreeVar) -> bool {
        self.inference.is_meta(x) && !self.eq.solutions.contains_key(x)
    }

    /// The metavariable that a weak-head form is, or applies.
    fn flexible_head(&self, head: &Term) -> Option<FreeVar> {
        head.spine().0.as_free_var().filter(|x| self.is_unsolved(x)).cloned()
    }

    /// An unsolved metavariable that is written in the term.
    fn first_meta(&self, term: &Term) -> Option<FreeVar> {
        let oldest = self.inference.oldest?;
        let mut found = None;
        term.walk(|part| {
            found = found
                .take()
                .or_else(|| part.as_free_var().filter(|x| self.is_unsolved(x)).cloned());
            found.is_none() && part.has_vars_since(oldest)
        });
        found
    }

    /// The same, for one that is applied to arguments. Others are often waiting for it.
    fn first_meta_function(&mut self, term: &Term) -> Option<FreeVar> {
        let mut found = None;
        self.solved(term).walk(|part| {
            if found.is_none() && !part.spine().1.is_empty() {
                found = self.flexible_head(part);
            }
            found.is_none() && part.has_free_vars()
        });
        found
    }

    /// The failure of needing `x` when nothing has decided it.
    fn undecided(&mut self, x: &FreeVar) -> Failure {
        let Meta { origin, refused, ty, .. } = &self.inference.metas[x];
        let origin = origin.clone();
        let refused = refused.clone();
        let ty = ty.clone();
        let ty = self.solved(&ty);
        let problem = Problem::Unsolved { origin: &origin, ty: &ty, refused: refused.as_ref() };
        self.fail(origin.span, problem)
    }
}
