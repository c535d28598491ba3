//! Thin adapters between the language and the mathematics, one file a topic.

mod bifurcations;
mod classify;
mod collect;
mod collections;
mod division;
mod elementary;
mod elimination;
mod factoring;
mod formulas;
mod groebner;
pub mod ideals;
mod inspection;
mod iteration;
mod linear_algebra;
mod matrices;
mod models;
mod networks;
mod output;
mod pictures;
mod polynomials;
mod quantifiers;
mod rate_equations;
mod regions;
mod root_counting;
mod root_finding;
mod series;
mod session;
mod solve;
mod steady_states;
mod strings;
mod subresultants;
mod tables;
mod triangular;
mod tutorial;

use crate::interp::Topics;

/// Every built-in, in the order of the reference. Several files may share a title.
pub const TOPICS: Topics = &[
    ("Session", session::BUILTINS),
    ("Session", tutorial::BUILTINS),
    ("Session", output::BUILTINS),
    ("Values", inspection::BUILTINS),
    ("Values", strings::BUILTINS),
    ("Collections", iteration::BUILTINS),
    ("Collections", collections::BUILTINS),
    ("Collections", tables::BUILTINS),
    ("Numbers", elementary::BUILTINS),
    ("Polynomials", polynomials::BUILTINS),
    ("Polynomials", collect::BUILTINS),
    ("Polynomials", division::BUILTINS),
    ("Roots", root_finding::BUILTINS),
    ("Roots", root_counting::BUILTINS),
    ("Series", series::BUILTINS),
    ("Polynomials", factoring::BUILTINS),
    ("Polynomials", subresultants::BUILTINS),
    ("Matrices", matrices::BUILTINS),
    ("Matrices", linear_algebra::BUILTINS),
    ("Solving", solve::BUILTINS),
    ("Solving", groebner::real_solutions::BUILTINS),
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
    ("Real formulas and regions", quantifiers::BUILTINS),
    ("Kinetics", networks::BUILTINS),
    ("Kinetics", steady_states::BUILTINS),
    ("Kinetics", rate_equations::BUILTINS),
    ("Kinetics", bifurcations::BUILTINS),
    ("Real formulas and regions", classify::BUILTINS),
    ("Kinetics", models::parts::BUILTINS),
    ("Kinetics", models::structure::BUILTINS),
    ("Kinetics", models::simulation::BUILTINS),
    ("Files", models::load::BUILTINS),
    ("Files", models::export::BUILTINS),
    ("Pictures", pictures::BUILTINS),
];
