//! JSON-RPC: reading a message, and writing the three kinds.

use serde_json::{Value, json};

use super::host::Host;

pub const PARSE_ERROR: i32 = -32700;
pub const INVALID_REQUEST: i32 = -32600;
pub const METHOD_NOT_FOUND: i32 = -32601;
pub const INVALID_PARAMS: i32 = -32602;
pub const NOT_INITIALIZED: i32 = -32002;
pub const CANCELLED: i32 = -32800;
pub const CONTENT_MODIFIED: i32 = -32801;
pub const REQUEST_FAILED: i32 = -32803;

const ESCAPE_LENGTH: usize = r"\uXXXX".len();

#[derive(Debug)]
pub struct Error(pub i32, pub String);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(code: i32, message: impl Into<String>) -> Error {
        Error(code, message.into())
    }

    pub fn missing(parameter: &str) -> Error {
        Error(INVALID_PARAMS, format!("the parameter `{parameter}` is missing or malformed"))
    }

    pub fn refusal(reason: impl Into<String>) -> Error {
        Error::new(REQUEST_FAILED, reason)
    }
}

pub enum Message {
    Request(RpcRequest),
    Response { id: Value, result: Value },
}

/// A request, or with no `id` a notification.
pub struct RpcRequest {
    pub id: Option<Value>,
    pub method: String,
    pub params: Value,
}

impl RpcRequest {
    /// The document that it is about.
    pub fn uri(&self) -> Option<&str> {
        if self.method == "workspace/executeCommand" {
            return self.params["arguments"][0]["textDocument"]["uri"].as_str();
        }
        self.params["textDocument"]["uri"].as_str()
    }
}

pub fn read(text: &str) -> Result<Message> {
    let value = serde_json::from_str(text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(text)))
        .map_err(|error| Error(PARSE_ERROR, format!("this is not JSON: {error}")))?;
    let invalid = || Error(INVALID_REQUEST, "this is no request, notification or response".into());
    let Value::Object(mut fields) = value else { return Err(invalid()) };
    let id = fields.remove("id").filter(|id| !id.is_null());
    match fields.remove("method") {
        Some(Value::String(method)) => {
            let params = fields.remove("params").unwrap_or_default();
            Ok(Message::Request(RpcRequest { id, method, params }))
        }
        None if fields.contains_key("result") || fields.contains_key("error") => {
            let result = fields.remove("result").unwrap_or_default();
            Ok(Message::Response { id: id.unwrap_or_default(), result })
        }
        _ => Err(invalid()),
    }
}

/// An editor's buffer may hold half of a UTF-16 pair, which JSON can escape but no Rust string can
/// hold. It becomes U+FFFD, which is one unit long too, so no position moves.
fn without_lone_surrogates(json: &str) -> String {
    let mut mended = String::new();
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        mended += &rest[..backslash];
        rest = &rest[backslash..];
        let next_unit = rest.get(ESCAPE_LENGTH..).and_then(escaped_unit);
        let (written, length) = match (escaped_unit(rest), next_unit) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => {
                (&rest[..2 * ESCAPE_LENGTH], 2 * ESCAPE_LENGTH)
            }
            (Some(0xD800..=0xDFFF), _) => ("\u{fffd}", ESCAPE_LENGTH),
            // The second backslash of a pair starts no escape.
            _ if rest.starts_with(r"\\") => (r"\\", 2),
            _ => (r"\", 1),
        };
        mended += written;
        rest = &rest[length..];
    }
    mended + rest
}

/// The UTF-16 unit of the `\uXXXX` that `json` starts with.
fn escaped_unit(json: &str) -> Option<u16> {
    let digits = json.get(..ESCAPE_LENGTH)?.strip_prefix(r"\u")?;
    u16::from_str_radix(digits, 16).ok()
}

pub fn respond(host: &dyn Host, id: &Value, result: Result<Value>) {
    let mut message = json!({ "jsonrpc": "2.0", "id": id });
    match result {
        Ok(result) => message["result"] = result,
        Err(Error(code, text)) => message["error"] = json!({ "code": code, "message": text }),
    }
    host.send(&message.to_string());
}

/// Sends a request, or with no `id` a notification.
pub fn call(host: &dyn Host, id: Option<String>, method: &str, params: Value) {
    let mut message = json!({ "jsonrpc": "2.0", "method": method });
    if let Some(id) = id {
        message["id"] = id.into();
    }
    if !params.is_null() {
        message["params"] = params;
    }
    host.send(&message.to_string());
}
