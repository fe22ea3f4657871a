//! What the finder's benchmark needs to see. This is no part of the library's API.

use super::program::Program;
use super::sat::Clauses;
use super::sliced::{Instructions, Machine};
use super::{DEFAULT_MAX_POINTS, Effort, Fuel, Outcome, Search, search};
use crate::kernel::Term;

/// A formula.
pub struct Claim(Term);

impl Claim {
    /// `None` if the text has an error.
    #[must_use]
    pub fn read(text: &str) -> Option<Self> {
        crate::theory::read_term(text).ok().map(Self)
    }

    /// The whole search that `check` makes: the points of its counterexample.
    #[must_use]
    pub fn refute(&self, glance: bool, portable: bool) -> Option<usize> {
        let effort = if glance { Effort::Glance } else { Effort::Full };
        match search::refute(&[], &self.0, Search { effort, max_points: DEFAULT_MAX_POINTS }, instructions(portable)) {
            Outcome::Refuted(found) => Some(found.points),
            Outcome::Unrefuted(_) => None,
        }
    }

    /// Whether enumeration alone finds a counterexample on this many points.
    #[must_use]
    pub fn enumerate(&self, points: usize, portable: bool) -> Option<bool> {
        let program = Program::refuting(&[], &self.0, true)?;
        Some(Machine::new(&program, points, instructions(portable)).enumerate(&mut Fuel(u64::MAX)).ok()?.is_some())
    }

    /// The clauses that the SAT solver is given for one size, each ended by 0.
    #[must_use]
    pub fn clauses(&self, points: usize) -> Option<Vec<i32>> {
        Some(Clauses::new(&Program::refuting(&[], &self.0, true)?, points, &mut Fuel(u64::MAX)).ok()?.literals)
    }
}

fn instructions(portable: bool) -> Instructions {
    if portable { Instructions::Portable } else { Instructions::Widest }
}
