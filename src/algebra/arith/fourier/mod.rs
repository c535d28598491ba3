//! Exact cyclic convolution of words, by number-theoretic transforms modulo up to four primes.
//!
//! Pollard, "The fast Fourier transform in a finite field".

mod kernel;
mod lanes;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::PrimeField;
use crate::control::{checkpoint, reserve};
use kernel::{AddProduct, Digits, Load, Quad, Transform};
use lanes::dispatch;

/// A prime of the form k 2^40 + 1 just below 2^50. Products over its own field take one transform.
#[derive(Clone, Copy, Debug)]
pub struct FourierPrime {
    pub field: PrimeField,
    /// Generates the multiplicative group.
    pub generator: u64,
}

const fn fourier_prime(cofactor: u64, generator: u64) -> FourierPrime {
    FourierPrime {
        field: PrimeField::new(cofactor << 40 | 1),
        generator,
    }
}

pub const FOURIER_PRIMES: [FourierPrime; 4] = [
    fourier_prime(1008, 11),
    fourier_prime(988, 3),
    fourier_prime(975, 11),
    fourier_prime(933, 13),
];

/// The product of k of the primes exceeds 2^(50 k - 1).
const PRIME_BITS: u32 = 50;

/// The innermost pass works on four quads.
const MIN_LENGTH: usize = 16;

/// Entry `[i][j]` is the inverse of prime j modulo prime i.
static INVERSES: LazyLock<[[f64; 4]; 4]> = LazyLock::new(|| {
    FOURIER_PRIMES.map(|FourierPrime { field, .. }| {
        FOURIER_PRIMES.map(|other| {
            let inverse = field.inverse(field.reduce(other.field.prime()));
            field.symmetric(inverse.unwrap_or(0)) as f64
        })
    })
});

/// At least `count` roots of unity, in bit-reversed order.
fn roots(prime: usize, count: usize) -> Arc<Vec<f64>> {
    static TABLES: LazyLock<[Mutex<Arc<Vec<f64>>>; 4]> =
        LazyLock::new(|| std::array::from_fn(|_| Mutex::new(Arc::new(vec![1.0]))));
    let FourierPrime { field, generator } = FOURIER_PRIMES[prime];
    let mut table = TABLES[prime].lock().unwrap_or_else(PoisonError::into_inner);
    while table.len() < count {
        let roots = Arc::make_mut(&mut table);
        let step = field.multiplier(field.pow(generator, field.prime() / (4 * roots.len() as u64)));
        for index in 0..roots.len() {
            let root = (roots[index] as i64 + field.prime() as i64) as u64;
            roots.push(field.symmetric(field.mul_by(root, step)) as f64);
        }
    }
    table.clone()
}

/// A length and enough primes for the sums that will arise.
#[derive(Clone, Debug)]
pub struct Convolution {
    primes: Range<usize>,
    length: usize,
}

/// The transforms of one sequence, prime after prime.
#[derive(Clone, Debug)]
pub struct Spectrum(Vec<Quad>);

impl Convolution {
    /// For at least `length` sums below `2^bits`.
    fn new(length: usize, bits: u32) -> Self {
        Self {
            primes: 0..(bits + 1).div_ceil(PRIME_BITS) as usize,
            length: length.next_power_of_two().max(MIN_LENGTH),
        }
    }

    /// For at least `length` sums, each of at most `terms` products of residues.
    pub fn modulo(field: PrimeField, length: usize, terms: usize) -> Self {
        let bits = 2 * (field.prime().ilog2() + 1) + terms.next_power_of_two().ilog2();
        let mut convolution = Self::new(length, bits);
        if let Some(own) = FOURIER_PRIMES.iter().position(|prime| prime.field == field) {
            convolution.primes = own..own + 1;
        }
        convolution
    }

    /// Indices are taken modulo this power of two.
    pub fn length(&self) -> usize {
        self.length
    }

    /// How many transforms a spectrum holds.
    pub fn primes(&self) -> usize {
        self.primes.len()
    }

    /// For at most `length()` words.
    pub fn forward(&self, words: &[u64]) -> Spectrum {
        debug_assert!(words.len() <= self.length);
        let quads = self.length / 4;
        reserve(8 * self.length * self.primes());
        let mut data = Vec::with_capacity(quads * self.primes());
        let (whole, rest) = words.as_chunks::<4>();
        let last = [std::array::from_fn(|index| {
            rest.get(index).copied().unwrap_or(0)
        })];
        for index in self.primes.clone() {
            let (prime, start) = (FOURIER_PRIMES[index].field.prime() as f64, data.len());
            for words in [whole, &last[..rest.len().min(1)]] {
                dispatch(Load {
                    prime,
                    words,
                    data: &mut data,
                });
            }
            data.resize(start + quads, [0.0; 4]);
            dispatch(Transform::<true> {
                prime,
                roots: &roots(index, 2 * quads),
                data: &mut data[start..],
            });
            checkpoint();
        }
        Spectrum(data)
    }

