//! `relcalc eval` on a random graph, as a whole process.

use std::fmt::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

const RUNS: usize = 5;

fn measure(nodes: usize, edges: usize, arguments: &[&str], status: i32) {
    let mut rng = fastrand::Rng::with_seed(1);
    // Each node is listed, since a few have no edge.
    let mut text = (0..nodes).fold("from,to\n".to_owned(), |text, node| text + &node.to_string() + "\n");
    for _ in 0..edges {
        writeln!(text, "{},{}", rng.usize(..nodes), rng.usize(..nodes)).unwrap();
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_relcalc"));
    command.arg("eval").args(arguments).arg(format!("--let=R={}", file.path().display()));
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let (mut times, mut bytes) = (Vec::new(), 0);
    for _ in 0..RUNS {
        let start = Instant::now();
        let usage = command.spawn().and_then(|mut child| child.wait4()).unwrap();
        times.push(start.elapsed().as_secs_f64());
        assert_eq!(usage.status.code(), Some(status));
        bytes = bytes.max(usage.rusage.maxrss);
    }
    times.sort_by(f64::total_cmp);
    println!("{nodes:9} {edges:9} {:8.3} {:7}  {}", times[RUNS / 2], bytes / 1_000_000, arguments.join(" "));
}

fn main() {
    println!("    nodes     edges median s peak MB  arguments");
    let identity = "R* ∩ (R*)˘ = (R ∩ (R˘)*)*";
    measure(10_000, 30_000, &[identity], 0);
    measure(10_000, 30_000, &["R* ∩ (R*)˘", "--format", "classes"], 0);
    measure(10_000, 30_000, &["R* ∩ (R*)˘", "--format", "pairs"], 0);
    measure(10_000, 30_000, &["R*∘(R*)˘", "--format", "count"], 0);
    measure(25_000, 75_000, &[identity], 0);
    println!("past the limit, and refused:");
    measure(200_000, 600_000, &[identity], 2);
}
