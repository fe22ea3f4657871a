//! Derived rules for the two orders: `⊆` on relations and `⇒` on formulas, written `≤` here.
//!
//! A *comparison* is a theorem `s ≤ t` or `s = t`. Every rule takes either, and gives an equation
//! when it was given only equations.

use super::basis::{Basis, Role};
use crate::kernel::{Binder, Head, Misuse, Name, Op, Polarity, Result, Side, Sort, Term, Theorem};
use crate::terms;

pub fn order(sort: Sort) -> Op {
    if sort == Sort::Relation { Op::Subset } else { Op::Implies }
}

pub fn is_equation(comparison: &Theorem) -> bool {
    matches!(comparison.conclusion().op(), Some(Op::Equal | Op::Iff))
}

/// The two sides of a formula that compares them.
pub fn compared(formula: &Term) -> Option<(&Term, &Term)> {
    formula.split(formula.op().filter(|op| matches!(op, Op::Subset | Op::Equal | Op::Implies | Op::Iff))?).ok()
}

pub fn ends(comparison: &Theorem) -> Result<(&Term, &Term)> {
    compared(comparison.conclusion()).ok_or(Misuse("not a comparison"))
}

fn is_trivial(comparison: &Theorem) -> bool {
    is_equation(comparison) && ends(comparison).is_ok_and(|(s, t)| s == t)
}

/// Whether `op` is a greatest lower bound, not a least upper one.
pub fn is_infimum(op: Op) -> bool {
    matches!(op, Op::Meet | Op::And)
}

/// From `false`, anything.
pub fn absurd(contradiction: &Theorem, goal: &Term) -> Result<Theorem> {
    contradiction.by_contradiction(goal)
}

/// From `p`, `true ≡ p`.
pub fn as_truth(theorem: &Theorem) -> Result<Theorem> {
    let truth = Theorem::truth()?;
    theorem.discharge(truth.conclusion())?.mutual_implication(&truth.discharge(theorem.conclusion())?)
}

/// From `p ≤ q` and `p`, `q`.
pub fn detach(comparison: &Theorem, premise: &Theorem) -> Result<Theorem> {
    if is_equation(comparison) { comparison.equanimity(premise) } else { comparison.modus_ponens(premise) }
}

/// `p ⇒ q`, by deriving `q` from the assumption `p`.
pub fn supposing(p: &Term, derive: impl FnOnce(Theorem) -> Result<Theorem>) -> Result<Theorem> {
    derive(Theorem::assume(p)?)?.discharge(p)
}

/// A variable that is free nowhere in `theorems` or `term`.
pub fn unused<'t>(term: &'t Term, theorems: impl Iterator<Item = &'t Theorem>) -> Name {
    let taken: Vec<_> = theorems.flat_map(|t| t.assumptions().iter().chain([t.conclusion()])).chain([term]).collect();
    terms::fresh("X#", taken)
}

impl Basis {
    /// `t ≤ t`.
    pub fn below_itself(&self, t: &Term) -> Result<Theorem> {
        if t.sort() == Sort::Relation { self.instance(Role::Reflexive, &[t]) } else { supposing(t, Ok) }
    }

    /// `s ≤ t`, even from `s = t`.
    pub fn weaken(&self, comparison: &Theorem) -> Result<Theorem> {
        if !is_equation(comparison) {
            return Ok(comparison.clone());
        }
        self.chain(&self.below_itself(ends(comparison)?.0)?, comparison)
    }

    /// From `s ≤ t` and `t ≤ u`, `s ≤ u`.
    pub fn chain(&self, first: &Theorem, second: &Theorem) -> Result<Theorem> {
        let ((s, t), (_, u)) = (ends(first)?, ends(second)?);
        let below = Head::Op(order(s.sort()));
        match (is_equation(first), is_equation(second)) {
            _ if is_trivial(first) => Ok(second.clone()),
            _ if is_trivial(second) => Ok(first.clone()),
            (true, true) => first.transitivity(second),
            (true, false) => {
                Theorem::congruence(&below, &[&first.symmetry()?, &Theorem::reflexivity(u)?])?.equanimity(second)
            }
            (false, true) => Theorem::congruence(&below, &[&Theorem::reflexivity(s)?, second])?.equanimity(first),
            _ if s.sort() == Sort::Formula => supposing(s, |s| second.modus_ponens(&first.modus_ponens(&s)?)),
            _ => self.instance(Role::Transitive, &[s, t, u])?.modus_ponens(&first.conjoin(second)?),
        }
    }

    /// From `s ≤ t` and `t ≤ s`, `s = t`.
    pub fn antisymmetry(&self, there: &Theorem, back: &Theorem) -> Result<Theorem> {
        let (s, t) = ends(there)?;
        match (is_equation(there), is_equation(back), s.sort()) {
            (true, ..) => Ok(there.clone()),
            (_, true, _) => back.symmetry(),
            (.., Sort::Formula) => there.mutual_implication(back),
            _ => self.instance(Role::Antisymmetry, &[s, t])?.symmetry()?.equanimity(&there.conjoin(back)?),
        }
    }

