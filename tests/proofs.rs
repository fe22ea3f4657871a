//! Tests that are written in the language itself.
//!
//! In `tests/diagnostics`, a line that draws diagnostics ends with a comment such as
//! `-- error[refuted]: some words … more words`, with ` ; ` between several. Every diagnostic must
//! be announced so, and every announcement met.

use std::fs;
use std::path::{Path, PathBuf};

use relcalc::{Checker, Report};

fn calc_files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut files: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|e| e == "calc"))
        .collect();
    assert!(!files.is_empty(), "{folder} has no .calc file");
    files.sort();
    files
}

fn check(path: &Path, strict: bool) -> (String, Report) {
    let mut checker = Checker::new().strict(strict);
    for import in calc_files("tests/diagnostics/imports") {
        let name = format!("imports/{}", import.file_name().unwrap().to_str().unwrap());
        checker = checker.file(&name, &fs::read_to_string(import).unwrap());
    }
    let text = fs::read_to_string(path).unwrap();
    let report = checker.check(path.file_name().unwrap().to_str().unwrap(), &text);
    (text, report)
}

fn all_are_accepted(folder: &str, strict: bool) {
    let reports = calc_files(folder).into_iter().map(|path| check(&path, strict).1);
    let faults: Vec<_> = reports.filter(|report| !report.is_accepted()).map(|report| report.to_string()).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_examples_are_accepted() {
    all_are_accepted("proofs", true);
}

#[test]
fn the_language_is_accepted_whole() {
    all_are_accepted("tests/accepted", true);
}

#[test]
fn proofs_at_the_size_of_step_that_authors_take_are_accepted() {
    all_are_accepted("tests/corpus", false);
}

#[test]
fn diagnostics_are_as_announced() {
    let mut faults = Vec::new();
    for path in calc_files("tests/diagnostics") {
        let (text, report) = check(&path, false);
        let json: serde_json::Value = serde_json::from_str(&report.to_json()).unwrap();
        let mut given: Vec<_> = json["files"][0]["diagnostics"].as_array().unwrap().iter().collect();
        for (number, line) in (1..).zip(text.lines()) {
            let comment = line.split_once("  -- ").map_or("", |(_, comment)| comment);
            for (kind, words) in comment.split(" ; ").filter_map(|announcement| announcement.split_once("]:")) {
                let met = given.iter().position(|diagnostic| {
                    let field = |name: &str| diagnostic[name].as_str().unwrap();
                    diagnostic["line"] == number
                        && kind == format!("{}[{}", field("severity"), field("code"))
                        && words.split('…').all(|fragment| field("message").contains(fragment.trim()))
                });
                match met {
                    Some(k) => drop(given.remove(k)),
                    None => faults.push(format!("{}:{number}: missing {kind}]:{words}", report.path)),
                }
            }
        }
        faults.extend(
            given.iter().map(|diagnostic| format!("{}:{}: unexpected {diagnostic}", report.path, diagnostic["line"])),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Each block of `language` in the README and the docs, with its file.
fn examples(language: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages =
        fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path()).chain([root.join("README.md")]);
    let mut found = Vec::new();
    for page in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let text = fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        let blocks = text.split(&format!("```{language}\n")).skip(1).map(str::to_owned).collect::<Vec<_>>();
        found.extend(blocks.into_iter().map(|rest| (page.display().to_string(), rest)));
    }
    assert!(!found.is_empty(), "no page has a block of {language}");
    found
}

#[test]
fn examples_in_the_docs_are_accepted_or_rejected_as_they_say() {
    for (language, accepted) in [("calc", true), ("calc,rejected", false)] {
        for (page, rest) in examples(language) {
            let (example, after) = rest.split_once("```").unwrap();
            let report = Checker::new().strict(true).check("example.calc", example);
            assert_eq!(report.is_accepted(), accepted, "in {page}:\n{example}\n{report}");
            // A block of `output` that follows at once is a part of what the checker prints.
            if let Some((shown, _)) =
                after.trim_start().strip_prefix("```output\n").and_then(|rest| rest.split_once("```"))
            {
                assert!(report.to_string().contains(shown.trim()), "in {page}:\n{shown}\nis not in\n{report}");
            }
        }
    }
}

#[test]
fn the_deepest_terms_are_checked_on_an_ordinary_stack() {
    let nest = |inner: &str| format!("{}{inner}{}", "(T ∩ S∘".repeat(240), ")".repeat(240));
    let steps = [
        (format!("{} = {{ zero }} {}", nest("⊥∘R"), nest("⊥")), true),
        (format!("{} ⊆ {{ increasing, transitivity }} {}", nest("R∘R"), nest("R*")), true),
        (format!("{} ⊆ {{ modularity }} {}", nest("R"), nest("R˘")), false),
        (format!("R{} = {{ idempotency }} R*", "*".repeat(490)), true),
    ];
    for (step, accepted) in steps {
        let report = relcalc::check("deep.calc", &step);
        assert_eq!((report.is_accepted(), report.theorems.len()), (accepted, 1), "{report}");
    }
}
