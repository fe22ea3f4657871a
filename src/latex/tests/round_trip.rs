use super::checked;
use crate::check::{self, Checked, Options};
use crate::export::latex::document;
use crate::theory::Source;

/// Every statement and step of a file, with its verdict and the laws that it uses.
fn findings(checked: &Checked) -> Vec<String> {
    let mut found = Vec::new();
    for theorem in &checked.report.theorems {
        let statement = theorem.entry.as_ref().filter(|_| theorem.name != "calculation");
        found.push(format!(
            "{} {:?} {:?}",
            theorem.name,
            statement.map(|e| crate::syntax::print(e.law.statement())),
            theorem.status
        ));
        let steps = theorem.steps.iter();
        found.extend(
            steps.map(|step| format!("{:?} {:?}", step.claim.as_ref().map(crate::syntax::print), step.verdict)),
        );
    }
    found
}

#[track_caller]
fn round_trip(text: &str) {
    let before = check::file(Source::new("a.calc", text), &Options::default());
    let after = checked(&document(&before));
    for (found, expected) in findings(&after).iter().zip(findings(&before)) {
        assert_eq!(*found, expected, "{}", after.report);
    }
    assert_eq!(findings(&after).len(), findings(&before).len(), "{}", after.report);
    assert_eq!(after.report.is_accepted(), before.report.is_accepted(), "{}", after.report);
    assert_eq!(after.report.axioms, before.report.axioms);
}

#[test]
fn an_export_checks_as_its_source_does() {
    round_trip(include_str!("../../../proofs/starth-root.calc"));
    round_trip(include_str!("awkward.calc"));
    round_trip("lemma wrong: R∘S = S∘R proof R∘S = { order } S∘R qed");
    assert!(crate::check("a.calc", include_str!("awkward.calc")).is_accepted());
}

#[test]
fn an_export_has_the_files_that_it_imports() {
    let files = std::collections::HashMap::from([("base.calc".to_owned(), "definition sym(R) = R ∩ R˘".to_owned())]);
    let text = "import \"base.calc\" lemma small: sym(R) ⊆ R by { definition of sym }";
    super::accepted(&document(&check::file(
        Source::new("a.calc", text),
        &Options { files: &files, ..Options::default() },
    )));
}

#[test]
fn a_counterexample_is_set_and_checked_as_one() {
    round_trip(include_str!("../../../proofs/course/solutions.calc"));
    let exercise = "exercise swap: R₁∘S = S∘R₁ find-counterexample counterexample";
    round_trip(&format!("{exercise} {{ R₁ = {{(a,b)}}, S = {{(b,a)}} }}"));
    round_trip(&format!("{exercise} {{ R₁ = {{(a,b)}}, S = {{}} }}"));
}

#[test]
fn comments_have_headings_and_code() {
    let text = "-- # Order\n-- Write `a_b`, for #1.\nlemma same: R ⊆ R by { order }";
    let page = document(&check::file(Source::new("a.calc", text), &Options::default()));
    assert!(page.contains(r"\section*{Order}") && page.contains(r"Write \texttt{a\_b}, for \#1."), "{page}");
}
