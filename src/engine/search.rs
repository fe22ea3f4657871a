//! Best-first search for a plan, backwards from the goal.
//!
//! Goals form an and-or graph. Expanding a goal offers *attempts*, each a plan and the goals that
//! it needs; an attempt dies at once if the samples refute one of them, and otherwise works on
//! them in turn. The next goal to expand is the one that is cheapest to reach and whose two sides
//! differ least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Failure;
use super::arena::Id;
use super::plan::{Goal, Plan};
use super::prover::Prover;
use super::rewrite::Shot;
use super::rules::Goals;
use crate::kernel::Op;

// The weights were chosen on `tests/corpus`, with its steps also merged in twos and threes.
/// Priority for each unit of cost, in the queue by promise and in the fair one.
const PER_COST: [u32; 2] = [4, 36];
/// Priority for each feature that only one side has, and for each symbol.
const PER_DIFFERENCE: u32 = 8;
const PER_SYMBOL: u32 = 3;
/// One turn in so many goes to the fair queue.
const FAIRNESS: u32 = 6;
/// The cost of turning to a goal's long shots, and the most for the other goals of its attempt.
const PATIENCE: u32 = 8;

pub const ROOT: usize = 0;

struct Node {
    goal: Goal,
    /// The cost of the moves that lead here from the root.
    cost: u32,
    /// What has yet to be tried; `None` once everything has.
    next: Option<Shot>,
    /// Nothing needs this goal any more.
    abandoned: bool,
    waiting: SmallVec<[usize; 2]>,
}

struct Attempt {
    parent: usize,
    plan: Plan,
    /// The last is worked on first.
    needs: Goals,
    cost: u32,
}

type Queue = BinaryHeap<Reverse<(u32, usize, bool)>>;

pub struct Search<'p, 'b> {
    pub prover: &'p mut Prover<'b>,
    nodes: Vec<Node>,
    index: FxHashMap<Goal, usize>,
    attempts: Vec<Attempt>,
    /// By promise, and by cost alone, which keeps the search fair.
    queues: [Queue; 2],
    /// For each term, a bit for each of its subterms and adjacent factors.
    features: Vec<u128>,
    largest: u32,
}

impl Prover<'_> {
    pub fn solve(&mut self, goal: Goal) -> Result<Plan, Failure> {
        if !self.settle_silently(goal) {
            self.prepare();
            if !self.plausible(goal) {
                return Err(Failure::DoesNotFollow);
            }
            self.solve_at_the_difference(goal);
            self.instantiate_for(goal);
        }
        if !self.settle_silently(goal) {
            let (nodes, attempts, features) = (Vec::new(), Vec::new(), Vec::new());
            let mut search = Search {
                prover: self,
                nodes,
                index: FxHashMap::default(),
                attempts,
                queues: Default::default(),
                features,
                largest: 0,
            };
            search.allow_size_of(goal);
            search.activate(goal, 0);
            search.run();
        }
        let failure = if self.spent() { Failure::OutOfBudget } else { Failure::Exhausted };
        self.plans.solved.get(&goal).copied().ok_or(failure)
    }
}

impl Search<'_, '_> {
    pub fn goal(&self, node: usize) -> Goal {
        self.nodes[node].goal
    }

    /// Goals may grow to about twice the size of this one.
    pub fn allow_size_of(&mut self, goal: Goal) {
        self.largest = self.largest.max(2 * self.size(goal) + 60);
    }

    pub fn is_solved(&self, goal: Goal) -> bool {
        self.prover.plans.solved.contains_key(&goal)
    }

    fn run(&mut self) {
        for turn in 0.. {
            if self.is_solved(self.nodes[ROOT].goal) || self.prover.spent() {
                return;
            }
            let queue = &mut self.queues[usize::from(turn % FAIRNESS == FAIRNESS - 1)];
            let Some(Reverse((_, node, long))) = queue.pop().or_else(|| self.queues[0].pop()) else { return };
            let shot = if long { Shot::Long } else { Shot::Short };
            if self.nodes[node].next == Some(shot) && self.is_needed(node) {
                self.nodes[node].next = (shot == Shot::Short).then_some(Shot::Long);
                self.enqueue(node);
                self.expand(node, shot);
            }
        }
    }

