//! One thing to prove from one hint: a step, or the last inference of a proof.

use std::sync::Arc;

use super::Options;
use super::diagnose::Diagnosis;
use super::reasons::{Instance, Proof, Reason, Reasons};
use super::restrictions::Breach;
use crate::engine::{self, Failure, Stuck};
use crate::kernel::{Definition, Name, Op, Sort, Term, Theorem};
use crate::models::{Effort, Outcome};
use crate::syntax::ast::Binary;
use crate::terms;
use crate::theory::{Citation, Cited, Entry, Reading, Scope, definitions_in};

/// The most search steps for one hint. Verdicts depend on it, so it may only ever grow.
pub const BUDGET: u64 = 600_000;
/// Enough for most steps; a look for a counterexample comes before any longer search.
pub const SHORT_BUDGET: u64 = 30_000;

#[derive(Clone, Copy)]
pub struct Obligation<'o> {
    pub scope: Scope<'o>,
    pub options: &'o Options<'o>,
    pub claim: &'o Term,
    /// For a step: its connective, and the lines above and below it.
    pub step: Option<(Binary, &'o Term, &'o Term)>,
    /// The assumptions in force, conjunct by conjunct.
    pub assumptions: &'o [Term],
    /// What needs no citing.
    pub given: &'o [Term],
    pub hint: &'o Reading,
}

pub struct Success {
    pub theorem: Theorem,
    /// Each instance of a cited law that it uses, with the law's name.
    pub uses: Vec<(Name, Instance)>,
    /// The hint cites laws, and the step needs none of them.
    pub idle: bool,
}

pub type Finding = Result<Arc<Success>, Fault>;

/// The hint in the engine's terms.
#[derive(Default)]
pub struct Resolved {
    pub reasons: Reasons,
    /// What the hint cites outright; a quotation that is a silent law counts as `None`.
    pub outright: Vec<Option<Reason>>,
    /// The quoted formulas that are neither assumptions nor laws.
    pub prose: Vec<Term>,
    /// Whether laws of the file that the hint does not name had a part in it.
    pub consulted_scope: bool,
}

