//! The tokens of a text, for the tools that lay it out or colour it.

use super::ast::Span;
use super::lookalikes::Folded;
use super::tokens::{Kind, Tokens};

/// A token that outlives the parser. Layout and comments lie between tokens.
#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    /// In plain characters.
    pub text: String,
    pub span: Span,
}

impl Lexeme {
    /// Whether it is this keyword or mark.
    pub fn is(&self, text: &str) -> bool {
        matches!(self.kind, Kind::Mark | Kind::Keyword) && self.text == text
    }
}

/// The tokens of one of the [`super::declaration_spans`] of `text`.
pub fn part_lexemes(text: &str, span: Span) -> Vec<Lexeme> {
    if super::check_length(text, span, "").is_err() {
        return Vec::new();
    }
    owned(&Tokens::of_part(text, &Folded::new(text, span)))
}

/// The tokens of the formula in `span`.
pub fn formula_lexemes(text: &str, span: Span) -> Vec<Lexeme> {
    owned(&Tokens::of_quotation(text, &Folded::new(text, span)))
}

fn owned(tokens: &Tokens) -> Vec<Lexeme> {
    let read = tokens.rest().iter().filter(|token| token.kind != Kind::End);
    read.map(|token| Lexeme { kind: token.kind, text: token.text.to_owned(), span: token.span }).collect()
}
