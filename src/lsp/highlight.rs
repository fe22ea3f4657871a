//! Semantic tokens. They show what no grammar can: which words of a hint cite something.

use lsp_types::{SemanticToken, SemanticTokens};

use super::analysis::Analysis;
use super::names::{self, Meaning};
use super::server::View;
use crate::syntax::Kind;
use crate::syntax::ast::Span;
use crate::syntax::symbols::Symbol;

/// In the order of [`Class`].
pub const TYPES: [&str; 9] =
    ["keyword", "function", "type", "variable", "operator", "enumMember", "string", "number", "comment"];
pub const MODIFIERS: [&str; 2] = ["declaration", "defaultLibrary"];

#[derive(Clone, Copy)]
enum Class {
    Keyword,
    Law,
    Definition,
    Variable,
    Operator,
    Constant,
    Phrase,
    Number,
    Comment,
}

pub fn tokens(view: &View) -> SemanticTokens {
    let (text, positions, mut data) = (view.analysis.text(), &view.positions, Vec::new());
    let (mut last_line, mut last_start, mut end) = (0, 0, 0);
    for (span, class, modifiers) in view.analysis.parts.iter().flat_map(|&part| classify(view.analysis, part)) {
        // Tokens may neither overlap nor run over a line end.
        if span.start < end {
            continue;
        }
        end = span.start;
        for row in text[span.range()].split_inclusive(['\r', '\n']) {
            let (start, word) = (end + row.len() - row.trim_start().len(), row.trim());
            end += row.len();
            if !word.is_empty() {
                let line = positions.line(start);
                let from = if line == last_line { last_start } else { positions.line_start(start) };
                data.push(SemanticToken {
                    delta_line: line - last_line,
                    delta_start: positions.encoding.width(&text[from..start]),
                    length: positions.encoding.width(word),
                    token_type: class as u32,
                    token_modifiers_bitset: modifiers,
                });
                (last_line, last_start) = (line, start);
            }
        }
    }
    SemanticTokens { result_id: None, data }
}

fn classify(analysis: &Analysis, part: Span) -> Vec<(Span, Class, u32)> {
    let (text, tokens, mut found) = (analysis.text(), analysis.lexemes(part), Vec::new());
    for occurrence in names::in_tokens(analysis, &tokens) {
        let class = match occurrence.meaning {
            Meaning::Law(_) => Class::Law,
            Meaning::Definition(_) => Class::Definition,
            Meaning::Variable(_) => Class::Variable,
        };
        let in_library = occurrence.meaning.origin().is_some_and(|origin| origin.source.in_library);
        found.push((
            occurrence.span,
            class,
            u32::from(occurrence.is_declaration(analysis)) | u32::from(in_library) << 1,
        ));
    }
    let mut end = part.start;
    for (k, token) in tokens.iter().enumerate() {
        // Only layout and comments lie between tokens, and layout is trimmed.
        found.push((Span::new(end, token.span.start), Class::Comment, 0));
        end = token.span.end;
        let binder = Span::new(token.span.start, token.span.start + names::binder_length(text, &tokens, k));
        let (span, class) = match token.kind {
            Kind::Name if !names::is_contextual_keyword(&tokens, k) => (binder, Class::Keyword),
            Kind::Name | Kind::Keyword | Kind::Symbol(Symbol::Binder(_)) => (token.span, Class::Keyword),
            Kind::Symbol(Symbol::Constant(_)) => (token.span, Class::Constant),
            Kind::Symbol(_) => (token.span, Class::Operator),
            Kind::LawName => (token.span, Class::Law),
            Kind::Quoted => (token.span, Class::Phrase),
            Kind::Number => (token.span, Class::Number),
            _ => continue,
        };
        found.push((span, class, 0));
    }
    found.push((Span::new(end, part.end), Class::Comment, 0));
    found.retain(|(span, ..)| span.start < span.end);
    found.sort_by_key(|(span, ..)| span.start);
    found
}
