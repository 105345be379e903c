//! Advice about a call that waits for a variable. Which advice is true depends on where the
//! variable came from.

use moniker::BoundTerm;

use super::Explainer;
use super::computed::shows_insides;
use super::steps::{lemma, shared_arguments};
use crate::counterexample::parameters;
use crate::diagnostic::Note;
use crate::print::Printer;
use crate::syntax::lexer::Kind;
use crate::term::{Body, FreeVar, Node, Term};

/// How many calls of a term are looked at.
const MAX_CALLS: usize = 20;

pub(super) struct StuckCall {
    call: Term,
    variable: FreeVar,
    remedy: Remedy,
    is_recursive: bool,
}

/// What was being compared, when two parts were found to differ.
#[derive(Clone, Copy)]
pub(super) enum Compared {
    /// The two sides of a goal.
    Sides,
    /// The equation that is expected, and the one that has been proved.
    Equations,
    /// The type that is expected, and the one that has been found.
    Indices,
}

pub(super) enum Remedy {
    Case,
    /// A `case` is worth a try, but this is a step of an induction, so it may only repeat the goal.
    CaseOrLemma,
    /// The function has recursed as far as a part that a pattern has bound, and would again.
    Lemma,
    /// The same, where the variable is inside an argument that both sides of this equation have.
    LemmaFor(Term),
    /// Two types would agree, if this equation held.
    Transport(Term),
    /// The same for two equations, of which the student has proved one.
    Step(Term),
    /// The same as `Lemma`, where this recursive call is about that other call of the function.
    Generalise(Term, Term),
    /// The induction hypothesis is what has been given, and it does not prove the goal by itself.
    MoreThanInduction,
    /// The `case` around here has taken the `other` variable apart, to no purpose.
    OtherVariable {
        other: FreeVar,
        is_usable: bool,
    },
    /// None: there can be no `case` on it.
    Irrelevant,
    /// There is a `case` on it, but this branch's pattern is this variable.
    CatchAll(String),
    /// A recursive call, and its type, which says something about the stuck call.
    Induction(Term, Term),
}

impl Explainer<'_, '_> {
    /// What `part` waits for. It is shown as it is written in `whole`, if it is from inside a call.
    pub(super) fn stuck(&mut self, part: &Term, whole: &Term) -> Option<StuckCall> {
        if !self.is_worth_helping {
            return None;
        }
        let variable = self.blocker(part)?;
        let position =
            self.view.locals().visible().find(|&i| self.view.locals().all[i].var == variable)?;
        let ty = self.view.locals().all[position].ty.clone();
        if !matches!(self.head_of(&ty).node(), Node::TyCon(..)) {
            return None;
        }
        let is_written = whole.any_part(|other| other.term_eq(part));
        let call = if is_written {
            part.clone()
        } else if let Some(call) = self.call_waiting_for(&variable, whole) {
            call
        } else if shows_insides(part, whole) {
            return None;
        } else {
            part.clone()
        };
        let is_recursive = call.any_part(|part| self.recurses_on(part, &variable));
        let is_usable = self.view.locals().is_usable(position);
        let remedy = if is_recursive
            && let Some(Some(other)) = self.tentatively(|cx| cx.taken_apart_instead(&variable))
        {
            Remedy::OtherVariable { other, is_usable }
        } else if !is_usable {
            Remedy::Irrelevant
        } else if let Some(pattern) = self.catch_all_for(&variable) {
            Remedy::CatchAll(pattern)
        } else {
            self.induction(&variable, &call).unwrap_or_else(|| self.case_or_lemma(&variable, &call))
        };
        Some(StuckCall { call, variable, remedy, is_recursive })
    }

    /// For a variable with no value, where it would have to be a constructor.
    pub(super) fn undetermined(&self, [a, b]: [&Term; 2], printer: &mut Printer) -> Option<Note> {
        let (variable, value) = if a.as_free_var().is_some() { (a, b) } else { (b, a) };
        let x = variable.as_free_var().filter(|x| self.view.value_of_variable(x).is_none())?;
        let is_open = matches!(value.node(), Node::Con(..) | Node::Numeral(..))
            && self.view.locals().find(x).is_some()
            && !mentions(value, x);
        if !is_open {
            return None;
        }
        let x = printer.variable(x);
        let note = Note::fact(format!(
            "`{x}` could be anything here; unless a `case` on `{x}` itself or a `subst` gives it \
             that value, this is about one case where all are needed"
        ));
        Some(note.presuming_equal())
    }

