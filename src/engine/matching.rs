//! Matches patterns against terms, modulo the laws of the arena's normal form.
//!
//! Several pairs are matched together, and a choice that nothing guides (how to split a bag
//! between two variables) waits until the other pairs have had their say.

use super::arena::{Arena, Id, Ids, Symbol, Values};
use crate::kernel::Op;

/// The most steps that one matching problem may take.
const FUEL: u64 = 200_000;

#[derive(Clone, Debug)]
pub struct Match {
    pub values: Values,
    /// How many units or converses had to be imagined into the term.
    pub slack: u8,
}

#[derive(Clone, Copy)]
pub struct Wanted {
    pub count: usize,
    pub slack: u8,
    /// A variable that takes what is left of a bag, even if that is nothing.
    pub remainder: Option<u32>,
}

impl Wanted {
    pub const FIRST: Self = Self { count: 1, slack: 0, remainder: None };

    pub fn with_slack(slack: u8) -> Self {
        Self { count: 48, slack, remainder: None }
    }
}

enum Task {
    Pair(Id, Id),
    Sequence(Ids, Ids),
    /// The patterns, the operands that they have yet to cover, and the whole term.
    Bag(Op, Ids, Ids, Id),
}

struct Matcher<'a, 'b> {
    arena: &'a mut Arena<'b>,
    agenda: Vec<Task>,
    current: Match,
    /// A bit for each variable with a value.
    bound: u64,
    wanted: Wanted,
    found: Vec<Match>,
    deadline: u64,
}

impl Arena<'_> {
    /// Ways to extend `values` so that each pattern becomes its term.
    pub fn matches(&mut self, pairs: &[(Id, Id)], values: &[Option<Id>], wanted: Wanted) -> Vec<Match> {
        let vanishing = [Op::Compose, Op::Meet, Op::Join, Op::Converse].map(|op| Symbol::Op(op).bit());
        let may_vanish = self.simplifies() && (wanted.slack > 0 || values.iter().any(Option::is_some));
        let optional: u32 = if may_vanish { vanishing.iter().sum() } else { 0 };
        self.work += 1;
        if pairs.iter().any(|&(pattern, term)| self[pattern].operators & !self[term].operators & !optional != 0) {
            return Vec::new();
        }
        let bound = values.iter().take(63).enumerate().map(|(k, value)| u64::from(value.is_some()) << k).sum();
        let mut matcher = Matcher {
            agenda: pairs.iter().rev().map(|&(pattern, term)| Task::Pair(pattern, term)).collect(),
            current: Match { values: values.into(), slack: 0 },
            bound,
            wanted,
            found: Vec::new(),
            deadline: self.work + if self.simplifies() { FUEL / 40 } else { FUEL },
            arena: self,
        };
        matcher.solve();
        matcher.found
    }
}

/// Every method returns whether to stop looking.
impl Matcher<'_, '_> {
    fn solve(&mut self) -> bool {
        self.arena.work += 1;
        if self.arena.work > self.deadline {
            return true;
        }
        let Some(last) = self.agenda.len().checked_sub(1) else {
            self.found.push(self.current.clone());
            return self.found.len() >= self.wanted.count;
        };
        let chosen = self.agenda.iter().rposition(|task| !self.is_unguided(task)).unwrap_or(last);
        let task = self.agenda.remove(chosen);
        let stop = match &task {
            Task::Pair(pattern, term) => self.pair(*pattern, *term),
            Task::Sequence(patterns, terms) => self.sequence(patterns, terms),
            Task::Bag(op, patterns, terms, whole) => self.bag(*op, patterns, terms, *whole),
        };
        self.agenda.insert(chosen, task);
        stop
    }

    fn is_unguided(&self, task: &Task) -> bool {
        match task {
            Task::Bag(_, patterns, ..) => {
                patterns.len() > 1 && patterns.iter().all(|&p| self.free_variable(p).is_some())
            }
            Task::Pair(pattern, term) => self.imagines_converse(*pattern, *term),
            Task::Sequence(..) => false,
        }
    }

    fn imagines_converse(&self, pattern: Id, term: Id) -> bool {
        self.arena.cancels_converse(pattern)
            && !self.arena.is(term, Op::Converse)
            && !self.arena.is_formula(term)
            && self.free_variable(self.arena[pattern].operands[0]).is_some()
    }

    fn free_variable(&self, pattern: Id) -> Option<u32> {
        match self.arena[pattern].symbol {
            Symbol::Meta(k) if self.current.values[k as usize].is_none() => Some(k),
            _ => None,
        }
    }

    fn is_settled(&self, pattern: Id) -> bool {
        match self.arena[pattern].symbol {
            Symbol::Meta(k) => self.current.values[k as usize].is_some(),
            _ => self.arena[pattern].metas & !self.bound == 0,
        }
    }

    /// Goes on with more tasks, the last of them first.
    fn then(&mut self, tasks: impl IntoIterator<Item = Task>) -> bool {
        let before = self.agenda.len();
        self.agenda.extend(tasks);
        let stop = self.solve();
        self.agenda.truncate(before);
        stop
    }

    fn assign(&mut self, variable: u32, value: Id, imagined: bool, next: Option<Task>) -> bool {
        let slack = u8::from(imagined && Some(variable) != self.wanted.remainder);
        if self.arena[value].loose > 0 || self.current.slack + slack > self.wanted.slack {
            return false;
        }
        let bound = self.bound;
        self.current.values[variable as usize] = Some(value);
        self.current.slack += slack;
        self.bound |= if variable < 63 { 1 << variable } else { 0 };
        let stop = self.then(next);
        self.current.values[variable as usize] = None;
        self.current.slack -= slack;
        self.bound = bound;
        stop
    }

