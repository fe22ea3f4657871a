//! Settles one size with a SAT solver.
//!
//! A gate gets clauses only in the directions that the goal uses (Plaisted and Greenbaum), and the
//! inputs must be no smaller, as a word, than when two neighbouring points are swapped.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::circuit::{Circuit, Wire};
use super::program::Program;
use super::sliced::Assignment;
use super::{Fuel, Spent};

/// The work of each part, in the units of [`super::sliced`].
const PRODUCT_COST: u64 = 10;
const CLAUSE_COST: u64 = 130;
const PROPAGATION_COST: u64 = 70;
const CONFLICT_COST: u64 = 2_000;
/// The solver is stopped this often, to see whether any fuel is left.
const CONFLICTS_PER_SLICE: u32 = 50;
/// Comparing more cells than this breaks few more symmetries.
const COMPARED_CELLS: usize = 20;

/// Clauses as DIMACS writes them: variables count from 1, the inputs first, and 0 ends a clause.
pub struct Clauses {
    pub literals: Vec<i32>,
    pub variables: i32,
    pub count: u64,
}

/// A model that meets the goal, or `None` if there is none on this many points.
pub fn solve(program: &Program, points: usize, fuel: &mut Fuel) -> Result<Option<Assignment>, Spent> {
    let clauses = Clauses::new(program, points, fuel)?;
    let mut solver = Solver::new(SolverOpts::default(), Slice(0));
    let variables: Vec<_> = (0..clauses.variables).map(|_| solver.new_var_default()).collect();
    let mut buffer = Vec::new();
    for clause in clauses.literals.split_inclusive(|literal| *literal == 0) {
        buffer.clear();
        let literals = &clause[..clause.len() - 1];
        buffer.extend(literals.iter().map(|&l| Lit::new(variables[l.unsigned_abs() as usize - 1], l > 0)));
        if !solver.add_clause_reuse(&mut buffer) {
            return Ok(None);
        }
    }
    let mut work = 0;
    loop {
        *solver.cb_mut() = Slice(0);
        let answer = solver.solve_limited(&[]);
        if answer != lbool::UNDEF {
            let inputs = &variables[..program.inputs.len() * points * points];
            let model = || inputs.iter().map(|&input| solver.value_var(input) == lbool::TRUE).collect();
            return Ok((answer == lbool::TRUE).then(model));
        }
        let total = solver.num_propagations() * PROPAGATION_COST + solver.num_conflicts() * CONFLICT_COST;
        fuel.burn(total - std::mem::replace(&mut work, total))?;
    }
}

/// Counts conflicts.
struct Slice(u32);

impl Callbacks for Slice {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.0 += 1;
    }

    fn stop(&self) -> bool {
        self.0 >= CONFLICTS_PER_SLICE
    }
}

impl Clauses {
    pub fn new(program: &Program, points: usize, fuel: &mut Fuel) -> Result<Self, Spent> {
        // Most products become a clause or more, so a circuit past this could not be solved.
        let affordable = fuel.0 / CLAUSE_COST;
        let circuit = Circuit::new(program, points, &mut Fuel(affordable))?;
        fuel.burn(circuit.nodes() as u64 * PRODUCT_COST)?;
        let mut encoder = Encoder {
            circuit: &circuit,
            clauses: Self { literals: Vec::new(), variables: 0, count: 0 },
            variables: vec![0; circuit.nodes()],
            defined: vec![[false; 2]; circuit.nodes()],
            pending: Vec::new(),
        };
        for input in 0..circuit.inputs {
            encoder.literal(Wire::input(input));
        }
        encoder.goals();
        for point in circuit.pinned + 1..points {
            encoder.clauses.order(circuit.inputs, points, point);
        }
        fuel.burn(encoder.clauses.count * CLAUSE_COST)?;
        Ok(encoder.clauses)
    }

