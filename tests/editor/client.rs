//! A client for the real `relcalc lsp`, shared by the tests and the benchmark.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::{Value, json};

/// Only so that a server that hangs fails instead.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    pub process: Child,
    incoming: mpsc::Receiver<Value>,
    /// What arrived while something else was awaited.
    pub backlog: Vec<Value>,
    counter: i32,
}

impl Client {
    /// The server keeps its cache under `home`.
    pub fn start(home: &Path) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_relcalc"));
        command.arg("lsp").env("HOME", home).env("XDG_CACHE_HOME", home.join(".cache"));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) = (BufReader::new(process.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 && output.read_line(&mut header).unwrap() > 0 {
                let mut body = vec![0; header.strip_prefix("Content-Length:").unwrap().trim().parse().unwrap()];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Self { process, incoming, backlog: Vec::new(), counter: 0 }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.process.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(k) = self.backlog.iter().position(&is_wanted) {
                return self.backlog.remove(k);
            }
            self.backlog.push(self.incoming.recv_timeout(PATIENCE).expect("the server has stopped answering"));
        }
    }

    pub fn notify(&mut self, method: &str, params: &Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: &Value) -> Value {
        self.counter += 1;
        let id = self.counter;
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string());
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    /// Gives the version, as [`Self::change`] does.
    pub fn open(&mut self, uri: &str, text: &str) -> i32 {
        self.counter += 1;
        let document = json!({ "uri": uri, "languageId": "relcalc", "version": self.counter, "text": text });
        self.notify("textDocument/didOpen", &json!({ "textDocument": document }));
        self.counter
    }

    pub fn change(&mut self, uri: &str, changes: &[Value]) -> i32 {
        self.counter += 1;
        let document = json!({ "uri": uri, "version": self.counter });
        self.notify("textDocument/didChange", &json!({ "textDocument": document, "contentChanges": changes }));
        self.counter
    }

    pub fn diagnostics(&mut self, uri: &str, version: i32) -> Vec<Value> {
        let message =
            self.wait_for(|message| message["params"]["uri"] == uri && message["params"]["version"] == version);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
