//! Roots of polynomials in one variable: counting, isolation, algebraic numbers, Galois groups.

mod algebraic;
mod coordinate;
mod galois;
mod half_plane;
mod isolation;
pub mod numeric;
mod over_algebraic;
mod point;
mod routh;
mod separator;
mod several;
pub mod sturm;
pub mod symmetric;
#[cfg(test)]
mod tests;

pub use algebraic::{Algebraic, Algebraics, are_one_root, decide_sign};
pub use coordinate::Coordinate;
pub use galois::galois_group;
pub use half_plane::{half_plane_counts, half_plane_counts_of};
pub use isolation::{
    Root, complex_roots, isolating_intervals, real_roots, squarefree_real_roots,
    unordered_complex_roots, with_multiplicities,
};
pub use over_algebraic::{Wanted, complex_roots_over, real_roots_over, unordered_roots_over};
pub use point::Point;
pub use routh::{hurwitz_determinants, roots_to_the_right};
pub use separator::{rational_between, simplest_between};
pub use several::{value_at_point, vanishes_at_point};