impl Obligation<'_> {
    pub fn judge(&self) -> Finding {
        let judge = || {
            let resolved = self.resolve(|_| true);
            let succeed = |proof: Proof| {
                let idle = self.is_idle(&resolved, &proof);
                let uses = proof.uses.into_iter().map(|(reason, instance)| (reason.name(), instance)).collect();
                Arc::new(Success { theorem: proof.theorem, uses, idle })
            };
            (self.prove(&resolved).map(succeed), resolved.consulted_scope)
        };
        self.options.memo.map_or_else(|| judge().0, |memo| memo.finding(self, judge))
    }

    pub fn diagnosis(&self, fault: &Fault) -> Arc<Diagnosis> {
        let diagnose = || Arc::new(self.diagnose(&self.resolve(|_| true), fault.clone()));
        self.options.memo.map_or_else(diagnose, |memo| memo.diagnosis(self, diagnose))
    }

    /// A proof, if a short search finds one.
    pub fn try_briefly(&self) -> Option<Theorem> {
        let attempt = || {
            let resolved = (!self.hint.is_hole).then(|| self.resolve(|_| true))?;
            let proof = resolved.reasons.attempt(self.scope, self.claim).within(SHORT_BUDGET).ok()?;
            let breach = self.forbidden_citation(&resolved).or_else(|| self.oversized(&resolved, &proof));
            breach.is_none().then_some(proof.theorem)
        };
        self.options.memo.map_or_else(attempt, |memo| memo.brief_proof(self, attempt))
    }

    pub fn prove(&self, resolved: &Resolved) -> Result<Proof, Fault> {
        if self.hint.is_hole {
            return Err(Fault::Hole);
        }
        if let Some(breach) = self.forbidden_citation(resolved) {
            return Err(Fault::Breach(breach));
        }
        let mut attempt = resolved.reasons.attempt(self.scope, self.claim);
        let briefly = attempt.within(SHORT_BUDGET).or_else(|stuck| self.with_whole_families(resolved).ok_or(stuck));
        let proof = match briefly {
            Err(stuck) if stuck.failure == Failure::OutOfBudget && self.options.may_search(BUDGET) => {
                // From a user's own axioms, even what is false may follow.
                let is_false = !self.scope.has_own_axioms() && matches!(self.refute(Effort::Full), Outcome::Refuted(_));
                if is_false { Err(stuck) } else { attempt.by_search(&mut { BUDGET }) }
            }
            outcome => outcome,
        };
        let proof = proof.map_err(Fault::Stuck)?;
        if let Some(breach) = self.oversized(resolved, &proof) {
            return Err(Fault::Breach(breach));
        }
        self.misplaced_conjunct().map_or(Ok(proof), |number| Err(Fault::Conjunct(number)))
    }

    /// "Converse of an intersection" may go on to the converse of a composition inside it.
    fn with_whole_families(&self, resolved: &Resolved) -> Option<Proof> {
        let mut reasons = resolved.reasons.clone();
        let others = self.hint.narrowed.iter().flat_map(|family| &family.others);
        others.filter(|entry| !entry.is_silent).for_each(|entry| reasons.cite(Reason::Law(entry.clone())));
        let added = &reasons.cited[resolved.reasons.cited.len()..];
        added.first().filter(|_| self.options.may_search(4 * SHORT_BUDGET))?;
        let proof = reasons.attempt(self.scope, self.claim).within(4 * SHORT_BUDGET).ok()?;
        let used = proof.reasons();
        let is_used = |entry: &Arc<Entry>| used.contains(&Reason::Law(entry.clone()));
        let is_added = |entry: &Arc<Entry>| added.iter().any(|(reason, _)| *reason == Reason::Law(entry.clone()));
        let is_earned = |entry: &Arc<Entry>| {
            self.hint.narrowed.iter().any(|family| {
                family.others.iter().any(|other| Arc::ptr_eq(other, entry)) && family.meant.iter().any(is_used)
            })
        };
        let others = self.hint.narrowed.iter().flat_map(|family| &family.others);
        others.filter(|entry| is_added(entry) && is_used(entry)).all(is_earned).then_some(proof)
    }

    pub fn refute(&self, effort: Effort) -> Outcome {
        self.options.refute(self.assumptions, self.claim, effort)
    }

    /// The number of a conjunct of the upper line that does not follow from what is cited for it.
    fn misplaced_conjunct(&self) -> Option<usize> {
        let last = self.hint.citations.iter().filter_map(|citation| citation.conjunct).max()?;
        let (_, upper, lower) = self.step.filter(|(connective, ..)| *connective != Binary::Implies)?;
        let conjuncts = terms::flatten(Op::And, upper);
        (1..=last).filter(|_| last <= conjuncts.len()).find(|&number| {
            let is_law =
                |citation: &Citation| matches!(citation.cited, Cited::Law(_) | Cited::Schema(_) | Cited::Quotation(_));
            let reasons =
                self.resolve(|citation| !is_law(citation) || citation.conjunct.is_none_or(|k| k == number)).reasons;
            self.hint.citations.iter().any(|citation| citation.conjunct == Some(number))
                && Term::apply(Op::Implies, [lower, conjuncts[number - 1]]).is_ok_and(|part| {
                    reasons
                        .attempt(self.scope, &part)
                        .within(SHORT_BUDGET)
                        .is_err_and(|stuck| stuck.failure != Failure::OutOfBudget)
                })
        })
    }

    /// The definitions that the claim and its assumptions involve.
    pub fn definitions(&self) -> Vec<Definition> {
        let mut found = Vec::new();
        self.assumptions
            .iter()
            .chain(self.given)
            .chain([self.claim])
            .for_each(|formula| definitions_in(formula, &mut found));
        found
    }

    /// The reasons that come with any hint: what is given, and the hint's own bullets.
    pub fn uncited_reasons(&self) -> Reasons {
        let mut reasons = Reasons { substitutions: self.hint.substitutions.clone(), ..Reasons::default() };
        let bullets = self.hint.bullets.iter().flat_map(|bullet| terms::flatten(Op::And, bullet));
        self.given.iter().chain(bullets).for_each(|assumption| reasons.assume(assumption));
        reasons
    }

    pub fn resolve(&self, wanted: impl Fn(&Citation) -> bool) -> Resolved {
        let mut resolved = Resolved { reasons: self.uncited_reasons(), ..Resolved::default() };
        let goes_on = self.options.may_search(SHORT_BUDGET);
        for citation in self.hint.citations.iter().filter(|c| goes_on && wanted(c) && self.may_cite(c)) {
            let reason = match &citation.cited {
                Cited::Law(entry) => Reason::Law(entry.clone()),
                Cited::Schema(schema) => Reason::Schema(*schema),
                Cited::Definition(defined) => {
                    self.cite_definition(&defined.definition, &mut resolved.reasons);
                    continue;
                }
                Cited::Definitions => {
                    self.definitions()
                        .iter()
                        .for_each(|definition| self.cite_definition(definition, &mut resolved.reasons));
                    continue;
                }
                Cited::Assumptions => {
                    self.assumptions.iter().for_each(|assumption| resolved.reasons.assume(assumption));
                    continue;
                }
                Cited::Quotation(formula) => {
                    self.cite_quotation(formula, &mut resolved);
                    continue;
                }
                Cited::Generalisation => continue,
            };
            resolved.consulted_scope |= reason == Reason::Schema(engine::Schema::Fusion);
            resolved.outright.extend((!citation.implied).then(|| Some(reason.clone())));
            resolved.reasons.cite(reason);
        }
        resolved
    }

    /// The definition, those that it is built from, and the assumptions that state it, whether by
    /// its name, by that of a predicate built from it, or written out.
    fn cite_definition(&self, definition: &Definition, reasons: &mut Reasons) {
        if !reasons.definitions.contains(definition) {
            reasons.definitions.push(definition.clone());
            definitions_in(definition.body(), &mut reasons.definitions);
        }
        let Some(meaning) = terms::unfolded(definition.body()).filter(|body| body.sort() == Sort::Formula) else {
            return;
        };
        let parts = terms::flatten(Op::And, &meaning);
        // `x ⊆ y` has the shape of every inclusion.
        let telling =
            || parts.iter().filter(|part| terms::subterms(part).any(|t| t.op().is_some_and(|op| op < Op::Subset)));
        for assumption in self.assumptions {
            let mut used = Vec::new();
            definitions_in(assumption, &mut used);
            let says_it = |stated: Term| {
                let stated = terms::flatten(Op::And, &stated);
                telling()
                    .any(|part| stated.iter().any(|stated| engine::has_shape(part, definition.parameters(), stated)))
            };
            if used.contains(definition) || terms::unfolded(assumption).is_some_and(says_it) {
                reasons.assume(assumption);
            }
        }
    }
}

/// Why there is no proof.
#[derive(Clone, Debug)]
pub enum Fault {
    Hole,
    Stuck(Stuck),
    /// This conjunct needs what the hint cites for another.
    Conjunct(usize),
    /// It breaks a rule of its exercise.
    Breach(Breach),
}
