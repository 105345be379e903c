//! Messages about a constructor that is used where its constraint `[x = a]` does not hold.

use super::find_part;
use crate::check::{Checker, Failure, Result};
use crate::diagnostic::Code;
use crate::print::{AsWritten, Printer, Style};
use crate::source::Span;
use crate::term::{Arg, ConId, Entry, FreeVar, Global, Node, Term};

impl Checker<'_> {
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
            .notes(stuck.map(|stuck| stuck.help(&mut printer)))
            .notes(self.undetermined([x, value], &mut printer));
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
}
