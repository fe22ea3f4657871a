//! A counter on the terminal, for a run that is long enough to need one.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::check::Observer;

const PATIENCE: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);
const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Progress {
    expected: AtomicUsize,
    done: AtomicUsize,
    /// When to draw next, and whether anything has been drawn.
    next: Mutex<(Instant, bool)>,
}

impl Progress {
    /// `None` unless standard error is a terminal.
    pub fn start() -> Option<Self> {
        let next = Mutex::new((Instant::now() + PATIENCE, false));
        io::stderr().is_terminal().then(|| Self { expected: AtomicUsize::new(0), done: AtomicUsize::new(0), next })
    }
}

impl Observer for Progress {
    fn expect(&self, declarations: usize) {
        self.expected.fetch_add(declarations, Relaxed);
    }

    fn checked_one(&self) {
        let done = self.done.fetch_add(1, Relaxed) + 1;
        if let Ok(mut next) = self.next.try_lock()
            && Instant::now() >= next.0
        {
            *next = (Instant::now() + REFRESH, true);
            eprint!("{CLEAR_LINE}checked {done} of {} theorems", self.expected.load(Relaxed));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.next.get_mut().unwrap_or_else(PoisonError::into_inner).1 {
            eprint!("{CLEAR_LINE}");
        }
    }
}
