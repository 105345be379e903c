//! Every name in a file, and which are local, from the syntax alone. The checker stops at a
//! declaration's first error, but a renaming must not.

use std::sync::Arc;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lsp::analysis::Kind;
use crate::source::{Source, Span};
use crate::syntax::ast::{Decl, Expr, ExprKind, Field, Ident, Pattern};
use crate::syntax::{self, Parser, Salvage, layout, lexer};

pub const EVERYWHERE: Span = Span { start: 0, end: u32::MAX };

/// What a file imports and declares.
#[derive(Default)]
pub struct Outline {
    pub imports: Vec<String>,
    /// A definition is declared by its signature, if it has one.
    pub declared: Vec<Declared>,
    /// The declarations that do not parse.
    pub unparsed: Vec<Span>,
}

#[derive(Clone)]
pub struct Declared {
    pub name: String,
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A variable, by the span of its binder.
    Local(Span),
    /// The name of a declaration or a constructor, where it is declared.
    Declaring,
    /// A constructor in a pattern.
    Matching,
    /// One of the file's own declarations, named in a pragma.
    InPragma,
    Global,
}

/// Calls `visit` with each item that touches `within` and, if it parses, its tree.
fn for_each_item(
    source: &Arc<Source>,
    within: Span,
    mut visit: impl FnMut(&layout::Item, Option<Decl>),
) {
    let mut arena = Bump::new();
    let items =
        layout::module_items(source.text()).1.take_while(|it| it.span().start <= within.end);
    for item in items.filter(|item| within.start <= item.span().end) {
        arena.reset();
        visit(&item, Parser { source, arena: &arena }.declaration(&item).ok());
    }
}

impl Outline {
    pub fn of(source: &Arc<Source>) -> Outline {
        let (mut outline, mut defined) = (Outline::default(), FxHashSet::default());
        for_each_item(source, EVERYWHERE, |item, declaration| {
            let mut declare = |span: Span, kind: Kind| {
                let name = source.slice(span);
                if kind != Kind::Definition || defined.insert(name) {
                    outline.declared.push(Declared { name: name.into(), kind, span });
                }
            };
            match declaration {
                Some(Decl::Import(module)) => outline.imports.push(module.name.into()),
                Some(Decl::Signature(x, _) | Decl::Definition(x, _)) => {
                    declare(x.span, Kind::Definition)
                }
                Some(Decl::Data(data)) => {
                    declare(data.name.span, Kind::Datatype);
                    data.constructors.iter().for_each(|k| declare(k.name.span, Kind::Constructor));
                }
                None => {
                    match syntax::salvage(item, source.text()).0 {
                        Salvage::Signature(x) | Salvage::Definition(x) => {
                            declare(x, Kind::Definition)
                        }
                        Salvage::Data(x) => declare(x, Kind::Datatype),
                        _ => {}
                    }
                    outline.unparsed.push(item.span());
                }
            }
        });
        outline
    }

    pub fn defines(&self, name: &str) -> bool {
        self.declared.iter().any(|it| it.kind == Kind::Definition && it.name == name)
    }
}

/// The names of the declarations that touch `within`, in order, given the constructors before them.
pub fn occurrences(
    source: &Arc<Source>,
    within: Span,
    mut constructors: FxHashSet<String>,
) -> Vec<(Span, Role)> {
    let mut found = Vec::new();
    for_each_item(source, within, |_, declaration| {
        let mut walk = Walk {
            source,
            constructors: &constructors,
            found: &mut found,
            bound: Vec::new(),
            binders: FxHashMap::default(),
        };
        match declaration {
            Some(Decl::Signature(x, body) | Decl::Definition(x, body)) => {
                walk.note(x, Role::Declaring);
                walk.run(Step::Expr(body));
            }
            Some(Decl::Data(data)) => {
                walk.note(data.name, Role::Declaring);
                walk.telescope(data.parameters);
                let parameters = walk.bound.len();
                for constructor in data.constructors {
                    walk.note(constructor.name, Role::Declaring);
                    walk.telescope(constructor.fields);
                    walk.run(Step::Unbind(parameters));
                }
                constructors.extend(data.constructors.iter().map(|k| k.name.name.to_owned()));
            }
            Some(Decl::Import(_)) | None => {}
        }
    });
    found.extend(names_in_pragmas(source).into_iter().map(|span| (span, Role::InPragma)));
    found.sort_by_key(|(span, _)| span.start);
    found
}

