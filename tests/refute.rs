//! `relcalc refute` and `relcalc eval`, as a user runs them.
#![cfg(feature = "cli")]

mod common;

use common::relcalc;

fn refute(arguments: &[&str]) -> serde_json::Value {
    serde_json::from_str(&relcalc(&[&["refute", "--format", "json"], arguments].concat(), b"").1).unwrap()
}

/// Runs each `$ relcalc` line of the page, and compares what it prints with the lines below it.
#[test]
fn the_manual_shows_what_happens() {
    let pages = [
        include_str!("../docs/counterexamples.md"),
        include_str!("../docs/eval.md"),
        include_str!("../docs/commands.md"),
    ];
    let blocks = pages.iter().flat_map(|page| page.split("```console\n").skip(1));
    let sessions: Vec<_> =
        blocks.flat_map(|block| block.split("```").next().unwrap().split("$ relcalc ").skip(1)).collect();
    assert!(sessions.len() > 6);
    for session in sessions {
        let (command, shown) = session.split_once('\n').unwrap();
        let words =
            |(k, part): (usize, &'static str)| if k % 2 == 1 { vec![part] } else { part.split_whitespace().collect() };
        let (_, output, errors) = relcalc(&command.split('\'').enumerate().flat_map(words).collect::<Vec<_>>(), b"");
        assert_eq!(errors + &output, shown, "{command}");
    }
}

#[test]
fn the_manuals_picture_is_current() {
    let (status, picture, _) = relcalc(&["refute", "(R ∩ S)* = R* ∩ S*", "--format", "svg"], b"");
    assert_eq!((status, picture.as_str()), (1, include_str!("../docs/counterexample.svg")));
}

#[test]
fn more_points_are_tried_on_request() {
    let claim = "R;R~ = I /\\ R;R;R;R;R;R;R = I ==> R = I";
    assert_eq!(refute(&[claim])["complete"], serde_json::json!([1, 2, 3, 4, 5, 6]));
    let found = refute(&[claim, "--max-points", "7"]);
    assert_eq!((&found["counterexample"]["points"], &found["fewest_points"]), (&7.into(), &true.into()));
    assert_eq!(found["telling_pair"], serde_json::json!([0, 1]));
}

#[test]
fn a_bad_request_is_not_mistaken_for_a_false_claim() {
    let cases: [(&[&str], &[u8], &str); 9] = [
        (&["refute", "R;S"], b"", "not a claim"),
        (&["refute", "R <= (S"], b"", "R <= (S\n"),
        (&["eval", "R;S", "--let", "R=-"], b"a b", "--let S=FILE"),
        (&["eval", "R", "--let", "I=-"], b"a b", "`I` cannot be the name"),
        (&["eval", "R", "--let", "R=-"], b"a,b\nb,c,d", "<stdin>: line 2"),
        (&["eval", "R", "--let", "R=-"], b"", "no nodes"),
        (&["eval", "R", "--let", "R=missing.csv"], b"", "cannot read `missing.csv`"),
        (&["eval", "R", "--let", "R=-", "--format", "classes"], b"a b", "no classes"),
        (&["eval", "(exists X :: X;X = R)", "--let", "R=-"], b"1 2\n3 4\n4 5", "at most 4 nodes"),
    ];
    for (arguments, input, expected) in cases {
        let (status, output, errors) = relcalc(arguments, input);
        assert!(status == 2 && output.is_empty() && errors.contains(expected), "{arguments:?}: {errors}");
    }
}

#[test]
fn edge_lists_may_have_any_encoding() {
    let text = "from\tto\r\nKöln\tMálaga\r\n";
    let utf16: Vec<_> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows: Vec<_> = text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    for bytes in [text.as_bytes(), &utf16, &windows] {
        let (status, output, notes) = relcalc(&["eval", "R~", "--let", "R=-"], bytes);
        assert_eq!((status, output.as_str()), (0, "from,to\nMálaga,Köln\n"));
        assert_eq!(notes.contains("Windows-1252"), bytes == windows);
    }
}

#[test]
fn nodes_that_look_alike_get_a_note() {
    let notes = |edges: &[u8]| relcalc(&["eval", "R", "--let", "R=-"], edges).2;
    assert_eq!(notes(b"1,2\n2,1.0"), "note: `1` and `1.0` are different nodes\n");
    assert_eq!(notes(b"main,a\na,Main"), "note: `Main` and `main` are different nodes\n");
    assert_eq!(notes(b"9007199254740992,9007199254740993"), "");
}
