//! Picks the citations out of a hint.
//!
//! The file and the library are each read for their longest phrases, so that neither can take
//! words away from the other; where both know the same words, the file's meaning wins.

use std::ops::Range;
use std::sync::Arc;

use super::vocabulary::{self, Meaning, Vocabulary, key};
use super::{Defined, Entry, Operators, Scope};
use crate::engine::Schema;
use crate::kernel::{Binder, Name, Op, Sort, Term};
use crate::report::Diagnostic;
use crate::syntax::ast::{Expr, ExprKind, Span};
use crate::syntax::hint::{self, Piece, PieceKind};
use crate::syntax::symbols::Symbol;

#[derive(Clone, Debug)]
pub enum Cited {
    Law(Arc<Entry>),
    Definition(Defined),
    Schema(Schema),
    Assumptions,
    /// Whatever definitions the step involves.
    Definitions,
    Generalisation,
    /// An assumption or a law, if the formula follows from one; otherwise prose.
    Quotation(Term),
}

#[derive(Clone, Debug)]
pub struct Citation {
    pub cited: Cited,
    pub span: Span,
    /// The conjunct that it is for, counting from 1.
    pub conjunct: Option<usize>,
    /// Whether the hint only hints at it, as "distributes" does at "distributivity". It may then
    /// be used, and is no cause for a warning if it is not.
    pub implied: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub citations: Vec<Citation>,
    pub substitutions: Vec<(Name, Term)>,
    pub bullets: Vec<Term>,
    pub is_hole: bool,
    pub errors: Vec<Diagnostic>,
}

/// A word of the hint, an operator, or (with no key) a pause.
struct Unit {
    key: String,
    /// The operator that it names, is, or has at its root.
    operator: Operators,
    span: Span,
    /// Whether a hyphen joins it to the unit before.
    joined: bool,
    conjunct: Option<usize>,
}

struct Found<'t> {
    units: Range<usize>,
    layer: Scope<'t>,
    meanings: Vec<Meaning>,
    implied: bool,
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

