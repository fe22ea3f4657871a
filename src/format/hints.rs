//! Hints: their formulas are converted, and their prose is left alone.

use rustc_hash::FxHashSet;

use super::{lines, spelling};
use crate::syntax::ast::{Expr, Span, SyntaxError};
use crate::syntax::hint::{self, Piece, PieceKind};
use crate::syntax::{self, Notation};

/// After these words an ASCII symbol is surely an operator, and not punctuation.
const INTRODUCES_OPERATOR: [&str; 4] = ["of", "over", "defining", "for"];
/// Changes to one hint are tried one by one only up to this many, as each try reads all of it.
const MOST_TRIES: usize = 32;

type Edit = (Span, String);

/// What cannot be read in the hint at `span`.
pub fn errors(text: &str, span: Span) -> Vec<SyntaxError> {
    let pieces = hint::read(text, Span::new(span.start + 1, span.end - 1), &|_| false);
    pieces
        .into_iter()
        .filter_map(|piece| if let PieceKind::Bullet(Err(error)) = piece.kind { Some(error) } else { None })
        .collect()
}

pub struct Hints<'n> {
    /// The words that may stand for relations.
    pub names: FxHashSet<&'n str>,
    pub notation: Option<Notation>,
}

impl Hints<'_> {
    /// The lines of a hint, braces included, without their indentation.
    pub fn lines(&self, hint: &str) -> Vec<String> {
        let written = &hint[1..hint.len() - 1];
        let prose = self.notation.map_or_else(|| written.to_owned(), |notation| self.convert(written, notation));
        let trimmed = lines(prose.trim()).map(str::trim).collect::<Vec<_>>().join("\n");
        // A space after a last `;` would turn composition into punctuation.
        let keeps_tight = trimmed.ends_with(';') && self.meaning(&format!("{trimmed} ")) != self.meaning(&prose);
        let padding = if trimmed.is_empty() || keeps_tight { "" } else { " " };
        format!("{{ {trimmed}{padding}}}").split('\n').map(str::to_owned).collect()
    }

    fn pieces(&self, prose: &str) -> Vec<Piece> {
        hint::read(prose, Span::new(0, prose.len()), &|word| self.names.contains(word))
    }

    /// What the checker reads in `prose`, in one spelling.
    fn meaning(&self, prose: &str) -> Vec<String> {
        let show = |expr: &Expr| syntax::print_expression(expr, Notation::Unicode);
        let meaning = |piece: Piece| match piece.kind {
            PieceKind::Quotation(expr) => format!("[{}]", show(&expr)),
            PieceKind::Substitution(name, expr) => format!("{name} := {}", show(&expr)),
            PieceKind::Bullet(Ok(expr)) => format!("• {}", show(&expr)),
            other => format!("{other:?}"),
        };
        self.pieces(prose).into_iter().map(meaning).collect()
    }

    /// Makes every change of spelling that leaves the meaning as it is.
    fn convert(&self, prose: &str, notation: Notation) -> String {
        let edits = edits(prose, &self.pieces(prose), notation);
        if edits.is_empty() {
            return prose.to_owned();
        }
        let (meaning, all) = (self.meaning(prose), apply(prose, &edits));
        if self.meaning(&all) == meaning {
            return all;
        }
        let mut safe = Vec::new();
        for edit in edits.iter().take(if edits.len() <= MOST_TRIES { MOST_TRIES } else { 0 }) {
            safe.push(edit.clone());
            if self.meaning(&apply(prose, &safe)) != meaning {
                safe.pop();
            }
        }
        apply(prose, &safe)
    }
}

/// In order, and without overlap.
fn edits(prose: &str, pieces: &[Piece], notation: Notation) -> Vec<Edit> {
    let (mut edits, mut formulas) = (Vec::new(), Vec::<Span>::new());
    for (k, Piece { kind, span }) in pieces.iter().enumerate() {
        match kind {
            // The links of `a ⊆ b = c` share a term.
            PieceKind::Quotation(expr) | PieceKind::Substitution(_, expr) => match formulas.last_mut() {
                Some(last) if expr.span.start < last.end => last.end = expr.span.end,
                // An exclamation mark that ends a sentence is prose, however it is read.
                _ if prose[expr.span.range()].starts_with("! ") => {
                    formulas.push(Span::new(expr.span.start + "! ".len(), expr.span.end));
                }
                _ => formulas.push(expr.span),
            },
            PieceKind::Bullet(Ok(expr)) => {
                let bullet = if notation == Notation::Ascii { "assume: " } else { "• " };
                edits.push((Span::new(span.start, expr.span.start), bullet.to_owned()));
                formulas.push(expr.span);
            }
            PieceKind::Symbol(symbol) => {
                let follows = |words: &[&str]| {
                    pieces[..k].last().is_some_and(|before| {
                        before.span.end < span.start
                            && matches!(&before.kind, PieceKind::Word(word) if words.contains(&word.as_str()))
                    })
                };
                let is_listed = follows(&["and"]) && k > 1 && matches!(pieces[k - 2].kind, PieceKind::Symbol(_));
                let introduced = follows(&INTRODUCES_OPERATOR) || is_listed;
                if introduced || !prose[span.range()].is_ascii() {
                    edits.push((*span, symbol.text(notation).to_owned()));
                }
            }
            _ => {}
        }
    }
    edits.extend(formulas.into_iter().filter_map(|span| Some((span, respelt(prose, span, notation)?))));
    edits.retain(|(span, text)| prose[span.range()] != *text);
    edits.sort();
    edits
}

/// The formula in `span`, unless it is in `notation` already.
fn respelt(prose: &str, span: Span, notation: Notation) -> Option<String> {
    let tokens = syntax::formula_lexemes(prose, span);
    let (mut text, mut changed, mut end) = (String::new(), false, span.start);
    for (token, spelt) in tokens.iter().zip(spelling::spell(prose, &tokens, Some(notation))) {
        let gap = &prose[end..token.span.start];
        let is_kept = !gap.trim_matches([' ', '\t']).is_empty();
        text.extend([
            if is_kept || end == span.start {
                gap
            } else if spelt.spaced {
                " "
            } else {
                ""
            },
            &spelt.text,
        ]);
        changed |= spelt.text != prose[token.span.range()];
        end = token.span.end;
    }
    changed.then(|| text + &prose[end..span.end])
}

fn apply(prose: &str, edits: &[Edit]) -> String {
    let (mut text, mut copied) = (String::new(), 0);
    for (span, replacement) in edits {
        text.extend([&prose[copied..span.start], replacement]);
        copied = span.end;
    }
    text + &prose[copied..]
}
