//! What is in scope: laws, definitions, and the words that cite them. Nothing here reads a disk.

mod citations;
mod doubts;
mod elaborate;
mod exercise;
mod library;
mod module;
mod phrases;
mod search;
mod vocabulary;

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

pub use citations::{Citation, Cited, Reading};
pub use elaborate::{join, read_term};
pub use exercise::{Exercise, hints, is_open};
pub use library::{LIBRARY_FILES, library};
pub use module::{Item, Module};
pub use vocabulary::{Operators, definitions_in, keys};

use crate::engine::{Basis, Premise};
use crate::kernel::{Definition, Law, Name};
use crate::syntax::ast::Span;
use vocabulary::Vocabulary;

/// The text of a file.
#[derive(Debug)]
pub struct Source {
    /// As shown to the user.
    pub path: String,
    pub text: String,
    pub in_library: bool,
}

/// Where something is declared.
#[derive(Clone, Debug)]
pub struct Origin {
    pub source: Arc<Source>,
    pub name: Span,
    /// The statement of a law, or the whole of a definition.
    pub statement: Span,
}

/// A law that can be cited.
#[derive(Clone, Debug)]
pub struct Entry {
    pub law: Law,
    pub phrases: Vec<Name>,
    pub is_axiom: bool,
    pub is_silent: bool,
    /// Whether a proof is written under it, right or wrong.
    pub has_proof: bool,
    pub origin: Origin,
    /// The whole of it, with its proof.
    pub declaration: Span,
    /// The exercise that it is, or answers.
    pub exercise: Option<Arc<Exercise>>,
    pub operators: Operators,
    /// The law as the engine takes it.
    pub premise: Premise,
    /// Set once its file is checked: whether the proof holds, and so do those of all that it cites.
    pub proved: OnceLock<bool>,
}

#[derive(Clone, Debug)]
pub struct Defined {
    pub definition: Definition,
    pub origin: Origin,
}

/// The declarations of one file and its imports, or of the library, in order.
#[derive(Default)]
pub struct Theory {
    /// The library, for every theory but the library's own.
    outer: Option<&'static Theory>,
    laws: Vec<Arc<Entry>>,
    definitions: Vec<Defined>,
    /// The position of each law and definition of a name.
    laws_by_name: FxHashMap<Name, smallvec::SmallVec<[usize; 1]>>,
    definitions_by_name: FxHashMap<Name, Vec<usize>>,
    silent: Vec<usize>,
    /// For each law, how many definitions come before it.
    defined_before: Vec<usize>,
    /// In order. Those that ask for a counterexample are not among the laws.
    exercises: Vec<Arc<Entry>>,
    /// For each law, a hash of it and of all before it.
    fingerprints: Vec<u64>,
    first_axiom: Option<usize>,
    vocabulary: Vocabulary,
    /// Each with the number of laws from which on it is in force.
    bases: Vec<(usize, Basis)>,
}

/// How many laws and definitions come before a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    laws: usize,
    definitions: usize,
    /// Whether the next law is being proved: its name already hides the library's.
    in_proof: bool,
}

impl Position {
    /// The place of the proof of the law that is declared here.
    pub fn in_proof(self) -> Self {
        Self { in_proof: true, ..self }
    }
}

/// A theory as seen from one place in it.
#[derive(Clone, Copy)]
pub struct Scope<'t> {
    theory: &'t Theory,
    position: Position,
    /// Which laws a search may come upon, if not all.
    shown: Option<&'t Shown<'t>>,
}

type Shown<'t> = dyn Fn(&Entry) -> bool + Sync + 't;

impl Source {
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { path: path.into(), text: text.into(), in_library: false })
    }
}

impl Origin {
    /// The statement as its author wrote it, on one line.
    pub fn text(&self) -> String {
        crate::syntax::on_one_line(&self.source.text[self.statement.range()])
    }
}

impl Entry {
    pub fn name(&self) -> &Name {
        self.law.name()
    }

