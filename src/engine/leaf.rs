//! Where the tableau meets the search: atoms to be proved from one set of facts.

use super::clauses::clauses;
use super::normalise::Reach;
use super::order::{compared, convert, converted, is_equation};
use super::plan::{Certifier, Clause};
use super::prover::Prover;
use super::{Failure, Outline, Problem, Stuck, Use};
use crate::kernel::{Head, Op, Result, Term, Theorem};

/// The work charged for setting up one clause.
const CLAUSE: u64 = 60;
/// The most work for [`closes_the_gap`].
const GAP_BUDGET: u64 = 50_000;
/// Variables are eliminated only while no formula can grow past this size.
const ELIMINATION_GROWTH: usize = 4_000;

/// The premises of a problem as clauses, which all its leaves share.
pub struct Library<'p> {
    problem: &'p Problem<'p>,
    clauses: Vec<Clause>,
}

pub struct Leaf<'p> {
    prover: Prover<'p>,
    /// Facts `x = t`, by which `x` is replaced everywhere.
    eliminated: Vec<Theorem>,
    billed: u64,
    /// Whether every clause was set up, so that a later search may use this leaf again.
    pub whole: bool,
}

impl<'p> Library<'p> {
    pub fn new(problem: &'p Problem<'p>) -> Result<Self> {
        let mut all = Vec::new();
        for (index, premise) in problem.premises.iter().enumerate().filter(|(_, premise)| !premise.built_in) {
            let theorem = problem.unfolded(&premise.theorem)?;
            all.extend(clauses(problem.basis, &theorem, &premise.variables, Some(index))?);
        }
        Ok(Self { problem, clauses: all })
    }
}

fn replacement(eliminated: &[Theorem], term: &Term) -> Option<Theorem> {
    matches!(term.head(), Head::Var(_)).then_some(())?;
    eliminated.iter().find(|equation| equation.conclusion().operands()[0] == *term).cloned()
}

/// The equations among `facts` that define a variable, none of them in terms of itself.
fn definitions<'t>(facts: impl Iterator<Item = &'t Theorem>) -> Result<Vec<Theorem>> {
    let (mut eliminated, mut growth) = (Vec::new(), 1);
    for fact in facts.filter(|fact| fact.conclusion().op() == Some(Op::Equal)) {
        let fact = converted(fact, &|term| replacement(&eliminated, term))?;
        for equation in [fact.clone(), fact.symmetry()?] {
            let (variable, value) = equation.sides()?;
            let grown = growth * crate::terms::subterms(value).count();
            if matches!(variable.head(), Head::Var(name) if !value.mentions(name)) && grown <= ELIMINATION_GROWTH {
                growth = grown;
                eliminated.push(equation);
                break;
            }
        }
    }
    Ok(eliminated)
}