/// The name in each `{-# POINTS name 3 #-}` and `{-# PARTIAL name #-}`.
fn names_in_pragmas(source: &Source) -> Vec<Span> {
    let mut names = Vec::new();
    for comment in lexer::tokens(source.text()).filter(|it| it.kind == lexer::Kind::Comment) {
        let Some(inside) = source.slice(comment.span).strip_prefix("{-#") else { continue };
        let mut words = lexer::tokens(inside).map(|word| word.span);
        if let (Some(keyword), Some(name)) = (words.next(), words.next())
            && matches!(&inside[keyword.range()], "POINTS" | "PARTIAL")
            && inside[name.range()].starts_with(char::is_alphabetic)
        {
            let start = comment.span.end - inside.len() as u32;
            names.push(Span::new(start + name.start, start + name.end));
        }
    }
    names
}

struct Walk<'w, 'a> {
    source: &'w Source,
    constructors: &'w FxHashSet<String>,
    found: &'w mut Vec<(Span, Role)>,
    /// The variables in scope, oldest first, and the binders of each name.
    bound: Vec<&'a str>,
    binders: FxHashMap<&'a str, Vec<Span>>,
}

/// Expressions may nest very deeply, so what is left to do is kept in a list.
enum Step<'a> {
    Expr(&'a Expr<'a>),
    /// With the number of variables outside the whole pattern.
    Pattern(&'a Pattern<'a>, usize),
    Bind(Ident<'a>),
    /// Keeps only this many variables.
    Unbind(usize),
}

impl<'a> Walk<'_, 'a> {
    /// Sugar has names that are not written, such as the `True` of an `if`.
    fn note(&mut self, Ident { name, span }: Ident, role: Role) {
        if self.source.slice(span) == name && name.starts_with(char::is_alphabetic) {
            self.found.push((span, role));
        }
    }

    fn mention(&mut self, x: Ident<'a>) {
        let binder = self.binders.get(x.name).and_then(|binders| binders.last());
        self.note(x, binder.map_or(Role::Global, |&binder| Role::Local(binder)));
    }

    fn telescope(&mut self, fields: &'a [Field<'a>]) {
        for field in fields {
            let (Field::Typed(_, expr) | Field::Constraint(_, expr)) = *field;
            self.run(Step::Expr(expr));
            match *field {
                Field::Typed(binder, _) => self.run(Step::Bind(binder.ident)),
                Field::Constraint(x, _) => self.mention(x),
            }
        }
    }

    fn run(&mut self, first: Step<'a>) {
        let mut steps = vec![first];
        while let Some(step) = steps.pop() {
            match step {
                Step::Expr(expr) => self.expr(expr, &mut steps),
                Step::Pattern(Pattern { head, args: [], .. }, outside)
                    if !self.constructors.contains(head.name) =>
                {
                    match self.bound[outside..].contains(&head.name) {
                        true => self.mention(*head),
                        false => steps.push(Step::Bind(*head)),
                    }
                }
                Step::Pattern(pattern, outside) => {
                    self.note(pattern.head, Role::Matching);
                    steps.extend(
                        pattern.args.iter().rev().map(|(_, part)| Step::Pattern(part, outside)),
                    );
                }
                Step::Bind(x) => {
                    self.note(x, Role::Local(x.span));
                    self.bound.push(x.name);
                    self.binders.entry(x.name).or_default().push(x.span);
                }
                Step::Unbind(count) => {
                    for name in self.bound.drain(count..) {
                        self.binders.entry(name).or_default().pop();
                    }
                }
            }
        }
    }

    /// Adds the steps of an expression, the last first.
    fn expr(&mut self, expr: &'a Expr<'a>, steps: &mut Vec<Step<'a>>) {
        let outside = self.bound.len();
        let leave = || Step::Unbind(outside);
        match expr.kind {
            ExprKind::Name(name) => self.mention(Ident { name, span: expr.span }),
            ExprKind::Pi(_, x, a, b) | ExprKind::Let(x, a, b) | ExprKind::Sigma(x, a, b) => {
                steps.extend([leave(), Step::Expr(b), Step::Bind(x), Step::Expr(a)])
            }
            ExprKind::Lambda(binder, body) => {
                steps.extend([leave(), Step::Expr(body), Step::Bind(binder.ident)])
            }
            ExprKind::App(function, arg) => steps.extend([arg.expr, function].map(Step::Expr)),
            ExprKind::Ann(a, b) | ExprKind::Equal(a, b) | ExprKind::Subst(a, b) => {
                steps.extend([b, a].map(Step::Expr))
            }
            ExprKind::Contra(proof) => steps.push(Step::Expr(proof)),
            ExprKind::Case(case) => {
                for branch in case.branches {
                    steps.extend([
                        leave(),
                        Step::Expr(branch.body),
                        Step::Pattern(&branch.pattern, outside),
                    ]);
                }
                steps.push(Step::Expr(case.scrutinee));
            }
            _ => {}
        }
    }
}
