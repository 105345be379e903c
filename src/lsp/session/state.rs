//! A document cut into parts, and the checker's state between two of them, in either language.

use std::sync::Arc;

use bumpalo::Bump;

use super::describe::{Mark, describe, end, findings};
use crate::check::{Focus, Index};
use crate::diagnostic::{Code, Diagnostic};
use crate::lsp::analysis::Entry;
use crate::modules::{Modules, Unfinished};
use crate::source::{Source, Span};
use crate::syntax::Parser;
use crate::syntax::layout::{self, Item, Stray};
use crate::syntax::lexer::{Kind, Token};
use crate::tartlet::{self, Forms};
use crate::term::ModuleId;

/// Each part costs memory for as long as the document is open, and junk can have millions.
const MAX_PARTS: usize = 200_000;

/// The imports and declarations of a text, or its forms.
pub struct Parts {
    pub source: Arc<Source>,
    pub spans: Vec<Span>,
    pub syntax: Syntax,
    /// The first part that there was no room for.
    rest: Option<Span>,
}

pub enum Syntax {
    Pi(Result<Span, Span>, Vec<Item>),
    Tartlet(Forms),
}

impl Parts {
    pub fn new(source: &Arc<Source>, is_tartlet: bool) -> Parts {
        let (mut spans, syntax): (Vec<Span>, _) = if is_tartlet {
            let forms = Forms::read(source);
            (forms.spans().take(MAX_PARTS + 1).collect(), Syntax::Tartlet(forms))
        } else {
            let (header, items) = layout::module_items(source.text());
            let items: Vec<Item> = items.take(MAX_PARTS + 1).collect();
            (items.iter().map(Item::span).collect(), Syntax::Pi(header, items))
        };
        let rest = if spans.len() > MAX_PARTS { spans.pop() } else { None };
        Parts { source: Arc::clone(source), spans, syntax, rest }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The part that the cursor is in or, if it is between two, the next.
    pub fn position_of(&self, offset: u32) -> usize {
        self.spans.partition_point(|span| span.end < offset)
    }

    pub fn is_import(&self, position: usize) -> bool {
        let Syntax::Pi(_, items) = &self.syntax else { return false };
        items.get(position).is_some_and(|item| item.tokens[0].kind == Kind::Import)
    }

    /// The text of each import before the first declaration.
    pub fn imports(&self) -> impl Iterator<Item = &str> {
        let positions = (0..).take_while(|&position| self.is_import(position));
        positions.map(|position| self.source.slice(self.spans[position]))
    }

    /// How many parts at the start are sure to check just as those of `other` do.
    pub fn shared_with(&self, other: &Parts) -> usize {
        let pairs = self.source.text().bytes().zip(other.source.text().bytes());
        let same_text = pairs.take_while(|(a, b)| a == b).count() as u32;
        // Later text can still change where a part ends, or how it is laid out.
        let is_same = |&i: &usize| {
            self.spans[i] == other.spans[i]
                && self.spans[i].end <= same_text
                && match (&self.syntax, &other.syntax) {
                    (Syntax::Pi(_, a), Syntax::Pi(_, b)) => is_laid_out_alike(&a[i], &b[i]),
                    (Syntax::Tartlet(a), Syntax::Tartlet(b)) => a.is_faulty(i) == b.is_faulty(i),
                    _ => false,
                }
        };
        let shared = (0..self.len().min(other.len())).take_while(is_same).count();
        // A pragma anywhere before the first declaration bears on the whole module.
        if shared > self.imports().count() { shared } else { 0 }
    }
}

fn is_laid_out_alike(a: &Item, b: &Item) -> bool {
    let token = |token: &Token| (token.kind, token.span);
    let stray = |stray: &Stray| (stray.kind, stray.span);
    a.unclosed == b.unclosed
        && a.tokens.iter().map(token).eq(b.tokens.iter().map(token))
        && a.strays.iter().map(stray).eq(b.strays.iter().map(stray))
}

/// Everything that checking the next part depends on. Going back is going on from a clone.
#[derive(Clone)]
pub enum State {
    Pi(Box<Pi>),
    Tartlet(tartlet::Program),
}

#[derive(Clone)]
pub struct Pi {
    pub modules: Modules,
    pub module: Unfinished,
    /// The rest of the file is not checked, since there were too many errors.
    has_given_up: bool,
}

impl State {
    /// Starts on the module `id`, for which `modules` has made room.
    pub fn begin(mut modules: Modules, id: ModuleId, parts: &Parts) -> State {
        match &parts.syntax {
            Syntax::Pi(header, _) => {
                let module = modules.begin(id, &parts.source, *header);
                State::Pi(Box::new(Pi { modules, module, has_given_up: false }))
            }
            Syntax::Tartlet(forms) => {
                let mut program = tartlet::Program::new(modules.allowance);
                program.begin(forms);
                State::Tartlet(program)
            }
        }
    }

