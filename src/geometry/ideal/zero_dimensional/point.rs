//! The real points of a representation: boxes of any accuracy, and exact signs.
//!
//! A sign is first sought in a box. If that leaves it open, a gcd with the representation's polynomial
//! decides whether it is zero, and only a value that is not zero is refined further.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::Representation;
use crate::algebra::arith::real::{Ball, Decimal, precisions, round_decimal};
use crate::algebra::arith::{Comparison, Integer, Sign};
use crate::algebra::poly::{Polynomial, Univariate};
use crate::algebra::roots::numeric::RealPolynomial;
use crate::algebra::roots::{Algebraic, decide_sign, squarefree_real_roots};
use crate::control::{abort, checkpoint, parallel};

/// The accuracy of the first box, which decides nearly all signs.
const FIRST_BITS: u64 = 96;

/// Covers the difference between the cancellation in a numerator and in the denominator.
const GUARD_BITS: u64 = 32;

#[derive(Clone)]
pub struct RealPoint {
    shared: Arc<Shared>,
    root: Algebraic,
    enclosure: Arc<Mutex<Enclosure>>,
}

struct Shared {
    representation: Representation,
    numerators: Vec<RealPolynomial>,
    denominator: RealPolynomial,
    components: OnceLock<Vec<Representation>>,
    /// For each unknown, the real roots of its eliminant.
    values: Vec<OnceLock<Vec<Algebraic>>>,
    /// What `vanishing_factor` gave for each polynomial so far.
    factors: Mutex<BTreeMap<Polynomial, Univariate>>,
}

#[derive(Clone, Default)]
struct Enclosure {
    /// The accuracy aimed at; a coordinate near zero has less.
    bits: u64,
    /// The bits that cancel in the denominator.
    lost: u64,
    coordinates: Arc<[Ball]>,
}

impl Representation {
    /// Ascending by the value of the linear form.
    pub fn real_points(&self) -> Vec<RealPoint> {
        let shared = Arc::new(Shared {
            representation: self.clone(),
            numerators: self
                .coordinates
                .iter()
                .cloned()
                .map(RealPolynomial::from)
                .collect(),
            denominator: self.denominator.clone().into(),
            values: vec![OnceLock::new(); self.coordinates.len()],
            components: OnceLock::new(),
            factors: Mutex::default(),
        });
        let point = |root| RealPoint {
            shared: shared.clone(),
            root,
            enclosure: Arc::default(),
        };
        squarefree_real_roots(&self.polynomial)
            .into_iter()
            .map(point)
            .collect()
    }
}

fn evaluate(polynomial: &RealPolynomial, point: &Ball) -> Ball {
    checkpoint();
    polynomial.enclose(&point.clone().into()).re
}

impl RealPoint {
    /// Ascending by the first coordinate, then by the second, and so on.
    pub fn sorted(mut points: Vec<Self>) -> Vec<Self> {
        if points.len() > 1 {
            parallel::map(&points, |point| point.coordinates(FIRST_BITS));
            points.sort_by(Self::compare);
        }
        points
    }

    pub fn representation(&self) -> &Representation {
        &self.shared.representation
    }

