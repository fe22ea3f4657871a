//! Says how a step falls short of being one use of a premise. For diagnostics only.

use super::arena::{Arena, Id, Ids, Modulo, Symbol, Values, small};
use super::matching::Wanted;
use super::order::compared;
use super::{Basis, Problem};
use crate::kernel::{Name, Op, Polarity, Term};
use crate::terms;

/// The most steps spent on looking.
const BUDGET: u64 = 60_000;

#[derive(Clone, Debug)]
pub enum NearMiss {
    /// The premise turns `from` into `gives`, which has `expected` where the step has `written`.
    Slip { premise: usize, from: Term, gives: Term, expected: Term, written: Term },
    /// The premise fits, if these conditions hold.
    Conditions { premise: usize, conditions: Vec<Term> },
}

/// A premise read as `sides.0 ≤ sides.1`, under conditions.
struct Reading {
    premise: usize,
    variables: usize,
    sides: (Id, Id),
    conditions: Vec<Id>,
}

/// `goal` compares two lines; `downwards` says that the first line is its upper side.
pub fn near_miss(problem: &Problem, downwards: bool) -> Option<NearMiss> {
    let mut arena = Arena::new(problem.basis, Modulo::Rearrangement);
    let (below, above) = compared(problem.goal)?;
    let (below, above) = (arena.intern(below), arena.intern(above));
    let readings = readings(&mut arena, problem);
    let mut places = Vec::new();
    differing(&mut arena, if downwards { (above, below) } else { (below, above) }, downwards, &mut places);
    let mut best: Option<(u32, NearMiss)> = None;
    for &((first, second), flipped) in places.iter().rev() {
        let gap = weight(&mut arena, (first, second)).0;
        for reading in readings.iter().filter(|_| arena.work < BUDGET).collect::<Vec<_>>() {
            let (source, target) = if flipped { (reading.sides.1, reading.sides.0) } else { reading.sides };
            let (premise, unknown) = (reading.premise, Values::from_elem(None, reading.variables + 1));
            if let Some(found) = with_rest(&mut arena, [(source, first), (target, second)], &unknown) {
                let conditions: Ids = reading.conditions.iter().map(|&c| arena.instantiate(c, &found)).collect();
                let conditions: Vec<_> = conditions.iter().filter_map(|&c| ground(&mut arena, c)).collect();
                if !conditions.is_empty() {
                    return Some(NearMiss::Conditions { premise, conditions });
                }
                continue;
            }
            if matches!(arena[source].symbol, Symbol::Meta(_)) {
                continue;
            }
            for found in arena.matches(&[(source, first)], &unknown, Wanted::with_slack(0)) {
                let result = arena.instantiate(target, &found.values);
                let (distance, (expected, written)) = weight(&mut arena, (result, second));
                let terms = [first, result, expected, written].map(|id| ground(&mut arena, id));
                if let [Some(from), Some(gives), Some(expected), Some(written)] = terms
                    && distance <= 2 * gap
                    && best.as_ref().is_none_or(|(least, _)| distance < *least)
                {
                    best = Some((distance, NearMiss::Slip { premise, from, gives, expected, written }));
                }
            }
        }
    }
    best.map(|(_, miss)| miss)
}

fn ground(arena: &mut Arena, id: Id) -> Option<Term> {
    (arena[id].metas == 0 && arena[id].loose == 0).then(|| arena.term(id).ok())?
}

/// Matches both pairs, perhaps beside other operands of a bag that both terms are.
fn with_rest(arena: &mut Arena, pairs: [(Id, Id); 2], unknown: &Values) -> Option<Values> {
    let mut found = arena.matches(&pairs, unknown, Wanted::FIRST);
    let bag = arena[pairs[0].1].symbol.associative().filter(|&op| op != Op::Compose);
    if let (true, Some(op)) = (found.is_empty(), bag) {
        let rest = arena.make(Symbol::Meta(small(unknown.len() - 1)), &[]);
        let pairs = pairs.map(|(pattern, term)| (arena.apply(op, &[pattern, rest]), term));
        found = arena.matches(&pairs, unknown, Wanted::FIRST);
    }
    found.pop().map(|found| found.values)
}

fn readings(arena: &mut Arena, problem: &Problem) -> Vec<Reading> {
    let mut found = Vec::new();
    for (premise, cited) in problem.premises.iter().enumerate().filter(|(_, cited)| !cited.built_in) {
        let (mut formula, mut conditions) = (cited.theorem.conclusion(), Vec::new());
        let variables = cited.variables.len();
        while let Some((l, r)) = compared(formula) {
            let sides = (arena.pattern(l, &cited.variables), arena.pattern(r, &cited.variables));
            found.push(Reading { premise, variables, sides, conditions: conditions.clone() });
            if matches!(formula.op(), Some(Op::Equal | Op::Iff)) {
                found.push(Reading { premise, variables, sides: (sides.1, sides.0), conditions: conditions.clone() });
            }
            if formula.op() != Some(Op::Implies) {
                break;
            }
            conditions.extend(terms::flatten(Op::And, l).into_iter().map(|part| arena.pattern(part, &cited.variables)));
            formula = r;
        }
    }
    found
}

/// The pair and each smaller pair that holds all the difference, with whether the order is flipped.
fn differing(arena: &mut Arena, (a, b): (Id, Id), flipped: bool, places: &mut Vec<((Id, Id), bool)>) {
    places.push(((a, b), flipped));
    let symbol = arena[a].symbol;
    if a == b || symbol != arena[b].symbol {
        return;
    }
    let (mut left, mut right) = (arena[a].operands.clone(), arena[b].operands.clone());
    match symbol.associative() {
        Some(Op::Compose) => {
            while left.len().min(right.len()) > 1 && left[0] == right[0] {
                let _ = (left.remove(0), right.remove(0));
            }
            while left.len().min(right.len()) > 1 && left.last() == right.last() {
                let _ = (left.pop(), right.pop());
            }
        }
        Some(_) => {
            for shared in left.clone() {
                if let (Some(i), Some(j)) =
                    (left.iter().position(|&s| s == shared), right.iter().position(|&t| t == shared))
                    && left.len().min(right.len()) > 1
                {
                    let _ = (left.remove(i), right.remove(j));
                }
            }
        }
        None => {
            if let [k] = (0..left.len()).filter(|&k| left[k] != right[k]).collect::<Vec<_>>()[..] {
                differing(
                    arena,
                    (left[k], right[k]),
                    flipped != (arena.polarity(symbol, k) == Polarity::Negative),
                    places,
                );
            }
            return;
        }
    }
    let inner = (arena.make(symbol, &left), arena.make(symbol, &right));
    if inner != (a, b) {
        differing(arena, inner, flipped, places);
    }
}

/// The smallest pair that holds all the difference, and its size.
fn weight(arena: &mut Arena, pair: (Id, Id)) -> (u32, (Id, Id)) {
    let mut places = Vec::new();
    differing(arena, pair, false, &mut places);
    let (a, b) = places.last().map_or(pair, |&(place, _)| place);
    (arena[a].size + arena[b].size, (a, b))
}

/// Whether `term` is an instance of `pattern`, up to associativity and symmetry.
pub fn has_shape(pattern: &Term, variables: &[Name], term: &Term) -> bool {
    let basis = Basis::default();
    let mut arena = Arena::new(&basis, Modulo::Rearrangement);
    let pair = (arena.pattern(pattern, variables), arena.intern(term));
    !arena.matches(&[pair], &Values::from_elem(None, variables.len()), Wanted::FIRST).is_empty()
}
