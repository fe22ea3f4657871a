//! What the names in a document stand for. It goes by tokens, so that it works in a broken proof.

use std::sync::Arc;

use super::analysis::Analysis;
use super::positions::touches;
use crate::syntax::ast::Span;
use crate::syntax::hint::{self, PieceKind};
use crate::syntax::symbols::{self, CLAUSE_WORDS, Symbol};
use crate::syntax::{self, Kind, Lexeme};
use crate::theory::{Cited, Defined, Entry, Origin, library};

#[derive(Clone)]
pub enum Meaning {
    Law(Arc<Entry>),
    Definition(Defined),
    /// It is known only in its own part of the file.
    Variable(String),
}

/// A name or a phrase. One that cites a family of laws occurs once for each.
#[derive(Clone)]
pub struct Occurrence {
    pub span: Span,
    pub meaning: Meaning,
    /// Whether the words only hint at it, as "distributes" does at "distributivity".
    pub is_implied: bool,
}

impl Meaning {
    pub fn origin(&self) -> Option<&Origin> {
        match self {
            Self::Law(entry) => Some(&entry.origin),
            Self::Definition(defined) => Some(&defined.origin),
            Self::Variable(_) => None,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Law(entry) => entry.name(),
            Self::Definition(defined) => defined.definition.name(),
            Self::Variable(name) => name,
        }
    }
}

impl Occurrence {
    pub fn is_declaration(&self, analysis: &Analysis) -> bool {
        self.meaning
            .origin()
            .is_some_and(|origin| origin.name == self.span && Arc::ptr_eq(&origin.source, analysis.source()))
    }
}

/// The occurrences under a cursor: those that are meant outright, if there are any.
pub fn at(analysis: &Analysis, offset: usize) -> Vec<Occurrence> {
    let mut found = in_tokens(analysis, &analysis.lexemes(analysis.part_at(offset)));
    found.retain(|occurrence| touches(occurrence.span, offset));
    let rank = |occurrence: &Occurrence| (occurrence.is_implied, occurrence.span.end == offset);
    let best = found.iter().map(rank).min();
    found.retain(|occurrence| Some(rank(occurrence)) == best);
    found
}

/// Whether a name is the word of an exercise's clause, or starts a counterexample.
pub fn is_contextual_keyword(tokens: &[Lexeme], k: usize) -> bool {
    let is_operator = |token: &Lexeme| matches!(token.kind, Kind::Symbol(Symbol::Binary(_))) || token.is(":");
    let is_clause = CLAUSE_WORDS.contains(&tokens[k].text.as_str()) && tokens[0].is(symbols::EXERCISE);
    let is_answer = tokens[k].text == "counterexample" && tokens.get(k + 1).is_some_and(|next| next.kind == Kind::Hint);
    tokens[k].kind == Kind::Name && k > 0 && !is_operator(&tokens[k - 1]) && (is_clause || is_answer)
}

/// The occurrences among the tokens of one part, in order.
pub fn in_tokens(analysis: &Analysis, tokens: &[Lexeme]) -> Vec<Occurrence> {
    let mut finder = Finder { analysis, part: tokens, found: Vec::new() };
    for (k, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::LawName => {
                if let Some(entry) = analysis.item_at(token.span.start).and_then(|item| item.entry.clone()) {
                    finder.add(token.span, Meaning::Law(entry));
                }
            }
            Kind::Name if !is_contextual_keyword(tokens, k) => finder.name(tokens, k),
            Kind::Hint => finder.hint(Span::new(token.span.start + 1, token.span.end - 1)),
            _ => {}
        }
    }
    finder.found.sort_by_key(|occurrence| (occurrence.span.start, std::cmp::Reverse(occurrence.span.end)));
    finder.found
}

/// How many bytes at the start of the name `tokens[k]` spell a binder, as in `⟨μX` and `(mu X`.
pub fn binder_length(text: &str, tokens: &[Lexeme], k: usize) -> usize {
    let is_binder = |word: &str| matches!(symbols::lookup(word), Some(Symbol::Binder(_)));
    let (token, next) = (&tokens[k], tokens.get(k + 1));
    if is_binder(&token.text) && next.is_some_and(|next| next.kind == Kind::Name) {
        token.span.range().len()
    } else if token.text.starts_with(['μ', 'ν'])
        && next.is_some_and(|next| next.is("::"))
        && k > 0
        && tokens[k - 1].kind == Kind::Mark
    {
        text[token.span.range()].chars().next().map_or(0, char::len_utf8)
    } else {
        0
    }
}

struct Finder<'a> {
    analysis: &'a Analysis,
    part: &'a [Lexeme],
    found: Vec<Occurrence>,
}

impl Finder<'_> {
    fn add(&mut self, span: Span, meaning: Meaning) {
        self.found.push(Occurrence { span, meaning, is_implied: false });
    }

    fn name(&mut self, tokens: &[Lexeme], k: usize) {
        let text = self.analysis.text();
        let span = Span::new(tokens[k].span.start + binder_length(text, tokens, k), tokens[k].span.end);
        if span.start < span.end {
            let name = syntax::plain(&text[span.range()]);
            let defined = self.definition(&name, span.start).cloned();
            self.add(span, defined.map_or_else(|| Meaning::Variable(name.into_owned()), Meaning::Definition));
        }
    }

    /// The scope of a definition is that of the next law, which may have later definitions too.
    fn definition(&self, name: &str, offset: usize) -> Option<&Defined> {
        let is_later = |defined: &Defined| {
            Arc::ptr_eq(&defined.origin.source, self.analysis.source()) && defined.origin.name.start > offset
        };
        let defined = self.analysis.scope_at(offset).definition(name)?;
        if is_later(defined) { library().theory.scope().definition(name) } else { Some(defined) }
    }

    fn hint(&mut self, prose: Span) {
        let (text, part) = (self.analysis.text(), self.part);
        let scope = self.analysis.scope_at(prose.start);
        let is_in_formulas = |word: &str| part.iter().any(|token| token.kind == Kind::Name && token.text == word);
        let mut formulas = Vec::new();
        for piece in hint::read(text, prose, &|word| is_in_formulas(word) || scope.definition(word).is_some()) {
            match piece.kind {
                PieceKind::Quotation(expr) | PieceKind::Substitution(_, expr) | PieceKind::Bullet(Ok(expr)) => {
                    let tokens = syntax::formula_lexemes(text, expr.span);
                    // The links of `a ⊆ b = c` share a term.
                    let read = formulas.last().map_or(0, |last: &Span| last.end);
                    let is_new = |&k: &usize| tokens[k].kind == Kind::Name && tokens[k].span.start >= read;
                    (0..tokens.len()).filter(is_new).for_each(|k| self.name(&tokens, k));
                    formulas.push(expr.span);
                }
                PieceKind::Word(word) if word != "a" && is_in_formulas(&word) && scope.definition(&word).is_none() => {
                    self.add(piece.span, Meaning::Variable(word));
                }
                _ => {}
            }
        }
        for citation in scope.read_hint(text, prose, &[]).citations {
            let meaning = match citation.cited {
                Cited::Law(entry) => Meaning::Law(entry),
                Cited::Definition(defined) if !formulas.contains(&citation.span) => Meaning::Definition(defined),
                _ => continue,
            };
            let is_same = |other: &Occurrence| other.meaning.name() == meaning.name();
            if !self.found.iter().rev().take_while(|other| other.span == citation.span).any(is_same) {
                self.found.push(Occurrence { span: citation.span, meaning, is_implied: citation.implied });
            }
        }
    }
}
