//! What `:type` says of a constructor or a datatype by itself. Neither is a term until it has all its
//! arguments, so this is the type that it would have as a function.

use super::Evaluation;
use crate::check::Scope;
use crate::print::{AsWritten, Printer, Style};
use crate::syntax::ast::{Expr, ExprKind};
use crate::term::{
    Arg, Binding, ConId, Entry, FreeVar, Global, Globals, Node, Relevance, Term, Unclosed,
};

/// `None` if the expression is anything else, or has a type as it stands.
pub fn type_as_function(globals: &Globals, scope: &Scope, expr: &Expr) -> Option<Evaluation> {
    let ExprKind::Name(name) = expr.kind else { return None };
    let entry = scope.get(name)?;
    let types: Vec<Term> = match entry.global {
        Some(Global::Datatype(id)) => {
            vec![function(globals[id].parameters.entries(), Term::ty())]
        }
        Some(_) => return None,
        None => entry.constructors.iter().map(|&k| constructor_type(globals, k)).collect(),
    };
    let as_written = AsWritten(scope);
    let print = |ty: &Term| Printer::new(globals, &as_written, Style::Result).term(ty);
    let ty = types.iter().map(print).collect::<Vec<_>>().join(", or ");
    (!types.is_empty()).then(|| Evaluation { value: name.to_owned(), ty, is_complete: true })
}

/// The datatype's parameters stay free, and one that is constrained is shown as its value.
fn constructor_type(globals: &Globals, constructor: ConId) -> Term {
    let datatype = globals[constructor].datatype;
    let mut entries = globals[constructor].telescope.entries();
    let mut fields = entries.split_off(globals[datatype].parameters.len());
    let mut result = Vec::new();
    for entry in entries {
        let Entry::Typed(_, x, _) = entry else { continue };
        let fixes_it =
            |field: &Entry| matches!(field, Entry::Constraint(y, _) if y.as_free_var() == Some(&x));
        result.push(Arg::relevant(
            match fields.iter().position(fixes_it).map(|i| fields.remove(i)) {
                Some(Entry::Constraint(_, value)) => value,
                _ => Term::var(&x),
            },
        ));
    }
    function(fields, Term::new(Node::TyCon(datatype, result.into())))
}

/// A constraint that is left becomes an irrelevant argument that proves it.
fn function(entries: Vec<Entry>, result: Term) -> Term {
    let mut ty = Unclosed::from(result);
    for entry in entries.into_iter().rev() {
        ty = match entry {
            Entry::Typed(relevance, x, domain) => ty.under(x, Binding::Pi(relevance, domain)),
            Entry::Constraint(x, value) => {
                let equation = Term::new(Node::Equal(x, value));
                ty.under(FreeVar::fresh(None), Binding::Pi(Relevance::Irrelevant, equation))
            }
        };
    }
    ty.close()
}
