//! Puts what was found into words, in the user's notation and at the user's places.

use super::closing::{Chain, Statement};
use super::diagnose::{Diagnosis, FusionFault};
use super::obligation::Fault;
use super::proof::Context;
use super::step::ReadStep;
use crate::engine::{self, Failure, NearMiss, Stuck};
use crate::kernel::{Head, Name, Sort, Term, Theorem};
use crate::models::Counterexample;
use crate::report::{Diagnostic, Fix, count, list};
use crate::syntax::ast::{self, Binary, Expr, ExprKind, Hint, Span};
use crate::syntax::symbols::Symbol;
use crate::syntax::{self, Notation};
use crate::terms;
use crate::theory::{Cited, Reading};

/// The most characters of a term in a message.
const LONGEST: usize = 240;
/// The most laws listed in a message.
const MOST: usize = 8;

fn show_in(term: &Term, notation: Notation) -> String {
    let text = syntax::print_in(term, notation);
    if text.chars().count() <= LONGEST { text } else { text.chars().take(LONGEST).chain([' ', '…']).collect() }
}

/// Whether the engine made up a variable of `term`, so that it would mean nothing to the user.
fn is_internal(term: &Term) -> bool {
    terms::subterms(term)
        .any(|part| matches!(part.head(), Head::Var(name) | Head::Bind(_, name) if engine::is_made_up(name)))
}

fn refutation(diagnostic: Diagnostic, found: &Counterexample, claim: &Term, notation: Notation) -> Diagnostic {
    let lines = found.explain(claim, &|term| show_in(term, notation));
    lines.into_iter().fold(diagnostic.label(format!("fails on {}", count(found.points, "point"))), Diagnostic::note)
}

pub fn with_counterexample(diagnostic: Diagnostic, found: &Counterexample, claim: &Term) -> Diagnostic {
    refutation(diagnostic, found, claim, Notation::Unicode)
}

pub fn ill_joined(step: &ast::Step, upper: Sort, lower: Sort) -> Diagnostic {
    let connective = Symbol::Binary(step.connective).text(Notation::Unicode);
    let (message, note) = match (upper, lower) {
        (Sort::Relation, Sort::Relation) => {
            (format!("`{connective}` cannot join two relations"), "relations are joined by `=`, `⊆` or `⊇`")
        }
        (Sort::Formula, Sort::Formula) => {
            (format!("`{connective}` cannot join two formulas"), "formulas are joined by `=`, `≡`, `⇒` or `⇐`")
        }
        _ => (
            "this step joins a relation and a formula".to_owned(),
            "the lines of a calculation are all relations or all formulas",
        ),
    };
    Diagnostic::error("sort", message, step.connective_span).note(note)
}

pub fn unfit_for_closing(reading: &Reading, hint: Option<Hint>) -> Option<Diagnostic> {
    let bullet = || {
        Diagnostic::error(
            "bullet",
            "a closing hint cannot add an assumption",
            hint.map_or(Span::default(), |hint| hint.span),
        )
    };
    reading
        .errors
        .first()
        .cloned()
        .or_else(|| reading.bullets.first().map(|_| bullet().note("make it an antecedent of the statement")))
}

fn names(cited: &[Name]) -> String {
    let mut names: Vec<_> = cited.iter().map(ToString::to_string).collect();
    names.dedup();
    if names.len() > MOST {
        let more = count(names.len() - MOST + 1, "other");
        names.truncate(MOST - 1);
        names.push(more);
    }
    list(&names)
}

fn ordinal(number: usize) -> String {
    let suffix = ["th", "st", "nd", "rd"].get(number % 10).filter(|_| number / 10 % 10 != 1).unwrap_or(&"th");
    format!("{number}{suffix}")
}

