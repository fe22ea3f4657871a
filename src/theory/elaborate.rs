//! Turns written expressions into kernel terms: looks names up, and checks sorts and monotonicity.

use super::Scope;
use crate::kernel::{Binder, Definition, Head, Name, Op, Polarity, Sort, Term};
use crate::report::Diagnostic;
use crate::syntax::ast::{self, Binary, Constant, Expr, ExprKind, Span, Unary, Word};
use crate::syntax::symbols::Symbol;
use crate::syntax::{self, Notation};
use crate::terms::{self, MAX_UNFOLDED_DEPTH, MAX_UNFOLDED_SIZE};

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

struct Elaborator<'e> {
    scope: Scope<'e>,
    /// The variables of the enclosing binders, innermost last.
    bound: Vec<Name>,
    /// The free variables met so far, which share one term each.
    free: Vec<Term>,
    defining: Option<&'e ast::Definition>,
    has_call: bool,
}

/// `text` as a term or a formula, with the library's definitions in scope.
pub fn read_term(text: &str) -> Result<Term> {
    let expr = syntax::parse_expression(text, Span::new(0, text.len())).map_err(Diagnostic::from)?;
    super::library().theory.scope().elaborate(&expr)
}

fn noun(sort: Sort) -> &'static str {
    if sort == Sort::Relation { "a relation" } else { "a formula" }
}

pub fn constant(constant: Constant) -> Op {
    match constant {
        Constant::Identity => Op::Identity,
        Constant::Top => Op::Top,
        Constant::Bottom => Op::Bottom,
        Constant::True => Op::True,
        Constant::False => Op::False,
    }
}

pub fn unary(operator: Unary, operand: Sort) -> Op {
    match operator {
        Unary::Converse => Op::Converse,
        Unary::Star => Op::Star,
        Unary::Plus => Op::Plus,
        Unary::Not if operand == Sort::Relation => Op::Complement,
        Unary::Not => Op::Not,
    }
}

pub fn binary(operator: Binary, operands: Sort) -> Op {
    match operator {
        Binary::Compose => Op::Compose,
        Binary::Under => Op::Under,
        Binary::Over => Op::Over,
        Binary::Heyting => Op::Heyting,
        Binary::Meet => Op::Meet,
        Binary::Join => Op::Join,
        Binary::Equal | Binary::Unequal => operands.equality(),
        Binary::Subset | Binary::Superset => Op::Subset,
        Binary::And => Op::And,
        Binary::Or => Op::Or,
        Binary::Implies | Binary::FollowsFrom => Op::Implies,
        Binary::Iff => Op::Iff,
    }
}

/// The operator that does for the other sort what this one does for its own.
fn counterpart(operator: Binary) -> Option<Binary> {
    use Binary::{And, Equal, FollowsFrom, Heyting, Iff, Implies, Join, Meet, Or, Subset, Superset};
    let pairs = [(Meet, And), (Join, Or), (Subset, Implies), (Heyting, Implies), (Superset, FollowsFrom), (Equal, Iff)];
    pairs.into_iter().find_map(|(s, t)| (s == operator).then_some(t).or((t == operator).then_some(s)))
}

fn wrong_sort(symbol: Symbol, wanted: Sort, span: Span) -> Box<Diagnostic> {
    let other = if wanted == Sort::Relation { Sort::Formula } else { Sort::Relation };
    let message = format!("`{}` needs {}, and this is {}", symbol.text(Notation::Unicode), noun(wanted), noun(other));
    Diagnostic::error("sort", message, span).into()
}

/// Joins two operands, or two lines of a calculation.
pub fn join(operator: Binary, (left, left_span): (&Term, Span), (right, right_span): (&Term, Span)) -> Result<Term> {
    let op = binary(operator, left.sort());
    let operands =
        if matches!(operator, Binary::Superset | Binary::FollowsFrom) { [right, left] } else { [left, right] };
    let joined = Term::apply(op, operands)
        .and_then(|term| if operator == Binary::Unequal { Term::apply(Op::Not, [&term]) } else { Ok(term) });
    joined.map_err(|_| {
        let wanted = op.signature().1;
        let mut error =
            wrong_sort(Symbol::Binary(operator), wanted, if left.sort() == wanted { right_span } else { left_span });
        if let Some(other) = counterpart(operator).filter(|_| left.sort() == right.sort()) {
            let kind = if wanted == Sort::Relation { "formulas" } else { "relations" };
            error.notes.push(format!("between {kind}, write `{}`", Symbol::Binary(other).text(Notation::Unicode)));
        }
        error
    })
}

