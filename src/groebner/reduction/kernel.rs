//! Vector kernels for odd primes below 2^31, each with its scalar twin. AVX2 is chosen at run time.
//!
//! An accumulator holds its value times 2^32, modulo p 2^32. A subtraction is then corrected in the
//! upper half alone, and the value comes back by Montgomery's reduction.

use std::array::from_fn;

use crate::arith::PrimeField;

/// Eight 64-bit accumulators fill one cache line.
pub const LANES: usize = 8;

/// The even lanes come first, as a vector unit multiplies them.
#[derive(Clone, Copy, Default, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Accumulators([u64; LANES]);

#[derive(Clone, Copy, Default, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Residues(pub [u32; LANES]);

/// Values times 2^32, the form in which they multiply others into an accumulator.
pub type Factors = Residues;

#[derive(Clone, Copy, Debug)]
pub struct Modulus(PrimeField);

/// A prime for each lane.
#[derive(Clone, Debug)]
pub struct Moduli {
    fields: [PrimeField; LANES],
    primes: Residues,
    /// Of each prime, modulo 2^32.
    inverses: Residues,
    /// 2^64 modulo each prime.
    radix_squared: Residues,
    has_avx2: bool,
}

/// An entry of a sparse row: one residue for all lanes, or one for each.
pub trait Entry: Copy {
    fn residues(&self) -> Residues;
}

impl Entry for u32 {
    #[inline(always)]
    fn residues(&self) -> Residues {
        Residues([*self; LANES])
    }
}

impl Entry for Residues {
    #[inline(always)]
    fn residues(&self) -> Residues {
        *self
    }
}

const fn slot(lane: usize) -> usize {
    lane / 2 + lane % 2 * (LANES / 2)
}

fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

impl Accumulators {
    #[inline]
    pub fn holding(values: &[u32; LANES]) -> Self {
        let mut accumulators = Self::default();
        for (lane, &value) in values.iter().enumerate() {
            accumulators.set(lane, value);
        }
        accumulators
    }

    #[inline]
    pub fn set(&mut self, lane: usize, value: u32) {
        self.0[slot(lane)] = u64::from(value) << 32;
    }

    #[inline]
    pub fn is_clear(&self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) == 0
    }
}

impl Modulus {
    pub fn new(field: PrimeField) -> Option<Self> {
        (field.prime() % 2 == 1 && field.prime() < 1 << 31).then_some(Self(field))
    }

    pub fn field(self) -> PrimeField {
        self.0
    }

    /// The dot product of residues, over the length of the shorter list.
    #[inline]
    pub fn dot(self, a: &[u32], b: &[u32]) -> u32 {
        let length = a.len().min(b.len());
        let (a, b) = (&a[..length], &b[..length]);
        #[cfg(target_arch = "x86_64")]
        if has_avx2() {
            // SAFETY: the processor has AVX2.
            return self.0.reduce_product(unsafe { avx2::dot(a, b) }) as u32;
        }
        self.0.reduce_product(dot_scalar(a, b)) as u32
    }
}

#[inline(always)]
fn dot_scalar(a: &[u32], b: &[u32]) -> u128 {
    a.iter()
        .zip(b)
        .map(|(&a, &b)| u128::from(u64::from(a) * u64::from(b)))
        .sum()
}

impl Moduli {
    pub fn new(moduli: [Modulus; LANES]) -> Self {
        let fields = moduli.map(Modulus::field);
        let primes = fields.map(|field| field.prime() as u32);
        let newton = |prime: u32| {
            (0..4).fold(prime, |inverse, _| {
                inverse.wrapping_mul(2u32.wrapping_sub(prime.wrapping_mul(inverse)))
            })
        };
        Self {
            fields,
            primes: Residues(primes),
            inverses: Residues(primes.map(newton)),
            radix_squared: Residues(fields.map(|field| field.reduce_wide(1 << 64) as u32)),
            has_avx2: has_avx2(),
        }
    }

    pub fn field(&self, lane: usize) -> PrimeField {
        self.fields[lane]
    }

