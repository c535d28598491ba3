//! Coefficients cut into digits so short that all their products add up in 128 bits.

use crate::algebra::arith::Integer;

/// What a sum may reach, which leaves room for its sign and for a coefficient of a dividend.
const SUM_BITS: u64 = 125;

#[derive(Clone, Copy, Debug)]
pub struct Digits {
    width: u64,
    /// For each of the two factors.
    pub counts: [usize; 2],
}

impl Digits {
    /// For factors of these lengths, and sums of up to `terms` products.
    pub fn new(bits: [u64; 2], terms: usize) -> Self {
        let log = |count: u64| u64::from(count.next_power_of_two().ilog2());
        let room = SUM_BITS - log(terms as u64);
        if bits[0].max(bits[1]) < 64 && bits[0] + bits[1] <= room {
            return Self {
                width: 63,
                counts: [1, 1],
            };
        }
        let width = (room - log(bits[0].min(bits[1]) / 32 + 1)) / 2;
        Self {
            width,
            counts: bits.map(|bits| bits.div_ceil(width).max(1) as usize),
        }
    }

    /// How many digits a product has.
    pub fn places(self) -> usize {
        self.counts[0] + self.counts[1] - 1
    }

    /// Hands over the place and value of each digit; the last of `count` takes all that is left.
    #[inline]
    pub fn split(self, value: &Integer, count: usize, mut take: impl FnMut(usize, i128)) {
        if let (1, Some(word)) = (count, value.to_i64()) {
            return take(0, word.into());
        }
        let limbs: Vec<u64> = value.limbs().collect();
        let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(0));
        for place in (0..count.min(value.bits().div_ceil(self.width) as usize)).rev() {
            let (index, shift) = (
                place * self.width as usize / 64,
                place * self.width as usize % 64,
            );
            let mut digit = (limb(index) | limb(index + 1) << 64) >> shift
                | limb(index + 2) << 64 << (64 - shift);
            if place + 1 < count {
                digit &= (1 << self.width) - 1;
            }
            take(place, digit as i128 * value.sign() as i128);
        }
    }

    /// The number with these sums at its places, which are left zero.
    #[inline]
    pub fn join(self, sums: &mut [i128]) -> Integer {
        let mut falling = sums
            .iter_mut()
            .rev()
            .map(|sum| Integer::from(std::mem::take(sum)));
        let mut value = falling.next().unwrap_or_default();
        for sum in falling {
            value *= &(1i64 << self.width).into();
            value += &sum;
        }
        value
    }
}
