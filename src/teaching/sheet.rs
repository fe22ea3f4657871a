//! The teacher's copy of a sheet.

use std::sync::{Arc, OnceLock};

use super::handout;
use crate::check::{self, Checked, Options};
use crate::kernel::Name;
use crate::models::{self, DEFAULT_MAX_POINTS, Effort, Outcome, Search};
use crate::report::{Diagnostic, Report, Severity, Status, TheoremReport};
use crate::syntax;
use crate::syntax::ast::{DeclarationKind, Span};
use crate::theory::{Defined, Entry, Exercise, Source, is_open};

pub struct Sheet {
    pub(super) checked: Checked,
    /// What students are given, in order, without any solution.
    pub(super) parts: Vec<Part>,
    /// The laws among the parts.
    pub(super) laws: Vec<Arc<Entry>>,
    /// Its own exercises.
    pub(super) tasks: Vec<Task>,
    /// The paths that it imports, as they are written.
    pub(super) imports: Vec<Name>,
}

pub(super) enum Part {
    Definition(Defined),
    /// `false` if it is never to be cited: it has a counterexample, or asks for one.
    Law(Arc<Entry>, bool),
}

pub(super) struct Task {
    pub entry: Arc<Entry>,
    pub exercise: Arc<Exercise>,
    /// Its place among the parts, and among the laws.
    pub part: usize,
    pub law: usize,
}

impl Sheet {
    /// # Errors
    ///
    /// The report on a sheet that has no exercise, or an error outside its proofs.
    pub fn new(source: Arc<Source>, options: &Options) -> Result<Self, Box<Report>> {
        let checked = check::file(source.clone(), options);
        let is_own = |entry: &Entry| Arc::ptr_eq(&entry.origin.source, &source);
        let scope = checked.theory.scope();
        let mut errors = checked.module.diagnostics.clone();
        errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
        if errors.is_empty() && !scope.exercises().iter().any(|entry| is_own(entry)) {
            let error = Diagnostic::error("sheet", "this file has no exercise", Span::default());
            errors.push(error.note("an exercise is stated as `exercise NAME: FORMULA`"));
        }
        if !errors.is_empty() {
            return Err(Report::new(source, Vec::new(), errors, Vec::new()).into());
        }

        let solutions = handout::solutions(&checked);
        let is_given = |entry: &&Arc<Entry>| {
            entry.exercise.is_none() && !(is_own(entry) && solutions.contains(&entry.declaration))
        };
        let laws = checked.theory.own_laws().iter().filter(is_given).chain(scope.exercises()).map(|entry| {
            // A student may cite it whether or not the sheet, or the student, proves it.
            let granted = Arc::new(Entry { proved: OnceLock::from(true), ..Entry::clone(entry) });
            Part::Law(granted, !is_false(entry, &checked))
        });
        let definitions = scope.definitions().filter(|defined| !defined.origin.source.in_library);
        let mut parts: Vec<_> = definitions.cloned().map(Part::Definition).chain(laws).collect();
        parts.sort_by_key(|part| {
            let origin = match part {
                Part::Definition(defined) => &defined.origin,
                Part::Law(entry, _) => &entry.origin,
            };
            Arc::ptr_eq(&origin.source, &source).then_some(origin.name.start)
        });

        let (mut laws, mut tasks) = (Vec::new(), Vec::new());
        for (part, entry) in parts.iter().enumerate() {
            let Part::Law(entry, _) = entry else { continue };
            if let Some(exercise) = entry.exercise.clone().filter(|_| is_own(entry)) {
                tasks.push(Task { entry: entry.clone(), exercise, part, law: laws.len() });
            }
            laws.push(entry.clone());
        }
        let imports = syntax::parse(&source.text).declarations.into_iter().filter_map(|declaration| {
            if let DeclarationKind::Import(path) = declaration.kind { Some(path.text) } else { None }
        });
        Ok(Self { imports: imports.collect(), checked, parts, laws, tasks })
    }

    /// The sheet without its solutions.
    pub fn handout(&self) -> String {
        handout::text(&self.checked)
    }

    /// What the teacher should know before anyone is graded, a line each.
    pub fn doubts(&self) -> Vec<String> {
        let Checked { report, module, .. } = &self.checked;
        let doubt = |theorem: &TheoremReport| {
            let item = module.items.iter().find(|item| item.declaration.span == theorem.span)?;
            let DeclarationKind::Law(law) = &item.declaration.kind else { return None };
            let is_barred = |part: &Part| matches!(part, Part::Law(entry, false) if *entry.name() == law.name.text);
            let wants_proof =
                item.entry.as_ref()?.exercise.as_ref().is_none_or(|exercise| !exercise.wants_counterexample);
            let fault = if wants_proof && self.parts.iter().any(is_barred) {
                "is false"
            } else if is_open(&law.proof, &module.source.text) {
                theorem.exercise.is_none().then_some("has no proof, and students may still cite it")?
            } else {
                let is_right = theorem.status == Status::Proved || theorem.is_solved_exercise();
                (!is_right).then_some("has an answer that `relcalc check` does not accept")?
            };
            Some(format!("{}:{}: `{}` {fault}", report.path, theorem.line, theorem.name))
        };
        let lists = report.diagnostics.iter().filter(|diagnostic| diagnostic.code == "using");
        let lists = lists.map(|d| format!("{}:{}:{}: {}", report.path, d.line, d.column, d.message));
        report.theorems.iter().filter_map(doubt).chain(lists).collect()
    }
}

/// Whether a law would let a student prove what is not true.
fn is_false(entry: &Entry, checked: &Checked) -> bool {
    if entry.exercise.as_ref().is_some_and(|exercise| exercise.wants_counterexample) {
        return true;
    }
    let is_proved = checked.theory.own_laws().iter().any(|other| other.law == entry.law && other.is_established());
    // Under a sheet's own axioms, a finite counterexample may be no model of them.
    let search = Search { effort: Effort::Full, max_points: DEFAULT_MAX_POINTS };
    !is_proved
        && !checked.theory.scope().has_own_axioms()
        && matches!(models::refute(&[], entry.law.statement(), search), Outcome::Refuted(_))
}