    pub fn in_library(&self) -> bool {
        self.origin.source.in_library
    }

    /// Whether a proof may rest on this law. The test suite checks the library's.
    pub fn is_established(&self) -> bool {
        self.is_axiom || self.in_library() || self.proved.get() == Some(&true)
    }
}

impl Theory {
    /// An empty theory, inside the library.
    pub fn new() -> Self {
        Self { outer: Some(&library().theory), ..Self::default() }
    }

    /// The place after every declaration so far.
    pub fn end(&self) -> Position {
        Position { laws: self.laws.len(), definitions: self.definitions.len(), in_proof: false }
    }

    pub fn at(&self, position: Position) -> Scope<'_> {
        Scope { theory: self, position, shown: None }
    }

    pub fn scope(&self) -> Scope<'_> {
        self.at(self.end())
    }

    /// Its own and its imports', without the library's.
    pub fn own_laws(&self) -> &[Arc<Entry>] {
        &self.laws
    }

    pub fn add_law(&mut self, entry: Arc<Entry>) {
        let index = self.laws.len();
        self.vocabulary.add_law(index, &entry);
        self.laws_by_name.entry(entry.name().clone()).or_default().push(index);
        if entry.is_silent && self.outer.is_none() {
            let mut basis = self.bases.last().map(|(_, basis)| basis.clone()).unwrap_or_default();
            if basis.offer(&entry.law) {
                self.bases.push((index + 1, basis));
            }
        }
        let declared = (
            self.fingerprints.last(),
            self.definitions.len(),
            &entry.law,
            &entry.phrases,
            entry.is_silent,
            entry.is_axiom,
            entry.exercise.is_some(),
        );
        self.fingerprints.push(FxBuildHasher.hash_one(declared));
        self.first_axiom = self.first_axiom.or(entry.is_axiom.then_some(index));
        self.silent.extend(entry.is_silent.then_some(index));
        self.defined_before.push(self.definitions.len());
        self.laws.push(entry);
    }

    pub fn add_exercise(&mut self, entry: &Arc<Entry>) {
        if !self.exercises.iter().any(|known| Arc::ptr_eq(known, entry)) {
            self.exercises.push(entry.clone());
        }
    }

    pub fn add_definition(&mut self, defined: Defined) {
        let (index, name) = (self.definitions.len(), defined.definition.name());
        self.vocabulary.add_definition(index, name);
        self.definitions_by_name.entry(name.clone()).or_default().push(index);
        self.definitions.push(defined);
    }

    /// Adds what `other` declares and imports, but nothing twice.
    pub fn import(&mut self, other: &Theory) {
        other.exercises.iter().for_each(|entry| self.add_exercise(entry));
        for defined in &other.definitions {
            let known = self.definitions_by_name.get(defined.definition.name()).and_then(|known| known.last());
            if known.is_none_or(|&k| self.definitions[k].definition != defined.definition) {
                self.add_definition(defined.clone());
            }
        }
        for entry in &other.laws {
            if !self
                .laws_by_name
                .get(entry.name())
                .is_some_and(|known| known.iter().any(|&k| Arc::ptr_eq(&self.laws[k], entry)))
            {
                self.add_law(entry.clone());
            }
        }
    }
}

