//! Thin adapters between the language and the mathematics, one folder a chapter of the reference.

mod collections;
mod elimination;
pub mod files;
mod groebner;
pub mod ideals;
pub mod kinetics;
mod matrices;
pub mod numbers;
mod pictures;
mod polynomials;
mod regions;
pub mod roots;
mod series;
mod session;
pub mod solving;
mod triangular;
pub mod values;

use crate::language::Topics;

/// Every built-in, in the order of the reference. Several files may share a title.
pub const TOPICS: Topics = &[
    ("Session", session::BUILTINS),
    ("Session", session::tutorial::BUILTINS),
    ("Session", session::output::BUILTINS),
    ("Values", values::inspection::BUILTINS),
    ("Values", values::strings::BUILTINS),
    ("Collections", collections::iteration::BUILTINS),
    ("Collections", collections::BUILTINS),
    ("Collections", collections::tables::BUILTINS),
    ("Numbers", numbers::BUILTINS),
    ("Polynomials", polynomials::BUILTINS),
    ("Polynomials", polynomials::collect::BUILTINS),
    ("Polynomials", polynomials::division::BUILTINS),
    ("Roots", roots::finding::BUILTINS),
    ("Roots", roots::counting::BUILTINS),
    ("Series", series::BUILTINS),
    ("Polynomials", polynomials::factoring::BUILTINS),
    ("Polynomials", polynomials::subresultants::BUILTINS),
    ("Matrices", matrices::BUILTINS),
    ("Matrices", matrices::linear_algebra::BUILTINS),
    ("Solving", solving::BUILTINS),
    ("Solving", solving::real_solutions::BUILTINS),
    ("Groebner bases", groebner::BUILTINS),
    ("Groebner bases", groebner::orders::BUILTINS),
    ("Ideals", ideals::BUILTINS),
    ("Ideals", ideals::decomposition::BUILTINS),
    ("Ideals", ideals::quotient_algebra::BUILTINS),
    ("Elimination", elimination::resultants::BUILTINS),
    ("Elimination", elimination::polytopes::BUILTINS),
    ("Elimination", elimination::residues::BUILTINS),
    ("Triangular systems", triangular::BUILTINS),
    ("Triangular systems", triangular::differential::BUILTINS),
    ("Triangular systems", triangular::input_output::BUILTINS),
    ("Real formulas and regions", regions::quantifiers::BUILTINS),
    ("Kinetics", kinetics::networks::BUILTINS),
    ("Kinetics", kinetics::steady_states::BUILTINS),
    ("Kinetics", kinetics::studies::BUILTINS),
    ("Kinetics", kinetics::rate_equations::BUILTINS),
    ("Kinetics", kinetics::bifurcations::BUILTINS),
    ("Real formulas and regions", regions::classify::BUILTINS),
    ("Kinetics", kinetics::parts::BUILTINS),
    ("Kinetics", kinetics::structure::BUILTINS),
    ("Kinetics", kinetics::simulation::BUILTINS),
    ("Files", files::load::BUILTINS),
    ("Files", files::export::BUILTINS),
    ("Pictures", pictures::BUILTINS),
];
