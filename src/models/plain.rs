//! The meaning of terms on one finite model, straight from the definitions. It shares no code with
//! the finder, whose every answer it checks.

use rustc_hash::FxHashMap;

use super::{MAX_POINTS, Pair};
use crate::kernel::{Binder, Head, Name, Op, Term};

/// The most symbols that one question may evaluate.
const FUEL: u64 = 3_000_000;

/// Bit j of row i says whether i is related to j.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Relation([u16; MAX_POINTS]);

impl Relation {
    fn of(pairs: &[Pair]) -> Self {
        let mut relation = Self::default();
        for &(i, j) in pairs {
            relation.0[i] |= 1 << j;
        }
        relation
    }

    fn has(&self, i: usize, j: usize) -> bool {
        self.0[i] >> j & 1 == 1
    }
}

/// Relations on the points `0..points`. A variable that is not given is empty.
#[derive(Clone, Debug)]
pub struct Model {
    points: usize,
    relations: FxHashMap<Name, Relation>,
    /// Tried first for every quantifier, which settles some that are too costly to enumerate.
    witnesses: Vec<Relation>,
}

impl Model {
    /// # Panics
    /// If there are more than [`MAX_POINTS`] points, or a pair has one that is out of range.
    pub fn new(points: usize, relations: &[(Name, Vec<Pair>)]) -> Self {
        assert!(points <= MAX_POINTS, "too many points");
        assert!(relations.iter().flat_map(|(_, pairs)| pairs).all(|&(i, j)| i.max(j) < points), "no such point");
        let relations = relations.iter().map(|(name, pairs)| (name.clone(), Relation::of(pairs))).collect();
        Self { points, relations, witnesses: Vec::new() }
    }

    pub(super) fn with_witnesses(self, witnesses: &[Vec<Pair>]) -> Self {
        Self { witnesses: witnesses.iter().map(|pairs| Relation::of(pairs)).collect(), ..self }
    }

    pub(super) fn set(&mut self, name: Name, pairs: &[Pair]) {
        self.relations.insert(name, Relation::of(pairs));
    }

    /// `None` if its binders are too costly.
    pub fn holds(&self, formula: &Term) -> Option<bool> {
        self.evaluator().truth(formula, &[])
    }

    /// The pairs of a relation, in order. `None` if its binders are too costly.
    pub fn pairs(&self, relation: &Term) -> Option<Vec<Pair>> {
        Some(self.list(self.evaluator().relation(relation, &[])?))
    }

    /// A value that makes the body of `∀` false, or that of `∃` true.
    pub(super) fn witness(&self, quantified: &Term) -> Option<Vec<Pair>> {
        let truth = matches!(quantified.head(), Head::Bind(Binder::Exists, _));
        Some(self.list(self.evaluator().instance(&quantified.operands()[0], truth, &[]).ok()??))
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator { model: self, bound: Vec::new(), fuel: FUEL }
    }

    fn list(&self, relation: Relation) -> Vec<Pair> {
        let all = (0..self.points).flat_map(|i| (0..self.points).map(move |j| (i, j)));
        all.filter(|&(i, j)| relation.has(i, j)).collect()
    }

    fn matrix(&self, related: impl Fn(usize, usize) -> bool) -> Relation {
        let mut relation = Relation::default();
        for i in 0..self.points {
            for j in 0..self.points {
                relation.0[i] |= u16::from(related(i, j)) << j;
            }
        }
        relation
    }

    fn apply(&self, op: Op, a: &Relation, b: &Relation) -> Option<Relation> {
        let points = || 0..self.points;
        Some(match op {
            Op::Identity => self.matrix(|i, j| i == j),
            Op::Top => self.matrix(|_, _| true),
            Op::Bottom => Relation::default(),
            Op::Converse => self.matrix(|i, j| a.has(j, i)),
            Op::Star | Op::Plus => {
                let start = if op == Op::Star { self.matrix(|i, j| i == j) } else { *a };
                points().fold(start, |paths, _| {
                    self.matrix(|i, j| paths.has(i, j) || points().any(|k| paths.has(i, k) && a.has(k, j)))
                })
            }
            Op::Complement => self.matrix(|i, j| !a.has(i, j)),
            Op::Compose => self.matrix(|i, j| points().any(|k| a.has(i, k) && b.has(k, j))),
            Op::Under => self.matrix(|i, j| points().all(|k| !a.has(k, i) || b.has(k, j))),
            Op::Over => self.matrix(|i, j| points().all(|k| !b.has(j, k) || a.has(i, k))),
            Op::Heyting => self.matrix(|i, j| !a.has(i, j) || b.has(i, j)),
            Op::Meet => self.matrix(|i, j| a.has(i, j) && b.has(i, j)),
            Op::Join => self.matrix(|i, j| a.has(i, j) || b.has(i, j)),
            _ => return None,
        })
    }
}

