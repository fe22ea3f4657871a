//! Transitive closure, one strongly connected component at a time.

use super::matrix::{Matrix, add, count, has, ones};

impl Matrix {
    /// The closure, and how many rows were added up for it.
    pub(super) fn plus(&self) -> (Self, usize) {
        let (mut result, mut rows) = (Self::empty(self.nodes), self.nodes);
        let (mut next, mut beyond) = (vec![0; self.width], vec![0; self.width]);
        let mut finished = Vec::with_capacity(self.nodes);
        for component in self.components().into_iter().rev() {
            next.fill(0);
            beyond.fill(0);
            for &member in &component {
                add(&mut next, self.row(member));
            }
            let go_on_from = |node: usize| {
                if !has(&beyond, node) && component.binary_search(&node).is_err() {
                    add(&mut beyond, result.row(node));
                    rows += 1;
                }
            };
            // Among many successors, the nearest are taken first, since they reach most of the rest.
            if count(&next) > self.width {
                finished.iter().rev().copied().filter(|&node| has(&next, node)).for_each(go_on_from);
            } else {
                ones(&next).for_each(go_on_from);
            }
            add(&mut beyond, &next);
            for &member in &component {
                result.row_mut(member).copy_from_slice(&beyond);
            }
            finished.extend(component);
        }
        (result, rows)
    }

    /// Kosaraju's method. Each component is sorted, and comes before those that it reaches.
    fn components(&self) -> Vec<Vec<usize>> {
        let (mut seen, mut order) = (vec![0; self.width], Vec::with_capacity(self.nodes));
        (0..self.nodes).for_each(|root| self.visit(root, &mut seen, &mut order));
        seen.fill(0);
        let converse = self.converse();
        let component = |root: usize| {
            let mut members = Vec::new();
            converse.visit(root, &mut seen, &mut members);
            members.sort_unstable();
            members
        };
        order.into_iter().rev().map(component).filter(|members| !members.is_empty()).collect()
    }

    /// Depth first, a word of successors at a time; lists each new node once it is done with.
    fn visit(&self, root: usize, seen: &mut [u64], done: &mut Vec<usize>) {
        if has(seen, root) {
            return;
        }
        seen[root / 64] |= 1 << (root % 64);
        let mut path = vec![(root, 0)];
        while let Some((node, from)) = path.pop() {
            let row = self.row(node);
            if let Some(word) = (from..self.width).find(|&word| row[word] & !seen[word] != 0) {
                let bit = (row[word] & !seen[word]).trailing_zeros() as usize;
                seen[word] |= 1 << bit;
                path.extend([(node, word), (64 * word + bit, 0)]);
            } else {
                done.push(node);
            }
        }
    }
}
