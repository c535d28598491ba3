//! Residues modulo an odd number of a few limbs, with no division and no heap.
//!
//! Montgomery, "Modular multiplication without trial division".

use crate::algebra::arith::{Integer, Ring};

/// A residue times 2^(64 LIMBS), least significant limb first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaled<const LIMBS: usize>([u64; LIMBS]);

impl<const LIMBS: usize> Default for Scaled<LIMBS> {
    fn default() -> Self {
        Self([0; LIMBS])
    }
}

impl<const LIMBS: usize> Scaled<LIMBS> {
    fn new(value: &Integer) -> Self {
        let mut limbs = value.limbs();
        Self(std::array::from_fn(|_| limbs.next().unwrap_or(0)))
    }

    /// A unit times the residue, which has the same gcd with the modulus.
    pub fn associate(&self) -> Integer {
        Integer::from_limbs(&self.0)
    }

    /// The difference, and whether it is negative.
    fn minus(mut self, other: &Self) -> (Self, bool) {
        let mut borrow = false;
        for (limb, other) in self.0.iter_mut().zip(other.0) {
            (*limb, borrow) = limb.borrowing_sub(other, borrow);
        }
        (self, borrow)
    }

    fn plus(mut self, other: &Self) -> Self {
        let mut carry = false;
        for (limb, other) in self.0.iter_mut().zip(other.0) {
            (*limb, carry) = limb.carrying_add(other, carry);
        }
        self
    }
}

#[derive(Clone)]
pub struct Montgomery<const LIMBS: usize> {
    modulus: Scaled<LIMBS>,
    /// Minus the inverse of the modulus, modulo 2^64.
    factor: u64,
}

impl<const LIMBS: usize> Montgomery<LIMBS> {
    /// `None` unless the modulus is odd and leaves a bit free.
    pub fn new(modulus: &Integer) -> Option<Self> {
        let factor = (-modulus).inverse_modulo(&(Integer::ONE << 64))?.to_u64()?;
        (modulus.bits() < 64 * LIMBS as u64).then(|| Self {
            modulus: Scaled::new(modulus),
            factor,
        })
    }

    /// For a value below twice the modulus.
    fn reduce(&self, value: Scaled<LIMBS>) -> Scaled<LIMBS> {
        let (difference, is_negative) = value.minus(&self.modulus);
        if is_negative { value } else { difference }
    }
}

impl<const LIMBS: usize> Ring for Montgomery<LIMBS> {
    type Element = Scaled<LIMBS>;

    fn integer(&self, value: &Integer) -> Scaled<LIMBS> {
        Scaled::new(&(value << (64 * LIMBS as u64)).modulo(&self.characteristic()))
    }

    fn characteristic(&self) -> Integer {
        self.modulus.associate()
    }

    fn is_zero(&self, a: &Scaled<LIMBS>) -> bool {
        a.0 == [0; LIMBS]
    }

    fn add(&self, a: &Scaled<LIMBS>, b: &Scaled<LIMBS>) -> Scaled<LIMBS> {
        self.reduce(a.plus(b))
    }

    fn neg(&self, a: &Scaled<LIMBS>) -> Scaled<LIMBS> {
        self.reduce(self.modulus.minus(a).0)
    }

    fn mul(&self, a: &Scaled<LIMBS>, b: &Scaled<LIMBS>) -> Scaled<LIMBS> {
        let mut sum = [0u64; LIMBS];
        for digit in a.0 {
            // A multiple of the modulus clears the lowest limb, which is then dropped.
            let multiple = sum[0]
                .wrapping_add(digit.wrapping_mul(b.0[0]))
                .wrapping_mul(self.factor);
            let mut carries = [0; 2];
            for index in 0..LIMBS {
                let (partial, limb);
                (partial, carries[0]) = digit.carrying_mul_add(b.0[index], sum[index], carries[0]);
                (limb, carries[1]) =
                    multiple.carrying_mul_add(self.modulus.0[index], partial, carries[1]);
                sum[index.saturating_sub(1)] = limb;
            }
            sum[LIMBS - 1] = carries[0] + carries[1];
        }
        self.reduce(Scaled(sum))
    }

    fn divide(&self, a: &Scaled<LIMBS>, b: &Scaled<LIMBS>) -> Option<Scaled<LIMBS>> {
        Some(self.integer(&(a.associate() * b.associate().inverse_modulo(&self.characteristic())?)))
    }
}
