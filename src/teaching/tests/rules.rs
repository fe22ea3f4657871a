//! What each clause means.

use super::{ZIGZAG, both, graded, said};
use crate::check::{self, Memo, Options};
use crate::theory::Source;

#[test]
fn a_family_works_with_its_allowed_members() {
    let exercise = |using: &str| format!("exercise e: T ∪ R∘(S ∪ T) = T ∪ R∘S ∪ R∘T using {{ {using} }}");
    both(&exercise("compose-over-join-left"), "", "by { distributivity }", "solved");
    both(&exercise("distributivity of ∘ over ∪"), "", "by { R∘(S ∪ T) = R∘S ∪ R∘T }", "solved");
    both(&exercise("R∘(S ∪ T) = R∘S ∪ R∘T"), "", "by { compose-over-join-left }", "solved");
    both(&exercise("meet-over-join"), "", "by { distributivity }", "this needs `compose-over-join-left`");
    both(&exercise(""), "", "by { distributivity }", "this needs `compose-over-join-left`");
    both(
        &exercise("compose-over-join-left"),
        "lemma l: R∘(S ∪ T) = R∘S ∪ R∘T by { distributivity }",
        "by { l }",
        "solved",
    );
}

#[test]
fn fixed_point_rules_count_as_laws() {
    let exercise = |using: &str| format!("exercise e: R∘⟨μX :: S∘R∘X⟩ = ⟨μX :: R∘S∘X⟩ using {{ {using} }}");
    both(&exercise("rolling"), "", "by { rolling }", "solved");
    both(&exercise("computation rule"), "", "by { rolling }", "`rolling rule`, which is not allowed");
}

#[test]
fn a_law_that_restates_the_exercise_is_barred() {
    for (statement, law) in [
        ("R ⊆ R∘R˘∘R", "zigzag"),
        ("X;(X~;X) >= X", "zigzag"),
        ("S* ⊆ S*∘S*˘∘S*", "zigzag"),
        ("R ∪ R∘R˘∘R = R∘R˘∘R", "zigzag"),
        ("B˘ ∪ A˘ = (A ∪ B)˘", "converse-join"),
        ("R*∘R* ⊆ R*", "star-transitive"),
        ("F˘∘F ⊆ I ⇒ F∘R ∩ F∘S = F∘(S ∩ R)", "functional-over-meet"),
        ("functional(G) ⇒ (functional(F) ⇒ functional(F∘G))", "functional-compose"),
        ("S˘∘R˘ = (R∘S)˘", "converse-compose"),
    ] {
        both(&format!("exercise e: {statement}"), "", &format!("by {{ {law} }}"), "merely restates");
    }
    both("exercise e: R ⊆ R∘R˘∘R", "lemma l: S ⊆ S∘S˘∘S by { zigzag }", "by { l }", "merely restates");
}

#[test]
fn the_rest_of_the_library_is_open() {
    both("exercise e: R ⊆ R∘R˘∘R", "", ZIGZAG, "solved");
    both("exercise zigzag: R ⊆ R∘R˘∘R", "", ZIGZAG, "solved");
    both("exercise e: (R∘R)˘ = R˘∘R˘", "", "by { converse-compose }", "solved");
    both("exercise e: S∘R ⊆ S∘R∘R˘∘R", "", "by { zigzag }", "solved");
    both("exercise e: R ⊆ R∘R˘∘R using { zigzag }", "", "by { zigzag }", "solved");
}

#[test]
fn laws_per_step() {
    let exercise = "exercise e: (R∘S ∩ T)˘ = S˘∘R˘ ∩ T˘ laws-per-step 1";
    let steps = "proof (R∘S ∩ T)˘ = { converse } (R∘S)˘ ∩ T˘ = { converse-compose, symmetry } T˘ ∩ S˘∘R˘ qed";
    both(exercise, "", steps, "solved");
    both(exercise, "", "by { converse }", "this uses 2 laws");
    both(exercise, "", "proof R = { } R qed { converse-meet, converse-compose }", "this uses 2 laws");
    both(exercise, "", &steps.replace("{ converse }", "{ converse-meet, converse-join }"), "this hint cites 2 laws");
    both(exercise, "lemma l: (R∘S ∩ T)˘ = S˘∘R˘ ∩ T˘ by { converse }", "by { l }", "this uses 2 laws");
    both(exercise, "silent lemma l: (R ∩ S)˘ = R˘ ∩ S˘ by { converse }", "by { converse-compose }", "this uses 2 laws");
    let bundle = "lemma l: (R ∩ S)˘ = R˘ ∩ S˘ ∧ (R∘S)˘ = S˘∘R˘
        proof (R ∩ S)˘ = { converse } R˘ ∩ S˘ also (R∘S)˘ = { converse } S˘∘R˘ qed";
    both(exercise, bundle, "by { l }", "this uses 2 laws");
}

