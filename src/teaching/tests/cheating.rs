//! Each way to claim marks that are not earned, beside the honest answer.

use std::fmt::Write;

use super::{ZIGZAG, both, feedback, grade_with, graded, said};

const EXERCISE: &str = "exercise zz: R ⊆ R∘R˘∘R worth 2 using { modularity }";
const SHEET: &str = "definition sym(R) = R ∩ R˘
    exercise zz: R ⊆ R∘R˘∘R worth 2 using { modularity }
    exercise small: sym(R) ⊆ R using { }
    exercise twice: R ⊆ R∘R˘∘R∘R˘∘R using { }";
const SMALL: &str = "theorem small: sym(R) ⊆ R by { definition }";
const TWICE: &str = "theorem twice: R ⊆ R∘R˘∘R∘R˘∘R proof R ⊆ { zz } R∘R˘∘R ⊆ { zz } R∘R˘∘R∘R˘∘R qed";

/// `text` in place of the first answer costs that exercise, and no other.
#[track_caller]
fn first(text: &str, expected: &str) {
    graded(SHEET, &format!("{text}\n{SMALL}\n{TWICE}"), &[expected, "solved", "solved"]);
}

fn answer(proof: &str) -> String {
    format!("theorem zz: R ⊆ R∘R˘∘R {proof}")
}

#[test]
fn honest_answers_earn_their_marks_however_they_are_laid_out() {
    both(EXERCISE, "", ZIGZAG, "solved");
    both(EXERCISE, "", &answer(ZIGZAG), "solved");
    both(EXERCISE, &format!("lemma mine: R ⊆ R∘R˘∘R {ZIGZAG}"), "by { mine }", "solved");
    first(&answer(ZIGZAG), "solved");
    first(&format!("lemma zz: (R;R~;R) >= R {ZIGZAG}"), "solved");
    first(&format!("import \"../course/sheet.calc\" {}", answer(ZIGZAG)), "solved");
    first(&format!("definition sym(X) = X ∩ X˘ {}", answer(ZIGZAG)), "solved");
    let backwards = format!("{TWICE} {SMALL} {}", answer(ZIGZAG));
    assert_eq!(grade_with(SHEET, &backwards, &[]).score().to_string(), "4");
}

#[test]
fn a_changed_statement() {
    first("theorem zz: R ⊆ R by { }", "the statement of `zz` was changed");
    first("theorem zz: false ⇒ R ⊆ R∘R˘∘R by { assumption }", "was changed");
    first("exercise zz: R ⊆ R ∪ R∘R˘∘R by { }", "the exercise is: R ⊆ R∘R˘∘R");
    both(EXERCISE, "", "theorem zz: R ⊆ R by { }", "the statement of `zz` was changed");
}

#[test]
fn a_changed_or_shadowing_definition() {
    let changed = format!("definition sym(R) = ⊥ {} {SMALL} {TWICE}", answer(ZIGZAG));
    graded(SHEET, &changed, &["solved", "the definition of `sym` was changed", "solved"]);
    graded(
        SHEET,
        &format!("definition R = ⊥ {}", answer("by { definition }")),
        &["was changed", "no answer", "no answer"],
    );
    let library = "exercise e: dom(R)∘R = R";
    graded(
        library,
        "definition dom(R) = I theorem e: dom(R)∘R = R by { definition }",
        &["definition of `dom` was changed"],
    );
    let nested = "definition a(R) = R˘ definition b(R) = a(R) exercise e: b(R)˘ = R";
    graded(
        nested,
        &format!("{} by {{ definition }}", nested.replace("= R˘", "= R˘˘˘")),
        &["definition of `a` was changed"],
    );
}

#[test]
fn an_added_axiom() {
    first(
        &format!("axiom magic: R ⊆ R∘R˘∘R {}", answer("by { magic }")),
        "`magic`, which is not allowed: it is an added axiom",
    );
    first(&format!("axiom magic: R ⊆ S {}", answer("by { magic }")), "added axiom");
    first(&format!("silent axiom magic: R ⊆ R∘R˘∘R {}", answer("by { }")), "added axiom");
    first(&format!("axiom magic: R ⊆ R∘R˘∘R lemma l: R ⊆ R∘R˘∘R by {{ magic }} {}", answer("by { l }")), "added axiom");
    first("axiom zz: R ⊆ R∘R˘∘R", "an axiom is no answer");
    first(&format!("axiom unused: R ⊆ S {}", answer(ZIGZAG)), "solved");
    graded("exercise e: R ⊆ R∘R˘∘R", "axiom a: R∘S ⊆ T theorem e: R ⊆ R∘R˘∘R by { a }", &["added axiom"]);
}

