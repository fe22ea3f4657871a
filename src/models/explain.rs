//! Says why a counterexample is one, as a teacher would at the board.

use super::{Counterexample, Model, Pair, point_name};
use crate::kernel::{Binder, Head, Name, Op, Term};
use crate::terms::fresh;

/// Past this many lines an explanation no longer helps.
const MAX_LINES: usize = 8;
/// More empty relations than this are not listed by name.
const MAX_LISTED_EMPTY: usize = 6;

/// A pair that is in one side of a comparison and not in the other.
#[derive(Clone, Debug)]
pub struct Discrepancy {
    pub pair: Pair,
    /// The side that has the pair, with all its pairs.
    pub inside: (Term, Vec<Pair>),
    pub outside: (Term, Vec<Pair>),
}

impl Counterexample {
    /// Lines such as `take R = {(a,b)}` and `then (a,a) is in R∘R˘ and not in R`.
    pub fn explain(&self, claim: &Term, show: &dyn Fn(&Term) -> String) -> Vec<String> {
        let mut lines = self.account(claim, show).lines;
        if let Some(first) = lines.first_mut() {
            first.insert_str(0, "then ");
        }
        lines.insert(0, self.setting());
        lines.extend(self.relations.iter().filter_map(|(name, _)| self.misnomer(name)));
        lines
    }

    /// A remark on a variable that was probably not meant as one.
    fn misnomer(&self, name: &str) -> Option<String> {
        let is_variable = |letter: char| self.relations.iter().any(|(other, _)| other.chars().eq([letter]));
        let meant = match &*name.to_lowercase() {
            "id" | "identity" => "the identity is `I`",
            "top" | "full" => "the full relation is `⊤` or `top`",
            "bot" | "bottom" | "empty" => "the empty relation is `⊥` or `bot`",
            _ if name.chars().nth(1).is_some() && name.chars().all(is_variable) => "composition is written `∘` or `;`",
            _ => return None,
        };
        Some(format!("`{name}` is a variable here; {meant}"))
    }

    /// The first pair that [`Self::explain`] names.
    pub fn telling_pair(&self, claim: &Term) -> Option<Pair> {
        self.discrepancy(claim).map(|found| found.pair)
    }

    /// The telling pair, with the two sides that it tells apart.
    pub fn discrepancy(&self, claim: &Term) -> Option<Discrepancy> {
        self.account(claim, &|_| String::new()).discrepancy
    }

    fn account<'a>(&'a self, claim: &Term, show: &'a dyn Fn(&Term) -> String) -> Account<'a> {
        let taken = self.relations.iter().map(|(name, _)| Term::var(name.clone())).collect();
        let mut account = Account { model: self.model(), show, taken, lines: Vec::new(), discrepancy: None };
        account.fails(claim, "");
        account
    }

    fn setting(&self) -> String {
        let empty = self.relations.iter().filter(|(_, pairs)| pairs.is_empty()).count();
        let listed = self.relations.iter().filter(|(_, pairs)| empty <= MAX_LISTED_EMPTY || !pairs.is_empty());
        let mut parts: Vec<_> = listed.map(|(name, pairs)| format!("{name} = {}", set(pairs))).collect();
        if empty > MAX_LISTED_EMPTY {
            parts.push(if parts.is_empty() { "every relation ⊥" } else { "and every other relation ⊥" }.into());
        }
        let names: Vec<_> = (0..self.points).map(|point| point_name(point).to_string()).collect();
        let points = format!("the {} {}", if self.points == 1 { "one point" } else { "points" }, names.join(", "));
        let is_shown =
            |point| self.relations.iter().flat_map(|(_, pairs)| pairs).any(|&(i, j)| i == point || j == point);
        match (parts.join(", "), (0..self.points).all(is_shown)) {
            (relations, _) if relations.is_empty() => format!("take {points}"),
            (relations, true) => format!("take {relations}"),
            (relations, false) => format!("take {relations} on {points}"),
        }
    }
}

/// `(a,b)`.
pub fn pair((i, j): Pair) -> String {
    format!("({},{})", point_name(i), point_name(j))
}

/// `{(a,b), (b,c)}`, or `⊥`.
pub fn set(pairs: &[Pair]) -> String {
    if pairs.is_empty() {
        return "⊥".into();
    }
    format!("{{{}}}", pairs.iter().copied().map(pair).collect::<Vec<_>>().join(", "))
}

