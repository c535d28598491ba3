//! Looking into values and strings.

pub mod inspection;
pub mod strings;
