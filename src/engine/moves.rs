//! The attempts that the search makes on a goal.

use std::cmp::Reverse;
use std::rc::Rc;

use super::arena::{Ids, Symbol};
use super::matching::Wanted;
use super::normalise::Reach;
use super::plan::{Goal, Move, Plan};
use super::rewrite::{Direction, Place, Rewrite, STRETCH, Shot, USE};
use super::rules::{Goals, Rule};
use super::search::{ROOT, Search};
use crate::kernel::{Op, Polarity};

impl Search<'_, '_> {
    pub fn expand(&mut self, node: usize, shot: Shot) {
        let goal = self.goal(node);
        self.prover.arena.work += 8;
        if let Some(plan) = self.prover.silent(goal) {
            return self.offer(node, plan, &[], 0);
        }
        let splits = self.prover.invert(goal).is_some();
        if shot == Shot::Short {
            self.offer_normal_forms(node);
            if splits {
                let (plan, pieces) = self.in_pieces(goal);
                self.offer(node, plan, &pieces, 0);
            } else {
                self.offer_monotonicity(node);
                self.offer_slimming(node, Direction::Up);
                self.offer_slimming(node, Direction::Down);
            }
        }
        for k in 0..self.prover.rules.len() {
            let rule = self.prover.rules[k].clone();
            if !rule.is_fact() {
                self.offer_bridges(node, &rule, shot);
            } else if shot == Shot::Short && !rule.valid && !splits {
                self.offer_cut(node, &rule);
            }
        }
        if !splits {
            self.offer_transpose(node, shot);
            self.offer_rewrites(node, Direction::Up, shot);
            self.offer_rewrites(node, Direction::Down, shot);
        }
    }

    fn offer_rewrites(&mut self, node: usize, direction: Direction, shot: Shot) {
        let goal = self.goal(node);
        let (term, other) = direction.order(goal.0, goal.1);
        let rewrites = self.prover.rewrites_at(Place { term, direction, shot, deep: true });
        // One rewrite among many is less likely to be the right one than one among few.
        let crowding = (rewrites.len() / 4 + 1).ilog2();
        for rewrite in rewrites.iter() {
            let rest = direction.order(rewrite.to, other);
            if self.prover.spent() || self.is_solved(goal) {
                return;
            }
            self.prover.arena.work += 1;
            if self.prover.plausible(rest) {
                let (first, second) = direction.order(rewrite.plan, Plan::Later(rest));
                let plan = self.prover.plans.chain(first, second);
                let needs: Goals = rewrite.needs.iter().copied().chain([rest]).collect();
                self.offer(node, plan, &needs, rewrite.cost + crowding);
                if direction == Direction::Up {
                    self.offer_multiplied_out(node, rewrite);
                }
            }
        }
    }

    /// Unfolding is nearly always done for the sake of multiplying out, so the two are one move.
    fn offer_multiplied_out(&mut self, node: usize, rewrite: &Rewrite) {
        let (a, b) = self.goal(node);
        let (before, after) = (&self.prover.arena[a], &self.prover.arena[rewrite.to]);
        if after.size <= before.size || after.operators & Symbol::Op(Op::Join).bit() == 0 {
            return;
        }
        let (form, equation) = self.prover.normalise(rewrite.to, Reach::Expand);
        if form != rewrite.to {
            let (rest, pieces) = self.in_pieces((form, b));
            let plan = self.prover.plans.chain(rewrite.plan, equation);
            let plan = self.prover.plans.chain(plan, rest);
            let needs: Goals = rewrite.needs.iter().copied().chain(pieces).collect();
            self.offer(node, plan, &needs, rewrite.cost);
        }
    }

    /// Splits `∪` below or `∩` above, if the goal has either.
    fn in_pieces(&mut self, goal: Goal) -> (Plan, Goals) {
        let Some((op, pieces)) = self.prover.invert(goal) else {
            return (Plan::Later(goal), Goals::from_slice(&[goal]));
        };
        (self.prover.plans.add(Move::Inside(Symbol::Op(op), pieces.iter().copied().map(Plan::Later).collect())), pieces)
    }

    /// Drops at once every operand of `∩` below, or of `∪` above, that the samples can do without.
    fn offer_slimming(&mut self, node: usize, direction: Direction) {
        let (goal, op) = (self.goal(node), direction.lattice());
        let (term, other) = direction.order(goal.0, goal.1);
        let (mut kept, mut dropped) = (self.prover.arena.parts(op, term), Vec::new());
        if kept.len() < 3 {
            return;
        }
        let wanted = self.features(other);
        let mut strangest_first: Vec<_> =
            kept.iter().map(|&part| (Reverse((self.features(part) & !wanted).count_ones()), part)).collect();
        strangest_first.sort_unstable();
        for (_, part) in strangest_first {
            let rest: Ids = kept.iter().copied().filter(|&k| k != part).collect();
            let slimmer = self.prover.arena.apply(op, &rest);
            if !rest.is_empty() && self.prover.plausible(direction.order(slimmer, other)) {
                kept = rest;
                dropped.push(part);
            }
        }
        let (kept, dropped) = (self.prover.arena.apply(op, &kept), self.prover.arena.apply(op, &dropped));
        let rest = direction.order(kept, other);
        let plan = self.prover.plans.dropping(op, Plan::Later(rest), dropped);
        self.offer(node, plan, &[rest], 1);
    }

