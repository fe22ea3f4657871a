//! `relcalc check`.

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::files::{self, Disk};
use super::progress::Progress;
use super::{Error, Outcome};
use crate::check::{self, Files, Memo, Observer, Options, fill};
use crate::models::{DEFAULT_MAX_POINTS, MAX_POINTS};
use crate::report::{Report, count, json, terminal};
use crate::theory::Source;

#[derive(clap::Args)]
#[expect(clippy::struct_excessive_bools, reason = "the switches are independent")]
pub struct Arguments {
    /// .calc or .tex files, directories of .calc files, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Make every warning an error
    #[arg(long)]
    strict: bool,
    /// How to report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// Write suggested hints into the `{ ? }` holes of the files
    #[arg(long)]
    fill: bool,
    /// Check again whenever a file, or one that it imports, changes
    #[arg(long)]
    watch: bool,
    /// Also look for a counterexample to every proved step, as a cross-check of the kernel
    #[arg(long)]
    sanity: bool,
    /// The most points that a counterexample may have
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_POINTS, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=MAX_POINTS as u64))]
    max_points: usize,
    #[command(flatten)]
    macros: super::import::Macros,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Diagnostics over the source, and a summary
    Human,
    /// One line for each diagnostic: `file:line:column: severity: message`
    Short,
    /// Every verdict and diagnostic
    Json,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let check = |imports: &dyn Files, memo: Option<&Memo>| run_once(arguments, imports, memo);
    if arguments.watch { super::watch::run(&arguments.paths, check) } else { check(&Disk, None) }
}

fn run_once(arguments: &Arguments, imports: &dyn Files, memo: Option<&Memo>) -> Outcome {
    let paths = files::expand(&arguments.paths)?;
    if arguments.fill && paths.iter().any(|path| path == Path::new(files::STDIN)) {
        return Err(Error::Usage("`--fill` rewrites files, and standard input is none".into()));
    }
    let progress = Progress::start();
    let options = Options {
        strict: arguments.strict,
        sanity: arguments.sanity,
        max_points: arguments.max_points,
        parallel: true,
        files: imports,
        memo,
        macros: &arguments.macros.mappings,
        observer: progress.as_ref().map(|progress| progress as &dyn Observer),
        ..Options::default()
    };
    let results: Vec<_> = paths.par_iter().map(|path| check_file(path, arguments.fill, &options)).collect();
    drop(progress);
    // A path that cannot be read costs the others nothing.
    let (mut reports, mut failure) = (Vec::new(), None);
    for result in results {
        match result {
            Ok(report) => reports.push(report),
            Err(error) => failure.replace(error).into_iter().for_each(|earlier| eprintln!("error: {earlier}")),
        }
    }
    if !reports.is_empty() {
        print(&reports, arguments.format)?;
    }
    failure.map_or(Ok(reports.iter().all(Report::is_accepted)), Err)
}

fn check_file(path: &Path, fill: bool, options: &Options) -> Result<Report, Error> {
    let (name, bytes) = (files::name(path), files::read(path)?);
    let report = check::bytes(&name, &bytes, options).map_or_else(|report| *report, |checked| checked.report);
    match fill.then(|| fill::filled(&report)) {
        Some((text, filled)) if filled > 0 => {
            files::rewrite(path, &bytes, &text)?;
            eprintln!("{name}: filled {}", count(filled, "hole"));
            Ok(check::source(Source::new(name, text), options).report)
        }
        _ => Ok(report),
    }
}

fn print(reports: &[Report], format: Format) -> Result<(), Error> {
    let mut out = super::stdout();
    match format {
        Format::Human => {
            reports.iter().try_for_each(|report| terminal::human(report, &mut out))?;
            writeln!(out, "{}", terminal::summary(reports))?;
        }
        Format::Short => reports.iter().try_for_each(|report| terminal::short(report, &mut out))?,
        Format::Json => writeln!(out, "{}", json::document(reports))?,
    }
    Ok(out.flush()?)
}
