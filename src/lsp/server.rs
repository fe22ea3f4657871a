//! The life of the server: which message goes where, and when to check.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{self as lsp, Uri};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::capabilities::Client;
use super::positions::Positions;
use super::transport::{self, Inbox, send};
use super::workspace::{self, Workspace};
use super::{actions, completion, diagnostics, highlight, hover, navigation, outline, paths};
use crate::check::{Observer, Options};
use crate::latex;

/// What a request about a document is answered from.
pub struct View<'v> {
    pub workspace: &'v Workspace,
    pub uri: &'v Uri,
    pub analysis: &'v Analysis,
    pub positions: Positions<'v>,
    pub options: Options<'v>,
}

/// An error is a message for the user.
pub type Answer<T> = Result<T, String>;
type Reply = Result<Value, (ErrorCode, String)>;
type Handler = fn(&View, Value) -> Reply;

/// When a request is answered.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    AtOnce,
    /// It needs the verdicts, or matters less than they do.
    AfterCheck,
}

fn route(method: &str) -> Option<(Turn, Handler)> {
    use Turn::{AfterCheck, AtOnce};
    let route: (Turn, Handler) = match method.strip_prefix("textDocument/")? {
        "completion" => (AtOnce, |view, given| call(|view, at| Ok(completion::complete(view, at)), view, given)),
        "definition" => (AtOnce, |view, given| call(navigation::definition, view, given)),
        "references" => (AtOnce, |view, given| call(navigation::references, view, given)),
        "prepareRename" => (AtOnce, |view, given| call(navigation::prepare_rename, view, given)),
        "rename" => (AtOnce, |view, given| call(navigation::rename, view, given)),
        "formatting" => (AtOnce, |view, _| reply(actions::formatting(view))),
        "documentHighlight" => {
            (AfterCheck, |view, given| call(|view, at| Ok(navigation::highlights(view, at)), view, given))
        }
        "hover" => (AfterCheck, |view, given| call(|view, at| Ok(hover::hover(view, at)), view, given)),
        "codeAction" => (AfterCheck, |view, given| call(|view, at| Ok(actions::quick_fixes(view, at)), view, given)),
        "inlayHint" => (AfterCheck, |view, given| call(|view, at| Ok(outline::inlay_marks(view, at)), view, given)),
        "codeLens" => (AfterCheck, |view, _| reply(outline::lens_marks(view))),
        "documentSymbol" => (AfterCheck, |view, _| reply(outline::symbols(view))),
        "foldingRange" => (AfterCheck, |view, _| reply(outline::folds(view))),
        "semanticTokens/full" => (AfterCheck, |view, _| reply(highlight::tokens(view))),
        _ => return None,
    };
    Some(route)
}

fn reply(result: impl Serialize) -> Reply {
    serde_json::to_value(result).map_err(|error| (ErrorCode::InternalError, error.to_string()))
}

fn call<P: DeserializeOwned, R: Serialize>(handler: fn(&View, &P) -> Answer<R>, view: &View, given: Value) -> Reply {
    let parameters = serde_json::from_value(given).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    reply(handler(view, &parameters).map_err(|message| (ErrorCode::RequestFailed, message))?)
}

fn respond(id: RequestId, reply: Reply) -> io::Result<()> {
    send(match reply {
        Ok(result) => Response { id, response_result: Ok(result) },
        Err((code, message)) => Response::new_err(id, code as i32, message),
    })
}

fn document_of(request: &Request) -> Option<&str> {
    request.params["textDocument"]["uri"].as_str()
}

#[derive(Default)]
struct Server {
    /// Known from `initialize` on.
    client: Option<Client>,
    workspace: Workspace,
    waiting: Vec<Request>,
    /// The document that was last edited, which is the first to be checked.
    latest: String,
    is_shut_down: bool,
    requests_sent: i32,
}

/// Serves standard input and output, and says whether the client asked to shut down before it left.
pub fn serve() -> io::Result<bool> {
    let (inbox, mut server) = (Inbox::of_standard_input(), Server::default());
    loop {
        server.work(Some(&inbox.unread))?;
        match inbox.take() {
            Some(Ok(Message::Notification(notification))) if notification.method == "exit" => break,
            Some(Ok(Message::Notification(notification))) => server.notified(notification)?,
            Some(Ok(Message::Request(request))) => server.requested(request)?,
            Some(Ok(Message::Response(_))) => {}
            Some(Err(refusal)) => transport::send_refusal(&refusal)?,
            None => break,
        }
    }
    Ok(server.is_shut_down)
}

