//! Files as people save them: any usual encoding, line ending and Unicode form gives one text.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Whether the bytes had no byte-order mark and were not UTF-8.
    pub encoding_was_guessed: bool,
}

/// Decodes by the byte-order mark, else as UTF-8, else as Windows-1252, and composes accents
/// (NFC) so that columns count what a reader sees. `None` means that the bytes are not text.
pub fn decode(bytes: &[u8]) -> Option<Decoded<'_>> {
    let (text, encoding_was_guessed) = match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => {
            (encoding.decode_without_bom_handling(&bytes[mark..]).0, false)
        }
        (None, Ok(text)) => (Cow::Borrowed(text), false),
        (None, Err(_)) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
    };
    if text.contains('\0') {
        return None;
    }
    let text = if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect() };
    Some(Decoded { text, encoding_was_guessed })
}

pub fn unify_line_endings(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}
