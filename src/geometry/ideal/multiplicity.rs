//! The Hilbert-Samuel multiplicity at a point: the degree of the tangent cone.
//!
//! A basis of the homogenised generators, for an order that prefers the homogenising unknown, gives
//! the leading monomials of the cone: Lazard, "Groebner bases, Gaussian elimination and resolution of
//! systems of algebraic equations".

use super::{HilbertSeries, Ideal};
use crate::algebra::arith::Integer;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::Result;
use crate::geometry::groebner::{Basis, Order};

impl Ideal {
    /// The coordinates are fractions in the parameters. If `minimal_polynomial` is given, the first
    /// parameter is not generic but a root of it.
    pub fn multiplicity(
        &self,
        point: &[Fraction],
        minimal_polynomial: Option<&Polynomial>,
    ) -> Result<Integer> {
        let space = self.space();
        let translation: Vec<(usize, Fraction)> = (point.iter().enumerate())
            .map(|(v, coordinate)| (v, Fraction::from(Polynomial::variable(v)) + coordinate))
            .collect();
        let homogenized = |generator: &Polynomial| {
            let degrees: Vec<u32> = (0..space.unknowns).map(|v| generator.degree(v)).collect();
            let moved = generator.substitute_cleared(&translation, &degrees);
            let degree = space.degree(&moved);
            Polynomial::from_terms(moved.terms().map(|(monomial, coefficient)| {
                let mut exponents = vec![0; moved.layout().capacity() + 1];
                exponents[0] = (degree - space.monomial_degree(monomial)) as u32;
                for (variable, exponent) in monomial.powers() {
                    exponents[variable + 1] = exponent;
                }
                (exponents, coefficient.clone())
            }))
        };
        let mut generators: Vec<Polynomial> = self.generators().iter().map(homogenized).collect();
        generators.extend(minimal_polynomial.map(super::operations::shifted));
        let end = 1 + space.unknowns;
        let setting = (space.with_unknowns(end + usize::from(minimal_polynomial.is_some())))
            .setting(Order::Blocks(vec![1, space.unknowns]));
        let basis = Basis::new(&generators, &setting)?;
        let is_monic = |lead: &&Vec<u32>| lead[end..].iter().all(|exponent| *exponent == 0);
        let leads = basis.leads().iter().filter(is_monic);
        let cone = leads.map(|lead| lead[1..end].to_vec()).collect();
        Ok(HilbertSeries::of(cone, space.unknowns).degree())
    }
}