impl Context<'_> {
    /// ASCII if the text in `span` is.
    fn notation(&self, span: Span) -> Notation {
        let text = &self.text[span.range()];
        if text.is_ascii() && text.contains([';', '~', '&', '|', '<', '>', '!']) {
            Notation::Ascii
        } else {
            Notation::Unicode
        }
    }

    /// The smallest expression in `expr` that is `term` or, failing that, holds all its parts.
    fn locate(&self, expr: &Expr, term: &Term) -> Option<Span> {
        let children: Vec<&Expr> = match &expr.kind {
            ExprKind::Name(_) | ExprKind::Constant(_) => vec![],
            ExprKind::Call(_, arguments) => arguments.iter().collect(),
            ExprKind::Unary(_, operand) | ExprKind::Binder(_, _, operand) => vec![operand],
            ExprKind::Binary(_, left, right) => vec![left, right],
        };
        if self.scope.elaborate(expr).is_ok_and(|whole| engine::has_shape(term, &[], &whole)) {
            return Some(expr.span);
        }
        children.into_iter().find_map(|child| self.locate(child, term))
    }

    /// Offers `suggestion` for the hint at `hint`, an empty span if there is none. Bullets stay.
    pub fn with_suggestion(&self, mut diagnostic: Diagnostic, suggestion: &str, hint: Span) -> Diagnostic {
        let written = &self.text[hint.range()];
        let hole = written
            .find('?')
            .filter(|_| diagnostic.code == "open")
            .map(|at| Span::new(hint.start + at, hint.start + at + 1));
        let (span, replacement) = match hole {
            Some(hole) => (hole, suggestion.to_owned()),
            None if written.is_empty() => (hint, format!(" {{ {suggestion} }}")),
            None if written.contains('•') || written.contains("assume:") => {
                (Span::new(hint.start, hint.start + 1), format!("{{ {suggestion};"))
            }
            None => (hint, format!("{{ {suggestion} }}")),
        };
        diagnostic.fixes.push(Fix { title: format!("Use the hint {{ {suggestion} }}"), span, replacement });
        diagnostic.note(format!("this hint works: {{ {suggestion} }}"))
    }

    pub fn idle_hint(&self, step: &ReadStep) -> Diagnostic {
        let warning = Diagnostic::warning(
            "idle-hint",
            "this step needs none of the laws that its hint cites",
            step.written.connective_span,
        );
        let mut warning = warning.also(step.written.hint.span, "").note("it follows from the silent laws alone");
        warning.context = Some(step.above.span.to(step.written.line.span));
        let suggestion = step.obligation(self).and_then(|obligation| obligation.suggest());
        suggestion
            .into_iter()
            .fold(warning, |warning, suggestion| self.with_suggestion(warning, &suggestion, step.written.hint.span))
    }

    pub fn failed_step(&self, step: &ReadStep, claim: &Term, diagnosis: &Diagnosis) -> Diagnostic {
        let (place, hint, whole) =
            (step.written.connective_span, step.written.hint, step.above.span.to(step.written.line.span));
        let notation = self.notation(whole);
        let mut diagnostic = match (&diagnosis.fault, &diagnosis.counterexample) {
            (Fault::Hole, None) => Diagnostic::error("open", "this step has no hint yet", place),
            (Fault::Hole, Some(_)) => Diagnostic::error("open", "this step has no hint yet, and is false", place),
            (_, Some(_)) => Diagnostic::error("refuted", "this step is false", place),
            (Fault::Stuck(Stuck { failure: Failure::OutOfBudget, .. }), _) => {
                let truth = if diagnosis.suggestion.is_some() { "is true, but" } else { "may be true, but" };
                Diagnostic::error("unjustified", format!("this step {truth} could not be derived from its hint"), place)
            }
            _ if diagnosis.suggestion.is_some() => {
                Diagnostic::error("unjustified", "this step is true, but not for the reason given", place)
            }
            _ => Diagnostic::error("unjustified", "this step does not follow from its hint", place),
        };
        diagnostic.context = Some(whole);
        if let Some(found) = &diagnosis.counterexample {
            diagnostic = refutation(diagnostic, found, claim, notation);
            diagnostic.notes.extend(
                (!step.assumptions.is_empty()).then(|| "these relations meet every assumption in force".to_owned()),
            );
        }
        if let Some((connective, by_hint)) = diagnosis.connective {
            let text = Symbol::Binary(connective).text(notation);
            let is_half =
                matches!(step.written.connective, Binary::Equal | Binary::Iff) && diagnosis.counterexample.is_some();
            let only = if is_half { "only " } else { "" };
            diagnostic.fixes.push(Fix {
                title: format!("Change the connective to {text}"),
                span: place,
                replacement: text.to_owned(),
            });
            let giver = if by_hint { "the hint gives" } else { "the silent laws give" };
            diagnostic.notes.push(format!("{giver} {only}`{text}`: with that connective the step holds"));
        }
        if let Some((reason, NearMiss::Slip { from, gives, expected, written, .. })) = &diagnosis.near_miss {
            let cites = |cited: &Cited| matches!(cited, Cited::Law(entry) if entry.name() == reason);
            let words = step
                .hint
                .citations
                .iter()
                .find(|citation| cites(&citation.cited))
                .map(|citation| &self.text[citation.span.range()]);
            let name = words.filter(|words| !words.contains('\n')).unwrap_or(reason);
            if expected != gives
                && let Some(span) = self.locate_within(&step.written.line, gives, expected, written)
            {
                diagnostic = diagnostic.also(span, format!("{name} gives {} here", show_in(expected, notation)));
            }
            diagnostic.notes.push(format!(
                "{} turns {} into {}",
                reason,
                show_in(from, notation),
                show_in(gives, notation)
            ));
        }
        diagnostic = self.with_help(diagnostic, hint, diagnosis, &step.assumptions, claim, notation);
        diagnosis
            .suggestion
            .iter()
            .fold(diagnostic, |diagnostic, suggestion| self.with_suggestion(diagnostic, suggestion, hint.span))
    }

    /// Where `line` has `written`, in the place at which `gives` has `expected`.
    fn locate_within(&self, line: &Expr, gives: &Term, expected: &Term, written: &Term) -> Option<Span> {
        // A variable may occur many times; the term around it says which one is meant.
        let parent = terms::subterms(gives).find(|part| part.operands().contains(expected));
        let around = parent.and_then(|parent| {
            let operands: Vec<_> =
                parent.operands().iter().map(|part| if part == expected { written } else { part }.clone()).collect();
            self.locate(line, &Term::new(parent.head().clone(), &operands).ok()?)
        });
        let narrowed = around.and_then(|span| syntax::parse_expression(self.text, span).ok());
        self.locate(narrowed.as_ref().unwrap_or(line), written)
    }

    /// The notes that a step and a closing hint have in common.
    fn with_help(
        &self,
        mut diagnostic: Diagnostic,
        hint: Hint,
        diagnosis: &Diagnosis,
        assumptions: &[Term],
        claim: &Term,
        notation: Notation,
    ) -> Diagnostic {
        let (show, is_step) = (|term: &Term| show_in(term, notation), diagnostic.code != "unproved");
        if let Fault::Breach(breach) = &diagnosis.fault {
            return breach.reword(diagnostic);
        }
        if matches!(diagnosis.fault, Fault::Hole) {
            let nothing = diagnosis.suggestion.is_none() && diagnosis.counterexample.is_none();
            diagnostic.notes.extend(
                (nothing && self.options.offers_suggestions())
                    .then(|| "no hint was found; try splitting the step".to_owned()),
            );
            diagnostic.notes.extend(diagnosis.coverage.iter().filter(|_| nothing).map(ToString::to_string));
            return diagnostic;
        }
        diagnostic.others.extend(self.scope.doubts(self.text, Span::new(hint.span.start + 1, hint.span.end - 1)));
        if let Some((reason, NearMiss::Conditions { conditions, .. })) = &diagnosis.near_miss {
            for condition in conditions {
                let state = if assumptions.contains(condition) {
                    "is assumed, but the hint does not cite it"
                } else {
                    "does not follow from what is cited"
                };
                diagnostic.notes.push(format!("{} needs {}, which {state}", reason, show(condition)));
            }
        }
        diagnostic.notes.extend(diagnosis.fusion.iter().map(|fault| match fault {
            FusionFault::NothingToFuse => {
                "fusion needs a function applied to one fixed point, and another of the same kind".to_owned()
            }
            FusionFault::NoAdjoint(function, least) => {
                format!(
                    "fusion needs {} to be {} adjoint, and no known Galois connection makes it one",
                    show(function),
                    if *least { "a lower" } else { "an upper" }
                )
            }
            FusionFault::Commutation(condition, refuted) => {
                format!(
                    "fusion needs {}, which {}",
                    show(condition),
                    if *refuted { "is false" } else { "does not follow from what is cited" }
                )
            }
        }));
        if diagnosis.counterexample.is_some() {
            return diagnostic;
        }
        diagnostic.notes.extend(diagnosis.prose.iter().map(|formula| {
            format!("{} is neither an assumption nor a law, so quoting it cites nothing", show(formula))
        }));
        let cites_nothing = diagnosis.cited.is_empty() && !diagnosis.cites_context;
        let cited = match (&diagnosis.cited[..], diagnosis.cites_context) {
            ([], false) => "the silent laws alone".to_owned(),
            ([], true) => "the assumptions and definitions cited".to_owned(),
            (laws, _) => names(laws),
        };
        match &diagnosis.fault {
            Fault::Conjunct(number) => diagnostic
                .notes
                .push(format!("the {} conjunct does not follow from what is cited for it", ordinal(*number))),
            Fault::Stuck(stuck) => {
                diagnostic.notes.push(match stuck.failure {
                    Failure::DoesNotFollow if !assumptions.is_empty() => {
                        "it cannot follow without an assumption that the hint does not cite".to_owned()
                    }
                    Failure::OutOfBudget => {
                        let advice = if is_step { "split the step" } else { "take more steps" };
                        format!("the search with {cited} ran out of its budget; if the hint is right, {advice}")
                    }
                    _ if cites_nothing => "the hint cites nothing, and the silent laws are not enough".to_owned(),
                    _ => format!("the search found no way to use {cited}"),
                });
                let part = stuck
                    .goal
                    .as_ref()
                    .filter(|goal| *goal != claim && !is_internal(goal) && engine::compared(goal).is_some());
                diagnostic.notes.extend(part.map(|goal| format!("it could not show {}", show(goal))));
            }
            Fault::Hole | Fault::Breach(_) => {}
        }
        // A hint that works shows that there is no counterexample of any size.
        diagnostic
            .notes
            .extend(diagnosis.coverage.iter().filter(|_| diagnosis.suggestion.is_none()).map(ToString::to_string));
        diagnostic
    }

    pub fn failed_closing(
        &self,
        statement: &Statement,
        chains: &[Chain],
        results: &[Theorem],
        (place, hint): (Span, Option<Hint>),
        diagnosis: &Diagnosis,
    ) -> Diagnostic {
        let (notation, claim) = (Notation::Unicode, &statement.conclusion);
        let mut diagnostic = match (&diagnosis.fault, chains.len()) {
            (Fault::Hole, _) => {
                Diagnostic::error("open", "the last inference has no hint yet", hint.map_or(place, |hint| hint.span))
            }
            (Fault::Stuck(Stuck { failure: Failure::OutOfBudget, .. }), 0) => {
                Diagnostic::error("unproved", "the statement could not be derived from this hint", place)
            }
            (_, 0) => Diagnostic::error("unproved", "the statement does not follow from this hint", place),
            (_, 1) => Diagnostic::error("unproved", "the calculation does not prove the statement", place),
            _ => Diagnostic::error("unproved", "the calculations do not prove the statement", place),
        };
        if !chains.is_empty() && diagnostic.code != "open" {
            diagnostic.context = Some(place);
            diagnostic
                .notes
                .extend(results.iter().map(|result| format!("proved: {}", show_in(result.conclusion(), notation))));
            diagnostic.notes.push(format!("stated: {}", show_in(claim, notation)));
            diagnostic.others.extend(
                chains
                    .iter()
                    .filter_map(Chain::turn)
                    .map(|turn| (turn, "this step points the other way, which breaks the chain".to_owned())),
            );
            let unpaid =
                chains.iter().flat_map(Chain::bullets).filter(|bullet| !statement.assumptions.contains(bullet));
            diagnostic.notes.extend(
                unpaid
                    .map(|bullet| format!("a hint assumes {}, and the statement does not", show_in(bullet, notation))),
            );
        }
        let missing = if let Fault::Stuck(stuck) = &diagnosis.fault {
            stuck.goal.as_ref().filter(|goal| *goal != claim && !is_internal(goal))
        } else {
            None
        };
        match (hint, &diagnosis.fault) {
            (Some(hint), _) => self.with_help(diagnostic, hint, diagnosis, &[], claim, notation),
            (None, Fault::Breach(breach)) => breach.reword(diagnostic),
            (None, _) => missing.into_iter().fold(diagnostic, |diagnostic, goal| {
                diagnostic.note(format!("still to show: {}", show_in(goal, notation)))
            }),
        }
    }
}
