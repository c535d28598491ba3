//! The dense gcd in two variables, by evaluation and interpolation.
//!
//! Brown, "On Euclid's algorithm and the computation of polynomial greatest common divisors".

use crate::algebra::arith::{Field, GcdDomain, Ring};
use crate::algebra::poly::zippel::{Bivariate, primitive_part};
use crate::algebra::poly::{Nodes, Univariate, UnivariateRing};

/// Which part of `a = gcd * cofactor` is interpolated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Gcd,
    Cofactor,
}

impl Part {
    /// With a monic gcd.
    pub fn of<F: Field>(
        self,
        ring: &UnivariateRing<F>,
        a: &Univariate<F::Element>,
        b: &Univariate<F::Element>,
    ) -> Univariate<F::Element> {
        let gcd = ring.gcd(a, b);
        match self {
            Self::Gcd => gcd,
            Self::Cofactor => ring.divide(a, &gcd).unwrap_or_default(),
        }
    }

    /// The primitive part, up to a constant, given its `degree` in the second variable, which takes
    /// the powers of `ratio` as values. `None` if one of them is unlucky.
    pub fn of_bivariate<F: Field>(
        self,
        ring: &UnivariateRing<F>,
        [a, b]: [&Bivariate<F::Element>; 2],
        degree: usize,
        ratio: &F::Element,
    ) -> Option<Bivariate<F::Element>> {
        let field = &ring.0;
        let longest = |a: &Bivariate<F::Element>| {
            a.coefficients()
                .iter()
                .map(Univariate::length)
                .max()
                .unwrap_or(0)
        };
        let geometric = |first: F::Element, ratio: &F::Element, count: usize| -> Vec<F::Element> {
            std::iter::successors(Some(first), |power| Some(field.mul(power, ratio)))
                .take(count)
                .collect()
        };
        // A multiple of the gcd's leading coefficient, which the monic images have lost.
        let scale = ring.gcd(a.leading()?, b.leading()?);
        let points = geometric(
            ratio.clone(),
            ratio,
            longest(a).min(degree + scale.length()),
        );
        let mut images = Vec::with_capacity(points.len());
        for point in &points {
            let powers = geometric(field.one(), point, longest(a).max(longest(b)));
            let value = |row: &Univariate<F::Element>| {
                field.sum_of_products(row.coefficients().iter().zip(&powers))
            };
            let image = self.of(ring, &a.map(value), &b.map(value));
            images.push(if self == Self::Gcd {
                ring.scale(&image, &value(&scale))
            } else {
                image
            });
        }
        let length = images.first()?.length();
        if images.iter().any(|image| image.length() != length) {
            return None;
        }
        let nodes = Nodes::new(field, &points)?;
        let row = |degree: usize| {
            nodes.interpolate(
                &images
                    .iter()
                    .map(|image| image.coefficient(degree))
                    .collect::<Vec<_>>(),
            )
        };
        Some(primitive_part(ring, (0..length).map(row).collect()))
    }
}
