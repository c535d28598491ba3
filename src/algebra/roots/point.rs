//! A point whose coordinates are algebraic, each over those before it.
//!
//! Coordinate `k` is a located root of a polynomial in the variables up to `k`. No primitive element
//! is formed and nothing is factored over a number field: a polynomial vanishes at the point when its
//! gcd with the last defining polynomial does, and subresultants give that gcd from zero tests one
//! level down. See Rioboo, "Real algebraic closure of an ordered field".

use std::cmp::Ordering;
use std::sync::Arc;

use super::Coordinate;
use super::algebraic::{are_one_root, decide_sign};
use super::numeric::{RealPolynomial, isolate_real};
use super::separator::separate;
use crate::algebra::arith::real::{ComplexBall, precisions};
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::factor::univariate::factor;
use crate::algebra::poly::{Polynomial, Polynomials, Univariate, UnivariateRing};

/// Enclosures get this far before an exact test is paid for.
const NUMERIC_BITS: [u64; 2] = [32, 160];

/// Variable `k` stands for coordinate `k`.
#[derive(Clone, Default)]
pub struct Point {
    coordinates: Vec<Coordinate>,
}

/// Pseudo-quotient and pseudo-remainder in one variable.
pub(super) fn pseudo_divide(a: &Polynomial, b: &Polynomial, variable: usize) -> [Polynomial; 2] {
    let (quotient, remainder) = UnivariateRing(Polynomials)
        .pseudo_div_rem(&a.coefficients_in(variable), &b.coefficients_in(variable));
    [quotient, remainder].map(|part| Polynomial::from_coefficients(&part, variable))
}

impl Point {
    pub fn rational(values: &[Rational]) -> Self {
        Self {
            coordinates: values.iter().cloned().map(Coordinate::Rational).collect(),
        }
    }

    pub fn dimension(&self) -> usize {
        self.coordinates.len()
    }

    pub fn coordinates(&self) -> &[Coordinate] {
        &self.coordinates
    }

    pub fn extended(&self, coordinate: Coordinate) -> Self {
        Self {
            coordinates: self
                .coordinates
                .iter()
                .cloned()
                .chain([coordinate])
                .collect(),
        }
    }

    pub fn truncated(&self, dimension: usize) -> Self {
        Self {
            coordinates: self.coordinates[..dimension].to_vec(),
        }
    }

    fn balls(&self, bits: u64) -> Vec<ComplexBall> {
        let ball = |coordinate: &Coordinate| coordinate.enclosure(bits);
        self.coordinates.iter().map(ball).collect()
    }

    pub(super) fn enclose(&self, polynomial: &Polynomial, bits: u64) -> ComplexBall {
        let balls = self.balls(bits);
        polynomial.enclosure(
            &balls,
            balls
                .iter()
                .map(ComplexBall::precision)
                .fold(NUMERIC_BITS[0], u64::max),
        )
    }

    /// A positive multiple, with the rational coordinates put in.
    pub fn specialized(&self, polynomial: &Polynomial) -> Polynomial {
        let value = |variable: usize| {
            Some((
                variable,
                self.coordinates.get(variable)?.as_rational()?.clone(),
            ))
        };
        let values: Vec<_> = polynomial
            .variables()
            .into_iter()
            .filter_map(value)
            .collect();
        if values.is_empty() {
            polynomial.clone()
        } else {
            polynomial.specialize(&values).into_numerator()
        }
    }

    /// A multiple, by something that is not zero here, of lower degree in the coordinates.
    fn reduced(&self, polynomial: &Polynomial) -> Polynomial {
        let mut reduced = self.specialized(polynomial);
        for (variable, coordinate) in self.coordinates.iter().enumerate().rev() {
            if let Coordinate::Root(defining, _) = coordinate
                && reduced.degree(variable) >= defining.degree(variable)
            {
                [_, reduced] = pseudo_divide(&reduced, defining, variable);
            }
        }
        reduced.primitive()
    }

    pub fn sign(&self, polynomial: &Polynomial) -> Sign {
        let polynomial = self.specialized(polynomial);
        if polynomial.is_constant() {
            return polynomial.constant_term().sign();
        }
        decide_sign(
            |bits| self.enclose(&polynomial, bits).re,
            || self.vanishes_exactly(&polynomial),
        )
    }

    pub fn vanishes(&self, polynomial: &Polynomial) -> bool {
        let polynomial = self.specialized(polynomial);
        if polynomial.is_constant() {
            return polynomial.is_zero();
        }
        NUMERIC_BITS
            .iter()
            .all(|&bits| self.enclose(&polynomial, bits).contains_zero())
            && self.vanishes_exactly(&polynomial)
    }

    fn vanishes_exactly(&self, polynomial: &Polynomial) -> bool {
        let reduced = self.reduced(polynomial);
        let Some(variable) = reduced.variable_count().checked_sub(1) else {
            return reduced.is_zero();
        };
        let Coordinate::Root(defining, _) = &self.coordinates[variable] else {
            return self.vanishes(&reduced);
        };
        // A defining polynomial over the rationals is irreducible.
        if reduced.variables() == [variable] && defining.variables() == [variable] {
            return false;
        }
        let below = self.truncated(variable);
        let stripped = below.stripped(&reduced);
        if !stripped.contains(variable) {
            return stripped.is_zero();
        }
        let common = below.gcd(defining, &stripped);
        if !common.contains(variable) {
            return false;
        }
        let cofactor = below.quotient(defining, &common);
        let decide = |bits| {
            [&common, &cofactor]
                .iter()
                .position(|part| !self.enclose(part, bits).contains_zero())
        };
        precisions(NUMERIC_BITS[0]).find_map(decide) == Some(1)
    }

