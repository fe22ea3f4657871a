//! Go to definition, references and rename.

use std::path::Path;
use std::sync::Arc;

use lsp_types::{self as lsp, Location, Range, TextDocumentPositionParams as Cursor};

use super::analysis::Analysis;
use super::names::{self, Meaning, Occurrence};
use super::positions::{Positions, touches};
use super::server::{Answer, View};
use super::{paths, workspace};
use crate::syntax::ast::{DeclarationKind, ExprKind, Span};
use crate::syntax::{self, Kind};
use crate::theory::{self, Origin, Source};

pub fn definition(view: &View, cursor: &Cursor) -> Answer<Vec<Location>> {
    let (analysis, offset) = (view.analysis, view.positions.offset(cursor.position));
    if let [keyword, path, ..] = &analysis.lexemes(analysis.part_at(offset))[..]
        && keyword.is("import")
        && path.kind == Kind::Quoted
        && touches(path.span, offset)
    {
        let written = analysis.text()[path.span.range()].trim_matches(['"', '“', '”']);
        let file = Path::new(&analysis.source().path).with_file_name(written);
        let uri = view.workspace.uri(&Source::new(file.to_string_lossy(), ""))?;
        return Ok(vec![Location::new(uri, Range::default())]);
    }
    let location = |found: &Occurrence| {
        let first_use = || local_uses(analysis, found).first().map_or(found.span, |first| first.span);
        let (source, span) = found
            .meaning
            .origin()
            .map_or_else(|| (analysis.source(), first_use()), |origin| (&origin.source, origin.name));
        Ok(Location::new(
            view.workspace.uri(source)?,
            Positions::new(&source.text, view.positions.encoding).range(span),
        ))
    };
    names::at(analysis, offset).iter().map(location).collect()
}

/// The same for a declaration in any reading of its file, and in the copy of a library file.
fn address(origin: &Origin) -> (String, Span) {
    let copy = origin.source.in_library.then(|| paths::library_path(&origin.source)).flatten();
    (workspace::identity(copy.as_deref().and_then(Path::to_str).unwrap_or(&origin.source.path)), origin.name)
}

/// The occurrences in one file of what `target` stands for.
fn local_uses(analysis: &Analysis, target: &Occurrence) -> Vec<Occurrence> {
    let wanted = target.meaning.origin().map(address);
    let own_part = [analysis.part_at(target.span.start)];
    let parts = if wanted.is_some() { &analysis.parts[..] } else { &own_part };
    let all = parts.iter().flat_map(|&part| names::in_tokens(analysis, &analysis.lexemes(part)));
    all.filter(|found| target.is_implied || !found.is_implied)
        .filter(|found| found.meaning.name() == target.meaning.name() && found.meaning.origin().map(address) == wanted)
        .collect()
}

/// Calls `visit` with the uses of `target` in each file that can have any.
fn each_use(view: &View, target: &Occurrence, mut visit: impl FnMut(&Analysis, Vec<Occurrence>)) {
    let mut visit = |analysis: &Analysis| visit(analysis, local_uses(analysis, target));
    match target.meaning.origin() {
        Some(origin) => view.workspace.each_user_of(&origin.source, visit),
        None => visit(view.analysis),
    }
}

pub fn references(view: &View, parameters: &lsp::ReferenceParams) -> Answer<Vec<Location>> {
    let mut places: Vec<(Arc<Source>, Vec<Span>)> = Vec::new();
    let with_declaration = parameters.context.include_declaration;
    // A phrase may cite a family of laws.
    for target in names::at(view.analysis, view.positions.offset(parameters.text_document_position.position)) {
        let declared = target.meaning.origin().filter(|origin| origin.source.in_library && with_declaration);
        places.extend(declared.map(|origin| (origin.source.clone(), vec![origin.name])));
        each_use(view, &target, |analysis, uses| {
            let wanted = uses.iter().filter(|found| with_declaration || !found.is_declaration(analysis));
            places.push((analysis.source().clone(), wanted.map(|found| found.span).collect()));
        });
    }
    let mut locations = Vec::new();
    for (source, spans) in places.iter().filter(|(_, spans)| !spans.is_empty()) {
        let (uri, positions) = (view.workspace.uri(source)?, Positions::new(&source.text, view.positions.encoding));
        locations.extend(spans.iter().map(|&span| Location::new(uri.clone(), positions.range(span))));
    }
    locations.sort_by(|a, b| (a.uri.as_str(), a.range.start).cmp(&(b.uri.as_str(), b.range.start)));
    locations.dedup();
    Ok(locations)
}

pub fn highlights(view: &View, cursor: &Cursor) -> Vec<lsp::DocumentHighlight> {
    let targets = names::at(view.analysis, view.positions.offset(cursor.position));
    let uses = targets.first().map(|target| local_uses(view.analysis, target)).unwrap_or_default();
    uses.iter().map(|found| lsp::DocumentHighlight { range: view.positions.range(found.span), kind: None }).collect()
}

/// Whether the occurrence is the name itself, and not a phrase or a word that hints at it.
fn spells_name(text: &str, found: &Occurrence) -> bool {
    let (written, name) = (syntax::plain(&text[found.span.range()]), found.meaning.name());
    !found.is_implied && (written == name || theory::keys(&written) == theory::keys(name))
}

