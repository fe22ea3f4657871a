//! Remembers results from one check of a file to the next, so that an edit costs only what it
//! affects. A remembered proof is still a kernel theorem, and its laws are looked up afresh.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Options;
use super::diagnose::Diagnosis;
use super::obligation::{Finding, Obligation};
use crate::kernel::{Term, Theorem};
use crate::models::{self, Effort, Outcome};
use crate::theory::Cited;

/// The formulas concerned, and a hash of everything else that matters.
type Key = (Vec<Term>, u64);

#[derive(Default)]
pub struct Memo {
    /// Each with the fingerprint of the scope, if that had a part in it.
    findings: Table<(Finding, Option<u64>)>,
    diagnoses: Table<Arc<Diagnosis>>,
    brief_proofs: Table<Option<Theorem>>,
    refutations: Table<Outcome>,
}

/// Each value with the number of sweeps since it was last used.
struct Table<V>(Mutex<FxHashMap<Key, (V, u32)>>);

impl<V> Default for Table<V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<V: Clone> Table<V> {
    fn entries(&self) -> std::sync::MutexGuard<'_, FxHashMap<Key, (V, u32)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A result that was cut short by cancellation is not kept.
    fn recall(&self, key: Key, options: &Options, is_current: impl Fn(&V) -> bool, compute: impl FnOnce() -> V) -> V {
        if let Some((known, age)) = self.entries().get_mut(&key).filter(|(known, _)| is_current(known)) {
            *age = 0;
            return known.clone();
        }
        let value = compute();
        if !options.is_cancelled() {
            self.entries().insert(key, (value.clone(), 0));
        }
        value
    }

    fn sweep(&self, lifetime: u32) {
        self.entries().retain(|_, (_, age)| {
            *age += 1;
            *age <= lifetime
        });
    }
}

impl Memo {
    /// Forgets what has not been used since the last `lifetime` sweeps.
    pub fn sweep(&self, lifetime: u32) {
        self.findings.sweep(lifetime);
        self.diagnoses.sweep(lifetime);
        self.brief_proofs.sweep(lifetime);
        self.refutations.sweep(lifetime);
    }

    /// `judge` also says whether it consulted the scope.
    pub(super) fn finding(&self, obligation: &Obligation, judge: impl FnOnce() -> (Finding, bool)) -> Finding {
        let fingerprint = obligation.scope.fingerprint();
        let is_current = |(_, seen): &(Finding, Option<u64>)| seen.is_none_or(|seen| seen == fingerprint);
        let judge = || {
            let (finding, consulted_scope) = judge();
            (finding, consulted_scope.then_some(fingerprint))
        };
        self.findings.recall(obligation.key(), obligation.options, is_current, judge).0
    }

    /// A suggestion may cite any law in scope that is proved.
    pub(super) fn diagnosis(
        &self,
        obligation: &Obligation,
        diagnose: impl FnOnce() -> Arc<Diagnosis>,
    ) -> Arc<Diagnosis> {
        let ((formulas, hash), mut hasher) = (obligation.key(), DefaultHasher::new());
        (hash, obligation.scope.fingerprint()).hash(&mut hasher);
        obligation.scope.laws().for_each(|entry| entry.is_established().hash(&mut hasher));
        self.diagnoses.recall((formulas, hasher.finish()), obligation.options, |_| true, diagnose)
    }

    pub(super) fn brief_proof(
        &self,
        obligation: &Obligation,
        attempt: impl FnOnce() -> Option<Theorem>,
    ) -> Option<Theorem> {
        let (formulas, hash) = obligation.key();
        let looks_around = |cited: &Cited| matches!(cited, Cited::Quotation(_) | Cited::Schema(_));
        let consults_scope = obligation.hint.citations.iter().any(|citation| looks_around(&citation.cited));
        let key = (formulas, hash ^ if consults_scope { obligation.scope.fingerprint() } else { 0 });
        self.brief_proofs.recall(key, obligation.options, |_| true, attempt)
    }
}

impl Obligation<'_> {
    fn key(&self) -> Key {
        let Obligation { claim, assumptions, given, hint, options, scope, step } = self;
        let mut formulas: Vec<_> =
            assumptions.iter().chain(*given).chain([*claim]).chain(&hint.bullets).cloned().collect();
        let mut hasher = DefaultHasher::new();
        let silent: Vec<_> = scope.own_silent_laws().map(|entry| &entry.law).collect();
        (
            assumptions.len(),
            given.len(),
            step.map(|(connective, ..)| connective as u8),
            hint.is_hole,
            &hint.substitutions,
            silent,
        )
            .hash(&mut hasher);
        (options.max_points, scope.has_own_axioms()).hash(&mut hasher);
        options.restrictions.map(|rules| rules.fingerprint).hash(&mut hasher);
        for family in &hint.narrowed {
            family.others.iter().for_each(|entry| entry.law.hash(&mut hasher));
        }
        for citation in &hint.citations {
            self.may_cite(citation).hash(&mut hasher);
            (std::mem::discriminant(&citation.cited), citation.conjunct, citation.implied).hash(&mut hasher);
            match &citation.cited {
                Cited::Law(entry) => {
                    (entry.name(), entry.is_silent, entry.in_library()).hash(&mut hasher);
                    formulas.push(entry.law.statement().clone());
                }
                Cited::Definition(defined) => formulas.push(defined.definition.body().clone()),
                Cited::Quotation(formula) => formulas.push(formula.clone()),
                Cited::Schema(schema) => schema.hash(&mut hasher),
                Cited::Assumptions | Cited::Definitions | Cited::Generalisation => {}
            }
        }
        (formulas, hasher.finish())
    }
}

impl Options<'_> {
    /// Looks for a counterexample, unless the result is remembered.
    pub(super) fn refute(&self, assumptions: &[Term], claim: &Term, effort: Effort) -> Outcome {
        let search = || models::refute(assumptions, claim, self.search(effort));
        let key =
            || (assumptions.iter().chain([claim]).cloned().collect(), (self.max_points as u64) << 8 | effort as u64);
        self.memo.map_or_else(search, |memo| memo.refutations.recall(key(), self, |_| true, search))
    }
}
