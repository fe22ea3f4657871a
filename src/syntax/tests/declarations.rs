use super::outline;
use crate::syntax::ast::{DeclarationKind, LawKind, Proof};
use crate::syntax::{declaration_spans, parse};

const FILE: &str = r#"import "a.calc"
definition is-small(R, S) ≡ R ⊆ S
definition diversity = ¬I
silent axiom ss-422iii "a theorem here", "two": R ⊆ R
lemma (2.15a): R = R by {a{nested}"}
theorem lemma: R ⊆ S
proof R ⊆ { definition of f(R) = R } S = { ? } S.
also R = S ⇐ { axiom } true
qed { lemma }
theorem 12-1: true"#;

#[test]
fn layout_and_pasting_carry_no_meaning() {
    let expected = [
        "import a.calc",
        "is-small/2 := R ⊆ S",
        "diversity/0 := ¬I",
        "ss-422iii: R ⊆ R",
        "(2.15a): R = R by {a{nested}\"}",
        "lemma: R ⊆ S proof R +2, R = S +1",
        "12-1: true",
    ];
    for (from, to) in [
        ("\n", " "),
        (" ", "\n"),
        (" ", "\t"),
        (" ", "\u{A0}"),
        ("\n", " -- theorem x: { \"\r\n"),
        ("\n", "--\r"),
        ("\n", " −− lemma\u{2028}"),
        ("fi", "ﬁ"),
        ("theo", "\u{FEFF}theo\u{AD}"),
        ("\"a.calc\"", "“a.calc”"),
    ] {
        assert_eq!(outline(&FILE.replace(from, to)), expected, "{from:?} as {to:?}");
    }
}

#[test]
fn a_law_keeps_its_details() {
    let text = "silent lemma ( 3 ) “ﬁrst\n  law”, \"b\": R ⊆ S proof R <= {x} S qed {y} -- end";
    let document = parse(text);
    let DeclarationKind::Law(law) = &document.declarations[0].kind else { panic!() };
    let Proof::Calculations { calculations, qed, closing } = &law.proof else { panic!() };
    assert!(law.silent && law.kind == LawKind::Lemma && document.errors.is_empty());
    assert_eq!([&*law.name.text, &law.phrases[0].text, &law.phrases[1].text], ["(3)", "first law", "b"]);
    let step = &calculations[0].steps[0];
    let spans = [law.keyword, law.phrases[0].span, step.connective_span, step.hint.span, *qed, closing.unwrap().span];
    assert_eq!(spans.map(|span| &text[span.range()]), ["lemma", "ﬁrst\n  law", "<=", "{x}", "qed", "{y}"]);
    assert_eq!(&text[document.declarations[0].span.end..], " -- end");
}

#[test]
fn calculations_need_no_statement() {
    assert_eq!(outline("R ⊆ {a} S. also S = {b} T = {c} U."), ["R +1", "S +2"]);
    assert_eq!(outline("import \"a\" R = {a} R"), ["import a", "R +1"]);
    assert_eq!(outline("definition f(R) = R∘R\n(R∘S)˘ = {a} f(R)"), ["f/1 := R∘R", "(R∘S)˘ +1"]);
    assert_eq!(outline("axiom a: R ⊆ g(S) ¬S ⊆ {a} ¬R"), ["a: R ⊆ g(S)", "¬S +1"]);
    assert_eq!(outline("lemma a: true by {} R = {a} R"), ["a: true by {}", "R +1"]);
    assert_eq!(outline("R ∩ = {a} S also S = {b} S")[0], "S +1");
    assert!(outline(" -- nothing\n").is_empty());
}

#[test]
fn an_error_costs_only_its_own_declaration() {
    for (broken, kept, complaint) in [
        ("theorem t: R proof R ⊆ { open R qed", "t: R unreadable", "[{] this hint is never closed"),
        ("theorem t: R proof R ⊆ { open R = {b} R qed", "t: R unreadable", "[{] this hint is never closed"),
        ("theorem t: R proof R = {a} R qed { lemma of", "t: R unreadable", "[{] this hint is never closed"),
        ("theorem t: R proof (R ⊆ {a} R qed", "t: R unreadable", "[(] this `(` is never closed"),
        ("theorem t: R proof R ⊆ {a} R", "t: R unreadable", "[R] expected the next step, `also` or `qed` after"),
        ("theorem t: R proof R ⊆ {a} qed", "t: R unreadable", "[qed] expected a relation or a formula"),
        ("theorem t: R proof R {a} R qed", "t: R unreadable", "[{a}] expected a connective"),
        ("theorem t: R proof R ∩ {a} R qed", "t: R unreadable", "[∩] expected a connective"),
        ("theorem t: R proof R = {a} R\nQED", "t: R unreadable", "[QED] expected the next step"),
        ("theorem t: R\nR = {a} R qed", "t: R unreadable", "[R] expected `proof` or `by`"),
        ("theorem t: R by reflexivity", "t: R unreadable", "[reflexivity] expected a hint in braces"),
        ("theorem t: (R by {a}", "t: ? by {a}", "[(] this `(` is never closed"),
        ("theorem t: R ⊆ {a} S", "t: ?", "[{a}] a hint cannot stand inside a statement"),
        ("theorem t R ⊆ S", "t: ?", "[R] expected `:`"),
        ("theorem t \"open: R", "t: ?", "[\"] this quotation mark is never closed"),
        ("theorem t:", "t: ?", "[:] expected a relation or a formula after `:`"),
        ("axiom a: R ⊆ S T", "a: ?", "[T] expected an operator between `S` and `T`"),
        ("axiom a: R ⊆ S }", "a: ?", "[}] this `}` closes no hint"),
        ("axiom a: R by {b}", "a: R", "[by] an axiom has no proof"),
        ("axiom a: R\ntheorm b: S", "a: R", "[theorm] expected `theorem`"),
        ("theorem: R", "", "[:] expected a name"),
        ("theorem", "", "[theorem] expected a name"),
        ("silent", "", "[silent] expected `axiom`"),
        ("import a.calc", "", "[a] expected the path"),
        ("definition f(I) = I", "", "[I] expected a variable"),
        ("definition f(R) := R", "", "[:] expected `=`"),
        ("R ⊆ S", "", "[R] expected `theorem`"),
    ] {
        for gap in ["\n", " "] {
            let mut found = outline(&format!("{broken}{gap}definition d = I{gap}lemma next: true by {{ok}}"));
            assert!(found.pop().is_some_and(|error| error.starts_with(complaint)), "{:?}", outline(broken));
            let expected = [kept, "d/0 := I", "next: true by {ok}"];
            assert_eq!(found, expected[usize::from(kept.is_empty())..], "{broken}");
        }
    }
}

#[test]
fn any_damage_gives_valid_spans_and_no_panic() {
    let splinters: Vec<_> = "{ } \" “ ( ) ⟨ ⟩ :: : , . -- \n \r ∗ ﬁ ″ \u{AD} μ 𝜇X ∀ ∼ ¬ ⊆ = also qed theorem silent by"
        .split(' ')
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let mut characters: Vec<char> = FILE.chars().collect();
        for _ in 0..random.usize(1..8) {
            let at = random.usize(..characters.len() - 4);
            characters.splice(at..at + random.usize(..4), random.choice(&splinters).unwrap().chars());
        }
        let text = String::from_iter(&characters[..random.usize(1..=characters.len())]);
        assert_eq!(declaration_spans(&text).iter().map(|span| &text[span.range()]).collect::<String>(), text);
        let document = parse(&text);
        let spans = document.declarations.iter().map(|d| d.span).chain(document.errors.iter().map(|e| e.span));
        assert!(spans.into_iter().all(|span| text.get(span.range()).is_some_and(|part| !part.is_empty())), "{text}");
    }
}
