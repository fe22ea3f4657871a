//! Strips the solutions from a sheet, and leaves every other character as it is.

use std::sync::Arc;

use crate::check::Checked;
use crate::syntax::ast::{self, DeclarationKind, Hint, LawKind, Proof, Span};
use crate::syntax::hint::{self, PieceKind};
use crate::syntax::{part_lexemes, plain};
use crate::theory::{Entry, hints, is_open};

/// The declarations that belong to solutions as a whole: each theorem that answers an exercise,
/// and what stands between the two, unless a `using` clause names it or it is an axiom.
pub fn solutions(sheet: &Checked) -> Vec<Span> {
    let (exercises, text) = (sheet.theory.scope().exercises(), &sheet.module.source.text);
    let is_listed = |entry: &Arc<Entry>| {
        let mut lists = exercises.iter().filter_map(|posed| posed.exercise.as_ref()?.using.as_ref());
        lists.any(|using| using.laws.contains(&entry.law))
    };
    // Going upwards, the place of the topmost exercise whose answer has been passed.
    let (mut spans, mut from) = (Vec::new(), usize::MAX);
    for item in sheet.module.items.iter().rev() {
        let (span, entry) = (item.declaration.span, item.entry.as_ref());
        let law = if let DeclarationKind::Law(law) = &item.declaration.kind { Some(law) } else { None };
        match (law, entry.filter(|entry| entry.exercise.is_some())) {
            (Some(law), _) if matches!(law.kind, LawKind::Exercise | LawKind::Axiom) => {}
            (Some(law), Some(_)) if is_open(&law.proof, text) => {}
            (_, Some(answer)) => {
                let is_posed = |posed: &&Arc<Entry>| {
                    posed.law == answer.law && Arc::ptr_eq(&posed.origin.source, &answer.origin.source)
                };
                from = from.min(exercises.iter().find(is_posed).map_or(0, |posed| posed.declaration.start));
                spans.push(span);
            }
            _ if span.start > from && !entry.is_some_and(is_listed) => spans.push(span),
            _ => {}
        }
    }
    spans
}

pub fn text(sheet: &Checked) -> String {
    let text = &sheet.module.source.text;
    let mut edits: Vec<_> =
        solutions(sheet).into_iter().map(|span| (with_its_comments(text, span), String::new())).collect();
    for item in &sheet.module.items {
        let (DeclarationKind::Law(law), Some(entry)) = (&item.declaration.kind, &item.entry) else { continue };
        let Some(exercise) = entry.exercise.as_ref().filter(|_| law.kind == LawKind::Exercise) else { continue };
        if exercise.skeleton.is_some() && matches!(law.proof, Proof::Calculations { .. }) {
            edits.extend(hints(&law.proof).into_iter().map(|hint| (hint.span, hole(text, hint))));
            let comments = comments(text, item.declaration.span, end_of_question(text, law));
            edits.extend(comments.into_iter().map(|span| (span, String::new())));
        } else if !is_open(&law.proof, text) {
            edits.push((
                Span::new(end_of_question(text, law), end_of_remark(text, item.declaration.span.end)),
                String::new(),
            ));
        }
    }
    edits.sort();
    let (mut handout, mut copied) = (String::new(), 0);
    for (span, replacement) in edits {
        handout.extend([&text[copied..span.start.max(copied)], &replacement]);
        copied = copied.max(span.end);
    }
    handout + &text[copied..]
}

/// A hole in place of a hint. Its bullets stay, as the steps below depend on them.
fn hole(text: &str, hint: Hint) -> String {
    let pieces = hint::read(text, Span::new(hint.span.start + 1, hint.span.end - 1), &|_| false);
    let indent = " ".repeat(text[line_start(text, hint.span.start)..hint.span.start].chars().count() + 2);
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut hole = "{ ?".to_owned();
    for piece in pieces.iter().filter(|piece| matches!(piece.kind, PieceKind::Bullet(_))) {
        let bullet = &text[piece.span.range()];
        hole.extend([newline, &indent, bullet.split("--").next().unwrap_or(bullet).trim()]);
    }
    hole + " }"
}

fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1)
}

/// `at`, or the end of a comment that follows it on its line.
fn end_of_remark(text: &str, at: usize) -> usize {
    let line = text[at..].split(['\n', '\r']).next().unwrap_or_default();
    if line.trim_start().starts_with("--") { at + line.len() } else { at }
}

/// The end of the statement and clauses of an exercise, and of a comment on their last line.
fn end_of_question(text: &str, law: &ast::Law) -> usize {
    let last = law.clauses.last().map(|clause| clause.span).or(law.statement.as_ref().map(|statement| statement.span));
    let end = last.unwrap_or(law.name.span).end;
    end_of_remark(text, text[end..].trim_start().strip_prefix('.').map_or(end, |rest| text.len() - rest.len()))
}

/// The comments of a declaration after `from`, and one at its end, each with the layout before it.
fn comments(text: &str, declaration: Span, from: usize) -> Vec<Span> {
    let lexemes = part_lexemes(text, declaration);
    let gaps = lexemes.iter().zip(lexemes.iter().skip(1)).filter_map(|(before, after)| {
        let start = before.span.end.max(from);
        let gap = text.get(start..after.span.start).filter(|gap| plain(gap).contains("--"))?;
        Some(Span::new(start, start + gap[..gap.rfind(['\n', '\r']).unwrap_or(gap.len())].trim_end().len()))
    });
    gaps.chain([Span::new(declaration.end, end_of_remark(text, declaration.end))]).collect()
}

/// A declaration with the comment lines just above it, a comment after it, and the layout before it.
fn with_its_comments(text: &str, span: Span) -> Span {
    let mut start = span.start;
    loop {
        let before = text[..start].trim_end();
        let line = line_start(text, before.len());
        let is_attached = text[before.len()..start].matches('\n').count() <= 1;
        if !(is_attached && before[line..].trim_start().starts_with("--")) {
            return Span::new(before.len(), end_of_remark(text, span.end));
        }
        start = line;
    }
}
