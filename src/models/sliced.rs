//! Runs a program on 512 models at once: each cell of a matrix holds that cell of every model.
#![expect(clippy::inline_always, reason = "only inlined code is compiled for the caller's vector instructions")]

use multiversion::multiversion;

use super::lanes::{LANE_BITS, Lanes, Noise};
use super::program::{Program, Register, Step};
use super::{Fuel, Spent};
use crate::kernel::{Binder, Op};

/// Which instructions to use. The answers are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instructions {
    /// The widest vectors that this processor has.
    Widest,
    /// Those that every processor of the target has.
    Portable,
}

/// The cells of every input in turn, row by row.
pub type Assignment = Vec<bool>;

pub struct Machine<'p> {
    program: &'p Program,
    points: usize,
    instructions: Instructions,
    cells: Vec<Lanes>,
    noise: Noise,
}

/// Where the models come from.
#[derive(Clone, Copy)]
enum Source {
    Given,
    Counting,
    Random,
}

/// The work of a step, in operations on lanes.
fn step_cost(step: Step, points: usize) -> u64 {
    const DISPATCH: u64 = 6;
    let n = points as u64;
    match step {
        Step::Apply { op: Op::Compose | Op::Plus, .. } => DISPATCH + n * n * (n + 1),
        Step::Apply { op, .. } if op >= Op::True => DISPATCH,
        Step::Require(_) => DISPATCH,
        _ => DISPATCH + n * n,
    }
}

/// About the work of one run. The rounds of a fixed point are a guess.
pub fn run_cost(program: &Program, points: usize) -> u64 {
    let (mut total, mut outer) = (0u64, Vec::new());
    for &step in &program.steps {
        total = total.saturating_add(step_cost(step, points));
        match step {
            Step::Enter { .. } => outer.push(std::mem::take(&mut total)),
            Step::Repeat { binder, .. } => {
                let rounds = match binder {
                    Binder::Mu | Binder::Nu => points as u64 + 2,
                    Binder::Forall | Binder::Exists => power_of_two(points * points),
                };
                total = total.saturating_mul(rounds).saturating_add(outer.pop().unwrap_or(0));
            }
            _ => {}
        }
    }
    total.max(1)
}

/// About the work of trying every model.
pub fn enumeration_cost(program: &Program, points: usize) -> u64 {
    run_cost(program, points).saturating_mul(runs_to_enumerate(program, points))
}

fn runs_to_enumerate(program: &Program, points: usize) -> u64 {
    power_of_two((program.inputs.len() * points * points).saturating_sub(LANE_BITS))
}

