//! The command line. It reads files and arguments and prints; it reasons about nothing.

mod audit;
mod check;
mod eval;
mod explain;
mod export;
mod expression;
pub(crate) mod files;
mod fmt;
mod grade;
mod handout;
mod import;
mod laws;
#[cfg(feature = "lsp")]
mod lsp;
mod progress;
mod refute;
mod watch;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use codespan_reporting::term::termcolor::{BufferedStandardStream, ColorChoice};

/// Terms may nest hundreds deep, and every pass over them recurses.
const STACK_BYTES: usize = 64 << 20;

/// A checker for calculational proofs in relation algebra
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 on success, 1 if a proof or a claim fails, 2 for bad usage or input that cannot be read."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(short, long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Check proofs
    Check(check::Arguments),
    /// Lay proofs out, and convert them between Unicode and ASCII
    Fmt(fmt::Arguments),
    /// Serve an editor, by the Language Server Protocol
    #[cfg(feature = "lsp")]
    Lsp(lsp::Arguments),
    /// Find laws by word or by the shape of a term
    Laws(laws::Arguments),
    /// Expand a step into a calculation of one law a step
    Explain(explain::Arguments),
    /// Recheck a file down to the axioms, and list those that each theorem needs
    Audit(audit::Arguments),
    /// Look for a counterexample to one claim
    Refute(refute::Arguments),
    /// Evaluate a term or a formula on your own graphs
    Eval(eval::Arguments),
    /// Write the calculations of a LaTeX document as a .calc file
    Import(import::Arguments),
    /// Write a file's proofs in another language
    Export(export::Arguments),
    /// Strip the solutions from an exercise sheet
    Handout(handout::Arguments),
    /// Grade submissions against the teacher's copy of a sheet
    Grade(grade::Arguments),
}

/// Why a command could not do its work.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("cannot read `{path}`: {reason}")]
    Read { path: String, reason: String },
    #[error("cannot write `{path}`: {reason}")]
    Write { path: String, reason: String },
    #[error("{0}")]
    Usage(String),
    /// The input was read, and is wrong.
    #[error("{0}")]
    Input(String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

/// Whether all was well.
type Outcome = Result<bool, Error>;

/// Standard output, in colour only on a terminal.
fn stdout() -> BufferedStandardStream {
    BufferedStandardStream::stdout(if io::stdout().is_terminal() { ColorChoice::Auto } else { ColorChoice::Never })
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Command::Check(arguments) => check::run(&arguments),
            Command::Handout(arguments) => handout::run(&arguments),
            Command::Grade(arguments) => grade::run(&arguments),
            Command::Fmt(arguments) => fmt::run(&arguments),
            #[cfg(feature = "lsp")]
            Command::Lsp(arguments) => lsp::run(&arguments),
            Command::Laws(arguments) => laws::run(&arguments),
            Command::Explain(arguments) => explain::run(&arguments),
            Command::Audit(arguments) => audit::run(&arguments),
            Command::Refute(arguments) => refute::run(&arguments),
            Command::Eval(arguments) => eval::run(&arguments),
            Command::Import(arguments) => import::run(&arguments),
            Command::Export(arguments) => export::run(&arguments),
        }
    }
}

/// Runs the `relcalc` command on the arguments of the process.
#[must_use]
pub fn main() -> ExitCode {
    let Arguments { command, jobs } = Arguments::parse();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.map_or(0, usize::from)).stack_size(STACK_BYTES).build();
    let outcome = match pool {
        Ok(pool) => pool.install(|| command.run()),
        Err(error) => Err(Error::Usage(format!("cannot start threads: {error}"))),
    };
    match outcome {
        Ok(success) => ExitCode::from(u8::from(!success)),
        // The reader has seen enough, as `head` does.
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(if matches!(error, Error::Input(_)) { 1 } else { 2 })
        }
    }
}
