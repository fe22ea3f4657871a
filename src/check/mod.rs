//! Checks a file: hands each step to the engine and to the counterexample finder, and decides the
//! verdicts.
//!
//! The first pass checks the proofs in any order, taking the laws that they cite for granted. Which
//! theorems are proved is then settled in the order of the file. The second pass explains the
//! others, and can so be sure never to recommend a theorem that is not proved.

pub mod answer;
pub mod audit;
mod closing;
mod counterexample;
mod diagnose;
pub mod establish;
pub mod explain;
pub mod fill;
mod idle;
mod imports;
mod memo;
mod messages;
mod obligation;
mod proof;
mod quotation;
mod reasons;
mod restatement;
mod restrictions;
mod step;
mod suggest;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use imports::{Files, NoFiles, joined};
pub use memo::Memo;

use crate::models::{self, DEFAULT_MAX_POINTS, Effort};
use crate::report::{Report, Severity, Status};
use crate::syntax::ast::Span;
use crate::theory::{Item, Module, Source, Theory};

#[derive(Clone, Copy)]
#[expect(clippy::struct_excessive_bools, reason = "the switches are independent")]
pub struct Options<'o> {
    /// Every warning is an error.
    pub strict: bool,
    /// Proved steps are model-checked too.
    pub sanity: bool,
    pub max_points: usize,
    /// The report keeps derivations, and the instances of laws that each step used.
    pub detailed: bool,
    /// Proofs are spread over the current thread pool, where there is one.
    pub parallel: bool,
    pub files: &'o dyn Files,
    /// What the user says that the commands of a LaTeX document mean.
    pub macros: &'o [crate::latex::Mapping],
    pub memo: Option<&'o Memo>,
    pub observer: Option<&'o dyn Observer>,
    /// Those of the exercise whose answer is being checked.
    pub restrictions: Option<&'o restrictions::Restrictions<'o>>,
}

/// Follows a check, perhaps from several threads.
pub trait Observer: Sync {
    /// So many more declarations are about to be checked.
    fn expect(&self, _declarations: usize) {}

    fn checked_one(&self) {}

    /// Searches of at most about so many moves are about to be made. The count is deterministic.
    fn will_search(&self, _moves: u64) {}

    /// The inference at this place has just been dealt with.
    fn judged(&self, _place: Span) {}

    /// Once this is true the check winds down, and its report is to be thrown away.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// A file after its check.
pub struct Checked {
    pub theory: Theory,
    pub module: Module,
    pub report: Report,
    /// The files that it imports, directly or not, each after those that it imports in turn.
    pub imports: Vec<Arc<Checked>>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        let (strict, sanity, detailed, parallel) = (false, false, false, false);
        Self {
            strict,
            sanity,
            max_points: DEFAULT_MAX_POINTS,
            detailed,
            parallel,
            files: &NoFiles,
            macros: &[],
            memo: None,
            observer: None,
            restrictions: None,
        }
    }
}

impl Options<'_> {
    fn offers_suggestions(&self) -> bool {
        self.restrictions.is_none_or(restrictions::Restrictions::offers_suggestions)
    }

    fn search(&self, effort: Effort) -> models::Search {
        models::Search { effort, max_points: self.max_points }
    }

    /// Applies `work` to each input, on several threads if that is wanted, and keeps their order.
    fn each<I: Sync, O: Send>(&self, inputs: &[I], work: impl Fn(&I) -> O + Sync) -> Vec<O> {
        self.observer.inspect(|observer| observer.expect(inputs.len()));
        let observed = |input: &I| {
            let output = work(input);
            self.observer.inspect(|observer| observer.checked_one());
            output
        };
        #[cfg(feature = "cli")]
        if self.parallel {
            use rayon::prelude::*;
            return inputs.par_iter().with_max_len(16).map(&observed).collect();
        }
        inputs.iter().map(observed).collect()
    }

    /// Announces searches of at most about so many moves, and says whether to go ahead.
    fn may_search(&self, moves: u64) -> bool {
        self.observer.inspect(|observer| observer.will_search(moves));
        !self.is_cancelled()
    }

    fn is_cancelled(&self) -> bool {
        self.observer.is_some_and(Observer::is_cancelled)
    }
}

/// Checks a `.calc` file and what it imports.
pub fn file(source: Arc<Source>, options: &Options) -> Checked {
    imports::Importer::new(options).check(source)
}

/// Reads a file that is already parsed, and checks what it imports. Its own proofs are left to
/// [`module`], so the report is empty.
#[cfg(feature = "lsp")]
pub fn declarations(source: Arc<Source>, document: crate::syntax::ast::Document, options: &Options) -> Checked {
    imports::Importer::new(options).read(source, document)
}

/// Checks a `.calc` file or, if its name says so, a LaTeX document. For a document only the report
/// speaks of `source`: the spans of the module and the theory are those of its translation.
pub fn source(source: Arc<Source>, options: &Options) -> Checked {
    if crate::latex::is_document(&source.path) { crate::latex::check(&source, options) } else { file(source, options) }
}

/// Checks a file as it was saved, in any encoding that [`crate::syntax::decode`] reads.
pub fn bytes(path: &str, bytes: &[u8], options: &Options) -> Result<Checked, Box<Report>> {
    let text = crate::syntax::decode(bytes).map_err(|error| Report::unreadable(path, error.into()))?;
    Ok(source(Source::new(path, text), options))
}

/// Checks the proofs of a module that was read into `theory`.
pub fn module(theory: &Theory, module: &Module, options: &Options) -> Report {
    let context = |item: &Item| proof::Context {
        scope: theory.at(item.position),
        text: &module.source.text,
        options,
        faults: None,
    };
    let mut results = options.each(&module.items, |item| context(item).check(item));
    results.iter_mut().for_each(proof::Pending::settle);
    let is_unproved = |&k: &usize| results[k].theorem.as_ref().is_some_and(|theorem| theorem.status != Status::Proved);
    let unproved: Vec<_> = (0..results.len()).filter(is_unproved).collect();
    let explained = options.each(&unproved, |&k| context(&module.items[k]).explain(&module.items[k], &results[k]));
    unproved.into_iter().zip(explained).for_each(|(k, pending)| results[k] = pending);

    let (mut theorems, mut diagnostics) = (Vec::with_capacity(results.len()), module.diagnostics.clone());
    for pending in results {
        theorems.extend(pending.theorem);
        diagnostics.extend(pending.diagnostics);
    }
    for diagnostic in
        diagnostics.iter_mut().filter(|diagnostic| options.strict && diagnostic.severity == Severity::Warning)
    {
        diagnostic.severity = Severity::Error;
    }
    let axioms = theory.own_laws().iter().filter(|entry| entry.is_axiom && !entry.in_library());
    Report::new(module.source.clone(), theorems, diagnostics, axioms.map(|entry| entry.name().to_string()).collect())
}
