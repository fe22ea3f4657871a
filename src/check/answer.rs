//! Checks the answer to an exercise under its rules.
//!
//! Whatever the engine was shown, the answer stands only if each law in the kernel's derivation is
//! allowed, or is a helper lemma whose own proof is checked again here under the same rules.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Options;
use super::proof::{Context, Pending};
use super::reasons::Reason;
use super::restrictions::{Restrictions, Standing};
use crate::report::{Diagnostic, ExerciseReport, Severity, Status, TheoremReport};
use crate::syntax::ast::{self, DeclarationKind, Proof, Span};
use crate::syntax::{self, Lines};
use crate::theory::{Entry, Exercise, Scope};

impl Context<'_> {
    /// `given` is for grading, and holds the laws that the teacher's sheet has before the exercise.
    pub fn check_answer(
        &self,
        exercise: &Exercise,
        law: &ast::Law,
        given: Option<&[Arc<Entry>]>,
        pending: &mut Pending,
    ) {
        let rules = Restrictions::new(exercise, self.scope, given);
        let (shows, options) =
            (|entry: &Entry| rules.shows(entry), Options { restrictions: Some(&rules), ..*self.options });
        let context = Context { scope: self.scope.only(&shows), options: &options, ..*self };
        let mut refutes = false;
        match (&law.proof, exercise.wants_counterexample) {
            (Proof::Unreadable, _) => {}
            (Proof::Missing, _) => {
                // A glance for a counterexample is enough while it waits for its answer.
                pending.mendable = true;
                pending.diagnostics.push(unanswered(&rules, law.name.span));
            }
            (Proof::Counterexample { keyword, relations }, true) => {
                match super::counterexample::confirm(self.text, *keyword, *relations, exercise.law.statement()) {
                    Ok(found) => {
                        refutes = true;
                        if let Some(report) = &mut pending.theorem {
                            (report.status, report.counterexample) = (Status::Refuted, Some(found));
                        }
                    }
                    Err(error) => pending.diagnostics.push(*error),
                }
            }
            (_, true) => {
                let error =
                    Diagnostic::error("answer", "this exercise asks for a counterexample, not a proof", law.name.span);
                pending.diagnostics.push(error.note(HOW_TO_REFUTE));
            }
            (_, false) => context.check_proof(&rules, law, pending),
        }
        if exercise.wants_counterexample {
            // To look for one would be to give the answer away.
            pending.claim = None;
        }
        if !rules.offers_suggestions() {
            say_why_holes_stay_open(pending, rules.is_graded());
        }
        if let Some(report) = &mut pending.theorem {
            report.exercise = Some(ExerciseReport { worth: exercise.worth, solved: refutes });
        }
    }

    fn check_proof(&self, rules: &Restrictions, law: &ast::Law, pending: &mut Pending) {
        self.check_theorem(law, pending);
        let only_waits = self.faults.is_some() && pending.diagnostics.iter().all(|d| d.severity != Severity::Error);
        let only_waits =
            only_waits && pending.debts.iter().all(|entry| entry.is_established() || entry.exercise.is_some());
        if pending.complete || only_waits {
            let fault = self.verify(rules, law, pending).err();
            pending.diagnostics.extend(fault.map(|fault| *fault));
        }
        for diagnostic in &mut pending.diagnostics {
            match diagnostic.code {
                "idle-hint" => diagnostic.severity = Severity::Error,
                "conditional" if only_waits => {
                    diagnostic.notes.push("in grading, earlier exercises are taken as given".into());
                }
                _ => {}
            }
        }
        pending.complete &= pending.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error);
    }

    /// Goes through what a proof rests on.
    fn verify(&self, rules: &Restrictions, law: &ast::Law, pending: &Pending) -> Result<(), Box<Diagnostic>> {
        if let Some(skeleton) = &rules.exercise.skeleton {
            keeps_skeleton(self.scope, skeleton, law)?;
        }
        let (place, mut seen) = (law.name.span, FxHashSet::default());
        let mut waiting: Vec<(Arc<Entry>, Option<Arc<Entry>>)> = used(pending).map(|entry| (entry, None)).collect();
        while let Some((entry, user)) = waiting.pop() {
            // The engine works with these in every derivation, even where a step may not.
            if (entry.is_silent && entry.in_library()) || !seen.insert(entry.law.address()) {
                continue;
            }
            let lead =
                user.map_or("this proof rests on".to_owned(), |user| format!("the lemma `{}` rests on", user.name()));
            if let Some(breach) = rules.breach(&lead, &Reason::Law(entry.clone())) {
                return Err(breach.reword(Diagnostic::error("forbidden", "", place)).into());
            }
            if rules.standing(&entry) == Standing::Helper {
                let proof = self.check_helper(&entry).map_err(|fault| helper_fault(&entry, fault.as_deref(), place))?;
                waiting.extend(used(&proof).map(|used| (used, Some(entry.clone()))));
            }
        }
        Ok(())
    }

    /// The proof of a lemma under the rules in force, or the first thing wrong with it if that is wanted.
    fn check_helper(&self, helper: &Entry) -> Result<Pending, Option<Box<Diagnostic>>> {
        let text = &helper.origin.source.text;
        let document = syntax::parse_part(text, helper.declaration);
        let (Some(DeclarationKind::Law(law)), Some(scope)) =
            (document.declarations.first().map(|first| &first.kind), self.scope.proving(helper))
        else {
            return Err(None);
        };
        let check = |faults| {
            let mut pending = Pending::about(helper.name(), helper.declaration);
            pending.claim = Some((helper.law.statement().clone(), helper.origin.statement));
            Context { scope, text, options: self.options, faults }.check_theorem(law, &mut pending);
            pending
        };
        let is_fault =
            |diagnostic: &&Diagnostic| diagnostic.severity == Severity::Error || diagnostic.code == "idle-hint";
        let first = check(None);
        if first.complete && !first.diagnostics.iter().any(|diagnostic| is_fault(&diagnostic)) {
            return Ok(first);
        }
        let explained = self.faults.map(|_| check(Some(&first.faults)).diagnostics).unwrap_or_default();
        let fault = explained.iter().find(is_fault).cloned();
        Err(fault.or_else(|| document.errors.into_iter().next().map(Diagnostic::from)).map(Box::new))
    }
}

