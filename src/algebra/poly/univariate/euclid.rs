//! Division and Euclid's algorithm over a field.

use super::ring::Over;
use super::{Univariate, UnivariateRing, rational};
use crate::algebra::arith::{Field, GcdDomain, MachineRing, Ring, cast, cast_owned};
use crate::control::checkpoint;

/// The half-gcd beats remainders without inversions from this multiple of the ring's fast length.
const HALF_GCD_FACTOR: usize = 5;

/// Over the rationals, remainders of shorter polynomials swell too little to repay the primes.
const MODULAR_LENGTH: usize = 5;

/// `gcd = left * a + right * b`, with a monic `gcd`.
pub struct Bezout<E> {
    pub gcd: Univariate<E>,
    pub left: Univariate<E>,
    pub right: Univariate<E>,
}

impl<F: Field> UnivariateRing<F> {
    /// For a nonzero divisor.
    pub fn div_rem(&self, a: &Over<F>, b: &Over<F>) -> (Over<F>, Over<F>) {
        self.try_div_rem(a, b).expect("a nonzero divisor")
    }

    pub fn rem(&self, a: &Over<F>, b: &Over<F>) -> Over<F> {
        self.div_rem(a, b).1
    }

    /// Zero stays zero.
    pub fn monic(&self, a: &Over<F>) -> Over<F> {
        self.scale(a, &self.normaliser(a))
    }

    fn normaliser(&self, a: &Over<F>) -> F::Element {
        let inverse = a.leading().and_then(|leading| self.0.inverse(leading));
        inverse.unwrap_or_else(|| self.0.one())
    }

    fn goes_modular(&self, a: &Over<F>, b: &Over<F>) -> bool {
        matches!(self.0.machine_ring(), Some(MachineRing::Rationals))
            && a.length().min(b.length()) >= MODULAR_LENGTH
    }

    pub fn extended_gcd(&self, a: &Over<F>, b: &Over<F>) -> Bezout<F::Element> {
        if self.goes_modular(a, b) {
            return cast_owned(rational::extended_gcd(cast(a), cast(b)));
        }
        if a.length().min(b.length()) >= F::FAST_LENGTH {
            let (quotient, remainder) = self.div_rem(a, b);
            let row = &self.euclidean_steps(b, &remainder, b.length()).matrix[..2];
            let gcd = self
                .mul_matrices(row, &[b.clone(), remainder], 2)
                .swap_remove(0);
            let right = self.sub(&row[0], &self.mul(&row[1], &quotient));
            let factor = self.normaliser(&gcd);
            let [gcd, left, right] = [&gcd, &row[1], &right].map(|part| self.scale(part, &factor));
            return Bezout { gcd, left, right };
        }
        let mut previous = [a.clone(), self.one(), self.zero()];
        let mut current = [b.clone(), self.zero(), self.one()];
        while !current[0].is_zero() {
            let (quotient, remainder) = self.div_rem(&previous[0], &current[0]);
            let step = |k: usize| self.sub(&previous[k], &self.mul(&quotient, &current[k]));
            // Monic remainders keep the coefficients small in characteristic zero.
            let factor = self.normaliser(&remainder);
            let next = [remainder, step(1), step(2)].map(|part| self.scale(&part, &factor));
            previous = std::mem::replace(&mut current, next);
        }
        let factor = self.normaliser(&previous[0]);
        let [gcd, left, right] = previous.map(|part| self.scale(&part, &factor));
        Bezout { gcd, left, right }
    }

    /// Replaces `a` by a multiple of its remainder, and returns the multiplier. The usual step, in
    /// which the degree falls by one, needs no inversion.
    fn reduce_scaled(&self, a: &mut Over<F>, b: &Over<F>) -> F::Element {
        let (field, length) = (&self.0, b.length());
        if a.length() != length + 1 || length < 2 {
            *a = self.rem(a, b);
            return field.one();
        }
        checkpoint();
        let (mut values, b) = (std::mem::take(a).into_coefficients(), b.coefficients());
        let (leading, top) = (&b[length - 1], field.neg(&values[length]));
        let (scale, high) = (field.mul(leading, leading), field.mul(leading, &top));
        let low =
            field.neg(&field.sum_of_products(
                [(leading, &values[length - 1]), (&top, &b[length - 2])].into_iter(),
            ));
        values.truncate(length - 1);
        values[0] = field.sum_of_products([(&scale, &values[0]), (&low, &b[0])].into_iter());
        for (value, pair) in values[1..].iter_mut().zip(b.windows(2)) {
            *value = field.sum_of_products(
                [(&scale, &*value), (&high, &pair[0]), (&low, &pair[1])].into_iter(),
            );
        }
        *a = Univariate::new(values);
        scale
    }

