//! Compiles terms to straight code with loops, over registers that each hold a relation or a truth.
//!
//! Definitions are expanded, equal subterms are computed once, whatever does not depend on a bound
//! variable is computed outside its loop, and a register is reused when its value is dead.

use rustc_hash::FxHashMap;

use super::registers::{UNUSED, allocate, without_dead_code};
use crate::kernel::{Binder, Head, Name, Op, Term};

/// The most symbols that are compiled, with definitions expanded.
const MAX_SYMBOLS: usize = 400_000;

pub type Register = usize;

#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// `to` is neither operand. Star, the factors and the implications never occur: they are spelt out.
    Apply { op: Op, to: Register, a: Register, b: Register },
    /// Starts a loop. Its result ends up in `to`.
    Enter { binder: Binder, variable: Register, to: Register },
    /// Goes back to `start` for another round, if one is needed.
    Repeat { binder: Binder, variable: Register, to: Register, body: Register, start: usize },
    /// The goal needs this formula to hold.
    Require(Register),
}

#[derive(Debug)]
pub struct Program {
    pub steps: Vec<Step>,
    pub registers: usize,
    /// What the first registers hold: a free variable, or (`None`) the witness of a quantifier.
    pub inputs: Vec<Option<Name>>,
    /// Every free variable as written, in alphabetical order, even those that do not matter.
    pub variables: Vec<Name>,
    /// Where the values of the terms are left.
    pub outputs: Vec<Register>,
}

impl Program {
    /// A program whose requirements are met by exactly the counterexamples. With `witnesses`, a
    /// quantifier that one relation can settle becomes an input. `None` if it is too large.
    pub fn refuting(assumptions: &[Term], claim: &Term, witnesses: bool) -> Option<Self> {
        let mut compiler = Compiler::new(witnesses);
        for assumption in assumptions {
            compiler.demand(assumption, true)?;
        }
        compiler.demand(claim, false)?;
        Some(compiler.finish(&[]))
    }

    /// A program that computes each term. `None` if it is too large.
    pub fn computing(terms: &[Term]) -> Option<Self> {
        let mut compiler = Compiler::new(false);
        let outputs: Option<Vec<_>> = terms.iter().map(|term| compiler.term(term, Scope::TOP, None)).collect();
        Some(compiler.finish(&outputs?))
    }
}

/// Until [`Compiler::finish`], every value has a register of its own.
type Value = usize;

#[derive(Clone, Copy)]
struct Scope<'s> {
    parameters: &'s [Name],
    arguments: &'s [Value],
}

impl Scope<'_> {
    const TOP: Self = Self { parameters: &[], arguments: &[] };
}

#[derive(Default)]
struct Compiler {
    witnesses: bool,
    symbols: usize,
    /// For each value, the open loops that it depends on: bit k stands for `blocks[k + 1]`.
    loops: Vec<u64>,
    /// The code outside every loop, and then the body of each open loop.
    blocks: Vec<Vec<Step>>,
    bound: Vec<Value>,
    free: FxHashMap<Name, Value>,
    inputs: Vec<(Value, Option<Name>)>,
    applications: FxHashMap<(Op, Value, Value), Value>,
    binders: FxHashMap<Term, Value>,
}

impl Compiler {
    fn new(witnesses: bool) -> Self {
        let mut compiler = Self { witnesses, blocks: vec![Vec::with_capacity(64)], ..Self::default() };
        compiler.applications.reserve(56);
        compiler.loops.reserve(64);
        compiler
    }

    /// Requires `formula` to have the given truth, in as many separate parts as possible.
    fn demand(&mut self, formula: &Term, truth: bool) -> Option<()> {
        match (formula.op(), formula.operands(), truth) {
            (Some(Op::Not), [p], _) => self.demand(p, !truth),
            (Some(Op::And), [p, q], true) | (Some(Op::Or | Op::Implies), [p, q], false) => {
                self.demand(p, truth || formula.op() == Some(Op::Implies))?;
                self.demand(q, truth)
            }
            _ => {
                let value = self.term(formula, Scope::TOP, self.witnesses.then_some(truth))?;
                let goal = if truth { value } else { self.unary(Op::Not, value) };
                self.blocks[0].push(Step::Require(goal));
                Some(())
            }
        }
    }

    /// `wanted` is the truth that helps the goal, where there is one and witnesses may be used.
    fn term(&mut self, term: &Term, scope: Scope, wanted: Option<bool>) -> Option<Value> {
        self.symbols += 1;
        if self.symbols > MAX_SYMBOLS {
            return None;
        }
        match (term.head(), term.operands()) {
            (Head::Var(name), _) => Some(match scope.parameters.iter().position(|parameter| parameter == name) {
                Some(k) => scope.arguments[k],
                None => self.variable(name),
            }),
            (Head::Bound(index), _) => self.bound.iter().rev().nth(*index as usize).copied(),
            (Head::Call(definition), operands) => {
                let arguments: Option<Vec<_>> = operands.iter().map(|t| self.term(t, scope, None)).collect();
                self.term(
                    definition.body(),
                    Scope { parameters: definition.parameters(), arguments: &arguments? },
                    wanted,
                )
            }
            (Head::Bind(binder, _), _) => self.binder(*binder, term, scope, wanted),
            (Head::Op(op), [a]) => {
                let a = self.term(a, scope, wanted.filter(|_| *op == Op::Not).map(|truth| !truth))?;
                Some(self.unary(*op, a))
            }
            (Head::Op(op), [a, b]) => {
                let wanted = wanted.filter(|_| matches!(op, Op::And | Op::Or | Op::Implies));
                let a = self.term(a, scope, wanted.map(|truth| truth != (*op == Op::Implies)))?;
                let b = self.term(b, scope, wanted)?;
                Some(self.binary(*op, a, b))
            }
            (Head::Op(op), _) => Some(self.constant(*op)),
        }
    }

