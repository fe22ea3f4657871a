//! Every way to move a term one rule up or down the order, at any place in it.

use std::rc::Rc;

use super::arena::{Id, Ids, Symbol, Values, small};
use super::matching::{Match, Wanted, without};
use super::plan::{Goal, Move, Parts, Plan};
use super::prover::Prover;
use super::rules::{Goals, Rule};
use crate::kernel::{Op, Polarity};

/// The cost of using a rule once; the others are relative to it.
pub const USE: u32 = 4;
const WEAKENING: u32 = 2;
/// For each unit or converse that a match has to imagine, and for other long shots.
pub const STRETCH: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Up,
    Down,
}

/// Long shots apply nearly everywhere, so the search puts them off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shot {
    Short,
    Long,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub term: Id,
    pub direction: Direction,
    pub shot: Shot,
    /// Whether to look inside the term, and not only at its root.
    pub deep: bool,
}

#[derive(Clone)]
pub struct Rewrite {
    pub to: Id,
    /// For `term ≤ to` upwards, and for `to ≤ term` downwards.
    pub plan: Plan,
    pub needs: Goals,
    pub cost: u32,
    pub equation: bool,
}

impl Direction {
    /// `from` and `to`, the lower first.
    pub fn order<T>(self, from: T, to: T) -> (T, T) {
        if self == Direction::Up { (from, to) } else { (to, from) }
    }

    fn opposite(self) -> Self {
        if self == Direction::Up { Direction::Down } else { Direction::Up }
    }

    /// The operator whose operands may be dropped when moving this way.
    pub fn lattice(self) -> Op {
        if self == Direction::Up { Op::Meet } else { Op::Join }
    }
}

