//! What a search finds: a plan for `left ≤ right`, on normal forms. Only the plan that wins is
//! turned into a kernel derivation.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Use;
use super::arena::{Arena, Id, Symbol, Values, small};
use super::order::{as_truth, compared, detach, ends, is_equation};
use crate::kernel::{Head, Misuse, Name, Op, Polarity, Result, Term, Theorem};

/// `left ≤ right`, in the order of their sort. A formula `p` is claimed as `true ≤ p`.
pub type Goal = (Id, Id);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Plan {
    Same(Id),
    /// The plan that [`Plans::solved`] will hold for this goal.
    Later(Goal),
    Step(u32),
}

pub type Parts = SmallVec<[Plan; 3]>;

#[derive(Clone, Debug)]
pub enum Move {
    /// Below the top or above the bottom: the unit of this lattice operator.
    Extreme(Op, Id),
    Chain(Plan, Plan),
    /// Monotonicity, with a plan for each operand. As the normal form hides units and
    /// repetitions, this also introduces and eliminates `∩` and `∪`.
    Inside(Symbol, Parts),
    /// Monotonicity of a binder, opened with this variable.
    Under(Symbol, Id, Plan),
    /// An equation, from both inclusions.
    Both(Plan, Plan),
    /// An equation, read backwards.
    Reverse(Plan),
    /// An instance of a clause, with a plan for each of its conditions.
    Apply {
        clause: u32,
        reading: Reading,
        values: Values,
        conditions: Parts,
    },
}

/// How the conclusion of a clause serves as a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Forwards,
    Backwards,
    FromTrue,
    ToTrue,
}

/// A theorem `c₁ ⇒ … ⇒ cₙ ⇒ head` whose `variables` may be instantiated.
#[derive(Clone, Debug)]
pub struct Clause {
    pub theorem: Theorem,
    pub conditions: usize,
    pub variables: Vec<Name>,
    /// The premise of the problem that this comes from; none for a fact.
    pub premise: Option<usize>,
}

#[derive(Default)]
pub struct Plans {
    pub clauses: Vec<Clause>,
    pub solved: FxHashMap<Goal, Plan>,
    steps: Vec<Move>,
}

impl std::ops::Index<u32> for Plans {
    type Output = Move;

    fn index(&self, step: u32) -> &Move {
        &self.steps[step as usize]
    }
}

impl Plans {
    pub fn add(&mut self, step: Move) -> Plan {
        self.steps.push(step);
        Plan::Step(small(self.steps.len() - 1))
    }

    pub fn chain(&mut self, first: Plan, second: Plan) -> Plan {
        match (first, second) {
            (Plan::Same(_), only) | (only, Plan::Same(_)) => only,
            _ => self.add(Move::Chain(first, second)),
        }
    }

    /// `inner`, between operands that stay as they are.
    pub fn between(&mut self, symbol: Symbol, before: &[Id], inner: Plan, after: &[Id]) -> Plan {
        if before.is_empty() && after.is_empty() && symbol.associative().is_some() {
            return inner;
        }
        let same = |&id: &Id| Plan::Same(id);
        self.add(Move::Inside(symbol, before.iter().map(same).chain([inner]).chain(after.iter().map(same)).collect()))
    }

    /// `inner`, with `dropped` weakened away from the infimum below it or added to the supremum above.
    pub fn dropping(&mut self, op: Op, inner: Plan, dropped: Id) -> Plan {
        let gone = self.add(Move::Extreme(op, dropped));
        self.add(Move::Inside(Symbol::Op(op), Parts::from_slice(&[inner, gone])))
    }
}

/// Replays plans in the kernel, and notes the instances of premises that they use.
pub struct Certifier<'a, 'b> {
    arena: &'a mut Arena<'b>,
    plans: &'a Plans,
    uses: &'a mut Vec<Use>,
    done: FxHashMap<u32, Theorem>,
}

impl<'a, 'b> Certifier<'a, 'b> {
    pub fn new(arena: &'a mut Arena<'b>, plans: &'a Plans, uses: &'a mut Vec<Use>) -> Self {
        Self { arena, plans, uses, done: FxHashMap::default() }
    }

    /// Compares the two sides of `claim`; the result may be weaker or stronger than it.
    pub fn compare(&mut self, plan: Plan, claim: &Term) -> Result<Theorem> {
        let (a, b) = compared(claim).ok_or(Misuse("not a comparison"))?;
        if let Plan::Same(_) = plan {
            return self.arena.align(a, b);
        }
        let comparison = self.replay(plan)?;
        self.arena.align_ends(a, &comparison, b)
    }

    /// `formula`, from a plan for `true ≤ formula`.
    pub fn establish(&mut self, plan: Plan, formula: &Term) -> Result<Theorem> {
        let (comparison, truth) = (self.replay(plan)?, Theorem::truth()?);
        detach(&self.arena.align_ends(truth.conclusion(), &comparison, formula)?, &truth)
    }

    /// An inclusion, or any other formula as a whole.
    pub fn atom(&mut self, plan: Plan, atom: &Term) -> Result<Theorem> {
        if atom.op() == Some(Op::Subset) {
            self.arena.basis.weaken(&self.compare(plan, atom)?)
        } else {
            self.establish(plan, atom)
        }
    }

