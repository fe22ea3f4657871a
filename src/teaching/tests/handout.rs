//! What a handout keeps and what it strips.

use super::sheet;
use crate::check::Options;
use crate::teaching::Sheet;
use crate::theory::Source;

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(sheet(text).handout(), expected);
    assert_eq!(sheet(expected).handout(), expected);
    assert_eq!(sheet(&text.replace('\n', "\r\n")).handout(), expected.replace('\n', "\r\n"));
}

#[test]
fn answers_go_and_questions_stay() {
    check(
        "-- Sheet 1\nlemma given: R ⊆ R by { }\n\nexercise a: R ∩ S ⊆ R\n  worth 2 -- easy\nproof -- secret\n  R ∩ S ⊆ { lower bound } R\nqed -- secret\n\n-- Next\nexercise b: R = ⊥ find-counterexample counterexample { R = {(a,a)} }\n",
        "-- Sheet 1\nlemma given: R ⊆ R by { }\n\nexercise a: R ∩ S ⊆ R\n  worth 2 -- easy\n\n-- Next\nexercise b: R = ⊥ find-counterexample\n",
    );
}

#[test]
fn a_theorem_that_answers_goes_with_its_lemmas_and_comments() {
    check(
        "exercise a: R ⊆ R\n\nlemma secret: S ⊆ S by { }\n\nlemma listed: I ⊆ I by { }\n\nexercise b: S ⊆ S using { listed }\n\n-- secret\n-- too\ntheorem a: R ⊆ R by { secret }\n\nlemma given: ⊥ ⊆ I by { }\n",
        "exercise a: R ⊆ R\n\nlemma listed: I ⊆ I by { }\n\nexercise b: S ⊆ S using { listed }\n\nlemma given: ⊥ ⊆ I by { }\n",
    );
}

#[test]
fn skeletons_keep_their_lines_and_bullets() {
    check(
        "exercise a: R ⊆ S ⇒ R∘I ⊆ S skeleton\nproof R∘I\n= { unit } R\n⊆ { so • R ⊆ S } S qed { assumption }",
        "exercise a: R ⊆ S ⇒ R∘I ⊆ S skeleton\nproof R∘I\n= { ? } R\n⊆ { ?\n    • R ⊆ S } S qed { ? }",
    );
    let holes = "exercise a: R∘I ⊆ R ∪ S proof R∘I = { unit } R ⊆ { ? } R ∪ S qed";
    check(&format!("{holes}\ntheorem a: R∘I ⊆ R ∪ S by {{ }}"), holes);
}

#[test]
fn a_sheet_that_could_leak_is_refused() {
    for text in
        ["exercise a: R ⊆ R proof R ⊆ { } R", "exercise a: R ⊆ R theorem a: R ⊆ S by { }", "theorem a: R ⊆ R by { }"]
    {
        assert!(Sheet::new(Source::new("sheet.calc", text), &Options::default()).is_err(), "{text}");
    }
}

#[test]
fn the_teacher_hears_of_false_exercises_and_wrong_solutions() {
    let doubts =
        sheet("exercise a: R ⊆ S\nexercise b: R ⊆ R* using { } by { star-unfold }\nexercise c: R ⊆ R").doubts();
    assert_eq!(
        doubts,
        ["sheet.calc:1: `a` is false", "sheet.calc:2: `b` has an answer that `relcalc check` does not accept"]
    );
}

#[test]
fn the_comments_of_an_answer_go_with_it() {
    check(
        "exercise a: R ⊆ R\n  -- kept\n  worth 2 -- kept\n-- secret\n\n-- secret\nby { }\n\nexercise b: S ⊆ S\n-- kept\n",
        "exercise a: R ⊆ R\n  -- kept\n  worth 2 -- kept\n\nexercise b: S ⊆ S\n-- kept\n",
    );
    check(
        "exercise a: R∘I = R skeleton -- kept\n-- secret\nproof -- secret\n  R -- secret\n  ∘I\n  -- secret\n= { unit } -- secret\n  R -- secret\nqed -- secret\n",
        "exercise a: R∘I = R skeleton -- kept\nproof\n  R\n  ∘I\n= { ? }\n  R\nqed\n",
    );
}
