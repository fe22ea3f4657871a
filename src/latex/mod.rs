//! LaTeX documents.

pub mod symbols;
