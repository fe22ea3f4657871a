//! A checker for calculational proofs in relation algebra.

mod draw;
#[cfg(feature = "cli")]
mod graph;
mod kernel;
mod models;
mod syntax;
mod terms;
