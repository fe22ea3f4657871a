//! The JSON view. Its fields are a promise: add to them, and never change one.

use serde::{Serialize, Serializer};

use super::{Diagnostic, Report};
use crate::models::Counterexample;

const VERSION: u32 = 1;

pub fn document(files: &[Report]) -> String {
    #[derive(Serialize)]
    struct Document<'r> {
        version: u32,
        files: &'r [Report],
    }
    serde_json::to_string(&Document { version: VERSION, files }).expect("a report has only string keys")
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Diagnostic { severity, code, line, column, .. } = self;
        let message = self.remarks().collect::<Vec<_>>().join("\n");
        serde_json::json!({ "severity": severity, "code": code, "message": message, "line": line, "column": column })
            .serialize(serializer)
    }
}

#[expect(clippy::ref_option, reason = "serde passes a reference to the field")]
pub fn counterexample<S: Serializer>(
    counterexample: &Option<Counterexample>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let view = |found: &Counterexample| {
        let relations = found.relations.iter().map(|(name, pairs)| (name.to_string(), serde_json::json!(pairs)));
        serde_json::json!({ "points": found.points, "relations": relations.collect::<serde_json::Map<_, _>>() })
    };
    counterexample.as_ref().map(view).serialize(serializer)
}
