//! The silent laws that the engine builds on, recognised by their shape.
//!
//! The library proves most of them with this very engine, so each may still be missing.

use std::fmt::Write;

use super::arena::Symbol;
use crate::kernel::{Head, Law, Misuse, Name, Op, Polarity, Result, Sort, Term, Theorem};
use crate::terms;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Reflexive,
    Transitive,
    Antisymmetry,
    Least,
    Greatest,
    Connection(Op),
    Symmetric(Op),
    Associative,
    LeftUnit,
    RightUnit,
    Involution,
    /// The operator is monotonic or antitonic in this operand.
    Monotonic(Op, usize),
}

/// Statements in prefix form, their variables numbered in order of first occurrence.
const SHAPES: [(Role, &str); 24] = [
    (Role::Reflexive, "Subset 0 0"),
    (Role::Transitive, "Implies And Subset 0 1 Subset 1 2 Subset 0 2"),
    (Role::Antisymmetry, "Iff Equal 0 1 And Subset 0 1 Subset 1 0"),
    (Role::Least, "Subset Bottom 0"),
    (Role::Greatest, "Subset 0 Top"),
    (Role::Connection(Op::Meet), "Iff Subset 0 Meet 1 2 And Subset 0 1 Subset 0 2"),
    (Role::Connection(Op::Join), "Iff Subset Join 0 1 2 And Subset 0 2 Subset 1 2"),
    (Role::Symmetric(Op::Meet), "Equal Meet 0 1 Meet 1 0"),
    (Role::Symmetric(Op::Join), "Equal Join 0 1 Join 1 0"),
    (Role::Associative, "Equal Compose Compose 0 1 2 Compose 0 Compose 1 2"),
    (Role::LeftUnit, "Equal Compose Identity 0 0"),
    (Role::RightUnit, "Equal Compose 0 Identity 0"),
    (Role::Involution, "Equal Converse Converse 0 0"),
    (Role::Monotonic(Op::Compose, 0), "Implies And Subset 0 1 Subset 2 3 Subset Compose 0 2 Compose 1 3"),
    (Role::Monotonic(Op::Converse, 0), "Iff Subset 0 1 Subset Converse 0 Converse 1"),
    (Role::Monotonic(Op::Star, 0), "Implies Subset 0 1 Subset Star 0 Star 1"),
    (Role::Monotonic(Op::Plus, 0), "Implies Subset 0 1 Subset Plus 0 Plus 1"),
    (Role::Monotonic(Op::Complement, 0), "Implies Subset 0 1 Subset Complement 1 Complement 0"),
    (Role::Monotonic(Op::Under, 0), "Implies Subset 0 1 Subset Under 1 2 Under 0 2"),
    (Role::Monotonic(Op::Under, 1), "Implies Subset 0 1 Subset Under 2 0 Under 2 1"),
    (Role::Monotonic(Op::Over, 0), "Implies Subset 0 1 Subset Over 0 2 Over 1 2"),
    (Role::Monotonic(Op::Over, 1), "Implies Subset 0 1 Subset Over 2 1 Over 2 0"),
    (Role::Monotonic(Op::Heyting, 0), "Implies Subset 0 1 Subset Heyting 1 2 Heyting 0 2"),
    (Role::Monotonic(Op::Heyting, 1), "Implies Subset 0 1 Subset Heyting 2 0 Heyting 2 1"),
];

#[derive(Clone, Debug, Default)]
pub struct Basis {
    laws: Vec<(Role, Theorem, Vec<Name>)>,
}

fn shape(statement: &Term, variables: &[Name]) -> String {
    let mut text = String::new();
    for part in terms::subterms(statement) {
        let _ = match part.head() {
            Head::Var(name) => write!(text, " {}", variables.iter().position(|v| v == name).unwrap_or_default()),
            Head::Op(op) => write!(text, " {op:?}"),
            _ => write!(text, " ?"),
        };
    }
    text.split_off(1)
}

impl Basis {
    /// Takes up a silent law, if it fills a role that is vacant, and says whether it did.
    pub fn offer(&mut self, law: &Law) -> bool {
        let variables = law.statement().variables();
        let shape = shape(law.statement(), &variables);
        let vacant = SHAPES.iter().find(|(role, wanted)| *wanted == shape && !self.has(*role));
        let (Some((role, _)), Ok(theorem)) = (vacant, Theorem::cite(law)) else { return false };
        self.laws.push((*role, theorem, variables));
        true
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.laws.iter().any(|(filled, ..)| *filled == role)
    }

    pub(super) fn has_involution(&self) -> bool {
        self.has(Role::Involution)
    }

    /// An operand's polarity; mixed as long as the law that says otherwise is not in scope.
    pub(super) fn polarity(&self, symbol: Symbol, operand: usize) -> Polarity {
        let Symbol::Op(op) = symbol else { return Polarity::Positive };
        let (sort, _, polarities) = op.signature();
        let derived = sort == Sort::Formula || matches!(op, Op::Meet | Op::Join);
        if derived || self.has(Role::Monotonic(op, operand)) { polarities[operand] } else { Polarity::Mixed }
    }

    /// The law in `role`, with `values` for its variables in order of first occurrence.
    pub(super) fn instance(&self, role: Role, values: &[&Term]) -> Result<Theorem> {
        let found = self.laws.iter().find(|(filled, ..)| *filled == role);
        let (_, theorem, variables) = found.ok_or(Misuse("a silent law is not in scope"))?;
        theorem.instantiate(variables.iter().cloned().zip(values.iter().copied().cloned()).collect())
    }
}