    fn blocker(&mut self, term: &Term) -> Option<FreeVar> {
        self.tentatively(|cx| cx.view.stuck_on(term))?
    }

    fn call_waiting_for(&mut self, x: &FreeVar, whole: &Term) -> Option<Term> {
        let mut calls = Vec::new();
        whole.walk(|part| {
            if matches!(part.node(), Node::App(..)) && part.is_locally_closed() {
                calls.push(part.clone());
            }
            calls.len() < MAX_CALLS
        });
        calls.into_iter().find(|call| self.blocker(call).as_ref() == Some(x))
    }

    /// The pattern of the branch around here, if that is a mere variable for `x`.
    fn catch_all_for(&self, x: &FreeVar) -> Option<String> {
        for local in self.view.locals().all.iter().rev().filter(|local| !local.is_let) {
            let value = self.view.value_of_variable(&local.var).and_then(Term::as_free_var);
            if value == Some(x)
                && let (
                    None | Some(Kind::Of | Kind::OpenBrace | Kind::Semicolon),
                    Some(Kind::Arrow),
                ) = self.neighbours(local.span)
            {
                return Some(local.name.to_owned());
            }
        }
        None
    }

    fn case_or_lemma(&mut self, x: &FreeVar, stuck: &Term) -> Remedy {
        if !stuck.any_part(|call| self.recurses_on(call, x)) {
            return Remedy::Case;
        }
        let parameters = parameters(&self.view);
        let mut remedy = Remedy::Case;
        for parameter in &parameters {
            let Some(whole) = self.view.locals().find(parameter).map(|it| it.ty.clone()) else {
                continue;
            };
            for part in self.fields_of_value(parameter) {
                let Some(ty) = self.view.locals().find(&part).map(|it| it.ty.clone()) else {
                    continue;
                };
                if !self.head_of(&ty).node().has_form_of(self.head_of(&whole).node()) {
                    continue;
                } else if part == *x {
                    return Remedy::Lemma;
                }
                remedy = Remedy::CaseOrLemma;
            }
        }
        remedy
    }

    /// Whether it is a call of a recursive function, with `x` itself for an argument.
    pub(super) fn recurses_on(&self, call: &Term, x: &FreeVar) -> bool {
        takes(call, x) && self.is_recursive_call(call)
    }

    /// Also if the function only hands its arguments to a recursive one, as `map` does to `foldr`.
    pub(super) fn is_recursive_call(&self, call: &Term) -> bool {
        let mut call = call;
        for _ in 0..MAX_CALLS {
            let Node::Def(id) = *call.spine().0.node() else { break };
            let Body::Checked { term, recursive, .. } = &self.globals[id].body else { break };
            if *recursive {
                return true;
            }
            call = term.unannotated();
            while let Node::Lambda(_, scope) = call.node() {
                call = scope.unsafe_body.unannotated();
            }
        }
        false
    }
}

pub(super) fn takes(call: &Term, x: &FreeVar) -> bool {
    call.spine().1.iter().any(|arg| arg.term.as_free_var() == Some(x))
}

pub(super) fn mentions(term: &Term, x: &FreeVar) -> bool {
    term.any_part(|part| part.as_free_var() == Some(x))
}

impl StuckCall {
    pub fn has_remedy(&self) -> bool {
        use Remedy::{Generalise, Irrelevant, Lemma, LemmaFor};
        !matches!(self.remedy, Irrelevant | Lemma | LemmaFor(_) | Generalise(..))
    }

    pub fn is_mended_by_case(&self) -> bool {
        matches!(self.remedy, Remedy::Case) && !self.is_recursive
    }

    /// Whether taking the variable apart may only bring back a goal like this one.
    pub fn may_recur(&self) -> bool {
        use Remedy::{CatchAll, Generalise, Induction, OtherVariable};
        self.is_recursive
            && !matches!(
                self.remedy,
                CatchAll(_) | Induction(..) | Generalise(..) | OtherVariable { .. }
            )
    }

    /// Takes into account that something of the type `given` has been tried.
    pub fn after_trying(&mut self, given: &Term) {
        match &self.remedy {
            Remedy::Induction(_, ty) if ty.term_eq(given) => {
                self.remedy = Remedy::MoreThanInduction
            }
            Remedy::Generalise(..) if given.any_part(|it| it.term_eq(&self.call)) => {
                self.remedy = Remedy::Lemma;
            }
            _ => {}
        }
    }

