//! A derivation as a proof term: each inference is a lemma of the prelude with every argument given,
//! so that Coq has nothing to infer or to search for.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Id, Node};
use super::{Error, Signature};
use crate::kernel::{Binder, Head, Name, Op, Polarity, Rule, Side, Sort, Term, Theorem};
use crate::terms;

/// A derivation of more inferences becomes a lemma of its own. Coq slows down on a long chain of
/// `let`, and a lemma is also shared between places that have different assumptions.
const MAX_INFERENCES: usize = 600;

type Result<T> = std::result::Result<T, Error>;

pub struct Lemma {
    pub name: String,
    pub statement: Term,
    pub proof: String,
}

struct Replay<'s> {
    signature: &'s mut Signature,
    name: &'s str,
    graph: Graph,
    /// By address. The term is kept so that its address is not used again.
    terms: FxHashMap<usize, (Term, Id)>,
    /// By address, each with the number of inferences that it takes to write out.
    proofs: FxHashMap<usize, (Id, usize)>,
    parts: Vec<Lemma>,
}

/// The lemmas that a large derivation is cut into, and the theorem itself.
pub fn replay(signature: &mut Signature, name: &str, derivation: &Theorem) -> Result<(Vec<Lemma>, Lemma)> {
    let (graph, terms, proofs, parts) = Default::default();
    let mut replay = Replay { signature, name, graph, terms, proofs, parts };
    let (proof, _) = replay.inference(derivation)?;
    let (whole, _) = replay.close(name.to_owned(), derivation, proof)?;
    Ok((replay.parts, whole))
}

/// An operator's constant, and the lemma on its monotonicity if it makes relations of relations.
fn constants(op: Op) -> (&'static str, &'static str) {
    match op {
        Op::Identity => ("I", ""),
        Op::Top => ("top", ""),
        Op::Bottom => ("bot", ""),
        Op::Converse => ("conv", "MonoConv"),
        Op::Star => ("star", "MonoStar"),
        Op::Plus => ("plus", "MonoPlus"),
        Op::Complement => ("compl", "MonoCompl"),
        Op::Compose => ("comp", "MonoComp"),
        Op::Under => ("under", "MonoUnder"),
        Op::Over => ("over", "MonoOver"),
        Op::Heyting => ("impl", "MonoImpl"),
        Op::Meet => ("meet", "MonoMeet"),
        Op::Join => ("join", "MonoJoin"),
        Op::Subset => ("subset", ""),
        Op::Equal => ("Eq", ""),
        Op::True => ("True", ""),
        Op::False => ("False", ""),
        Op::Not => ("not", ""),
        Op::And => ("and", ""),
        Op::Or => ("or", ""),
        Op::Implies => ("->", ""),
        Op::Iff => ("iff", ""),
    }
}

fn is_least(fixed_point: &Term) -> bool {
    matches!(fixed_point.head(), Head::Bind(Binder::Mu, _))
}

