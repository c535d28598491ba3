//! Numbers, polynomials and matrices, with their factors and roots. Variables are positions.

pub mod arith;
pub mod factor;
pub mod linalg;
pub mod poly;
pub mod roots;
