//! Grades one submission, within a share of work that is the same on every machine.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::sheet::{Sheet, Task};
use super::submission::{Answer, Submission};
use crate::check::{Files, Observer, Options, answer};
use crate::kernel::Name;
use crate::report::{Diagnostic, Report};
use crate::syntax::ast::{Points, Proof, Span};
use crate::theory::{Source, Theory};

/// The most search moves for one answer with its lemmas: about 1,000 ordinary steps, or 30 hard ones.
const EXERCISE_WORK: u64 = 30_000_000;
/// What each exercise of the sheet adds to the most for a whole submission.
const SHARE_OF_WORK: u64 = 4_000_000;
/// Feedback needs no larger counterexamples, and looking for them is slow.
const FEEDBACK_POINTS: usize = 4;
const MAX_FEEDBACK: usize = 3;
const MISNAMED: &str = "misnamed";

pub struct Grade {
    pub path: String,
    /// In the order of the sheet.
    pub marks: Vec<Mark>,
    /// What is wrong outside the answers.
    pub remarks: Vec<Report>,
}

pub struct Mark {
    pub name: Name,
    pub worth: Points,
    pub outcome: Outcome,
}

pub enum Outcome {
    Solved,
    Unanswered,
    /// Its diagnostics say why.
    Rejected(Report),
}

struct Meter {
    spent: AtomicU64,
    most: u64,
}

impl Meter {
    fn new(most: u64) -> Self {
        Self { spent: AtomicU64::new(0), most }
    }

    fn options(&self) -> Options<'_> {
        Options { observer: Some(self), max_points: FEEDBACK_POINTS, ..Options::default() }
    }
}

impl Observer for Meter {
    fn will_search(&self, moves: u64) {
        self.spent.fetch_add(moves, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.most
    }
}

impl Mark {
    pub fn score(&self) -> Points {
        if matches!(self.outcome, Outcome::Solved) { self.worth } else { Points::default() }
    }
}

impl Grade {
    pub fn score(&self) -> Points {
        self.marks.iter().map(Mark::score).sum()
    }

    pub fn has_answers(&self) -> bool {
        self.marks.iter().any(|mark| match &mark.outcome {
            Outcome::Solved => true,
            Outcome::Unanswered => false,
            Outcome::Rejected(report) => report.diagnostics.iter().any(|fault| fault.code != MISNAMED),
        })
    }

    pub fn worth(&self) -> Points {
        self.marks.iter().map(|mark| mark.worth).sum()
    }
}

impl Task {
    /// An answer under another name is pointed out.
    fn unanswered(&self, theory: &Theory, source: &Arc<Source>) -> Outcome {
        let mut own = theory.own_laws().iter().filter(|entry| Arc::ptr_eq(&entry.origin.source, source));
        let Some(misnamed) = own.find(|entry| entry.has_proof && entry.law.statement() == self.entry.law.statement())
        else {
            return Outcome::Unanswered;
        };
        let message =
            format!("`{}` states this exercise, but an answer must be named `{}`", misnamed.name(), self.entry.name());
        let error = Diagnostic::error(MISNAMED, message, misnamed.origin.name);
        Outcome::Rejected(Report::new(source.clone(), Vec::new(), vec![error], Vec::new()))
    }

    fn mark(&self, outcome: Outcome) -> Mark {
        Mark { name: self.entry.name().clone(), worth: self.exercise.worth, outcome }
    }
}

impl Sheet {
    /// `files` gives what the submission may import.
    pub fn grade(&self, source: &Arc<Source>, files: &dyn Files) -> Grade {
        let Submission { theory, answers, remarks } = Submission::read(self, source, files);
        let mut work = EXERCISE_WORK + SHARE_OF_WORK * self.tasks.len() as u64;
        let marks = self.tasks.iter().zip(answers).map(|(task, answer)| {
            let answer =
                answer.filter(|answer| !matches!(answer.law.proof, Proof::Missing) || !answer.faults.is_empty());
            task.mark(match answer.map(|answer| self.judge(task, answer, &theory, &source.text, &mut work)) {
                None => task.unanswered(&theory, source),
                Some(Ok(())) => Outcome::Solved,
                Some(Err(mut faults)) => {
                    faults.truncate(MAX_FEEDBACK);
                    Outcome::Rejected(Report::new(source.clone(), Vec::new(), faults, Vec::new()))
                }
            })
        });
        Grade { path: source.path.clone(), marks: marks.collect(), remarks }
    }

    /// The grade of a submission that cannot be read.
    pub fn refuse(&self, path: &str, reason: &str) -> Grade {
        let error =
            Diagnostic::error("unreadable", format!("this submission cannot be graded: {reason}"), Span::default());
        let marks = self.tasks.iter().map(|task| task.mark(Outcome::Unanswered)).collect();
        Grade { path: path.to_owned(), marks, remarks: vec![Report::unreadable(path, error)] }
    }

    /// Deducts what it takes from `work`.
    fn judge(
        &self,
        task: &Task,
        answer: Answer,
        theory: &Theory,
        text: &str,
        work: &mut u64,
    ) -> Result<(), Vec<Diagnostic>> {
        let Answer { law, position, faults } = answer;
        if !faults.is_empty() {
            return Err(faults);
        }
        let (judging, explaining) = (Meter::new(EXERCISE_WORK.min(*work)), Meter::new(2 * EXERCISE_WORK));
        let options = [&judging.options(), &explaining.options()];
        let outcome =
            answer::grade((theory.at(position), text), (&task.exercise, &law), &self.laws[..task.law], options);
        *work -= judging.spent.load(Ordering::Relaxed).min(judging.most);
        outcome.map_err(|mut faults| {
            if judging.is_cancelled() {
                let subject = if judging.most < EXERCISE_WORK { "submission" } else { "answer" };
                let error =
                    Diagnostic::error("limit", format!("this {subject} takes too much work to check"), law.name.span);
                faults.push(error.note("take fewer or simpler steps, and name laws rather than quoting them"));
            } else if faults.is_empty() {
                faults.push(Diagnostic::error("unproved", "this does not prove the exercise", law.name.span));
            }
            faults
        })
    }
}
