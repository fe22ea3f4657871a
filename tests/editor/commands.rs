//! `relcalc fmt` and `relcalc check --watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

fn relcalc(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_relcalc"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

#[test]
fn fmt_rewrites_what_it_can_read_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let utf16 = |text: &str| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let (broken, messy) = (b"theorem   t: R <=".to_vec(), utf16("axiom  a:R;S<=top\r\n"));
    fs::write(folder.path().join("a.calc"), &broken).unwrap();
    fs::write(folder.path().join("b.calc"), &messy).unwrap();
    let run = |arguments| relcalc(folder.path(), arguments).output().unwrap();
    let read = |name| fs::read(folder.path().join(name)).unwrap();

    let output = run("fmt --check b.calc");
    assert_eq!(
        (output.status.code(), output.stdout, read("b.calc")),
        (Some(1), b"b.calc:1: not formatted\n".to_vec(), messy)
    );
    let output = run("fmt --unicode .");
    assert!(String::from_utf8_lossy(&output.stderr).contains("a.calc:1:"));
    assert_eq!(
        (output.status.code(), read("a.calc"), read("b.calc")),
        (Some(1), broken, utf16("axiom a: R∘S ⊆ ⊤\r\n"))
    );
    for (arguments, code) in [
        ("fmt --check b.calc", 0),
        ("fmt --check --ascii b.calc", 1),
        ("fmt none.calc", 2),
        ("fmt --ascii --unicode .", 2),
    ] {
        assert_eq!(run(arguments).status.code(), Some(code), "{arguments}");
    }
    let piped =
        relcalc(folder.path(), "fmt --ascii -").stdin(fs::File::open(folder.path().join("b.calc")).unwrap()).output();
    assert_eq!(piped.unwrap().stdout, b"axiom a: R;S <= top\r\n");
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn watch_follows_files_imports_and_new_files() {
    let folder = tempfile::tempdir().unwrap();
    // As editors save: by renaming a new file over the old.
    let save = |name: &str, text: &str| {
        fs::write(folder.path().join("new"), text).unwrap();
        fs::rename(folder.path().join("new"), folder.path().join(name)).unwrap();
    };
    fs::create_dir(folder.path().join("proofs")).unwrap();
    save("base.calc", "definition d(R) = R ∩ I");
    save("proofs/a.calc", "import \"../base.calc\" lemma l: d(R) ⊆ R by { definition }");
    assert_eq!(relcalc(folder.path(), "check --watch none.calc").output().unwrap().status.code(), Some(2));
    let mut watch = Running(
        relcalc(folder.path(), "check --watch proofs").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap(),
    );
    let (output, (sender, lines)) = (BufReader::new(watch.0.stdout.take().unwrap()), mpsc::channel());
    std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let expect =
        |summary: &str| while !lines.recv_timeout(Duration::from_secs(120)).expect(summary).starts_with(summary) {};
    expect("1 theorem proved");
    save("base.calc", "definition d(R) = R ∪ I∘I");
    expect("0 of 1 theorem proved");
    save("proofs/a.calc", "lemma l: R ⊆ R by { }");
    expect("1 theorem proved");
    save("proofs/b.calc", "lemma m: S ⊆ S by { }");
    expect("2 files: 2 theorems proved");
}
