//! Moves a syntax tree to another place in a text, so that a part need not be read again when
//! the text before it changes.

use super::ast::{Calculation, ClauseKind, DeclarationKind, Document, Expr, ExprKind, Law, Proof, Span};

impl Document {
    /// Moves every span, as the text that started at `from` now starts at `to`.
    pub fn shift(&mut self, from: usize, to: usize) {
        if from == to {
            return;
        }
        let shift = Shift { from, to };
        for error in &mut self.errors {
            shift.span(&mut error.span);
        }
        for declaration in &mut self.declarations {
            shift.span(&mut declaration.span);
            match &mut declaration.kind {
                DeclarationKind::Import(path) => shift.span(&mut path.span),
                DeclarationKind::Definition(definition) => {
                    for word in definition.parameters.iter_mut().chain([&mut definition.name]) {
                        shift.span(&mut word.span);
                    }
                    shift.expression(&mut definition.body);
                }
                DeclarationKind::Law(law) => shift.law(law),
                DeclarationKind::Calculation(calculation) => shift.calculation(calculation),
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Shift {
    from: usize,
    to: usize,
}

impl Shift {
    fn span(self, span: &mut Span) {
        *span = Span::new(span.start - self.from + self.to, span.end - self.from + self.to);
    }

    fn law(self, law: &mut Law) {
        self.span(&mut law.keyword);
        for word in law.phrases.iter_mut().chain([&mut law.name]) {
            self.span(&mut word.span);
        }
        if let Some(statement) = &mut law.statement {
            self.expression(statement);
        }
        for clause in &mut law.clauses {
            self.span(&mut clause.span);
            if let ClauseKind::Using(hint) = &mut clause.kind {
                self.span(&mut hint.span);
            }
        }
        match &mut law.proof {
            Proof::Missing | Proof::Unreadable => {}
            Proof::By(hint) => self.span(&mut hint.span),
            Proof::Counterexample { keyword, relations } => {
                self.span(keyword);
                self.span(&mut relations.span);
            }
            Proof::Calculations { calculations, qed, closing } => {
                for calculation in calculations {
                    self.calculation(calculation);
                }
                self.span(qed);
                if let Some(hint) = closing {
                    self.span(&mut hint.span);
                }
            }
        }
    }

    fn calculation(self, calculation: &mut Calculation) {
        self.expression(&mut calculation.first);
        for step in &mut calculation.steps {
            self.span(&mut step.connective_span);
            self.span(&mut step.hint.span);
            self.expression(&mut step.line);
        }
    }

    fn expression(self, expr: &mut Expr) {
        self.span(&mut expr.span);
        match &mut expr.kind {
            ExprKind::Name(_) | ExprKind::Constant(_) => {}
            ExprKind::Call(name, arguments) => {
                self.span(&mut name.span);
                for argument in arguments {
                    self.expression(argument);
                }
            }
            ExprKind::Unary(_, operand) => self.expression(operand),
            ExprKind::Binary(_, left, right) => {
                self.expression(left);
                self.expression(right);
            }
            ExprKind::Binder(_, variable, body) => {
                self.span(&mut variable.span);
                self.expression(body);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::parse;

    #[test]
    fn a_shifted_tree_is_the_tree_of_the_shifted_text() {
        let text = "import \"a\" definition f(R) = ⟨μX :: R˘∘X⟩ lemma l \"p\": f(I) = R proof R = { a } S qed { b } \
                    exercise e: R = S using { c } by { d } exercise g: R = S counterexample { R = {} } R = { e } S axiom";
        let mut document = parse(text);
        document.shift(0, 3);
        assert_eq!(format!("{document:?}"), format!("{:?}", parse(&format!("   {text}"))));
    }
}
