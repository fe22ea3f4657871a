//! The rules of inference. In their statements `Γ` and `Δ` are assumptions, `p` and `q` are
//! formulas, and `=` between formulas is `≡`.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Binder, Head, Misuse, Name, Op, Result, Sort, Term, require};

/// A named statement that may be cited: an axiom, or a theorem whose proof is checked apart.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Law(Arc<(Name, Term)>);

/// `Γ ⊢ p`: every choice of relations that makes `Γ` true makes `p` true, provided that the
/// [laws](Theorem::laws) hold of all relations. It keeps its derivation.
#[derive(Clone, Debug)]
pub struct Theorem(Arc<Inference>);

#[derive(Debug)]
struct Inference {
    assumptions: Vec<Term>,
    conclusion: Term,
    rule: Rule,
    premises: Vec<Theorem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// The last inference of a derivation: one variant for each constructor of [`Theorem`].
#[rustfmt::skip]
#[derive(Clone, Debug)]
pub enum Rule {
    Assume, Cite(Law), Instantiate(Vec<(Name, Term)>), Unfold,
    Reflexivity, Symmetry, Transitivity, Congruence, Abstraction(Name), Equanimity, MutualImplication,
    Truth, Discharge, ModusPonens, Conjoin, Conjunct(Side), Disjoin(Side), Cases,
    Contradict, Refute, ByContradiction,
    Generalise(Name), Specialise(Term), Witness(Term), Choose(Name),
    Computation, Induction,
}

impl Law {
    pub fn new(name: Name, statement: Term) -> Self {
        Self(Arc::new((name, statement)))
    }

    pub fn name(&self) -> &Name {
        &self.0.0
    }

    pub fn statement(&self) -> &Term {
        &self.0.1
    }

    /// Tells this law from every other that is alive, even one of the same name and statement.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Theorem {
    pub fn assumptions(&self) -> &[Term] {
        &self.0.assumptions
    }

    pub fn conclusion(&self) -> &Term {
        &self.0.conclusion
    }

    pub fn rule(&self) -> &Rule {
        &self.0.rule
    }

    /// In the order of the constructor's arguments.
    pub fn premises(&self) -> &[Theorem] {
        &self.0.premises
    }

    /// Tells this theorem from every other that is alive: derivations share their parts.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The laws that the derivation cites, each once.
    pub fn laws(&self) -> Vec<Law> {
        let (mut laws, mut seen, mut pending) = (Vec::<Law>::new(), HashSet::new(), vec![self]);
        while let Some(theorem) = pending.pop() {
            match theorem.rule() {
                Rule::Cite(law) if laws.iter().all(|known| known.address() != law.address()) => laws.push(law.clone()),
                Rule::Cite(_) => {}
                // A theorem with one owner cannot be reached twice.
                _ if Arc::strong_count(&theorem.0) > 1 && !seen.insert(theorem.address()) => {}
                _ => pending.extend(theorem.premises().iter().rev()),
            }
        }
        laws
    }

    /// The conclusion inherits every assumption of the premises except `discharged`.
    fn infer(rule: Rule, premises: &[&Self], discharged: Option<&Term>, conclusion: Term) -> Result<Self> {
        require(conclusion.is_closed() && conclusion.sort() == Sort::Formula, "not a closed formula")?;
        let mut assumptions = Vec::new();
        let own = matches!(rule, Rule::Assume).then_some(&conclusion);
        for assumption in premises.iter().flat_map(|premise| premise.assumptions()).chain(own) {
            if Some(assumption) != discharged && !assumptions.contains(assumption) {
                assumptions.push(assumption.clone());
            }
        }
        let premises = premises.iter().copied().cloned().collect();
        Ok(Self(Arc::new(Inference { assumptions, conclusion, rule, premises })))
    }

    /// The two sides of an equation or an equivalence.
    pub fn sides(&self) -> Result<(&Term, &Term)> {
        self.conclusion().split(Op::Equal).or_else(|_| self.conclusion().split(Op::Iff))
    }

