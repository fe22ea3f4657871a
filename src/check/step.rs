//! Checks the steps of a calculation.

use super::closing::Chain;
use super::messages::with_counterexample;
use super::obligation::{Obligation, Success};
use super::proof::{Context, Pending};
use crate::kernel::{Law, Op, Term, Theorem};
use crate::models::{Effort, Outcome};
use crate::report::{Diagnostic, StepReport, Verdict};
use crate::syntax::ast::{self, Calculation, Hint, Span};
use crate::terms;
use crate::theory::{self, Reading};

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
    pub fn check_calculation(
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
                self.check_step(&step, &obligation, &mut report, pending).or_else(|| placeholder(obligation.claim))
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
    fn check_step(
        &self,
        step: &ReadStep,
        obligation: &Obligation,
        report: &mut StepReport,
        pending: &mut Pending,
    ) -> Option<Theorem> {
        let diagnosis = match self.judge(obligation, report.connective, pending) {
            Ok(success) => return self.accept(step, obligation.claim, &success, report, pending),
            Err(diagnosis) => diagnosis?,
        };
        report.verdict = match diagnosis.counterexample {
            _ if step.hint.is_hole => Verdict::Open,
            Some(_) => Verdict::Refuted,
            None => Verdict::Unjustified,
        };
        report.counterexample.clone_from(&diagnosis.counterexample);
        report.suggestions.extend(diagnosis.suggestion.clone());
        pending.mendable &= diagnosis.suggestion.is_some();
        pending.diagnostics.push(self.failed_step(step, obligation.claim, &diagnosis));
        None
    }

    fn accept(
        &self,
        step: &ReadStep,
        claim: &Term,
        success: &Success,
        report: &mut StepReport,
        pending: &mut Pending,
    ) -> Option<Theorem> {
        let (theorem, place) = (&success.theorem, report.connective);
        // The engine is not trusted, even to have proved the right thing.
        if theorem.conclusion() != claim || !theorem.assumptions().iter().all(|used| step.assumptions.contains(used)) {
            return None;
        }
        let laws = theorem.laws();
        let conditional = self.note_debts(&laws, "step", place, pending);
        report.verdict = if conditional { Verdict::Conditional } else { Verdict::Proved };
        for name in success.uses.iter().map(|(name, _)| name).chain(laws.iter().map(Law::name)) {
            if !report.laws.iter().any(|listed| **listed == **name) {
                report.laws.push(name.to_string());
            }
        }
        if self.options.detailed {
            report.instances =
                success.uses.iter().map(|(name, instance)| (name.to_string(), instance.term())).collect();
        }
        pending.diagnostics.extend(success.idle.then(|| self.idle_hint(step)));
        if self.options.sanity
            && !conditional
            && !self.scope.has_own_axioms()
            && let Outcome::Refuted(found) = self.options.refute(&step.assumptions, claim, Effort::Full)
        {
            let error = Diagnostic::error("unsound", "this step is proved and false, which is a bug in relcalc", place);
            pending.diagnostics.push(with_counterexample(error, &found, claim));
        }
        Some(theorem.clone())
    }
}
