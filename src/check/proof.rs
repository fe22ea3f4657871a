//! Checks one declaration.

use std::sync::Arc;

use super::Options;
use super::closing::{Chain, Statement};
use super::diagnose::Diagnosis;
use super::messages::with_counterexample;
use super::obligation::{Fault, Obligation, Success};
use super::restrictions::Restrictions;
use crate::kernel::{Law, Op, Term, Theorem};
use crate::models::{Effort, Outcome};
use crate::report::{Diagnostic, Severity, Status, TheoremReport, Verdict, count, list};
use crate::syntax::ast::{self, Calculation, DeclarationKind, LawKind, Proof, Span};
use crate::theory::{Entry, Item, Scope};

#[derive(Clone, Copy)]
pub struct Context<'c> {
    pub scope: Scope<'c>,
    pub text: &'c str,
    pub options: &'c Options<'c>,
    /// In the second pass, the inferences that failed in the first, by their places.
    pub faults: Option<&'c [(Span, Fault)]>,
}

/// What one pass finds out about a declaration.
#[derive(Default)]
pub struct Pending {
    /// `None` for an axiom.
    pub theorem: Option<TheoremReport>,
    pub diagnostics: Vec<Diagnostic>,
    /// The statement, or what a calculation without one shows, and its place.
    pub claim: Option<(Term, Span)>,
    /// Whether the kernel has derived the claim from the laws in [`TheoremReport::rests_on`].
    pub complete: bool,
    /// Whether the claim is known to follow from the library, though perhaps not as written.
    pub mendable: bool,
    /// The user's theorems that it cites, in any step.
    pub debts: Vec<Arc<Entry>>,
    pub faults: Vec<(Span, Fault)>,
}

impl Pending {
    /// Nothing is known yet of the theorem that is declared in `span`.
    pub fn about(name: &str, span: Span) -> Self {
        let report = TheoremReport {
            name: name.to_owned(),
            line: 0,
            status: Status::Unproved,
            counterexample: None,
            steps: Vec::new(),
            suggestions: Vec::new(),
            exercise: None,
            span,
            entry: None,
            rests_on: Vec::new(),
            derivation: None,
        };
        Self { theorem: Some(report), ..Self::default() }
    }

    /// Decides whether the theorem is proved, as those above it have been decided.
    pub fn settle(&mut self) {
        let Some(report) = &mut self.theorem else { return };
        let proved = self.complete && self.debts.iter().chain(&report.rests_on).all(|entry| entry.is_established());
        if proved {
            report.status = Status::Proved;
            report.exercise.iter_mut().for_each(|exercise| exercise.solved = true);
        }
        if let Some(entry) = &report.entry {
            entry.proved.get_or_init(|| proved);
        }
    }
}

