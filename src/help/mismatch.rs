//! Messages about two terms that had to be equal, and what might bring them together.

use moniker::BoundTerm;

use super::Explainer;
use super::difference::Explanation;
use super::stuck::{Compared, StuckCall};
use super::written::{A_TYPE_IS_NO_VALUE, AN_EQUATION_IS_NO_TEST};
use crate::diagnostic::{Code, Diagnostic, Note};
use crate::equal::Difference;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::lexer::Kind;
use crate::term::{Arg, DatatypeId, Instantiate, Node, Term};

const A_BOOL_IS_NO_TYPE: &str = "a `Bool` is no type, but an equation about it is";
const A_STATEMENT_IS_NO_PROOF: &str = "this is a statement, and not a proof of it";
pub(super) const NO_EXTENSIONALITY: &str = "two functions are equal only if they reduce to the same lambda, \
                                 even if they agree on every argument; state it for each \
                                 argument, as `(x : A) -> f x = g x`";

impl Explainer<'_, '_> {
    pub(super) fn mismatch(
        &mut self,
        expr: &Expr,
        expected: &Term,
        found: &Term,
        Difference(x, y): Difference,
    ) -> Diagnostic {
        let mut why = self.explain(&applied(expected), &applied(found), Difference(y, x));
        // Who is giving the induction hypothesis an argument has found it already.
        why.stuck.take_if(|it| it.names_induction() && self.callee(expr.span) == Some(self.owner));
        if let Some(stuck) = &mut why.stuck {
            stuck.after_trying(&self.computed(found));
        }
        let wanted = self.head_of(expected);
        let given = self.head_of(found);
        if let (Some(stuck), Some(parts)) = (&mut why.stuck, &why.parts)
            && wanted.is_type_former()
            && wanted.node().has_form_of(given.node())
        {
            let is_equation = matches!(wanted.node(), Node::Equal(..));
            stuck.between(parts, if is_equation { Compared::Equations } else { Compared::Indices });
        }
        let mut note = self.mismatch_help(expr, &wanted, &given, &why);
        let hypotheses = self.hypotheses();
        let idle = self.idle_subst();
        if let (Node::Equal(a, b), Node::Equal(c, d)) = (wanted.node(), given.node())
            && note.is_none()
            && idle.is_none()
            && why.stuck.as_ref().is_some_and(StuckCall::may_recur)
        {
            note = self.rest_of_chain([a, b], [c, d]);
        }

        let mut printer = self.printer();
        let texts = [expected, found].map(|ty| printer.term(&applied(ty)));
        let message = match (self.apart(&mut printer, expected, found), &texts) {
            (_, [a, b]) if a != b => format!("expected `{a}`, found `{b}`"),
            (Some([a, b]), _) => format!("expected a type with `{a}` in it, found one with `{b}`"),
            (None, [a, _]) => format!("expected `{a}`, found another type that looks like it"),
        };
        let mut diagnostic = self.error(Code::TypeMismatch, expr.span, message);
        if texts[0] != texts[1] {
            diagnostic = diagnostic.label(format!("this has type `{}`", texts[1]));
        }
        self.tell(&mut diagnostic, &why, &mut printer);
        self.explain_callee(&mut diagnostic, expr.span, &mut printer);
        self.explain_sides(&mut diagnostic, expr.span, expected);
        if self.callee(expr.span) == Some("transport") && why.stuck.is_some() {
            diagnostic.add_fact(
                "`transport` goes from the left side of its equation to the right; `sym` swaps them",
            );
        }
        if let (Node::Lambda(_, family), [first]) = (expected.spine().0.node(), expected.spine().1)
            && !family.unsafe_body.is_locally_closed()
            && self.neighbours(expr.span).0 == Some(Kind::Comma)
        {
            let first = printer.term(&first.term);
            diagnostic.add_fact(format!("the pair's first part, `{first}`, decides this type"));
        }
        if note.is_none() && why.stuck.is_none() {
            note = self.decided_by_constraint(expected);
        }
        diagnostic = match note {
            Some(note) => diagnostic.note(note),
            None => self.advise(diagnostic, &why, idle, &mut printer),
        };
        diagnostic = self.propose_conversion(diagnostic, expr, &wanted);
        self.about_types(self.propose_rewriting(diagnostic, expr.span, &hypotheses), printer)
    }

