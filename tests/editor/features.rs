//! Hover, completion, quick fixes, navigation and the shape of a document.

use serde_json::{Value, json};

use crate::session::{Session, each, edited, excerpt, offset};

const FILE: &str = "\
-- Two lines
-- of comment.
definition sym(R) = R ∩ R˘
lemma sym-small \"shrinking\": sym(R) ⊆ R
by { definition of sym }

theorem main: sym(A)∘B ∩ C ⊆ A∘(B ∩ A˘∘C)
proof
    sym(A)∘B ∩ C
  ⊆   { Sym Small, that is, shrinking: sym(A) ⊆ A }
    A∘B ∩ C
  ⊆   { modularity rule }
    A∘(B ∩ A˘∘C)
qed
";

fn hover(session: &mut Session, place: &str) -> String {
    session.ask("hover", place)["contents"]["value"].as_str().unwrap().to_owned()
}

#[test]
fn hover_explains_hints_names_and_false_steps() {
    let mut session = Session::with(FILE);
    for (place, expected) in [
        ("‸{ modularity", "A∘B ∩ C ⊆ A∘(B ∩ A˘∘C)"),
        ("shrink‸ing: sym(A)", "theorem sym-small: sym(R) ⊆ R"),
        ("    s‸ym(A)", "definition sym(R) = R ∩ R˘"),
        ("A‸∘B ∩ C\n", "composition: `∘`, `;`, `\\circ`"),
    ] {
        let text = hover(&mut session, place);
        assert!(text.contains(expected), "{place}: {text}");
    }
    session.set("a.calc", "R∘S ⊆ { ``` } S∘R");
    let text = hover(&mut session, "‸⊆");
    assert!(text.starts_with("**Refuted**") && text.contains("R = {("), "{text}");
}

/// The text after accepting `label` at `‸`, if that is offered.
fn completed(session: &mut Session, marked: &str, label: &str) -> Option<String> {
    session.set("a.calc", &marked.replace('‸', ""));
    let list = session.ask("completion", marked);
    let item = list["items"].as_array().unwrap().iter().find(|item| label.is_empty() || item["label"] == label)?;
    Some(edited(&session.text(), &json!([item["textEdit"]])))
}

#[test]
fn laws_and_symbols_are_completed_and_factors_are_left_alone() {
    let mut session = Session::new();
    for (marked, label, expected) in [
        ("R ⊆ { by star-ind‸ } S", "star-induction", "R ⊆ { by star-induction } S"),
        ("axiom (7): R = R lemma l: R = R by { (‸", "(7)", "axiom (7): R = R lemma l: R = R by { (7)"),
        ("𝒜 \\ca‸ S", "\\cap", "𝒜 ∩ S"),
        ("R\\circ‸", "\\circ", "R∘"),
        ("R∘\\top‸", "\\top", "R∘⊤"),
        ("R ⊆ \\‸", "\\bot", "R ⊆ ⊥"),
        ("theo‸", "theorem", "theorem"),
    ] {
        assert_eq!(completed(&mut session, marked, label).as_deref(), Some(expected));
    }
    for marked in ["R\\‸", "R\\S‸", "R \\R‸", "(R∘S)\\c‸", "R˘\\‸", "R\\top‸", "R ⊆ S /\\‸", "-- theo‸"]
    {
        assert_eq!(completed(&mut session, marked, ""), None, "{marked}");
    }
    assert_eq!(completed(&mut session, "lemma one: R = R by { ‸ } lemma two: S = S", "two"), None);
}

#[test]
fn quick_fixes_leave_a_proof_that_checks() {
    let mut session = Session::new();
    for (right, wrong, title) in [
        ("{ modularity rule }", "{ ? }", "Use the hint"),
        ("{ modularity rule }", "{ distributivity }", "Use the hint"),
        ("⊆   { modularity", "=   { modularity", "Change the connective"),
    ] {
        assert_ne!(session.set("a.calc", &FILE.replace(right, wrong)).len(), 0);
        assert_eq!(session.fix(wrong, title), [] as [Value; 0]);
    }
    session.set("a.calc", "    (R∘S)˘ ∩ T\r\n  ⊆   { converse, modularity }\r\n    S˘∘(R˘ ∩ S∘T)\r\n");
    assert_eq!(session.fix("‸  ⊆", "Expand"), [] as [Value; 0]);
    let text = session.text();
    assert!(text.matches('{').count() > 1 && text.matches('\n').count() == text.matches("\r\n").count(), "{text}");
}

#[test]
fn every_expansion_of_the_paper_checks() {
    let paper = include_str!("../../proofs/starth-root.calc");
    let (mut session, mut expanded) = (Session::with(paper), 0);
    for (at, _) in paper.match_indices("   { ") {
        let place = format!("{}‸", &paper[..at]);
        if !session.list("codeAction", &place).is_empty() {
            assert_eq!(session.fix(&place, "Expand"), [] as [Value; 0], "{}", session.text());
            session.set("a.calc", paper);
            expanded += 1;
        }
    }
    assert!(expanded >= 2);
}

