//! Unrolls a program, for one number of points, to a Boolean circuit with a single kind of gate.

use std::ops::Not;

use rustc_hash::FxHashSet;

use super::program::{Program, Register, Step};
use super::{Fuel, Spent};
use crate::kernel::{Binder, Op};

/// A constant, an input or a gate, possibly negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wire(usize);

impl Wire {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn input(k: usize) -> Self {
        Self(2 * (k + 1))
    }

    fn constant(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    /// Node 0 is the constant; the inputs follow, and then the gates.
    pub fn node(self) -> usize {
        self.0 / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// If a comparison fails, the points can be renamed so that it fails at (0,0) or (0,1), which spares
/// the solver every other pair. These wires say that a formula is true, or false, with one such
/// comparison pinned there. Each model of the formula has a renaming in which the wire is true.
#[derive(Clone, Copy, Default)]
struct Pins {
    truth: Option<Wire>,
    falsity: Option<Wire>,
}

/// A wire, and its pinned form if it has one.
type Pinned = (Wire, Option<Wire>);

/// Each gate is a sum of products of two wires, as a cell of a composition is.
pub struct Circuit {
    pub inputs: usize,
    /// Met by some renaming of the points of each counterexample, and by nothing else.
    pub goals: Vec<Wire>,
    /// How many points the goals single out. The others are interchangeable.
    pub pinned: usize,
    products: Vec<(Wire, Wire)>,
    /// Where the products of each node end.
    ends: Vec<usize>,
}

impl Circuit {
    /// Burns one unit of fuel for each product.
    pub fn new(program: &Program, n: usize, fuel: &mut Fuel) -> Result<Self, Spent> {
        let (size, inputs) = (n * n, program.inputs.len() * n * n);
        fuel.burn(inputs as u64)?;
        let mut circuit =
            Self { inputs, goals: Vec::new(), pinned: 0, products: Vec::new(), ends: vec![0; inputs + 1] };
        let mut cells: Vec<_> = (0..inputs).map(Wire::input).collect();
        cells.resize(program.registers * size, Wire::FALSE);
        let (mut pins, mut pinned_goal) = (vec![Pins::default(); program.registers], None);
        let (mut next, mut rounds, mut result) = (0, Vec::new(), Vec::new());
        while let Some(&step) = program.steps.get(next) {
            let before = circuit.products.len();
            next += 1;
            match step {
                Step::Apply { op, to, a, b } => {
                    result.clear();
                    let (left, right) = (&cells[a * size..][..size], &cells[b * size..][..size]);
                    circuit.apply(op, n, &mut result, left, right);
                    pins[to] = if rounds.is_empty() {
                        circuit.pins(op, n, (left, pins[a]), (right, pins[b]))
                    } else {
                        Pins::default()
                    };
                    cells[to * size..][..result.len()].copy_from_slice(&result);
                }
                Step::Enter { binder, variable, to } => {
                    cells[to * size] = Wire::constant(binder == Binder::Forall);
                    cells[variable * size..][..size].fill(Wire::constant(binder == Binder::Nu));
                    rounds.push(0);
                }
                Step::Repeat { binder: Binder::Mu | Binder::Nu, variable, to, body, start } => {
                    let settled = cells[variable * size..][..size] == cells[body * size..][..size];

                    let done = rounds.pop().unwrap_or(0) + 1;
                    let again = !settled && done < rounds_to_settle(&program.steps[start..next - 1], variable, n);
                    cells.copy_within(body * size..(body + 1) * size, if again { variable } else { to } * size);
                    if again {
                        rounds.push(done);
                        next = start;
                    }
                }
                Step::Repeat { binder, variable, to, body, start } => {
                    let op = if binder == Binder::Forall { Op::And } else { Op::Or };
                    cells[to * size] = circuit.connect(op, cells[to * size], cells[body * size]);
                    let carried = cells[variable * size..][..size].iter_mut().any(|digit| {
                        *digit = !*digit;
                        *digit == Wire::TRUE
                    });
                    if carried {
                        next = start;
                    } else {
                        rounds.pop();
                        pins[to] = Pins::default();
                    }
                }
                Step::Require(a) => {
                    if let Some(wire) = pins[a].truth {
                        pinned_goal = Some((circuit.goals.len(), wire));
                    }
                    circuit.goals.push(cells[a * size]);
                }
            }
            fuel.burn((circuit.products.len() - before).max(size) as u64)?;
        }
        if let Some((k, wire)) = pinned_goal {
            (circuit.goals[k], circuit.pinned) = (wire, n.min(2));
        }
        Ok(circuit)
    }

    pub fn nodes(&self) -> usize {
        self.ends.len()
    }

    /// Empty unless the node is a gate. A product of one wire has `TRUE` second.
    pub fn products(&self, node: usize) -> &[(Wire, Wire)] {
        &self.products[self.ends[node.saturating_sub(1)]..self.ends[node]]
    }

    fn gate(&mut self, products: impl IntoIterator<Item = (Wire, Wire)>) -> Wire {
        let start = self.products.len();
        for product in products {
            match product {
                (Wire::TRUE, Wire::TRUE) => {
                    self.products.truncate(start);
                    return Wire::TRUE;
                }
                (Wire::FALSE, _) | (_, Wire::FALSE) => {}
                (a, b) if a == !b => {}
                (a, b) if a == Wire::TRUE || a == b => self.products.push((b, Wire::TRUE)),
                _ => self.products.push(product),
            }
        }
        match self.products[start..] {
            [] => Wire::FALSE,
            [(only, Wire::TRUE)] => {
                self.products.pop();
                only
            }
            _ => {
                self.ends.push(self.products.len());
                Wire(2 * (self.ends.len() - 1))
            }
        }
    }

    fn pins(&mut self, op: Op, n: usize, (a, p): (&[Wire], Pins), (b, q): (&[Wire], Pins)) -> Pins {
        let corner = (0..n.min(2)).map(|k| (a[k], b[k]));
        let (holds, fails) = ([(a[0], p.truth), (b[0], q.truth)], [(!a[0], p.falsity), (!b[0], q.falsity)]);
        let (truth, falsity) = match op {
            Op::Subset => (None, Some(self.gate(corner.map(|(a, b)| (a, !b))))),
            Op::Equal => (None, Some(self.gate(corner.flat_map(|(a, b)| [(a, !b), (!a, b)])))),
            Op::Not => (p.falsity, p.truth),
            Op::And => (self.pin_both(holds).1, self.pin_either(fails).1),
            Op::Or => (self.pin_either(holds).1, self.pin_both(fails).1),
            Op::Iff => {
                let cases = [self.pin_both([holds[0], fails[1]]), self.pin_both([fails[0], holds[1]])];
                (None, self.pin_either(cases).1)
            }
            _ => (None, None),
        };
        Pins { truth, falsity }
    }

    /// Only one conjunct can choose the renaming.
    fn pin_both(&mut self, [(a, p), (b, q)]: [Pinned; 2]) -> Pinned {
        let product = q.map(|q| (a, q)).or(p.map(|p| (p, b)));
        (self.gate([(a, b)]), product.map(|product| self.gate([product])))
    }

    fn pin_either(&mut self, [(a, p), (b, q)]: [Pinned; 2]) -> Pinned {
        (self.connect(Op::Or, a, b), p.or(q).map(|_| self.connect(Op::Or, p.unwrap_or(a), q.unwrap_or(b))))
    }

    fn connect(&mut self, op: Op, a: Wire, b: Wire) -> Wire {
        match op {
            Op::Meet | Op::And => self.gate([(a, b)]),
            Op::Join | Op::Or => !self.gate([(!a, !b)]),
            _ => self.gate([(a, b), (!a, !b)]),
        }
    }

    fn apply(&mut self, op: Op, n: usize, to: &mut Vec<Wire>, a: &[Wire], b: &[Wire]) {
        let pairs = (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
        let both = a.iter().copied().zip(b.iter().copied());
        match op {
            Op::Identity => to.extend(pairs.map(|(i, j)| Wire::constant(i == j))),
            Op::Top | Op::Bottom => to.resize(n * n, Wire::constant(op == Op::Top)),
            Op::Converse => to.extend(pairs.map(|(i, j)| a[j * n + i])),
            Op::Complement => to.extend(a.iter().map(|&cell| !cell)),
            Op::Plus => {
                to.extend(a);
                for k in 0..n {
                    for (i, j) in pairs.clone().filter(|&(i, j)| i != k && j != k) {
                        to[i * n + j] = self.gate([(to[i * n + j], Wire::TRUE), (to[i * n + k], to[k * n + j])]);
                    }
                }
            }
            Op::Compose => to.extend(pairs.map(|(i, j)| self.gate((0..n).map(|k| (a[i * n + k], b[k * n + j]))))),
            Op::Meet | Op::Join => to.extend(both.map(|(a, b)| self.connect(op, a, b))),
            Op::Subset => to.push(!self.gate(both.map(|(a, b)| (a, !b)))),
            Op::Equal => to.push(!self.gate(both.flat_map(|(a, b)| [(a, !b), (!a, b)]))),
            Op::True | Op::False => to.push(Wire::constant(op == Op::True)),
            Op::Not => to.push(!a[0]),
            Op::And | Op::Or | Op::Iff => to.push(self.connect(op, a[0], b[0])),
            Op::Star | Op::Under | Op::Over | Op::Heyting | Op::Implies => unreachable!("the compiler spells it out"),
        }
    }
}

/// Each round before the fixed point changes a cell for good. If the variable is only ever composed
/// on one side, each column, or each row, gets there on its own.
fn rounds_to_settle(body: &[Step], variable: Register, n: usize) -> usize {
    let keeps_apart = |columns: bool| {
        let mut varying = FxHashSet::from_iter([variable]);
        body.iter().all(|step| {
            let Step::Apply { op, to, a, b } = *step else { return false };
            let mixes = varying.contains(if columns { &a } else { &b });
            // Whatever does not vary has been moved out of the loop.
            varying.insert(to);
            matches!(op, Op::Meet | Op::Join | Op::Complement) || op == Op::Compose && !mixes
        })
    };
    if keeps_apart(true) || keeps_apart(false) { n } else { n * n }
}