impl<'t> Scope<'t> {
    pub fn elaborate(self, expr: &Expr) -> Result<Term> {
        self.elaborate_in(expr, None)
    }

    /// `role` says what the expression is, such as "a statement".
    pub fn elaborate_as(self, expr: &Expr, sort: Sort, role: &str) -> Result<Term> {
        let term = self.elaborate(expr)?;
        if term.sort() == sort {
            return Ok(term);
        }
        Err(Diagnostic::error(
            "sort",
            format!("{role} must be {}, and this is {}", noun(sort), noun(term.sort())),
            expr.span,
        )
        .into())
    }

    pub fn elaborate_body(self, definition: &ast::Definition) -> Result<Term> {
        self.elaborate_in(&definition.body, Some(definition))
    }

    fn elaborate_in<'e>(self, expr: &Expr, defining: Option<&'e ast::Definition>) -> Result<Term>
    where
        't: 'e,
    {
        let mut elaborator = Elaborator { scope: self, bound: Vec::new(), free: Vec::new(), defining, has_call: false };
        let term = elaborator.term(expr)?;
        if elaborator.has_call && terms::unfolded(&term).is_none() {
            let limits = format!("the limits are {MAX_UNFOLDED_SIZE} symbols and {MAX_UNFOLDED_DEPTH} levels");
            return Err(Diagnostic::error(
                "limit",
                "this grows too large when its definitions are unfolded",
                expr.span,
            )
            .note(limits)
            .into());
        }
        Ok(term)
    }
}

