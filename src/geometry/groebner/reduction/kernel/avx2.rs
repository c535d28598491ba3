//! The kernels in AVX2.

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
            target[half] = _mm256_min_epu32(difference, _mm256_add_epi32(difference, primes[half]));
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
