//! Well-sorted terms. Bound variables are indices, so terms are equal up to renaming and
//! substitution cannot capture.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Binder, Head, Misuse, Name, Op, Polarity, Result, Sort, require};

/// A relation or a formula. Every fixed point in it has a monotonic body.
#[derive(Clone, Debug)]
pub struct Term(Arc<Node>);

#[derive(Debug)]
struct Node {
    head: Head,
    operands: Operands,
    hash: u32,
    /// How many binders must enclose this term to close it.
    loose: u32,
}

/// Keeps a node with up to two operands in one allocation.
#[derive(Debug)]
enum Operands {
    One([Term; 1]),
    Two([Term; 2]),
    Other(Box<[Term]>),
}

impl Term {
    /// Refuses operands of the wrong number or sort, and a fixed point that is not monotonic.
    pub fn new(head: Head, operands: &[Term]) -> Result<Self> {
        let sort = match &head {
            Head::Op(op) => op.signature().1,
            Head::Bind(binder, _) => binder.sort(),
            _ => Sort::Relation,
        };
        require(operands.len() == head.polarities().len(), "wrong number of operands")?;
        require(operands.iter().all(|t| t.sort() == sort), "an operand has the wrong sort")?;
        if let Head::Bind(Binder::Mu | Binder::Nu, _) = head {
            let polarity = operands[0].polarity(&Head::Bound(0));
            require(matches!(polarity, Polarity::Absent | Polarity::Positive), "the body is not monotonic")?;
        }
        Ok(Self::assemble(head, operands.iter().cloned()))
    }

    fn assemble(head: Head, mut parts: impl ExactSizeIterator<Item = Term>) -> Self {
        let mix = |hash: u32, word: u32| (hash.rotate_left(5) ^ word).wrapping_mul(0x9E37_79B9);
        let of_name = |name: &str| name.bytes().map(u32::from).fold(1, mix);
        let (hash, loose) = match &head {
            Head::Var(name) => (of_name(name), 0),
            Head::Bound(index) => (mix(2, *index), index.saturating_add(1)),
            Head::Op(op) => (mix(3, *op as u32), 0),
            Head::Call(definition) => (of_name(definition.name()), 0),
            Head::Bind(binder, _) => (mix(4, *binder as u32), 0),
        };
        let count = parts.len();
        let mut next = || parts.next().expect("the iterator knows its length");
        let operands = match count {
            1 => Operands::One([next()]),
            2 => Operands::Two([next(), next()]),
            _ => Operands::Other(parts.collect()),
        };
        let mut node = Node { head, operands, hash, loose };
        node.hash = node.operands().iter().map(|t| t.0.hash).fold(hash, mix);
        node.loose = node.operands().iter().map(|t| t.0.loose).fold(loose, u32::max);
        node.loose = node.loose.saturating_sub(u32::from(matches!(node.head, Head::Bind(..))));
        Self(Arc::new(node))
    }

    pub fn var(name: impl Into<Name>) -> Self {
        Self::assemble(Head::Var(name.into()), std::iter::empty())
    }

    pub fn apply<const N: usize>(op: Op, operands: [&Term; N]) -> Result<Self> {
        let (_, sort, polarities) = op.signature();
        let fits = N == polarities.len() && operands.iter().all(|t| t.sort() == sort);
        require(fits, "operands of the wrong number or sort")?;
        Ok(Self::assemble(Head::Op(op), operands.into_iter().cloned()))
    }

    /// `⟨binder name :: body⟩`, binding the free occurrences of `name`.
    pub fn bind(binder: Binder, name: &Name, body: &Term) -> Result<Self> {
        require(body.is_closed(), "a bound variable has escaped")?;
        let indexed = body.replace(0, &|head, depth| {
            matches!(head, Head::Var(v) if v == name).then(|| Self::assemble(Head::Bound(depth), std::iter::empty()))
        });
        Self::new(Head::Bind(binder, name.clone()), &[indexed])
    }

    /// The body of this binder, with `value` for its variable.
    pub fn open(&self, value: &Term) -> Result<Self> {
        require(matches!(self.head(), Head::Bind(..)) && self.is_closed(), "not a closed binder")?;
        require(value.is_value(), "only a relation can replace a variable")?;
        Ok(self.operands()[0].replace(0, &|head, depth| (*head == Head::Bound(depth)).then(|| value.clone())))
    }

    /// Replaces free variables, all at once.
    pub fn substitute(&self, values: &[(Name, Term)]) -> Result<Self> {
        require(values.iter().all(|(_, t)| t.is_value()), "only a relation can replace a variable")?;
        Ok(self.replace(0, &|head, _| match head {
            Head::Var(name) => values.iter().find(|(v, _)| v == name).map(|(_, t)| t.clone()),
            _ => None,
        }))
    }

    fn replace(&self, depth: u32, leaf: &impl Fn(&Head, u32) -> Option<Term>) -> Self {
        if self.operands().is_empty() {
            return leaf(self.head(), depth).unwrap_or_else(|| self.clone());
        }
        let depth = depth + u32::from(matches!(self.head(), Head::Bind(..)));
        Self::assemble(self.head().clone(), self.operands().iter().map(|t| t.replace(depth, leaf)))
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    /// The body of a binder is not closed: see [`Term::open`].
    pub fn operands(&self) -> &[Term] {
        self.0.operands()
    }

    pub fn op(&self) -> Option<Op> {
        if let Head::Op(op) = self.head() { Some(*op) } else { None }
    }

    /// The two operands, if this is an application of `op`.
    pub fn split(&self, op: Op) -> Result<(&Term, &Term)> {
        match self.operands() {
            [left, right] if self.op() == Some(op) => Ok((left, right)),
            _ => Err(Misuse("the formula has the wrong form")),
        }
    }

    pub fn sort(&self) -> Sort {
        self.head().sort()
    }

    /// Whether every bound variable is under its binder. Free variables may occur.
    pub fn is_closed(&self) -> bool {
        self.0.loose == 0
    }

    fn is_value(&self) -> bool {
        self.is_closed() && self.sort() == Sort::Relation
    }

    pub fn mentions(&self, name: &str) -> bool {
        matches!(self.head(), Head::Var(v) if **v == *name) || self.operands().iter().any(|t| t.mentions(name))
    }

    /// The free variables, in order of first occurrence.
    pub fn variables(&self) -> Vec<Name> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            match term.head() {
                Head::Var(name) if !found.contains(name) => found.push(name.clone()),
                _ => pending.extend(term.operands().iter().rev()),
            }
        }
        found
    }

    /// How this term varies with a free or bound variable.
    pub fn polarity(&self, variable: &Head) -> Polarity {
        match (self.head(), variable) {
            (Head::Bind(..), Head::Bound(index)) => self.operands()[0].polarity(&Head::Bound(index + 1)),
            (head, _) if head == variable => Polarity::Positive,
            (head, _) => (head.polarities().iter().zip(self.operands()))
                .fold(Polarity::Absent, |sum, (place, t)| sum.and(place.then(t.polarity(variable)))),
        }
    }

    /// Tells this term from every other that is alive, for caches.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Node {
    fn operands(&self) -> &[Term] {
        match &self.operands {
            Operands::One(terms) => terms,
            Operands::Two(terms) => terms,
            Operands::Other(terms) => terms,
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.hash == other.0.hash && self.head() == other.head() && self.operands() == other.operands())
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.hash);
    }
}
