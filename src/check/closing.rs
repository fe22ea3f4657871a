//! The last inference of a proof: from its calculations, its assumptions and its closing hint to
//! its statement.

use super::obligation::Obligation;
use super::proof::{Context, Pending};
use crate::engine::{Basis, is_equation};
use crate::kernel::{Binder, Head, Name, Op, Result, Side, Term, Theorem};
use crate::report::Diagnostic;
use crate::syntax::ast::{self, Binary, Hint, Span};
use crate::terms;
use crate::theory::{Cited, Reading};

/// A statement, taken apart.
pub struct Statement {
    pub whole: Term,
    /// The antecedents, conjunct by conjunct.
    pub assumptions: Vec<Term>,
    pub conclusion: Term,
    /// Outermost first.
    layers: Vec<Layer>,
}

enum Layer {
    Given(Term),
    Any(Name),
}

/// The steps of one calculation.
#[derive(Default)]
pub struct Chain {
    links: Vec<Link>,
}

struct Link {
    theorem: Theorem,
    /// Whether the lower line is the lesser; `None` for an equation.
    downwards: Option<bool>,
    bullets: Vec<Term>,
    place: Span,
}

/// `theorem` without the assumption that `fact` proves.
fn cut(theorem: Theorem, fact: &Theorem) -> Result<Theorem> {
    if theorem.assumptions().contains(fact.conclusion()) {
        theorem.discharge(fact.conclusion())?.modus_ponens(fact)
    } else {
        Ok(theorem)
    }
}

/// `theorem` assuming `conjunction` where it assumed the conjuncts.
fn gather(theorem: Theorem, conjunction: &Theorem) -> Result<Theorem> {
    if conjunction.conclusion().op() != Some(Op::And) {
        return cut(theorem, conjunction);
    }
    gather(gather(theorem, &conjunction.conjunct(Side::Left)?)?, &conjunction.conjunct(Side::Right)?)
}

/// `bullets ⇒ theorem`, for the bullets that are not among `assumptions`.
fn owing(theorem: Theorem, bullets: &[Term], assumptions: &[Term]) -> Result<Theorem> {
    let unpaid: Vec<_> = bullets.iter().filter(|bullet| !assumptions.contains(bullet)).collect();
    if unpaid.is_empty() {
        return Ok(theorem);
    }
    let debt = terms::fold(Op::And, unpaid)?;
    gather(theorem, &Theorem::assume(&debt)?)?.discharge(&debt)
}

/// Combines in a balanced tree, so that a long calculation gives a shallow derivation.
fn combine(theorems: &[Theorem], join: &impl Fn(&Theorem, &Theorem) -> Result<Theorem>) -> Option<Theorem> {
    match theorems {
        [] => None,
        [only] => Some(only.clone()),
        _ => {
            let (first, second) = theorems.split_at(theorems.len() / 2);
            join(&combine(first, join)?, &combine(second, join)?).ok()
        }
    }
}

impl Statement {
    pub fn new(whole: &Term) -> Self {
        let (mut conclusion, mut layers, mut assumptions) = (whole.clone(), Vec::new(), Vec::new());
        loop {
            if let Ok((antecedent, consequent)) = conclusion.split(Op::Implies) {
                assumptions.extend(terms::flatten(Op::And, antecedent).into_iter().cloned());
                layers.push(Layer::Given(antecedent.clone()));
                conclusion = consequent.clone();
            } else if let Head::Bind(Binder::Forall, name) = conclusion.head().clone()
                && !assumptions.iter().chain([&conclusion]).any(|formula| formula.mentions(&name))
                && let Ok(body) = conclusion.open(&Term::var(name.clone()))
            {
                layers.push(Layer::Any(name));
                conclusion = body;
            } else {
                return Self { whole: whole.clone(), assumptions, conclusion, layers };
            }
        }
    }

    /// The whole statement, from its conclusion under its assumptions.
    fn restore(&self, conclusion: Theorem) -> Result<Theorem> {
        let given = self
            .layers
            .iter()
            .filter_map(|layer| if let Layer::Given(antecedent) = layer { Some(antecedent) } else { None });
        let gathered =
            given.rev().try_fold(conclusion, |theorem, antecedent| gather(theorem, &Theorem::assume(antecedent)?))?;
        self.layers.iter().rev().try_fold(gathered, |theorem, layer| match layer {
            Layer::Given(antecedent) => theorem.discharge(antecedent),
            Layer::Any(name) => theorem.generalise(name),
        })
    }

    /// `fact` for all values of its variables that the statement does not speak of.
    fn generalised(&self, fact: Theorem) -> Result<Theorem> {
        let is_fixed =
            |name: &Name| self.assumptions.iter().chain([&self.conclusion]).any(|formula| formula.mentions(name));
        fact.conclusion()
            .variables()
            .iter()
            .filter(|name| !is_fixed(name))
            .try_fold(fact, |fact, name| fact.generalise(name))
    }
}

impl Chain {
    pub fn of_one_line(line: &Term) -> Option<Self> {
        Some(Self {
            links: vec![Link {
                theorem: Theorem::reflexivity(line).ok()?,
                downwards: None,
                bullets: Vec::new(),
                place: Span::default(),
            }],
        })
    }

    pub fn push(&mut self, step: &ast::Step, theorem: Theorem, bullets: &[Term]) {
        let downwards =
            (!is_equation(&theorem)).then_some(matches!(step.connective, Binary::Superset | Binary::FollowsFrom));
        self.links.push(Link { theorem, downwards, bullets: bullets.to_vec(), place: step.connective_span });
    }

    pub fn uses_assumptions(&self) -> bool {
        self.links.iter().any(|link| !link.theorem.assumptions().is_empty())
    }

