//! The shape of a document: its outline, its folds, and the marks on proved theorems.

use lsp_types::{self as lsp, FoldingRange, FoldingRangeKind, SymbolKind};

use super::positions::touches;
use super::server::View;
use crate::report::Status;
use crate::syntax;
use crate::syntax::ast::{Calculation, Declaration, DeclarationKind, LawKind, Proof, Span};

fn mark(declaration: &Declaration) -> String {
    let refutes =
        matches!(&declaration.kind, DeclarationKind::Law(law) if matches!(law.proof, Proof::Counterexample { .. }));
    if refutes { "✓ solved" } else { "✓ proved" }.to_owned()
}

pub fn symbols(view: &View) -> Vec<lsp::DocumentSymbol> {
    let text = view.analysis.text();
    let one_line = |span: Span| text[span.range()].split_whitespace().collect::<Vec<_>>().join(" ");
    let symbol = |Declaration { kind, span }: &Declaration| {
        let (name, place, kind, detail) = match kind {
            DeclarationKind::Import(path) => (format!("\"{}\"", path.text), path.span, SymbolKind::MODULE, None),
            DeclarationKind::Definition(definition) => {
                (definition.name.text.to_string(), definition.name.span, SymbolKind::CLASS, Some(definition.body.span))
            }
            DeclarationKind::Law(law) => {
                let kind = if law.kind == LawKind::Axiom { SymbolKind::CONSTANT } else { SymbolKind::FUNCTION };
                (law.name.text.to_string(), law.name.span, kind, law.statement.as_ref().map(|statement| statement.span))
            }
            DeclarationKind::Calculation(Calculation { first, .. }) => {
                ("calculation".to_owned(), first.span, SymbolKind::FUNCTION, Some(first.span))
            }
        };
        let (range, selection_range) = (view.positions.range(*span), view.positions.range(place));
        let detail = detail.map(one_line);
        #[expect(deprecated, reason = "the field has to be given")]
        lsp::DocumentSymbol { name, detail, kind, tags: None, deprecated: None, range, selection_range, children: None }
    };
    let own = view.analysis.items().iter().map(|item| symbol(&item.declaration));
    // A module keeps no tree of its imports, its definitions, and the exercises that a theorem answers.
    let others = view.analysis.parts.iter().filter(|part| view.analysis.item_at(part.start).is_none());
    let others = others.flat_map(|&part| syntax::parse_part(text, part).declarations.into_iter().take(1));
    let others = others.filter(|found| !matches!(found.kind, DeclarationKind::Calculation(_)));
    let mut all: Vec<_> = own.chain(others.map(|found| symbol(&found))).collect();
    all.sort_by_key(|symbol| symbol.range.start);
    all
}

/// Each declaration, each calculation of a proof that has several, and each run of comment lines.
pub fn folds(view: &View) -> Vec<FoldingRange> {
    let (text, mut folds) = (view.analysis.text(), Vec::new());
    let mut fold = |span: Span, kind| {
        let (start_line, end_line) = (view.positions.line(span.start), view.positions.line(span.end));
        folds.extend((start_line < end_line).then(|| FoldingRange {
            start_line,
            end_line,
            kind,
            ..FoldingRange::default()
        }));
    };
    for item in view.analysis.items() {
        fold(item.declaration.span, None);
        if let DeclarationKind::Law(law) = &item.declaration.kind
            && let Proof::Calculations { calculations, .. } = &law.proof
            && calculations.len() > 1
        {
            for Calculation { first, steps } in calculations {
                fold(first.span.to(steps.last().map_or(first.span, |last| last.line.span)), None);
            }
        }
    }
    let (mut start, mut run) = (0, None::<Span>);
    for line in text.split_inclusive('\n').chain([""]) {
        if line.trim_start().starts_with("--") {
            run = Some(Span::new(run.map_or(start, |run| run.start), start));
        } else if let Some(run) = run.take() {
            fold(run, Some(FoldingRangeKind::Comment));
        }
        start += line.len();
    }
    folds.sort_by_key(|fold| fold.start_line);
    folds
}

/// The statement of each proved theorem, or the first line of a proved calculation.
fn proved<'v>(view: &'v View) -> impl Iterator<Item = (&'v Declaration, Span)> {
    let statuses = view.analysis.items().iter().zip(view.analysis.statuses.iter().flatten());
    statuses.filter(|(_, status)| **status == Some(Status::Proved)).filter_map(|(item, _)| {
        match &item.declaration.kind {
            DeclarationKind::Calculation(calculation) => Some((&item.declaration, calculation.first.span)),
            _ => Some((&item.declaration, item.entry.as_ref()?.origin.statement)),
        }
    })
}

pub fn inlay_marks(view: &View, parameters: &lsp::InlayHintParams) -> Vec<lsp::InlayHint> {
    let shown = view.positions.span(parameters.range);
    let hint = |(declaration, statement): (_, Span)| lsp::InlayHint {
        position: view.positions.position(statement.end),
        label: mark(declaration).into(),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    proved(view).filter(|(_, statement)| touches(shown, statement.end)).map(hint).collect()
}

pub fn lens_marks(view: &View) -> Vec<lsp::CodeLens> {
    let lens = |(declaration, _): (&Declaration, _)| lsp::CodeLens {
        range: view.positions.range(Span::new(declaration.span.start, declaration.span.start)),
        command: Some(lsp::Command::new(mark(declaration), String::new(), None)),
        data: None,
    };
    proved(view).map(lens).collect()
}
