//! Takes the sizes in turn, and shares the budget among enumeration, sampling and SAT.

use super::program::Program;
use super::shrink::shrink;
use super::sliced::{Assignment, Instructions, Machine, enumeration_cost, run_cost};
use super::{Counterexample, Coverage, DEFAULT_MAX_POINTS, Effort, Fuel, MAX_POINTS, Outcome, Search, Spent, sat};
use crate::kernel::Term;

/// The work allowed on each size, in operations on lanes: a nanosecond or so each.
#[derive(Clone, Copy)]
struct Budget {
    /// Enumeration that costs no more than this comes first.
    enumeration: u64,
    sampling: u64,
    solving: u64,
}

const GLANCE: Budget = Budget { enumeration: 12_000, sampling: 4_000, solving: 0 };
const GLANCE_POINTS: usize = 4;
const FULL: Budget = Budget { enumeration: 250_000, sampling: 20_000, solving: 8_000_000 };
/// How much more is spent on a smaller size once a counterexample is known, and by `Thorough`.
const INSISTENCE: u64 = 8;
const THOROUGHNESS: u64 = 30;
const SHRINKING: u64 = 100_000_000;

pub fn refute(assumptions: &[Term], claim: &Term, search: Search, instructions: Instructions) -> Outcome {
    let most = search.max_points.clamp(1, MAX_POINTS);
    let Some(program) = Program::refuting(assumptions, claim, true) else {
        return Outcome::Unrefuted(Coverage::new(vec![false; most]));
    };
    let finder = Finder { assumptions, claim, program, instructions };
    let extra = 1 + 4 * most.saturating_sub(DEFAULT_MAX_POINTS) as u64;
    let (budget, most) = match search.effort {
        Effort::Glance => (GLANCE, most.min(GLANCE_POINTS)),
        Effort::Full => (Budget { solving: FULL.solving * extra, ..FULL }, most),
        Effort::Thorough => (Budget { solving: FULL.solving * (extra + THOROUGHNESS), ..FULL }, most),
    };
    let mut complete = Vec::with_capacity(most);
    for points in 1..=most {
        match finder.settle(points, budget) {
            Ok(Some(found)) => return Outcome::Refuted(finder.on_fewest_points(found, &complete, budget)),
            answer => complete.push(answer.is_ok()),
        }
    }
    Outcome::Unrefuted(Coverage::new(complete))
}

struct Finder<'t> {
    assumptions: &'t [Term],
    claim: &'t Term,
    program: Program,
    instructions: Instructions,
}

impl Finder<'_> {
    /// Goes back to the smaller sizes that were left open.
    fn on_fewest_points(&self, mut found: Counterexample, complete: &[bool], budget: Budget) -> Counterexample {
        let budget = Budget { solving: budget.solving.max(FULL.solving * INSISTENCE), ..FULL };
        let mut certain = true;
        for points in (1..found.points).filter(|points| !complete[points - 1]) {
            match self.settle(points, budget) {
                Ok(None) => {}
                Ok(Some(smaller)) => {
                    found = smaller;
                    break;
                }
                Err(Spent) => certain = false,
            }
        }
        found.fewest_points = certain;
        found
    }

    /// A counterexample on this many points, or `None` if there is none.
    fn settle(&self, points: usize, budget: Budget) -> Result<Option<Counterexample>, Spent> {
        let cost = run_cost(&self.program, points);
        // Loops often end early, so they are tried even if they might cost several times the budget.
        if cost > 4 * budget.solving.max(budget.enumeration) {
            return Err(Spent);
        }
        let mut machine = Machine::new(&self.program, points, self.instructions);
        let Some(mut model) = self.find(&mut machine, points, cost, budget)? else { return Ok(None) };
        shrink(&mut machine, &mut model, Fuel(SHRINKING));
        let found =
            self.shrunk_for_any_witness(&model, points).or_else(|| self.confirmed(&self.program, &model, points));
        found.map(Some).ok_or(Spent)
    }

    fn find(
        &self,
        machine: &mut Machine,
        points: usize,
        cost: u64,
        budget: Budget,
    ) -> Result<Option<Assignment>, Spent> {
        let enumeration = enumeration_cost(&self.program, points);
        if enumeration <= budget.enumeration
            && let Ok(answer) = machine.enumerate(&mut Fuel(2 * budget.enumeration))
        {
            return Ok(answer);
        }
        let sampling = budget.sampling.max((3 * cost).min(budget.enumeration));
        if let Some(model) = machine.sample(Fuel(sampling)) {
            return Ok(Some(model));
        }
        if budget.solving == 0 {
            return Err(Spent);
        }
        // Where enumeration is sure to finish, the solver gets only a short time to beat it.
        let sure = enumeration <= budget.solving;
        let mut fuel = Fuel(if sure { enumeration / 2 } else { budget.solving / 4 * 3 });
        sat::solve(&self.program, points, &mut fuel).or_else(|Spent| {
            if sure {
                return machine.enumerate(&mut Fuel(2 * budget.solving));
            }
            machine.sample(Fuel(budget.solving / 4 + fuel.0 / 2)).map(Some).ok_or(Spent)
        })
    }

    /// A pair may be needed for the witness in hand and not for another: tries them all if it can.
    fn shrunk_for_any_witness(&self, model: &[bool], points: usize) -> Option<Counterexample> {
        if !self.program.inputs.contains(&None) {
            return None;
        }
        let exact = Program::refuting(self.assumptions, self.claim, false)?;
        if run_cost(&exact, points) > FULL.solving {
            return None;
        }
        let relations = self.program.inputs.iter().zip(model.chunks(points * points));
        let mut model = relations.filter(|(name, _)| name.is_some()).flat_map(|(_, cells)| cells).copied().collect();
        shrink(&mut Machine::new(&exact, points, self.instructions), &mut model, Fuel(SHRINKING));
        self.confirmed(&exact, &model, points)
    }

    /// The counterexample, if the plain evaluator agrees that it is one.
    fn confirmed(&self, program: &Program, model: &[bool], points: usize) -> Option<Counterexample> {
        let found = Counterexample::new(program, model, points);
        let plain = found.model();
        let mut confirmed = true;
        for (formula, wanted) in self.assumptions.iter().map(|formula| (formula, true)).chain([(self.claim, false)]) {
            let truth = plain.holds(formula);
            debug_assert_ne!(truth, Some(!wanted), "the evaluators disagree");
            confirmed &= truth == Some(wanted);
        }
        confirmed.then_some(found)
    }
}
