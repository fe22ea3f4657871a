//! Paths and URIs, and the library as files that an editor can open.

use std::fs;
use std::hash::BuildHasher;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::theory::{LIBRARY_FILES, Source};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Escapes what some clients leave as it is, although a URI may not contain it.
pub fn well_formed(uri: &str) -> String {
    const FORBIDDEN: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'[')
        .add(b']')
        .add(b'\\')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}');
    if uri.parse::<Uri>().is_ok() { uri.to_owned() } else { utf8_percent_encode(uri, FORBIDDEN).to_string() }
}

/// A document that is not a file is known by its URI.
pub fn path_of(uri: &Uri) -> String {
    let Some(rest) = uri.as_str().strip_prefix("file:") else { return uri.as_str().to_owned() };
    let local =
        rest.strip_prefix("//localhost").or_else(|| rest.strip_prefix("//").filter(|path| path.starts_with('/')));
    let path = percent_decode_str(local.unwrap_or(rest)).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    path[usize::from(has_drive)..].to_owned()
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    let path = std::path::absolute(path).ok()?.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let root = if path.starts_with('/') { "" } else { "/" };
    format!("file://{root}{}", utf8_percent_encode(&path, ESCAPED)).parse().ok()
}

/// Each version of the library has a folder of its own.
fn library_folder() -> Option<PathBuf> {
    let version = rustc_hash::FxBuildHasher.hash_one(LIBRARY_FILES);
    Some(dirs::cache_dir()?.join("relcalc").join(format!("{version:016x}")))
}

pub fn is_library_copy(path: &str) -> bool {
    library_folder().is_some_and(|folder| Path::new(path).starts_with(folder))
}

/// Where the copy of a library file belongs.
pub fn library_path(source: &Source) -> Option<PathBuf> {
    Some(library_folder()?.join(&source.path))
}

/// The path of a read-only copy of a library file, which is written if need be.
pub fn library_copy(source: &Source) -> io::Result<PathBuf> {
    let path = library_path(source).ok_or_else(|| io::Error::other("there is no cache folder"))?;
    if !fs::read(&path).is_ok_and(|bytes| bytes == source.text.as_bytes()) {
        let folder = path.parent().unwrap_or(&path);
        fs::create_dir_all(folder)?;
        let mut copy = tempfile::NamedTempFile::new_in(folder)?;
        copy.write_all(source.text.as_bytes())?;
        let mut permissions = copy.as_file().metadata()?.permissions();
        permissions.set_readonly(true);
        copy.persist(&path)?.set_permissions(permissions)?;
    }
    Ok(path)
}
