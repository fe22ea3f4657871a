//! Properties of the checker as a whole. Tests of single behaviours are `.calc` files in `tests/`.

use std::fmt::Write;

use fastrand::Rng;

use super::*;
use crate::kernel::{Name, Op, Polarity, Sort, Term};
use crate::models::Outcome;
use crate::models::tests::{random_formula, random_relation};
use crate::report::Verdict;
use crate::syntax::{Notation, print};
use crate::terms;
use crate::theory::{Entry, library};

fn checked(text: &str, options: &Options) -> Checked {
    file(Source::new("test.calc", text), options)
}

fn names() -> [Name; 3] {
    ["P".into(), "Q".into(), "R".into()]
}

fn relation(rng: &mut Rng, depth: usize) -> Term {
    terms::unfolded(&random_relation(rng, &names(), depth)).unwrap()
}

fn random_law(rng: &mut Rng) -> &'static Entry {
    let laws = library().theory.own_laws();
    &laws[rng.usize(..laws.len())]
}

/// The same term up to associativity and symmetry.
fn shuffled(rng: &mut Rng, term: &Term) -> Term {
    let Some(op) = term.op().filter(|&op| terms::unit(op).is_some()) else {
        let operands: Vec<_> = term.operands().iter().map(|operand| shuffled(rng, operand)).collect();
        return Term::new(term.head().clone(), &operands).unwrap();
    };
    let mut parts: Vec<_> = terms::flatten(op, term).into_iter().map(|part| shuffled(rng, part)).collect();
    if op != Op::Compose {
        rng.shuffle(&mut parts);
    }
    while parts.len() > 1 {
        let k = rng.usize(1..parts.len());
        let right = parts.remove(k);
        parts[k - 1] = Term::apply(op, [&parts[k - 1], &right]).unwrap();
    }
    parts.remove(0)
}

/// An instance of `entry` deep inside a context: the lesser side, the greater, and whether they are equal.
fn one_use(rng: &mut Rng, entry: &Entry) -> (Term, Term, bool) {
    let values: Vec<_> = entry.premise.variables.iter().map(|name| (name.clone(), relation(rng, 2))).collect();
    let instance = entry.law.statement().substitute(&values).unwrap();
    let truth = Term::apply(Op::True, []).unwrap();
    let (mut below, mut above) =
        crate::engine::compared(&instance).map_or((truth, instance.clone()), |(l, r)| (l.clone(), r.clone()));
    for _ in 0..rng.usize(..6) {
        use Op::{
            And, Complement, Compose, Converse, Heyting, Implies, Join, Meet, Not, Or, Over, Plus, Star, Subset, Under,
        };
        let (ops, other): (&[Op], _) = match below.sort() {
            Sort::Relation => (
                &[Compose, Compose, Meet, Join, Converse, Star, Plus, Complement, Under, Over, Heyting, Subset],
                relation(rng, 2),
            ),
            Sort::Formula => {
                (&[And, And, Or, Not, Implies], Term::apply(Subset, [&relation(rng, 1), &relation(rng, 1)]).unwrap())
            }
        };
        let op = ops[rng.usize(..ops.len())];
        let polarities = op.signature().2;
        let place = rng.usize(..polarities.len());
        let inside = |term: &Term| {
            let operands: Vec<_> =
                (0..polarities.len()).map(|k| if k == place { term } else { &other }.clone()).collect();
            Term::new(crate::kernel::Head::Op(op), &operands).unwrap()
        };
        (below, above) = if polarities[place] == Polarity::Negative {
            (inside(&above), inside(&below))
        } else {
            (inside(&below), inside(&above))
        };
    }
    (shuffled(rng, &below), shuffled(rng, &above), matches!(instance.op(), Some(Op::Equal | Op::Iff)))
}

fn step(below: &Term, above: &Term, equal: bool, hint: &str) -> String {
    let connective = if equal {
        "="
    } else if below.sort() == Sort::Relation {
        "⊆"
    } else {
        "⇒"
    };
    format!("({})\n{connective} {{ {hint} }}\n({})\n", print(below), print(above))
}

#[test]
fn one_use_of_one_law_is_always_found() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..1500 {
        let entry = random_law(&mut rng);
        let (below, above, equal) = one_use(&mut rng, entry);
        let report = checked(&step(&below, &above, equal, entry.name()), &Options::default()).report;
        assert!(report.is_accepted(), "{report}");
    }
}

/// Replaces some subterm by a random one.
fn damaged(rng: &mut Rng, term: &Term) -> Term {
    if term.sort() == Sort::Relation && (term.operands().is_empty() || rng.usize(..4) == 0) {
        return relation(rng, 1);
    }
    let mut operands = term.operands().to_vec();
    if !operands.is_empty() {
        let k = rng.usize(..operands.len());
        operands[k] = damaged(rng, &operands[k]);
    }
    Term::new(term.head().clone(), &operands).unwrap_or_else(|_| term.clone())
}

