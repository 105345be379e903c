//! Messages about a form whose type is of the wrong kind, or cannot be inferred.

use crate::check::unify::Outcome;
use crate::check::{Checker, Failure};
use crate::diagnostic::Code;
use crate::diagnostic::wording::{count, list};
use crate::print::{AsWritten, Printer, Style};
use crate::source::Span;
use crate::syntax::ast::{self, Binder, Expr, ExprKind, Ident};
use crate::term::{Arg, Entry, Global, Node, Term};

impl Checker<'_> {
    /// "expected `T`, found a function", and the like.
    fn unexpected(
        &mut self,
        code: Code,
        span: Span,
        expected: &Term,
        found: &str,
        help: Option<String>,
    ) -> Failure {
        let simplified = self.simplified(expected);
        let blocker = self.blocker(expected);
        let mut printer = self.printer();
        let (whole, simple) = (printer.term(expected), printer.term(&simplified));
        let help = blocker
            .map(|x| {
                format!(
                    "help: the type is stuck on `{0}`; a `case` on `{0}` lets it reduce",
                    printer.variable(&x)
                )
            })
            .or(help);
        let diagnostic = self
            .error(code, span, format!("expected `{whole}`, found {found}"))
            .notes((whole != simple).then(|| format!("`{whole}` is `{simple}`")))
            .notes(help);
        self.about_types(diagnostic, printer)
    }

    #[cold]
    pub(in crate::check) fn unexpected_lambda(
        &mut self,
        expr: &Expr,
        binder: &Binder,
        expected: &Term,
    ) -> Failure {
        let head = self.head_of(expected);
        let is_later_binder = expr.span.start == binder.span.start;
        let surplus = || format!("help: the type has no argument left for `{}`", binder.ident.name);
        let help = self.star_help(&head).or_else(|| is_later_binder.then(surplus));
        self.unexpected(
            Code::TypeMismatch,
            Span::new(expr.span.start, binder.span.end),
            expected,
            "a function",
            help,
        )
    }

    #[cold]
    pub(in crate::check) fn unexpected_refl(&mut self, span: Span, expected: &Term) -> Failure {
        let help = matches!(self.head_of(expected).node(), Node::Pi(..))
            .then(|| "help: take the arguments first, as in `\\x. Refl`".to_owned());
        self.unexpected(
            Code::TypeMismatch,
            span,
            expected,
            "`Refl`, which proves an equation",
            help,
        )
    }

    #[cold]
    pub(in crate::check) fn wrong_constructor(&mut self, name: Ident, expected: &Term) -> Failure {
        let written = self.excerpt(name.span).unwrap_or_default();
        let is_numeral = written.starts_with(|c: char| c.is_ascii_digit());
        let found = match (name.name, self.owners_of(name.name)) {
            _ if is_numeral => "a numeral".to_owned(),
            ("Prod", _) if written != "Prod" => "a pair".to_owned(),
            (name, owners) => format!("`{name}`, a constructor of {}", list(&owners, "or")),
        };
        let head = self.head_of(expected);
        let help = match head.node() {
            Node::TyCon(datatype, _)
                if is_numeral && self.globals.constructor_named(*datatype, name.name).is_some() =>
            {
                Some(
                    "help: a numeral is `Succ` and `Zero` with no other fields; write these out"
                        .to_owned(),
                )
            }
            Node::TyCon(datatype, _) => Some(self.constructors_of(*datatype)),
            Node::Pi(..)
                if !is_numeral
                    && self.scope.meanings(name.name).any(
                        |k| matches!(k, Global::Constructor(k) if self.globals[k].arity > 0),
                    ) =>
            {
                Some(format!(
                    "help: a constructor is always fully applied; as a function it is `\\x. {} x`",
                    name.name
                ))
            }
            Node::Type if name.name == "()" => Some("help: the type of `()` is `Unit`".to_owned()),
            Node::Type if name.name == "Prod" => {
                Some("help: the type of pairs is `A * B`".to_owned())
            }
            Node::Type => Some("a type is needed here, and this is a value".to_owned()),
            _ => None,
        };
        self.unexpected(Code::WrongConstructor, name.span, expected, &found, help)
    }

    /// The names of the datatypes in scope that have this constructor.
    fn owners_of(&self, constructor: &str) -> Vec<String> {
        let constructors =
            self.scope.get(constructor).into_iter().flat_map(|entry| &entry.constructors);
        constructors
            .take(4)
            .map(|&k| format!("`{}`", self.globals[self.globals[k].datatype].name))
            .collect()
    }

    /// For a pair type with a function type in it, which is often a function type gone wrong.
    pub(super) fn star_help(&self, head: &Term) -> Option<String> {
        let Node::TyCon(datatype, parameters) = head.node() else { return None };
        let ("Sigma", [first, second]) = (&*self.globals[*datatype].name, &parameters[..]) else {
            return None;
        };
        let (written, parsed, meant) = match (first.term.node(), second.term.node()) {
            (Node::Pi(..), _) => ("A -> B * C", "(A -> B) * C", "A -> (B * C)"),
            (_, Node::Lambda(_, scope)) if matches!(scope.unsafe_body.node(), Node::Pi(..)) => {
                ("A * B -> C", "A * (B -> C)", "(A * B) -> C")
            }
            _ => return None,
        };
        Some(format!("help: `{written}` means `{parsed}`; for a function, write `{meant}`"))
    }

    #[cold]
    pub(in crate::check) fn not_a_function(
        &mut self,
        head: &Expr,
        args: &[ast::Arg],
        taken: usize,
        ty: &Term,
    ) -> Failure {
        let type_head = self.head_of(ty);
        let (name, mut printer) = (self.excerpt(head.span), self.printer());
        let (subject, ty) =
            (name.map_or("this".to_owned(), |name| format!("`{name}`")), printer.term(ty));
        let (message, label) = match taken {
            0 => (
                format!("{subject} is not a function, but is given an argument"),
                format!("this has type `{ty}`"),
            ),
            _ => (
                format!(
                    "{subject} takes {}, but is given {}",
                    count(taken, "argument"),
                    args.len()
                ),
                format!("this already has type `{ty}`"),
            ),
        };
        let applied = args[..taken].last().map_or(head.span, |last| head.span.to(last.span));
        let diagnostic = self
            .error(Code::NotAFunction, args[taken].span, message)
            .label("this argument is one too many")
            .related(self.at(applied), label)
            .notes(self.star_help(&type_head));
        self.about_types(diagnostic, printer)
    }

    #[cold]
    pub(in crate::check) fn wrong_arity(
        &self,
        span: Span,
        head: Global,
        arity: usize,
        given: usize,
    ) -> Failure {
        let noun = if matches!(head, Global::Datatype(_)) { "parameter" } else { "argument" };
        let message = format!(
            "`{}` takes {}, but is given {given}",
            self.globals.name(head),
            count(arity, noun)
        );
        let help = match head {
            _ if given > arity && arity > 0 => {
                Some("help: an argument that is itself an application needs parentheses")
            }
            Global::Constructor(_) if given < arity => {
                Some("help: every field is written out, those in brackets too")
            }
            _ => None,
        };
        self.error(Code::WrongArity, span, message).note(self.declared_as(head)).notes(help).into()
    }

    /// `earlier` has the values of the telescope's entries before the constraint.
    #[cold]
    pub(in crate::check) fn unmet_constraint(
        &mut self,
        span: Span,
        head: Global,
        earlier: &[Term],
        x: &Term,
        value: &Term,
    ) -> Failure {
        let (globals, name) = (self.globals, self.globals.name(head));
        let simplified = [x, value].map(|side| self.simplified(side));
        let mut printer = self.printer();
        let (message, telescope) = match head {
            Global::Constructor(k) => {
                let datatype = globals[k].datatype;
                let entries = globals[datatype].parameters.entries();
                let parameters = entries
                    .iter()
                    .zip(earlier)
                    .filter(|(entry, _)| matches!(entry, Entry::Typed(..)));
                let parameters = parameters.map(|(_, value)| Arg::relevant(value.clone()));
                let ty = printer.term(&Term::new(Node::TyCon(datatype, parameters.collect())));
                (format!("`{name}` cannot build a `{ty}`"), Some(&globals[k].telescope))
            }
            _ => (format!("`{name}` cannot be given these parameters"), None),
        };
        let needed = format!("{} = {}", printer.term(x), printer.term(value));
        let simple = format!("{} = {}", printer.term(&simplified[0]), printer.term(&simplified[1]));
        let declared = match telescope
            .and_then(|telescope| telescope.entries().into_iter().nth(earlier.len()))
        {
            Some(Entry::Constraint(x, value)) => {
                let as_written = AsWritten(self.scope);
                let mut printer = Printer::new(globals, &as_written, Style::Message);
                format!(
                    "`{name}` is declared with the constraint `[{} = {}]`",
                    printer.term(&x),
                    printer.term(&value)
                )
            }
            _ => self.declared_as(head),
        };
        let diagnostic = self
            .error(Code::UnmetConstraint, span, message)
            .label(format!("this needs `{needed}`"))
            .notes((simple != needed).then(|| format!("which here is `{simple}`")))
            .note(declared);
        self.about_types(diagnostic, printer)
    }

    #[cold]
    pub(in crate::check) fn cannot_infer(&self, expr: &Expr) -> Failure {
        let (what, span) = match expr.kind {
            ExprKind::Lambda(binder, _) => {
                ("a function", Span::new(expr.span.start, binder.span.end))
            }
            ExprKind::Case(case) if case.style == ast::CaseStyle::LetPair => {
                ("a `let` on a pair", case.head)
            }
            ExprKind::Case(case) => ("a `case`", case.head),
            ExprKind::Refl => ("`Refl`", expr.span),
            ExprKind::Subst(..) => ("a `subst`", expr.span),
            ExprKind::Contra(_) => ("a `contra`", expr.span),
            _ => ("a hole", expr.span),
        };
        self.error(Code::CannotInfer, span, format!("the type of {what} cannot be inferred"))
            .note(self.annotation_help())
            .into()
    }

    #[cold]
    pub(in crate::check) fn cannot_infer_constructor(&self, name: Ident) -> Failure {
        let owners = self.owners_of(name.name);
        let written = self.excerpt(name.span).unwrap_or(name.name);
        let diagnostic = self.error(
            Code::CannotInfer,
            name.span,
            format!("the type of `{written}` cannot be inferred"),
        );
        match &owners[..] {
            [] if self.scope.may_be_broken(name.name) => {
                return Failure::Consequence;
            }
            [] => diagnostic
                .note("help: numerals need a type with `Zero` and `Succ`: add `import Nat`"),
            [only] => diagnostic
                .note(format!("it builds a {only}, but does not say with which parameters"))
                .note(self.annotation_help()),
            _ => diagnostic
                .note(format!("it could build a {}", list(&owners, "or a")))
                .note(self.annotation_help()),
        }
        .into()
    }

    fn annotation_help(&self) -> String {
        let signature = if self.lacks_signature {
            format!("give `{0}` a signature, `{0} : A`, or ", self.owner)
        } else {
            String::new()
        };
        format!("help: {signature}say its type with an annotation, `(a : A)`")
    }

    #[cold]
    pub(in crate::check) fn unusual_sigma(&self, span: Span, sigma: Global) -> Failure {
        self.error(
            Code::TypeMismatch,
            span,
            "the `Sigma` in scope does not take a type and a function to types",
        )
        .note(self.declared_as(sigma))
        .into()
    }

    #[cold]
    pub(in crate::check) fn not_an_equation(
        &mut self,
        span: Span,
        keyword: &str,
        ty: &Term,
    ) -> Failure {
        let help = match self.head_of(ty).node() {
            Node::Pi(..) => Some("help: it is a function, so apply it to its arguments first"),
            Node::TyCon(..) => Some(
                "help: a value of a datatype is taken apart with `case`; an empty one with `case x of {}`",
            ),
            _ => None,
        };
        let mut printer = self.printer();
        let message = format!(
            "`{keyword}` needs a proof of an equation, but this has type `{}`",
            printer.term(ty)
        );
        self.about_types(self.error(Code::NotAnEquation, span, message).notes(help), printer)
    }

    #[cold]
    pub(in crate::check) fn no_contradiction(
        &mut self,
        span: Span,
        a: &Term,
        b: &Term,
        outcome: Outcome,
    ) -> Failure {
        let equation = Term::new(Node::Equal(a.clone(), b.clone()));
        let simplified = self.simplified(&equation);
        let blocker = if let Outcome::Stuck(part) = &outcome { self.blocker(part) } else { None };
        let mut printer = self.printer();
        let (whole, simple) = (printer.term(&equation), printer.term(&simplified));
        let help = match (outcome, blocker) {
            (Outcome::Stuck(part), Some(x)) => {
                format!(
                    "help: `{}` is stuck on `{1}`; a `case` on `{1}` lets it reduce",
                    printer.term(&part),
                    printer.variable(&x)
                )
            }
            (Outcome::Stuck(part), None) => {
                format!("no constructor can be told from `{}`", printer.term(&part))
            }
            _ => "the equation can hold, for the right values of its variables".to_owned(),
        };
        let diagnostic = self
            .error(Code::NoContradiction, span, format!("`{whole}` is not a contradiction"))
            .label("`contra` needs different constructors on the two sides")
            .notes((whole != simple).then(|| format!("which here is `{simple}`")))
            .note(help);
        self.about_types(diagnostic, printer)
    }
}
