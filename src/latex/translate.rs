//! Puts an outline in an order in which it can be checked, and finds what establishes each claim.
//!
//! Nothing here is trusted. It proposes a `.calc` file, in which a lemma can cite only what is
//! above it; the check of that file gives every verdict.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::calculation::{Calculation, braced};
use super::definitions::term;
use super::outline::{Claim, Outline, Places, Unit};
use super::text::Text;
use crate::check::{self, Options, establish};
use crate::report::{Report, Verdict};
use crate::syntax::ast::Span;
use crate::syntax::hint::{self, PieceKind};
use crate::theory::{Entry, Module, Source, Theory};

/// What the lemma that a calculation shows is called, before its number.
pub const CALCULATION: &str = "calculation-";
/// So many of the latest results are tried alone and in pairs, before any wider search.
const RECENT: usize = 4;
/// The most rounds in which claims that are still open may establish one another.
const ROUNDS: usize = 8;

/// How a claim has fared.
#[derive(Clone, Default)]
pub struct Fate {
    /// Whether the translation has it, with a proof.
    pub is_written: bool,
    /// The name under which it was cited before it was established.
    pub stand_in: Option<String>,
    pub is_refuted: bool,
    /// How many results there were when it was last tried.
    tried: Option<usize>,
    /// Whether the reading has come as far as its statement.
    is_stated: bool,
}

pub struct Translation {
    pub text: Text,
    pub claims: Vec<(Claim, Fate)>,
    /// The parts of `text` that state a claim and leave its proof open.
    pub holes: Vec<Span>,
    pub calculations: usize,
    pub unlabelled: usize,
    pub places: Places,
}

/// A declaration that has been checked, and is not yet part of the translation.
struct Trial {
    text: Text,
    entries: Vec<Arc<Entry>>,
    report: Report,
}

impl Trial {
    fn is_proved(&self) -> bool {
        !self.report.theorems.is_empty() && self.report.is_accepted()
    }

    fn steps_that_hold(&self) -> usize {
        let steps = self.report.theorems.iter().flat_map(|theorem| &theorem.steps);
        steps.filter(|step| matches!(step.verdict, Verdict::Proved | Verdict::Conditional)).count()
    }

    fn false_steps(&self) -> usize {
        let steps = self.report.theorems.iter().flat_map(|theorem| &theorem.steps);
        steps.filter(|step| step.verdict == Verdict::Refuted).count()
    }
}

struct Translator<'t> {
    options: &'t Options<'t>,
    theory: Theory,
    claims: &'t [Claim],
    references: &'t FxHashMap<String, String>,
    by_name: FxHashMap<&'t str, usize>,
    fates: Vec<Fate>,
    /// The names of what has been proved, in order.
    results: Vec<String>,
    text: Text,
    holes: Vec<Span>,
    calculations: usize,
}

pub fn translate(outline: Outline, options: &Options) -> Translation {
    let Outline { definitions, claims, units, references, unlabelled, places } = outline;
    let mut translator = Translator {
        options: &Options { strict: false, sanity: false, ..*options },
        theory: definitions.theory,
        claims: &claims,
        references: &references,
        by_name: claims.iter().enumerate().map(|(k, claim)| (&*claim.name, k)).collect(),
        fates: vec![Fate::default(); claims.len()],
        results: Vec::new(),
        text: definitions.text,
        holes: Vec::new(),
        calculations: 0,
    };
    for unit in units {
        match unit {
            Unit::Declaration(text) => translator.commit(translator.trial(text.and("\n"))),
            Unit::Refutation(text) => {
                translator.calculations += 1;
                translator.write(&text);
            }
            Unit::Claim(k) => translator.state(k),
            Unit::Calculation(mut calculation) => {
                translator.resolve(calculation.steps.iter_mut().map(|step| &mut step.hint));
                translator.calculation(&calculation);
            }
            Unit::Proof(k, calculations, closing) => translator.proof(k, calculations, closing),
        }
    }
    translator.finish();
    let Translator { fates, text, holes, calculations, .. } = translator;
    Translation { text, claims: claims.into_iter().zip(fates).collect(), holes, calculations, unlabelled, places }
}

/// `lemma NAME: STATEMENT`, on a line.
fn heading(claim: &Claim, name: &str) -> Text {
    let (keyword, phrases) = claim.heading.as_ref().map_or(("lemma", ""), |(keyword, phrases)| (keyword, phrases));
    Text::new(&format!("{keyword} {name}{phrases}: "), claim.span).with(&claim.statement).and("\n")
}

