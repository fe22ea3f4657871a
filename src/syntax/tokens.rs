//! Runs the grammar, and gives what it matched as tokens with spans into the source.

use pest::Parser;

use super::ast::{Binary, Span, Word};
use super::lookalikes::{Folded, plain};
use super::symbols::{self, Symbol};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/calc.pest"]
struct Grammar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    LawName,
    Keyword,
    Symbol(Symbol),
    /// Punctuation, or a character that means nothing.
    Mark,
    Quoted,
    /// Only in an exercise.
    Number,
    Hint,
    /// The rest of the part, from the place where the grammar could not go on.
    Unread,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    /// In plain characters.
    pub text: &'t str,
    pub span: Span,
}

impl Token<'_> {
    pub fn is(&self, text: &str) -> bool {
        matches!(self.kind, Kind::Mark | Kind::Keyword) && self.text == text
    }

    pub fn operator(&self) -> Option<Binary> {
        if let Kind::Symbol(Symbol::Binary(operator)) = self.kind { Some(operator) } else { None }
    }

    /// Whether this is a hint, closed or not.
    pub fn opens_hint(&self) -> bool {
        self.kind == Kind::Hint || (self.kind == Kind::Unread && self.text.starts_with('{'))
    }

    pub fn starts_operand(&self) -> bool {
        use super::ast::Unary::Not;
        matches!(self.kind, Kind::Name | Kind::Symbol(Symbol::Constant(_) | Symbol::Unary(Not)))
            || self.is("(")
            || self.is("⟨")
    }

    pub fn word(&self) -> Word {
        Word { text: self.text.into(), span: self.span }
    }
}

/// A cursor over the tokens of one part of the source.
pub(super) struct Tokens<'t> {
    pub source: &'t str,
    /// Ends with the one token of kind `End`.
    list: Vec<Token<'t>>,
    at: usize,
}

impl<'t> Tokens<'t> {
    pub fn of_part(source: &'t str, part: &'t Folded<'t>) -> Self {
        Self::new(Rule::part, source, part)
    }

    pub fn of_quotation(source: &'t str, part: &'t Folded<'t>) -> Self {
        Self::new(Rule::quotation, source, part)
    }

    fn new(entry: Rule, source: &'t str, part: &'t Folded<'t>) -> Self {
        let token = |kind, start, end| Token { kind, text: &part.text[start..end], span: part.source_span(start, end) };
        let mut list = Vec::new();
        if let Ok(pairs) = Grammar::parse(entry, &part.text) {
            list.reserve(pairs.len() + 1);
            let mut start = 0;
            for boundary in pairs.tokens() {
                match boundary {
                    pest::Token::Start { pos, .. } => start = pos.pos(),
                    pest::Token::End { rule, pos } => {
                        list.push(token(classify(rule, &part.text[start..pos.pos()]), start, pos.pos()));
                    }
                }
            }
        } else {
            // The entry points match any text, so this takes pest running out of stack.
            list.push(token(Kind::Unread, 0, part.text.len()));
        }
        let end = list.last().map_or_else(|| part.source_span(0, 0).start, |last| last.span.end);
        list.push(Token { kind: Kind::End, text: "", span: Span::new(end, end) });
        Self { source, list, at: 0 }
    }

    pub fn peek(&self) -> &Token<'t> {
        &self.list[self.at]
    }

    pub fn ahead(&self, distance: usize) -> &Token<'t> {
        &self.list[(self.at + distance).min(self.list.len() - 1)]
    }

    pub fn rest(&self) -> &[Token<'t>] {
        &self.list[self.at..]
    }

    pub fn taken(&self) -> &[Token<'t>] {
        &self.list[..self.at]
    }

    pub fn previous(&self) -> Option<&Token<'t>> {
        self.list[..self.at].last()
    }

    /// From the start of `first` to the end of the last token taken.
    pub fn since(&self, first: Span) -> Span {
        self.previous().map_or(first, |last| first.to(last.span))
    }

    /// Whether the token at `distance` ahead is the first of its line.
    pub fn starts_line(&self, distance: usize) -> bool {
        let gap = |last: &Token| self.source.get(last.span.end..self.ahead(distance).span.start).unwrap_or("");
        self.list.iter().take(self.at + distance).next_back().is_none_or(|last| gap(last).contains(['\n', '\r']))
    }

    pub fn advance(&mut self) -> Token<'t> {
        let token = *self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    /// Takes the next token if it is this keyword or mark.
    pub fn accept(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        self.at += usize::from(found);
        found
    }

    pub fn take(&mut self, kind: Kind) -> Option<Token<'t>> {
        (self.peek().kind == kind).then(|| self.advance())
    }

    pub fn skip_to(&mut self, wanted: impl Fn(&Token) -> bool) {
        while self.peek().kind != Kind::End && !wanted(self.peek()) {
            self.at += 1;
        }
    }
}

fn classify(rule: Rule, text: &str) -> Kind {
    match rule {
        // The words for binders are names, except where a binder can stand.
        Rule::name => {
            symbols::lookup(text).filter(|s| matches!(s, Symbol::Constant(_))).map_or(Kind::Name, Kind::Symbol)
        }
        Rule::symbol => symbols::lookup(text).map_or(Kind::Mark, Kind::Symbol),
        Rule::law_name => Kind::LawName,
        Rule::keyword | Rule::exercise_word => Kind::Keyword,
        Rule::number => Kind::Number,
        Rule::quoted => Kind::Quoted,
        Rule::hint => Kind::Hint,
        _ => Kind::Unread,
    }
}

/// At most `length` characters from the start of `text`.
pub(super) fn prefix(text: &str, length: usize) -> &str {
    text.char_indices().nth(length).map_or(text, |(end, _)| &text[..end])
}

/// Whether `text` starts with the heading of a declaration, and not just with its keyword.
pub(super) fn starts_with_heading(text: &str) -> bool {
    Grammar::parse(Rule::heading, &plain(prefix(text, 160))).is_ok_and(|pairs| !pairs.is_empty())
}

/// Whether `text` can be written as a variable.
pub(super) fn is_variable(text: &str) -> bool {
    !symbols::is_reserved(text) && Grammar::parse(Rule::name, text).is_ok_and(|pairs| pairs.as_str() == text)
}
