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
use super::arena::{Id, Symbol};
use super::matching::Wanted;
use super::normalise::Reach;
use super::plan::{Goal, Move, Plan};
use super::prover::Prover;
use super::rewrite::{Direction, Place, STRETCH, Shot, USE};
use super::rules::{Goals, Rule};
use crate::kernel::{Op, Polarity};

pub fn tune(k: usize, default: u32) -> u32 {
    static T: std::sync::OnceLock<Vec<Option<u32>>> = std::sync::OnceLock::new();
    T.get_or_init(|| (0..20).map(|k| std::env::var(format!("T{k}")).ok().and_then(|v| v.parse().ok())).collect())[k]
        .unwrap_or(default)
}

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

struct Search<'p, 'b> {
    prover: &'p mut Prover<'b>,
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
        }
        if !self.settle_silently(goal) {
            let largest = 2 * (self.arena[goal.0].size + self.arena[goal.1].size) + 60;
            let (nodes, attempts, features) = (Vec::new(), Vec::new(), Vec::new());
            let mut search = Search {
                prover: self,
                nodes,
                index: FxHashMap::default(),
                attempts,
                queues: Default::default(),
                features,
                largest,
            };
            search.activate(goal, 0);
            search.run();
        }
        let failure = if self.spent() { Failure::OutOfBudget } else { Failure::Exhausted };
        self.plans.solved.get(&goal).copied().ok_or(failure)
    }
}

impl Search<'_, '_> {
    fn is_solved(&self, goal: Goal) -> bool {
        self.prover.plans.solved.contains_key(&goal)
    }

    fn run(&mut self) {
        for turn in 0.. {
            if self.is_solved(self.nodes[0].goal) || self.prover.spent() {
                return;
            }
            let queue = &mut self.queues[usize::from(turn % tune(0, 4) == tune(0, 4) - 1)];
            let Some(Reverse((_, node, long))) = queue.pop().or_else(|| self.queues[0].pop()) else { return };
            let shot = if long { Shot::Long } else { Shot::Short };
            if self.nodes[node].next == Some(shot) && self.is_needed(node) {
                self.nodes[node].next = (shot == Shot::Short).then_some(Shot::Long);
                self.enqueue(node);
                self.expand(node, shot);
            }
        }
    }

