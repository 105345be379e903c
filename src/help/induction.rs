//! The induction hypotheses of a branch, and whether one is about a call that is stuck.

use moniker::BoundTerm;

use super::steps::{is_small, like_parts};
use super::stuck::{Remedy, mentions, takes};
use super::{Explainer, value_of};
use crate::check::{Result, View};
use crate::counterexample::parameters;
use crate::term::{Arg, Args, Deferred, FreeVar, Global, Node, Term};
use crate::totality::is_about_values;

/// How many of the variables that patterns have bound are tried.
const MAX_PARTS: usize = 20;

/// In a proof, the recursive calls on the parts that the branches around here have found.
pub fn induction_hypotheses(view: &mut View) -> Vec<Term> {
    let explainer = &mut Explainer::new(view.reborrow(), true);
    let parameters = parameters(&explainer.view);
    let parts: Vec<FreeVar> =
        parameters.iter().flat_map(|x| explainer.fields_of_value(x)).collect();
    if !explainer.signature().is_some_and(is_about_values) {
        return Vec::new();
    }
    let mut calls: Vec<Term> = Vec::new();
    for x in parts.iter().take(MAX_PARTS) {
        let found = [true, false].into_iter().filter_map(|shrink_all| {
            explainer.tentatively(|cx| cx.recursive_call(x, shrink_all)).flatten()
        });
        calls.extend(found.map(|(call, _)| call).max_by_key(|call| call.spine().1.len()));
    }
    let longest = calls.iter().map(|call| call.spine().1.len()).max();
    calls.retain(|call| Some(call.spine().1.len()) == longest);
    calls
}

impl Explainer<'_, '_> {
    /// The definition is tried on `x` in place of the argument that `x` is a part of; and then with
    /// the other arguments that were taken apart made smaller too, as a vector's length must be.
    pub(super) fn induction(&mut self, x: &FreeVar, stuck: &Term) -> Option<Remedy> {
        let mut other = None;
        for shrink_all in [false, true] {
            let found = self.tentatively(|cx| cx.recursive_call(x, shrink_all)).flatten();
            let Some((call, ty)) = found else { continue };
            let computed = self.computed(&ty);
            // Under `SmartCase`, one that has been used is rewritten by itself.
            let is_used = matches!(computed.node(), Node::Equal(a, b) if a.term_eq(b));
            let ty = if is_used { self.view.solved(&ty) } else { computed };
            if !is_used && ty.any_part(|part| part.term_eq(stuck)) {
                return Some(Remedy::Induction(call, ty));
            }
            let are_small = is_small(&ty) && is_small(stuck);
            let is_alike = |part: &Term| {
                let is_call_of_same = part.spine().0.term_eq(stuck.spine().0);
                part.is_locally_closed()
                    && (is_call_of_same
                        && takes(part, x)
                        && takes(stuck, x)
                        && !part.term_eq(stuck)
                        || are_small && stuck.any_part(|wanted| is_special_case(part, wanted, x)))
            };
            let about = ty.find_part(is_alike).cloned();
            other = other.or(about.map(|about| Remedy::Generalise(call, about)));
        }
        other.filter(|_| stuck.any_part(|call| self.recurses_on(call, x)))
    }