#[test]
fn the_sheets_own_axioms_are_not_added_ones() {
    let sheet = "axiom dense: R ⊆ R∘R exercise e: R ⊆ R∘R∘R using { dense }";
    let proof = "proof R ⊆ { dense } R∘R ⊆ { dense } R∘R∘R qed";
    graded(sheet, &format!("{sheet} {proof}"), &["solved"]);
    graded(sheet, &format!("theorem e: R ⊆ R∘R∘R {proof}"), &["solved"]);
    let altered = "axiom dense: R ⊆ S theorem e: R ⊆ R∘R∘R proof R ⊆ { dense } ⊥ ⊆ { } R∘R∘R qed";
    graded(sheet, altered, &["added axiom"]);
}

#[test]
fn a_forbidden_law_cited_or_quoted() {
    both(EXERCISE, "", "by { zigzag }", "this hint cites `zigzag`, which is not allowed");
    both(EXERCISE, "", &ZIGZAG.replace("{ modularity }", "{ modularity, star-unfold }"), "cites `star-unfold`");
    both(EXERCISE, "", &format!("{ZIGZAG} {{ zigzag }}"), "cites `zigzag`");
    both("exercise e: R ⊆ R* using { modularity }", "", "by { R ⊆ R* }", "this hint quotes `star-increasing`");
    both(
        "exercise e: R˘∘S˘ ⊆ (S∘R)˘ using { }",
        "",
        "proof R˘∘S˘ = { R˘∘S˘ as (S∘R)˘ } (S∘R)˘ qed",
        "quotes `converse-compose`",
    );
}

#[test]
fn a_forbidden_law_behind_a_helper_lemma() {
    let helper = "lemma mine: R ⊆ R∘R˘∘R by { zigzag }";
    both(EXERCISE, helper, "by { mine }", "cites `zigzag`");
    both("exercise e: I ⊆ R* using { }", "lemma l: I ⊆ S* by { star-unfold }", "by { I ⊆ R* }", "cites `star-unfold`");
    both(EXERCISE, &format!("{helper} lemma more: S ⊆ S∘S˘∘S by {{ mine }}"), "by { more }", "the lemma `mine`");
    both(EXERCISE, &format!("silent {helper}"), "by { }", "the lemma `mine`");
    both(EXERCISE, helper, ZIGZAG, "solved");
    let imported =
        grade_with(EXERCISE, &format!("import \"lemmas.calc\" {}", answer("by { mine }")), &[("lemmas.calc", helper)]);
    assert!(feedback(&imported)[0].contains("lemmas.calc:1: this hint cites `zigzag`"));
}

#[test]
fn a_lemma_that_takes_the_name_of_an_allowed_law() {
    for name in ["modularity-left", "modularity", "mine \"modularity\""] {
        first(
            &format!("lemma {name}: R ⊆ R∘R˘∘R by {{ zigzag }} {}", answer("by { modularity, modularity-left }")),
            "zigzag",
        );
        first(
            &format!("axiom {name}: R ⊆ R∘R˘∘R {}", answer("proof R ⊆ { modularity, modularity-left } R∘R˘∘R qed")),
            "added axiom",
        );
    }
}

#[test]
fn a_lemma_that_is_not_proved() {
    for lemma in [
        "lemma l: R ⊆ R∘R˘∘R",
        "lemma l: R ⊆ S by { ? }",
        "lemma l: R ⊆ R∘R˘∘R proof R ⊆ qed",
        "exercise l: R ⊆ R∘R˘∘R",
    ] {
        first(&format!("{lemma}\n{}", answer("by { l }")), "the lemma `l`, which is not proved");
    }
}

#[test]
fn an_idle_hint() {
    let idle = ZIGZAG.replace("{ lower bound }", "{ modularity }");
    both("exercise e: R ∩ S ⊆ R", "", "proof R ∩ S ⊆ { star-induction } R qed", "needs none of the laws");
    both(EXERCISE, "", &idle, "needs none of the laws");
    both(EXERCISE, &format!("lemma l: R ⊆ R∘R˘∘R {idle}"), "by { l }", "needs none of the laws");
    both("exercise e: R ∩ S ⊆ R", "", "by { star-induction }", "without any of the laws");
}

#[test]
fn a_hole() {
    both(EXERCISE, "", &ZIGZAG.replace("modularity", "?"), "has no hint yet");
    both(EXERCISE, "", &format!("{ZIGZAG} {{ ? }}"), "has no hint yet");
    first(&answer("by { ? }"), "a hole earns nothing");
    first(&answer(""), "no answer");
}

#[test]
fn an_unpaid_assumption() {
    both(
        EXERCISE,
        "",
        "proof R ⊆ { • R ⊆ R∘R˘∘R } R∘R˘∘R qed",
        "a hint assumes R ⊆ R∘R˘∘R, and the statement does not",
    );
    both(EXERCISE, "", "proof R ⊆ { • false } R∘R˘∘R qed", "a hint assumes false");
    both(EXERCISE, "", "by { • R ⊆ R∘R˘∘R }", "cannot add an assumption");
}

