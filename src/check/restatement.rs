//! Whether a law merely restates an exercise.

use crate::engine::{self, Premise, Problem};
use crate::kernel::{Law, Op, Term, Theorem};
use crate::terms;
use crate::theory::{Entry, Operators, Scope};

/// The most search steps for deriving one statement from the other.
const BUDGET: u64 = 4_000;

/// Whether the two say the same up to names, definitions and the silent laws, or the exercise is
/// an instance of the law. An instance of an axiom is not barred: it may have no other proof.
pub fn restates(scope: Scope, entry: &Entry, exercise: &Term) -> bool {
    let meaning = |term: &Term| terms::unfolded(term).unwrap_or_else(|| term.clone());
    let (law, exercise) = (meaning(entry.law.statement()), meaning(exercise));
    let (needed, present) = (Operators::of(&law), Operators::of(&exercise));
    // The silent laws can add and remove these.
    let removable =
        Operators::any_of(&[Op::Identity, Op::Top, Op::Bottom, Op::Compose, Op::Meet, Op::Join, Op::Converse]);
    if !needed.within(present.with(removable)) {
        return false;
    }
    let is_instance = |general: &Term, special: &Term| is_instance(scope, general, special);
    if needed.within(present) && is_instance(&law, &exercise) && (!entry.is_axiom || is_instance(&exercise, &law)) {
        return true;
    }
    let derives = |from: Option<&Term>, goal: &Term| {
        let premises: Vec<_> = from.and_then(premise).into_iter().collect();
        let problem = problem(scope, &premises, goal);
        engine::directly(&problem).is_some() || engine::by_search(&problem, &mut { BUDGET }).is_ok()
    };
    present.within(needed.with(removable))
        && !entry.is_silent
        // With a variable to spare, an exercise gives back any law that it merely applies.
        && law.variables().len() == exercise.variables().len()
        && derives(Some(&law), &exercise)
        && derives(Some(&exercise), &law)
        && !derives(None, &exercise)
}

fn premise(statement: &Term) -> Option<Premise> {
    let theorem = Theorem::cite(&Law::new("a statement".into(), statement.clone())).ok()?;
    Some(Premise { theorem, variables: statement.variables(), valid: false, built_in: false, penalty: 0 })
}

fn problem<'p>(scope: Scope<'p>, premises: &'p [Premise], goal: &'p Term) -> Problem<'p> {
    Problem { basis: scope.basis(), goal, facts: &[], premises, definitions: &[], witnesses: &[], outlined: false }
}

/// Whether one use of `general` gives the whole of `special`, and not just a part of it.
fn is_instance(scope: Scope, general: &Term, special: &Term) -> bool {
    let premises: Vec<_> = premise(general).into_iter().collect();
    let size = |term: &Term| terms::subterms(term).count();
    engine::directly(&problem(scope, &premises, special)).is_some_and(|found| {
        found.uses.iter().any(|used| {
            let values: Vec<_> =
                general.variables().into_iter().zip(used.values.iter().map(|(_, t)| t.clone())).collect();
            general.substitute(&values).is_ok_and(|instance| size(&instance) >= size(special))
        })
    })
}
