//! The library's interface: text in, report out.

use std::collections::HashMap;

use crate::check::{self, Files, Options};
use crate::report::Report;
use crate::syntax;
use crate::theory::Source;

/// Bytes that are not the text of a `.calc` file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct DecodeError {
    message: String,
}

/// Checks files, with options. It never reads a disk: imports come from [`Checker::file`].
///
/// ```
/// let checker = relcalc::Checker::new().strict(true).file("base.calc", "definition sym(R) = R ∩ R˘");
/// let text = "import \"base.calc\"  theorem small: sym(R) ⊆ R  by { definition of sym }";
/// assert!(checker.check("main.calc", text).is_accepted());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Checker {
    strict: bool,
    files: HashMap<String, String>,
}

impl Files for HashMap<String, String> {
    fn read(&self, path: &str) -> Result<String, String> {
        self.get(path).cloned().ok_or_else(|| "there is no such file".to_owned())
    }
}

impl Checker {
    /// A checker that is not strict and knows no file to import.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether every warning is an error.
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Makes a file available to `import`, which looks for it relative to the importing file.
    #[must_use]
    pub fn file(mut self, path: &str, text: &str) -> Self {
        self.files.insert(self.files.identity(path), text.to_owned());
        self
    }

    /// Checks `text`. Whatever is wrong with it is in the report, which calls it `path`.
    /// If that ends in `.tex`, the text is a LaTeX document.
    #[must_use]
    pub fn check(&self, path: &str, text: &str) -> Report {
        check::source(
            Source::new(path, text),
            &Options { strict: self.strict, files: &self.files, ..Options::default() },
        )
        .report
    }
}

/// Checks `text` with the default options.
#[must_use]
pub fn check(path: &str, text: &str) -> Report {
    Checker::new().check(path, text)
}

/// The text of a file that was saved as UTF-8, UTF-16 or Windows-1252.
///
/// # Errors
///
/// If the bytes are not text, or are more than a file may have.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    syntax::decode(bytes).map_err(|error| DecodeError { message: error.message })
}