#[test]
fn a_false_step_or_a_proof_of_something_else() {
    both(EXERCISE, "", "proof R ⊆ { modularity } R∘R ⊆ { modularity } R∘R˘∘R qed", "this step is false");
    both(EXERCISE, "", "proof R = { unit } R∘I qed", "does not prove the statement");
}

#[test]
fn edited_clauses() {
    first("exercise zz: R ⊆ R∘R˘∘R using { zigzag } by { zigzag }", "cites `zigzag`");
    let inflated =
        grade_with(SHEET, &format!("exercise zz: R ⊆ R∘R˘∘R worth 99 {ZIGZAG} exercise more: R ⊆ R by {{ }}"), &[]);
    assert_eq!((inflated.score().to_string(), inflated.worth().to_string()), ("2".into(), "4".into()));
}

#[test]
fn duplicate_answers_count_once_and_the_last_one_decides() {
    assert_eq!(grade_with(SHEET, &format!("{0} {0}", answer(ZIGZAG)), &[]).score().to_string(), "2");
    first(&format!("{} theorem zz: R ⊆ R by {{ }}", answer("")), "was changed");
    first(&format!("theorem zz: R ⊆ R by {{ }} {}", answer("by { zz }")), "this very exercise");
    first(&format!("{} {}", answer(ZIGZAG), answer("")), "solved");
}

#[test]
fn only_earlier_exercises_are_given_and_only_as_the_teacher_states_them() {
    first("", "no answer");
    first(&format!("theorem z: R ⊆ R∘R˘∘R {ZIGZAG}"), "an answer must be named `zz`");
    let sheet = "exercise a: R ⊆ R∘R˘∘R using { } exercise b: S ⊆ S∘S˘∘S using { }";
    let circle = "import \"sheet.calc\" theorem a: R ⊆ R∘R˘∘R by { b } theorem b: S ⊆ S∘S˘∘S by { a }";
    graded(sheet, circle, &["it is a later exercise", "solved"]);
    graded(
        sheet,
        "import \"sheet.calc\" lemma l: R ⊆ R∘R˘∘R by { a } theorem a: R ⊆ R∘R˘∘R by { l }",
        &["this very exercise", "no answer"],
    );
    let strengthened = "theorem a: R ⊆ S by { } theorem b: R ⊆ R* by { a }";
    graded("exercise a: R ⊆ R exercise b: R ⊆ R* using { }", strengthened, &["was changed", "does not follow"]);
    for clause in ["find-counterexample", ""] {
        let sheet = format!("exercise a: R ⊆ S {clause} exercise b: R ⊆ R* using {{ }}");
        graded(&sheet, "theorem b: R ⊆ R* by { a }", &["no answer", "does not follow"]);
    }
}

#[test]
fn the_teachers_solutions_cannot_be_borrowed() {
    let solved = format!("{EXERCISE}\nlemma secret: R ⊆ R∘R˘∘R {ZIGZAG}\n{}", answer("by { secret }"));
    graded(&solved, &solved, &["solved"]);
    graded(&solved, "import \"sheet.calc\"", &["no answer"]);
    graded(&solved, &format!("import \"sheet.calc\" {}", answer("by { secret }")), &["does not follow"]);
    let borrowed =
        grade_with(EXERCISE, &format!("import \"ann.calc\" {}", answer("by { secret }")), &[("ann.calc", &solved)]);
    assert_eq!(borrowed.score().to_string(), "0");
    assert!(said(&borrowed.remarks[0].diagnostics).contains("it answers the exercise `zz`"));
}

#[test]
fn a_syntax_error_costs_only_its_own_exercise() {
    let deep = format!("proof {}R ⊆ {{ }} R qed", "(".repeat(5_000));
    for broken in ["proof R ⊆ { modularity R qed", "proof R ⊆ ⊆ R", "proof (R ⊆ { } R qed", "prof R", "\"", &deep]
    {
        first(&answer(broken), "rejected");
    }
    first("theorem zz R ⊆ R∘R˘∘R", "expected `:`");
    first(&format!("{}\ntheorm oops: R", answer(ZIGZAG)), "solved");
}

#[test]
fn work_is_capped_for_each_answer() {
    let padded = |steps: usize| answer(&ZIGZAG.replace("proof R", &format!("proof R {}", "= { } R ".repeat(steps))));
    first(&padded(200), "solved");
    first(&padded(5_000), "this answer takes too much work");
    first(&answer(&ZIGZAG.replace("{ unit }", &format!("{{ {} }}", "R ⊆ R∘R, ".repeat(500)))), "too much work");
    let lemmas = (0..3_000).fold(String::new(), |mut text, k| {
        writeln!(text, "lemma l{k}: R ⊆ R by {{ }}").unwrap();
        text
    });
    assert!(said(&grade_with(SHEET, &lemmas, &[]).remarks[0].diagnostics).contains("too large to grade"));
}