    /// The mixed-radix digits of a sum of products, prime after prime, with the indices negated.
    fn digits(&self, products: &[[&Spectrum; 2]]) -> Vec<Quad> {
        let quads = self.length / 4;
        let mut all = vec![[0.0; 4]; quads * self.primes()];
        for (position, index) in self.primes.clone().enumerate() {
            let field = FOURIER_PRIMES[index].field;
            let (prime, start) = (field.prime() as f64, position * quads);
            let (done, rest) = all.split_at_mut(start);
            let data = &mut rest[..quads];
            for [left, right] in products {
                dispatch(AddProduct {
                    prime,
                    left: &left.0[start..],
                    right: &right.0[start..],
                    sum: data,
                });
            }
            dispatch(Transform::<false> {
                prime,
                roots: &roots(index, 2 * quads),
                data,
            });
            let earlier: Vec<_> = done.chunks(quads).zip(INVERSES[index]).collect();
            let scale = -((field.prime() / self.length as u64) as f64);
            dispatch(Digits {
                prime,
                scale,
                earlier: &earlier,
                data,
            });
            checkpoint();
        }
        all
    }

    /// The digits of entry `index`, least significant first.
    #[inline]
    fn entry<'a>(
        &self,
        digits: &'a [Quad],
        index: usize,
    ) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + 'a {
        let (length, first) = (self.length, index.wrapping_neg() & (self.length - 1));
        (0..self.primes())
            .map(move |position| digits.as_flattened()[first + position * length] as i64 as u64)
    }

    /// The entries in `range` of a sum of products, modulo the prime of `field`.
    pub fn residues(
        &self,
        field: PrimeField,
        products: &[[&Spectrum; 2]],
        range: Range<usize>,
    ) -> Vec<u64> {
        let digits = self.digits(products);
        if FOURIER_PRIMES[self.primes.start].field == field {
            return range
                .map(|index| self.entry(&digits, index).sum())
                .collect();
        }
        let mut radices = [1; 4];
        for index in 1..self.primes() {
            radices[index] = field.mul(radices[index - 1], FOURIER_PRIMES[index - 1].field.prime());
        }
        let residue = |index| {
            let terms = self.entry(&digits, index).zip(radices);
            field.reduce_product(
                terms
                    .map(|(digit, radix)| u128::from(digit) * u128::from(radix))
                    .sum(),
            )
        };
        range.map(residue).collect()
    }
}

/// The product of two nonempty numbers, least significant limb first, in as many limbs as both have.
pub fn multiply_limbs(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let bits = 128 + short.len().next_power_of_two().ilog2();
    // The longer factor is cut into pieces that fill a transform, of the length that costs least.
    let cost = |length: usize| {
        (1 + 2 * long.len().div_ceil(length + 1 - short.len()))
            * length
            * (length.ilog2() as usize + 8)
    };
    let lengths = (0..4).map(|doublings| short.len().next_power_of_two() << doublings);
    let convolution = Convolution::new(
        lengths.min_by_key(|&length| cost(length)).unwrap_or(0),
        bits,
    );
    let piece_length = convolution.length + 1 - short.len();
    let short_spectrum = convolution.forward(short);
    let mut product = vec![0u64; a.len() + b.len()];
    for (number, piece) in long.chunks(piece_length).enumerate() {
        let spectrum = (piece != short).then(|| convolution.forward(piece));
        let digits = convolution.digits(&[[
            spectrum.as_ref().unwrap_or(&short_spectrum),
            &short_spectrum,
        ]]);
        let count = piece.len() + short.len() - 1;
        let limbs = &mut product[number * piece_length..][..=count];
        let mut carry = 0u128;
        for (index, limb) in limbs[..count].iter_mut().enumerate() {
            // Horner's rule, on a low word and a high double word.
            let (mut low, mut high) = (0u64, 0u128);
            for (digit, prime) in convolution.entry(&digits, index).zip(&FOURIER_PRIMES).rev() {
                let (word, overflow) = low.carrying_mul(prime.field.prime(), digit);
                (low, high) = (
                    word,
                    high * u128::from(prime.field.prime()) + u128::from(overflow),
                );
            }
            let sum = carry + u128::from(low) + u128::from(*limb);
            (*limb, carry) = (sum as u64, (sum >> 64) + high);
        }
        limbs[count] = carry as u64;
    }
    product
}