impl Prover<'_> {
    pub fn rewrites_at(&mut self, place: Place) -> Rc<[Rewrite]> {
        if let Some(known) = self.rewrites.get(&place) {
            return known.clone();
        }
        let mut found = Vec::new();
        if place.deep {
            found.extend_from_slice(&self.rewrites_at(Place { deep: false, ..place }));
            self.in_segments(place, &mut found);
            self.in_operands(place, &mut found);
        } else {
            for k in 0..self.rules.len() {
                let rule = self.rules[k].clone();
                self.by_matching(place, &rule, &mut found);
                if place.shot == Shot::Long && rule.variables > 0 {
                    self.by_loose_matching(place, &rule, &mut found);
                }
                if rule.is_fact() && !rule.valid {
                    self.by_weakening_into(place, &rule, &mut found);
                }
            }
            self.by_dropping(place, &mut found);
        }
        found.retain(|rewrite| rewrite.to != place.term);
        found.sort_by_key(|rewrite| (rewrite.to, rewrite.needs.len(), !rewrite.equation, rewrite.cost));
        found.dedup_by(|later, first| later.to == first.to && (first.needs.is_empty() || first.needs == later.needs));
        let found: Rc<[Rewrite]> = found.into();
        if !self.spent() {
            self.rewrites.insert(place, found.clone());
        }
        found
    }

    fn in_segments(&mut self, place: Place, found: &mut Vec<Rewrite>) {
        let factors = self.arena.parts(Op::Compose, place.term);
        for length in 2..factors.len() {
            for start in 0..=factors.len() - length {
                if self.spent() {
                    return;
                }
                let term = self.arena.apply(Op::Compose, &factors[start..start + length]);
                let inner = self.rewrites_at(Place { term, deep: false, ..place });
                let around = (&factors[..start], &factors[start + length..]);
                let monotonic = self.arena.polarity(Symbol::Op(Op::Compose), 0) == Polarity::Positive;
                self.embed(Symbol::Op(Op::Compose), around, &inner, !monotonic, found);
            }
        }
    }

    fn in_operands(&mut self, place: Place, found: &mut Vec<Rewrite>) {
        let symbol = self.arena[place.term].symbol;
        if let Symbol::Bind(_) = symbol {
            let variable = self.arena.opener(place.term, place.term);
            let term = self.arena.open(place.term, variable);
            for inner in self.rewrites_at(Place { term, ..place }).iter() {
                let (to, plan) = (
                    self.arena.close(symbol, variable, inner.to),
                    self.plans.add(Move::Under(symbol, variable, inner.plan)),
                );
                found.push(Rewrite { to, plan, ..inner.clone() });
            }
            return;
        }
        let operands = self.arena[place.term].operands.clone();
        for (k, &term) in operands.iter().enumerate() {
            let polarity = self.arena.polarity(symbol, k);
            let direction = if polarity == Polarity::Negative { place.direction.opposite() } else { place.direction };
            let inner = self.rewrites_at(Place { term, direction, ..place });
            self.embed(symbol, (&operands[..k], &operands[k + 1..]), &inner, polarity == Polarity::Mixed, found);
        }
    }

    fn embed(
        &mut self,
        symbol: Symbol,
        (before, after): (&[Id], &[Id]),
        inner: &[Rewrite],
        only_equations: bool,
        found: &mut Vec<Rewrite>,
    ) {
        let mut operands: Ids =
            before.iter().chain(inner.first().map(|first| &first.to)).chain(after).copied().collect();
        for rewrite in inner.iter().filter(|rewrite| rewrite.equation || !only_equations) {
            if self.spent() {
                return;
            }
            operands[before.len()] = rewrite.to;
            let (to, plan) =
                (self.arena.make(symbol, &operands), self.plans.between(symbol, before, rewrite.plan, after));
            found.push(Rewrite { to, plan, ..rewrite.clone() });
        }
    }

    /// Matches of `pattern` against `term` or, in a bag, against part of it; each with the rest.
    pub fn redexes(
        &mut self,
        mut values: Values,
        mut pattern: Id,
        term: Id,
        mut wanted: Wanted,
    ) -> Vec<(Match, Option<(Op, Id)>)> {
        let bag = self.arena[pattern].symbol.associative().filter(|&op| op != Op::Compose && self.arena.is(term, op));
        if let Some(op) = bag {
            let rest = self.arena.make(Symbol::Meta(small(values.len())), &[]);
            pattern = self.arena.apply(op, &[pattern, rest]);
            wanted.remainder = Some(small(values.len()));
            values.push(None);
        }
        let split = |mut found: Match| {
            let rest = bag.and_then(|op| Some((op, found.values.pop()??)));
            (found, rest)
        };
        self.arena.matches(&[(pattern, term)], &values, wanted).into_iter().map(split).collect()
    }

    /// The rewrite by an instance of the rule whose result is `target`.
    pub fn apply(&mut self, rule: &Rule, target: Id, values: &Values, rest: Option<(Op, Id)>) -> Option<Rewrite> {
        let to = self.arena.instantiate(target, values);
        if self.arena[to].metas != 0 {
            return None;
        }
        for &condition in &rule.conditions {
            let condition = self.instantiate(condition, values);
            self.plausible(condition).then_some(())?;
        }
        let (plan, needs) = self.instance(rule, values)?;
        Some(self.beside(Rewrite { to, plan, needs, cost: USE + rule.penalty, equation: rule.equation }, rest))
    }

    /// The rewrite of part of a bag, with the rest of the bag put back.
    pub fn beside(&mut self, rewrite: Rewrite, rest: Option<(Op, Id)>) -> Rewrite {
        let Some((op, rest)) = rest else { return rewrite };
        let others = self.arena.parts(op, rest);
        let plan = self.plans.between(Symbol::Op(op), &[], rewrite.plan, &others);
        Rewrite { to: self.arena.apply(op, &[rewrite.to, rest]), plan, ..rewrite }
    }

    /// One use of an unconditional rule, from left to right, at the root.
    pub fn simplify(&mut self, rule: &Rule, term: Id) -> Option<(Id, Plan)> {
        let (found, rest) = self.redexes(rule.unknowns(), rule.left, term, Wanted::FIRST).pop()?;
        self.apply(rule, rule.right, &found.values, rest)
            .map(|rewrite| (rewrite.to, rewrite.plan))
            .filter(|&(to, _)| to != term)
    }

    fn by_matching(&mut self, Place { term, direction, shot, .. }: Place, rule: &Rule, found: &mut Vec<Rewrite>) {
        let (source, target) = direction.order(rule.left, rule.right);
        let (from, to) = (&self.arena[source], &self.arena[target]);
        let bare = matches!(from.symbol, Symbol::Meta(_));
        let hopeless = match shot {
            Shot::Short => from.symbol != self.arena[term].symbol,
            Shot::Long => from.metas == 0 && from.symbol != self.arena[term].symbol,
        };
        // Without conditions, nothing could give a value to a variable that only the target has.
        if hopeless || if rule.conditions.is_empty() { to.metas & !from.metas != 0 } else { bare } {
            return;
        }
        let several = from.symbol == Symbol::Op(direction.lattice());
        let wanted = Wanted::with_slack(if shot == Shot::Short { 0 } else { 2 });
        for (Match { values, slack }, rest) in self.redexes(rule.unknowns(), source, term, wanted) {
            let stretch = u32::from(slack) + u32::from(bare);
            let keeps = shot == Shot::Long && several && slack == 0;
            if shot == Shot::Long && stretch == 0 && !keeps {
                continue;
            }
            let mut ways = Vec::new();
            self.meet_conditions(rule, values, true, &mut ways);
            for values in ways {
                let Some(mut rewrite) = self.apply(rule, target, &values, rest) else { continue };
                // An imagined `⊥` that does not vanish again only leads to `⊥*`, `⊥∘R` and the like.
                let has_bottom = |id: Id| self.arena[id].operators & Symbol::Op(Op::Bottom).bit() != 0;
                if slack > 0 && has_bottom(rewrite.to) && !has_bottom(term) && !has_bottom(target) {
                    continue;
                }
                rewrite.cost += STRETCH * stretch;
                found.push(if keeps { self.keeping(term, direction, &rewrite) } else { rewrite });
            }
        }
    }

    /// By idempotency, a term may stay beside what it is rewritten to.
    fn keeping(&mut self, term: Id, direction: Direction, rewrite: &Rewrite) -> Rewrite {
        let op = direction.lattice();
        let (to, plan) =
            (self.arena.apply(op, &[term, rewrite.to]), self.plans.between(Symbol::Op(op), &[term], rewrite.plan, &[]));
        Rewrite { to, plan, cost: rewrite.cost + STRETCH, equation: false, needs: rewrite.needs.clone() }
    }

    /// Uses a fact on a term that is silently on the right side of it, or on an imagined `I`.
    fn by_weakening_into(&mut self, Place { term, direction, shot, .. }: Place, fact: &Rule, found: &mut Vec<Rewrite>) {
        let (source, to) = direction.order(fact.left, fact.right);
        if self.arena.is_formula(source) || self.arena.is_formula(term) {
            return;
        }
        let everywhere = self.arena.is(source, if direction == Direction::Up { Op::Top } else { Op::Bottom });
        let through = |prover: &mut Self, term: Id| {
            let (first, second) = direction.order(
                prover.silent(direction.order(term, source))?,
                prover.plans.solved.get(&(fact.left, fact.right)).copied()?,
            );
            let plan = prover.plans.chain(first, second);
            Some(Rewrite { to, plan, needs: Goals::new(), cost: USE + fact.penalty + 1, equation: false })
        };
        let beside_others = self.arena.is(term, direction.lattice());
        if (shot == Shot::Long) == everywhere
            && let Some(rewrite) = through(self, term)
        {
            found.push(rewrite);
        }
        if shot == Shot::Short {
            return;
        }
        if (beside_others || everywhere)
            && let Some(rewrite) = through(self, term)
        {
            found.push(self.keeping(term, direction, &rewrite));
        }
        let identity = self.arena.apply(Op::Identity, &[]);
        if !self.arena.is(term, Op::Compose)
            && let Some(mut rewrite) = through(self, identity)
        {
            rewrite.cost += STRETCH;
            let compose = Symbol::Op(Op::Compose);
            self.embed(compose, (&[term], &[]), &[rewrite.clone()], false, found);
            self.embed(compose, (&[], &[term]), &[rewrite], false, found);
        }
    }

    /// Drops one operand of `∩` on the way up or of `∪` on the way down, or all but one.
    fn by_dropping(&mut self, Place { term, direction, shot, .. }: Place, found: &mut Vec<Rewrite>) {
        let op = direction.lattice();
        if shot == Shot::Long || !self.arena.is(term, op) {
            return;
        }
        let operands = self.arena[term].operands.clone();
        for (k, &one) in operands.iter().enumerate() {
            let others = self.arena.apply(op, &without(&operands, k));
            for (to, dropped) in [(one, others), (others, one)] {
                let plan = self.plans.dropping(op, Plan::Same(to), dropped);
                found.push(Rewrite { to, plan, needs: Goals::new(), cost: WEAKENING, equation: false });
            }
        }
    }

    /// Splits a goal between compositions in two, at the given numbers of factors.
    pub fn split_at(&mut self, (a, b): (&[Id], &[Id]), (i, j): (usize, usize)) -> Option<(Plan, [Goal; 2])> {
        let head = (self.arena.apply(Op::Compose, &a[..i]), self.arena.apply(Op::Compose, &b[..j]));
        self.plausible(head).then_some(())?;
        let tail = (self.arena.apply(Op::Compose, &a[i..]), self.arena.apply(Op::Compose, &b[j..]));
        let parts = Parts::from_slice(&[Plan::Later(head), Plan::Later(tail)]);
        Some((self.plans.add(Move::Inside(Symbol::Op(Op::Compose), parts)), [head, tail]))
    }
}
