//! Checked files in other languages. Nothing here decides a verdict.

pub mod coq;
pub mod latex;
