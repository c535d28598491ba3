//! Lifts a factorization modulo a prime to its powers, squaring the modulus at each step.
//!
//! Von zur Gathen and Gerhard, "Modern Computer Algebra", 15.4 and 15.5. The corrections are found
//! at half the precision, and the Bezout coefficients are lifted only when the next step needs them.

use crate::algebra::arith::{BigPrimeField, Integer, PrimeField, Ring};
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::{checkpoint, parallel};

/// Word operations that a coefficient costs in one step, to judge whether threads pay.
const COEFFICIENT_OPERATIONS: usize = 5000;

/// A monic product of the factors below.
struct Node {
    product: Univariate,
    halves: Vec<Node>,
    /// For each half, the inverse of the other modulo it.
    inverses: Vec<Univariate>,
}

pub struct Lift<'a> {
    target: &'a Univariate,
    root: Node,
    modulus: Integer,
    /// The square root of `modulus`, up to which the inverses hold; `None` at the prime.
    previous: Option<Integer>,
}

/// `current + modulus * (error * inverse mod divisor)`, for an error that `modulus` divides.
fn corrected(
    current: &Univariate,
    error: &Univariate,
    inverse: &Univariate,
    divisor: &Univariate,
    modulus: &Integer,
) -> Univariate {
    fn remainder<R: Ring>(ring: R, operands: [&Univariate; 3]) -> Univariate<R::Element> {
        let [error, inverse, divisor] =
            operands.map(|operand| operand.map(|value| ring.integer(value)));
        let ring = UnivariateRing(ring);
        let reduce = |a: &Univariate<R::Element>| {
            ring.try_div_rem(a, &divisor)
                .expect("the divisor is monic")
                .1
        };
        reduce(&ring.mul(&reduce(&error), &inverse))
    }
    let operands = [error, inverse, divisor];
    let correction = match PrimeField::of(modulus) {
        Some(ring) => remainder(ring, operands).map(|&value| value.into()),
        None => remainder(BigPrimeField::new(modulus.clone()), operands),
    };
    current + correction.scale(modulus)
}

impl Node {
    fn new(ring: &UnivariateRing<PrimeField>, factors: &[Univariate<u64>]) -> Self {
        let integral = |a: &Univariate<u64>| a.map(|&value| Integer::from(value));
        if let [only] = factors {
            return Self {
                product: integral(only),
                halves: Vec::new(),
                inverses: Vec::new(),
            };
        }
        // The cut balances the degrees.
        let half = factors.iter().map(Univariate::length).sum::<usize>() / 2;
        let sums = factors.iter().scan(0, |sum, factor| {
            Some(std::mem::replace(sum, *sum + factor.length()) + factor.length() / 2)
        });
        let (left, right) = factors.split_at(
            sums.take_while(|sum| *sum < half)
                .count()
                .clamp(1, factors.len() - 1),
        );
        let halves = vec![Self::new(ring, left), Self::new(ring, right)];
        let [left, right] = [0, 1].map(|side| halves[side].product.modulo(ring.0));
        let bezout = ring.extended_gcd(&left, &right);
        Self {
            product: integral(&ring.mul(&left, &right)),
            halves,
            inverses: vec![integral(&bezout.right), integral(&bezout.left)],
        }
    }

    /// Brings the halves in line with a product that is already right modulo the square of `modulus`.
    fn lift(&mut self, modulus: &Integer, previous: Option<&Integer>) {
        let ([left, right], [a, b]) = (&self.halves[..], &self.inverses[..]) else {
            return;
        };
        checkpoint();
        let one = Univariate::constant(Integer::ONE);
        let defect = previous.map(|previous| {
            (
                (one - a * &right.product - b * &left.product).map(|value| value / previous),
                previous,
            )
        });
        let error = (&self.product - &left.product * &right.product).map(|value| value / modulus);
        let lift_half = |(half, inverse): &mut (&mut Node, &mut Univariate)| {
            if let Some((defect, previous)) = &defect {
                **inverse = corrected(inverse, defect, inverse, &half.product, previous);
            }
            half.product = corrected(&half.product, &error, inverse, &half.product, modulus);
            half.lift(modulus, previous);
        };
        let operations = COEFFICIENT_OPERATIONS * self.product.length();
        let mut sides: Vec<_> = self.halves.iter_mut().zip(&mut self.inverses).collect();
        if parallel::is_worth_sharing(operations) {
            parallel::map_mut(&mut sides, lift_half);
        } else {
            sides.iter_mut().for_each(lift_half);
        }
    }

    fn leaves(&self) -> Vec<&Univariate> {
        if self.halves.is_empty() {
            vec![&self.product]
        } else {
            self.halves.iter().flat_map(Self::leaves).collect()
        }
    }
}

impl<'a> Lift<'a> {
    /// From monic coprime factors of `target`, whose leading coefficient the prime does not divide.
    pub fn new(target: &'a Univariate, field: PrimeField, factors: &[Univariate<u64>]) -> Self {
        Self {
            target,
            root: Node::new(&UnivariateRing(field), factors),
            modulus: field.prime().into(),
            previous: None,
        }
    }

    pub fn modulus(&self) -> &Integer {
        &self.modulus
    }

    /// Monic, in the order given.
    pub fn factors(&self) -> Vec<&Univariate> {
        self.root.leaves()
    }

    pub fn square_modulus(&mut self) {
        let square = &self.modulus * &self.modulus;
        let ring = UnivariateRing(BigPrimeField::new(square.clone()));
        self.root.product = ring.monic(&self.target.map(|value| value.modulo(&square)));
        self.root.lift(&self.modulus, self.previous.as_ref());
        self.previous = Some(std::mem::replace(&mut self.modulus, square));
    }
}
