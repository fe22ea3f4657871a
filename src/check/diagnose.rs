//! Finds out all that a teacher would say about an inference that fails.

use super::obligation::{Fault, Obligation, Resolved, SHORT_BUDGET};
use super::reasons::{self, Reason, Reasons};
use crate::engine::{self, Calculus, Fusion, NearMiss, Schema};
use crate::kernel::{Binder, Name, Op, Sort, Term};
use crate::models::{self, Counterexample, Coverage, Effort, Outcome};
use crate::syntax::ast::{Binary, Span};
use crate::terms;
use crate::theory::{self, Operators};

pub struct Diagnosis {
    pub fault: Fault,
    pub counterexample: Option<Counterexample>,
    /// How far the look for a counterexample went; `None` if there was no need to look.
    pub coverage: Option<Coverage>,
    pub suggestion: Option<String>,
    /// A connective with which the step holds, and whether the hint has a part in that.
    pub connective: Option<(Binary, bool)>,
    pub near_miss: Option<(Name, NearMiss)>,
    pub fusion: Option<FusionFault>,
    /// The names of the laws that the hint cites.
    pub cited: Vec<Name>,
    /// Whether the hint cites an assumption or a definition.
    pub cites_context: bool,
    /// The quoted formulas that are neither assumptions nor laws.
    pub prose: Vec<Term>,
}

/// Which of fusion's conditions is not met.
pub enum FusionFault {
    NothingToFuse,
    /// The function, applied to `X`, and whether it is a lower adjoint that is missing.
    NoAdjoint(Term, bool),
    /// The condition, and whether finite relations refute it.
    Commutation(Term, bool),
}

impl Obligation<'_> {
    pub fn diagnose(&self, resolved: &Resolved, fault: Fault) -> Diagnosis {
        let reasons = &resolved.reasons;
        let mut diagnosis = Diagnosis {
            fault,
            counterexample: None,
            coverage: None,
            suggestion: None,
            connective: None,
            near_miss: None,
            fusion: None,
            cited: self.by_relevance(resolved),
            cites_context: self.definitions().iter().any(|used| reasons.definitions.contains(used))
                || reasons.assumptions.len() > self.given.len(),
            prose: resolved.prose.clone(),
        };
        if self.options.is_cancelled() {
            return diagnosis;
        }
        if let Some(breach) = matches!(diagnosis.fault, Fault::Stuck(_)).then(|| self.forbidden_need()).flatten() {
            diagnosis.fault = Fault::Breach(breach);
        }
        let outcome = self.refute(Effort::Full);
        if self.scope.has_own_axioms() || matches!(outcome, Outcome::Unrefuted(_)) {
            diagnosis.suggestion = self.suggest();
        }
        // The counterexample to a closing inference is that to its statement, and is shown there.
        match outcome {
            _ if self.step.is_none() => {}
            Outcome::Refuted(found) => diagnosis.counterexample = Some(found),
            Outcome::Unrefuted(coverage) => diagnosis.coverage = Some(coverage),
        }
        if let Fault::Stuck(_) = diagnosis.fault {
            diagnosis.connective =
                self.other_connective(reasons).filter(|&(_, by_hint)| by_hint || diagnosis.counterexample.is_some());
            diagnosis.near_miss = self.near_miss(reasons).filter(|_| !matches!(diagnosis.connective, Some((_, true))));
            diagnosis.fusion =
                resolved.outright.contains(&Some(Reason::Schema(Schema::Fusion))).then(|| self.fusion_fault(reasons));
        }
        diagnosis
    }

    /// The names of the cited laws, those that have only the claim's operators first.
    fn by_relevance(&self, resolved: &Resolved) -> Vec<Name> {
        let (present, mut cited) = (Operators::of(self.claim), resolved.outright.iter().flatten().collect::<Vec<_>>());
        cited.sort_by_key(|reason| matches!(reason, Reason::Law(entry) if !entry.operators.within(present)));
        cited.into_iter().map(Reason::name).collect()
    }

    fn other_connective(&self, reasons: &Reasons) -> Option<(Binary, bool)> {
        let (written, upper, lower) = self.step?;
        let one_way = if upper.sort() == Sort::Relation {
            [Binary::Subset, Binary::Superset]
        } else {
            [Binary::Implies, Binary::FollowsFrom]
        };
        one_way.into_iter().filter(|&connective| connective != written).find_map(|connective| {
            let claim = theory::join(connective, (upper, Span::default()), (lower, Span::default())).ok()?;
            let proof = reasons.attempt(self.scope, &claim).within(SHORT_BUDGET).ok()?;
            Some((connective, !proof.uses.is_empty() || !proof.theorem.assumptions().is_empty()))
        })
    }

    fn near_miss(&self, reasons: &Reasons) -> Option<(Name, NearMiss)> {
        let attempt = reasons.attempt(self.scope, self.claim);
        let downwards = matches!(self.step, Some((Binary::Superset | Binary::FollowsFrom, ..)));
        let mut miss = engine::near_miss(&attempt.problem(), downwards)?;
        let (NearMiss::Slip { premise, .. } | NearMiss::Conditions { premise, .. }) = miss;
        if let NearMiss::Conditions { conditions, .. } = &mut miss {
            conditions.retain(|condition| reasons.attempt(self.scope, condition).within(SHORT_BUDGET / 4).is_err());
            conditions.first()?;
        }
        Some((attempt.source(premise)?.name(), miss))
    }

    fn fusion_fault(&self, reasons: &Reasons) -> FusionFault {
        let connections = reasons::connections(self.scope);
        let calculus = Calculus { basis: self.scope.basis(), connections: &connections };
        let name = terms::fresh("X", [self.claim]);
        let x = Term::var(name.clone());
        // The first candidate is the one with the most around its fixed point.
        let fault = |fusion: &Fusion| {
            let whole = fusion.outer(&fusion.inner).ok()?;
            let compares = |part: &&Term| {
                engine::compared(part)
                    .is_some_and(|sides| sides == (&whole, &fusion.fused) || sides == (&fusion.fused, &whole))
            };
            let wanted = terms::subterms(self.claim).find(compares).filter(|wanted| wanted.op() == Some(Op::Subset));
            let outer_below = wanted.map(|wanted| wanted.operands()[0] == whole);
            if outer_below.is_none_or(|below| below == fusion.is_least()) && !calculus.has_adjoint(fusion) {
                return Some(FusionFault::NoAdjoint(fusion.outer(&x).ok()?, fusion.is_least()));
            }
            let (fg, hf) = fusion.commuted(&x).ok()?;
            let condition = match outer_below {
                None => Term::apply(Op::Equal, [&fg, &hf]),
                Some(below) => Term::apply(Op::Subset, if below { [&fg, &hf] } else { [&hf, &fg] }),
            };
            let condition = condition.ok()?;
            let refuted = matches!(
                models::refute(self.assumptions, &condition, self.options.search(Effort::Glance)),
                Outcome::Refuted(_)
            );
            Some(FusionFault::Commutation(Term::bind(Binder::Forall, &name, &condition).ok()?, refuted))
        };
        Fusion::candidates(&reasons.formulas(self.claim)).first().and_then(fault).unwrap_or(FusionFault::NothingToFuse)
    }
}
