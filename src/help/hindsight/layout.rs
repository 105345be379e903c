//! Mistakes of layout. A line in the wrong column, or with no `;` before it, often still parses, as
//! something absurd. If the declaration then fails, the line is the thing to report.

use super::Failed;
use super::edits::Edits;
use crate::check::Scope;
use crate::diagnostic::{Code, Diagnostic, Fix, Proposal};
use crate::source::Span;
use crate::syntax::layout::{Stray, StrayKind};
use crate::syntax::lexer::{self, Kind};
use crate::syntax::stray_line;

/// The one error to report in place of those `found`, if there is one.
pub fn cause(
    scope: &Scope,
    failed: &Failed,
    found: &[Diagnostic],
    edits: &mut Edits,
) -> Option<Diagnostic> {
    // What the parser never reached cannot have misled it.
    let is_syntax = |error: &&Diagnostic| error.code == Code::SyntaxError;
    let unread = found.iter().find(is_syntax).and_then(|error| Some(error.location()?.span.end));
    let was_read = |span: Span| unread.is_none_or(|unread| span.start < unread);

    let joined = joined_items(scope, failed).filter(|joined| was_read(joined.places[0]));
    if let Some(joined) = joined {
        let mut error = joined.error(failed);
        let edit = joined.edit(failed);
        let is_mended = edits.mends(&edit, found, None);
        if is_mended {
            error.adopt(edit);
        }
        if is_mended || (joined.starts_line && unread.is_none()) {
            return Some(error);
        }
    }
    let source = failed.parser.source;
    let is_culprit = |stray: &&Stray| match (stray.kind, source.slice(stray.span)) {
        (StrayKind::Branch, name) => was_read(stray.span) && starts_pattern(scope, name),
        (kind, _) => kind == StrayKind::Declaration && unread.is_none(),
    };
    let stray = failed.item.strays.iter().find(is_culprit).map(|stray| stray_line(source, stray));
    stray.or_else(|| unindented_case(failed, found))
}

fn starts_pattern(scope: &Scope, word: &str) -> bool {
    word == "_" || scope.is_constructor(word)
}

/// Branches, or else the bindings of a `let`, that have run into the one before.
fn joined_items(scope: &Scope, failed: &Failed) -> Option<Joined> {
    use Kind::*;
    let tokens = &failed.item.tokens;
    let source = failed.parser.source;
    let mut branches = Vec::new();
    let mut bindings = Vec::new();
    let mut open = Vec::new();
    for at in 1..tokens.len() {
        let previous = tokens[at - 1];
        let token = tokens[at];
        let is_pattern = |kind| {
            matches!(kind, Name | Underscore | OpenParen | CloseParen | OpenBracket | CloseBracket)
        };
        let mut rest = tokens[at..].iter().take(32).map(|token| token.kind);
        let starts_line =
            || source.line_index(previous.span.end) < source.line_index(token.span.start);
        match open.last() {
            _ if !previous.kind.can_end_expression() => {}
            Some((Let, _))
                if (rest.next(), rest.next()) == (Some(Name), Some(Equals)) && starts_line() =>
            {
                bindings.push((token.span, true));
            }
            Some(&(Arrow, is_explicit))
                if starts_pattern(scope, failed.text(at))
                    && (is_explicit || !starts_line())
                    && rest.find(|&kind| !is_pattern(kind)) == Some(Arrow) =>
            {
                branches.push((token.span, starts_line()));
                open.last_mut()?.0 = OpenBrace;
            }
            _ => {}
        }
        // A block is `OpenBrace` while a pattern is read, and `Arrow` while a result is.
        match (token.kind, open.last_mut()) {
            (OpenBrace | OpenParen | OpenBracket | Let, _) => {
                open.push((token.kind, !token.is_inserted()))
            }
            (CloseBrace | CloseParen | CloseBracket | In, _) => drop(open.pop()),
            (Arrow, Some((state @ OpenBrace, _))) => *state = Arrow,
            (Semicolon, Some((state @ Arrow, _))) => *state = OpenBrace,
            _ => {}
        }
    }
    let (is_let, found) = if branches.is_empty() { (true, bindings) } else { (false, branches) };
    let starts_line = found.first()?.1;
    Some(Joined { is_let, places: found.into_iter().map(|(span, _)| span).collect(), starts_line })
}

