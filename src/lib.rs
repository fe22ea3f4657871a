//! A checker for calculational proofs in relation algebra.

mod kernel;
mod models;
mod syntax;
mod terms;
