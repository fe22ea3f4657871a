//! Checks one declaration on its own, taking every law that it cites for granted.

use std::sync::Arc;

use super::Options;
use super::closing::{Chain, Statement};
use super::obligation::{Finding, Obligation};
use super::reasons::Reason;
use crate::kernel::{Law, Op, Term, Theorem};
use crate::models::{Effort, Outcome};
use crate::report::{Diagnostic, Severity, Status, StepReport, TheoremReport, Verdict};
use crate::syntax::ast::{self, Calculation, DeclarationKind, Hint, LawKind, Proof, Span};
use crate::theory::{self, Entry, Item, Reading, Scope};
use crate::{syntax, terms};

#[derive(Clone, Copy)]
pub struct Context<'c> {
    pub scope: Scope<'c>,
    pub text: &'c str,
    pub options: &'c Options<'c>,
}

/// What is known of a declaration before the verdicts on those above it are.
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
    /// Theorems of the user's that a step (by its index) or the closing hint cites.
    pub debts: Vec<(Option<usize>, Span, Arc<Entry>)>,
}

/// A step with its lines read, and the assumptions in force at it.
pub struct ReadStep<'s> {
    pub written: &'s ast::Step,
    pub above: &'s ast::Expr,
    /// The claim and the two lines; `None` if they have an error.
    pub terms: Option<[Term; 3]>,
    pub hint: Reading,
    pub assumptions: Vec<Term>,
}

impl ReadStep<'_> {
    pub fn obligation<'o>(&'o self, context: &Context<'o>) -> Option<Obligation<'o>> {
        let [claim, upper, lower] = self.terms.as_ref().filter(|_| self.hint.errors.is_empty())?;
        let (step, Context { scope, options, .. }) = (Some((self.written.connective, upper, lower)), *context);
        Some(Obligation { scope, options, claim, step, assumptions: &self.assumptions, given: &[], hint: &self.hint })
    }
}

/// A stand-in for a step that has no proof, so that the rest can be checked. No scope has its
/// law, so nothing that rests on it is ever proved.
fn placeholder(claim: &Term) -> Option<Theorem> {
    Theorem::cite(&Law::new("an unproved step".into(), claim.clone())).ok()
}

