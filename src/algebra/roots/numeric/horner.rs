//! Horner's rule to a given absolute error, on bare machine words.
//!
//! An error made at the term of degree `i` reaches the result multiplied by `x^i`, so each step
//! keeps one fixed window of words, placed accordingly. At a complex point the polynomial is divided
//! by the point's real quadratic, which halves the products: Knuth, "The Art of Computer
//! Programming", 4.6.4.

use crate::algebra::arith::Integer;
use crate::algebra::arith::real::Dyadic;
use crate::control::checkpoint;

/// Word products between two looks at the token.
const CHECKPOINT_WORK: usize = 1 << 16;

/// From this many words in both factors, the integers' own product beats half a schoolbook one.
const FAST_PRODUCT_WORDS: usize = 800;

/// `words * 2^(64 * exponent)`, with a sign.
#[derive(Clone, Default)]
pub struct Limbs {
    is_negative: bool,
    words: Vec<u64>,
    exponent: i64,
}

/// Binary logarithms of the point, of the sum of the terms' sizes, and of the error allowed.
pub struct Scale {
    pub logarithm: f64,
    pub size: i64,
    pub error: i64,
}

impl Limbs {
    pub fn of_integer(value: &Integer) -> Self {
        Self {
            is_negative: value.is_negative(),
            words: value.limbs().collect(),
            exponent: 0,
        }
    }

    fn of_dyadic(value: &Dyadic) -> Self {
        let exponent = value.exponent().div_euclid(64);
        Self {
            exponent,
            ..Self::of_integer(&value.in_units(64 * exponent))
        }
    }

    fn to_dyadic(&self) -> Dyadic {
        let magnitude = Dyadic::new(Integer::from_limbs(&self.words), 64 * self.exponent);
        if self.is_negative {
            -magnitude
        } else {
            magnitude
        }
    }

    /// Adds `a * b` to this window, read in two's complement. Each word of `b` loses under 2^64 units.
    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        if a.words.len().min(b.words.len()) >= FAST_PRODUCT_WORDS {
            let product = Self::of_dyadic(&(a.to_dyadic() * b.to_dyadic()));
            return self.add_row(&product, 1, 0, product.is_negative);
        }
        for (shift, &word) in (b.exponent..).zip(&b.words) {
            self.add_row(a, word, shift, a.is_negative != b.is_negative);
        }
    }

    #[inline]
    fn add_row(&mut self, a: &Self, word: u64, shift: i64, is_negative: bool) {
        let offset = a.exponent + shift - self.exponent;
        let (Some(source), Some(target)) = (
            a.words.get((-offset).max(0) as usize..),
            self.words.get_mut(offset.max(0) as usize..),
        ) else {
            return;
        };
        let (low, high) = target.split_at_mut(source.len().min(target.len()));
        // Subtracting from a number is adding to its complement.
        let flip = if is_negative { u64::MAX } else { 0 };
        let mut carry = 0;
        for (target, &source) in low.iter_mut().zip(source) {
            let sum = u128::from(source) * u128::from(word)
                + u128::from(*target ^ flip)
                + u128::from(carry);
            (*target, carry) = (sum as u64 ^ flip, (sum >> 64) as u64);
        }
        for target in high {
            let (sum, overflows) = (*target ^ flip).overflowing_add(carry);
            *target = sum ^ flip;
            if !overflows {
                break;
            }
            carry = 1;
        }
    }

    /// From two's complement to sign and magnitude.
    #[inline]
    fn normalize(&mut self) {
        self.is_negative = take_sign(&mut self.words);
        while self.words.last() == Some(&0) {
            self.words.pop();
        }
    }
}

/// Replaces a number in two's complement by its absolute value, and says whether it was negative.
#[inline]
pub fn take_sign(words: &mut [u64]) -> bool {
    let flip = words.last().map_or(0, |top| (*top as i64 >> 63) as u64);
    let mut carry = flip != 0;
    for word in words {
        (*word, carry) = (*word ^ flip).overflowing_add(carry.into());
    }
    flip != 0
}

/// The real and imaginary parts of the value at a nonzero point.
pub fn evaluate(coefficients: &[Limbs], re: &Dyadic, im: &Dyadic, scale: Scale) -> [Dyadic; 2] {
    let multipliers = if im.is_zero() {
        [Limbs::of_dyadic(re), Limbs::default()]
    } else {
        [re.scaled(1), -(re * re + im * im)].map(|value| Limbs::of_dyadic(&value))
    };
    let rows = multipliers[0].words.len() + multipliers[1].words.len() + 1;
    let bits_of = |count: usize| i64::from(count.max(1).ilog2()) + 1;
    let floor = scale.error - bits_of(coefficients.len() * rows) - 2;
    let width = ((scale.size + bits_of(coefficients.len()) + 3 - floor) / 64 + 3) as usize;
    let [mut next, mut last, mut before_last] = [(); 3].map(|()| Limbs::default());
    let mut work = 0;
    for (degree, coefficient) in coefficients.iter().enumerate().rev() {
        work += width * rows;
        if work > CHECKPOINT_WORK {
            checkpoint();
            work = 0;
        }
        next.exponent = ((floor - (degree as f64 * scale.logarithm) as i64) >> 6) - 1;
        next.words.clear();
        next.words.resize(width, 0);
        next.add_row(coefficient, 1, 0, coefficient.is_negative);
        next.add_product(&last, &multipliers[0]);
        next.add_product(&before_last, &multipliers[1]);
        next.normalize();
        std::mem::swap(&mut before_last, &mut last);
        std::mem::swap(&mut last, &mut next);
    }
    if im.is_zero() {
        return [last.to_dyadic(), Dyadic::ZERO];
    }
    let slope = before_last.to_dyadic();
    [last.to_dyadic() - &slope * re, slope * im]
}
