//! `relcalc grade` on a class that has done the whole course, as a whole process.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

const SOLUTIONS: &str = include_str!("../proofs/course/solutions.calc");
const STUDENTS: usize = 300;
const WRONG_HINTS: [&str; 6] = ["?", "", "modularity", "distributivity", "assumption", "star-induction"];

/// The solutions, with a slip in about one line of proof in `rarity`.
fn submission(rng: &mut fastrand::Rng, rarity: usize) -> String {
    let slip = |line: &str| {
        let is_step = line.starts_with("  ") && line.ends_with('}') && !line.contains("using");
        if !(is_step || line.starts_with("    ")) || rng.usize(..rarity) > 0 {
            return line.to_owned();
        }
        match (is_step, rng.usize(..4)) {
            (true, 0) => line.replace('⊆', "=").replace('⇐', "⇒"),
            (true, _) => format!("{}{{ {} }}", line.split('{').next().unwrap(), WRONG_HINTS[rng.usize(..6)]),
            (false, 0) => line.replacen(')', "", 1),
            (false, 1) => line.replacen('˘', "", 1).replacen('*', "", 1),
            (false, _) => line.replacen('R', "S", 1),
        }
    };
    SOLUTIONS.lines().map(slip).collect::<Vec<_>>().join("\n")
}

fn grade(class: &Path, threads: &str, label: &str) -> Vec<u8> {
    let output = tempfile::NamedTempFile::new().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_relcalc"));
    command.args(["grade", "--format", "json", "--jobs", threads]);
    command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/proofs/course/solutions.calc")).arg(class);
    let start = Instant::now();
    let usage = command.stdout(Stdio::from(output.reopen().unwrap())).spawn().unwrap().wait4().unwrap();
    let (wall, cpu) = (start.elapsed().as_secs_f64(), (usage.rusage.utime + usage.rusage.stime).as_secs_f64());
    assert!(usage.status.success());
    let json = std::fs::read(output).unwrap();
    let grades: serde_json::Value = serde_json::from_slice(&json).unwrap();
    let exercises = grades["submissions"].as_array().unwrap().iter().flat_map(|s| s["exercises"].as_array().unwrap());
    let rejected = exercises.filter(|exercise| exercise["status"] != "solved").count();
    println!("{label:18} {threads:>7} {rejected:8} {wall:6.2} {cpu:6.2} {:7}", usage.rusage.maxrss / 1_000_000);
    json
}

fn main() {
    println!("{STUDENTS} submissions    threads rejected wall s  CPU s peak MB");
    for (label, rarity) in [("no slips", usize::MAX), ("a slip in 60 lines", 60), ("a slip in 20 lines", 20)] {
        let (class, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
        for student in 0..STUDENTS {
            std::fs::write(class.path().join(format!("{student:03}.calc")), submission(&mut rng, rarity)).unwrap();
        }
        let same = grade(class.path(), "1", label) == grade(class.path(), "2", label);
        assert!(same, "the grades or the feedback depend on the number of threads");
    }
    println!("grades and feedback are the same on one thread as on two");
}
