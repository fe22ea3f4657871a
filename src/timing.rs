//! The time that each inference of a file takes, for `benches/check.rs`.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::check::{self, Observer, Options};
use crate::syntax::Lines;
use crate::syntax::ast::Span;
use crate::theory::{Source, library};

/// When the last inference was finished, and the total for each place.
struct Stopwatch(Mutex<(Instant, BTreeMap<Span, Duration>)>);

impl Observer for Stopwatch {
    fn expect(&self, _: usize) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).0 = Instant::now();
    }

    fn judged(&self, place: Span) {
        let (last, totals) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *totals.entry(place).or_default() += std::mem::replace(last, Instant::now()).elapsed();
    }
}

/// Each inference's line, and the time from the end of the one before it, over both passes.
#[must_use]
pub fn inferences(text: &str) -> Vec<(usize, Duration)> {
    library();
    let stopwatch = Stopwatch(Mutex::new((Instant::now(), BTreeMap::new())));
    check::file(Source::new("", text), &Options { observer: Some(&stopwatch), ..Options::default() });
    let ((_, totals), lines) = (stopwatch.0.into_inner().unwrap_or_else(PoisonError::into_inner), Lines::new(text));
    totals.into_iter().map(|(place, time)| (lines.position(place.start).0, time)).collect()
}