impl<'t> Scope<'t> {
    /// The library if this is inside it, and then this.
    fn layers(self) -> impl DoubleEndedIterator<Item = Scope<'t>> {
        self.theory.outer.map(Theory::scope).into_iter().chain([self])
    }

    pub fn basis(self) -> &'t Basis {
        static NONE: OnceLock<Basis> = OnceLock::new();
        let Scope { theory, position, .. } = self.theory.outer.map_or(self, Theory::scope);
        let latest = theory.bases.iter().rev().find(|(from, _)| *from <= position.laws);
        latest.map_or_else(|| NONE.get_or_init(Basis::default), |(_, basis)| basis)
    }

    /// Changes whenever the laws in scope do.
    pub fn fingerprint(self) -> u64 {
        self.theory.fingerprints[..self.position.laws].last().copied().unwrap_or_default()
    }

    /// Whether the user has added an axiom, so that what is derived need not be true.
    pub fn has_own_axioms(self) -> bool {
        self.theory.outer.is_some() && self.theory.first_axiom.is_some_and(|first| first < self.position.laws)
    }

    /// The library's first, even those that the file hides.
    pub fn laws(self) -> impl DoubleEndedIterator<Item = &'t Arc<Entry>> {
        self.layers().flat_map(|layer| &layer.theory.laws[..layer.position.laws]).filter(move |entry| self.shows(entry))
    }

    fn shows(self, entry: &Entry) -> bool {
        self.shown.is_none_or(|shown| shown(entry))
    }

    /// The same place, with only these among [`Self::laws`] and [`Self::own_silent_laws`].
    pub fn only(self, shown: &'t Shown<'t>) -> Self {
        Self { shown: Some(shown), ..self }
    }

    pub fn unrestricted(self) -> Self {
        Self { shown: None, ..self }
    }

    /// The place of the proof of one of the file's laws.
    pub fn proving(self, entry: &Entry) -> Option<Self> {
        let positions = self.theory.laws_by_name.get(entry.name())?;
        let laws = *positions.iter().find(|&&k| self.theory.laws[k].law.address() == entry.law.address())?;
        Some(Self {
            position: Position { laws, definitions: self.theory.defined_before[laws], in_proof: true },
            ..self
        })
    }

    /// All those of the file and its imports, in order.
    pub fn exercises(self) -> &'t [Arc<Entry>] {
        &self.theory.exercises
    }

    pub fn definitions(self) -> impl DoubleEndedIterator<Item = &'t Defined> {
        self.layers().flat_map(|layer| &layer.theory.definitions[..layer.position.definitions])
    }

    /// The silent laws that the engine does not apply by itself: those of the user's files.
    pub fn own_silent_laws(self) -> impl Iterator<Item = &'t Arc<Entry>> {
        let visible =
            self.theory.silent.iter().filter(move |&&k| k < self.position.laws && self.theory.outer.is_some());
        visible.map(move |&k| &self.theory.laws[k]).filter(move |entry| self.shows(entry))
    }

    fn named(self, name: &str) -> impl DoubleEndedIterator<Item = &'t Arc<Entry>> {
        let positions = self.theory.laws_by_name.get(name).into_iter().flatten();
        positions.filter(move |&&k| k < self.position.laws).map(move |&k| &self.theory.laws[k])
    }

    /// The law of exactly this name, the latest if there are several.
    pub fn law(self, name: &str) -> Option<&'t Arc<Entry>> {
        self.layers().rev().find_map(|layer| layer.named(name).next_back())
    }

    /// Whether a hint can cite this law by its name here.
    pub fn can_name(self, entry: &Arc<Entry>) -> bool {
        let being_proved = self.theory.laws.get(self.position.laws).filter(|_| self.position.in_proof);
        being_proved.is_none_or(|own| own.name() != entry.name())
            && self.law(entry.name()).is_some_and(|latest| Arc::ptr_eq(latest, entry))
    }

    /// The entry of a law that a derivation cites. The derivation may be of an earlier version
    /// of the file, so a law of the file's own is known by its name and statement.
    pub fn entry(self, law: &Law) -> Option<&'t Arc<Entry>> {
        let identical =
            self.layers().find_map(|layer| layer.named(law.name()).find(|entry| entry.law.address() == law.address()));
        identical.or_else(|| self.named(law.name()).rfind(|entry| entry.law == *law))
    }

    pub fn definition(self, name: &str) -> Option<&'t Defined> {
        self.layers().rev().find_map(|Scope { theory, position, .. }| {
            let latest = theory.definitions_by_name.get(name)?.iter().rfind(|&&k| k < position.definitions)?;
            Some(&theory.definitions[*latest])
        })
    }
}
