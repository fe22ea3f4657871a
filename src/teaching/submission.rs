//! Sets a submission's answers and helper lemmas among the declarations of the teacher's sheet.

use std::path::Path;
use std::sync::Arc;

use super::sheet::{Part, Sheet};
use crate::check::{Files, joined};
use crate::kernel::{Definition, Sort, Term};
use crate::report::{Diagnostic, Report};
use crate::syntax;
use crate::syntax::ast::{self, Declaration, DeclarationKind, Document, LawKind, Proof, Span, Word};
use crate::theory::{Module, Position, Source, Theory, definitions_in, is_open};

/// The most text in a submission, with what it imports.
pub const MAX_SUBMISSION_BYTES: usize = 1 << 20;
const MAX_DECLARATIONS: usize = 2_000;
const MAX_IMPORTS: usize = 32;
/// The most remarks on one file that concern no exercise.
const MAX_REMARKS: usize = 20;

pub struct Submission {
    pub theory: Theory,
    /// For each exercise of the sheet.
    pub answers: Vec<Option<Answer>>,
    /// What is wrong outside the answers, file by file.
    pub remarks: Vec<Report>,
}

pub struct Answer {
    pub law: ast::Law,
    pub position: Position,
    /// Why it is not even checked.
    pub faults: Vec<Diagnostic>,
}

struct Reader<'r> {
    sheet: &'r Sheet,
    files: &'r dyn Files,
    submission: Submission,
    /// How many of the sheet's parts are in the theory.
    placed: usize,
    /// Whether all the sheet's definitions went in at the start.
    has_definitions: bool,
    imported: Vec<String>,
    bytes: usize,
    declarations: usize,
}

fn limit(subject: &str, span: Span) -> Diagnostic {
    let most = format!("{} KiB, {MAX_DECLARATIONS} declarations and {MAX_IMPORTS} imports", MAX_SUBMISSION_BYTES >> 10);
    Diagnostic::error("limit", format!("{subject} is too large to grade"), span)
        .note(format!("a submission may have at most {most}"))
}

/// The same but for the names of the parameters.
fn same_meaning(a: &Definition, b: &Definition) -> bool {
    let renaming: Vec<_> = a.parameters().iter().cloned().zip(b.parameters().iter().cloned().map(Term::var)).collect();
    a.parameters().len() == b.parameters().len() && a.body().substitute(&renaming).is_ok_and(|body| body == *b.body())
}

impl Submission {
    pub fn read(sheet: &Sheet, source: &Arc<Source>, files: &dyn Files) -> Self {
        let mut theory = Theory::new();
        sheet.laws.iter().filter(|entry| entry.exercise.is_some()).for_each(|entry| theory.add_exercise(entry));
        let submission = Self { theory, answers: sheet.tasks.iter().map(|_| None).collect(), remarks: Vec::new() };
        let imported = vec![files.identity(&source.path)];
        let mut reader =
            Reader { sheet, files, submission, placed: 0, has_definitions: false, imported, bytes: 0, declarations: 0 };
        let Some(parts) = reader.parse(&source.text) else {
            reader.submission.remarks.push(Report::unreadable(&source.path, limit("this file", Span::default())));
            return reader.submission;
        };
        // A file that is no copy of the sheet need not repeat its definitions.
        if laws(&parts).all(|law| law.kind != LawKind::Exercise) {
            reader.has_definitions = true;
            for part in &sheet.parts {
                if let Part::Definition(defined) = part {
                    reader.submission.theory.add_definition(defined.clone());
                }
            }
        }
        reader.file(source, parts);
        reader.submission
    }
}

fn laws(parts: &[Document]) -> impl Iterator<Item = &ast::Law> {
    let declarations = parts.iter().flat_map(|part| &part.declarations);
    declarations
        .filter_map(|declaration| if let DeclarationKind::Law(law) = &declaration.kind { Some(law) } else { None })
}