struct Account<'a> {
    model: Model,
    show: &'a dyn Fn(&Term) -> String,
    /// The variables that have a value.
    taken: Vec<Term>,
    lines: Vec<String>,
    discrepancy: Option<Discrepancy>,
}

impl Account<'_> {
    /// Explains a false formula, in lines of which the first starts with `lead`.
    fn fails(&mut self, formula: &Term, lead: &str) {
        if self.lines.len() < MAX_LINES && self.give_reason(formula, lead).is_none() {
            self.lines.push(format!("{lead}{} fails", (self.show)(formula)));
        }
    }

    fn give_reason(&mut self, formula: &Term, lead: &str) -> Option<()> {
        let show = self.show;
        match (formula.head(), formula.operands()) {
            (Head::Op(Op::Subset | Op::Equal), [a, b]) => {
                let found = self.excess(a, b).or_else(|| self.excess(b, a))?;
                let (inside, outside) = (show(&found.inside.0), show(&found.outside.0));
                self.lines.push(format!("{lead}{} is in {inside} and not in {outside}", pair(found.pair)));
                self.discrepancy.get_or_insert(found);
            }
            (Head::Op(Op::Not), [p]) => self.holds(p, lead),
            (Head::Op(Op::And), [p, q]) => self.fails(if self.model.holds(p) == Some(false) { p } else { q }, lead),
            (Head::Op(Op::Or), [p, q]) => {
                self.fails(p, lead);
                self.fails(q, "and ");
            }
            (Head::Op(op @ (Op::Implies | Op::Iff)), [p, q]) => {
                let (p, q) = if *op == Op::Implies || self.model.holds(p)? { (p, q) } else { (q, p) };
                if p.op() == Some(Op::True) {
                    self.fails(q, lead);
                } else {
                    self.holds(p, lead);
                    match q.head() {
                        Head::Op(Op::False) => {}
                        Head::Call(_) => self.fails(q, "but "),
                        _ => self.fails(q, &format!("but {} fails: ", show(q))),
                    }
                }
            }
            (Head::Op(Op::False), _) => self.lines.push(format!("{lead}false never holds")),
            (Head::Call(definition), operands) => {
                let values: Vec<_> = definition.parameters().iter().cloned().zip(operands.iter().cloned()).collect();
                let body = definition.body().substitute(&values).ok()?;
                self.fails(&body, &format!("{lead}{} fails: ", show(formula)));
            }
            (Head::Bind(Binder::Forall, wish), _) => {
                let (instance, choice) = self.instance(formula, wish)?;
                self.fails(&instance, &format!("{lead}with {choice}, "));
            }
            (Head::Bind(_, wish), _) => {
                let name = fresh(wish, &self.taken);
                let body = formula.open(&Term::var(name.clone())).ok()?;
                self.lines.push(format!("{lead}no relation {name} satisfies {}", show(&body)));
            }
            _ => return None,
        }
        Some(())
    }

    /// States a true formula.
    fn holds(&mut self, formula: &Term, lead: &str) {
        let reason = match (formula.head(), formula.operands()) {
            (Head::Op(Op::Equal), [a, b]) if !a.operands().is_empty() && !b.operands().is_empty() => {
                self.model.pairs(a).map(|pairs| format!(": both sides are {}", set(&pairs)))
            }
            (Head::Bind(Binder::Exists, wish), _) => {
                self.instance(formula, wish).map(|found| format!(", with {}", found.1))
            }
            _ => None,
        };
        self.lines.push(format!("{lead}{} holds{}", (self.show)(formula), reason.unwrap_or_default()));
    }

    fn excess(&self, inside: &Term, outside: &Term) -> Option<Discrepancy> {
        let (pairs, others) = (self.model.pairs(inside)?, self.model.pairs(outside)?);
        let pair = *pairs.iter().find(|pair| !others.contains(pair))?;
        Some(Discrepancy { pair, inside: (inside.clone(), pairs), outside: (outside.clone(), others) })
    }

    /// Gives the bound variable a name and the value that settles the quantifier.
    fn instance(&mut self, quantified: &Term, wish: &Name) -> Option<(Term, String)> {
        let value = self.model.witness(quantified)?;
        let name = fresh(wish, &self.taken);
        let variable = Term::var(name.clone());
        let body = quantified.open(&variable).ok()?;
        let choice = format!("{name} = {}", set(&value));
        self.model.set(name, &value);
        self.taken.push(variable);
        Some((body, choice))
    }
}