#[test]
fn definitions_are_found_in_the_file_and_in_the_library() {
    let mut session = Session::with(FILE);
    assert_eq!(excerpt(FILE, &session.list("definition", "Sym Sm‸all")[0]["range"]), "sym-small");
    assert_eq!(session.list("definition", "    s‸ym(A)")[0]["range"]["start"], json!({ "line": 2, "character": 11 }));
    let law = &session.list("definition", "mod‸ularity")[0];
    let library = std::fs::read_to_string(law["uri"].as_str().unwrap().strip_prefix("file://").unwrap()).unwrap();
    assert!(excerpt(&library, &law["range"]).contains("modular"));
    let uri = law["uri"].as_str().unwrap();
    let version = session.client.open(uri, &library);
    assert_eq!(session.client.diagnostics(uri, version).len(), 0);
}

fn rename(session: &mut Session, place: &str, name: &str) -> Value {
    session.respond("rename", place, json!({ "newName": name }))
}

#[test]
fn references_and_rename_reach_files_that_are_not_open() {
    let user = "import \"a.calc\" lemma other: sym(I) ⊆ I by { sym-small }";
    let mut session = Session::with(FILE);
    session.save("b.calc", user);
    assert_eq!(session.list("references", "lemma ‸sym-small").len(), 4);
    let changes = &rename(&mut session, "lemma ‸sym-small", "tiny")["result"]["changes"];
    let expected = FILE.replace("sym-small", "tiny").replace("Sym Small", "tiny");
    assert_eq!(edited(FILE, &changes[session.uri("a.calc")]), expected);
    assert_eq!(edited(user, &changes[session.uri("b.calc")]), user.replace("sym-small", "tiny"));
    for (place, name, expected) in [
        ("definition ‸sym", "core", FILE.replace("sym(", "core(").replace("of sym", "of core")),
        ("    ‸A∘B", "𝒜", FILE.replace('A', "𝒜")),
    ] {
        let changes = &rename(&mut session, place, name)["result"]["changes"];
        assert_eq!(edited(FILE, &changes[session.uri("a.calc")]), expected);
    }
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let mut session = Session::with(FILE);
    for (place, name, reason) in [
        ("lemma ‸sym-small", "main", "already means"),
        ("lemma ‸sym-small", "modularity", "already means"),
        ("lemma ‸sym-small", "two words", "not a name"),
        ("    ‸A∘B", "B", "already means"),
        ("    ‸A∘B", "I", "not a name"),
        ("‸proof", "x", "no name"),
    ] {
        let response = rename(&mut session, place, name);
        assert!(response["error"]["message"].as_str().is_some_and(|message| message.contains(reason)), "{response}");
    }
    session.set("a.calc", "R ⊆ { star-induction } R");
    assert!(rename(&mut session, "‸star", "x")["error"]["message"].as_str().unwrap().contains("library"));
}

#[test]
fn a_document_has_an_outline_folds_and_marks() {
    let mut session = Session::with(&format!("{FILE}lemma open: R ⊆ R"));
    assert_eq!(each(&session.list("documentSymbol", ""), "name"), ["sym", "sym-small", "main", "open"]);
    let folds = session.list("foldingRange", "");
    let folds: Vec<_> = folds.iter().map(|fold| [&fold["startLine"], &fold["endLine"]]).collect();
    assert_eq!(json!(folds), json!([[0, 1], [3, 4], [6, 13]]));
    let all = json!({ "range": { "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } } });
    let marks = session.respond("inlayHint", "", all);
    let lines: Vec<_> = marks["result"].as_array().unwrap().iter().map(|mark| &mark["position"]["line"]).collect();
    assert_eq!(lines, [3, 6]);
}

#[test]
fn tokens_pick_citations_out_of_prose() {
    let text = "-- c\r\nexercise e: 𝒜 ⊆ ⟨μX :: ⊤⟩ worth 2\r\nby { we use the modularity\r\n rule }";
    let data: Vec<u64> =
        serde_json::from_value(Session::with(text).ask("semanticTokens/full", "")["data"].clone()).unwrap();
    let (mut line, mut column, mut found) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let [start, end] =
            [column, column + token[2]].map(|at| offset(text, &json!({ "line": line, "character": at })));
        found.push(format!("{}/{}", &text[start..end], token[3]));
    }
    let expected = "-- c/8 exercise/0 e/1 𝒜/3 ⊆/4 μ/0 X/3 ⊤/5 worth/0 2/7 by/0 modularity/1";
    assert!(found.join(" ").starts_with(expected), "{found:?}");
}

#[test]
fn formatting_is_one_edit_and_none_after_a_syntax_error() {
    let messy = FILE.replace("    A∘B ∩ C", "A ∘ B∩C");
    let mut session = Session::with(&messy);
    assert_eq!(edited(&messy, &session.ask("formatting", "")), FILE.replace("R˘\nlemma", "R˘\n\nlemma"));
    session.set("a.calc", "theorem   t: R ⊆");
    assert_eq!(session.ask("formatting", ""), Value::Null);
}
