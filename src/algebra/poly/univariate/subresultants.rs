//! Subresultants over any integral domain.
//!
//! Every intermediate value is about as small as a subresultant: Ducos, "Optimizations of the
//! subresultant algorithm".

use super::ring::Over;
use super::{Univariate, UnivariateRing};
use crate::algebra::arith::Ring;
use crate::control::checkpoint;

impl<R: Ring> UnivariateRing<R> {
    /// Entry j is the subresultant of degree at most j, for each j below both degrees.
    pub fn subresultants(&self, a: &Over<R>, b: &Over<R>) -> Vec<Over<R>> {
        self.subresultants_while(a, b, &mut |_, _| true)
            .unwrap_or_default()
    }

    /// The determinant of Sylvester's matrix; zero if either polynomial is.
    pub fn resultant(&self, a: &Over<R>, b: &Over<R>) -> R::Element {
        match (a.coefficients(), b.coefficients()) {
            ([], _) | (_, []) => self.0.zero(),
            ([constant], other) | (other, [constant]) => {
                self.0.pow(constant, other.len() as u64 - 1)
            }
            _ => self.subresultants(a, b)[0].coefficient(0),
        }
    }

    /// Gives up when `is_affordable` refuses the two polynomials of the next step.
    pub fn subresultants_while(
        &self,
        a: &Over<R>,
        b: &Over<R>,
        is_affordable: &mut dyn FnMut(&Over<R>, &Over<R>) -> bool,
    ) -> Option<Vec<Over<R>>> {
        if a.is_constant() || b.is_constant() {
            return Some(Vec::new());
        }
        let (m, n) = (a.length() - 1, b.length() - 1);
        if m < n {
            let swapped = self
                .subresultants_while(b, a, is_affordable)?
                .into_iter()
                .enumerate();
            let signed = |(j, entry)| {
                if (m - j) * (n - j) % 2 == 1 {
                    self.neg(&entry)
                } else {
                    entry
                }
            };
            return Some(swapped.map(signed).collect());
        }
        if !is_affordable(a, b) {
            return None;
        }
        let mut chain = vec![Univariate::zero(); n];
        let (mut previous, mut current) = (b.clone(), self.pseudo_div_rem(a, &self.neg(b)).1);
        let mut principal = self.0.pow(b.leading()?, (m - n) as u64);
        while let Some(degree) = current.degree() {
            let gap = previous.length() - current.length();
            let regular = self.regular_twin(&current, &principal, gap);
            if degree > 0 && !is_affordable(&previous, &current) {
                return None;
            }
            let next = (degree > 0)
                .then(|| self.next_subresultant(&previous, &current, &regular, &principal));
            chain[degree + gap - 1] = std::mem::replace(&mut current, next.unwrap_or_default());
            principal = regular.coefficient(degree);
            chain[degree] = regular.clone();
            previous = regular;
        }
        Some(chain)
    }

    fn divided(&self, a: &Over<R>, divisor: &R::Element) -> Over<R> {
        if self.0.is_one(divisor) {
            return a.clone();
        }
        a.map(|value| self.0.exact_quotient(value, divisor))
    }

    /// `a * (lc(a) / principal)^(gap - 1)`, by Lazard's squarings, each of which divides exactly.
    fn regular_twin(&self, a: &Over<R>, principal: &R::Element, gap: usize) -> Over<R> {
        let Some(leading) = a.leading().filter(|_| gap > 1) else {
            return a.clone();
        };
        let times =
            |x: &R::Element, y: &R::Element| self.0.exact_quotient(&self.0.mul(x, y), principal);
        let factor = (0..(gap - 1).ilog2())
            .rev()
            .fold(leading.clone(), |power, position| {
                let square = times(&power, &power);
                if (gap - 1) >> position & 1 == 1 {
                    times(&square, leading)
                } else {
                    square
                }
            });
        self.divided(&self.scale(a, &factor), principal)
    }

    /// The subresultant below `regular`, which is the regular twin of `current`.
    fn next_subresultant(
        &self,
        previous: &Over<R>,
        current: &Over<R>,
        regular: &Over<R>,
        principal: &R::Element,
    ) -> Over<R> {
        let (d, e) = (previous.length() - 1, current.length() - 1);
        let (top, leading, tail) = (
            previous.coefficients(),
            current.coefficient(e),
            current.truncated(e),
        );
        // `power` is lc(regular) * x^j modulo `current`, for j = e, e + 1, ..
        let mut power = self.neg(&regular.truncated(e));
        let mut sum = self.add(
            &self.scale(&previous.truncated(e), &regular.coefficient(e)),
            &self.scale(&power, &top[e]),
        );
        for coefficient in &top[e + 1..d] {
            checkpoint();
            let excess = self.divided(&self.scale(&tail, &power.coefficient(e - 1)), &leading);
            power = self.sub(&power.shift_up(1).truncated(e), &excess);
            sum = self.add(&sum, &self.scale(&power, coefficient));
        }
        checkpoint();
        let shifted = self.add(
            &power.shift_up(1).truncated(e),
            &self.divided(&sum, &top[d]),
        );
        let scaled = self.sub(
            &self.scale(&shifted, &leading),
            &self.scale(&tail, &power.coefficient(e - 1)),
        );
        let next = self.divided(&scaled, principal);
        if (d - e) % 2 == 0 {
            self.neg(&next)
        } else {
            next
        }
    }
}
