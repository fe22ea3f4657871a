//! Applies the cited equations exhaustively, each in the direction that simplifies.
//!
//! This makes a dozen uses of "converse" or "distributivity" a single move of the search. The
//! direction comes from a recursive path order, so it works for a user's equations too.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::arena::{Arena, Id, Ids, Symbol};
use super::plan::{Move, Parts, Plan};
use super::prover::Prover;
use super::rules::Rule;
use crate::kernel::{Op, Polarity};

/// Rewriting stops at this depth, which only a loop reaches, or at this size.
const DEPTH: u32 = 120;
const SIZE: u32 = 1_200;
/// Larger equations are left unoriented, as comparing them is costly.
const COMPARABLE: u32 = 40;

/// Which equations to apply; each adds to those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reach {
    /// Laws that copy no variable.
    Tidy,
    /// Laws that do, such as distributivity.
    Expand,
    /// What the step and its assumptions say.
    Facts,
}

#[derive(Default)]
pub struct Normaliser {
    oriented: Vec<(Reach, Rc<Rule>)>,
    forms: FxHashMap<(Id, Reach), (Id, Plan)>,
    depth: u32,
}

/// Operators of higher rank move inwards, or give way to those of lower rank.
fn rank(symbol: Symbol) -> Option<u8> {
    use Op::{Complement, Compose, Converse, Heyting, Join, Meet, Over, Plus, Star, Under};
    const ASCENDING: [Op; 10] = [Join, Meet, Compose, Star, Heyting, Under, Over, Plus, Complement, Converse];
    match symbol {
        Symbol::Op(op) => Some((1..).zip(ASCENDING).find(|&(_, ranked)| ranked == op).map_or(0, |(rank, _)| rank)),
        Symbol::Call(_) | Symbol::Bind(_) => Some(u8::MAX),
        _ => None,
    }
}

impl Arena<'_> {
    /// The recursive path order, with the operands of each operator as a multiset.
    fn exceeds(&self, s: Id, t: Id, known: &mut FxHashMap<(Id, Id), bool>) -> bool {
        if let Some(&answer) = known.get(&(s, t)) {
            return answer;
        }
        let (big, little) = (&self[s], &self[t]);
        let answer = if big.operands.iter().any(|&part| part == t || self.exceeds(part, t, known)) {
            true
        } else if big.symbol == little.symbol {
            let (mut only_s, mut only_t) = (big.operands.clone(), Ids::new());
            for &part in &little.operands {
                match only_s.iter().position(|&twin| twin == part) {
                    Some(k) => drop(only_s.remove(k)),
                    None => only_t.push(part),
                }
            }
            !only_s.is_empty() && only_t.iter().all(|&y| only_s.iter().any(|&x| self.exceeds(x, y, known)))
        } else {
            rank(big.symbol).zip(rank(little.symbol)).is_some_and(|(high, low)| high > low)
                && little.operands.iter().all(|&part| self.exceeds(s, part, known))
        };
        known.insert((s, t), answer);
        answer
    }

    fn occurrences_of_metas(&self, id: Id) -> usize {
        let own = usize::from(matches!(self[id].symbol, Symbol::Meta(_)));
        own + self[id].operands.iter().map(|&part| self.occurrences_of_metas(part)).sum::<usize>()
    }
}

