//! Evaluates terms and formulas on the user's own graphs, as matrices of bits.

mod arrows;
mod closure;
pub mod edges;
mod evaluate;
mod matrix;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

pub use evaluate::Truth;
pub use matrix::Matrix;

use crate::kernel::Name;

/// A relation on this many nodes takes 78 MB.
pub const MAX_NODES: usize = 25_000;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the graph has more than {MAX_NODES} nodes, which is the limit")]
    TooManyNodes,
    #[error("line {line}: {fault}")]
    Malformed { line: u64, fault: String },
    #[error("{0} has no value; give it one with --let {0}=FILE")]
    Unknown(Name),
    #[error("this needs {0} MB on so many nodes, and the limit is {limit} MB", limit = evaluate::MAX_MEGABYTES)]
    TooMuchMemory(usize),
    #[error("this takes more work than the limit allows; R* and R⁺ are much faster than a fixed point")]
    TooMuchWork,
    #[error(
        "∀ and ∃ range over every relation, which is possible only on at most {} nodes",
        evaluate::MAX_QUANTIFIED_NODES
    )]
    Quantifier,
}

/// An arrow between the numbers of two nodes.
pub type Edge = (u32, u32);

/// Numbers nodes as they are first seen.
#[derive(Default)]
pub struct Nodes(FxHashMap<String, u32>);

impl Nodes {
    fn number(&mut self, name: &str) -> Result<u32, Error> {
        if let Some(number) = self.0.get(name) {
            return Ok(*number);
        }
        let number =
            u32::try_from(self.0.len()).ok().filter(|_| self.0.len() < MAX_NODES).ok_or(Error::TooManyNodes)?;
        self.0.insert(name.to_owned(), number);
        Ok(number)
    }
}

/// Named relations on the nodes that any of them mentions.
pub struct Graph {
    /// In order: whole numbers by value, then other names alphabetically.
    pub nodes: Vec<String>,
    relations: Vec<(Name, Vec<Edge>)>,
    /// Where the node with each number is in `nodes`.
    places: Vec<usize>,
}

impl Graph {
    pub fn new(nodes: Nodes, relations: Vec<(Name, Vec<Edge>)>) -> Self {
        let mut nodes: Vec<_> = nodes.0.into_iter().collect();
        nodes.sort_by_cached_key(|(name, _)| (name.parse::<i128>().unwrap_or(i128::MAX), name.clone()));
        let mut places = vec![0; nodes.len()];
        for (place, (_, number)) in nodes.iter().enumerate() {
            places[*number as usize] = place;
        }
        Self { nodes: nodes.into_iter().map(|(name, _)| name).collect(), relations, places }
    }

    /// Two nodes that may be meant as one: they differ only in case, or in how a number is written.
    pub fn lookalikes(&self) -> Option<[&str; 2]> {
        let mut seen = FxHashMap::default();
        self.nodes.iter().find_map(|name| {
            // Long whole numbers are told apart by digits that a float does not keep.
            let number =
                name.parse::<i128>().map(|n| n.to_string()).or_else(|_| name.parse::<f64>().map(|x| x.to_string()));
            let earlier = seen.insert(number.unwrap_or_else(|_| name.to_lowercase()), name)?;
            Some([earlier.as_str(), name])
        })
    }

    fn relation(&self, name: &Name) -> Result<Matrix, Error> {
        let (_, edges) =
            self.relations.iter().find(|(given, _)| given == name).ok_or_else(|| Error::Unknown(name.clone()))?;
        let mut matrix = Matrix::empty(self.nodes.len());
        for &(i, j) in edges {
            matrix.insert(self.places[i as usize], self.places[j as usize]);
        }
        Ok(matrix)
    }
}