fn renamable(view: &View, cursor: &Cursor) -> Answer<Occurrence> {
    let found = names::at(view.analysis, view.positions.offset(cursor.position));
    let target = found.into_iter().find(|found| spells_name(view.analysis.text(), found));
    let target = target.ok_or("there is no name of a law, a definition or a variable here")?;
    let source = target.meaning.origin().map_or(view.analysis.source(), |origin| &origin.source);
    if source.in_library || paths::is_library_copy(&source.path) {
        return Err(format!("`{}` is in the library, which cannot be changed", target.meaning.name()));
    }
    if matches!(&target.meaning, Meaning::Law(entry) if entry.exercise.is_some()) {
        return Err(format!(
            "`{}` is an exercise, and its name is how answers are matched to it",
            target.meaning.name()
        ));
    }
    Ok(target)
}

pub fn prepare_rename(view: &View, cursor: &Cursor) -> Answer<lsp::PrepareRenameResponse> {
    let target = renamable(view, cursor)?;
    let (range, placeholder) = (view.positions.range(target.span), target.meaning.name().to_owned());
    Ok(lsp::PrepareRenameResponse::RangeWithPlaceholder { range, placeholder })
}

pub fn rename(view: &View, parameters: &lsp::RenameParams) -> Answer<lsp::WorkspaceEdit> {
    let (target, name) = (renamable(view, &parameters.text_document_position)?, parameters.new_name.trim());
    check_spelling(&target.meaning, name)?;
    let mut files = Vec::new();
    each_use(view, &target, |analysis, uses| {
        if !uses.is_empty() {
            files.push(check_free(analysis, &target, &uses, name).and_then(|()| {
                let positions = Positions::new(analysis.text(), view.positions.encoding);
                let edits =
                    uses.iter().filter_map(|found| Some(positions.edit(found.span, renamed(analysis, found, name)?)));
                Ok((view.workspace.uri(analysis.source())?, edits.collect()))
            }));
        }
    });
    Ok(lsp::WorkspaceEdit::new(files.into_iter().collect::<Answer<_>>()?))
}

/// What to write for an occurrence. Words that cite other laws as well have to stay.
fn renamed(analysis: &Analysis, found: &Occurrence, name: &str) -> Option<String> {
    let is_other_law = |other: &Occurrence| {
        other.span == found.span
            && matches!(other.meaning, Meaning::Law(_))
            && other.meaning.name() != found.meaning.name()
    };
    let is_shared = names::at(analysis, found.span.start).iter().any(is_other_law);
    let written = &analysis.text()[found.span.range()];
    spells_name(analysis.text(), found).then(|| if is_shared { format!("{name}, {written}") } else { name.to_owned() })
}

fn check_spelling(meaning: &Meaning, name: &str) -> Answer<()> {
    let (is_valid, example) = if matches!(meaning, Meaning::Law(_)) {
        let document = syntax::parse(&format!("axiom {name}: true"));
        let declared = document.declarations.first().map(|declaration| &declaration.kind);
        let is_whole = matches!(declared, Some(DeclarationKind::Law(law)) if *law.name.text == *name);
        (is_whole && document.errors.is_empty(), "`star-induction` or `(3)`")
    } else {
        let expr = syntax::parse_expression(name, Span::new(0, name.len())).map(|expr| expr.kind);
        let call = format!("{name}(R)");
        let call = syntax::parse_expression(&call, Span::new(0, call.len())).map(|expr| expr.kind);
        let has_parameters =
            matches!(meaning, Meaning::Definition(defined) if !defined.definition.parameters().is_empty());
        let is_callable = has_parameters && matches!(call, Ok(ExprKind::Call(read, _)) if *read.text == *name);
        (is_callable || matches!(expr, Ok(ExprKind::Name(read)) if *read == *name), "`R`, `S'` or `dom`")
    };
    if is_valid { Ok(()) } else { Err(format!("`{name}` is not a name such as {example}")) }
}

/// Refuses a name that already means something else where it would stand.
fn check_free(analysis: &Analysis, target: &Occurrence, uses: &[Occurrence], name: &str) -> Answer<()> {
    let (old, scope) = (target.meaning.name(), analysis.checked.theory.scope());
    let is_taken = if let Meaning::Law(_) = target.meaning {
        let is_same = |other: &str| theory::keys(other) == theory::keys(name);
        let mut others = scope.laws().filter(|entry| **entry.name() != *old);
        others.any(|entry| is_same(entry.name()) || entry.phrases.iter().any(|phrase| is_same(phrase)))
    } else {
        let own_part = [analysis.part_at(uses[0].span.start)];
        let parts = if target.meaning.origin().is_some() { &analysis.parts[..] } else { &own_part };
        let mut all = parts.iter().flat_map(|&part| names::in_tokens(analysis, &analysis.lexemes(part)));
        name != old && (scope.definition(name).is_some() || all.any(|found| found.meaning.name() == name))
    };
    if is_taken {
        Err(format!("`{name}` already means something else in `{}`", analysis.source().path))
    } else {
        Ok(())
    }
}
