mod equations;
mod faults;
mod layouts;
mod notation;
#[cfg(feature = "cli")]
mod round_trip;
mod theorems;

use crate::check::{Checked, Options};
use crate::theory::Source;
use crate::{Report, Verdict};

fn checked(text: &str) -> Checked {
    super::check(&Source::new("test.tex", text), &Options::default())
}

fn report(text: &str) -> Report {
    crate::check("test.tex", text)
}

/// The line and the verdict of each step.
fn steps(report: &Report) -> Vec<(usize, Verdict)> {
    report.theorems.iter().flat_map(|theorem| &theorem.steps).map(|step| (step.line, step.verdict)).collect()
}

/// The `.calc` translation, on one line.
fn translation(text: &str) -> String {
    checked(text).module.source.text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Asserts that the document is accepted without a remark, and that its translation is too.
#[track_caller]
fn accepted(text: &str) -> Report {
    let Checked { report, module, .. } = checked(text);
    assert!(report.is_accepted() && report.diagnostics.is_empty(), "{text}\n{}\n{report}", module.source.text);
    let imported = crate::check("test.calc", &module.source.text);
    assert!(imported.is_accepted(), "{}\n{imported}", module.source.text);
    assert_eq!(steps(&imported).len(), steps(&report).len());
    report
}

#[test]
fn the_examples_of_the_manual_check() {
    let manual = include_str!("../../../docs/latex.md");
    let examples = manual.split("```latex").skip(1).filter_map(|rest| rest.split("```").next());
    let reports: Vec<_> = examples.map(accepted).collect();
    assert!(manual.contains(&reports[0].to_string()), "{}", reports[0]);
}
