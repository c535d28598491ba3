//! Real root isolation by Descartes' rule of signs.
//!
//! Intervals are halved until each shows at most one sign change. Coefficients keep only the bits
//! that the values at the interval's ends call for, no interval ends at a root, and Newton steps of
//! doubling length dive into clusters: Kobel, Rouillier and Sagraloff, "Computing real roots of real
//! polynomials ... and now for real!". Large roots are found as small ones of the reversed polynomial.

use std::sync::Arc;

use super::bernstein::{Bernstein, Variations};
use super::bracket::Bracket;
use super::polynomial::{RealPolynomial, Sample};
use super::{Locator, map_for_degree};
use crate::algebra::arith::real::{Ball, Dyadic, precisions};
use crate::algebra::arith::{Integer, Sign};
use crate::control::progress;

/// Bits kept below the values at the ends; halving spends them.
const GUARD_BITS: i64 = 88;

/// The shortest Newton step narrows an interval to 3 parts in `2^4`.
const LEAST_SPEED: u64 = 4;

/// A Newton step costs several halvings, so it waits until this many have separated nothing.
const FRUITLESS_HALVINGS: u32 = 3;

/// Intervals handled side by side; more would only hold memory.
const BATCH: usize = 16;

struct Node {
    low: Dyadic,
    high: Dyadic,
    bernstein: Bernstein,
    variations: Variations,
    /// The bits that the next Newton step tries to gain.
    speed: u64,
    fruitless_halvings: u32,
}

impl Node {
    fn new(low: Dyadic, high: Dyadic, bernstein: Bernstein, speed: u64) -> Self {
        Self {
            low,
            high,
            variations: bernstein.variations(),
            bernstein,
            speed,
            fruitless_halvings: 0,
        }
    }

    /// `size` is the binary logarithm of the smaller value at an end.
    fn from_polynomial(
        polynomial: &RealPolynomial,
        low: Dyadic,
        high: Dyadic,
        size: i64,
        speed: u64,
    ) -> Self {
        let bernstein = Bernstein::new(polynomial, &low, &high, size - GUARD_BITS - speed as i64);
        Self::new(low, high, bernstein, speed)
    }

    fn halves(&self, polynomial: &RealPolynomial) -> [Self; 2] {
        let (low, high, middle) = (
            self.low.clone(),
            self.high.clone(),
            self.low.mean(&self.high),
        );
        let [left, right] = self.bernstein.halves();
        if left.is_reliable() && right.is_reliable() {
            return [
                Self::new(low, middle.clone(), left, self.speed),
                Self::new(middle, high, right, self.speed),
            ];
        }
        let [low_size, high_size] = self.bernstein.end_sizes();
        let cut = polynomial.sample_near(
            &middle,
            &(&high - &low),
            low_size.min(high_size) - 2 * GUARD_BITS,
        );
        [
            Self::from_polynomial(
                polynomial,
                low,
                cut.point.clone(),
                low_size.min(cut.size()),
                self.speed,
            ),
            Self::from_polynomial(
                polynomial,
                cut.point.clone(),
                high,
                high_size.min(cut.size()),
                self.speed,
            ),
        ]
    }

    /// A short part that keeps all the sign changes, and hence all the roots.
    fn newton_step(&self, polynomial: &RealPolynomial) -> Option<Self> {
        let cell = if self.low.is_zero() {
            Integer::ZERO
        } else {
            self.bernstein.cluster(self.speed)?
        };
        let step = (&self.high - &self.low).scaled(-(self.speed as i64));
        let centre =
            (&self.low + &step * Dyadic::from(cell)).clamp(self.low.clone(), self.high.clone());
        let centre = centre.floor_at(step.top() - 4);
        let (signs, sizes) = (self.bernstein.end_signs(), self.bernstein.end_sizes());
        let error = sizes[0].min(sizes[1]) - GUARD_BITS - 2 * self.speed as i64;
        let end = |side: usize, old: &Dyadic, reach: Dyadic| {
            let point = (&centre + &reach).floor_at(step.top() - 4);
            if (old - (&point + reach.scaled(-2))).sign() != reach.sign() {
                return Some((old.clone(), sizes[side]));
            }
            let sample = polynomial.sample_near(&point, &reach, error);
            (sample.sign() == signs[side]).then(|| (sample.point.clone(), sample.size()))
        };
        let (low, low_size) = end(0, &self.low, -&step)?;
        let (high, high_size) = end(1, &self.high, step.scaled(1))?;
        let part = Self::from_polynomial(
            polynomial,
            low,
            high,
            low_size.min(high_size),
            2 * self.speed,
        );
        (part.variations.least >= self.variations.most).then_some(Self {
            fruitless_halvings: FRUITLESS_HALVINGS,
            ..part
        })
    }

    fn children(&self, polynomial: &RealPolynomial) -> Vec<Self> {
        let (mut speed, mut fruitless) = (self.speed, self.fruitless_halvings);
        if fruitless >= FRUITLESS_HALVINGS {
            if let Some(part) = self.newton_step(polynomial) {
                return vec![part];
            }
            if speed == LEAST_SPEED {
                fruitless = 0;
            }
            speed = (speed / 2).max(LEAST_SPEED);
        }
        let mut halves = Vec::from(self.halves(polynomial));
        for half in &mut halves {
            let keeps_all = half.variations.most >= self.variations.most;
            half.speed = if keeps_all { speed } else { LEAST_SPEED };
            half.fruitless_halvings = if keeps_all { fruitless + 1 } else { 0 };
        }
        halves
    }
}

