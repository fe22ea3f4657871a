//! What a step may be derived from, and one attempt to derive it.

use std::sync::Arc;

use crate::engine::{self, Calculus, Outline, Premise, Problem, Schema, Stuck};
use crate::kernel::{Binder, Definition, Head, Law, Name, Op, Sort, Term, Theorem};
use crate::terms;
use crate::theory::{Entry, Scope, definitions_in};

/// A law or a rule of the fixed-point calculus.
#[derive(Clone, Debug)]
pub enum Reason {
    Law(Arc<Entry>),
    Schema(Schema),
}

#[derive(Clone, Default)]
pub struct Reasons {
    /// Each with how much less promising than usual it is.
    pub cited: Vec<(Reason, u32)>,
    /// Quoted consequences of a cited law, or of the silent laws alone.
    pub corollaries: Vec<(Option<Arc<Entry>>, Theorem)>,
    pub assumptions: Vec<Term>,
    pub definitions: Vec<Definition>,
    pub substitutions: Vec<(Name, Term)>,
}

#[derive(Clone)]
pub struct Proof {
    /// Its assumptions are among those of the reasons.
    pub theorem: Theorem,
    /// Each instance of a cited reason that it uses.
    pub uses: Vec<(Reason, Instance)>,
    /// Hops name their premises by their position in `sources`.
    pub outline: Vec<Outline>,
    pub sources: Vec<Option<Reason>>,
}

/// A statement, and values for its variables.
#[derive(Clone)]
pub struct Instance(Term, Vec<(Name, Term)>);

/// A claim with its reasons in the engine's terms.
pub struct Attempt<'a> {
    scope: Scope<'a>,
    claim: &'a Term,
    facts: Vec<Theorem>,
    premises: Vec<Premise>,
    /// Where each premise comes from; `None` for a silent law that is not cited.
    sources: Vec<Option<Reason>>,
    definitions: Vec<Definition>,
    witnesses: &'a [(Name, Term)],
    pub outlined: bool,
}

impl Reason {
    /// As a hint would cite it.
    pub fn name(&self) -> Name {
        match self {
            Reason::Law(entry) => entry.name().clone(),
            Reason::Schema(schema) => schema.name().into(),
        }
    }
}

impl PartialEq for Reason {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Reason::Law(a), Reason::Law(b)) => Arc::ptr_eq(a, b),
            (Reason::Schema(a), Reason::Schema(b)) => a == b,
            _ => false,
        }
    }
}

impl Instance {
    /// The instance, for all values of any variable that the engine made up.
    pub fn closure(&self) -> Option<Term> {
        let term = self.term();
        let mut made_up = term.variables().into_iter().filter(|name| engine::is_made_up(name));
        made_up.try_fold(term, |body, name| {
            let plain = terms::fresh("X", [&body]);
            Term::bind(Binder::Forall, &plain, &body.substitute(&[(name, Term::var(plain.clone()))]).ok()?).ok()
        })
    }

    pub fn term(&self) -> Term {
        self.0.substitute(&self.1).unwrap_or_else(|_| self.0.clone())
    }
}

impl Proof {
    /// The cited reasons that it uses, each once.
    pub fn reasons(&self) -> Vec<Reason> {
        let mut found = Vec::new();
        for (reason, _) in &self.uses {
            if !found.contains(reason) {
                found.push(reason.clone());
            }
        }
        found
    }
}

/// The laws that could be Galois connections.
pub fn connections(scope: Scope) -> Vec<Law> {
    let is_connection = |law: &&Law| {
        law.statement().split(Op::Iff).is_ok_and(|(p, q)| [p, q].iter().all(|side| side.op() == Some(Op::Subset)))
    };
    scope.laws().map(|entry| &entry.law).filter(is_connection).cloned().collect()
}

/// `premise` with some variables fixed; the others are renamed, as the values may mention them.
fn specialised(premise: &Premise, substitutions: &[(Name, Term)]) -> Option<Premise> {
    let (mut values, mut variables) = (Vec::new(), Vec::new());
    for name in &premise.variables {
        let value = substitutions.iter().find(|(given, _)| given == name).map(|(_, value)| value.clone());
        let renamed: Name = format!("?{name}").into();
        variables.extend(value.is_none().then(|| renamed.clone()));
        values.push((name.clone(), value.unwrap_or_else(|| Term::var(renamed))));
    }
    let theorem = (variables.len() < values.len()).then(|| premise.theorem.instantiate(values).ok())??;
    Some(Premise { theorem, variables, ..premise.clone() })
}

impl Reasons {
    pub fn cite(&mut self, reason: Reason) {
        if !self.cited.iter().any(|(known, _)| *known == reason) {
            self.cited.push((reason, 0));
        }
    }

    pub fn assume(&mut self, assumption: &Term) {
        if !self.assumptions.contains(assumption) {
            self.assumptions.push(assumption.clone());
        }
    }