fn units(pieces: &[Piece]) -> Vec<Unit> {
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
                push(Operators::of_symbol(*symbol).key(), Operators::of_symbol(*symbol), false)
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

/// The operators that say which of a family the phrase in `phrase` means: those listed after it
/// with "of" or the like, or the subject in "star is monotonic".
fn qualifiers(units: &[Unit], phrase: &Range<usize>, is_cited: impl Fn(usize) -> bool) -> Operators {
    let key = |k: usize| units.get(k).map_or("", |unit| &unit.key);
    let mut next = phrase.end + usize::from(matches!(key(phrase.end), "rule" | "law" | "property"));
    let mut operators = Operators::NONE;
    if matches!(key(next), "of" | "defining" | "for" | "over") {
        next += 1;
        while next < units.len() {
            match key(next) {
                "a" | "an" | "the" | "set" | "relational" | "of" | "over" | "and" | "both" => {}
                // In "distributivity of ∘ and converse of ∩", the second phrase is not a qualifier.
                _ if key(next - 1) == "and" && is_cited(next) && key(next + 1) == "of" => break,
                _ if units[next].operator == Operators::NONE => break,
                _ => operators = operators.with(units[next].operator),
            }
            next += 1;
        }
    }
    if phrase.start >= 2 && key(phrase.start - 1) == "is" {
        operators = operators.with(units[phrase.start - 2].operator);
    }
    operators
}

impl Cited {
    fn concerns(&self, operators: Operators) -> bool {
        match self {
            Cited::Law(entry) if entry.operators == Operators::NONE => {
                operators.meets(Operators::any_of(&[Op::Subset, Op::Equal]))
            }
            Cited::Law(entry) => entry.operators.meets(operators),
            Cited::Schema(_) => operators.meets(Operators::binder(Binder::Mu).with(Operators::binder(Binder::Nu))),
            _ => false,
        }
    }
}

impl<'t> Scope<'t> {
    /// Reads the prose in `span`. `lines` are the terms that it speaks of, whose variables it may name.
    pub fn read_hint(self, text: &str, span: Span, lines: &[&Term]) -> Reading {
        let pieces = self.pieces(text, span, lines);
        let (mut reading, units) = (Reading::default(), units(&pieces));
        let found = self.phrases(&units);
        for Found { units: range, layer, meanings, implied } in &found {
            let mut family: Vec<_> = meanings.iter().filter_map(|&meaning| layer.cited(meaning)).collect();
            let operators = qualifiers(&units, range, |k| found.iter().any(|other| other.units.start == k));
            if family.iter().any(|cited| cited.concerns(operators)) {
                family.retain(|cited| cited.concerns(operators) || !matches!(cited, Cited::Law(_) | Cited::Schema(_)));
            }
            // "Definition of dom" is not every definition.
            let names_one = |other: &Found| {
                (range.end..range.end + 3).contains(&other.units.start)
                    && other.meanings.iter().any(|m| matches!(m, Meaning::Definition(_)))
            };
            let (span, conjunct) = (units[range.start].span.to(units[range.end - 1].span), units[range.start].conjunct);
            if family.iter().any(|cited| matches!(cited, Cited::Definitions)) {
                let mut defined = lines.iter().fold(Operators::NONE, |all, line| all.with(Operators::of(line)));
                if units.get(range.end).is_some_and(|unit| unit.key == "of") && found.iter().any(names_one) {
                    family.retain(|cited| !matches!(cited, Cited::Definitions));
                    defined = Operators::NONE;
                }
                // In "definitions of dom, * and ⁺", the list goes on.
                let listed = units[range.end..].iter().take_while(|unit| unit.conjunct == conjunct).take(8);
                let listed = listed
                    .filter(|_| text[span.range()].ends_with('s'))
                    .fold(Operators::NONE, |all, unit| all.with(unit.operator));
                let defined = listed.with(defined.among(Operators::any_of(&[Op::Plus, Op::Complement])));
                reading.citations.extend(self.defining_laws(defined).map(|cited| Citation {
                    cited,
                    span,
                    conjunct,
                    implied: true,
                }));
            }
            reading.citations.extend(family.into_iter().map(|cited| Citation {
                cited,
                span,
                conjunct,
                implied: *implied,
            }));
        }
        self.read_formulas(&pieces, &mut reading);
        reading
    }

    pub(super) fn pieces(self, text: &str, span: Span, lines: &[&Term]) -> Vec<Piece> {
        hint::read(text, span, &|word| lines.iter().any(|line| line.mentions(word)) || self.definition(word).is_some())
    }

    /// The laws with the phrase "definition of" one of these operators.
    fn defining_laws(self, operators: Operators) -> impl Iterator<Item = Cited> {
        operators.each().flat_map(move |operator| {
            let phrase = format!("definition of {}", operator.key());
            let meanings = self.layers().flat_map(|layer| {
                layer.theory.vocabulary.exactly(&phrase).unwrap_or_default().iter().map(move |&m| (layer, m))
            });
            meanings.filter_map(|(layer, meaning)| layer.cited(meaning)).collect::<Vec<_>>()
        })
    }

    fn read_formulas(self, pieces: &[Piece], reading: &mut Reading) {
        let mut conjunct = None;
        for (k, Piece { kind, span }) in pieces.iter().enumerate() {
            match kind {
                PieceKind::Conjunct(number) => conjunct = Some(*number),
                PieceKind::Hole => reading.is_hole = true,
                PieceKind::Bullet(Err(error)) => {
                    reading.errors.push(Diagnostic::from(error.clone()).note("an assumption ends with its line"))
                }
                PieceKind::Bullet(Ok(expr)) => match self.elaborate_as(expr, Sort::Formula, "an assumption") {
                    Ok(assumption) => reading.bullets.push(assumption),
                    Err(error) => reading.errors.push(*error),
                },
                PieceKind::Substitution(name, expr) => {
                    match self.elaborate_as(expr, Sort::Relation, "what replaces a variable") {
                        Ok(value) => reading.substitutions.push((name.as_str().into(), value)),
                        Err(error) => reading.errors.push(*error),
                    }
                }
                PieceKind::Quotation(expr) => {
                    let formula = self.elaborate(expr).ok().filter(|term| term.sort() == Sort::Formula);
                    reading.citations.extend(formula.map(|formula| Citation {
                        cited: Cited::Quotation(formula),
                        span: *span,
                        conjunct,
                        implied: false,
                    }));
                }
                PieceKind::Word(word)
                    if matches!(&**word, "as" | "by" | "to" | "into") && k > 0 && k + 1 < pieces.len() =>
                {
                    let (before, after) = (&pieces[k - 1], &pieces[k + 1]);
                    let equation = self
                        .relation(before)
                        .zip(self.relation(after))
                        .and_then(|(s, t)| Term::apply(Op::Equal, [&s, &t]).ok());
                    let span = before.span.to(after.span);
                    reading.citations.extend(equation.map(|formula| Citation {
                        cited: Cited::Quotation(formula),
                        span,
                        conjunct,
                        implied: false,
                    }));
                }
                _ => {}
            }
        }
    }

    fn relation(self, piece: &Piece) -> Option<Term> {
        match &piece.kind {
            PieceKind::Quotation(expr) => self.elaborate(expr).ok().filter(|term| term.sort() == Sort::Relation),
            PieceKind::Symbol(Symbol::Constant(constant)) => {
                Term::apply(super::elaborate::constant(*constant), []).ok()
            }
            PieceKind::Word(word) if word == "I" => Term::apply(Op::Identity, []).ok(),
            PieceKind::Word(word) if word.chars().count() == 1 => Some(Term::var(word.as_str())),
            _ => None,
        }
    }

    /// What a meaning of this layer cites from here.
    fn cited(self, meaning: Meaning) -> Option<Cited> {
        Some(match meaning {
            Meaning::Named(k) | Meaning::Phrased(k) => {
                let entry = self.theory.laws[..self.position.laws].get(k)?;
                // Once a theorem answers an exercise, it stands for it.
                let answer =
                    entry.exercise.as_ref().and_then(|_| self.named(entry.name()).rfind(|e| e.law == entry.law));
                Cited::Law(answer.unwrap_or(entry).clone())
            }
            Meaning::Definition(k) => {
                Cited::Definition(self.theory.definitions[..self.position.definitions].get(k)?.clone())
            }
            Meaning::Schema(schema) => Cited::Schema(schema),
            Meaning::Assumptions => Cited::Assumptions,
            Meaning::Definitions => Cited::Definitions,
            Meaning::Generalisation => Cited::Generalisation,
        })
    }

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

    fn phrases(self, units: &[Unit]) -> Vec<Found<'t>> {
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

    /// Remarks on the words of a hint that look like citations and are none.
    pub fn doubts(self, text: &str, span: Span) -> Vec<(Span, String)> {
        let units = units(&self.pieces(text, span, &[]));
        let (found, mut doubts) = (self.phrases(&units), Vec::<(Span, String)>::new());
        for later in self
            .theory
            .scope()
            .phrases(&units)
            .iter()
            .filter(|later| std::ptr::eq(later.layer.theory, self.theory) && !later.implied)
        {
            let place = units[later.units.start].span.to(units[later.units.end - 1].span);
            match later.meanings[..] {
                [Meaning::Named(k), ..] if k == self.position.laws && self.position.in_proof => {
                    doubts.push((place, format!("`{}` cannot cite itself", &text[place.range()])))
                }
                [Meaning::Named(k), ..] if k >= self.position.laws => {
                    doubts.push((place, format!("`{}` can be cited only below its proof", &text[place.range()])))
                }
                _ => {}
            }
        }
        for Found { units: range, meanings, .. } in
            found.iter().filter(|found| found.layer.theory.outer.is_some() && !found.implied)
        {
            let words: Vec<_> = units[range.clone()].iter().map(|unit| unit.key.as_str()).collect();
            let hidden =
                self.theory.outer.and_then(|library| library.vocabulary.exactly(&words.join(" "))).unwrap_or_default();
            if let ([Meaning::Phrased(_), ..], Some(Cited::Law(own))) = (hidden, self.cited(meanings[0])) {
                let place = units[range.start].span.to(units[range.end - 1].span);
                doubts
                    .push((place, format!("`{}` means only this file's `{}` here", &text[place.range()], own.name())));
            }
        }
        let vocabulary = || {
            let laws = self.laws().flat_map(|entry| entry.phrases.iter().chain([entry.name()]));
            laws.chain(self.definitions().map(|defined| defined.definition.name()))
                .map(|name| &**name)
                .chain(Vocabulary::built_in_phrases())
        };
        let is_known = |k: usize| found.iter().any(|found| found.units.contains(&k) && !found.implied);
        for length in (1..=4).rev() {
            for start in 0..(units.len() + 1).saturating_sub(length).min(64) {
                let words = &units[start..start + length];
                let place = words[0].span.to(words[length - 1].span);
                let whole_words = !words[0].joined && units.get(start + length).is_none_or(|next| !next.joined);
                let remarked = doubts.iter().any(|(other, _)| other.start < place.end && place.start < other.end);
                if !whole_words
                    || remarked
                    || (start..start + length).all(is_known)
                    || words.iter().any(|word| word.key.is_empty())
                {
                    continue;
                }
                let written = &text[place.range()];
                if length == 1 && words[0].key.starts_with('(') {
                    doubts.push((place, format!("no law is labelled {written}")));
                } else if let Some(meant) = vocabulary::closest(written, vocabulary())
                    .filter(|meant| written.len() > 4 && !written.split(' ').any(|word| word == *meant))
                {
                    doubts.push((place, format!("did you mean `{meant}`?")));
                }
            }
        }
        doubts
    }
}
