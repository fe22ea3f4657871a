//! `check`, `laws`, `explain` and `audit`, as a user runs them.
#![cfg(feature = "cli")]

mod common;

use std::fs;

use common::{relcalc, relcalc_in};

const PAPER: &str = include_str!("../proofs/starth-root.calc");

fn json(arguments: &[&str], input: &str) -> serde_json::Value {
    serde_json::from_str(&relcalc(&[&["check", "--format", "json"], arguments].concat(), input.as_bytes()).1).unwrap()
}

fn utf16(text: &str) -> Vec<u8> {
    std::iter::once(0xFEFF).chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn the_exit_status_tells_a_failed_proof_from_a_failed_run() {
    let idle = b"R & S <= { leapfrog } R";
    assert_eq!(relcalc(&["check", "-"], idle).0, 0);
    assert_eq!(relcalc(&["check", "--strict", "-"], idle).0, 1);
    assert_eq!(relcalc(&["check", "-"], b"R <= { unit } S").0, 1);
    assert_eq!(relcalc(&["check", "-"], &[0, 1, 2, 3, 0xFF, 0]).0, 1);
    assert_eq!(relcalc(&["check"], b"").0, 2);
    assert_eq!(relcalc(&["check", "--max-points", "99", "-"], b"").0, 2);
    let (status, output, errors) = relcalc(&["check", "absent.calc", "proofs/starth-root.calc"], b"");
    assert_eq!((status, &*output), (2, "9 theorems proved, 22 steps\n"));
    assert!(errors.contains("cannot read `absent.calc`"), "{errors}");
    assert_eq!(relcalc(&["--version"], b"").1, concat!("relcalc ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn a_wrong_hint_on_any_step_of_the_paper_is_reported_at_that_step() {
    let report = json(&["-"], PAPER);
    let theorems = report["files"][0]["theorems"].as_array().unwrap();
    let lines: Vec<_> = theorems
        .iter()
        .flat_map(|theorem| theorem["steps"].as_array().unwrap())
        .map(|step| step["line"].as_u64().unwrap())
        .collect();
    assert_eq!(lines.len(), 22);
    for line in lines {
        let start: usize = (1..line).zip(PAPER.split_inclusive('\n')).map(|(_, text)| text.len()).sum();
        let hint = start + PAPER[start..].find('{').unwrap()..start + PAPER[start..].find('}').unwrap();
        let mut broken = PAPER.to_owned();
        broken.replace_range(hint, "{ De Morgan ");
        assert_eq!(json(&["--strict", "-"], &broken)["files"][0]["diagnostics"][0]["line"], line, "{broken}");
    }
}

#[test]
fn columns_count_characters_and_output_has_no_colour() {
    let text = "\t𝒜∘ℬ\t⊆ { unit } ℬ\r\n";
    let (_, short, _) = relcalc(&["check", "--format", "short", "-"], text.as_bytes());
    assert!(short.starts_with("<stdin>:1:6: error: this step is false; fails on 2 points; "), "{short}");
    assert_eq!(short.lines().count(), 1);
    let (_, human, _) = relcalc(&["check", "-"], text.as_bytes());
    let column = |mark| human.lines().find_map(|line| line.chars().position(|c| c == mark));
    assert_eq!(column('^'), column('⊆'), "{human}");
    assert!(!human.contains('\x1b'));
}

#[test]
fn json_has_the_promised_fields() {
    let report = json(
        &["-"],
        "axiom own: R ⊆ R∘⊤\ntheorem t: R ⊆ S ⇒ T ⊆ R*\nproof T\n ⊆ { unit } R\n ⊆ { star-increasing } R* qed",
    );
    let file = &report["files"][0];
    assert_eq!((&report["version"], &file["path"], &file["axioms"][0]), (&1.into(), &"<stdin>".into(), &"own".into()));
    let theorem = &file["theorems"][0];
    assert_eq!((&theorem["name"], &theorem["line"], &theorem["status"]), (&"t".into(), &2.into(), &"refuted".into()));
    let counterexample = serde_json::json!({ "points": 1, "relations": { "R": [], "S": [], "T": [[0, 0]] } });
    let refuted = serde_json::json!({ "line": 4, "verdict": "refuted", "laws": [], "counterexample": counterexample, "suggestions": [] });
    assert_eq!(theorem["steps"][0], refuted);
    assert_eq!(theorem["steps"][1]["laws"][0], "star-increasing");
}

#[test]
fn max_points_bounds_the_counterexample() {
    let verdict = |points| {
        json(&["--max-points", points, "-"], "R* ⊆ { unfolding } I ∪ R ∪ R∘R")["files"][0]["theorems"][0]["steps"][0]["verdict"].clone()
    };
    assert_eq!((verdict("3"), verdict("4")), ("unjustified".into(), "refuted".into()));
}

#[test]
fn a_directory_is_checked_in_order_on_any_number_of_threads() {
    let run = |jobs| relcalc(&["check", "-j", jobs, "--format", "json", "tests/diagnostics", "tests/accepted"], b"").1;
    let one = run("1");
    assert_eq!(one, run("3"));
    assert!(one.find("false-steps.calc").unwrap() < one.find("wrong-hints.calc").unwrap());
    assert_eq!(relcalc(&["check", "--sanity", "--strict", "tests/accepted"], b"").0, 0);
}

#[test]
fn fill_writes_only_the_holes_and_keeps_the_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let text = |first, second| {
        format!(
            "-- why?\r\ntheorem t: R∘⊥ = ⊥\r\nproof R∘⊥ = {{ {first} }} ⊥ qed\r\ntheorem u: I˘ = I by {{{second}}}\r\n"
        )
    };
    fs::write(folder.path().join("a.calc"), utf16(&text("?", "?"))).unwrap();
    let (status, _, errors) = relcalc_in(folder.path(), &["check", "--fill", "--strict", "."], b"");
    assert_eq!((status, errors.trim()), (0, "./a.calc: filled 2 holes"));
    assert_eq!(fs::read(folder.path().join("a.calc")).unwrap(), utf16(&text("right-zero", "converse-identity")));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn imports_are_found_beside_the_file_and_a_cycle_is_an_error() {
    let (_, output, _) = relcalc_in(
        &std::env::temp_dir(),
        &["check", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/diagnostics/imports/left.calc")],
        b"",
    );
    assert_eq!(output, "1 theorem proved, 0 steps\n");
    let (status, output, _) = relcalc(&["check", "./tests/diagnostics/imports/hen.calc"], b"");
    assert!(status == 1 && output.contains("imports go round in a circle"), "{output}");
}

#[test]
fn an_explanation_checks_on_its_own() {
    let corpus = "tests/corpus/star-kleene.calc";
    let report = json(&[corpus], "");
    let steps = report["files"][0]["theorems"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|theorem| theorem["steps"].as_array().unwrap());
    for step in steps.step_by(12) {
        let (status, explanation, errors) = relcalc(&["explain", &format!("{corpus}:{}", step["line"])], b"");
        assert_eq!(status, 0, "{errors}");
        assert_eq!(relcalc(&["check", "--strict", "-"], explanation.as_bytes()).0, 0, "{explanation}");
    }
    assert!(relcalc(&["explain", "proofs/starth-root.calc:1"], b"").2.contains("no step on this line"));
}

#[test]
fn the_audit_shows_that_the_paper_is_constructive() {
    let (status, paper, _) = relcalc(&["audit", "proofs/starth-root.calc"], b"");
    assert!(status == 0 && paper.contains("modularity-left") && paper.contains("star-induction"), "{paper}");
    assert!(!paper.contains("excluded-middle") && !paper.contains("cone-rule"), "{paper}");
    let (_, boolean, _) = relcalc(
        &["audit", "-"],
        "axiom own: R ⊆ ¬¬R  theorem t: R = ¬¬R by { double negation }  theorem u: S ⊆ ¬¬S by { own }".as_bytes(),
    );
    assert!(boolean.contains("excluded-middle") && boolean.contains("own (not the library's)"), "{boolean}");
}

#[test]
fn laws_are_found_by_word_and_by_shape() {
    let names = |query| {
        relcalc(&["laws", query], b"")
            .1
            .lines()
            .filter_map(|line| Some(line.split_once(':')?.0.to_owned()))
            .collect::<Vec<_>>()
    };
    assert!(names("Dedekind").contains(&"modularity-both".to_owned()));
    assert_eq!(names("x;y & z")[..2], ["modularity-left", "modularity-right"]);
    assert_eq!(names("rolling"), ["rolling rule"]);
    assert!(names("").len() >= 200);
    let (status, _, errors) = relcalc(&["laws", "modularty"], b"");
    assert!(status == 1 && errors.contains("did you mean `modularity`"), "{errors}");
}
