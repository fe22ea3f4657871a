//! Diagnostics: the same as those of `check`, whatever edits came before.

use serde_json::{Value, json};

use crate::session::{Session, each, position};

const PAPER: &str = include_str!("../../proofs/starth-root.calc");

#[test]
fn a_false_step_comes_with_its_counterexample() {
    let diagnostics = Session::new().set("a.calc", "R∘S ∩ T\n⊆ { modularity }\nR∘(S ∩ R∘T)");
    assert_eq!(each(&diagnostics, "code"), ["refuted"]);
    let message = each(&diagnostics, "message")[0];
    assert!(message.contains("2 points") && message.contains("R = {("), "{message}");
}

#[test]
fn a_half_typed_theorem_disturbs_no_other() {
    let mut session = Session::with(PAPER);
    let marks = session.list("codeLens", "").len();
    for half in ["theorem", "theorem new: (R ∩", "theorem new: R ⊆ R proof R ⊆ { refl"] {
        let diagnostics = session.set("a.calc", &PAPER.replacen("lemma (4)", &format!("{half}\nlemma (4)"), 1));
        assert_eq!(each(&diagnostics, "code"), ["syntax"], "{half}");
        assert_eq!(session.list("codeLens", "").len(), marks);
    }
}

#[test]
fn after_any_edits_the_verdicts_are_those_of_a_fresh_check() {
    let extra = "definition d(R) = R ∩ I\nlemma small: d(R) ⊆ I\nby { definition of d }\n\
                 axiom given \"gift\": R∘R ⊆ R\nlemma taken: S∘S∘S ⊆ S\nby { gift }\nlemma quoted: d(S) ⊆ I ∪ T\nby { small }\n";
    let original: Vec<String> = PAPER.lines().chain(extra.lines()).map(str::to_owned).collect();
    let (mut lines, mut session, mut random) = (original.clone(), Session::new(), fastrand::Rng::with_seed(6));
    for round in 0..150 {
        let k = if round % 3 == 0 { original.len() - 1 - random.usize(..8) } else { random.usize(..lines.len()) };
        match random.usize(..6) {
            0 => lines[k].clear(),
            1 => lines[k] = lines[k].replacen('∩', "∪", 1).replace("gift\"", "present\""),
            2 => lines[k] = lines[k].replacen("{ ", "{ ? } -- ", 1),
            3 => lines[k] = format!("\n{}", lines[k].replacen('⊆', "=", 1)),
            _ => lines.clone_from(&original),
        }
        let text = lines.join("\n");
        let (fresh, seen) = (relcalc::check("a.calc", &text), session.set("a.calc", &text));
        let expected: Value = serde_json::from_str(&fresh.to_json()).unwrap();
        let expected = expected["files"][0]["diagnostics"].as_array().unwrap();
        assert_eq!(each(&seen, "message"), each(expected, "message"), "{text}");
        let starts = seen.iter().map(|diagnostic| diagnostic["range"]["start"]["line"].as_u64().map(|line| line + 1));
        assert!(starts.eq(expected.iter().map(|diagnostic| diagnostic["line"].as_u64())));
        let proved = fresh.theorems.iter().filter(|theorem| theorem.status == relcalc::Status::Proved);
        assert_eq!(session.list("codeLens", "").len(), proved.count(), "{text}");
    }
}

#[test]
fn a_burst_of_edits_is_not_checked_one_by_one() {
    let mut session = Session::new();
    let (uri, text) = (session.uri("a.calc"), "R∘S ∩ T ⊆ { modularity } R∘(S ∩ R˘∘T) also\n".repeat(500) + "R = { } R");
    let (start, edits) = (position("", 0), 100);
    let mut version = session.client.open(&uri, &text);
    for _ in 0..edits {
        version = session.client.change(&uri, &[json!({ "range": { "start": start, "end": start }, "text": " " })]);
    }
    assert_eq!(session.client.diagnostics(&uri, version).len(), 0);
    assert!(session.client.backlog.len() < edits);
}

#[test]
fn imports_follow_buffers_and_then_the_disk() {
    let mut session = Session::new();
    let user = "import \"my base.calc\"\nlemma next: d(R) ⊆ R by { definition of d }";
    assert_eq!(each(&session.set("a.calc", user), "code")[0], "import");
    session.set("my base.calc", "definition d(R) = R ∩ I");
    assert_eq!(session.diagnostics("a.calc").len(), 0, "a file that was never saved can be imported");
    session.save("my base.calc", "definition d(R) = R ∩ R˘");
    session.set("my base.calc", "definition d(R) = R ∪ I");
    assert!(each(&session.diagnostics("a.calc"), "code").contains(&"refuted"));
    let base = json!({ "uri": session.uri("my base.calc"), "type": 2 });
    session.client.notify("textDocument/didClose", &json!({ "textDocument": base }));
    assert_eq!(session.diagnostics("a.calc").len(), 0);
    session.save("my base.calc", "definition d(R) = ⊤");
    session.client.notify("workspace/didChangeWatchedFiles", &json!({ "changes": [base] }));
    assert!(each(&session.diagnostics("a.calc"), "code").contains(&"refuted"));
}

#[test]
fn the_rules_of_an_exercise_hold_after_an_edit_to_a_helper() {
    let mut session = Session::new();
    session.save("sheet.calc", "exercise e: R∘S ∩ T ⊆ R∘(S ∩ R˘∘T) ∪ U using { modularity }");
    let answer = "import \"sheet.calc\"\nlemma helper: R∘S ∩ T ⊆ R∘(S ∩ R˘∘T) by { modularity }\n\
                  theorem e: R∘S ∩ T ⊆ R∘(S ∩ R˘∘T) ∪ U by { helper }";
    assert_eq!(session.set("a.calc", answer), [] as [Value; 0]);
    let diagnostics = session.set("a.calc", &answer.replace("{ modularity }", "{ modularity-both }"));
    assert_eq!(each(&diagnostics, "code"), ["forbidden"]);
}

#[test]
fn a_latex_document_has_the_diagnostics_of_check() {
    let text = "\\begin{align*}\n& R \\cap S \\\\\n= & \\{ \\text{lower bound} \\} \\\\\n& R\n\\end{align*}\n";
    let diagnostics = Session::new().set("a.tex", text);
    assert_eq!(each(&diagnostics, "code"), ["refuted"]);
    assert_eq!(diagnostics[0]["range"]["start"]["line"], 2);
}
