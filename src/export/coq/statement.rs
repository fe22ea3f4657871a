//! Statements and definitions for people to read, in the notations of the prelude.

use super::Signature;
use crate::kernel::{Binder, Definition, Head, Name, Op, Sort, Term};

/// Coq's levels: the lower binds tighter.
const ATOM: u8 = 0;
const POSTFIX: u8 = 1;
const CALL: u8 = 10;
const COMPLEMENT: u8 = 35;
const PRODUCT: u8 = 40;
const COMPARISON: u8 = 70;
const NEGATION: u8 = 75;
const DISJUNCTION: u8 = 85;
const QUANTIFIER: u8 = 200;

struct Printer<'s> {
    signature: &'s Signature,
    /// The free variables, and then those of the enclosing binders, each with its name in Coq.
    scope: Vec<(Name, String)>,
}

/// `formula` for all values of its variables, in the order of their first occurrence.
pub fn law(signature: &Signature, formula: &Term) -> String {
    let printer = &mut Printer::new(signature, &formula.variables());
    let body = printer.at(QUANTIFIER, formula);
    if printer.scope.is_empty() { body } else { format!("forall {} : relation, {body}", printer.variables()) }
}

/// What follows the name in a `Definition`.
pub fn definition(signature: &Signature, definition: &Definition) -> String {
    let printer = &mut Printer::new(signature, definition.parameters());
    let sort = if definition.body().sort() == Sort::Relation { "relation" } else { "Prop" };
    let typed = format!(": {sort} := {}", printer.at(QUANTIFIER, definition.body()));
    if printer.scope.is_empty() { typed } else { format!("({} : relation) {typed}", printer.variables()) }
}

impl<'s> Printer<'s> {
    fn new(signature: &'s Signature, variables: &[Name]) -> Self {
        let mut printer = Self { signature, scope: Vec::new() };
        for variable in variables {
            printer.bind(variable);
        }
        printer
    }

    fn bind(&mut self, variable: &Name) -> String {
        let name = self.signature.names.variable(variable, |name| self.scope.iter().any(|(_, used)| used == name));
        self.scope.push((variable.clone(), name.clone()));
        name
    }

    fn variables(&self) -> String {
        self.scope.iter().map(|(_, name)| name.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// `term` where Coq expects something of at most this level.
    fn at(&mut self, limit: u8, term: &Term) -> String {
        let (level, text) = self.term(term);
        if level <= limit { text } else { format!("({text})") }
    }

    fn term(&mut self, term: &Term) -> (u8, String) {
        match term.head() {
            Head::Var(variable) => {
                let found = self.scope.iter().find(|(name, _)| name == variable);
                (ATOM, found.expect("the free variables are in scope").1.clone())
            }
            Head::Bound(index) => (ATOM, self.scope[self.scope.len() - 1 - *index as usize].1.clone()),
            Head::Op(op) => self.operation(*op, term.operands()),
            Head::Call(definition) => {
                let mut words = vec![self.signature.defined(definition).name.clone()];
                words.extend(term.operands().iter().map(|operand| self.at(ATOM, operand)));
                (if term.operands().is_empty() { ATOM } else { CALL }, words.join(" "))
            }
            Head::Bind(binder, wish) => {
                let name = self.bind(wish);
                let body = self.at(QUANTIFIER, &term.operands()[0]);
                self.scope.pop();
                match binder {
                    Binder::Mu => (ATOM, format!("⟨μ {name} :: {body}⟩")),
                    Binder::Nu => (ATOM, format!("⟨ν {name} :: {body}⟩")),
                    Binder::Forall => (QUANTIFIER, format!("forall {name} : relation, {body}")),
                    Binder::Exists => (QUANTIFIER, format!("exists {name} : relation, {body}")),
                }
            }
        }
    }

    fn operation(&mut self, op: Op, operands: &[Term]) -> (u8, String) {
        // The level of the whole, then the limits for the left and the right operand.
        let (symbol, level, left, right) = match op {
            Op::Identity => return (ATOM, "I".into()),
            Op::Top => return (ATOM, "⊤".into()),
            Op::Bottom => return (ATOM, "⊥".into()),
            Op::True => return (ATOM, "True".into()),
            Op::False => return (ATOM, "False".into()),
            Op::Converse => return (POSTFIX, self.postfix(&operands[0], '°')),
            Op::Star => return (POSTFIX, self.postfix(&operands[0], '∗')),
            Op::Plus => return (POSTFIX, self.postfix(&operands[0], '⁺')),
            Op::Complement => return (COMPLEMENT, format!("¬{}", self.at(POSTFIX, &operands[0]))),
            Op::Not => {
                return match operands[0].split(Op::Equal) {
                    Ok((s, t)) => (COMPARISON, format!("{} <> {}", self.at(COMPARISON, s), self.at(COMPARISON, t))),
                    Err(_) => (NEGATION, format!("~ {}", self.at(CALL, &operands[0]))),
                };
            }
            // As in a `.calc` file, only composition chains.
            Op::Compose if operands[0].op() == Some(op) => ("∘", PRODUCT, PRODUCT, COMPLEMENT),
            Op::Compose => ("∘", PRODUCT, COMPLEMENT, COMPLEMENT),
            Op::Under => ("\\", PRODUCT, COMPLEMENT, COMPLEMENT),
            Op::Over => ("/", PRODUCT, COMPLEMENT, COMPLEMENT),
            Op::Heyting => ("→", PRODUCT, COMPLEMENT, COMPLEMENT),
            Op::Meet => ("∩", 45, 45, PRODUCT),
            Op::Join => ("∪", 50, 50, 45),
            Op::Subset => ("⊆", COMPARISON, 50, 50),
            Op::Equal => ("=", COMPARISON, 50, 50),
            Op::And => ("/\\", 80, NEGATION, 80),
            Op::Or => ("\\/", DISJUNCTION, 80, DISJUNCTION),
            // Coq ranks these two the other way round, so a mix of them always has parentheses.
            Op::Iff => ("<->", 95, DISJUNCTION, DISJUNCTION),
            Op::Implies if operands[1].op() == Some(op) => ("->", 99, DISJUNCTION, 99),
            Op::Implies => ("->", 99, DISJUNCTION, DISJUNCTION),
        };
        (level, format!("{} {symbol} {}", self.at(left, &operands[0]), self.at(right, &operands[1])))
    }

    fn postfix(&mut self, operand: &Term, symbol: char) -> String {
        format!("{}{symbol}", self.at(POSTFIX, operand))
    }
}