    fn features(&mut self, id: Id) -> u128 {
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

    /// A guess at how hard the goal is, in quarters of a unit of cost.
    fn distance(&mut self, goal: Goal) -> u32 {
        tune(1, 4) * (self.features(goal.0) ^ self.features(goal.1)).count_ones() + tune(2, 2) * self.size(goal)
    }

    fn enqueue(&mut self, node: usize) {
        let Node { goal, cost, next: Some(shot), .. } = self.nodes[node] else { return };
        let long = shot == Shot::Long;
        let cost = cost + if long { tune(3, 6) } else { 0 };
        let distance = self.distance(goal);
        self.queues[0].push(Reverse((4 * cost + distance, node, long)));
        self.queues[1].push(Reverse((tune(4, 32) * cost + distance, node, long)));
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
        let (mut visited, mut pending) = (Vec::new(), vec![node]);
        let mut needed = false;
        while let Some(next) = pending.pop() {
            self.prover.arena.work += 1;
            if next == 0 {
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
    fn offer(&mut self, parent: usize, plan: Plan, needs: &[Goal], cost: u32) {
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
                cost += later.iter().map(|&need| self.distance(need)).sum::<u32>().min(tune(6, 64)) * tune(5, 2) / 16;
                let node = self.activate(next, cost);
                self.nodes[node].waiting.push(attempt);
            } else {
                self.prover.plans.solved.entry(self.nodes[parent].goal).or_insert(plan);
                ready.extend(std::mem::take(&mut self.nodes[parent].waiting));
            }
        }
    }

    fn expand(&mut self, node: usize, shot: Shot) {
        let goal = self.nodes[node].goal;
        self.prover.arena.work += 8;
        if let Some(plan) = self.prover.silent(goal) {
            return self.offer(node, plan, &[], 0);
        }
        let inverted = self.prover.invert(goal);
        if shot == Shot::Short {
            self.offer_normal_forms(node);
            match &inverted {
                Some((op, pieces)) => {
                    let parts = pieces.iter().copied().map(Plan::Later).collect();
                    let plan = self.prover.plans.add(Move::Inside(Symbol::Op(*op), parts));
                    self.offer(node, plan, pieces, 0);
                }
                None => self.offer_monotonicity(node),
            }
        }
        for k in 0..self.prover.rules.len() {
            let rule = self.prover.rules[k].clone();
            if !rule.is_fact() {
                self.offer_bridges(node, &rule, shot);
            } else if shot == Shot::Short && !rule.valid && inverted.is_none() {
                self.offer_cut(node, &rule);
            }
        }
        if inverted.is_none() {
            self.offer_transpose(node, shot);
            self.offer_rewrites(node, Direction::Up, shot);
            self.offer_rewrites(node, Direction::Down, shot);
        }
    }

    fn offer_rewrites(&mut self, node: usize, direction: Direction, shot: Shot) {
        let goal = self.nodes[node].goal;
        let (term, other) = direction.order(goal.0, goal.1);
        for rewrite in self.prover.rewrites_at(Place { term, direction, shot, deep: true }).iter() {
            let rest = direction.order(rewrite.to, other);
            if self.prover.spent() || self.is_solved(goal) {
                return;
            }
            self.prover.arena.work += 1;
            if self.prover.plausible(rest) {
                let (first, second) = direction.order(rewrite.plan, Plan::Later(rest));
                let plan = self.prover.plans.chain(first, second);
                let needs: Goals = rewrite.needs.iter().copied().chain([rest]).collect();
                self.offer(node, plan, &needs, rewrite.cost);
            }
        }
    }

    fn offer_normal_forms(&mut self, node: usize) {
        let (a, b) = self.nodes[node].goal;
        for reach in [Reach::Tidy, Reach::Expand, Reach::Facts] {
            let ((s, from_a), (t, from_b)) = (self.prover.normalise(a, reach), self.prover.normalise(b, reach));
            if (s, t) != (a, b) {
                self.largest = self.largest.max(if node == 0 { self.size((s, t)) + 60 } else { 0 });
                let to_b = self.prover.reverse(from_b);
                let plan = self.prover.plans.chain(from_a, Plan::Later((s, t)));
                let plan = self.prover.plans.chain(plan, to_b);
                self.offer(node, plan, &[(s, t)], tune(7, 2));
            }
        }
    }

    fn offer_monotonicity(&mut self, node: usize) {
        let (a, b) = self.nodes[node].goal;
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
                self.offer(node, plan, &needs, tune(8, 1));
            }
        }
    }

    /// `a ⊆ b` from `a˘ ⊆ b˘`.
    fn offer_transpose(&mut self, node: usize, shot: Shot) {
        let (a, b) = self.nodes[node].goal;
        let arena = &self.prover.arena;
        let cancels = arena.cancels_converse(a) || arena.cancels_converse(b);
        let mentioned = |rule: &std::rc::Rc<Rule>| {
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
        let (a, b) = self.nodes[node].goal;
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
        let (a, b) = self.nodes[node].goal;
        let arena = &mut self.prover.arena;
        if rule.conditions.is_empty() && arena[rule.left].metas == arena[rule.right].metas {
            return;
        }
        let wanted = Wanted::with_slack(if shot == Shot::Short { 0 } else { 1 });
        for found in arena.matches(&[(rule.left, a), (rule.right, b)], &rule.unknowns(), wanted) {
            if (shot == Shot::Long) != (found.slack > 0) {
                continue;
            }
            let mut ways = Vec::new();
            self.prover.meet_conditions(rule, found.values, true, &mut ways);
            for values in ways {
                if let Some((plan, needs)) = self.prover.instance(rule, &values) {
                    self.offer(node, plan, &needs, tune(9, 2) + rule.penalty + STRETCH * u32::from(found.slack));
                }
            }
        }
    }
}
