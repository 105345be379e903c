//! What an extension would do for a module that does not name it. A declaration that has failed is
//! checked again with the extension, and only what that shows is said.

use super::insertions::Insertion;
use super::naming;
use super::trial::{self, Part, Trial};
use crate::check::Setting;
use crate::diagnostic::{Code, Diagnostic, Fix, Note, Proposal};
use crate::limits::tuning::help::STEPS_FOR_EXTENSION;
use crate::source::{Source, Span};
use crate::term::Extensions;

/// The errors that `InferredArguments` may remove.
const LACKING_ARGUMENTS: [Code; 6] = [
    Code::WrongBrackets,
    Code::WrongArity,
    Code::SyntaxError,
    Code::TypeMismatch,
    Code::WrongConstructor,
    Code::CannotInfer,
];
/// Those that `SmartCase` may remove.
const LACKING_KNOWLEDGE: [Code; 6] = [
    Code::TypeMismatch,
    Code::MissingCases,
    Code::NoContradiction,
    Code::UnmetConstraint,
    Code::WrongConstructor,
    Code::NotADatatype,
];
/// Those that `Eta` may remove.
const ABOUT_EQUALITY: [Code; 2] = [Code::TypeMismatch, Code::UnmetConstraint];
/// Those that other bracketed arguments may remove.
const ABOUT_BRACKETS: [Code; 3] = [Code::TypeMismatch, Code::UnmetConstraint, Code::WrongBrackets];

/// A longer completion is offered as a fix, but not quoted.
const MAX_QUOTED: usize = 300;

