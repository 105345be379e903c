//! Which of a student's files is the sheet, so that none is marked on a guess.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file::{File, is_archive, listed};
use crate::course::Template;
use crate::source::Source;
use crate::syntax::lexer::{self, Kind};

/// How many files a reason names.
pub const IN_A_REASON: usize = 4;
/// How many of a student's other files are looked into for answers, and how many are marked too.
const MAX_SEARCHED: usize = 32;
pub const MAX_RIVALS: usize = 2;

pub struct Chosen {
    /// The file to mark, or why there is none and what to do about that.
    pub file: Result<File, String>,
    /// The student's other source files.
    modules: Vec<File>,
    /// The paths of those that are other versions of the sheet.
    passed_over: Vec<PathBuf>,
    /// Says which those are.
    pub warning: Option<String>,
}

impl Chosen {
    pub fn alone(file: Result<File, String>) -> Chosen {
        Chosen { file, modules: Vec::new(), passed_over: Vec::new(), warning: None }
    }

    /// The first few other versions of the sheet that have been worked on, and not uploaded anew.
    pub fn rivals<'c>(&'c self, template: &'c Template) -> impl Iterator<Item = &'c File> {
        let is_superseded = |other: &File| {
            self.file.as_ref().is_ok_and(|own| {
                (&own.module, own.path.parent()) == (&other.module, other.path.parent())
                    && own.version != other.version
            })
        };
        let is_rival = move |file: &&File| {
            self.passed_over.contains(&file.path)
                && !is_superseded(file)
                && !is_untouched(template, file)
        };
        self.modules.iter().take(MAX_SEARCHED).filter(is_rival).take(MAX_RIVALS)
    }

    /// The first few source files that are no version of the sheet.
    pub fn helpers(&self) -> impl Iterator<Item = &File> {
        self.modules.iter().take(MAX_SEARCHED).filter(|it| !self.passed_over.contains(&it.path))
    }

    /// What to call another file, so that it is not taken for the one that is marked.
    pub fn name_of(&self, other: &File) -> String {
        let folder = self.file.as_ref().ok().and_then(|own| own.path.parent());
        let shared =
            other.path.iter().zip(folder.unwrap_or(Path::new(""))).take_while(|(a, b)| a == b);
        other.path.iter().skip(shared.count()).collect::<PathBuf>().display().to_string()
    }

    /// Of several files with this name, the one nearest to the file that is marked, and the latest.
    pub fn module(&self, name: &str) -> Option<Arc<Source>> {
        let own = &self.file.as_ref().ok()?.path;
        let distance = |File { path, version, .. }: &&File| {
            let shared = path.iter().zip(own).take_while(|(a, b)| a == b).count();
            (Reverse(shared), Reverse(version.upload), path.iter().count(), Reverse(version.copy))
        };
        let named = self.modules.iter().filter(|file| file.module.as_deref() == Some(name));
        named.min_by_key(distance)?.read().ok()
    }
}

/// The file that is named like the template, else the one headed like it, else the only one.
pub fn choose(template: &Template, folder: &Path, mut files: Vec<File>) -> Chosen {
    let (sources, others): (Vec<usize>, Vec<usize>) =
        (0..files.len()).partition(|&i| files[i].module.is_some());
    let mut versions = if sources.is_empty() { others.clone() } else { sources.clone() };
    versions.retain(|&i| is_named(template, &files[i]) || is_headed(template, &files[i]));
    let candidates =
        if versions.is_empty() { sources } else { foremost(template, &files, &versions) };

    let names = |some: &[usize]| {
        let paths: Vec<&Path> = some.iter().map(|&i| files[i].path.as_path()).collect();
        listed(folder, &paths, IN_A_REASON)
    };
    let fault = match candidates[..] {
        [chosen] => {
            versions.retain(|&i| i != chosen);
            let warning = (!versions.is_empty()).then(|| {
                format!("marked `{}`, and not {}", files[chosen].path.display(), names(&versions))
            });
            let passed_over: Vec<PathBuf> =
                versions.iter().map(|&i| files[i].path.clone()).collect();
            let file = Ok(files.remove(chosen));
            files.retain(|file| file.module.is_some());
            return Chosen { file, modules: files, passed_over, warning };
        }
        [_, _, ..] if versions.is_empty() => {
            format!("none of {} is named or headed like the sheet: ask for", names(&candidates))
        }
        [_, _, ..] => {
            format!("it is not clear which of {} to mark: keep one, named", names(&candidates))
        }
        [] if let Some(&archive) = others.iter().find(|&&i| is_archive(&files[i].path)) => {
            let archive = names(&[archive]);
            let reason = format!("the folder holds the archive {archive}: unpack it there");
            return Chosen::alone(Err(reason));
        }
        [] if !others.is_empty() => {
            format!("the folder holds {}, but no `.pi` file: ask for", names(&others))
        }
        [] => "the folder is empty: ask for".into(),
    };
    Chosen::alone(Err(format!("{fault} `{}`", template.file_name())))
}

/// The versions of the sheet that have the best claim to be marked. Work comes before the sheet as
/// it was handed out, then a name before a header, and then the latest and the least deep.
fn foremost(template: &Template, files: &[File], versions: &[usize]) -> Vec<usize> {
    let rank = |file: &File| {
        let claim = (is_untouched(template, file), !is_named(template, file));
        (claim, Reverse(file.version.upload), file.path.iter().count(), Reverse(file.version.copy))
    };
    let best = versions.iter().map(|&i| rank(&files[i])).min();
    let mut tied = versions.to_vec();
    tied.retain(|&i| Some(rank(&files[i])) == best);
    // Between copies there is nothing to choose.
    if let [first, rest @ ..] = &tied[..]
        && let Ok(source) = files[*first].read()
        && rest.iter().all(|&i| has_text(&files[i], source.written()))
    {
        tied.truncate(1);
    }
    tied
}

/// Whether the file is empty, or is the sheet as it was handed out, comments apart.
fn is_untouched(template: &Template, file: &File) -> bool {
    let Ok(source) = file.read() else { return false };
    code_of(source.text()).next().is_none() || code_of(source.text()).eq(code_of(template.text()))
}

pub fn is_named(template: &Template, file: &File) -> bool {
    file.module.as_ref().is_some_and(|module| is_name_of(template, module))
}

pub fn is_name_of(template: &Template, module: &str) -> bool {
    [template.stem(), &template.module].map(str::to_lowercase).contains(&module.to_lowercase())
}

pub fn is_headed(template: &Template, file: &File) -> bool {
    let Ok(source) = file.read() else { return false };
    code_of(source.text()).take(2).eq(["module", &template.module])
}

/// The tokens that are no comments.
fn code_of(text: &str) -> impl Iterator<Item = &str> {
    let tokens = lexer::tokens(text).filter(|token| token.kind != Kind::Comment);
    tokens.map(|token| &text[token.span.range()])
}

fn has_text(file: &File, text: &str) -> bool {
    file.read().is_ok_and(|source| source.written().trim() == text.trim())
}
