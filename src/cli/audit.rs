//! `relcalc audit`.

use std::io::Write;
use std::path::PathBuf;

use super::Outcome;
use super::files;
use crate::check::audit::Audit;
use crate::report::{Status, count, terminal};

/// The width at which lists of axioms wrap.
const WIDTH: usize = 100;

#[derive(clap::Args)]
pub struct Arguments {
    /// The file, or `-` for standard input
    #[arg(value_name = "FILE")]
    path: PathBuf,
}

fn wrapped(names: &[String]) -> String {
    let mut lines = vec![String::new()];
    for (k, name) in names.iter().enumerate() {
        let word = format!(" {name}{}", if k + 1 < names.len() { "," } else { "" });
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH - 4 => line.push_str(&word),
            _ => lines.push(word),
        }
    }
    format!("   {}", lines.join("\n   "))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let checked = files::checked(&arguments.path, false)?;
    let (mut audit, mut out, mut sound) = (Audit::default(), super::stdout(), checked.report.is_accepted());
    terminal::human(&checked.report, &mut out)?;
    for theorem in checked.report.theorems.iter().filter(|theorem| !theorem.is_solved_by_counterexample()) {
        match audit.axioms_of(&checked, theorem) {
            Ok(axioms) if axioms.is_empty() => writeln!(out, "{} needs no axiom", theorem.name)?,
            Ok(axioms) => {
                let own = |in_library| if in_library { "" } else { " (not the library's)" };
                let names: Vec<_> =
                    axioms.iter().map(|axiom| format!("{}{}", axiom.name(), own(axiom.in_library()))).collect();
                writeln!(out, "{} needs {}:\n{}", theorem.name, count(axioms.len(), "axiom"), wrapped(&names))?;
            }
            Err(_) if theorem.status != Status::Proved => writeln!(out, "{} is not proved", theorem.name)?,
            Err(unproved) => {
                sound = false;
                writeln!(out, "{}: {unproved}", theorem.name)?;
            }
        }
    }
    let rechecked = audit.laws.iter().filter(|(entry, _)| entry.in_library() && !entry.is_axiom).count();
    let summary = terminal::summary(std::slice::from_ref(&checked.report));
    writeln!(out, "{summary}; {} of the library rechecked", count(rechecked, "proof"))?;
    out.flush()?;
    Ok(sound)
}
