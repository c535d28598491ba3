//! A large stack for the interpreter, and a guard that turns its exhaustion into an error.

use std::cell::Cell;
use std::io;
use std::thread::{Builder, JoinHandle};

use crate::control::{Error, abort};

/// Enough for `MAX_CALL_DEPTH` calls. Untouched stack costs no memory.
const STACK_BYTES: usize = 256 << 20;

/// Left for the algorithms and destructors that run below the last check.
const RESERVED_BYTES: usize = 32 << 20;

thread_local! {
    /// The lowest address that recursion may reach; zero on a thread that `spawn` did not make.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
}

fn position() -> usize {
    let marker = 0_u8;
    std::hint::black_box(&raw const marker).addr()
}

pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    Builder::new().stack_size(STACK_BYTES).spawn(|| {
        FLOOR.set(position().saturating_sub(STACK_BYTES - RESERVED_BYTES));
        work()
    })
}

pub fn is_low() -> bool {
    position() < FLOOR.get()
}

/// Called by every recursion whose depth the user decides.
pub fn guard() {
    if is_low() {
        abort(Error::too_large("too many levels of recursion"));
    }
}