impl Elaborator<'_> {
    fn term(&mut self, expr: &Expr) -> Result<Term> {
        let refused = |misuse: crate::kernel::Misuse| Box::new(Diagnostic::error("sort", misuse.0, expr.span));
        match &expr.kind {
            ExprKind::Name(name) => self.name(name, expr.span),
            ExprKind::Constant(written) => Term::apply(constant(*written), []).map_err(refused),
            ExprKind::Call(name, arguments) => self.call(name, arguments),
            ExprKind::Unary(operator, operand) => {
                let term = self.term(operand)?;
                Term::apply(unary(*operator, term.sort()), [&term])
                    .map_err(|_| wrong_sort(Symbol::Unary(*operator), Sort::Relation, operand.span))
            }
            ExprKind::Binary(operator, left, right) => {
                join(*operator, (&self.term(left)?, left.span), (&self.term(right)?, right.span))
            }
            ExprKind::Binder(binder, variable, body) => self.binder(*binder, variable, body),
        }
    }

    fn name(&mut self, name: &Name, span: Span) -> Result<Term> {
        if let Some(index) =
            (0..).zip(self.bound.iter().rev()).find_map(|(index, bound)| (bound == name).then_some(index))
        {
            return Term::new(Head::Bound(index), &[])
                .map_err(|misuse| Diagnostic::error("sort", misuse.0, span).into());
        }
        if let Some(known) = self.free.iter().find(|known| matches!(known.head(), Head::Var(v) if v == name)) {
            return Ok(known.clone());
        }
        if !self.defining.is_some_and(|definition| definition.parameters.iter().any(|p| p.text == *name)) {
            // A library that gains an operator must not take a variable's name away.
            let defined = self.scope.definition(name).filter(|defined| !defined.origin.source.in_library);
            if defined.is_some() || self.defining.is_some_and(|definition| definition.name.text == *name) {
                return self.call(&Word { text: name.clone(), span }, &[]);
            }
            if let Some(definition) = self.defining {
                let message = format!("`{name}` is not a parameter of `{}`", definition.name.text);
                return Err(Diagnostic::error("definition", message, span)
                    .note("a definition's body may use only its parameters")
                    .into());
            }
        }
        self.free.push(Term::var(name.clone()));
        Ok(self.free[self.free.len() - 1].clone())
    }

    fn definition(&self, name: &Word) -> Result<Definition> {
        if self.defining.is_some_and(|definition| definition.name.text == name.text) {
            let error =
                Diagnostic::error("definition", format!("`{}` is defined in terms of itself", name.text), name.span);
            return Err(error
                .note("a definition cannot be recursive; write a fixed point, `⟨μX :: …⟩`, instead")
                .into());
        }
        self.scope.definition(&name.text).map(|defined| defined.definition.clone()).ok_or_else(|| {
            let mut error =
                Diagnostic::error("undefined", format!("`{}` is not defined at this point", name.text), name.span);
            let names = self.scope.definitions().map(|defined| &**defined.definition.name());
            error.notes.push(match super::vocabulary::closest(&name.text, names) {
                Some(known) => format!("did you mean `{known}`?"),
                None => format!("to compose, write `{}∘(…)`", name.text),
            });
            error.into()
        })
    }

    fn call(&mut self, name: &Word, arguments: &[Expr]) -> Result<Term> {
        let definition = self.definition(name)?;
        let wanted = definition.parameters().len();
        if arguments.len() != wanted {
            let message =
                format!("`{}` takes {}, not {}", name.text, crate::report::count(wanted, "argument"), arguments.len());
            return Err(Diagnostic::error("sort", message, name.span).into());
        }
        self.has_call = true;
        let operands = arguments.iter().map(|argument| self.term(argument)).collect::<Result<Vec<_>>>()?;
        Term::new(Head::Call(definition), &operands).map_err(|_| {
            let formula = operands.iter().position(|operand| operand.sort() == Sort::Formula).unwrap_or_default();
            Diagnostic::error(
                "sort",
                format!("`{}` needs a relation, and this is a formula", name.text),
                arguments[formula].span,
            )
            .into()
        })
    }

    fn binder(&mut self, binder: Binder, variable: &Word, body: &Expr) -> Result<Term> {
        self.bound.push(variable.text.clone());
        let term = self.term(body)?;
        self.bound.pop();
        if term.sort() != binder.sort() {
            return Err(wrong_sort(Symbol::Binder(binder), binder.sort(), body.span));
        }
        Term::new(Head::Bind(binder, variable.text.clone()), &[term]).map_err(|_| {
            let name = &variable.text;
            let place = self.against_the_order(body, name, Polarity::Positive).unwrap_or(body.span);
            let error = Diagnostic::error("not-monotonic", format!("the body of this fixed point is not monotonic in `{name}`"), place);
            let reason = "a fixed point's variable must lie under an even number of antitonic places: `¬`, the left of `\\` and `→`, the right of `/`";
            error.label(format!("the body can shrink as this `{name}` grows")).also(variable.span, "bound here").note(reason).into()
        })
    }

    /// The first occurrence of `name` in a relation that is not in a monotonic place.
    fn against_the_order(&self, expr: &Expr, name: &Name, polarity: Polarity) -> Option<Span> {
        let among = |head: Head, operands: &[&Expr]| {
            let mut places = operands.iter().zip(head.polarities());
            places.find_map(|(operand, &inner)| self.against_the_order(operand, name, polarity.then(inner)))
        };
        match &expr.kind {
            ExprKind::Name(found) => {
                (found == name && matches!(polarity, Polarity::Negative | Polarity::Mixed)).then_some(expr.span)
            }
            ExprKind::Constant(_) => None,
            ExprKind::Call(called, arguments) => {
                among(Head::Call(self.definition(called).ok()?), &arguments.iter().collect::<Vec<_>>())
            }
            ExprKind::Unary(operator, operand) => among(Head::Op(unary(*operator, Sort::Relation)), &[operand]),
            ExprKind::Binary(operator, left, right) => {
                among(Head::Op(binary(*operator, Sort::Relation)), &[left, right])
            }
            ExprKind::Binder(_, inner, body) => {
                (inner.text != *name).then(|| self.against_the_order(body, name, polarity))?
            }
        }
    }
}
