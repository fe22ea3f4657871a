//! `relcalc grade` and `relcalc handout` on files.
#![cfg(feature = "cli")]

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const QUESTIONS: &str = "exercise zz: R ⊆ R∘R˘∘R\n  worth 2.5\n  using { modularity }\n\nexercise (3): R ∩ S ⊆ R\n";
const LEMMA: &str = "lemma mine: R ⊆ R∘R˘∘R proof R = { unit } R∘I ∩ R ⊆ { modularity } R∘R˘∘R qed\n";
const ANSWERS: &str = "theorem zz: R ⊆ R∘R˘∘R by { mine }\ntheorem (3): R ∩ S ⊆ R by { lower bound }\n";

struct Class(TempDir);

impl Class {
    fn new() -> Self {
        let class = Self(tempfile::tempdir().unwrap());
        class.write("sheet.calc", format!("{QUESTIONS}{LEMMA}{ANSWERS}"));
        class.write("in/good.calc", format!("{LEMMA}{ANSWERS}"));
        class
    }

    fn write(&self, path: &str, text: impl AsRef<[u8]>) {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn run(&self, arguments: &[&str]) -> Output {
        Command::new(env!("CARGO_BIN_EXE_relcalc")).current_dir(&self.0).args(arguments).output().unwrap()
    }

    fn grade(&self, arguments: &[&str]) -> String {
        let output = self.run(&[&["grade", "sheet.calc"], arguments].concat());
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// The path and score of each submission.
    fn scores(&self, paths: &[&str]) -> Vec<String> {
        let json: Value = serde_json::from_str(&self.grade(&[&["--format", "json"], paths].concat())).unwrap();
        let score =
            |grade: &Value| format!("{} {}", grade["path"].as_str().unwrap().replace('\\', "/"), grade["score"]);
        json["submissions"].as_array().unwrap().iter().map(score).collect()
    }
}

#[test]
fn a_handout_has_no_solutions_and_a_broken_sheet_is_refused() {
    let class = Class::new();
    assert_eq!(String::from_utf8(class.run(&["handout", "sheet.calc"]).stdout).unwrap(), QUESTIONS);
    class.write("broken.calc", "exercise a: R ⊆ R proof R");
    for command in [&["handout", "broken.calc"][..], &["grade", "broken.calc", "in"]] {
        let output = class.run(command);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    }
    assert_eq!(class.run(&["grade", "missing.calc", "in"]).status.code(), Some(2));
}

#[test]
fn a_bad_submission_costs_no_one_else() {
    let class = Class::new();
    class.write("in/binary.calc", b"%PDF-1.7\0\0\x01\x02");
    class.write("in/deep.calc", format!("theorem zz: {}R\n{}", "(".repeat(100_000), ANSWERS.lines().last().unwrap()));
    class.write("in/empty.calc", "");
    class.write("in/huge.calc", format!("{LEMMA}{ANSWERS}{}", " ".repeat(2 << 20)));
    let utf16 = format!("\u{feff}{LEMMA}{ANSWERS}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    class.write("in/utf16.calc", utf16);
    let expected = [
        "in/binary.calc 0",
        "in/deep.calc 1",
        "in/empty.calc 0",
        "in/good.calc 3.5",
        "in/huge.calc 0",
        "in/utf16.calc 3.5",
        "missing.calc 0",
    ];
    assert_eq!(class.scores(&["in", "missing.calc"]), expected);
    assert!(class.grade(&["in"]).contains("past the limit of 1024 KiB"));
    assert_eq!(class.grade(&["in", "--jobs", "1"]), class.grade(&["in", "--jobs", "2"]));
}

#[test]
fn imports_stay_inside_the_submissions_folder() {
    let class = Class::new();
    class.write("outside.calc", LEMMA);
    class.write("ann/parts/lemmas.calc", LEMMA);
    class.write("ann/answers.calc", format!("import \"parts/lemmas.calc\" {ANSWERS}"));
    assert_eq!(class.scores(&["ann"]), ["ann/answers.calc 3.5"]);
    let absolute = class.0.path().join("outside.calc").display().to_string();
    for path in ["../outside.calc", &absolute, "../ann/parts/lemmas.calc", "../sheet.calc", "good.calc"] {
        class.write("in/bob.calc", format!("import \"{path}\" {ANSWERS}"));
        assert_eq!(class.scores(&["in/bob.calc"]), ["in/bob.calc 1"], "{path}");
    }
    class.write("in/bob.calc", "import \"../outside.calc\"");
    assert!(class.grade(&["in/bob.calc"]).contains("no such file in the submission's folder"));
}

#[cfg(unix)]
#[test]
fn links_lead_nowhere_else() {
    let class = Class::new();
    class.write("outside.calc", LEMMA);
    let link = |target, path| std::os::unix::fs::symlink(target, class.0.path().join(path)).unwrap();
    link("../outside.calc", "in/lemmas.txt");
    link("..", "in/up");
    link("../sheet.calc", "in/linked.calc");
    class.write("in/bob.calc", format!("import \"lemmas.txt\" import \"up/outside.calc\" {ANSWERS}"));
    assert_eq!(class.scores(&["in"]), ["in/bob.calc 1", "in/good.calc 3.5", "in/linked.calc 0"]);
}

#[cfg(unix)]
#[test]
fn names_stay_text_in_the_gradebook() {
    let class = Class::new();
    let names = ["=1+1.calc", "@a,\"b\";c.calc", "\t+x\n.calc", "007"];
    for name in names {
        class.write(name, "");
    }
    let expected = r#""submission","score","max_score","zz","'(3)"
"in/good.calc",3.5,3.5,2.5,1
"'=1+1.calc",0,3.5,0,0
"'@a,""b"";c.calc",0,3.5,0,0
"'�+x�.calc",0,3.5,0,0
"'007",0,3.5,0,0
"#;
    assert_eq!(class.grade(&[&["--format", "csv", "in"], &names[..]].concat()), expected);
}

#[test]
fn gradescope_gets_a_score_and_a_test_for_each_exercise() {
    let class = Class::new();
    class.write("bob/answers.calc", ANSWERS.replace("mine", "zigzag <b>"));
    class.write("bob/handout.calc", QUESTIONS);
    let results = |path| serde_json::from_str::<Value>(&class.grade(&["--format", "gradescope", path])).unwrap();
    let bob = results("bob");
    assert_eq!(bob["score"], 1);
    let first = &bob["tests"][0];
    assert_eq!([&first["name"], &first["status"], &first["output_format"]], ["zz", "failed", "text"]);
    assert!(first["max_score"] == 2.5 && first["output"].as_str().unwrap().contains("`zigzag`, which is not allowed"));
    assert_eq!(results("missing.calc")["score"], 0);
    assert_eq!(class.run(&["grade", "--format", "gradescope", "sheet.calc", "in", "bob"]).status.code(), Some(2));
}

#[test]
fn a_student_without_a_calc_file_gets_a_row_and_a_reason() {
    let class = Class::new();
    class.write("all/bob/a.calc", format!("{LEMMA}{ANSWERS}"));
    for path in ["all/bob/figures/a.png", "all/cy/deep/a.calc.txt", "all/.git/config"] {
        class.write(path, "");
    }
    fs::create_dir(class.0.path().join("all/ann")).unwrap();
    assert_eq!(class.scores(&["all"]), ["all/ann 0", "all/bob/a.calc 3.5", "all/cy 0"]);
    assert_eq!(class.scores(&["all/bob"]), ["all/bob/a.calc 3.5"]);
    let output = class.run(&["grade", "sheet.calc", "all", "--format", "csv"]);
    assert_eq!(String::from_utf8(output.stdout).unwrap().matches(",0,3.5,0,0").count(), 2);
    assert_eq!(String::from_utf8(output.stderr).unwrap().matches("no .calc file").count(), 2);
}
