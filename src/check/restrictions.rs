//! The rules of an exercise, as they bear on one inference.
//!
//! The scope of an answer shows only the laws that it may use, so families, quotations and
//! suggestions keep to them. That is for the student's sake: what decides is the kernel's
//! derivation, which `answer` goes through afterwards.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Options;
use super::obligation::{Obligation, Resolved, SHORT_BUDGET};
use super::reasons::{Proof, Reason, Reasons};
use super::restatement::restates;
use crate::engine::{Schema, compared};
use crate::kernel::{Law, Op, Term};
use crate::report::{Diagnostic, count, list};
use crate::terms;
use crate::theory::{Citation, Cited, Entry, Exercise, Scope};

/// The most known formulas that one direct inference looks at.
const FACTS: usize = 16;

pub struct Restrictions<'r> {
    pub exercise: &'r Exercise,
    /// Unrestricted.
    scope: Scope<'r>,
    earlier: &'r [Arc<Entry>],
    /// In grading, what the teacher's sheet gives before the exercise. A check has only the student's copy.
    given: Option<&'r [Arc<Entry>]>,
    pub fingerprint: u64,
    restating: Mutex<FxHashMap<Law, bool>>,
}

/// What a law is to an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Allowed,
    /// Allowed if its own proof keeps to the rules.
    Helper,
    Forbidden(Ban),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ban {
    NotListed,
    Restates,
    Itself,
    Later,
    AddedAxiom,
}

/// A rule that is broken, in words.
#[derive(Clone, Debug)]
pub struct Breach {
    code: &'static str,
    message: String,
    notes: Vec<String>,
}

impl Breach {
    /// `diagnostic`, about this instead of what it said.
    pub fn reword(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.notes.splice(0..0, self.notes.iter().cloned());
        Diagnostic { code: self.code, message: self.message.clone(), ..diagnostic }
    }
}

impl<'r> Restrictions<'r> {
    pub fn new(exercise: &'r Exercise, scope: Scope<'r>, given: Option<&'r [Arc<Entry>]>) -> Self {
        let all = scope.exercises();
        let number = all.iter().position(|entry| entry.exercise.as_deref().is_some_and(|e| std::ptr::eq(e, exercise)));
        let (earlier, mut hasher) = (&all[..number.unwrap_or(0)], DefaultHasher::new());
        exercise.hash(&mut hasher);
        for entry in earlier {
            entry.law.hash(&mut hasher);
        }
        Self { exercise, scope, earlier, given, fingerprint: hasher.finish(), restating: Mutex::default() }
    }

    pub fn standing(&self, entry: &Entry) -> Standing {
        let Exercise { using, silent_laws, .. } = self.exercise;
        let is_given = self.given.map(|given| given.iter().any(|other| other.law.address() == entry.law.address()));
        if entry.exercise.is_some() {
            return match entry.law == self.exercise.law {
                true => Standing::Forbidden(Ban::Itself),
                false if self.earlier.iter().any(|earlier| earlier.law == entry.law) => Standing::Allowed,
                false => Standing::Forbidden(Ban::Later),
            };
        }
        if entry.is_axiom && !entry.in_library() && is_given == Some(false) {
            return Standing::Forbidden(Ban::AddedAxiom);
        }
        let is_offered = entry.in_library() || entry.is_axiom || is_given == Some(true);
        let ban = match using {
            _ if is_offered && entry.is_silent && *silent_laws => return Standing::Allowed,
            Some(using) if using.laws.contains(&entry.law) => return Standing::Allowed,
            None if is_offered && !self.is_restated_by(entry) => return Standing::Allowed,
            Some(_) => Ban::NotListed,
            None => Ban::Restates,
        };
        if entry.in_library() || entry.is_axiom { Standing::Forbidden(ban) } else { Standing::Helper }
    }

    fn is_restated_by(&self, entry: &Entry) -> bool {
        let mut known = self.restating.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(entry.law.clone()).or_insert_with(|| restates(self.scope, entry, self.exercise.law.statement()))
    }

    pub fn is_graded(&self) -> bool {
        self.given.is_some()
    }

    pub fn offers_suggestions(&self) -> bool {
        self.exercise.suggestions && !self.is_graded()
    }

    pub fn shows(&self, entry: &Entry) -> bool {
        !matches!(self.standing(entry), Standing::Forbidden(_))
    }

    fn allows_schema(&self, schema: Schema) -> bool {
        self.exercise.using.as_ref().is_none_or(|using| using.schemas.contains(&schema))
    }

    pub fn allows(&self, cited: &Cited) -> bool {
        match cited {
            Cited::Law(entry) => self.shows(entry),
            Cited::Schema(schema) => self.allows_schema(*schema),
            _ => true,
        }
    }

    fn ban(&self, reason: &Reason) -> Option<Ban> {
        match reason {
            Reason::Law(entry) => {
                if let Standing::Forbidden(ban) = self.standing(entry) {
                    Some(ban)
                } else {
                    None
                }
            }
            Reason::Schema(schema) => (!self.allows_schema(*schema)).then_some(Ban::NotListed),
        }
    }

