//! The time from an edit to its diagnostics, through the real `relcalc lsp`, and its memory.
//!
//! `cargo bench --bench lsp [-- FILE…]` edits a file of 1,000 steps, or those that are named.
//! `EDITS` in the environment sets how often.

#[path = "../tests/editor/client.rs"]
mod client;

use std::collections::BTreeMap;
use std::time::Instant;

use client::Client;
use serde_json::json;

const STEPS: usize = 1_000;
const EDITS: usize = 10_000;
const URI: &str = "untitled:benchmark";

fn term(random: &mut fastrand::Rng, depth: usize) -> String {
    let operator = random.usize(..6);
    match (depth, operator) {
        (0, _) => random.choice(["P", "Q", "R", "S", "T", "U"]).unwrap().to_owned(),
        (_, 0) => format!("{}{}", term(random, depth - 1), random.choice(["˘", "*"]).unwrap()),
        _ => format!("({}{}{})", term(random, depth - 1), ["∘", " ∩ ", " ∪ "][operator % 3], term(random, depth - 1)),
    }
}

/// Theorems of five steps, all different, every other one of which cites the one before.
fn file() -> String {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::new());
    for k in 0..STEPS / 10 {
        let [a, b, c, d] = [(); 4].map(|()| term(&mut random, 2));
        let (first, last) = (format!("{a}∘{b} ∩ ({c} ∪ {d})˘"), format!("{a}∘{a}˘∘{c}˘ ∪ {a}*∘{a}˘∘{d}˘"));
        let lines = [
            ("=", "converse", format!("{a}∘{b} ∩ ({c}˘ ∪ {d}˘)")),
            ("⊆", "modularity", format!("{a}∘({b} ∩ {a}˘∘({c}˘ ∪ {d}˘))")),
            ("⊆", "monotonicity", format!("{a}∘{a}˘∘({c}˘ ∪ {d}˘)")),
            ("=", "distributivity", format!("{a}∘{a}˘∘{c}˘ ∪ {a}∘{a}˘∘{d}˘")),
            ("⊆", "R ⊆ R*", last.clone()),
        ];
        text += &theorem(&format!("first-{k}"), &first, &lines);
        let cited = format!("first-{k}");
        let lines = [
            ("⊆", cited.as_str(), format!("V∘({last})∘W*")),
            ("=", "transitivity of star", format!("V∘({last})∘W*∘W*")),
            ("⊆", "monotonicity", format!("(V ∪ X)∘({last})∘W*∘W*")),
            ("=", "distributivity", format!("V∘({last})∘W*∘W* ∪ X∘({last})∘W*∘W*")),
            ("⊆", "greatest element", format!("V∘({last})∘W*∘W* ∪ X∘⊤")),
        ];
        text += &theorem(&format!("second-{k}"), &format!("V∘({first})∘W*"), &lines);
    }
    text
}

fn theorem(name: &str, first: &str, lines: &[(&str, &str, String); 5]) -> String {
    let steps = lines.each_ref().map(|(connective, hint, line)| format!("  {connective}   {{ {hint} }}\n    {line}\n"));
    format!("theorem {name}: {first} ⊆ {}\nproof\n    {first}\n{}qed\n\n", lines[4].2, steps.concat())
}

/// A line to edit, and what it is after each keystroke. The last puts it right again.
fn keystrokes(lines: &[&str], random: &mut fastrand::Rng) -> (&'static str, usize, Vec<String>) {
    let typed = |before: &str, text: &str, after: &str| {
        text.char_indices().map(|(at, c)| [before, &text[..at + c.len_utf8()], after].concat()).collect::<Vec<_>>()
    };
    let fresh = format!("Z{}", random.u32(..1000));
    loop {
        let number = random.usize(..lines.len());
        let line = lines[number];
        let (kind, mut versions) = match (line.split_once("{ "), random.bool()) {
            (Some((before, _)), true) if line.ends_with('}') => {
                ("retype a hint", typed(&format!("{before}{{ "), "modular", " }"))
            }
            (Some((before, _)), false) if line.ends_with('}') => ("open a hole", vec![format!("{before}{{ ? }}")]),
            (None, true) if line.starts_with("    ") => ("make a step false", vec![format!("{line}∘{fresh}")]),
            (None, false) if line.starts_with("    ") => ("type in a line", typed(line, &format!(" ∩ ({fresh})"), "")),
            _ if line.starts_with("theorem") => ("type in a statement", typed(line, &format!("∘{fresh}"), "")),
            (None, true) if line.is_empty() => {
                ("start a theorem", typed("", &format!("lemma l: {fresh} ⊆ R by {{?}}"), ""))
            }
            _ => continue,
        };
        versions.push(line.to_owned());
        return (kind, number, versions);
    }
}