#[test]
fn without_silent_laws_each_is_cited() {
    let exercise = "exercise e: R∘(S ∩ I) ⊆ R no-silent-laws";
    for answer in [
        "proof R∘(S ∩ I) ⊆ { meet-lower-bound } R∘I = { unit } R qed",
        "proof R = { R∘I = R } R∘I ⊇ { lower bound, monotonicity } R∘(S ∩ I) qed",
        "proof R∘(S ∩ I) ⊆ R ⇐ { lower bound } R∘I ⊆ R ≡ { unit } R ⊆ R ≡ { reflexivity } true qed",
    ] {
        both(exercise, "", answer, "solved");
    }
    for answer in [
        "by { }",
        "by { unit, lower bound }",
        "by { R∘(S ∩ I) ⊆ R }",
        "proof R∘(S ∩ I) ⊆ { } R∘I = { unit } R qed",
        "proof R∘(S ∩ I) ⊆ { lower bound } R∘I qed",
        "proof R qed",
    ] {
        both(exercise, "", answer, "more than a direct use");
    }
    both(exercise, "lemma l: R∘(S ∩ I) ⊆ R by { }", "by { l }", "more than a direct use");
    both("exercise e: R ∩ S ⊆ R no-silent-laws", "", "by { meet-lower-bound }", "merely restates");
    both("exercise e: R∘I ⊆ R no-silent-laws using { left-unit }", "", "by { unit }", "needs `right-unit`");
    let both_ways = "proof R ⊆ { assumption } S also S ⊆ { assumption } R qed { antisymmetry }";
    both("exercise e: R ⊆ S ∧ S ⊆ R ⇒ R = S no-silent-laws", "", both_ways, "solved");
}

#[test]
fn suggestions_keep_to_the_rules() {
    let suggested = |clauses: &str| {
        let report = crate::check("a.calc", &format!("exercise e: R ⊆ R* {clauses} proof R ⊆ {{ ? }} R* qed"));
        assert_eq!(report.diagnostics[0].fixes.len(), report.theorems[0].steps[0].suggestions.len());
        report.theorems[0].steps[0].suggestions.concat()
    };
    assert_eq!(suggested("using { star-increasing }"), "star-increasing");
    assert_eq!(suggested("using { star-unfold }"), "star-unfold");
    assert!(!["", "star-increasing"].contains(&&*suggested("")));
    assert_eq!(suggested("using { }"), "");
    assert_eq!(suggested("using { star-increasing } no-suggestions"), "");
}

#[test]
fn a_skeleton_must_be_kept() {
    let sheet = format!("exercise e: R ⊆ R∘R˘∘R using {{ modularity }} skeleton {ZIGZAG}");
    let answer = |proof: &str| format!("theorem e: R ⊆ R∘R˘∘R {proof}");
    graded(&sheet, &answer(&ZIGZAG.replace("proof R", "proof R = { } R ∩ R")), &["solved"]);
    graded(&sheet, &answer("proof R ⊆ { modularity } R∘R˘∘R qed"), &["lacks a line of the skeleton: R∘I ∩ R"]);
    graded(&sheet, &answer("by { modularity }"), &["lacks a line of the skeleton"]);
    both("exercise e: R ∩ S ⊆ R skeleton", "", "by { }", "asks for a calculation");
}

