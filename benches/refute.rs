//! The counterexample finder against z3 on the same clauses, and its vector path against the
//! portable one. Needs `z3` on the path.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use relcalc::probe::Claim;

const RUNS: usize = 7;
/// True claims, with a size whose every model can be tried in a moment.
const LAWS: [(&str, usize); 3] =
    [("R∘S ∩ T ⊆ R∘(S ∩ R˘∘T)", 3), ("R* ∩ (R*)˘ = (R ∩ (R˘)*)*", 5), ("(R ∪ S)* = R*∘(S∘R*)*", 3)];

/// The least of several runs, in milliseconds.
fn best(mut run: impl FnMut() -> f64) -> f64 {
    (0..RUNS).map(|_| run()).fold(f64::INFINITY, f64::min)
}

fn time(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

/// One size as an SMT-LIB query.
fn query(literals: &[i32]) -> String {
    let mut text = String::from("(push)\n");
    for variable in 1..=literals.iter().map(|literal| literal.abs()).max().unwrap_or(0) {
        writeln!(text, "(declare-const x{variable} Bool)").unwrap();
    }
    for clause in literals.split_inclusive(|literal| *literal == 0) {
        let word = |&literal: &i32| match literal {
            0 => "false".to_owned(),
            1.. => format!("x{literal}"),
            _ => format!("(not x{})", -literal),
        };
        writeln!(text, "(assert (or {}))", clause.iter().map(word).collect::<Vec<_>>().join(" ")).unwrap();
    }
    text + "(check-sat)\n(pop)\n"
}

/// The time for one z3 to start and warm up, and then to find that only the last query has a model.
fn z3(queries: &[String]) -> (f64, f64) {
    let start = Instant::now();
    let mut command = Command::new("z3");
    let mut child = command.arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("z3 is installed");
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut ask = |query: &str| {
        input.write_all(query.as_bytes()).unwrap();
        output.next().unwrap().unwrap()
    };
    assert_eq!(ask(&format!("(set-logic QF_FD)\n{}", query(&[1, 2, 0]))), "sat");
    let start_up = start.elapsed().as_secs_f64() * 1e3;
    let solving = time(|| {
        for (size, query) in (1..).zip(queries) {
            assert_eq!(ask(query), if size == queries.len() { "sat" } else { "unsat" });
        }
    });
    drop(input);
    child.wait().unwrap();
    (start_up, solving)
}

fn main() {
    println!("points  finder ms  portable ms  z3 solving ms  z3 process ms  claim");
    let mut rows = Vec::new();
    for line in include_str!("false-claims.txt").lines().filter(|line| !line.starts_with("--")) {
        let (points, text) = line.split_once(' ').unwrap();
        let (points, claim) = (points.parse().unwrap(), Claim::read(text).unwrap());
        let [ours, portable] =
            [false, true].map(|portable| best(|| time(|| assert_eq!(claim.refute(false, portable), Some(points)))));
        let queries: Vec<_> = (1..=points).map(|size| query(&claim.clauses(size).unwrap())).collect();
        let mut process = f64::INFINITY;
        let solving = best(|| {
            let (start_up, solving) = z3(&queries);
            process = process.min(start_up + solving);
            solving
        });
        println!("{points:6} {ours:10.3} {portable:12.3} {solving:14.2} {process:14.2}  {text}");
        rows.push([ours, portable, solving, process]);
    }
    let total = |column: usize| rows.iter().map(|row| row[column]).sum::<f64>();
    println!("\nthe finder takes {:.2} ms for all {} claims", total(0), rows.len());
    for (column, name) in [(1, "the portable path"), (2, "z3, solving only"), (3, "z3, one process a claim")] {
        let mut ratios: Vec<_> = rows.iter().map(|row| row[column] / row[0]).collect();
        ratios.sort_by(f64::total_cmp);
        let (sum, median, least) = (total(column), ratios[ratios.len() / 2], ratios[0]);
        println!(
            "{name}: {sum:.2} ms, {:.1} times as long; by claim, median {median:.1}, least {least:.1}",
            sum / total(0)
        );
    }

    println!("\npoints  vector ms  portable ms  ratio  glance ms  full ms  law, on every model of one size");
    for (text, points) in LAWS {
        let law = Claim::read(text).unwrap();
        let [vector, portable] =
            [false, true].map(|portable| best(|| time(|| assert_eq!(law.enumerate(points, portable), Some(false)))));
        let [glance, full] = [true, false].map(|glance| best(|| time(|| assert_eq!(law.refute(glance, false), None))));
        println!("{points:6} {vector:10.2} {portable:12.2} {:6.1} {glance:10.3} {full:8.2}  {text}", portable / vector);
    }
}
