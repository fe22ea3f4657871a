//! The fast path: one use of one premise, at any depth, up to associativity and symmetry.
//!
//! It walks down what the two sides share and matches a premise against the parts that differ.
//! Units are left in place, so an instance always has its law's shape and is always found.

use super::arena::{Arena, Id, Ids, Modulo, Symbol, Values, small};
use super::matching::Wanted;
use super::order::{compared, is_equation};
use super::plan::{Certifier, Clause, Move, Parts, Plan, Plans, Reading};
use super::{Derivation, Problem};
use crate::kernel::{Head, Name, Op, Polarity, Result, Side, Term, Theorem};

/// The most steps that the fast path takes before it gives way to the search.
const BUDGET: u64 = 400_000;

/// A clause read as `left ≤ right`.
struct View {
    clause: u32,
    reading: Reading,
    left: Id,
    right: Id,
    equation: bool,
}

struct Walk<'b> {
    arena: Arena<'b>,
    plans: Plans,
    views: Vec<View>,
}

pub fn prove(problem: &Problem) -> Result<Option<Derivation>> {
    let mut walk =
        Walk { arena: Arena::new(problem.basis, Modulo::Rearrangement), plans: Plans::default(), views: Vec::new() };
    let goal = walk.arena.intern(problem.goal);
    let present = walk.arena[goal].operators;
    for (index, premise) in problem.premises.iter().enumerate() {
        walk.admit(&premise.theorem, &premise.variables, Some(index), present)?;
    }
    for fact in problem.facts {
        walk.admit(fact, &[], None, present)?;
    }
    for definition in problem.definitions {
        let parameters: Vec<_> = definition.parameters().iter().cloned().map(Term::var).collect();
        let call = Term::new(Head::Call(definition.clone()), &parameters)?;
        walk.admit(&Theorem::unfold(&call)?, definition.parameters(), None, present)?;
    }
    let mut uses = Vec::new();
    let equation = matches!(problem.goal.op(), Some(Op::Equal | Op::Iff));
    let sides = compared(problem.goal).map(|(a, b)| (walk.arena.intern(a), walk.arena.intern(b)));
    let theorem = if let Some(plan) = sides.and_then(|(a, b)| walk.connect(a, b, equation)) {
        let comparison = Certifier::new(&mut walk.arena, &walk.plans, &mut uses).compare(plan, problem.goal)?;
        if equation { comparison } else { problem.basis.weaken(&comparison)? }
    } else {
        let truth = walk.arena.apply(Op::True, &[]);
        let Some(plan) = walk.at_root(truth, goal, false) else { return Ok(None) };
        Certifier::new(&mut walk.arena, &walk.plans, &mut uses).establish(plan, problem.goal)?
    };
    Ok(Some(Derivation { theorem, uses, outline: Vec::new() }))
}

/// The relational operators of a term, as [bits](Symbol::bit).
fn operators(term: &Term) -> u32 {
    let own = term.op().filter(|&op| op < Op::Subset).map_or(0, |op| Symbol::Op(op).bit());
    term.operands().iter().map(operators).fold(own, |all, bits| all | bits)
}

