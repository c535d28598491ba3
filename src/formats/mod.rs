//! The files that elim reads and writes.

pub mod text;
