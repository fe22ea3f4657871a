//! Gives a run of tokens its brackets and precedence, by precedence climbing.
#![expect(clippy::unnecessary_box_returns, reason = "boxed errors keep the frames of the recursive descent small")]

use super::ast::{Binary, Expr, ExprKind, Span, SyntaxError, Unary, Word};
use super::errors::{Parsed, check_hyphens, check_letters, past_limit, syntax};
use super::limits::{MAX_DEPTH, MAX_NESTING, MAX_SYMBOLS};
use super::symbols::{self, Level, Symbol, chains, level};
use super::tokens::{Kind, Token, Tokens, is_variable};
use crate::kernel::Binder;

/// Reads the longest expression that the tokens start with. It stops before a connective.
pub(super) fn expression(tokens: &mut Tokens) -> Parsed<Expr> {
    Climber::new(tokens, false).whole()
}

/// As [`expression`], where a calculation follows: its first line may start with `(`, which
/// must not be taken for the arguments of a call.
pub(super) fn expression_before_calculation(tokens: &mut Tokens) -> Parsed<Expr> {
    Climber::new(tokens, true).whole()
}

/// An expression, and the most operators on a path through it. It is small because every frame of
/// the recursion holds several.
struct Tree {
    expr: Box<Expr>,
    depth: usize,
}

struct Climber<'a, 't> {
    tokens: &'a mut Tokens<'t>,
    calculation_follows: bool,
    symbols: usize,
    open_brackets: usize,
    /// Operators whose operand is being read. With the brackets, they bound the recursion.
    open_operators: usize,
}

impl<'a, 't> Climber<'a, 't> {
    fn new(tokens: &'a mut Tokens<'t>, calculation_follows: bool) -> Self {
        Self { tokens, calculation_follows, symbols: 0, open_brackets: 0, open_operators: 0 }
    }

    fn whole(mut self) -> Parsed<Expr> {
        let tree = self.climb(None)?;
        let next = self.tokens.peek();
        if next.is(")") || next.is("⟩") {
            return Err(syntax(next.span, format!("this `{}` closes no bracket", next.text)).into());
        }
        Ok(*tree.expr)
    }

    /// Reads operators that bind more tightly than `outer`.
    fn climb(&mut self, outer: Option<Binary>) -> Parsed<Tree> {
        let mut left = self.operand()?;
        let mut last = None;
        while let Some(operator) = self.next_operator() {
            let groups_right = operator == Binary::Implies && outer == Some(operator);
            if !groups_right && outer.is_some_and(|outer| level(operator) <= level(outer)) {
                break;
            }
            let sign = self.tokens.advance().span;
            self.open_operator(sign)?;
            let right = self.climb(Some(operator))?;
            self.open_operators -= 1;
            if last.is_some_and(|last| level(last) == level(operator) && (last != operator || !chains(operator))) {
                return Err(self.ambiguity(&left.expr, operator, sign, right.expr.span));
            }
            left = self.join(operator, sign, left, right)?;
            last = Some(operator);
        }
        Ok(left)
    }

    fn next_operator(&self) -> Option<Binary> {
        self.tokens.peek().operator().filter(|_| !self.tokens.ahead(1).opens_hint())
    }

    fn join(&mut self, operator: Binary, sign: Span, left: Tree, right: Tree) -> Parsed<Tree> {
        let (span, depth) = (left.expr.span.to(right.expr.span), left.depth.max(right.depth) + 1);
        self.node(ExprKind::Binary(operator, left.expr, right.expr), span, depth, sign)
    }

    /// Every node is made here, so that none passes the limits. `blame` is its own symbol.
    fn node(&mut self, kind: ExprKind, span: Span, depth: usize, blame: Span) -> Parsed<Tree> {
        self.symbols += 1;
        if depth > MAX_DEPTH || self.symbols > MAX_SYMBOLS {
            return Err(if depth > MAX_DEPTH { too_deep(blame) } else { too_long(blame) });
        }
        Ok(Tree { expr: Box::new(Expr { kind, span }), depth })
    }

    fn open_operator(&mut self, sign: Span) -> Parsed<()> {
        self.open_operators += 1;
        if self.open_operators > MAX_DEPTH { Err(too_deep(sign)) } else { Ok(()) }
    }

    fn operand(&mut self) -> Parsed<Tree> {
        match self.tokens.peek().kind {
            Kind::Symbol(Symbol::Unary(Unary::Not)) => self.negation(),
            Kind::Mark if self.tokens.peek().starts_operand() => self.bracketed().and_then(|tree| self.postfixes(tree)),
            Kind::Name if self.at_call() => self.call().and_then(|tree| self.postfixes(tree)),
            _ => self.leaf().and_then(|tree| self.postfixes(tree)),
        }
    }

