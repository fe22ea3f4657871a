//! Propositional logic and quantifiers: takes a goal and its facts apart, in the kernel, until
//! only atoms are left for a [`Leaf`] to prove.

use super::arena::{Arena, Id, Modulo};
use super::clauses::{both_ways, negated, negation, otherwise, push_negation};
use super::leaf::{Leaf, Library};
use super::order::absurd;
use super::{Derivation, Failure, Outline, Problem, Stuck, Use};
use crate::kernel::{Binder, Head, Name, Op, Side, Term, Theorem};
use crate::terms;

/// The work charged for taking one formula apart.
const INFERENCE: u64 = 40;
/// The most witnesses guessed for one `∃`.
const GUESSES: usize = 24;
/// The deepest nest of case distinctions.
const CASES: usize = 48;

type Outcome = Result<Theorem, Stuck>;

/// What is known on one branch.
#[derive(Clone, Default)]
struct Branch {
    /// Every fact, compound or not, by normal form.
    known: Vec<(Id, Theorem)>,
    /// Atoms, their negations, and universal facts.
    literals: Vec<Theorem>,
    /// Implications that have not been split into cases.
    pending: Vec<Theorem>,
    /// The variables introduced for quantifiers.
    named: Vec<Term>,
    cases: usize,
}

struct Tableau<'p> {
    problem: &'p Problem<'p>,
    library: Library<'p>,
    arena: Arena<'p>,
    /// The work done by leaves and inferences, besides the arena's.
    spent: u64,
    budget: u64,
    /// Whether atoms are compared and nothing more.
    propositional: bool,
    /// Whether some attempt ran out of its share, so that a larger budget might succeed.
    starved: bool,
    invented: usize,
    uses: Vec<Use>,
    outline: Vec<Outline>,
}

pub fn prove(problem: &Problem, budget: u64) -> (Result<Derivation, Stuck>, u64) {
    let library = match Library::new(problem) {
        Ok(library) => library,
        Err(misuse) => return (Err(misuse.into()), 0),
    };
    let arena = Arena::new(problem.basis, Modulo::Simplification);
    let (uses, outline) = (Vec::new(), Vec::new());
    let mut tableau = Tableau {
        problem,
        library,
        arena,
        spent: 0,
        budget,
        propositional: false,
        starved: false,
        invented: 0,
        uses,
        outline,
    };
    let outcome = tableau.start().map_err(|stuck| match stuck.failure {
        Failure::Exhausted if tableau.starved => Stuck { failure: Failure::OutOfBudget, ..stuck },
        _ => stuck,
    });
    let work = tableau.spent + tableau.arena.work;
    (outcome.map(|theorem| Derivation { theorem, uses: tableau.uses, outline: tableau.outline }), work)
}

impl<'p> Tableau<'p> {
    fn start(&mut self) -> Outcome {
        let facts = self.problem.facts.iter().map(|fact| self.problem.unfolded(fact)).collect::<Result<Vec<_>, _>>()?;
        let Some(unfolded) = self.problem.unfolding(self.problem.goal)? else {
            return self.given(Branch::default(), facts, self.problem.goal);
        };
        Ok(unfolded.symmetry()?.equanimity(&self.given(Branch::default(), facts, unfolded.sides()?.1)?)?)
    }

    fn remaining(&self) -> u64 {
        self.budget.saturating_sub(self.spent + self.arena.work)
    }

    fn charge(&mut self) -> Result<(), Stuck> {
        self.spent += INFERENCE;
        if self.remaining() == 0 { Err(Failure::OutOfBudget.into()) } else { Ok(()) }
    }

    /// Runs `attempt` on a part of the budget, and forgets what it used if it fails.
    fn tentatively(&mut self, share: u64, attempt: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let (budget, uses, outline) = (self.budget, self.uses.len(), self.outline.len());
        self.budget -= self.remaining().saturating_sub(share);
        let outcome = attempt(self);
        self.budget = budget;
        if let Err(stuck) = &outcome {
            self.starved |= stuck.failure == Failure::OutOfBudget;
            self.uses.truncate(uses);
            self.outline.truncate(outline);
        }
        outcome
    }

    fn variable_for(&mut self, binder: &Term, branch: &mut Branch) -> (Name, Term) {
        self.invented += 1;
        let wish = if let Head::Bind(_, wish) = binder.head() { wish } else { "X" };
        let name: Name = format!("{wish}@{}", self.invented).into();
        branch.named.push(Term::var(name.clone()));
        (name.clone(), Term::var(name))
    }

