//! Finding the answers of a solution: each runs from a `{-# ANSWER #-}` to the next `{-# END #-}`.
//!
//! | a mark that is | counts |
//! | --- | --- |
//! | a comment of its own, or in prose | always, and must have its partner |
//! | inside another comment | unless it is in an answer; its partner must be in that comment too |
//! | alone between backticks | never: that is how to speak of one |

use std::sync::Arc;

use super::is_within;
use crate::diagnostic::{Code, Diagnostic, Severity, Subject};
use crate::source::markdown::{self, Block};
use crate::source::{Source, Span};
use crate::syntax::lexer::{self, Kind};

/// No mark is longer than this, however it is spaced.
const MAX_MARK: usize = 80;
const MAX_ANSWERS: usize = 1000;

#[derive(Default)]
pub struct Answers {
    /// With their marks, in order.
    pub spans: Vec<Span>,
    blocks: Vec<Block>,
}

#[derive(Clone, Copy)]
struct Mark {
    span: Span,
    opens: bool,
}

impl Answers {
    /// A failure names the line of a mark, but does not quote it: an answer may be on it.
    pub fn of(source: &Arc<Source>) -> Result<Answers, Box<Diagnostic>> {
        let marks = marks(source.written());
        let mut answers = Answers::default();
        if marks.is_empty() {
            return Ok(answers);
        }
        if let Some([first, _]) = marks.array_windows().find(|[a, b]| b.span.start < a.span.end) {
            let help = "a mark ends with `#-}`";
            return Err(fault(source, first.span, "this mark runs into the next", help));
        }
        if source.is_markdown() {
            answers.blocks = markdown::blocks(source.written());
        }
        let comments = if is_module(source) { comments(source.text()) } else { Vec::new() };
        let comment_around = |mark: &Mark| {
            let comment =
                *comments.get(comments.partition_point(|it| it.end <= mark.span.start))?;
            let is_inside = is_within(mark.span, comment) && mark.span != comment;
            (is_inside && source.is_code_at(mark.span.start)).then_some(comment)
        };
        // The mark that has opened an answer, and the comment that it is inside.
        let mut open: Option<(Span, Option<Span>)> = None;
        for mark in marks {
            let comment = comment_around(&mark);
            if let Some((start, Some(own))) = open
                && (comment != Some(own) || mark.opens)
            {
                return Err(commented_out(source, start));
            }
            match (open, mark.opens) {
                (Some((_, None)), _) if comment.is_some() => {}
                (Some((start, _)), true) => return Err(unended(source, start)),
                (Some((start, _)), false) if answers.spans.len() == MAX_ANSWERS => {
                    let message = format!("a file may have at most {MAX_ANSWERS} answers");
                    return Err(fault(source, start, &message, "divide it into several sheets"));
                }
                (Some((start, _)), false) => {
                    answers.spans.push(start.to(mark.span));
                    open = None;
                }
                (None, true) => open = Some((mark.span, comment)),
                (None, false) if comment.is_some() => return Err(commented_out(source, mark.span)),
                (None, false) => {
                    let help = "an answer starts with `{-# ANSWER #-}`, outside any other comment";
                    return Err(fault(source, mark.span, "an `END` has no `ANSWER`", help));
                }
            }
        }
        match open {
            Some((start, None)) => Err(unended(source, start)),
            Some((start, Some(_))) => Err(commented_out(source, start)),
            None => Ok(answers),
        }
    }

    /// Fails if ordinary comments say `ANSWER` and then `END`, outside every answer. They would hide
    /// nothing. Only what is about to be handed out is held to this: to `grade` they are comments.
    pub fn expect_no_plain_marks(&self, source: &Arc<Source>) -> Result<(), Box<Diagnostic>> {
        let text = source.written();
        let starts = text.match_indices("{-").filter(|(at, _)| !text[at + 2..].starts_with('#'));
        let comments = starts.filter_map(|(at, _)| short_comment(text, at));
        self.plain_marks(source, comments).map_or(Ok(()), Err)
    }

    /// The same for `-- ANSWER` and `-- END`. Those may show students where to write.
    pub fn marks_in_line_comments(&self, source: &Arc<Source>) -> Option<Diagnostic> {
        let text = source.written();
        let comments = text.match_indices("--").filter_map(|(at, _)| {
            let near = &text[at..text.floor_char_boundary(at + MAX_MARK)];
            Some(Span::of(at..at + near.lines().next()?.len()))
        });
        let found = *self.plain_marks(source, comments)?;
        Some(Diagnostic { code: Code::SuspiciousHandout, severity: Severity::Warning, ..found })
    }

