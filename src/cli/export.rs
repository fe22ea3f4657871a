//! `relcalc export`.

use std::io::Write;
use std::path::PathBuf;

use super::files;
use super::{Error, Outcome};
use crate::check::Checked;
use crate::export;
use crate::report::{Severity, Status, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The language to write, on standard output
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    to: Target,
    /// A .calc or .tex file, or `-` for standard input
    #[arg(value_name = "FILE", required_unless_present = "library")]
    path: Option<PathBuf>,
    /// Export the whole law library instead of a file (Coq only)
    #[arg(long, conflicts_with = "path")]
    library: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// A document for pdflatex, which `relcalc check` reads again
    Latex,
    /// A file for coqc, which proves the theorems again over concrete relations
    Coq,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let text = match (arguments.to, &arguments.path) {
        (Target::Latex, Some(path)) => latex(&files::checked(path, false)?)?,
        (Target::Latex, None) => return Err(Error::Usage("`--library` goes with `--to coq` only".into())),
        (Target::Coq, Some(path)) => coq(&files::checked(path, true)?)?,
        (Target::Coq, None) => export::coq::library().map_err(|error| Error::Input(error.to_string()))?,
    };
    let mut out = super::stdout();
    out.write_all(text.as_bytes())?;
    out.flush()?;
    Ok(true)
}

/// A draft may be typeset, but not a file that cannot be read.
fn latex(checked: &Checked) -> Result<String, Error> {
    let report = &checked.report;
    if checked.module.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        terminal::short(report, &mut std::io::stderr())?;
        return Err(Error::Input(format!("`{}` has an error outside its steps, so it is not exported", report.path)));
    }
    if !report.is_accepted() {
        eprintln!("warning: `{}` does not check: {}", report.path, terminal::summary(std::slice::from_ref(report)));
    }
    Ok(export::latex::document(checked))
}

/// Nothing is admitted, so only a file that checks can be exported.
fn coq(checked: &Checked) -> Result<String, Error> {
    let report = &checked.report;
    let refused = |reason: String| Error::Input(format!("`{}` is not exported: {reason}", report.path));
    if !report.is_accepted() {
        terminal::short(report, &mut std::io::stderr())?;
        let unproved = report
            .theorems
            .iter()
            .find(|theorem| theorem.status != Status::Proved && !theorem.is_solved_by_counterexample());
        return Err(refused(
            unproved.map_or("it has an error".into(), |first| format!("`{}` is not proved", first.name)),
        ));
    }
    export::coq::file(checked).map_err(|error| refused(error.to_string()))
}
