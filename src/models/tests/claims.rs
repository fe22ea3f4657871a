//! The finder on claims that are written out.

use crate::models::{Counterexample, DEFAULT_MAX_POINTS, Effort, Outcome, Search, refute};
use crate::syntax::print;
use crate::theory::read_term;

fn outcome(text: &str, effort: Effort) -> Outcome {
    refute(&[], &read_term(text).unwrap(), Search { effort, max_points: DEFAULT_MAX_POINTS })
}

fn counterexample(text: &str) -> Counterexample {
    match outcome(text, Effort::Full) {
        Outcome::Refuted(found) => found,
        Outcome::Unrefuted(coverage) => panic!("{text}: {coverage}"),
    }
}

fn coverage(text: &str) -> String {
    match outcome(text, Effort::Full) {
        Outcome::Refuted(found) => panic!("{text}: {found:?}"),
        Outcome::Unrefuted(coverage) => coverage.to_string(),
    }
}

fn explanation(text: &str) -> String {
    counterexample(text).explain(&read_term(text).unwrap(), &print).join("; ")
}

#[test]
fn each_claim_fails_on_its_fewest_points() {
    let binders = [
        "6 ⟨νX :: R∘X⟩ = ⊥ ⇒ R∘R∘R∘R∘R = ⊥",
        "6 ⟨μX :: R ∪ X∘X⟩ ∩ ¬I ⊆ R∘(I ∪ R)∘(I ∪ R)∘(I ∪ R)",
        "5 R∘R ⊆ R ∧ R ∩ I = ⊥ ⇒ ⟨∀X :: X ⊆ R ⇒ X∘X∘X∘X = ⊥⟩",
        "2 ⟨∃X :: X∘X = R⟩",
        "1 ⟨∃Y :: ⟨∀X :: X = Y⟩⟩",
    ];
    for line in include_str!("../../../benches/false-claims.txt").lines().skip(1).chain(binders) {
        let (points, text) = line.split_once(' ').unwrap();
        let (points, found) = (points.parse().unwrap(), counterexample(text));
        assert_eq!((found.points, found.fewest_points), (points, true), "{text}");
        if let Outcome::Refuted(glanced) = outcome(text, Effort::Glance) {
            assert_eq!((glanced.points, glanced.fewest_points), (points, true), "{text}");
        } else {
            assert!(points > 2, "{text}");
        }
    }
}

#[test]
fn the_solver_iterates_a_fixed_point_to_the_end() {
    for law in
        ["R⁺ ⊆ ⟨μX :: R ∪ R∘X⟩", "R⁺ ⊆ ⟨μX :: R ∪ X∘R⟩", "R*∘S∘T* ⊆ ⟨μX :: S ∪ R∘X ∪ X∘T⟩", "⟨νX :: S ∩ R\\X⟩ ⊆ R*\\S"]
    {
        assert!(coverage(law).starts_with("there is no counterexample on 1 to "), "{law}");
    }
}

#[test]
fn coverage_says_how_far_the_search_went() {
    assert_eq!(coverage("R∘S ∩ T ⊆ R∘(S ∩ R˘∘T)"), "there is no counterexample on 1 to 6 points");
    assert_eq!(
        coverage("⟨∃X :: X˘ = R ∩ S⟩"),
        "there is no counterexample on 1 to 3 points, and a partial search found none on 4 to 6 points"
    );
}

#[test]
fn explanations_say_which_part_fails() {
    assert_eq!(explanation("R⁺ = R*"), "take R = ⊥ on the one point a; then (a,a) is in R* and not in R⁺");
    assert_eq!(explanation("R∘R ≠ R∘R˘"), "take R = ⊥ on the one point a; then R∘R = R∘R˘ holds: both sides are ⊥");
    assert_eq!(
        explanation("R ⊆ ⊥ ≡ R∘R ⊆ ⊥"),
        "take R = {(a,b)}; then R∘R ⊆ ⊥ holds; but R ⊆ ⊥ fails: (a,b) is in R and not in ⊥"
    );
    assert_eq!(explanation("⟨∀X :: X ⊆ I⟩"), "take the points a, b; then with X = {(a,b)}, (a,b) is in X and not in I");
    assert_eq!(explanation("⟨∃X :: X∘⊥ = R⟩"), "take R = {(a,a)}; then no relation X satisfies X∘⊥ = R");
}

#[test]
fn a_wide_claim_gets_a_short_explanation() {
    let wide: Vec<_> = (0..40).map(|k| format!("R{k}∘S{k}")).collect();
    let claim = format!("{} ⊆ ⊥", wide.join(" ∪ "));
    assert_eq!(counterexample(&claim).relations.len(), 80);
    assert_eq!(explanation(&claim).split("; ").next().unwrap().matches("{(a,a)}").count(), 2);
    assert!(explanation(&claim).contains("and every other relation ⊥"));
}

#[test]
fn nested_binders_end_within_the_budget() {
    for depth in [12, 100] {
        let all = (0..depth).map(|k| format!("X{k}")).collect::<Vec<_>>().join("∘");
        let nest = |binders: [&str; 2], body: String| {
            (0..depth).fold(body, |body, k| format!("⟨{}X{k} :: {body}⟩", binders[k % 2]))
        };
        let claims =
            [format!("{} ⊆ ⊤", nest(["μ", "ν"], format!("R ∪ {all}"))), nest(["∀", "∃"], format!("{all} ⊆ ⊤"))];
        for claim in claims {
            assert!(coverage(&claim).contains("no counterexample"));
        }
    }
}
