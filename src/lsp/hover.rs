//! What to say about the text under the pointer.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, TextDocumentPositionParams as Cursor};

use super::analysis::Analysis;
use super::completion::SYMBOLS;
use super::names::{self, Meaning};
use super::positions::touches;
use super::server::View;
use crate::report::{StepReport, Verdict, list};
use crate::syntax::ast::Span;
use crate::syntax::{self, Kind};
use crate::theory::Scope;

/// A word such as "monotonicity" cites more laws than anyone wants to read.
const MOST_LAWS: usize = 8;

pub fn hover(view: &View, cursor: &Cursor) -> Option<Hover> {
    let offset = view.positions.offset(cursor.position);
    let found = [step(view, offset), name(view.analysis, offset)];
    let (spans, sections): (Vec<_>, Vec<_>) = found.into_iter().flatten().unzip();
    let (span, value) = match spans.last() {
        Some(&span) => (span, sections.join("\n\n---\n\n")),
        None => symbol(view.analysis, offset)?,
    };
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Some(Hover { contents, range: Some(view.positions.range(span)) })
}

/// In a fence that nothing in `text` can close, so that the user's words stay text.
fn block(language: &str, text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

/// A law or a definition as it is declared.
pub fn declaration(meaning: &Meaning) -> Option<String> {
    let statement = meaning.origin()?.text();
    let Meaning::Law(entry) = meaning else { return Some(statement) };
    let (silent, kind) =
        (if entry.is_silent { "silent " } else { "" }, if entry.is_axiom { "axiom" } else { "theorem" });
    Some(format!("{silent}{kind} {}: {statement}", entry.name()))
}

fn name(analysis: &Analysis, offset: usize) -> Option<(Span, String)> {
    let found = names::at(analysis, offset);
    let declarations: Vec<_> = found.iter().filter_map(|found| declaration(&found.meaning)).collect();
    declarations.first()?;
    let mut text = block("relcalc", &declarations[..declarations.len().min(MOST_LAWS)].join("\n"));
    if declarations.len() > MOST_LAWS {
        text = format!("{text}\n\nand {} more", declarations.len() - MOST_LAWS);
    }
    if let [only] = &found[..]
        && let Meaning::Law(entry) = &only.meaning
    {
        let standing = match (entry.in_library(), entry.is_axiom, entry.is_established()) {
            (true, ..) => "From the library.",
            (_, true, _) => "Assumed.",
            (_, _, true) => "Proved.",
            _ if analysis.statuses.is_none() => "From the library.",
            _ => "Not proved.",
        };
        text = format!("{text}\n\n{standing}");
    }
    Some((found[0].span, text))
}

/// The step whose connective or hint is at `offset`, or the closing hint that is.
fn step(view: &View, offset: usize) -> Option<(Span, String)> {
    let analysis = view.analysis;
    let item = analysis.item_at(offset).filter(|_| analysis.statuses.is_some())?;
    let report = analysis.details(item, &view.options);
    let theorem = report.theorems.first()?;
    let remarks = |span: Span| {
        let about = analysis.checked.report.diagnostics.iter().filter(|found| touches(span, found.span.start));
        about.map(|found| block("text", &found.remarks().collect::<Vec<_>>().join("\n"))).collect::<Vec<_>>()
    };
    if let Some(step) = theorem.steps.iter().find(|step| touches(step.connective.to(step.hint), offset)) {
        let span = step.connective.to(step.hint);
        return Some((span, [verdict(step, analysis.scope_at(offset)), remarks(span)].concat().join("\n\n")));
    }
    let tokens = analysis.lexemes(analysis.part_at(offset));
    let is_closing = |pair: &&[syntax::Lexeme]| (pair[0].is("by") || pair[0].is("qed")) && pair[1].kind == Kind::Hint;
    let span = tokens.windows(2).find(is_closing).map(|pair| pair[0].span.to(pair[1].span))?;
    let cited = theorem.rests_on.iter().filter(|entry| !entry.is_silent);
    let laws: Vec<_> = cited.map(|entry| format!("{}: {}", entry.name(), entry.origin.text())).collect();
    let uses = (!laws.is_empty()).then(|| format!("The proof uses:\n\n{}", block("relcalc", &laws.join("\n"))));
    let sections: Vec<_> = uses.into_iter().chain(remarks(span)).collect();
    (touches(span, offset) && !sections.is_empty()).then(|| (span, sections.join("\n\n")))
}

fn verdict(step: &StepReport, scope: Scope) -> Vec<String> {
    let word = match step.verdict {
        Verdict::Proved => "**Proved**",
        Verdict::Conditional => "**Conditional**",
        Verdict::Refuted => return vec!["**Refuted**".to_owned()],
        Verdict::Unjustified => return vec!["**Unjustified**".to_owned()],
        Verdict::Open => return vec!["**Open**".to_owned()],
    };
    let mut instances: Vec<_> =
        step.instances.iter().map(|(name, instance)| format!("{name}: {}", syntax::print(instance))).collect();
    instances.dedup();
    let others = step.laws.iter().filter(|law| step.instances.iter().all(|(name, _)| name != *law));
    // Nearly every derivation goes through the same few silent laws, so their names say nothing.
    let (silent, others): (Vec<_>, Vec<_>) =
        others.partition(|law| scope.law(law).is_some_and(|entry| entry.is_silent));
    let others = others.iter().map(|law| format!("`{law}`"));
    let others: Vec<_> = others.chain((!silent.is_empty()).then(|| "silent laws".to_owned())).collect();
    match (instances.is_empty(), others.is_empty()) {
        (true, true) => vec![format!("{word} by logic alone.")],
        (true, false) => vec![format!("{word} by {}.", list(&others))],
        (false, _) => {
            let rest = (!others.is_empty()).then(|| format!("with {}.", list(&others)));
            [format!("{word} by"), block("relcalc", &instances.join("\n"))].into_iter().chain(rest).collect()
        }
    }
}

/// What an operator is called, and how to type it.
fn symbol(analysis: &Analysis, offset: usize) -> Option<(Span, String)> {
    let token =
        analysis.lexemes(analysis.part_at(offset)).into_iter().find(|token| token.span.range().contains(&offset))?;
    let Kind::Symbol(symbol) = token.kind else { return None };
    let spelling = symbol.spelling();
    let command =
        SYMBOLS.iter().find(|(text, _)| *text == spelling.unicode).map(|(_, names)| format!("\\{}", names[0]));
    let ways: Vec<_> = spelling.all().take(2).map(str::to_owned).chain(command).map(|way| format!("`{way}`")).collect();
    Some((token.span, format!("{}: {}", spelling.name, ways.join(", "))))
}
