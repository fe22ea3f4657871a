//! Messages in and out. The reader of `lsp_server` stops at the first malformed message and
//! allocates whatever length a header claims, so frames are cut here.

use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, mpsc};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use crate::check::Observer;
use crate::syntax::limits::MAX_FILE_BYTES;

/// Room for the largest file, escaped.
const MAX_MESSAGE_BYTES: u64 = 4 * MAX_FILE_BYTES as u64;
const MAX_HEADER_BYTES: u64 = 1 << 16;
const LENGTH_HEADER: &str = "content-length:";

/// A message, or the error response to something that is none.
pub type Incoming = Result<Message, Value>;

pub struct Inbox {
    messages: mpsc::Receiver<Incoming>,
    pub unread: Unread,
}

/// How many messages are waiting. Any of them may make a check stale, so any cancels it.
#[derive(Clone, Default)]
pub struct Unread(Arc<AtomicUsize>);

impl Observer for Unread {
    fn is_cancelled(&self) -> bool {
        self.0.load(SeqCst) > 0
    }
}

impl Inbox {
    pub fn of_standard_input() -> Self {
        let ((sender, messages), unread) = (mpsc::channel(), Unread::default());
        let count = unread.0.clone();
        std::thread::spawn(move || {
            let mut input = io::stdin().lock();
            while let Ok(Some(incoming)) = read(&mut input) {
                count.fetch_add(1, SeqCst);
                if sender.send(incoming).is_err() {
                    return;
                }
            }
        });
        Self { messages, unread }
    }

    /// Waits for a message; `None` once the input has ended.
    pub fn take(&self) -> Option<Incoming> {
        self.messages.recv().ok().inspect(|_| _ = self.unread.0.fetch_sub(1, SeqCst))
    }
}

fn refusal(id: &Value, code: ErrorCode, message: &str) -> Value {
    json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } })
}

/// Skips whatever comes before the next length header, which is how it recovers from a bad frame.
fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let (mut length, mut line) = (None, Vec::new());
    let length = loop {
        line.clear();
        if input.by_ref().take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse::<u64>().ok().filter(|&length| length <= MAX_MESSAGE_BYTES);
            if length.is_none() {
                let message = format!("Content-Length must be a number up to {MAX_MESSAGE_BYTES}");
                return Ok(Some(Err(refusal(&Value::Null, ErrorCode::ParseError, &message))));
            }
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            break length;
        }
    };
    let mut body = Vec::new();
    input.by_ref().take(length).read_to_end(&mut body)?;
    Ok(Some(decode(&body)))
}

fn decode(body: &[u8]) -> Incoming {
    let mut value: Value = serde_json::from_slice(body)
        .map_err(|error| refusal(&Value::Null, ErrorCode::ParseError, &format!("the message is not JSON: {error}")))?;
    if let Some(Value::String(uri)) = value.pointer_mut("/params/textDocument/uri") {
        *uri = super::paths::well_formed(uri);
    }
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        // A request whose number is out of range would pass for a notification, and get no answer.
        Ok(message) if id.is_null() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => Err(refusal(&id, ErrorCode::InvalidRequest, "the message is no request, response or notification")),
    }
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::BufWriter::new(io::stdout().lock()))
}

/// Sends a response that may have no identifier, which a [`Message`] cannot express.
pub fn send_refusal(response: &Value) -> io::Result<()> {
    let (body, mut output) = (response.to_string(), io::stdout().lock());
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
