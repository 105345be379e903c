//! Help that is about a definition as a piece of reasoning, and needs its statement or its text:
//! a goal that is false, a hypothesis that no lambda has taken, a `subst` that does nothing.

use super::refutation::{Subject, refute, tell_apart};
use super::steps::lemma;
use super::{Explainer, Messages, swapped};
use crate::check::{Event, Problem, Setting, View};
use crate::counterexample::{Claim, Instance, Place, Search, parameters};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::tuning::help::DIAGNOSTICS_WITH_REASONING;
use crate::print::{AsWritten, Printer, Style};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};
use crate::term::{Deferred, DefinitionId, Global, Node, Term};

/// What is said of a proof that is unfinished or fails, and so may be of something false.
const ABOUT_PROOFS: [Code; 10] = [
    Code::Hole,
    Code::TypeMismatch,
    Code::WrongConstructor,
    Code::UnmetConstraint,
    Code::NotAnEquation,
    Code::NoContradiction,
    Code::MissingCases,
    Code::ImpossibleBranch,
    Code::CircularProof,
    Code::NotStructural,
];

const ONLY_CLASSICAL: &str = "the statement is a law of classical logic, and has no constructive \
                              proof; it needs a hypothesis that decides a proposition, such as \
                              `Either A (Not A)`";

/// Watches the check of one definition, and adds to its [`Messages`].
#[derive(Clone)]
pub struct Reasoning<'e> {
    body: &'e Expr<'e>,
    /// What its signature declared, if it has one.
    declared: Option<DefinitionId>,
    pub search: Search,
    /// The counterexample to the statement, once one has been looked for.
    refuted: Option<Option<Instance>>,
}

impl<'e> Reasoning<'e> {
    pub fn new(body: &'e Expr<'e>, declared: Option<DefinitionId>, search: Search) -> Self {
        Reasoning { body, declared, search, refuted: None }
    }

    /// The `messages` have heard of the event already.
    pub fn hear(&mut self, view: &mut View, event: &Event, messages: &mut Messages) {
        if messages.diagnostics.len() >= DIAGNOSTICS_WITH_REASONING {
            return;
        }
        let explainer = &mut Explainer::new(view.reborrow(), messages.errors_left > 0);
        if let Event::SubstChecked { .. } = event {
            return messages.diagnostics.extend(explainer.useless_subst(event));
        }
        let Some(last) = messages.diagnostics.last_mut() else { return };
        match *event {
            Event::Hole { span, goal, .. } => self.try_goal(&explainer.view, span, goal, last),
            Event::Problem(span, ref problem) if explainer.is_worth_helping => {
                if let Some(goal) = goal_of(explainer, problem) {
                    self.try_goal(&explainer.view, span, &goal, last);
                    self.try_parts(explainer, span, problem, last);
                    self.try_inside(explainer, span, problem, last);
                    point_out_evidence(explainer, problem, last);
                } else if let Some(domain) = self.untaken(explainer, span, problem, last) {
                    let domain = explainer.printer().term(&domain);
                    last.replace_help(format!(
                        "the goal is still a function: no lambda has taken its hypothesis \
                         `{domain}`; name that with one more variable, as in `\\h.`"
                    ));
                }
            }
            _ => {}
        }
    }

    /// Once the check is over. That the statement is false comes before anything else.
    pub fn conclude(&mut self, setting: Setting, messages: &mut Messages) {
        let diagnostics = &mut messages.diagnostics;
        let is_about_proof = |diagnostic: &Diagnostic| ABOUT_PROOFS.contains(&diagnostic.code);
        if !diagnostics.iter().any(is_about_proof) {
            return;
        }
        if let Some(instance) = self.refuted_statement(setting) {
            let names = AsWritten(setting.scope);
            let printer = &mut Printer::new(setting.globals, &names, Style::Message);
            for diagnostic in diagnostics.iter_mut().filter(|it| is_about_proof(it)) {
                refute(diagnostic, Subject::Statement, instance, printer);
            }
        } else if let Some(id) = self.declared
            && self.search.is_only_classical(setting.globals, &setting.globals[id].ty)
        {
            for diagnostic in diagnostics.iter_mut().filter(|it| is_about_proof(it)) {
                diagnostic.withdraw_advice();
                diagnostic.replace_help(ONLY_CLASSICAL);
            }
        } else if let Some(id) = self.declared
            && messages.errors_left > 0
        {
            swapped::point_out(setting, id, self.body, diagnostics);
        }
    }

    pub fn refuted_statement(&mut self, setting: Setting) -> Option<&Instance> {
        let Setting { globals, scope, .. } = setting;
        let ty = &globals[self.declared?].ty;
        let search = || self.search.run(globals, scope, &Claim::statement(ty));
        self.refuted.get_or_insert_with(search).as_ref()
    }

    /// A goal that is a case of the statement needs no search of its own.
    fn try_goal(&mut self, view: &View, span: Span, goal: &Term, diagnostic: &mut Diagnostic) {
        if !self.search.is_open() || self.refuted_statement(view.setting()).is_some() {
            return;
        }
        let place = Place::of(span, self.body);
        let claim = if place.depth > 0 { Claim::goal(view, &place, goal) } else { None };
        let Some(claim) = claim else { return self.search.spend(0) };
        if let Some(instance) = self.search.run(view.globals(), view.scope(), &claim) {
            refute(diagnostic, Subject::Goal, &instance, &mut view.printer(Style::Message));
        }
    }

