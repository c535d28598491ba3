//! Grothendieck residues of a square system, and sums over its roots.
//!
//! Bykov, Kytmanov and Lazman, "Elimination methods in polynomial computer algebra", sections 5, 8 and 10.
//! By the transformation law, the residue of `h` for `f` is that of `h det A` for `g = A f`, and the
//! `g_j` are chosen to be led by pure powers. The sum of `h` over the roots is the residue of `h` times the Jacobian.

mod functional;
mod transformation;

use crate::algebra::arith::{Element, Field, Ring};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Polynomial, PolynomialRing};
use crate::algebra::roots::symmetric::from_power_sums;
use functional::Functional;
use transformation::{Scope, graded};

pub struct Residue<F: Field> {
    functional: Functional<F>,
    unknowns: usize,
    jacobian: Polynomial<F::Element>,
}

fn bezout_number<E: Element>(system: &[Polynomial<E>]) -> u32 {
    system
        .iter()
        .map(|equation| u32::try_from(equation.total_degree().max(1)).unwrap_or(u32::MAX))
        .fold(1, u32::saturating_mul)
}

impl<F: Field> Residue<F> {
    /// At the origin. `None` if a curve of roots passes through it.
    pub fn local(field: F, system: &[Polynomial<F::Element>]) -> Option<Self> {
        Self::new(field, system, Scope::Local, bezout_number(system))
    }

    /// The sum over all roots. `None` if they are infinitely many: Jelonek, "On the effective
    /// Nullstellensatz", bounds the degree that is needed.
    pub fn global(field: F, system: &[Polynomial<F::Element>]) -> Option<Self> {
        Self::new(field, system, Scope::Global, bezout_number(system))
    }

    /// The same, but only tries as far as Macaulay's degree, which is enough when no root lies at infinity.
    pub fn nondegenerate(field: F, system: &[Polynomial<F::Element>]) -> Option<Self> {
        let critical: u64 = system
            .iter()
            .map(|equation| equation.total_degree().saturating_sub(1))
            .sum();
        Self::new(
            field,
            system,
            Scope::Global,
            u32::try_from(critical + 1).ok()?,
        )
    }

    fn new(
        field: F,
        system: &[Polynomial<F::Element>],
        scope: Scope,
        max_degree: u32,
    ) -> Option<Self> {
        let (ring, count) = (PolynomialRing(field), system.len());
        let equations: Vec<_> = system
            .iter()
            .map(|equation| graded(&ring, equation, count))
            .collect();
        let found = transformation::find(&ring, &equations, scope, max_degree)?;
        let jacobian = Matrix::from_fn(count, count, |i, j| ring.derivative(&system[i], j))
            .determinant_without_division(&ring);
        Some(Self {
            functional: Functional::new(ring, scope, &found),
            unknowns: count,
            jacobian,
        })
    }

    fn field(&self) -> &F {
        &self.functional.ring.0
    }

    /// The residues of `h`, `h g`, `h g^2` and so on.
    fn moments(
        &self,
        h: &Polynomial<F::Element>,
        g: &Polynomial<F::Element>,
        count: usize,
    ) -> Vec<F::Element> {
        let (functional, ring) = (&self.functional, &self.functional.ring);
        let (mut product, factor) = (
            functional.enter(&graded(ring, h, self.unknowns)),
            graded(ring, g, self.unknowns),
        );
        let moment = |power: usize| {
            if power > 0 {
                product = functional.reduce(&ring.mul(&product, &factor));
            }
            functional.value(&product)
        };
        (0..count).map(moment).collect()
    }

    fn of_polynomial(&self, h: &Polynomial<F::Element>) -> F::Element {
        self.moments(h, &Polynomial::zero(), 1).swap_remove(0)
    }

    /// The number of roots, with multiplicity. The characteristic must be zero or far above it.
    pub fn root_count(&self) -> usize {
        let trace = self.of_polynomial(&self.jacobian);
        let most = self.functional.most_roots();
        (0..most)
            .find(|&count| self.field().integer(&count.into()) == trace)
            .unwrap_or(most)
    }

    /// The monic polynomial whose roots are the values of `g`, by Newton's identities; constant term first.
    pub fn characteristic(&self, g: &Polynomial<F::Element>) -> Vec<F::Element> {
        let sums = self.moments(&self.jacobian, g, self.root_count() + 1);
        from_power_sums(self.field(), &sums[1..]).into_coefficients()
    }

    /// `None` if the denominator vanishes at a root. Otherwise its characteristic polynomial gives its inverse.
    pub fn of(
        &self,
        numerator: &Polynomial<F::Element>,
        denominator: &Polynomial<F::Element>,
    ) -> Option<F::Element> {
        let field = self.field();
        if let Some(constant) = denominator.as_constant() {
            return field.divide(&self.of_polynomial(numerator), constant);
        }
        let characteristic = self.characteristic(denominator);
        let moments = self.moments(numerator, denominator, characteristic.len() - 1);
        field.divide(
            &field.neg(&field.sum_of_products(characteristic[1..].iter().zip(&moments))),
            &characteristic[0],
        )
    }

    /// The sum of the fraction over the roots, with multiplicity.
    pub fn trace(
        &self,
        numerator: &Polynomial<F::Element>,
        denominator: &Polynomial<F::Element>,
    ) -> Option<F::Element> {
        self.of(
            &self.functional.ring.mul(numerator, &self.jacobian),
            denominator,
        )
    }
}
