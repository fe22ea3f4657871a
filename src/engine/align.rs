//! Proves, in the kernel, that two terms with the same normal form are equal.

use super::arena::{Arena, Id};
use super::basis::Role;
use super::order::{ends, is_infimum, supposing};
use crate::kernel::{Head, Misuse, Op, Result, Term, Theorem};
use crate::terms;

const DIFFERENT: Misuse = Misuse("the terms have different normal forms");

impl Arena<'_> {
    /// `a = b`.
    pub fn align(&mut self, a: &Term, b: &Term) -> Result<Theorem> {
        if a == b {
            return Theorem::reflexivity(a);
        }
        if let Some(shorter) = self.shorten(a)? {
            return self.align_after(&shorter, b);
        }
        if let Some(shorter) = self.shorten(b)? {
            return self.align_after(&shorter, a)?.symmetry();
        }
        if a.head() != b.head() {
            return Err(DIFFERENT);
        }
        match (a.head(), a.operands(), b.operands()) {
            (Head::Bind(binder, _), ..) => {
                let x = self.fresh_name();
                let variable = Term::var(x.clone());
                self.align(&a.open(&variable)?, &b.open(&variable)?)?.abstraction(*binder, &x)
            }
            (&Head::Op(op), [x, y], [u, v]) if !(self.same(x, u) && self.same(y, v)) => self.rearrange(op, a, b),
            (head, left, right) => {
                let parts = left.iter().zip(right).map(|(s, t)| self.align(s, t)).collect::<Result<Vec<_>>>()?;
                Theorem::congruence(head, &parts.iter().collect::<Vec<_>>())
            }
        }
    }

    pub fn same(&mut self, a: &Term, b: &Term) -> bool {
        self.intern(a) == self.intern(b)
    }

    /// From `a ≤ t`, `a ≤ b`.
    pub fn align_after(&mut self, comparison: &Theorem, b: &Term) -> Result<Theorem> {
        let t = ends(comparison)?.1;
        if t == b { Ok(comparison.clone()) } else { self.basis.chain(comparison, &self.align(t, b)?) }
    }

    /// From `s ≤ t`, `a ≤ b`.
    pub fn align_ends(&mut self, a: &Term, comparison: &Theorem, b: &Term) -> Result<Theorem> {
        let (s, result) = (ends(comparison)?.0, self.align_after(comparison, b)?);
        if a == s { Ok(result) } else { self.basis.chain(&self.align(a, s)?, &result) }
    }

    /// `a = b`, where the operator at both roots has its operands grouped or ordered differently.
    fn rearrange(&mut self, op: Op, a: &Term, b: &Term) -> Result<Theorem> {
        let ((x, y), (u, v)) = (a.split(op)?, b.split(op)?);
        let crossed = self.same(x, v) && self.same(y, u);
        match op {
            Op::Compose => match self.length(x).cmp(&self.length(u)) {
                std::cmp::Ordering::Greater => self.rotate(x, y, b),
                std::cmp::Ordering::Less => self.rotate(u, v, a)?.symmetry(),
                std::cmp::Ordering::Equal => Err(DIFFERENT),
            },
            Op::Equal | Op::Iff if crossed => {
                let turned = Term::apply(op, [y, x])?;
                let there = supposing(a, |equation| equation.symmetry())?;
                self.align_after(&there.mutual_implication(&supposing(&turned, |equation| equation.symmetry())?)?, b)
            }
            _ if crossed && self.basis.has(Role::Symmetric(op)) => {
                self.align_after(&self.basis.instance(Role::Symmetric(op), &[x, y])?, b)
            }
            Op::Meet | Op::Join | Op::And | Op::Or => self.align_bags(op, a, b),
            _ => Err(DIFFERENT),
        }
    }

    fn length(&mut self, term: &Term) -> usize {
        let id = self.intern(term);
        self.parts(Op::Compose, id).len()
    }

    /// `x∘y = b`, by first moving the last factors of `x` over to `y`.
    fn rotate(&mut self, x: &Term, y: &Term, b: &Term) -> Result<Theorem> {
        let exposed = self.expose(x)?;
        let (first, second) = exposed.sides()?.1.split(Op::Compose)?;
        let mut moved = self.basis.instance(Role::Associative, &[first, second, y])?;
        if exposed.sides()?.1 != x {
            moved = Theorem::congruence(&Head::Op(Op::Compose), &[&exposed, &Theorem::reflexivity(y)?])?
                .transitivity(&moved)?;
        }
        self.align_after(&moved, b)
    }

    /// `a = a′`, where `a′` has the root of its normal form.
    fn expose(&mut self, a: &Term) -> Result<Theorem> {
        let mut equation = Theorem::reflexivity(a)?;
        while let Some(shorter) = self.shorten(equation.sides()?.1)? {
            equation = self.basis.chain(&equation, &shorter)?;
        }
        Ok(equation)
    }

    /// Removes the root of `a`, if the normal form does: a unit, a repetition or `˘˘`.
    fn shorten(&mut self, a: &Term) -> Result<Option<Theorem>> {
        let Some(op) = a.op().filter(|_| self.simplifies()) else { return Ok(None) };
        match (a.operands(), terms::unit(op)) {
            ([x], _) if op == Op::Converse => {
                let inner = self.intern(x);
                if !self.cancels_converse(inner) {
                    return Ok(None);
                }
                let exposed = self.expose(x)?;
                let core = exposed.sides()?.1.operands().first().ok_or(DIFFERENT)?;
                let cancelled = self.basis.instance(Role::Involution, &[core])?;
                self.basis.chain(&Theorem::congruence(a.head(), &[&exposed])?, &cancelled).map(Some)
            }
            ([x, y], Some(unit)) => {
                let unit = Term::apply(unit, [])?;
                let core;
                let (kept, tidy, role) = if self.same(x, &unit) {
                    (y, [&unit, y], Role::LeftUnit)
                } else if self.same(y, &unit) {
                    (x, [x, &unit], Role::RightUnit)
                } else if op != Op::Compose && self.same(x, y) {
                    // Aligning with `x` itself would shorten it twice, at every level.
                    core = self.expose(x)?.sides()?.1.clone();
                    (&core, [&core, &core], Role::RightUnit)
                } else {
                    return Ok(None);
                };
                let tidied = Theorem::congruence(a.head(), &[&self.align(x, tidy[0])?, &self.align(y, tidy[1])?])?;
                let dropped = match op {
                    Op::Compose => self.basis.instance(role, &[kept])?,
                    _ => self.same_leaves(op, tidied.sides()?.1, kept)?,
                };
                self.basis.chain(&tidied, &dropped).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn align_bags(&mut self, op: Op, a: &Term, b: &Term) -> Result<Theorem> {
        let mut spellings = Vec::new();
        let right = self.respell(op, b, &mut spellings)?;
        let left = self.respell(op, a, &mut spellings)?;
        let middle = self.same_leaves(op, left.sides()?.1, right.sides()?.1)?;
        self.basis.chain(&self.basis.chain(&left, &middle)?, &right.symmetry()?)
    }

    /// Rewrites a nest of `op` so that leaves with one normal form are spelt alike.
    fn respell(&mut self, op: Op, nest: &Term, spellings: &mut Vec<(Id, Term)>) -> Result<Theorem> {
        let exposed = self.expose(nest)?;
        let term = exposed.sides()?.1;
        let respelt = if let Ok((x, y)) = term.split(op) {
            Theorem::congruence(term.head(), &[&self.respell(op, x, spellings)?, &self.respell(op, y, spellings)?])?
        } else {
            let id = self.intern(term);
            let Some((_, spelling)) = spellings.iter().find(|(known, _)| *known == id) else {
                spellings.push((id, term.clone()));
                return Ok(exposed);
            };
            self.align(term, spelling)?
        };
        self.basis.chain(&exposed, &respelt)
    }

    /// `a = b`, for two nests of a lattice operator with the same leaves besides its unit.
    fn same_leaves(&self, op: Op, a: &Term, b: &Term) -> Result<Theorem> {
        let (from_a, from_b) = (self.bounded_by(op, a, b)?, self.bounded_by(op, b, a)?);
        if is_infimum(op) {
            self.basis.antisymmetry(&from_a, &from_b)
        } else {
            self.basis.antisymmetry(&from_b, &from_a)
        }
    }

    /// `whole ≤ wanted` for an infimum, and the reverse for a supremum.
    fn bounded_by(&self, op: Op, whole: &Term, wanted: &Term) -> Result<Theorem> {
        let (mut bounds, mut next) = (vec![(whole.clone(), self.basis.below_itself(whole)?)], 0);
        while let Some((part, bound)) = bounds.get(next).cloned() {
            if part.op() == Some(op) {
                bounds.extend(part.operands().iter().cloned().zip(self.basis.unpair(op, &bound)?));
            }
            next += 1;
        }
        self.assemble(op, &bounds, wanted)
    }

    fn assemble(&self, op: Op, bounds: &[(Term, Theorem)], wanted: &Term) -> Result<Theorem> {
        match (bounds.iter().find(|(part, _)| part == wanted), wanted.split(op)) {
            (Some((_, bound)), _) => Ok(bound.clone()),
            (_, Ok((x, y))) => self.basis.pair(op, &self.assemble(op, bounds, x)?, &self.assemble(op, bounds, y)?),
            _ if wanted.op() == terms::unit(op) => self.basis.extreme(op, &bounds[0].0),
            _ => Err(DIFFERENT),
        }
    }
}