    #[inline]
    pub fn values(&self, accumulators: &Accumulators) -> Residues {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::values(self, accumulators) };
        }
        Residues(from_fn(|lane| {
            let (accumulator, prime) = (accumulators.0[slot(lane)], self.primes.0[lane]);
            let multiple = u64::from((accumulator as u32).wrapping_mul(self.inverses.0[lane]))
                * u64::from(prime);
            let difference = ((accumulator >> 32) as u32).wrapping_sub((multiple >> 32) as u32);
            difference.min(difference.wrapping_add(prime))
        }))
    }

    #[inline]
    pub fn products(&self, factors: &Factors, values: &Residues) -> Residues {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::products(self, factors, values) };
        }
        let mut products = Accumulators::default();
        for lane in 0..LANES {
            products.0[slot(lane)] = u64::from(factors.0[lane]) * u64::from(values.0[lane]);
        }
        self.values(&products)
    }

    #[inline]
    pub fn factors(&self, values: &Residues) -> Factors {
        self.products(&self.radix_squared, values)
    }

    /// Minus the sum of each row of factors times the value in its lane, for one prime in all lanes.
    pub fn transform(&self, rows: &[Factors; LANES], values: &Residues) -> Residues {
        let mut sums = [Accumulators::default()];
        for (factors, value) in rows.iter().zip(values.0) {
            self.sub_multiples(&mut sums, factors, &[0], &[value]);
        }
        self.values(&sums[0])
    }

    /// Subtracts from each lane its own multiple of a sparse row.
    #[inline]
    pub fn sub_multiples(
        &self,
        dense: &mut [Accumulators],
        factors: &Factors,
        columns: &[u32],
        values: &[impl Entry],
    ) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::sub_multiples(self, dense, factors, columns, values) };
        }
        for (&column, value) in columns.iter().zip(values) {
            for (lane, value) in value.residues().0.into_iter().enumerate() {
                let target = &mut dense[column as usize].0[slot(lane)];
                let difference = target.wrapping_sub(u64::from(factors.0[lane]) * u64::from(value));
                *target =
                    difference.min(difference.wrapping_add(u64::from(self.primes.0[lane]) << 32));
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Accumulators, Entry, Factors, Moduli, Residues, dot_scalar};

    /// The even lanes and the odd lanes, each in the lower halves of four words.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn split(residues: Residues) -> [__m256i; 2] {
        // SAFETY: both types are 32 bytes of plain integers.
        let even: __m256i = unsafe { transmute(residues) };
        [even, _mm256_shuffle_epi32::<0xf5>(even)]
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn montgomery(moduli: &Moduli, sums: [__m256i; 2]) -> Residues {
        let (primes, inverses) = (split(moduli.primes), split(moduli.inverses));
        let even = _mm256_sub_epi64(
            sums[0],
            _mm256_mul_epu32(_mm256_mul_epu32(sums[0], inverses[0]), primes[0]),
        );
        let odd = _mm256_sub_epi64(
            sums[1],
            _mm256_mul_epu32(_mm256_mul_epu32(sums[1], inverses[1]), primes[1]),
        );
        let upper = _mm256_or_si256(_mm256_srli_epi64::<32>(even), odd);
        // SAFETY: both types are 32 bytes of plain integers.
        unsafe { transmute(_mm256_min_epu32(upper, _mm256_add_epi32(upper, primes[0]))) }
    }

    #[target_feature(enable = "avx2")]
    pub fn values(moduli: &Moduli, accumulators: &Accumulators) -> Residues {
        // SAFETY: both types are 64 bytes of plain integers.
        montgomery(moduli, unsafe {
            transmute::<Accumulators, [__m256i; 2]>(*accumulators)
        })
    }

    #[target_feature(enable = "avx2")]
    pub fn products(moduli: &Moduli, factors: &Factors, values: &Residues) -> Residues {
        let (a, b) = (split(*factors), split(*values));
        montgomery(
            moduli,
            [_mm256_mul_epu32(a[0], b[0]), _mm256_mul_epu32(a[1], b[1])],
        )
    }

    #[target_feature(enable = "avx2")]
    pub fn sub_multiples(
        moduli: &Moduli,
        dense: &mut [Accumulators],
        factors: &Factors,
        columns: &[u32],
        values: &[impl Entry],
    ) {
        let (primes, factors) = (split(moduli.primes), split(*factors));
        let primes = [
            _mm256_slli_epi64::<32>(primes[0]),
            _mm256_slli_epi64::<32>(primes[1]),
        ];
        let mut subtract = |column: u32, values: Residues| {
            let values = split(values);
            // SAFETY: accumulators have the size of two vectors, and a stricter alignment.
            let target = unsafe { &mut *(&raw mut dense[column as usize]).cast::<[__m256i; 2]>() };
            for half in 0..2 {
                let difference =
                    _mm256_sub_epi64(target[half], _mm256_mul_epu32(factors[half], values[half]));
                target[half] =
                    _mm256_min_epu32(difference, _mm256_add_epi32(difference, primes[half]));
            }
        };
        let ((columns, last_columns), (values, last_values)) =
            (columns.as_chunks::<4>(), values.as_chunks::<4>());
        for (columns, values) in columns.iter().zip(values) {
            for (&column, value) in columns.iter().zip(values) {
                subtract(column, value.residues());
            }
        }
        for (&column, value) in last_columns.iter().zip(last_values) {
            subtract(column, value.residues());
        }
    }

    /// Four products fit a word. The sums wrap, and the sum of their upper halves restores what is lost.
    #[target_feature(enable = "avx2")]
    pub fn dot(a: &[u32], b: &[u32]) -> u128 {
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
        let products = |a: Residues, b: Residues| {
            let (a, b) = (split(a), split(b));
            _mm256_add_epi64(_mm256_mul_epu32(a[0], b[0]), _mm256_mul_epu32(a[1], b[1]))
        };
        let (mut wrapped, mut upper) = (_mm256_setzero_si256(), _mm256_setzero_si256());
        for (a, b) in a.iter().zip(b) {
            // SAFETY: both types are 128 bytes of plain integers.
            let [a, b]: [[Residues; 2]; 2] = unsafe { transmute([*a, *b]) };
            let sum = _mm256_add_epi64(products(a[0], b[0]), products(a[1], b[1]));
            wrapped = _mm256_add_epi64(wrapped, sum);
            upper = _mm256_add_epi64(upper, _mm256_srli_epi64::<32>(sum));
        }
        // SAFETY: both types are 64 bytes of plain integers.
        let sums: [[u64; 4]; 2] = unsafe { transmute([wrapped, upper]) };
        let [wrapped, upper] = sums.map(|words| words.into_iter().fold(0, u64::wrapping_add));
        (u128::from(upper) << 32)
            + u128::from(wrapped.wrapping_sub(upper << 32))
            + dot_scalar(a_rest, b_rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;

    const PRIMES: [u64; LANES] = [
        3,
        5,
        257,
        32003,
        65521,
        1_073_741_827,
        2_147_483_629,
        (1 << 31) - 1,
    ];

    /// Half of them are the largest residue.
    fn residue(prime: u64, random: &mut Random) -> u32 {
        (prime - 1).min(random.below(2 * prime)) as u32
    }

    #[test]
    fn row_kernels_agree_with_their_scalar_twins() {
        let fast = Moduli::new(PRIMES.map(|prime| Modulus(PrimeField::new(prime))));
        let slow = Moduli {
            has_avx2: false,
            ..fast.clone()
        };
        let mut random = Random::new(1);
        let mut residues = || Residues(PRIMES.map(|prime| residue(prime, &mut random)));
        let mut dense = [[Accumulators::default(); 30]; 2];
        for length in 0..30 {
            let (a, b, columns) = (residues(), residues(), Vec::from_iter(0..length));
            let values: Vec<Residues> = columns.iter().map(|_| residues()).collect();
            let product = Residues(from_fn(|lane| {
                fast.field(lane).mul(a.0[lane].into(), b.0[lane].into()) as u32
            }));
            for (moduli, dense) in [&fast, &slow].into_iter().zip(&mut dense) {
                assert_eq!(moduli.products(&moduli.factors(&a), &b), product);
                moduli.sub_multiples(dense, &a, &columns, &values);
                moduli.sub_multiples(dense, &b, &columns, &columns);
            }
            assert_eq!(dense[0], dense[1]);
            assert_eq!(
                dense[0].map(|sum| fast.values(&sum)),
                dense[1].map(|sum| slow.values(&sum))
            );
        }
    }

    #[test]
    fn the_dot_product_agrees_with_its_scalar_twin() {
        let mut random = Random::new(2);
        for (length, prime) in (0..200).zip(PRIMES.into_iter().cycle()) {
            let [a, b]: [Vec<u32>; 2] =
                from_fn(|_| (0..length).map(|_| residue(prime, &mut random)).collect());
            let dot = Modulus(PrimeField::new(prime)).dot(&a, &b);
            assert_eq!(u128::from(dot), dot_scalar(&a, &b) % u128::from(prime));
        }
    }
}
