//! The one printer. What it writes parses back to the same term.

use rustc_hash::FxHashSet;

use super::ast::{Binary, Constant, Expr, ExprKind, Span, Unary, Word};
use super::expression::check_variable;
use super::symbols::{Level, Notation, Symbol, level};
use super::tokens::is_variable;
use crate::kernel::{Head, Name, Op, Term};
use crate::terms::subterms;

/// `term` in Unicode.
pub fn print(term: &Term) -> String {
    print_in(term, Notation::Unicode)
}

pub fn print_in(term: &Term, notation: Notation) -> String {
    print_expression(&Namer { root: term, bound: Vec::new(), taken: None }.expression(term), notation)
}

/// `expr` with standard spacing, and only the parentheses that the parser or the eye needs.
pub fn print_expression(expr: &Expr, notation: Notation) -> String {
    let mut printer = Printer { notation, out: String::new() };
    printer.expression(expr);
    printer.out
}

pub(super) fn symbol_of(op: Op) -> Symbol {
    match op {
        Op::Identity => Symbol::Constant(Constant::Identity),
        Op::Top => Symbol::Constant(Constant::Top),
        Op::Bottom => Symbol::Constant(Constant::Bottom),
        Op::True => Symbol::Constant(Constant::True),
        Op::False => Symbol::Constant(Constant::False),
        Op::Converse => Symbol::Unary(Unary::Converse),
        Op::Star => Symbol::Unary(Unary::Star),
        Op::Plus => Symbol::Unary(Unary::Plus),
        Op::Complement | Op::Not => Symbol::Unary(Unary::Not),
        Op::Compose => Symbol::Binary(Binary::Compose),
        Op::Under => Symbol::Binary(Binary::Under),
        Op::Over => Symbol::Binary(Binary::Over),
        Op::Heyting => Symbol::Binary(Binary::Heyting),
        Op::Meet => Symbol::Binary(Binary::Meet),
        Op::Join => Symbol::Binary(Binary::Join),
        Op::Subset => Symbol::Binary(Binary::Subset),
        Op::Equal => Symbol::Binary(Binary::Equal),
        Op::And => Symbol::Binary(Binary::And),
        Op::Or => Symbol::Binary(Binary::Or),
        Op::Implies => Symbol::Binary(Binary::Implies),
        Op::Iff => Symbol::Binary(Binary::Iff),
    }
}

/// Turns a term into a syntax tree, which takes choosing names for its bound variables.
struct Namer<'t> {
    root: &'t Term,
    bound: Vec<Name>,
    /// The names of free variables, definitions and enclosing binders; found at the first binder.
    taken: Option<FxHashSet<Name>>,
}

impl Namer<'_> {
    fn expression(&mut self, term: &Term) -> Expr {
        let word = |text: &Name| Word { text: text.clone(), span: Span::default() };
        let kind = match (term.head(), term.operands()) {
            (Head::Var(name), _) => ExprKind::Name(name.clone()),
            (Head::Bound(index), _) => {
                let name = self.bound.iter().rev().nth(*index as usize).cloned();
                ExprKind::Name(name.unwrap_or_else(|| format!("_{index}").into()))
            }
            (Head::Call(definition), []) => ExprKind::Name(definition.name().clone()),
            (Head::Call(definition), arguments) => {
                ExprKind::Call(word(definition.name()), arguments.iter().map(|t| self.expression(t)).collect())
            }
            (Head::Bind(binder, wish), operands) => {
                let name = self.reserve(wish);
                self.bound.push(name.clone());
                let body = self.expression(&operands[0]);
                self.bound.pop();
                self.taken().remove(&name);
                ExprKind::Binder(*binder, word(&name), Box::new(body))
            }
            (Head::Op(Op::Not), [equation]) if equation.op() == Some(Op::Equal) => {
                self.application(Symbol::Binary(Binary::Unequal), equation.operands())
            }
            (Head::Op(op), operands) => self.application(symbol_of(*op), operands),
        };
        Expr { kind, span: Span::default() }
    }

    fn application(&mut self, symbol: Symbol, operands: &[Term]) -> ExprKind {
        let mut operand = |index: usize| Box::new(self.expression(&operands[index]));
        match symbol {
            Symbol::Constant(constant) => ExprKind::Constant(constant),
            Symbol::Unary(operator) => ExprKind::Unary(operator, operand(0)),
            Symbol::Binary(operator) => ExprKind::Binary(operator, operand(0), operand(1)),
            Symbol::Binder(_) => unreachable!("no operator is a binder"),
        }
    }

    fn taken(&mut self) -> &mut FxHashSet<Name> {
        let name = |term: &Term| match term.head() {
            Head::Var(name) => Some(name.clone()),
            Head::Call(definition) => Some(definition.name().clone()),
            _ => None,
        };
        self.taken.get_or_insert_with(|| subterms(self.root).filter_map(name).collect())
    }

    fn reserve(&mut self, wish: &str) -> Name {
        let usable = is_variable(wish) && check_variable(wish, Span::default()).is_ok();
        let mut name = if usable { wish } else { "X" }.to_owned();
        while !self.taken().insert(name.as_str().into()) {
            name.push('\'');
        }
        name.into()
    }
}