    /// The fact that has the normal form of `formula`, spelt as `formula` is.
    fn recall(&mut self, branch: &Branch, formula: &Term) -> Result<Option<Theorem>, Stuck> {
        let id = self.arena.intern(formula);
        let Some((_, fact)) = branch.known.iter().find(|(known, _)| *known == id) else { return Ok(None) };
        if fact.conclusion() == formula {
            return Ok(Some(fact.clone()));
        }
        Ok(Some(self.arena.align(fact.conclusion(), formula)?.equanimity(fact)?))
    }

    /// Proves `goal` with some more facts.
    fn given(&mut self, mut branch: Branch, mut facts: Vec<Theorem>, goal: &Term) -> Outcome {
        facts.reverse();
        while let Some(fact) = facts.pop() {
            self.charge()?;
            let formula = fact.conclusion();
            let id = self.arena.intern(formula);
            // A conjunction can have the normal form of one of its own parts.
            let atomic = !matches!(formula.op(), Some(Op::And | Op::Or));
            if atomic && branch.literals.iter().any(|literal| self.arena.intern(literal.conclusion()) == id) {
                continue;
            }
            if let Some(denial) = self.recall(&branch, &negation(formula)?)? {
                return Ok(absurd(&denial.contradict(&fact)?, goal)?);
            }
            branch.known.push((id, fact.clone()));
            match (formula.head(), formula.operands()) {
                (Head::Op(Op::True), _) => {}
                (Head::Op(Op::False), _) => return Ok(absurd(&fact, goal)?),
                (Head::Op(Op::And), _) => facts.extend([fact.conjunct(Side::Right)?, fact.conjunct(Side::Left)?]),
                (Head::Op(Op::Or), _) => branch.pending.push(otherwise(&fact, Side::Left)?),
                (Head::Op(Op::Iff), _) => facts.extend(both_ways(&fact)?),
                (Head::Op(Op::Implies), _) => branch.pending.push(fact),
                (Head::Op(Op::Not), [denied]) => match (self.recall(&branch, denied)?, push_negation(&fact, denied)?) {
                    (Some(holds), _) => return Ok(absurd(&fact.contradict(&holds)?, goal)?),
                    (_, Some(parts)) => facts.extend(parts),
                    _ => branch.literals.push(fact),
                },
                (Head::Bind(Binder::Exists, _), _) => {
                    let (name, variable) = self.variable_for(formula, &mut branch);
                    let body = formula.open(&variable)?;
                    facts.push(Theorem::assume(&body)?);
                    facts.reverse();
                    return Ok(fact.choose(&name, &self.given(branch, facts, goal)?.discharge(&body)?)?);
                }
                _ => branch.literals.push(fact),
            }
        }
        self.show(&branch, &mut None, goal)
    }

    fn assuming(&mut self, branch: &Branch, formula: &Term, goal: &Term) -> Outcome {
        self.given(branch.clone(), vec![Theorem::assume(formula)?], goal)
    }

    /// Takes the goal apart. Atoms on one branch share `leaf`, and so what it has found.
    fn show(&mut self, branch: &Branch, leaf: &mut Option<Leaf<'p>>, goal: &Term) -> Outcome {
        self.charge()?;
        if let Some(fact) = self.recall(branch, goal)? {
            return Ok(fact);
        }
        let falsity = || Term::apply(Op::False, []);
        Ok(match (goal.head(), goal.operands()) {
            (Head::Op(Op::True), _) => Theorem::truth()?,
            (Head::Op(Op::And), [p, q]) => self.show(branch, leaf, p)?.conjoin(&self.show(branch, leaf, q)?)?,
            (Head::Op(Op::Implies), [p, q]) => self.assuming(branch, p, q)?.discharge(p)?,
            (Head::Op(Op::Iff), [p, q]) => self
                .assuming(branch, p, q)?
                .discharge(p)?
                .mutual_implication(&self.assuming(branch, q, p)?.discharge(q)?)?,
            (Head::Op(Op::Not), [p]) => self.assuming(branch, p, &falsity()?)?.refute(p)?,
            (Head::Op(Op::Or), _) => self.assuming(branch, &negation(goal)?, &falsity()?)?.by_contradiction(goal)?,
            (Head::Bind(Binder::Forall, _), _) => {
                let mut branch = branch.clone();
                let (name, variable) = self.variable_for(goal, &mut branch);
                self.show(&branch, leaf, &goal.open(&variable)?)?.generalise(&name)?
            }
            _ => self.atom(branch, leaf, goal)?,
        })
    }

