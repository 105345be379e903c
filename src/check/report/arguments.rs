//! Messages about how many arguments there are, and about a constructor's constraints.

use super::find_part;
use crate::check::{Checker, Failure, Result};
use crate::diagnostic::wording::count;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::MAX_FIELDS;
use crate::print::{AsWritten, Printer, Style};
use crate::source::Span;
use crate::syntax::around::{self, Application};
use crate::syntax::ast::{self, Expr, ExprKind, Field};
use crate::syntax::lexer::Kind;
use crate::term::{Arg, ConId, Entry, FreeVar, Global, Node, Relevance, Term};

impl Checker<'_> {
    /// The application that the expression at `span` is an argument of.
    fn application_around(&self, span: Span) -> Option<Application> {
        let tokens = self.is_worth_helping().then(|| around::with(self.source, span))?;
        Application::at(&tokens, span).filter(|found| found.index > 0 && !found.is_lambda)
    }

    /// The name that the expression at `span` is an argument of.
    pub(super) fn callee(&self, span: Span) -> Option<&str> {
        Some(self.source.slice(self.application_around(span)?.parts[0]))
    }

    /// Whether the expression is an argument with more after it, which may be meant as its own.
    pub(super) fn is_amid_arguments(&self, span: Span) -> bool {
        self.application_around(span).is_some_and(|Application { parts, index, .. }| {
            parts[index] == span && index + 1 < parts.len()
        })
    }

    /// For an error in an argument, says what the function takes.
    pub(super) fn explain_callee(&self, error: &mut Diagnostic, span: Span, printer: &mut Printer) {
        let Some(name) = self.callee(span) else { return };
        let meanings: Vec<Global> = self.scope.meanings(name).take(2).collect();
        let ty = match (self.locals.position(name), &meanings[..]) {
            (Some(position), _) => &self.locals.all[position].ty,
            (None, &[Global::Definition(id)]) => &self.globals[id].ty,
            (None, &[only]) => return error.add_fact(self.declared_as(only)),
            (None, _) => return,
        };
        error.add_fact(format!("`{name}` has type `{}`", printer.term(ty)));
    }

    #[cold]
    pub(in crate::check) fn not_a_function(
        &mut self,
        head: &Expr,
        args: &[ast::Arg],
        taken: usize,
        ty: &Term,
    ) -> Failure {
        let help = self.surplus_help(head, &args[taken], ty);
        let subject = self.excerpt(head.span).map_or("this".to_owned(), |name| format!("`{name}`"));
        let message = match taken {
            0 => format!("{subject} is not a function, but is given an argument"),
            _ => {
                format!("{subject} takes {}, but is given {}", count(taken, "argument"), args.len())
            }
        };
        let applied = args[..taken].last().map_or(head.span, |last| head.span.to(last.span));
        let mut printer = self.printer();
        let has = if taken == 0 { "has" } else { "already has" };
        let diagnostic = self
            .error(Code::NotAFunction, args[taken].span, message)
            .label("this argument is one too many")
            .related(self.at(applied), format!("this {has} type `{}`", printer.term(ty)))
            .notes(help);
        self.about_types(diagnostic, printer)
    }

    /// Why `head`, which now has type `ty`, may have been given this argument too.
    fn surplus_help(&mut self, head: &Expr, surplus: &ast::Arg, ty: &Term) -> Option<String> {
        let (before, after) = self.neighbours(surplus.span);
        let help = match (head.kind, surplus.expr.kind) {
            (ExprKind::Type, _) => "help: there are no universe levels: `Type : Type`",
            (_, ExprKind::Name(_))
                if surplus.relevance == Relevance::Irrelevant
                    && matches!(after, Some(Kind::Of | Kind::Then)) =>
            {
                "help: a branch knows what it matched, with no name for the equation: `case a of`"
            }
            (_, ExprKind::Pi(..)) => {
                "help: an arrow may be missing before this: `A -> (x : B) -> C`"
            }
            (_, ExprKind::Name(_)) if before.is_none() && after == Some(Kind::Equals) => {
                "help: an indented line continues the one above; a new definition is not indented"
            }
            _ if before.is_none() => "this line is indented, so it continues the one above",
            _ => {
                let head = self.head_of(ty);
                return self.star_help(&head);
            }
        };
        Some(help.to_owned())
    }

    #[cold]
    pub(in crate::check) fn wrong_arity(
        &self,
        span: Span,
        head: Global,
        arity: usize,
        given: usize,
    ) -> Failure {
        let is_erased = |entry: &Entry| matches!(entry, Entry::Typed(Relevance::Irrelevant, ..));
        let is_equation = |entry: &Entry| {
            matches!(entry, Entry::Typed(_, x, ty)
            if x.pretty_name.is_none() && matches!(ty.node(), Node::Equal(..)))
        };
        let help = match head {
            _ if self.source.slice(span).starts_with(|c: char| c.is_ascii_digit()) => Some(
                "help: a numeral is `Succ` and `Zero` with no other fields, so write these out",
            ),
            Global::Constructor(k)
                if given < arity && self.fields_of(k).iter().any(is_equation) =>
            {
                Some("help: `(n = 0)` is a field, which holds a proof; a constraint is `[n = 0]`")
            }
            _ if given < arity && self.is_amid_arguments(span) => {
                Some("help: an argument that has arguments of its own needs parentheses")
            }
            Global::Constructor(k)
                if given < arity
                    && !self.setting.extensions.inferred_arguments
                    && self.fields_of(k).iter().any(is_erased) =>
            {
                Some("help: every field is written out, those in brackets too")
            }
            Global::Constructor(k) if given > arity && self.has_parameters(k) => Some(
                "help: a constructor is given only its own fields, and not its datatype's parameters",
            ),
            Global::Datatype(_) if given < arity => {
                Some("a datatype is always given all of its parameters")
            }
            _ => None,
        };
        let noun = if matches!(head, Global::Datatype(_)) { "parameter" } else { "argument" };
        let (name, wanted) = (self.globals.name(head), count(arity, noun));
        let message = format!("`{name}` takes {wanted}, but is given {given}");
        self.error(Code::WrongArity, span, message).note(self.declared_as(head)).notes(help).into()
    }

    fn has_parameters(&self, constructor: ConId) -> bool {
        self.globals[self.globals[constructor].datatype].parameters.len() > 0
    }

    /// A field has failed. If the fields before it, whose values are `earlier`, break a constraint
    /// already, then that is the mistake, and the field was only asked for the wrong type.
    #[cold]
    pub(in crate::check) fn outermost_cause(
        &mut self,
        span: Span,
        head: Global,
        earlier: &[Term],
        failure: Failure,
    ) -> Failure {
        let may_follow = |code| matches!(code, Code::UnmetConstraint | Code::TypeMismatch);
        let constructor = match (head, &failure) {
            (Global::Constructor(k), Failure::Error(error)) if may_follow(error.code) => k,
            _ => return failure,
        };
        match self.tentatively(|cx| cx.broken_constraint(constructor, earlier)).flatten() {
            Some((values, x, value)) => self.unmet_constraint(span, head, &values, &x, &value),
            None => failure,
        }
    }

    /// A constraint that fails whatever the remaining fields are, after the values before it.
    fn broken_constraint(
        &mut self,
        constructor: ConId,
        earlier: &[Term],
    ) -> Result<Option<(Vec<Term>, Term, Term)>> {
        let (mut values, unknown) = (earlier.to_vec(), FreeVar::fresh(None));
        let is_known =
            |term: &Term| find_part(term, |x| x.as_free_var() == Some(&unknown)).is_none();
        while let Some(entry) = self.globals[constructor].telescope.entry_after(&values) {
            self.spend(1)?;
            if let Entry::Constraint(x, value) = entry
                && is_known(&x)
                && is_known(&value)
                && self.eq.equate(&x, &value)?.is_some()
            {
                return Ok(Some((values, x, value)));
            }
            values.push(Term::var(&unknown));
        }
        Ok(None)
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
        let equation = Term::new(Node::Equal(x.clone(), value.clone()));
        let computed = self.computed(&equation);
        let stuck = [x, value].into_iter().find_map(|side| self.stuck(side, &equation));

        let (name, mut printer) = (self.globals.name(head), self.printer());
        let (message, declared) = match head {
            Global::Constructor(k) => {
                let ty = printer.term(&self.type_built_by(k, earlier));
                (format!("`{name}` cannot build a `{ty}`"), self.constraint_of(k, earlier.len()))
            }
            _ => (format!("`{name}` cannot be given these parameters"), None),
        };
        let needed = self.false_equation(&mut printer, x, value);
        let here = match computed.node() {
            Node::Equal(x, value) => self.false_equation(&mut printer, x, value),
            _ => needed.clone(),
        };
        let diagnostic = self
            .error(Code::UnmetConstraint, span, message)
            .label(format!("this needs {needed}"))
            .notes((here != needed).then(|| format!("which here is {here}")))
            .note(declared.unwrap_or_else(|| self.declared_as(head)))
            .notes(stuck.map(|stuck| stuck.help(&mut printer)));
        self.about_types(diagnostic, printer)
    }

    /// `values` start with those of the datatype's parameters.
    fn type_built_by(&self, constructor: ConId, values: &[Term]) -> Term {
        let datatype = self.globals[constructor].datatype;
        let entries = self.globals[datatype].parameters.entries().into_iter().zip(values);
        let parameters = entries.filter(|(entry, _)| matches!(entry, Entry::Typed(..)));
        let parameters = parameters.map(|(_, value)| Arg::relevant(value.clone()));
        Term::new(Node::TyCon(datatype, parameters.collect()))
    }

    fn constraint_of(&self, constructor: ConId, position: usize) -> Option<String> {
        let declared = &self.globals[constructor];
        let Entry::Constraint(x, value) = declared.telescope.entries().into_iter().nth(position)?
        else {
            return None;
        };
        let as_written = AsWritten(self.scope);
        let mut printer = Printer::new(self.globals, &as_written, Style::Message);
        let (x, value) = (printer.term(&x), printer.term(&value));
        Some(format!("`{}` is declared with the constraint `[{x} = {value}]`", declared.name))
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
    pub(in crate::check) fn too_many_fields(&self, extra: &Field) -> Failure {
        let (Field::Typed(_, expr) | Field::Constraint(_, expr)) = extra;
        self.error(
            Code::Limit,
            expr.span,
            format!("there are more than {MAX_FIELDS} fields or parameters"),
        )
        .into()
    }
}
