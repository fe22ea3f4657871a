//! The disk: finding, reading and rewriting files.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::Error;
use crate::check::{self, Checked, Files, Options};
use crate::syntax::limits::MAX_FILE_BYTES;
use crate::syntax::{self, Encoding};
use crate::theory::Source;

/// The path that stands for standard input.
pub const STDIN: &str = "-";

/// Imports from the file system.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &str) -> Result<String, String> {
        // Opening a pipe or a device could block for ever.
        if !fs::metadata(path).map_err(|error| reason(&error))?.is_file() {
            return Err("it is not a file".into());
        }
        let bytes = fs::File::open(path).and_then(limited).map_err(|error| reason(&error))?;
        syntax::decode(&bytes).map_err(|error| error.message)
    }

    fn identity(&self, path: &str) -> String {
        fs::canonicalize(path).map_or_else(|_| path.to_owned(), |real| real.to_string_lossy().into_owned())
    }
}

/// The system's words, without its error number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

/// Reads no more than it takes to see that a file is too large.
fn limited(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The path as it is shown to the user.
pub fn name(path: &Path) -> String {
    if path == Path::new(STDIN) { "<stdin>".to_owned() } else { path.to_string_lossy().into_owned() }
}

pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let bytes = if path == Path::new(STDIN) { limited(io::stdin()) } else { fs::File::open(path).and_then(limited) };
    bytes.map_err(|error| Error::Read { path: name(path), reason: reason(&error) })
}

/// The text of a file, for commands that have no report to put a decoding error in.
pub fn read_text(path: &Path) -> Result<String, Error> {
    syntax::decode(&read(path)?).map_err(|error| Error::Input(format!("{}: {}", name(path), error.message)))
}

/// Checks a file for a command that goes on to use its theorems. A document that is accepted is
/// taken as its translation, where each theorem comes after those that it needs.
pub fn checked(path: &Path, detailed: bool) -> Result<Checked, Error> {
    let source = Source::new(name(path), read_text(path)?);
    let options = Options { parallel: true, detailed, files: &Disk, ..Options::default() };
    let (is_document, checked) = (crate::latex::is_document(&source.path), check::source(source, &options));
    Ok(if is_document && checked.report.is_accepted() { check::file(checked.module.source, &options) } else { checked })
}

/// The paths, with each directory replaced by the `.calc` files under it, in order of name.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = files.len();
        for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
            let entry = entry.map_err(|error| Error::Read {
                path: name(error.path().unwrap_or(path)),
                reason: error.io_error().map_or_else(|| error.to_string(), reason),
            })?;
            if entry.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("calc"))
                && entry.path().is_file()
            {
                files.push(entry.into_path());
            }
        }
        if files.len() == before {
            return Err(Error::Usage(format!("there is no .calc file under `{}`", name(path))));
        }
    }
    Ok(files)
}

/// Replaces the file that held `old` by `text`, atomically and in the same encoding.
pub fn rewrite(path: &Path, old: &[u8], text: &str) -> Result<(), Error> {
    let failed = |reason: String| Error::Write { path: name(path), reason };
    let bytes = Encoding::detect(old)
        .encode(text)
        .ok_or_else(|| failed("its encoding lacks a character; save it as UTF-8".into()))?;
    let replace = || -> io::Result<()> {
        // Through a link, it is the target that is replaced.
        let real = fs::canonicalize(path)?;
        let permissions = fs::metadata(&real)?.permissions();
        if permissions.readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        if fs::read(&real)? != old {
            return Err(io::Error::other("it has changed since it was read"));
        }
        let mut new = tempfile::NamedTempFile::new_in(real.parent().unwrap_or(Path::new(".")))?;
        new.write_all(&bytes)?;
        new.as_file().set_permissions(permissions)?;
        new.as_file().sync_all()?;
        new.persist(&real).map(drop).map_err(|error| error.error)
    };
    replace().map_err(|error| failed(reason(&error)))
}
