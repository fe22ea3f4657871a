//! Takes a theorem of any propositional shape apart into Horn clauses, and the rules of logic
//! that this and the tableau share.

use super::basis::Basis;
use super::order::{absurd, supposing};
use super::plan::Clause;
use crate::kernel::{Binder, Head, Name, Op, Result, Side, Term, Theorem};

/// The most clauses made of one theorem; nested `≡` would give exponentially many.
const MOST: usize = 64;

pub fn negation(p: &Term) -> Result<Term> {
    Term::apply(Op::Not, [p])
}

pub fn negated(formula: &Term) -> Option<&Term> {
    formula.operands().first().filter(|_| formula.op() == Some(Op::Not))
}

/// From `p ≡ q`, `p ⇒ q` and `q ⇒ p`.
pub fn both_ways(equivalence: &Theorem) -> Result<[Theorem; 2]> {
    let (p, q) = equivalence.sides()?;
    Ok([supposing(p, |p| equivalence.equanimity(&p))?, supposing(q, |q| equivalence.symmetry()?.equanimity(&q))?])
}

/// From `p ∨ q`, `¬p ⇒ q` (if `denied` is left) or `¬q ⇒ p`.
pub fn otherwise(disjunction: &Theorem, denied: Side) -> Result<Theorem> {
    let (p, q) = disjunction.conclusion().split(Op::Or)?;
    let (gone, left) = if denied == Side::Left { (p, q) } else { (q, p) };
    supposing(&negation(gone)?, |denial| {
        let (impossible, plain) =
            (supposing(gone, |gone| absurd(&denial.contradict(&gone)?, left))?, supposing(left, Ok)?);
        if denied == Side::Left {
            disjunction.cases(&impossible, &plain)
        } else {
            disjunction.cases(&plain, &impossible)
        }
    })
}

/// What `¬p` says about the parts of `p`; `None` if `p` is no propositional compound.
pub fn push_negation(denial: &Theorem, p: &Term) -> Result<Option<Vec<Theorem>>> {
    let assume = Theorem::assume;
    let against = |whole: Theorem| denial.contradict(&whole);
    Ok(Some(match (p.op(), p.operands()) {
        (Some(Op::True), _) => vec![against(Theorem::truth()?)?],
        (Some(Op::False), _) => vec![],
        (Some(Op::Not), [q]) => vec![against(assume(p)?)?.by_contradiction(q)?],
        (Some(Op::And), [q, r]) => vec![against(assume(q)?.conjoin(&assume(r)?)?)?.refute(r)?.discharge(q)?],
        (Some(Op::Or), [q, r]) => vec![
            against(assume(q)?.disjoin(Side::Left, r)?)?.refute(q)?,
            against(assume(r)?.disjoin(Side::Right, q)?)?.refute(r)?,
        ],
        (Some(Op::Implies), [q, r]) => {
            vec![against(vacuously(q, r)?)?.by_contradiction(q)?, against(anyway(q, r)?)?.refute(r)?]
        }
        (Some(Op::Iff), [q, r]) => vec![
            against(anyway(q, r)?.mutual_implication(&anyway(r, q)?)?)?.refute(r)?.discharge(q)?,
            against(vacuously(q, r)?.mutual_implication(&vacuously(r, q)?)?)?
                .by_contradiction(r)?
                .discharge(&negation(q)?)?,
        ],
        _ => return Ok(None),
    }))
}

/// `¬p ⊢ p ⇒ q`.
fn vacuously(p: &Term, q: &Term) -> Result<Theorem> {
    supposing(p, |holds| absurd(&Theorem::assume(&negation(p)?)?.contradict(&holds)?, q))
}

/// `q ⊢ p ⇒ q`.
fn anyway(p: &Term, q: &Term) -> Result<Theorem> {
    Theorem::assume(q)?.discharge(p)
}

/// The clauses of `theorem`. Their variables get names that no term of a user has.
pub fn clauses(basis: &Basis, theorem: &Theorem, variables: &[Name], premise: Option<usize>) -> Result<Vec<Clause>> {
    let renamed: Vec<Name> = variables.iter().map(|v| format!("?{}", v.trim_start_matches('?')).into()).collect();
    let renaming: Vec<_> = variables.iter().cloned().zip(renamed.iter().cloned().map(Term::var)).collect();
    let theorem = if renaming.is_empty() { theorem.clone() } else { theorem.instantiate(renaming)? };
    let mut splitter = Splitter { basis, variables: renamed, conditions: Vec::new(), premise, found: Vec::new() };
    splitter.conclude(&theorem)?;
    Ok(splitter.found)
}