    /// Proposes to make a statement of a `Bool`, or to put a value in a constructor.
    fn propose_conversion(
        &self,
        mut diagnostic: Diagnostic,
        expr: &Expr,
        wanted: &Term,
    ) -> Diagnostic {
        let Some(text) = self.excerpt(expr.span) else { return diagnostic };
        match wanted.node() {
            Node::Type => {
                let equation = format!("{text} = True");
                diagnostic = self.propose(diagnostic, expr.span, A_BOOL_IS_NO_TYPE, &equation);
            }
            Node::Equal(..) if matches!(expr.kind, ExprKind::Equal(..)) => {
                diagnostic = self.propose(diagnostic, expr.span, A_STATEMENT_IS_NO_PROOF, "Refl");
            }
            Node::TyCon(datatype, parameters) if !parameters.is_empty() => {
                let text = if text.contains(' ') { format!("({text})") } else { text.to_owned() };
                let unary =
                    self.globals.constructors(*datatype).filter(|&k| self.globals[k].arity == 1);
                if self.globals.constructor_named(*datatype, "Nil").is_some() {
                    let reason = "an element is not a list";
                    diagnostic =
                        self.propose(diagnostic, expr.span, reason, &format!("Cons {text} Nil"));
                }
                for constructor in unary.take(2) {
                    let wrapped = format!("{} {text}", self.globals[constructor].name);
                    let reason = "it needs a constructor around it";
                    diagnostic = self.propose(diagnostic, expr.span, reason, &wrapped);
                }
            }
            _ => {}
        }
        diagnostic
    }

