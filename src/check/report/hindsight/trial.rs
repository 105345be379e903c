//! Trying an edit: the declaration is parsed and checked again with it, and nothing is declared.

use bumpalo::Bump;

use super::Failed;
use crate::check::{Checker, Failure, Findings, ModuleChecker, Result};
use crate::diagnostic::{Code, Diagnostic, Proposal};
use crate::limits::MAX_ERRORS;
use crate::source::{Location, Origin, Source, Span};
use crate::syntax::ast::Decl;
use crate::syntax::lexer::{self, Kind};
use crate::syntax::{Parser, layout};
use crate::term::Globals;

/// How many edits of one declaration are tried, and the steps for each.
const MAX_TRIALS: usize = 32;
const STEPS_FOR_TRIAL: u64 = 300_000;
/// A declaration of more bytes than this is not tried again.
const MAX_LENGTH: usize = 20_000;

pub struct Trials<'a> {
    failed: &'a Failed<'a>,
    left: usize,
}

impl<'a> Trials<'a> {
    pub fn new(failed: &'a Failed<'a>, is_worthwhile: bool) -> Trials<'a> {
        let (source, span) = (failed.parser.source, failed.item.span());
        let is_small = source.line_before(span.start).len() + span.range().len() <= MAX_LENGTH;
        Trials { failed, left: if is_worthwhile && is_small { MAX_TRIALS } else { 0 } }
    }

    pub fn are_left(&self) -> bool {
        self.left > 0
    }

    /// Whether the edit removes the error at `index` among those `found`, or with no index all of
    /// them, and makes no new one. An error that the first one hid does not count as new.
    pub fn mends(
        &mut self,
        module: &mut ModuleChecker,
        globals: &Globals,
        edit: &Proposal,
        found: &[Diagnostic],
        index: Option<usize>,
    ) -> bool {
        let Some((text, edit_end)) = self.edited(edit).filter(|_| self.are_left()) else {
            return false;
        };
        self.left -= 1;
        let Some(errors) = self.errors_in(module, globals, &text, edit) else { return false };
        let others = found.iter().enumerate().filter(|&(i, _)| index.is_some_and(|own| own != i));
        let mut others: Vec<&Diagnostic> = others.map(|(_, other)| other).collect();
        errors.iter().all(|error| {
            let is_same =
                |old: &&Diagnostic| (old.code, &old.message) == (error.code, &error.message);
            let known = others.iter().position(is_same).map(|at| others.swap_remove(at));
            known.is_some() || error.location().is_some_and(|at| is_unrelated(error, at, edit_end))
        })
    }

    /// The declaration's text with the edit, in the same columns, and where the edit ends in it.
    fn edited(&self, edit: &Proposal) -> Option<(String, u32)> {
        let (source, whole) = (self.failed.parser.source, self.failed.item.span());
        if edit.span.start < whole.start || edit.span.end > whole.end {
            return None;
        }
        let margin =
            |at: u32| " ".repeat(lexer::column_after(1, source.line_before(at)) as usize - 1);
        let mut text = margin(whole.start) + source.slice(Span::new(whole.start, edit.span.start));
        text += &edit.text;
        let (edit_end, rest) =
            (text.len() as u32, source.slice(Span::new(edit.span.end, whole.end)));
        // A block that opens later on the line must keep its column, as the editor will see to.
        let line = lexer::tokens(rest.lines().next().unwrap_or_default());
        if line.skip_while(|token| token.kind != Kind::Of).any(|token| token.kind == Kind::Arrow) {
            text += &format!("\n{}", margin(edit.span.end));
        }
        Some((text + rest, edit_end))
    }

    /// `None` if it cannot be told what they are.
    fn errors_in(
        &self,
        module: &mut ModuleChecker,
        globals: &Globals,
        text: &str,
        edit: &Proposal,
    ) -> Option<Vec<Diagnostic>> {
        let (source, arena) = (Source::new("", Origin::Typed, text), Bump::new());
        let [item] = &layout::declarations(source.text()).collect::<Vec<_>>()[..] else {
            return None;
        };
        let declaration = match (Parser { source: &source, arena: &arena }).declaration(item) {
            Ok(declaration) => declaration,
            Err(error) => return Some(vec![*error]),
        };
        // A datatype cannot be checked without being declared, so only a respelling is taken on trust.
        if let Decl::Data(_) | Decl::Import(_) = declaration {
            return edit.help.is_none().then(Vec::new);
        }
        // With this many errors, none of the trial's is worth a search for help.
        let scratch = Findings { errors: MAX_ERRORS + 1, ..Findings::default() };
        let real = std::mem::replace(&mut module.findings, scratch);
        let passed = module.checker(globals, &source, self.failed.name).run(item.span(), |cx| {
            let finished = cx.attempt(STEPS_FOR_TRIAL, |cx| {
                self.check(cx, declaration).unwrap_or_else(|failure| cx.report(failure));
                Ok(())
            })?;
            finished.ok_or(Failure::Consequence)
        });
        let mut errors = std::mem::replace(&mut module.findings, real).diagnostics;
        errors.retain(Diagnostic::is_error);
        (passed.is_some() || !errors.is_empty()).then_some(errors)
    }

    fn check<'c>(&self, cx: &mut Checker<'c>, declaration: Decl<'c>) -> Result<()> {
        match (declaration, self.failed.declared) {
            (Decl::Signature(_, ty), _) => cx.check_type(ty).map(drop),
            (Decl::Definition(_, body), Some(id)) => cx.check(body, &cx.globals[id].ty).map(drop),
            (Decl::Definition(_, body), None) => cx.infer(body).map(drop),
            (Decl::Data(_) | Decl::Import(_), _) => Ok(()),
        }
    }
}

/// Whether an error is none of the doing of an edit that ends at `edit_end`: it is another unknown
/// name further on, or is on a later line that does not continue the edited one.
fn is_unrelated(error: &Diagnostic, at: &Location, edit_end: u32) -> bool {
    let source = &at.source;
    let indentation = |offset: u32| {
        let line = source.slice(source.line(source.line_index(offset)));
        line.len() - line.trim_start().len()
    };
    match error.code {
        _ if at.span.start < edit_end => false,
        Code::Limit => false,
        Code::UnknownName => true,
        _ => {
            source.line_index(at.span.start) > source.line_index(edit_end)
                && indentation(at.span.start) <= indentation(edit_end)
        }
    }
}
