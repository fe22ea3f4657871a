use std::collections::HashSet;
use std::mem::discriminant;

use fastrand::Rng;

use super::*;
use crate::models::Model;
use crate::models::tests::{random_formula, random_relation};
use crate::syntax::print;
use crate::terms;
use crate::theory::{library, read_term};

const RULES: usize = 27;

fn t(text: &str) -> Term {
    read_term(text).unwrap()
}

/// `p ⊢ p`, which fixes the variables of `p`.
fn assumed(p: &str) -> Theorem {
    Theorem::assume(&t(p)).unwrap()
}

/// `⊢ p`, which fixes none.
fn cited(p: &str) -> Theorem {
    Theorem::cite(&Law::new("law".into(), t(p))).unwrap()
}

#[track_caller]
fn gives(result: Result<Theorem>, conclusion: &str) {
    assert_eq!(print(result.unwrap().conclusion()), print(&t(conclusion)));
}

#[track_caller]
fn refuses<T: std::fmt::Debug>(result: Result<T>, fault: &str) {
    let Misuse(reason) = result.unwrap_err();
    assert!(reason.contains(fault), "refused because {reason}");
}

fn loose() -> Term {
    Term::new(Head::Bound(0), &[]).unwrap()
}

#[test]
fn terms_are_well_sorted_and_fixed_points_monotonic() {
    refuses(Term::apply(Op::Meet, [&t("R")]), "number or sort");
    refuses(Term::apply(Op::And, [&t("R"), &t("S")]), "number or sort");
    refuses(Term::new(Head::Op(Op::Star), &[t("true")]), "wrong sort");
    refuses(Term::bind(Binder::Mu, &"X".into(), &t("X\\R")), "not monotonic");
    refuses(Term::bind(Binder::Nu, &"X".into(), &t("X ∩ ¬⟨μY :: X ∪ Y⟩")), "not monotonic");
    refuses(Term::bind(Binder::Mu, &"X".into(), &loose()), "escaped");
    assert!(Term::bind(Binder::Mu, &"X".into(), &t("¬(X\\R)")).is_ok());
}

#[test]
fn a_definition_has_only_its_parameters_and_keeps_their_polarity() {
    refuses(Definition::new("f".into(), vec!["R".into()], t("R∘S")), "not a parameter");
    refuses(Definition::new("f".into(), vec!["R".into(), "R".into()], t("R")), "repeated");
    let not = Definition::new("not".into(), vec!["R".into()], t("¬R")).unwrap();
    let call = Term::new(Head::Call(not), &[t("X")]).unwrap();
    refuses(Term::bind(Binder::Mu, &"X".into(), &call), "not monotonic");
    gives(Theorem::unfold(&call).unwrap().symmetry().and_then(|back| Theorem::reflexivity(back.sides()?.0)), "¬X = ¬X");
    refuses(Theorem::unfold(&t("R∘S")), "not a defined operator");
}

#[test]
fn binders_are_equal_up_to_renaming_and_never_capture() {
    assert_eq!(t("⟨μX :: R∘X⟩"), t("⟨μY :: R∘Y⟩"));
    assert_ne!(t("⟨μX :: R∘X⟩"), t("⟨νX :: R∘X⟩"));
    assert_eq!(t("⟨μX :: R∘X⟩").substitute(&[("R".into(), t("X"))]).unwrap(), t("⟨μY :: X∘Y⟩"));
}

#[test]
fn only_closed_formulas_are_assumed_or_cited() {
    refuses(Theorem::assume(&t("R")), "not a closed formula");
    refuses(Theorem::cite(&Law::new("law".into(), t("R"))), "not a closed formula");
    refuses(Theorem::reflexivity(&loose()), "not a closed formula");
    refuses(cited("R ⊆ R").discharge(&t("R")), "number or sort");
    refuses(cited("R ⊆ R").disjoin(Side::Left, &t("R")), "number or sort");
}