    pub fn attempt<'a>(&'a self, scope: Scope<'a>, claim: &'a Term) -> Attempt<'a> {
        let facts = self.assumptions.iter().filter_map(|assumption| Theorem::assume(assumption).ok()).collect();
        let (premises, sources, definitions) = (Vec::new(), Vec::new(), self.definitions.clone());
        let mut attempt = Attempt {
            scope,
            claim,
            facts,
            premises,
            sources,
            definitions,
            witnesses: &self.substitutions,
            outlined: false,
        };
        for (entry, theorem) in &self.corollaries {
            let variables = theorem.conclusion().variables();
            let premise = Premise {
                theorem: theorem.clone(),
                variables,
                valid: entry.as_ref().is_none_or(|entry| entry.in_library()),
                built_in: false,
                penalty: 0,
            };
            attempt.add(premise, entry.clone().map(Reason::Law));
        }
        for (reason, penalty) in &self.cited {
            let premises = match reason {
                Reason::Law(entry) => vec![entry.premise.clone()],
                Reason::Schema(schema) => self.instances(scope, *schema, claim),
            };
            for premise in premises {
                if let Some(special) =
                    (!self.substitutions.is_empty()).then(|| specialised(&premise, &self.substitutions)).flatten()
                {
                    attempt.add(special, Some(reason.clone()));
                }
                attempt.add(Premise { penalty: *penalty, ..premise }, Some(reason.clone()));
            }
        }
        scope.own_silent_laws().for_each(|entry| attempt.add(entry.premise.clone(), None));
        attempt
    }

    /// The formulas that the engine will see: the claim and the assumptions, unfolded or not.
    pub fn formulas(&self, claim: &Term) -> Vec<Term> {
        let written = std::iter::once(claim).chain(&self.assumptions);
        written
            .clone()
            .cloned()
            .chain(written.filter_map(|formula| terms::unfolded(formula).filter(|unfolded| unfolded != formula)))
            .collect()
    }

    fn instances(&self, scope: Scope, schema: Schema, claim: &Term) -> Vec<Premise> {
        let connections = if schema == Schema::Fusion { connections(scope) } else { Vec::new() };
        let calculus = Calculus { basis: scope.basis(), connections: &connections };
        let premise = |theorem: Theorem| {
            let variables = theorem.conclusion().variables().into_iter().filter(|name| name.starts_with('?')).collect();
            Premise { theorem, variables, valid: true, built_in: false, penalty: 0 }
        };
        calculus.instances(schema, &self.formulas(claim)).into_iter().map(premise).collect()
    }
}

impl Attempt<'_> {
    fn add(&mut self, premise: Premise, source: Option<Reason>) {
        self.premises.push(premise);
        self.sources.push(source);
    }

    pub fn problem(&self) -> Problem<'_> {
        let Self { claim: goal, facts, premises, definitions, witnesses, .. } = self;
        Problem { basis: self.scope.basis(), goal, facts, premises, definitions, witnesses, outlined: self.outlined }
    }

    pub fn source(&self, premise: usize) -> Option<&Reason> {
        self.sources[premise].as_ref()
    }

    fn proof(&self, derivation: engine::Derivation) -> Proof {
        let uses = derivation.uses.into_iter().filter_map(|used| {
            let premise = &self.premises[used.premise];
            let values =
                premise.variables.iter().cloned().zip(used.values.into_iter().map(|(_, value)| value)).collect();
            Some((self.sources[used.premise].clone()?, Instance(premise.theorem.conclusion().clone(), values)))
        });
        let sources = if self.outlined { self.sources.clone() } else { Vec::new() };
        Proof { theorem: derivation.theorem, uses: uses.collect(), outline: derivation.outline, sources }
    }

    pub fn directly(&self) -> Option<Proof> {
        engine::directly(&self.problem()).map(|derivation| self.proof(derivation))
    }

    /// Deducts the steps that it takes from `budget`.
    pub fn by_search(&mut self, budget: &mut u64) -> Result<Proof, Stuck> {
        // To cite `functional(F)`, as an assumption or in a law, is to cite what it says.
        let mut predicates = Vec::new();
        let cited = self.facts.iter().chain(self.premises.iter().map(|premise| &premise.theorem));
        for part in cited.flat_map(|theorem| terms::subterms(theorem.conclusion())) {
            if let (Head::Call(definition), Sort::Formula) = (part.head(), part.sort())
                && !predicates.contains(definition)
            {
                predicates.push(definition.clone());
                definitions_in(definition.body(), &mut predicates);
            }
        }
        predicates.retain(|predicate| !self.definitions.contains(predicate));
        self.definitions.extend(predicates);
        engine::by_search(&self.problem(), budget).map(|derivation| self.proof(derivation))
    }

    /// Either way, in at most about `budget` steps.
    pub fn within(&mut self, mut budget: u64) -> Result<Proof, Stuck> {
        self.directly().map_or_else(|| self.by_search(&mut budget), Ok)
    }
}
