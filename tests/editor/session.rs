//! An editor with a folder of its own, which counts columns in UTF-16.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::client::Client;

pub struct Session {
    pub client: Client,
    pub folder: tempfile::TempDir,
    /// The text and the version of each open file.
    pub buffers: HashMap<String, (String, i32)>,
}

pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

pub fn offset(text: &str, at: &Value) -> usize {
    (0..=text.len()).find(|&k| text.is_char_boundary(k) && position(text, k) == *at).expect("no such position")
}

pub fn excerpt<'t>(text: &'t str, range: &Value) -> &'t str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub fn edited(text: &str, edits: &Value) -> String {
    let (mut edits, mut result) = (edits.as_array().unwrap().clone(), text.to_owned());
    edits.sort_by_key(|edit| std::cmp::Reverse(offset(text, &edit["range"]["start"])));
    for edit in edits {
        let range = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        result.replace_range(range, edit["newText"].as_str().unwrap());
    }
    result
}

/// One field of each item of a list.
pub fn each<'v>(items: &'v [Value], field: &str) -> Vec<&'v str> {
    items.iter().map(|item| item[field].as_str().unwrap()).collect()
}

impl Session {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut session = Self { client: Client::start(folder.path()), folder, buffers: HashMap::new() };
        session.client.request("initialize", &json!({ "capabilities": {}, "rootUri": session.uri("") }));
        session.client.notify("initialized", &json!({}));
        session
    }

    /// With `text` open as `a.calc`.
    pub fn with(text: &str) -> Self {
        let mut session = Self::new();
        session.set("a.calc", text);
        session
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}/{}", self.folder.path().display(), name.replace(' ', "%20"))
    }

    pub fn save(&self, name: &str, text: &str) {
        std::fs::write(self.folder.path().join(name), text).unwrap();
    }

    pub fn text(&self) -> String {
        self.buffers["a.calc"].0.clone()
    }

    /// Opens the file or replaces its text, and gives its diagnostics.
    pub fn set(&mut self, name: &str, text: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let version = if self.buffers.contains_key(name) {
            self.client.change(&uri, &[json!({ "text": text })])
        } else {
            self.client.open(&uri, text)
        };
        self.buffers.insert(name.to_owned(), (text.to_owned(), version));
        self.diagnostics(name)
    }

    /// The next that are published for the file as it is.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.client.diagnostics(&self.uri(name), self.buffers[name].1)
    }

    /// The response to a request about `a.calc`, with the cursor where `‸` is in `place`.
    pub fn respond(&mut self, method: &str, place: &str, mut more: Value) -> Value {
        let text = self.text();
        let at = position(&text, text.find(&place.replace('‸', "")).expect(place) + place.find('‸').unwrap_or(0));
        more["textDocument"] = json!({ "uri": self.uri("a.calc") });
        more.as_object_mut().unwrap().entry("range").or_insert(json!({ "start": at, "end": at }));
        more["position"] = at;
        self.client.request(&format!("textDocument/{method}"), &more)
    }

    pub fn ask(&mut self, method: &str, place: &str) -> Value {
        let response =
            self.respond(method, place, json!({ "context": { "diagnostics": [], "includeDeclaration": true } }));
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    pub fn list(&mut self, method: &str, place: &str) -> Vec<Value> {
        self.ask(method, place).as_array().unwrap().clone()
    }

    /// Applies the quick fix whose title starts so, and gives the diagnostics that are left.
    pub fn fix(&mut self, place: &str, title: &str) -> Vec<Value> {
        let actions = self.list("codeAction", place);
        let action = actions.iter().find(|action| action["title"].as_str().unwrap().starts_with(title));
        let edits = &action.unwrap_or_else(|| panic!("{actions:?}"))["edit"]["changes"][self.uri("a.calc")];
        self.set("a.calc", &edited(&self.text(), edits))
    }
}