    /// Takes into account the parts that differ, and where they are from.
    pub fn between(&mut self, [a, b]: &[Term; 2], compared: Compared) {
        use Remedy::{Case, CaseOrLemma, Lemma};
        let equation = |a: &Term, b: &Term| Term::new(Node::Equal(a.clone(), b.clone()));
        let is_shared =
            shared_arguments(&equation(a, b)).iter().any(|it| mentions(it, &self.variable));
        self.remedy = match (&self.remedy, compared) {
            _ if !self.is_recursive => return,
            // `transport` goes from the type that has been found to the one that is expected.
            (Case | CaseOrLemma, Compared::Indices) => Remedy::Transport(equation(b, a)),
            (Case | CaseOrLemma | Lemma, _) if is_shared => Remedy::LemmaFor(equation(a, b)),
            (Case | CaseOrLemma, Compared::Equations) => Remedy::Step(equation(a, b)),
            _ => return,
        };
    }

    /// Whether the `recursion` has another argument that changes what it is `about`.
    fn can_vary(&self, recursion: &Term, about: &Term) -> bool {
        let arguments = recursion.spine().1.iter().filter(|arg| arg.is_relevant());
        let mut variables = arguments.filter_map(|arg| arg.term.as_free_var());
        variables.any(|y| *y != self.variable && mentions(about, y))
    }

    pub fn names_induction(&self) -> bool {
        matches!(self.remedy, Remedy::Induction(..))
    }

    pub fn help(&self, printer: &mut Printer) -> Note {
        let call = printer.term(&self.call);
        let x = printer.variable(&self.variable);
        let remedy = match &self.remedy {
            Remedy::Case => format!("a `case` on `{x}` lets it reduce"),
            Remedy::CaseOrLemma => format!(
                "a `case` on `{x}` lets it reduce; if that only leads to a like goal, prove a \
                 lemma about `{call}` first"
            ),
            Remedy::Lemma => format!(
                "to take `{x}` apart too is likely to lead to a like goal again, so prove a lemma \
                 about `{call}` first, by an induction of its own"
            ),
            Remedy::LemmaFor(equation) => format!(
                "the next step is to {}, or to use one that says so",
                lemma(equation, printer)
            ),
            Remedy::Step(equation) => format!(
                "this lacks a step that says `{}`, which a lemma may give; or the steps are in the \
                 wrong order",
                printer.term(equation)
            ),
            Remedy::Transport(equation) => format!(
                "rewrite by a lemma that says `{}`, with `transport` from `Equality`; or else go by \
                 induction, with a `case` on `{x}`",
                printer.term(equation)
            ),
            Remedy::Generalise(recursion, about) => format!(
                "the induction hypothesis `{}` is about `{}` instead: {}state the theorem for every \
                 value of what differs, or prove a lemma that relates the two calls",
                printer.term(recursion),
                printer.term(about),
                if self.can_vary(recursion, about) { "give it other arguments, or " } else { "" }
            ),
            Remedy::MoreThanInduction => format!(
                "this is the induction hypothesis, but the goal needs more: rewrite by it and by \
                 lemmas; or take `{x}` apart too, if the function looks two constructors deep"
            ),
            Remedy::OtherVariable { other, is_usable: true } => format!(
                "the `case` has taken `{}` apart, but the statement waits for `{x}`, so begin with \
                 a `case` on `{x}`",
                printer.variable(other)
            ),
            Remedy::OtherVariable { other, is_usable: false } => format!(
                "the `case` is about `{0}` instead; if the definition computes what you mean, then \
                 the signature has `{x}` and `{0}` the wrong way round",
                printer.variable(other)
            ),
            Remedy::Irrelevant => format!("`{x}` is irrelevant, so it cannot be taken apart"),
            Remedy::CatchAll(pattern) => format!(
                "the pattern `{pattern}` teaches nothing about `{x}`, not even that the branches \
                 above did not match, so write a branch for each constructor"
            ),
            Remedy::Induction(recursion, ty) => format!(
                "the induction hypothesis is `{}`, of type `{}`",
                printer.term(recursion),
                printer.term(ty)
            ),
        };
        let note = Note::help(format!("`{call}` is stuck on `{x}`; {remedy}"));
        use Remedy::{Case, CaseOrLemma, Lemma, LemmaFor, OtherVariable, Step, Transport};
        match self.remedy {
            Case
            | CaseOrLemma
            | Lemma
            | LemmaFor(_)
            | Step(_)
            | Transport(_)
            | OtherVariable { is_usable: true, .. } => note.presuming_equal(),
            _ => note,
        }
    }
}