    fn arbitrary(&self, name: &str) -> Result<()> {
        require(!self.assumptions().iter().any(|p| p.mentions(name)), "the variable is fixed by an assumption")
    }

    /// `p ⊢ p`.
    pub fn assume(p: &Term) -> Result<Self> {
        Self::infer(Rule::Assume, &[], None, p.clone())
    }

    /// `⊢ p`, resting on the law that states `p`.
    pub fn cite(law: &Law) -> Result<Self> {
        Self::infer(Rule::Cite(law.clone()), &[], None, law.statement().clone())
    }

    /// From `Γ ⊢ p`, `Γ ⊢ p[x := t]`, for variables `x` that are not free in `Γ`.
    pub fn instantiate(&self, values: Vec<(Name, Term)>) -> Result<Self> {
        values.iter().try_for_each(|(name, _)| self.arbitrary(name))?;
        let conclusion = self.conclusion().substitute(&values)?;
        Self::infer(Rule::Instantiate(values), &[self], None, conclusion)
    }

    /// `⊢ f(t) = b[x := t]`, where `f(x)` is defined as `b`.
    pub fn unfold(call: &Term) -> Result<Self> {
        let Head::Call(definition) = call.head() else { return Err(Misuse("not a defined operator")) };
        let values: Vec<_> = definition.parameters().iter().cloned().zip(call.operands().iter().cloned()).collect();
        Self::infer(Rule::Unfold, &[], None, equation(call, &definition.body().substitute(&values)?)?)
    }

    /// `⊢ t = t`.
    pub fn reflexivity(t: &Term) -> Result<Self> {
        Self::infer(Rule::Reflexivity, &[], None, equation(t, t)?)
    }

    /// From `Γ ⊢ s = t`, `Γ ⊢ t = s`.
    pub fn symmetry(&self) -> Result<Self> {
        let (s, t) = self.sides()?;
        Self::infer(Rule::Symmetry, &[self], None, equation(t, s)?)
    }

    /// From `Γ ⊢ s = t` and `Δ ⊢ t = u`, `Γ, Δ ⊢ s = u`.
    pub fn transitivity(&self, next: &Self) -> Result<Self> {
        let ((s, t), (middle, u)) = (self.sides()?, next.sides()?);
        require(t == middle, "the middle terms differ")?;
        Self::infer(Rule::Transitivity, &[self, next], None, equation(s, u)?)
    }

    /// From `Γᵢ ⊢ sᵢ = tᵢ`, `Γ ⊢ f(s) = f(t)`, for a built-in or defined operator `f`.
    pub fn congruence(f: &Head, operands: &[&Self]) -> Result<Self> {
        require(matches!(f, Head::Op(_) | Head::Call(_)), "not an operator")?;
        let sides = operands.iter().map(|operand| operand.sides().map(|(s, t)| (s.clone(), t.clone())));
        let (s, t): (Vec<_>, Vec<_>) = sides.collect::<Result<_>>()?;
        Self::infer(Rule::Congruence, operands, None, equation(&Term::new(f.clone(), &s)?, &Term::new(f.clone(), &t)?)?)
    }

    /// From `Γ ⊢ s = t`, `Γ ⊢ ⟨Bx :: s⟩ = ⟨Bx :: t⟩`, for `x` not free in `Γ`.
    pub fn abstraction(&self, binder: Binder, x: &Name) -> Result<Self> {
        self.arbitrary(x)?;
        let (s, t) = self.sides()?;
        let conclusion = equation(&Term::bind(binder, x, s)?, &Term::bind(binder, x, t)?)?;
        Self::infer(Rule::Abstraction(x.clone()), &[self], None, conclusion)
    }

    /// From `Γ ⊢ p ≡ q` and `Δ ⊢ p`, `Γ, Δ ⊢ q`.
    pub fn equanimity(&self, premise: &Self) -> Result<Self> {
        self.detach(Rule::Equanimity, Op::Iff, premise)
    }

