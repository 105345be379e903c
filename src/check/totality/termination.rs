//! Structural recursion. At each recursive call, each argument is compared with the parameter in
//! its place, using what the `case`s around the call have learned about that parameter. The
//! definition passes if some order of the parameters makes every call lexicographically smaller.
//!
//! Calls are found as they are checked, so one in a type or in brackets counts like any other.

use rustc_hash::FxHashMap;

use crate::check::{Checker, Result};
use crate::diagnostic::{Code, Diagnostic};
use crate::equal::plainly_alike;
use crate::limits::memory::recurse;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};
use crate::term::{Arg, ConId, DefinitionId, Entry, Node, Term};

#[derive(Default)]
pub struct Recursion {
    defining: Option<DefinitionId>,
    pub is_recursive: bool,
    /// The position of each parameter, by the span of its binder; `None` if totality is not wanted.
    parameters: Option<FxHashMap<Span, usize>>,
    calls: Vec<Call>,
}

struct Call {
    span: Span,
    /// For each argument, how it compares with its parameter, and that parameter's binder.
    sizes: Vec<(Size, Option<Span>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Smaller,
    Same,
    Unknown,
}

impl Call {
    fn size(&self, position: usize) -> Size {
        self.sizes.get(position).map_or(Size::Unknown, |(size, _)| *size)
    }
}

/// The lambdas that receive the definition's arguments, even those under a `case`.
fn parameters_of(body: &Expr) -> FxHashMap<Span, usize> {
    let (mut parameters, mut waiting) = (FxHashMap::default(), vec![(body, 0)]);
    while let Some((expr, position)) = waiting.pop() {
        match expr.kind {
            ExprKind::Lambda(binder, body) => {
                parameters.insert(binder.ident.span, position);
                waiting.push((body, position + 1));
            }
            ExprKind::Ann(inner, _) | ExprKind::Let(_, _, inner) | ExprKind::Subst(inner, _) => {
                waiting.push((inner, position));
            }
            ExprKind::Case(case) => {
                waiting.extend(case.branches.iter().map(|b| (b.body, position)))
            }
            _ => {}
        }
    }
    parameters
}

impl Checker<'_> {
    /// Starts to look out for uses of `id`; given its `body`, also to measure them.
    pub(in crate::check) fn watch_recursion(&mut self, id: DefinitionId, body: Option<&Expr>) {
        self.recursion.defining = Some(id);
        self.recursion.parameters = body.map(parameters_of);
    }

    #[inline]
    pub(in crate::check) fn note_call(
        &mut self,
        span: Span,
        function: &Term,
        args: &[Arg],
    ) -> Result<()> {
        if !matches!(function.node(), Node::Def(id) if Some(*id) == self.recursion.defining) {
            return Ok(());
        }
        self.recursion.is_recursive = true;
        let Some(positions) = &self.recursion.parameters else { return Ok(()) };
        let parameters: Vec<(usize, Term, Span)> = (self.locals.all.iter())
            .filter_map(|local| {
                Some((*positions.get(&local.span)?, local.term.clone(), local.span))
            })
            .filter(|(position, ..)| *position < args.len())
            .collect();
        self.eq.budget.spend(self.locals.all.len() as u64)?;
        let mut sizes = vec![(Size::Unknown, None); args.len()];
        for (position, parameter, binder) in parameters {
            sizes[position] = (self.compare_size(&args[position].term, &parameter)?, Some(binder));
        }
        self.recursion.calls.push(Call { span, sizes });
        Ok(())
    }

    /// The term with the definitions of variables followed, but nothing reduced.
    fn follow(&mut self, term: &Term) -> Result<Term> {
        let mut term = term.unannotated();
        while let Some(value) = term.as_free_var().and_then(|x| self.eq.definitions.get(x)) {
            self.eq.budget.spend(1)?;
            term = value.unannotated();
        }
        Ok(term.clone())
    }

