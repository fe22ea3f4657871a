//! An exercise: a statement, and the rules for answering it. `check::restrictions` enforces them.

use super::{Cited, Entry, Scope};
use crate::engine::{self, Schema};
use crate::kernel::{Law, Term};
use crate::report::Diagnostic;
use crate::syntax::ast::{self, ClauseKind, Hint, Points, Proof, Span};
use crate::syntax::hint::{self, PieceKind};

#[derive(Debug, Hash)]
pub struct Exercise {
    pub law: Law,
    pub worth: Points,
    pub using: Option<Using>,
    pub laws_per_step: Option<usize>,
    /// Whether the silent laws are used without being cited.
    pub silent_laws: bool,
    pub suggestions: bool,
    pub wants_counterexample: bool,
    /// The lines of each calculation that an answer must have, in this order.
    pub skeleton: Option<Vec<Vec<Term>>>,
}

/// What a `using` clause allows.
#[derive(Debug, Default, Hash)]
pub struct Using {
    pub laws: Vec<Law>,
    pub schemas: Vec<Schema>,
    /// The items of the list, as they are written.
    pub items: Vec<String>,
}

impl Exercise {
    /// `scope` is that of the exercise's proof. What is doubtful goes to `diagnostics`.
    pub(super) fn new(
        law: Law,
        written: &ast::Law,
        text: &str,
        scope: Scope,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut exercise = Self {
            law,
            worth: Points { hundredths: 100 },
            using: None,
            laws_per_step: None,
            silent_laws: true,
            suggestions: true,
            wants_counterexample: false,
            skeleton: None,
        };
        for clause in &written.clauses {
            match clause.kind {
                ClauseKind::Worth(points) => exercise.worth = points,
                ClauseKind::Using(list) => exercise.using = Some(Using::new(list, text, scope, diagnostics)),
                ClauseKind::LawsPerStep(most) => exercise.laws_per_step = Some(most),
                ClauseKind::NoSilentLaws => exercise.silent_laws = false,
                ClauseKind::NoSuggestions => exercise.suggestions = false,
                ClauseKind::Skeleton => exercise.skeleton = Some(scope.lines(&written.proof)),
                ClauseKind::FindCounterexample => exercise.wants_counterexample = true,
            }
        }
        exercise
    }
}

impl Entry {
    /// The error for an answer to this exercise that states something else, at `statement`.
    pub fn changed(&self, statement: Span) -> Diagnostic {
        let message = format!("the statement of `{}` was changed", self.name());
        Diagnostic::error("changed", message, statement).note(format!("the exercise is: {}", self.origin.text()))
    }
}

impl Using {
    fn new(list: Hint, text: &str, scope: Scope, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let (mut using, mut start) = (Self::default(), list.span.start + 1);
        for item in text[start..list.span.end - 1].split(',') {
            let blank = item.len() - item.trim_start().len();
            let span = Span::new(start + blank, start + blank + item.trim().len());
            start += item.len() + 1;
            let mut citations = scope.read_hint(text, span, &[]).citations;
            if citations.iter().any(|citation| !citation.implied) {
                citations.retain(|citation| !citation.implied);
            }
            let mut is_known = false;
            for citation in citations {
                is_known |= using.allow(citation.cited, scope);
            }
            if is_known {
                using.items.push(item.split_whitespace().collect::<Vec<_>>().join(" "));
            } else if !item.trim().is_empty() {
                let warning = Diagnostic::warning("using", "this names no law, so it allows nothing", span);
                diagnostics
                    .push(scope.doubts(text, span).into_iter().map(|(_, doubt)| doubt).fold(warning, Diagnostic::note));
            }
        }
        using
    }

    /// Whether `cited` stands for anything.
    fn allow(&mut self, cited: Cited, scope: Scope) -> bool {
        match cited {
            Cited::Law(entry) => self.laws.push(entry.law.clone()),
            Cited::Schema(schema) => self.schemas.push(schema),
            Cited::Quotation(formula) => {
                let quoted = scope.laws().filter(|entry| {
                    engine::has_shape(entry.law.statement(), &entry.premise.variables, &formula)
                        && engine::has_shape(&formula, &formula.variables(), entry.law.statement())
                });
                let before = self.laws.len();
                self.laws.extend(quoted.map(|entry| entry.law.clone()));
                return self.laws.len() > before;
            }
            Cited::Definition(_) | Cited::Definitions | Cited::Assumptions | Cited::Generalisation => {}
        }
        true
    }
}

impl Scope<'_> {
    /// The lines of each calculation of a proof, without any that has an error.
    pub fn lines(self, proof: &Proof) -> Vec<Vec<Term>> {
        let Proof::Calculations { calculations, .. } = proof else { return Vec::new() };
        let lines = |calculation: &ast::Calculation| {
            let lines = std::iter::once(&calculation.first).chain(calculation.steps.iter().map(|step| &step.line));
            lines.filter_map(|line| self.elaborate(line).ok()).collect()
        };
        calculations.iter().map(lines).collect()
    }
}

/// Every hint of a proof, in order.
pub fn hints(proof: &Proof) -> Vec<Hint> {
    match proof {
        Proof::By(hint) => vec![*hint],
        Proof::Calculations { calculations, closing, .. } => calculations
            .iter()
            .flat_map(|calculation| &calculation.steps)
            .map(|step| step.hint)
            .chain(*closing)
            .collect(),
        Proof::Missing | Proof::Unreadable | Proof::Counterexample { .. } => Vec::new(),
    }
}

/// Whether there is no proof, or one with a hole.
pub fn is_open(proof: &Proof, text: &str) -> bool {
    let is_hole = |hint: &Hint| {
        let pieces = hint::read(text, Span::new(hint.span.start + 1, hint.span.end - 1), &|_| false);
        pieces.iter().any(|piece| matches!(piece.kind, PieceKind::Hole))
    };
    matches!(proof, Proof::Missing) || hints(proof).iter().any(is_hole)
}