    /// From `Γ ⊢ p ⇒ q` and `Δ ⊢ p`, `Γ, Δ ⊢ q`.
    pub fn modus_ponens(&self, premise: &Self) -> Result<Self> {
        self.detach(Rule::ModusPonens, Op::Implies, premise)
    }

    fn detach(&self, rule: Rule, op: Op, premise: &Self) -> Result<Self> {
        let (p, q) = self.conclusion().split(op)?;
        require(p == premise.conclusion(), "the premise is not the antecedent")?;
        Self::infer(rule, &[self, premise], None, q.clone())
    }

    /// From `Γ ⊢ p ⇒ q` and `Δ ⊢ q ⇒ p`, `Γ, Δ ⊢ p ≡ q`.
    pub fn mutual_implication(&self, converse: &Self) -> Result<Self> {
        let (p, q) = self.conclusion().split(Op::Implies)?;
        require(converse.conclusion().split(Op::Implies)? == (q, p), "not the converse implication")?;
        Self::infer(Rule::MutualImplication, &[self, converse], None, equation(p, q)?)
    }

    /// `⊢ true`.
    pub fn truth() -> Result<Self> {
        Self::infer(Rule::Truth, &[], None, Term::apply(Op::True, [])?)
    }

    /// From `Γ, p ⊢ q`, `Γ ⊢ p ⇒ q`.
    pub fn discharge(&self, p: &Term) -> Result<Self> {
        Self::infer(Rule::Discharge, &[self], Some(p), Term::apply(Op::Implies, [p, self.conclusion()])?)
    }

    /// From `Γ ⊢ p` and `Δ ⊢ q`, `Γ, Δ ⊢ p ∧ q`.
    pub fn conjoin(&self, other: &Self) -> Result<Self> {
        Self::infer(Rule::Conjoin, &[self, other], None, Term::apply(Op::And, [self.conclusion(), other.conclusion()])?)
    }

    /// From `Γ ⊢ p ∧ q`, `Γ ⊢ p` (left) or `Γ ⊢ q` (right).
    pub fn conjunct(&self, side: Side) -> Result<Self> {
        let (p, q) = self.conclusion().split(Op::And)?;
        Self::infer(Rule::Conjunct(side), &[self], None, if side == Side::Left { p } else { q }.clone())
    }

    /// From `Γ ⊢ p`, `Γ ⊢ p ∨ q` (left) or `Γ ⊢ q ∨ p` (right).
    pub fn disjoin(&self, side: Side, q: &Term) -> Result<Self> {
        let p = self.conclusion();
        let conclusion = Term::apply(Op::Or, if side == Side::Left { [p, q] } else { [q, p] })?;
        Self::infer(Rule::Disjoin(side), &[self], None, conclusion)
    }

    /// From `Γ₁ ⊢ p ∨ q`, `Γ₂ ⊢ p ⇒ r` and `Γ₃ ⊢ q ⇒ r`, `Γ ⊢ r`.
    pub fn cases(&self, left: &Self, right: &Self) -> Result<Self> {
        let ((p, r), (q, same)) = (left.conclusion().split(Op::Implies)?, right.conclusion().split(Op::Implies)?);
        require(self.conclusion().split(Op::Or)? == (p, q) && r == same, "the cases do not fit")?;
        Self::infer(Rule::Cases, &[self, left, right], None, r.clone())
    }

    /// From `Γ ⊢ ¬p` and `Δ ⊢ p`, `Γ, Δ ⊢ false`.
    pub fn contradict(&self, premise: &Self) -> Result<Self> {
        require(*self.conclusion() == Term::apply(Op::Not, [premise.conclusion()])?, "no contradiction")?;
        Self::infer(Rule::Contradict, &[self, premise], None, Term::apply(Op::False, [])?)
    }