    fn negation(&mut self) -> Parsed<Tree> {
        let sign = self.tokens.advance().span;
        self.open_operator(sign)?;
        let Tree { expr, depth } = self.operand()?;
        self.open_operators -= 1;
        let span = sign.to(expr.span);
        self.node(ExprKind::Unary(Unary::Not, expr), span, depth + 1, sign)
    }

    fn postfixes(&mut self, mut tree: Tree) -> Parsed<Tree> {
        while let Kind::Symbol(Symbol::Unary(operator)) = self.tokens.peek().kind
            && operator != Unary::Not
        {
            let sign = self.tokens.advance().span;
            let span = tree.expr.span.to(sign);
            tree = self.node(ExprKind::Unary(operator, tree.expr), span, tree.depth + 1, sign)?;
        }
        Ok(tree)
    }

    fn leaf(&mut self) -> Parsed<Tree> {
        let Token { kind, text, span } = *self.tokens.peek();
        let kind = match kind {
            Kind::Symbol(Symbol::Constant(constant)) => ExprKind::Constant(constant),
            Kind::Name => {
                check_variable(text, span)?;
                ExprKind::Name(text.into())
            }
            Kind::Symbol(Symbol::Unary(_)) => {
                let note = format!("`{text}` goes after its operand, as in `R{text}`; a complement is `¬R` or `!R`");
                return Err(self.tokens.expected(OPERAND).note(note).into());
            }
            _ => return Err(self.tokens.expected(OPERAND)),
        };
        self.tokens.advance();
        self.node(kind, span, 0, span)
    }

    fn at_call(&self) -> bool {
        let (name, next) = (self.tokens.peek(), self.tokens.ahead(1));
        let may_end_here = self.calculation_follows && self.open_brackets == 0;
        next.is("(") && !(may_end_here && name.span.end != next.span.start)
    }

    fn call(&mut self) -> Parsed<Tree> {
        let name = self.tokens.advance().word();
        check_letters(&name.text, name.span)?;
        let opener = self.open_bracket()?;
        let (mut arguments, mut depth) = (Vec::new(), 0);
        let mut more = !self.tokens.peek().is(")");
        while more {
            let argument = self.climb(None)?;
            depth = depth.max(argument.depth + 1);
            arguments.push(*argument.expr);
            more = self.tokens.accept(",");
        }
        let blame = name.span;
        let span = blame.to(self.close_bracket(&opener)?);
        self.node(ExprKind::Call(name, arguments), span, depth, blame)
    }

    fn bracketed(&mut self) -> Parsed<Tree> {
        let opener = self.open_bracket()?;
        let binding = self.binding(&opener)?;
        let mut tree = self.climb(None)?;
        let span = opener.span.to(self.close_bracket(&opener)?);
        if let Some((binder, variables)) = binding {
            tree = self.bind(binder, variables, tree, span)?;
        }
        tree.expr.span = span;
        Ok(tree)
    }

    fn bind(&mut self, binder: Binder, variables: Vec<Word>, mut body: Tree, span: Span) -> Parsed<Tree> {
        for variable in variables.into_iter().rev() {
            let blame = variable.span;
            body = self.node(ExprKind::Binder(binder, variable, body.expr), span, body.depth + 1, blame)?;
        }
        Ok(body)
    }

