//! Reads the prose of a hint into words, operators and the formulas that it quotes. What the
//! words cite is for the theory to say.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{anychar, char, one_of, satisfy};
use nom::combinator::{recognize, value};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use super::ast::{Binary, Expr, Span, SyntaxError, Unary};
use super::symbols::{self, Level, Symbol};
use super::{parse_expression, plain};
use crate::kernel::Binder;

/// No symbol is spelt with more characters.
const LONGEST_SYMBOL: usize = 4;

#[derive(Clone, Debug)]
pub enum PieceKind {
    /// Perhaps with hyphens in it.
    Word(String),
    /// `(4)` or `(2.15a)`.
    Label(String),
    /// An operator or constant on its own.
    Symbol(Symbol),
    /// A term or a formula with at least one operator.
    Quotation(Expr),
    /// `R := S`.
    Substitution(String, Expr),
    /// `• FORMULA` or `assume: FORMULA`, to the end of its line.
    Bullet(Result<Expr, SyntaxError>),
    /// `2nd conjunct:`, counting from 1.
    Conjunct(usize),
    Hole,
    /// Punctuation, which ends a phrase.
    Pause,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub kind: PieceKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    Word,
    Label,
    Symbol(Symbol),
    Open,
    Close,
    Comma,
    Colon,
    Becomes,
    /// The `::` of a binder.
    Range,
    Bullet,
    Question,
    Pause,
}

fn is_letter(c: char) -> bool {
    (c.is_alphanumeric() && !matches!(c, 'ᵀ' | '¹'))
        || matches!(c, '_' | '\'' | '’' | '′' | '\u{ad}' | '\u{308}' | '\u{301}' | '¨')
}

fn word(input: &str) -> IResult<&str, &str> {
    let more = many0_count((one_of("-‐‑–"), take_while1(is_letter)));
    recognize((satisfy(|c| c.is_alphanumeric() && is_letter(c)), take_while(is_letter), more)).parse(input)
}

fn label(input: &str) -> IResult<&str, &str> {
    let rest = take_while(|c: char| c.is_alphanumeric() || matches!(c, '.' | '\'' | '-' | '_'));
    recognize((char('('), satisfy(|c| c.is_ascii_digit()), rest, char(')'))).parse(input)
}

/// The longest spelling of a symbol that is not a word.
fn symbol(input: &str) -> IResult<&str, Token> {
    let ends: Vec<_> = input.char_indices().take(LONGEST_SYMBOL).map(|(at, c)| at + c.len_utf8()).collect();
    let found = ends
        .into_iter()
        .rev()
        .find_map(|end| Some((&input[end..], Token::Symbol(symbols::lookup(&plain(&input[..end]))?))));
    found.ok_or(nom::Err::Error(nom::error::Error::new(input, nom::error::ErrorKind::Tag)))
}

fn token(input: &str) -> IResult<&str, Token> {
    let line = || take_till(|c| c == '\n' || c == '\r');
    alt((
        value(Token::Bullet, (alt((tag("•"), tag("assume:"), tag("Assume:"))), line())),
        value(Token::Word, word),
        value(Token::Label, label),
        value(Token::Becomes, alt((tag(":="), tag("≔")))),
        value(Token::Range, tag("::")),
        symbol,
        value(Token::Open, one_of("(⟨〈")),
        value(Token::Close, one_of(")⟩〉")),
        value(Token::Comma, char(',')),
        value(Token::Colon, char(':')),
        value(Token::Question, char('?')),
        value(Token::Pause, anychar),
    ))
    .parse(input)
}

fn tokens(text: &str, span: Span) -> Vec<(Token, Span)> {
    let is_gap = |c: char| c.is_whitespace() || "\"“”‘’`$\u{200b}\u{feff}".contains(c);
    let (mut rest, mut found) = (text[span.range()].trim_start_matches(is_gap), Vec::<(Token, Span)>::new());
    while let Ok((after, mut kind)) = token(rest) {
        let place = Span::new(span.end - rest.len(), span.end - after.len());
        // In `this; that` the semicolon is punctuation, in `R;S` and `R ; S` composition.
        let attached = found.last().is_some_and(|(_, before)| before.end == place.start);
        if rest.starts_with(';') && attached && after.starts_with(char::is_whitespace) {
            kind = Token::Pause;
        }
        // So is the mark that ends `Schröder!`.
        if kind == Token::Symbol(Symbol::Unary(Unary::Not))
            && attached
            && matches!(found.last(), Some((Token::Word, _)))
        {
            kind = Token::Pause;
        }
        found.push((kind, place));
        rest = after.trim_start_matches(is_gap);
    }
    found
}

/// Whether a word looks like a variable: one letter, then only digits and primes.
fn is_letter_name(word: &str) -> bool {
    let mut characters = word.chars();
    characters.next().is_some_and(char::is_alphabetic) && !characters.any(char::is_alphabetic)
}