    pub fn features(&mut self, id: Id) -> u128 {
        if let Some(&known) = self.features.get(id.index()).filter(|&&known| known != 0) {
            return known;
        }
        let bit = |key: usize| 1u128 << ((key as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 57);
        let (operands, composition) = (self.prover.arena[id].operands.clone(), self.prover.arena.is(id, Op::Compose));
        let own = if composition {
            operands
                .windows(2)
                .fold(0, |bits, pair| bits | bit(pair[0].index() * 0x1_0001 + pair[1].index() * 0x301 + 1))
        } else {
            bit(id.index())
        };
        let features = operands.iter().fold(own, |bits, &operand| bits | self.features(operand));
        self.features.resize(self.features.len().max(id.index() + 1), 0);
        self.features[id.index()] = features;
        features
    }

    fn size(&self, (a, b): Goal) -> u32 {
        self.prover.arena[a].size + self.prover.arena[b].size
    }

    /// A guess at how hard the goal is.
    fn distance(&mut self, goal: Goal) -> u32 {
        PER_DIFFERENCE * (self.features(goal.0) ^ self.features(goal.1)).count_ones() + PER_SYMBOL * self.size(goal)
    }

    fn enqueue(&mut self, node: usize) {
        let Node { goal, cost, next: Some(shot), .. } = self.nodes[node] else { return };
        let long = shot == Shot::Long;
        let cost = cost + if long { PATIENCE } else { 0 };
        let distance = self.distance(goal);
        for (queue, weight) in self.queues.iter_mut().zip(PER_COST) {
            queue.push(Reverse((weight * cost + distance, node, long)));
        }
    }

    fn activate(&mut self, goal: Goal, cost: u32) -> usize {
        let node = *self.index.entry(goal).or_insert(self.nodes.len());
        if node == self.nodes.len() {
            self.nodes.push(Node { goal, cost, next: None, abandoned: true, waiting: SmallVec::new() });
        }
        let known = &mut self.nodes[node];
        if known.abandoned {
            (known.abandoned, known.next, known.cost) = (false, Some(Shot::Short), cost);
            self.enqueue(node);
        } else if cost < known.cost {
            known.cost = cost;
            self.enqueue(node);
        }
        node
    }

    /// Whether a chain of open attempts leads from the root to this goal.
    fn is_needed(&mut self, node: usize) -> bool {
        // The attempts that first asked for each goal nearly always are such a chain.
        let mut next = node;
        while next != ROOT && !self.nodes[next].abandoned && !self.is_solved(self.nodes[next].goal) {
            let first = self.nodes[next].waiting.first().map(|&attempt| self.attempts[attempt].parent);
            let Some(parent) = first.filter(|&parent| parent < next) else { break };
            next = parent;
        }
        if next == ROOT {
            return true;
        }
        let (mut visited, mut pending) = (Vec::new(), vec![node]);
        let mut needed = false;
        while let Some(next) = pending.pop() {
            self.prover.arena.work += 1;
            if next == ROOT {
                needed = true;
                break;
            }
            if !self.nodes[next].abandoned && !self.is_solved(self.nodes[next].goal) {
                self.nodes[next].abandoned = true;
                visited.push(next);
                pending.extend(self.nodes[next].waiting.iter().rev().map(|&attempt| self.attempts[attempt].parent));
            }
        }
        for node in visited {
            self.nodes[node].abandoned = !needed;
        }
        needed
    }

    /// Proposes `plan` for the goal of `parent`, should all of `needs` be solved.
    pub fn offer(&mut self, parent: usize, plan: Plan, needs: &[Goal], cost: u32) {
        let goal = self.nodes[parent].goal;
        if self.is_solved(goal) || needs.iter().any(|&need| need == goal || !self.prover.plausible(need)) {
            return;
        }
        let needs: Goals = needs.iter().rev().copied().filter(|&need| !self.prover.settle_silently(need)).collect();
        if needs.iter().all(|&need| self.size(need) <= self.largest) {
            self.attempts.push(Attempt { parent, plan, needs, cost: self.nodes[parent].cost + cost });
            self.advance(self.attempts.len() - 1);
        }
    }

    /// Moves an attempt on to its next open goal; if it has none, its parent is solved.
    fn advance(&mut self, attempt: usize) {
        let mut ready = vec![attempt];
        while let Some(attempt) = ready.pop() {
            let Attempt { parent, plan, mut cost, .. } = self.attempts[attempt];
            if self.is_solved(self.nodes[parent].goal) && self.nodes[parent].waiting.is_empty() {
                continue;
            }
            let solved = &self.prover.plans.solved;
            self.attempts[attempt].needs.retain(|need| !solved.contains_key(need));
            if let Some((&next, later)) = self.attempts[attempt].needs.clone().split_last() {
                // An attempt with more to do afterwards is less promising.
                cost += (later.iter().map(|&need| self.distance(need)).sum::<u32>() / 12).min(PATIENCE);
                let node = self.activate(next, cost);
                self.nodes[node].waiting.push(attempt);
            } else {
                self.prover.plans.solved.entry(self.nodes[parent].goal).or_insert(plan);
                ready.extend(std::mem::take(&mut self.nodes[parent].waiting));
            }
        }
    }
}
