//! Cuts a file before each declaration, so that an error in one cannot spread to the next.

use super::ast::Span;
use super::lookalikes::{plain, reading};
use super::symbols::{DECLARATION_KEYWORDS, EXERCISE, is_keyword};
use super::tokens::starts_with_heading;

/// Parts that cover `text`, in order. Each holds at most one declaration that has a keyword,
/// with the comments and bare calculations that follow it.
pub fn declaration_spans(text: &str) -> Vec<Span> {
    let (mut spans, mut start) = (Vec::new(), 0);
    let mut scanner = Scanner { text, at: 0 };
    let mut previous = None;
    while let Some(piece) = scanner.piece() {
        let keyword = declaration_keyword(&text[piece.range()])
            .filter(|&keyword| keyword != EXERCISE || (previous.is_none() && opens_exercise(text, piece)));
        let continues = match (previous, keyword) {
            (_, None) | (Some("silent"), Some("theorem" | "lemma" | "axiom")) => true,
            (Some("theorem" | "lemma" | "axiom" | EXERCISE), _) => {
                text[piece.end..].trim_start().starts_with([':', '"'])
            }
            _ => false,
        };
        if !continues && piece.start > start {
            spans.push(Span::new(start, piece.start));
            start = piece.start;
        }
        if previous.is_some() && &text[piece.range()] == "(" {
            scanner.skip_label();
        }
        previous = keyword;
    }
    spans.extend((start < text.len()).then_some(Span::new(start, text.len())));
    spans
}

/// The number of characters outside layout, comments, hints and phrases: a bound on the tokens.
pub(super) fn weight(text: &str) -> usize {
    let mut scanner = Scanner { text, at: 0 };
    let pieces = std::iter::from_fn(|| scanner.piece()).map(|piece| &text[piece.range()]);
    pieces.map(|piece| if piece.starts_with(['{', '"']) { 1 } else { piece.chars().count() }).sum()
}

fn declaration_keyword(word: &str) -> Option<&'static str> {
    if word.len() < "lemma".len() {
        return None;
    }
    let word = plain(word);
    DECLARATION_KEYWORDS.iter().copied().chain([EXERCISE]).find(|keyword| *keyword == word)
}

/// Whether the word `exercise` in `piece` is a keyword. At the start of a line a name after it is
/// enough, so that a slip in the heading does not spoil the declaration above.
fn opens_exercise(text: &str, piece: Span) -> bool {
    let before = text[..piece.start].trim_end_matches([' ', '\t']);
    let after = text[piece.end..].trim_start_matches([' ', '\t']);
    let name = after.split(|c| !is_word_character(c)).next().unwrap_or_default();
    (before.ends_with(['\n', '\r']) && !name.is_empty() && !is_keyword(name))
        || starts_with_heading(&text[piece.start..])
}

/// The first character of what `c` is read as. An invisible character does not end a word.
fn looks_like(c: char) -> char {
    if c.is_ascii() { c } else { reading(c).map_or(c, |text| text.chars().next().unwrap_or('_')) }
}

fn is_word_character(c: char) -> bool {
    // The operators are the commonest characters outside ASCII, and slow to classify.
    !matches!(c, '\u{2190}'..='\u{23FF}' | '˘' | 'ᵀ' | '¹') && (c.is_alphanumeric() || c == '_' || c == '\'')
}

struct Scanner<'t> {
    text: &'t str,
    at: usize,
}

impl Scanner<'_> {
    fn ahead(&self) -> impl Iterator<Item = char> {
        self.text[self.at..].chars().map(looks_like)
    }

    fn advance(&mut self) -> Option<char> {
        let c = self.text[self.at..].chars().next()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// The next word, hint, phrase or other character.
    fn piece(&mut self) -> Option<Span> {
        loop {
            let start = self.at;
            let c = self.advance()?;
            match looks_like(c) {
                ' ' | '\t'..='\r' => continue,
                '_' if reading(c) == Some("") => continue,
                '-' if self.ahead().next() == Some('-') => {
                    while self.advance().is_some_and(|c| !matches!(looks_like(c), '\n' | '\r')) {}
                    continue;
                }
                '{' => self.skip_hint(),
                '"' => self.skip_phrase(),
                c if is_word_character(c) => self.skip_word(),
                _ => {}
            }
            return Some(Span::new(start, self.at));
        }
    }

    fn skip_word(&mut self) {
        loop {
            self.at += self.text[self.at..].bytes().take_while(u8::is_ascii_alphanumeric).count();
            let mut ahead = self.ahead();
            let goes_on = match ahead.next() {
                Some('-') => ahead.next().is_some_and(is_word_character),
                next => next.is_some_and(is_word_character),
            };
            drop(ahead);
            if !goes_on {
                return;
            }
            self.advance();
        }
    }

    /// A label such as `(lemma 3)` declares nothing.
    fn skip_label(&mut self) {
        let rest = &self.text[self.at..];
        let end = rest.char_indices().take(64).find(|&(_, c)| !is_word_character(c) && !" .".contains(c));
        if let Some((length, ')')) = end {
            self.at += length;
        }
    }

    fn skip_hint(&mut self) {
        let rest = &self.text.as_bytes()[self.at..];
        match rest.iter().position(|byte| matches!(byte, b'{' | b'}')) {
            Some(length) if rest[length] == b'}' => self.at += length + 1,
            _ => self.skip_doubtful(Some('{'), '}'),
        }
    }

    fn skip_phrase(&mut self) {
        let rest = &self.text[self.at..];
        let end = rest.char_indices().find(|&(_, c)| looks_like(c) == '"').map(|(at, c)| at + c.len_utf8());
        // A phrase that runs over a line end is trusted only if the heading goes on after it.
        match end.filter(|&end| !rest[..end].contains(['\n', '\r']) || rest[end..].trim_start().starts_with([':', ',']))
        {
            Some(end) => self.at += end,
            None => self.skip_doubtful(None, '"'),
        }
    }

    /// Skips what may never have been closed: to its closer, or to what is surely a declaration.
    fn skip_doubtful(&mut self, opener: Option<char>, closer: char) {
        let mut depth = 1_usize;
        while depth > 0 {
            let start = self.at;
            match self.advance().map(looks_like) {
                None => return,
                Some(c) if c == closer => depth -= 1,
                c if c == opener => depth += 1,
                Some(c) if is_word_character(c) => {
                    self.skip_word();
                    let word = plain(&self.text[start..self.at]);
                    if (is_keyword(&word) || word == EXERCISE) && starts_with_heading(&self.text[start..]) {
                        self.at = start;
                        return;
                    }
                }
                Some(_) => {}
            }
        }
    }
}