/// The values of the parameters of the definition that is being evaluated.
type Arguments<'d> = [(&'d Name, Relation)];

struct TooCostly;

struct Evaluator<'m> {
    model: &'m Model,
    bound: Vec<Relation>,
    fuel: u64,
}

impl Evaluator<'_> {
    fn relation(&mut self, term: &Term, arguments: &Arguments) -> Option<Relation> {
        self.fuel = self.fuel.checked_sub(1)?;
        match term.head() {
            Head::Var(name) => {
                let argument = arguments.iter().find(|(parameter, _)| *parameter == name).map(|(_, value)| value);
                Some(argument.or_else(|| self.model.relations.get(name)).copied().unwrap_or_default())
            }
            Head::Bound(index) => self.bound.iter().rev().nth(*index as usize).copied(),
            Head::Call(definition) => {
                let arguments = self.arguments(definition.parameters(), term, arguments)?;
                self.relation(definition.body(), &arguments)
            }
            Head::Bind(binder, _) => {
                let mut value = self.model.matrix(|_, _| *binder == Binder::Nu);
                loop {
                    let next = self.with(value, |inner| inner.relation(&term.operands()[0], arguments))?;
                    if std::mem::replace(&mut value, next) == next {
                        return Some(value);
                    }
                }
            }
            Head::Op(op) => {
                let mut values = [Relation::default(); 2];
                for (value, operand) in values.iter_mut().zip(term.operands()) {
                    *value = self.relation(operand, arguments)?;
                }
                self.model.apply(*op, &values[0], &values[1])
            }
        }
    }

    /// An unknown operand leaves `∧`, `∨` and `⇒` known if the other decides them.
    fn truth(&mut self, formula: &Term, arguments: &Arguments) -> Option<bool> {
        self.fuel = self.fuel.checked_sub(1)?;
        match (formula.head(), formula.operands()) {
            (Head::Call(definition), _) => {
                let arguments = self.arguments(definition.parameters(), formula, arguments)?;
                self.truth(definition.body(), &arguments)
            }
            (Head::Bind(binder, _), [body]) => {
                let exists = *binder == Binder::Exists;
                Some(self.instance(body, exists, arguments).ok()?.is_some() == exists)
            }
            (Head::Op(Op::True), _) => Some(true),
            (Head::Op(Op::False), _) => Some(false),
            (Head::Op(Op::Not), [p]) => Some(!self.truth(p, arguments)?),
            (Head::Op(Op::Equal), [a, b]) => Some(self.relation(a, arguments)? == self.relation(b, arguments)?),
            (Head::Op(Op::Subset), [a, b]) => {
                let (a, b) = (self.relation(a, arguments)?, self.relation(b, arguments)?);
                Some(a.0.iter().zip(b.0).all(|(a, b)| a & !b == 0))
            }
            (Head::Op(Op::Iff), [p, q]) => Some(self.truth(p, arguments)? == self.truth(q, arguments)?),
            (Head::Op(op @ (Op::And | Op::Or | Op::Implies)), [p, q]) => {
                let decisive = Some(*op != Op::And);
                let p = self.truth(p, arguments).map(|truth| truth != (*op == Op::Implies));
                if p == decisive {
                    return p;
                }
                let q = self.truth(q, arguments);
                if q == decisive { q } else { p.and(q) }
            }
            _ => None,
        }
    }

    /// A value of the bound variable that gives `body` this truth, if there is one.
    fn instance(&mut self, body: &Term, truth: bool, arguments: &Arguments) -> Result<Option<Relation>, TooCostly> {
        let model = self.model;
        for &witness in &model.witnesses {
            self.fuel = self.fuel.checked_sub(1).ok_or(TooCostly)?;
            if self.with(witness, |inner| inner.truth(body, arguments)) == Some(truth) {
                return Ok(Some(witness));
            }
        }
        let n = model.points;
        let cells = if body.is_closed() { 0 } else { n * n };
        if cells > 16 {
            return Err(TooCostly);
        }
        for bits in 0..1u64 << cells {
            let value = model.matrix(|i, j| cells > 0 && bits >> (i * n + j) & 1 == 1);
            if self.with(value, |inner| inner.truth(body, arguments)).ok_or(TooCostly)? == truth {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    fn with<T>(&mut self, value: Relation, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        self.bound.push(value);
        let result = evaluate(self);
        self.bound.pop();
        result
    }

    fn arguments<'d>(
        &mut self,
        parameters: &'d [Name],
        call: &Term,
        outer: &Arguments,
    ) -> Option<Vec<(&'d Name, Relation)>> {
        parameters.iter().zip(call.operands()).map(|(name, term)| Some((name, self.relation(term, outer)?))).collect()
    }
}
