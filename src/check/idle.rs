//! Whether a hint earned its place.

use super::obligation::{Obligation, Resolved};
use super::reasons::{Proof, Reason};
use crate::engine;
use crate::theory::{Cited, Operators};

impl Obligation<'_> {
    /// Whether the hint cites laws outright, and the proof has no use for anything that it cites.
    pub fn is_idle(&self, resolved: &Resolved, proof: &Proof) -> bool {
        let reasons = &resolved.reasons;
        // A closing hint is often a courtesy to the reader; only an exercise holds it to account.
        let is_judged = self.step.is_some() || self.options.restrictions.is_some();
        let uses_cited_assumption = || match self.step {
            Some(_) => !proof.theorem.assumptions().is_empty(),
            None => {
                self.hint.citations.iter().any(|citation| !matches!(citation.cited, Cited::Law(_) | Cited::Schema(_)))
            }
        };
        if !is_judged || resolved.outright.is_empty() || !proof.uses.is_empty() || uses_cited_assumption() {
            return false;
        }
        // The engine derives the silent laws afresh from the axioms, so a derivation does not show
        // which of them it stands for. One counts as used if the step has its operators.
        let present = Operators::of(self.claim);
        let is_at_work = |reason: &Reason| matches!(reason, Reason::Law(entry) if entry.is_silent && entry.operators.within(present));
        let involved = self.definitions();
        !(resolved.outright.contains(&None)
            || reasons.cited.iter().any(|(reason, _)| is_at_work(reason))
            || reasons.definitions.iter().any(|definition| involved.contains(definition))
            || engine::closes_the_gap(&reasons.attempt(self.scope, self.claim).problem()))
    }
}
