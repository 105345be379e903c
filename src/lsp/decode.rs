//! From JSON: the parts of a message's parameters.

use std::path::PathBuf;

use serde_json::Value;

use super::text::{Change, Position, Range};
use super::uri;

/// The items of an array. Anything else has none.
pub fn items(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

pub fn position(position: &Value) -> Option<Position> {
    // Whatever is past the end means the end, so a number that is too large can be lowered.
    let number = |field: &str| Some(position[field].as_u64()?.min(i32::MAX as u64) as u32);
    Some(Position { line: number("line")?, character: number("character")? })
}

pub fn range(range: &Value) -> Option<Range> {
    Some(Range { start: position(&range["start"])?, end: position(&range["end"])? })
}

/// One of the changes in `didChange`.
pub fn change(change: &Value) -> Option<Change<'_>> {
    let range = match &change["range"] {
        Value::Null => None,
        given => Some(range(given)?),
    };
    Some(Change { range, text: change["text"].as_str()? })
}

/// The paths of a list of workspace folders.
pub fn folders(list: &Value) -> Vec<PathBuf> {
    items(list).iter().filter_map(|folder| folder["uri"].as_str()).map(uri::to_path).collect()
}
