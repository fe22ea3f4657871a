//! Lays a file out in the calculational style, and converts between the two notations.
//!
//! The formatter works on tokens, so it keeps every parenthesis and comment: `spelling` says how
//! each token is written, `layout` what goes between them, and `hints` treats the prose in braces.
//! The result is read again, and is given only if it has the tokens and declarations of the input.

mod hints;
mod layout;
mod spelling;
#[cfg(test)]
mod tests;

use crate::syntax::ast::{Document, Span, SyntaxError};
use crate::syntax::{self, Kind, Lexeme, Notation};

/// `text` laid out, in `notation` if one is given and otherwise spelt as it is. A text with syntax
/// errors is not formatted.
pub fn format(text: &str, notation: Option<Notation>) -> Result<String, Vec<SyntaxError>> {
    let before = Parsed::new(text)?;
    let formatted = layout::write(&before, notation);
    if Parsed::new(&formatted).is_ok_and(|after| after.outline() == before.outline()) {
        return Ok(formatted);
    }
    let message = "this file would not read the same after formatting".to_owned();
    let notes = vec!["unless it is close to a limit on size, this is a bug in relcalc".to_owned()];
    Err(vec![SyntaxError { code: "internal", message, span: Span::default(), notes }])
}

/// A text without syntax errors.
struct Parsed<'t> {
    text: &'t str,
    document: Document,
    tokens: Vec<Lexeme>,
}

impl<'t> Parsed<'t> {
    fn new(text: &'t str) -> Result<Self, Vec<SyntaxError>> {
        let document = syntax::parse(text);
        if !document.errors.is_empty() {
            return Err(document.errors);
        }
        let parts = syntax::declaration_spans(text).into_iter();
        let tokens: Vec<_> = parts.flat_map(|part| syntax::part_lexemes(text, part)).collect();
        let hints = tokens.iter().filter(|token| token.kind == Kind::Hint);
        let errors: Vec<_> = hints.flat_map(|hint| hints::errors(text, hint.span)).collect();
        if errors.is_empty() { Ok(Self { text, document, tokens }) } else { Err(errors) }
    }

    fn starts_declaration(&self, token: &Lexeme) -> bool {
        self.document.declarations.binary_search_by_key(&token.span.start, |found| found.span.start).is_ok()
    }

    /// All that the syntax tree depends on, in one spelling.
    fn outline(&self) -> Vec<String> {
        let spelt = spelling::spell(self.text, &self.tokens, Some(Notation::Ascii));
        let mut words = Vec::new();
        for (token, spelt) in self.tokens.iter().zip(spelt) {
            words.extend(self.starts_declaration(token).then(String::new));
            let text = if token.kind == Kind::Hint { "{}" } else { &spelt.text };
            words.extend(text.split_whitespace().map(str::to_owned));
        }
        words
    }
}

/// The lines of a text, whichever way they end.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split("\r\n").flat_map(|piece| piece.split(['\n', '\r']))
}