    /// `t ≤ ⊤` if `op` is an infimum, else `⊥ ≤ t`.
    pub(super) fn extreme(&self, op: Op, t: &Term) -> Result<Theorem> {
        match op {
            Op::Meet => self.instance(Role::Greatest, &[t]),
            Op::Join => self.instance(Role::Least, &[t]),
            Op::And => Theorem::truth()?.discharge(t),
            _ => supposing(&Term::apply(Op::False, [])?, |contradiction| absurd(&contradiction, t)),
        }
    }

    /// From `z ≤ x ∩ y`, `z ≤ x` and `z ≤ y`; dually for a supremum.
    pub(super) fn unpair(&self, op: Op, bound: &Theorem) -> Result<[Theorem; 2]> {
        let (below, above) = ends(bound)?;
        let (x, y) = if is_infimum(op) { above } else { below }.split(op)?;
        let both = match op {
            Op::Meet => self.instance(Role::Connection(op), &[below, x, y])?.equanimity(bound)?,
            Op::Join => self.instance(Role::Connection(op), &[x, y, above])?.equanimity(bound)?,
            Op::And => {
                let part = |side| supposing(below, |z| bound.modus_ponens(&z)?.conjunct(side));
                return Ok([part(Side::Left)?, part(Side::Right)?]);
            }
            _ => {
                let part = |p, side, q| supposing(p, |p| bound.modus_ponens(&p.disjoin(side, q)?));
                return Ok([part(x, Side::Left, y)?, part(y, Side::Right, x)?]);
            }
        };
        Ok([both.conjunct(Side::Left)?, both.conjunct(Side::Right)?])
    }

    /// From `z ≤ x` and `z ≤ y`, `z ≤ x ∩ y`; dually for a supremum.
    pub(super) fn pair(&self, op: Op, first: &Theorem, second: &Theorem) -> Result<Theorem> {
        let ((a, b), (c, d)) = (ends(first)?, ends(second)?);
        let connection = match op {
            Op::Meet => self.instance(Role::Connection(op), &[a, b, d])?,
            Op::Join => self.instance(Role::Connection(op), &[a, c, b])?,
            Op::And => return supposing(a, |z| first.modus_ponens(&z)?.conjoin(&second.modus_ponens(&z)?)),
            _ => return supposing(&Term::apply(op, [a, c])?, |either| either.cases(first, second)),
        };
        connection.symmetry()?.equanimity(&first.conjoin(second)?)
    }

    /// `f(s) ≤ f(t)` from a comparison for each operand: `tᵢ ≤ sᵢ` where `f` is antitonic in it,
    /// and an equation where it is neither that nor monotonic.
    pub(super) fn monotonic(&self, f: &Head, parts: &[&Theorem]) -> Result<Theorem> {
        let reversed = |k: usize| f.polarities()[k] == Polarity::Negative;
        if parts.iter().all(|part| is_equation(part)) {
            let forwards =
                (0..parts.len()).map(|k| if reversed(k) { parts[k].symmetry() } else { Ok(parts[k].clone()) });
            return Theorem::congruence(f, &forwards.collect::<Result<Vec<_>>>()?.iter().collect::<Vec<_>>());
        }
        let sides = (0..parts.len()).map(|k| ends(parts[k]).map(|(s, t)| if reversed(k) { (t, s) } else { (s, t) }));
        let (from, to): (Vec<Term>, Vec<Term>) =
            sides.map(|s| s.map(|(s, t)| (s.clone(), t.clone()))).collect::<Result<_>>()?;
        let (source, target) = (Term::new(f.clone(), &from)?, Term::new(f.clone(), &to)?);
        match *f {
            Head::Op(op @ (Op::Meet | Op::And | Op::Join | Op::Or)) => {
                let [x, y] = self.unpair(op, &self.below_itself(if is_infimum(op) { &source } else { &target })?)?;
                let through =
                    |bound, part| if is_infimum(op) { self.chain(bound, part) } else { self.chain(part, bound) };
                self.pair(op, &through(&x, parts[0])?, &through(&y, parts[1])?)
            }
            Head::Op(Op::Subset | Op::Implies) => {
                supposing(&source, |middle| self.chain(&self.chain(parts[0], &middle)?, parts[1]))
            }
            Head::Op(Op::Not) => supposing(&source, |denial| {
                denial.contradict(&parts[0].modus_ponens(&Theorem::assume(&to[0])?)?)?.refute(&to[0])
            }),
            Head::Op(op @ Op::Compose) => self
                .instance(Role::Monotonic(op, 0), &[&from[0], &to[0], &from[1], &to[1]])?
                .modus_ponens(&self.weaken(parts[0])?.conjoin(&self.weaken(parts[1])?)?),
            Head::Op(op) => (0..parts.len()).try_fold(Theorem::reflexivity(&source)?, |so_far, k| {
                if is_trivial(parts[k]) {
                    return Ok(so_far);
                }
                let (s, t) = ends(parts[k])?;
                let other = if k == 0 { from.get(1).unwrap_or(s) } else { &to[0] };
                let law = self.instance(Role::Monotonic(op, k), &[s, t, other])?;
                self.chain(&so_far, &detach(&law, &self.weaken(parts[k])?)?)
            }),
            Head::Call(ref definition) => {
                let forwards = |k: usize| match parts[k] {
                    part if is_equation(part) && reversed(k) => part.symmetry(),
                    part => Ok(part.clone()),
                };
                let changes = definition.parameters().iter().enumerate().map(|(k, p)| Ok((p.clone(), forwards(k)?)));
                let inside = self.lift(definition.body(), &changes.collect::<Result<Vec<_>>>()?, true)?;
                self.chain(&self.chain(&Theorem::unfold(&source)?, &inside)?, &Theorem::unfold(&target)?.symmetry()?)
            }
            _ => Err(Misuse("not an operator")),
        }
    }

