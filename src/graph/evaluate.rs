//! Runs the finder's compiled programs on one large model.

use super::{Error, Graph, Matrix};
use crate::kernel::{Binder, Head, Op, Term};
use crate::models::Pair;
use crate::models::program::{Program, Step};

pub const MAX_MEGABYTES: usize = 4_000;
pub const MAX_QUANTIFIED_NODES: usize = 4;
/// In operations on words: about half a minute.
const MAX_WORK: u64 = 50_000_000_000;
/// The work of a step on even the smallest graph.
const STEP_WORK: u64 = 400;
/// Matrices that one step may need besides its operands.
const SCRATCH: usize = 3;

#[derive(Debug, PartialEq, Eq)]
pub enum Truth {
    Holds,
    /// With a pair that is in the first term and not in the second, where one tells.
    Fails(Option<(Pair, Term, Term)>),
}

impl Graph {
    pub fn value(&self, relation: &Term) -> Result<Matrix, Error> {
        let (outputs, mut registers) = self.run(std::slice::from_ref(relation))?;
        Ok(registers.swap_remove(outputs[0]))
    }

    pub fn truth(&self, formula: &Term) -> Result<Truth, Error> {
        match (formula.head(), formula.operands()) {
            (Head::Op(op @ (Op::Subset | Op::Equal)), sides) => {
                let (outputs, registers) = self.run(sides)?;
                let excess = |a: usize, b: usize| {
                    Some((registers[outputs[a]].excess(&registers[outputs[b]])?, sides[a].clone(), sides[b].clone()))
                };
                let found = excess(0, 1).or_else(|| excess(1, 0).filter(|_| *op == Op::Equal));
                Ok(if found.is_some() { Truth::Fails(found) } else { Truth::Holds })
            }
            (Head::Op(op @ (Op::And | Op::Implies)), [p, q]) => match self.truth(p)? {
                Truth::Holds => self.truth(q),
                failure @ Truth::Fails(_) => Ok(if *op == Op::And { failure } else { Truth::Holds }),
            },
            (Head::Call(definition), operands) => {
                let values: Vec<_> = definition.parameters().iter().cloned().zip(operands.iter().cloned()).collect();
                self.truth(&definition.body().substitute(&values).map_err(|_| Error::TooMuchWork)?)
            }
            _ => Ok(if is_true(&self.value(formula)?) { Truth::Holds } else { Truth::Fails(None) }),
        }
    }

    /// Says which register holds each term. A truth is a relation on one node.
    fn run(&self, terms: &[Term]) -> Result<(Vec<usize>, Vec<Matrix>), Error> {
        let program = Program::computing(terms).ok_or(Error::TooMuchWork)?;
        let n = self.nodes.len();
        let width = n.div_ceil(64);
        let megabytes = (program.registers + SCRATCH) * (n * width * 8 / 1000) / 1000;
        if megabytes > MAX_MEGABYTES {
            return Err(Error::TooMuchMemory(megabytes));
        }
        let quantifies = |step: &Step| matches!(step, Step::Enter { binder: Binder::Forall | Binder::Exists, .. });
        if n > MAX_QUANTIFIED_NODES && program.steps.iter().any(quantifies) {
            return Err(Error::Quantifier);
        }
        let mut registers =
            program.inputs.iter().flatten().map(|name| self.relation(name)).collect::<Result<Vec<_>, _>>()?;
        registers.resize(program.registers, Matrix::default());
        let (mut next, mut work) = (0, 0);
        while let Some(&step) = program.steps.get(next) {
            next += 1;
            match step {
                Step::Apply { op, to, a, b } => {
                    registers[to] = Matrix::default();
                    let (result, rows) = apply(op, n, &registers[a], &registers[b]);
                    registers[to] = result;
                    work += rows as u64 * width as u64;
                }
                Step::Enter { binder, variable, .. } => {
                    registers[variable] =
                        if binder == Binder::Nu { Matrix::empty(n).complement() } else { Matrix::empty(n) };
                }
                Step::Repeat { binder, variable, to, body, start } => {
                    let value = registers[body].clone();
                    let again = match binder {
                        Binder::Mu | Binder::Nu => value != registers[variable],
                        _ => is_true(&value) == (binder == Binder::Forall) && registers[variable].increment(),
                    };
                    let iterates = again && matches!(binder, Binder::Mu | Binder::Nu);
                    registers[if iterates { variable } else { to }] = value;
                    next = if again { start } else { next };
                }
                Step::Require(_) => {}
            }
            work += STEP_WORK + 4 * (n * width) as u64;
            if work > MAX_WORK {
                return Err(Error::TooMuchWork);
            }
        }
        Ok((program.outputs, registers))
    }
}

fn is_true(truth: &Matrix) -> bool {
    truth.count() > 0
}

/// The result, and how many rows were added up for it.
fn apply(op: Op, nodes: usize, a: &Matrix, b: &Matrix) -> (Matrix, usize) {
    let truth = |holds: bool| if holds { Matrix::identity(1) } else { Matrix::empty(1) };
    let result = match op {
        Op::Compose => return a.compose(b),
        Op::Plus => return a.plus(),
        Op::Identity => Matrix::identity(nodes),
        Op::Top => Matrix::empty(nodes).complement(),
        Op::Bottom => Matrix::empty(nodes),
        Op::Converse => a.converse(),
        Op::Complement | Op::Not => a.clone().complement(),
        Op::Meet | Op::And => a.cellwise(b, |a, b| a & b),
        Op::Join | Op::Or => a.cellwise(b, |a, b| a | b),
        Op::Subset => truth(a.excess(b).is_none()),
        Op::Equal | Op::Iff => truth(a == b),
        Op::True | Op::False => truth(op == Op::True),
        Op::Star | Op::Under | Op::Over | Op::Heyting | Op::Implies => unreachable!("the compiler spells it out"),
    };
    (result, 0)
}
