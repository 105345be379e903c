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

/// The module that seems to declare `name`. It is only for a hint, so it reads the text
/// rather than check the whole library.
pub fn module_declaring(name: &str) -> Option<&'static str> {
    let declares = |text: &str| {
        let mut in_data = false;
        text.lines().any(|line| {
            let indented = line.starts_with(' ');
            if !indented {
                in_data = line.starts_with("data ");
            }
            let first = line.strip_prefix("data ").unwrap_or(line).split_whitespace().next();
            (in_data || !indented) && first == Some(name)
        })
    };
    modules().find(|(_, text)| declares(text)).map(|(module, _)| module)
}
