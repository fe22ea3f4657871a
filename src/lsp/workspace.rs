//! The open documents, and imports that see their unsaved text.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::analysis::{Analysis, History};
use super::paths;
use super::positions::{Encoding, Positions};
use crate::check::{Files, Observer, Options};
use crate::cli::files::Disk;
use crate::theory::Source;

/// The most entries of the workspace's folders that are searched for files that import another.
const MOST_ENTRIES: usize = 100_000;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub source: Arc<Source>,
    /// What [`Files::identity`] gives for its path.
    pub identity: String,
    /// Whether the client has the diagnostics of this version, with these imports.
    pub is_published: bool,
    /// Of this version, if it has been read.
    pub analysis: Option<Analysis>,
    history: History,
    /// The identities of the files that it imports or tries to, directly or not.
    imports: BTreeSet<String>,
}

#[derive(Default)]
pub struct Workspace {
    /// By URI.
    pub documents: BTreeMap<String, Document>,
    pub folders: Vec<PathBuf>,
    pub encoding: Encoding,
    pub strict: bool,
}

/// The open documents over the disk. It notes what is asked for.
struct Buffers {
    open: Vec<(String, Arc<Source>)>,
    wanted: Mutex<BTreeSet<String>>,
}

impl Files for Buffers {
    fn read(&self, path: &str) -> Result<String, String> {
        let identity = self.identity(path);
        let open = self.open.iter().find(|(open, _)| *open == identity).map(|(_, source)| source.text.clone());
        self.wanted.lock().unwrap_or_else(PoisonError::into_inner).insert(identity);
        open.map_or_else(|| Disk.read(path), Ok)
    }

    fn identity(&self, path: &str) -> String {
        identity(path)
    }
}

/// As on disk, and the same before and after a new file is first saved.
pub fn identity(path: &str) -> String {
    let file = Path::new(path);
    match (file.parent().and_then(Path::to_str), file.file_name()) {
        (Some(folder), Some(name)) if !file.exists() => {
            Path::new(&Disk.identity(folder)).join(name).to_string_lossy().into_owned()
        }
        _ => Disk.identity(path),
    }
}

impl Document {
    fn outdate(&mut self) {
        self.is_published = false;
        if self.analysis.is_some() {
            self.history.outdated = self.analysis.take();
        }
    }

    /// Frees what is left of the last analysis, which is best done after the client has its answer.
    pub fn tidy(&mut self) {
        self.history.outdated = None;
    }
}

