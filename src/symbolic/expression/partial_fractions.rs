//! Partial fractions, over the field of the coefficients.

use super::solving::irreducible_factors;
use super::{Expression, Expressions, Symbol};
use crate::algebra::arith::{Field, Ring};
use crate::algebra::factor::Factor;
use crate::algebra::poly::{SimpleExtension, Univariate, UnivariateRing};
use crate::control::{Error, Result};

/// A numerator, over a power of an irreducible polynomial.
pub type PartialFraction = (Expression, Factor<Expression>);

impl Expression {
    /// Its polynomial part, and numerators over powers of irreducible polynomials of higher degree.
    pub fn partial_fractions(&self, name: &Symbol) -> Result<(Self, Vec<PartialFraction>)> {
        let (ring, exact) = (UnivariateRing(Expressions), self.exact());
        let [top, bottom] = [exact.numerator(), exact.denominator()]
            .map(|part| part.coefficients_in(name).map(Univariate::new));
        let (bottom, joined) = (bottom?, |own: &Univariate<Self>| {
            Self::from_coefficients(own.coefficients(), &name.clone().into())
        });
        let ((whole, rest), mut fractions) = (ring.div_rem(&top?, &bottom), Vec::new());
        for Factor { base, multiplicity } in irreducible_factors(&bottom, &[])? {
            let base = Univariate::new(
                joined(&base)
                    .numerator()
                    .divide(
                        &joined(&base)
                            .numerator()
                            .content_in(std::slice::from_ref(name))?,
                    )?
                    .coefficients_in(name)?,
            );
            let power = ring.pow(&base, multiplicity.into());
            let inverse = SimpleExtension::new(Expressions, &power)
                .inverse(&ring.rem(&ring.div_rem(&bottom, &power).0, &power))
                .ok_or_else(Error::division_by_zero)?;
            let mut share = ring.rem(&ring.mul(&ring.rem(&rest, &power), &inverse), &power);
            let first = fractions.len();
            for multiplicity in (1..=multiplicity).rev() {
                let (quotient, digit) = ring.div_rem(&share, &base);
                fractions.splice(
                    first..first,
                    (!digit.is_zero()).then(|| {
                        (
                            joined(&digit),
                            Factor {
                                base: joined(&base),
                                multiplicity,
                            },
                        )
                    }),
                );
                share = quotient;
            }
        }
        Ok((joined(&whole), fractions))
    }
}
