//! The views for a terminal: diagnostics over their source, one line each, and the summary.

use std::io;
use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::termcolor::WriteColor;
use codespan_reporting::term::{self, Config};

use super::{Diagnostic, Report, Severity, Status, count, list};
use crate::syntax::Lines;

/// A line longer than this many bytes is not shown.
const LONGEST_LINE: usize = 1_000;
/// The most lines of context on either side.
const CONTEXT: usize = 6;

struct File<'r> {
    report: &'r Report,
    lines: Lines<'r>,
}

impl<'r> Files<'r> for File<'r> {
    type FileId = ();
    type Name = &'r str;
    type Source = &'r str;

    fn name(&'r self, (): ()) -> Result<&'r str, files::Error> {
        Ok(&self.report.path)
    }

    fn source(&'r self, (): ()) -> Result<&'r str, files::Error> {
        Ok(&self.report.source.text)
    }

    fn line_index(&'r self, (): (), offset: usize) -> Result<usize, files::Error> {
        Ok(self.lines.position(offset).0 - 1)
    }

    fn line_range(&'r self, (): (), line: usize) -> Result<Range<usize>, files::Error> {
        let range = self.lines.line_start(line + 1)..self.lines.line_start(line + 2);
        if range.is_empty() && line > self.lines.position(range.end).0 - 1 {
            return Err(files::Error::LineTooLarge { given: line, max: line - 1 });
        }
        Ok(range)
    }
}

impl File<'_> {
    fn line(&self, offset: usize) -> usize {
        self.lines.position(offset).0
    }

    fn emit(&self, diagnostic: &Diagnostic, out: &mut dyn WriteColor) -> Result<(), files::Error> {
        let severity = match diagnostic.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Note => codespan::Severity::Note,
        };
        let spans = || diagnostic.others.iter().map(|(span, _)| *span).chain([diagnostic.span]);
        let (first, last) = (
            spans().map(|s| self.line(s.start)).min().unwrap_or(1),
            spans().map(|s| self.line(s.end)).max().unwrap_or(1),
        );
        let context = diagnostic.context.unwrap_or(diagnostic.span);
        let before = first.saturating_sub(self.line(context.start)).min(CONTEXT);
        let after = self.line(context.end).saturating_sub(last).min(CONTEXT);
        let mut view = codespan::Diagnostic::new(severity).with_code(diagnostic.code).with_message(&diagnostic.message);
        view.notes.clone_from(&diagnostic.notes);
        let fits = |line: usize| self.lines.line_start(line + 1) - self.lines.line_start(line) <= LONGEST_LINE;
        if !self.report.source.text.is_empty() && (first - before..=last + after).all(fits) {
            view.labels.push(Label::primary((), diagnostic.span.range()).with_message(&diagnostic.label));
            view.labels.extend(
                diagnostic.others.iter().map(|(span, text)| Label::secondary((), span.range()).with_message(text)),
            );
        } else {
            view.notes.insert(0, format!("at {}:{}:{}", self.report.path, diagnostic.line, diagnostic.column));
        }
        let config = Config { before_label_lines: before, after_label_lines: after, ..Config::default() };
        term::emit_to_write_style(&mut term::StylesWriter::new(out, &term::Styles::default()), &config, self, &view)
    }
}

pub fn human(report: &Report, out: &mut dyn WriteColor) -> io::Result<()> {
    if report.diagnostics.is_empty() {
        return Ok(());
    }
    let file = File { report, lines: Lines::new(&report.source.text) };
    report.diagnostics.iter().try_for_each(|diagnostic| {
        file.emit(diagnostic, out)
            .map_err(|error| if let files::Error::Io(error) = error { error } else { io::Error::other(error) })
    })
}

/// `file:line:column: severity: message`, for each diagnostic.
pub fn short(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    report.diagnostics.iter().try_for_each(|diagnostic @ Diagnostic { line, column, severity, .. }| {
        let message = diagnostic.remarks().collect::<Vec<_>>().join("; ");
        let message = message.split_whitespace().collect::<Vec<_>>().join(" ");
        writeln!(out, "{}:{line}:{column}: {}: {message}", report.path, severity.word())
    })
}

/// One line, such as `8 of 9 theorems proved (1 refuted), 22 steps; 2 errors`.
pub fn summary(reports: &[Report]) -> String {
    let everything = || reports.iter().flat_map(|report| &report.theorems);
    let theorems = || everything().filter(|theorem| theorem.exercise.is_none());
    let exercises: Vec<_> = everything().filter_map(|theorem| theorem.exercise).collect();
    let having = |status| theorems().filter(|theorem| theorem.status == status).count();
    let (all, proved) = (theorems().count(), having(Status::Proved));
    let steps = count(everything().map(|theorem| theorem.steps.len()).sum(), "step");
    let mut parts = vec![match all {
        0 => "no theorems".to_owned(),
        _ if proved == all => format!("{} proved, {steps}", count(all, "theorem")),
        _ => {
            let rest = [(Status::Refuted, "refuted"), (Status::Unproved, "unproved")]
                .map(|(status, word)| (having(status), word));
            let rest: Vec<_> = rest
                .iter()
                .filter(|(number, _)| *number > 0)
                .map(|(number, word)| format!("{number} {word}"))
                .collect();
            format!("{proved} of {} proved ({}), {steps}", count(all, "theorem"), rest.join(", "))
        }
    }];
    if !exercises.is_empty() {
        let solved = exercises.iter().filter(|exercise| exercise.solved).count();
        parts.truncate(usize::from(all > 0));
        parts.insert(0, format!("{solved} of {} solved", count(exercises.len(), "exercise")));
    }
    if reports.len() > 1 {
        parts[0] = format!("{}: {}", count(reports.len(), "file"), parts[0]);
    }
    for (established, words) in [(true, "established"), (false, "not established")] {
        let equations = reports.iter().flat_map(|report| &report.equations).filter(|e| e.established == established);
        let names: Vec<_> = equations.map(|equation| &equation.name).collect();
        let noun = if names.len() == 1 { "equation" } else { "equations" };
        parts.extend((!names.is_empty()).then(|| format!("{noun} {} {words}", list(&names))));
    }
    let unlabelled = reports.iter().map(|report| report.unlabelled).sum();
    parts.extend((unlabelled > 0).then(|| format!("{} not checked", count(unlabelled, "unlabelled formula"))));
    for severity in [Severity::Error, Severity::Warning] {
        let number = reports.iter().flat_map(|report| &report.diagnostics).filter(|d| d.severity == severity).count();
        parts.extend((number > 0).then(|| count(number, severity.word())));
    }
    let mut axioms: Vec<_> = reports.iter().flat_map(|report| &report.axioms).collect();
    let mut seen = rustc_hash::FxHashSet::default();
    axioms.retain(|name| seen.insert(*name));
    if !axioms.is_empty() {
        parts.push(format!("assuming the axiom{} {}", if axioms.len() == 1 { "" } else { "s" }, list(&axioms)));
    }
    parts.join("; ")
}
