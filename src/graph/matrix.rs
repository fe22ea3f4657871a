//! A relation on many nodes: a square matrix of bits, row by row.

use crate::models::Pair;

/// The bits past the end of a row are 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Matrix {
    pub(super) nodes: usize,
    /// The words in a row.
    pub(super) width: usize,
    words: Vec<u64>,
}

/// The numbers of the bits that are set.
pub fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(k, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|rest| *rest != 0).map(move |rest| 64 * k + rest.trailing_zeros() as usize)
    })
}

pub fn count(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

pub fn has(words: &[u64], bit: usize) -> bool {
    words[bit / 64] >> (bit % 64) & 1 == 1
}

pub fn add(sum: &mut [u64], more: &[u64]) {
    sum.iter_mut().zip(more).for_each(|(word, more)| *word |= more);
}

impl Matrix {
    pub(super) fn empty(nodes: usize) -> Self {
        let width = nodes.div_ceil(64).max(1);
        Self { nodes, width, words: vec![0; nodes * width] }
    }

    pub(super) fn identity(nodes: usize) -> Self {
        let mut matrix = Self::empty(nodes);
        (0..nodes).for_each(|k| matrix.insert(k, k));
        matrix
    }

    pub(super) fn insert(&mut self, i: usize, j: usize) {
        self.row_mut(i)[j / 64] |= 1 << (j % 64);
    }

    pub(super) fn row(&self, i: usize) -> &[u64] {
        &self.words[i * self.width..][..self.width]
    }

    pub(super) fn row_mut(&mut self, i: usize) -> &mut [u64] {
        &mut self.words[i * self.width..][..self.width]
    }

    pub fn successors(&self, i: usize) -> impl Iterator<Item = usize> {
        ones(self.row(i))
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        (0..self.nodes).flat_map(|i| self.successors(i).map(move |j| (i, j)))
    }

    /// The number of pairs.
    pub fn count(&self) -> usize {
        count(&self.words)
    }

    /// The first pair that `other` lacks.
    pub(super) fn excess(&self, other: &Self) -> Option<Pair> {
        let k = self.words.iter().zip(&other.words).position(|(a, b)| a & !b != 0)?;
        Some((k / self.width, k % self.width * 64 + (self.words[k] & !other.words[k]).trailing_zeros() as usize))
    }

    /// The classes, if this is an equivalence on the nodes that it mentions.
    pub fn classes(&self) -> Option<Vec<Vec<usize>>> {
        let (mut classes, mut classed) = (Vec::new(), vec![false; self.nodes]);
        for i in 0..self.nodes {
            if classed[i] || count(self.row(i)) == 0 {
                continue;
            }
            let class: Vec<_> = self.successors(i).collect();
            if !has(self.row(i), i) || class.iter().any(|&j| self.row(j) != self.row(i)) {
                return None;
            }
            for &j in &class {
                classed[j] = true;
            }
            classes.push(class);
        }
        Some(classes)
    }

    pub(super) fn cellwise(&self, other: &Self, f: impl Fn(u64, u64) -> u64) -> Self {
        Self { words: self.words.iter().zip(&other.words).map(|(a, b)| f(*a, *b)).collect(), ..*self }
    }

    pub(super) fn complement(mut self) -> Self {
        let last = u64::MAX >> ((64 - self.nodes % 64) % 64);
        for row in self.words.chunks_exact_mut(self.width) {
            for word in &mut *row {
                *word = !*word;
            }
            row[self.width - 1] &= last;
        }
        self
    }

    /// The next relation in counting order, on at most 63 nodes. False if it wraps round.
    pub(super) fn increment(&mut self) -> bool {
        self.words.iter_mut().any(|row| {
            *row = (*row + 1) % (1 << self.nodes);
            *row != 0
        })
    }

    pub(super) fn converse(&self) -> Self {
        let mut result = Self::empty(self.nodes);
        let rows = |block: usize| 64 * block..self.nodes.min(64 * block + 64);
        for down in 0..self.width {
            for across in 0..self.width {
                let mut block = [0; 64];
                block.iter_mut().zip(rows(down)).for_each(|(word, i)| *word = self.row(i)[across]);
                if block != [0; 64] {
                    transpose(&mut block);
                    block.iter().zip(rows(across)).for_each(|(word, j)| result.row_mut(j)[down] = *word);
                }
            }
        }
        result
    }

    /// The composition, and how many rows were added up for it.
    pub(super) fn compose(&self, other: &Self) -> (Self, usize) {
        let (left, tabled) = (self.count(), self.nodes * (32 + self.nodes / 8));
        let is_sparse = |pairs: usize| pairs <= tabled / 4;
        if is_sparse(left) {
            let mut result = Self::empty(self.nodes);
            self.pairs().for_each(|(i, k)| add(result.row_mut(i), other.row(k)));
            (result, left)
        } else if is_sparse(other.count()) {
            let (mirrored, rows) = other.converse().compose(&self.converse());
            (mirrored.converse(), rows)
        } else {
            (self.compose_by_tables(other), tabled)
        }
    }

    /// The method of the four Russians: tabulates every union of eight consecutive rows.
    fn compose_by_tables(&self, other: &Self) -> Self {
        let (mut result, width) = (Self::empty(self.nodes), self.width);
        let mut tables = vec![0; 8 * 256 * width];
        for column in 0..width {
            for k in 64 * column..self.nodes.min(64 * column + 64) {
                let (table, known) = (&mut tables[k % 64 / 8 * 256 * width..], width << (k % 8));
                table.copy_within(..known, known);
                table[known..2 * known].chunks_exact_mut(width).for_each(|entry| add(entry, other.row(k)));
            }
            for i in 0..self.nodes {
                for (table, byte) in self.row(i)[column].to_le_bytes().into_iter().enumerate().filter(|(_, b)| *b != 0)
                {
                    add(result.row_mut(i), &tables[(table * 256 + usize::from(byte)) * width..][..width]);
                }
            }
        }
        result
    }
}

/// Swaps the off-diagonal quarters of the block, then of each quarter, and so on.
fn transpose(block: &mut [u64; 64]) {
    let (mut half, mut low) = (32, u64::MAX >> 32);
    while half > 0 {
        for k in (0..64).filter(|k| k & half == 0) {
            let differing = (block[k] >> half ^ block[k + half]) & low;
            block[k] ^= differing << half;
            block[k + half] ^= differing;
        }
        half /= 2;
        low ^= low << half;
    }
}