fn ordinal(word: &str) -> Option<usize> {
    const WORDS: [&str; 8] = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"];
    let digits = ["st", "nd", "rd", "th"].iter().find_map(|suffix| word.strip_suffix(suffix)?.parse().ok());
    digits.or_else(|| Some(WORDS.iter().position(|known| known.eq_ignore_ascii_case(word))? + 1))
}

struct Reader<'t> {
    text: &'t str,
    tokens: Vec<(Token, Span)>,
    is_name: &'t dyn Fn(&str) -> bool,
    pieces: Vec<Piece>,
}

/// Reads the prose in `span`. `is_name` says which longer words stand for relations there.
pub fn read(text: &str, span: Span, is_name: &dyn Fn(&str) -> bool) -> Vec<Piece> {
    let mut reader = Reader { text, tokens: tokens(text, span), is_name, pieces: Vec::new() };
    let mut at = 0;
    while at < reader.tokens.len() {
        at = reader.piece(at);
    }
    reader.pieces
}

impl Reader<'_> {
    fn kind(&self, at: usize) -> Option<Token> {
        self.tokens.get(at).map(|(kind, _)| *kind)
    }

    fn source(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |(_, span)| &self.text[span.range()])
    }

    fn span(&self, from: usize, to: usize) -> Span {
        self.tokens[from].1.to(self.tokens[to - 1].1)
    }

    fn push(&mut self, kind: PieceKind, from: usize, to: usize) -> usize {
        self.pieces.push(Piece { kind, span: self.span(from, to) });
        to
    }

    /// Reads the piece that starts at token `at`, and says where the next one does.
    fn piece(&mut self, at: usize) -> usize {
        if let Some(next) = self.substitutions(at).or_else(|| self.quotation(at)) {
            return next;
        }
        let kind = match self.tokens[at].0 {
            Token::Bullet => {
                self.bullet(self.tokens[at].1);
                return at + 1;
            }
            Token::Word => match ordinal(self.source(at)) {
                Some(k) if self.source(at + 1) == "conjunct" && self.kind(at + 2) == Some(Token::Colon) => {
                    return self.push(PieceKind::Conjunct(k), at, at + 3);
                }
                _ => PieceKind::Word(plain(self.source(at)).into_owned()),
            },
            Token::Label => PieceKind::Label(self.source(at).to_owned()),
            Token::Symbol(symbol) => PieceKind::Symbol(symbol),
            Token::Question if at == 0 || !matches!(self.kind(at - 1), Some(Token::Word | Token::Close)) => {
                PieceKind::Hole
            }
            _ => PieceKind::Pause,
        };
        self.push(kind, at, at + 1)
    }

    fn bullet(&mut self, span: Span) {
        let line = &self.text[span.range()];
        let start = span.start + if line.starts_with('•') { '•'.len_utf8() } else { "assume:".len() };
        let line = self.text[start..span.end].split("--").next().unwrap_or_default();
        let end = start + line.trim_end().trim_end_matches(['.', ',', ';']).len();
        self.pieces.push(Piece { kind: PieceKind::Bullet(parse_expression(self.text, Span::new(start, end))), span });
    }

    /// `R := S`, or `R, S := T, U`.
    fn substitutions(&mut self, at: usize) -> Option<usize> {
        let listed = |k: &usize| {
            self.kind(*k) == Some(Token::Word)
                && self.kind(k + 1) == Some(Token::Comma)
                && is_letter_name(self.source(*k))
        };
        let last = (at..).step_by(2).take(8).find(|k| !listed(k))?;
        (self.kind(last) == Some(Token::Word) && self.kind(last + 1) == Some(Token::Becomes)).then_some(())?;
        let (mut next, mut found) = (last + 1, Vec::new());
        for variable in (at..=last).step_by(2) {
            let end = self.extent(next + 1).0?;
            let value = parse_expression(self.text, self.span(next + 1, end)).ok()?;
            found.push(Piece {
                kind: PieceKind::Substitution(plain(self.source(variable)).into_owned(), value),
                span: self.span(variable, end),
            });
            next = end;
        }
        self.pieces.extend(found);
        Some(next)
    }

    fn quotation(&mut self, at: usize) -> Option<usize> {
        let (end, resume) = self.extent(at);
        let end =
            end.filter(|&end| (at..end).any(|k| matches!(self.kind(k), Some(Token::Symbol(_)))) || end > at + 3)?;
        let expr = (end > at + 1).then(|| parse_expression(self.text, self.span(at, end)).ok())??;
        self.push(PieceKind::Quotation(expr), at, end);
        Some(resume.unwrap_or(end))
    }

    fn is_operand(&self, at: usize) -> bool {
        let word = plain(self.source(at));
        is_letter_name(&word) || matches!(symbols::lookup(&word), Some(Symbol::Constant(_))) || (self.is_name)(&word)
    }

    /// Where the longest expression that starts at token `at` ends. If a chain of comparisons
    /// goes on from there, also where its next link starts.
    fn extent(&self, at: usize) -> (Option<usize>, Option<usize>) {
        let (mut depth, mut after_operand, mut end, mut compared) = (0usize, false, None, None);
        let mut next = at;
        while let Some(kind) = self.kind(next) {
            let joined = next > at && self.tokens[next - 1].1.end == self.tokens[next].1.start;
            let is_binder =
                |text: &str| text.starts_with(['μ', 'ν']) || matches!(symbols::lookup(text), Some(Symbol::Binder(_)));
            match (after_operand, kind) {
                (false, Token::Word | Token::Symbol(Symbol::Binder(Binder::Forall | Binder::Exists)))
                    if depth > 0 && is_binder(self.source(next)) =>
                {
                    let Some(range) = (next..next + 8).find(|&k| self.kind(k) == Some(Token::Range)) else { break };
                    next = range;
                }
                (false, Token::Word) if self.is_operand(next) => after_operand = true,
                (false, Token::Symbol(Symbol::Constant(_))) => after_operand = true,
                (false, Token::Open) => depth += 1,
                (true, Token::Open) if joined && self.kind(next - 1) == Some(Token::Word) => {
                    (depth, after_operand) = (depth + 1, false);
                }
                (_, Token::Symbol(Symbol::Unary(operator))) if after_operand != (operator == Unary::Not) => {}
                (true, Token::Symbol(Symbol::Binary(operator))) => {
                    if depth == 0 && symbols::level(operator) <= Level::Comparison {
                        let comparison = symbols::level(operator) == Level::Comparison;
                        if comparison && compared.is_some() {
                            return (end, compared);
                        }
                        compared = (comparison && operator != Binary::Unequal).then_some(next + 1);
                    }
                    after_operand = false;
                }
                (true, Token::Comma) if depth > 0 => after_operand = false,
                (true, Token::Close) if depth > 0 => depth -= 1,
                _ => break,
            }
            next += 1;
            end = if after_operand && depth == 0 { Some(next) } else { end };
            if depth > super::limits::MAX_NESTING {
                break;
            }
        }
        (end, None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Notation, print_expression};

    fn check(prose: &str, expected: &str) {
        let show = |expr: &Expr| print_expression(expr, Notation::Unicode);
        let pieces = read(prose, Span::new(0, prose.len()), &|word| word == "dom");
        let shown = pieces.iter().map(|piece| match &piece.kind {
            PieceKind::Word(text) | PieceKind::Label(text) => text.clone(),
            PieceKind::Symbol(symbol) => format!("'{}'", symbol.text(Notation::Unicode)),
            PieceKind::Quotation(expr) => format!("[{}]", show(expr)),
            PieceKind::Substitution(name, expr) => format!("[{name} := {}]", show(expr)),
            PieceKind::Bullet(expr) => format!("[• {}]", expr.as_ref().map_or("error".into(), show)),
            PieceKind::Conjunct(k) => format!("#{k}"),
            PieceKind::Hole => "?".into(),
            PieceKind::Pause => "|".into(),
        });
        assert_eq!(shown.collect::<Vec<_>>().join(" "), expected);
    }

    #[test]
    fn formulas_are_picked_out_of_prose() {
        check("rewrite (T*)˘ as (T˘)* by (4)", "rewrite [(T*)˘] as [(T˘)*] by (4)");
        check("dom(R) ⊆ I, and so on", "[dom(R) ⊆ I] | and so on");
        check("(see R∘S ⊆ T)", "| see [R∘S ⊆ T] |");
        check("a ⊆ b = c", "[a ⊆ b] [b = c]");
        check("⟨μX :: R∘X⟩ = ⊥ here", "[⟨μX :: R∘X⟩ = ⊥] here");
    }

    #[test]
    fn a_semicolon_is_punctuation_when_it_is_spaced_as_such() {
        check("x <= y; y is total", "[x ⊆ y] | y is total");
        check("R;S <= T ; U", "[R∘S ⊆ T∘U]");
        check("antisymmetry ; I <= R*", "antisymmetry '∘' [I ⊆ R*]");
    }

    #[test]
    fn marks_are_recognised() {
        check("2nd conjunct: deﬁning “∪”", "#2 defining '∪'");
        check("with R := R˘ and S, T := I, ⊤", "with [R := R˘] and [S := I] [T := ⊤]");
        check("so:\n • R ⊆ I.\n unit", "so | [• R ⊆ I] unit");
        check("assume: R <=", "[• error]");
        check("?", "?");
        check("Schröder! R <= S", "Schröder | [R ⊆ S]");
        check("why not?", "why not |");
    }
}
