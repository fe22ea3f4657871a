//! A checker for calculational proofs in relation algebra.
//!
//! ```
//! use relcalc::Verdict;
//!
//! let report = relcalc::check("example.calc", "R∘S ∩ T  ⊆ { modularity }  R∘(S ∩ R∘T)");
//! assert_eq!(report.theorems[0].steps[0].verdict, Verdict::Refuted);
//! assert!(report.to_string().contains("fails on 2 points"));
//! ```

// Much of the core is reached only through a front end. The default build has them all.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

mod api;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod draw;
mod engine;
#[cfg(feature = "cli")]
mod export;
mod format;
#[cfg(feature = "cli")]
mod graph;
mod kernel;
mod latex;
#[cfg(feature = "lsp")]
mod lsp;
mod models;
#[cfg(any(test, feature = "playground"))]
mod playground;
mod report;
mod syntax;
mod teaching;
mod terms;
mod theory;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod timing;

pub use api::{Checker, DecodeError, check, decode};
#[doc(hidden)]
pub use models::probe;
pub use report::{Diagnostic, EquationReport, Report, Severity, Status, StepReport, TheoremReport, Verdict};
