//! References, over the open files and the workspace.
//!
//! Names are resolved from the syntax, so nothing has to be checked. Only where constructors share a
//! name does it take types to tell, and then the analysis of an open document is asked.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::{Context, Reply};
use crate::lsp::analysis::{Kind, Meaning};
use crate::lsp::files::Reads;
use crate::lsp::protocol::Result;
use crate::lsp::text::Text;
use crate::lsp::uri;
use crate::modules::{self, Search};
use crate::source::{Origin, Source, Span};
use crate::syntax::lexer;
use crate::syntax::scope::Role;
use crate::syntax::scope::module::{Declared, EVERYWHERE, Occurrence, Outline, occurrences};

/// What tells files apart.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Home {
    File(PathBuf),
    BuiltIn(String),
    Unsaved(String),
}

/// What a name means: a local variable or a declaration, by the place where it is bound.
#[derive(Clone, PartialEq, Eq)]
pub struct Target {
    pub home: Home,
    pub span: Span,
    /// `None` for a local variable.
    pub kind: Option<Kind>,
}

/// A file, with its names.
pub struct File<'a> {
    pub cx: &'a Context<'a>,
    pub text: Arc<Text>,
    pub home: Home,
    pub unparsed: Vec<Span>,
    /// What it imports, and then what it declares.
    pub visible: Vec<(Home, Declared)>,
    pub names: Vec<Occurrence>,
}

pub fn search(cx: &Context) -> Search {
    let (include, files) = (cx.workspace.options.include.clone(), Reads::new(&cx.workspace.store));
    Search { include, files: Some(files), ..Search::default() }
}

pub fn is_name(text: &str) -> bool {
    let first = lexer::tokens(text).next();
    first.is_some_and(|it| it.kind == lexer::Kind::Name && it.span == Span::of(0..text.len()))
}

fn home(cx: &Context, source: &Source) -> Home {
    match &source.origin {
        Origin::File(path) => Home::File(cx.workspace.store.identity(path)),
        Origin::Typed if source.name != modules::prelude().name => {
            Home::Unsaved(source.name.clone())
        }
        _ => Home::BuiltIn(source.stem().into()),
    }
}

impl<'a> File<'a> {
    pub fn new(cx: &'a Context, search: &Search, text: &Arc<Text>) -> File<'a> {
        let (source, outline) = (&text.source, Outline::of(&text.source));
        let imports = outline.imports.iter().filter_map(|module| search.source_of(module, source));
        let (mut visible, mut seen) = (Vec::new(), FxHashSet::default());
        for import in [modules::prelude()].into_iter().chain(imports) {
            let home = home(cx, &import);
            if seen.insert(home.clone()) {
                visible
                    .extend(Outline::of(&import).declared.into_iter().map(|it| (home.clone(), it)));
            }
        }
        let constructors = visible.iter().filter(|(_, it)| it.kind == Kind::Constructor);
        let names =
            occurrences(source, EVERYWHERE, constructors.map(|(_, it)| it.name.clone()).collect());
        let home = home(cx, source);
        visible.extend(outline.declared.into_iter().map(|it| (home.clone(), it)));
        File { cx, text: Arc::clone(text), home, unparsed: outline.unparsed, visible, names }
    }

    pub fn name(&self, span: Span) -> &str {
        self.text.source.slice(span)
    }

    /// All that the name at `span` may mean. Several are left only if it would take a check to tell.
    fn resolve(&self, Occurrence { span, role }: Occurrence) -> Vec<Target> {
        if let Role::Local(binder) = role {
            return vec![Target { home: self.home.clone(), span: binder, kind: None }];
        }
        let named = self.visible.iter().filter(|(_, declared)| declared.name == self.name(span));
        let mut all: Vec<Target> = named
            .map(|(home, it)| Target { home: home.clone(), span: it.span, kind: Some(it.kind) })
            .filter(|it| role != Role::Matching || it.kind == Some(Kind::Constructor))
            .collect();
        if role == Role::InPragma {
            all.retain(|it| it.home == self.home && it.kind != Some(Kind::Constructor));
            return all;
        }
        let is_above = |it: &Target| it.home != self.home || it.span.start <= span.start;
        if all.iter().any(is_above) {
            all.retain(is_above);
        }
        // A later declaration hides an earlier one, unless one of them is a constructor.
        let last = all.iter().rfind(|it| it.kind != Some(Kind::Constructor)).cloned();
        all.retain(|it| it.kind == Some(Kind::Constructor) || Some(it) == last.as_ref());
        let sure = match role {
            Role::Declaring if all.iter().any(|it| (&it.home, it.span) == (&self.home, span)) => {
                Some((self.home.clone(), span))
            }
            Role::Declaring => last.map(|last| (last.home, last.span)),
            _ if all.len() > 1 => self.as_checked(span),
            _ => None,
        };
        all.retain(|it| {
            sure.as_ref().is_none_or(|(home, span)| (&it.home, &it.span) == (home, span))
        });
        all
    }

    fn as_checked(&self, span: Span) -> Option<(Home, Span)> {
        let document = self.cx.workspace.documents.get(&self.text.uri)?;
        let (_, Meaning::Global(_, place)) = document.analysis.name_at(span.start)? else {
            return None;
        };
        Some((home(self.cx, place.file.as_ref().unwrap_or(&self.text.source)), place.span))
    }

    /// The places where `name` means `target`, and those where it may.
    pub fn uses(&self, name: &str, target: &Target) -> (Vec<Span>, Vec<Span>) {
        let (mut sure, mut doubtful) = (Vec::new(), Vec::new());
        for &occurrence in self.names.iter().filter(|it| self.name(it.span) == name) {
            match &self.resolve(occurrence)[..] {
                [only] if only == target => sure.push(occurrence.span),
                several if several.contains(target) => doubtful.push(occurrence.span),
                _ => {}
            }
        }
        (sure, doubtful)
    }

    fn sees(&self, target: &Target) -> bool {
        self.home == target.home || self.visible.iter().any(|(home, _)| *home == target.home)
    }

    pub fn line(&self, span: Span) -> String {
        format!(
            "line {} of `{}`",
            self.text.source.line_index(span.start) + 1,
            self.text.source.stem()
        )
    }

    /// For each name, the position of its binder among the names, if it is a local variable.
    pub fn bindings(&self) -> impl Iterator<Item = Option<usize>> {
        self.names.iter().map(|it| match it.role {
            Role::Local(binder) => {
                Some(self.names.partition_point(|it| it.span.start < binder.start))
            }
            _ => None,
        })
    }
}

/// The binder of the variable at `span`, if it is one.
pub fn binder_of(cx: &Context, span: Span) -> Option<Span> {
    let symbols = cx.analysis().symbols().filter(|it| {
        it.is_in_scope && (it.place.file.is_some() || it.place.span.start < span.start)
    });
    let constructors = symbols.filter(|it| it.kind == Kind::Constructor).map(|it| it.name.clone());
    occurrences(&cx.text().source, span, constructors.collect()).into_iter().find_map(|found| {
        match found {
            Occurrence { span: at, role: Role::Local(binder) } if at == span => Some(binder),
            _ => None,
        }
    })
}

/// The document, and the name at the cursor with all that it may mean.
pub fn at_cursor<'a>(
    cx: &'a Context,
    search: &Search,
) -> Result<Option<(File<'a>, Span, Vec<Target>)>> {
    let offset = cx.offset()?;
    if cx.document.is_tartlet {
        return Ok(None);
    }
    let file = File::new(cx, search, cx.text());
    let found = file.names.iter().find(|it| it.span.touches(offset));
    let found = found.map(|&occurrence| (occurrence.span, file.resolve(occurrence)));
    Ok(found.map(|(span, targets)| (file, span, targets)))
}

