//! Grades for people, for programs, for a gradebook and for Gradescope. The fields are a promise.

use std::io;

use codespan_reporting::term::termcolor::{NoColor, WriteColor};
use serde_json::{Value, json};

use super::grade::{Grade, Mark, Outcome};
use crate::report::{Report, terminal};

const VERSION: u32 = 1;

impl Mark {
    fn status(&self) -> &'static str {
        match self.outcome {
            Outcome::Solved => "solved",
            Outcome::Unanswered => "unanswered",
            Outcome::Rejected(_) => "rejected",
        }
    }

    fn report(&self) -> Option<&Report> {
        if let Outcome::Rejected(report) = &self.outcome { Some(report) } else { None }
    }

    /// One line.
    fn verdict(&self) -> String {
        match self.report().and_then(|report| report.diagnostics.first()) {
            Some(first) => format!("line {}: {}", first.line, first.message),
            None if matches!(self.outcome, Outcome::Solved) => "solved".to_owned(),
            None => "no answer".to_owned(),
        }
    }
}

/// A file's name may hold anything, and must not pass for a line of the report.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect()
}

/// A line for each exercise. With `in_full`, each diagnostic is also shown over its source.
pub fn human(grade: &Grade, in_full: bool, out: &mut dyn WriteColor) -> io::Result<()> {
    if in_full {
        let mut reports = grade.remarks.iter().chain(grade.marks.iter().filter_map(Mark::report));
        reports.try_for_each(|report| terminal::human(report, out))?;
    }
    writeln!(out, "{}: {}/{}", printable(&grade.path), grade.score(), grade.worth())?;
    let width = grade.marks.iter().map(|mark| mark.name.chars().count()).max().unwrap_or(0);
    for mark in &grade.marks {
        let score = format!("{}/{}", mark.score(), mark.worth);
        writeln!(out, "  {:width$}  {score:>5}  {}", mark.name, printable(&mark.verdict()))?;
        let notes = mark.report().and_then(|report| report.diagnostics.first()).filter(|_| !in_full);
        for note in notes.iter().flat_map(|first| &first.notes).flat_map(|note| note.lines()) {
            writeln!(out, "  {:width$}         {}", "", printable(note))?;
        }
    }
    for report in grade.remarks.iter().filter(|_| !in_full) {
        for remark in &report.diagnostics {
            writeln!(out, "  {}", printable(&format!("{}:{}: {}", report.path, remark.line, remark.message)))?;
        }
    }
    Ok(())
}

pub fn json(sheet: &str, grades: &[Grade]) -> String {
    let exercise = |mark: &Mark| {
        let diagnostics = mark.report().map_or(&[][..], |report| &report.diagnostics);
        json!({
            "name": *mark.name, "status": mark.status(), "score": mark.score(), "max_score": mark.worth,
            "feedback": mark.verdict(), "diagnostics": diagnostics,
        })
    };
    let submission = |grade: &Grade| {
        let remarks =
            grade.remarks.iter().map(|report| json!({ "path": report.path, "diagnostics": report.diagnostics }));
        json!({
            "path": grade.path, "score": grade.score(), "max_score": grade.worth(),
            "exercises": grade.marks.iter().map(exercise).collect::<Value>(), "remarks": remarks.collect::<Value>(),
        })
    };
    json!({ "version": VERSION, "sheet": sheet, "submissions": grades.iter().map(submission).collect::<Value>() })
        .to_string()
}

/// Gradescope's `results.json`. Its outputs are marked as text, so nothing in them is markup.
pub fn gradescope(grade: &Grade) -> String {
    let shown = |report: &Report| {
        let mut buffer = NoColor::new(Vec::new());
        terminal::human(report, &mut buffer)
            .map_or_else(|error| error.to_string(), |()| String::from_utf8_lossy(buffer.get_ref()).into_owned())
    };
    let test = |mark: &Mark| {
        json!({
            "name": *mark.name, "name_format": "text", "score": mark.score(), "max_score": mark.worth,
            "status": if matches!(mark.outcome, Outcome::Solved) { "passed" } else { "failed" },
            "output": mark.report().map_or_else(|| mark.verdict(), shown), "output_format": "text",
        })
    };
    let (output, tests): (String, Value) =
        (grade.remarks.iter().map(shown).collect(), grade.marks.iter().map(test).collect());
    json!({ "score": grade.score(), "output": output, "output_format": "text", "tests": tests }).to_string()
}

/// A heading, and a row for each submission.
pub fn table(grades: &[Grade]) -> Vec<Vec<String>> {
    let names = grades.first().into_iter().flat_map(|grade| &grade.marks).map(|mark| as_text(&mark.name));
    let heading = ["submission", "score", "max_score"].map(String::from).into_iter().chain(names).collect();
    let row = |grade: &Grade| {
        let scores = [grade.score(), grade.worth()].into_iter().chain(grade.marks.iter().map(Mark::score));
        std::iter::once(as_text(&grade.path)).chain(scores.map(|score| score.to_string())).collect()
    };
    std::iter::once(heading).chain(grades.iter().map(row)).collect()
}

/// Marks a name that a spreadsheet would take for a formula, a number (`(3)` is −3), a date or a truth value.
fn as_text(name: &str) -> String {
    let is_formula = name.starts_with(|c: char| "=+-@＝＋－＠'".contains(c) || c.is_whitespace() || c.is_control());
    let is_number =
        name.contains(|c: char| c.is_ascii_digit()) && !name.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
    let is_truth = ["true", "false"].iter().any(|word| name.eq_ignore_ascii_case(word));
    format!("{}{}", if is_formula || is_number || is_truth { "'" } else { "" }, printable(name))
}