impl Server {
    /// Checks documents and answers waiting requests, until none is left or `observer` cancels.
    fn work(&mut self, observer: Option<&dyn Observer>) -> io::Result<()> {
        while !observer.is_some_and(Observer::is_cancelled) {
            let documents = &self.workspace.documents;
            let mut due = documents.get_key_value(&self.latest).into_iter().chain(documents);
            let is_ready = |request: &Request| {
                document_of(request).and_then(|uri| documents.get(uri)).is_none_or(|d| d.is_published)
            };
            if let Some(k) = self.waiting.iter().position(is_ready) {
                let request = self.waiting.remove(k);
                self.answer(request)?;
            } else if let Some((uri, _)) = due.find(|(_, document)| !document.is_published) {
                self.check(&uri.clone(), observer)?;
            } else {
                break;
            }
        }
        Ok(())
    }

    fn check(&mut self, uri: &str, observer: Option<&dyn Observer>) -> io::Result<()> {
        let crashed = catch_unwind(AssertUnwindSafe(|| self.workspace.analyse(uri, true, observer))).is_err();
        let Some(document) = self.workspace.documents.get_mut(uri) else { return Ok(()) };
        let diagnostics = match &document.analysis {
            Some(analysis) => {
                let positions = Positions::new(analysis.text(), self.workspace.encoding);
                let all = analysis.checked.report.diagnostics.iter();
                all.map(|diagnostic| diagnostics::convert(diagnostic, &document.uri, &positions)).collect()
            }
            None if crashed => vec![diagnostics::crash()],
            None => return Ok(()),
        };
        document.is_published = true;
        publish(&document.uri, diagnostics, Some(document.version))?;
        document.tidy();
        // A client asks for the marks again after an edit, but cannot know about imports.
        for feature in ["inlayHint", "codeLens", "semanticTokens"] {
            if uri != self.latest && self.client_can(&format!("/workspace/{feature}/refreshSupport")) {
                self.ask(&format!("workspace/{feature}/refresh"), Value::Null)?;
            }
        }
        Ok(())
    }

    fn client_can(&self, capability: &str) -> bool {
        self.client.as_ref().is_some_and(|client| client.can(capability))
    }

    fn ask(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        send(Request { id: self.requests_sent.into(), method: method.to_owned(), params })
    }

