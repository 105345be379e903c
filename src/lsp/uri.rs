//! Between URIs and paths. Editors spell URIs loosely, so none is refused, and each is given back
//! as it came.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

/// Editors show old versions of a file under these schemes, and under others with a query that
/// names the version.
const SCHEMES_OF_VERSIONS: [&str; 6] =
    ["git", "gitfs", "gitlens", "vscode-local-history", "fugitive", "diffview"];

/// In lower case. A bare path is a file.
pub fn scheme(uri: &str) -> String {
    uri.split_once(':').map_or("file", |(scheme, _)| scheme).to_ascii_lowercase()
}

/// Whether this is a view of some version of a file, which cannot be edited.
pub fn is_read_only(uri: &str) -> bool {
    let scheme = scheme(uri);
    SCHEMES_OF_VERSIONS.contains(&scheme.as_str()) || (scheme != "file" && uri.contains('?'))
}

/// The absolute path of a local file. Any other URI gets a relative path that starts with its
/// scheme and host, so that it has neighbours, but is on no disk.
pub fn to_path(uri: &str) -> PathBuf {
    let (scheme, rest) = uri.split_once(':').unwrap_or(("file", uri));
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
        None => ("", rest),
    };
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy();
    let scheme = scheme.to_ascii_lowercase();
    let host = decoded(host).to_lowercase();
    PathBuf::from(match (&*scheme, &*host) {
        // On Windows the path of `file:///c:/x` is `c:/x`, and a host is a share.
        ("file", "" | "localhost") if cfg!(windows) => decoded(path).trim_start_matches('/').into(),
        ("file", "" | "localhost") => decoded(path).into(),
        ("file", _) if cfg!(windows) => format!("//{host}{}", decoded(path)),
        _ => {
            let path = decoded(path.split(['?', '#']).next().unwrap_or_default());
            let slashes = if rest.starts_with('/') { "//" } else { "" };
            format!("{scheme}:{slashes}{host}{path}")
        }
    })
}

/// The URI of a file on disk.
pub fn of_path(path: &Path) -> String {
    let path = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let encoded = |text| utf8_percent_encode(text, ESCAPED);
    match path.strip_prefix("//") {
        Some(share) if cfg!(windows) => format!("file://{}", encoded(share)),
        _ => format!("file:///{}", encoded(path.trim_start_matches('/'))),
    }
}
