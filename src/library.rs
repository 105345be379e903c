//! The folder `pi/`, built into the binary.

/// Every file, by its path below `pi/`.
pub const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The name and text of each module that can be imported. Examples and homework cannot.
pub fn modules() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES
        .iter()
        .filter(|(path, _)| !path.contains('/'))
        .filter_map(|&(path, text)| Some((path.strip_suffix(".pi")?, text)))
}

pub fn module(name: &str) -> Option<&'static str> {
    modules().find(|&(module, _)| module == name).map(|(_, text)| text)
}