    fn atom(&mut self, branch: &Branch, leaf: &mut Option<Leaf<'p>>, goal: &Term) -> Outcome {
        let denials: Vec<_> =
            (0..branch.literals.len()).filter(|&k| negated(branch.literals[k].conclusion()).is_some()).collect();
        if self.propositional {
            return self.by_cases(branch, goal).unwrap_or(Err(Failure::Exhausted.into()));
        }
        if branch.pending.is_empty() && denials.is_empty() {
            return self.directly(branch, leaf, goal);
        }
        let (id, arena) = (self.arena.intern(goal), &mut self.arena);
        let mut has_goal = |fact: &Theorem| {
            let fact = arena.intern(fact.conclusion());
            arena.contains(fact, id) || arena.is(id, Op::False)
        };
        if branch.cases == 0 && branch.pending.iter().any(&mut has_goal) {
            self.propositional = true;
            let outcome = self.tentatively(self.remaining() / 4, |tableau| tableau.atom(branch, &mut None, goal));
            self.propositional = false;
            if outcome.is_ok() {
                return outcome;
            }
        }
        let is_disjunction = |fact: &Theorem| negated(&fact.conclusion().operands()[0]).is_some();
        let first_round = if branch.pending.iter().any(is_disjunction) { 64 } else { 16 };
        let ways = 1 + denials.len() as u64 + u64::from(!branch.pending.is_empty());
        // Each way has a short try before any has a long one.
        let mut stuck = Stuck::from(Failure::Exhausted);
        let mut open: Vec<_> = std::iter::once(None).chain(denials.into_iter().map(Some)).collect();
        for round in [first_round, 1] {
            for way in std::mem::take(&mut open) {
                let share = self.remaining() / round / if way.is_none() { ways.min(2) } else { ways };
                match self.tentatively(share, |tableau| match way {
                    None => tableau.directly(branch, leaf, goal),
                    Some(denial) => tableau.against(branch, denial, goal),
                }) {
                    Ok(theorem) => return Ok(theorem),
                    Err(reason) => {
                        open.extend((reason.failure == Failure::OutOfBudget).then_some(way));
                        stuck = if way.is_none() { reason } else { stuck };
                    }
                }
            }
            if round != 1 && !branch.pending.is_empty() {
                let share = self.remaining() / if branch.cases == 0 && first_round == 16 { 4 } else { 2 };
                if let Ok(theorem) =
                    self.tentatively(share, |tableau| tableau.by_cases(branch, goal).unwrap_or(Err(stuck.clone())))
                {
                    return Ok(theorem);
                }
            }
        }
        Err(stuck)
    }

    /// Proves the goal by proving something that the branch denies.
    fn against(&mut self, branch: &Branch, denial: usize, goal: &Term) -> Outcome {
        let mut rest = branch.clone();
        let denial = rest.literals.remove(denial);
        let denied = &denial.conclusion().operands()[0];
        rest.known.retain(|(_, fact)| fact.address() != denial.address());
        let shown = if let Head::Bind(Binder::Forall, _) = denied.head() {
            self.assuming(&rest, &negation(goal)?, denied)?
        } else {
            if goal.op() != Some(Op::False) {
                rest.literals.push(Theorem::assume(&negation(goal)?)?);
            }
            self.directly(&rest, &mut None, denied)?
        };
        Ok(denial.contradict(&shown)?.by_contradiction(goal)?)
    }

    fn directly(&mut self, branch: &Branch, leaf: &mut Option<Leaf<'p>>, goal: &Term) -> Outcome {
        if let Head::Bind(Binder::Exists, _) = goal.head() {
            let witnesses = self.witnesses(branch, goal);
            for share in [64, witnesses.len() as u64] {
                for witness in &witnesses {
                    let body = goal.open(witness)?;
                    if let Ok(shown) =
                        self.tentatively(self.remaining() / share, |tableau| tableau.show(branch, leaf, &body))
                    {
                        return Ok(shown.witness(goal, witness)?);
                    }
                }
            }
        }
        let leaf = match leaf {
            Some(leaf) if leaf.whole => leaf,
            _ => {
                leaf.insert(Leaf::new(&self.library, branch.literals.iter().chain(&branch.pending), self.remaining())?)
            }
        };
        let outcome =
            leaf.prove(goal, self.remaining(), &mut self.uses, self.problem.outlined.then_some(&mut self.outline));
        self.spent += leaf.unbilled_work();
        outcome
    }

