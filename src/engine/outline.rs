//! A plan laid out for a reader: a chain of terms with one use of a premise or fact between each.

use super::arena::{Id, Ids};
use super::plan::{Move, Plan, Reading};
use super::prover::Prover;
use crate::kernel::{Misuse, Op, Polarity, Result, Term};
use crate::terms;

/// A plan that shares its parts can be exponentially longer as a chain.
const LONGEST: usize = 400;

/// How an atom was proved.
#[derive(Clone, Debug)]
pub struct Outline {
    pub atom: Term,
    /// From the lower side of the atom to the upper, up to the silent laws.
    pub hops: Vec<Hop>,
}

/// `from ≤ to` by one premise, or by a fact if `premise` is `None`.
#[derive(Clone, Debug)]
pub struct Hop {
    pub from: Term,
    pub to: Term,
    pub premise: Option<usize>,
    pub conditions: Vec<Outline>,
}

struct Link {
    from: Id,
    to: Id,
    premise: Option<usize>,
    conditions: Vec<Outline>,
}

/// The ends of a plan, and the links between them that are not silent.
struct Path {
    from: Id,
    to: Id,
    links: Vec<Link>,
}

impl Path {
    fn reversed(mut self) -> Self {
        self.links.reverse();
        self.links.iter_mut().for_each(|link| std::mem::swap(&mut link.from, &mut link.to));
        Self { from: self.to, to: self.from, links: self.links }
    }
}

impl Prover<'_> {
    pub fn outline(&mut self, atom: &Term, plan: Plan) -> Result<Outline> {
        let hops = self.path(plan)?.links.into_iter().map(|Link { from, to, premise, conditions }| {
            Ok(Hop { from: self.arena.term(from)?, to: self.arena.term(to)?, premise, conditions })
        });
        Ok(Outline { atom: atom.clone(), hops: hops.collect::<Result<_>>()? })
    }

    fn path(&mut self, plan: Plan) -> Result<Path> {
        let step = match plan {
            Plan::Same(id) => return Ok(Path { from: id, to: id, links: Vec::new() }),
            Plan::Later(goal) => {
                return self.path(*self.plans.solved.get(&goal).ok_or(Misuse("a goal is still open"))?);
            }
            Plan::Step(step) => self.plans[step].clone(),
        };
        let path = match step {
            Move::Extreme(op, id) => {
                let extreme = self.arena.apply(terms::unit(op).unwrap_or(op), &[]);
                let (from, to) = if op == Op::Meet { (id, extreme) } else { (extreme, id) };
                Path { from, to, links: Vec::new() }
            }
            Move::Chain(first, second) => {
                let (mut first, second) = (self.path(first)?, self.path(second)?);
                first.links.extend(second.links);
                Path { to: second.to, ..first }
            }
            Move::Both(there, _) => self.path(there)?,
            Move::Reverse(equation) => self.path(equation)?.reversed(),
            Move::Under(symbol, variable, body) => {
                let mut path = self.path(body)?;
                for id in path
                    .links
                    .iter_mut()
                    .flat_map(|link| [&mut link.from, &mut link.to])
                    .chain([&mut path.from, &mut path.to])
                {
                    *id = self.arena.close(symbol, variable, *id);
                }
                path
            }
            Move::Inside(symbol, parts) => {
                let mut paths = Vec::new();
                for (k, &part) in parts.iter().enumerate() {
                    let path = self.path(part)?;
                    paths.push(if self.arena.polarity(symbol, k) == Polarity::Negative {
                        path.reversed()
                    } else {
                        path
                    });
                }
                let mut operands: Ids = paths.iter().map(|path| path.from).collect();
                let (from, mut links) = (self.arena.make(symbol, &operands), Vec::new());
                // The silent parts go first, so that what they drop is not carried along.
                paths
                    .iter()
                    .zip(&mut operands)
                    .filter(|(path, _)| path.links.is_empty())
                    .for_each(|(path, id)| *id = path.to);
                for (k, path) in paths.into_iter().enumerate() {
                    for mut link in path.links {
                        for id in [&mut link.from, &mut link.to] {
                            operands[k] = *id;
                            *id = self.arena.make(symbol, &operands);
                        }
                        links.push(link);
                    }
                    operands[k] = path.to;
                }
                Path { from, to: self.arena.make(symbol, &operands), links }
            }
            Move::Apply { clause, reading, values, conditions } => {
                let clause = self.plans.clauses[clause as usize].clone();
                let (mut head, mut outlines) = (clause.theorem.conclusion(), Vec::new());
                for plan in conditions {
                    let (condition, rest) = head.split(Op::Implies)?;
                    let pattern = self.arena.pattern(condition, &clause.variables);
                    let instance = self.arena.instantiate(pattern, &values);
                    let atom = self.arena.term(instance)?;
                    outlines.push(self.outline(&atom, plan)?);
                    head = rest;
                }
                let sides = self.atom(head, &clause.variables)?;
                let (from, to) = self.instantiate(sides, &values);
                let path =
                    Path { from, to, links: vec![Link { from, to, premise: clause.premise, conditions: outlines }] };
                if reading == Reading::Backwards { path.reversed() } else { path }
            }
        };
        if path.links.len() > LONGEST { Err(Misuse("the chain is too long to lay out")) } else { Ok(path) }
    }
}
