//! `relcalc grade`.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::files::{self, Disk, reason};
use super::{Error, Outcome};
use crate::check::Files;
use crate::syntax;
use crate::teaching::{Grade, MAX_SUBMISSION_BYTES, Sheet, views};
use crate::theory::Source;

#[derive(clap::Args)]
pub struct Arguments {
    /// The teacher's copy, with or without its solutions
    #[arg(value_name = "SHEET")]
    sheet: PathBuf,
    /// Files, directories of .calc files, or `-` for standard input
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// How to report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A score and feedback for each exercise
    Human,
    /// The same, with every diagnostic
    Json,
    /// A row of scores for each submission
    Csv,
    /// Gradescope's results.json, for one submission
    Gradescope,
}

/// The files under a submission's folder, wherever links lead.
struct Folder<'f> {
    root: Option<PathBuf>,
    /// The identity of the teacher's copy.
    sheet: &'f str,
    /// The identities of the files that any submission has read.
    imported: &'f Mutex<Vec<String>>,
}

impl Folder<'_> {
    fn open(&self, path: &Path) -> Result<String, String> {
        let root = self.root.as_ref().ok_or("standard input has no folder")?;
        // Whether a file outside exists is not the submission's to know.
        let real = fs::canonicalize(path).ok().filter(|real| real.starts_with(root));
        read(&real.ok_or("there is no such file in the submission's folder")?)
    }
}

impl Files for Folder<'_> {
    fn read(&self, path: &str) -> Result<String, String> {
        let identity = self.identity(path);
        if identity == self.sheet {
            return Err("it is the teacher's copy".into());
        }
        let text = self.open(Path::new(path))?;
        self.imported.lock().unwrap_or_else(PoisonError::into_inner).push(identity);
        Ok(text)
    }

    fn identity(&self, path: &str) -> String {
        Disk.identity(path)
    }
}

fn read(path: &Path) -> Result<String, String> {
    // Opening a pipe or a device could block for ever.
    let metadata = fs::metadata(path).map_err(|error| reason(&error))?;
    if metadata.is_dir() {
        fs::read_dir(path).map_err(|error| reason(&error))?;
        return Err("it is a folder with no .calc file in it".into());
    }
    if !metadata.is_file() {
        return Err("it is not a .calc file, nor a folder with one in it".into());
    }
    decode(fs::File::open(path).map_err(|error| reason(&error))?)
}

fn decode(source: impl Read) -> Result<String, String> {
    let mut bytes = Vec::new();
    source.take(MAX_SUBMISSION_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| reason(&error))?;
    if bytes.len() > MAX_SUBMISSION_BYTES {
        return Err(format!("it is past the limit of {} KiB", MAX_SUBMISSION_BYTES >> 10));
    }
    syntax::decode(&bytes).map_err(|error| error.message)
}

fn grade(sheet: &Sheet, path: &Path, identity: &str, imported: &Mutex<Vec<String>>) -> Grade {
    let (name, is_stdin) = (files::name(path), path == Path::new(files::STDIN));
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder = Folder { root: fs::canonicalize(parent).ok().filter(|_| !is_stdin), sheet: identity, imported };
    let text = match path {
        _ if is_stdin => decode(io::stdin()),
        // An archive can bring a link to the solutions, or to a classmate's work.
        _ if path.is_symlink() => Err("it is a symbolic link".to_owned()),
        _ => read(path),
    };
    let graded = text.and_then(|text| {
        let grade = AssertUnwindSafe(|| sheet.grade(&Source::new(&name, text), &folder));
        catch_unwind(grade).map_err(|_| "checking it failed, which is a bug in relcalc".to_owned())
    });
    graded.unwrap_or_else(|reason| {
        eprintln!("warning: cannot grade `{}`: {reason}", name.escape_debug());
        sheet.refuse(&name, &reason)
    })
}

