//! Thin adapters between the language and the mathematics, one file a topic.

mod collections;
mod elimination;
mod inspection;
mod iteration;
mod linear_algebra;
mod matrices;
mod output;
mod session;
mod strings;
mod tables;

use crate::interp::Topics;

/// Every built-in, in the order of the reference. Several files may share a title.
pub const TOPICS: Topics = &[
    ("Session", session::BUILTINS),
    ("Session", output::BUILTINS),
    ("Values", inspection::BUILTINS),
    ("Values", strings::BUILTINS),
    ("Collections", iteration::BUILTINS),
    ("Collections", collections::BUILTINS),
    ("Collections", tables::BUILTINS),
    ("Matrices", matrices::BUILTINS),
    ("Matrices", linear_algebra::BUILTINS),
    ("Elimination", elimination::resultants::BUILTINS),
    ("Elimination", elimination::polytopes::BUILTINS),
    ("Elimination", elimination::residues::BUILTINS),
];
