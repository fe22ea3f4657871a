//! Tests of the syntax layer through its entry points.

mod declarations;
mod exercises;
mod expressions;
mod limits;
mod round_trip;

use super::ast::{Calculation, DeclarationKind, Expr, Proof, Span, SyntaxError};
use super::{Notation, parse, parse_expression, print_expression};

fn read(text: &str) -> Result<Expr, SyntaxError> {
    parse_expression(text, Span::new(0, text.len()))
}

fn show(expr: &Expr) -> String {
    print_expression(expr, Notation::Unicode)
}

/// An error on one line: the text that it points at, its message and its notes.
fn complaint(text: &str, error: &SyntaxError) -> String {
    format!("[{}] {}; {}", &text[error.span.range()], error.message, error.notes.join("; "))
}

/// A line for each declaration, then one for each error.
fn outline(text: &str) -> Vec<String> {
    let steps = |calculation: &Calculation| format!("{} +{}", show(&calculation.first), calculation.steps.len());
    let document = parse(text);
    let declarations = document.declarations.iter().map(|declaration| match &declaration.kind {
        DeclarationKind::Import(path) => format!("import {}", path.text),
        DeclarationKind::Definition(d) => format!("{}/{} := {}", d.name.text, d.parameters.len(), show(&d.body)),
        DeclarationKind::Calculation(calculation) => steps(calculation),
        DeclarationKind::Law(law) => {
            let proof = match &law.proof {
                Proof::Missing => String::new(),
                Proof::Unreadable => " unreadable".into(),
                Proof::Counterexample { relations, .. } => format!(" fails for {}", &text[relations.span.range()]),
                Proof::By(hint) => format!(" by {}", &text[hint.span.range()]),
                Proof::Calculations { calculations, .. } => {
                    format!(" proof {}", calculations.iter().map(steps).collect::<Vec<_>>().join(", "))
                }
            };
            format!("{}: {}{proof}", law.name.text, law.statement.as_ref().map_or("?".into(), show))
        }
    });
    declarations.chain(document.errors.iter().map(|error| complaint(text, error))).collect()
}