impl Context<'_> {
    /// The proof of the inference at `place` or, in the second pass, what is wrong with it.
    pub fn judge(
        &self,
        obligation: &Obligation,
        place: Span,
        pending: &mut Pending,
    ) -> Result<Arc<Success>, Option<Arc<Diagnosis>>> {
        // One fault settles a grade, and looking for more would use up the submission's share of work.
        if !pending.faults.is_empty() && self.options.restrictions.is_some_and(Restrictions::is_graded) {
            return Err(None);
        }
        let known =
            self.faults.and_then(|faults| Some(&faults[faults.binary_search_by_key(&place, |(at, _)| *at).ok()?].1));
        let outcome = known.map_or_else(|| obligation.judge(), |fault| Err(fault.clone())).map_err(|fault| {
            pending.faults.push((place, fault.clone()));
            self.faults.map(|_| obligation.diagnosis(&fault))
        });
        self.options.observer.inspect(|observer| observer.judged(place));
        outcome
    }

    /// Notes which of `laws` are the user's theorems, and says whether one is known to be unproved.
    pub fn note_debts(&self, laws: &[Law], inference: &str, place: Span, pending: &mut Pending) -> bool {
        let before = pending.debts.len();
        let entries = laws.iter().filter_map(|law| self.scope.entry(law));
        pending.debts.extend(entries.filter(|entry| !entry.in_library() && !entry.is_axiom).cloned());
        let unproved: Vec<_> =
            pending.debts[before..].iter().filter(|entry| self.faults.is_some() && !entry.is_established()).collect();
        if unproved.is_empty() {
            return false;
        }
        let names: Vec<_> = unproved.iter().map(|entry| format!("`{}`", entry.name())).collect();
        let verb = if names.len() == 1 { "is" } else { "are" };
        let message = format!("this {inference} rests on {}, which {verb} not proved", list(&names));
        // A theorem of this file has an error of its own; an imported one shows none here.
        let imported = unproved.iter().find(|entry| !std::ptr::eq(entry.origin.source.text.as_str(), self.text));
        let diagnostic = match imported {
            Some(entry) => Diagnostic::error("conditional", message, place)
                .note(format!("check `{}` to see why", entry.origin.source.path)),
            None => Diagnostic::warning("conditional", message, place),
        };
        pending.diagnostics.push(diagnostic);
        true
    }

    /// The second pass, for a theorem that is not proved: all that there is to say about why.
    pub fn explain(&self, item: &Item, first: &Pending) -> Pending {
        let mut pending = Context { faults: Some(&first.faults), ..*self }.check(item);
        let (Some(report), Some((claim, place))) = (&mut pending.theorem, &pending.claim) else { return pending };
        let is_true = pending.mendable && pending.debts.iter().all(|entry| entry.is_established());
        if !self.options.is_cancelled()
            && let Outcome::Refuted(found) =
                self.options.refute(&[], claim, if is_true { Effort::Glance } else { Effort::Full })
        {
            // No proof can be completed, so that there is none is beside the point.
            pending.diagnostics.retain(|diagnostic| diagnostic.code != "unproved" || diagnostic.context.is_some());
            if report.entry.is_some() {
                let error =
                    Diagnostic::error("refuted", format!("the statement of `{}` is false", report.name), *place);
                pending.diagnostics.push(with_counterexample(error, &found, claim));
            }
            (report.status, report.counterexample) = (Status::Refuted, Some(found));
        }
        if pending.diagnostics.is_empty() && report.entry.as_ref().is_none_or(|entry| entry.has_proof) {
            pending.diagnostics.push(Diagnostic::error(
                "internal",
                "the kernel refused this proof, which is a bug in relcalc",
                *place,
            ));
        }
        pending
    }

    pub fn check(&self, item: &Item) -> Pending {
        let mut pending = Pending::default();
        let about = |name: &str| {
            let mut pending = Pending::about(name, item.declaration.span);
            pending.theorem.iter_mut().for_each(|report| report.entry.clone_from(&item.entry));
            pending
        };
        match &item.declaration.kind {
            _ if self.options.is_cancelled() => {}
            DeclarationKind::Law(law) if law.kind == LawKind::Axiom => {
                pending.diagnostics.extend(item.entry.as_ref().and_then(|entry| self.doubt_axiom(entry)));
            }
            DeclarationKind::Law(law) => {
                pending = about(&law.name.text);
                pending.claim =
                    item.entry.as_ref().map(|entry| (entry.law.statement().clone(), entry.origin.statement));
                match item.entry.as_ref().and_then(|entry| entry.exercise.as_ref()) {
                    Some(exercise) => self.check_answer(exercise, law, None, &mut pending),
                    None => self.check_theorem(law, &mut pending),
                }
            }
            DeclarationKind::Calculation(calculation) => {
                pending = about("calculation");
                self.check_bare(calculation, item.declaration.span, &mut pending);
            }
            _ => {}
        }
        pending
    }

    fn doubt_axiom(&self, entry: &Entry) -> Option<Diagnostic> {
        let statement = entry.law.statement();
        let outcome = (!entry.in_library()).then(|| self.options.refute(&[], statement, Effort::Full))?;
        let Outcome::Refuted(found) = outcome else { return None };
        let message = format!("the axiom `{}` is false of finite relations", entry.name());
        let warning = Diagnostic::warning("false-axiom", message, entry.origin.statement);
        Some(
            with_counterexample(warning, &found, statement)
                .note("what is proved from it need not be true of relations"),
        )
    }

    pub fn check_theorem(&self, law: &ast::Law, pending: &mut Pending) {
        let statement = pending.claim.as_ref().map(|(claim, _)| Statement::new(claim));
        let assumptions = statement.as_ref().map_or(&[][..], |statement| &statement.assumptions);
        let (calculations, place, hint) = match &law.proof {
            Proof::Missing if statement.is_some() => {
                let error =
                    Diagnostic::error("unproved", format!("`{}` has no proof yet", law.name.text), law.name.span);
                return pending.diagnostics.push(error.note("add `proof … qed`, or `by { ? }` to ask for a hint"));
            }
            Proof::Missing | Proof::Unreadable => return,
            Proof::Counterexample { keyword, .. } => {
                let message = "only an exercise with `find-counterexample` is answered by a counterexample";
                return pending.diagnostics.push(Diagnostic::error("answer", message, *keyword));
            }
            Proof::By(hint) => (&[][..], hint.span, Some(*hint)),
            Proof::Calculations { calculations, qed, closing } => (&calculations[..], *qed, *closing),
        };
        pending.mendable = true;
        let chains: Vec<_> =
            calculations.iter().map(|calculation| self.check_calculation(calculation, assumptions, pending)).collect();
        let (Some(statement), Some(chains)) = (statement, chains.into_iter().collect::<Option<Vec<_>>>()) else {
            pending.mendable = false;
            return;
        };
        let closed = self.close(&statement, &chains, place, hint, pending);
        if let Some(theorem) =
            closed.filter(|theorem| theorem.assumptions().is_empty() && *theorem.conclusion() == statement.whole)
        {
            self.conclude(theorem, pending);
        }
        let matter = if pending.complete {
            chains.is_empty() || chains.iter().any(Chain::uses_assumptions)
        } else {
            self.faults.is_some()
        };
        if matter && !statement.assumptions.is_empty() {
            pending.diagnostics.extend(self.doubt_assumptions(&statement, law));
        }
    }

    fn doubt_assumptions(&self, statement: &Statement, law: &ast::Law) -> Option<Diagnostic> {
        let falsity = Term::apply(Op::False, []).ok().filter(|falsity| *falsity != statement.conclusion)?;
        let Outcome::Unrefuted(_) = self.options.refute(&statement.assumptions, &falsity, Effort::Glance) else {
            return None;
        };
        let Outcome::Unrefuted(coverage) = self.options.refute(&statement.assumptions, &falsity, Effort::Full) else {
            return None;
        };
        let points = coverage.complete.iter().zip(1..).take_while(|(size, k)| *size == k).count();
        let message = format!("no relations on up to {} meet these assumptions", count(points, "point"));
        let note = Diagnostic::new(Severity::Note, "no-models", message, law.statement.as_ref()?.span);
        let remark = "if they contradict each other, the theorem says nothing, and none of its steps can be refuted";
        (points > 1).then(|| note.note(remark))
    }

    fn check_bare(&self, calculation: &Calculation, span: Span, pending: &mut Pending) {
        let Some(chain) = self.check_calculation(calculation, &[], pending) else { return };
        let Some(theorem) = chain.result(self.scope.basis(), &[]) else {
            let warning = Diagnostic::warning(
                "no-conclusion",
                "the steps of this calculation point both ways",
                chain.turn().unwrap_or(span),
            );
            pending.diagnostics.push(warning.note("so it says nothing about its first and last lines"));
            return chain.conjunction().into_iter().for_each(|theorem| self.conclude(theorem, pending));
        };
        pending.claim = Some((theorem.conclusion().clone(), calculation.first.span));
        self.conclude(theorem, pending);
    }

    /// Records a derivation of the claim, if every step is proved and every law in it is in scope.
    fn conclude(&self, theorem: Theorem, pending: &mut Pending) {
        let entries = theorem.laws().iter().map(|law| self.scope.entry(law).cloned()).collect::<Option<Vec<_>>>();
        let report =
            pending.theorem.as_mut().filter(|report| report.steps.iter().all(|step| step.verdict == Verdict::Proved));
        if let (Some(report), Some(entries)) = (report, entries) {
            (report.rests_on, report.derivation) = (entries, self.options.detailed.then_some(theorem));
            pending.complete = true;
        }
    }
}
