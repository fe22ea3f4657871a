//! Finite relations: evaluates claims on them, and finds counterexamples. Nothing here proves.
//!
//! A claim is compiled once to a [`program`]. [`search`] then takes the sizes in turn: [`sliced`]
//! runs the program on 512 models at a time, over all of them or over a sample, and [`sat`] settles
//! what is too large for that. What is found is made small by [`shrink`], and is believed only when
//! [`plain`], which shares no code with the rest, agrees. Every budget counts work, never time.

mod circuit;
mod counterexample;
mod coverage;
mod explain;
mod lanes;
mod plain;
pub mod probe;
pub mod program;
mod registers;
mod sat;
mod search;
mod shrink;
mod sliced;
#[cfg(test)]
pub mod tests;

pub use counterexample::{Counterexample, point_name};
pub use coverage::Coverage;
pub use plain::Model;

use crate::kernel::Term;

/// The most points that a search tries unless it is told otherwise.
pub const DEFAULT_MAX_POINTS: usize = 6;
/// The most points that a search can try.
pub const MAX_POINTS: usize = 12;

/// Two points, counted from 0.
pub type Pair = (usize, usize);

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Microseconds: enumeration and sampling on few points.
    Glance,
    /// Milliseconds: every size, with the SAT solver.
    Full,
    /// Up to about a second, for a single claim that the user asks about.
    Thorough,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Search {
    pub effort: Effort,
    /// More than [`DEFAULT_MAX_POINTS`] also raises the budget of every size.
    pub max_points: usize,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Refuted(Counterexample),
    Unrefuted(Coverage),
}

/// Looks for finite relations that meet the assumptions and make the claim false.
pub fn refute(assumptions: &[Term], claim: &Term, search: Search) -> Outcome {
    search::refute(assumptions, claim, search, sliced::Instructions::Widest)
}

/// Work that may still be done.
struct Fuel(u64);

/// The work ran out before there was an answer.
#[derive(Debug)]
struct Spent;

impl Fuel {
    fn burn(&mut self, work: u64) -> Result<(), Spent> {
        let rest = self.0.checked_sub(work);
        self.0 = rest.unwrap_or(0);
        rest.map(drop).ok_or(Spent)
    }
}
