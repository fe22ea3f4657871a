//! Small models of the facts, which prune the search: a goal that is false in one of them cannot
//! follow from the facts. They only ever discard goals, so they cannot make a proof wrong.
//!
//! There are 128 models on three points, one in each bit of a word.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Id, Symbol, small};
use super::plan::Goal;
use crate::kernel::{Binder, Op};

const POINTS: usize = 3;
const CELLS: usize = POINTS * POINTS;
/// How often each variable is mutated in the hunt for models.
const ROUNDS: u32 = 28;
/// The most work that the hunt may take.
const HUNT: u64 = 25_000;
/// The most iterations of fixed points in one evaluation.
const ITERATIONS: u32 = 2_000;

/// One bit for each model.
type Lanes = u128;
/// A relation, row by row. A formula has its truth in every cell, so `≤` is the same for both.
type Value = [Lanes; CELLS];

/// If the conditions hold, so does the goal.
pub type Constraint<'c> = (&'c [Goal], Goal);

#[derive(Default)]
pub struct Samples {
    /// The models that meet the facts. With none, nothing is pruned.
    live: Lanes,
    seed: u64,
    variables: Vec<Value>,
    /// Whether the variables have their final values, so that values may be remembered.
    settled: bool,
    slots: Vec<u32>,
    values: Vec<Value>,
    bodies: FxHashMap<u32, Id>,
    bound: Vec<Value>,
    iterations: u32,
}

fn cells(entry: impl Fn(usize, usize) -> Lanes) -> Value {
    std::array::from_fn(|cell| entry(cell / POINTS, cell % POINTS))
}

fn pointwise(a: &Value, b: &Value, combine: impl Fn(Lanes, Lanes) -> Lanes) -> Value {
    std::array::from_fn(|cell| combine(a[cell], b[cell]))
}

fn any_point(entry: impl Fn(usize) -> Lanes) -> Lanes {
    (0..POINTS).fold(0, |sum, k| sum | entry(k))
}

fn compose(a: &Value, b: &Value) -> Value {
    cells(|i, j| any_point(|k| a[i * POINTS + k] & b[k * POINTS + j]))
}

fn included(a: &Value, b: &Value) -> Lanes {
    !(0..CELLS).fold(0, |sum, cell| sum | (a[cell] & !b[cell]))
}

fn blend(lanes: Lanes, new: &Value, old: &Value) -> Value {
    pointwise(new, old, |new, old| (new & lanes) | (old & !lanes))
}

/// `op` applied to `a`, or to `a` and `b`.
fn operate(op: Op, a: &Value, b: &Value) -> Value {
    // On three points, no path needs more than two steps.
    let star = || {
        let reflexive = cells(|i, j| if i == j { !0 } else { a[i * POINTS + j] });
        compose(&reflexive, &reflexive)
    };
    match op {
        Op::Identity => cells(|i, j| if i == j { !0 } else { 0 }),
        Op::Top | Op::True => [!0; CELLS],
        Op::Bottom | Op::False => [0; CELLS],
        Op::Converse => cells(|i, j| a[j * POINTS + i]),
        Op::Star => star(),
        Op::Plus => compose(a, &star()),
        Op::Complement | Op::Not => a.map(|lanes| !lanes),
        Op::Compose => compose(a, b),
        Op::Under => cells(|i, j| !any_point(|k| a[k * POINTS + i] & !b[k * POINTS + j])),
        Op::Over => cells(|i, j| !any_point(|k| b[j * POINTS + k] & !a[i * POINTS + k])),
        Op::Heyting | Op::Implies => pointwise(a, b, |a, b| !a | b),
        Op::Meet | Op::And => pointwise(a, b, |a, b| a & b),
        Op::Join | Op::Or => pointwise(a, b, |a, b| a | b),
        Op::Subset => [included(a, b); CELLS],
        Op::Equal | Op::Iff => [included(a, b) & included(b, a); CELLS],
    }
}

