use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// Runs the binary in the project's root, and gives its exit status, output and errors.
pub fn relcalc(arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    relcalc_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, input)
}

pub fn relcalc_in(folder: &Path, arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_relcalc"));
    command.args(arguments).current_dir(folder);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A command that is refused may end before it reads anything.
    child.stdin.take().unwrap().write_all(input).ok();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}