    /// A box that holds the point, with about this many correct bits.
    fn coordinates(&self, bits: u64) -> Arc<[Ball]> {
        let lock = || {
            self.enclosure
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let Enclosure {
            bits: known,
            mut lost,
            coordinates,
        } = lock().clone();
        if known >= bits {
            return coordinates;
        }
        let Shared {
            numerators,
            denominator,
            ..
        } = &*self.shared;
        let (root, denominator) = loop {
            let precision = lost + bits + 2 * GUARD_BITS;
            let root = self
                .root
                .real_enclosure(precision)
                .with_precision(precision);
            let value = evaluate(denominator, &root);
            if value.has_accuracy(bits + GUARD_BITS) {
                break (root, value);
            }
            let kept = (1..=bits + GUARD_BITS)
                .take_while(|&kept| value.has_accuracy(kept))
                .last();
            lost = kept.map_or(2 * precision, |kept| precision - kept);
        };
        let short = |value: Ball| value.with_precision(bits + GUARD_BITS);
        let denominator = short(denominator);
        let coordinates: Arc<[Ball]> = numerators
            .iter()
            .map(|numerator| short(evaluate(numerator, &root)) / &denominator)
            .collect();
        *lock() = Enclosure {
            bits,
            lost,
            coordinates: coordinates.clone(),
        };
        coordinates
    }

    fn vanishes(&self, polynomial: &Polynomial) -> bool {
        let factors = || {
            self.shared
                .factors
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let known = factors().get(polynomial).cloned();
        let factor = known.unwrap_or_else(|| {
            let factor = self.representation().vanishing_factor(polynomial);
            factors().insert(polynomial.clone(), factor.clone());
            factor
        });
        !factor.is_constant()
            && (factor.length() == self.representation().polynomial.length()
                || self.root.is_root_of(&factor))
    }

    pub fn sign(&self, polynomial: &Polynomial) -> Sign {
        let enclose = |bits: u64| {
            let coordinates = self.coordinates(bits.max(FIRST_BITS));
            polynomial
                .enclosure(
                    &Vec::from_iter(coordinates.iter().cloned().map(Into::into)),
                    bits.max(FIRST_BITS) + GUARD_BITS,
                )
                .re
        };
        decide_sign(enclose, || self.vanishes(polynomial))
    }

    /// Whether each polynomial compares so with zero.
    pub fn satisfies(&self, conditions: &[(Polynomial, Comparison)]) -> bool {
        conditions
            .iter()
            .all(|(polynomial, comparison)| comparison.holds(self.sign(polynomial)))
    }

    /// A coordinate with this many correct bits, or exactly zero.
    pub fn enclosure(&self, variable: usize, bits: u64) -> Ball {
        if self.sign(&Polynomial::variable(variable)) == Sign::Zero {
            return Ball::from_integer(&Integer::ZERO, bits);
        }
        let mut balls = precisions(bits.max(FIRST_BITS))
            .map(|precision| self.coordinates(precision)[variable].clone());
        balls
            .find(|ball| ball.has_accuracy(bits) && !ball.contains_zero())
            .expect("the precisions have no end")
    }

    pub fn decimal(&self, variable: usize, digits: u32) -> Decimal {
        round_decimal(digits, |bits| self.enclosure(variable, bits))
    }

    /// The exact value of each unknown. All lie in one number field, that of the point's component.
    pub fn values(&self) -> Vec<Algebraic> {
        let components = self.shared.components.get_or_init(|| {
            self.representation()
                .components()
                .unwrap_or_else(|error| abort(error))
        });
        let own = components
            .iter()
            .find(|component| components.len() == 1 || self.root.is_root_of(&component.polynomial));
        let Representation {
            coordinates,
            denominator,
            ..
        } = own.expect("the components hold every point");
        coordinates
            .iter()
            .map(|numerator| self.root.image(numerator, denominator))
            .collect()
    }

    fn compare(&self, other: &Self) -> Ordering {
        let by_coordinate = |variable: usize| {
            let difference =
                self.enclosure(variable, FIRST_BITS) - other.enclosure(variable, FIRST_BITS);
            difference.sign().map_or_else(
                || self.as_root(variable).cmp(&other.as_root(variable)),
                Ordering::from,
            )
        };
        (0..self.representation().coordinates.len())
            .map(by_coordinate)
            .find(|ordering| ordering.is_ne())
            .unwrap_or(Ordering::Equal)
    }

    /// A coordinate as a root of its own polynomial. The same value at another point is then the same
    /// root, which is far cheaper to see than the equality of two fractions in different roots.
    fn as_root(&self, variable: usize) -> Algebraic {
        let values = self.shared.values[variable].get_or_init(|| {
            let eliminant = self.representation().eliminant(variable);
            squarefree_real_roots(&eliminant.unwrap_or_else(|error| abort(error)))
        });
        let only_match = |bits: u64| {
            let ball = self.enclosure(variable, bits);
            let mut matches = values
                .iter()
                .filter(|value| value.real_enclosure(bits).overlaps(&ball));
            matches.next().filter(|_| matches.next().is_none()).cloned()
        };
        precisions(FIRST_BITS)
            .find_map(only_match)
            .expect("the precisions have no end")
    }
}