struct Splitter<'b> {
    basis: &'b Basis,
    variables: Vec<Name>,
    /// Assumed on the way down to a head, and discharged there.
    conditions: Vec<Term>,
    premise: Option<usize>,
    found: Vec<Clause>,
}

impl Splitter<'_> {
    fn conclude(&mut self, theorem: &Theorem) -> Result<()> {
        let formula = theorem.conclusion();
        match (formula.head(), formula.operands()) {
            _ if self.found.len() >= MOST => Ok(()),
            (Head::Op(Op::True), _) => Ok(()),
            (Head::Op(Op::And), _) => {
                [Side::Left, Side::Right].into_iter().try_for_each(|side| self.conclude(&theorem.conjunct(side)?))
            }
            (Head::Op(Op::Or), _) => {
                [Side::Left, Side::Right].into_iter().try_for_each(|side| self.conclude(&otherwise(theorem, side)?))
            }
            (Head::Op(Op::Iff), _) => both_ways(theorem)?.iter().try_for_each(|way| self.conclude(way)),
            (Head::Op(Op::Implies), [antecedent, _]) => self
                .ways(antecedent)?
                .into_iter()
                .try_for_each(|(conditions, way)| self.given(conditions, &theorem.modus_ponens(&way)?)),
            (Head::Op(Op::Not), [p]) => {
                if let Some(parts) = push_negation(theorem, p)? {
                    return parts.iter().try_for_each(|part| self.conclude(part));
                }
                self.emit(theorem)?;
                // A denied fact is a target of the tableau already.
                if self.premise.is_none() && self.variables.is_empty() && self.conditions.is_empty() {
                    return Ok(());
                }
                self.ways(p)?
                    .into_iter()
                    .try_for_each(|(conditions, way)| self.given(conditions, &theorem.contradict(&way)?))
            }
            (Head::Bind(Binder::Forall, _), _) => {
                self.emit(theorem)?;
                let name: Name = format!("?{}", self.variables.len()).into();
                self.variables.push(name.clone());
                self.conclude(&theorem.specialise(&Term::var(name))?)?;
                self.variables.pop();
                Ok(())
            }
            _ => self.emit(theorem),
        }
    }

    fn given(&mut self, conditions: Vec<Term>, theorem: &Theorem) -> Result<()> {
        let before = self.conditions.len();
        self.conditions.extend(conditions);
        self.conclude(theorem)?;
        self.conditions.truncate(before);
        Ok(())
    }

    /// The ways to meet `formula`: atoms to assume, and the formula derived from them.
    fn ways(&self, formula: &Term) -> Result<Vec<(Vec<Term>, Theorem)>> {
        let mut ways = Vec::new();
        match (formula.op(), formula.operands()) {
            (Some(Op::True), _) => ways.push((Vec::new(), Theorem::truth()?)),
            (Some(Op::And), [p, q]) => {
                let (firsts, seconds) = (self.ways(p)?, self.ways(q)?);
                for (first, second) in firsts.iter().flat_map(|a| seconds.iter().map(move |b| (a, b))).take(MOST) {
                    ways.push(([&first.0[..], &second.0[..]].concat(), first.1.conjoin(&second.1)?));
                }
            }
            (Some(Op::Or), [p, q]) => {
                for (side, part, other) in [(Side::Left, p, q), (Side::Right, q, p)] {
                    for (conditions, way) in self.ways(part)? {
                        ways.push((conditions, way.disjoin(side, other)?));
                    }
                }
            }
            (Some(Op::Equal), [s, t]) => {
                let (there, back) = (Term::apply(Op::Subset, [s, t])?, Term::apply(Op::Subset, [t, s])?);
                let equation = self.basis.antisymmetry(&Theorem::assume(&there)?, &Theorem::assume(&back)?)?;
                ways.push((vec![there, back], equation));
            }
            _ => ways.push((vec![formula.clone()], Theorem::assume(formula)?)),
        }
        Ok(ways)
    }

    fn emit(&mut self, head: &Theorem) -> Result<()> {
        let theorem =
            self.conditions.iter().rev().try_fold(head.clone(), |rest, condition| rest.discharge(condition))?;
        let (conditions, variables) = (self.conditions.len(), self.variables.clone());
        self.found.push(Clause { theorem, conditions, variables, premise: self.premise });
        Ok(())
    }
}