impl Workspace {
    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let source = Source::new(paths::path_of(&uri), text);
        let (identity, history, imports) = (identity(&source.path), History::default(), BTreeSet::new());
        self.file_changed(&identity);
        let document =
            Document { uri, version, source, identity, is_published: false, analysis: None, history, imports };
        self.documents.insert(document.uri.as_str().to_owned(), document);
    }

    pub fn change(&mut self, uri: &Uri, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.documents.get_mut(uri.as_str()) else { return };
        let mut text = document.source.text.clone();
        for change in changes {
            match change.range {
                Some(range) => {
                    text.replace_range(Positions::new(&text, self.encoding).span(range).range(), &change.text);
                }
                None => text = change.text,
            }
        }
        (document.source, document.version) = (Source::new(&document.source.path, text), version);
        document.outdate();
        let identity = document.identity.clone();
        self.file_changed(&identity);
    }

    pub fn close(&mut self, uri: &Uri) {
        if let Some(document) = self.documents.remove(uri.as_str()) {
            self.file_changed(&document.identity);
        }
    }

    /// Has the documents that import this file checked again.
    pub fn file_changed(&mut self, identity: &str) {
        for document in self.documents.values_mut().filter(|document| document.imports.contains(identity)) {
            document.outdate();
        }
    }

    /// For clients that do not say when files change on disk.
    pub fn read_imports_again(&mut self, uri: &Uri) {
        if let Some(document) = self.documents.get_mut(uri.as_str()).filter(|document| !document.imports.is_empty()) {
            document.outdate();
        }
    }

    fn buffers(&self) -> Buffers {
        let open = self.documents.values().map(|document| (document.identity.clone(), document.source.clone()));
        Buffers { open: open.collect(), wanted: Mutex::default() }
    }

    /// Brings the analysis of a document up to date, with its verdicts if they are wanted. It has
    /// none afterwards if `observer` cancels.
    pub fn analyse(&mut self, uri: &str, with_verdicts: bool, observer: Option<&dyn Observer>) {
        let files = self.buffers();
        let Some(document) = self.documents.get_mut(uri) else { return };
        let memo = document.history.memo.clone();
        let options = Options { strict: self.strict, files: &files, memo: Some(&memo), observer, ..Options::default() };
        let mut analysis = document.analysis.take().unwrap_or_else(|| {
            let analysis = Analysis::read(document.source.clone(), &mut document.history, &options);
            document.imports.clone_from(&files.wanted.lock().unwrap_or_else(PoisonError::into_inner));
            analysis
        });
        // The library is checked as a whole by the test suite; one file of it cannot be checked alone.
        if with_verdicts && analysis.statuses.is_none() && !paths::is_library_copy(&document.source.path) {
            analysis.check(&mut document.history, &options);
        }
        if observer.is_some_and(Observer::is_cancelled) {
            document.history.outdated = Some(analysis);
        } else {
            document.analysis = Some(analysis);
        }
    }

    /// The options for a closer look at a document that has been analysed.
    pub fn options<'d>(&self, document: &'d Document) -> Options<'d> {
        Options { strict: self.strict, memo: Some(&document.history.memo), ..Options::default() }
    }

    /// The URI that the client knows a file by.
    pub fn uri(&self, source: &Source) -> Result<Uri, String> {
        let path = if source.in_library {
            paths::library_copy(source).map_err(|error| format!("cannot copy the library to the cache: {error}"))?
        } else {
            PathBuf::from(&source.path)
        };
        let identity = identity(&path.to_string_lossy());
        let open = self.documents.values().find(|document| document.identity == identity);
        let uri = open.map(|document| document.uri.clone()).or_else(|| paths::uri_of(&path));
        uri.ok_or_else(|| format!("`{}` has no URI", path.display()))
    }

    /// Reads each file that may refer to something in `home`: itself, the open documents, and
    /// those files of the workspace that have an import.
    pub fn each_user_of(&self, home: &Arc<Source>, mut visit: impl FnMut(&Analysis)) {
        let files = self.buffers();
        let beside = Path::new(&home.path).parent().filter(|_| self.folders.is_empty());
        let walks = self.folders.iter().map(walkdir::WalkDir::new);
        let walks = walks.chain(beside.map(|folder| walkdir::WalkDir::new(folder).max_depth(1)));
        let is_searched = |entry: &walkdir::DirEntry| {
            let name = entry.file_name().to_string_lossy();
            entry.depth() == 0 || !(name.starts_with('.') || name == "node_modules")
        };
        let entries = walks.filter(|_| !home.in_library).flat_map(|walk| walk.into_iter().filter_entry(is_searched));
        let on_disk = entries.take(MOST_ENTRIES).flatten().filter_map(|entry| {
            entry.path().extension().filter(|extension| extension.eq_ignore_ascii_case("calc"))?;
            let path = entry.path().to_str()?;
            Some(Source::new(path, Disk.read(path).ok().filter(|text| text.contains("import"))?))
        });
        let open = self.documents.values().map(|document| document.source.clone());
        let mut seen = BTreeSet::new();
        for source in open.chain((!home.in_library).then(|| home.clone())).chain(on_disk) {
            if seen.insert(identity(&source.path)) {
                let options = Options { files: &files, observer: Some(&NoProofs), ..Options::default() };
                visit(&Analysis::read(source, &mut History::default(), &options));
            }
        }
    }
}

/// Cancels every check, for when only names matter.
struct NoProofs;

impl Observer for NoProofs {
    fn is_cancelled(&self) -> bool {
        true
    }
}
