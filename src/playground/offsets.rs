//! Converts between the checker's offsets, in UTF-8 bytes, and the editor's, in UTF-16 units.

use serde::Serialize;

use crate::syntax::ast::Span;

/// Both offsets at the start of the text, and after each character that is not ASCII.
pub struct Offsets(Vec<(usize, usize)>);

#[derive(Clone, Copy, Serialize)]
pub struct Range {
    from: usize,
    to: usize,
}

#[derive(Serialize)]
pub struct Edit {
    title: String,
    range: Range,
    insert: String,
}

impl Offsets {
    pub fn new(text: &str) -> Self {
        let (mut marks, mut units) = (vec![(0, 0)], 0);
        for (at, c) in text.char_indices() {
            units += c.len_utf16();
            marks.extend((!c.is_ascii()).then_some((at + c.len_utf8(), units)));
        }
        Self(marks)
    }

    fn unit(&self, byte: usize) -> usize {
        let (bytes, units) = self.0[self.0.partition_point(|mark| mark.0 <= byte) - 1];
        units + (byte - bytes)
    }

    pub fn byte(&self, unit: usize) -> usize {
        let (bytes, units) = self.0[self.0.partition_point(|mark| mark.1 <= unit) - 1];
        bytes + (unit - units)
    }

    pub fn range(&self, span: Span) -> Range {
        Range { from: self.unit(span.start), to: self.unit(span.end) }
    }

    pub fn edit(&self, title: &str, span: Span, insert: &str) -> Edit {
        Edit { title: title.to_owned(), range: self.range(span), insert: insert.to_owned() }
    }
}