#[test]
fn counterexamples_are_evaluated() {
    let exercise = "exercise e: R ⊆ S ⇒ R∘S = S∘R find-counterexample";
    let answer = |relations: &str, expected| both(exercise, "", &format!("counterexample {{ {relations} }}"), expected);
    answer("R = {(a,b)}, S = {(a,b), (b,a)}", "solved");
    answer("points 0, 1, 2; S = {(0,1) (1,2) (2,0)} -- a cycle\n R := {(0,1)}", "solved");
    answer("R = {(a,b)}, S = {(b,a)}", "do not meet its assumption R ⊆ S");
    answer("R = ∅, S = {(x,y)}", "true of these relations; R∘S = {}; S∘R = {}");
    answer("R = {}", "no value to `S`");
    answer("R = {}, R = {}", "has a value already");
    answer("T = {}", "not a variable");
    answer("R = {(a b)}", "expected `,`");
    answer("points a,b,c,d,e,f,g,h,i,j,k,l,m", "at most 12 points");
    both(exercise, "", "by { }", "asks for a counterexample");
    both(exercise, "", "theorem e: R ⊆ S ⇒ R∘S = S∘R counterexample { R = {(a,b)}, S = {(a,b), (b,b)} }", "solved");
    both("exercise e: R ⊆ R", "", "counterexample { R = {} }", "only an exercise with `find-counterexample`");
    let unanswered = crate::check("a.calc", exercise);
    assert!(unanswered.theorems[0].counterexample.is_none() && !unanswered.is_accepted());
}

#[test]
fn an_answer_may_import_the_sheet() {
    let sheet = "exercise a: R ⊆ R∘R˘∘R using { modularity } exercise b: R∘S ⊆ R∘R˘∘R∘S using { }";
    let checker = crate::Checker::new().file("sheet.calc", sheet);
    let text =
        |proof| format!("import \"sheet.calc\" theorem a: R ⊆ R∘R˘∘R {proof} theorem b: R∘S ⊆ R∘R˘∘R∘S by {{ a }}");
    assert_eq!(checker.check("mine.calc", &text(ZIGZAG)).to_string(), "2 of 2 exercises solved");
    assert!(said(&checker.check("mine.calc", &text("by { zigzag }")).diagnostics).contains("not allowed"));
}

#[test]
fn the_memo_follows_the_rules() {
    let memo = Memo::default();
    for (using, accepted) in [("zigzag", true), ("modularity", false), ("zigzag", true)] {
        let source = Source::new("a.calc", format!("exercise e: R ⊆ R∘R˘∘R using {{ {using} }} by {{ zigzag }}"));
        let report = check::file(source, &Options { memo: Some(&memo), ..Options::default() }).report;
        assert_eq!(report.is_accepted(), accepted, "{report}");
    }
}

#[test]
fn slips_in_a_sheet_are_pointed_out() {
    let report = crate::check("a.calc", "exercise e: R ⊆ R using { modularty } exercise f: R ⊆ S exercise f: R ⊆ R");
    let said = said(&report.diagnostics);
    for words in
        ["did you mean `modularity`?", "`e` has no answer yet", "the statement of `f` is false", "already declared"]
    {
        assert!(said.contains(words), "{report}");
    }
}

#[test]
fn steps_must_join_the_lines_of_a_skeleton() {
    let claim = "k: R∘(S ∪ T ∪ U) = R∘S ∪ R∘T ∪ R∘U";
    let proof = |one: &str, two: &str| format!("proof R∘(S ∪ T ∪ U) {one} R∘(S ∪ T) ∪ R∘U {two} R∘S ∪ R∘T ∪ R∘U qed");
    let step = "= { distributivity }";
    let answer = |one, two| format!("theorem {claim} {} {{ distributivity }}", proof(one, two));
    let sheet = format!("exercise {claim} using {{ distributivity }} skeleton {}", proof(step, step));
    graded(&sheet, &format!("theorem {claim} {}", proof(step, step)), &["solved"]);
    for (one, two) in [("also", "also"), (step, "also"), ("also", step)] {
        graded(&sheet, &answer(one, two), &["must be joined by steps in one calculation"]);
    }
    let two = "proof R ∩ S ⊆ { lower bound } R also R ⊆ { upper bound } R ∪ T qed";
    let claim = "e: R ∩ S ⊆ R ∧ R ⊆ R ∪ T";
    graded(&format!("exercise {claim} skeleton {two}"), &format!("theorem {claim} {two}"), &["solved"]);
}
