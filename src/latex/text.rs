//! `.calc` text that knows where in the document each of its bytes comes from.

use crate::syntax::ast::Span;

#[derive(Clone, Debug, Default)]
pub struct Text {
    string: String,
    origins: Vec<Span>,
}

impl Text {
    /// `text`, all of which stands for what is at `origin`.
    pub fn new(text: &str, origin: Span) -> Self {
        Self::default().then(text, origin)
    }

    /// `text`, which is in the document as it is, from the offset `start` on.
    pub fn copied(text: &str, start: usize) -> Self {
        let mut copy = Self::default();
        for (at, c) in text.char_indices() {
            copy.push(c, Span::new(start + at, start + at + c.len_utf8()));
        }
        copy
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    pub fn is_empty(&self) -> bool {
        self.string.is_empty()
    }

    pub fn len(&self) -> usize {
        self.string.len()
    }

    pub fn push(&mut self, c: char, origin: Span) {
        self.push_str(c.encode_utf8(&mut [0; 4]), origin);
    }

    pub fn push_str(&mut self, text: &str, origin: Span) {
        self.string.push_str(text);
        self.origins.resize(self.string.len(), origin);
    }

    pub fn append(&mut self, other: &Self) {
        self.string.push_str(&other.string);
        self.origins.extend(&other.origins);
    }

    pub fn then(mut self, text: &str, origin: Span) -> Self {
        self.push_str(text, origin);
        self
    }

    /// Adds punctuation, which belongs with what it follows.
    pub fn and(self, text: &str) -> Self {
        let origin = self.origins.last().copied().unwrap_or_default();
        self.then(text, origin)
    }

    pub fn with(mut self, other: &Self) -> Self {
        self.append(other);
        self
    }

    pub fn in_parentheses(&self) -> Self {
        Self::new("(", self.origins.first().copied().unwrap_or_default()).with(self).and(")")
    }

    pub fn trimmed(mut self) -> Self {
        self.split_off(self.string.trim_end().len());
        self.split_off(self.len() - self.string.trim_start().len())
    }

    pub fn split_off(&mut self, at: usize) -> Self {
        Self { string: self.string.split_off(at), origins: self.origins.split_off(at) }
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        let origin = self.origin(span);
        self.string.replace_range(span.range(), text);
        self.origins.splice(span.range(), std::iter::repeat_n(origin, text.len()));
    }

    /// The part of the document that `span` of this text comes from.
    pub fn origin(&self, span: Span) -> Span {
        let start = span.start.min(self.origins.len().saturating_sub(1));
        let origins = self.origins.iter().take(span.end.max(start + 1)).skip(start);
        origins.copied().reduce(|a, b| Span::new(a.start.min(b.start), a.end.max(b.end))).unwrap_or_default()
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.len())
    }
}
