//! Goes straight to where two deep terms differ. The search would get there too, but would try
//! every rewrite at every level on its way down.

use super::arena::Symbol;
use super::direct::opposite_their_twins;
use super::plan::{Goal, Plan};
use super::prover::Prover;
use crate::kernel::{Op, Polarity};

/// A shared context with fewer levels is left to the search.
const DEEP: usize = 12;
/// So many levels stay around the difference, as a law may need them.
const MARGIN: usize = 3;

impl Prover<'_> {
    /// The one pair of operands that differ, as a goal, and a plan that leads from it to `goal`.
    fn step_inwards(&mut self, (a, b): Goal) -> Option<(Plan, Goal)> {
        let (symbol, left) = (self.arena[a].symbol, self.arena[a].operands.clone());
        let mut right = self.arena[b].operands.clone();
        if symbol != self.arena[b].symbol || left.len() != right.len() || matches!(symbol, Symbol::Bind(_)) {
            return None;
        }
        if matches!(symbol, Symbol::Op(Op::Meet | Op::Join)) {
            right = opposite_their_twins(&left, &right);
        }
        let [k] = (0..left.len()).filter(|&k| left[k] != right[k]).collect::<Vec<_>>()[..] else { return None };
        let inner = match self.arena.polarity(symbol, k) {
            Polarity::Positive => (left[k], right[k]),
            Polarity::Negative => (right[k], left[k]),
            _ => return None,
        };
        self.plausible(inner)
            .then(|| (self.plans.between(symbol, &left[..k], Plan::Later(inner), &left[k + 1..]), inner))
    }

    /// Solves the goal, if half the budget is enough for the part where its sides differ.
    pub fn solve_at_the_difference(&mut self, goal: Goal) {
        let (mut levels, mut inner) = (Vec::new(), goal);
        while let Some((plan, next)) = self.step_inwards(inner) {
            levels.push((inner, plan));
            inner = next;
        }
        if levels.len() < DEEP {
            return;
        }
        let (inner, _) = levels[levels.len() - MARGIN];
        levels.truncate(levels.len() - MARGIN);
        let deadline = self.deadline;
        self.deadline -= deadline.saturating_sub(self.arena.work) / 2;
        let solved = self.solve(inner).is_ok();
        self.deadline = deadline;
        for (goal, plan) in levels.into_iter().rev().filter(|_| solved) {
            self.plans.solved.entry(goal).or_insert(plan);
        }
    }
}