    /// Those that the hint gives, or else the relations at hand.
    fn witnesses(&self, branch: &Branch, existential: &Term) -> Vec<Term> {
        let named = |name: &Name| matches!(existential.head(), Head::Bind(_, wish) if wish == name);
        let given = &self.problem.witnesses;
        let mut found: Vec<Term> = given.iter().filter(|(name, _)| named(name)).map(|(_, term)| term.clone()).collect();
        if found.is_empty() {
            let sources =
                branch.named.iter().chain([existential]).chain(branch.literals.iter().map(Theorem::conclusion));
            let constants = [Op::Identity, Op::Top, Op::Bottom].into_iter().filter_map(|op| Term::apply(op, []).ok());
            let at_hand = sources
                .flat_map(terms::subterms)
                .filter(|t| t.is_closed() && t.sort() == crate::kernel::Sort::Relation);
            for term in given.iter().map(|(_, term)| term).chain(at_hand).cloned().chain(constants) {
                if found.len() < GUESSES && !found.contains(&term) {
                    found.push(term);
                }
            }
        }
        found
    }

    /// The truth of `formula`, where the facts decide it at sight.
    fn value(&mut self, branch: &Branch, formula: &Term) -> Option<bool> {
        let id = self.arena.intern(formula);
        let denial = self.arena.apply(Op::Not, &[id]);
        if let Some((known, _)) = branch.known.iter().find(|(known, _)| *known == id || *known == denial) {
            return Some(*known == id);
        }
        match (formula.op()?, formula.operands()) {
            (op @ (Op::True | Op::False), _) => Some(op == Op::True),
            (Op::Not, [p]) => self.value(branch, p).map(|p| !p),
            (op @ (Op::And | Op::Or), [p, q]) => match (self.value(branch, p), self.value(branch, q)) {
                (Some(v), _) | (_, Some(v)) if v == (op == Op::Or) => Some(v),
                (p, q) => p.and(q),
            },
            _ => None,
        }
    }

    /// Splits a pending `p ⇒ q` into the cases `q` and `¬p`; `None` if there is none to split. One
    /// with a case that closes at once goes first, and then one that is about the goal.
    fn by_cases(&mut self, branch: &Branch, goal: &Term) -> Option<Outcome> {
        let wanted = goal.variables();
        self.spent += branch.pending.len() as u64;
        let mut urgency = |fact: &Theorem| {
            let [p, q] = fact.conclusion().operands() else { return None };
            match (self.value(branch, p), self.value(branch, q)) {
                (Some(false), _) | (_, Some(true)) => None,
                (Some(true), _) | (_, Some(false)) => Some(0),
                _ if self.arena.same(q, goal) => Some(1),
                _ => Some(2 + wanted.iter().filter(|name| !fact.conclusion().mentions(name)).count()),
            }
        };
        let (urgency, chosen) =
            branch.pending.iter().enumerate().filter_map(|(k, fact)| Some((urgency(fact)?, k))).min()?;
        let mut rest = branch.clone();
        rest.cases += 1;
        let implication = rest.pending.remove(chosen);
        (urgency == 0 || rest.cases <= CASES).then(|| self.split(&rest, &implication, goal))
    }

    fn split(&mut self, branch: &Branch, implication: &Theorem, goal: &Term) -> Outcome {
        let (p, q) = implication.conclusion().split(Op::Implies)?;
        let if_q = self.assuming(branch, q, goal)?;
        if !if_q.assumptions().contains(q) {
            return Ok(if_q);
        }
        let unless_p = self.assuming(branch, &negation(p)?, goal)?;
        let denial = Theorem::assume(&negation(goal)?)?;
        let holds = implication.modus_ponens(&denial.contradict(&unless_p)?.by_contradiction(p)?)?;
        Ok(denial.contradict(&if_q.discharge(q)?.modus_ponens(&holds)?)?.by_contradiction(goal)?)
    }
}