impl Samples {
    /// Whether no model refutes the goal.
    pub fn allow(&mut self, arena: &mut Arena, (a, b): Goal) -> bool {
        if self.live == 0 {
            return true;
        }
        self.iterations = 0;
        let (Some(a), Some(b)) = (self.slot(arena, a), self.slot(arena, b)) else { return true };
        self.live & !included(&self.values[a], &self.values[b]) == 0
    }

    /// Stops pruning if a rule with variables is false in the models: it may be a user's axiom.
    pub fn respect(&mut self, arena: &mut Arena, rule: Constraint, variables: usize) {
        for _ in 0..4 {
            let values: Vec<_> = (0..variables).map(|_| self.relation()).collect();
            if self.live != 0 && self.satisfied(arena, rule, &values).is_none_or(|lanes| self.live & !lanes != 0) {
                self.live = 0;
            }
        }
    }

    /// Finds models of the facts by mutation: a model keeps any change that breaks no fact.
    pub fn draw(&mut self, arena: &mut Arena, facts: &[Constraint]) {
        let Some(mut met) = facts.iter().map(|&fact| self.satisfied(arena, fact, &[])).collect::<Option<Vec<_>>>()
        else {
            return;
        };
        let concerned: Vec<Vec<usize>> = (0..self.variables.len())
            .map(|k| {
                let variable = arena.make(Symbol::Var(small(k)), &[]);
                let mentions = |&(a, b): &Goal| arena.contains(a, variable) || arena.contains(b, variable);
                (0..facts.len()).filter(|&f| facts[f].0.iter().chain([&facts[f].1]).any(mentions)).collect()
            })
            .collect();
        let deadline = arena.work + HUNT;
        let rounds = if met.iter().all(|&lanes| lanes == !0) { 0 } else { ROUNDS };
        for round in 0..rounds {
            for (variable, concerned) in concerned.iter().enumerate().filter(|(_, facts)| !facts.is_empty()) {
                let old = self.variables[variable];
                self.variables[variable] = self.mutant(&old);
                let now: Vec<_> =
                    concerned.iter().map(|&f| self.satisfied(arena, facts[f], &[]).unwrap_or(0)).collect();
                let kept = concerned.iter().zip(&now).fold(!0, |kept, (&f, now)| kept & (now | !met[f]));
                self.variables[variable] = blend(kept, &self.variables[variable], &old);
                concerned.iter().zip(now).for_each(|(&f, now)| met[f] |= now & kept);
            }
            if round >= ROUNDS / 2 {
                self.spread(&mut met, round * 37 % 127 + 1);
            }
            if arena.work > deadline {
                break;
            }
        }
        self.live = met.iter().fold(!0, |live, lanes| live & lanes);
        self.settled = true;
    }

    /// Replaces each model by a neighbour that meets strictly more facts.
    fn spread(&mut self, met: &mut [Lanes], distance: u32) {
        let no_worse = met.iter().fold(!0, |lanes: Lanes, met| lanes & (met.rotate_left(distance) | !met));
        let better = no_worse & met.iter().fold(0, |lanes, met| lanes | (met.rotate_left(distance) & !met));
        for value in &mut self.variables {
            *value = blend(better, &value.map(|lanes| lanes.rotate_left(distance)), value);
        }
        for met in met {
            *met |= met.rotate_left(distance) & better;
        }
    }

    fn satisfied(&mut self, arena: &mut Arena, (conditions, goal): Constraint, metas: &[Value]) -> Option<Lanes> {
        self.iterations = 0;
        let mut holds = |(a, b): Goal| Some(included(&self.value(arena, a, metas)?, &self.value(arena, b, metas)?));
        conditions.iter().try_fold(holds(goal)?, |lanes, &condition| Some(lanes | !holds(condition)?))
    }

