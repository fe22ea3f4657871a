//! The life of the server, bad messages, and positions.

use serde_json::{Value, json};

use crate::client::Client;
use crate::session::{Session, each, excerpt};

#[test]
fn the_server_keeps_to_the_order_of_a_session() {
    let home = tempfile::tempdir().unwrap();
    let mut client = Client::start(home.path());
    assert_eq!(client.request("textDocument/hover", &json!({}))["error"]["code"], -32002);
    let greeting = client.request("initialize", &json!({ "capabilities": {} }));
    assert_eq!(greeting["result"]["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(client.request("no/such", &json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("shutdown", &Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.request("textDocument/hover", &json!({}))["error"]["code"], -32600);
    client.notify("exit", &Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(0));

    let mut abandoned = Client::start(home.path());
    drop(abandoned.process.stdin.take());
    assert_eq!(abandoned.process.wait().unwrap().code(), Some(1));
}

#[test]
fn malformed_messages_are_refused_and_survived() {
    let mut session = Session::with("R ⊆ { ? } R*");
    let uri = session.uri("a.calc");
    let client = &mut session.client;
    for (body, code) in [("{ nonsense", -32700), ("", -32700), ("[1]", -32600), (r#"{"id":"x","method":7}"#, -32600)] {
        client.send(body);
        assert_eq!(client.wait_for(|message| message["error"].is_object())["error"]["code"], code, "{body}");
    }
    for frame in [
        &b"Content-Length: 2\r\n\r\n\xFF\xFE"[..],
        b"Content-Length: x\r\n\r\n{}",
        b"Content-Length: 99999999999999\r\n\r\n",
    ] {
        client.write(frame);
        assert_eq!(client.wait_for(|message| message["error"].is_object())["error"]["code"], -32700);
    }
    client.write(b"noise\n\r\nContent-Type: text\r\n\r\n{}");
    client.notify("textDocument/didChange", &json!({ "textDocument": 3 }));
    client.wait_for(|message| message["method"] == "window/logMessage");
    client.change("file:///never-opened.calc", &[json!({ "text": "" })]);
    assert_eq!(
        client.request("textDocument/hover", &json!({ "textDocument": { "uri": uri } }))["error"]["code"],
        -32602
    );
    let far = json!({ "line": 4_000_000_000_u32, "character": 4_000_000_000_u32 });
    let version = client.change(&uri, &[json!({ "range": { "start": far, "end": far }, "text": " ∩ S" })]);
    assert_eq!(each(&client.diagnostics(&uri, version), "code"), ["open"]);
}

#[test]
fn columns_are_counted_in_the_encoding_that_was_agreed() {
    for (offered, agreed, column) in [
        (json!(["utf-8", "utf-16"]), "utf-8", 12),
        (json!(["ebcdic", "utf-32"]), "utf-32", 4),
        (json!([]), "utf-16", 6),
    ] {
        let home = tempfile::tempdir().unwrap();
        let mut client = Client::start(home.path());
        let greeting =
            client.request("initialize", &json!({ "capabilities": { "general": { "positionEncodings": offered } } }));
        assert_eq!(greeting["result"]["capabilities"]["positionEncoding"], agreed);
        let version = client.open("untitled:1", "-- 𝒜\r\n\r𝒜∘𝒜 = { monotonicity } 𝒜∘⊤\r\n");
        let range = client.diagnostics("untitled:1", version)[0]["range"].clone();
        assert_eq!(
            range,
            json!({ "start": { "line": 2, "character": column }, "end": { "line": 2, "character": column + 1 } })
        );
        let version = client.change("untitled:1", &[json!({ "range": range, "text": "⊆" })]);
        assert_eq!(client.diagnostics("untitled:1", version).len(), 0);
    }
}

#[test]
fn a_fix_lands_in_its_place_after_wide_letters_and_crlf() {
    let text = "theorem t: 𝒜 ⊆ 𝒜*\r\nproof\r\n  𝒜 ⊆ { ? } 𝒜*\r\nqed\r\n";
    let mut session = Session::new();
    assert_eq!(excerpt(text, &session.set("a.calc", text)[0]["range"]), "⊆");
    assert_eq!(session.fix("‸?", "Use the hint").len(), 0);
    assert!(session.text().contains("\r\n  𝒜 ⊆ { ") && session.text().ends_with(" } 𝒜*\r\nqed\r\n"));
}

#[test]
fn every_request_is_answered_at_every_stage_of_typing() {
    let text = "import \"b\" definition f(X) = ⟨μY :: X\\Y⟩ -- c\r\nexercise e \"p\": f(𝒜) ⊆ ⊤ worth 2 proof f(𝒜) ⊆ { (3), • 𝒜 = I } ⊤ qed";
    let mut session = Session::new();
    for (end, _) in text.char_indices() {
        let diagnostics = session.set("a.calc", &text[..end]);
        assert!(diagnostics.iter().all(|diagnostic| diagnostic["code"].is_string()), "{diagnostics:?}");
        for method in ["hover", "completion", "definition", "references", "codeAction", "documentHighlight"] {
            session.ask(method, &format!("{}‸", &text[..end]));
        }
        for method in ["documentSymbol", "foldingRange", "semanticTokens/full", "formatting", "codeLens", "inlayHint"] {
            session.ask(method, "");
        }
    }
}

#[test]
fn a_uri_need_not_be_escaped() {
    let mut session = Session::new();
    let version = session.client.open(&session.uri("é[1].calc"), "R ⊆ { ? } R*");
    assert_eq!(each(&session.client.diagnostics(&session.uri("%C3%A9%5B1%5D.calc"), version), "code"), ["open"]);
}
