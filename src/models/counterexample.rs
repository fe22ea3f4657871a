//! Finite relations that make a claim false.

use super::program::Program;
use super::{Model, Pair};
use crate::kernel::Name;

/// No pair can be removed from it, and the plain evaluator has confirmed it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    pub points: usize,
    /// Every free variable of the claim and the assumptions, in alphabetical order.
    pub relations: Vec<(Name, Vec<Pair>)>,
    /// Whether every smaller size was ruled out. If not, the budget ran out on one.
    pub fewest_points: bool,
    /// The values that settle quantifiers.
    witnesses: Vec<Vec<Pair>>,
}

/// `a` for point 0, `b` for point 1, and so on.
pub fn point_name(point: usize) -> char {
    ('a'..='z').nth(point).unwrap_or('?')
}

impl Counterexample {
    /// Reads the cells of a program's inputs.
    pub(super) fn new(program: &Program, cells: &[bool], points: usize) -> Self {
        let mut relations: Vec<_> = program.variables.iter().map(|name| (name.clone(), Vec::new())).collect();
        let mut witnesses = Vec::new();
        for (input, cells) in program.inputs.iter().zip(cells.chunks(points * points)) {
            let pairs = (0..cells.len()).filter(|&k| cells[k]).map(|k| (k / points, k % points)).collect();
            match input.as_ref().and_then(|name| program.variables.binary_search(name).ok()) {
                Some(k) => relations[k].1 = pairs,
                None => witnesses.push(pairs),
            }
        }
        let mut found = Self { points, relations, fewest_points: false, witnesses };
        found.rename_along_paths();
        found
    }

    /// One that a user gives, which need not be as small as it can be.
    pub fn given(points: usize, relations: Vec<(Name, Vec<Pair>)>) -> Self {
        Self { points, relations, fewest_points: false, witnesses: Vec::new() }
    }

    /// The plain evaluator on these relations.
    pub fn model(&self) -> Model {
        Model::new(self.points, &self.relations).with_witnesses(&self.witnesses)
    }

    /// Names the points in the order in which paths visit them, so that a chain reads a, b, c.
    fn rename_along_paths(&mut self) {
        let all = self.relations.iter().flat_map(|(_, pairs)| pairs);
        let arrows: Vec<Pair> = all.copied().filter(|(i, j)| i != j).collect();
        let degree = |point: usize| arrows.iter().filter(|arrow| arrow.0 == point).count();
        let is_entered = |point: usize| arrows.iter().any(|arrow| arrow.1 == point);
        let mut roots: Vec<_> = (0..self.points).collect();
        roots.sort_by_cached_key(|&point| {
            (degree(point) == 0, is_entered(point), arrows.iter().position(|arrow| arrow.0 == point))
        });
        let (mut names, mut named) = (vec![None; self.points], 0);
        for root in roots {
            let mut next = Some(root).filter(|&root| names[root].is_none());
            while let Some(point) = next {
                names[point] = Some(named);
                named += 1;
                // In an order, the next point up is the one with the most above it.
                let successors = arrows.iter().rev().filter(|arrow| arrow.0 == point && names[arrow.1].is_none());
                next = successors.map(|arrow| arrow.1).max_by_key(|&successor| degree(successor));
            }
        }
        let names: Vec<_> = names.into_iter().flatten().collect();
        for pairs in self.relations.iter_mut().map(|(_, pairs)| pairs).chain(&mut self.witnesses) {
            for pair in &mut *pairs {
                *pair = (names[pair.0], names[pair.1]);
            }
            pairs.sort_unstable();
        }
    }
}
