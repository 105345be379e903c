//! A counterexample in words.

use moniker::BoundTerm;

use crate::counterexample::Instance;
use crate::diagnostic::wording::list;
use crate::diagnostic::{Code, Counterexample, Diagnostic};
use crate::print::Printer;
use crate::term::{FreeVar, Node, Term};

/// What is false.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// The type in the definition's signature.
    Statement,
    /// What is wanted at one place in it.
    Goal,
}

/// Adds the counterexample, in place of advice that cannot work.
pub fn refute(
    diagnostic: &mut Diagnostic,
    subject: Subject,
    instance: &Instance,
    printer: &mut Printer,
) {
    let is_equation = matches!(instance.proposition.node(), Node::Equal(..));
    let is_bare = instance.values.is_empty() && !instance.is_denied && !instance.is_part;
    // Such a mismatch has shown the two sides already.
    if is_bare && is_equation && diagnostic.code == Code::TypeMismatch {
        return;
    }
    let (values, mut text) = chosen(instance, printer);
    let proposition = printer.term(&instance.proposition);
    if instance.has_hypotheses {
        text += "the hypotheses hold, but ";
    }
    if instance.is_part {
        text += "a part of ";
    }
    text += if subject == Subject::Statement { "the statement" } else { "this goal" };
    text += &match (instance.is_denied, is_equation) {
        (true, _) if matches!(instance.proposition.node(), Node::TyCon(_, it) if it.is_empty()) => {
            format!(" says that `{proposition}` is empty")
        }
        (true, _) => format!(" denies `{proposition}`, which is true"),
        _ if is_equation
            && instance.values.iter().any(|(_, it)| it.term_eq(&instance.proposition)) =>
        {
            " asks for a value of that type".to_owned()
        }
        (false, true) => format!(" says `{proposition}`"),
        (false, false) => format!(" asks for `{proposition}`, which is empty"),
    };

    diagnostic.notes.retain(|note| !note.presumes_equal);
    diagnostic.add_fact(format!("counterexample: {text}"));
    let is_of_statement = subject == Subject::Statement;
    if is_of_statement {
        diagnostic.withdraw_advice();
        diagnostic.replace_help("the mistake is in the statement, or in a definition that it uses");
    } else {
        diagnostic.replace_help(
            "nothing proves this goal, so look at the step or the witness that led to it",
        );
    }
    let counterexample = Counterexample { values, is_of_statement, text };
    if let Some(hole) = &mut diagnostic.hole {
        hole.counterexample = Some(counterexample.clone());
    }
    diagnostic.counterexample = Some(Box::new(counterexample));
}

/// For a proof of something other than what is wanted: the `instance` tells the two apart.
pub fn tell_apart(error: &mut Diagnostic, instance: &Instance, printer: &mut Printer) {
    let Node::Equal(wanted, found) = instance.proposition.node() else { return };
    let (_, values) = chosen(instance, printer);
    let [wanted, found] = [wanted, found].map(|part| printer.term(part));
    error.notes.retain(|note| !note.presumes_equal);
    error.add_fact(format!(
        "the types differ {values}as this has `{found}` where `{wanted}` is wanted"
    ));
    error.replace_help(
        "no `case` can make the two types equal: this needs other arguments, another lemma, or a \
         further step around it; unless the goal is false, for a wrong witness or a wrong statement",
    );
}

/// Each variable with its value, and the same as the start of a sentence.
fn chosen(instance: &Instance, printer: &mut Printer) -> (Vec<(String, String)>, String) {
    let values = instance.values.iter().map(|(x, it)| (printer.variable(x), printer.term(it)));
    let values: Vec<(String, String)> = values.collect();
    let equation =
        |((x, text), (_, value)): (&(String, String), &(FreeVar, Term))| match value.node() {
            Node::Equal(..) => format!("the empty type `{x} = ({text})`"),
            _ => format!("`{x} = {text}`"),
        };
    let equations: Vec<String> = values.iter().zip(&instance.values).map(equation).collect();
    let words =
        if values.is_empty() { String::new() } else { format!("for {} ", list(&equations, "and")) };
    (values, words)
}
