//! Files as people save them: any usual encoding, line ending and Unicode form gives one text.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Decodes by the byte-order mark, else as UTF-8, else as Windows-1252, and composes accents
/// (NFC) so that columns count what a reader sees. `None` means that the bytes are not text.
pub fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let text = match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        (None, Ok(text)) => Cow::Borrowed(text),
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    if text.contains('\0') {
        None
    } else if text.is_ascii() || is_nfc(&text) {
        Some(text)
    } else {
        Some(Cow::Owned(text.nfc().collect()))
    }
}

pub fn needs_guess(bytes: &[u8]) -> bool {
    Encoding::for_bom(bytes).is_none() && std::str::from_utf8(bytes).is_err()
}

pub fn unify_line_endings(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}
