//! A report as the page shows it.

use serde::Serialize;

use super::offsets::{Edit, Offsets, Range};
use super::{Fact, notation};
use crate::check::Checked;
use crate::draw::Picture;
use crate::kernel::Term;
use crate::report::{Diagnostic, Fix, Severity, Status, StepReport, TheoremReport, Verdict};
use crate::syntax::ast::{Binary, DeclarationKind, Expr, ExprKind, LawKind, Proof, Span};
use crate::syntax::symbols::{Symbol, is_connective};
use crate::syntax::{self, print_in};
use crate::theory::Item;

/// More than this would only slow the page down. The marks beside the steps are all there.
const MAX_PROBLEMS: usize = 100;

#[derive(Serialize)]
pub struct Feedback {
    theorems: Vec<Theorem>,
    steps: Vec<Step>,
    problems: Vec<Problem>,
    /// How many problems are left out.
    omitted: usize,
    /// What can be cited besides the library.
    facts: Vec<Fact>,
    /// Whether all is proved or, for an exercise, whether the answer earns its points.
    accepted: bool,
}

#[derive(Serialize)]
struct Theorem {
    range: Range,
    status: Status,
    /// It is proved, or is the counterexample that its exercise asks for.
    settled: bool,
    /// Whether it has no statement.
    bare: bool,
    /// The student's own counterexample, as SVG.
    picture: Option<String>,
}

#[derive(Serialize)]
struct Step {
    /// From its connective to the end of its hint.
    range: Range,
    verdict: Verdict,
    /// Each law that it used, and the instance.
    uses: Vec<(String, String)>,
    laws: Vec<String>,
}

#[derive(Serialize)]
struct Problem {
    range: Range,
    severity: Severity,
    code: &'static str,
    message: String,
    label: String,
    others: Vec<(Range, String)>,
    notes: Vec<String>,
    fixes: Vec<Edit>,
    /// The counterexample, as SVG.
    picture: Option<String>,
}

struct View<'c> {
    checked: &'c Checked,
    text: &'c str,
    offsets: Offsets,
}

pub fn of(checked: &Checked, exercise: Option<&str>) -> Feedback {
    let (report, text) = (&checked.report, &checked.module.source.text);
    let view = View { checked, text, offsets: Offsets::new(text) };
    let mut diagnostics = report.diagnostics.clone();
    if let Some(name) = exercise {
        view.hold_to_grading(name, &mut diagnostics);
    }
    let is_sound = diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error);
    let accepted = is_sound
        && match exercise {
            Some(name) => report.theorems.iter().any(|theorem| theorem.name == name && theorem.is_solved_exercise()),
            None => report.is_accepted(),
        };
    let scope = checked.theory.scope();
    let laws = scope.laws().filter(|entry| !entry.in_library() && exercise != Some(entry.name()));
    let definitions = scope.definitions().filter(|defined| !defined.origin.source.in_library);
    Feedback {
        theorems: report.theorems.iter().map(|theorem| view.theorem(theorem)).collect(),
        steps: report.theorems.iter().flat_map(|theorem| &theorem.steps).map(|step| view.step(step)).collect(),
        problems: diagnostics.iter().take(MAX_PROBLEMS).map(|diagnostic| view.problem(diagnostic)).collect(),
        omitted: diagnostics.len().saturating_sub(MAX_PROBLEMS),
        facts: laws.map(|entry| Fact::law(entry)).chain(definitions.map(Fact::definition)).collect(),
        accepted,
    }
}