impl Prover<'_> {
    pub fn orient(&mut self, rules: &[Rc<Rule>]) {
        let arena = &self.arena;
        for rule in rules.iter().filter(|rule| rule.equation && rule.conditions.is_empty()) {
            let small = arena[rule.left].size.max(arena[rule.right].size) <= COMPARABLE;
            if small && arena.exceeds(rule.left, rule.right, &mut FxHashMap::default()) {
                let copies = arena.occurrences_of_metas(rule.right) > arena.occurrences_of_metas(rule.left);
                let reach = if !rule.cited {
                    Reach::Facts
                } else if copies {
                    Reach::Expand
                } else {
                    Reach::Tidy
                };
                self.normaliser.oriented.push((reach, rule.clone()));
            }
        }
        self.normaliser.forms.clear();
    }

    /// The normal form of `id`, and a plan for the equation from `id` to it.
    pub fn normalise(&mut self, id: Id, reach: Reach) -> (Id, Plan) {
        let Some(reach) = self.normaliser.oriented.iter().map(|&(own, _)| own).filter(|&own| own <= reach).max() else {
            return (id, Plan::Same(id));
        };
        if let Some(&form) = self.normaliser.forms.get(&(id, reach)) {
            return form;
        }
        if self.spent() || self.normaliser.depth > DEPTH || self.arena[id].size > SIZE {
            return (id, Plan::Same(id));
        }
        self.normaliser.depth += 1;
        let (mut form, mut plan) = self.normalise_operands(id, reach);
        let next = if form == id { self.simplify_root(id, reach) } else { Some((form, Plan::Same(form))) };
        if let Some((next, step)) = next {
            let (last, rest) = self.normalise(next, reach);
            plan = self.plans.chain(plan, step);
            (form, plan) = (last, self.plans.chain(plan, rest));
        }
        self.normaliser.depth -= 1;
        if !self.spent() {
            self.normaliser.forms.insert((id, reach), (form, plan));
        }
        (form, plan)
    }

    fn normalise_operands(&mut self, id: Id, reach: Reach) -> (Id, Plan) {
        let symbol = self.arena[id].symbol;
        if let Symbol::Bind(_) = symbol {
            let variable = self.arena.opener(id, id);
            let body = self.arena.open(id, variable);
            let (form, plan) = self.normalise(body, reach);
            if form == body {
                return (id, Plan::Same(id));
            }
            return (self.arena.close(symbol, variable, form), self.plans.add(Move::Under(symbol, variable, plan)));
        }
        let (operands, mut forms, mut parts) = (self.arena[id].operands.clone(), Ids::new(), Parts::new());
        for (k, &operand) in operands.iter().enumerate() {
            let (form, plan) = self.normalise(operand, reach);
            forms.push(form);
            parts.push(if self.arena.polarity(symbol, k) == Polarity::Negative { self.reverse(plan) } else { plan });
        }
        if forms == operands {
            (id, Plan::Same(id))
        } else {
            (self.arena.make(symbol, &forms), self.plans.add(Move::Inside(symbol, parts)))
        }
    }

    /// One rewrite of the whole term or, shortest first, of a segment of it.
    fn simplify_root(&mut self, id: Id, reach: Reach) -> Option<(Id, Plan)> {
        let factors = self.arena.parts(Op::Compose, id);
        for k in 0..self.normaliser.oriented.len() {
            let (own, rule) = self.normaliser.oriented[k].clone();
            let pattern = &self.arena[rule.left];
            // Folding a union up again would undo the very unfolding that is to be multiplied out.
            if reach == Reach::Expand && own == Reach::Tidy && pattern.symbol == Symbol::Op(Op::Join) {
                continue;
            }
            if own > reach
                || pattern.symbol != self.arena[id].symbol
                || pattern.operators & !self.arena[id].operators != 0
            {
                continue;
            }
            for length in pattern.operands.len().max(2)..factors.len() {
                for start in 0..=factors.len() - length {
                    if self.spent() {
                        return None;
                    }
                    let (before, after) = (&factors[..start], &factors[start + length..]);
                    let segment = self.arena.apply(Op::Compose, &factors[start..start + length]);
                    if let Some((to, plan)) = self.simplify(&rule, segment) {
                        let whole = self.arena.apply(Op::Compose, &[before, &[to], after].concat());
                        return Some((whole, self.plans.between(Symbol::Op(Op::Compose), before, plan, after)));
                    }
                }
            }
            if let found @ Some(_) = self.simplify(&rule, id) {
                return found;
            }
        }
        None
    }
}
