//! Discrete logarithms modulo a Fourier prime, digit by digit.
//!
//! Pohlig and Hellman, "An improved algorithm for computing logarithms over GF(p)".

use crate::algebra::arith::PrimeField;
use crate::algebra::arith::fourier::FourierPrime;

/// Each table of this many powers yields a byte.
const RADIX: u64 = 256;

pub struct Logarithms {
    field: PrimeField,
    places: Vec<Place>,
}

/// One digit of a logarithm in a mixed radix.
struct Place {
    radix: u64,
    /// The roots of unity of that order, sorted, each with its digit.
    roots: Vec<(u64, u64)>,
    /// For each lower place and each digit there, what undoes that digit's share in this place's root.
    corrections: Vec<Vec<u64>>,
}

impl Logarithms {
    pub fn new(FourierPrime { field, generator }: FourierPrime) -> Self {
        let order = field.prime() - 1;
        let powers = |base: u64, count: u64| {
            std::iter::successors(Some(1), move |&power| Some(field.mul(power, base)))
                .take(count as usize)
        };
        let (mut places, mut rest) = (Vec::<Place>::new(), order);
        while rest > 1 {
            let radix = if rest % RADIX == 0 { RADIX } else { rest };
            rest /= radix;
            let mut roots: Vec<(u64, u64)> = powers(field.pow(generator, order / radix), radix)
                .zip(0..)
                .collect();
            roots.sort_unstable();
            let mut base = field.pow(generator, order - rest);
            let correction = |lower: &Place| {
                let next = field.pow(base, lower.radix);
                powers(std::mem::replace(&mut base, next), lower.radix).collect()
            };
            let corrections = places.iter().map(correction).collect();
            places.push(Place {
                radix,
                roots,
                corrections,
            });
        }
        Self { field, places }
    }

    /// To the base of the prime's generator; `None` for zero.
    pub fn of(&self, value: u64) -> Option<u64> {
        let mut powers = vec![value];
        for place in self.places[1..].iter().rev() {
            powers.push(self.field.pow(powers[powers.len() - 1], place.radix));
        }
        let (mut digits, mut logarithm, mut weight) = (Vec::with_capacity(powers.len()), 0, 1);
        for (place, power) in self.places.iter().zip(powers.into_iter().rev()) {
            let undo = |root, (table, &digit): (&Vec<u64>, &u64)| {
                self.field.mul(root, table[digit as usize])
            };
            let root = place.corrections.iter().zip(&digits).fold(power, undo);
            let digit = place.roots[place
                .roots
                .binary_search_by_key(&root, |entry| entry.0)
                .ok()?]
            .1;
            digits.push(digit);
            (logarithm, weight) = (logarithm + digit * weight, weight * place.radix);
        }
        Some(logarithm)
    }
}