    /// What may be cited, as a note.
    pub fn allowance(&self) -> String {
        let mut sources = match &self.exercise.using {
            Some(using) => using.items.clone(),
            None => vec!["any law that does not merely restate it".to_owned()],
        };
        sources.extend(self.exercise.silent_laws.then(|| "the silent laws".to_owned()));
        sources.extend(["definitions", "earlier exercises"].map(String::from));
        format!("`{}` may use {}", self.exercise.law.name(), list(&sources))
    }

    /// `lead` is what does the deed, as in "this step needs".
    pub fn breach(&self, lead: &str, reason: &Reason) -> Option<Breach> {
        let why = match self.ban(reason)? {
            Ban::NotListed => "which is not allowed in this exercise",
            Ban::Restates => "which is not allowed: it merely restates this exercise",
            Ban::Itself => "which is not allowed: it is this very exercise",
            Ban::Later => "which is not allowed: it is a later exercise",
            Ban::AddedAxiom => "which is not allowed: it is an added axiom, and not in the sheet",
        };
        let message = format!("{lead} `{}`, {why}", reason.name());
        Some(Breach { code: "forbidden", message, notes: vec![self.allowance()] })
    }
}

fn reason(cited: &Cited) -> Option<Reason> {
    match cited {
        Cited::Law(entry) => Some(Reason::Law(entry.clone())),
        Cited::Schema(schema) => Some(Reason::Schema(*schema)),
        _ => None,
    }
}

fn is_silent(reason: &Reason) -> bool {
    matches!(reason, Reason::Law(entry) if entry.is_silent && entry.in_library())
}