    fn plain_marks(
        &self,
        source: &Source,
        mut comments: impl Iterator<Item = Span>,
    ) -> Option<Box<Diagnostic>> {
        let says = |comment: &Span, word: &str| {
            let inside = source.written()[comment.range()]
                .trim_matches(|c: char| "{-#}".contains(c) || c.is_whitespace());
            inside.eq_ignore_ascii_case(word)
                && !self.spans.iter().any(|&it| is_within(*comment, it))
        };
        let start = comments.find(|it| says(it, "ANSWER"))?;
        let help = "the marks are `{-# ANSWER #-}` and `{-# END #-}`";
        let message = "an ordinary comment hides no answer";
        comments.any(|it| says(&it, "END")).then(|| fault(source, start, message, help))
    }

    /// The fenced block that a mark at this offset is in.
    pub(super) fn block_at(&self, offset: u32) -> Option<Block> {
        let block = *self.blocks.get(self.blocks.partition_point(|it| it.content.end < offset))?;
        (block.content.start <= offset).then_some(block)
    }
}

/// Notes and Tartlet files have no declarations to put holes in, so they are all prose here.
pub fn is_module(source: &Source) -> bool {
    source.is_literate() || !(source.is_tartlet() || source.is_markdown())
}

/// The words of a comment, if it is a pragma.
fn pragma_words(comment: &str) -> Option<impl Iterator<Item = &str>> {
    let inside = comment.strip_prefix("{-#")?.trim_end_matches(['#', '-', '}']);
    Some(inside.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()))
}

/// From `start` to the next `-}`, if that is near enough for a mark.
fn short_comment(text: &str, start: usize) -> Option<Span> {
    let near = &text[start..text.floor_char_boundary(start + MAX_MARK)];
    Some(Span::of(start..start + near.find("-}")? + 2))
}

fn marks(text: &str) -> Vec<Mark> {
    let mark_at = |start: usize| {
        let end = short_comment(text, start)?.end as usize;
        let opens = match pragma_words(&text[start..end])?.collect::<Vec<_>>()[..] {
            [word] if word.eq_ignore_ascii_case("ANSWER") => true,
            [word] if word.eq_ignore_ascii_case("END") => false,
            // A mark that has been given a label must still hide its answer.
            ["ANSWER", ..] => true,
            ["END", ..] => false,
            _ => return None,
        };
        let is_quoted = text[end..].starts_with('`')
            && text[..start].strip_suffix('`').is_some_and(|before| {
                before.chars().next_back().is_none_or(|c| c.is_whitespace() || "(/*".contains(c))
            });
        (!is_quoted).then_some(Mark { span: Span::of(start..end), opens })
    };
    text.match_indices("{-#").filter_map(|(start, _)| mark_at(start)).collect()
}

/// Lines of `--` that follow one another are one comment.
fn comments(text: &str) -> Vec<Span> {
    let mut comments: Vec<Span> = Vec::new();
    let mut follows_line = false;
    for token in lexer::tokens(text) {
        let is_line = token.kind == Kind::Comment && text[token.span.range()].starts_with("--");
        match comments.last_mut() {
            Some(last) if is_line && follows_line => *last = last.to(token.span),
            _ if token.kind == Kind::Comment => comments.push(token.span),
            _ => {}
        }
        follows_line = is_line;
    }
    comments
}

/// It may have been meant to hide the code between two comments.
fn commented_out(source: &Arc<Source>, mark: Span) -> Box<Diagnostic> {
    let help = "take it out of the comment; or to speak of a mark, put it between backticks";
    fault(source, mark, "this mark is inside a comment that lacks its partner", help)
}

fn unended(source: &Arc<Source>, start: Span) -> Box<Diagnostic> {
    let help = "end it with `{-# END #-}`, before the next answer and outside any other comment";
    fault(source, start, "an `ANSWER` has no `END`", help)
}

/// An error at a mark, in a copy of the file that has nothing else.
pub(super) fn fault(source: &Source, mark: Span, message: &str, help: &str) -> Box<Diagnostic> {
    let lines = "\n".repeat(source.line_index(mark.start));
    let text = lines.clone() + &source.written()[mark.range()];
    let copy = Source::new(&source.name, source.origin.clone(), &text);
    let place = Subject::At(copy.at(Span::of(lines.len()..text.len())));
    Box::new(Diagnostic::new(Code::BadAnswer, place, message).help(help))
}
