//! Text to syntax trees with spans, and back. Nothing here knows a law.
//!
//! `split` cuts a file before each declaration. Each part has its look-alikes replaced
//! (`lookalikes`), goes through the grammar (`tokens`), and is built into a tree (`declaration`,
//! `expression`). To add a keyword, list it in the grammar and in [`symbols`], and give it a rule
//! in the grammar and a method in `declaration`.

pub mod ast;
mod declaration;
mod encoding;
mod errors;
mod exercise;
mod expression;
pub mod hint;
mod lexemes;
pub mod limits;
mod lines;
mod lookalikes;
mod print;
#[cfg(feature = "lsp")]
mod shift;
mod slips;
mod split;
pub mod symbols;
#[cfg(test)]
mod tests;
mod tokens;

use ast::{DeclarationKind, Document, Expr, Proof, Span, SyntaxError};
pub use encoding::{Encoding, decode};
pub use lexemes::{Lexeme, formula_lexemes, part_lexemes};
use limits::{MAX_DECLARATION_LENGTH, MAX_FILE_BYTES};
pub use lines::Lines;
use lookalikes::Folded;
pub use lookalikes::plain;
pub use print::{print, print_expression, print_in};
pub use split::declaration_spans;
pub use symbols::Notation;
pub use tokens::Kind;
use tokens::Tokens;

/// Reads a whole file: what [`parse_part`] gives for each of its [`declaration_spans`].
pub fn parse(text: &str) -> Document {
    let mut document = Document::default();
    if text.len() > MAX_FILE_BYTES {
        document.errors.push(errors::file_too_large());
        return document;
    }
    for span in declaration_spans(text) {
        read_part(text, span, &mut document);
    }
    document
}

/// Reads one of the [`declaration_spans`] of `text`. The result depends on no text outside it.
pub fn parse_part(text: &str, span: Span) -> Document {
    let mut document = Document::default();
    read_part(text, span, &mut document);
    document
}

/// Reads the part of `text` in `span` as one expression.
pub fn parse_expression(text: &str, span: Span) -> Result<Expr, SyntaxError> {
    check_length(text, span, "this expression")?;
    let folded = Folded::new(text, span);
    let mut tokens = Tokens::of_quotation(text, &folded);
    let expr = expression::expression(&mut tokens).map_err(|error| *error)?;
    if tokens.peek().kind == Kind::End { Ok(expr) } else { Err(*tokens.expected_after_expression("an operator")) }
}

/// Source text on one line, without its comments.
pub fn on_one_line(text: &str) -> String {
    let lines = text.lines().map(|line| line.split("--").next().unwrap_or(line));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

fn read_part(text: &str, span: Span, document: &mut Document) {
    let Err(error) = check_length(text, span, "this declaration") else {
        return declaration::read(Tokens::of_part(text, &Folded::new(text, span)), document);
    };
    // The name of a law is still worth having: citing it is then no second error.
    let heading = Span::new(span.start, span.start + tokens::prefix(&text[span.range()], 1000).len());
    if let Some(mut first) = parse_part(text, heading).declarations.into_iter().next()
        && let DeclarationKind::Law(law) = &mut first.kind
    {
        (law.statement, law.proof, first.span) = (None, Proof::Unreadable, span);
        document.declarations.push(first);
    }
    document.errors.push(error);
}

/// Bounds the memory that the grammar can take. The other limits are checked on its tokens.
fn check_length(text: &str, span: Span, subject: &str) -> Result<(), SyntaxError> {
    let part = &text[span.range()];
    if part.len() > MAX_DECLARATION_LENGTH && split::weight(part) > MAX_DECLARATION_LENGTH {
        let start = Span::new(span.start, span.start + tokens::prefix(part, 1).len());
        return Err(errors::past_limit(start, subject, MAX_DECLARATION_LENGTH, "characters"));
    }
    Ok(())
}