#[test]
fn a_variable_of_an_assumption_is_fixed() {
    let (fixed, free, r): (_, _, Name) = (assumed("R = I"), cited("R = I"), "R".into());
    gives(free.instantiate(vec![(r.clone(), t("S˘"))]), "S˘ = I");
    refuses(fixed.instantiate(vec![(r.clone(), t("S"))]), "fixed by an assumption");
    refuses(free.instantiate(vec![(r.clone(), t("true"))]), "only a relation");
    refuses(free.instantiate(vec![(r.clone(), loose())]), "only a relation");
    gives(free.generalise(&r), "⟨∀R :: R = I⟩");
    refuses(fixed.generalise(&r), "fixed by an assumption");
    gives(free.abstraction(Binder::Mu, &r), "⟨μR :: R⟩ = ⟨μR :: I⟩");
    refuses(fixed.abstraction(Binder::Mu, &r), "fixed by an assumption");
    refuses(cited("¬R = I").abstraction(Binder::Mu, &r), "not monotonic");
}

#[test]
fn equality_rules_need_equations_that_fit() {
    refuses(cited("R ⊆ S").symmetry(), "wrong form");
    gives(cited("R = S").transitivity(&cited("S = T")), "R = T");
    refuses(cited("R = S").transitivity(&cited("T = U")), "middle terms differ");
    refuses(cited("R = S").transitivity(&cited("S ⊆ T")), "wrong form");
    gives(Theorem::congruence(&Head::Op(Op::Star), &[&cited("R = S")]), "R* = S*");
    refuses(Theorem::congruence(&Head::Op(Op::Star), &[&cited("R ⊆ S")]), "wrong form");
    refuses(Theorem::congruence(&Head::Op(Op::Meet), &[&cited("R = S")]), "number of operands");
    refuses(Theorem::congruence(&Head::Bind(Binder::Mu, "X".into()), &[&cited("R = S")]), "not an operator");
    refuses(cited("R = S ≡ T = U").equanimity(&cited("T = U")), "not the antecedent");
    refuses(cited("R = S ⇒ T = U").equanimity(&cited("R = S")), "wrong form");
    refuses(cited("R = S ⇒ T = U").mutual_implication(&cited("R = S ⇒ T = U")), "not the converse");
}

#[test]
fn propositional_rules_need_premises_that_fit() {
    gives(Theorem::truth(), "true");
    refuses(cited("R = S ⇒ T = U").modus_ponens(&cited("T = U")), "not the antecedent");
    refuses(cited("R = S ∨ T = U").conjunct(Side::Left), "wrong form");
    refuses(cited("R = S ∨ T = U").cases(&cited("R = S ⇒ false"), &cited("T = U ⇒ true")), "do not fit");
    refuses(cited("R = S ∨ T = U").cases(&cited("R = S ⇒ false"), &cited("R = S ⇒ false")), "do not fit");
    refuses(cited("R ≠ S").contradict(&cited("R = T")), "no contradiction");
    refuses(cited("true").refute(&t("R = S")), "no contradiction");
    refuses(cited("true").by_contradiction(&t("R = S")), "no contradiction");
}

#[test]
fn only_the_named_assumption_is_discharged() {
    let both = assumed("R = S").conjoin(&assumed("T = U")).unwrap();
    assert_eq!(both.assumptions(), [t("R = S"), t("T = U")]);
    assert_eq!(both.discharge(&t("R = S")).unwrap().assumptions(), [t("T = U")]);
    let absurd = assumed("R ≠ S").contradict(&assumed("R = S")).unwrap();
    assert_eq!(absurd.refute(&t("R = S")).unwrap().assumptions(), [t("R ≠ S")]);
    assert_eq!(absurd.by_contradiction(&t("R = S")).unwrap().assumptions(), [t("R = S")]);
}

