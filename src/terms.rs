//! Conveniences on kernel terms. Nothing here is trusted.

use crate::kernel::{Head, Name, Op, Result, Term};

/// The most symbols that a formula may have once its definitions are unfolded.
pub const MAX_UNFOLDED_SIZE: usize = 20_000;
/// The deepest that a formula may be once its definitions are unfolded.
pub const MAX_UNFOLDED_DEPTH: usize = 600;

/// `wish`, with as many primes as it takes to be free in none of `terms`.
pub fn fresh<'t>(wish: &str, terms: impl IntoIterator<Item = &'t Term>) -> Name {
    let terms: Vec<_> = terms.into_iter().collect();
    let mut name = wish.to_owned();
    while terms.iter().any(|term| term.mentions(&name)) {
        name.push('\'');
    }
    name.into()
}

/// Every occurrence of a subterm, parents first. Those under a binder need not be closed.
pub fn subterms(term: &Term) -> impl Iterator<Item = &Term> {
    let mut pending = vec![term];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(next.operands().iter().rev());
        Some(next)
    })
}

/// The operands of a nest of `op`, from left to right; `term` alone if it is no such nest.
pub fn flatten(op: Op, term: &Term) -> Vec<&Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(next) = pending.pop() {
        if next.op() == Some(op) {
            pending.extend(next.operands().iter().rev());
        } else {
            found.push(next);
        }
    }
    found
}

/// The unit of an associative operator.
pub fn unit(op: Op) -> Option<Op> {
    match op {
        Op::Compose => Some(Op::Identity),
        Op::Meet => Some(Op::Top),
        Op::Join => Some(Op::Bottom),
        Op::And => Some(Op::True),
        Op::Or => Some(Op::False),
        _ => None,
    }
}

/// `parts` joined by an associative operator, from the left; its unit if there are none.
pub fn fold<'t>(op: Op, parts: impl IntoIterator<Item = &'t Term>) -> Result<Term> {
    let mut parts = parts.into_iter();
    match parts.next() {
        Some(first) => parts.try_fold(first.clone(), |sum, part| Term::apply(op, [&sum, part])),
        None => Term::apply(unit(op).unwrap_or(op), []),
    }
}

/// `term` with every definition unfolded, or `None` if that passes the limits on term growth.
/// Every formula that the theory accepts is within them.
pub fn unfolded(term: &Term) -> Option<Term> {
    if !subterms(term).any(|part| matches!(part.head(), Head::Call(_))) {
        return Some(term.clone());
    }
    let mut fuel = MAX_UNFOLDED_SIZE;
    unfold_within(term, MAX_UNFOLDED_DEPTH, &mut fuel)
}

/// Unfolds from the outside in, so that the fuel counts every symbol of the result.
fn unfold_within(term: &Term, depth: usize, fuel: &mut usize) -> Option<Term> {
    *fuel = fuel.checked_sub(1)?;
    let depth = depth.checked_sub(1)?;
    match term.head() {
        Head::Call(definition) => {
            let values: Vec<_> = definition.parameters().iter().cloned().zip(term.operands().iter().cloned()).collect();
            unfold_within(&definition.body().substitute(&values).ok()?, depth, fuel)
        }
        Head::Bind(binder, wish) => {
            // The depth makes the name unique without a walk over the body, which may be huge.
            let name: Name = format!("{wish}#{depth}").into();
            let body = unfold_within(&term.open(&Term::var(name.clone())).ok()?, depth, fuel)?;
            let bound = Term::bind(*binder, &name, &body).ok()?;
            Term::new(term.head().clone(), bound.operands()).ok()
        }
        _ if term.operands().is_empty() => Some(term.clone()),
        head => {
            let operands: Option<Vec<_>> = term.operands().iter().map(|t| unfold_within(t, depth, fuel)).collect();
            Term::new(head.clone(), &operands?).ok()
        }
    }
}
