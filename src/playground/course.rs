//! The course, an exercise at a time.
//!
//! The editor holds only the student's answer, `theorem NAME: …`. The statement and the rules come
//! from the handout, which is embedded here; the solutions are not.

use serde::Serialize;

use super::Fact;
use crate::report::count;
use crate::syntax;
use crate::syntax::ast::{DeclarationKind, Points, Proof};
use crate::theory::{Exercise, Item, Module, Source, Theory, definitions_in};

const SHEET: &str = include_str!("../../examples/course.calc");

#[derive(Serialize)]
pub struct Lesson {
    name: String,
    section: String,
    /// The paragraphs of comment since the exercise before it.
    prose: Vec<String>,
    statement: String,
    worth: Points,
    rules: Vec<String>,
    /// The laws that it lists, and the definitions in its statement.
    facts: Vec<Fact>,
    starter: String,
}

fn read(text: &str) -> (Theory, Module) {
    let mut theory = Theory::new();
    let module = Module::read(Source::new("sheet.calc", text), &mut theory, &mut |_, _| None);
    (theory, module)
}

/// The sheet as far as this exercise. As in grading, the exercises above it count as proved.
pub fn given_for(name: &str) -> Result<Theory, String> {
    let posed = syntax::parse(SHEET)
        .declarations
        .into_iter()
        .find(|declaration| matches!(&declaration.kind, DeclarationKind::Law(law) if &*law.name.text == name));
    let posed = posed.ok_or_else(|| format!("the course has no exercise `{name}`"))?;
    let (theory, module) = read(&SHEET[..posed.span.end]);
    for entry in module.items.iter().filter_map(|item| item.entry.as_ref()) {
        entry.proved.get_or_init(|| &**entry.name() != name);
    }
    Ok(theory)
}

pub fn exercises() -> Vec<Lesson> {
    let (theory, module) = read(SHEET);
    let (mut lessons, mut section, mut from) = (Vec::new(), "", 0);
    for item in &module.items {
        let mut prose = vec![String::new()];
        for line in SHEET[from..item.declaration.span.start].lines() {
            let comment = line.trim().strip_prefix("--").unwrap_or_default().trim();
            match (comment.strip_prefix("# "), prose.last_mut()) {
                // What stands above a heading is about the file.
                (Some(heading), _) => (section, prose) = (heading, vec![String::new()]),
                (None, Some(last)) if !comment.is_empty() => last.extend([" ", comment]),
                _ => prose.push(String::new()),
            }
        }
        let prose = prose.iter().map(|text| text.trim().to_owned()).filter(|text| !text.is_empty()).collect();
        lessons.extend(lesson(&theory, item, section, prose));
        from = item.declaration.span.end;
    }
    lessons
}

fn lesson(theory: &Theory, item: &Item, section: &str, prose: Vec<String>) -> Option<Lesson> {
    let (DeclarationKind::Law(law), Some(entry)) = (&item.declaration.kind, &item.entry) else { return None };
    let (exercise, scope, statement) = (entry.exercise.as_ref()?, theory.at(item.position), entry.origin.text());
    let answer = if exercise.wants_counterexample {
        let values: Vec<_> = entry.law.statement().variables().iter().map(|name| format!("{name} = {{}}")).collect();
        format!("counterexample {{ {} }}\n", values.join(", "))
    } else if matches!(law.proof, Proof::Missing) {
        String::new()
    } else {
        let question = law.clauses.last().map_or(entry.origin.statement, |clause| clause.span);
        format!("{}\n", SHEET[question.end..item.declaration.span.end].trim())
    };
    let mut definitions = Vec::new();
    definitions_in(entry.law.statement(), &mut definitions);
    let definitions = definitions.iter().filter_map(|definition| scope.definition(definition.name()));
    let listed = exercise.using.iter().flat_map(|using| &using.laws).filter_map(|law| scope.entry(law));
    Some(Lesson {
        name: entry.name().to_string(),
        section: section.to_owned(),
        prose,
        worth: exercise.worth,
        rules: rules(exercise),
        facts: definitions.map(Fact::definition).chain(listed.map(|entry| Fact::law(entry))).collect(),
        starter: format!("theorem {}: {statement}\n{answer}", entry.name()),
        statement,
    })
}

fn rules(exercise: &Exercise) -> Vec<String> {
    if exercise.wants_counterexample {
        return vec!["find a counterexample".to_owned()];
    }
    let allowance = match &exercise.using {
        None => "any law that does not restate it",
        Some(using) if using.items.is_empty() => "cite only earlier exercises",
        Some(_) => "cite only these laws and earlier exercises",
    };
    let switches = [
        (true, allowance),
        (!exercise.silent_laws, "no silent laws"),
        (!exercise.suggestions, "no suggestions"),
        (exercise.skeleton.is_some(), "keep the given lines"),
    ];
    let switches = switches.into_iter().filter(|(applies, _)| *applies).map(|(_, rule)| rule.to_owned());
    switches.chain(exercise.laws_per_step.map(|most| format!("at most {} a step", count(most, "law")))).collect()
}