#[test]
fn quantifier_rules_keep_their_side_conditions() {
    let (some, x): (_, Name) = (cited("⟨∃X :: X ⊆ R⟩"), "X".into());
    refuses(some.specialise(&t("R")), "not universal");
    refuses(cited("S ⊆ R").witness(&t("⟨∀X :: X ⊆ R⟩"), &t("S")), "not existential");
    refuses(cited("S ⊆ R").witness(some.conclusion(), &t("T")), "not an instance");
    refuses(cited("⟨∀X :: X = X⟩").witness(&t("⟨∃Y :: ⟨∀X :: X = Y⟩⟩"), &t("X")), "not an instance");
    gives(some.choose(&x, &cited("X ⊆ R ⇒ ⊥ ⊆ R")), "⊥ ⊆ R");
    refuses(some.choose(&x, &cited("X ⊆ R ⇒ X ⊆ R")), "escapes");
    refuses(some.choose(&x, &assumed("X ⊆ R ⇒ false")), "fixed by an assumption");
    refuses(some.choose(&"R".into(), &cited("R ⊆ R ⇒ false")), "not the body");
}

#[test]
fn fixed_point_rules_tell_least_from_greatest() {
    let (least, greatest) = (t("⟨μX :: R∘X⟩"), t("⟨νX :: R∘X⟩"));
    refuses(Theorem::computation(&t("R*")), "not a fixed point");
    gives(cited("R∘S ⊆ S").induction(&least), "⟨μX :: R∘X⟩ ⊆ S");
    gives(cited("S ⊆ R∘S").induction(&greatest), "S ⊆ ⟨νX :: R∘X⟩");
    refuses(cited("R∘S ⊆ S").induction(&greatest), "not a prefix or postfix point");
    refuses(cited("S ⊆ R∘S").induction(&least), "not a prefix or postfix point");
    refuses(cited("R∘S ⊆ S").induction(&t("R*")), "not a fixed point");
}

#[test]
fn a_theorem_lists_the_laws_under_it() {
    let (first, second) = (Law::new("first".into(), t("R = S")), Law::new("second".into(), t("S = T")));
    let shared = Theorem::cite(&first).unwrap().symmetry().unwrap().symmetry().unwrap();
    let theorem = shared.transitivity(&Theorem::cite(&second).unwrap()).unwrap().conjoin(&shared).unwrap();
    assert_eq!(theorem.laws(), [first, second]);
}

fn random_model(rng: &mut Rng, names: &[Name], points: usize) -> Model {
    let relation = |name: &Name| {
        let density = rng.f64();
        (name.clone(), (0..points * points).filter(|_| rng.f64() < density).map(|k| (k / points, k % points)).collect())
    };
    Model::new(points, &names.iter().map(relation).collect::<Vec<_>>())
}

#[test]
fn every_axiom_holds_of_finite_relations() {
    let mut rng = Rng::with_seed(1);
    for entry in library().theory.scope().laws().filter(|entry| entry.is_axiom) {
        let statement = entry.law.statement();
        for round in 0..400 {
            let model = random_model(&mut rng, &statement.variables(), 1 + round % 5);
            assert_eq!(model.holds(statement), Some(true), "{}", entry.name());
        }
    }
}

