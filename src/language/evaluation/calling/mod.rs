//! How a built-in is declared and called.

pub mod argument;
pub mod call;
pub mod dispatch;
pub mod registry;
pub mod signature;
pub mod system;
