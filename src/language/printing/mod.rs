//! Values as text, for programs, terminals and notebooks.

pub mod console;
pub mod latex;
pub mod layout;
pub mod print;
pub mod readable;
