//! `relcalc check --watch`. It polls, which works alike on every file system and for every way
//! in which editors save.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};
use std::{fs, thread};

use super::files::{self, Disk};
use super::{Error, Outcome};
use crate::check::{Files, Memo};

const INTERVAL: Duration = Duration::from_millis(100);
/// Time for an editor to finish saving.
const SETTLING: Duration = Duration::from_millis(30);
/// In a large tree the pause grows, to this many times what a look takes.
const REST: u32 = 20;
/// A result is kept for this many checks after its last use, for the sake of an undo.
const MEMORY: u32 = 4;
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

/// When each file was written, and its size; `None` for one that is missing.
type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    fs::metadata(path).and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok()
}

fn stamps(paths: &[PathBuf]) -> Stamps {
    let found = paths.iter().flat_map(|path| files::expand(std::slice::from_ref(path)).unwrap_or_default());
    found.map(|path| (path.clone(), stamp(&path))).collect()
}

/// The disk, noting each import as it was when it was read.
#[derive(Default)]
struct Imports(Mutex<Stamps>);

impl Files for Imports {
    fn read(&self, path: &str) -> Result<String, String> {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(path.into())
            .or_insert_with(|| stamp(path.as_ref()));
        Disk.read(path)
    }

    fn identity(&self, path: &str) -> String {
        Disk.identity(path)
    }
}

/// Calls `check` now, and whenever the paths or their imports change, until it is interrupted.
pub fn run(paths: &[PathBuf], check: impl Fn(&dyn Files, Option<&Memo>) -> Outcome) -> Outcome {
    if paths.iter().any(|path| path == Path::new(files::STDIN)) {
        return Err(Error::Usage("`--watch` waits for files to change, and standard input is none".into()));
    }
    // A path that is wrong from the start is a slip; one that goes missing later may come back.
    paths.iter().filter(|path| !path.exists()).try_for_each(|path| files::read(path).map(drop))?;
    let memo = Memo::default();
    loop {
        let (seen, imports) = (stamps(paths), Imports::default());
        if io::stdout().is_terminal() && io::stderr().is_terminal() {
            eprint!("{CLEAR_SCREEN}");
        }
        match check(&imports, Some(&memo)) {
            Err(error @ Error::Output(_)) => return Err(error),
            Err(error) => eprintln!("error: {error}"),
            Ok(_) => {}
        }
        memo.sweep(MEMORY);
        eprintln!("watching for changes; press Ctrl-C to stop");
        let imports = imports.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        loop {
            let start = Instant::now();
            if stamps(paths) != seen || imports.iter().any(|(path, seen)| stamp(path) != *seen) {
                break;
            }
            thread::sleep(INTERVAL.max(start.elapsed() * REST));
        }
        thread::sleep(SETTLING);
    }
}
