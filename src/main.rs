//! The `relcalc` command.

fn main() -> std::process::ExitCode {
    relcalc::cli::main()
}
