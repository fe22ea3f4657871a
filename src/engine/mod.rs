//! Finds a derivation of a step from what its hint cites. Nothing here is trusted: it only
//! proposes inferences to the kernel.
//!
//! It knows logic, the silent laws ([`Basis`]) and what a fixed point is. Every other law reaches
//! it as a [`Premise`]. There are two ways in:
//!
//! - [`directly`] finds one use of one premise, always and quickly.
//! - [`by_search`] takes the goal apart (`tableau`), searches for each inclusion (`search`) with
//!   small models as a guide (`samples`), and replays the winning `plan` in the kernel.

mod align;
mod arena;
mod basis;
mod clauses;
mod direct;
mod fixpoint;
mod focus;
mod leaf;
mod loose;
mod matching;
mod moves;
mod near;
mod normalise;
mod order;
mod outline;
mod plan;
mod prover;
mod rewrite;
mod rules;
mod samples;
mod search;
mod silent;
mod tableau;

pub use basis::Basis;
pub use fixpoint::{Calculus, Fusion, Schema};
pub use leaf::closes_the_gap;
pub use near::{NearMiss, has_shape, near_miss};
pub use order::{compared, is_equation};
pub use outline::Outline;

use crate::kernel::{Definition, Head, Misuse, Name, Term, Theorem};

/// A theorem that may be used for any values of its variables.
#[derive(Clone, Debug)]
pub struct Premise {
    pub theorem: Theorem,
    pub variables: Vec<Name>,
    /// Known to hold of all relations. Anything else is tested before models may guide a search.
    pub valid: bool,
    /// A silent law that the search applies by itself.
    pub built_in: bool,
    /// How much less promising than usual a use of it is.
    pub penalty: u32,
}

pub struct Problem<'p> {
    pub basis: &'p Basis,
    pub goal: &'p Term,
    /// What is known of the goal's own variables.
    pub facts: &'p [Theorem],
    pub premises: &'p [Premise],
    /// The definitions that may be unfolded.
    pub definitions: &'p [Definition],
    pub witnesses: &'p [(Name, Term)],
    /// Whether to fill in [`Derivation::outline`].
    pub outlined: bool,
}

/// An instance of a premise, by its index in the problem.
#[derive(Clone, Debug)]
pub struct Use {
    pub premise: usize,
    /// In the order of the premise's variables.
    pub values: Vec<(Name, Term)>,
}

#[derive(Clone, Debug)]
pub struct Derivation {
    pub theorem: Theorem,
    pub uses: Vec<Use>,
    /// How each atom that took a search was proved.
    pub outline: Vec<Outline>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Some relations meet all the facts and not the goal.
    DoesNotFollow,
    /// Every move was tried.
    Exhausted,
    OutOfBudget,
}

/// Why a search failed, and at which atom.
#[derive(Clone, Debug)]
pub struct Stuck {
    pub failure: Failure,
    pub goal: Option<Term>,
}

impl From<Failure> for Stuck {
    fn from(failure: Failure) -> Self {
        Self { failure, goal: None }
    }
}

impl From<Misuse> for Stuck {
    /// The kernel refuses a plan that needs a silent law which is not in scope yet.
    fn from(_: Misuse) -> Self {
        Failure::Exhausted.into()
    }
}

impl Problem<'_> {
    /// `formula ≡ formula′`, with the definitions unfolded that may be; `None` if it has none.
    fn unfolding(&self, formula: &Term) -> Result<Option<Theorem>, Misuse> {
        let is_call = |term: &Term| matches!(term.head(), Head::Call(called) if self.definitions.contains(called));
        if !crate::terms::subterms(formula).any(is_call) {
            return Ok(None);
        }
        order::convert(formula, &|term| is_call(term).then(|| Theorem::unfold(term).ok())?)
    }

    fn unfolded(&self, theorem: &Theorem) -> Result<Theorem, Misuse> {
        self.unfolding(theorem.conclusion())?
            .map_or_else(|| Ok(theorem.clone()), |equivalence| equivalence.equanimity(theorem))
    }
}

/// Whether the engine invented this variable: no user can write these marks in a name.
pub fn is_made_up(name: &str) -> bool {
    name.contains(['#', '@', '?'])
}

pub fn directly(problem: &Problem) -> Option<Derivation> {
    direct::prove(problem).map_err(Stuck::from).ok().flatten()
}

/// Takes at most about `budget` search steps, and deducts those that it took.
pub fn by_search(problem: &Problem, budget: &mut u64) -> Result<Derivation, Stuck> {
    let (outcome, work) = tableau::prove(problem, *budget);
    *budget = budget.saturating_sub(work);
    outcome
}
