//! Finds the names and phrases in the words of a hint.
//!
//! The file and the library are each read for their longest phrases, so that neither can take
//! words away from the other; where both know the same words, the file's meaning wins.

use std::ops::Range;

use super::vocabulary::{self, Meaning, key};
use super::{Operators, Scope};
use crate::kernel::Op;
use crate::syntax::ast::{Expr, ExprKind, Span};
use crate::syntax::hint::{Piece, PieceKind};
use crate::syntax::symbols::Symbol;

/// A word of the hint, an operator, or (with no key) a pause.
pub struct Unit {
    pub key: String,
    /// The operator that it names, is, or has at its root.
    pub operator: Operators,
    pub span: Span,
    /// Whether a hyphen joins it to the unit before.
    pub joined: bool,
    pub conjunct: Option<usize>,
}

pub struct Found<'t> {
    pub units: Range<usize>,
    pub layer: Scope<'t>,
    pub meanings: Vec<Meaning>,
    pub implied: bool,
}

pub fn root_operator(expr: &Expr) -> Operators {
    match &expr.kind {
        ExprKind::Name(_) | ExprKind::Call(..) => Operators::NONE,
        ExprKind::Constant(constant) => Operators::of_symbol(Symbol::Constant(*constant)),
        ExprKind::Unary(operator, _) => Operators::of_symbol(Symbol::Unary(*operator)),
        ExprKind::Binary(operator, ..) => Operators::of_symbol(Symbol::Binary(*operator)),
        ExprKind::Binder(binder, ..) => Operators::binder(*binder),
    }
}

pub fn units(pieces: &[Piece]) -> Vec<Unit> {
    let (mut units, mut conjunct) = (Vec::new(), None);
    for Piece { kind, span } in pieces {
        if let PieceKind::Conjunct(k) = kind {
            conjunct = Some(*k);
        }
        let mut push =
            |key: String, operator, joined| units.push(Unit { key, operator, span: *span, joined, conjunct });
        match kind {
            PieceKind::Word(word) => {
                for (k, key) in vocabulary::parts(word).map(key).enumerate() {
                    let operator = if word == "I" { Operators::op(Op::Identity) } else { Operators::of_word(&key) };
                    push(key, operator, k > 0);
                }
            }
            PieceKind::Label(label) => push(label.to_lowercase(), Operators::NONE, false),
            PieceKind::Symbol(symbol) => {
                push(Operators::of_symbol(*symbol).key(), Operators::of_symbol(*symbol), false);
            }
            PieceKind::Quotation(Expr { kind: ExprKind::Call(name, _), .. }) => {
                vocabulary::parts(&name.text).enumerate().for_each(|(k, part)| push(key(part), Operators::NONE, k > 0));
            }
            PieceKind::Quotation(expr) => push(root_operator(expr).key(), root_operator(expr), false),
            _ => push(String::new(), Operators::NONE, false),
        }
    }
    units
}

impl<'t> Scope<'t> {
    fn is_declared(self, meaning: Meaning) -> bool {
        match meaning {
            Meaning::Named(k) => k < self.position.laws + usize::from(self.position.in_proof),
            Meaning::Phrased(k) => k < self.position.laws,
            Meaning::Definition(k) => k < self.position.definitions,
            _ => true,
        }
    }

    /// The phrases of this layer that start at unit `start`, longest first, with where they end.
    fn phrases_at(self, units: &[Unit], start: usize) -> Vec<(usize, Vec<Meaning>)> {
        let (mut found, mut beginnings) = (Vec::new(), vec![String::new()]);
        for (end, unit) in units.iter().enumerate().skip(start).take_while(|(_, unit)| !unit.key.is_empty()) {
            let mut meanings = Vec::new();
            let as_operator = (end > start && unit.operator != Operators::NONE)
                .then(|| unit.operator.key())
                .filter(|key| *key != unit.key);
            for beginning in std::mem::take(&mut beginnings) {
                for word in std::iter::once(&unit.key).chain(&as_operator) {
                    let key = if beginning.is_empty() { word.clone() } else { format!("{beginning} {word}") };
                    if let Some(known) = self.theory.vocabulary.exactly(&key) {
                        meanings.extend(known.iter().filter(|&&meaning| self.is_declared(meaning)));
                        beginnings.push(key);
                    }
                }
            }
            if end == start + 1 && unit.joined {
                let as_one_word =
                    self.theory.vocabulary.exactly(&format!("{}{}", units[start].key, unit.key)).unwrap_or_default();
                meanings.extend(
                    as_one_word
                        .iter()
                        .filter(|&meaning| self.is_declared(*meaning) && !meanings.contains(meaning))
                        .collect::<Vec<_>>(),
                );
            }
            if !meanings.is_empty() {
                found.insert(0, (end + 1, meanings));
            }
            if beginnings.is_empty() && end > start {
                break;
            }
        }
        found
    }

    pub(super) fn phrases(self, units: &[Unit]) -> Vec<Found<'t>> {
        let mut found: Vec<Found> = Vec::new();
        for layer in self.layers().rev() {
            let (own, mut start) = (found.len(), 0);
            while start < units.len() {
                let mut next = start + 1;
                for (end, meanings) in layer.phrases_at(units, start) {
                    // The words of a name that is written apart may well be meant one by one.
                    let apart = units[start + 1..end].iter().any(|unit| !unit.joined)
                        && meanings.iter().all(|m| matches!(m, Meaning::Named(_)));
                    let hidden = found[..own].iter().any(|other| {
                        let inside_a_word = units.get(end).is_some_and(|unit| unit.joined) || units[start].joined;
                        other.units == (start..end)
                            || (inside_a_word && other.units.start <= start && end <= other.units.end)
                    });
                    let implied = found.iter().any(|other| other.units.start <= start && end <= other.units.end);
                    if !hidden {
                        found.push(Found { units: start..end, layer, meanings, implied });
                    }
                    if !apart {
                        next = end;
                        break;
                    }
                }
                start = next;
            }
        }
        for (k, unit) in units.iter().enumerate().filter(|(_, unit)| unit.key.len() >= 4) {
            let exact = |other: &Found| {
                other.units.contains(&k) && !other.meanings.iter().all(|m| matches!(m, Meaning::Definition(_)))
            };
            // "Transitivity" names laws, and may still mean that something is transitive.
            let names_laws = found.iter().any(exact);
            let inside_a_name = unit.joined || units.get(k + 1).is_some_and(|next| next.joined);
            for layer in self.layers().filter(|_| !(names_laws && inside_a_name)) {
                let is_meant = |meaning: &Meaning| {
                    layer.is_declared(*meaning) && (!names_laws || matches!(meaning, Meaning::Definition(_)))
                };
                let meanings = layer.theory.vocabulary.by_stem(&unit.key).iter().copied().filter(is_meant).collect();
                found.push(Found { units: k..k + 1, layer, meanings, implied: true });
            }
        }
        found.retain(|found| !found.meanings.is_empty());
        found.sort_by_key(|found| found.units.start);
        found
    }
}
