//! A second look at a declaration that has failed, with all of its text and all of its errors.
//!
//! A rule sees only where it stopped. Here [`layout`] finds causes that lie in how the lines were
//! read, errors that repeat an earlier one are dropped, and [`guesses`] adds edits to those that the
//! messages have proposed. No edit is spoken of until a [`trial`] has shown that it checks.

mod guesses;
mod layout;
mod signature;
mod trial;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::check::{DeclarationKind, ModuleChecker, Outcome};
use crate::diagnostic::{Code, Diagnostic, Fix, Proposal};
use crate::limits::MAX_ERRORS;
use crate::syntax::Parser;
use crate::syntax::layout::Item;
use crate::term::{Body, DefinitionId, Global, Globals};
use trial::Trials;

/// A declaration that has failed.
struct Failed<'a> {
    parser: Parser<'a>,
    item: &'a Item,
    name: &'a str,
    kind: DeclarationKind,
    /// What its signature declared, if it is a definition that has one.
    declared: Option<DefinitionId>,
}

impl Failed<'_> {
    fn text(&self, position: usize) -> &str {
        self.parser.source.slice(self.item.tokens[position].span)
    }
}

impl ModuleChecker {
    /// Revises the diagnostics from position `first` on, which are those of `item`.
    pub(in crate::check) fn look_back(
        &mut self,
        globals: &mut Globals,
        parser: Parser,
        item: &Item,
        (kind, name, outcome): (DeclarationKind, &str, Outcome),
        first: usize,
    ) {
        let declared = match outcome {
            Outcome::Failed(Some(Global::Definition(id))) => Some(id),
            Outcome::Failed(_) => None,
            Outcome::Checked(_) | Outcome::Refused => return,
        };
        let failed = Failed { parser, item, name, kind, declared };
        let mut found = self.findings.diagnostics.split_off(first);
        let is_worth_trials = self.findings.errors <= MAX_ERRORS
            && found.iter().all(|diagnostic| diagnostic.code != Code::Limit);
        let mut trials = Trials::new(&failed, is_worth_trials);

        // The body is tried as it was checked, with the definition's own name opaque.
        let body = declared.map(|id| (id, std::mem::replace(&mut globals[id].body, Body::Opaque)));
        if let Some(cause) = self.layout_cause(globals, &failed, &found, &mut trials) {
            self.findings.errors += usize::from(!found.iter().any(Diagnostic::is_error));
            found = vec![cause];
        }
        // In junk every error must count, or the file would never be given up on.
        if self.findings.errors <= MAX_ERRORS {
            let is_clash = self.uses_clashing_name(&failed);
            found.retain(|error| !(is_clash && is_about_types(error)));
            found.retain(|error| !self.repeats_last_clause(&failed, error));
        }
        layout::point_out_strayed_branches(&mut found);
        for index in 0..found.len() {
            if found[index].is_error() && trials.are_left() {
                let guesses = guesses::about(&failed, &self.scope, &found[index]);
                found[index].proposals.extend(guesses);
                self.try_advice(globals, &mut found, index, &mut trials);
                signature::point_out_list_type(globals, &failed, &mut found[index]);
                signature::point_out_long_arrow(globals, &failed, &mut found[index]);
                self.point_out_signature(&failed, &mut found[index]);
            } else if found[index].is_error() {
                found[index].withdraw_suggestion();
            }
        }
        if let Some((id, body)) = body {
            globals[id].body = body;
        }
        self.findings.diagnostics.extend(found);
    }

    /// A function that is written in clauses is told so only once.
    fn repeats_last_clause(&self, failed: &Failed, error: &Diagnostic) -> bool {
        let (Some(last), Some(said)) = (self.declarations.last(), self.findings.diagnostics.last())
        else {
            return false;
        };
        (last.kind, &*last.name) == (failed.kind, failed.name)
            && error.code == Code::SyntaxError
            && !error.notes.is_empty()
            && said.notes == error.notes
    }

    /// A name that clashed with an import means the import's, which its uses were not written for.
    fn uses_clashing_name(&self, failed: &Failed) -> bool {
        let earlier = self.findings.diagnostics.iter().take(MAX_ERRORS);
        let names: FxHashSet<&str> = earlier.filter_map(clashing_name).collect();
        (0..failed.item.tokens.len()).any(|position| names.contains(failed.text(position)))
    }

    /// Keeps a suggested name, or takes up a proposal, only if the declaration is the better for it.
    fn try_advice(
        &mut self,
        globals: &Globals,
        found: &mut [Diagnostic],
        index: usize,
        trials: &mut Trials,
    ) {
        let proposals = std::mem::take(&mut found[index].proposals);
        if let (Some(Fix::Rename(name)), Some(at)) = (&found[index].fix, found[index].location()) {
            let rename = Proposal { help: None, span: at.span, text: name.clone() };
            if trials.mends(self, globals, &rename, found, Some(index)) {
                return;
            }
            found[index].withdraw_suggestion();
        }
        let mut proposals = proposals.into_iter();
        let works = |edit: &Proposal| trials.mends(self, globals, edit, found, Some(index));
        if let Some(proposal) = proposals.find(works) {
            found[index].adopt(proposal);
        }
    }
}

/// The name that an error says is declared in another file already.
fn clashing_name(error: &Diagnostic) -> Option<&str> {
    let (second, (first, _)) = (error.location()?, error.related.first()?);
    let is_clash = error.code == Code::DuplicateName && !Arc::ptr_eq(&second.source, &first.source);
    is_clash.then(|| second.source.slice(second.span))
}

fn is_about_types(error: &Diagnostic) -> bool {
    use Code::{BadIndentation, Limit, SyntaxError, UnclosedDelimiter, UnknownName};
    error.is_error()
        && !matches!(
            error.code,
            SyntaxError | UnclosedDelimiter | BadIndentation | UnknownName | Limit
        )
}