    /// `wanted` and `given` are the weak-head forms of the two types.
    fn mismatch_help(
        &mut self,
        expr: &Expr,
        wanted: &Term,
        given: &Term,
        why: &Explanation,
    ) -> Option<Note> {
        match (wanted.node(), given.node()) {
            (Node::Equal(..), Node::Type) if matches!(expr.kind, ExprKind::Equal(..)) => {
                Some(Note::help(format!(
                    "{A_STATEMENT_IS_NO_PROOF}; an equation is proved by `Refl` if its sides reduce \
                     to the same term, and otherwise by a `case` or a lemma"
                )))
            }
            (Node::Pi(..), Node::Type) if self.restates(expr, wanted) => Some(Note::help(format!(
                "{A_STATEMENT_IS_NO_PROOF}; a proof takes the arguments with a lambda, `\\x. ...`, \
                 and proves the rest, as `Refl` may an equation"
            ))),
            (Node::TyCon(datatype, parameters), Node::Type)
                if !parameters.is_empty() && self.restates(expr, wanted) =>
            {
                let constructors = self.constructors_of(*datatype);
                Some(Note::help(format!(
                    "this is the type itself, and not a proof or a value of it; {}",
                    constructors.text()
                )))
            }
            (Node::Pi(..), Node::Pi(..)) => None,
            (Node::Pi(_, domain, _), _) => {
                Some(self.star_help(given).unwrap_or_else(|| self.function_needed(domain)))
            }
            (Node::Equal(side, _), Node::Pi(..)) if self.is_function(side) => {
                Some(Note::help(NO_EXTENSIONALITY))
            }
            (_, Node::Pi(_, domain, _)) => {
                Some(self.star_help(wanted).unwrap_or_else(|| self.waits_for(expr.span, domain)))
            }
            (Node::Equal(a, b), Node::Equal(c, d)) => self.missing_step([a, b], [c, d]),
            (Node::Type, Node::TyCon(datatype, _))
                if &*self.globals[*datatype].name == "Bool"
                    && matches!(expr.kind, ExprKind::App(..)) =>
            {
                Some(Note::help(format!("{A_BOOL_IS_NO_TYPE}: add `= True`")))
            }
            (Node::Type, _) => Some(self.type_needed(expr.span)),
            (_, Node::Type) if matches!(self.callee(expr.span), Some("not" | "and" | "or")) => {
                Some(Note::help(
                    "that is for `Bool`; types are joined by `Not A`, `A * B` and `Either A B`",
                ))
            }
            (Node::TyCon(..), Node::Type) if matches!(expr.kind, ExprKind::Equal(..)) => {
                Some(Note::help(AN_EQUATION_IS_NO_TEST))
            }
            (_, Node::Type) if why.stuck.is_none() => Some(Note::fact(A_TYPE_IS_NO_VALUE)),
            (Node::TyCon(s, _), Node::TyCon(t, _))
                if s == t
                    && let Some(help) = self.branch_lacks_constraint() =>
            {
                Some(help)
            }
            (Node::TyCon(s, _), Node::TyCon(t, _))
                if s == t && !why.stuck.as_ref().is_some_and(StuckCall::has_remedy) =>
            {
                if let Some(help) = why.parts.as_ref().and_then(|it| self.other_size(expr, *s, it))
                {
                    return Some(help);
                }
                let has_call = why.parts.iter().flatten().any(|part| !part.spine().1.is_empty());
                let help = "if those are equal, prove it, and use `transport` from `Equality`";
                has_call.then(|| Note::help(help))
            }
            (Node::TyCon(_, indices), Node::Equal(call, result))
            | (Node::Equal(call, result), Node::TyCon(_, indices))
                if has_arguments(call, indices)
                    && matches!(result.node(), Node::Con(_, fields) if fields.is_empty()) =>
            {
                Some(Note::help(
                    "what a test returns is one statement, and the datatype is another; it takes a \
                     lemma to get from one to the other",
                ))
            }
            (_, Node::TyCon(pair, parts))
                if &*self.globals[*pair].name == "Sigma"
                    && parts.first().is_some_and(|first| self.seem_equal(&first.term, wanted)) =>
            {
                Some(Note::help("this is a pair; its first part is `let (x, _) = p in x`"))
            }
            (_, Node::TyCon(datatype, parameters))
                if self.globals.constructors(*datatype).count() > 1
                    && matches!(expr.kind, ExprKind::Name(_))
                    && self.globals.constructor_named(*datatype, "Nil").is_none()
                    && parameters.iter().any(|it| self.seem_equal(&it.term, wanted)) =>
            {
                Some(Note::help(
                    "this holds what is wanted only in some cases, so take it apart with `case` first",
                ))
            }
            (_, Node::TyCon(empty, _)) if self.globals.constructors(*empty).next().is_none() => {
                Some(Note::help("a value of an empty type gives anything, by `case x of {}`"))
            }
            _ => None,
        }
    }

    /// For two indices of which one is constructors around the other.
    fn other_size(&self, expr: &Expr, of: DatatypeId, [wanted, given]: &[Term; 2]) -> Option<Note> {
        let slip = match (is_around(wanted, given), is_around(given, wanted), expr.kind) {
            (true, ..) => "a constructor or a lemma is missing here".to_owned(),
            (_, true, ExprKind::Name(name)) => {
                format!("`{name}` is about something larger, so take it apart with `case` first")
            }
            (_, true, _) => "there is a constructor too many here".to_owned(),
            _ => return None,
        };
        let mut help = format!(
            "these indices are never equal: {slip}, or else the signature promises too much"
        );
        // The index of a container may be left open. That of a statement is what it says.
        if self.globals[of].parameters.own_terms().any(|ty| matches!(ty.node(), Node::Type)) {
            help += "; if the index can vary, return it too, as in `{ m : Nat | Vec A m }`";
        }
        Some(Note::help(help))
    }

    /// Whether the expression is the type that is `wanted` of it, written out again.
    fn restates(&self, expr: &Expr, wanted: &Term) -> bool {
        let printed = self.printer().term(wanted);
        self.source.slice(expr.span).split_whitespace().eq(printed.split_whitespace())
    }

    pub(super) fn is_function(&mut self, term: &Term) -> bool {
        matches!(self.head_of(term).node(), Node::Lambda(..))
    }

