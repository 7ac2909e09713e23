//! Reads and writes the protocol's frames.
//!
//! The reader of `lsp-server` ends the session at a frame that it can't decode, and makes room for whatever
//! length a header claims. This one answers such a frame, and goes on with the next.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const LENGTH: &str = "content-length:";
const MOST_BYTES: u64 = 1 << 30;

/// A frame that is no message, with the id to answer it by.
pub(crate) struct Malformed {
    id: Value,
    code: ErrorCode,
    why: String,
}

/// The next frame, or nothing at the end of the input.
pub(crate) fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let unreadable = |why: String| Malformed { id: Value::Null, code: ErrorCode::ParseError, why };
    let (mut line, mut length) = (Vec::new(), None);
    while !line.trim_ascii().is_empty() || length.is_none() {
        line.clear();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        // After a frame that was longer than it claimed, the rest of it stands before the next header.
        if let Some((_, value)) = String::from_utf8_lossy(&line).to_lowercase().rsplit_once(LENGTH)
        {
            length = Some(value.trim().parse().ok().filter(|&length| length <= MOST_BYTES));
        }
    }
    let Some(length) = length.flatten() else {
        return Some(Err(unreadable(format!("`Content-Length` is no number up to {MOST_BYTES}"))));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(
        serde_json::from_slice(&body)
            .map_err(|error| unreadable(error.to_string()))
            .and_then(message),
    )
}

fn message(value: Value) -> Result<Message, Malformed> {
    let (id, has_method) = (value.get("id").cloned(), value.get("method").is_some());
    let message = match (&id, has_method) {
        (Some(_), true) => serde_json::from_value(value).map(Message::Request),
        (Some(_), false) => serde_json::from_value(value).map(Message::Response),
        (None, _) => serde_json::from_value(value).map(Message::Notification),
    };
    let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
    message.map_err(|error| Malformed {
        id,
        code: ErrorCode::InvalidRequest,
        why: error.to_string(),
    })
}

impl Malformed {
    /// `lsp-server` has no response whose id is `null`.
    pub fn answer(self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.why });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}
