//! A term or a formula that is given as an argument.

use unicode_width::UnicodeWidthStr;

use super::Error;
use crate::kernel::Term;
use crate::syntax::{self, Notation};
use crate::theory::read_term;

/// A longer expression is not repeated under its error.
const LONGEST_QUOTED: usize = 200;

pub fn read(text: &str) -> Result<Term, Error> {
    read_term(text).map_err(|fault| {
        let mut lines = vec![fault.message.clone()];
        let (before, within) = (&text[..fault.span.start], &text[fault.span.range()]);
        if text.len() <= LONGEST_QUOTED && !text.contains(char::is_control) {
            lines.push(format!("    {text}\n    {}{}", " ".repeat(before.width()), "^".repeat(within.width().max(1))));
        } else {
            lines.push(format!("  = at character {}", before.chars().count() + 1));
        }
        lines.extend(fault.notes.iter().map(|note| format!("  = {note}")));
        Error::Usage(lines.join("\n"))
    })
}

/// Prints terms in the notation in which `text` is written.
pub fn printer(text: &str) -> impl Fn(&Term) -> String {
    let notation = if text.is_ascii() { Notation::Ascii } else { Notation::Unicode };
    move |term| syntax::print_in(term, notation)
}