/// Editors also open views of files, such as one side of a diff, under schemes of their own. So a
/// scheme counts only if the user is seen to keep files there.
fn is_in_workspace(cx: &Context, text: &Text) -> bool {
    let scheme = uri::scheme(&text.uri);
    let path = uri::to_path(&text.uri);
    let is_users = matches!(scheme.as_str(), "file" | "untitled")
        || scheme == uri::scheme(&cx.text().uri)
        || cx.workspace.options.include.iter().any(|folder| path.starts_with(folder));
    text.source.origin == Origin::BuiltIn || (is_users && !uri::is_read_only(&text.uri))
}

/// The document, and every other file that holds one of the `words` and can see `target`.
pub fn files_that_see<'a>(
    document: File<'a>,
    search: &Search,
    target: &Target,
    words: &[&str],
) -> Vec<File<'a>> {
    let (cx, mut seen) = (document.cx, FxHashSet::from_iter([document.home.clone()]));
    let (workspace, mut files) = (cx.workspace, vec![document]);
    if target.kind.is_none() {
        return files;
    }
    let homes = [&files[0].home, &target.home].into_iter().filter_map(|home| match home {
        Home::File(path) => path.parent().map(PathBuf::from),
        _ => None,
    });
    let folders: Vec<PathBuf> = homes.chain(workspace.options.include.iter().cloned()).collect();
    let open =
        workspace.documents.values().filter(|it| !it.is_tartlet).map(|it| Arc::clone(&it.text));
    let others = workspace.store.all_modules(&folders).into_iter();
    let texts = open.chain(others.filter_map(|path| workspace.store.read(&path).ok()));
    for text in texts.filter(|text| words.iter().any(|word| text.source.text().contains(word))) {
        if is_in_workspace(cx, &text) && seen.insert(home(cx, &text.source)) {
            files.extend(Some(File::new(cx, search, &text)).filter(|file| file.sees(target)));
        }
    }
    files
}

pub fn references(cx: &Context) -> Result<Reply> {
    let search = search(cx);
    let Some((document, span, targets)) = at_cursor(cx, &search)? else {
        return Ok(Value::Null.into());
    };
    let (name, Some(target)) = (cx.text().source.slice(span), targets.last()) else {
        return Ok(Value::Null.into());
    };
    let with_declaration = cx.params["context"]["includeDeclaration"] != false;
    let mut locations = Vec::new();
    for file in files_that_see(document, &search, target, &[name]) {
        let (sure, doubtful) = file.uses(name, target);
        let is_use = |span: &Span| {
            let found = file.names[file.names.partition_point(|it| it.span.start < span.start)];
            !found.is_binding()
        };
        let spans =
            sure.into_iter().chain(doubtful).filter(|span| with_declaration || is_use(span));
        locations.extend(spans.map(|span| file.text.location(span)));
    }
    Ok(Value::from(locations).into())
}