    /// Compares `context` before and after its variables change, all at once. An inequality
    /// must point the way that its variable's polarity needs; an equation reads `before = after`.
    pub(super) fn lift(&self, context: &Term, changes: &[(Name, Theorem)], forwards: bool) -> Result<Theorem> {
        match context.head() {
            _ if !changes.iter().any(|(name, _)| context.mentions(name)) => Theorem::reflexivity(context),
            Head::Var(variable) => {
                let (_, change) = changes.iter().find(|(name, _)| name == variable).ok_or(Misuse("no change"))?;
                if is_equation(change) && !forwards { change.symmetry() } else { Ok(change.clone()) }
            }
            Head::Bind(binder, _) => {
                let x = unused(context, changes.iter().map(|(_, change)| change));
                self.under(*binder, &x, &self.lift(&context.open(&Term::var(x.clone()))?, changes, forwards)?)
            }
            f => {
                let places = context.operands().iter().zip(f.polarities());
                let parts =
                    places.map(|(t, &polarity)| self.lift(t, changes, forwards != (polarity == Polarity::Negative)));
                self.monotonic(f, &parts.collect::<Result<Vec<_>>>()?.iter().collect::<Vec<_>>())
            }
        }
    }

    /// From `f(x) ≤ g(x)`, `⟨Bx :: f(x)⟩ ≤ ⟨Bx :: g(x)⟩`.
    pub(super) fn under(&self, binder: Binder, x: &Name, body: &Theorem) -> Result<Theorem> {
        if is_equation(body) {
            return body.abstraction(binder, x);
        }
        let (f, g) = ends(body)?;
        let (source, target) = (Term::bind(binder, x, f)?, Term::bind(binder, x, g)?);
        let at = |value: &Term| body.instantiate(vec![(x.clone(), value.clone())]);
        let variable = Term::var(x.clone());
        match binder {
            Binder::Mu => self.chain(&at(&target)?, &Theorem::computation(&target)?)?.induction(&source),
            Binder::Nu => self.chain(&Theorem::computation(&source)?.symmetry()?, &at(&source)?)?.induction(&target),
            Binder::Forall => supposing(&source, |all| body.modus_ponens(&all.specialise(&variable)?)?.generalise(x)),
            Binder::Exists => {
                let each = supposing(f, |f| body.modus_ponens(&f)?.witness(&target, &variable))?;
                supposing(&source, |some| some.choose(x, &each))
            }
        }
    }
}

/// `term = term′`, where `term′` comes of applying `step` from the leaves up, and again to what
/// it gives; `None` if `step` applies nowhere.
pub fn convert(term: &Term, step: &impl Fn(&Term) -> Option<Theorem>) -> Result<Option<Theorem>> {
    let inside = if let Head::Bind(binder, _) = term.head() {
        // `step` brings in only the user's variables and ones that the tableau named.
        let x = terms::fresh("Y#", [term]);
        convert(&term.open(&Term::var(x.clone()))?, step)?.map(|body| body.abstraction(*binder, &x)).transpose()?
    } else {
        let parts = term.operands().iter().map(|operand| convert(operand, step)).collect::<Result<Vec<_>>>()?;
        if parts.iter().any(Option::is_some) {
            let parts = parts
                .into_iter()
                .zip(term.operands())
                .map(|(part, t)| part.map_or_else(|| Theorem::reflexivity(t), Ok));
            Some(Theorem::congruence(term.head(), &parts.collect::<Result<Vec<_>>>()?.iter().collect::<Vec<_>>())?)
        } else {
            None
        }
    };
    let Some(root) = step(inside.as_ref().map_or(Ok(term), |equation| equation.sides().map(|(_, t)| t))?) else {
        return Ok(inside);
    };
    let again = convert(root.sides()?.1, step)?;
    let mut equations = inside.into_iter().chain([root]).chain(again);
    equations.next().map(|first| equations.try_fold(first, |so_far, next| so_far.transitivity(&next))).transpose()
}

/// `theorem` with its conclusion [converted](convert).
pub fn converted(theorem: &Theorem, step: &impl Fn(&Term) -> Option<Theorem>) -> Result<Theorem> {
    convert(theorem.conclusion(), step)?.map_or_else(|| Ok(theorem.clone()), |equation| equation.equanimity(theorem))
}
