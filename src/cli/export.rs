//! `relcalc export`.

use std::io::Write;
use std::path::PathBuf;

use super::files::{self, Disk};
use super::{Error, Outcome};
use crate::check::{self, Checked, Options};
use crate::export;
use crate::report::{Severity, terminal};
use crate::theory::Source;

#[derive(clap::Args)]
pub struct Arguments {
    /// The language to write, on standard output
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    to: Target,
    /// A .calc file, or `-` for standard input
    #[arg(value_name = "FILE")]
    path: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// A document for pdflatex, which `relcalc check` reads again
    Latex,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let source = Source::new(files::name(&arguments.path), files::read_text(&arguments.path)?);
    let options = Options { parallel: true, files: &Disk, ..Options::default() };
    let text = match arguments.to {
        Target::Latex => latex(&check::file(source, &options))?,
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
