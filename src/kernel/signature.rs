//! The symbols that terms are made of.

use std::sync::Arc;

use super::{Result, Term, require};

pub type Name = Arc<str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Relation,
    Formula,
}

/// The built-in operators. `⊇`, `⇐` and `≠` are notation for others.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op {
    Identity, Top, Bottom, Converse, Star, Plus, Complement, Compose, Under, Over, Heyting, Meet, Join,
    Subset, Equal,
    True, False, Not, And, Or, Implies, Iff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    Mu,
    Nu,
    Forall,
    Exists,
}

/// How a term varies as a part of it grows, formulas being ordered by `⇒`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Polarity {
    Absent,
    Positive,
    Negative,
    Mixed,
}

/// The root of a term.
#[derive(Clone, Debug)]
pub enum Head {
    Var(Name),
    /// A de Bruijn index: 0 is the nearest enclosing binder.
    Bound(u32),
    Op(Op),
    Call(Definition),
    /// The name is only a wish for printing; equality ignores it.
    Bind(Binder, Name),
}

/// An abbreviation. Its body exists before it does, so it cannot be recursive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition(Arc<(Name, Vec<Name>, Term, Vec<Polarity>)>);

impl Op {
    /// The sort of the result, the sort of the operands, and the polarity of each.
    pub fn signature(self) -> (Sort, Sort, &'static [Polarity]) {
        use Polarity::{Mixed, Negative, Positive};
        let polarities: &[Polarity] = match self {
            Op::Identity | Op::Top | Op::Bottom | Op::True | Op::False => &[],
            Op::Converse | Op::Star | Op::Plus => &[Positive],
            Op::Complement | Op::Not => &[Negative],
            Op::Compose | Op::Meet | Op::Join | Op::And | Op::Or => &[Positive, Positive],
            Op::Under | Op::Heyting | Op::Subset | Op::Implies => &[Negative, Positive],
            Op::Over => &[Positive, Negative],
            Op::Equal | Op::Iff => &[Mixed, Mixed],
        };
        let sort_from = |first| if self >= first { Sort::Formula } else { Sort::Relation };
        (sort_from(Op::Subset), sort_from(Op::True), polarities)
    }
}

impl Sort {
    /// `=` or `≡`.
    pub fn equality(self) -> Op {
        if self == Sort::Relation { Op::Equal } else { Op::Iff }
    }
}

impl Binder {
    /// The sort of the body, and of the whole.
    pub fn sort(self) -> Sort {
        if matches!(self, Binder::Mu | Binder::Nu) { Sort::Relation } else { Sort::Formula }
    }
}

impl Polarity {
    /// The polarity of a place of polarity `inner` inside a place of this polarity.
    pub fn then(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Absent, _) | (_, Self::Absent) => Self::Absent,
            (Self::Mixed, _) | (_, Self::Mixed) => Self::Mixed,
            _ if self == inner => Self::Positive,
            _ => Self::Negative,
        }
    }

    /// The polarity of two places together.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Absent, only) | (only, Self::Absent) => only,
            _ if self == other => self,
            _ => Self::Mixed,
        }
    }
}

impl Head {
    pub fn sort(&self) -> Sort {
        match self {
            Head::Var(_) | Head::Bound(_) => Sort::Relation,
            Head::Op(op) => op.signature().0,
            Head::Call(definition) => definition.body().sort(),
            Head::Bind(binder, _) => binder.sort(),
        }
    }

    /// One polarity for each operand.
    pub fn polarities(&self) -> &[Polarity] {
        match self {
            Head::Var(_) | Head::Bound(_) => &[],
            Head::Op(op) => op.signature().2,
            Head::Call(definition) => &definition.0.3,
            Head::Bind(..) => &[Polarity::Positive],
        }
    }
}

impl PartialEq for Head {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Head::Var(a), Head::Var(b)) => a == b,
            (Head::Bound(a), Head::Bound(b)) => a == b,
            (Head::Op(a), Head::Op(b)) => a == b,
            (Head::Call(a), Head::Call(b)) => a == b,
            (Head::Bind(a, _), Head::Bind(b, _)) => a == b,
            _ => false,
        }
    }
}

impl Definition {
    /// Refuses a repeated parameter, and a body with any other variable.
    pub fn new(name: Name, parameters: Vec<Name>, body: Term) -> Result<Self> {
        let distinct = parameters.iter().enumerate().all(|(k, p)| !parameters[..k].contains(p));
        require(distinct, "a parameter is repeated")?;
        let covered = body.is_closed() && body.variables().iter().all(|v| parameters.contains(v));
        require(covered, "a variable of the body is not a parameter")?;
        let polarities = parameters.iter().map(|p| body.polarity(&Head::Var(p.clone()))).collect();
        Ok(Self(Arc::new((name, parameters, body, polarities))))
    }

    pub fn name(&self) -> &Name {
        &self.0.0
    }

    pub fn parameters(&self) -> &[Name] {
        &self.0.1
    }

    pub fn body(&self) -> &Term {
        &self.0.2
    }
}
