//! What a theorem environment states, and what an exercise refutes.

use super::{Reader, Unit};
use crate::kernel::Sort;
use crate::latex::atoms::{Atom, Shown, letters};
use crate::latex::calculation::conjunction;
use crate::latex::layout::unpunctuated;
use crate::latex::text::Text;
use crate::latex::wording::{self, Item, Piece};
use crate::report::Diagnostic;
use crate::syntax::ast::Span;
use crate::syntax::symbols::EXERCISE;

/// A theorem whose statement is being read.
pub struct Statement<'d> {
    label: Option<&'d String>,
    pieces: &'d [Piece],
    span: Span,
    first_unit: usize,
    /// How many diagnostics there were before it.
    diagnostics: usize,
    pub unlabelled: Vec<Text>,
    /// Whether one of its displays is skipped, is a definition, or has been reported as unreadable.
    pub is_left_out: bool,
}

impl<'r> Reader<'r> {
    pub(super) fn begin_theorem(&mut self, label: Option<&'r String>, pieces: &'r [Piece], span: Span) {
        let (first_unit, diagnostics, unlabelled) = (self.units.len(), self.diagnostics.len(), Vec::new());
        self.statement =
            Some(Statement { label, pieces, span, first_unit, diagnostics, unlabelled, is_left_out: false });
    }

    /// `displayed` are the formulas of the displays among `pieces`.
    fn items(&self, pieces: &[Piece], displayed: &[Text]) -> Vec<Item> {
        let displays = pieces.iter().filter(|piece| matches!(piece, Piece::Display)).count();
        let (mut items, mut each) = (Vec::new(), displayed.iter().cloned());
        for piece in pieces {
            match piece {
                Piece::Words(text) => items.extend(wording::words(text)),
                Piece::Inline(atoms) => items.push(match self.line(unpunctuated(atoms), Span::default()) {
                    Ok((text, Sort::Formula)) => Item::Formula(text),
                    _ if wording::are_variables(unpunctuated(atoms)) => Item::Variables,
                    _ => Item::Unreadable,
                }),
                Piece::Display => {
                    let formula = each.next().filter(|_| displays == displayed.len());
                    let formula = if displays == 1 { conjunction(displayed) } else { formula };
                    items.push(formula.map_or(Item::Unreadable, Item::Formula));
                }
            }
        }
        items
    }

    /// A theorem that states one formula lends it its label and its proof.
    pub(super) fn theorem(&mut self) {
        let Some(statement) = self.statement.take() else { return };
        let Statement { label, pieces, span, first_unit, diagnostics, unlabelled, is_left_out } = statement;
        let mut instructions = std::mem::take(&mut self.instructions);
        let is_left_out = is_left_out || instructions.skip || self.diagnostics.len() > diagnostics;
        let items = self.items(pieces, &unlabelled);
        let whole = wording::statement(&items).filter(|_| !is_left_out);
        self.is_under_words = whole.is_none() && items.iter().any(|item| matches!(item, Item::Word(_)));
        let is_binding = whole.is_some() || (label.is_some() && !unlabelled.is_empty());
        let only = || {
            let inline = items.iter().filter_map(|item| if let Item::Formula(text) = item { Some(text) } else { None });
            let formulas: Vec<_> =
                if unlabelled.is_empty() && !is_left_out { inline.collect() } else { unlabelled.iter().collect() };
            if let [formula] = formulas[..] { Some(formula.clone()) } else { None }
        };
        let is_bare = first_unit == self.units.len();
        if let Some(formula) = whole.or_else(only).filter(|_| is_bare) {
            let name = label.cloned().unwrap_or_else(|| format!("theorem-{}", self.outline.claims.len() + 1));
            self.outline.unlabelled -= unlabelled.len();
            self.claim(&formula, formula.origin(formula.whole()), Some(&name), &mut instructions);
            if let Some(claim) = self.outline.claims.last_mut() {
                (claim.label, claim.is_binding) = (None, is_binding);
            }
        } else if is_bare && !is_left_out {
            let message = "this statement is not checked, as its words cannot be read";
            self.diagnostics.push(
                Diagnostic::warning("unreadable", message, span)
                    .note("state it as one formula, or as “If A and B, then C” with a formula for each letter")
                    .note("`% relcalc: skip` before it leaves it out"),
            );
        }
        if let [Unit::Claim(k)] = self.units[first_unit.min(self.units.len())..] {
            self.outline.references.extend(label.map(|label| (label.clone(), self.outline.claims[k].name.clone())));
            self.subject = Some(first_unit);
        }
        self.unused(instructions.heading);
    }

    /// Makes `relations` the answer to the exercise just stated, which then claims nothing.
    pub(super) fn counterexample(&mut self, relations: &[Atom], span: Span) {
        let is_latest = matches!(self.units.last(), Some(Unit::Claim(_)));
        let exercise = self
            .outline
            .claims
            .pop_if(|claim| is_latest && claim.heading.as_ref().is_some_and(|(keyword, _)| keyword == EXERCISE));
        let Some(claim) = exercise else {
            let message = "this counterexample follows no exercise, and is not checked";
            return self.diagnostics.push(Diagnostic::warning("unreadable", message, span));
        };
        let mut text = Text::new(&format!("{EXERCISE} {}: ", claim.name), claim.span)
            .with(&claim.statement)
            .then("\n  find-counterexample\ncounterexample { ", span);
        for atom in relations {
            match atom.shown {
                Shown::Open => text.push('{', atom.span),
                Shown::Close => text.push('}', atom.span),
                Shown::Space => text.push(' ', atom.span),
                _ => text.push_str(&letters(std::slice::from_ref(atom)), atom.span),
            }
        }
        self.subject = None;
        self.units.pop();
        self.units.push(Unit::Refutation(text.and(" }\n")));
    }
}
