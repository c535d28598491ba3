//! Resultants in several variables, residues, and the eliminant of one quantity.
//!
//! The unknowns are the first variables, and every later one is a parameter.

mod eliminant;
mod quotient;
mod residue;
mod resultant;
mod sparse;
#[cfg(test)]
mod tests;

pub use eliminant::{Eliminant, EliminantMethod, Sparser};
pub use residue::Residue;
pub use resultant::{ResultantMethod, discriminant, form_degree, homogenized, resultant};
pub use sparse::{canny_emiris, sparse_resultant};

use crate::control::checkpoint;

/// The exponent vectors of one total degree, falling.
fn monomials(variables: usize, degree: i64) -> Vec<crate::geometry::polytope::Point> {
    checkpoint();
    match variables {
        _ if degree < 0 => Vec::new(),
        0 => vec![Vec::new(); usize::from(degree == 0)],
        1 => vec![vec![degree]],
        _ => {
            let starting = |first: i64| {
                monomials(variables - 1, degree - first)
                    .into_iter()
                    .map(move |rest| [&[first], &rest[..]].concat())
            };
            (0..=degree).rev().flat_map(starting).collect()
        }
    }
}
