//! `relcalc explain`.

use std::io::Write;
use std::path::PathBuf;

use super::files::{self, Disk};
use super::{Error, Outcome};
use crate::check::{self, Files, Options, explain};
use crate::syntax::{Lines, Notation};
use crate::theory::Source;

#[derive(clap::Args)]
pub struct Arguments {
    /// The file, and the line of the step's connective
    #[arg(value_name = "FILE:LINE", value_parser = place)]
    place: (PathBuf, usize),
    /// Write ASCII
    #[arg(long)]
    ascii: bool,
}

/// A column after the line, as `--format short` gives, is ignored.
fn place(text: &str) -> Result<(PathBuf, usize), String> {
    let split =
        |text: &'_ str| text.rsplit_once(':').and_then(|(file, number)| Some((file.to_owned(), number.parse().ok()?)));
    let (file, last) = split(text).ok_or("expected a file and a line, such as `proof.calc:12`")?;
    let (file, line) = split(&file).unwrap_or((file, last));
    Ok((file.into(), line))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (path, line) = &arguments.place;
    let (name, options) = (files::name(path), Options { files: &Disk, parallel: true, ..Options::default() });
    if crate::latex::is_document(&name) {
        return Err(Error::Usage(format!("`explain` reads .calc files; `relcalc import {name}` writes one")));
    }
    let checked = check::file(Source::new(&name, files::read_text(path)?), &options);
    let lines = Lines::new(&checked.module.source.text);
    let steps = || checked.report.theorems.iter().flat_map(|theorem| &theorem.steps);
    let Some(step) = steps().find(|step| (step.line..=lines.position(step.hint.end).0).contains(line)) else {
        let nearest = steps().min_by_key(|step| step.line.abs_diff(*line));
        let advice = nearest.map(|step| format!("; the nearest is on line {}", step.line)).unwrap_or_default();
        return Err(Error::Input(format!("{name}:{line}: there is no step on this line{advice}")));
    };
    let expansion = explain::expand(&checked, &options, step.connective.start)
        .map_err(|error| Error::Input(format!("{name}:{line}: {error}")))?;
    let mut out = super::stdout();
    if expansion.cites_own_laws {
        writeln!(out, "import \"{}\"\n", Disk.identity(&name))?;
    } else {
        for defined in
            expansion.definitions.iter().filter_map(|definition| checked.theory.scope().definition(definition.name()))
        {
            writeln!(out, "{}\n", defined.origin.text())?;
        }
    }
    let notation = if arguments.ascii { Notation::Ascii } else { Notation::Unicode };
    write!(out, "{}", expansion.theorem(&format!("line-{}", step.line), notation))?;
    out.flush()?;
    Ok(true)
}