    /// Withdraws the advice to use `case`, if two types differ whatever is learned.
    fn try_parts(
        &mut self,
        explainer: &mut Explainer,
        span: Span,
        problem: &Problem,
        error: &mut Diagnostic,
    ) {
        let Problem::Mismatch { expected, found, .. } = *problem else { return };
        if !error.notes.iter().any(|note| note.presumes_equal)
            || self.refuted_statement(explainer.view.setting()).is_some()
        {
            return;
        }
        let [wanted, given] = [expected, found].map(|ty| explainer.head_of(ty));
        let (Node::Equal(..) | Node::TyCon(..)) = wanted.node() else { return };
        let view = &explainer.view;
        let place = Place::of(span, self.body);
        for (a, b) in wanted.relevant_parts().into_iter().zip(given.relevant_parts()) {
            let equation = Term::new(Node::Equal(a.clone(), b.clone()));
            if let Some(claim) = Claim::goal(view, &place, &equation)
                && let Some(instance) = self.search.run(view.globals(), view.scope(), &claim)
            {
                return tell_apart(error, &instance, &mut view.printer(Style::Message));
            }
        }
    }

    /// Advises a lemma in place of a `case`, if the sides differ only in a part, and that part
    /// seems to be true.
    fn try_inside(
        &mut self,
        explainer: &mut Explainer,
        span: Span,
        problem: &Problem,
        error: &mut Diagnostic,
    ) {
        let Problem::SidesDiffer { left, right, .. } = *problem else { return };
        if error.notes.iter().any(|note| note.presumes_equal)
            && self.search.is_open()
            && let Some(inner) = explainer.inner_equation([left, right])
            && let Some(claim) = Claim::goal(&explainer.view, &Place::of(span, self.body), &inner)
            && self.search.run(explainer.globals, explainer.scope, &claim).is_none()
        {
            error.replace_help(format!(
                "the sides differ in one part only: {}, or use one that says just that, and put the \
                 rest around it with `cong`, from `Equality`",
                lemma(&inner, &mut explainer.printer())
            ));
        }
    }

    /// The type of the next argument, if the wrong thing is taken apart where a lambda belongs.
    fn untaken(
        &self,
        explainer: &mut Explainer,
        span: Span,
        problem: &Problem,
        error: &Diagnostic,
    ) -> Option<Term> {
        match problem {
            Problem::NotAnEquation { .. }
            | Problem::NoContradiction { .. }
            | Problem::NotADatatype { .. } => {}
            Problem::MissingCases { case, .. } if case.branches.is_empty() => {}
            Problem::UnknownName(_) if error.notes.is_empty() => {}
            _ => return None,
        }
        let place = Place::of(span, self.body);
        let (ExprKind::Contra(_) | ExprKind::Subst(..) | ExprKind::Case(_), 0 | 1) =
            (place.result.kind, place.depth)
        else {
            return None;
        };
        let mut rest = Deferred::from(explainer.globals[self.declared?].ty.clone());
        let taken = parameters(&explainer.view);
        let domain = explainer.tentatively(|cx| {
            for x in &taken {
                let Some((_, _, range)) = cx.view.ensure_pi(&rest)? else { return Ok(None) };
                rest = range.instantiate(&Term::var(x));
            }
            Ok(cx.view.ensure_pi(&rest)?.map(|(_, domain, _)| domain))
        })??;
        let is_hypothesis = match explainer.head_of(&domain).node() {
            Node::TyCon(datatype, parameters) if parameters.is_empty() => {
                explainer.globals.constructors(*datatype).next().is_none()
            }
            node => matches!(node, Node::Equal(..) | Node::TyCon(..)),
        };
        is_hypothesis.then_some(domain)
    }
}

/// A recursive call is handed the very evidence that the definition was given, which is about
/// something larger.
fn point_out_evidence(explainer: &mut Explainer, problem: &Problem, error: &mut Diagnostic) {
    if let Problem::Mismatch { expr, found, .. } = *problem
        && let ExprKind::Name(name) = expr.kind
        && explainer.callee(expr.span) == Some(explainer.owner)
        && let Some(position) = explainer.view.locals().position(name)
        && parameters(&explainer.view).contains(&explainer.view.locals().all[position].var)
        && matches!(explainer.head_of(found).node(), Node::TyCon(_, indices) if !indices.is_empty())
    {
        error.replace_help(format!(
            "the recursive call needs a part of `{name}`: take `{name}` itself apart with `case`"
        ));
    }
}

/// What was to be proved, if the problem is that something else has been.
fn goal_of(explainer: &mut Explainer, problem: &Problem) -> Option<Term> {
    match *problem {
        Problem::SidesDiffer { left, right, .. } => {
            Some(Term::new(Node::Equal(left.clone(), right.clone())))
        }
        Problem::Mismatch { expected, found, .. } => {
            let [wanted, given] = [expected, found].map(|ty| explainer.head_of(ty));
            wanted.node().has_form_of(given.node()).then(|| expected.clone())
        }
        Problem::UnmetConstraint { head: Global::Constructor(k), earlier, .. } => {
            Some(explainer.type_built_by(k, earlier))
        }
        _ => None,
    }
}
