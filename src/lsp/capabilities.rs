//! What the client can do, and what the server says that it can.

use lsp_types::Uri;
use serde_json::{Value, json};

use super::highlight;
use super::positions::Encoding;

pub struct Client {
    /// As it was sent. A capability that this server cannot make sense of is one that it ignores.
    parameters: Value,
}

impl Client {
    pub fn new(parameters: Value) -> Self {
        Self { parameters }
    }

    fn capability(&self, pointer: &str) -> Option<&Value> {
        self.parameters["capabilities"].pointer(pointer)
    }

    pub fn can(&self, pointer: &str) -> bool {
        self.capability(pointer).is_some_and(|value| value == true || value.is_object())
    }

    /// The first that the client offers and the server knows.
    pub fn encoding(&self) -> Encoding {
        let offered = self.capability("/general/positionEncodings").and_then(Value::as_array).into_iter().flatten();
        offered.filter_map(Value::as_str).find_map(Encoding::named).unwrap_or_default()
    }

    pub fn is_strict(&self) -> bool {
        self.parameters["initializationOptions"]["strict"] == true
    }

    pub fn folders(&self) -> Vec<Uri> {
        let folders = self.parameters["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        folders.chain([&self.parameters["rootUri"]]).filter_map(|uri| uri.as_str()?.parse().ok()).collect()
    }

    /// The answer to `initialize`.
    pub fn greeting(&self) -> Value {
        let mut capabilities = json!({
            "positionEncoding": self.encoding().name(),
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "hoverProvider": true,
            "completionProvider": { "triggerCharacters": ["\\"] },
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": { "prepareProvider": true },
            "documentSymbolProvider": true,
            "foldingRangeProvider": true,
            "documentFormattingProvider": true,
            "inlayHintProvider": true,
            "semanticTokensProvider": {
                "legend": { "tokenTypes": highlight::TYPES, "tokenModifiers": highlight::MODIFIERS },
                "full": true,
            },
        });
        // A proved theorem gets one mark, not two.
        if !self.can("/textDocument/inlayHint") {
            capabilities["codeLensProvider"] = json!({ "resolveProvider": false });
        }
        json!({ "capabilities": capabilities, "serverInfo": { "name": "relcalc", "version": env!("CARGO_PKG_VERSION") } })
    }
}
