//! Expands a step.
