//! `relcalc import`.

use std::io::Write;
use std::path::PathBuf;

use super::files::{self, Disk};
use super::{Error, Outcome};
use crate::check::Options;
use crate::latex::{self, Mapping};
use crate::report::{Severity, terminal};
use crate::theory::Source;

/// The codes of errors that leave something out of the translation.
const OMISSIONS: &[&str] = &["unreadable", "directive", "limit", "no-calculation"];

#[derive(clap::Args)]
pub struct Arguments {
    /// A LaTeX document, or `-` for standard input
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// Write this new file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    macros: Macros,
}

#[derive(clap::Args)]
pub struct Macros {
    /// What a command of a LaTeX document means, such as '\conv = #1^\circ'; may be repeated
    #[arg(long = "macro", value_name = "MAPPING")]
    pub mappings: Vec<Mapping>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let source = Source::new(files::name(&arguments.path), files::read_text(&arguments.path)?);
    let options = Options { parallel: true, files: &Disk, macros: &arguments.macros.mappings, ..Options::default() };
    let checked = latex::check(&source, &options);
    let (report, text) = (&checked.report, &checked.module.source.text);
    terminal::short(report, &mut std::io::stderr())?;
    if let Some(path) = arguments.output.as_ref().filter(|_| !text.is_empty()) {
        let written = std::fs::File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.map_err(|error| Error::Write { path: files::name(path), reason: files::reason(&error) })?;
    } else {
        let mut out = super::stdout();
        out.write_all(text.as_bytes())?;
        out.flush()?;
    }
    // A proof that fails is imported as faithfully as one that holds.
    Ok(!report.diagnostics.iter().any(|found| found.severity == Severity::Error && OMISSIONS.contains(&found.code)))
}
