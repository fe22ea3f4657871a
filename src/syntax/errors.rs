//! The wording of syntax errors.
#![expect(clippy::unnecessary_box_returns, reason = "boxed errors keep the frames of the recursive descent small")]

use super::ast::{Span, SyntaxError};
use super::limits::MAX_FILE_BYTES;
use super::lookalikes::{advice, latin_twin};
use super::symbols::{DECLARATION_KEYWORDS, EXERCISE, INNER_KEYWORDS, Symbol, is_keyword};
use super::tokens::{Kind, Token, Tokens, prefix};

pub(super) type Parsed<T> = Result<T, Box<SyntaxError>>;

pub(super) fn syntax(span: Span, message: impl Into<String>) -> SyntaxError {
    SyntaxError { code: "syntax", message: message.into(), span, notes: Vec::new() }
}

#[cold]
pub(super) fn past_limit(span: Span, subject: &str, most: usize, units: &str) -> SyntaxError {
    SyntaxError { code: "limit", ..syntax(span, format!("{subject} is past the limit of {most} {units}")) }
}

pub(super) fn file_too_large() -> SyntaxError {
    past_limit(Span::default(), "this file", MAX_FILE_BYTES >> 20, "MiB").note("split it, and `import` the parts")
}

impl SyntaxError {
    pub(super) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

/// A character with its code point, since it may look like another or like nothing.
fn spelt_out(c: char) -> String {
    let invisible = c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if invisible {
        format!("the control character U+{:04X}", u32::from(c))
    } else {
        format!("`{c}` (U+{:04X})", u32::from(c))
    }
}

/// The keyword that `word` is probably a slip for.
pub(super) fn intended_keyword(word: &str) -> Option<&'static str> {
    if !(2..=12).contains(&word.len()) || is_keyword(word) || word == EXERCISE {
        return None;
    }
    let word = word.to_lowercase();
    let mut keywords = DECLARATION_KEYWORDS.iter().chain(INNER_KEYWORDS).copied().chain([EXERCISE]);
    keywords.find(|keyword| strsim::osa_distance(keyword, &word) <= keyword.len().min(6) / 3)
}

/// Refuses a name that would be taken for another.
pub(super) fn check_letters(name: &str, span: Span) -> Parsed<()> {
    // A word with a letter that is plainly Greek or Cyrillic deceives no one.
    if name.is_ascii() || name.chars().any(|c| c.is_alphabetic() && matches!(c, 'Ͱ'..='ԯ') && latin_twin(c).is_none())
    {
        return Ok(());
    }
    let Some((c, twin)) = name.chars().find_map(|c| Some((c, latin_twin(c)?))) else { return Ok(()) };
    let error =
        syntax(span, format!("{} looks like the Latin letter `{twin}`, but is another character", spelt_out(c)));
    Err(error.note(format!("write `{twin}`, or choose a letter that looks different")).into())
}

/// Refuses `R-S` and `R-1` as variables: they were surely meant as operations.
pub(super) fn check_hyphens(name: &str, span: Span) -> Parsed<()> {
    if name.contains('-') && name.split('-').all(|part| part.chars().filter(|c| c.is_alphabetic()).count() <= 1) {
        let error = syntax(
            span,
            format!("`-` is not an operator, and `{}` is too like a formula to be a name", prefix(name, 40)),
        );
        return Err(error.note("write `R ∩ ¬S` for a difference, and `R˘` or `R⁻¹` for a converse").into());
    }
    Ok(())
}