impl<'p> Leaf<'p> {
    /// Setting up stops at `budget`, which then leaves nothing for a search.
    pub fn new<'t>(
        library: &Library<'p>,
        facts: impl Iterator<Item = &'t Theorem> + Clone,
        budget: u64,
    ) -> Result<Self> {
        let (basis, eliminated) = (library.problem.basis, definitions(facts.clone())?);
        let mut leaf = Self { prover: Prover::new(basis), eliminated, billed: 0, whole: false };
        leaf.prover.deadline = budget;
        for fact in facts {
            for clause in clauses(basis, fact, &[], None)? {
                leaf.admit(&clause, false, 0)?;
            }
            if leaf.prover.spent() {
                return Ok(leaf);
            }
        }
        for clause in &library.clauses {
            let premise = clause.premise.map(|index| &library.problem.premises[index]);
            leaf.admit(clause, premise.is_some_and(|p| p.valid), premise.map_or(0, |p| p.penalty))?;
        }
        Ok(Self { whole: true, ..leaf })
    }

    fn admit(&mut self, clause: &Clause, valid: bool, penalty: u32) -> Result<()> {
        self.prover.arena.work += CLAUSE + (clause.conditions * clause.conditions + self.prover.rules.len() / 8) as u64;
        if self.eliminated.is_empty() {
            return self.prover.admit(clause, valid, penalty);
        }
        let theorem = converted(&clause.theorem, &|term| replacement(&self.eliminated, term))?;
        self.prover.admit(&Clause { theorem, ..clause.clone() }, valid, penalty)
    }

    /// The work done since this was last asked.
    pub fn unbilled_work(&mut self) -> u64 {
        self.prover.arena.work - std::mem::replace(&mut self.billed, self.prover.arena.work)
    }

    pub fn prove(
        &mut self,
        atom: &Term,
        budget: u64,
        uses: &mut Vec<Use>,
        outline: Option<&mut Vec<Outline>>,
    ) -> std::result::Result<Theorem, Stuck> {
        if !self.whole {
            return Err(Failure::OutOfBudget.into());
        }
        self.prover.deadline = self.billed + budget;
        let conversion = convert(atom, &|term| replacement(&self.eliminated, term))?;
        let target = conversion.as_ref().map_or(Ok(atom), |equation| equation.sides().map(|(_, target)| target))?;
        // The user would not know a goal in which variables have been replaced.
        let as_written =
            |stuck: Stuck| Stuck { goal: stuck.goal.filter(|_| conversion.is_none()).or(Some(atom.clone())), ..stuck };
        let theorem = self.prove_converted(target, uses, outline).map_err(as_written)?;
        Ok(conversion.map_or(Ok(theorem.clone()), |equation| equation.symmetry()?.equanimity(&theorem))?)
    }

    fn prove_converted(
        &mut self,
        atom: &Term,
        uses: &mut Vec<Use>,
        mut outline: Option<&mut Vec<Outline>>,
    ) -> std::result::Result<Theorem, Stuck> {
        let outlined = outline.is_some();
        let mut compare = |prover: &mut Prover, atom: &Term| -> std::result::Result<Theorem, Stuck> {
            let goal = prover.atom(atom, &[])?;
            // Only a rule can conclude `false`, or a predicate.
            if prover.arena.is_formula(goal.1)
                && !prover.rules.iter().any(|rule| prover.arena[rule.right].symbol == prover.arena[goal.1].symbol)
            {
                return Err(Failure::Exhausted.into());
            }
            let plan = prover.solve(goal).map_err(|failure| Stuck { failure, goal: Some(atom.clone()) })?;
            if let Some(outline) = outline.as_mut() {
                outline.push(prover.outline(atom, plan)?);
            }
            let mut certifier = Certifier::new(&mut prover.arena, &prover.plans, uses);
            Ok(if atom.op() == Some(Op::Subset) {
                certifier.compare(plan, atom)
            } else {
                certifier.establish(plan, atom)
            }?)
        };
        let basis = self.prover.arena.basis;
        match (atom.op(), atom.operands()) {
            (Some(Op::Equal), [s, t]) => {
                let there = compare(&mut self.prover, &Term::apply(Op::Subset, [s, t])?)?;
                if is_equation(&there) && !outlined {
                    return Ok(there);
                }
                Ok(basis.antisymmetry(&there, &compare(&mut self.prover, &Term::apply(Op::Subset, [t, s])?)?)?)
            }
            (Some(Op::Subset), _) => Ok(basis.weaken(&compare(&mut self.prover, atom)?)?),
            _ => compare(&mut self.prover, atom),
        }
    }
}

/// Whether the premises, applied as far as they go, make the two sides of the goal the same. A
/// goal like that is justified by them, even if the silent laws can also reach it.
pub fn closes_the_gap(problem: &Problem) -> bool {
    let attempt = || {
        let (a, b) = compared(problem.goal)?;
        let mut prover = Leaf::new(&Library::new(problem).ok()?, std::iter::empty(), GAP_BUDGET).ok()?.prover;
        prover.prepare();
        let (a, b) = (prover.arena.intern(a), prover.arena.intern(b));
        Some(a != b && prover.normalise(a, Reach::Expand).0 == prover.normalise(b, Reach::Expand).0)
    };
    attempt().unwrap_or(false)
}
