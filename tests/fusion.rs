//! Fusion is too strong for the starth-root theorem: `proofs/fusion.calc` states its condition,
//! and here the checker refutes that condition for the relations that the theorem needs.

use relcalc::{Checker, Report, Status};

const FUSION: &str = include_str!("../proofs/fusion.calc");

fn check_claim(claim: &str) -> Report {
    let text = format!("import \"fusion.calc\"\ntheorem claim: {claim}\n");
    Checker::new().file("fusion.calc", FUSION).check("claim.calc", &text)
}

#[test]
fn fusion_gives_a_star_under_its_condition() {
    let report = Checker::new().strict(true).check("fusion.calc", FUSION);
    assert!(report.is_accepted(), "{report}");
    let fused = report.theorems.iter().find(|theorem| theorem.name == "fused-star").unwrap();
    assert!(fused.steps[1].laws.iter().any(|law| law.contains("fusion")), "{:?}", fused.steps[1].laws);
}

#[test]
fn the_condition_fails_on_a_path_of_three_points() {
    let report = check_claim("fusible(R, (R˘)*, R ∩ (R˘)*)");
    assert_eq!(report.theorems[0].status, Status::Refuted, "{report}");
    let shown = report.to_string();
    for part in ["fails on 3 points", "R = {(a,b), (b,c)}", "X = {(c,a)}", "(b,a) is in (I ∪ R∘X) ∩ (R˘)*"] {
        assert!(shown.contains(part), "no `{part}` in\n{shown}");
    }
}

#[test]
fn the_conclusion_has_no_such_counterexample() {
    let report = check_claim("R* ∩ (R˘)* = (R ∩ (R˘)*)*");
    assert_eq!(report.theorems[0].status, Status::Unproved, "{report}");
}
