//! Text to syntax trees with spans, and back. Nothing here knows a law.

pub mod ast;