fn resident_megabytes(client: &Client) -> String {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.process.id())).unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<f64>().ok());
    kilobytes.map_or("unknown".to_owned(), |kilobytes| format!("{:.1}", kilobytes / 1024.0))
}

/// The time that the server has run for, where the system tells. A busy machine adds nothing to it.
fn cpu_milliseconds(client: &Client) -> f64 {
    let threads = std::fs::read_dir(format!("/proc/{}/task", client.process.id())).into_iter().flatten().flatten();
    let times = threads.filter_map(|thread| {
        std::fs::read_to_string(thread.path().join("schedstat")).ok()?.split(' ').next()?.parse::<f64>().ok()
    });
    times.sum::<f64>() / 1e6
}

fn measure(name: &str, text: &str, edits: usize) {
    let home = tempfile::tempdir().unwrap();
    let mut client = Client::start(home.path());
    client.request("initialize", &json!({ "capabilities": {} }));
    let (start, version) = (Instant::now(), client.open(URI, text));
    assert_eq!(client.diagnostics(URI, version).first(), None);
    println!("{name}: opened in {:.0} ms", start.elapsed().as_secs_f64() * 1e3);
    let (lines, mut random) = (text.lines().collect::<Vec<_>>(), fastrand::Rng::with_seed(2));
    let (mut times, mut memory, mut done, mut failing) = (BTreeMap::<_, Vec<_>>::new(), Vec::new(), 0, 0);
    while done < edits {
        let (kind, line, versions) = keystrokes(&lines, &mut random);
        for text in &versions {
            let range =
                json!({ "start": { "line": line, "character": 0 }, "end": { "line": line, "character": 100_000 } });
            let (work, start) = (cpu_milliseconds(&client), Instant::now());
            let version = client.change(URI, &[json!({ "range": range, "text": text })]);
            let diagnostics = client.diagnostics(URI, version);
            let time = [start.elapsed().as_secs_f64() * 1e3, cpu_milliseconds(&client) - work];
            assert!(text != lines[line] || diagnostics.is_empty(), "{diagnostics:?}");
            failing += usize::from(!diagnostics.is_empty());
            for kind in [kind, "all"] {
                times.entry(kind).or_default().push(time);
            }
            done += 1;
            memory.extend((done % (edits / 10) == 0).then(|| resident_megabytes(&client)));
        }
    }
    println!("  {:<20} {:>6} {:>16} {:>16}", "ms", "edits", "median (CPU)", "95th (CPU)");
    for (kind, times) in times {
        let at = |percent: usize| {
            let [elapsed, cpu] = [0, 1].map(|k| {
                let mut sorted: Vec<f64> = times.iter().map(|time| time[k]).collect();
                sorted.sort_by(f64::total_cmp);
                sorted[sorted.len() * percent / 100]
            });
            format!("{elapsed:.1} ({cpu:.1})")
        };
        println!("  {kind:<20} {:>6} {:>16} {:>16}", times.len(), at(50), at(95));
    }
    println!("  {failing} edits left a diagnostic; MB after each tenth of the edits: {}", memory.join(" "));
}

fn main() {
    let edits = std::env::var("EDITS").map_or(EDITS, |edits| edits.parse().unwrap());
    let paths: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if paths.is_empty() {
        measure("1,000 steps in 200 theorems", &file(), edits);
    }
    for path in paths {
        measure(&path, &std::fs::read_to_string(&path).unwrap(), edits);
    }
}
