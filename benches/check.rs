//! `relcalc check` on one core: the paper's file, and any files that are named after `--`.

use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

/// Each file is run for about this many seconds, and at least three times.
const PATIENCE: f64 = 3.0;

/// The least time in seconds and the most memory in bytes of the whole process.
fn measure(path: &str) -> (f64, u64) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_relcalc"));
    command.args(["check", "-j1", path]).stdout(Stdio::null());
    let (began, mut runs, mut least, mut bytes) = (Instant::now(), 0, f64::INFINITY, 0);
    while runs < 3 || began.elapsed().as_secs_f64() < PATIENCE {
        let start = Instant::now();
        let usage = command.spawn().and_then(|mut child| child.wait4()).unwrap();
        (runs, least, bytes) = (runs + 1, least.min(start.elapsed().as_secs_f64()), bytes.max(usage.rusage.maxrss));
    }
    (least, bytes)
}

fn main() {
    let named = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let paths: Vec<_> = std::iter::once("proofs/starth-root.calc".to_owned()).chain(named).collect();
    // A child starts with the memory of its parent, so the parent does no checking until later.
    let measured: Vec<_> = paths.iter().map(|path| measure(path)).collect();
    println!("   steps        ms  peak MB   steps/s  slowest ms  at line  file");
    for (path, (seconds, bytes)) in paths.iter().zip(measured) {
        let Ok(text) = relcalc::decode(&std::fs::read(path).unwrap()) else { continue };
        let runs = [(); 3].map(|()| relcalc::timing::inferences(&text));
        let steps: u32 =
            relcalc::check(path, &text).theorems.iter().flat_map(|theorem| &theorem.steps).map(|_| 1).sum();
        let least = |k: usize| (runs.iter().map(|run| run[k].1).min().unwrap(), runs[0][k].0);
        let (slowest, line) = (0..runs[0].len()).map(least).max().unwrap_or_default();
        let (megabytes, rate) = (bytes.div_ceil(1_000_000), f64::from(steps) / seconds);
        println!(
            "{steps:8} {:9.1} {megabytes:8} {rate:9.0} {:11.1} {line:8}  {path}",
            seconds * 1e3,
            slowest.as_secs_f64() * 1e3
        );
    }
}
