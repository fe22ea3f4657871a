//! The `relcalc` command.

/// Terms and derivations are many small nodes, so allocation is much of a check's time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    relcalc::cli::main()
}
