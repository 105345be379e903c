//! `--print`: a checked module, back as text.

use super::Modules;
use crate::check::{DeclarationKind, Outcome};
use crate::print::{AsWritten, Printer, Style};
use crate::term::ModuleId;

impl Modules {
    /// The checked module as a program that means the same.
    pub fn print(&self, id: ModuleId) -> String {
        let module = &self[id];
        let name = module.name.map_or("Main", |span| module.source.slice(span));
        let mut text = format!("module {name} where\n");
        for (i, &import) in module.imports.iter().enumerate() {
            text += &format!(
                "{}import {}\n",
                if i == 0 { "\n" } else { "" },
                self[import].source.stem()
            );
        }
        let (as_written, mut previous) = (AsWritten(&module.scope), None);
        for declaration in &module.declarations {
            let Outcome::Checked(global) = declaration.outcome else { continue };
            let mut printer = Printer::new(&self.globals, &as_written, Style::Program);
            text += if previous.replace(global) == Some(global) { "" } else { "\n" };
            text += &match declaration.kind {
                DeclarationKind::Signature => printer.signature(global),
                DeclarationKind::Definition | DeclarationKind::Data => printer.declaration(global),
            };
            text += "\n";
        }
        text
    }
}