/// Says that naming an extension would `help`, and offers to do it.
pub fn offer_extension(diagnostic: &mut Diagnostic, name: &str, help: &str) {
    let pragma = format!("{{-# LANGUAGE {name} #-}}");
    let help = format!("with `{pragma}` at the top of the file, {help}");
    diagnostic.notes.push(Note::extension(help));
    diagnostic.opt_in = Some(Fix::Replace {
        title: format!("Add `{pragma}`"),
        span: Span::default(),
        text: pragma + "\n",
    });
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn span_of(diagnostic: &Diagnostic) -> Span {
    diagnostic.location().map_or(Span::default(), |at| at.span)
}

/// Checks a `part` that has failed with each extension that might help, and tells the errors that
/// were `found` of those that do.
pub fn try_all(setting: Setting, part: Part, found: &mut [Diagnostic]) {
    let source = setting.source;
    let own = setting.extensions;
    let inferring = Extensions { inferred_arguments: true, ..own };
    let try_with = |extensions: Extensions, infers_anew: Option<Span>| {
        let setting = Setting { extensions, infers_anew, no_type_in_type: false, ..setting };
        trial::run(setting, part, STEPS_FOR_EXTENSION)
    };
    let lacks_arguments = found.iter().any(|error| LACKING_ARGUMENTS.contains(&error.code));
    let lacks_knowledge = found.iter().any(|error| LACKING_KNOWLEDGE.contains(&error.code));

    if lacks_arguments
        && !own.inferred_arguments
        && let Some(trial) = try_with(inferring, None)
    {
        for error in found.iter_mut().filter(|error| error.is_error()) {
            tell_of_inference(source, &trial, error);
            // Nothing is inserted beside an operator, so there may be no text to show.
            if own.notation && trial.has_passed && error.opt_in.is_none() {
                error.replace_help(
                    "an operator takes bracketed arguments only in parentheses: `(++) [A] xs ys`",
                );
                offer_extension(error, "InferredArguments", "it can stay as it is");
            }
        }
    }
    if lacks_knowledge
        && !own.smart_case
        && let Some(trial) = try_with(Extensions { smart_case: true, ..own }, None)
    {
        // `inspect` gives an equation, but does not make a goal reduce.
        let wants_equation = |error: &Diagnostic| {
            error.code != Code::TypeMismatch || source.slice(span_of(error)) == "Refl"
        };
        let may_inspect = found.iter().all(wants_equation);
        for error in found.iter_mut().filter(|error| error.is_error()) {
            tell_of_smart_case(source, &trial, error, may_inspect);
        }
    }
    if !own.eta
        && let Some(error) = found.iter_mut().find(|error| ABOUT_EQUALITY.contains(&error.code))
        && try_with(Extensions { eta: true, ..own }, None).is_some_and(|trial| trial.has_passed)
    {
        offer_extension(error, "Eta", "a function equals `\\x. f x`, and this checks");
    }
    if own.inferred_arguments {
        for error in found.iter_mut().filter(|error| LACKING_ARGUMENTS.contains(&error.code)) {
            naming::propose_names(setting, part, error);
        }
    }
    let is_open =
        |error: &&mut Diagnostic| error.fix.is_none() && ABOUT_BRACKETS.contains(&error.code);
    if let Some(error) = found.iter_mut().find(is_open)
        && (error.code == Code::WrongBrackets || may_have_brackets(source, part))
        && let Some(trial) = try_with(inferring, Some(span_of(error)))
    {
        propose_other_brackets(source, &trial, error);
    }
}

fn may_have_brackets(source: &Source, part: Part) -> bool {
    match part {
        Part::Signature(expr) | Part::Definition(expr, _) | Part::Expression(expr) => {
            source.slice(expr.span).contains('[')
        }
        Part::Parameters(_) | Part::Constructors(..) => true,
    }
}

/// Whether the trial got past `place`. An error that comes first may have kept it from that.
fn is_clear(trial: &Trial, place: Span) -> bool {
    let errors = &trial.errors;
    trial.has_passed
        || (!errors.is_empty() && errors.iter().all(|error| span_of(error).start >= place.end))
}

fn tell_of_smart_case(source: &Source, trial: &Trial, error: &mut Diagnostic, may_inspect: bool) {
    let at = span_of(error);
    let around = trial.rewrites.iter().filter(|(place, _)| contains(*place, at));
    if let Some((place, left)) = around.min_by_key(|(place, _)| place.range().len())
        && is_clear(trial, at)
    {
        error.add_fact(format!(
            "nothing has been learned about `{left}`: a `case` or a `subst` gives values only to \
             variables"
        ));
        error.notes.retain(|note| !note.presumes_equal);
        let is_about_test =
            error.code != Code::TypeMismatch || error.message.contains(&format!("`{left} ="));
        if may_inspect && is_about_test && !source.slice(*place).starts_with("subst") {
            error.notes.push(Note::help("`inspect`, from `Inspect`, hands a branch that equation"));
        }
        offer_extension(error, "SmartCase", "it is learned, and this checks");
    }
}

fn tell_of_inference(source: &Source, trial: &Trial, error: &mut Diagnostic) {
    let at = span_of(error);
    // Brackets are missed at the argument that comes after them.
    let is_about = |owner: &Span| {
        contains(*owner, at)
            && (error.code != Code::TypeMismatch
                || *owner == at
                || source.slice(*owner).len() <= MAX_QUOTED)
    };
    let owners = trial.insertions.iter().map(|insertion| insertion.owner).filter(is_about);
    let Some(owner) = owners.min_by_key(|owner| owner.range().len()) else { return };
    if !is_clear(trial, owner) {
        return;
    }
    let Some(completed) = completed(source, trial, owner) else {
        if trial.has_passed && error.opt_in.is_none() {
            offer_extension(error, "InferredArguments", "it can stay as it is");
        }
        return;
    };

    error.proposals.clear();
    let quoted = on_one_line(&completed);
    if quoted.len() <= MAX_QUOTED {
        error.replace_help(format!("write `{quoted}`"));
    } else {
        error.replace_help("every bracketed argument has to be written out");
    }
    // The fix mends the whole declaration, since one place may need the binders of another.
    let mut whole = owner;
    for Insertion { span, .. } in &trial.insertions {
        whole = Span::new(whole.start.min(span.start), whole.end.max(span.end));
    }
    let (span, text) = match with_insertions(source, whole, trial.insertions.iter()) {
        Some(text) => (whole, text),
        None => (owner, completed),
    };
    error.fix =
        Some(Fix::Replace { title: "Write out the bracketed arguments".into(), span, text });
    offer_extension(error, "InferredArguments", "it can stay as it is");
}

/// Proposes each application around the error, innermost first, as the trial has rewritten it.
fn propose_other_brackets(source: &Source, trial: &Trial, error: &mut Diagnostic) {
    let at = span_of(error);
    let mut owners: Vec<Span> = trial.insertions.iter().map(|insertion| insertion.owner).collect();
    owners.retain(|owner| contains(*owner, at));
    owners.sort_by_key(|owner| owner.range().len());
    owners.dedup();
    for owner in owners.into_iter().take(3) {
        if let Some(text) = completed(source, trial, owner)
            && text.len() <= MAX_QUOTED
            && text != source.slice(owner)
        {
            let help = format!("other bracketed arguments fit: write `{}`", on_one_line(&text));
            error.proposals.push(Proposal { help: Some(help), span: owner, text });
        }
    }
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The text at `owner`, with all that the trial has put in there.
fn completed(source: &Source, trial: &Trial, owner: Span) -> Option<String> {
    let inside = trial.insertions.iter().filter(|insertion| contains(owner, insertion.owner));
    with_insertions(source, owner, inside)
}

fn with_insertions<'i>(
    source: &Source,
    span: Span,
    insertions: impl Iterator<Item = &'i Insertion>,
) -> Option<String> {
    let mut text = String::new();
    let mut copied = span.start;
    for insertion in insertions {
        if !insertion.is_ready {
            return None;
        }
        text += source.text().get(copied as usize..insertion.span.start as usize)?;
        text += &insertion.text;
        copied = insertion.span.end;
    }
    Some(text + source.text().get(copied as usize..span.end as usize)?)
}