fn level_of(expr: &Expr) -> Level {
    match expr.kind {
        ExprKind::Binary(operator, ..) => level(operator),
        ExprKind::Unary(Unary::Not, _) => Level::Prefix,
        ExprKind::Unary(..) => Level::Postfix,
        _ => Level::Atom,
    }
}

struct Printer {
    notation: Notation,
    out: String,
}

impl Printer {
    fn symbol(&mut self, symbol: Symbol) {
        self.out.push_str(symbol.text(self.notation));
    }

    fn operand(&mut self, expr: &Expr, bare: bool) {
        self.out.push_str(if bare { "" } else { "(" });
        self.expression(expr);
        self.out.push_str(if bare { "" } else { ")" });
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Name(name) => self.out.push_str(name),
            ExprKind::Constant(constant) => self.symbol(Symbol::Constant(*constant)),
            ExprKind::Call(name, arguments) => {
                self.out.extend([&*name.text, "("]);
                for (index, argument) in arguments.iter().enumerate() {
                    self.out.push_str(if index == 0 { "" } else { ", " });
                    self.expression(argument);
                }
                self.out.push(')');
            }
            ExprKind::Unary(Unary::Not, operand) => {
                self.symbol(Symbol::Unary(Unary::Not));
                self.operand(operand, level_of(operand) >= Level::Prefix);
            }
            ExprKind::Unary(operator, operand) => {
                let twice_converse =
                    matches!((operator, &operand.kind), (Unary::Converse, ExprKind::Unary(Unary::Converse, _)));
                self.operand(operand, level_of(operand) == Level::Atom || twice_converse);
                self.symbol(Symbol::Unary(*operator));
            }
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::Binder(binder, variable, body) => {
                let (open, gap, close) =
                    if self.notation == Notation::Ascii { ("(", " ", ")") } else { ("⟨", "", "⟩") };
                self.out.extend([open, Symbol::Binder(*binder).text(self.notation), gap, &variable.text, " :: "]);
                self.expression(body);
                self.out.push_str(close);
            }
        }
    }

    fn binary(&mut self, operator: Binary, left: &Expr, right: &Expr) {
        // Chains of `⇒` and `≡` parse, but are easily misread, so they keep their parentheses.
        let associative = matches!(operator, Binary::Compose | Binary::Meet | Binary::Join | Binary::And | Binary::Or);
        let continues = associative && matches!(left.kind, ExprKind::Binary(inner, ..) if inner == operator);
        let gap = if level(operator) == Level::Composition { "" } else { " " };
        self.operand(left, continues || level_of(left) > level(operator));
        self.out.extend([gap, Symbol::Binary(operator).text(self.notation), gap]);
        self.operand(right, level_of(right) > level(operator));
    }
}