/// Every positive root is below 2 to this power (Kioustelidis' bound).
fn upper_bound(polynomial: &RealPolynomial) -> i64 {
    let (degree, signs, sizes) = (polynomial.degree(), polynomial.signs(), polynomial.sizes());
    let opposed = (0..degree)
        .filter(|&index| signs[index] != signs[degree] && signs[index] != Some(Sign::Zero));
    let ratios = opposed.map(|index| (sizes[index] - sizes[degree]) / (degree - index) as f64);
    (ratios.fold(-1e15, f64::max) + 1e-6).ceil() as i64 + 1
}

/// The roots below `end`, which are all above `floor`.
fn isolate_below(polynomial: &RealPolynomial, floor: &Dyadic, end: &Sample) -> Vec<Bracket> {
    let size = end.size().min(polynomial.coefficient(0).top());
    let mut found = vec![Node::from_polynomial(
        polynomial,
        Dyadic::ZERO,
        end.point.clone(),
        size,
        LEAST_SPEED,
    )];
    let (mut open, mut brackets) = (Vec::new(), Vec::new());
    loop {
        for node in found {
            match node.variations.most {
                0 => {}
                1 => brackets.push(Bracket::new(
                    node.low.max(floor.clone()),
                    node.high,
                    node.bernstein.end_signs()[0],
                )),
                _ => open.push(node),
            }
        }
        if open.is_empty() {
            return brackets;
        }
        progress("isolating real roots", brackets.len(), None);
        let batch = open.split_off(open.len().saturating_sub(BATCH));
        let children = map_for_degree(polynomial.degree(), batch.len(), |index| {
            batch[index].children(polynomial)
        });
        found = children.into_iter().flatten().collect();
    }
}

/// Turns a bracket of the reversed polynomial into one of `polynomial`, rounding inwards.
fn inverted(bracket: &Bracket, polynomial: &RealPolynomial) -> Bracket {
    let sign = -bracket.sign_below;
    let width = &bracket.high - &bracket.low;
    let attempt = |precision: u64| {
        let bounds = |end: &Dyadic| Ball::exact(end.clone(), precision).inverse().bounds();
        let ([_, low], [high, _]) = (bounds(&bracket.high)?, bounds(&bracket.low)?);
        let (low, high) = (
            -(-&low).floor_at(low.top() - precision as i64),
            high.floor_at(high.top() - precision as i64),
        );
        // An end may land on the root; a point ever so slightly further in then stands in for it.
        let unit = low.top() - precision as i64 - 4;
        let sample = |end: &Dyadic, inwards: i64| {
            polynomial.sample(polynomial.first_error(end), |round| {
                [end.clone(), end + Dyadic::new(inwards, unit - round)]
            })
        };
        let [low, high] = (low < high).then(|| [sample(&low, 1), sample(&high, -1)])?;
        (low.sign() == sign && high.sign() == -sign)
            .then(|| Bracket::new(low.point, high.point, sign))
    };
    precisions((bracket.high.top() - width.top()) as u64 + 12)
        .find_map(attempt)
        .expect("the precisions have no end")
}

fn positive_brackets(polynomial: &RealPolynomial) -> Vec<Bracket> {
    let variations = Variations::of(polynomial.signs());
    if variations.most == 0 {
        return Vec::new();
    }
    let reversed = polynomial.reversed();
    let (lowest, highest) = (-upper_bound(&reversed), upper_bound(polynomial));
    let power = Dyadic::power_of_two;
    if lowest >= highest {
        return Vec::new();
    }
    if variations.most == 1 {
        return vec![Bracket::new(
            power(lowest),
            power(highest),
            polynomial.coefficient(0).sign(),
        )];
    }
    // At the geometric mean of the roots' sizes neither side has a needlessly wide range of values.
    let (degree, sizes) = (polynomial.degree(), polynomial.sizes());
    let mean = (((sizes[0] - sizes[degree]) / degree as f64).round() as i64).clamp(lowest, highest);
    let cut = polynomial.sample(polynomial.first_error(&power(mean)), |round| {
        [power(mean), power(mean + 1 + round)]
    });
    let exponent = cut.point.exponent();
    let mut brackets = if exponent > lowest {
        isolate_below(polynomial, &power(lowest), &cut)
    } else {
        Vec::new()
    };
    if exponent < highest {
        let end = Sample {
            point: power(-exponent),
            value: cut.value.scaled(-exponent * degree as i64),
        };
        let small = isolate_below(&reversed, &power(-highest), &end);
        brackets.extend(map_for_degree(degree, small.len(), |index| {
            inverted(&small[index], polynomial)
        }));
    }
    brackets.sort_by(|a, b| a.low.cmp(&b.low));
    brackets
}

/// Ascending. The polynomial is squarefree, and zero is no root.
pub fn isolate_positive(polynomial: &Arc<RealPolynomial>) -> Vec<Locator> {
    positive_brackets(polynomial)
        .into_iter()
        .map(|bracket| bracket.locator(polynomial.clone()))
        .collect()
}

/// Ascending. The polynomial is squarefree, and zero is no root.
pub fn isolate_real(polynomial: &Arc<RealPolynomial>) -> Vec<Locator> {
    let mirrored = isolate_positive(&Arc::new(polynomial.reflected()));
    let negative = mirrored.iter().rev().map(|root| root.map(|ball| -ball));
    negative.chain(isolate_positive(polynomial)).collect()
}
