//! Uses a law on a term that is not an instance of its side, but silently becomes one.
//!
//! `x∘y ∩ ¬(x∘⊤)` does not match `R ∩ ¬R`, yet lies below the instance with `R := x∘⊤`. So each
//! repeated variable, and each `⊤` or `⊥`, may match anything; one of a variable's values is then
//! chosen for all its places, and the silent laws have to make up the difference.

use super::arena::{Id, Ids, Symbol, Values, small};
use super::matching::Wanted;
use super::prover::Prover;
use super::rewrite::{Place, Rewrite, STRETCH};
use super::rules::Rule;
use crate::kernel::Op;

/// The most choices of values that are tried for one match.
const CHOICES: usize = 8;

/// A pattern in which no variable is repeated.
#[derive(Clone)]
pub struct Linear {
    pattern: Id,
    /// For each new variable, the one that it is a copy of; none for a constant.
    copies: Vec<Option<u32>>,
}

impl Prover<'_> {
    fn linearise(&mut self, pattern: Id, variables: usize, seen: &mut Vec<u32>, copies: &mut Vec<Option<u32>>) -> Id {
        let original = match self.arena[pattern].symbol {
            Symbol::Meta(k) if seen.contains(&k) => Some(k),
            Symbol::Meta(k) => {
                seen.push(k);
                return pattern;
            }
            Symbol::Op(Op::Top | Op::Bottom) => None,
            symbol => {
                let operands = self.arena[pattern].operands.clone();
                let operands: Ids =
                    operands.iter().map(|&part| self.linearise(part, variables, seen, copies)).collect();
                return self.arena.make(symbol, &operands);
            }
        };
        copies.push(original);
        self.arena.make(Symbol::Meta(small(variables + copies.len() - 1)), &[])
    }

    pub fn by_loose_matching(&mut self, Place { term, direction, .. }: Place, rule: &Rule, found: &mut Vec<Rewrite>) {
        let (source, target) = direction.order(rule.left, rule.right);
        if self.arena[source].symbol != self.arena[term].symbol || self.arena[source].metas == 0 {
            return;
        }
        if !self.linear.contains_key(&(source, rule.variables)) {
            let mut copies = Vec::new();
            let pattern = self.linearise(source, rule.variables, &mut Vec::new(), &mut copies);
            self.linear.insert((source, rule.variables), Linear { pattern, copies });
        }
        let Linear { pattern, copies } = self.linear[&(source, rule.variables)].clone();
        // With nothing but variables below its root, it would match every term with that root.
        if copies.is_empty()
            || self.arena[pattern].operands.iter().all(|&part| matches!(self.arena[part].symbol, Symbol::Meta(_)))
        {
            return;
        }
        let unknown = Values::from_elem(None, rule.variables + copies.len());
        for (matched, rest) in self.redexes(unknown, pattern, term, Wanted::with_slack(0)) {
            let redex = self.arena.instantiate(pattern, &matched.values);
            let mut choices = vec![Values::from(&matched.values[..rule.variables])];
            for (original, &value) in copies.iter().zip(&matched.values[rule.variables..]) {
                let Some(k) = original.map(|k| k as usize).filter(|&k| choices[0][k] != value) else { continue };
                for at in 0..choices.len().min(CHOICES / 2) {
                    choices.push(choices[at].clone());
                    choices[at][k] = value;
                }
            }
            for values in choices {
                let instance = self.arena.instantiate(source, &values);
                let Some(weakening) =
                    (instance != redex).then(|| self.silent(direction.order(redex, instance))).flatten()
                else {
                    continue;
                };
                let Some(rewrite) = self.apply(rule, target, &values, None) else { continue };
                let (first, second) = direction.order(weakening, rewrite.plan);
                let plan = self.plans.chain(first, second);
                found.push(
                    self.beside(Rewrite { plan, cost: rewrite.cost + STRETCH / 2, equation: false, ..rewrite }, rest),
                );
            }
        }
    }
}
