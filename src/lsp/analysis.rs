//! One version of a document, read and checked at the cost of what has changed.
//!
//! Three things are kept from one version to the next. A part whose text is the same keeps its
//! syntax tree. A theorem that was proved without remark stays so while its text, the statements
//! above it and the proofs that it rests on are the same. Every other theorem goes through the
//! checker, whose [`Memo`] knows the steps that it has seen.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{self, Checked, Memo, Options};
use crate::kernel::Name;
use crate::latex;
use crate::report::{Report, Status, TheoremReport};
use crate::syntax::ast::{self, Span};
use crate::syntax::{self, Lexeme, limits};
use crate::theory::{Item, Module, Scope, Source};

/// Once in so many checks no theorem is skipped, so that the memo can tell what is still in use.
const CHECKS_PER_SWEEP: u32 = 200;
/// Fewer theorems than this are not worth waking other threads for.
const PARALLEL_FROM: usize = 32;

/// What earlier versions of a document leave to later ones.
#[derive(Default)]
pub struct History {
    pub memo: Arc<Memo>,
    /// The last analysis, once it is out of date. The next one takes its syntax trees.
    pub outdated: Option<Analysis>,
    /// The laws that each theorem rests on, by its [key](Analysis::keys).
    proved: FxHashMap<u64, Vec<Name>>,
    checks: u32,
}

pub struct Analysis {
    /// Its report has every diagnostic, but only the theorems that had to be checked again.
    pub checked: Checked,
    /// The text, cut before each declaration.
    pub parts: Vec<Span>,
    /// How many declarations each part has, if it has no syntax error.
    counts: Vec<Option<usize>>,
    /// For each item of the module, once it is checked; `None` for an axiom.
    pub statuses: Option<Vec<Option<Status>>>,
}

impl History {
    /// The tree of `text`, and the [`Analysis::counts`] of its parts. Trees are moved, not copied:
    /// to copy and free them all would take longer than the rest of an edit.
    fn parse(&mut self, text: &str, parts: &[Span]) -> (ast::Document, Vec<Option<usize>>) {
        let mut known = self.outdated.as_mut().map(Analysis::take_trees).unwrap_or_default();
        let (mut whole, mut counts) = (ast::Document::default(), Vec::with_capacity(parts.len()));
        for &part in parts {
            let mut tree = match known.remove(&text[part.range()]) {
                Some((start, mut tree)) => {
                    tree.shift(start, part.start);
                    tree
                }
                None => syntax::parse_part(text, part),
            };
            counts.push(tree.errors.is_empty().then_some(tree.declarations.len()));
            whole.declarations.append(&mut tree.declarations);
            whole.errors.append(&mut tree.errors);
        }
        (whole, counts)
    }
}

impl Analysis {
    /// Reads the declarations and follows the imports. The document's own proofs are not checked.
    pub fn read(source: Arc<Source>, history: &mut History, options: &Options) -> Self {
        // A LaTeX document is checked at once and whole, and has nothing but its report.
        if latex::is_document(&source.path) {
            let report = check::source(source.clone(), options).report;
            let checked = Checked { report, ..check::declarations(source, ast::Document::default(), options) };
            return Self { checked, parts: Vec::new(), counts: Vec::new(), statuses: Some(Vec::new()) };
        }
        let is_too_large = source.text.len() > limits::MAX_FILE_BYTES;
        let parts = if is_too_large { Vec::new() } else { syntax::declaration_spans(&source.text) };
        let (document, counts) =
            if is_too_large { (syntax::parse(&source.text), Vec::new()) } else { history.parse(&source.text, &parts) };
        Self { checked: check::declarations(source, document, options), parts, counts, statuses: None }
    }

    /// The start and the tree of each part, by its text, where the module has kept the tree whole.
    fn take_trees(&mut self) -> FxHashMap<&str, (usize, ast::Document)> {
        let mut items = std::mem::take(&mut self.checked.module.items).into_iter().peekable();
        let mut trees = FxHashMap::default();
        for (part, count) in self.parts.iter().zip(&self.counts) {
            let own = std::iter::from_fn(|| items.next_if(|item| item.declaration.span.start < part.end));
            let declarations: Vec<_> = own.map(|item| item.declaration).collect();
            if Some(declarations.len()) == *count {
                trees.insert(
                    &self.text()[part.range()],
                    (part.start, ast::Document { declarations, errors: Vec::new() }),
                );
            }
        }
        trees
    }

