use super::*;
use crate::theory::LIBRARY_FILES;

const PAPER: &str = include_str!("../../proofs/starth-root.calc");
const NOTATIONS: [Option<Notation>; 3] = [None, Some(Notation::Ascii), Some(Notation::Unicode)];

#[track_caller]
fn check(notation: Option<Notation>, text: &str, expected: &str) {
    assert_eq!(format(text, notation).unwrap(), expected);
    assert_eq!(format(expected, notation).unwrap(), expected, "formatting again changes it");
}

#[test]
fn a_proof_is_laid_out_in_steps() {
    check(
        None,
        "import  \"a.calc\" definition f( R,S )=R ∘ S ˘\ntheorem t\"a\" ,\"b\" :R∩¬ S⊆(R) proof R∩¬S ⊆{lower  bound}R \
         also R<=R<==>{ } true. qed{so}lemma (2):R=R by{?}",
        "import \"a.calc\"\ndefinition f(R, S) = R∘S˘\n\ntheorem t \"a\", \"b\": R ∩ ¬S ⊆ (R)\nproof\n    R ∩ ¬S\n  \
         ⊆   { lower  bound }\n    R\nalso\n    R <= R\n  <==> { }\n    true.\nqed { so }\n\nlemma (2): R = R\nby { ? }\n",
    );
    check(
        None,
        "axiom a: R = R (R) = {a} R also S = {b} S",
        "axiom a: R = R\n\n    (R)\n  =   { a }\n    R\nalso\n    S\n  =   { b }\n    S\n",
    );
    check(None, "axiom a: R  =  S  ⇐  S ⊆ R   ∧ R ⊆ S", "axiom a: R = S  ⇐  S ⊆ R ∧ R ⊆ S\n");
    check(None, " \n", "");
}

#[test]
fn each_clause_of_an_exercise_has_a_line() {
    check(
        None,
        "exercise a: R ⊆ S worth 2.5 using {modularity} skeleton exercise b: R = S find-counterexample \
         counterexample {R = {(a,b)}, S = {}}",
        "exercise a: R ⊆ S\n  worth 2.5\n  using { modularity }\n  skeleton\n\n\
         exercise b: R = S\n  find-counterexample\ncounterexample { R = {(a,b)}, S = {} }\n",
    );
}

#[test]
fn comments_and_breaks_in_long_formulas_stay() {
    check(
        None,
        "\n\n-- top \n\n\n-- about t\ntheorem t:\nR ⊆ S -- why\n∧ S ⊆ T\nproof\n\n-- first\nR∘\nS = -- odd\n{ a:\n\n• R ⊆ S\n} R\n-- last\nqed -- done\n-- end",
        "-- top\n\n-- about t\ntheorem t:\n  R ⊆ S  -- why\n    ∧ S ⊆ T\nproof\n    -- first\n    R∘\n      S\n  =  -- odd\n      { a:\n\n        • R ⊆ S }\n    R\n  -- last\nqed  -- done\n-- end\n",
    );
    check(None, "-- a\r\nR = {b\r\nc} R", "-- a\r\n    R\r\n  =   { b\r\n        c }\r\n    R\r\n");
}

#[test]
fn notations_convert_both_ways() {
    let unicode = "theorem t: ⟨∀X, Y :: ⟨μZ :: X∘Z ∪ ⊥⟩ ⊆ ¬Y⁺⟩ ⇐ R˘ ≠ ⊤\n\
                   by { Schröder! R∘⊤ ⊆ S = T˘, unit of ∩ and ∘ with R := S˘; and so\n     • ⟨νX :: X⟩ ⊆ R. }\n";
    let ascii = "theorem t: (forall X, Y :: (mu Z :: X;Z | bot) <= !Y+) <== R~ != top\n\
                 by { Schröder! R;top <= S = T~, unit of & and ; with R := S~; and so\n     assume: (nu X :: X) <= R. }\n";
    check(Some(Notation::Ascii), unicode, ascii);
    check(Some(Notation::Unicode), ascii, unicode);
    check(Some(Notation::Unicode), "axiom a: 𝑅° ◦ S ≤ Rᵀ∗", "axiom a: R˘∘S ⊆ R˘*\n");
    check(None, "axiom a: 𝑅° ◦ S ≤ Rᵀ∗", "axiom a: 𝑅°◦S ≤ Rᵀ∗\n");
}

#[test]
fn a_hint_never_changes_its_meaning() {
    check(Some(Notation::Ascii), "lemma l: true by { write R∘⊥ as ⊥ }", "lemma l: true\nby { write R;bot as ⊥ }\n");
    check(
        Some(Notation::Unicode),
        "lemma l: true by { this & that -> done }",
        "lemma l: true\nby { this & that -> done }\n",
    );
}

#[test]
fn syntax_errors_are_refused() {
    for text in ["theorem t: R ⊆", "R = { open", "R = { • R ⊆ } R", "theorem t: R ∼ S"] {
        assert_eq!(format(text, None).unwrap_err()[0].code, "syntax", "{text}");
    }
}

#[test]
fn conversion_keeps_every_claim_and_verdict() {
    let results = |text: &str| {
        let steps = crate::check("a.calc", text).theorems.into_iter().flat_map(|theorem| theorem.steps);
        steps.map(|step| (step.claim, step.verdict, step.laws)).collect::<Vec<_>>()
    };
    let ascii = format(PAPER, Some(Notation::Ascii)).unwrap();
    assert!(ascii.lines().all(|line| line.is_ascii() || line.starts_with("--")), "{ascii}");
    assert_eq!(results(&ascii), results(PAPER));
    assert_eq!(format(&ascii, Some(Notation::Unicode)).unwrap(), format(PAPER, None).unwrap());
}

#[test]
fn any_layout_of_the_library_keeps_its_comments_and_settles_at_once() {
    let mut random = fastrand::Rng::with_seed(6);
    for text in LIBRARY_FILES.iter().map(|(_, text)| *text).chain([PAPER]) {
        let (mut scrambled, mut comments) = (String::new(), 0);
        for token in Parsed::new(text).unwrap().tokens {
            let gap = random.choice([" ", " ", "  ", "\t", "\n", "\n\n\n", " -- remark\n", "\n-- remark\n\n"]).unwrap();
            // A space before a call's bracket can end a statement.
            let gap = if token.is("(") { "" } else { gap };
            comments += gap.matches("-- remark").count();
            scrambled.extend([gap, &text[token.span.range()]]);
        }
        let notation = random.choice(NOTATIONS).unwrap();
        let formatted = format(&scrambled, notation).unwrap();
        assert_eq!(formatted.matches("-- remark").count(), comments);
        assert_eq!(format(&formatted, notation).unwrap(), formatted);
    }
}