    /// The `SplitMix64` generator, twice.
    fn bits(&mut self) -> Lanes {
        let mut word = || {
            self.seed = self.seed.wrapping_add(0x9E37_79B9_7F4A_7C15);
            let mixed = (self.seed ^ (self.seed >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
            Lanes::from(mixed ^ (mixed >> 31))
        };
        word() << 64 | word()
    }

    /// Sparse in most models, as long compositions of dense relations are all `⊤`.
    fn relation(&mut self) -> Value {
        const THINNED: Lanes = Lanes::MAX / 3;
        let (half, dense) = (self.bits() & self.bits(), self.bits() & self.bits());
        std::array::from_fn(|_| {
            let (x, y) = (self.bits(), self.bits());
            ((x & (y | half)) | (y & half & dense)) & (self.bits() | !THINNED)
        })
    }

    fn mutant(&mut self, old: &Value) -> Value {
        let (anew, thinned) = (self.bits() & self.bits(), self.bits() & self.bits());
        std::array::from_fn(|cell| {
            let (x, y) = (self.bits(), self.bits());
            let changed = (old[cell] ^ (x & y & x.rotate_left(1))) & !(thinned & y.rotate_left(1));
            (anew & x & y) | (!anew & changed)
        })
    }

    fn slot(&mut self, arena: &mut Arena, id: Id) -> Option<usize> {
        if let Some(&slot) = self.slots.get(id.index()).filter(|&&slot| slot > 0) {
            return Some(slot as usize - 1);
        }
        let value = self.compute(arena, id, &[])?;
        self.values.push(value);
        self.slots.resize(self.slots.len().max(id.index() + 1), 0);
        self.slots[id.index()] = small(self.values.len());
        Some(self.values.len() - 1)
    }

    /// `None` for a quantifier, and for fixed points nested too deep.
    fn value(&mut self, arena: &mut Arena, id: Id, metas: &[Value]) -> Option<Value> {
        if self.settled && arena[id].metas == 0 && arena[id].loose == 0 {
            self.slot(arena, id).map(|slot| self.values[slot])
        } else {
            self.compute(arena, id, metas)
        }
    }

    fn compute(&mut self, arena: &mut Arena, id: Id, metas: &[Value]) -> Option<Value> {
        arena.work += 1;
        let operands = arena[id].operands.clone();
        match arena[id].symbol {
            Symbol::Var(k) => {
                while self.variables.len() <= k as usize {
                    let value = self.relation();
                    self.variables.push(value);
                }
                Some(self.variables[k as usize])
            }
            Symbol::Meta(k) => metas.get(k as usize).copied(),
            Symbol::Bound(k) => self.bound.iter().rev().nth(k as usize).copied(),
            Symbol::Op(op) => {
                let first = operands.first().map_or(Some([0; CELLS]), |&first| self.value(arena, first, metas))?;
                if operands.len() < 2 {
                    return Some(operate(op, &first, &first));
                }
                operands[1..]
                    .iter()
                    .try_fold(first, |sum, &next| Some(operate(op, &sum, &self.value(arena, next, metas)?)))
            }
            Symbol::Call(index) => {
                let arguments =
                    operands.iter().map(|&part| self.value(arena, part, metas)).collect::<Option<Vec<_>>>()?;
                let body = *self.bodies.entry(index).or_insert_with(|| {
                    let definition = arena.definition(index).clone();
                    arena.pattern(definition.body(), definition.parameters())
                });
                self.value(arena, body, &arguments)
            }
            Symbol::Bind(binder @ (Binder::Mu | Binder::Nu)) => {
                let mut current = [if binder == Binder::Mu { 0 } else { !0 }; CELLS];
                while self.iterations < ITERATIONS {
                    self.iterations += 1;
                    self.bound.push(current);
                    let next = self.value(arena, operands[0], metas);
                    self.bound.pop();
                    if next? == current {
                        return next;
                    }
                    current = next?;
                }
                None
            }
            Symbol::Bind(_) => None,
        }
    }
}
