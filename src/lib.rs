//! A checker for calculational proofs in relation algebra.

mod kernel;
mod syntax;
mod terms;