impl Translator<'_> {
    fn trial(&self, text: Text) -> Trial {
        // It is read apart from the theory, which must not keep a law that we then do without.
        let mut apart = Theory::new();
        let own = self.theory.scope().definitions().filter(|defined| !defined.origin.source.in_library);
        own.for_each(|defined| apart.add_definition(defined.clone()));
        let mut module = Module::read(Source::new("", text.as_str()), &mut apart, &mut |_, _| None);
        module.items.iter_mut().for_each(|item| item.position = self.theory.end());
        let report = check::module(&self.theory, &module, self.options);
        Trial { text, entries: module.items.into_iter().filter_map(|item| item.entry).collect(), report }
    }

    fn write(&mut self, text: &Text) {
        if !self.text.is_empty() {
            self.text = std::mem::take(&mut self.text).and("\n");
        }
        self.text.append(text);
    }

    fn commit(&mut self, trial: Trial) {
        self.write(&trial.text);
        for entry in trial.entries {
            self.results.extend(entry.is_established().then(|| entry.name().to_string()));
            self.theory.add_law(entry);
        }
    }

    fn state(&mut self, k: usize) {
        self.fates[k].is_stated = true;
        let claim = &self.claims[k];
        if claim.heading.as_ref().is_some_and(|(keyword, _)| keyword.ends_with("axiom")) && !self.fates[k].is_written {
            self.commit(self.trial(heading(claim, &claim.name)));
            self.fates[k].is_written = true;
        }
        self.establish(k);
    }

    /// Hints that may well do: what the text before the claim refers to, and the latest results.
    fn guesses(&self, claim: &Claim) -> Vec<String> {
        let mentioned = claim.mentions.iter().filter_map(|label| self.references.get(label));
        let mut mentioned: Vec<_> = mentioned.filter(|name| self.results.contains(name)).map(String::as_str).collect();
        mentioned.sort_unstable();
        mentioned.dedup();
        let recent: Vec<_> = self.results.iter().rev().take(RECENT).cloned().collect();
        let pairs = recent
            .iter()
            .enumerate()
            .flat_map(|(k, later)| recent[k + 1..].iter().map(move |earlier| format!("{earlier}, {later}")));
        let with_mentioned = recent
            .iter()
            .take(1)
            .filter(|latest| !mentioned.contains(&latest.as_str()))
            .map(|latest| [&mentioned[..], &[latest]].concat().join(", "));
        let guesses = recent.iter().cloned().chain([mentioned.join(", ")]).chain(with_mentioned).chain(pairs);
        guesses.filter(|guess| !guess.is_empty()).collect()
    }

    /// Writes the claim with a hint that proves it from what is there so far, if one is found.
    fn establish(&mut self, k: usize) -> bool {
        let (claim, known) = (&self.claims[k], self.results.len());
        let fate = &mut self.fates[k];
        if fate.is_written || fate.is_refuted || fate.tried.replace(known) == Some(known) {
            return false;
        }
        let Ok(statement) = term(&self.theory, &claim.statement) else { return false };
        let scope = self.theory.scope();
        if !scope.has_own_axioms() && establish::is_false(&statement, false, self.options) {
            self.fates[k].is_refuted = true;
            return false;
        }
        let Some(hint) = establish::hint_for(scope, &statement, &self.guesses(claim), self.options) else {
            return false;
        };
        let trial = self.trial(heading(claim, &claim.name).then(&format!("by {{ {hint} }}\n"), claim.span));
        self.fates[k].is_written = trial.is_proved();
        if trial.is_proved() {
            self.commit(trial);
        }
        self.fates[k].is_written
    }

    /// Tries the open claims that have been stated, each with the help of the others.
    fn settle(&mut self) {
        for _ in 0..ROUNDS {
            let stated: Vec<_> = (0..self.claims.len()).filter(|&k| self.fates[k].is_stated).collect();
            if stated.into_iter().filter(|&k| self.establish(k)).count() == 0 {
                return;
            }
        }
    }

    fn leave_open(&mut self, k: usize, name: &str) {
        let claim = &self.claims[k];
        let heading = Text::new(&format!("lemma {name}: "), claim.span).with(&claim.statement);
        let text = heading.then("\nby { ? }\n", claim.span);
        let length = text.len();
        self.commit(self.trial(text));
        self.holes.push(Span::new(self.text.len() - length, self.text.len()));
    }

    /// Sees to it that the claims which `hints` cite are in scope: established if they can be by
    /// now, and otherwise under another name, which stays unproved whatever comes later.
    fn resolve<'h>(&mut self, hints: impl Iterator<Item = &'h mut Text>) {
        for hint in hints {
            for piece in hint::read(hint.as_str(), hint.whole(), &|_| false).into_iter().rev() {
                let (PieceKind::Label(name) | PieceKind::Word(name)) = piece.kind else { continue };
                let Some(&k) = self.by_name.get(&*name) else { continue };
                // Prose may use by chance a word that a comment makes the name of a later theorem.
                if self.claims[k].label.is_none() && self.claims[k].heading.is_some() && !self.fates[k].is_stated {
                    continue;
                }
                if !self.fates[k].is_written && !self.establish(k) {
                    self.settle();
                    self.establish(k);
                }
                if self.fates[k].is_written {
                    continue;
                }
                let stand_in = name
                    .strip_suffix(')')
                    .map_or_else(|| format!("open-{}-yet", k + 1), |open| format!("{open}.open)"));
                if self.fates[k].stand_in.replace(stand_in.clone()).is_none() {
                    self.leave_open(k, &stand_in);
                }
                hint.replace(piece.span, &stand_in);
            }
        }
    }

    /// A calculation is judged with no statement, whose antecedents would be assumptions that the
    /// author never made. Only if it holds does it become a lemma.
    fn calculation(&mut self, calculation: &Calculation) {
        self.calculations += 1;
        let (steps, start) = (calculation.text(), calculation.start());
        let bare = self.trial(steps.clone());
        let lemma = calculation.statement().filter(|_| bare.is_proved()).map(|statement| {
            let heading = format!("lemma {CALCULATION}{}: {}\nproof\n", self.calculations, statement.as_str());
            self.trial(Text::new(&heading, start).with(&steps).and("qed\n"))
        });
        match lemma.filter(Trial::is_proved) {
            Some(lemma) => self.commit(lemma),
            None => self.write(&Text::new(if self.ends_in_formula() { "also\n" } else { "" }, start).with(&steps)),
        }
    }

    /// Whether the first line of a calculation could be taken to go on with the text so far.
    fn ends_in_formula(&self) -> bool {
        let is_closing = |line: &str| line == "qed" || line.starts_with("qed {") || line.starts_with("by {");
        self.text.as_str().lines().next_back().is_some_and(|line| !is_closing(line))
    }

    fn with_proof(&self, claim: &Claim, calculations: &[Calculation], closing: Option<&(Text, Span)>) -> Trial {
        let mut text = heading(claim, &claim.name);
        for (k, calculation) in calculations.iter().enumerate() {
            text = text.then(if k == 0 { "proof\n" } else { "also\n" }, calculation.start()).with(&calculation.text());
        }
        text = text
            .then(if calculations.is_empty() { "by" } else { "qed" }, closing.map_or(claim.span, |(_, span)| *span));
        if let Some((hint, span)) = closing {
            text = text.and(" ").with(&braced(hint, *span));
        }
        self.trial(text.and("\n"))
    }

    /// The calculations of a proof may use the assumptions of its claim. Unless a comment declares
    /// the claim, that they belong together is only our reading, which must earn its place.
    fn proof(&mut self, k: usize, mut calculations: Vec<Calculation>, mut closing: Option<(Text, Span)>) {
        let hints = calculations.iter_mut().flat_map(|calculation| &mut calculation.steps).map(|step| &mut step.hint);
        self.resolve(hints.chain(closing.iter_mut().map(|(hint, _)| hint)));
        let claim = &self.claims[k];
        if !self.fates[k].is_written {
            let mut trial = self.with_proof(claim, &calculations, closing.as_ref());
            let is_meant = claim.heading.is_some() || closing.is_some();
            let suggestion = trial.report.theorems.first().and_then(|theorem| theorem.suggestions.first());
            if let Some(hint) = suggestion.filter(|_| !is_meant) {
                trial = self.with_proof(claim, &calculations, Some(&(Text::new(hint, claim.span), claim.span)));
            }
            let fares_better = || {
                let apart: Vec<_> = calculations.iter().map(|calculation| self.trial(calculation.text())).collect();
                trial.steps_that_hold() > apart.iter().map(Trial::steps_that_hold).sum()
                    || trial.false_steps() < apart.iter().map(Trial::false_steps).sum()
            };
            if is_meant || trial.is_proved() || fares_better() {
                self.calculations += calculations.len().max(1);
                self.fates[k].is_written = true;
                return self.commit(trial);
            }
        }
        for calculation in &calculations {
            self.calculation(calculation);
        }
        self.state(k);
    }

    fn finish(&mut self) {
        self.settle();
        for (k, claim) in self.claims.iter().enumerate() {
            let fate = &mut self.fates[k];
            if fate.is_written {
                continue;
            }
            let is_false = || {
                term(&self.theory, &claim.statement).is_ok_and(|term| establish::is_false(&term, true, self.options))
            };
            fate.is_refuted = fate.is_refuted || is_false();
            if (fate.is_refuted && claim.is_binding) || fate.stand_in.is_some() || claim.heading.is_some() {
                self.leave_open(k, &claim.name);
            } else {
                self.write(&Text::new("-- not established: ", claim.span).with(&heading(claim, &claim.name)));
            }
        }
    }
}
