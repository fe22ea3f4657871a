//! The language server.
//!
//! One thread reads messages (`transport`), and one serves them (`server`). The second checks
//! documents whenever no message is waiting, and gives a check up as soon as one is. `analysis`
//! keeps what an edit did not affect. Each other module answers one family of requests from an
//! [`analysis::Analysis`], in byte offsets that `positions` converts. No verdict is decided here.

mod actions;
mod analysis;
mod capabilities;
mod completion;
mod diagnostics;
mod highlight;
mod hover;
mod names;
mod navigation;
mod outline;
mod paths;
mod positions;
mod server;
mod transport;
mod workspace;

pub use server::serve;
