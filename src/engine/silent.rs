//! Decides an inclusion by the silent laws: Whitman's rules for `∩` and `∪`, and monotonicity,
//! segment by segment for `∘`. Goals that are already solved count as given.

use super::arena::{Id, Symbol};
use super::matching::without;
use super::plan::{Goal, Move, Parts, Plan};
use super::prover::Prover;
use super::rules::Goals;
use crate::kernel::{Op, Polarity};

impl Prover<'_> {
    pub fn silent(&mut self, (a, b): Goal) -> Option<Plan> {
        if a == b {
            return Some(Plan::Same(a));
        }
        self.arena.work += 1;
        let known = self.silently.get(&(a, b)).copied();
        let plan = known.unwrap_or_else(|| {
            let plan = if self.spent() || !self.plausible((a, b)) { None } else { self.by_structure(a, b) };
            if !self.spent() {
                self.silently.insert((a, b), plan);
            }
            plan
        });
        plan.or_else(|| self.plans.solved.get(&(a, b)).copied())
    }

    fn by_structure(&mut self, a: Id, b: Id) -> Option<Plan> {
        if self.arena.is(a, Op::Bottom) {
            return Some(self.plans.add(Move::Extreme(Op::Join, b)));
        }
        if self.arena.is(b, Op::Top) {
            return Some(self.plans.add(Move::Extreme(Op::Meet, a)));
        }
        if let Some((op, goals)) = self.invert((a, b)) {
            let parts = goals.iter().map(|&goal| self.silent(goal)).collect::<Option<_>>()?;
            return Some(self.plans.add(Move::Inside(Symbol::Op(op), parts)));
        }
        for (op, side) in [(Op::Meet, a), (Op::Join, b)] {
            let options = if self.arena.is(side, op) { self.arena[side].operands.clone() } else { continue };
            for (k, &option) in options.iter().enumerate() {
                if let Some(plan) = self.silent(if op == Op::Meet { (option, b) } else { (a, option) }) {
                    let dropped = self.arena.apply(op, &without(&options, k));
                    return Some(self.plans.dropping(op, plan, dropped));
                }
            }
        }
        if self.arena.is(a, Op::Compose) || self.arena.is(b, Op::Compose) {
            return self.by_segments(a, b);
        }
        let (plan, goals) = self.by_operands((a, b))?;
        goals.iter().all(|&goal| self.settle_silently(goal)).then_some(plan)
    }

    /// Records the goal as solved, if it is silent.
    pub fn settle_silently(&mut self, goal: Goal) -> bool {
        let Some(plan) = self.silent(goal) else { return false };
        self.plans.solved.entry(goal).or_insert(plan);
        true
    }

    /// The goals that together are equivalent to one with `∪` below or `∩` above.
    pub fn invert(&self, (a, b): Goal) -> Option<(Op, Goals)> {
        if self.arena.is(a, Op::Join) {
            Some((Op::Join, self.arena[a].operands.iter().map(|&part| (part, b)).collect()))
        } else if self.arena.is(b, Op::Meet) {
            Some((Op::Meet, self.arena[b].operands.iter().map(|&part| (a, part)).collect()))
        } else {
            None
        }
    }

    /// Monotonicity of a root that both sides share and that is not associative.
    pub fn by_operands(&mut self, (a, b): Goal) -> Option<(Plan, Goals)> {
        let symbol = self.arena[a].symbol;
        if symbol != self.arena[b].symbol || symbol.associative().is_some() {
            return None;
        }
        if let Symbol::Bind(_) = symbol {
            let variable = self.arena.opener(a, b);
            let body = (self.arena.open(a, variable), self.arena.open(b, variable));
            return Some((
                self.plans.add(Move::Under(symbol, variable, Plan::Later(body))),
                Goals::from_slice(&[body]),
            ));
        }
        let (mut parts, mut goals) = (Parts::new(), Goals::new());
        for k in 0..self.arena[a].operands.len() {
            let (s, t) = (self.arena[a].operands[k], self.arena[b].operands[k]);
            let (plan, needs) = match self.arena.polarity(symbol, k) {
                _ if s == t => (Plan::Same(s), &[][..]),
                Polarity::Positive => (Plan::Later((s, t)), &[(s, t)][..]),
                Polarity::Negative => (Plan::Later((t, s)), &[(t, s)][..]),
                _ => (self.plans.add(Move::Both(Plan::Later((s, t)), Plan::Later((t, s)))), &[(s, t), (t, s)][..]),
            };
            parts.push(plan);
            goals.extend_from_slice(needs);
        }
        Some((self.plans.add(Move::Inside(symbol, parts)), goals))
    }

    /// Pairs off the first factor of one side with a prefix of the other, and the rest with the rest.
    fn by_segments(&mut self, a: Id, b: Id) -> Option<Plan> {
        if self.arena.polarity(Symbol::Op(Op::Compose), 0) != Polarity::Positive {
            return None;
        }
        let (left, right) = (self.arena.parts(Op::Compose, a), self.arena.parts(Op::Compose, b));
        // Only these can lie below or above anything but one factor, unless a solved goal says so.
        let elastic =
            |factors: &[Id], ops: [Op; 3]| factors.first().is_some_and(|&f| ops.iter().any(|&op| self.arena.is(f, op)));
        let stretch_left = if elastic(&left, [Op::Meet, Op::Join, Op::Bottom]) { right.len() } else { 1 };
        let stretch_right = if elastic(&right, [Op::Meet, Op::Join, Op::Top]) { left.len() } else { 1 };
        let cuts = [(1, 1), (0, 1), (1, 0)].into_iter().chain((2..=stretch_left).map(|j| (1, j)));
        for (i, j) in cuts.chain((2..=stretch_right).map(|i| (i, 1))) {
            if i > left.len() || j > right.len() || (i, j) == (left.len(), right.len()) {
                continue;
            }
            let head = (self.arena.apply(Op::Compose, &left[..i]), self.arena.apply(Op::Compose, &right[..j]));
            let Some(first) = self.silent(head) else { continue };
            let tail = (self.arena.apply(Op::Compose, &left[i..]), self.arena.apply(Op::Compose, &right[j..]));
            if let Some(rest) = self.silent(tail) {
                return Some(self.plans.add(Move::Inside(Symbol::Op(Op::Compose), Parts::from_slice(&[first, rest]))));
            }
        }
        None
    }
}
