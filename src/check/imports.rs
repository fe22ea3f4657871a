//! Follows imports: each file is read and checked once, and a cycle is an error.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{Checked, Options};
use crate::report::{Diagnostic, Report, Severity};
use crate::syntax::ast::{Document, Word};
use crate::syntax::{self, Lines};
use crate::theory::{Module, Source, Theory};

/// The longest chain of imports.
const MAX_IMPORT_DEPTH: usize = 64;

/// Where imports come from.
pub trait Files: Sync {
    /// The text of the file, or why there is none.
    fn read(&self, path: &str) -> Result<String, String>;

    /// The same for every path that leads to one file.
    fn identity(&self, path: &str) -> String {
        joined("", path)
    }
}

/// Refuses every import.
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &str) -> Result<String, String> {
        Err("no other files are available here".into())
    }
}

/// `path` as seen from the folder of `importer`, without any `.` or `folder/..` in it.
pub fn joined(importer: &str, path: &str) -> String {
    let mut result = PathBuf::new();
    for component in Path::new(importer).parent().unwrap_or(Path::new("")).join(path).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            _ => result.push(component),
        }
    }
    result.to_string_lossy().into_owned()
}

pub struct Importer<'o> {
    options: &'o Options<'o>,
    /// The identity and the path of each file that is being read, the root first.
    open: Vec<(String, String)>,
    done: Vec<(String, Arc<Checked>)>,
}

impl<'o> Importer<'o> {
    pub fn new(options: &'o Options<'o>) -> Self {
        Self { options, open: Vec::new(), done: Vec::new() }
    }

    pub fn check(&mut self, source: Arc<Source>) -> Checked {
        let document = syntax::parse(&source.text);
        let read = self.read(source, document);
        Checked { report: super::module(&read.theory, &read.module, self.options), ..read }
    }

    /// Checks the imports only: the report is empty.
    pub fn read(&mut self, source: Arc<Source>, document: Document) -> Checked {
        let (mut theory, path) = (Theory::new(), source.path.clone());
        self.open.push((self.options.files.identity(&path), path.clone()));
        let import = &mut |written: &Word, theory: &mut Theory| self.import(&path, written, theory);
        let module = Module::from_document(source, document, &mut theory, import);
        self.open.pop();
        let report = Report::new(module.source.clone(), Vec::new(), Vec::new(), Vec::new());
        let imports =
            if self.open.is_empty() { self.done.drain(..).map(|(_, checked)| checked).collect() } else { Vec::new() };
        Checked { theory, module, report, imports }
    }

    fn import(&mut self, importer: &str, written: &Word, theory: &mut Theory) -> Option<Diagnostic> {
        let error = |message: String| Some(Diagnostic::error("import", message, written.span));
        let path = joined(importer, &written.text);
        let identity = self.options.files.identity(&path);
        if let Some(first) = self.open.iter().position(|(open, _)| *open == identity) {
            let cycle: Vec<_> =
                self.open[first..].iter().map(|(_, path)| path.as_str()).chain([path.as_str()]).collect();
            return error(format!("imports go round in a circle: {}", cycle.join(" → ")));
        }
        if self.open.len() > MAX_IMPORT_DEPTH {
            return error(format!("imports are nested more than {MAX_IMPORT_DEPTH} deep"));
        }
        let known = self.done.iter().find(|(done, _)| *done == identity).map(|(_, checked)| checked.clone());
        let checked = match known.ok_or(()).or_else(|()| self.load(identity, &path)) {
            Ok(checked) => checked,
            Err(reason) => return error(format!("cannot import `{path}`: {reason}")),
        };
        theory.import(&checked.theory);
        // A proof that fails there matters only to the steps that cite it.
        let fault = checked.module.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)?;
        if fault.code == "import" && fault.message.starts_with("imports ") {
            return error(fault.message.clone());
        }
        let (line, column) = Lines::new(&checked.module.source.text).position(fault.span.start);
        error(format!("`{path}` has an error, at {line}:{column}: {}", fault.message))
    }

    fn load(&mut self, identity: String, path: &str) -> Result<Arc<Checked>, String> {
        let checked = Arc::new(self.check(Source::new(path, self.options.files.read(path)?)));
        self.done.push((identity, checked.clone()));
        Ok(checked)
    }
}
