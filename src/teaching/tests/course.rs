//! The course in `proofs/course`.

use super::{feedback, grade_with, sheet};

const SHEET: &str = include_str!("../../../examples/course.calc");
const SOLUTIONS: &str = include_str!("../../../proofs/course/solutions.calc");

#[test]
fn the_sheet_is_the_handout_of_the_solutions() {
    assert!(
        sheet(SOLUTIONS).handout() == SHEET,
        "run `relcalc handout proofs/course/solutions.calc > examples/course.calc`"
    );
}

#[test]
fn the_solutions_earn_full_marks() {
    let report = crate::Checker::new().strict(true).check("solutions.calc", SOLUTIONS);
    assert!(report.is_accepted(), "{report}");
    for teachers in [SHEET, SOLUTIONS] {
        assert_eq!(feedback(&grade_with(teachers, SOLUTIONS, &[])), ["solved"; 32]);
        assert_eq!(sheet(teachers).doubts(), [""; 0]);
    }
}

#[test]
fn the_sheet_earns_nothing_and_only_asks_for_answers() {
    assert_eq!(grade_with(SOLUTIONS, SHEET, &[]).score().to_string(), "0");
    let report = crate::check("sheet.calc", SHEET);
    assert!(report.diagnostics.iter().all(|diagnostic| ["unanswered", "open"].contains(&diagnostic.code)), "{report}");
}

#[test]
fn no_damage_to_one_line_upsets_the_grader_or_costs_another_exercise() {
    let (teachers, mut rng) = (sheet(SOLUTIONS), fastrand::Rng::with_seed(7));
    let lines: Vec<_> = SOLUTIONS.lines().collect();
    for _ in 0..40 {
        let (mut damaged, k): (Vec<_>, _) = (lines.iter().map(ToString::to_string).collect(), rng.usize(..lines.len()));
        let kept: String = lines[k].chars().take(rng.usize(..=lines[k].chars().count())).collect();
        damaged[k] = kept + ["", "{", "(", "\"", "∘", " qed"][rng.usize(..6)];
        let grade = teachers.grade(&crate::theory::Source::new("a.calc", damaged.join("\n")), &crate::check::NoFiles);
        let lost = feedback(&grade).into_iter().filter(|said| said != "solved").collect::<Vec<_>>();
        assert!(lost.len() <= 1 || lines[k].starts_with("definition"), "{}\n{lost:#?}", damaged[k]);
    }
}
