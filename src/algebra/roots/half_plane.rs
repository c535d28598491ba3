//! How many roots lie left of, on and right of the imaginary axis.
//!
//! Routh's table in ball arithmetic settles the regular case. Otherwise `p(iy)` is split into its
//! real and imaginary parts: their gcd holds the roots on the axis and the pairs mirrored in it, and
//! their Cauchy index, read from subresultants, balances the rest. See Gantmacher, "The Theory of
//! Matrices", chapter 15, and Basu, Pollack and Roy, "Algorithms in Real Algebraic Geometry", 4.2.

use super::routh::roots_to_the_right;
use super::{Algebraic, Algebraics};
use crate::algebra::arith::real::{Ball, Balls};
use crate::algebra::arith::{Integer, Integers, Ring, Sign};
use crate::algebra::poly::{Univariate, UnivariateRing};

/// A table still undecided at the last precision most likely has an exact zero.
const TABLE_BITS: [u64; 4] = [64, 256, 1024, 4096];

/// With multiplicity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HalfPlaneCounts {
    pub left: usize,
    pub axis: usize,
    pub right: usize,
}

/// A domain with a map to the reals, under which some of its nonzero elements may vanish.
struct Specialization<'a, R: Ring> {
    ring: UnivariateRing<R>,
    sign: &'a dyn Fn(&R::Element) -> Sign,
}

impl<R: Ring> Specialization<'_, R> {
    fn stripped(&self, mut coefficients: Vec<R::Element>) -> Univariate<R::Element> {
        while coefficients
            .last()
            .is_some_and(|leading| (self.sign)(leading) == Sign::Zero)
        {
            coefficients.pop();
        }
        Univariate::new(coefficients)
    }

    /// The Cauchy index of `b / a` on the real line, and their gcd; `b` has the lower degree.
    fn cauchy_index(
        &self,
        a: &Univariate<R::Element>,
        b: &Univariate<R::Element>,
    ) -> (i64, Univariate<R::Element>) {
        let (Some(a_leading), Some(b_leading)) = (a.leading(), b.leading()) else {
            return (0, a.clone());
        };
        let (degree, gap) = (a.length() - 1, a.length() - b.length());
        let reversal = |rows: usize| {
            if rows % 4 < 2 {
                Sign::Positive
            } else {
                Sign::Negative
            }
        };
        let mut principal = vec![(degree, (self.sign)(a_leading))];
        principal.push((
            degree - gap,
            reversal(gap)
                * if gap % 2 == 1 {
                    (self.sign)(b_leading)
                } else {
                    Sign::Positive
                },
        ));
        let mut gcd = b.clone();
        let chain = if b.is_constant() {
            Vec::new()
        } else {
            self.ring.subresultants(a, b)
        };
        for (index, member) in chain.into_iter().enumerate().rev() {
            let sign = (self.sign)(&member.coefficient(index));
            if sign != Sign::Zero {
                principal.push((index, reversal(degree - index) * sign));
                gcd = member;
            }
        }
        let permanence = |pair: &[(usize, Sign)]| {
            let gap = pair[0].0 - pair[1].0;
            if gap % 2 == 1 {
                (reversal(gap) * pair[0].1 * pair[1].1) as i64
            } else {
                0
            }
        };
        (principal.windows(2).map(permanence).sum(), gcd)
    }

    fn counts(
        &self,
        coefficients: &[R::Element],
        enclose: impl Fn(&R::Element, u64) -> Ball,
    ) -> HalfPlaneCounts {
        let polynomial = self.stripped(coefficients.to_vec());
        let zeros = polynomial
            .coefficients()
            .iter()
            .take_while(|value| (self.sign)(value) == Sign::Zero)
            .count();
        let coefficients = &polynomial.coefficients()[zeros..];
        let degree = coefficients.len().saturating_sub(1);
        let table = |bits| {
            roots_to_the_right(
                &Balls(bits),
                &coefficients
                    .iter()
                    .map(|value| enclose(value, bits))
                    .collect::<Vec<_>>(),
                Ball::sign,
            )
        };
        if let Some(right) = TABLE_BITS.into_iter().find_map(table) {
            return HalfPlaneCounts {
                left: degree - right,
                axis: zeros,
                right,
            };
        }
        let [a, b] = [0, 1].map(|row| {
            let term = |(power, value): (usize, &R::Element)| match (degree - power) % 4 {
                drop if drop == row => value.clone(),
                drop if drop == row + 2 => self.ring.0.neg(value),
                _ => self.ring.0.zero(),
            };
            self.stripped(coefficients.iter().enumerate().map(term).collect())
        });
        let (surplus, mut mirrored) = self.cauchy_index(&a, &b);
        let mut axis = 0;
        while !mirrored.is_constant() {
            let (real_roots, repeated) =
                self.cauchy_index(&mirrored, &self.ring.derivative(&mirrored));
            axis += real_roots as usize;
            mirrored = repeated;
        }
        let right = ((degree - axis) as i64 - surplus) as usize / 2;
        HalfPlaneCounts {
            left: degree - axis - right,
            axis: axis + zeros,
            right,
        }
    }
}

pub fn half_plane_counts(polynomial: &Univariate) -> HalfPlaneCounts {
    Specialization {
        ring: UnivariateRing(Integers),
        sign: &Integer::sign,
    }
    .counts(polynomial.coefficients(), Ball::from_integer)
}

/// For real coefficients, constant first.
pub fn half_plane_counts_of(coefficients: &[Algebraic]) -> HalfPlaneCounts {
    Specialization {
        ring: UnivariateRing(Algebraics),
        sign: &Algebraic::sign,
    }
    .counts(coefficients, Algebraic::real_enclosure)
}
