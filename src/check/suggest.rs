//! Finds a hint for a step. It searches with far more laws than any hint would cite, trims what it
//! used, and offers the result only once that, read back as a hint, proves the step.

use std::sync::Arc;

use super::obligation::{Obligation, SHORT_BUDGET};
use super::reasons::{Proof, Reason, Reasons};
use crate::engine::{Failure, Schema};
use crate::kernel::{Op, Sort};
use crate::models::{Effort, Outcome};
use crate::syntax::ast::Span;
use crate::terms;
use crate::theory::{Cited, Entry, Operators};

/// The most search steps for finding a hint, and for trimming it.
const FINDING: u64 = 800_000;
const TRIMMING: u64 = 120_000;
/// The most laws of the file, the latest first, that one search uses.
const OWN_LAWS: usize = 60;

const SCHEMAS: [Schema; 5] =
    [Schema::Computation, Schema::Induction, Schema::Rolling, Schema::Diagonal, Schema::Fusion];

impl Obligation<'_> {
    /// A hint that proves the step, without its braces and its bullets.
    pub fn suggest(&self) -> Option<String> {
        if !self.options.offers_suggestions() || !self.options.may_search(FINDING) {
            return None;
        }
        let bare = Reasons { substitutions: Vec::new(), ..self.uncited_reasons() };
        if let Ok(proof) = bare.attempt(self.scope, self.claim).within(SHORT_BUDGET / 2) {
            let wording = self.silent_wordings(&proof).into_iter().find(|text| self.works(text));
            // With the silent laws off, an earlier exercise may be what it takes.
            if wording.is_some() || self.options.restrictions.is_none() {
                return wording;
            }
        }
        let mut context = Reasons { definitions: self.definitions(), ..bare.clone() };
        self.assumptions.iter().for_each(|assumption| context.assume(assumption));
        let proof = self.find(&context)?;
        let found = Reasons { cited: proof.reasons().into_iter().map(|reason| (reason, 0)).collect(), ..context };
        let trimmed = self.trim(found.clone(), &bare);
        [trimmed, found].iter().map(|reasons| wording(reasons, &bare)).find(|text| self.works(text))
    }

    pub fn works(&self, text: &str) -> bool {
        let mut hint = self.scope.read_hint(text, Span::new(0, text.len()), &[self.claim]);
        hint.bullets.clone_from(&self.hint.bullets);
        let obligation = Obligation { hint: &hint, ..*self };
        let resolved = obligation.resolve(|_| true);
        obligation.prove(&resolved).is_ok_and(|proof| !obligation.is_idle(&resolved, &proof))
    }

    /// For a step that needs no citing: the most specific silent law in its derivation, by a
    /// phrase that cites only silent laws, or else by name.
    pub fn silent_wordings(&self, proof: &Proof) -> Vec<String> {
        let silent = || self.scope.laws().filter(|entry| entry.is_silent);
        let all =
            Reasons { cited: silent().map(|entry| (Reason::Law(entry.clone()), 0)).collect(), ..Reasons::default() };
        let exact = all.attempt(self.scope, self.claim).directly().map(|proof| proof.reasons()).unwrap_or_default();
        let (laws, mut wordings) = (proof.theorem.laws(), Vec::new());
        let used = silent().rev().filter(|entry| laws.contains(&entry.law) && entry.operators != Operators::NONE);
        let exact = exact.iter().filter_map(|reason| if let Reason::Law(entry) = reason { Some(entry) } else { None });
        for entry in exact.chain(used).take(3) {
            let only_silent = |phrase: &&crate::kernel::Name| {
                let citations = self.scope.read_hint(phrase, Span::new(0, phrase.len()), &[]).citations;
                citations.iter().all(|citation| matches!(&citation.cited, Cited::Law(entry) if entry.is_silent))
            };
            wordings.push(entry.phrases.iter().find(only_silent).unwrap_or(entry.name()).to_string());
        }
        wordings.push("predicate calculus".into());
        wordings
    }

    /// One law directly; then no law; then ever more of them.
    fn find(&self, context: &Reasons) -> Option<Proof> {
        let present =
            context.formulas(self.claim).iter().fold(Operators::NONE, |all, formula| all.with(Operators::of(formula)));
        let visible = |entry: &&Arc<Entry>| !entry.is_silent && entry.is_established() && self.scope.can_name(entry);
        let within =
            |allowed: Operators| self.scope.laws().filter(move |entry| entry.operators.within(allowed)).filter(visible);
        let has_fixed_point = present.meets(Operators::FIXED_POINTS);
        let with = |laws: &mut dyn Iterator<Item = (&Arc<Entry>, u32)>| {
            let schemas = SCHEMAS
                .iter()
                .filter(|&&schema| has_fixed_point && self.may_use(schema))
                .map(|&schema| (Reason::Schema(schema), 0));
            Reasons {
                cited: laws.map(|(entry, penalty)| (Reason::Law(entry.clone()), penalty)).chain(schemas).collect(),
                ..context.clone()
            }
        };
        if let Some(proof) =
            with(&mut within(present).map(|entry| (entry, 0))).attempt(self.scope, self.claim).directly()
        {
            return Some(proof);
        }
        match context.attempt(self.scope, self.claim).within(SHORT_BUDGET) {
            Ok(proof) => return Some(proof),
            Err(stuck) if stuck.failure == Failure::DoesNotFollow && !self.scope.has_own_axioms() => return None,
            Err(_) => {}
        }
        // Assumptions that the claim does not need would only distract the search.
        let is_unconditional =
            matches!(self.options.refute(self.given, self.claim, Effort::Full), Outcome::Unrefuted(_));
        let nearby = present.with(Operators::any_of(&[Op::Identity, Op::Compose, Op::Meet, Op::Join]));
        let wider = nearby.with(Operators::any_of(&[Op::Converse, Op::Top, Op::Bottom]));
        let nearby = if present.meets(Operators::op(Op::Plus)) { nearby.with(Operators::op(Op::Star)) } else { nearby };
        let own: Vec<_> = within(wider).rev().take_while(|entry| !entry.in_library()).take(OWN_LAWS).collect();
        let mut left = FINDING;
        // The file's own lemmas are few, and are what its author most likely has in mind.
        let rounds = [
            (Operators::NONE, false, 16),
            (nearby, true, 6),
            (nearby.with(wider), false, 4),
            (nearby.with(wider), true, 2),
            (nearby, false, 1),
        ];
        for (round, (allowed, basic_only, share)) in rounds.into_iter().enumerate().skip(usize::from(own.is_empty())) {
            let library = within(allowed).filter(|entry| entry.in_library() && (!basic_only || is_basic(entry)));
            let laws = library.chain(own.iter().copied().filter(|entry| !basic_only || entry.is_axiom));
            let mut reasons = with(
                &mut laws.map(|entry| (entry, entry.operators.without(present).len() + u32::from(!is_basic(entry)))),
            );
            if is_unconditional && round + 1 < rounds.len() {
                reasons.assumptions = self.uncited_reasons().assumptions;
            }
            let mut budget = left / share;
            left -= budget;
            match reasons.attempt(self.scope, self.claim).by_search(&mut budget) {
                Ok(proof) => return Some(proof),
                Err(_) if self.options.is_cancelled() => return None,
                Err(_) => left += budget,
            }
        }
        None
    }

    /// Drops whatever the step can do without.
    fn trim(&self, mut reasons: Reasons, bare: &Reasons) -> Reasons {
        let mut left = TRIMMING;
        let mut adopt = |reasons: &mut Reasons, change: &dyn Fn(&mut Reasons)| {
            let (mut fewer, mut budget) = (reasons.clone(), left.min(SHORT_BUDGET));
            change(&mut fewer);
            left -= budget;
            let mut attempt = fewer.attempt(self.scope, self.claim);
            let suffices = attempt.directly().is_some() || attempt.by_search(&mut budget).is_ok();
            left += budget;
            if suffices {
                *reasons = fewer;
            }
        };
        if reasons.assumptions.len() > bare.assumptions.len() {
            adopt(&mut reasons, &|fewer| fewer.assumptions.clone_from(&bare.assumptions));
        }
        for definition in reasons.definitions.clone() {
            adopt(&mut reasons, &|fewer| fewer.definitions.retain(|other| *other != definition));
        }
        for (reason, _) in reasons
            .cited
            .clone()
            .iter()
            .rev()
            .filter(|_| reasons.cited.len() + reasons.definitions.len() + reasons.assumptions.len() > 1)
            .collect::<Vec<_>>()
        {
            adopt(&mut reasons, &|fewer| fewer.cited.retain(|(other, _)| other != reason));
        }
        reasons
    }
}

/// Whether a law is one that everybody knows by a name, and that needs no predicate.
fn is_basic(entry: &Entry) -> bool {
    let conditional = entry.law.statement().split(Op::Implies).is_ok_and(|(condition, _)| {
        terms::subterms(condition).any(|part| part.sort() == Sort::Formula && part.op().is_none())
    });
    (entry.is_axiom || !entry.phrases.is_empty()) && !conditional && !entry.operators.meets(Operators::CALL)
}

fn wording(reasons: &Reasons, bare: &Reasons) -> String {
    let laws = reasons.cited.iter().map(|(reason, _)| reason.name().to_string());
    let definitions = reasons.definitions.iter().map(|definition| format!("definition of {}", definition.name()));
    let assumption = (reasons.assumptions.len() > bare.assumptions.len()).then(|| "assumption".to_owned());
    laws.chain(definitions).chain(assumption).collect::<Vec<_>>().join(", ")
}
