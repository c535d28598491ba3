//! Greatest common divisors, modular powers and roots.
//!
//! num-bigint's gcd is the binary method, 7 to 66 times slower than Lehmer's, so large operands
//! take a detour through dashu-int.

use dashu_int::ops::{ExtendedGcd, Gcd};
use dashu_int::{IBig, UBig};
use num_bigint::BigInt;

use super::{Integer, Small};

/// `gcd = left * a + right * b`.
pub struct Bezout {
    pub gcd: Integer,
    pub left: Integer,
    pub right: Integer,
}

fn magnitude(value: &Integer) -> UBig {
    UBig::from_le_bytes(
        &value
            .limbs()
            .flat_map(u64::to_le_bytes)
            .collect::<Vec<u8>>(),
    )
}

fn from_signed(value: IBig) -> Integer {
    BigInt::from_signed_bytes_le(&value.to_le_bytes()).into()
}

impl Integer {
    /// Never negative.
    pub fn gcd(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Small(1), _) | (_, Small(1)) => Self::ONE,
            (Small(a), Small(b)) => num_integer::gcd(a.unsigned_abs(), b.unsigned_abs()).into(),
            (Small(0), _) => other.abs(),
            (_, Small(0)) => self.abs(),
            (Small(_), _) => self.gcd(&(other % self).abs()),
            (_, Small(_)) => other.gcd(self),
            _ => from_signed(magnitude(self).gcd(magnitude(other)).into()),
        }
    }

    /// Never negative.
    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() {
            Self::ZERO
        } else {
            (self * (other / self.gcd(other))).abs()
        }
    }

    pub fn extended_gcd(&self, other: &Self) -> Bezout {
        let signum = |value: &Self| Self::from(value.sign() as i64);
        if self.is_zero() || other.is_zero() {
            return Bezout {
                gcd: self.gcd(other),
                left: signum(self),
                right: signum(other),
            };
        }
        let (gcd, left, right) = magnitude(self).gcd_ext(magnitude(other));
        Bezout {
            gcd: from_signed(gcd.into()),
            left: from_signed(left) * signum(self),
            right: from_signed(right) * signum(other),
        }
    }

    /// The inverse in `0..modulus`, if there is one.
    pub fn inverse_modulo(&self, modulus: &Self) -> Option<Self> {
        let bezout = self.extended_gcd(modulus);
        bezout.gcd.is_one().then(|| bezout.left.modulo(modulus))
    }

    /// For a nonnegative exponent and a positive modulus.
    pub fn pow_modulo(&self, exponent: &Self, modulus: &Self) -> Self {
        self.big().modpow(&exponent.big(), &modulus.big()).into()
    }

    /// The root of the absolute value, rounded down.
    pub fn root_floor(&self, degree: u32) -> Self {
        /// Beyond this, our own products are quicker than the library's, and they can be interrupted.
        const LIBRARY_BITS: u64 = 1 << 16;
        let (order, magnitude) = (u64::from(degree), self.abs());
        let low_bits = self.bits() / order / 2;
        if self.bits() <= LIBRARY_BITS || low_bits < 64 {
            return BigInt::from(self.big().magnitude().nth_root(degree)).into();
        }
        // Newton's method falls to the root from above; the root of the top half is a close start.
        let mut root =
            ((&magnitude >> (low_bits * order)).root_floor(degree) + Self::ONE) << low_bits;
        loop {
            let next = (&root * Self::from(order - 1) + &magnitude / root.pow(order - 1))
                / Self::from(order);
            if next >= root {
                return root;
            }
            root = next;
        }
    }

    /// The real root, if it is an integer.
    pub fn exact_root(&self, degree: u32) -> Option<Self> {
        let root = if self.is_negative() {
            -self.root_floor(degree)
        } else {
            self.root_floor(degree)
        };
        (root.pow(degree.into()) == *self).then_some(root)
    }
}
