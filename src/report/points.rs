//! Marks, as people and JSON see them.

use serde::{Serialize, Serializer};

use crate::syntax::ast::Points;

/// What became of an exercise.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct ExerciseReport {
    pub worth: Points,
    /// Whether it is proved within its rules, or has the counterexample that it asks for.
    pub solved: bool,
}

/// `2`, `2.5` or `0.25`.
impl std::fmt::Display for Points {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let exact = format!("{}.{:02}", self.hundredths / 100, self.hundredths % 100);
        f.pad(exact.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_string().parse::<serde_json::Number>().map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl std::iter::Sum for Points {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        Self { hundredths: parts.map(|part| part.hundredths).sum() }
    }
}