impl Context<'_> {
    pub fn check(&self, item: &Item) -> Pending {
        let mut pending = Pending::default();
        let report = |name: &str| TheoremReport {
            name: name.to_owned(),
            line: 0,
            status: Status::Unproved,
            counterexample: None,
            steps: Vec::new(),
            suggestions: Vec::new(),
            span: item.declaration.span,
            entry: item.entry.clone(),
            rests_on: Vec::new(),
            derivation: None,
        };
        match &item.declaration.kind {
            _ if self.options.is_cancelled() => {}
            DeclarationKind::Law(law) if law.kind == LawKind::Axiom => {
                pending.diagnostics.extend(item.entry.as_ref().and_then(|entry| self.doubt_axiom(entry)))
            }
            DeclarationKind::Law(law) => {
                pending.theorem = Some(report(&law.name.text));
                pending.claim =
                    item.entry.as_ref().map(|entry| (entry.law.statement().clone(), entry.origin.statement));
                self.check_theorem(law, &mut pending);
            }
            DeclarationKind::Calculation(calculation) => {
                pending.theorem = Some(report("calculation"));
                self.check_bare(calculation, item.declaration.span, &mut pending);
            }
            _ => {}
        }
        pending
    }

    fn doubt_axiom(&self, entry: &Entry) -> Option<Diagnostic> {
        let statement = entry.law.statement();
        let Outcome::Refuted(found) =
            (!entry.in_library()).then(|| self.options.refute(&[], statement, Effort::Full))?
        else {
            return None;
        };
        let warning = Diagnostic::warning(
            "false-axiom",
            format!("the axiom `{}` is false of finite relations", entry.name()),
            entry.origin.statement,
        );
        Some(
            super::messages::with_counterexample(warning, &found, statement)
                .note("what is proved from it need not be true of relations"),
        )
    }

    fn check_theorem(&self, law: &ast::Law, pending: &mut Pending) {
        let statement = pending.claim.as_ref().map(|(claim, _)| Statement::new(claim));
        let assumptions = statement.as_ref().map_or(&[][..], |statement| &statement.assumptions);
        let (calculations, place, hint) = match &law.proof {
            Proof::Missing if statement.is_some() => {
                let error =
                    Diagnostic::error("unproved", format!("`{}` has no proof yet", law.name.text), law.name.span);
                return pending.diagnostics.push(error.note("add `proof … qed`, or `by { ? }` to ask for a hint"));
            }
            Proof::Missing | Proof::Unreadable | Proof::Counterexample { .. } => return,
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
        if !statement.assumptions.is_empty()
            && (chains.is_empty() || !pending.complete || chains.iter().any(Chain::uses_assumptions))
        {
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
        let message = format!("no relations on up to {} meet these assumptions", crate::report::count(points, "point"));
        let note = Diagnostic::new(Severity::Note, "no-models", message, law.statement.as_ref()?.span);
        (points > 1).then(|| note.note("if they contradict each other, the theorem says nothing; and no counterexample can show that a step is false"))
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

    pub fn read_hint(&self, hint: Hint, terms: &[&Term]) -> Reading {
        self.scope.read_hint(self.text, Span::new(hint.span.start + 1, hint.span.end - 1), terms)
    }

    /// Reads the lines and hints of a calculation; their errors go to `diagnostics`.
    pub fn read_steps<'s>(
        &self,
        calculation: &'s Calculation,
        assumptions: &[Term],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<ReadStep<'s>> {
        let line =
            |expr, diagnostics: &mut Vec<_>| self.scope.elaborate(expr).map_err(|error| diagnostics.push(*error)).ok();
        let (mut above, mut upper, mut assumptions) =
            (&calculation.first, line(&calculation.first, diagnostics), assumptions.to_vec());
        let mut steps = Vec::with_capacity(calculation.steps.len());
        for written in &calculation.steps {
            let lower = line(&written.line, diagnostics);
            let terms = upper.zip(lower.clone()).and_then(|(upper, lower)| {
                let claim = theory::join(written.connective, (&upper, above.span), (&lower, written.line.span));
                let claim = claim
                    .map_err(|_| diagnostics.push(super::messages::ill_joined(written, upper.sort(), lower.sort())));
                Some([claim.ok()?, upper, lower])
            });
            let hint = self.read_hint(
                written.hint,
                &terms.iter().map(|[claim, ..]| claim).chain(&assumptions).collect::<Vec<_>>(),
            );
            diagnostics.extend(hint.errors.iter().cloned());
            for bullet in hint.bullets.iter().flat_map(|bullet| terms::flatten(Op::And, bullet)) {
                if !assumptions.contains(bullet) {
                    assumptions.push(bullet.clone());
                }
            }
            steps.push(ReadStep { written, above, terms, hint, assumptions: assumptions.clone() });
            (above, upper) = (&written.line, lower);
        }
        steps
    }

    /// `None` if a line or a bullet has an error.
    fn check_calculation(
        &self,
        calculation: &Calculation,
        assumptions: &[Term],
        pending: &mut Pending,
    ) -> Option<Chain> {
        let (mut chain, mut whole) = (Chain::default(), true);
        for step in self.read_steps(calculation, assumptions, &mut pending.diagnostics) {
            let mut report = StepReport {
                line: 0,
                verdict: Verdict::Unjustified,
                laws: Vec::new(),
                counterexample: None,
                suggestions: Vec::new(),
                connective: step.written.connective_span,
                hint: step.written.hint.span,
                claim: step.terms.as_ref().map(|[claim, ..]| claim.clone()),
                instances: Vec::new(),
            };
            let obligation = step.obligation(self).filter(|_| !self.options.is_cancelled());
            let theorem = obligation.and_then(|obligation| {
                self.record(&step, &obligation.judge(), &mut report, pending).or_else(|| placeholder(obligation.claim))
            });
            match theorem {
                Some(theorem) => chain.push(step.written, theorem, &step.assumptions[assumptions.len()..]),
                None => whole = false,
            }
            pending.theorem.as_mut()?.steps.push(report);
        }
        if calculation.steps.is_empty() {
            chain = Chain::of_one_line(&self.scope.elaborate(&calculation.first).ok()?)?;
        }
        whole.then_some(chain)
    }

    /// Fills in the report on a step, and gives its theorem if it has one.
    fn record(
        &self,
        step: &ReadStep,
        finding: &Finding,
        report: &mut StepReport,
        pending: &mut Pending,
    ) -> Option<Theorem> {
        let claim = report.claim.clone()?;
        let success = match &finding.outcome {
            Ok(success) => success,
            Err(diagnosis) => {
                report.verdict = match diagnosis.counterexample {
                    _ if step.hint.is_hole => Verdict::Open,
                    Some(_) => Verdict::Refuted,
                    None => Verdict::Unjustified,
                };
                report.counterexample.clone_from(&diagnosis.counterexample);
                report.suggestions.extend(diagnosis.suggestion.clone());
                pending.mendable &= diagnosis.suggestion.is_some();
                pending.diagnostics.push(self.failed_step(step, &claim, diagnosis));
                return None;
            }
        };
        let theorem = &success.proof.theorem;
        // The engine is not trusted, even to have proved the right thing.
        if *theorem.conclusion() != claim || !theorem.assumptions().iter().all(|used| step.assumptions.contains(used)) {
            pending.diagnostics.push(Diagnostic::error(
                "internal",
                "the derivation is not one of this step; this is a bug in relcalc",
                report.connective,
            ));
            return None;
        }
        report.verdict = Verdict::Proved;
        let (laws, index) = (theorem.laws(), pending.theorem.as_ref().map(|theorem| theorem.steps.len()));
        self.note_debts(&laws, index, report.connective, pending);
        report.laws = success.proof.reasons().iter().map(Reason::name).map(str::to_owned).collect();
        for law in &laws {
            if !report.laws.iter().any(|name| **name == **law.name()) {
                report.laws.push(law.name().to_string());
            }
        }
        if self.options.detailed {
            report.instances = success
                .proof
                .uses
                .iter()
                .map(|(reason, instance)| (reason.name().to_owned(), instance.term()))
                .collect();
        }
        pending.diagnostics.extend(success.idle.then(|| self.idle_hint(step)));
        let trusts_the_user = || {
            self.scope.has_own_axioms()
                || laws
                    .iter()
                    .any(|law| self.scope.entry(law).is_some_and(|entry| !entry.in_library() && !entry.has_proof))
        };
        if self.options.sanity
            && !trusts_the_user()
            && let Outcome::Refuted(found) = self.options.refute(&step.assumptions, &claim, Effort::Full)
        {
            let error = Diagnostic::error("unsound", "this step was derived, and yet it is false", report.connective);
            let error = super::messages::with_counterexample(error, &found, &claim);
            pending.diagnostics.push(error.note(format!(
                "unless a theorem that it cites is false, this is a bug in relcalc: {}",
                syntax::print(&claim)
            )));
        }
        Some(theorem.clone())
    }

    pub fn note_debts(&self, laws: &[Law], step: Option<usize>, place: Span, pending: &mut Pending) {
        let owed =
            laws.iter().filter_map(|law| self.scope.entry(law)).filter(|entry| !entry.in_library() && !entry.is_axiom);
        pending.debts.extend(owed.map(|entry| (step, place, entry.clone())));
    }
}
