//! Whether a hint earned its place.

use super::obligation::{Obligation, Resolved};
use super::reasons::{Proof, Reason};
use crate::engine;
use crate::theory::Operators;

impl Obligation<'_> {
    /// Whether the hint cites laws outright, and the proof has no use for anything that it cites.
    pub fn is_idle(&self, resolved: &Resolved, proof: &Proof) -> bool {
        let reasons = &resolved.reasons;
        if self.step.is_none()
            || resolved.outright.is_empty()
            || !proof.uses.is_empty()
            || !proof.theorem.assumptions().is_empty()
        {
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
