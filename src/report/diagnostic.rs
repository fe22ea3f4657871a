//! One message about one place in a file.

use serde::Serialize;

use crate::syntax::ast::{Span, SyntaxError};

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The file is not accepted.
    Error,
    /// The file is accepted, unless the check is strict.
    Warning,
    /// Something worth knowing.
    Note,
}

/// Something to say about a place in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How serious it is.
    pub severity: Severity,
    /// Its kind, such as `refuted` or `idle-hint`.
    pub code: &'static str,
    /// One line that stands on its own.
    pub message: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// The explanation: a counterexample, a hint that works, how far a search went.
    pub notes: Vec<String>,
    pub(crate) span: Span,
    /// What to write under `span`.
    pub(crate) label: String,
    /// Other places of the same file, and what to write under each.
    pub(crate) others: Vec<(Span, String)>,
    /// The text to show around it, such as both lines of a step.
    pub(crate) context: Option<Span>,
    pub(crate) fixes: Vec<Fix>,
}

/// An edit that mends what a diagnostic is about.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub replacement: String,
}

impl Severity {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

impl Diagnostic {
    /// Its line and column are set when it joins a report.
    pub(crate) fn new(severity: Severity, code: &'static str, message: impl Into<String>, span: Span) -> Self {
        let (message, label) = (message.into(), String::new());
        Self {
            severity,
            code,
            message,
            line: 1,
            column: 1,
            notes: vec![],
            span,
            label,
            others: vec![],
            context: None,
            fixes: vec![],
        }
    }

    /// The message, and all that is said around it, a remark at a time.
    pub(crate) fn remarks(&self) -> impl Iterator<Item = &str> {
        let labels = std::iter::once(&self.label).chain(self.others.iter().map(|(_, label)| label));
        std::iter::once(&self.message)
            .chain(labels)
            .chain(&self.notes)
            .map(String::as_str)
            .filter(|text| !text.is_empty())
    }

    pub(crate) fn error(code: &'static str, message: impl Into<String>, span: Span) -> Self {
        Self::new(Severity::Error, code, message, span)
    }

    pub(crate) fn warning(code: &'static str, message: impl Into<String>, span: Span) -> Self {
        Self::new(Severity::Warning, code, message, span)
    }

    pub(crate) fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub(crate) fn also(mut self, span: Span, label: impl Into<String>) -> Self {
        self.others.push((span, label.into()));
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

impl From<SyntaxError> for Diagnostic {
    fn from(error: SyntaxError) -> Self {
        Self { notes: error.notes, ..Self::error(error.code, error.message, error.span) }
    }
}