impl Walk<'_> {
    fn admit(&mut self, theorem: &Theorem, variables: &[Name], premise: Option<usize>, present: u32) -> Result<()> {
        let statement = theorem.conclusion();
        if statement.op() == Some(Op::And) {
            self.admit(&theorem.conjunct(Side::Left)?, variables, premise, present)?;
            self.admit(&theorem.conjunct(Side::Right)?, variables, premise, present)?;
        }
        if operators(statement) & !present != 0 {
            return Ok(());
        }
        let clause = small(self.plans.clauses.len());
        self.plans.clauses.push(Clause {
            theorem: theorem.clone(),
            conditions: 0,
            variables: variables.to_vec(),
            premise,
        });
        let mut view =
            |reading, left, right, equation| self.views.push(View { clause, reading, left, right, equation });
        let whole = if let (Some(op), Some((l, r))) = (statement.op(), compared(statement)) {
            let (left, right) = (self.arena.pattern(l, variables), self.arena.pattern(r, variables));
            view(Reading::Forwards, left, right, is_equation(theorem));
            if is_equation(theorem) {
                view(Reading::Backwards, right, left, true);
            }
            self.arena.apply(op, &[left, right])
        } else {
            self.arena.pattern(statement, variables)
        };
        let truth = self.arena.apply(Op::True, &[]);
        view(Reading::FromTrue, truth, whole, true);
        view(Reading::ToTrue, whole, truth, true);
        Ok(())
    }

    /// A plan for `a ≤ b`, or for `a = b` if `equation`.
    fn connect(&mut self, a: Id, b: Id, equation: bool) -> Option<Plan> {
        if a == b {
            return Some(Plan::Same(a));
        }
        if self.arena.work > BUDGET {
            return None;
        }
        let shared_root = self.arena[a].symbol == self.arena[b].symbol;
        let below = if shared_root { self.inside(a, b, equation) } else { None };
        below
            .or_else(|| self.at_root(a, b, equation))
            .or_else(|| if shared_root { self.beside(a, b, equation) } else { None })
    }

    /// Connects the operands one by one.
    fn inside(&mut self, a: Id, b: Id, equation: bool) -> Option<Plan> {
        let symbol = self.arena[a].symbol;
        if let Symbol::Bind(_) = symbol {
            let variable = self.arena.opener(a, b);
            let (a, b) = (self.arena.open(a, variable), self.arena.open(b, variable));
            let body = self.connect(a, b, equation)?;
            return Some(self.plans.add(Move::Under(symbol, variable, body)));
        }
        let (left, mut right) = (self.arena[a].operands.clone(), self.arena[b].operands.clone());
        if left.len() != right.len() {
            return None;
        }
        if matches!(symbol, Symbol::Op(Op::Meet | Op::Join | Op::And | Op::Or | Op::Equal | Op::Iff)) {
            right = opposite_their_twins(&left, &right);
        }
        let mut parts = Parts::new();
        for (k, (&s, &t)) in left.iter().zip(&right).enumerate() {
            parts.push(match self.arena.polarity(symbol, k) {
                Polarity::Positive => self.connect(s, t, equation)?,
                Polarity::Negative => self.connect(t, s, equation)?,
                _ => self.connect(s, t, true)?,
            });
        }
        Some(self.plans.add(Move::Inside(symbol, parts)))
    }

    /// Uses a premise on the whole of both terms.
    fn at_root(&mut self, a: Id, b: Id, equation: bool) -> Option<Plan> {
        (0..self.views.len()).find_map(|k| {
            let View { left, right, .. } = self.views[k];
            self.fit(k, [(left, a), (right, b)], equation).map(|(plan, _)| plan)
        })
    }

    /// Uses a premise on some of the operands of an associative operator.
    fn beside(&mut self, a: Id, b: Id, equation: bool) -> Option<Plan> {
        let symbol = self.arena[a].symbol;
        let op = symbol.associative().filter(|_| equation || self.arena.polarity(symbol, 0) == Polarity::Positive)?;
        let (left, right) = (self.arena[a].operands.clone(), self.arena[b].operands.clone());
        if op != Op::Compose {
            left.iter().find(|part| right.contains(part))?;
            return (0..self.views.len()).find_map(|k| self.in_bag(k, op, a, b, equation));
        }
        let prefix = left.iter().zip(&right).take_while(|(s, t)| s == t).count();
        let suffix = left.iter().rev().zip(right.iter().rev()).take_while(|(s, t)| s == t).count();
        // The tightest segments first: a redex seldom reaches far into what the sides share.
        for spare in 0..prefix + suffix {
            for before in (prefix.saturating_sub(spare)..=prefix).rev() {
                let Some(after) = suffix.checked_sub(spare - (prefix - before)) else { continue };
                if before + after >= left.len().min(right.len()) || self.arena.work > BUDGET {
                    continue;
                }
                let s = self.arena.apply(op, &left[before..left.len() - after]);
                let t = self.arena.apply(op, &right[before..right.len() - after]);
                if let Some(plan) = self.at_root(s, t, equation) {
                    return Some(self.plans.between(symbol, &left[..before], plan, &left[left.len() - after..]));
                }
            }
        }
        None
    }

    fn in_bag(&mut self, view: usize, op: Op, a: Id, b: Id, equation: bool) -> Option<Plan> {
        let View { left, right, clause, .. } = self.views[view];
        if self.arena.is_formula(left) != self.arena.is_formula(a) {
            return None;
        }
        let rest = self.arena.make(Symbol::Meta(small(self.plans.clauses[clause as usize].variables.len())), &[]);
        let (left, right) = (self.arena.apply(op, &[left, rest]), self.arena.apply(op, &[right, rest]));
        let (plan, rest) = self.fit(view, [(left, a), (right, b)], equation)?;
        Some(self.plans.between(Symbol::Op(op), &[], plan, &[rest?]))
    }

    /// Also gives the value of the one variable beyond those of the clause.
    fn fit(&mut self, view: usize, mut pairs: [(Id, Id); 2], equation: bool) -> Option<(Plan, Option<Id>)> {
        let View { clause, reading, equation: is_equation, .. } = self.views[view];
        if (equation && !is_equation) || self.arena.work > BUDGET {
            return None;
        }
        // The larger pattern has more to say about the variables.
        pairs.sort_by_key(|&(pattern, _)| std::cmp::Reverse(self.arena[pattern].size));
        let unknown = Values::from_elem(None, self.plans.clauses[clause as usize].variables.len() + 1);
        let mut values = self.arena.matches(&pairs, &unknown, Wanted::FIRST).pop()?.values;
        let rest = values.pop().flatten();
        Some((self.plans.add(Move::Apply { clause, reading, values, conditions: Parts::new() }), rest))
    }
}

/// Reorders `right` so that each operand that `left` also has stands opposite it.
pub fn opposite_their_twins(left: &[Id], right: &[Id]) -> Ids {
    let mut unplaced = Ids::from(right);
    let twins: Vec<_> = left.iter().map(|s| unplaced.iter().position(|t| t == s).map(|k| unplaced.remove(k))).collect();
    let mut unplaced = unplaced.into_iter();
    twins.into_iter().filter_map(|twin| twin.or_else(|| unplaced.next())).collect()
}