    fn offer_normal_forms(&mut self, node: usize) {
        let (a, b) = self.goal(node);
        for reach in [Reach::Tidy, Reach::Expand, Reach::Facts] {
            let ((s, from_a), (t, from_b)) = (self.prover.normalise(a, reach), self.prover.normalise(b, reach));
            if (s, t) != (a, b) {
                if node == ROOT {
                    self.allow_size_of((s, t));
                }
                let to_b = self.prover.reverse(from_b);
                let plan = self.prover.plans.chain(from_a, Plan::Later((s, t)));
                let plan = self.prover.plans.chain(plan, to_b);
                self.offer(node, plan, &[(s, t)], 0);
            }
        }
    }

    fn offer_monotonicity(&mut self, node: usize) {
        let (a, b) = self.goal(node);
        if let Some((plan, needs)) = self.prover.by_operands((a, b)) {
            self.offer(node, plan, &needs, 1);
        }
        let arena = &self.prover.arena;
        let (left, right) = (arena.parts(Op::Compose, a), arena.parts(Op::Compose, b));
        if left.len().max(right.len()) < 2 || arena.polarity(Symbol::Op(Op::Compose), 0) != Polarity::Positive {
            return;
        }
        for cut in (0..=left.len()).flat_map(|i| (0..=right.len()).map(move |j| (i, j))) {
            if !self.prover.spent()
                && let Some((plan, needs)) = self.prover.split_at((&left, &right), cut)
            {
                self.offer(node, plan, &needs, 1);
            }
        }
    }

    /// `a ⊆ b` from `a˘ ⊆ b˘`.
    fn offer_transpose(&mut self, node: usize, shot: Shot) {
        let (a, b) = self.goal(node);
        let arena = &self.prover.arena;
        let cancels = arena.cancels_converse(a) || arena.cancels_converse(b);
        let mentioned = |rule: &Rc<Rule>| {
            (arena[rule.left].operators | arena[rule.right].operators) & Symbol::Op(Op::Converse).bit() != 0
        };
        let worthwhile =
            if shot == Shot::Short { cancels } else { !cancels && self.prover.rules.iter().any(mentioned) };
        if worthwhile
            && !arena.is_formula(a)
            && arena.polarity(Symbol::Op(Op::Converse), 0) == Polarity::Positive
            && arena.basis.has_involution()
        {
            let (transposed, _) = self.prover.transpose((a, b), Plan::Same(a));
            let (_, plan) = self.prover.transpose(transposed, Plan::Later(transposed));
            self.offer(node, plan, &[transposed], STRETCH);
        }
    }

    /// `a ≤ b` from `a ≤ l` and `r ≤ b`, for a fact `l ≤ r`.
    fn offer_cut(&mut self, node: usize, fact: &Rule) {
        let (a, b) = self.goal(node);
        let needs = [(a, fact.left), (fact.right, b)];
        if self.prover.arena.is_formula(a) == self.prover.arena.is_formula(fact.left)
            && needs.iter().all(|&need| self.prover.plausible(need))
        {
            let plan = self.prover.plans.chain(Plan::Later(needs[0]), Plan::Later((fact.left, fact.right)));
            let plan = self.prover.plans.chain(plan, Plan::Later(needs[1]));
            self.offer(node, plan, &needs, USE + fact.penalty);
        }
    }

    /// Matches both sides of a rule at once, which is how induction and Galois connections apply.
    fn offer_bridges(&mut self, node: usize, rule: &Rule, shot: Shot) {
        let (a, b) = self.goal(node);
        let arena = &mut self.prover.arena;
        if rule.conditions.is_empty() && arena[rule.left].metas == arena[rule.right].metas {
            return;
        }
        let wanted = Wanted::with_slack(u8::from(shot == Shot::Long));
        for found in arena.matches(&[(rule.left, a), (rule.right, b)], &rule.unknowns(), wanted) {
            if (shot == Shot::Long) != (found.slack > 0) {
                continue;
            }
            let mut ways = Vec::new();
            self.prover.meet_conditions(rule, found.values, true, &mut ways);
            for values in ways {
                if let Some((plan, needs)) = self.prover.instance(rule, &values) {
                    self.offer(node, plan, &needs, USE / 2 + rule.penalty + STRETCH * u32::from(found.slack));
                }
            }
        }
    }
}
