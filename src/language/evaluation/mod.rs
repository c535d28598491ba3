//! Running programs: scopes, statements and calls.

pub mod apply;
pub mod assign;
pub mod calling;
pub mod chain;
pub mod evaluate;
pub mod execute;
pub mod fault;
pub mod frame;
pub mod globals;
pub mod in_place;
pub mod interpreter;
pub mod iterate;
pub mod limits;
pub mod loops;
pub mod network_block;
pub mod prelude;
pub mod save;
pub mod scope;
pub mod stack;
mod written;