impl View<'_> {
    /// Adds what `relcalc grade` would refuse and a check lets pass.
    fn hold_to_grading(&self, name: &str, diagnostics: &mut Vec<Diagnostic>) {
        for idle in diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == "idle-hint") {
            idle.severity = Severity::Error;
        }
        let mut is_answered = false;
        for item in &self.checked.module.items {
            let DeclarationKind::Law(law) = &item.declaration.kind else { continue };
            is_answered |= &*law.name.text == name;
            let fault = match law.kind {
                LawKind::Axiom => "an answer may not add an axiom",
                LawKind::Exercise => "the course sets the exercises: an answer starts with `theorem`",
                LawKind::Theorem | LawKind::Lemma => continue,
            };
            diagnostics.push(Diagnostic::error("forbidden", fault, law.keyword));
        }
        if !is_answered {
            let error = Diagnostic::error("answer", format!("nothing here answers `{name}`"), Span::default());
            diagnostics.push(error.note(format!("an answer starts with `theorem {name}:` and the statement")));
        }
    }

    fn show(&self, term: &Term) -> String {
        print_in(term, notation(self.text))
    }

    fn theorem(&self, theorem: &TheoremReport) -> Theorem {
        let is_bare = |item: &Item| matches!(item.declaration.kind, DeclarationKind::Calculation(_));
        Theorem {
            range: self.offsets.range(theorem.span),
            status: theorem.status,
            settled: theorem.status == Status::Proved || theorem.is_solved_exercise(),
            bare: self.checked.module.item_at(theorem.span.start).is_some_and(is_bare),
            picture: theorem.is_solved_exercise().then(|| self.statement_picture(theorem)).flatten(),
        }
    }

    fn step(&self, step: &StepReport) -> Step {
        Step {
            range: self.offsets.range(step.connective.to(step.hint)),
            verdict: step.verdict,
            uses: step.instances.iter().map(|(name, term)| (name.clone(), self.show(term))).collect(),
            laws: step.laws.clone(),
        }
    }

    fn problem(&self, diagnostic: &Diagnostic) -> Problem {
        let scaffold = self.scaffold(diagnostic);
        let fixes = diagnostic.fixes.iter().chain(&scaffold);
        Problem {
            range: self.offsets.range(diagnostic.span),
            severity: diagnostic.severity,
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            label: diagnostic.label.clone(),
            others: diagnostic.others.iter().map(|(span, label)| (self.offsets.range(*span), label.clone())).collect(),
            notes: diagnostic.notes.clone(),
            fixes: fixes.map(|fix| self.offsets.edit(&fix.title, fix.span, &fix.replacement)).collect(),
            picture: self.picture(diagnostic),
        }
    }

    fn statement_picture(&self, theorem: &TheoremReport) -> Option<String> {
        let (found, claim) = (theorem.counterexample.as_ref()?, theorem.entry.as_ref()?.law.statement());
        Some(Picture::of(found, claim, &|term| self.show(term)).svg())
    }

    fn picture(&self, diagnostic: &Diagnostic) -> Option<String> {
        if !["refuted", "open"].contains(&diagnostic.code) {
            return None;
        }
        let theorem = self.checked.report.theorems.iter().rfind(|it| it.span.start <= diagnostic.span.start)?;
        match theorem.steps.iter().find(|step| step.connective == diagnostic.span) {
            Some(step) => {
                Some(Picture::of(step.counterexample.as_ref()?, step.claim.as_ref()?, &|term| self.show(term)).svg())
            }
            None if theorem.entry.as_ref()?.origin.statement == diagnostic.span => self.statement_picture(theorem),
            None => None,
        }
    }

    /// For a statement that has no proof: a calculation from one side to the other, with a hole.
    fn scaffold(&self, diagnostic: &Diagnostic) -> Option<Fix> {
        let item = self.checked.module.item_at(diagnostic.span.start)?;
        let DeclarationKind::Law(law) = &item.declaration.kind else { return None };
        let wants_counterexample = item.entry.as_ref()?.exercise.as_ref().is_some_and(|it| it.wants_counterexample);
        let is_awaited = ["unproved", "unanswered"].contains(&diagnostic.code) && matches!(law.proof, Proof::Missing);
        let goal = conclusion(law.statement.as_ref().filter(|_| is_awaited && !wants_counterexample)?);
        let notation = notation(self.text);
        let print = |expr| syntax::print_expression(expr, notation);
        let (first, connective, last) = match &goal.kind {
            ExprKind::Binary(operator, left, right) if is_connective(*operator) => {
                (print(left), *operator, print(right))
            }
            _ => (print(goal), Binary::FollowsFrom, "true".to_owned()),
        };
        let (connective, end) = (Symbol::Binary(connective).text(notation), item.declaration.span.end);
        Some(Fix {
            title: "Start a calculation".to_owned(),
            span: Span::new(end, end),
            replacement: format!("\nproof\n    {first}\n  {connective:<3} {{ ? }}\n    {last}\nqed"),
        })
    }
}

/// What is left of a statement without its assumptions.
fn conclusion(statement: &Expr) -> &Expr {
    match &statement.kind {
        ExprKind::Binary(Binary::Implies, _, rest) | ExprKind::Binary(Binary::FollowsFrom, rest, _) => conclusion(rest),
        _ => statement,
    }
}
