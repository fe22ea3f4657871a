use serde_json::{Value, json};

use super::Session;
use crate::syntax::{self, ast::DeclarationKind};

fn ask(request: &Value) -> Value {
    serde_json::from_str(&Session::default().respond(request.to_string().as_bytes())).unwrap()
}

fn check(text: &str, exercise: Option<&str>) -> Value {
    ask(&json!({ "kind": "check", "work": { "text": text, "exercise": exercise } }))["value"].take()
}

fn lessons() -> Vec<Value> {
    ask(&json!({ "kind": "catalogue" }))["value"]["course"].as_array().unwrap().clone()
}

/// Applies an edit as a browser would.
fn edited(text: &str, edit: &Value) -> String {
    let end = |name: &str| usize::try_from(edit["range"][name].as_u64().unwrap()).unwrap();
    let mut units: Vec<_> = text.encode_utf16().collect();
    units.splice(end("from")..end("to"), edit["insert"].as_str().unwrap().encode_utf16());
    String::from_utf16(&units).unwrap()
}

#[test]
fn fixes_lead_from_a_statement_to_a_proof_in_utf16() {
    let mut text = "-- 𝒜 é\ntheorem t: R∘S ∩ T ⊆ R∘(S ∩ R˘∘T)".to_owned();
    for _ in 0..2 {
        let feedback = check(&text, None);
        assert_eq!(feedback["accepted"], false);
        text = edited(&text, &feedback["problems"][0]["fixes"][0]);
    }
    assert_eq!(check(&text, None)["accepted"], true, "{text}");
}

#[test]
fn false_steps_and_statements_are_drawn() {
    for text in ["R∘S = { ? } S∘R", "R∘S = { converse } S∘R", "theorem t: R∘S = S∘R"] {
        assert!(check(text, None)["problems"][0]["picture"].as_str().unwrap().contains("lacks"), "{text}");
    }
}

#[test]
fn a_step_expands_in_place() {
    let text = "-- 𝒜\n    (R∘S ∪ T)˘\n  = { converse-join, converse-compose }\n    S˘∘R˘ ∪ T˘";
    let work = json!({ "text": text });
    let at = check(text, None)["steps"][0]["range"]["from"].take();
    let after = check(&edited(text, &ask(&json!({ "kind": "expand", "work": work, "at": at }))["value"]), None);
    assert_eq!((after["steps"].as_array().unwrap().len(), &after["accepted"]), (2, &json!(true)));
}

#[test]
fn each_solution_is_accepted_on_its_own_and_no_starter_is() {
    let solutions = include_str!("../../proofs/course/solutions.calc");
    let mut lessons = lessons().into_iter();
    for declaration in syntax::parse(solutions).declarations {
        let DeclarationKind::Law(law) = declaration.kind else { continue };
        let (lesson, name) = (lessons.next().unwrap(), &*law.name.text);
        assert!(lesson["name"] == name && lesson["section"] != "");
        assert_eq!(check(lesson["starter"].as_str().unwrap(), Some(name))["accepted"], false, "{name}");
        let question = law.clauses.last().map_or(law.statement.unwrap().span, |clause| clause.span);
        let proof = &solutions[question.end..declaration.span.end];
        let feedback = check(&format!("theorem {name}: {}{proof}", lesson["statement"].as_str().unwrap()), Some(name));
        assert_eq!(feedback["accepted"], true, "{name}: {}", feedback["problems"]);
    }
    assert!(lessons.next().is_none());
}

#[test]
fn what_grading_refuses_is_not_solved() {
    let statement = "zigzag: R ⊆ R∘R˘∘R";
    let honest = "proof R = { } R∘I ∩ R ⊆ { modularity } R∘(I ∩ R˘∘R) ⊆ { } R∘R˘∘R qed";
    assert_eq!(check(&format!("theorem {statement} {honest}"), Some("zigzag"))["accepted"], true);
    for text in [
        String::new(),
        "theorem zigzag: R ⊆ R by { }".to_owned(),
        format!("theorem {statement} by {{ zigzag }}"),
        format!("exercise {statement} {honest}"),
        format!("axiom a: R ⊆ R∘R˘∘R theorem {statement} by {{ a }}"),
        format!("lemma a: R ⊆ R∘R˘∘R theorem {statement} by {{ a }}"),
        format!("theorem {statement} {}", honest.replacen("{ }", "{ modularity }", 1)),
    ] {
        let feedback = check(&text, Some("zigzag"));
        assert!(feedback["accepted"] == false && feedback["problems"] != json!([]), "{text}");
    }
}

#[test]
fn refusals_give_their_reason() {
    let work = json!({ "text": "" });
    for (request, reason) in [
        (json!({ "kind": "check", "work": { "text": "", "exercise": "absent" } }), "no exercise `absent`"),
        (json!({ "kind": "search", "work": work, "query": "modularty" }), "modularity"),
        (json!({ "kind": "expand", "work": work, "at": 99 }), "no step"),
        (json!({ "kind": "format", "text": "\ntheorem t: (", "ascii": false }), "line 2"),
        (json!({ "kind": "other" }), "unreadable"),
    ] {
        let answer = ask(&request);
        assert!(answer["error"].as_str().is_some_and(|error| error.contains(reason)), "{answer}");
    }
}