    fn fresh(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    /// A literal 0 is false, and is left out.
    fn add(&mut self, clause: &[i32]) {
        self.literals.extend(clause.iter().filter(|literal| **literal != 0));
        self.literals.push(0);
        self.count += 1;
    }

    /// Keeps, of two models that differ by swapping `point` with the one before, the greater.
    fn order(&mut self, inputs: usize, n: usize, point: usize) {
        let swap = |p| if p == point { p - 1 } else { p + usize::from(p + 1 == point) };
        let image = |cell: usize| cell - cell % (n * n) + swap(cell / n % n) * n + swap(cell % n);
        let variable = |cell: usize| i32::try_from(cell + 1).expect("the fuel bounds the inputs");
        let mut equal_so_far = 0;
        for cell in (0..inputs).filter(|&cell| cell < image(cell)).take(COMPARED_CELLS) {
            let (x, y, still_equal) = (variable(cell), variable(image(cell)), self.fresh());
            self.add(&[-equal_so_far, x, -y]);
            self.add(&[-equal_so_far, x, still_equal]);
            self.add(&[-equal_so_far, -y, still_equal]);
            equal_so_far = still_equal;
        }
    }
}

struct Encoder<'c> {
    circuit: &'c Circuit,
    clauses: Clauses,
    /// The variable of each node, or 0 before it is needed.
    variables: Vec<i32>,
    /// Whether each node, and its negation, has been put in `pending`.
    defined: Vec<[bool; 2]>,
    pending: Vec<Wire>,
}

impl Encoder<'_> {
    fn goals(&mut self) {
        for &goal in &self.circuit.goals {
            match goal {
                Wire::TRUE => {}
                Wire::FALSE => self.clauses.add(&[]),
                _ if goal.node() > self.circuit.inputs => self.imply(0, goal),
                _ => {
                    let literal = self.literal(goal);
                    self.clauses.add(&[literal]);
                }
            }
        }
        while let Some(wire) = self.pending.pop() {
            let literal = self.literal(wire);
            self.imply(literal, wire);
        }
    }

    /// A literal that implies the wire; 0 for `FALSE`.
    fn literal(&mut self, wire: Wire) -> i32 {
        let node = wire.node();
        if wire == Wire::FALSE {
            return 0;
        }
        if self.variables[node] == 0 {
            self.variables[node] = self.clauses.fresh();
        }
        let defined = &mut self.defined[node][usize::from(wire.is_negated())];
        if node > self.circuit.inputs && !std::mem::replace(defined, true) {
            self.pending.push(wire);
        }
        if wire.is_negated() { -self.variables[node] } else { self.variables[node] }
    }

    /// Clauses by which `condition` implies the output of a gate; a condition 0 always holds.
    fn imply(&mut self, condition: i32, gate: Wire) {
        let products = self.circuit.products(gate.node());
        if gate.is_negated() {
            for &(a, b) in products {
                let clause = [-condition, self.literal(!a), self.literal(!b)];
                self.clauses.add(&clause);
            }
            return;
        }
        match *products {
            [(a, b)] => self.imply_both(&[-condition], a, b),
            [(other, Wire::TRUE), (a, b)] if b != Wire::TRUE => {
                let unless = [-condition, self.literal(other)];
                self.imply_both(&unless, a, b);
            }
            _ => {
                let mut clause = vec![-condition];
                for &(a, b) in products {
                    let product = if b == Wire::TRUE { self.literal(a) } else { self.clauses.fresh() };
                    if b != Wire::TRUE {
                        self.imply_both(&[-product], a, b);
                    }
                    clause.push(product);
                }
                self.clauses.add(&clause);
            }
        }
    }

    /// Both wires hold, unless one of at most two literals does.
    fn imply_both(&mut self, unless: &[i32], a: Wire, b: Wire) {
        for wire in [a, b] {
            let clause = [unless[0], unless.get(1).copied().unwrap_or(0), self.literal(wire)];
            self.clauses.add(&clause);
        }
    }
}
