//! Writes suggestions into the holes of a file.

use crate::report::Report;

/// The text with each hole that has a suggestion filled, and how many those are.
pub fn filled(report: &Report) -> (String, usize) {
    let open = report.diagnostics.iter().filter(|diagnostic| diagnostic.code == "open");
    let mut fixes: Vec<_> = open.filter_map(|diagnostic| diagnostic.fixes.first()).collect();
    fixes.sort_by_key(|fix| fix.span);
    let (old, mut text, mut copied) = (&report.source.text, String::new(), 0);
    for fix in &fixes {
        text.extend([&old[copied..fix.span.start], &fix.replacement]);
        copied = fix.span.end;
    }
    (text + &old[copied..], fixes.len())
}
