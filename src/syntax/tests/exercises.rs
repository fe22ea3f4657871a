//! Exercises, whose words are keywords only where nothing else can be meant.

use super::outline;
use crate::syntax::ast::{ClauseKind, DeclarationKind, LawKind};
use crate::syntax::parse;

#[test]
fn every_clause_is_read() {
    let text = "exercise (1) \"zigzag\": R ⊆ R∘R˘∘R worth 2.5 using { modularity } laws-per-step 2
        no-silent-laws no-suggestions skeleton find-counterexample by { ? }";
    let document = parse(text);
    assert_eq!(document.errors, []);
    let DeclarationKind::Law(law) = &document.declarations[0].kind else { panic!("not a law") };
    assert_eq!(law.kind, LawKind::Exercise);
    assert!(matches!(law.clauses[0].kind, ClauseKind::Worth(points) if points.hundredths == 250));
    assert!(law.clauses.iter().all(|clause| text[clause.span.range()].starts_with(clause.kind.word())));
    assert_eq!(law.clauses.len(), 7);
}

#[test]
fn answers_follow_the_clauses() {
    let text = "exercise a: R ⊆ R worth 1 exercise b: R ⊆ S skeleton proof R ⊆ { ? } S qed
        exercise c: R = ⊥ find-counterexample counterexample { R = {(a,a)} }
        theorem c: R = ⊥ counterexample { R = I }";
    let answers =
        ["a: R ⊆ R", "b: R ⊆ S proof R +1", "c: R = ⊥ fails for { R = {(a,a)} }", "c: R = ⊥ fails for { R = I }"];
    assert_eq!(outline(text), answers);
}

#[test]
fn the_words_stay_ordinary_names() {
    let text = "exercise ∩ worth = { using } worth ∩ exercise
        definition exercise(using) = using˘
        theorem exercise \"x\": skeleton ⊆ exercise
        import \"a\"
        exercise worth: counterexample ⊆ worth ∪\nexercise(using) worth 2";
    let declared = [
        "exercise ∩ worth +1",
        "exercise/1 := using˘",
        "exercise: skeleton ⊆ exercise",
        "import a",
        "worth: counterexample ⊆ worth ∪ exercise(using)",
    ];
    assert_eq!(outline(text), declared);
}

#[test]
fn a_slip_costs_only_its_own_exercise() {
    for (slip, complaint) in [
        ("exercise b R ⊆ S", "expected `:`"),
        ("exercise b: R ⊆ S\n wroth 2", "did you mean `worth`?"),
        ("exercise b: R ⊆ S\n worth two", "a number of points"),
        ("exercise b: R ⊆ S\n worth 0.125", "a number of points"),
        ("exercise b: R ⊆ S\n worth -1", "a number of points"),
        ("exercise b: R ⊆ S\n laws-per-step 0", "a whole number"),
        ("exercise b: R ⊆ S\n worth 1 worth 2", "`worth` twice"),
        ("exercise b: R ⊆ S\n using modularity", "in braces"),
        ("exercise b: R ⊆ S\n using { modularity", "never closed"),
        ("exercise b: R ⊆ S\n worth 1 hard", "the clauses of an exercise are"),
    ] {
        let lines = outline(&format!("exercise a: R ⊆ R worth 2\n{slip}\nexercise c: S ⊆ S"));
        assert_eq!(lines[..3], ["a: R ⊆ R", "b: ?", "c: S ⊆ S"], "{slip}");
        assert!(lines.len() == 4 && lines[3].contains(complaint), "{lines:?}");
    }
}
