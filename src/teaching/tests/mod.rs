//! Tests of sheets, through grading and through `check` of a student's copy.

mod cheating;
mod course;
mod handout;
mod rules;

use std::collections::HashMap;

use super::grade::Outcome;
use super::{Grade, Sheet};
use crate::check::Options;
use crate::report::Diagnostic;
use crate::theory::Source;

const ZIGZAG: &str = "proof R = { unit } R∘I ∩ R ⊆ { modularity } R∘(I ∩ R˘∘R) ⊆ { lower bound } R∘R˘∘R qed";

fn sheet(text: &str) -> Sheet {
    Sheet::new(Source::new("sheet.calc", text), &Options::default()).unwrap_or_else(|report| panic!("{report}"))
}

fn grade_with(sheet_text: &str, submission: &str, files: &[(&str, &str)]) -> Grade {
    let files: HashMap<_, _> = files.iter().map(|&(path, text)| (path.to_owned(), text.to_owned())).collect();
    sheet(sheet_text).grade(&Source::new("answers.calc", submission), &files)
}

fn said(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().flat_map(Diagnostic::remarks).collect::<Vec<_>>().join("; ")
}

/// For each exercise, `solved`, `no answer`, or all the feedback.
fn feedback(grade: &Grade) -> Vec<String> {
    let outcomes = grade.marks.iter().map(|mark| match &mark.outcome {
        Outcome::Solved => "solved".to_owned(),
        Outcome::Unanswered => "no answer".to_owned(),
        Outcome::Rejected(report) => format!("rejected: {}", said(&report.diagnostics)),
    });
    outcomes.collect()
}

/// Each of `expected` is `solved`, or words of the feedback on that exercise.
#[track_caller]
fn graded(sheet: &str, submission: &str, expected: &[&str]) {
    let found = feedback(&grade_with(sheet, submission, &[]));
    let fits = |(found, expected): (&String, &&str)| {
        if *expected == "solved" { found == expected } else { found.contains(expected) }
    };
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(fits), "{submission}\n{found:#?}");
}

/// `lemmas` and `answer` are written above and under the one exercise in a copy of the sheet. The
/// grader and `check` must say the same.
#[track_caller]
fn both(exercise: &str, lemmas: &str, answer: &str, expected: &str) {
    let copy = format!("{lemmas}\n{exercise}\n{answer}");
    graded(exercise, &copy, &[expected]);
    let report = crate::check("copy.calc", &copy);
    assert_eq!(report.is_accepted(), expected == "solved", "{copy}\n{report}");
    assert!(expected == "solved" || said(&report.diagnostics).contains(expected), "{copy}\n{report}");
}