const HOW_TO_REFUTE: &str = "give relations that make it false, as in `counterexample { R = {(a,b), (b,a)}, S = {} }`";

/// The laws of the derivation, and the user's theorems that any step cites, needed or not.
fn used(pending: &Pending) -> impl Iterator<Item = Arc<Entry>> {
    let rests_on = pending.theorem.iter().flat_map(|report: &TheoremReport| &report.rests_on);
    rests_on.chain(&pending.debts).cloned()
}

fn unanswered(rules: &Restrictions, place: Span) -> Diagnostic {
    let exercise = rules.exercise;
    let message = format!("exercise `{}` has no answer yet", exercise.law.name());
    let warning = Diagnostic::warning("unanswered", message, place).label(format!("worth {}", exercise.worth));
    if exercise.wants_counterexample {
        return warning.note(HOW_TO_REFUTE);
    }
    warning.note("write `proof … qed` under it, or `by { … }` if one hint does it").note(rules.allowance())
}

fn helper_fault(helper: &Entry, fault: Option<&Diagnostic>, place: Span) -> Box<Diagnostic> {
    let message =
        format!("this proof rests on the lemma `{}`, which is not proved within this exercise's rules", helper.name());
    let mut error = Diagnostic::error("forbidden", message, place);
    if let Some(fault) = fault {
        let source = &helper.origin.source;
        let (line, _) = Lines::new(&source.text).position(fault.span.start);
        error.notes.push(format!("{}:{line}: {}", source.path, fault.message));
        error.notes.extend(fault.notes.iter().cloned());
    }
    error.into()
}

fn keeps_skeleton(scope: Scope, skeleton: &[Vec<crate::kernel::Term>], law: &ast::Law) -> Result<(), Box<Diagnostic>> {
    let written = scope.lines(&law.proof);
    let mut lines = written.iter().flatten();
    let missing = skeleton.iter().flatten().find(|wanted| !lines.any(|line| line == *wanted));
    // Lines that no steps join would leave the skeleton's own steps unjustified.
    let mut calculations: Vec<_> = written.iter().map(|lines| lines.iter()).collect();
    let mut at = 0;
    let broken = skeleton.iter().find(|wanted| {
        while let Some(lines) = calculations.get_mut(at) {
            if wanted.iter().all(|wanted| lines.any(|line| line == wanted)) {
                return false;
            }
            at += 1;
        }
        true
    });
    let message = match (missing, broken.and_then(|lines| lines.first().zip(lines.last()))) {
        (Some(missing), _) => format!("this proof lacks a line of the skeleton: {}", syntax::print(missing)),
        (None, Some((first, last))) => format!(
            "the skeleton's lines from {} to {} must be joined by steps in one calculation",
            syntax::print(first),
            syntax::print(last)
        ),
        _ if written.is_empty() => "this exercise asks for a calculation".to_owned(),
        _ => return Ok(()),
    };
    let note = "keep the lines of the skeleton in their order; you may add others between them";
    Err(Diagnostic::error("skeleton", message, law.name.span).note(note).into())
}

fn say_why_holes_stay_open(pending: &mut Pending, is_graded: bool) {
    let note = if is_graded {
        "a hole earns nothing: put a hint in its place"
    } else {
        "suggestions are off in this exercise"
    };
    for diagnostic in pending.diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == "open") {
        diagnostic.notes.push(note.to_owned());
    }
}

/// Grades one answer: `Ok` if it earns its marks, and otherwise the first thing wrong with it.
/// Nothing here looks at whether a lemma is marked as proved.
pub fn grade(
    (scope, text): (Scope, &str),
    (exercise, law): (&Exercise, &ast::Law),
    given: &[Arc<Entry>],
    [judging, explaining]: [&Options; 2],
) -> Result<(), Vec<Diagnostic>> {
    let check = |options, faults| {
        let mut pending = Pending::about(&law.name.text, law.keyword);
        pending.claim = Some((exercise.law.statement().clone(), law.name.span));
        Context { scope, text, options, faults }.check_answer(exercise, law, Some(given), &mut pending);
        pending.diagnostics.retain(|diagnostic| diagnostic.severity != Severity::Note);
        pending
    };
    let first = check(judging, None);
    let refutes = first.theorem.as_ref().is_some_and(|report| report.status == Status::Refuted);
    if judging.is_cancelled() {
        Err(Vec::new())
    } else if (first.complete || refutes) && first.diagnostics.is_empty() {
        Ok(())
    } else if first.diagnostics.iter().any(|diagnostic| diagnostic.code == "idle-hint") {
        Err(first.diagnostics)
    } else {
        let explained = check(explaining, Some(&first.faults)).diagnostics;
        Err(if explained.is_empty() { first.diagnostics.clone() } else { explained })
    }
}