impl Replay<'_> {
    /// A lemma that states the sequent of `theorem`, and the arguments that give its conclusion back.
    fn close(&mut self, name: String, theorem: &Theorem, proof: Id) -> Result<(Lemma, Vec<Id>)> {
        let mut assumptions = theorem.assumptions().iter().rev();
        let statement = assumptions.try_fold(theorem.conclusion().clone(), |q, p| Term::apply(Op::Implies, [p, &q]))?;
        let mut arguments: Vec<_> = statement.variables().iter().map(|name| self.variable(name)).collect();
        arguments.extend(theorem.assumptions().iter().map(|assumption| self.hypothesis(assumption)));
        let closed = self.graph.fun(&arguments, proof);
        Ok((Lemma { name, statement, proof: self.graph.write(closed) }, arguments))
    }

    fn variable(&mut self, name: &Name) -> Id {
        self.graph.add(Node::Relation(name.clone()))
    }

    fn hypothesis(&mut self, formula: &Term) -> Id {
        let formula = self.term(formula, 0);
        self.graph.add(Node::Hypothesis(formula))
    }

    /// `term`, under `depth` binders of the closed term that it is a part of.
    fn term(&mut self, term: &Term, depth: usize) -> Id {
        if let Some((_, id)) = self.terms.get(&term.address()) {
            return *id;
        }
        let depth = if term.is_closed() { 0 } else { depth };
        let id = match term.head() {
            Head::Var(name) => self.variable(name),
            Head::Bound(index) => self.graph.add(Node::Bound(depth - 1 - *index as usize)),
            Head::Bind(binder, _) => {
                let (variable, body) = self.binding(term, depth);
                let constant = match binder {
                    Binder::Forall => return self.graph.add(Node::Forall(variable, body)),
                    Binder::Exists => "Ex",
                    Binder::Mu => "mu",
                    Binder::Nu => "nu",
                };
                let function = self.graph.fun(&[variable], body);
                self.graph.call(constant, &[function])
            }
            Head::Op(op) => match (op, &self.operands(term, depth)[..]) {
                (Op::Implies, &[p, q]) => self.graph.add(Node::Arrow(p, q)),
                (_, operands) => self.graph.call(constants(*op).0, operands),
            },
            Head::Call(definition) => {
                let operands = self.operands(term, depth);
                self.graph.call(&self.signature.declare(definition).name, &operands)
            }
        };
        if term.is_closed() {
            self.terms.insert(term.address(), (term.clone(), id));
        }
        id
    }

    fn operands(&mut self, term: &Term, depth: usize) -> Vec<Id> {
        term.operands().iter().map(|operand| self.term(operand, depth)).collect()
    }

    fn binding(&mut self, binder: &Term, depth: usize) -> (Id, Id) {
        (self.graph.add(Node::Bound(depth)), self.term(&binder.operands()[0], depth + 1))
    }

    /// The body of a closed binder, as a function of its variable.
    fn function(&mut self, binder: &Term) -> Id {
        let (variable, body) = self.binding(binder, 0);
        self.graph.fun(&[variable], body)
    }

    fn for_all(&mut self, name: &Name, proof: Id) -> Id {
        let variable = self.variable(name);
        self.graph.fun(&[variable], proof)
    }

    /// `lemma` applied to terms and then to proofs.
    fn by<'t>(&mut self, lemma: &str, terms: impl IntoIterator<Item = &'t Term>, proofs: &[Id]) -> Id {
        let arguments: Vec<_> =
            terms.into_iter().map(|term| self.term(term, 0)).chain(proofs.iter().copied()).collect();
        self.graph.call(lemma, &arguments)
    }

    /// The same for a lemma about binders, which takes their bodies first.
    fn by_bodies(&mut self, lemma: &str, binders: &[&Term], terms: &[&Term], proofs: &[Id]) -> Id {
        let mut arguments: Vec<_> = binders.iter().map(|binder| self.function(binder)).collect();
        arguments.extend(terms.iter().map(|term| self.term(term, 0)).chain(proofs.iter().copied()));
        self.graph.call(lemma, &arguments)
    }

    fn proof(&mut self, theorem: &Theorem) -> Result<(Id, usize)> {
        if let Some(known) = self.proofs.get(&theorem.address()) {
            return Ok(*known);
        }
        let (mut proof, mut size) = self.inference(theorem)?;
        if size > MAX_INFERENCES {
            let name = self.signature.names.law(&format!("{}_part{}", self.name, self.parts.len() + 1));
            let (part, arguments) = self.close(name, theorem, proof)?;
            (proof, size) = (self.graph.call(&part.name, &arguments), 1);
            self.parts.push(part);
        }
        self.proofs.insert(theorem.address(), (proof, size));
        Ok((proof, size))
    }

    fn inference(&mut self, theorem: &Theorem) -> Result<(Id, usize)> {
        let (mut proofs, mut size) = (Vec::new(), 1);
        for premise in theorem.premises() {
            let (proof, inferences) = self.proof(premise)?;
            proofs.push(proof);
            size += inferences;
        }
        Ok((self.rule(theorem, &proofs)?, size))
    }

    /// The last inference of `theorem`, given the proofs of its premises.
    fn rule(&mut self, theorem: &Theorem, proofs: &[Id]) -> Result<Id> {
        let (conclusion, sides) = (theorem.conclusion(), theorem.conclusion().operands());
        let premise = |k: usize| theorem.premises()[k].conclusion();
        let by_sort =
            |of_relations, of_formulas| if conclusion.op() == Some(Op::Equal) { of_relations } else { of_formulas };
        Ok(match theorem.rule() {
            Rule::Assume => self.hypothesis(conclusion),
            Rule::Cite(_) => self.instance(theorem, None, &[])?,
            Rule::Instantiate(values) => self.instance(&theorem.premises()[0], Some(proofs[0]), values)?,
            // Coq unfolds a definition by itself.
            Rule::Reflexivity | Rule::Unfold => self.by(by_sort("Refl", "ReflIff"), &sides[..1], &[]),
            Rule::Symmetry => self.by(by_sort("Sym", "SymIff"), premise(0).operands(), proofs),
            Rule::Transitivity => {
                self.by(by_sort("Trans", "TransIff"), premise(0).operands().iter().chain(&sides[1..]), proofs)
            }
            Rule::Congruence if proofs.is_empty() => self.by(by_sort("Refl", "ReflIff"), &sides[..1], &[]),
            Rule::Congruence => self.congruence(&sides[0], &sides[1], proofs),
            Rule::Abstraction(x) => {
                let lemma = match sides[0].head() {
                    Head::Bind(Binder::Mu, _) => "CongMu",
                    Head::Bind(Binder::Nu, _) => "CongNu",
                    Head::Bind(Binder::Forall, _) => "CongAll",
                    _ => "CongEx",
                };
                let pointwise = self.for_all(x, proofs[0]);
                self.by_bodies(lemma, &[&sides[0], &sides[1]], &[], &[pointwise])
            }
            Rule::Equanimity => self.by("Equanimity", premise(0).operands(), proofs),
            Rule::MutualImplication => self.by("Mutual", sides, proofs),
            Rule::Truth => self.by("Truth", [], &[]),
            Rule::Discharge | Rule::Refute => {
                let hypothesis = self.hypothesis(&sides[0]);
                self.graph.fun(&[hypothesis], proofs[0])
            }
            Rule::ModusPonens | Rule::Contradict => self.graph.apply(proofs[0], &proofs[1..]),
            Rule::Conjoin => self.by("Conjoin", sides, proofs),
            Rule::Conjunct(Side::Left) => self.by("AndLeft", premise(0).operands(), proofs),
            Rule::Conjunct(Side::Right) => self.by("AndRight", premise(0).operands(), proofs),
            Rule::Disjoin(Side::Left) => self.by("OrLeft", sides, proofs),
            Rule::Disjoin(Side::Right) => self.by("OrRight", sides, proofs),
            Rule::Cases => self.by("ByCases", premise(0).operands().iter().chain([conclusion]), proofs),
            Rule::ByContradiction => {
                let denial = self.hypothesis(&Term::apply(Op::Not, [conclusion])?);
                let absurdity = self.graph.fun(&[denial], proofs[0]);
                self.by("ByContradiction", [conclusion], &[absurdity])
            }
            Rule::Generalise(x) => self.for_all(x, proofs[0]),
            Rule::Specialise(t) => {
                let value = self.term(t, 0);
                self.graph.apply(proofs[0], &[value])
            }
            Rule::Witness(t) => self.by_bodies("Witness", &[conclusion], &[t], proofs),
            Rule::Choose(x) => {
                let whichever = self.for_all(x, proofs[1]);
                self.by_bodies("Choose", &[premise(0)], &[conclusion], &[proofs[0], whichever])
            }
            Rule::Computation => self.computation(&sides[1])?,
            // With a `μ` below and a `ν` above, only the premise tells which of them is meant.
            Rule::Induction if is_least(&sides[0]) && *premise(0) == prefix_point(&sides[0], &sides[1])? => {
                self.by_bodies("MuInduction", &[&sides[0]], &[&sides[1]], proofs)
            }
            Rule::Induction => self.by_bodies("NuInduction", &[&sides[1]], &[&sides[0]], proofs),
        })
    }

    /// `general` with `values` for its variables. No assumption mentions those, so `proof` can be made
    /// a function of them; a law is one already.
    fn instance(&mut self, general: &Theorem, proof: Option<Id>, values: &[(Name, Term)]) -> Result<Id> {
        let value = |name: &Name| values.iter().find(|(variable, _)| variable == name).map(|(_, value)| value);
        let mut variables = general.conclusion().variables();
        let function = if let Rule::Cite(law) = general.rule() {
            let name = self.signature.laws.get(&law.address()).ok_or_else(|| Error::Missing(law.name().clone()))?;
            self.graph.call(name, &[])
        } else {
            variables.retain(|name| value(name).is_some());
            let bound: Vec<_> = variables.iter().map(|name| self.variable(name)).collect();
            self.graph.fun(&bound, proof.expect("only a law comes without a proof"))
        };
        let argument = |name| self.term(&value(name).cloned().unwrap_or_else(|| Term::var(name.clone())), 0);
        let arguments: Vec<_> = variables.iter().map(argument).collect();
        Ok(self.graph.apply(function, &arguments))
    }

    /// The operands of two applications of one operator, in pairs, and then `proofs`.
    fn paired(&mut self, s: &Term, t: &Term, proofs: &[Id]) -> Vec<Id> {
        let pairs = self.operands(s, 0).into_iter().zip(self.operands(t, 0));
        pairs.flat_map(<[Id; 2]>::from).chain(proofs.iter().copied()).collect()
    }

    fn congruence(&mut self, s: &Term, t: &Term, proofs: &[Id]) -> Id {
        let mut arguments = self.paired(s, t, proofs);
        let lemma = match s.head() {
            Head::Call(definition) => return self.graph.call(&self.signature.congruence(definition), &arguments),
            Head::Op(Op::Not) => "CongNot",
            Head::Op(Op::And) => "CongAnd",
            Head::Op(Op::Or) => "CongOr",
            Head::Op(Op::Implies) => "CongImp",
            Head::Op(Op::Iff) => "CongIff",
            Head::Op(op) => {
                arguments.insert(0, self.graph.call(constants(*op).0, &[]));
                match (s.sort(), proofs.len()) {
                    (Sort::Formula, _) => "CongRel",
                    (Sort::Relation, 1) => "Cong1",
                    (Sort::Relation, _) => "Cong2",
                }
            }
            _ => unreachable!("the kernel has congruence for operators only"),
        };
        self.graph.call(lemma, &arguments)
    }

    /// The kernel knows by polarity that the body is monotonic; Coq needs a proof.
    fn computation(&mut self, fixed_point: &Term) -> Result<Id> {
        let names = ["X", "Y"].map(|wish| terms::fresh(wish, [fixed_point]));
        let [x, y] = names.clone().map(Term::var);
        let growth = self.growth(&fixed_point.open(&x)?, &fixed_point.open(&y)?)?;
        let ordered = self.hypothesis(&Term::apply(Op::Subset, [&x, &y])?);
        let bound = [self.variable(&names[0]), self.variable(&names[1]), ordered];
        let monotonic = self.graph.fun(&bound, growth);
        let lemma = if is_least(fixed_point) { "MuComputation" } else { "NuComputation" };
        Ok(self.by_bodies(lemma, &[fixed_point], &[], &[monotonic]))
    }

    /// Proves `low ⊆ high`. They differ in one variable, and its two values are assumed to be in order.
    fn growth(&mut self, low: &Term, high: &Term) -> Result<Id> {
        if low == high {
            return Ok(self.by("ax_order_reflexive", [low], &[]));
        }
        match low.head() {
            Head::Var(_) | Head::Bound(_) => Ok(self.hypothesis(&Term::apply(Op::Subset, [low, high])?)),
            Head::Call(_) => self.growth(Theorem::unfold(low)?.sides()?.1, Theorem::unfold(high)?.sides()?.1),
            Head::Bind(..) => {
                let name = terms::fresh("Z", [low, high]);
                let variable = Term::var(name.clone());
                let growth = self.growth(&low.open(&variable)?, &high.open(&variable)?)?;
                let pointwise = self.for_all(&name, growth);
                Ok(self.by_bodies(if is_least(low) { "MonoMu" } else { "MonoNu" }, &[low, high], &[], &[pointwise]))
            }
            Head::Op(op) => {
                let places = low.head().polarities().iter().zip(low.operands().iter().zip(high.operands()));
                let proofs = places
                    .map(
                        |(place, (s, t))| {
                            if *place == Polarity::Negative { self.growth(t, s) } else { self.growth(s, t) }
                        },
                    )
                    .collect::<Result<Vec<_>>>()?;
                let arguments = self.paired(low, high, &proofs);
                Ok(self.graph.call(constants(*op).1, &arguments))
            }
        }
    }
}

/// `f(t) ⊆ t`, where `f` is the body of `fixed_point`.
fn prefix_point(fixed_point: &Term, t: &Term) -> Result<Term> {
    Ok(Term::apply(Op::Subset, [&fixed_point.open(t)?, t])?)
}
