//! Says what a hint cites: its phrases, narrowed by the words around them, and its formulas.

use std::ops::Range;
use std::sync::Arc;

use super::phrases::{Found, Unit, units};
use super::vocabulary::Meaning;
use super::{Defined, Entry, Operators, Scope};
use crate::engine::Schema;
use crate::kernel::{Name, Op, Sort, Term};
use crate::report::Diagnostic;
use crate::syntax::ast::Span;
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

/// A family that a hint narrows, as "converse of a composition" does.
#[derive(Clone, Debug)]
pub struct Narrowed {
    pub meant: Vec<Arc<Entry>>,
    /// They may help, in a step that does use one of the laws that are meant.
    pub others: Vec<Arc<Entry>>,
}

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub narrowed: Vec<Narrowed>,
    pub citations: Vec<Citation>,
    pub substitutions: Vec<(Name, Term)>,
    pub bullets: Vec<Term>,
    pub is_hole: bool,
    pub errors: Vec<Diagnostic>,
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
            Cited::Schema(_) => operators.meets(Operators::FIXED_POINTS),
            _ => false,
        }
    }
}

impl Scope<'_> {
    /// Reads the prose in `span`. `lines` are the terms that it speaks of, whose variables it may name.
    pub fn read_hint(self, text: &str, span: Span, lines: &[&Term]) -> Reading {
        let pieces = self.pieces(text, span, lines);
        let (mut reading, units) = (Reading::default(), units(&pieces));
        let found = self.phrases(&units);
        for Found { units: range, layer, meanings, implied } in &found {
            let mut family: Vec<_> = meanings.iter().filter_map(|&meaning| layer.cited(meaning)).collect();
            let operators = qualifiers(&units, range, |k| found.iter().any(|other| other.units.start == k));
            if family.iter().any(|cited| cited.concerns(operators)) {
                let laws = |meant: bool| {
                    let chosen = family.iter().filter(|cited| cited.concerns(operators) == meant);
                    chosen
                        .filter_map(|cited| if let Cited::Law(entry) = cited { Some(entry.clone()) } else { None })
                        .collect()
                };
                reading.narrowed.push(Narrowed { meant: laws(true), others: laws(false) });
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
                    reading.errors.push(Diagnostic::from(error.clone()).note("an assumption ends with its line"));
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
    pub(super) fn cited(self, meaning: Meaning) -> Option<Cited> {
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
}
