//! What a formula in a hint cites: the assumption, or the law, that it follows from with the
//! silent laws. Quoting never assumes.

use std::sync::Arc;

use super::obligation::{Obligation, Resolved};
use super::reasons::{Proof, Reason, Reasons};
use crate::engine::Failure;
use crate::kernel::{Op, Term};
use crate::terms;
use crate::theory::{Entry, Operators, definitions_in};

/// The most search steps for one candidate, and for all those of the library or of the file.
const EACH: u64 = 4_000;
const ALL: u64 = 160_000;

impl Obligation<'_> {
    pub fn cite_quotation(&self, formula: &Term, resolved: &mut Resolved) {
        if !self.options.may_search(ALL) {
            return;
        }
        let silently = Reasons::default().attempt(self.scope, formula).within(EACH);
        let stuck = match silently {
            // It is still a rewrite that the search might not think of, as `⊥˘ = ⊥` is.
            Ok(proof) => {
                resolved.reasons.corollaries.push((None, proof.theorem));
                return resolved.outright.push(None);
            }
            Err(stuck) => stuck,
        };
        let mut context = Reasons::default();
        definitions_in(formula, &mut context.definitions);
        let is_definition =
            !context.definitions.is_empty() && context.attempt(self.scope, formula).within(EACH).is_ok();
        if is_definition || self.cite_as_assumption(formula, &context, resolved) {
            context.definitions.retain(|definition| !resolved.reasons.definitions.contains(definition));
            return resolved.reasons.definitions.extend(context.definitions);
        }
        // The library comes first, so that no unproved theorem of the file is cited by accident.
        let could_be_a_law = stuck.failure != Failure::DoesNotFollow;
        let found = could_be_a_law
            .then(|| self.source_among(formula, self.scope.laws().filter(|entry| entry.in_library()), true));
        let found = found.flatten().or_else(|| {
            resolved.consulted_scope = true;
            let own = self.scope.laws().rev().take_while(|entry| !entry.in_library());
            self.source_among(formula, own, could_be_a_law || self.scope.has_own_axioms())
        });
        if let Some((entry, proof)) = found {
            resolved.outright.push(Some(Reason::Law(entry.clone())));
            resolved.reasons.cite(Reason::Law(entry.clone()));
            resolved.reasons.corollaries.push((Some(entry.clone()), proof.theorem));
        } else if formula.op() == Some(Op::And) {
            formula.operands().iter().for_each(|part| self.cite_quotation(part, resolved));
        } else if !self.cite_as_conclusion(formula, &context, resolved) {
            resolved.prose.push(formula.clone());
        }
    }

    fn cite_as_assumption(&self, formula: &Term, context: &Reasons, resolved: &mut Resolved) -> bool {
        let reasons = Reasons { assumptions: self.assumptions.to_vec(), ..context.clone() };
        let proof = (!self.assumptions.is_empty())
            .then(|| reasons.attempt(self.scope, formula).within(4 * EACH).ok())
            .flatten();
        proof
            .inspect(|proof| proof.theorem.assumptions().iter().for_each(|used| resolved.reasons.assume(used)))
            .is_some()
    }

    /// `F∘(R ∩ S) = F∘R ∩ F∘S` cites the law that concludes it; its conditions are still owed.
    fn cite_as_conclusion(&self, formula: &Term, context: &Reasons, resolved: &mut Resolved) -> bool {
        let concludes = |entry: &&Arc<Entry>| {
            let conclusion = entry.law.statement().split(Op::Implies).map(|(_, conclusion)| conclusion);
            let telling = |conclusion: &Term| terms::subterms(conclusion).count() > 4;
            conclusion.is_ok_and(|conclusion| {
                telling(conclusion) && crate::engine::has_shape(conclusion, &entry.premise.variables, formula)
            })
        };
        let holds_here = |entry: &&Arc<Entry>| {
            let cited = vec![(Reason::Law((*entry).clone()), 0)];
            Reasons { cited, assumptions: self.assumptions.to_vec(), ..context.clone() }
                .attempt(self.scope, formula)
                .within(EACH)
                .is_ok()
        };
        let found = (!self.assumptions.is_empty())
            .then(|| self.scope.laws().filter(concludes).take(8).find(holds_here))
            .flatten();
        found.inspect(|&entry| resolved.reasons.cite(Reason::Law(entry.clone()))).is_some()
    }

    /// A law that `formula` is an instance of or, failing that and if `search`, follows from.
    fn source_among<'e>(
        &self,
        formula: &Term,
        laws: impl Iterator<Item = &'e Arc<Entry>>,
        search: bool,
    ) -> Option<(&'e Arc<Entry>, Proof)> {
        let present = Operators::of(formula);
        // The silent laws can remove these from a law.
        let removable =
            Operators::any_of(&[Op::Identity, Op::Top, Op::Bottom, Op::Compose, Op::Meet, Op::Join, Op::Converse]);
        let mut candidates: Vec<_> =
            laws.filter(|entry| !entry.is_silent && entry.operators.within(present.with(removable))).collect();
        let alone = |entry: &Arc<Entry>| Reasons { cited: vec![(Reason::Law(entry.clone()), 0)], ..Reasons::default() };
        let instance = |&entry: &&'e Arc<Entry>| Some((entry, alone(entry).attempt(self.scope, formula).directly()?));
        if let found @ Some(_) = candidates.iter().filter(|entry| entry.operators.within(present)).find_map(instance) {
            return found;
        }
        candidates.retain(|entry| search && (entry.operators.meets(present) || present == Operators::NONE));
        candidates.sort_by_key(|entry| {
            (present.without(entry.operators).without(removable).len(), entry.operators.meets(Operators::CALL))
        });
        let mut left = ALL;
        candidates.into_iter().find_map(|entry| {
            let mut budget = EACH.min(left);
            let before = budget;
            let proof = (budget > 0).then(|| alone(entry).attempt(self.scope, formula).by_search(&mut budget).ok())?;
            left -= before - budget;
            Some((entry, proof?))
        })
    }
}