    /// Another parameter of the type of `x` that has been taken apart, if of the signature's outermost
    /// stuck calls one waits for `x`, and none for anything that has a value by now.
    pub(super) fn taken_apart_instead(&mut self, x: &FreeVar) -> Result<Option<FreeVar>> {
        let Some(signature) = self.signature() else { return Ok(None) };
        let mut rest = Deferred::from(signature.clone());
        let parameters = parameters(&self.view);
        let (mut unknowns, mut types) = (Vec::new(), Vec::new());
        while unknowns.len() < parameters.len().min(MAX_PARTS)
            && let Some((_, domain, range)) = self.view.ensure_pi(&rest)?
        {
            let unknown = FreeVar::fresh(None);
            rest = range.instantiate(&Term::var(&unknown));
            unknowns.push(unknown);
            types.push(domain);
        }
        types.push(rest.term());
        let mut awaited = Vec::new();
        while let Some(part) = types.pop() {
            self.view.spend(1)?;
            let blocker = if part.is_locally_closed() { self.view.stuck_on(&part)? } else { None };
            match unknowns.iter().position(|it| Some(it) == blocker.as_ref()) {
                Some(position) => awaited.push(&parameters[position]),
                None => part.resume().node().for_each_child(|it, _, _| types.push(it.clone())),
            }
        }
        let is_built = |y: &FreeVar| {
            value_of(&self.view, y)
                .is_some_and(|it| matches!(it.node(), Node::Con(..) | Node::Numeral(..)))
        };
        if !awaited.contains(&x) || awaited.into_iter().any(is_built) {
            return Ok(None);
        }
        let built: Vec<FreeVar> = parameters.iter().filter(|y| is_built(y)).cloned().collect();
        let Some(ty) = self.view.locals().find(x).map(|it| it.ty.clone()) else { return Ok(None) };
        self.first_of_type(&built, &ty)
    }

    /// A well-typed call of the definition in hand that has `x` for an argument, and its type.
    fn recursive_call(&mut self, x: &FreeVar, shrink_all: bool) -> Result<Option<(Term, Term)>> {
        let owner = self.scope.get(self.owner).and_then(|entry| entry.global);
        let (Some(Global::Definition(id)), None) = (owner, self.view.locals().position(self.owner))
        else {
            return Ok(None);
        };
        let mut ty = Deferred::from(self.globals[id].ty.clone());
        let mut args = Args::new();
        let mut is_smaller = false;
        let parameters = parameters(&self.view);
        while let Some(parameter) = parameters.get(args.len())
            && let Some((relevance, domain, range)) = self.view.ensure_pi(&ty)?
        {
            let mut options = self.fields_of_value(parameter);
            options.retain(|field| field == x || shrink_all);
            options.sort_by_key(|field| field != x);
            options.push(parameter.clone());
            let Some(chosen) = self.first_of_type(&options, &domain)? else { break };
            is_smaller |= chosen == *x && chosen != *parameter;
            let term = Term::var(&chosen);
            ty = range.instantiate(&term);
            args.push(Arg { relevance, term });
        }
        if !is_smaller {
            return Ok(None);
        }
        Ok(Some((Term::apply(self.globals[id].term.clone(), args), ty.term())))
    }

    /// The variables in the pattern that `x` has been matched with.
    pub(super) fn fields_of_value(&self, x: &FreeVar) -> Vec<FreeVar> {
        let mut fields = Vec::new();
        if let Some(value) = value_of(&self.view, x) {
            value.walk(|part| {
                if part.address() != value.address() {
                    fields.extend(part.as_free_var().cloned());
                }
                matches!(part.node(), Node::Con(..))
            });
        }
        fields
    }

    /// The first of the variables that can be named here, and has this type.
    fn first_of_type(&mut self, options: &[FreeVar], ty: &Term) -> Result<Option<FreeVar>> {
        for x in options {
            let position =
                self.view.locals().visible().find(|&i| self.view.locals().all[i].var == *x);
            if let Some(found) =
                position.map(|position| self.view.locals().all[position].ty.clone())
                && self.view.equate(&found, ty)?.is_none()
            {
                return Ok(Some(x.clone()));
            }
        }
        Ok(None)
    }
}

/// Whether two calls about `x` differ, but only in arguments that are not about it.
fn is_special_case(known: &Term, wanted: &Term, x: &FreeVar) -> bool {
    if !matches!(known.node(), Node::App(..)) || known.term_eq(wanted) {
        return false;
    }
    let mut pairs = vec![[known, wanted]];
    while let Some([known, wanted]) = pairs.pop() {
        let inner = like_parts(known, wanted);
        if inner.is_empty() && (mentions(known, x) || mentions(wanted, x)) {
            return false;
        }
        pairs.extend(inner);
    }
    mentions(known, x)
}
