//! Checks a LaTeX document, by way of a `.calc` translation that remembers where it came from.
//!
//! `lexer` and `macros` give tokens with the document's macros expanded, and `document` finds the
//! displays among them. The `typesetter` turns a display into `atoms`, which `rows` and `layout` cut
//! into lines and hints and `formula` writes as `.calc`. `outline` gathers those, `translate` puts
//! them in order, and `verdicts` carries the result of the check back. Nothing here decides a verdict.

mod atoms;
mod calculation;
mod definitions;
mod document;
mod formula;
mod layout;
mod lexer;
mod macros;
mod mapping;
mod outline;
mod rows;
mod sources;
pub mod symbols;
#[cfg(test)]
mod tests;
mod text;
mod translate;
mod typesetter;
mod verdicts;
mod wording;

use std::path::Path;
use std::sync::Arc;

pub use mapping::Mapping;
use sources::{MAX_DOCUMENT_BYTES, Sources};

use crate::check::{self, Checked, Memo, Options};
use crate::report::Diagnostic;
use crate::syntax::ast::Span;
use crate::theory::Source;

/// Whether the file at `path` is LaTeX, going by its name.
pub fn is_document(path: &str) -> bool {
    Path::new(path)
        .extension()
        .is_some_and(|extension| ["tex", "ltx"].iter().any(|tex| extension.eq_ignore_ascii_case(tex)))
}

/// Checks a document. The report is on `source`; the module and the theory are its translation's.
pub fn check(source: &Arc<Source>, options: &Options) -> Checked {
    // A step is tried on the way to the translation, and need not be searched for again.
    let memo = Memo::default();
    let options = &Options { memo: options.memo.or(Some(&memo)), ..*options };
    let (mut sources, mut diagnostics) = (Sources::new(source, options.files), Vec::new());
    let is_too_large = source.text.len() > MAX_DOCUMENT_BYTES;
    if is_too_large {
        let message = format!("a document may have at most {} MiB", MAX_DOCUMENT_BYTES >> 20);
        diagnostics.push(Diagnostic::error("limit", message, Span::default()));
    }
    let tokens = lexer::tokens(if is_too_large { "" } else { &source.text }, 0);
    let document =
        document::scan(&macros::expand(tokens, options.macros, &mut sources, &mut diagnostics), &mut diagnostics);
    let translation = translate::translate(outline::read(&document, &sources, options, &mut diagnostics), options);
    let checked = check::file(Source::new(&source.path, translation.text.as_str()), options);
    if translation.calculations == 0
        && diagnostics.iter().all(|diagnostic| diagnostic.severity != crate::Severity::Error)
    {
        let error = Diagnostic::error(
            "no-calculation",
            "this document has no calculation that can be checked",
            Span::default(),
        );
        diagnostics.push(error.note("a calculation is a display of lines joined by connectives, each with a hint"));
    }
    let report = translation.report(checked.report, diagnostics, source, &sources, options.strict);
    Checked { report, ..checked }
}