#[test]
fn nothing_that_the_engine_proves_is_refuted() {
    let (mut rng, options, mut proved) = (Rng::with_seed(4), Options::default(), 0);
    for _ in 0..600 {
        let entry = random_law(&mut rng);
        let (below, above, _) = one_use(&mut rng, entry);
        let order = if below.sort() == Sort::Relation { Op::Subset } else { Op::Implies };
        let claim = Term::apply(order, [&below, &damaged(&mut rng, &above)]).unwrap();
        let mut reasons =
            reasons::Reasons { assumptions: vec![random_formula(&mut rng, &names(), 1)], ..Default::default() };
        let hint = format!(
            "{}, {}, induction, computation rule, rolling rule, diagonal rule, fusion",
            entry.name(),
            random_law(&mut rng).name()
        );
        let scope = library().theory.scope();
        for citation in scope.read_hint(&hint, crate::syntax::ast::Span::new(0, hint.len()), &[]).citations {
            match citation.cited {
                crate::theory::Cited::Law(entry) => reasons.cite(reasons::Reason::Law(entry)),
                crate::theory::Cited::Schema(schema) => reasons.cite(reasons::Reason::Schema(schema)),
                _ => {}
            }
        }
        if let Ok(proof) = reasons.attempt(scope, &claim).within(10_000) {
            proved += 1;
            assert_eq!(*proof.theorem.conclusion(), claim);
            let outcome = options.refute(proof.theorem.assumptions(), &claim, Effort::Glance);
            assert!(matches!(outcome, Outcome::Unrefuted(_)), "{}", print(&claim));
        }
    }
    assert!(proved > 50, "only {proved} were proved");
}

#[test]
fn the_library_follows_from_the_axioms_without_a_warning() {
    let options = Options { strict: true, ..Options::default() };
    let reports = library().modules.iter().map(|own| module(&library().theory, own, &options));
    let faults: Vec<_> = reports
        .filter(|report| !report.is_accepted() || !report.diagnostics.is_empty())
        .map(|report| report.to_string())
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_step_of_the_paper_expands_to_a_proof_of_one_law_a_step() {
    let (text, options) =
        (include_str!("../../proofs/starth-root.calc"), Options { strict: true, detailed: true, ..Options::default() });
    let paper = checked(text, &options);
    let mut expanded = text.to_owned();
    for (k, step) in paper.report.theorems.iter().flat_map(|theorem| &theorem.steps).enumerate() {
        let expansion = explain::expand(&paper, &options, step.connective.start).unwrap();
        write!(expanded, "\n{}", expansion.theorem(&format!("expanded-{k}"), Notation::Unicode)).unwrap();
        if let Some(replacement) = expansion.replacement(Notation::Ascii, "  ") {
            let mut edited = text.to_owned();
            edited.replace_range(expansion.span.range(), &replacement);
            assert!(checked(&edited, &options).report.is_accepted(), "{replacement}");
        }
    }
    let report = checked(&expanded, &options).report;
    assert!(report.is_accepted(), "{report}");
    for step in
        report.theorems.iter().filter(|theorem| theorem.name.starts_with("expanded")).flat_map(|theorem| &theorem.steps)
    {
        assert!(step.instances.iter().all(|(name, _)| *name == step.instances[0].0), "line {}", step.line);
    }
}

#[test]
fn a_memo_never_changes_a_verdict() {
    let memo = Memo::default();
    let uses = "\ntheorem user: S∘I ⊆ S∘S˘∘S proof S∘I ⊆ { helper } S∘S˘∘S qed\ntheorem hole: T ⊆ T∘T˘∘T by { ? }";
    let helpers = [
        ("lemma helper: R ⊆ R∘R˘∘R by { modularity }", Verdict::Proved),
        ("lemma helper: R ⊆ R∘R˘∘R by { unit }", Verdict::Conditional),
        ("lemma helper: R ⊆ R by { unit }", Verdict::Unjustified),
        ("axiom helper: R ⊆ R∘R˘∘R", Verdict::Proved),
        ("", Verdict::Unjustified),
    ];
    for (helper, verdict) in helpers.iter().chain(&helpers) {
        let text = format!("{helper}{uses}");
        let remembered = checked(&text, &Options { memo: Some(&memo), ..Options::default() }).report;
        assert_eq!(remembered.to_json(), checked(&text, &Options::default()).report.to_json());
        assert_eq!(remembered.theorems.iter().rev().nth(1).unwrap().steps[0].verdict, *verdict);
        memo.sweep(10);
    }
}
