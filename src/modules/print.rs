//! `--print`: a checked module, back as text.
//!
//! What the user wrote can be written again under the same names. An inferred argument may mention
//! something that is not imported, or is hidden, so then imports are added and names are primed.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Module, Modules};
use crate::check::{Declaration, DeclarationKind, Outcome, Scope};
use crate::print::{Named, Printer, Style, Visible, variants};
use crate::term::{
    Body, Entry, Extensions, Global, Globals, ModuleId, Name, Node, Telescope, Term,
};

/// The scope of the printed module.
struct Output {
    scope: Scope,
    more_imports: IndexSet<ModuleId>,
    renamed: FxHashMap<Global, Name>,
}

impl Modules {
    /// The checked module as a program that means the same.
    pub fn print(&self, id: ModuleId) -> String {
        let (module, output) = (&self[id], self.output(id));
        let name = module.name.map_or("Main", |span| module.source.slice(span));
        let mut text = format!("{}module {name} where\n", pragma(module.extensions));
        for (i, &import) in output.more_imports.iter().chain(&module.imports).enumerate() {
            text += if i == 0 { "\n" } else { "" };
            text += &format!("import {}\n", self[import].source.stem());
        }
        let mut previous = None;
        for (declaration, global) in checked(module) {
            let mut printer = Printer::new(&self.globals, &output, Style::Program);
            text += if previous.replace(global) == Some(global) { "" } else { "\n" };
            text += &match declaration.kind {
                DeclarationKind::Signature => printer.signature(global),
                DeclarationKind::Definition | DeclarationKind::Data => printer.declaration(global),
            };
            text += "\n";
        }
        text
    }

    fn output(&self, id: ModuleId) -> Output {
        let (module, globals) = (&self[id], &self.globals);
        let (scope, more_imports) = (module.scope.clone(), IndexSet::new());
        let mut output = Output { scope, more_imports, renamed: FxHashMap::default() };
        if !module.extensions.inferred_arguments {
            return output;
        }
        let mut own: FxHashMap<&Name, Vec<Global>> = FxHashMap::default();
        let mut in_the_way = IndexSet::new();
        for (declaration, global) in checked(module) {
            own.entry(globals.name(global)).or_default().push(global);
            for used in mentions(globals, declaration.kind, global) {
                let home = globals.module(used);
                if ![id, Globals::PRELUDE].contains(&home) && !module.imports.contains(&home) {
                    output.more_imports.insert(home);
                }
                if !matches!(used, Global::Constructor(_)) {
                    let namesakes = own.get(globals.name(used)).into_iter().flatten().rev();
                    in_the_way.extend(namesakes.take_while(|&&other| other != used).copied());
                }
            }
        }
        for &export in output.more_imports.iter().flat_map(|&import| &self[import].exports) {
            let namesakes = own.get(globals.name(export)).into_iter().flatten();
            in_the_way.extend(namesakes.filter(|own| matches!(own, Global::Definition(_))));
            output.scope.add(globals, export);
        }
        let mut taken: FxHashSet<Name> = own.keys().map(|&name| name.clone()).collect();
        for global in in_the_way {
            let is_free = |name: &Name| output.scope.get(name).is_none() && !taken.contains(name);
            if let Some(name) = variants(globals.name(global), 0).find(is_free) {
                taken.insert(name.clone());
                output.renamed.insert(global, name);
            }
        }
        output
    }
}

fn checked(module: &Module) -> impl Iterator<Item = (&Declaration, Global)> {
    module.declarations.iter().filter_map(|declaration| match declaration.outcome {
        Outcome::Checked(global) => Some((declaration, global)),
        _ => None,
    })
}

/// Every argument is written out, so `InferredArguments` is never needed.
fn pragma(extensions: Extensions) -> &'static str {
    match (extensions.mutual_recursion, extensions.smart_case) {
        (false, false) => "",
        (true, false) => "{-# LANGUAGE MutualRecursion #-}\n",
        (false, true) => "{-# LANGUAGE SmartCase #-}\n",
        (true, true) => "{-# LANGUAGE MutualRecursion, SmartCase #-}\n",
    }
}

/// The declarations that the text of this one names.
fn mentions(globals: &Globals, kind: DeclarationKind, global: Global) -> Vec<Global> {
    let terms = match (global, kind) {
        (Global::Definition(id), DeclarationKind::Signature) => vec![globals[id].ty.clone()],
        (Global::Definition(id), _) => match &globals[id].body {
            Body::Checked { term, .. } => vec![term.clone()],
            _ => Vec::new(),
        },
        (Global::Datatype(id), _) => {
            let fields = globals.constructors(id).map(|k| &globals[k].telescope);
            fields.chain([&globals[id].parameters]).flat_map(terms_of).collect()
        }
        (Global::Constructor(_), _) => Vec::new(),
    };
    let mut mentioned = Vec::new();
    for term in &terms {
        term.walk(|part| {
            mentioned.extend(match *part.node() {
                Node::Def(id) => Some(Global::Definition(id)),
                Node::TyCon(id, _) => Some(Global::Datatype(id)),
                Node::Con(id, _) => Some(Global::Constructor(id)),
                _ => None,
            });
            true
        });
    }
    mentioned
}

fn terms_of(telescope: &Telescope) -> impl Iterator<Item = Term> {
    let entries = telescope.entries().into_iter();
    entries.map(|(Entry::Typed(.., term) | Entry::Constraint(_, term))| term)
}

impl Visible for Output {
    fn meaning(&self, _: &str) -> Option<Named> {
        None
    }

    fn is_reserved(&self, name: &str) -> bool {
        self.scope.is_reserved(name) || self.renamed.values().any(|new| &**new == name)
    }

    fn fixed_name(&self, global: Global, own: &Name) -> Option<Name> {
        Some(self.renamed.get(&global).unwrap_or(own).clone())
    }
}
