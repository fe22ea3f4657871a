//! Limits on the input, far above real use. They keep reading linear in time and memory, and
//! every walk over a syntax tree safe on a stack of 2 MiB.

/// The largest file, in bytes.
pub const MAX_FILE_BYTES: usize = 64 << 20;
/// The most characters in one declaration, not counting layout, comments, hints and phrases.
pub const MAX_DECLARATION_LENGTH: usize = 1_000_000;
/// The most brackets that may be open at once. No less than [`MAX_DEPTH`], so that whatever
/// was read can be printed and read again.
pub const MAX_NESTING: usize = 500;
/// The most operators on a path from the root of an expression to a leaf. Each link of a chain
/// (`R∘S∘T`) or a run (`R˘*`) counts.
pub const MAX_DEPTH: usize = 500;
/// The most names, constants and operators in one expression.
pub const MAX_SYMBOLS: usize = 10_000;
/// The most characters between the braces of a hint.
pub const MAX_HINT_LENGTH: usize = 10_000;
