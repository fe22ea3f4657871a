use fastrand::Rng;

use super::read;
use crate::kernel::{Binder, Definition, Head, Op, Sort, Term};
use crate::syntax::ast::{Binary, Expr, ExprKind, Unary};
use crate::syntax::print::symbol_of;
use crate::syntax::symbols::Symbol;
use crate::syntax::{Notation, print, print_in};

#[rustfmt::skip]
const OPS: [Op; 22] = [
    Op::Identity, Op::Top, Op::Bottom, Op::Converse, Op::Star, Op::Plus, Op::Complement, Op::Compose, Op::Under,
    Op::Over, Op::Heyting, Op::Meet, Op::Join, Op::Subset, Op::Equal, Op::True, Op::False, Op::Not, Op::And, Op::Or,
    Op::Implies, Op::Iff,
];
const VARIABLES: [&str; 8] = ["R", "X", "X'", "𝒜", "R₁", "μ", "mu", "νX"];
const BAD_WISHES: [&str; 8] = ["I", "top", "qed", "X#3", "", "unit", "is-below", "R-S"];

fn definitions() -> [Definition; 2] {
    let below = Term::apply(Op::Subset, [&Term::var("R"), &Term::var("S")]).unwrap();
    [
        Definition::new("unit".into(), vec![], Term::apply(Op::Identity, []).unwrap()).unwrap(),
        Definition::new("is-below".into(), vec!["R".into(), "S".into()], below).unwrap(),
    ]
}

fn random_term(random: &mut Rng, sort: Sort, depth: u32, binders: u32) -> Term {
    loop {
        let wish = random.choice([VARIABLES, BAD_WISHES].concat()).unwrap();
        let head = match random.u8(..10) {
            0 => Head::Var(random.choice(VARIABLES).unwrap().into()),
            1 if binders > 0 => Head::Bound(random.u32(..binders)),
            2 => Head::Call(random.choice(definitions()).unwrap()),
            3 => Head::Bind(
                random.choice([Binder::Mu, Binder::Nu, Binder::Forall, Binder::Exists]).unwrap(),
                wish.into(),
            ),
            _ => Head::Op(random.choice(OPS).unwrap()),
        };
        if head.sort() != sort || (depth == 0 && !head.polarities().is_empty()) {
            continue;
        }
        let (inner, binders) = match &head {
            Head::Op(op) => (op.signature().1, binders),
            Head::Bind(..) => (sort, binders + 1),
            _ => (Sort::Relation, binders),
        };
        let operands: Vec<_> =
            head.polarities().iter().map(|_| random_term(random, inner, depth - 1, binders)).collect();
        if let Ok(term) = Term::new(head, &operands) {
            return term;
        }
    }
}

/// Leaves `unit` as a variable, so that a binder of that name captures it.
fn term_of(expr: &Expr) -> Term {
    let apply = |symbol, operands: &[Term]| {
        let mut ops = OPS.into_iter().filter(|&op| symbol_of(op) == symbol);
        ops.find_map(|op| Term::new(Head::Op(op), operands).ok()).unwrap()
    };
    let [_, below] = definitions().map(Head::Call);
    match &expr.kind {
        ExprKind::Name(name) => Term::var(name.clone()),
        ExprKind::Call(_, arguments) => Term::new(below, &arguments.iter().map(term_of).collect::<Vec<_>>()).unwrap(),
        ExprKind::Constant(constant) => apply(Symbol::Constant(*constant), &[]),
        ExprKind::Unary(operator, operand) => apply(Symbol::Unary(*operator), &[term_of(operand)]),
        ExprKind::Binary(Binary::Unequal, a, b) => {
            apply(Symbol::Unary(Unary::Not), &[apply(Symbol::Binary(Binary::Equal), &[term_of(a), term_of(b)])])
        }
        ExprKind::Binary(operator, a, b) => apply(Symbol::Binary(*operator), &[term_of(a), term_of(b)]),
        ExprKind::Binder(binder, variable, body) => Term::bind(*binder, &variable.text, &term_of(body)).unwrap(),
    }
}

#[test]
fn print_then_parse_is_the_identity() {
    let mut random = Rng::with_seed(2);
    let unit = [("unit".into(), Term::new(Head::Call(definitions()[0].clone()), &[]).unwrap())];
    for round in 0..4000 {
        let term = random_term(&mut random, if round % 2 == 0 { Sort::Relation } else { Sort::Formula }, round % 7, 0);
        for notation in [Notation::Unicode, Notation::Ascii] {
            let text = print_in(&term, notation);
            let expr = read(&text).unwrap_or_else(|error| panic!("{text}: {error:?}"));
            assert!(term_of(&expr).substitute(&unit).unwrap() == term, "{text}");
        }
    }
}

#[test]
fn terms_print_as_they_are_written() {
    let term = term_of(&read("¬(⟨μX :: I ∪ R∘X⟩ = S) ∨ false").unwrap());
    assert_eq!(print_in(&term, Notation::Ascii), r"(mu X :: I | R;X) != S \/ false");
    let term = term.substitute(&[("R".into(), Term::var("X"))]).unwrap();
    assert_eq!(print(&term), "⟨μX' :: I ∪ X∘X'⟩ ≠ S ∨ false");
}
