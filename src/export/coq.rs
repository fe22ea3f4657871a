//! One Coq file that replays the kernel's derivations over concrete relations.

mod graph;
mod names;
mod replay;
mod signature;
mod statement;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::check::audit::{Audit, Unproved};
use crate::check::{self, Checked, Options};
use crate::kernel::{Misuse, Name, Term, Theorem};
use crate::syntax::Lines;
use crate::theory::{self, Defined, Entry, Source};
use names::{SUMMARY, comment};
use signature::Signature;

/// Opens a section, and proves the library's axioms and the kernel's rules in it.
const PRELUDE: &str = include_str!("coq/prelude.v");
/// The column at which lines wrap.
const WIDTH: usize = 100;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Unproved(#[from] Unproved),
    #[error("the derivation of `{0}` is missing, which is a bug in relcalc")]
    Missing(Name),
    #[error("{0}, which is a bug in relcalc")]
    Kernel(#[from] Misuse),
}

/// A Coq file, while it is being written.
struct Document {
    signature: Signature,
    paragraphs: Vec<String>,
    /// The names of the theorems that were asked for, without the laws under them.
    theorems: Vec<String>,
}

/// The theorems of a file, with all that they rest on. The check must have been detailed.
pub fn file(checked: &Checked) -> Result<String, Error> {
    let (report, mut audit) = (&checked.report, Audit::default());
    // An exercise that is answered with a counterexample claims nothing.
    let theorems = || report.theorems.iter().filter(|theorem| !theorem.is_solved_by_counterexample());
    for theorem in theorems() {
        audit.axioms_of(checked, theorem)?;
    }
    let is_own = |source: &Arc<Source>| Arc::ptr_eq(source, &report.source);
    let definitions: Vec<_> = checked.theory.scope().definitions().filter(|one| is_own(&one.origin.source)).collect();
    let own = || checked.module.items.iter().filter_map(|item| item.entry.as_ref());
    let mut document = Document::new(&format!("The theorems of {}", report.path));
    // The file's own names are given out first, so that it is the others that yield.
    for defined in &definitions {
        document.signature.reserve(&defined.definition);
    }
    for entry in own() {
        document.name(entry);
    }

    let others = audit.laws.iter().filter(|(entry, _)| !is_own(&entry.origin.source));
    let (from_library, imported): (Vec<_>, Vec<_>) = others.partition(|(entry, _)| entry.in_library());
    for (heading, laws) in [("Laws of the library", from_library), ("Imported laws", imported)] {
        if laws.iter().any(|(entry, _)| !(entry.in_library() && entry.is_axiom)) {
            document.heading(heading);
        }
        laws.into_iter().try_for_each(|(entry, derivation)| document.law("Lemma", entry, derivation.as_ref()))?;
    }

    document.heading("The file itself");
    document.definitions(definitions);
    own().filter(|entry| entry.is_axiom).try_for_each(|entry| document.law("Theorem", entry, None))?;
    for theorem in theorems() {
        let derivation = theorem.derivation.as_ref().ok_or_else(|| Error::Missing(theorem.name.as_str().into()))?;
        let name = match &theorem.entry {
            Some(entry) => document.name(entry),
            None => document.signature.names.law(&format!("calculation_{}", theorem.line)),
        };
        let stated = theorem.entry.as_ref().map(|entry| entry.law.statement());
        document.theorem("Theorem", &name, &format!("{}, line {}", theorem.name, theorem.line), stated, derivation)?;
        document.theorems.push(name);
    }
    Ok(document.finish())
}

/// Every definition and law of the library.
pub fn library() -> Result<String, Error> {
    let (scope, mut audit) = (theory::library().theory.scope(), Audit::default());
    let nothing = check::file(Source::new("", ""), &Options::default());
    scope.laws().try_for_each(|entry| audit.include(&nothing, entry))?;
    let mut document = Document::new("The law library");
    document.heading("The library");
    document.definitions(scope.definitions());
    for (entry, derivation) in &audit.laws {
        document.law("Theorem", entry, derivation.as_ref())?;
        let name = document.name(entry);
        document.theorems.push(name);
    }
    Ok(document.finish())
}

/// `text`, broken at spaces into lines of which all but the first are indented.
fn wrapped(text: &str) -> String {
    let (mut lines, mut column) = (String::with_capacity(text.len()), 0);
    for (k, word) in text.split(' ').enumerate() {
        let width = word.chars().count();
        if k > 0 {
            let fits = column + width < WIDTH;
            lines.push_str(if fits { " " } else { "\n    " });
            column = if fits { column + 1 } else { 4 };
        }
        lines.push_str(word);
        column += width;
    }
    lines
}

/// A term that depends on all of `constants`. Coq's stack does not hold thousands of nested `let`.
fn mention(constants: &[String]) -> String {
    const GROUP: usize = 100;
    if constants.len() > GROUP {
        return mention(&constants.chunks(GROUP).map(|group| format!("({})", mention(group))).collect::<Vec<_>>());
    }
    constants.iter().map(|constant| format!("let _ := {constant} in ")).chain(["Truth".to_owned()]).collect()
}

impl Document {
    fn new(title: &str) -> Self {
        let header = comment(&format!("{title}, exported by relcalc {}.", env!("CARGO_PKG_VERSION")));
        let paragraphs = vec![header, PRELUDE.trim_end().to_owned()];
        Self { signature: Signature::new(), paragraphs, theorems: Vec::new() }
    }

    fn heading(&mut self, title: &str) {
        self.paragraphs.push(format!("(** * {title} *)"));
    }

    fn definitions<'d>(&mut self, definitions: impl IntoIterator<Item = &'d Defined>) {
        for defined in definitions {
            self.signature.declare(&defined.definition);
        }
        self.paragraphs.extend(self.signature.take_pending());
    }

    fn name(&mut self, entry: &Entry) -> String {
        let Signature { laws, names, .. } = &mut self.signature;
        let is_in_prelude = entry.in_library() && entry.is_axiom;
        let new = || if is_in_prelude { names::axiom(entry.name()) } else { names.law(entry.name()) };
        laws.entry(entry.law.address()).or_insert_with(new).clone()
    }

    fn law(&mut self, keyword: &str, entry: &Entry, derivation: Option<&Theorem>) -> Result<(), Error> {
        let (name, source) = (self.name(entry), &entry.origin.source);
        let (line, _) = Lines::new(&source.text).position(entry.origin.name.start);
        let origin = format!("{}, {}:{line}", entry.name(), source.path);
        if !entry.is_axiom {
            let derivation = derivation.ok_or_else(|| Error::Missing(entry.name().clone()))?;
            self.theorem(keyword, &name, &origin, Some(entry.law.statement()), derivation)?;
        } else if !entry.in_library() {
            let claim = self.claim("Hypothesis", &name, entry.law.statement());
            self.paragraphs.push(format!("{}\n{claim}", comment(&format!("axiom {origin}"))));
        }
        Ok(())
    }

    /// The sentence that states `formula`. The declarations that it needs are written first.
    fn claim(&mut self, keyword: &str, name: &str, formula: &Term) -> String {
        self.signature.declare_all_in(formula);
        self.paragraphs.extend(self.signature.take_pending());
        wrapped(&format!("{keyword} {name} : {}.", statement::law(&self.signature, formula)))
    }

    /// Coq is given what was `stated`, if anything was, and so checks that the derivation proves it.
    fn theorem(
        &mut self,
        keyword: &str,
        name: &str,
        origin: &str,
        stated: Option<&Term>,
        derivation: &Theorem,
    ) -> Result<(), Error> {
        let (parts, mut whole) = replay::replay(&mut self.signature, name, derivation)?;
        whole.statement = stated.cloned().unwrap_or(whole.statement);
        let parts = parts.into_iter().map(|part| ("Fact", String::new(), part));
        for (keyword, remark, lemma) in parts.chain([(keyword, comment(origin) + "\n", whole)]) {
            let claim = self.claim(keyword, &lemma.name, &lemma.statement);
            let proof = wrapped(&format!("  exact ({}).", lemma.proof));
            self.paragraphs.push(format!("{remark}{claim}\nProof.\n{proof}\nQed."));
        }
        Ok(())
    }

    fn finish(mut self) -> String {
        self.paragraphs.push(wrapped(&format!("Definition {SUMMARY} := {}.", mention(&self.theorems))));
        self.paragraphs.push(format!("End Relations.\n\nPrint Assumptions {SUMMARY}.\n"));
        self.paragraphs.join("\n\n")
    }
}