    fn compare_size(&mut self, argument: &Term, parameter: &Term) -> Result<Size> {
        if self.is_same_value(argument, parameter)? {
            return Ok(Size::Same);
        }
        let argument = self.follow(argument)?;
        let mut wholes = vec![parameter.clone()];
        while let Some(whole) = wholes.pop() {
            let whole = self.follow(&whole)?.peeled();
            let Node::Con(constructor, fields) = whole.node() else { continue };
            // An irrelevant field is no smaller: equality ignores it, so it could be anything.
            for (index, field) in fields.iter().enumerate().filter(|(_, field)| field.is_relevant())
            {
                let (function, applied_to) = argument.spine();
                if self.is_same_value(&argument, &field.term)?
                    || (!applied_to.is_empty()
                        && self.is_same_value(function, &field.term)?
                        && self.has_subtrees(*constructor, index))
                {
                    return Ok(Size::Smaller);
                }
                wholes.push(field.term.clone());
            }
        }
        Ok(Size::Unknown)
    }

    fn is_same_value(&mut self, a: &Term, b: &Term) -> Result<bool> {
        self.eq.budget.spend(4)?;
        let (a, b) = (self.follow(a)?, self.follow(b)?);
        if plainly_alike(&a, &b) {
            return Ok(true);
        } else if let (Node::Numeral(..), Node::Numeral(..)) = (a.node(), b.node()) {
            return Ok(false);
        }
        let (a, b) = (a.peeled(), b.peeled());
        let (Node::Con(j, xs), Node::Con(k, ys)) = (a.node(), b.node()) else { return Ok(false) };
        for (x, y) in xs.iter().zip(ys).filter(|(x, _)| j == k && x.is_relevant()) {
            if !recurse(|| self.is_same_value(&x.term, &y.term))? {
                return Ok(false);
            }
        }
        Ok(j == k)
    }

    /// Whether a field is declared as a function into its own datatype, as in `Node of (Nat -> Tree)`.
    /// Only then are its results smaller: a polymorphic field could return the whole value.
    fn has_subtrees(&self, constructor: ConId, field: usize) -> bool {
        let declared = &self.globals[constructor];
        let entries = declared.telescope.entries();
        let fields = entries[self.globals[declared.datatype].parameters.len()..].iter();
        let mut types = fields
            .filter_map(|entry| if let Entry::Typed(.., ty) = entry { Some(ty) } else { None });
        let results = std::iter::successors(types.nth(field), |ty| match ty.node() {
            Node::Pi(_, _, range) => Some(&range.unsafe_body),
            _ => None,
        });
        results
            .last()
            .is_some_and(|ty| matches!(ty.node(), Node::TyCon(id, _) if *id == declared.datatype))
    }

    /// Takes a parameter that never grows and sometimes shrinks, sets aside the calls in which it
    /// shrinks, and repeats. The calls that are left could go on for ever.
    pub(in crate::check) fn check_termination(&mut self) {
        let mut calls = std::mem::take(&mut self.recursion.calls);
        let width = calls.iter().map(|call| call.sizes.len()).max().unwrap_or(0);
        while let Some(position) = (0..width).find(|&position| {
            calls.iter().all(|call| call.size(position) != Size::Unknown)
                && calls.iter().any(|call| call.size(position) == Size::Smaller)
        }) {
            calls.retain(|call| call.size(position) != Size::Smaller);
        }
        let shrinks = |call: &&Call| call.sizes.iter().any(|(size, _)| *size == Size::Smaller);
        let Some(culprit) = calls.iter().min_by_key(shrinks).filter(|_| !self.failed) else {
            return;
        };

        let name = self.owner;
        let message = format!("`{name}` calls itself on nothing smaller");
        let mut diagnostic = Diagnostic::at(Code::NotStructural, self.at(culprit.span), message);
        if shrinks(&culprit) {
            diagnostic.message =
                format!("no order of the arguments of `{name}` decreases in every call");
            diagnostic.label = "this call shrinks one argument, but another may grow".into();
            let other = calls.iter().find(|call| call.span != culprit.span);
            diagnostic
                .related
                .extend(other.map(|call| (self.at(call.span), "and so does this one".into())));
        } else {
            diagnostic.label = "this call does not decrease".into();
            let unchanged = culprit.sizes.iter().filter(|(size, _)| *size == Size::Same);
            let unchanged =
                unchanged.filter_map(|(_, binder)| Some(self.source.slice((*binder)?))).take(3);
            diagnostic =
                diagnostic.notes(unchanged.map(|x| format!("`{x}` is passed on unchanged")));
        }
        self.findings.add(diagnostic.note(
            "under `--total`, a recursive call must be on a part of an argument that a `case` took apart",
        ));
    }
}