struct Joined {
    is_let: bool,
    /// The first token of each item that lacks a separator.
    places: Vec<Span>,
    starts_line: bool,
}

impl Joined {
    fn error(&self, failed: &Failed) -> Diagnostic {
        let (message, help) = if self.is_let {
            (
                "a `let` defines one name, and this is a second",
                "give each its own: `let x = a in let y = b in body`",
            )
        } else {
            (
                "a `;` is missing before this branch",
                "within `{ }`, or on one line, a `;` separates the branches",
            )
        };
        Diagnostic::at(Code::SyntaxError, failed.parser.source.at(self.places[0]), message)
            .help(help)
    }

    fn edit(&self, failed: &Failed) -> Proposal {
        let separator = if self.is_let { "in let " } else { "; " };
        let mut text = separator.to_owned();
        for pair in self.places.windows(2) {
            text += failed.parser.source.slice(Span::new(pair[0].start, pair[1].start));
            text += separator;
        }
        let span = Span::new(self.places[0].start, self.places[self.places.len() - 1].start);
        Proposal { help: None, span, text }
    }
}

/// An inner `case` has no branches, and the outer one has some that do not fit it.
fn unindented_case(failed: &Failed, found: &[Diagnostic]) -> Option<Diagnostic> {
    let is_misfit = |other: &Diagnostic| {
        matches!(other.code, Code::UnreachableBranch | Code::WrongConstructor | Code::UnknownName)
    };
    if !found.iter().any(is_misfit) {
        return None;
    }
    let missing = found.iter().filter(|error| error.code == Code::MissingCases);
    let (head, branch) = missing.filter_map(Diagnostic::location).take(8).find_map(|head| {
        let of = failed.item.tokens.iter().position(|token| token.span.end == head.span.end)?;
        let written = failed.item.tokens[of + 1..].iter().position(|token| !token.is_inserted())?;
        (written > 2).then(|| (head, failed.item.tokens[of + 1 + written].span))
    })?;
    let message = "this branch is not indented past the outer `case`'s, so it belongs to that one";
    let error = Diagnostic::at(Code::BadIndentation, failed.parser.source.at(branch), message)
        .related(head.clone(), "this `case` is left with no branches")
        .help("indent the branches of an inner `case` further than those of the outer");
    Some(error)
}

/// Where one `case` lacks the very branch that another has too many, says that it has strayed.
pub fn point_out_strayed_branches(found: &mut [Diagnostic]) {
    let is_misfit = |other: &&Diagnostic| {
        matches!(other.code, Code::UnreachableBranch | Code::WrongConstructor)
    };
    let misfits: Vec<_> =
        found.iter().filter(is_misfit).filter_map(Diagnostic::location).take(8).cloned().collect();
    for error in found {
        let (Some(Fix::AddBranches { patterns, .. }), Some(head)) = (&error.fix, error.location())
        else {
            continue;
        };
        let is_wanted =
            |text: &str| patterns.iter().any(|wanted| first_word(wanted) == first_word(text));
        let strayed = misfits.iter().find(|at| {
            let starts_line = at.source.line_before(at.span.start).trim().is_empty();
            starts_line && at.span.start > head.span.end && is_wanted(at.source.slice(at.span))
        });
        if let Some(at) = strayed {
            error
                .related
                .push((at.clone(), "by its indentation, this belongs to another `case`".into()));
            error.replace_help("the branches of one `case` all start in the same column");
        }
    }
}

fn first_word(text: &str) -> &str {
    lexer::tokens(text).next().map_or("", |token| &text[token.span.range()])
}