    /// A copy that goes on with an edited text.
    pub fn resume(&self, source: &Arc<Source>) -> State {
        let mut state = self.clone();
        match &mut state {
            State::Pi(pi) => pi.modules.replace_source(&mut pi.module, source),
            State::Tartlet(program) => program.replace_source(source),
        }
        state
    }

    /// Roughly what a clone costs.
    pub fn size(&self) -> usize {
        match self {
            State::Pi(pi) => {
                let Pi { modules, module, .. } = &**pi;
                let text = module.source.text().len() / 256;
                modules.globals.count() + 4 * module.checker.diagnostic_count() + text
            }
            State::Tartlet(program) => program.names().count(),
        }
    }

    /// Being put off is not running away, and must not cost later declarations their steps.
    pub fn forgive(&mut self) {
        match self {
            State::Pi(pi) => pi.module.checker.forgive(),
            State::Tartlet(program) => program.forgive(),
        }
    }

    /// Checks the part at `position`. Past the last there is only the end of the file to report on.
    pub fn check(
        &mut self,
        parts: &Parts,
        position: usize,
        deny_holes: bool,
        focus: Option<Focus>,
    ) -> Entry {
        let (source, span) =
            (&parts.source, parts.spans.get(position).copied().unwrap_or_default());
        let entry = match (self, &parts.syntax) {
            _ if let Some(rest) = parts.rest.filter(|_| position == parts.len()) => {
                let message =
                    format!("in an editor, checking stops here, after {MAX_PARTS} declarations");
                let limit = Diagnostic::at(Code::Limit, source.at(rest), message);
                Entry { findings: findings(&[limit], source, false), ..Entry::default() }
            }
            (State::Pi(pi), Syntax::Pi(_, items)) => {
                let before = if position == 0 { Mark::START } else { Mark::of(&pi.module) };
                let Some(item) = items.get(position) else {
                    let mut modules = pi.modules.clone();
                    let id = modules.finish(pi.module.clone());
                    return end(&modules, id, &before, deny_holes);
                };
                let Pi { modules, module, has_given_up } = &mut **pi;
                *module.checker.index() = Some(Index { focus, ..Index::default() });
                let parser = Parser { source, arena: &Bump::new() };
                *has_given_up = *has_given_up
                    || (modules.check_item(&mut module.checker, parser, item, &mut module.imports))
                        .is_break();
                let index = module.checker.index().take().unwrap_or_default();
                describe(modules, module, &before, index, deny_holes)
            }
            (State::Tartlet(program), Syntax::Tartlet(forms)) if position < parts.len() => {
                let (output, diagnostics) = program.run_form(source, forms, position);
                let result = output.map(|output| output.to_string());
                Entry {
                    result,
                    findings: findings(&diagnostics, source, deny_holes),
                    ..Entry::default()
                }
            }
            _ => Entry::default(),
        };
        Entry { span, ..entry }
    }
}