    /// From `Γ, p ⊢ false`, `Γ ⊢ ¬p`.
    pub fn refute(&self, p: &Term) -> Result<Self> {
        require(self.conclusion().op() == Some(Op::False), "no contradiction")?;
        Self::infer(Rule::Refute, &[self], Some(p), Term::apply(Op::Not, [p])?)
    }

    /// From `Γ, ¬p ⊢ false`, `Γ ⊢ p`.
    pub fn by_contradiction(&self, p: &Term) -> Result<Self> {
        require(self.conclusion().op() == Some(Op::False), "no contradiction")?;
        Self::infer(Rule::ByContradiction, &[self], Some(&Term::apply(Op::Not, [p])?), p.clone())
    }

    /// From `Γ ⊢ p`, `Γ ⊢ ⟨∀x :: p⟩`, for `x` not free in `Γ`.
    pub fn generalise(&self, x: &Name) -> Result<Self> {
        self.arbitrary(x)?;
        Self::infer(Rule::Generalise(x.clone()), &[self], None, Term::bind(Binder::Forall, x, self.conclusion())?)
    }

    /// From `Γ ⊢ ⟨∀x :: p⟩`, `Γ ⊢ p[x := t]`.
    pub fn specialise(&self, t: &Term) -> Result<Self> {
        require(matches!(self.conclusion().head(), Head::Bind(Binder::Forall, _)), "not universal")?;
        Self::infer(Rule::Specialise(t.clone()), &[self], None, self.conclusion().open(t)?)
    }

    /// From `Γ ⊢ p[x := t]`, `Γ ⊢ ⟨∃x :: p⟩`.
    pub fn witness(&self, existential: &Term, t: &Term) -> Result<Self> {
        require(matches!(existential.head(), Head::Bind(Binder::Exists, _)), "not existential")?;
        require(existential.open(t)? == *self.conclusion(), "not an instance of the body")?;
        Self::infer(Rule::Witness(t.clone()), &[self], None, existential.clone())
    }

    /// From `Γ ⊢ ⟨∃x :: p⟩` and `Δ ⊢ p ⇒ q`, `Γ, Δ ⊢ q`, for `x` not free in `Δ` or `q`.
    pub fn choose(&self, x: &Name, implication: &Self) -> Result<Self> {
        implication.arbitrary(x)?;
        let (p, q) = implication.conclusion().split(Op::Implies)?;
        require(!q.mentions(x), "the chosen relation escapes")?;
        require(*self.conclusion() == Term::bind(Binder::Exists, x, p)?, "not the body of the existential")?;
        Self::infer(Rule::Choose(x.clone()), &[self, implication], None, q.clone())
    }

    /// `⊢ f(m) = m`, where `m` is `⟨μx :: f(x)⟩` or `⟨νx :: f(x)⟩`.
    pub fn computation(m: &Term) -> Result<Self> {
        require(matches!(m.head(), Head::Bind(Binder::Mu | Binder::Nu, _)), "not a fixed point")?;
        Self::infer(Rule::Computation, &[], None, equation(&m.open(m)?, m)?)
    }

    /// From `Γ ⊢ f(t) ⊆ t`, `Γ ⊢ ⟨μx :: f(x)⟩ ⊆ t`; from `Γ ⊢ t ⊆ f(t)`, `Γ ⊢ t ⊆ ⟨νx :: f(x)⟩`.
    pub fn induction(&self, m: &Term) -> Result<Self> {
        let (below, above) = self.conclusion().split(Op::Subset)?;
        let (t, image, sides) = match m.head() {
            Head::Bind(Binder::Mu, _) => (above, below, [m, above]),
            Head::Bind(Binder::Nu, _) => (below, above, [below, m]),
            _ => return Err(Misuse("not a fixed point")),
        };
        require(m.open(t)? == *image, "not a prefix or postfix point of the body")?;
        Self::infer(Rule::Induction, &[self], None, Term::apply(Op::Subset, sides)?)
    }
}

fn equation(s: &Term, t: &Term) -> Result<Term> {
    Term::apply(s.sort().equality(), [s, t])
}