fn power_of_two(exponent: usize) -> u64 {
    if exponent < 64 { 1 << exponent } else { u64::MAX }
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, points: usize, instructions: Instructions) -> Self {
        let cells = vec![Lanes::NONE; program.registers * points * points];
        Self { program, points, instructions, cells, noise: Noise::new() }
    }

    pub fn inputs(&mut self) -> &mut [Lanes] {
        &mut self.cells[..self.program.inputs.len() * self.points * self.points]
    }

    /// The lanes of [`Self::inputs`] that meet the goal.
    pub fn test(&mut self, fuel: &mut Fuel) -> Result<Lanes, Spent> {
        self.search(Source::Given, 1, fuel)
    }

    /// Tries every model, so `None` means that there is none.
    pub fn enumerate(&mut self, fuel: &mut Fuel) -> Result<Option<Assignment>, Spent> {
        for (k, cell) in self.inputs().iter_mut().enumerate() {
            *cell = Lanes::COUNTING.get(k).copied().unwrap_or(Lanes::NONE);
        }
        let hits = self.search(Source::Counting, runs_to_enumerate(self.program, self.points), fuel)?;
        Ok(self.sparsest(hits))
    }

    /// Tries random models until the fuel is spent.
    pub fn sample(&mut self, mut fuel: Fuel) -> Option<Assignment> {
        let hits = self.search(Source::Random, u64::MAX, &mut fuel).ok()?;
        self.sparsest(hits)
    }

    /// The model with the fewest pairs among these lanes.
    pub fn sparsest(&mut self, mut lanes: Lanes) -> Option<Assignment> {
        lanes.first()?;
        let inputs = self.inputs();
        let mut digits = vec![Lanes::NONE; inputs.len().max(1).ilog2() as usize + 1];
        for &cell in &*inputs {
            let mut carry = cell;
            for digit in &mut digits {
                if !carry.any() {
                    break;
                }
                (*digit, carry) = (*digit ^ carry, *digit & carry);
            }
        }
        for &digit in digits.iter().rev() {
            if (lanes & !digit).any() {
                lanes = lanes & !digit;
            }
        }
        let lane = lanes.first()?;
        Some(inputs.iter().map(|cell| cell.get(lane)).collect())
    }

    fn search(&mut self, source: Source, runs: u64, fuel: &mut Fuel) -> Result<Lanes, Spent> {
        match self.instructions {
            Instructions::Widest => search_widest(self, source, runs, fuel),
            Instructions::Portable => search(self, source, runs, fuel),
        }
    }

    /// Gives each relation of each model a density of its own, and its diagonal another, since
    /// assumptions tend to be met by relations that are nearly empty, nearly full or nearly `I`.
    #[inline(always)]
    fn randomise(&mut self) {
        let (n, mut noise) = (self.points, self.noise);
        for relation in self.inputs().chunks_exact_mut(n * n) {
            let (thin, thinner, dense) = (noise.draw(), noise.draw(), noise.draw() & noise.draw());
            let other_diagonal = noise.draw() & noise.draw();
            for cell in &mut *relation {
                *cell = (noise.draw() & (noise.draw() | !thin) & (noise.draw() | !thinner)) ^ dense;
                keep_cell_by_cell();
            }
            for k in 0..n {
                relation[k * n + k] = relation[k * n + k] ^ other_diagonal;
                keep_cell_by_cell();
            }
        }
        self.noise = noise;
    }

    #[inline(always)]
    fn run(&mut self, n: usize, fuel: &mut Fuel) -> Result<Lanes, Spent> {
        let size = n * n;
        let (mut alive, mut next) = (Lanes::ALL, 0);
        while let Some(&step) = self.program.steps.get(next) {
            fuel.burn(step_cost(step, n))?;
            next += 1;
            match step {
                Step::Apply { op, to, a, b } => {
                    let (to, a, b) = borrow(&mut self.cells, size, to, a, b);
                    apply(op, n, to, a, b);
                }
                Step::Enter { binder, variable, to } => {
                    self.cells[variable * size..][..size].fill(Lanes::splat(binder == Binder::Nu));
                    self.cells[to * size] = Lanes::splat(binder == Binder::Forall);
                }
                Step::Repeat { binder, variable, to, body, start } => {
                    if self.repeats(binder, variable * size, to * size, body * size, alive) {
                        next = start;
                    }
                }
                Step::Require(a) => {
                    alive = alive & self.cells[a * size];
                    if !alive.any() {
                        break;
                    }
                }
            }
        }
        Ok(alive)
    }

    /// Ends a round of a loop, and says whether some lane that is still alive needs another.
    #[inline(always)]
    fn repeats(&mut self, binder: Binder, variable: usize, to: usize, body: usize, alive: Lanes) -> bool {
        let (cells, size) = (&mut self.cells, self.points * self.points);
        let undecided = match binder {
            Binder::Mu | Binder::Nu => {
                let changed = union((0..size).map(|k| cells[variable + k] ^ cells[body + k]));
                let again = (changed & alive).any();
                cells.copy_within(body..body + size, if again { variable } else { to });
                return again;
            }
            Binder::Forall => {
                cells[to] = cells[to] & cells[body];
                cells[to]
            }
            Binder::Exists => {
                cells[to] = cells[to] | cells[body];
                !cells[to]
            }
        };
        (undecided & alive).any() && increment(&mut cells[variable..][..size])
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn search_widest(machine: &mut Machine<'_>, source: Source, runs: u64, fuel: &mut Fuel) -> Result<Lanes, Spent> {
    search(machine, source, runs, fuel)
}

/// The lanes that meet the goal, in the first run that has any.
#[inline(always)]
fn search(machine: &mut Machine, source: Source, runs: u64, fuel: &mut Fuel) -> Result<Lanes, Spent> {
    for run in 0..runs {
        match source {
            Source::Counting if run > 0 => _ = increment(&mut machine.inputs()[LANE_BITS..]),
            Source::Random => {
                fuel.burn(6 * (machine.inputs().len() + 2 * machine.program.inputs.len()) as u64 + 1)?;
                machine.randomise();
            }
            Source::Given | Source::Counting => {}
        }
        // A copy for each size that is enumerated has its loops unrolled and no bounds to check.
        let hits = match machine.points {
            2 => machine.run(2, fuel),
            3 => machine.run(3, fuel),
            4 => machine.run(4, fuel),
            5 => machine.run(5, fuel),
            n => machine.run(n, fuel),
        }?;
        if hits.any() {
            return Ok(hits);
        }
    }
    Ok(Lanes::NONE)
}

/// Adds one to a number that is the same in every lane. False if it wraps round.
#[inline(always)]
fn increment(digits: &mut [Lanes]) -> bool {
    for digit in digits {
        *digit = !*digit;
        if digit.get(0) {
            return true;
        }
    }
    false
}

#[inline(always)]
fn union(cells: impl Iterator<Item = Lanes>) -> Lanes {
    let mut sum = Lanes::NONE;
    for cell in cells {
        sum = sum | cell;
        keep_cell_by_cell();
    }
    sum
}

/// One register to write, and two to read, which are empty if they are the first.
#[inline(always)]
fn borrow(
    cells: &mut [Lanes],
    size: usize,
    to: Register,
    a: Register,
    b: Register,
) -> (&mut [Lanes], &[Lanes], &[Lanes]) {
    let (before, rest) = cells.split_at_mut(to * size);
    let (target, after) = rest.split_at_mut(size);
    let (before, after) = (&*before, &*after);
    let read = |register: Register| match register.checked_sub(to) {
        None => &before[register * size..][..size],
        Some(0) => &[],
        Some(distance) => &after[(distance - 1) * size..][..size],
    };
    (target, read(a), read(b))
}

#[inline(always)]
fn apply(op: Op, n: usize, to: &mut [Lanes], a: &[Lanes], b: &[Lanes]) {
    match op {
        Op::Top | Op::Bottom => to.fill(Lanes::splat(op == Op::Top)),
        Op::Identity => {
            to.fill(Lanes::NONE);
            for cell in to.iter_mut().step_by(n + 1) {
                *cell = Lanes::ALL;
                keep_cell_by_cell();
            }
        }
        Op::Converse => {
            for i in 0..n {
                for j in 0..n {
                    to[i * n + j] = a[j * n + i];
                    keep_cell_by_cell();
                }
            }
        }
        Op::Plus => close(n, to, a),
        Op::Compose => compose(n, to, a, b),
        Op::Complement => cellwise(to, a, a, |a, _| !a),
        Op::Meet => cellwise(to, a, b, |a, b| a & b),
        Op::Join => cellwise(to, a, b, |a, b| a | b),
        Op::Subset => to[0] = !union((0..to.len()).map(|k| a[k] & !b[k])),
        Op::Equal => to[0] = !union((0..to.len()).map(|k| a[k] ^ b[k])),
        Op::True | Op::False => to[0] = Lanes::splat(op == Op::True),
        Op::Not => to[0] = !a[0],
        Op::And => to[0] = a[0] & b[0],
        Op::Or => to[0] = a[0] | b[0],
        Op::Iff => to[0] = !(a[0] ^ b[0]),
        Op::Star | Op::Under | Op::Over | Op::Heyting | Op::Implies => unreachable!("the compiler spells it out"),
    }
}

#[inline(always)]
fn cellwise(to: &mut [Lanes], a: &[Lanes], b: &[Lanes], f: impl Fn(Lanes, Lanes) -> Lanes) {
    let (a, b) = (&a[..to.len()], &b[..to.len()]);
    for k in 0..to.len() {
        to[k] = f(a[k], b[k]);
        keep_cell_by_cell();
    }
}

#[inline(always)]
fn compose(n: usize, to: &mut [Lanes], a: &[Lanes], b: &[Lanes]) {
    let (to, a, b) = (&mut to[..n * n], &a[..n * n], &b[..n * n]);
    for i in 0..n {
        for j in 0..n {
            to[i * n + j] = union((0..n).map(|k| a[i * n + k] & b[k * n + j]));
        }
    }
}

/// Warshall's transitive closure.
#[inline(always)]
fn close(n: usize, to: &mut [Lanes], a: &[Lanes]) {
    let to = &mut to[..n * n];
    cellwise(to, a, a, |a, _| a);
    for k in 0..n {
        for i in (0..n).filter(|i| *i != k) {
            let via = to[i * n + k];
            for j in 0..n {
                to[i * n + j] = to[i * n + j] | via & to[k * n + j];
                keep_cell_by_cell();
            }
        }
    }
}

/// A cell is a vector already. This costs no instruction, and stops the compiler from vectorising
/// the loop across cells, with gathers, which is several times slower.
#[inline(always)]
fn keep_cell_by_cell() {
    std::hint::black_box(());
}
