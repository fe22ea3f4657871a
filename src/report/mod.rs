//! The result of a check, and views of it. Nothing here decides a verdict.

mod diagnostic;
pub mod json;
mod points;
pub mod terminal;

use std::sync::Arc;

use serde::Serialize;

pub use diagnostic::{Diagnostic, Fix, Severity};
pub use points::ExerciseReport;

use crate::kernel::{Term, Theorem};
use crate::models::Counterexample;
use crate::syntax::Lines;
use crate::syntax::ast::Span;
use crate::theory::{Entry, Source};

/// What became of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// The kernel derived it from its citations and the silent laws.
    Proved,
    /// The same, but it cites a theorem that is not itself proved.
    Conditional,
    /// Some finite relations meet its assumptions and make it false.
    Refuted,
    /// It was neither derived nor refuted.
    Unjustified,
    /// Its hint is `?`.
    Open,
}

/// What became of a theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The kernel derived it from the axioms.
    Proved,
    /// Its statement has a counterexample.
    Refuted,
    /// Neither.
    Unproved,
}

/// The result for one step.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StepReport {
    /// The line of its connective, counted from 1.
    pub line: usize,
    /// What became of it.
    pub verdict: Verdict,
    /// The laws that its derivation used: those that it cites, then the silent ones.
    pub laws: Vec<String>,
    #[serde(serialize_with = "json::counterexample")]
    pub(crate) counterexample: Option<Counterexample>,
    /// Hints that prove it, without their braces.
    pub suggestions: Vec<String>,
    #[serde(skip)]
    pub(crate) connective: Span,
    /// With its braces.
    #[serde(skip)]
    pub(crate) hint: Span,
    /// What the step says; `None` if a line has an error.
    #[serde(skip)]
    #[cfg_attr(not(any(test, feature = "playground")), expect(dead_code, reason = "the playground draws it"))]
    pub(crate) claim: Option<Term>,
    /// Each cited law that was used, as it was instantiated. Kept only on request.
    #[serde(skip)]
    pub(crate) instances: Vec<(String, Term)>,
}

/// The result for a theorem, a lemma, or a calculation without a statement.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TheoremReport {
    /// `calculation`, if it has no statement.
    pub name: String,
    /// The line of its keyword, counted from 1.
    pub line: usize,
    /// What became of it.
    pub status: Status,
    #[serde(serialize_with = "json::counterexample")]
    pub(crate) counterexample: Option<Counterexample>,
    /// In the order of the file.
    pub steps: Vec<StepReport>,
    /// Closing hints that complete the proof, without their braces.
    pub suggestions: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) exercise: Option<ExerciseReport>,
    /// The whole declaration.
    #[serde(skip)]
    pub(crate) span: Span,
    #[serde(skip)]
    pub(crate) entry: Option<Arc<Entry>>,
    /// The laws that its proof cites, silent ones included; empty unless the proof is complete.
    #[serde(skip)]
    pub(crate) rests_on: Vec<Arc<Entry>>,
    /// `⊢ statement`, if the proof is complete. Kept only on request.
    #[serde(skip)]
    pub(crate) derivation: Option<Theorem>,
}

/// The result for a labelled equation of a LaTeX document.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EquationReport {
    /// Its printed number, such as `(3)`; its label, if it has none.
    pub name: String,
    /// The argument of its `\label`.
    pub label: String,
    /// Counted from 1.
    pub line: usize,
    /// Whether the kernel derived it.
    pub established: bool,
}

/// The result for one file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The name that the file was checked under.
    pub path: String,
    /// In the order of the file.
    pub theorems: Vec<TheoremReport>,
    /// In the order of the file.
    pub diagnostics: Vec<Diagnostic>,
    /// The names of the axioms that the file or its imports add.
    pub axioms: Vec<String>,
    /// The labelled equations of a LaTeX document, in its order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub equations: Vec<EquationReport>,
    /// How many formulas a LaTeX document displays without a label.
    #[serde(skip)]
    pub(crate) unlabelled: usize,
    #[serde(skip)]
    pub(crate) source: Arc<Source>,
}

/// `1 step`, `2 steps`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`.
pub fn list<T: AsRef<str>>(items: &[T]) -> String {
    match items {
        [] => String::new(),
        [only] => only.as_ref().to_owned(),
        [most @ .., last] => {
            format!("{} and {}", most.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(", "), last.as_ref())
        }
    }
}

impl TheoremReport {
    pub(crate) fn is_solved_by_counterexample(&self) -> bool {
        self.status == Status::Refuted && self.is_solved_exercise()
    }

    pub(crate) fn is_solved_exercise(&self) -> bool {
        self.exercise.is_some_and(|exercise| exercise.solved)
    }
}

impl Report {
    /// Sorts the diagnostics, and gives everything the line of its span in `source`.
    pub(crate) fn new(
        source: Arc<Source>,
        mut theorems: Vec<TheoremReport>,
        mut diagnostics: Vec<Diagnostic>,
        axioms: Vec<String>,
    ) -> Self {
        let lines = Lines::new(&source.text);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        for diagnostic in &mut diagnostics {
            (diagnostic.line, diagnostic.column) = lines.position(diagnostic.span.start);
        }
        for theorem in &mut theorems {
            theorem.line = lines.position(theorem.span.start).0;
            theorem.steps.iter_mut().for_each(|step| step.line = lines.position(step.connective.start).0);
        }
        Self { path: source.path.clone(), theorems, diagnostics, axioms, equations: Vec::new(), unlabelled: 0, source }
    }

    /// The report on a file that could not be read as text.
    pub(crate) fn unreadable(path: &str, error: Diagnostic) -> Self {
        Self::new(Source::new(path, ""), Vec::new(), vec![error], Vec::new())
    }

    /// Whether every theorem is proved, every exercise is solved, and there is no error.
    #[must_use]
    pub fn is_accepted(&self) -> bool {
        self.theorems.iter().all(|theorem| theorem.status == Status::Proved || theorem.is_solved_exercise())
            && self.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error)
    }

    /// The report in the JSON format of `relcalc check`.
    #[must_use]
    pub fn to_json(&self) -> String {
        json::document(std::slice::from_ref(self))
    }
}

/// The diagnostics as `relcalc check` shows them, without colour, and the summary.
impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut buffer = codespan_reporting::term::termcolor::NoColor::new(Vec::new());
        terminal::human(self, &mut buffer).map_err(|_| std::fmt::Error)?;
        write!(f, "{}{}", String::from_utf8_lossy(buffer.get_ref()), terminal::summary(std::slice::from_ref(self)))
    }
}
