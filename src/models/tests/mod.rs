//! The finder against the plain evaluator, on random claims.

mod claims;

use fastrand::Rng;

use super::program::Program;
use super::sliced::{Instructions, Machine};
use super::*;
use crate::kernel::{Binder, Definition, Head, Name, Op};

const FULL: Search = Search { effort: Effort::Full, max_points: DEFAULT_MAX_POINTS };

fn node(op: Op, operands: &[Term]) -> Term {
    Term::new(Head::Op(op), operands).unwrap()
}

fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

fn random_binder(
    rng: &mut Rng,
    binders: [Binder; 2],
    names: &[Name],
    body: impl Fn(&mut Rng, &[Name]) -> Term,
) -> Term {
    let name: Name = format!("X{}", names.len()).into();
    let inner = [names, &[name.clone(), name.clone()]].concat();
    loop {
        if let Ok(term) = Term::bind(pick(rng, &binders), &name, &body(rng, &inner)) {
            return term;
        }
    }
}

pub fn random_relation(rng: &mut Rng, names: &[Name], depth: usize) -> Term {
    use Op::{Bottom, Complement, Compose, Converse, Heyting, Identity, Join, Meet, Over, Plus, Star, Top, Under};
    let part = |rng: &mut Rng| random_relation(rng, names, depth - 1);
    match rng.usize(..if depth == 0 { 4 } else { 18 }) {
        0 if rng.bool() => node(pick(rng, &[Identity, Top, Bottom]), &[]),
        0..4 => Term::var(pick(rng, names)),
        4..7 => node(pick(rng, &[Converse, Star, Plus, Complement]), &[part(rng)]),
        7..9 => {
            random_binder(rng, [Binder::Mu, Binder::Nu], names, |rng, names| random_relation(rng, names, depth - 1))
        }
        9 => {
            let parameters = vec!["S".into(), "R".into()];
            let body = random_relation(rng, &parameters, depth - 1);
            Term::new(Head::Call(Definition::new("f".into(), parameters, body).unwrap()), &[part(rng), part(rng)])
                .unwrap()
        }
        _ => node(pick(rng, &[Compose, Compose, Meet, Join, Under, Over, Heyting]), &[part(rng), part(rng)]),
    }
}

pub fn random_formula(rng: &mut Rng, names: &[Name], depth: usize) -> Term {
    let part = |rng: &mut Rng| random_formula(rng, names, depth - 1);
    match rng.usize(..if depth == 0 { 3 } else { 9 }) {
        0..3 => {
            node(pick(rng, &[Op::Subset, Op::Equal]), &[random_relation(rng, names, 3), random_relation(rng, names, 4)])
        }
        3 => node(Op::Not, &[part(rng)]),
        4 => random_binder(rng, [Binder::Forall, Binder::Exists], names, |rng, names| {
            random_formula(rng, names, depth - 1)
        }),
        _ => node(pick(rng, &[Op::And, Op::Or, Op::Implies, Op::Iff]), &[part(rng), part(rng)]),
    }
}

fn is_counterexample(model: &Model, assumption: &Term, claim: &Term) -> bool {
    model.holds(assumption) == Some(true) && model.holds(claim) == Some(false)
}

/// Tries every model of `names` with the plain evaluator.
fn has_counterexample(points: usize, names: &[Name], assumption: &Term, claim: &Term) -> bool {
    let size = points * points;
    (0..1usize << (size * names.len())).any(|bits| {
        let pairs = |k: usize| {
            (0..size).filter(|c| bits >> (k * size + c) & 1 == 1).map(|c| (c / points, c % points)).collect()
        };
        let relations: Vec<_> = names.iter().enumerate().map(|(k, name)| (name.clone(), pairs(k))).collect();
        is_counterexample(&Model::new(points, &relations), assumption, claim)
    })
}

#[test]
fn counterexamples_have_the_fewest_points_and_no_spare_pair() {
    let (mut rng, names) = (Rng::with_seed(1), ["R".into(), "S".into()]);
    let mut refuted = 0;
    for _ in 0..400 {
        let (assumption, claim) = (random_formula(&mut rng, &names, 1), random_formula(&mut rng, &names, 2));
        let fewest = (1..=2).find(|&points| has_counterexample(points, &names, &assumption, &claim));
        let search = Search { max_points: 2, ..FULL };
        let Outcome::Refuted(found) = refute(std::slice::from_ref(&assumption), &claim, search) else {
            assert_eq!(fewest, None, "{assumption:?} {claim:?}");
            continue;
        };
        refuted += 1;
        assert_eq!((Some(found.points), found.fewest_points), (fewest, true));
        assert!(found.explain(&claim, &|_| "…".into()).len() >= 2);
        for (k, (_, pairs)) in found.relations.iter().enumerate() {
            for spare in 0..pairs.len() {
                let mut fewer = found.relations.clone();
                fewer[k].1.remove(spare);
                assert!(!is_counterexample(&Model::new(found.points, &fewer), &assumption, &claim));
            }
        }
    }
    assert!((100..380).contains(&refuted), "{refuted}");
}

#[test]
fn the_solver_and_both_instruction_sets_agree() {
    let mut rng = Rng::with_seed(2);
    let mut answers = [0; 2];
    for round in 0..600 {
        let (points, names): (_, &[Name]) = match round % 4 {
            0 => (2, &["R".into(), "S".into(), "T".into()]),
            1 => (3, &["R".into(), "S".into()]),
            _ => (round % 4 + 1, &["R".into()]),
        };
        let (assumption, claim) = (random_formula(&mut rng, names, 1), random_formula(&mut rng, names, 1));
        let program = Program::refuting(std::slice::from_ref(&assumption), &claim, true).unwrap();
        let enumerate = |instructions| Machine::new(&program, points, instructions).enumerate(&mut Fuel(2_000_000));
        let Ok(enumerated) = enumerate(Instructions::Widest) else { continue };
        assert_eq!(enumerated, enumerate(Instructions::Portable).unwrap());
        let Ok(solved) = sat::solve(&program, points, &mut Fuel(10_000_000)) else { continue };
        assert_eq!(solved.is_some(), enumerated.is_some(), "{assumption:?} {claim:?}");
        answers[usize::from(solved.is_some())] += 1;
        if let Some(cells) = solved {
            let model = Counterexample::new(&program, &cells, points).model();
            assert!(model.holds(&assumption) != Some(false) && model.holds(&claim) != Some(true));
        }
    }
    assert!(answers[0] > 100 && answers[1] > 100, "{answers:?}");
}