impl Reader<'_> {
    /// Each declaration with its own syntax errors; `None` past the limits.
    fn parse(&mut self, text: &str) -> Option<Vec<Document>> {
        self.bytes += text.len();
        let spans = (self.bytes <= MAX_SUBMISSION_BYTES).then(|| syntax::declaration_spans(text))?;
        self.declarations += spans.len();
        let is_small = self.declarations <= MAX_DECLARATIONS + self.sheet.parts.len();
        is_small.then(|| spans.into_iter().map(|span| syntax::parse_part(text, span)).collect())
    }

    /// The exercise that a declaration answers.
    fn task(&self, law: &ast::Law) -> Option<usize> {
        self.sheet.tasks.iter().position(|task| *task.entry.name() == law.name.text)
    }

    /// Puts the sheet's parts in the theory, up to and without `end`.
    fn place(&mut self, end: usize) {
        let theory = &mut self.submission.theory;
        for part in self.sheet.parts.get(self.placed..end).unwrap_or_default() {
            match part {
                Part::Definition(defined) if !self.has_definitions => theory.add_definition(defined.clone()),
                Part::Law(entry, true) => theory.add_law(entry.clone()),
                _ => {}
            }
        }
        self.placed = self.placed.max(end);
    }

    fn file(&mut self, source: &Arc<Source>, parts: Vec<Document>) {
        // A helper lemma sees what the sheet gives before the next answer.
        let (mut next, mut horizons) = (None, Vec::new());
        for part in parts.iter().rev() {
            next = laws(std::slice::from_ref(part)).find_map(|law| self.task(law)).or(next);
            horizons.push(next.map_or(0, |task| self.sheet.tasks[task].part));
        }
        let mut remarks = Vec::new();
        for (Document { declarations, errors }, horizon) in parts.into_iter().zip(horizons.into_iter().rev()) {
            self.place(horizon);
            let mut errors: Vec<_> = errors.into_iter().map(Diagnostic::from).collect();
            // Only the first can have a keyword. Bare calculations prove nothing that can be cited.
            if let Some(Declaration { kind, span }) = declarations.into_iter().next() {
                match kind {
                    DeclarationKind::Import(path) => {
                        errors.extend(self.import(source, &path).err().map(|error| *error));
                    }
                    DeclarationKind::Law(law) if self.task(&law).is_some() => self.answer(law, source, &mut errors),
                    DeclarationKind::Calculation(_) => {}
                    kind => errors.extend(self.declare(source, Declaration { kind, span })),
                }
            }
            remarks.extend(errors);
        }
        if !remarks.is_empty() {
            remarks.truncate(MAX_REMARKS);
            self.submission.remarks.push(Report::new(source.clone(), Vec::new(), remarks, Vec::new()));
        }
    }

    /// Adds a definition, a lemma or an axiom, unless it only repeats one of the sheet's.
    fn declare(&mut self, source: &Arc<Source>, mut declaration: Declaration) -> Vec<Diagnostic> {
        let scope = self.submission.theory.scope();
        let repeats = |part: &Part| match (part, &declaration.kind) {
            (Part::Definition(defined), DeclarationKind::Definition(written))
                if *defined.definition.name() == written.name.text =>
            {
                let parameters = written.parameters.iter().map(|parameter| parameter.text.clone()).collect();
                let read = scope
                    .elaborate_body(written)
                    .ok()
                    .map(|body| Definition::new(written.name.text.clone(), parameters, body));
                read.is_some_and(|read| read.is_ok_and(|read| same_meaning(&read, &defined.definition)))
            }
            (Part::Law(entry, _), DeclarationKind::Law(law)) if *entry.name() == law.name.text => law
                .statement
                .as_ref()
                .is_some_and(|written| scope.elaborate(written).is_ok_and(|read| read == *entry.law.statement())),
            _ => false,
        };
        if self.sheet.parts.iter().any(repeats) {
            return Vec::new();
        }
        // An exercise that the teacher did not set is a lemma like any other.
        if let DeclarationKind::Law(law @ ast::Law { kind: LawKind::Exercise, .. }) = &mut declaration.kind {
            law.kind = LawKind::Lemma;
        }
        let document = Document { declarations: vec![declaration], errors: Vec::new() };
        let module = Module::from_document(source.clone(), document, &mut self.submission.theory, &mut |_, _| None);
        // A lemma is checked when an answer rests on it, under the rules of that exercise.
        for entry in module.items.iter().filter_map(|item| item.entry.as_ref()) {
            entry.proved.get_or_init(|| true);
        }
        module.diagnostics
    }

    /// Takes from `errors` those that spoil the answer. The exercise's entry is always the teacher's.
    fn answer(&mut self, law: ast::Law, source: &Source, errors: &mut Vec<Diagnostic>) {
        let Some(number) = self.task(&law) else { return };
        let (task, theory) = (&self.sheet.tasks[number], &self.submission.theory);
        let position = if self.placed == task.part { theory.end().in_proof() } else { theory.end() };
        let mut faults = Vec::new();
        match &law.statement {
            _ if law.kind == LawKind::Axiom => {
                faults.push(Diagnostic::error("forbidden", "an axiom is no answer: it has no proof", law.keyword));
            }
            Some(written) if !matches!(law.proof, Proof::Unreadable) => {
                match theory.scope().elaborate_as(written, Sort::Formula, "a statement") {
                    Ok(statement) if statement == *task.entry.law.statement() => {}
                    Ok(statement) => faults.push(self.difference(number, &statement, written.span)),
                    Err(error) => faults.push(*error),
                }
            }
            _ => faults = std::mem::take(errors),
        }
        self.place(task.part + 1);
        // The last answer counts, and an exercise that is only restated or left open is none.
        let slot = &mut self.submission.answers[number];
        if slot.is_none()
            || !is_open(&law.proof, &source.text)
            || slot.as_ref().is_some_and(|old| matches!(old.law.proof, Proof::Missing))
        {
            *slot = Some(Answer { law, position, faults });
        }
    }

    fn difference(&self, task: usize, statement: &Term, place: Span) -> Diagnostic {
        let entry = &self.sheet.tasks[task].entry;
        let (mut set, mut written) = (Vec::new(), Vec::new());
        definitions_in(entry.law.statement(), &mut set);
        definitions_in(statement, &mut written);
        let is_changed = |set: &&Definition| written.iter().any(|other| other.name() == set.name() && other != *set);
        // The last is the one that the others are built from.
        let Some(changed) = set.iter().rfind(is_changed) else { return entry.changed(place) };
        let message = format!("the definition of `{}` was changed", changed.name());
        Diagnostic::error("changed", message, place)
            .note(format!("in the sheet it stands for {}", syntax::print(changed.body())))
    }

    fn import(&mut self, importer: &Source, written: &Word) -> Result<(), Box<Diagnostic>> {
        let name = |path: &str| Path::new(path).file_name().map(ToOwned::to_owned);
        let path = joined(&importer.path, &written.text);
        let identity = self.files.identity(&path);
        // The teacher's copies stand in for the sheet and for what it imports.
        if self.sheet.imports.contains(&written.text) {
            return Ok(());
        }
        if name(&path) == name(&self.sheet.checked.report.path) {
            self.place(self.sheet.parts.len());
            return Ok(());
        }
        if self.imported.contains(&identity) {
            return Ok(());
        }
        if self.imported.len() > MAX_IMPORTS {
            return Err(limit("the list of imports", written.span).into());
        }
        self.imported.push(identity);
        let refusal = |reason: &str| {
            Diagnostic::error("import", format!("cannot import `{}`: {reason}", written.text), written.span)
        };
        let source = Source::new(&path, self.files.read(&path).map_err(|reason| refusal(&reason))?);
        let mut parts = self.parse(&source.text).ok_or_else(|| limit("what this imports", written.span))?;
        // In a folder of many submissions, that would be a classmate's work or the teacher's.
        if let Some(law) = laws(&parts).find(|law| self.task(law).is_some() && !is_open(&law.proof, &source.text)) {
            let error = refusal(&format!("it answers the exercise `{}`", law.name.text));
            return Err(error
                .note("answers belong in the submitted file; an imported one may hold lemmas and definitions")
                .into());
        }
        // A copy of the handout under another name gives what the sheet gives.
        let count = parts.len();
        parts.retain(|part| laws(std::slice::from_ref(part)).all(|law| self.task(law).is_none()));
        if parts.len() < count {
            self.place(self.sheet.parts.len());
        }
        self.file(&source, parts);
        Ok(())
    }
}
