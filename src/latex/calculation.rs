//! A calculation of the document in `.calc` text, and what it shows.

use super::atoms::Atom;
use super::text::Text;
use crate::kernel::Sort;
use crate::syntax::ast::{ExprKind, Span};
use crate::syntax::hint::{self, PieceKind};
use crate::syntax::parse_expression;
use crate::syntax::symbols::{Symbol, level, lookup};

pub struct Step<H> {
    pub connective: char,
    pub span: Span,
    pub hint: H,
    pub line: Text,
}

/// Its hints are atoms until every label has its name, and text from then on.
pub struct Calculation<H = Text> {
    pub first: Text,
    pub sort: Sort,
    pub steps: Vec<Step<H>>,
    pub assumptions: Vec<Text>,
}

/// `text`, in parentheses if it needs them beside `operator`.
fn operand(text: &Text, operator: char) -> Text {
    let root = parse_expression(text.as_str(), text.whole()).map(|expr| expr.kind);
    match (root, lookup(&operator.to_string())) {
        (Ok(ExprKind::Binary(inner, ..)), Some(Symbol::Binary(outer))) if level(inner) <= level(outer) => {
            text.in_parentheses()
        }
        _ => text.clone(),
    }
}

pub fn joined(left: &Text, sign: char, right: &Text) -> Text {
    operand(left, sign).and(&format!(" {sign} ")).with(&operand(right, sign))
}

/// `None` if there are no formulas.
pub fn conjunction(formulas: &[Text]) -> Option<Text> {
    formulas.iter().map(|formula| operand(formula, '∧')).reduce(|all, next| all.and(" ∧ ").with(&next))
}

/// `formula`, provided that `assumptions` hold. Its place stays its own, wherever they stand.
pub fn given(formula: &Text, assumptions: &[Text]) -> Text {
    conjunction(assumptions).map_or_else(|| formula.clone(), |all| operand(formula, '⇐').and(" ⇐ ").and(all.as_str()))
}

/// `{ hint }`, with its later lines indented. The braces stand for `near` if it is empty.
pub fn braced(hint: &Text, near: Span) -> Text {
    let place = if hint.is_empty() { near } else { hint.origin(Span::new(0, 1)) };
    let mut indented = hint.clone();
    for (at, _) in hint.as_str().rmatch_indices('\n') {
        indented.replace(Span::new(at, at + 1), "\n        ");
    }
    Text::new("{ ", place).with(&indented).and(" }")
}

impl<H> Calculation<H> {
    /// What the first `steps` steps say of the lines at their ends, if they all point one way.
    pub fn result(&self, steps: usize) -> Option<Text> {
        let mut directions = self.steps[..steps].iter().map(|step| step.connective).filter(|c| !matches!(c, '=' | '≡'));
        let sign = directions.next().unwrap_or(if self.sort == Sort::Formula { '≡' } else { '=' });
        let last = &self.steps[..steps].last().filter(|_| directions.all(|other| other == sign))?.line;
        Some(match (self.first.as_str(), sign, last.as_str()) {
            (_, '≡' | '⇐', "true") => self.first.clone(),
            ("true", '≡' | '⇒', _) => last.clone(),
            _ => joined(&self.first, sign, last),
        })
    }

    pub fn start(&self) -> Span {
        self.first.origin(self.first.whole())
    }
}

impl Calculation<Vec<Atom>> {
    pub fn with_hints(self, write: &mut impl FnMut(&[Atom]) -> Text) -> Calculation {
        let Self { first, sort, steps, assumptions } = self;
        let steps = steps.into_iter().map(|Step { connective, span, hint, line }| Step {
            connective,
            span,
            hint: write(&hint),
            line,
        });
        Calculation { first, sort, steps: steps.collect(), assumptions }
    }
}

impl Calculation {
    /// What it shows, under all that it assumes.
    pub fn statement(&self) -> Option<Text> {
        let mut assumptions = self.assumptions.clone();
        for Step { hint, span, .. } in &self.steps {
            for piece in hint::read(hint.as_str(), hint.whole(), &|_| false) {
                if let PieceKind::Bullet(Ok(formula)) = piece.kind {
                    assumptions.push(Text::new(&hint.as_str()[formula.span.range()], *span));
                }
            }
        }
        Some(given(&self.result(self.steps.len())?, &assumptions))
    }

    pub fn text(&self) -> Text {
        let mut text = Text::new("    ", self.start()).with(&self.first);
        for (k, Step { connective, span, hint, line }) in self.steps.iter().enumerate() {
            // What a comment assumes comes into force as a bullet would.
            let bullets = self.assumptions.iter().filter(|_| k == 0);
            let hint = bullets.fold(hint.clone(), |hint, bullet| hint.then("\n• ", *span).and(bullet.as_str()));
            text = text.and("\n  ").then(&format!("{connective}   "), *span).with(&braced(&hint, *span));
            text = text.and("\n    ").with(line);
        }
        text.and("\n")
    }
}
