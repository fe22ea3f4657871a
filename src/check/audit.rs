//! Rechecks a file down to the axioms, the library's proofs included.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::proof::Context;
use super::{Checked, Options};
use crate::kernel::Theorem;
use crate::report::{Status, TheoremReport};
use crate::theory::{Entry, library};

/// Everything that some theorems rest on, checked afresh.
#[derive(Default)]
pub struct Audit {
    /// Each law after those that its proof cites, with its derivation unless it is an axiom.
    pub laws: Vec<(Arc<Entry>, Option<Theorem>)>,
    /// For each law, by its address, the positions in `laws` of the axioms under it.
    axioms: FxHashMap<usize, Vec<usize>>,
}

/// A law that a proof rests on has no proof itself.
#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not proved")]
pub struct Unproved(pub String);

/// The report on the proof of a law of the library, with its derivation.
fn library_report(entry: &Arc<Entry>) -> Option<TheoremReport> {
    let module = library().modules.iter().find(|module| Arc::ptr_eq(&module.source, &entry.origin.source))?;
    let item = module.items.iter().find(|item| item.entry.as_ref().is_some_and(|own| Arc::ptr_eq(own, entry)))?;
    let options = Options { detailed: true, ..Options::default() };
    let context = Context {
        scope: library().theory.at(item.position),
        text: &module.source.text,
        options: &options,
        faults: None,
    };
    let mut pending = context.check(item);
    pending.settle();
    pending.theorem
}

impl Audit {
    /// The axioms that a theorem of `checked` needs, in the order of their declaration.
    /// Derivations are there for the file's own laws only if the check was detailed.
    pub fn axioms_of(&mut self, checked: &Checked, theorem: &TheoremReport) -> Result<Vec<Arc<Entry>>, Unproved> {
        let needed = self.beneath(checked, theorem)?;
        let is_needed =
            |entry: &&Arc<Entry>| entry.is_axiom && needed.iter().any(|&k| Arc::ptr_eq(&self.laws[k].0, entry));
        Ok(checked.theory.scope().laws().filter(is_needed).cloned().collect())
    }

    fn beneath(&mut self, checked: &Checked, theorem: &TheoremReport) -> Result<Vec<usize>, Unproved> {
        if theorem.status != Status::Proved {
            return Err(Unproved(theorem.name.clone()));
        }
        let mut needed = Vec::new();
        for entry in &theorem.rests_on {
            self.include(checked, entry)?;
            needed.extend(&self.axioms[&entry.law.address()]);
        }
        needed.sort_unstable();
        needed.dedup();
        if let Some(entry) = theorem.entry.as_ref().filter(|entry| !self.axioms.contains_key(&entry.law.address())) {
            self.axioms.insert(entry.law.address(), needed.clone());
            self.laws.push((entry.clone(), theorem.derivation.clone()));
        }
        Ok(needed)
    }

    /// Adds a law of the library, of `checked` or of its imports, and all that it rests on.
    pub fn include(&mut self, checked: &Checked, entry: &Arc<Entry>) -> Result<(), Unproved> {
        if self.axioms.contains_key(&entry.law.address()) {
            return Ok(());
        }
        if entry.is_axiom {
            self.axioms.insert(entry.law.address(), vec![self.laws.len()]);
            self.laws.push((entry.clone(), None));
            return Ok(());
        }
        let reports = checked.imports.iter().map(|import| &import.report).chain([&checked.report]);
        let mut theorems = reports
            .filter(|report| Arc::ptr_eq(&report.source, &entry.origin.source))
            .flat_map(|report| &report.theorems);
        let report =
            theorems.find(|theorem| theorem.entry.as_ref().is_some_and(|own| Arc::ptr_eq(own, entry))).cloned();
        let report = report.or_else(|| library_report(entry)).ok_or_else(|| Unproved(entry.name().to_string()))?;
        self.beneath(checked, &report).map(drop)
    }
}
