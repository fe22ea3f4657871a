//! Byte offsets to the positions of the protocol, and back.

use lsp_types::{Position, Range, TextEdit};

use crate::syntax::Lines;
use crate::syntax::ast::Span;

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|encoding| encoding.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn units(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    pub fn width(self, text: &str) -> u32 {
        narrow(text.chars().map(|c| self.units(c)).sum())
    }
}

fn narrow(number: usize) -> u32 {
    u32::try_from(number).unwrap_or(u32::MAX)
}

pub struct Positions<'t> {
    pub text: &'t str,
    pub encoding: Encoding,
    lines: Lines<'t>,
}

impl<'t> Positions<'t> {
    pub fn new(text: &'t str, encoding: Encoding) -> Self {
        Self { text, encoding, lines: Lines::new(text) }
    }

    /// Counted from 0.
    pub fn line(&self, offset: usize) -> u32 {
        narrow(self.lines.position(offset).0 - 1)
    }

    pub fn line_start(&self, offset: usize) -> usize {
        self.lines.line_start(self.lines.position(offset).0)
    }

    pub fn position(&self, offset: usize) -> Position {
        let before = self.text.get(self.line_start(offset)..offset).unwrap_or_default();
        Position::new(self.line(offset), self.encoding.width(before))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn edit(&self, span: Span, text: impl Into<String>) -> TextEdit {
        TextEdit::new(self.range(span), text.into())
    }

    /// A position past the end of its line is that end; one inside a character is its start.
    pub fn offset(&self, position: Position) -> usize {
        let start = self.lines.line_start((position.line as usize).saturating_add(1));
        let mut units = 0;
        let stop = self.text[start..].char_indices().find(|&(_, c)| {
            units += self.encoding.units(c);
            units > position.character as usize || matches!(c, '\r' | '\n')
        });
        stop.map_or(self.text.len(), |(at, _)| start + at)
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }
}

/// Whether a cursor at `offset` is in `span` or at either end of it.
pub fn touches(span: Span, offset: usize) -> bool {
    (span.start..=span.end).contains(&offset)
}
