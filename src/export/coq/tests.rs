use std::collections::HashSet;
use std::mem::discriminant;

use super::*;
use crate::kernel::{self, Binder, Definition, Head, Law, Op, Side};

fn export(path: &str, text: &str) -> Result<String, Error> {
    file(&check::file(Source::new(path, text), &Options { detailed: true, ..Options::default() }))
}

/// The export after its prelude, on one line.
fn body(text: &str) -> String {
    let exported = export("a.calc", text).unwrap();
    exported.split_once(PRELUDE.trim_end()).unwrap().1.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn term(text: &str) -> Term {
    let checked = check::file(Source::new("", format!("axiom a: {text} = {text}")), &Options::default());
    checked.theory.own_laws()[0].law.statement().operands()[0].clone()
}

fn formula(text: &str) -> Term {
    let checked = check::file(Source::new("", format!("axiom a: {text}")), &Options::default());
    checked.theory.own_laws()[0].law.statement().clone()
}

#[test]
fn the_prelude_proves_every_axiom_of_the_library_as_stated() {
    for axiom in theory::library().theory.scope().laws().filter(|entry| entry.is_axiom) {
        let stated = statement::law(&Signature::new(), axiom.law.statement());
        let claim = format!("Lemma {} : {stated}.\nProof.", names::axiom(axiom.name()));
        assert!(PRELUDE.contains(&claim), "{claim}");
    }
}

#[test]
fn statements_have_the_parentheses_that_coq_needs() {
    for (ours, coqs) in [
        ("R∘(S∘T) ∪ (R ∪ S) ⊇ (R\\S)/(¬T)*˘", "(R \\ S) / (¬T)∗° ⊆ R ∘ (S ∘ T) ∪ (R ∪ S)"),
        ("R = S ⇒ S = T ≡ R ≠ T", "(R = S -> S = T) <-> R <> T"),
        ("(R = S ∧ S = T) ∧ ¬(R ⊆ T)", "(R = S /\\ S = T) /\\ ~ (R ⊆ T)"),
        ("⟨∃X :: R∘S ⊆ X⟩ ∨ T = ⟨μT :: T⟩", "(exists X : relation, R ∘ S ⊆ X) \\/ T = ⟨μ T' :: T'⟩"),
    ] {
        assert_eq!(statement::law(&Signature::new(), &formula(ours)), format!("forall R S T : relation, {coqs}"));
    }
}

#[test]
fn a_statement_keeps_the_names_of_its_bound_variables() {
    let text = body("theorem t: ⟨∀X :: X˘˘ ⊆ R⟩ ≡ ⟨∀Y :: Y ⊆ R⟩ by { }");
    assert!(text.contains("(forall X : relation, X°° ⊆ R) <-> (forall Y : relation, Y ⊆ R)."), "{text}");
}

#[test]
fn an_own_axiom_is_a_hypothesis_even_under_a_name_of_the_library() {
    let text = body("axiom heyting: R∘S = S∘R  theorem (2.1): R∘T ⊆ T∘R by { heyting }");
    assert!(text.contains("Hypothesis heyting : forall R S : relation, R ∘ S = S ∘ R."), "{text}");
    assert!(text.contains("Theorem law_2_1 : forall R T : relation, R ∘ T ⊆ T ∘ R."), "{text}");
}

#[test]
fn a_calculation_owes_its_bullets() {
    let text = body("R∘S ⊆ { • S ⊆ T } R∘T");
    assert!(text.contains("Theorem calculation_1 : forall S T R : relation, S ⊆ T -> R ∘ S ⊆ R ∘ T."), "{text}");
}

#[test]
fn an_unproved_theorem_is_refused() {
    let refusal = export("a.calc", "theorem good: R ⊆ R by { }  theorem open: R ⊆ R*").unwrap_err();
    assert_eq!(refusal.to_string(), "`open` is not proved");
}

#[test]
fn names_never_collide() {
    let mut names = names::Names::new();
    let wishes = ["a-b", "a_b", "a_b'", "(3)", "law_3", "fun", "comp", "Trans", "t12", "_", "Ω₁", "א", SUMMARY];
    let given = wishes.map(|wish| names.law(wish)).join(" ");
    assert_eq!(given, "a_b a_b' a_b'' law_3 law_3' fun' comp' Trans' t12' law__ Ω₁ u5d0 all_theorems'");
    assert_eq!(names.definition("dom"), "dom");
    assert_eq!(
        ["dom", "X#1", "?R", "X@2"].map(|wish| names.variable(wish, |name| name == "R")),
        ["dom'", "X_1", "R'", "X_2"]
    );
}

#[test]
fn a_path_stays_inside_its_comment() {
    let text = export("*) Axiom no : False.\n(* \"", "theorem t: R ⊆ R by { }").unwrap();
    assert!(text.starts_with("(* The theorems of ∗) Axiom no : False. (∗ '', exported by"), "{}", &text[..80]);
}

#[test]
fn a_repeated_derivation_is_written_once() {
    let doubled = |theorem: Theorem, _| theorem.conjoin(&theorem).unwrap().conjunct(Side::Left).unwrap();
    let derivation = (0..200).fold(Theorem::assume(&formula("R ⊆ S")).unwrap(), doubled);
    let (parts, whole) = replay::replay(&mut Signature::new(), "t", &derivation).unwrap();
    let size: usize = parts.iter().chain([&whole]).map(|lemma| lemma.proof.len()).sum();
    assert!(size < 20_000, "{size}");
}

/// Derivations that use every rule, in ways that the step engine may never take.
fn inferences(law: &Law) -> kernel::Result<Vec<Theorem>> {
    let [x, y, z]: [Name; 3] = ["X#1", "?R", "X@2"].map(Name::from);
    let [vx, vy, vz] = [&x, &y, &z].map(|name| Term::var(name.clone()));
    let (p, q) = (formula("R ⊆ S"), formula("S = T"));
    let (given, equal) = (Theorem::assume(&p)?, Theorem::assume(&q)?);
    let same = Theorem::reflexivity(&Term::apply(Op::Compose, [&vx, &vy])?)?;
    let both = given.conjoin(&same)?;
    let swapped = both.instantiate(vec![(x.clone(), vy.clone()), (y.clone(), vx.clone()), (y.clone(), vz.clone())])?;
    let trivial = given.discharge(&p)?;
    let equivalent = trivial.mutual_implication(&trivial)?;
    let absurd = Theorem::assume(&Term::apply(Op::Not, [&p])?)?.contradict(&given)?;
    let some = same.witness(&Term::bind(Binder::Exists, &x, same.conclusion())?, &vx)?;
    let square = Definition::new("fix".into(), vec![x.clone(), z.clone()], Term::apply(Op::Compose, [&vx, &vx])?)?;
    let mut theorems = vec![
        Theorem::cite(law)?.instantiate(vec![("R".into(), vz.clone())])?,
        swapped.instantiate(vec![(x.clone(), term("R*"))])?.conjoin(&both)?,
        // The variables occur only inside.
        swapped.conjunct(Side::Left)?.conjoin(&Theorem::truth()?)?.conjunct(Side::Right)?,
        both.generalise(&x)?.generalise(&y)?.specialise(&vx)?,
        some.choose(&x, &given.discharge(same.conclusion())?)?,
        equal.transitivity(&equal.symmetry()?)?,
        equivalent.transitivity(&equivalent.symmetry()?)?.equanimity(&given)?,
        trivial.modus_ponens(&given)?.disjoin(Side::Left, &q)?.cases(&trivial, &given.discharge(&q)?)?,
        given.disjoin(Side::Right, &q)?,
        absurd.refute(&p)?,
        absurd.by_contradiction(&p)?,
        Theorem::unfold(&Term::new(Head::Call(square.clone()), &[vz, vx.clone()])?)?,
        Theorem::congruence(&Head::Call(square), &[&equal, &same])?,
        Theorem::congruence(&Head::Op(Op::True), &[])?,
        Theorem::congruence(&Head::Op(Op::Not), &[&equivalent])?,
        Theorem::congruence(&Head::Op(Op::Star), &[&equal])?,
        Theorem::assume(&formula("R∘⟨νX :: S∘X⟩ ⊆ ⟨νX :: S∘X⟩"))?.induction(&term("⟨μX :: R∘X⟩"))?,
        Theorem::assume(&formula("⟨μX :: R∘X⟩ ⊆ S∘⟨μX :: R∘X⟩"))?.induction(&term("⟨νX :: S∘X⟩"))?,
    ];
    for op in [Op::And, Op::Or, Op::Implies, Op::Iff] {
        theorems.push(Theorem::congruence(&Head::Op(op), &[&equivalent, &Theorem::reflexivity(&q)?])?);
    }
    let inside = |op| Theorem::congruence(&Head::Op(op), &[&equal, &same]);
    for (binder, op) in
        [(Binder::Mu, Op::Join), (Binder::Nu, Op::Under), (Binder::Forall, Op::Subset), (Binder::Exists, Op::Equal)]
    {
        theorems.push(inside(op)?.abstraction(binder, &x)?);
    }
    for fixed_point in ["⟨μZ :: (¬Z\\X ∩ Z/¬Z)* ∪ (¬Z→Z˘)⁺∘Y⟩", "⟨νX :: ¬⟨μY :: ¬X ∪ Y∘⟨νW :: W ∩ Z∘Y⟩⟩⟩", "⟨μX :: R⟩"]
    {
        theorems.push(Theorem::computation(&term(fixed_point))?);
    }
    Ok(theorems)
}

#[test]
#[ignore = "needs coqc; .ci/coq runs it"]
#[cfg(feature = "cli")]
fn coq_accepts_every_rule() {
    let axiom = theory::library().theory.scope().law("order-transitive").unwrap();
    let (mut document, mut pending) = (Document::new("Every rule"), inferences(&axiom.law).unwrap());
    document.name(axiom);
    for (k, derivation) in pending.iter().enumerate() {
        document.theorem("Theorem", &format!("rule{k}"), "", None, derivation).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rules.v"), document.finish()).unwrap();
    let output = std::process::Command::new("coqc").arg("rules.v").current_dir(folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let mut rules = HashSet::new();
    while let Some(theorem) = pending.pop() {
        rules.insert(discriminant(theorem.rule()));
        pending.extend_from_slice(theorem.premises());
    }
    assert_eq!(rules.len(), 27);
}

#[test]
fn many_theorems_are_mentioned_in_groups() {
    let text = mention(&(0..250).map(|k| format!("a{k}")).collect::<Vec<_>>());
    assert_eq!((text.matches(":= a").count(), text.matches(":= (").count()), (250, 3));
}

#[test]
fn the_manual_shows_what_is_written() {
    let manual = include_str!("../../../docs/coq.md");
    let block = |opening| manual.split_once(opening).unwrap().1.split_once("```").unwrap().0;
    let text = body(block("```calc\n"));
    assert!(block("```coq\n").lines().all(|line| text.contains(line)), "{text}");
}
