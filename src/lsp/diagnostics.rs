//! The checker's diagnostics, in the protocol's terms.

use lsp_types::{self as lsp, DiagnosticSeverity, Location, NumberOrString, Uri};

use super::positions::Positions;
use crate::report::{Diagnostic, Severity};
use crate::syntax::ast::Span;

/// The message has all the remarks, since many editors show nothing else.
pub fn convert(diagnostic: &Diagnostic, uri: &Uri, positions: &Positions) -> lsp::Diagnostic {
    let related = |(span, message): &(Span, String)| lsp::DiagnosticRelatedInformation {
        location: Location::new(uri.clone(), positions.range(*span)),
        message: message.clone(),
    };
    let related: Vec<_> = diagnostic.others.iter().filter(|(_, message)| !message.is_empty()).map(related).collect();
    lsp::Diagnostic {
        range: positions.range(diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.to_owned())),
        source: Some("relcalc".to_owned()),
        message: diagnostic.remarks().collect::<Vec<_>>().join("\n"),
        related_information: (!related.is_empty()).then_some(related),
        ..lsp::Diagnostic::default()
    }
}

/// Without it, a file on which the checker has failed would look correct.
pub fn crash() -> lsp::Diagnostic {
    lsp::Diagnostic::new_simple(
        lsp::Range::default(),
        "this file could not be checked; this is a bug in relcalc".into(),
    )
}