    /// The same as `resultant`, and faster where coefficients cannot grow.
    pub fn euclidean_resultant(&self, a: &Over<F>, b: &Over<F>) -> F::Element {
        let field = &self.0;
        let (mut a, mut b) = (a.clone(), b.clone());
        // `scale` is the product of the multipliers so far, each of which the rest of the sequence carries.
        let (mut numerator, mut denominator, mut scale) = (field.one(), field.one(), field.one());
        while let (Some(m), Some(n)) = (a.degree(), b.degree()) {
            if n == 0 {
                let numerator = field.mul(&numerator, &field.pow(&b.coefficient(0), m as u64));
                return field.exact_quotient(&numerator, &denominator);
            }
            if m >= n && n / HALF_GCD_FACTOR >= F::FAST_LENGTH {
                return self.resultant_from_quotients(
                    &a,
                    &b,
                    field.exact_quotient(&numerator, &denominator),
                );
            }
            scale = field.mul(&scale, &self.reduce_scaled(&mut a, &b));
            let next = a.degree().unwrap_or(0);
            numerator = field.mul(&numerator, &field.pow(&b.coefficient(n), (m - next) as u64));
            denominator = field.mul(&denominator, &field.pow(&scale, (n - next.min(n)) as u64));
            if m * n % 2 == 1 {
                numerator = field.neg(&numerator);
            }
            std::mem::swap(&mut a, &mut b);
        }
        field.zero()
    }

    /// `factor` times the resultant: the quotients tell the leading term of every remainder.
    fn resultant_from_quotients(
        &self,
        a: &Over<F>,
        b: &Over<F>,
        mut factor: F::Element,
    ) -> F::Element {
        let field = &self.0;
        let quotients = self.euclidean_steps(a, b, a.length()).quotients;
        let (mut degree, mut leading) = (a.length() - 1, a.coefficient(a.length() - 1));
        for (index, quotient) in quotients.iter().enumerate() {
            leading = field.exact_quotient(&leading, &quotient.coefficient);
            let fall = quotient.degree + quotients.get(index + 1).map_or(0, |next| next.degree);
            factor = field.mul(&factor, &field.pow(&leading, fall as u64));
            if degree * (degree - quotient.degree) % 2 == 1 {
                factor = field.neg(&factor);
            }
            degree -= quotient.degree;
        }
        if degree == 0 { factor } else { field.zero() }
    }
}

impl<F: Field> GcdDomain for UnivariateRing<F> {
    fn gcd(&self, a: &Over<F>, b: &Over<F>) -> Over<F> {
        if self.goes_modular(a, b) {
            return cast_owned(rational::gcd(cast(a), cast(b)));
        }
        let (mut a, mut b) = (a.clone(), b.clone());
        let coefficients_grow = self.0.characteristic().is_zero();
        while b.length() > 1 {
            if coefficients_grow {
                a = self.monic(&self.rem(&a, &b));
            } else if a.length() > b.length() && b.length() / HALF_GCD_FACTOR >= F::FAST_LENGTH {
                let steps =
                    self.euclidean_steps(&a, &b, a.length() / 2 + (a.length() - b.length()) / 2);
                let mut pair = self.mul_matrices(&steps.matrix, &[a, b], 2);
                (a, b) = (pair.swap_remove(1), pair.swap_remove(0));
            } else {
                self.reduce_scaled(&mut a, &b);
            }
            std::mem::swap(&mut a, &mut b);
        }
        if b.is_zero() {
            self.monic(&a)
        } else {
            self.one()
        }
    }
}