    fn open_bracket(&mut self) -> Parsed<Token<'t>> {
        let opener = self.tokens.advance();
        self.open_brackets += 1;
        if self.open_brackets > MAX_NESTING {
            return Err(past_limit(opener.span, "this bracket", MAX_NESTING, "brackets inside one another").into());
        }
        Ok(opener)
    }

    fn close_bracket(&mut self, opener: &Token) -> Parsed<Span> {
        let closer = if opener.is("(") { ")" } else { "⟩" };
        let next = self.tokens.peek();
        if next.is(closer) {
            self.open_brackets -= 1;
            return Ok(self.tokens.advance().span);
        }
        if next.operator().is_some() || matches!(next.kind, Kind::End | Kind::Keyword | Kind::Hint) {
            let error = syntax(opener.span, format!("this `{}` is never closed", opener.text));
            let last = self.tokens.excerpt(self.tokens.since(opener.span));
            return Err(error.note(format!("expected `{closer}` in or after `{last}`")).into());
        }
        Err(self.tokens.expected_after_expression(&format!("`{closer}`")))
    }

    /// Reads `∀X, Y ::`, if the bracket that was just opened is a binder's.
    fn binding(&mut self, opener: &Token) -> Parsed<Option<(Binder, Vec<Word>)>> {
        let (first, second) = (*self.tokens.peek(), self.tokens.ahead(1));
        let surely = opener.is("⟨") || second.is("::");
        let (binder, attached) = match first.kind {
            Kind::Symbol(Symbol::Binder(binder)) => (binder, None),
            Kind::Name if surely || second.kind == Kind::Name => match binder_word(&first, self.tokens.source) {
                Some((binder, attached)) if surely || attached.is_none() => (binder, attached),
                _ if surely => return Err(self.tokens.expected(BINDER)),
                _ => return Ok(None),
            },
            _ if opener.is("⟨") => return Err(self.tokens.expected(BINDER)),
            _ => return Ok(None),
        };
        self.tokens.advance();
        let mut variables = vec![attached.map_or_else(|| self.bound_variable(), Ok)?];
        while matches!(binder, Binder::Forall | Binder::Exists) && self.tokens.accept(",") {
            variables.push(self.bound_variable()?);
        }
        variables.iter().try_for_each(|variable| check_variable(&variable.text, variable.span))?;
        if !self.tokens.accept("::") {
            return Err(self.tokens.expected("`::` between the bound variable and the body"));
        }
        Ok(Some((binder, variables)))
    }

    fn bound_variable(&mut self) -> Parsed<Word> {
        self.tokens.take(Kind::Name).map(|name| name.word()).ok_or_else(|| self.tokens.expected("a variable to bind"))
    }

    /// The error for `left operator right`, where the operator of `left` is of the same level.
    #[cold]
    fn ambiguity(&self, left: &Expr, operator: Binary, sign: Span, right: Span) -> Box<SyntaxError> {
        let ExprKind::Binary(_, first, middle) = &left.kind else { return self.tokens.expected("parentheses") };
        let text = |span| self.tokens.excerpt(span);
        if let Some((place, message, advice)) = self.tokens.slip_around(sign) {
            let error = syntax(place, message).note(advice);
            if level(operator) != Level::Comparison {
                return error.into();
            }
            let step = format!("if `{0}` starts a step, it needs a hint after it: `{0} {{ … }}`", text(sign));
            return error
                .note("if you mean a chain, write each comparison in full, with `∧` between")
                .note(step)
                .into();
        }
        let gap = if level(operator) == Level::Composition { "" } else { " " };
        let (earlier, later) = (text(Span::new(first.span.end, middle.span.start)), text(sign));
        let (a, b, c) = (text(first.span), text(middle.span), text(right));
        let (one, two) = (format!("{gap}{earlier}{gap}"), format!("{gap}{later}{gap}"));
        let readings = format!("`({a}{one}{b}){two}{c}` or `{a}{one}({b}{two}{c})`");
        if level(operator) == Level::Comparison {
            let error = syntax(sign, format!("comparisons do not chain: write `{a}{one}{b} ∧ {b}{two}{c}`"));
            let error = error.note(format!("if `{later}` starts a step, it needs a hint after it: `{later} {{ … }}`"));
            let compares_formulas = earlier == "=" || later == "=";
            return if compares_formulas {
                error.note(format!("to compare formulas, write {readings}"))
            } else {
                error
            }
            .into();
        }
        syntax(sign, format!("`{earlier}` followed by `{later}` needs parentheses: write {readings}")).into()
    }
}

const OPERAND: &str = "a relation or a formula";
const BINDER: &str = "`μ`, `ν`, `∀` or `∃`, as in `⟨μX :: …⟩`";

pub(super) fn check_variable(name: &str, span: Span) -> Parsed<()> {
    if name.len() == 1 { Ok(()) } else { check_letters(name, span).and_then(|()| check_hyphens(name, span)) }
}

/// The binder that a name spells. `μ` and `ν` are letters, so `μX` brings its variable along.
fn binder_word(token: &Token, source: &str) -> Option<(Binder, Option<Word>)> {
    if let Some(Symbol::Binder(binder)) = symbols::lookup(token.text) {
        return Some((binder, None));
    }
    let (letter, variable) = token.text.split_at_checked('μ'.len_utf8())?;
    let Symbol::Binder(binder) = symbols::lookup(letter).filter(|_| !letter.is_ascii())? else { return None };
    let written = source[token.span.range()].chars().next()?;
    let span = Span::new(token.span.start + written.len_utf8(), token.span.end);
    is_variable(variable).then(|| (binder, Some(Word { text: variable.into(), span })))
}

#[cold]
fn too_deep(span: Span) -> Box<SyntaxError> {
    let error = past_limit(span, "this expression", MAX_DEPTH, "operators in a row or inside one another");
    error.note("name a part of it with a `definition`").into()
}

#[cold]
fn too_long(span: Span) -> Box<SyntaxError> {
    past_limit(span, "this expression", MAX_SYMBOLS, "symbols").note("name a part of it with a `definition`").into()
}
