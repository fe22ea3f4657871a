//! Clauses as the search uses them: directed rules on normal forms, and the facts that they yield.

use std::rc::Rc;

use smallvec::SmallVec;

use super::arena::{Id, Symbol, Values, small};
use super::matching::{Match, Wanted};
use super::normalise::Reach;
use super::plan::{Clause, Goal, Move, Parts, Plan, Reading};
use super::prover::Prover;
use crate::kernel::{Name, Op, Result, Term};

pub type Goals = SmallVec<[Goal; 2]>;

/// The most facts derived before the search starts.
const DERIVED: usize = 96;
/// The most instances of laws made for one goal, and the most of its subterms tried for them.
const INSTANCES: usize = 8;
const SUBTERMS: usize = 200;
/// The most ways in which the conditions of one match are met.
const WAYS: usize = 12;

/// `left ≤ right`, for all values of its variables that meet the conditions.
#[derive(Clone)]
pub struct Rule {
    pub left: Id,
    pub right: Id,
    pub conditions: Goals,
    pub variables: usize,
    pub equation: bool,
    /// Whether it comes from a law that holds of all relations, so that samples need not meet it.
    pub valid: bool,
    /// Whether it comes from a premise, not from what the step or its assumptions say.
    pub cited: bool,
    /// Added to the cost of each use.
    pub penalty: u32,
    /// What `origin` proves; the rule may be a weakening of it.
    whole: Goal,
    origin: Origin,
}

#[derive(Clone, Copy)]
enum Origin {
    Clause(u32, Reading),
    Derived(Plan),
}

impl Rule {
    pub fn is_fact(&self) -> bool {
        self.variables == 0 && self.conditions.is_empty()
    }

    pub fn unknowns(&self) -> Values {
        Values::from_elem(None, self.variables)
    }
}

