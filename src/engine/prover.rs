//! The state shared by everything that proves inclusions from one set of clauses.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::arena::{Arena, Id, Modulo};
use super::basis::Basis;
use super::loose::Linear;
use super::normalise::Normaliser;
use super::plan::{Goal, Plan, Plans};
use super::rewrite::{Place, Rewrite};
use super::rules::Rule;
use super::samples::Samples;

pub struct Prover<'b> {
    pub arena: Arena<'b>,
    pub plans: Plans,
    pub rules: Vec<Rc<Rule>>,
    pub samples: Samples,
    /// The value of [`Arena::work`] at which to give up.
    pub deadline: u64,
    /// Whether the samples are drawn and the facts enriched; a silent goal needs neither.
    pub prepared: bool,
    pub silently: FxHashMap<Goal, Option<Plan>>,
    pub rewrites: FxHashMap<Place, Rc<[Rewrite]>>,
    pub linear: FxHashMap<(Id, usize), Linear>,
    pub normaliser: Normaliser,
}

impl<'b> Prover<'b> {
    pub fn new(basis: &'b Basis) -> Self {
        Self {
            arena: Arena::new(basis, Modulo::Simplification),
            plans: Plans::default(),
            rules: Vec::new(),
            samples: Samples::default(),
            deadline: u64::MAX,
            prepared: false,
            silently: FxHashMap::default(),
            rewrites: FxHashMap::default(),
            linear: FxHashMap::default(),
            normaliser: Normaliser::default(),
        }
    }

    pub fn spent(&self) -> bool {
        self.arena.work > self.deadline
    }

    /// Whether the goal might follow from the facts, for all that the samples say.
    pub fn plausible(&mut self, goal: Goal) -> bool {
        self.samples.allow(&mut self.arena, goal)
    }
}