    /// A polynomial in the next variable, without the leading terms that vanish here.
    pub fn stripped(&self, polynomial: &Polynomial) -> Polynomial {
        let mut coefficients = self
            .reduced(polynomial)
            .coefficients_in(self.dimension())
            .into_coefficients();
        while coefficients
            .last()
            .is_some_and(|leading| self.vanishes(leading))
        {
            coefficients.pop();
        }
        Polynomial::from_coefficients(&Univariate::new(coefficients), self.dimension())
    }

    /// The gcd here of stripped polynomials in the next variable, the second of lower degree.
    pub(super) fn gcd(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        let variable = self.dimension();
        if !b.contains(variable) {
            return Polynomial::one();
        }
        let mut chain = (0..).zip(a.subresultants(b, variable));
        let first =
            chain.find(|(degree, member)| !self.vanishes(&member.coefficient(variable, *degree)));
        self.reduced(first.as_ref().map_or(b, |(_, member)| member))
    }

    /// The quotient here of stripped polynomials in the next variable, up to a constant.
    pub(super) fn quotient(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        if b.contains(self.dimension()) {
            self.reduced(&pseudo_divide(a, b, self.dimension())[0])
        } else {
            a.clone()
        }
    }

    /// The product of the conjugates of a polynomial in the next variable, up to repeats and a constant.
    pub(super) fn norm(&self, polynomial: &Polynomial) -> Univariate {
        let eliminate =
            |norm: Polynomial, (variable, coordinate): (usize, &Coordinate)| match coordinate {
                Coordinate::Root(defining, _) if norm.contains(variable) => {
                    defining.resultant(&norm, variable).primitive()
                }
                _ => norm,
            };
        let norm = self
            .coordinates
            .iter()
            .enumerate()
            .rev()
            .fold(self.specialized(polynomial), eliminate);
        norm.to_univariate(self.dimension()).unwrap_or_default()
    }

    /// A stripped polynomial with real coefficients and a nonzero constant term, for the numerics.
    pub(super) fn numeric(&self, polynomial: &Polynomial) -> Arc<RealPolynomial> {
        let (point, coefficients) = (self.clone(), polynomial.coefficients_in(self.dimension()));
        Arc::new(RealPolynomial::enclosed(move |bits| {
            let balls = point.balls(bits);
            coefficients
                .coefficients()
                .iter()
                .map(|value| value.enclosure(&balls, bits.max(NUMERIC_BITS[0])).re)
                .collect()
        }))
    }

    /// The distinct real roots, in no order, of a nonzero stripped polynomial in the next variable.
    pub fn real_roots(&self, polynomial: &Polynomial) -> Vec<Coordinate> {
        let variable = self.dimension();
        if let Some(dense) = polynomial.to_univariate(variable) {
            let bases = factor(&dense).bases();
            return bases
                .iter()
                .flat_map(|base| Coordinate::roots_of_irreducible(base, variable))
                .collect();
        }
        let dense = polynomial.coefficients_in(variable);
        let zeros = dense
            .coefficients()
            .iter()
            .take_while(|value| self.vanishes(value))
            .count();
        let rest = Polynomial::from_coefficients(&dense.shift_down(zeros), variable);
        let squarefree = self.quotient(&rest, &self.gcd(&rest, &rest.derivative(variable)));
        let squarefree = squarefree
            .divide(&squarefree.content_in(variable))
            .unwrap_or(squarefree);
        let mut roots = if squarefree.variables().len() > 1 {
            Coordinate::all(isolate_real(&self.numeric(&squarefree)), squarefree)
        } else {
            self.real_roots(&squarefree)
        };
        roots.extend((zeros > 0).then_some(Coordinate::Rational(Rational::ZERO)));
        roots
    }

    /// Orders two real candidates for the next coordinate.
    pub fn compare(&self, a: &Coordinate, b: &Coordinate) -> Ordering {
        let is_root = |polynomial: &Polynomial, other: &Coordinate| {
            self.extended(other.clone()).vanishes(polynomial)
        };
        let are_equal = |polynomial: &Polynomial, other: &Coordinate| {
            let derivative = polynomial.derivative(self.dimension());
            let slope = |ball: &ComplexBall| {
                derivative.enclosure(
                    &[self.balls(ball.precision()), vec![ball.clone()]].concat(),
                    ball.precision().max(NUMERIC_BITS[0]),
                )
            };
            is_root(polynomial, other)
                && are_one_root(slope, |bits| [a.enclosure(bits), b.enclosure(bits)])
        };
        let (polynomial, other) = match (a, b) {
            (Coordinate::Rational(a), Coordinate::Rational(b)) => return a.cmp(b),
            (Coordinate::Root(polynomial, _), other) | (other, Coordinate::Root(polynomial, _)) => {
                (polynomial, other)
            }
        };
        decide_sign(
            |bits| a.enclosure(bits).re - b.enclosure(bits).re,
            || are_equal(polynomial, other),
        )
        .into()
    }

    /// The simplest rational between two candidates for the next coordinate; a missing one is infinite.
    pub fn between(&self, low: Option<&Coordinate>, high: Option<&Coordinate>) -> Rational {
        separate(
            [low, high],
            |end, bits| end.enclosure(bits).re,
            |end, value| self.compare(end, &Coordinate::Rational(value.clone())),
        )
    }
}