    fn waits_for(&self, span: Span, domain: &Term) -> Note {
        let domain = self.printer().term(domain);
        let mut help = format!("it still waits for an argument of type `{domain}`");
        if self.is_amid_arguments(span) {
            help += "; an argument that has arguments of its own needs parentheses";
        }
        Note::help(help)
    }

    pub(super) fn sides_differ(
        &mut self,
        span: Span,
        a: &Term,
        b: &Term,
        difference: Difference,
    ) -> Diagnostic {
        let mut why = self.explain(a, b, difference);
        if let (Some(stuck), Some(parts)) = (&mut why.stuck, &why.parts) {
            stuck.between(parts, Compared::Sides);
        }
        let hypotheses = self.hypotheses();
        let idle = self.idle_subst();
        let step = idle.as_ref().and_then(|idle| match idle.equation.node() {
            Node::Equal(c, d) => self.step_inwards([a, b], [c, d]),
            _ => None,
        });
        let is_lambda = |term: &&Term| matches!(term.node(), Node::Lambda(..));
        let are_functions = why.stuck.is_none()
            && why.parts.iter().flatten().any(is_computation)
            && self.is_function(a)
            && self.is_function(b);
        let needs_eta = why.parts.iter().flatten().filter(is_lambda).count() == 1
            && why.parts.iter().flatten().any(passes_its_argument_on);

        let mut printer = self.printer();
        let goal = printer.term(&Term::new(Node::Equal(a.clone(), b.clone())));
        let message = if printer.term(a) == printer.term(b) {
            "`Refl` does not prove this equation, although its sides look alike".to_owned()
        } else {
            format!("`Refl` does not prove `{goal}`")
        };
        let mut diagnostic = self
            .error(Code::TypeMismatch, span, message)
            .label("the two sides must reduce to the same term")
            .notes(needs_eta.then_some("there is no eta rule: `\\x. f x` is not equal to `f`"));
        self.tell(&mut diagnostic, &why, &mut printer);
        diagnostic = self.advise(diagnostic, &why, idle, &mut printer).notes(step);
        diagnostic =
            diagnostic.notes((are_functions && !needs_eta).then(|| Note::help(NO_EXTENSIONALITY)));
        for name in &hypotheses {
            diagnostic = self.propose(diagnostic, span, "that is assumed here", name);
        }
        self.about_types(self.propose_rewriting(diagnostic, span, &hypotheses), printer)
    }
}

/// Whether it is a call on these very `arguments`, as `leb m n` is on those of `Le m n`.
fn has_arguments(call: &Term, arguments: &[Arg]) -> bool {
    let own = call.spine().1;
    !own.is_empty()
        && own.len() == arguments.len()
        && own.iter().zip(arguments).all(|(a, b)| a.term.term_eq(&b.term))
}

/// Whether `outer` is constructors around the variable `inner`.
fn is_around(outer: &Term, inner: &Term) -> bool {
    let mut found = false;
    outer.walk(|part| {
        found |= part.as_free_var().is_some() && part.as_free_var() == inner.as_free_var();
        matches!(part.node(), Node::Con(..))
    });
    found && matches!(outer.node(), Node::Con(..))
}

/// Whether it has the form `\x. f x`, perhaps under more lambdas.
fn passes_its_argument_on(mut term: &Term) -> bool {
    while let Node::Lambda(_, scope) = term.node() {
        term = &scope.unsafe_body;
    }
    term.spine().1.last().is_some_and(|last| !last.term.is_locally_closed())
}

/// Whether the term waits to be computed, and so may give more than it shows.
pub(super) fn is_computation(term: &Term) -> bool {
    matches!(term.spine().0.node(), Node::Def(_) | Node::Case(..))
}

/// `B`, for the `(\_. B) a` that is the type of a pair's second part.
fn applied(ty: &Term) -> Term {
    match (ty.spine().0.node(), ty.spine().1) {
        (Node::Lambda(_, family), [only]) => family.instantiate(&only.term),
        _ => ty.clone(),
    }
}
