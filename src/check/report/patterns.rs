//! Messages about `case` and its patterns.

use crate::check::exhaustiveness::MAX_MISSING;
use crate::check::{Checker, Failure, Result};
use crate::diagnostic::wording::{list, nearest};
use crate::diagnostic::{Code, Fix};
use crate::print::{Printer, Style, Visible};
use crate::source::Span;
use crate::syntax::ast::{self, Case, CaseStyle, Ident, Relevance, WILDCARD};
use crate::term::{DatatypeId, Global, Node, Pattern, Term};

/// How many constructors or patterns a message lists.
const MAX_LISTED: usize = 12;

impl Checker<'_> {
    pub(super) fn constructors_of(&self, datatype: DatatypeId) -> String {
        let names =
            self.globals.constructors(datatype).map(|k| format!("`{}`", self.globals[k].name));
        let mut names: Vec<String> = names.take(MAX_LISTED + 1).collect();
        if let Some(extra) = names.get_mut(MAX_LISTED) {
            *extra = "more".into();
        }
        let name = &self.globals[datatype].name;
        match names.len() {
            0 => format!("`{name}` has no constructors"),
            1 => format!("the constructor of `{name}` is {}", names[0]),
            _ => format!("the constructors of `{name}` are {}", list(&names, "and")),
        }
    }

    /// `if` and `let (x, y)` have patterns that the user did not write, so should not hear about.
    pub(in crate::check) fn expect_sugar_fits(
        &mut self,
        case: &Case,
        datatype: DatatypeId,
        ty: &Term,
    ) -> Result<()> {
        let fits = |branch: &ast::Branch| {
            self.globals.constructor_named(datatype, branch.pattern.head.name).is_some()
        };
        if case.style == CaseStyle::Case || case.branches.iter().all(fits) {
            return Ok(());
        }
        Err(self.not_a_datatype(case, ty, false))
    }

    #[cold]
    pub(in crate::check) fn not_a_datatype(
        &mut self,
        case: &Case,
        ty: &Term,
        is_unfinished: bool,
    ) -> Failure {
        let help = match self.head_of(ty).node() {
            _ if is_unfinished => {
                Some("a datatype cannot be taken apart inside its own declaration")
            }
            Node::Equal(..) => {
                Some("help: a proof of an equation is used with `subst a by p`, or with `contra p`")
            }
            Node::Pi(..) => Some("help: it is a function, so apply it to its arguments first"),
            Node::Type => Some("help: a program cannot ask which type it has been given"),
            _ => None,
        };
        let mut printer = self.printer();
        let (code, needs) = match case.style {
            CaseStyle::Case => (Code::NotADatatype, "`case` needs a value of a datatype"),
            CaseStyle::If => (Code::TypeMismatch, "`if` needs a `Bool`"),
            CaseStyle::LetPair => (Code::TypeMismatch, "this `let` needs a pair"),
        };
        let message = format!("{needs}, but this has type `{}`", printer.term(ty));
        self.about_types(self.error(code, case.scrutinee.span, message).notes(help), printer)
    }

    #[cold]
    pub(in crate::check) fn unknown_constructor(&mut self, name: Ident, ty: &Term) -> Failure {
        let (head, is_known) = (self.head_of(ty), self.meaning(name.name).is_some());
        let Node::TyCon(datatype, _) = head.node() else {
            return self.unknown_name(name.name, name.span);
        };
        if !is_known
            && (self.scope.incomplete
                || self.globals.constructor_named(*datatype, name.name).is_some())
        {
            return self.unknown_name(name.name, name.span);
        }
        let diagnostic = self
            .error(Code::UnknownName, name.span, format!("`{}` is not a constructor", name.name))
            .note(self.constructors_of(*datatype));
        match self.constructor_near(name.name, *datatype) {
            Some(near) => diagnostic.suggest(near).into(),
            None => diagnostic.into(),
        }
    }

    fn constructor_near(&self, name: &str, datatype: DatatypeId) -> Option<&str> {
        nearest(
            name,
            self.globals.constructors(datatype).take(1000).map(|k| &*self.globals[k].name),
        )
    }

    /// A variable matches everything, so a misspelt constructor changes a program silently.
    pub(in crate::check) fn warn_if_misspelt(&mut self, name: Ident, ty: &Term) {
        if name.name.chars().nth(1).is_none() {
            return;
        }
        let head = if let Node::TyCon(..) = ty.node() { ty.clone() } else { self.head_of(ty) };
        let Node::TyCon(datatype, _) = head.node() else { return };
        // People often name a variable after a constructor with fields: `Succ succ`.
        let takes_no_fields = |near: &&str| {
            self.globals
                .constructor_named(*datatype, near)
                .is_some_and(|k| self.globals[k].arity == 0)
        };
        let is_meant =
            |near: &&str| takes_no_fields(near) || name.name.starts_with(char::is_uppercase);
        let Some(near) = self.constructor_near(name.name, *datatype).filter(is_meant) else {
            return;
        };
        let message = format!("`{}` is a variable, and matches everything", name.name);
        let warning = self.error(Code::SuspiciousVariable, name.span, message).suggest(near);
        self.findings.add(warning);
    }

    #[cold]
    pub(in crate::check) fn repeated_variable(&self, name: Ident, earlier: usize) -> Failure {
        self.error(
            Code::RepeatedVariable,
            name.span,
            format!("this pattern binds `{}` twice", name.name),
        )
        .related(self.at(self.locals.all[earlier].span), "first bound here")
        .note("help: a pattern cannot test for equality; use another name, or `_`")
        .into()
    }

    #[cold]
    pub(in crate::check) fn warn_pattern_brackets(
        &mut self,
        part: &ast::Pattern,
        declared: Relevance,
        constructor: Global,
    ) {
        let message = match declared {
            Relevance::Relevant => "this field is relevant, so it needs no brackets",
            Relevance::Irrelevant => "this field is irrelevant, so it should be in brackets",
        };
        let warning = self
            .error(Code::PatternBrackets, part.span, message)
            .note(self.declared_as(constructor));
        self.findings.add(warning);
    }

    #[cold]
    pub(in crate::check) fn irrelevant_match(
        &self,
        part: &ast::Pattern,
        constructor: Global,
    ) -> Failure {
        self.error(Code::IrrelevantMatch, part.span, "an irrelevant field cannot be matched on")
            .label("this field is erased, so there is nothing to look at")
            .note(self.declared_as(constructor))
            .into()
    }

    #[cold]
    pub(in crate::check) fn impossible_branch(
        &mut self,
        pattern: &ast::Pattern,
        ty: &Term,
        (a, b): (Term, Term),
    ) -> Failure {
        let (a, b) = (self.simplified(&a), self.simplified(&b));
        let mut printer = self.printer();
        let message = format!("a `{}` cannot be a `{}`", printer.term(ty), pattern.head.name);
        let diagnostic = self
            .error(Code::ImpossibleBranch, pattern.span, message)
            .label(format!("this would need `{} = {}`", printer.term(&a), printer.term(&b)))
            .note("help: the indices clash, so this branch can never be taken; leave it out");
        self.about_types(diagnostic, printer)
    }

    #[cold]
    pub(in crate::check) fn missing_cases(&self, case: &Case, missing: &[Pattern]) -> Failure {
        let mut printer = Printer::new(self.globals, self, Style::Result);
        let patterns: Vec<String> =
            missing.iter().map(|pattern| printer.pattern(pattern)).collect();
        let shortened = |pattern: &String| match pattern.char_indices().nth(200) {
            Some((end, _)) => format!("{}…", &pattern[..end]),
            None => pattern.clone(),
        };
        let mut named: Vec<String> =
            patterns.iter().take(3).map(|pattern| format!("`{}`", shortened(pattern))).collect();
        match patterns.len() {
            ..=3 => {}
            MAX_MISSING.. => named.push("many more".into()),
            all => named.push(format!("{} more", all - 3)),
        }
        let lines = patterns
            .iter()
            .take(MAX_LISTED)
            .map(|pattern| format!("\n  {} -> TRUSTME", shortened(pattern)));
        let mut diagnostic = self
            .error(
                Code::MissingCases,
                case.head,
                format!("this `case` has no branch for {}", list(&named, "or")),
            )
            .note(format!("help: add{}", lines.collect::<String>()));
        if case.style == CaseStyle::Case {
            diagnostic.fix =
                Some(Fix::AddBranches { block: Span::new(case.head.end, case.span.end), patterns });
        }
        self.about_types(diagnostic, self.printer())
    }

    #[cold]
    pub(in crate::check) fn warn_unreachable(&mut self, branch: &ast::Branch, case: &Case) {
        let mut warning =
            self.error(Code::UnreachableBranch, branch.pattern.span, "this branch is never taken");
        let earlier = case
            .branches
            .iter()
            .take(MAX_LISTED)
            .take_while(|other| other.pattern.span != branch.pattern.span);
        let mut earlier = earlier.map(|other| other.pattern.head);
        warning = match earlier
            .find(|head| head.name == WILDCARD || !self.scope.is_constructor(head.name))
        {
            Some(variable) => warning
                .related(self.at(variable.span), "this is a variable, and matches everything"),
            None => warning.note("the branches above it match all that it does"),
        };
        self.findings.add(warning);
    }
}
