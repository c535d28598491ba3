//! Primality of words, and the fixed sequences of primes that modular algorithms draw from.
//!
//! Miller-Rabin with the first twelve primes as bases is a proof below 2^64: Sorenson and Webster,
//! "Strong pseudoprimes to twelve prime bases".

use std::sync::{Mutex, PoisonError};

use super::PrimeField;
use crate::control::salt;

const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// For candidates below 2^63.
pub fn is_prime(candidate: u64) -> bool {
    if candidate < 2 || BASES.iter().any(|base| candidate.is_multiple_of(*base)) {
        return BASES.contains(&candidate);
    }
    let ring = PrimeField::new(candidate);
    let twos = (candidate - 1).trailing_zeros();
    BASES.iter().all(|&base| {
        let start = ring.pow(base, (candidate - 1) >> twos);
        let squares = std::iter::successors(Some(start), |&power| Some(ring.mul(power, power)));
        start == 1
            || squares
                .take(twos as usize)
                .any(|power| power == candidate - 1)
    })
}

/// The primes from `start` upwards.
pub fn primes_from(start: u64) -> impl Iterator<Item = u64> {
    (start..).filter(|&candidate| is_prime(candidate))
}

/// So many starts keep every prime within a sixteenth of the largest.
const STARTS: u64 = 1 << 26;

/// For sessions that run side by side.
const KEPT_SEQUENCES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrimeSize {
    /// Just below 2^31: products fit the lanes of a vector unit.
    HalfWord,
    /// Just below 2^62, each one more than a multiple of 2^32, so that it has Fourier transforms.
    Word,
}

impl PrimeSize {
    /// The prime at `index` in this size's descending sequence, whose start is drawn from the `salt`.
    pub fn field(self, index: usize) -> PrimeField {
        type Sequence = (u64, Vec<PrimeField>);
        static KNOWN: [Mutex<Vec<Sequence>>; 2] = [const { Mutex::new(Vec::new()) }; 2];
        let (top, step) = match self {
            Self::HalfWord => ((1 << 31) + 1, 2),
            Self::Word => ((1 << 62) + 1, 1 << 32),
        };
        let (start, mut sequences) = (
            top - step * (salt() % STARTS),
            KNOWN[self as usize]
                .lock()
                .unwrap_or_else(PoisonError::into_inner),
        );
        let place = sequences
            .iter()
            .position(|own| own.0 == start)
            .unwrap_or_else(|| {
                sequences.truncate(KEPT_SEQUENCES);
                sequences.insert(0, (start, Vec::new()));
                0
            });
        let known = &mut sequences[place].1;
        let mut candidate = known.last().map_or(start, PrimeField::prime);
        while known.len() <= index {
            candidate -= step;
            if is_prime(candidate) {
                known.push(PrimeField::new(candidate));
            }
        }
        known[index]
    }

    pub fn fields(self) -> impl Iterator<Item = PrimeField> {
        (0..).map(move |index| self.field(index))
    }
}

#[cfg(test)]
mod tests {

    use super::*;

    #[test]
    fn agrees_with_trial_division_and_rejects_pseudoprimes() {
        for candidate in 0..3000u64 {
            assert_eq!(
                is_prime(candidate),
                candidate > 1 && (2..candidate).all(|divisor| candidate % divisor != 0)
            );
        }
        assert!(!is_prime(3_215_031_751) && !is_prime(3_825_123_056_546_413_051));
        assert_eq!(PrimeSize::HalfWord.field(0).prime(), (1 << 31) - 1);
    }
}