impl Prover<'_> {
    pub fn atom(&mut self, atom: &Term, variables: &[Name]) -> Result<Goal> {
        Ok(match atom.op() {
            Some(op @ (Op::Subset | Op::Equal)) => {
                let (s, t) = atom.split(op)?;
                (self.arena.pattern(s, variables), self.arena.pattern(t, variables))
            }
            _ => (self.arena.apply(Op::True, &[]), self.arena.pattern(atom, variables)),
        })
    }

    pub fn admit(&mut self, clause: &Clause, valid: bool, penalty: u32) -> Result<()> {
        let (mut head, mut conditions) = (clause.theorem.conclusion(), Goals::new());
        for _ in 0..clause.conditions {
            let (condition, rest) = head.split(Op::Implies)?;
            conditions.push(self.atom(condition, &clause.variables)?);
            head = rest;
        }
        let (left, right) = self.atom(head, &clause.variables)?;
        let index = small(self.plans.clauses.len());
        self.plans.clauses.push(clause.clone());
        let ground =
            conditions.iter().chain([&(left, right)]).all(|&(s, t)| self.arena[s].metas | self.arena[t].metas == 0);
        let readings: &[_] = match head.op() {
            Some(Op::Equal) => &[(Reading::Forwards, left, right), (Reading::Backwards, right, left)],
            Some(Op::Subset) => &[(Reading::Forwards, left, right)],
            _ => &[(Reading::FromTrue, left, right)],
        };
        for &(reading, left, right) in readings {
            self.add_rule(Rule {
                left,
                right,
                conditions: conditions.clone(),
                variables: if ground { 0 } else { clause.variables.len() },
                equation: head.op() == Some(Op::Equal),
                valid,
                cited: clause.premise.is_some(),
                penalty,
                whole: (left, right),
                origin: Origin::Clause(index, reading),
            });
        }
        Ok(())
    }

    /// Adds the rule and, as the search splits `∪` below and `∩` above, its pieces too.
    fn add_rule(&mut self, rule: Rule) {
        let goal = (rule.left, rule.right);
        let repeats = |old: &Rc<Rule>| {
            (old.left, old.right) == goal && old.conditions == rule.conditions && (old.equation || !rule.equation)
        };
        if rule.left == rule.right || self.rules.iter().any(repeats) {
            return;
        }
        if rule.is_fact()
            && let Some((plan, _)) = self.instance(&rule, &Values::new())
        {
            self.plans.solved.entry(goal).or_insert(plan);
        }
        let rule = Rc::new(rule);
        self.rules.push(rule.clone());
        for (left, right) in self.invert(goal).map(|(_, pieces)| pieces).unwrap_or_default() {
            if self.silent((left, right)).is_none() {
                self.add_rule(Rule { left, right, equation: false, ..(*rule).clone() });
            }
        }
    }

    /// A plan for an instance of the rule, and the conditions that it leaves to be solved.
    pub fn instance(&mut self, rule: &Rule, values: &Values) -> Option<(Plan, Goals)> {
        let anything = self.arena.apply(Op::Bottom, &[]);
        let mut values: Values = values.iter().map(|value| value.or(Some(anything))).collect();
        let conditions: Goals = rule.conditions.iter().map(|&goal| self.instantiate(goal, &values)).collect();
        let narrowed = ((rule.left, rule.right) != rule.whole)
            .then(|| (self.instantiate((rule.left, rule.right), &values), self.instantiate(rule.whole, &values)));
        let plan = match rule.origin {
            Origin::Derived(plan) => plan,
            Origin::Clause(clause, reading) => {
                values.resize(self.plans.clauses[clause as usize].variables.len(), None);
                let conditions = conditions.iter().copied().map(Plan::Later).collect();
                self.plans.add(Move::Apply { clause, reading, values, conditions })
            }
        };
        let Some((piece, whole)) = narrowed else { return Some((plan, conditions)) };
        let (before, after) = (self.silent((piece.0, whole.0))?, self.silent((whole.1, piece.1))?);
        let plan = self.plans.chain(before, plan);
        Some((self.plans.chain(plan, after), conditions))
    }

    pub fn instantiate(&mut self, (a, b): Goal, values: &Values) -> Goal {
        (self.arena.instantiate(a, values), self.arena.instantiate(b, values))
    }

    /// Extends `values` to every variable of the conditions, by making those that have one
    /// into facts or, if `reflexively`, into something of the form `t ≤ t`.
    pub fn meet_conditions(&mut self, rule: &Rule, values: Values, reflexively: bool, ways: &mut Vec<Values>) {
        let mut open: Goals = rule.conditions.iter().map(|&condition| self.instantiate(condition, &values)).collect();
        let unknowns = |&(s, t): &Goal| (self.arena[s].metas | self.arena[t].metas).count_ones();
        open.retain(|condition| unknowns(condition) > 0);
        // The condition with the most unknowns fits the fewest facts.
        open.sort_by_key(|condition| std::cmp::Reverse(unknowns(condition)));
        if open.is_empty() && !ways.contains(&values) {
            return ways.push(values);
        }
        for (s, t) in open {
            let mut options = self.as_fact((s, t), &values);
            for (pattern, term) in [(s, t), (t, s)] {
                if reflexively && self.arena[term].metas == 0 {
                    options.extend(self.arena.matches(&[(pattern, term)], &values, Wanted::with_slack(0)));
                }
            }
            // In `S ∪ R∘T ⊆ T`, a fact `R∘v ⊆ v` is enough to say what `T` is.
            for piece in self.invert((s, t)).filter(|_| reflexively).map(|(_, pieces)| pieces).unwrap_or_default() {
                if self.arena[piece.0].metas != 0 && self.arena[piece.1].metas != 0 {
                    options.extend(self.as_fact(piece, &values));
                }
            }
            if !options.is_empty() {
                for option in options {
                    if ways.len() < WAYS && !self.spent() {
                        self.meet_conditions(rule, option.values, reflexively, ways);
                    }
                }
                return;
            }
        }
    }

    /// The ways to extend `values` so that the pattern is a fact.
    fn as_fact(&mut self, (s, t): Goal, values: &Values) -> Vec<Match> {
        let facts = self.rules.iter().filter(|rule| rule.is_fact());
        facts
            .flat_map(|fact| self.arena.matches(&[(s, fact.left), (t, fact.right)], values, Wanted::with_slack(0)))
            .collect()
    }

    /// Draws the samples, orients the equations and derives more facts.
    pub fn prepare(&mut self) {
        if std::mem::replace(&mut self.prepared, true) {
            return;
        }
        let rules = self.rules.clone();
        let doubtful = || rules.iter().filter(|rule| !rule.valid && (rule.left, rule.right) == rule.whole);
        let facts: Vec<_> =
            doubtful().filter(|rule| rule.variables == 0).map(|rule| (&rule.conditions[..], rule.whole)).collect();
        self.samples.draw(&mut self.arena, &facts);
        for rule in doubtful().filter(|rule| rule.variables > 0) {
            self.samples.respect(&mut self.arena, (&rule.conditions, rule.whole), rule.variables);
        }
        self.orient(&rules);
        let most = rules.len() + DERIVED;
        self.restate_facts(0, most);
        for round in 1..=2 {
            let before = self.rules.len();
            for rule in rules.iter().filter(|rule| !rule.conditions.is_empty()) {
                self.chain_forwards(rule, round, most);
            }
            self.restate_facts(before, most);
        }
        let derived = self.rules[rules.len()..].to_vec();
        self.orient(&derived);
    }

    /// Adds the instances of laws like `⊤ ⊆ R ∪ ¬R` that share a term with the goal. Nothing on
    /// their one side could say what `R` is, so they would never be used from it.
    pub fn instantiate_for(&mut self, goal: Goal) {
        let (mut terms, mut next) = (vec![goal.0, goal.1], 0);
        while let Some(&term) = terms.get(next).filter(|_| terms.len() < SUBTERMS) {
            let fresh: Vec<_> = self.arena[term].operands.iter().filter(|part| !terms.contains(part)).collect();
            terms.extend(fresh);
            next += 1;
        }
        let (before, most) = (self.rules.len(), self.rules.len() + INSTANCES);
        for rule in self.rules.clone().iter().filter(|rule| rule.variables > 0 && rule.conditions.is_empty()) {
            let other = match (self.arena[rule.left].symbol, self.arena[rule.right].symbol) {
                (Symbol::Op(Op::Top), Symbol::Op(Op::Join)) => rule.right,
                (Symbol::Op(Op::Meet), Symbol::Op(Op::Bottom)) => rule.left,
                _ => continue,
            };
            let all = self.arena[other].metas;
            let is_trigger = |part: &&Id| self.arena[**part].metas == all && !self.arena[**part].operands.is_empty();
            let Some(&trigger) = self.arena[other].operands.iter().find(is_trigger) else { continue };
            for &term in &terms {
                if self.rules.len() < most
                    && let Some(found) = self.arena.matches(&[(trigger, term)], &rule.unknowns(), Wanted::FIRST).pop()
                    && let Some((plan, _)) = self.instance(rule, &found.values)
                {
                    let instance = self.instantiate((rule.left, rule.right), &found.values);
                    self.derive(&Rule { equation: false, ..(**rule).clone() }, instance, plan, 0);
                }
            }
        }
        if self.rules.len() > before {
            self.rewrites.clear();
        }
    }

    fn derive(&mut self, from: &Rule, (left, right): Goal, plan: Plan, penalty: u32) {
        if !from.equation && self.silent((left, right)).is_some() {
            return;
        }
        let (whole, origin, penalty) = ((left, right), Origin::Derived(plan), from.penalty + penalty);
        let (conditions, equation) = (Goals::new(), from.equation);
        self.add_rule(Rule {
            left,
            right,
            conditions,
            variables: 0,
            equation,
            valid: false,
            cited: false,
            penalty,
            whole,
            origin,
        });
    }

    fn chain_forwards(&mut self, rule: &Rule, round: u32, most: usize) {
        let mut ways = Vec::new();
        self.meet_conditions(rule, rule.unknowns(), false, &mut ways);
        for values in ways {
            let (left, right) = self.instantiate((rule.left, rule.right), &values);
            if self.rules.len() < most
                && self.arena[left].metas | self.arena[right].metas == 0
                && let Some((plan, conditions)) = self.instance(rule, &values)
                && conditions.iter().all(|&condition| self.settle_silently(condition))
            {
                self.derive(rule, (left, right), plan, round);
            }
        }
    }

    /// Adds the normal forms of the facts from `first` on, and those of their converses.
    fn restate_facts(&mut self, first: usize, most: usize) {
        let facts: Vec<_> = self.rules[first..].iter().filter(|rule| rule.is_fact() && !rule.valid).cloned().collect();
        for fact in facts {
            let Some((plan, _)) = self.instance(&fact, &Values::new()) else { continue };
            let mut forms = vec![((fact.left, fact.right), plan)];
            if !self.arena.is_formula(fact.left) && self.arena.basis.has_involution() {
                forms.push(self.transpose((fact.left, fact.right), plan));
            }
            for (transposed, ((left, right), plan)) in forms.into_iter().enumerate() {
                for reach in [Reach::Tidy, Reach::Expand] {
                    let ((s, from_left), (t, from_right)) = (self.normalise(left, reach), self.normalise(right, reach));
                    // The converse of a fact says nothing new until a law can take it apart.
                    let bare = |id| !self.arena.is(id, Op::Converse) || self.arena[id].size <= 2;
                    if self.rules.len() < most && (transposed == 0 || (bare(s) && bare(t))) {
                        let back = self.reverse(from_left);
                        let plan = self.plans.chain(back, plan);
                        let plan = self.plans.chain(plan, from_right);
                        self.derive(&fact, (s, t), plan, 1);
                    }
                }
            }
        }
    }

    pub fn reverse(&mut self, equation: Plan) -> Plan {
        if let Plan::Same(_) = equation { equation } else { self.plans.add(Move::Reverse(equation)) }
    }

    /// From a plan for `a ⊆ b`, one for `a˘ ⊆ b˘`.
    pub fn transpose(&mut self, (a, b): Goal, plan: Plan) -> (Goal, Plan) {
        let goal = (self.arena.apply(Op::Converse, &[a]), self.arena.apply(Op::Converse, &[b]));
        (goal, self.plans.add(Move::Inside(Symbol::Op(Op::Converse), Parts::from_slice(&[plan]))))
    }
}