impl Tokens<'_> {
    /// The user's own text, on one line and shortened in the middle if it is long.
    pub fn excerpt(&self, span: Span) -> String {
        let text = super::on_one_line(&self.source[span.range()]);
        match text.char_indices().nth_back(24) {
            Some((tail, _)) if text.chars().count() > 60 => format!("{}…{}", prefix(&text, 25), &text[tail..]),
            _ => text,
        }
    }

    /// The error for a next token that is not `wanted`.
    #[cold]
    pub fn expected(&self, wanted: &str) -> Box<SyntaxError> {
        let token = self.peek();
        if let Some(error) = self.unreadable() {
            return error.into();
        }
        let (found, span) = match token.kind {
            Kind::End => {
                let Some(last) = self.previous() else {
                    return syntax(token.span, format!("expected {wanted}")).into();
                };
                let place = if last.kind == Kind::Hint { "this hint".into() } else { self.describe(last).0 };
                return syntax(last.span, format!("expected {wanted} after {place}")).into();
            }
            _ => self.describe(token),
        };
        let error = syntax(span, format!("expected {wanted}, found {found}"));
        self.slip().into_iter().fold(error, SyntaxError::note).into()
    }

    /// As [`Self::expected`], for the place just after an expression.
    #[cold]
    pub fn expected_after_expression(&self, wanted: &str) -> Box<SyntaxError> {
        let token = self.peek();
        if let Some(keyword) = intended_keyword(token.text) {
            return self.expected(wanted).note(format!("did you mean `{keyword}`?")).into();
        }
        if token.is(".") {
            return self
                .expected(wanted)
                .note("a full stop can only end a calculation; composition is `∘` or `;`")
                .into();
        }
        let Some(last) = self.previous().filter(|last| token.starts_operand() && !last.is(".")) else {
            return self.expected(wanted);
        };
        let (left, right) = (self.excerpt(last.span), self.excerpt(token.span));
        let error = syntax(token.span, format!("expected an operator between `{left}` and `{right}`"));
        let error = self.slip().into_iter().fold(error, SyntaxError::note);
        if self.starts_line(0) {
            error.note(format!("if the formula ends before this line, then {wanted} is missing")).into()
        } else if error.notes.is_empty() {
            error.note("composition is written `R∘S` or `R;S`, never `R S`").into()
        } else {
            error.into()
        }
    }

    fn describe(&self, token: &Token) -> (String, Span) {
        let span = match token.kind {
            Kind::Hint => return ("a hint".into(), token.span),
            Kind::Unread if token.text.starts_with('{') => return ("a hint".into(), self.first_word(token.span)),
            Kind::Unread => self.first_word(token.span),
            _ => token.span,
        };
        let text = self.excerpt(span);
        (if is_keyword(&text) { format!("the keyword `{text}`") } else { format!("`{text}`") }, span)
    }

    /// The word that `span` starts with, or else its first character.
    fn first_word(&self, span: Span) -> Span {
        let text = &self.source[span.range()];
        let word = text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len());
        Span::new(span.start, span.start + word.max(prefix(text, 1).len()))
    }

    /// The error for a next token that would be wrong anywhere.
    fn unreadable(&self) -> Option<SyntaxError> {
        let token = self.peek();
        let span = self.first_word(token.span);
        let first = token.text.chars().next()?;
        match (token.kind, first) {
            (Kind::Unread, '{') if !closes(token.text) => {
                Some(syntax(span, "this hint is never closed").note("end it with `}`"))
            }
            (Kind::Unread, '"') if !token.text[1..].contains('"') => {
                Some(syntax(span, "this quotation mark is never closed").note("end the text with `\"`"))
            }
            (Kind::Unread, '}') => Some(syntax(span, "this `}` closes no hint").note("start the hint with `{`")),
            (Kind::Symbol(Symbol::Binder(_)), _) => {
                let error = syntax(span, format!("`{first}` needs brackets around it and its body"));
                Some(error.note(format!("write `⟨{first}X :: …⟩`")))
            }
            (Kind::Unread, c) if c.is_control() => Some(syntax(span, format!("{} cannot be read", spelt_out(c)))),
            (Kind::Mark, c) if !"()⟨⟩,:.".contains(c) => {
                let written = self.source[token.span.range()].chars().next()?;
                let error = syntax(token.span, format!("{} is not part of the notation", spelt_out(written)));
                Some(advice(written).into_iter().fold(error, SyntaxError::note))
            }
            _ => None,
        }
    }
}

/// Whether the hint that `text` starts with is closed before another starts.
fn closes(text: &str) -> bool {
    text[1..].chars().find(|c| matches!(c, '{' | '}')) == Some('}')
}
