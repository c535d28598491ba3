//! The gcd by primitive remainder sequences, one variable at a time.

use crate::algebra::arith::Ring;
use crate::algebra::poly::{Polynomial, Polynomials, UnivariateRing};

/// For polynomials that are not constant.
pub fn gcd(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let variable = a.main_variable().min(b.main_variable()).unwrap_or(0);
    let primitive = |p: &Polynomial| p.divide(&p.content_in(variable)).unwrap_or_default();
    let content = a.content_in(variable).gcd(&b.content_in(variable));
    let (mut a, mut b) = (primitive(a), primitive(b));
    while !b.is_zero() {
        let (_, remainder) = UnivariateRing(Polynomials)
            .pseudo_div_rem(&a.coefficients_in(variable), &b.coefficients_in(variable));
        let next = primitive(&Polynomial::from_coefficients(&remainder, variable));
        a = std::mem::replace(&mut b, next);
    }
    Polynomials.mul(&a.primitive(), &content)
}
