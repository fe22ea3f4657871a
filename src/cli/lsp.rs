//! `relcalc lsp`.

use super::Outcome;

#[derive(clap::Args)]
pub struct Arguments {
    /// Use standard input and output, as is done anyway; some editors pass this
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: &Arguments) -> Outcome {
    Ok(crate::lsp::serve()?)
}
