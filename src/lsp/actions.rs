//! Edits on request: quick fixes and formatting.

use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, WorkspaceEdit};

use super::diagnostics;
use super::server::View;
use crate::check::explain::{self, Expansion};
use crate::format::format;
use crate::kernel::Op;
use crate::report::Diagnostic;
use crate::syntax::Notation;
use crate::syntax::ast::Span;

/// The fixes for whatever is on the lines of the selection.
pub fn quick_fixes(view: &View, parameters: &CodeActionParams) -> Vec<CodeAction> {
    let is_wanted = |kinds: &Vec<CodeActionKind>| kinds.iter().any(|kind| ["", "quickfix"].contains(&kind.as_str()));
    if !parameters.context.only.as_ref().is_none_or(is_wanted) || view.analysis.statuses.is_none() {
        return Vec::new();
    }
    let (positions, range) = (&view.positions, parameters.range);
    let is_selected =
        |span: Span| positions.line(span.start) <= range.end.line && range.start.line <= positions.line(span.end);
    let fixes = |diagnostic: &Diagnostic| {
        let offered = diagnostic.fixes.iter().enumerate();
        let offered = offered.filter(|(_, fix)| is_selected(diagnostic.span) || is_selected(fix.span));
        let offer = |(k, fix): (usize, &crate::report::Fix)| CodeAction {
            diagnostics: Some(vec![diagnostics::convert(diagnostic, view.uri, positions)]),
            is_preferred: Some(k == 0),
            ..action(view, &fix.title, &[(fix.span, fix.replacement.clone())])
        };
        offered.map(offer).collect::<Vec<_>>()
    };
    let all = view.analysis.checked.report.diagnostics.iter().flat_map(fixes);
    all.chain(expansion(view, positions.offset(range.start))).collect()
}

fn action(view: &View, title: &str, edits: &[(Span, String)]) -> CodeAction {
    let line_end = if view.analysis.text().contains("\r\n") { "\r\n" } else { "\n" };
    let edits = edits.iter().map(|(span, text)| view.positions.edit(*span, text.replace('\n', line_end)));
    let edit = WorkspaceEdit::new([(view.uri.clone(), edits.collect())].into());
    CodeAction {
        title: title.to_owned(),
        kind: Some(CodeActionKind::QUICKFIX),
        edit: Some(edit),
        ..CodeAction::default()
    }
}

/// The step at `offset` as steps of one law each: in its place if they fit, or else as a lemma.
fn expansion(view: &View, offset: usize) -> Option<CodeAction> {
    let (analysis, text) = (view.analysis, view.analysis.text());
    // A cursor in the margin is on what follows.
    let offset = text.len() - text[offset..].trim_start_matches([' ', '\t']).len();
    let item = analysis.item_at(offset)?;
    // Where a step breaks the rules of an exercise, to expand it would be to do the exercise.
    let is_answer = item.entry.as_ref().is_some_and(|entry| entry.exercise.is_some());
    let declaration = Some(item.declaration.span).filter(|_| !is_answer)?;
    let expansion = explain::expand(&analysis.checked, &view.options, offset).ok()?;
    let written = &text[declaration.range()];
    let is_ascii =
        written.contains([';', '~', '&', '|', '<', '>']) && !written.contains(['∘', '˘', '∩', '∪', '⊆', '⇒', '⇐', '≡']);
    let notation = if is_ascii { Notation::Ascii } else { Notation::Unicode };
    let before = &text[view.positions.line_start(expansion.span.start)..expansion.span.start];
    let margin = &before[..before.len() - before.trim_start().len()];
    match expansion.replacement(notation, margin) {
        Some(steps) => Some(action(view, "Expand into steps of one law each", &[(expansion.span, steps)])),
        None => as_lemma(view, &expansion, declaration, notation),
    }
}

fn as_lemma(view: &View, expansion: &Expansion, declaration: Span, notation: Notation) -> Option<CodeAction> {
    let (text, scope) = (view.analysis.text(), view.analysis.checked.theory.scope());
    let step = &text[expansion.span.range()];
    // A bullet is in force further down, so its hint has to stay.
    if expansion.fits_in_place || step.contains('•') || step.to_lowercase().contains("assume:") {
        return None;
    }
    let name = (1..=scope.laws().count() + 1).map(|k| format!("step-{k}")).find(|name| scope.law(name).is_none())?;
    let condition = if expansion.statement.op() == Some(Op::Implies) { ", assumption" } else { "" };
    let hint = Span::new(expansion.span.start + step.find('{')?, expansion.span.end);
    // The comment above a theorem stays with it.
    let mut start = declaration.start;
    while start > 0
        && start == view.positions.line_start(start)
        && let above = view.positions.line_start(start - 1)
        && text[above..].starts_with("--")
    {
        start = above;
    }
    let is_law = view.analysis.item_at(declaration.start)?.entry.is_some();
    let edits = [
        (Span::new(start, start), expansion.theorem(&name, notation) + "\n"),
        (hint, format!("{{ {name}{condition} }}")),
    ];
    is_law.then(|| action(view, "Expand into a lemma with steps of one law each", &edits))
}

/// One edit, from the first line that changes to the last; none if there is a syntax error.
pub fn formatting(view: &View) -> Option<Vec<TextEdit>> {
    let old = view.analysis.text();
    let new = format(old, None).ok()?;
    let length = |(line, _): (&str, &str)| line.len();
    let start = old.split_inclusive('\n').zip(new.split_inclusive('\n')).take_while(|(a, b)| a == b).map(length).sum();
    let ends = old[start..].split_inclusive('\n').rev().zip(new[start..].split_inclusive('\n').rev());
    let kept: usize = ends.take_while(|(a, b)| a == b).map(length).sum();
    let edit = view.positions.edit(Span::new(start, old.len() - kept), &new[start..new.len() - kept]);
    Some((old != new).then_some(edit).into_iter().collect())
}
