//! The functions of the WebAssembly module. The page writes a request into a buffer that is owned
//! here, and reads the answer from the same buffer, so no pointer is ever followed on this side.

#![expect(unsafe_code, reason = "exporting a name is an unsafe attribute; there is no unsafe block")]

use std::cell::RefCell;

use super::Session;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static SESSION: Session = Session::default();
}

/// Gives the buffer this length, and says where it is.
#[unsafe(no_mangle)]
extern "C" fn relcalc_buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer by its answer, and says how long that is.
#[unsafe(no_mangle)]
extern "C" fn relcalc_respond() -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = SESSION.with(|session| session.respond(buffer)).into_bytes();
        buffer.len()
    })
}