    fn binder(&mut self, binder: Binder, term: &Term, scope: Scope, wanted: Option<bool>) -> Option<Value> {
        let body = &term.operands()[0];
        if matches!((binder, wanted), (Binder::Exists, Some(true)) | (Binder::Forall, Some(false))) {
            let witness = self.input(None);
            return self.body(witness, body, scope, wanted);
        }
        let shareable = scope.parameters.is_empty() && term.is_closed();
        if shareable && let Some(value) = self.binders.get(term) {
            return Some(*value);
        }
        let this_loop = 1u64.checked_shl(u32::try_from(self.blocks.len() - 1).ok()?)?;
        let variable = self.value(this_loop);
        self.blocks.push(Vec::new());
        let body = self.body(variable, body, scope, None)?;
        let block = self.blocks.pop()?;
        if self.loops[body] & this_loop == 0 {
            return Some(body);
        }
        // Code that the body drops may depend on loops that its value does not.
        let loops = block.iter().flat_map(|step| step.reads()).fold(self.loops[body], |all, v| all | self.loops[v]);
        let loops = loops & (this_loop - 1);
        let to = self.value(loops);
        let outer = self.block(loops);
        outer.push(Step::Enter { binder, variable, to });
        outer.extend(block);
        outer.push(Step::Repeat { binder, variable, to, body, start: 0 });
        if shareable {
            self.binders.insert(term.clone(), to);
        }
        Some(to)
    }

    fn body(&mut self, variable: Value, body: &Term, scope: Scope, wanted: Option<bool>) -> Option<Value> {
        self.bound.push(variable);
        let value = self.term(body, scope, wanted);
        self.bound.pop();
        value
    }

    fn value(&mut self, loops: u64) -> Value {
        self.loops.push(loops);
        self.loops.len() - 1
    }

    fn block(&mut self, loops: u64) -> &mut Vec<Step> {
        &mut self.blocks[(u64::BITS - loops.leading_zeros()) as usize]
    }

    fn input(&mut self, name: Option<Name>) -> Value {
        let value = self.value(0);
        self.inputs.push((value, name));
        value
    }

    fn variable(&mut self, name: &Name) -> Value {
        if let Some(value) = self.free.get(name) {
            return *value;
        }
        let value = self.input(Some(name.clone()));
        self.free.insert(name.clone(), value);
        value
    }

    fn constant(&mut self, op: Op) -> Value {
        self.apply(op, UNUSED, UNUSED)
    }

    fn unary(&mut self, op: Op, a: Value) -> Value {
        if op == Op::Star {
            let (plus, identity) = (self.unary(Op::Plus, a), self.constant(Op::Identity));
            return self.apply(Op::Join, plus, identity);
        }
        self.apply(op, a, a)
    }

    fn binary(&mut self, op: Op, a: Value, b: Value) -> Value {
        match op {
            Op::Under | Op::Over => {
                let (left, right) =
                    if op == Op::Under { (Op::Converse, Op::Complement) } else { (Op::Complement, Op::Converse) };
                let (a, b) = (self.unary(left, a), self.unary(right, b));
                let exceptions = self.apply(Op::Compose, a, b);
                self.unary(Op::Complement, exceptions)
            }
            Op::Heyting | Op::Implies => {
                let (not, or) = if op == Op::Heyting { (Op::Complement, Op::Join) } else { (Op::Not, Op::Or) };
                let a = self.unary(not, a);
                self.binary(or, a, b)
            }
            Op::Subset | Op::Equal | Op::Iff if a == b => self.constant(Op::True),
            Op::Compose | Op::Subset => self.apply(op, a, b),
            Op::Meet | Op::Join | Op::And | Op::Or if a == b => a,
            _ => self.apply(op, a.min(b), a.max(b)),
        }
    }

    fn apply(&mut self, op: Op, a: Value, b: Value) -> Value {
        let next = self.loops.len();
        let to = *self.applications.entry((op, a, b)).or_insert(next);
        if to == next {
            let loops = if a == UNUSED { 0 } else { self.loops[a] | self.loops[b] };
            self.value(loops);
            self.block(loops).push(Step::Apply { op, to, a, b });
        }
        to
    }

    fn finish(mut self, outputs: &[Value]) -> Program {
        let mut variables: Vec<_> = self.free.into_keys().collect();
        variables.sort_unstable();
        let (steps, live) = without_dead_code(self.blocks.swap_remove(0), self.loops.len(), outputs);
        self.inputs.retain(|(value, _)| live[*value]);
        let (values, inputs): (Vec<_>, _) = self.inputs.into_iter().unzip();
        let mut program = Program { steps, registers: 0, inputs, variables, outputs: outputs.to_vec() };
        allocate(&mut program, &values, live.len());
        program
    }
}