/// Tries every rule on `a`, with premises that are made to fit and premises taken at random.
fn inferences(rng: &mut Rng, names: &[Name], [a, b]: [&Theorem; 2]) -> Vec<Result<Theorem>> {
    let (x, term, p) =
        (&names[rng.usize(..names.len())], random_relation(rng, names, 2), random_formula(rng, names, 0));
    let side = if rng.bool() { Side::Left } else { Side::Right };
    let binder = [Binder::Mu, Binder::Nu, Binder::Forall, Binder::Exists][rng.usize(..4)];
    let (q, assume) = (a.conclusion(), Theorem::assume);
    let part = q.operands().first().filter(|part| part.is_closed()).unwrap_or(q);
    let own = a.assumptions().first().unwrap_or(&p);
    let fixed_point = || Term::bind(binder, x, &term);
    let implies = |p: &Term, q: &Term| assume(&Term::apply(Op::Implies, [p, q])?);
    let attempts: [&dyn Fn() -> Result<Theorem>; 30] = [
        &|| assume(&p),
        &|| Theorem::cite(&library().theory.own_laws()[names.len() + term.variables().len()].law),
        &|| a.instantiate(vec![(x.clone(), term.clone())]),
        &|| Theorem::unfold(&term),
        &|| Theorem::reflexivity(&term),
        &|| a.symmetry(),
        &|| a.transitivity(b),
        &|| a.transitivity(&assume(&Term::apply(Op::Equal, [a.sides()?.1, &term])?)?),
        &|| Theorem::congruence(term.head(), &[a, b][..term.operands().len()]),
        &|| a.abstraction(binder, x),
        &|| a.equanimity(&assume(part)?),
        &|| a.mutual_implication(&implies(q.split(Op::Implies)?.1, part)?),
        &Theorem::truth,
        &|| a.discharge(own),
        &|| a.modus_ponens(b),
        &|| a.modus_ponens(&assume(part)?),
        &|| a.conjoin(b),
        &|| a.conjunct(side),
        &|| a.disjoin(side, &p),
        &|| a.cases(&b.discharge(part)?, &implies(q.split(Op::Or)?.1, b.conclusion())?),
        &|| assume(&Term::apply(Op::Not, [q])?)?.contradict(a),
        &|| a.refute(own),
        &|| a.by_contradiction(own.operands().first().unwrap_or(&p)),
        &|| a.generalise(x),
        &|| a.specialise(&term),
        &|| a.witness(&Term::bind(Binder::Exists, x, q)?, &Term::var(x.clone())),
        &|| assume(&Term::bind(Binder::Exists, x, own)?)?.choose(x, &a.discharge(own)?),
        &|| Theorem::computation(&fixed_point()?),
        &|| assume(&Term::apply(Op::Subset, [&term, &Term::var(x.clone())])?)?.induction(&fixed_point()?),
        &|| assume(&Term::apply(Op::Subset, [&Term::var(x.clone()), &term])?)?.induction(&fixed_point()?),
    ];
    attempts.iter().map(|attempt| attempt()).collect()
}

#[test]
fn every_rule_preserves_truth_on_finite_relations() {
    let (mut rng, names) = (Rng::with_seed(2), ["R".into(), "S".into(), "T".into()]);
    let (mut pool, mut exercised) = (vec![Theorem::truth().unwrap()], HashSet::new());
    for _ in 0..700 {
        let premises = [0; 2].map(|_| pool[rng.usize(..pool.len())].clone());
        for theorem in inferences(&mut rng, &names, [&premises[0], &premises[1]]).into_iter().flatten() {
            let formulas = || theorem.assumptions().iter().chain([theorem.conclusion()]);
            for points in [1, 2, 2] {
                let model = random_model(
                    &mut rng,
                    &[&names[..], &formulas().flat_map(Term::variables).collect::<Vec<_>>()].concat(),
                    points,
                );
                if theorem.assumptions().iter().all(|assumption| model.holds(assumption) == Some(true)) {
                    assert_ne!(
                        model.holds(theorem.conclusion()),
                        Some(false),
                        "{:?}",
                        formulas().map(print).collect::<Vec<_>>()
                    );
                }
            }
            exercised.insert(discriminant(theorem.rule()));
            let quantifiers =
                formulas().flat_map(terms::subterms).filter(|part| matches!(part.head(), Head::Bind(..))).count();
            if quantifiers <= 2 && formulas().flat_map(terms::subterms).count() < 40 {
                pool.push(theorem);
            }
        }
    }
    assert_eq!(exercised.len(), RULES);
}