/// The folders that hold none of `files`, beside one that holds some: each is taken for a student's.
fn without_work(mut folders: Vec<PathBuf>, files: &[PathBuf]) -> Vec<PathBuf> {
    let with_work: HashSet<_> = files.iter().flat_map(|file| file.ancestors()).collect();
    let classes: HashSet<_> = files.iter().flat_map(|file| file.ancestors().skip(2)).collect();
    folders.retain(|folder| {
        !with_work.contains(folder.as_path()) && folder.parent().is_some_and(|parent| classes.contains(parent))
    });
    folders
}

/// Each path, and whether it was only found in a directory. What cannot be listed stays, to be refused.
fn expand(paths: &[PathBuf], sheet: &str) -> Vec<(PathBuf, bool)> {
    let under = |directory: &PathBuf| {
        let entries = walkdir::WalkDir::new(directory).sort_by_file_name().into_iter();
        let mut folders = Vec::new();
        let wanted = entries.filter_map(|entry| match entry {
            Ok(entry) if entry.file_type().is_dir() => {
                let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
                folders.extend((entry.depth() > 0 && !is_hidden).then(|| entry.into_path()));
                None
            }
            Ok(entry) => {
                let is_calc = entry.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("calc"));
                let is_sheet = !entry.path_is_symlink() && Disk.identity(&entry.path().to_string_lossy()) == sheet;
                (is_calc && !is_sheet).then(|| entry.into_path())
            }
            Err(error) => error.path().map(Path::to_path_buf),
        });
        let mut paths: Vec<_> = wanted.collect();
        paths.extend(without_work(folders, &paths));
        paths.sort();
        paths.into_iter().map(|path| (path, true)).collect::<Vec<_>>()
    };
    let found = |path: &PathBuf| path.is_dir().then(|| under(path)).filter(|found| !found.is_empty());
    paths.iter().flat_map(|path| found(path).unwrap_or_else(|| vec![(path.clone(), false)])).collect()
}

pub fn run(arguments: &Arguments) -> Outcome {
    let sheet = super::handout::read_sheet(&arguments.sheet)?;
    let (identity, imported) = (Disk.identity(&arguments.sheet.to_string_lossy()), Mutex::default());
    let paths = expand(&arguments.submissions, &identity);
    let grades: Vec<_> =
        paths.par_iter().with_max_len(1).map(|(path, _)| grade(&sheet, path, &identity, &imported)).collect();

    // A file of lemmas that answers nothing is part of the submission that imports it.
    let imported = imported.into_inner().unwrap_or_else(PoisonError::into_inner);
    let is_part = |grade: &Grade| !grade.has_answers() && imported.contains(&Disk.identity(&grade.path));
    let has_answers = grades.iter().any(Grade::has_answers);
    let mut grades: Vec<_> = grades
        .into_iter()
        .zip(&paths)
        .filter(|(grade, (_, found))| !(*found && has_answers && is_part(grade)))
        .map(|(grade, _)| grade)
        .collect();

    let mut out = super::stdout();
    match arguments.format {
        Format::Human => grades.iter().try_for_each(|grade| views::human(grade, grades.len() == 1, &mut out))?,
        Format::Json => writeln!(out, "{}", views::json(&files::name(&arguments.sheet), &grades))?,
        Format::Csv => {
            let mut writer = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(&mut out);
            views::table(&grades).iter().try_for_each(|row| writer.write_record(row)).map_err(io::Error::from)?;
            writer.flush()?;
        }
        Format::Gradescope if arguments.submissions.len() > 1 => {
            return Err(Error::Usage(
                "`--format gradescope` grades one submission: give one file, or one folder".into(),
            ));
        }
        Format::Gradescope => {
            // The folder is one student's, who may have sent a stray copy of the handout too.
            grades.sort_by_key(|grade| std::cmp::Reverse((grade.score(), grade.has_answers())));
            grades.iter().take(1).try_for_each(|best| writeln!(out, "{}", views::gradescope(best)))?;
        }
    }
    out.flush()?;
    Ok(true)
}