impl Obligation<'_> {
    pub fn may_cite(&self, citation: &Citation) -> bool {
        self.options.restrictions.is_none_or(|rules| rules.allows(&citation.cited))
    }

    pub fn may_use(&self, schema: Schema) -> bool {
        self.options.restrictions.is_none_or(|rules| rules.allows_schema(schema))
    }

    fn unrestricted<T>(&self, work: impl FnOnce(&Obligation) -> T) -> T {
        let options = Options { restrictions: None, ..*self.options };
        work(&Obligation { scope: self.scope.unrestricted(), options: &options, ..*self })
    }

    /// The words of the hint that cite laws outright, each with all that it may mean.
    fn families(&self) -> impl Iterator<Item = Vec<&Citation>> {
        let citations = &self.hint.citations;
        let is_outright = |citation: &&Citation| !citation.implied && reason(&citation.cited).is_some();
        let mut spans: Vec<_> = citations.iter().filter(is_outright).map(|citation| citation.span).collect();
        spans.dedup();
        spans.into_iter().map(|span| {
            let overlaps = |other: &&Citation| other.span.start < span.end && span.start < other.span.end;
            let is_word = |other: &&Citation| !other.implied && !matches!(other.cited, Cited::Quotation(_));
            citations.iter().filter(overlaps).filter(is_word).collect()
        })
    }

    /// A law that the hint names or quotes and may not, whether or not the step needs it.
    pub fn forbidden_citation(&self, resolved: &Resolved) -> Option<Breach> {
        let rules = self.options.restrictions?;
        // To mention monotonicity is harmless even where it may not be used.
        let is_harmless =
            |citation: &&Citation| self.may_cite(citation) || reason(&citation.cited).is_some_and(|r| is_silent(&r));
        if let Some(family) = self.families().find(|family| !family.iter().any(is_harmless)) {
            let needed = (family.len() > 1).then(|| self.forbidden_need()).flatten();
            return needed.or_else(|| rules.breach("this hint cites", &reason(&family[0].cited)?));
        }
        resolved.prose.first()?;
        let mut quoted = Resolved::default();
        self.unrestricted(|free| resolved.prose.iter().for_each(|formula| free.cite_quotation(formula, &mut quoted)));
        quoted.reasons.cited.iter().find_map(|(reason, _)| rules.breach("this hint quotes", reason))
    }

    /// The law that the hint would do with, if it were allowed. Only a message depends on it, so
    /// the search is short.
    pub fn forbidden_need(&self) -> Option<Breach> {
        let rules = self.options.restrictions?;
        let attempt =
            |free: &Obligation| free.resolve(|_| true).reasons.attempt(free.scope, free.claim).within(SHORT_BUDGET);
        let proof = self.unrestricted(attempt).ok()?;
        let uncited =
            proof.theorem.laws().into_iter().filter_map(|law| self.scope.entry(&law).cloned()).map(Reason::Law);
        let mut used = proof.reasons().into_iter().chain(uncited.filter(|reason| !is_silent(reason)));
        used.find_map(|reason| rules.breach("this needs", &reason))
    }

    /// Holds a proof to the rules on the size of a step.
    pub fn oversized(&self, resolved: &Resolved, proof: &Proof) -> Option<Breach> {
        let exercise = self.options.restrictions?.exercise;
        if !exercise.silent_laws && !self.is_direct(resolved) {
            let cites_nothing = if self.hint.citations.is_empty() { ", which is nothing" } else { "" };
            let message = format!("this takes more than a direct use of what the hint cites{cites_nothing}");
            let rule = "the silent laws are off in this exercise: cite each law that you use, and take small steps";
            let needed = self.forbidden_need();
            return needed.or(Some(Breach { code: "silent-laws", message, notes: vec![rule.to_owned()] }));
        }
        let most = exercise.laws_per_step?;
        let counts = |reason: &Reason| !(exercise.silent_laws && is_silent(reason));
        let is_counted = |citation: &&Citation| reason(&citation.cited).is_some_and(|reason| counts(&reason));
        let mut named: Vec<Vec<_>> = Vec::new();
        for family in self.families().filter(|family| family.iter().all(is_counted)) {
            let family: Vec<_> = family.iter().filter_map(|citation| reason(&citation.cited)).collect();
            if !named.iter().flatten().any(|known| family.contains(known)) {
                named.push(family);
            }
        }
        let mut used = self.laws_used(proof);
        used.retain(counts);
        let total: usize = used.iter().map(weight).sum();
        let message = if total > most {
            let names: Vec<_> = used.iter().map(|reason| format!("`{}`", reason.name())).collect();
            format!("this uses {}: {}", count(total, "law"), list(&names))
        } else if named.len() > most {
            format!("this hint cites {}", count(named.len(), "law"))
        } else {
            return None;
        };
        let rule = format!("`{}` allows {} a step: take smaller steps", exercise.law.name(), count(most, "law"));
        Some(Breach { code: "too-many-laws", message, notes: vec![rule] })
    }

    /// Those that it cites, and the file's own silent ones.
    fn laws_used(&self, proof: &Proof) -> Vec<Reason> {
        let mut used = proof.reasons();
        let laws = proof.theorem.laws();
        for entry in laws.iter().filter_map(|law| self.scope.entry(law)).filter(|entry| !entry.in_library()) {
            if used.iter().all(|reason| reason.name() != *entry.name()) {
                used.push(Reason::Law(entry.clone()));
            }
        }
        used
    }

    /// Whether the claim is a direct use of what is cited, with no search and so no silent law.
    fn is_direct(&self, resolved: &Resolved) -> bool {
        let mut reasons = Reasons { corollaries: Vec::new(), ..resolved.reasons.clone() };
        for citation in &self.hint.citations {
            let Cited::Quotation(formula) = &citation.cited else { continue };
            let silent = self.scope.laws().filter(|entry| entry.is_silent).map(|entry| (Reason::Law(entry.clone()), 0));
            let silent = Reasons { cited: silent.collect(), ..Reasons::default() };
            let quoted = silent.attempt(self.scope, formula).directly();
            quoted.iter().flat_map(Proof::reasons).for_each(|reason| reasons.cite(reason));
        }
        self.follows(self.claim, &reasons, 2)
    }

    /// `goal` follows directly, or directly from a known formula or two. A known implication may be
    /// used `depth` times, which is what a calculation that ends in `true` or an assumption takes.
    fn follows(&self, goal: &Term, reasons: &Reasons, depth: usize) -> bool {
        if !self.options.may_search(SHORT_BUDGET / 4) {
            return false;
        }
        if goal.op() == Some(Op::True) || reasons.attempt(self.scope, goal).directly().is_some() {
            return true;
        }
        if let Ok((p, q)) = goal.split(Op::And) {
            return self.follows(p, reasons, depth) && self.follows(q, reasons, depth);
        }
        let facts = &reasons.assumptions[..reasons.assumptions.len().min(FACTS)];
        let laws = Reasons { assumptions: Vec::new(), ..reasons.clone() };
        let gives = |known: &Term| {
            Term::apply(Op::Implies, [known, goal])
                .is_ok_and(|claim| laws.attempt(self.scope, &claim).directly().is_some())
        };
        let together = |p: &Term, q: &Term| Term::apply(Op::And, [p, q]).is_ok_and(|both| gives(&both));
        let detaches = |fact: &Term| match (fact.op(), compared(fact)) {
            (Some(Op::Implies | Op::Iff), Some((p, q))) if q == goal => self.follows(p, reasons, depth - 1),
            (Some(Op::Iff), Some((p, q))) if p == goal => self.follows(q, reasons, depth - 1),
            _ => false,
        };
        let both_ways = goal.split(Op::Iff).is_ok_and(|(p, q)| {
            [[p, q], [q, p]].into_iter().all(|way| Term::apply(Op::Implies, way).is_ok_and(|way| facts.contains(&way)))
        });
        both_ways
            || facts.iter().enumerate().any(|(k, p)| gives(p) || facts[..k].iter().any(|q| together(p, q)))
            || (depth > 0 && facts.iter().any(detaches))
    }
}

/// A lemma that bundles several laws counts for them all.
fn weight(reason: &Reason) -> usize {
    let Reason::Law(entry) = reason else { return 1 };
    if entry.in_library() || entry.exercise.is_some() {
        return 1;
    }
    let statement = terms::unfolded(entry.law.statement()).unwrap_or_else(|| entry.law.statement().clone());
    terms::flatten(Op::And, &super::closing::Statement::new(&statement).conclusion).len()
}
