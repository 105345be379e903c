//! Messages about a constructor that is used where its constraint `[x = a]` does not hold.

use std::sync::Arc;

use moniker::BoundTerm;

use super::Explainer;
use crate::check::{Enclosing, Result};
use crate::diagnostic::{Code, Diagnostic, Note, Proposal};
use crate::print::{AsWritten, Printer, Style};
use crate::source::Span;
use crate::term::{Arg, ConId, Entry, FreeVar, Global, Node, Pattern, Term};

/// Every constructor around an error hears of it, and they may be many.
const MAX_PROPOSALS: usize = 8;

impl Explainer<'_, '_> {
    /// A field has failed. If the fields before it, whose values are `earlier`, break a constraint
    /// already, then that is the mistake, and the field was only asked for the wrong type.
    pub(super) fn blame_outermost(
        &mut self,
        error: &mut Diagnostic,
        span: Span,
        constructor: ConId,
        earlier: &[Term],
    ) {
        if matches!(error.code, Code::UnmetConstraint | Code::TypeMismatch)
            && let Some((values, x, value)) =
                self.tentatively(|cx| cx.broken_constraint(constructor, earlier)).flatten()
        {
            *error =
                self.unmet_constraint(span, Global::Constructor(constructor), &values, &x, &value);
        } else if error.code == Code::UnmetConstraint && self.is_indexed_by_fields(constructor) {
            let note = self.declared_as(Global::Constructor(constructor));
            if !error.notes.iter().any(|said| said.text() == note) {
                error.add_fact(note);
            }
        } else if error.code == Code::TypeMismatch {
            self.propose_sibling(error, span, constructor);
        }
    }

    /// Proposes `Right` for `Left`: the other constructor of a choice between two.
    fn propose_sibling(&self, error: &mut Diagnostic, span: Span, constructor: ConId) {
        let written = &self.globals[constructor];
        let siblings = self.globals.constructors(written.datatype).filter(|&k| k != constructor);
        if let [other] = siblings.take(2).collect::<Vec<ConId>>()[..]
            && error.proposals.len() < MAX_PROPOSALS
            && self.globals[other].arity == written.arity
            && self.source.slice(span).split_whitespace().next() == Some(&*written.name)
        {
            let other = &self.globals[other].name;
            let help =
                format!("it is `{}` that asks for the other type: write `{other}`", written.name);
            let name = Span::new(span.start, span.start + written.name.len() as u32);
            error.proposals.push(Proposal {
                help: Some(help),
                span: name,
                text: other.to_string(),
            });
        }
    }

    /// Whether it recurs at other indices with no constraint, as a rule that is upside down does.
    fn is_indexed_by_fields(&self, constructor: ConId) -> bool {
        let declared = &self.globals[constructor];
        let is_other = |ty: &Term| {
            matches!(ty.node(), Node::TyCon(own, indices) if *own == declared.datatype
                && indices.iter().any(|index| matches!(index.term.node(), Node::Con(..))))
        };
        declared.telescope.len() == declared.telescope.arity()
            && declared.telescope.own_terms().any(is_other)
    }

    /// A constraint that fails whatever the remaining fields are, after the values before it.
    fn broken_constraint(
        &mut self,
        constructor: ConId,
        earlier: &[Term],
    ) -> Result<Option<(Vec<Term>, Term, Term)>> {
        let mut values = earlier.to_vec();
        let unknown = FreeVar::fresh(None);
        let is_known = |term: &Term| !term.any_part(|x| x.as_free_var() == Some(&unknown));
        while let Some(entry) = self.globals[constructor].telescope.entry_after(&values) {
            self.view.spend(1)?;
            if let Entry::Constraint(x, value) = entry
                && is_known(&x)
                && is_known(&value)
                && self.view.equate(&x, &value)?.is_some()
            {
                return Ok(Some((values, x, value)));
            }
            values.push(Term::var(&unknown));
        }
        Ok(None)
    }

    /// `earlier` has the values of the telescope's entries before the constraint.
    pub(super) fn unmet_constraint(
        &mut self,
        span: Span,
        head: Global,
        earlier: &[Term],
        x: &Term,
        value: &Term,
    ) -> Diagnostic {
        let equation = Term::new(Node::Equal(x.clone(), value.clone()));
        let computed = self.computed(&equation);
        let stuck = [x, value].into_iter().find_map(|side| self.stuck(side, &equation));

        let name = self.globals.name(head);
        let mut printer = self.printer();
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
        // Whoever has written the constraint may have got it wrong.
        let is_in_doubt = stuck.is_none()
            && Arc::ptr_eq(&self.globals.location(head).source, self.source)
            && matches!(computed.node(), Node::Equal(a, b) if a.has_free_vars() && b.has_free_vars())
            && !computed.any_part(|part| matches!(part.node(), Node::App(..)));
        let diagnostic = self
            .error(Code::UnmetConstraint, span, message)
            .label(format!("this needs {needed}"))
            .notes((here != needed).then(|| format!("which here is {here}")))
            .note(declared.unwrap_or_else(|| self.declared_as(head)))
            .notes(stuck.map(|stuck| stuck.help(&mut printer)))
            .notes(self.undetermined([x, value], &mut printer))
            .notes(is_in_doubt.then(|| {
                Note::help(format!("the mistake is in this use of `{name}`, or in its constraint"))
            }));
        self.about_types(diagnostic, printer)
    }

    /// For a type such as `Val t`, where a constraint of the branch's constructor has given `t`.
    pub(super) fn decided_by_constraint(&self, ty: &Term) -> Option<Note> {
        let Node::Def(_) = ty.spine().0.node() else { return None };
        let Enclosing::Match { scrutinee, pattern: Pattern::Con(k, _) } =
            self.view.enclosing().last()?
        else {
            return None;
        };
        let indices = self.view.locals().find(scrutinee.as_free_var()?)?.ty.relevant_parts();
        let is_decided = |x: &Term| {
            x.as_free_var().is_some_and(|x| self.view.value_of_variable(x).is_some())
                && indices.iter().any(|index| index.term_eq(x))
        };
        ty.spine().1.iter().any(|arg| is_decided(&arg.term)).then(|| {
            Note::help(format!(
                "{}, which decides this type; the mistake is here, or in that constraint",
                self.declared_as(Global::Constructor(*k))
            ))
        })
    }

    /// `values` start with those of the datatype's parameters.
    pub(super) fn type_built_by(&self, constructor: ConId, values: &[Term]) -> Term {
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
        let x = printer.term(&x);
        let value = printer.term(&value);
        Some(format!("`{}` is declared with the constraint `[{x} = {value}]`", declared.name))
    }
}
