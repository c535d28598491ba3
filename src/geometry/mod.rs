//! Systems of polynomials and their solution sets. The unknowns come first, then the parameters.

pub mod elimination;
pub mod groebner;
pub mod ideal;
pub mod polytope;
pub mod real;
pub mod triangular;