    pub fn bullets(&self) -> &[Term] {
        self.links.last().map_or(&[], |link| &link.bullets)
    }

    /// The first connective that points against an earlier one.
    pub fn turn(&self) -> Option<Span> {
        let first = self.links.iter().find_map(|link| link.downwards)?;
        self.links.iter().find(|link| link.downwards == Some(!first)).map(|link| link.place)
    }

    /// What the calculation says of its first and last lines, if all its steps point one way.
    pub fn result(&self, basis: &Basis, assumptions: &[Term]) -> Option<Theorem> {
        self.turn().is_none().then_some(())?;
        let downwards = self.links.iter().any(|link| link.downwards == Some(true));
        let oriented = |link: &Link| {
            if downwards && link.downwards.is_none() { link.theorem.symmetry() } else { Ok(link.theorem.clone()) }
        };
        let mut theorems = self.links.iter().map(oriented).collect::<Result<Vec<_>>>().ok()?;
        if downwards {
            theorems.reverse();
        }
        owing(combine(&theorems, &|first, second| basis.chain(first, second))?, self.bullets(), assumptions).ok()
    }

    fn steps(&self, assumptions: &[Term]) -> impl Iterator<Item = Theorem> {
        self.links.iter().filter_map(move |link| owing(link.theorem.clone(), &link.bullets, assumptions).ok())
    }

    pub fn conjunction(&self) -> Option<Theorem> {
        combine(&self.steps(&[]).collect::<Vec<_>>(), &Theorem::conjoin)
    }
}

impl Context<'_> {
    /// The statement as a theorem. `place` is that of `qed`, or of the hint after `by`.
    pub fn close(
        &self,
        statement: &Statement,
        chains: &[Chain],
        place: Span,
        hint: Option<Hint>,
        pending: &mut Pending,
    ) -> Option<Theorem> {
        let reading = hint.map_or_else(Reading::default, |hint| self.read_hint(hint, &[&statement.whole]));
        if let Some(error) = super::messages::unfit_for_closing(&reading, hint) {
            pending.mendable = false;
            pending.diagnostics.push(error);
            return None;
        }
        let results: Vec<_> =
            chains.iter().filter_map(|chain| chain.result(self.scope.basis(), &statement.assumptions)).collect();
        // In an exercise, even a hint that is not needed must keep to the rules.
        let hint_matters = reading.is_hole || (hint.is_some() && self.options.restrictions.is_some());
        for result in results.iter().filter(|_| !hint_matters) {
            if *result.conclusion() == statement.conclusion {
                return statement.restore(result.clone()).ok();
            }
            if *result.conclusion() == statement.whole && result.assumptions().is_empty() {
                return Some(result.clone());
            }
        }
        let general = reading.citations.iter().any(|citation| matches!(citation.cited, Cited::Generalisation));
        let prepared = |facts: Vec<Theorem>| {
            facts.into_iter().filter_map(|fact| if general { statement.generalised(fact).ok() } else { Some(fact) })
        };
        let given = |facts: &[Theorem]| -> Vec<Term> {
            statement.assumptions.iter().chain(facts.iter().map(Theorem::conclusion)).cloned().collect()
        };
        let finish = |theorem: &Theorem, facts: &[Theorem], pending: &mut Pending| {
            self.note_debts(&theorem.laws(), "proof", place, pending);
            facts.iter().try_fold(theorem.clone(), cut).and_then(|theorem| statement.restore(theorem)).ok()
        };
        let mut facts: Vec<_> = prepared(results.clone()).collect();
        let (summaries, Context { scope, options, .. }) = (given(&facts), *self);
        let assumptions = &statement.assumptions;
        let obligation = Obligation {
            scope,
            options,
            claim: &statement.conclusion,
            step: None,
            assumptions,
            given: &summaries,
            hint: &reading,
        };
        // The results alone are nearly always enough, and are far fewer than the steps.
        let steps: Vec<_> = prepared(
            chains.iter().filter(|chain| chain.links.len() > 1).flat_map(|chain| chain.steps(assumptions)).collect(),
        )
        .collect();
        if !steps.is_empty()
            && !hint_matters
            && let Some(theorem) = obligation.try_briefly()
        {
            return finish(&theorem, &facts, pending);
        }
        facts.extend(steps);
        let diagnosis = match self.judge(&Obligation { given: &given(&facts), ..obligation }, place, pending) {
            Ok(success) => {
                let message = "the statement follows without any of the laws that this hint cites";
                pending.diagnostics.extend(
                    hint.filter(|_| success.idle).map(|hint| Diagnostic::warning("idle-hint", message, hint.span)),
                );
                return finish(&success.theorem, &facts, pending);
            }
            Err(diagnosis) => diagnosis?,
        };
        let suffice = |facts: &[Theorem]| {
            Obligation { given: &given(facts), hint: &Reading::default(), ..obligation }.try_briefly().is_some()
        };
        let generalised: Vec<_> = results.iter().filter_map(|fact| statement.generalised(fact.clone()).ok()).collect();
        let suggestion = (!general
            && options.offers_suggestions()
            && !results.is_empty()
            && !suffice(&results)
            && suffice(&generalised))
        .then(|| "indirect equality".to_owned())
        .or_else(|| diagnosis.suggestion.clone());
        let mut diagnostic = self.failed_closing(statement, chains, &results, (place, hint), &diagnosis);
        if let Some(suggestion) = &suggestion {
            let hint = hint.map_or(Span::new(place.end, place.end), |hint| hint.span);
            diagnostic = self.with_suggestion(diagnostic, suggestion, hint);
        }
        pending.mendable &= suggestion.is_some();
        pending.theorem.as_mut()?.suggestions.extend(suggestion);
        pending.diagnostics.push(diagnostic);
        None
    }
}