    /// A comparison of two terms whose normal forms are the ends of the plan.
    pub fn replay(&mut self, plan: Plan) -> Result<Theorem> {
        match plan {
            Plan::Same(id) => Theorem::reflexivity(&self.arena.term(id)?),
            Plan::Later(goal) => self.replay(*self.plans.solved.get(&goal).ok_or(Misuse("a goal is still open"))?),
            Plan::Step(step) => {
                if let Some(theorem) = self.done.get(&step) {
                    return Ok(theorem.clone());
                }
                let theorem = self.perform(&self.plans[step])?;
                self.done.insert(step, theorem.clone());
                Ok(theorem)
            }
        }
    }

    fn perform(&mut self, step: &Move) -> Result<Theorem> {
        let basis = self.arena.basis;
        match step {
            Move::Extreme(op, id) => basis.extreme(*op, &self.arena.term(*id)?),
            Move::Chain(first, second) => {
                let (first, second) = (self.replay(*first)?, self.replay(*second)?);
                basis.chain(&self.arena.align_after(&first, ends(&second)?.0)?, &second)
            }
            Move::Inside(symbol, parts) => {
                let head = self.arena.head(*symbol);
                let parts = parts.iter().map(|&part| self.replay(part)).collect::<Result<Vec<_>>>()?;
                match parts.split_first() {
                    Some((first, rest)) if symbol.associative().is_some() => {
                        rest.iter().try_fold(first.clone(), |so_far, part| self.beside(&head, &so_far, part))
                    }
                    _ => self.inside(*symbol, &head, parts),
                }
            }
            Move::Under(symbol, variable, body) => match (*symbol, self.arena.term(*variable)?.head()) {
                (Symbol::Bind(binder), Head::Var(x)) => basis.under(binder, x, &self.replay(*body)?),
                _ => Err(Misuse("not a binder")),
            },
            Move::Both(there, back) => {
                let there = self.replay(*there)?;
                if is_equation(&there) {
                    return Ok(there);
                }
                let ((s, t), back) = (ends(&there)?, self.replay(*back)?);
                basis.antisymmetry(&there, &self.arena.align_ends(t, &back, s)?)
            }
            Move::Reverse(equation) => self.replay(*equation)?.symmetry(),
            Move::Apply { clause, reading, values, conditions } => {
                let head = self.instance(&self.plans.clauses[*clause as usize], values, conditions)?;
                match reading {
                    Reading::Forwards => Ok(head),
                    Reading::Backwards => head.symmetry(),
                    Reading::FromTrue => as_truth(&head),
                    Reading::ToTrue => as_truth(&head)?.symmetry(),
                }
            }
        }
    }

    /// Monotonicity of an associative operator. Two bounds on one term are paired, so that the
    /// term is not copied.
    fn beside(&mut self, head: &Head, first: &Theorem, second: &Theorem) -> Result<Theorem> {
        let (basis, (a, b), (c, d)) = (self.arena.basis, ends(first)?, ends(second)?);
        let sharing = match *head {
            _ if is_equation(first) && is_equation(second) => None,
            Head::Op(op @ Op::Meet) if self.arena.same(a, c) => Some((op, self.arena.align_ends(a, second, d)?)),
            Head::Op(op @ Op::Join) if self.arena.same(b, d) => Some((op, self.arena.align_after(second, b)?)),
            _ => None,
        };
        match sharing {
            Some((op, second)) => basis.pair(op, &basis.weaken(first)?, &basis.weaken(&second)?),
            None => basis.monotonic(head, &[first, second]),
        }
    }

    /// The kernel may know an operand to be antitonic before the law that says so is in scope.
    fn inside(&self, symbol: Symbol, head: &Head, mut parts: Vec<Theorem>) -> Result<Theorem> {
        for (k, part) in parts.iter_mut().enumerate() {
            if head.polarities()[k] == Polarity::Negative && self.arena.polarity(symbol, k) == Polarity::Mixed {
                *part = part.symmetry()?;
            }
        }
        self.arena.basis.monotonic(head, &parts.iter().collect::<Vec<_>>())
    }

    fn instance(&mut self, clause: &Clause, values: &Values, conditions: &[Plan]) -> Result<Theorem> {
        let mut substitution = Vec::with_capacity(clause.variables.len());
        for (name, value) in clause.variables.iter().zip(values) {
            // A variable that nothing constrains may be anything.
            let value = value.map_or_else(|| Term::apply(Op::Bottom, []), |id| self.arena.term(id))?;
            substitution.push((name.clone(), value));
        }
        let instance = if substitution.is_empty() {
            clause.theorem.clone()
        } else {
            clause.theorem.instantiate(substitution.clone())?
        };
        let head = conditions.iter().try_fold(instance, |rest, &plan| {
            rest.modus_ponens(&self.atom(plan, rest.conclusion().split(Op::Implies)?.0)?)
        })?;
        self.uses.extend(clause.premise.map(|premise| Use { premise, values: substitution }));
        Ok(head)
    }
}