    fn requested(&mut self, request: Request) -> io::Result<()> {
        let refusal = |code, message: &str| Err((code, message.to_owned()));
        let reply = match (request.method.as_str(), &self.client) {
            _ if self.is_shut_down => refusal(ErrorCode::InvalidRequest, "the server has shut down"),
            ("initialize", None) => Ok(self.initialize(Client::new(request.params))),
            ("initialize", Some(_)) => refusal(ErrorCode::InvalidRequest, "the server is already initialized"),
            (_, None) => refusal(ErrorCode::ServerNotInitialized, "the first request must be `initialize`"),
            ("shutdown", _) => {
                self.work(None)?;
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            (method, _) if route(method).is_some_and(|(turn, _)| turn == Turn::AfterCheck) => {
                self.waiting.push(request);
                return Ok(());
            }
            _ => return self.answer(request),
        };
        respond(request.id, reply)
    }

    fn initialize(&mut self, client: Client) -> Value {
        (self.workspace.encoding, self.workspace.strict) = (client.encoding(), client.is_strict());
        self.workspace.folders = client.folders().iter().map(|uri| paths::path_of(uri).into()).collect();
        self.workspace.folders.dedup();
        self.client.insert(client).greeting()
    }

    fn answer(&mut self, request: Request) -> io::Result<()> {
        let id = request.id.clone();
        let reply = catch_unwind(AssertUnwindSafe(|| self.reply_to(request)));
        respond(id, reply.unwrap_or_else(|_| Err((ErrorCode::InternalError, "this is a bug in relcalc".into()))))
    }

    fn reply_to(&mut self, request: Request) -> Reply {
        let unknown = || (ErrorCode::MethodNotFound, format!("there is no method `{}`", request.method));
        let (_, handler) = route(&request.method).ok_or_else(unknown)?;
        let uri = document_of(&request).ok_or((ErrorCode::InvalidParams, "the request names no document".into()))?;
        self.workspace.analyse(uri, false, None);
        let workspace = &self.workspace;
        let open = workspace.documents.get(uri).and_then(|document| Some((document, document.analysis.as_ref()?)));
        let open = open.filter(|(document, _)| !latex::is_document(&document.source.path));
        let Some((document, analysis)) = open else { return Ok(Value::Null) };
        let (positions, options) = (Positions::new(analysis.text(), workspace.encoding), workspace.options(document));
        handler(&View { workspace, uri: &document.uri, analysis, positions, options }, request.params)
    }

    /// A notification has no response, so one that is malformed can only be logged.
    fn notified(&mut self, notification: Notification) -> io::Result<()> {
        if self.client.is_none() || self.is_shut_down {
            return Ok(());
        }
        let Notification { method, params } = notification;
        self.apply(&method, params).unwrap_or_else(|error| {
            let message = format!("ignored a malformed `{method}`: {error}");
            send(Notification::new("window/logMessage".into(), json!({ "type": 1, "message": message })))
        })
    }

    fn apply(&mut self, method: &str, params: Value) -> serde_json::Result<io::Result<()>> {
        match method {
            "initialized" if self.client_can("/workspace/didChangeWatchedFiles/dynamicRegistration") => {
                let options = json!({ "watchers": [{ "globPattern": "**/*.calc" }] });
                let watch =
                    json!({ "id": "imports", "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
                return Ok(self.ask("client/registerCapability", json!({ "registrations": [watch] })));
            }
            "textDocument/didOpen" => {
                let lsp::DidOpenTextDocumentParams { text_document } = serde_json::from_value(params)?;
                text_document.uri.as_str().clone_into(&mut self.latest);
                self.workspace.open(text_document);
            }
            "textDocument/didChange" => {
                let lsp::DidChangeTextDocumentParams { text_document, content_changes } =
                    serde_json::from_value(params)?;
                let uri = text_document.uri;
                uri.as_str().clone_into(&mut self.latest);
                self.workspace.change(&uri, text_document.version, content_changes);
                let is_stale = |request: &Request| document_of(request) == Some(uri.as_str());
                return Ok(self.drop_waiting(is_stale, ErrorCode::ContentModified, "the document has changed"));
            }
            "textDocument/didSave" => {
                let lsp::DidSaveTextDocumentParams { text_document, .. } = serde_json::from_value(params)?;
                self.workspace.read_imports_again(&text_document.uri);
            }
            "textDocument/didClose" => {
                let lsp::DidCloseTextDocumentParams { text_document } = serde_json::from_value(params)?;
                self.workspace.close(&text_document.uri);
                return Ok(publish(&text_document.uri, Vec::new(), None));
            }
            "workspace/didChangeWatchedFiles" => {
                let lsp::DidChangeWatchedFilesParams { changes } = serde_json::from_value(params)?;
                self.latest.clear();
                for change in changes {
                    self.workspace.file_changed(&workspace::identity(&paths::path_of(&change.uri)));
                }
            }
            "$/cancelRequest" => {
                let id: RequestId = serde_json::from_value(params["id"].clone())?;
                return Ok(self.drop_waiting(|request| request.id == id, ErrorCode::RequestCanceled, "cancelled"));
            }
            _ => {}
        }
        Ok(Ok(()))
    }

    fn drop_waiting(&mut self, is_dropped: impl Fn(&Request) -> bool, code: ErrorCode, why: &str) -> io::Result<()> {
        let mut dropped = self.waiting.extract_if(.., |request| is_dropped(request));
        dropped.try_for_each(|request| respond(request.id, Err((code, why.to_owned()))))
    }
}

fn publish(uri: &Uri, diagnostics: Vec<lsp::Diagnostic>, version: Option<i32>) -> io::Result<()> {
    let parameters = lsp::PublishDiagnosticsParams { uri: uri.clone(), diagnostics, version };
    send(Notification::new("textDocument/publishDiagnostics".into(), parameters))
}
