//! Which names each declaration mentions, read off the text. Unlike core terms, this is there
//! before checking, when steps are shared out, and also for what does not check.

use bumpalo::Bump;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;

use crate::limits::MAX_DIAGNOSTICS;
use crate::source::Source;
use crate::syntax::ast::{Decl, Expr, ExprKind, Field};
use crate::syntax::{Parser, layout};

#[derive(Default)]
pub struct Outline {
    declared: FxHashMap<Box<str>, Mentions>,
}

#[derive(Default)]
struct Mentions {
    signature: Option<Vec<Box<str>>>,
    rest: Vec<Box<str>>,
}

impl Outline {
    /// Adds a module's declarations, and returns the names of its imports.
    pub fn add(&mut self, source: &Arc<Source>) -> Vec<String> {
        let mut arena = Bump::new();
        let mut imports = Vec::new();
        let mut errors = 0;
        for item in layout::module_items(source.text()).1 {
            arena.reset();
            let parser = Parser { source, arena: &arena };
            match parser.declaration(&item) {
                Ok(Decl::Import(module)) => imports.push(module.name.to_owned()),
                Ok(Decl::Signature(x, ty)) => {
                    let names = free_names(vec![Step::Visit(ty)]);
                    self.entry(x.name).signature.get_or_insert(names);
                }
                Ok(Decl::Definition(x, body)) => {
                    self.entry(x.name).rest.extend(free_names(vec![Step::Visit(body)]))
                }
                Ok(Decl::Data(data)) => {
                    let mut steps = telescope(data.parameters, Step::Bind);
                    for constructor in data.constructors {
                        steps.extend(telescope(constructor.fields, Step::Bind));
                        let ends = telescope(constructor.fields, Step::Unbind).into_iter();
                        steps.extend(ends.filter(|step| matches!(step, Step::Unbind(_))));
                        self.entry(constructor.name.name).rest.push(data.name.name.into());
                    }
                    self.entry(data.name.name).rest.extend(free_names(steps));
                }
                // The checker gives up here too.
                Err(_) if errors > MAX_DIAGNOSTICS => break,
                Err(_) => errors += 1,
            }
        }
        imports
    }

    fn entry(&mut self, name: &str) -> &mut Mentions {
        self.declared.entry(name.into()).or_default()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.declared.keys().map(|name| &**name)
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declared.contains_key(name)
    }

    /// What the signature of `name` mentions, or with no signature its definition.
    pub fn statement(&self, name: &str) -> impl Iterator<Item = &str> {
        let mentions = self.declared.get(name);
        let names = mentions.map(|own| own.signature.as_ref().unwrap_or(&own.rest));
        names.into_iter().flatten().map(|name| &**name)
    }

    /// The `roots` and all that they rest on, nearest first. What a name mentions is followed only
    /// if `enter` says so.
    pub fn reach<'a>(
        &'a self,
        roots: impl IntoIterator<Item = &'a str>,
        enter: impl Fn(&str) -> bool,
    ) -> Vec<&'a str> {
        let mut found = IndexSet::<_, FxBuildHasher>::from_iter(roots);
        let mut next = 0;
        while let Some(&name) = found.get_index(next) {
            if let Some(Mentions { signature, rest }) = self.declared.get(name)
                && enter(name)
            {
                found.extend(signature.iter().flatten().chain(rest).map(|name| &**name));
            }
            next += 1;
        }
        found.into_iter().collect()
    }
}

enum Step<'a> {
    Visit(&'a Expr<'a>),
    Bind(&'a str),
    Unbind(&'a str),
}

fn telescope<'a>(fields: &[Field<'a>], on_variable: fn(&'a str) -> Step<'a>) -> Vec<Step<'a>> {
    let mut steps = Vec::new();
    for field in fields {
        match *field {
            Field::Typed(x, ty) => steps.extend([Step::Visit(ty), on_variable(x.ident.name)]),
            Field::Constraint(_, value) => steps.push(Step::Visit(value)),
        }
    }
    steps
}

/// It keeps a stack of its own, the next step last, since expressions may nest very deeply.
fn free_names(mut steps: Vec<Step>) -> Vec<Box<str>> {
    use Step::{Bind, Unbind, Visit};
    steps.reverse();
    let mut bound: FxHashMap<&str, usize> = FxHashMap::default();
    let mut free = IndexSet::<&str, FxBuildHasher>::default();
    while let Some(step) = steps.pop() {
        match step {
            Bind(x) => *bound.entry(x).or_default() += 1,
            Unbind(x) => *bound.entry(x).or_default() -= 1,
            Visit(expr) => match expr.kind {
                ExprKind::Name(x) if bound.get(x).is_some_and(|&binders| binders > 0) => {}
                ExprKind::Name(x) => free.extend([x]),
                ExprKind::Ann(a, b) | ExprKind::Equal(a, b) | ExprKind::Subst(a, b) => {
                    steps.extend([Visit(b), Visit(a)])
                }
                ExprKind::App(function, arg) => steps.extend([Visit(arg.expr), Visit(function)]),
                ExprKind::Contra(proof) => steps.push(Visit(proof)),
                ExprKind::Pi(_, x, a, b) | ExprKind::Let(x, a, b) | ExprKind::Sigma(x, a, b) => {
                    steps.extend([Unbind(x.name), Visit(b), Bind(x.name), Visit(a)])
                }
                ExprKind::Lambda(x, body) => {
                    steps.extend([Unbind(x.ident.name), Visit(body), Bind(x.ident.name)])
                }
                ExprKind::Case(case) => {
                    // A constructor is taken for a variable too: the scrutinee leads to its type.
                    for branch in case.branches.iter().rev() {
                        let mut patterns = vec![&branch.pattern];
                        let mut names = Vec::new();
                        while let Some(pattern) = patterns.pop() {
                            names.push(pattern.head.name);
                            patterns.extend(pattern.args.iter().map(|(_, field)| field));
                        }
                        steps.extend(names.iter().map(|x| Unbind(x)));
                        steps.push(Visit(branch.body));
                        steps.extend(names.iter().map(|x| Bind(x)));
                    }
                    steps.push(Visit(case.scrutinee));
                }
                _ => {}
            },
        }
    }
    free.into_iter().map(Box::from).collect()
}
