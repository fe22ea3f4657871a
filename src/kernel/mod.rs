//! The trusted core: terms, and the only constructors of [`Theorem`].
//!
//! The logic is classical natural deduction with equality, over one sort of relations. It knows
//! no law of relation algebra beyond which operators are monotonic and what a fixed point is.
//! This module never searches and depends on no other.
#![forbid(unsafe_code)]

mod signature;
mod term;
#[cfg(test)]
mod tests;
mod theorem;

pub use signature::{Binder, Definition, Head, Name, Op, Polarity, Sort};
pub use term::Term;
pub use theorem::{Law, Rule, Side, Theorem};

/// A term or an inference that the kernel refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the kernel refused: {0}")]
pub struct Misuse(pub &'static str);

pub type Result<T> = std::result::Result<T, Misuse>;

fn require(condition: bool, fault: &'static str) -> Result<()> {
    if condition { Ok(()) } else { Err(Misuse(fault)) }
}
