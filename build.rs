//! Generates the parser, and the table of files that builds `pi/` into the binary.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()?;

    println!("cargo::rerun-if-changed=pi");
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("pi");
    let mut table = String::from("&[");
    for file in files_under(&root)? {
        let name = file.strip_prefix(&root)?.to_string_lossy().replace('\\', "/");
        // By lines, so that a copy of the source with CRLF builds the same binary.
        let text: String =
            fs::read_to_string(&file)?.lines().map(|line| line.to_owned() + "\n").collect();
        writeln!(table, "({name:?}, {text:?}),")?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("library.rs"), table + "]")?;
    Ok(())
}

fn files_under(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_under(&path)?);
        } else if path.extension().is_some_and(|e| e == "pi" || e == "tartlet") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
