//! `relcalc laws`.

use std::io::Write;
use std::path::PathBuf;

use super::files;
use super::{Error, Outcome};
use crate::theory::library;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  relcalc laws star induction\n  relcalc laws 'R∘S ∩ T'\n  relcalc laws '(_ | _)*'")]
pub struct Arguments {
    /// Words, or a term in which variables and `_` stand for anything [default: list everything]
    query: Vec<String>,
    /// Look among the laws of this file and its imports too
    #[arg(long, value_name = "FILE")]
    with: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let checked = arguments.with.as_ref().map(|path| files::checked(path, false)).transpose()?;
    let query = arguments.query.join(" ");
    let scope = checked.as_ref().map_or(&library().theory, |checked| &checked.theory).scope();
    let found =
        scope.search(&query).map_err(|error| Error::Input(format!("cannot read the query: {}", error.message)))?;
    if found.laws.is_empty() && found.definitions.is_empty() && found.schemas.is_empty() {
        let doubts = scope.doubts(&query, crate::syntax::ast::Span::new(0, query.len()));
        let advice = doubts.first().map(|(_, remark)| format!("; {remark}")).unwrap_or_default();
        return Err(Error::Input(format!("no law matches `{query}`{advice}")));
    }
    let mut out = super::stdout();
    found.definitions.iter().try_for_each(|defined| writeln!(out, "{}", defined.origin.text()))?;
    for entry in found.laws {
        let marks = [(entry.is_axiom, "axiom"), (entry.is_silent, "silent"), (!entry.is_established(), "not proved")];
        let marks = marks.into_iter().filter(|(applies, _)| *applies).map(|(_, mark)| mark.to_owned());
        let remarks: Vec<_> = marks.chain(entry.phrases.iter().map(|phrase| format!("\"{phrase}\""))).collect();
        let law = format!("{}: {}", entry.name(), entry.origin.text());
        if remarks.is_empty() {
            writeln!(out, "{law}")
        } else {
            writeln!(out, "{law:<64}  -- {}", remarks.join(", "))
        }?;
    }
    for schema in found.schemas {
        writeln!(out, "{:<64}  -- for any fixed point", format!("{}: {}", schema.name(), schema.statement()))?;
    }
    out.flush()?;
    Ok(true)
}