    /// Gives a variable some operands of `op`, perhaps none.
    fn assign_parts(&mut self, variable: u32, op: Op, parts: &[Id], next: Task) -> bool {
        let affordable = self.current.slack < self.wanted.slack || Some(variable) == self.wanted.remainder;
        if parts.is_empty() && !(self.arena.simplifies() && affordable) {
            return false;
        }
        let value = self.arena.apply(op, parts);
        self.assign(variable, value, parts.is_empty(), Some(next))
    }

    fn pair(&mut self, pattern: Id, term: Id) -> bool {
        if self.is_settled(pattern) {
            return self.arena.instantiate(pattern, &self.current.values) == term && self.solve();
        }
        let (symbol, patterns) = (self.arena[pattern].symbol, self.arena[pattern].operands.clone());
        let same_root = symbol == self.arena[term].symbol;
        match (symbol, symbol.associative()) {
            (Symbol::Meta(k), _) => !self.arena.is_formula(term) && self.assign(k, term, false, None),
            (_, Some(op)) if same_root || (self.arena.simplifies() && !self.arena.is_formula(term)) => {
                let terms = self.arena.parts(op, term);
                if op == Op::Compose { self.sequence(&patterns, &terms) } else { self.bag(op, &patterns, &terms, term) }
            }
            _ if same_root => {
                let terms = self.arena[term].operands.clone();
                let pairs = patterns.iter().zip(&terms).rev().map(|(&p, &t)| Task::Pair(p, t));
                self.then(pairs)
                    || (matches!(symbol, Symbol::Op(Op::Equal | Op::Iff))
                        && self.then([Task::Pair(patterns[1], terms[0]), Task::Pair(patterns[0], terms[1])]))
            }
            _ if self.imagines_converse(pattern, term) && self.current.slack < self.wanted.slack => {
                let value = self.arena.apply(Op::Converse, &[term]);
                self.free_variable(patterns[0]).is_some_and(|k| self.assign(k, value, true, None))
            }
            _ => false,
        }
    }

    fn sequence(&mut self, patterns: &[Id], terms: &[Id]) -> bool {
        let Some((&first, rest)) = patterns.split_first() else { return terms.is_empty() && self.solve() };
        let after = |taken: usize| Task::Sequence(rest.into(), terms[taken..].into());
        if self.is_settled(first) {
            let value = self.arena.instantiate(first, &self.current.values);
            let parts = self.arena.parts(Op::Compose, value);
            terms.starts_with(&parts) && self.sequence(rest, &terms[parts.len()..])
        } else if let Some(variable) = self.free_variable(first) {
            let shortest = if rest.is_empty() { terms.len() } else { 0 };
            (shortest..=terms.len())
                .any(|taken| self.assign_parts(variable, Op::Compose, &terms[..taken], after(taken)))
        } else {
            // With a unit imagined beside it, a whole segment can match `∩` or `∪`.
            let collapses = self.arena[first].symbol.associative().is_some() && self.current.slack < self.wanted.slack;
            (1..=if collapses { terms.len() } else { terms.len().min(1) }).any(|taken| {
                let segment = self.arena.apply(Op::Compose, &terms[..taken]);
                self.then([after(taken), Task::Pair(first, segment)])
            })
        }
    }

    fn bag(&mut self, op: Op, patterns: &[Id], terms: &[Id], whole: Id) -> bool {
        let rank = |&k: &usize| match self.free_variable(patterns[k]) {
            _ if self.is_settled(patterns[k]) => 0,
            None => 1,
            variable => 2 + u8::from(variable == self.wanted.remainder),
        };
        let Some(chosen) = (0..patterns.len()).min_by_key(rank) else { return terms.is_empty() && self.solve() };
        let (first, rest) = (patterns[chosen], without(patterns, chosen));
        if self.is_settled(first) {
            let (value, mut left) = (self.arena.instantiate(first, &self.current.values), Ids::from(terms));
            for part in self.arena.parts(op, value) {
                match left.iter().position(|&term| term == part) {
                    Some(k) => drop(left.remove(k)),
                    // By idempotency one operand may serve two patterns.
                    None if self.arena.simplifies() && self.arena.parts(op, whole).contains(&part) => {}
                    None => return false,
                }
            }
            return self.then([Task::Bag(op, rest, left, whole)]);
        }
        let Some(variable) = self.free_variable(first) else {
            return (0..terms.len()).filter(|&k| k == 0 || terms[k] != terms[k - 1]).any(|k| {
                self.then([Task::Bag(op, rest.clone(), without(terms, k), whole), Task::Pair(first, terms[k])])
            });
        };
        let mut take = |chosen: &dyn Fn(usize) -> bool| {
            let pick =
                |wanted: bool| (0..terms.len()).filter(|&k| chosen(k) == wanted).map(|k| terms[k]).collect::<Ids>();
            self.arena.work > self.deadline
                || self.assign_parts(variable, op, &pick(true), Task::Bag(op, rest.clone(), pick(false), whole))
        };
        match terms.len() {
            _ if rest.is_empty() => take(&|_| true),
            count @ 0..=4 => (0..1u32 << count).rev().any(|mask| take(&|k| mask >> k & 1 == 1)),
            // A wide bag has too many subsets, so only the likely ones are tried.
            count => {
                take(&|_| true) || (0..count).any(|one| take(&|k| k == one) || take(&|k| k != one)) || take(&|_| false)
            }
        }
    }
}

pub fn without(items: &[Id], index: usize) -> Ids {
    let mut rest = Ids::from(items);
    rest.remove(index);
    rest
}
