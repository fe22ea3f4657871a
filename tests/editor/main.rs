//! What an editor sees of the real binary: `lsp`, `fmt` and `check --watch`.

mod checking;
mod client;
mod commands;
mod features;
mod protocol;
mod session;