    /// Checks the proofs. If it is cancelled, this analysis is spoilt and `history` is not.
    pub fn check(&mut self, history: &mut History, options: &Options) {
        let sweeps = history.checks.is_multiple_of(CHECKS_PER_SWEEP);
        let keys = self.keys();
        let stands = if sweeps { vec![false; keys.len()] } else { self.still_proved(&keys, history) };
        let Checked { theory, module, report, .. } = &mut self.checked;
        let mut skipped = Vec::with_capacity(stands.len());
        for (item, &stands) in std::mem::take(&mut module.items).into_iter().zip(&stands) {
            if stands {
                item.entry.iter().for_each(|entry| _ = entry.proved.set(true));
            }
            if stands { &mut skipped } else { &mut module.items }.push(item);
        }
        *report = check::module(theory, module, &Options { parallel: module.items.len() >= PARALLEL_FROM, ..*options });
        module.items.append(&mut skipped);
        module.items.sort_by_key(|item| item.declaration.span.start);
        if options.observer.is_some_and(check::Observer::is_cancelled) {
            return;
        }
        let (mut old, mut statuses) = (std::mem::take(&mut history.proved), Vec::with_capacity(keys.len()));
        let mut theorems = report.theorems.iter().peekable();
        for ((item, key), stands) in module.items.iter().zip(keys).zip(stands) {
            let theorem = theorems.next_if(|theorem| theorem.span.start == item.declaration.span.start);
            statuses.push(if stands { Some(Status::Proved) } else { theorem.map(status) });
            let support = if stands { old.remove(&key) } else { theorem.and_then(|theorem| support(theorem, report)) };
            history.proved.extend(support.map(|support| (key, support)));
        }
        self.statuses = Some(statuses);
        history.checks = history.checks.wrapping_add(1);
        if sweeps {
            history.memo.sweep(1);
        }
    }

    /// For each item, a hash of its text and of all that it can see: the imports, and the text
    /// above it other than proofs and the comments after them.
    fn keys(&self) -> Vec<u64> {
        let (text, mut above, mut end) = (self.text(), DefaultHasher::new(), 0);
        for import in &self.checked.imports {
            (&import.module.source.path, &import.module.source.text).hash(&mut above);
        }
        let key = |item: &Item| {
            let span = item.declaration.span;
            let between = &text[end..span.start];
            if between.lines().any(|line| !line.trim().is_empty() && !is_comment(line)) {
                between.hash(&mut above);
            }
            let mut own = above.clone();
            text[span.range()].hash(&mut own);
            if let Some(entry) = &item.entry {
                (&text[span.start..entry.origin.statement.end], entry.has_proof).hash(&mut above);
            }
            end = span.end;
            own.finish()
        };
        self.items().iter().map(key).collect()
    }

    /// For each item, whether it need not be checked again.
    fn still_proved(&self, keys: &[u64], history: &History) -> Vec<bool> {
        // The rules of an exercise look into the proofs of the lemmas that its answer cites.
        let (is_sheet, mut in_doubt) = (!self.checked.theory.scope().exercises().is_empty(), FxHashSet::default());
        let stands = |(item, key): (&Item, &u64)| {
            let support = history.proved.get(key).filter(|_| !is_sheet);
            let stands = support.is_some_and(|support| support.iter().all(|name| !in_doubt.contains(name)));
            in_doubt
                .extend(item.entry.iter().filter(|entry| !stands && !entry.is_axiom).map(|entry| entry.name().clone()));
            stands
        };
        self.items().iter().zip(keys).map(stands).collect()
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.checked.module.source
    }

    pub fn text(&self) -> &str {
        &self.source().text
    }

    pub fn items(&self) -> &[Item] {
        &self.checked.module.items
    }

    pub fn item_at(&self, offset: usize) -> Option<&Item> {
        self.item_from(offset).filter(|item| item.declaration.span.start <= offset)
    }

    /// The item that `offset` is in, or else the next.
    fn item_from(&self, offset: usize) -> Option<&Item> {
        self.items().get(self.items().partition_point(|item| item.declaration.span.end < offset))
    }

    /// What can be cited at `offset`.
    pub fn scope_at(&self, offset: usize) -> Scope<'_> {
        let theory = &self.checked.theory;
        self.item_from(offset).map_or_else(|| theory.scope(), |item| theory.at(item.position))
    }

    pub fn part_at(&self, offset: usize) -> Span {
        let parts = &self.parts[..self.parts.partition_point(|part| part.start <= offset)];
        parts.last().copied().unwrap_or_default()
    }

    pub fn lexemes(&self, part: Span) -> Vec<Lexeme> {
        syntax::part_lexemes(self.text(), part)
    }

    /// The report on one item alone, with the instances of the laws that its steps use.
    pub fn details(&self, item: &Item, options: &Options) -> Report {
        let item = Item { declaration: item.declaration.clone(), entry: item.entry.clone(), position: item.position };
        let module = Module { source: self.source().clone(), items: vec![item], diagnostics: Vec::new() };
        check::module(&self.checked.theory, &module, &Options { detailed: true, ..*options })
    }
}

/// An exercise that asks for a counterexample is done when it is refuted.
fn status(theorem: &TheoremReport) -> Status {
    if theorem.is_solved_exercise() { Status::Proved } else { theorem.status }
}

/// Only where no other kind of line end can hide a declaration behind the comment.
fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with("--") && !line.contains(['\r', '\u{85}', '\u{2028}', '\u{2029}'])
}

/// The names of the laws that a theorem uses, if it is proved and there is nothing to say about it.
fn support(theorem: &TheoremReport, report: &Report) -> Option<Vec<Name>> {
    let next = report.diagnostics.partition_point(|diagnostic| diagnostic.span.start < theorem.span.start);
    let has_remark = report.diagnostics.get(next).is_some_and(|diagnostic| diagnostic.span.start <= theorem.span.end);
    let in_steps = theorem.steps.iter().flat_map(|step| &step.laws).map(|name| Name::from(name.as_str()));
    let in_proof = theorem.rests_on.iter().filter(|entry| !entry.in_library()).map(|entry| entry.name().clone());
    (theorem.status == Status::Proved && !has_remark).then(|| in_proof.chain(in_steps).collect())
}
