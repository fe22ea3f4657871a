//! The document and the files that it inputs, laid end to end so that one span can point into any.

use std::path::Path;

use super::lexer::{self, Token};
use crate::check::Files;
use crate::syntax::Lines;
use crate::syntax::ast::Span;
use crate::theory::Source;

/// The most bytes in a document, with all that it inputs.
pub const MAX_DOCUMENT_BYTES: usize = 8 << 20;
/// The most files that a document may input, which also ends a cycle.
const MAX_INPUTS: usize = 500;

struct Input {
    path: String,
    text: String,
    offset: usize,
    /// The command in the document itself that brought it in.
    command: Span,
}

pub struct Sources<'s> {
    document: &'s Source,
    files: &'s dyn Files,
    inputs: Vec<Input>,
}

impl<'s> Sources<'s> {
    pub fn new(document: &'s Source, files: &'s dyn Files) -> Self {
        Self { document, files, inputs: Vec::new() }
    }

    pub fn path(&self) -> &str {
        &self.document.path
    }

    /// The tokens of the file of this name beside the document, or why there are none.
    pub fn input(&mut self, name: &str, command: Span) -> Result<Vec<Token>, String> {
        let path = Path::new(&self.document.path).with_file_name(name).to_string_lossy().into_owned();
        if self.inputs.len() >= MAX_INPUTS {
            return Err(format!("a document may input at most {MAX_INPUTS} files"));
        }
        let text = self.files.read(&path)?;
        let offset = 1 + self.inputs.last().map_or(self.document.text.len(), |last| last.offset + last.text.len());
        if offset + text.len() > MAX_DOCUMENT_BYTES {
            return Err(format!("a document may have at most {} MiB, with its inputs", MAX_DOCUMENT_BYTES >> 20));
        }
        let tokens = lexer::tokens(&text, offset);
        self.inputs.push(Input { path, text, offset, command: self.in_document(command) });
        Ok(tokens)
    }

    fn input_at(&self, offset: usize) -> Option<&Input> {
        self.inputs.iter().rfind(|input| input.offset <= offset)
    }

    /// `span`, or the command that inputs the file that it is in.
    pub fn in_document(&self, span: Span) -> Span {
        let inside = Span::new(span.start, span.end.min(self.document.text.len()).max(span.start));
        self.input_at(span.start).map_or(inside, |input| input.command)
    }

    /// `file:line:column`, for a span in another file.
    pub fn elsewhere(&self, span: Span) -> Option<String> {
        let input = self.input_at(span.start)?;
        let (line, column) = Lines::new(&input.text).position(span.start - input.offset);
        Some(format!("{}:{line}:{column}", input.path))
    }

    pub fn text(&self, span: Span) -> &str {
        let (text, offset) = self.input_at(span.start).map_or((&self.document.text, 0), |i| (&i.text, i.offset));
        text.get(span.start - offset..span.end.saturating_sub(offset)).unwrap_or_default()
    }
}
